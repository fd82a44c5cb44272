# How the boundary holds a polyline. A vertex stops at a wall, and a side that sweeps over a corner
# is wrapped round it like a rubber band. So the polyline stays in the region and in its route,
# however thin a wall is. Only a side between points of a disc cuts it, and stands for its arc.

# A corner has been swept over if this many resolutions within it have been.
cdef double DEPTH = 4
# The boundary is smooth where it turns by less. It is rounding that makes it turn at all.
cdef double SMOOTH = 1e-7


cdef int touch(Polyline line, Vertex* v, Vector away) except -1:
    """Find the edge that a vertex lies on, if any. At a corner, it is the one that starts there.

    Where shapes touch there are several corners. Its own is open towards `away`, along a side.
    """
    cdef const Edge* edge
    cdef double room, most = -INFINITY
    v.wall, v.corner = -1, False
    line.walls.within(box_round(v.z, 0), line.near)
    for k in line.near:
        edge = &line.walls.edges[k]
        if norm(minus(v.z, edge.start)) <= 2 * edge.resolution:
            room = fabs(atan2(cross(edge.inwards, away), dot(edge.inwards, away))) - edge.turn / 2
            if room > most:
                v.wall, v.corner, most = k, True, room
        elif not v.corner and distance_to(edge, v.z) <= edge.resolution:
            v.wall = k
    return 0


cdef inline bint juts(Polyline line, const Vertex* v) noexcept:
    """Whether a vertex is at a corner that a path can bend round."""
    return v.corner and line.walls.edges[v.wall].turn < -SMOOTH


cdef inline Vector heading_at(const Edge* edge, Vector z) noexcept nogil:
    """The direction of an edge at a point of it."""
    return moved(edge.tangent, edge.curvature, left_of(minus(z, edge.start)))


cdef inline double height(const Edge* edge, Vector z) noexcept nogil:
    """About how far a point is on the region's side of an edge's whole line or circle."""
    cdef Vector w = minus(z, edge.start)
    return cross(edge.tangent, w) - edge.curvature * dot(w, w) / 2


cdef double free_run(Polyline line, const Vertex* v, Vector way, double most) noexcept:
    """How far a vertex can go in a unit direction, among the edges that are `near`."""
    cdef const Edge* edge
    cdef double above, rise, root, t
    for k in line.near:
        edge = &line.walls.edges[k]
        # Of the edges at its corner, only those of a nook that it is in can stop it.
        if v.corner and distance_to(edge, v.z) <= 2 * edge.resolution:
            if juts(line, v) or not (k == v.wall or k == line.walls.edges[v.wall].before):
                continue
        # The height is above + rise·t − κt²/2, and the way out is where it falls through 0.
        above, rise = height(edge, v.z), cross(heading_at(edge, v.z), way)
        above = 0 if -edge.resolution <= above < 0 else above
        root = sqrt(rise * rise + 2 * edge.curvature * above)
        t = 2 * above / (root - rise) if rise < 0 else (root + rise) / edge.curvature
        if 0 <= t < most and (rise < 0 or edge.curvature > 0):
            if distance_to(edge, moved(v.z, t, way)) <= 2 * edge.resolution:
                most = t
    return most


cdef bint obstacle_on_left(Polyline line, const Vertex* v) noexcept:
    """The side of the polyline that a jutting corner is on."""
    cdef Vector inwards = line.walls.edges[v.wall].inwards
    cdef bint one = cross((v - 1).tangent, inwards) > 0, two = cross(v.tangent, inwards) > 0
    return (one and two) if cross((v - 1).tangent, v.tangent) > 0 else (one or two)


