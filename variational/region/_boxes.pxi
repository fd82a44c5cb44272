# A tree of boxes, which finds the items near a place in logarithmic time.
#
# Each box is turned to fit its items. Boxes along the axes would overlap without end among long,
# thin items that lie askew, such as the spikes of a star.

import numpy as np

from libc.math cimport INFINITY, fabs


cdef class Boxes:
    """Box k holds the boxes 2k and 2k + 1. The last half are those of the items in `leaves`."""

    cdef int plant(self, starts, ends, margins) except -1:
        """Build the tree. An item is what lies within its margin of a segment."""
        cdef size_t size = 1, level = 1
        cdef Py_ssize_t k
        cdef double[:, ::1] rows
        while size < <size_t>len(starts):
            size *= 2
        order = _in_strips((starts + ends) / 2, size)
        self.leaves = order
        self.boxes.assign(2 * size, box_round(Vector(0, 0), -1))
        z, margins = np.column_stack([starts, ends])[order].ravel(), margins[order].repeat(2)
        while level <= size:
            rows = _fitted(z, margins, 2 * size // level)
            for k in range(rows.shape[0]):
                self.boxes[level + k].centre = Vector(rows[k, 0], rows[k, 1])
                self.boxes[level + k].axis = Vector(rows[k, 2], rows[k, 3])
                self.boxes[level + k].along, self.boxes[level + k].across = rows[k, 4], rows[k, 5]
            level *= 2
        return 0

    cdef int within(self, Box box, vector[int]& found) except -1:
        """Set `found` to the items that may meet a box."""
        found.clear()
        found.reserve(self.leaves.size())
        if not self.leaves.empty():
            self._gather(&box, 1, found)
        return 0

    cdef void _gather(self, const Box* box, size_t node, vector[int]& found) noexcept:
        if not _meet(&self.boxes[node], box):
            return
        if 2 * node < self.boxes.size():
            self._gather(box, 2 * node, found)
            self._gather(box, 2 * node + 1, found)
        else:
            found.push_back(self.leaves[node - self.boxes.size() // 2])


cdef inline bint _meet(const Box* one, const Box* two) noexcept:
    """Whether none of their four axes separates two boxes, of which the first may be empty."""
    cdef Vector apart = minus(two.centre, one.centre)
    cdef double c = fabs(dot(one.axis, two.axis)), s = fabs(cross(one.axis, two.axis))
    return (
        one.along >= 0
        and fabs(cross(two.axis, apart)) <= two.across + s * one.along + c * one.across
        and fabs(cross(one.axis, apart)) <= one.across + s * two.along + c * two.across
        and fabs(dot(one.axis, apart)) <= one.along + c * two.along + s * two.across
        and fabs(dot(two.axis, apart)) <= two.along + c * one.along + s * one.across
    )


cdef inline double _gap(const Box* box, Vector z) noexcept:
    """The distance from a box, which is infinite if that is empty."""
    cdef Vector w = minus(z, box.centre)
    w = Vector(fabs(dot(box.axis, w)) - box.along, fabs(cross(box.axis, w)) - box.across)
    return norm(Vector(max(w.x, 0), max(w.y, 0))) if box.along >= 0 else INFINITY


def _fitted(z, margins, size):
    """A row for the box round each run of so many points, along their principal axis."""
    firsts, group = np.arange(0, len(z), size), np.arange(len(z)) // size
    means = np.add.reduceat(z, firsts) / np.bincount(group)
    w = z - means[group]
    axes = np.exp(0.5j * np.angle(np.add.reduceat(w * w, firsts)))
    w = (w / axes[group]).view(float).reshape(-1, 2)
    margins = (margins + 1e-14 * (abs(z) + abs(z - means[group])))[:, None]  # for rounding
    low, high = np.minimum.reduceat(w - margins, firsts), np.maximum.reduceat(w + margins, firsts)
    centres = means + axes * ((low + high) @ [0.5, 0.5j])
    return np.column_stack([centres.real, centres.imag, axes.real, axes.imag, (high - low) / 2])


def _in_strips(z, size):
    """An order of the points in which each half, quarter and so on of `size` places is compact."""
    order, place, axis = np.arange(len(z)), np.arange(len(z)), 1
    while size > 2:
        order = order[np.lexsort(((z[order] * axis).real, place // size))]
        size, axis = size // 2, axis * 1j
    return order
