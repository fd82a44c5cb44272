# Quintic Hermite pieces, each run through at a very nearly constant speed.

from libc.math cimport atan2, cos, sin, sqrt


cdef inline double _modulus(double complex z) noexcept nogil:
    return sqrt(z.real * z.real + z.imag * z.imag)


def hermite_pieces(
    const double complex[:] nodes, const double[:, :] headings, const double[:, :] curvatures,
    const double[:, :] slopes, const double[:] weights,
):
    """A row of the coefficients of 1, u, ..., u⁵ for each piece, as offsets from its first node.

    `headings` and `curvatures` have a row for the pieces' starts and one for their ends. Lengths
    are measured by a rule with these `weights`, at whose nodes the powers of u have these `slopes`.
    """
    coefficients = np.zeros((nodes.shape[0] - 1, 6), dtype=complex)
    cdef double complex[:, ::1] rows = coefficients
    cdef double complex[2] tangent, bend
    cdef double[2] angle
    cdef double complex chord, turn, value, slope, second, velocity
    cdef double complex* c
    cdef double length
    cdef Py_ssize_t k, j, q
    for k in range(rows.shape[0]):
        c, chord = &rows[k, 0], nodes[k + 1] - nodes[k]
        for j in range(2):
            tangent[j] = cos(headings[j, k]) + 1j * sin(headings[j, k])
            bend[j], turn = 1j * curvatures[j, k] * tangent[j], tangent[j] * chord.conjugate()
            angle[j] = atan2(turn.imag, turn.real)
        # The length, from the angles between the chord and the ends, to fourth order.
        length = 2 * angle[0] ** 2 - angle[0] * angle[1] + 2 * angle[1] ** 2
        length = _modulus(chord) * (1 + length / 30)
        for again in range(2):
            c[1], c[2] = length * tangent[0], 0.5 * length * length * bend[0]
            # The higher powers close the gaps in the value and two derivatives at u = 1.
            value, slope = chord - c[1] - c[2], length * tangent[1] - c[1] - 2 * c[2]
            second = length * length * bend[1] - 2 * c[2]
            c[3] = 10 * value - 4 * slope + 0.5 * second
            c[4] = -15 * value + 7 * slope - second
            c[5] = 6 * value - 3 * slope + 0.5 * second
            length = 0
            for q in range(0 if again else weights.shape[0]):
                velocity = 0
                for j in range(1, 6):
                    velocity = velocity + slopes[j, q] * c[j]
                length += weights[q] * _modulus(velocity)
    return coefficients