cdef int shared_edge(Polyline line, const Vertex* v) noexcept:
    """The edge of the boundary that a side follows, across a nook too if need be; or −1."""
    if v.wall < 0 or v[1].wall < 0:
        return -1
    cdef int one = line.walls.edges[v.wall].before, two = line.walls.edges[v[1].wall].before
    cdef int[4] candidates = [v.wall, v[1].wall, one, two]
    cdef const Edge* edge
    for k in candidates:
        edge = &line.walls.edges[k]
        if max(distance_to(edge, v.z), distance_to(edge, v[1].z)) <= DEPTH * edge.resolution:
            return k
    if two == v.wall and _crosses_gently(line, v, v[1].wall):
        return v.wall
    return one if one == v[1].wall and _crosses_gently(line, v, v.wall) else -1


cdef inline bint _crosses_gently(Polyline line, const Vertex* v, int edge) noexcept:
    """Whether a side all but passes through the start of an edge, which does not jut out."""
    cdef const Edge* after = &line.walls.edges[edge]
    cdef Vector w = minus(after.start, v.z)
    return fabs(after.turn) <= SMOOTH or (
        0 < after.turn < 0.1 and 0 < dot(w, v.tangent) < v.length
    )


cdef int press(Polyline line, double multiplier) except -1:
    """Find the sides that the field presses against the boundary. They take its curvature."""
    cdef Vertex* v
    cdef const Edge* edge
    cdef size_t k
    cdef double way, wanted
    for k in range(line.vertices.size() - 1):
        v = &line.vertices[k]
        v.along, v.curvature = shared_edge(line, v), 0
        if v.along >= 0:
            edge = &line.walls.edges[v.along]
            way = 1 if dot(heading_at(edge, v.z), v.tangent) > 0 else -1
            wanted = free_curvature(v, v.tangent, multiplier)
            wanted = (wanted + free_curvature(v + 1, v.tangent, multiplier)) / 2
            # A pull that would lift it by less than rounding is none.
            if way * wanted - edge.curvature >= -DBL_EPSILON / v.length:
                v.curvature = way * edge.curvature
            else:
                v.along = -1
    return 0


cdef int corners_in(
    Polyline line, const Vector* ring, int count, vector[Vector]& found
) except -1:
    """Set `found` to the jutting corners in a polygon, but for any at its first or last vertex."""
    cdef Box box = box_along(ring[0], ring[count - 1], 0)
    cdef const Edge* edge
    cdef Vector a, b, probe
    cdef int i
    cdef bint inside
    found.clear()
    for i in range(1, count - 1):
        box.along = max(box.along, fabs(dot(box.axis, minus(ring[i], box.centre))))
        box.across = max(box.across, fabs(cross(box.axis, minus(ring[i], box.centre))))
    line.walls.within(box, line.near)
    for k in line.near:
        edge = &line.walls.edges[k]
        if not edge.turn < -SMOOTH:
            continue
        probe, inside = moved(edge.start, DEPTH * edge.resolution, edge.inwards), False
        for i in range(count):
            a, b = minus(ring[i], probe), minus(ring[(i + 1) % count], probe)
            inside ^= (a.y > 0) != (b.y > 0) and (cross(a, minus(b, a)) > 0) == (b.y > a.y)
        a, b = minus(ring[0], edge.start), minus(ring[count - 1], edge.start)
        if inside and min(norm(a), norm(b)) > 2 * edge.resolution:
            found.push_back(edge.start)
    return 0


cdef int _hull(
    Vector a, Vector b, double side, const vector[Vector]& points, vector[Vertex]& out
) except -1:
    """Append the convex hull of the points on one side of the line from a to b (quickhull)."""
    cdef vector[Vector] beyond
    cdef Vector top = a
    cdef double most = 0, distance
    cdef size_t k
    for k in range(points.size()):
        distance = side * cross(minus(b, a), minus(points[k], a))
        if distance > 0:
            beyond.push_back(points[k])
        if distance > most:
            most, top = distance, points[k]
    if most:
        _hull(a, top, side, beyond, out)
        out.push_back(vertex_at(top))
        _hull(top, b, side, beyond, out)
    return 0


