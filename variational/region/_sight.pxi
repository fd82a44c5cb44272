# Which sites may see each other along a tangent, found without trying every pair.
#
# A site is a circle with a signed radius ρ, which is 0 for an end or a corner. The tangent in the
# direction t leaves it at c + iρt, so each point outside has one direction θ and one distance. A
# sweep goes outwards through a tree of the sites. It shoots rays at each box, and keeps the shadow
# of every wall that they hit. A box that is wholly in shadow is not opened, so the work goes with
# what the site can see.
#
# Lengths are extra ones: what a piece adds to its advance along the chord.
#
# A shadow stops a margin short of its wall's ends. So a tangent that is left out surely passes
# through a wall, and one that is kept may yet do so.

import numpy as np

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cython.operator cimport dereference, predecrement
from libc.math cimport INFINITY, M_PI, NAN, asin, atan2, cos, fabs, isnan, remainder, sin, sqrt
from libcpp.map cimport map
from libcpp.queue cimport priority_queue
from libcpp.utility cimport pair

# A line that dips less than this angle behind an edge at its corner still touches that corner.
cdef double GRAZING = 3e-5
# A ray is in a new shadow by more than this, so that it is never shot again.
cdef double ANGLE_ROUNDING = 1e-14
# A sweep allows for this many times the extra length, so that it serves for a longer path too.
cdef double HEADROOM = 2

ctypedef pair[double, int] Event  # the negative of a distance, so that the nearest comes first


cdef struct Site:
    Vector centre
    double radius
    double heading, spread  # a corner's wall spans the directions heading ± spread from it


cdef struct Wall:
    Vector start, end
    Vector onward  # the end of the next wall, which goes on from this one's


cdef struct Shadow:
    double first, turn  # the directions that it spans
    double doubt  # the angle that a margin takes off each side


cdef struct Seen:
    int site
    double extra


cdef inline Vector _at(const double* pair) noexcept:
    return Vector(pair[0], pair[1])


@cython.final
cdef class Shadows:
    """Disjoint intervals of directions. Each is entered a turn away as well, to cover ±π."""

    cdef map[double, double] ends

    cdef int add(self, double middle, double half) except -1:
        if half > 0:
            middle = remainder(middle, 2 * M_PI)
            self._join(middle - half, middle + half)
            middle += 2 * M_PI if middle < 0 else -2 * M_PI
            self._join(middle - half, middle + half)
        return 0

    cdef int _join(self, double low, double high) except -1:
        cdef map[double, double].iterator after = self.ends.upper_bound(high)
        while after != self.ends.begin():
            predecrement(after)
            if dereference(after).second < low:
                break
            low, high = min(low, dereference(after).first), max(high, dereference(after).second)
            after = self.ends.erase(after)
        self.ends[low] = high
        return 0

    cdef double lit(self, double middle, double half) noexcept:
        """A direction within middle ± half that is in no shadow, or NaN."""
        middle = remainder(middle, 2 * M_PI)
        cdef double low = middle - half, high = middle + half
        cdef map[double, double].iterator after = self.ends.upper_bound(low)
        cdef map[double, double].iterator before = after
        if after != self.ends.end():
            high = min(high, dereference(after).first)
        if before != self.ends.begin():
            predecrement(before)
            if dereference(before).second >= high:
                return NAN
            low = max(low, dereference(before).second)
        return (low + high) / 2


