# Keeps the sides about `spacing` local scales long, by splitting them and dropping vertices.

# A side is split at this many times its due length, and two are joined if that makes under JOIN.
# The halves of a side are then too long to be joined again.
cdef double SPLIT = 1.25, JOIN = 0.9
# A side this many times shorter than the next is a sliver, and is always joined to it.
cdef double SLIVER = 10
# A side is due to be at most this share longer than the next, so that no feature is stepped over.
cdef double GRADING = 0.15
# Below this share of its coordinates, rounding swamps the direction of a side.
cdef double SHORTEST = 1e-13


cdef int measure_rates(Polyline line, double spacing, double multiplier, bint fine) except -1:
    """Set each side's `rate`. On a `fine` mesh it is higher where a wall is left or all but met."""
    cdef Py_ssize_t k, sides = line.vertices.size() - 1
    cdef Vertex* v
    cdef double bend, growth = GRADING / spacing
    for k in range(sides):
        v = &line.vertices[k]
        v.rate = max(size_in(v.metric, v.tangent), size_in(v[1].metric, v.tangent))
        # Away from the solution, either curvature alone may be far too high.
        if k and v.wall < 0:
            bend = min(fabs(own_curvature(v)), fabs(free_curvature(v, v.tangent, multiplier)))
            v.rate = max(v.rate, bend)
        if fine and not line.walls.edges.empty():
            v.rate *= _junction_factor(line, k, spacing, multiplier)
    for k in range(1, sides):
        v = &line.vertices[k]
        v.rate = max(v.rate, (v - 1).rate / (1 + growth * (v - 1).rate * (v - 1).length))
    for k in range(sides - 2, -1, -1):
        v = &line.vertices[k]
        v.rate = max(v.rate, v[1].rate / (1 + growth * v[1].rate * v[1].length))
    return 0


cdef double _junction_factor(
    Polyline line, Py_ssize_t k, double spacing, double multiplier
) except -1:
    """How much shorter a side must be because the path meets the boundary somewhere within it.

    The curvature jumps there, which costs the cube of the side's length. On a disc that is a cost
    in length, while the length to spare falls as (L/(L + λ))².
    """
    cdef Vertex* v = &line.vertices[k]
    cdef Py_ssize_t sides = line.vertices.size() - 1
    cdef int wall = max(
        -1 if k == 0 or juts(line, v) else v.wall,
        -1 if k == sides - 1 or juts(line, v + 1) else v[1].wall,
    )
    if v.along >= 0:
        wall = -1 if v.along == v[1].wall or v[1].corner else v[1].wall
        wall = v.wall if v.along != v.wall and not v.corner else wall
        if wall < 0 or line.walls.edges[wall].turn <= SMOOTH:
            return 1
    elif wall < 0 and not grazes(line, v):
        return 1
    wall = max(v.wall, v[1].wall)
    cdef double factor = 1 / spacing
    if wall >= 0 and line.walls.edges[wall].curvature < 0 and multiplier > 0:
        factor *= pow(1 + multiplier / v.density, 2.0 / 3)
    # A side that bulges by only some resolutions cannot tell the wall from what is beside it.
    cdef double resolution = line.walls.edges[max(wall, 0)].resolution
    return max(1, min(factor, spacing / sqrt(32 * resolution * v.rate)))


cdef int drop_doubles(Polyline line) except -1:
    """Keep one of the vertices that are at one place, up to rounding. It may be an end."""
    cdef vector[Vertex]* path = &line.vertices
    cdef Py_ssize_t k, kept = 0, last = path.size() - 1
    cdef Vector z
    for k in range(1, last + 1):
        z = path[0][k].z
        if norm(minus(z, path[0][kept].z)) > max(SHORTEST / 4 * (1 + norm(z)), line.resolution):
            kept += 1
            path[0][kept] = path[0][k]
    kept = max(kept, 1)
    path[0][kept] = path[0][last]
    path.resize(kept + 1)
    return 0


cdef bint join_sides(Polyline line, double spacing, bint slivers_only) except -1:
    """Drop the vertices that are not needed. Returns whether there were any."""
    cdef vector[Vertex]* path = &line.vertices
    cdef Py_ssize_t k, kept = 0, sides = path.size() - 1
    cdef Vertex* last
    cdef Vertex* v
    cdef Vector chord
    cdef double before, rate, end_piece
    cdef bint spare
    for k in range(1, sides):
        last, v = &path[0][kept], &path[0][k]
        chord, before = minus(v[1].z, last.z), norm(minus(v.z, last.z))
        rate = max(last.rate, v.rate)
        end_piece = max(line.end_piece(kept, sides), line.end_piece(k, sides))
        spare = rate * norm(chord) < JOIN * spacing and size_in(v.metric, chord) < JOIN * spacing
        spare = spare and not slivers_only and (not end_piece or norm(chord) < end_piece)
        if not end_piece and rate * norm(chord) < 2 * SPLIT * spacing:
            spare |= min(before, v.length) * SLIVER < min(max(before, v.length), spacing / rate)
        if spare and not line.walls.edges.empty():
            spare = not holds_corner(line, last.z, v.z, v[1].z) and not (
                juts(line, v) and _is_wrapped(line, last, v)
            )
        if spare:
            last.rate = rate
        else:
            kept += 1
            path[0][kept] = v[0]
    path[0][kept + 1] = path.back()
    path.resize(kept + 2)
    return kept + 1 < sides


cdef bint _is_wrapped(Polyline line, const Vertex* last, const Vertex* v) noexcept:
    """Whether a path runs straight past a corner or bends round it, rather than away from it."""
    cdef Vertex[2] pair
    pair[0], pair[1] = last[0], v[0]
    pair[0].tangent = minus(v.z, last.z)
    cdef double turn = cross(pair[0].tangent, v.tangent)
    turn = turn if obstacle_on_left(line, pair + 1) else -turn
    return turn >= -line.walls.edges[v.wall].resolution


cdef bint split_sides(Polyline line, double spacing) except -1:
    """Halve the sides that are too long. Returns whether there were any."""
    cdef vector[Vertex] out
    cdef Py_ssize_t k, sides = line.vertices.size() - 1
    cdef Vertex* v
    cdef Vector middle, beside
    cdef double least
    for k in range(sides):
        v = &line.vertices[k]
        out.push_back(v[0])
        least = max(2 * line.end_piece(k, sides), SHORTEST * (1 + norm(v.z)), 4 * line.resolution)
        if v.length * v.rate > SPLIT * spacing and v.length > least:
            middle = moved(v.z, 0.5, minus(v[1].z, v.z))
            beside = _on_arc(line, v, middle)
            _wrap_triangle(line, v.z, middle, beside, out)
            out.push_back(vertex_at(beside))
            _wrap_triangle(line, beside, middle, v[1].z, out)
    if <Py_ssize_t>out.size() == sides:
        return False
    out.push_back(line.vertices.back())
    line.vertices.swap(out)
    return True


cdef Vector _on_arc(Polyline line, const Vertex* v, Vector middle) except *:
    """The middle of a side, moved onto the wall that it is pressed against, or out of a disc."""
    if v.along < 0:
        return off_discs(line, middle)
    cdef const Edge* edge = &line.walls.edges[v.along]
    cdef Vector out = left_of(heading_at(edge, middle))
    cdef Vector onto = moved(middle, -2 * height(edge, middle) / (norm(out) * (1 + norm(out))), out)
    if edge.curvature > 0:  # something may lie between the side and a fence
        return middle
    return onto if distance_to(edge, onto) <= edge.resolution else off_discs(line, middle)