cdef int wrap(Polyline line, const Vector* ring, int count, vector[Vertex]& out) except -1:
    """Append the corners that hold a side back.

    The side runs from the first to the last point of the `ring`, and has swept over that polygon.
    """
    cdef vector[Vector] caught
    cdef double area = 0
    cdef int i
    corners_in(line, ring, count, caught)
    for i in range(2, count if caught.size() else 0):
        area += cross(minus(ring[i], ring[0]), minus(ring[i - 1], ring[0]))
    return _hull(ring[0], ring[count - 1], 1 if area > 0 else -1, caught, out)


cdef int advance(Polyline line, vector[Vertex]& new) except -1:
    """Move each vertex to its `new` place, wrapping the sides round what they sweep over."""
    cdef vector[Vertex] out
    cdef Vector[4] ring
    cdef Vector step
    cdef size_t k, before
    cdef double one, two
    if line.walls.edges.empty():
        line.vertices.swap(new)
        return 0
    for k in range(new.size() - 1):
        out.push_back(new[k])
        ring[0], ring[3] = new[k].z, new[k + 1].z
        ring[1], ring[2] = line.vertices[k].z, line.vertices[k + 1].z
        step = minus(ring[3], ring[0])
        one, two = cross(step, minus(ring[1], ring[0])), cross(step, minus(ring[2], ring[3]))
        if one * two >= 0:
            wrap(line, ring, 4, out)
            continue
        # The side has turned about a point within it, and so swept two triangles.
        before, step = out.size(), moved(ring[1], one / (one - two), minus(ring[2], ring[1]))
        _wrap_triangle(line, ring[0], ring[1], step, out)
        out.push_back(vertex_at(step))
        _wrap_triangle(line, step, ring[2], ring[3], out)
        if out.size() == before + 1:
            out.pop_back()
    out.push_back(new.back())
    line.vertices.swap(out)
    drop_doubles(line)
    return line.evaluate(line.vertices)


cdef int _wrap_triangle(
    Polyline line, Vector a, Vector via, Vector b, vector[Vertex]& out
) except -1:
    cdef Vector[3] ring
    ring[0], ring[1], ring[2] = a, via, b
    return wrap(line, ring, 3, out)


cdef bint holds_corner(Polyline line, Vector a, Vector b, Vector c) except -1:
    """Whether a jutting corner, other than at a or c, lies in a triangle."""
    cdef Vector[3] ring
    cdef vector[Vector] caught
    ring[0], ring[1], ring[2] = a, b, c
    corners_in(line, ring, 3, caught)
    return not caught.empty()


cdef Vector off_discs(Polyline line, Vector z) except *:
    """A point of a side, moved straight out of any disc that the side cuts."""
    cdef const Edge* edge
    cdef Vector out
    cdef double above
    line.walls.within(box_round(z, 0), line.near)
    for k in line.near:
        edge = &line.walls.edges[k]
        above = height(edge, z)
        if edge.curvature < 0 and above < 0:
            out = left_of(heading_at(edge, z))
            z = moved(z, -2 * above / (norm(out) * (1 + norm(out))), out)
    return z


cdef bint grazes(Polyline line, const Vertex* v) except -1:
    """Whether the boundary comes between a free side and the tangents of the arc it stands for."""
    cdef Vertex middle = vertex_at(moved(v.z, v.length / 2, v.tangent))
    cdef Vector way = scaled(-1 if v.curvature > 0 else 1, left_of(v.tangent))
    cdef double reach = fabs(v.curvature) * v.length * v.length / 4
    line.walls.within(box_round(middle.z, v.length), line.near)
    if line.near.empty():
        return False
    if free_run(line, &middle, way, reach) < reach:
        return True
    for k in line.near:
        if line.walls.edges[k].curvature < 0 and _cuts(&line.walls.edges[k], v):
            return True
    return holds_corner(line, v.z, moved(middle.z, reach, way), v[1].z)


cdef inline bint _cuts(const Edge* disc, const Vertex* v) noexcept nogil:
    """Whether a side is deepest in a circle between its ends, and is within it there."""
    cdef double t = cross(heading_at(disc, v.z), v.tangent) / disc.curvature
    return 0 < t < v.length and height(disc, moved(v.z, t, v.tangent)) < 0