cdef class Sight:
    """Sites, of which the first two are the ends, among walls that no path crosses.

    `sites` has rows (x, y, ρ, heading, spread), and `walls` rows of three points (x, y).
    """

    cdef vector[Site] sites
    cdef vector[Wall] walls
    cdef Boxes of_sites, of_walls
    cdef vector[vector[Seen]] seen
    cdef vector[double] swept  # the extra length on to the end that `seen` allows for
    cdef double margin

    def __init__(self, const double[:, ::1] sites, const double[:, ::1] walls, double margin):
        cdef Py_ssize_t k
        cdef Site site
        cdef Wall wall
        for k in range(sites.shape[0]):
            site.centre, site.radius = _at(&sites[k, 0]), sites[k, 2]
            site.heading, site.spread = sites[k, 3], sites[k, 4]
            self.sites.push_back(site)
        for k in range(walls.shape[0]):
            wall.start, wall.end = _at(&walls[k, 0]), _at(&walls[k, 2])
            wall.onward = _at(&walls[k, 4])
            self.walls.push_back(wall)
        centres, corners = np.asarray(sites)[:, :2] @ [1, 1j], np.asarray(walls).view(complex)
        self.of_sites, self.of_walls = Boxes(), Boxes()
        self.of_sites.plant(centres, centres, abs(np.asarray(sites)[:, 2]))
        self.of_walls.plant(corners[:, 0], corners[:, 1], np.zeros(len(corners)))
        self.seen.resize(sites.shape[0])
        self.swept.assign(sites.shape[0], -1)
        self.margin = margin

    def tangents(self, double extra, bint stop_at_end=False):
        """The tangents from every site that a path of this extra length may pass, by A*.

        Returns their two sites and their extra lengths; and for each site, a bound on the extra
        length up to it. An arc adds none, so a site may be reached again by a shorter way.
        """
        cdef double[::1] behind = np.full(self.sites.size(), INFINITY)
        cdef vector[char] passed = vector[char](self.sites.size())
        cdef priority_queue[Event] queue
        cdef Event event
        cdef Seen seen
        cdef int here
        behind[0] = 0
        queue.push(Event(-self._ahead(0), 0))
        while not queue.empty() and -queue.top().first <= extra:
            event, here = queue.top(), queue.top().second
            queue.pop()
            if here == 1 and stop_at_end:
                break
            if here == 1 or -event.first > behind[here] + self._ahead(here):
                continue
            if self.swept[here] < extra - behind[here]:
                PyErr_CheckSignals()
                self._sweep(here, HEADROOM * extra - behind[here])
            passed[here] = True
            for seen in self.seen[here]:
                if behind[here] + seen.extra < behind[seen.site]:
                    behind[seen.site] = behind[here] + seen.extra
                    queue.push(Event(-(behind[seen.site] + self._ahead(seen.site)), seen.site))
        cdef vector[double] rows
        for here in range(<int>self.sites.size()):
            for seen in self.seen[here]:
                if passed[here] and behind[here] + seen.extra + self._ahead(seen.site) <= extra:
                    rows.push_back(here)
                    rows.push_back(seen.site)
                    rows.push_back(seen.extra)
        found = np.array(<double[:rows.size()]>rows.data()) if rows.size() else np.empty(0)
        return found[::3].astype(np.int64), found[1::3].astype(np.int64), found[2::3], behind.base

    cdef inline double _ahead(self, int site) noexcept:
        """The extra length to the end is convex, so on the circle it is above its tangent plane."""
        cdef Vector way = minus(self.sites[1].centre, self.sites[site].centre)
        cdef double apart = norm(way), slope = norm(Vector(way.x - apart, way.y)) / apart
        return max(apart - way.x - fabs(self.sites[site].radius) * slope, 0) if apart else 0

    cdef int _sweep(self, int source, double left) except -1:
        """Find what a site sees of those by which the end may be within the extra length `left`."""
        cdef Sweep sweep = Sweep.__new__(Sweep)
        cdef vector[Box]* boxes = &self.of_sites.boxes
        cdef priority_queue[Event] queue
        cdef size_t node, half
        cdef int target
        cdef double shortest
        sweep.site, sweep.sight, sweep.shadows = self.sites[source], self, Shadows()
        sweep.shadows.add(sweep.site.heading, sweep.site.spread - GRAZING)
        sweep.shadows.add(sweep.site.heading + M_PI, sweep.site.spread - GRAZING)
        self.seen[source].clear()
        queue.push(Event(0, 1))
        while not queue.empty():
            sweep.reached, node = -queue.top().first, queue.top().second
            queue.pop()
            shortest = sweep.reached + _gap(&boxes.at(node), self.sites[1].centre)
            if shortest - 2 * fabs(sweep.site.radius) > left + 1 - sweep.site.centre.x:
                continue
            if 2 * node >= boxes.size():
                target = self.of_sites.leaves[node - boxes.size() // 2]
                if target != 0 and target != source:
                    sweep.look(target, self.seen[source])
            elif not sweep.hides_box(boxes.at(node)):
                for half in range(2 * node, 2 * node + 2):
                    if boxes.at(half).along >= 0:
                        queue.push(Event(-_gap(&boxes.at(half), sweep.site.centre), half))
        self.swept[source] = left
        return 0


@cython.final
cdef class Sweep:
    """The `shadows` of walls that are within the distance `reached` of a site's centre."""

    cdef Site site
    cdef Sight sight
    cdef Shadows shadows
    cdef double reached, angle
    cdef Vector origin
    cdef Box ray

    cdef int look(self, int target, vector[Seen]& seen) except -1:
        """Keep the tangent to a site if it touches there and is lit, or if the circles meet."""
        cdef const Site* other = &self.sight.sites[target]
        cdef Vector apart = minus(other.centre, self.site.centre)
        cdef double distance = norm(apart), rise = other.radius - self.site.radius
        cdef double length = sqrt(max((distance - rise) * (distance + rise), 0))
        cdef double angle = atan2(apart.y, apart.x) + atan2(rise, length)
        if distance > fabs(self.site.radius) + fabs(other.radius) + self.sight.margin:
            if fabs(remainder(angle - other.heading, M_PI)) < other.spread - GRAZING:
                return 0
            if self._hides(angle, 0):
                return 0
        elif distance < fabs(rise) - self.sight.margin:  # there is no such tangent
            return 0
        seen.push_back(Seen(target, length * (1 - cos(angle))))
        return 0

    cdef bint hides_box(self, Box box) except -1:
        """Whether walls hide a box that has just been reached. Its corners span its directions."""
        if self.reached <= fabs(self.site.radius) + self.sight.margin:
            return False
        cdef Vector apart = minus(box.centre, self.site.centre), corner
        cdef double low = INFINITY, high = -INFINITY, angle
        cdef int k
        for k in range(4):
            corner = moved(apart, box.along if k % 2 else -box.along, box.axis)
            corner = moved(corner, box.across if k < 2 else -box.across, left_of(box.axis))
            angle = atan2(cross(apart, corner), dot(apart, corner))
            angle -= asin(self.site.radius / norm(corner)) if self.site.radius else 0
            low, high = min(low, angle), max(high, angle)
        return self._hides(atan2(apart.y, apart.x) + (low + high) / 2, (high - low) / 2)

    cdef bint _hides(self, double middle, double half) except -1:
        """Shoot rays within middle ± half, until all is in shadow or one gets through."""
        cdef Vector tangent
        while True:
            self.angle = self.shadows.lit(middle, half)
            if isnan(self.angle):
                return True
            tangent = Vector(cos(self.angle), sin(self.angle))
            self.origin = moved(self.site.centre, self.site.radius, left_of(tangent))
            self.ray = box_along(self.origin, moved(self.origin, self.reached, tangent), 0)
            if not self._shoot(1):
                return False

    cdef bint _shoot(self, size_t node) except -1:
        """Cast the shadow of a wall in a node of their tree that the ray hits, if there is one."""
        cdef vector[Box]* boxes = &self.sight.of_walls.boxes
        if not _meet(&boxes[0][node], &self.ray):
            return False
        if 2 * node >= boxes.size():
            node = self.sight.of_walls.leaves[node - boxes.size() // 2]
            return self._cast(self.sight.walls[node])
        # The nearer half first.
        node *= 2
        node += dot(minus(boxes[0][node].centre, boxes[0][node + 1].centre), self.ray.axis) > 0
        return self._shoot(node) or self._shoot(node ^ 1)

    cdef bint _cast(self, Wall wall) except -1:
        """Add the shadow of the part of a wall that has been reached, if the ray is in it.

        It runs on along the next wall, or a ray could slip through the vertex between them.
        """
        cdef double side = cross(self.ray.axis, minus(wall.start, self.origin))
        if side * cross(self.ray.axis, minus(wall.end, self.origin)) >= 0:
            if side * cross(self.ray.axis, minus(wall.onward, self.origin)) >= 0:
                return False
        cdef Vector centre = self.site.centre, end = minus(wall.end, centre)
        cdef Shadow own = self._shadow(minus(wall.start, centre), end), more
        if norm(end) < self.reached - self.sight.margin:
            more = self._shadow(end, minus(wall.onward, centre))
            if own.turn * more.turn > 0:
                own = Shadow(own.first, own.turn + more.turn, max(own.doubt, more.doubt))
        cdef double middle = own.first + own.turn / 2, half = fabs(own.turn) / 2 - own.doubt
        if not fabs(remainder(self.angle - middle, 2 * M_PI)) < half - ANGLE_ROUNDING:
            return False
        self.shadows.add(middle, half)
        return True

    cdef Shadow _shadow(self, Vector a, Vector b) noexcept:
        """That of what has been reached of a segment, measured from the site's centre."""
        cdef Vector step = minus(b, a)
        cdef double margin = self.sight.margin, radius = self.site.radius, length = norm(step)
        cdef double foot = -dot(a, step) / length, height = fabs(cross(a, step)) / length
        cdef double nearest = norm(moved(a, min(max(foot / length, 0), 1), step))
        if not fabs(radius) + margin < nearest < self.reached - margin:
            return Shadow(0, 0, 0)
        cdef double half = sqrt(max((self.reached - margin) ** 2 - height ** 2, 0))
        b = moved(a, min((foot + half) / length, 1), step)
        a = moved(a, max((foot - half) / length, 0), step)
        cdef double lead = asin(radius / norm(a))
        cdef double turn = atan2(cross(a, b), dot(a, b)) - asin(radius / norm(b)) + lead
        return Shadow(atan2(a.y, a.x) - lead, turn, 2 * margin / (nearest - fabs(radius)))
