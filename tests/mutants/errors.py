"""The errors to plant, under the tests that should catch them.

Each is its name, a file of `variational`, the text there, and what replaces it. The tests are those
of the lemmas themselves, so a search that happens to find the best route cannot hide an error.
"""

from typing import NamedTuple


class Error(NamedTuple):
    tests: str
    name: str
    file: str
    right: str
    wrong: str

    def planted(self, source):
        """The source with this error in it."""
        if (count := source.count(self.right)) != 1:
            raise ValueError(f"{self.file} has {self.right!r} {count} times; update '{self.name}'")
        return source.replace(self.right, self.wrong)


BY_TESTS = {
    "proof/test_checker.py": [
        (
            "the dearest listed word is not closed",
            "proof/checker.py",
            "for word in listing.values}",
            "for word in sorted(listing.values, key=listing.values.get)[:-1]}",
        ),
        (
            "a list is used before it has ended",
            "proof/checker.py",
            "not self._listed[0].ended or ",
            "",
        ),
        (
            "the bound is not cut to the ceiling",
            "proof/checker.py",
            "min(bound, self._ceiling)",
            "bound",
        ),
        (
            "routes beyond the gap are forgotten",
            "proof/checker.py",
            "[cheapest + gap, *risks.values()]",
            "risks.values()",
        ),
        (
            "pruning takes a negative multiplier",
            "proof/checker.py",
            "or not 0 <= multiplier < math.inf:",
            "or not multiplier < math.inf:",
        ),
        (
            "proved allows twice the tolerance",
            "proof/checker.py",
            "risk * (1 - tol)",
            "risk * (1 - 2 * tol)",
        ),
    ],
    "proof/test_listing.py": [
        (
            "the dearest listed word is dropped",
            "proof/listing.py",
            "        return True\n",
            "        self.values.pop(max(self.values, key=self.values.get, default=0), 0)\n"
            "        return True\n",
        ),
        ("a list that was full has ended", "proof/listing.py", " and not self._sheets.full", ""),
        ("no slack in the caps", "proof/dominance.py", "(1 + MARGIN) + slack", "(1 + MARGIN)"),
        ("half the slack in the caps", "proof/dominance.py", "near = 2 * (", "near = ("),
        ("caps at a λ with no limit", "proof/checker.py", "unlimited and multiplier:", "False:"),
        ("caps not raised by the gap", "proof/checker.py", ".raised(gap)", ""),
        (
            "caps used among shapes",
            "proof/checker.py",
            "self.field.region is None and self.field.subharmonic",
            "self.field.subharmonic",
        ),
        ("`separates` ignored", "proof/checker.py", "not graph.separates or ", ""),
        (
            "a hub turns one way only",
            "proof/_listing.pxi",
            "range(2 if hub >= 0 else 0)",
            "range(1 if hub >= 0 else 0)",
        ),
        (
            "no way back across a forbidden ray",
            "proof/_listing.pxi",
            "2 * self.on_ray[puncture(entry.letter)] - self.ahead[node]",
            "INFINITY",
        ),
    ],
    "proof/test_words.py": [
        (
            "reflection used among obstacles",
            "proof/punctures.py",
            "        else:\n            # A best",
            "        if True:\n            # A best",
        ),
        (
            "reflection used at the second highest radar",
            "proof/punctures.py",
            "y.argmax()",
            "y.argsort()[-2]",
        ),
        (
            "rays within the ellipse are forbidden",
            "proof/punctures.py",
            "~within_ellipse(x, y, max_extra)",
            "~within_ellipse(x, y, 0.99 * max_extra)",
        ),
        ("a radar behind a wall is a puncture", "proof/punctures.py", "z[region.holds(z)]", "z"),
        ("going back counts thrice", "proof/_words.pxi", "if 2 * (last.back", "if 3 * (last.back"),
        (
            "a turn round all but one is a trap",
            "proof/_words.pxi",
            "for _turn in range(count):",
            "for _turn in range(count - 2):",
        ),
        (
            "no letter twice at all",
            "proof/_words.pxi",
            "self.trie[last.parent].letter != last.letter",
            "times == 1",
        ),
        (
            "strands that part are held to cross",
            "proof/_words.pxi",
            "self.before(here, goal, q) ==",
            "self.before(here, goal, q) !=",
        ),
    ],
    "proof/test_cells.py": [
        (
            "edge cells not zeroed",
            "proof/cells.py",
            "least[outermost] = planes[outermost] = 0",
            "pass",
        ),
        (
            "an arc is costed at the top of its box",
            "proof/_arcs.pxi",
            "LEFT if a > 0 else RIGHT",
            "RIGHT if a > 0 else LEFT",
        ),
        ("MARGIN = 0 in the graph", "proof/graph.py", "MARGIN = 1e-9", "MARGIN = 0"),
        (
            "a typical L is taken for the least",
            "proof/cells.py",
            "in_squares(rows, self.field.sums, *ORIGIN)\n",
            "in_squares(rows, self.field.sums, *ORIGIN)\n        least = mean.copy()\n",
        ),
        (
            "a typical L is taken for the most",
            "proof/cells.py",
            "ratio ** self.field.radars[:, 3].max()",
            "ratio**0",
        ),
        (
            "a cell is closed if its centre is outside",
            "proof/cells.py",
            "clearance < -corner",
            "clearance < 0",
        ),
        (
            "a cell is dropped if its centre is too far",
            "proof/cells.py",
            "1.001 * rows[:, 2:]",
            "0",
        ),
        (
            "arcs have their true lengths",
            "proof/checker.py",
            "CellGraph(self.cells, segments, self._work)",
            "CellGraph(self.cells, segments, self._work, understated=False)",
        ),
        (
            "pruning forgets the worth of the limit",
            "proof/graph.py",
            "(risk + self.worth_of_limit(multiplier))",
            "risk",
        ),
        (
            "the bound forgets the extra length",
            "proof/graph.py",
            "multiplier * (2 + self.cells.max_extra)",
            "multiplier * 2",
        ),
        (
            "a sampled density is trusted",
            "proof/checker.py",
            "0.0 if self.field.density.sampled else self._bound",
            "self._bound",
        ),
    ],
    "proof/test_understated.py": [
        (
            "arcs are understated too little",
            "proof/_understated.pxi",
            "min(table[p, LENGTH, q], lengths[i])",
            "min(table[p, LENGTH, q], 0.99 * lengths[i] + 0.01 * steps[i].size)",
        ),
        (
            "an arc is costed at its own midpoint",
            "proof/_understated.pxi",
            "1 - lengths[j] / lengths[i] if",
            "0 if",
        ),
        (
            "a path cannot gain by bending",
            "proof/_understated.pxi",
            "kappa = 1 / sqrt(1 + max",
            "kappa = 1 / sqrt(1 + 0 * max",
        ),
    ],
    "field/test_bounds.py": [
        ("the tree code is exact", "field/_bounds.pxi", "FAR_ERRORS = 310", "FAR_ERRORS = 0"),
        ("far radars do not bend", "field/_bounds.pxi", " - w * w * patch.bend", ""),
        ("a raised tangent is too high", "field/_bounds.pxi", "rate * shift / 2", "rate * shift"),
    ],
    "density/test_tape.py::test_no_value_is_below_its_plane": [
        (
            "a product has no term in st",
            "density/_affine.pxi",
            " + fabs(u.a * v.b + u.b * v.a)",
            "",
        ),
        (
            "an inflection is overlooked",
            "density/_affine.pxi",
            "inflection if low < inflection < high else middle",
            "middle",
        ),
        ("a pole is overlooked", "density/_affine.pxi", "own.high - own.low < INFINITY:", "True:"),
    ],
    "proof/test_certificate.py": [
        ("kinks ignored", "proof/certificate.py", "np.cumsum(abs(kinks))", "np.cumsum(0 * kinks)"),
        (
            "a kink is spread over its first node",
            "proof/certificate.py",
            "    tau = np.cumsum(spread)",
            "    spread[:, 0] += abs(kinks)\n    kinks = 0 * kinks\n    tau = np.cumsum(spread)",
        ),
        (
            "all turning on a contact forgiven",
            "proof/certificate.py",
            "np.where(on_right[:, None], bends < 0, bends > 0)",
            "(bends != 0)",
        ),
        (
            "every kink at a corner forgiven",
            "proof/certificate.py",
            "piece[inside], corner[inside]",
            "piece, corner",
        ),
        (
            "no quadrature margin",
            "proof/certificate.py",
            " + abs(integrand @ ERROR_WEIGHTS).sum()",
            "",
        ),
        ("no region margin", "proof/certificate.py", "(rates * abs(turning))[forced] @ gaps", "0"),
        (
            "no turning margin",
            "proof/certificate.py",
            "TURNING_MARGIN = 1.25",
            "TURNING_MARGIN = 1.0",
        ),
        (
            "jumps are free",
            "proof/certificate.py",
            "float(jumps(curve) @",
            "float(0 * jumps(curve) @",
        ),
        (
            "a bound from a coarse curve",
            "proof/certificate.py",
            " and resolved(field, curve).all()",
            "",
        ),
        (
            "a bound from a curve that trespasses",
            "proof/certificate.py",
            "if not keeps_to_region(field, curve, COARSE_STRAY):",
            "if False:",
        ),
        (
            "a bound within a route in a density",
            "proof/certificate.py",
            "if not field.subharmonic:",
            "if False:",
        ),
        (
            "a bound at a negative multiplier",
            "proof/certificate.py",
            "0 <= multiplier < math.inf",
            "multiplier < math.inf",
        ),
        (
            "the limit is not charged for",
            "proof/certificate.py",
            "value - multiplier * max_extra",
            "value",
        ),
        (
            "no limit is taken for a short one",
            "proof/certificate.py",
            "return _at_any_length(field, value, multiplier)",
            "return float(value)",
        ),
    ],
    "proof/test_curves.py": [
        (
            "a ceiling from a curve that is too long",
            "proof/curves.py",
            "extra <= max_extra",
            "extra <= max_extra * (1 + 1e-6)",
        ),
        (
            "a ceiling from a curve that misses an end",
            "proof/curves.py",
            "if not is_path(field, curve):",
            "if False:",
        ),
        (
            "a ceiling from a curve that trespasses",
            "proof/curves.py",
            "if not keeps_to_region(field, curve, COARSE_STRAY):",
            "if False:",
        ),
        ("a ceiling from a coarse curve", "proof/curves.py", "np.all(trusted | straight) and ", ""),
        (
            "a wall may be crossed at a vertex",
            "proof/curves.py",
            "clearance[1:-1] <= edges.resolution",
            "clearance[1:-1] < -1",
        ),
        (
            "trespass is judged by depth alone",
            "proof/curves.py",
            " + np.sqrt(boundary**2 - length**2) / 2",
            "",
        ),
        (
            "a stray may enclose an anchor",
            "proof/curves.py",
            "np.minimum(room[chord], clear)",
            "room[chord]",
        ),
    ],
    "proof/test_strings.py": [
        (
            "a tie between strings is broken by length",
            "proof/strings.py",
            "graph.distances(lows, END)[START]",
            "lows[graph.lightest(graph.links.length)].sum()",
        ),
        (
            "a hair of slack is ignored",
            "proof/strings.py",
            "if problem.taut or not least.clearance:",
            "if True:",
        ),
        (
            "a far fence widens a taut limit",
            "region/tangents.py",
            "Shortest(string, 2.0, 0.0, 0.0)",
            "Shortest(string, 2.0, region.boundary.resolution, 0.0)",
        ),
        (
            "an arc passes where shapes touch",
            "region/tangents.py",
            "(abs(miss) <= allowed)",
            "True",
        ),
        (
            "a segment passes where shapes touch",
            "region/passage.py",
            "way_round > (parts.length",
            "way_round < -(parts.length",
        ),
        (
            "a path crosses at a node where shapes touch",
            "region/passage.py",
            "other = apart > SAME_SIDE",
            "other = apart < -SAME_SIDE",
        ),
        ("MARGIN = 0 for the shapes", "region/stand_ins.py", "growth = MARGIN *", "growth = 0 *"),
    ],
    "density/test_raster.py::test_its_bounds_and_planes_hold": [
        (
            "a raster's plane ignores the curvature",
            "density/_interpolant.pxi",
            "* radius * radius / 2",
            "* radius * radius / 8",
        ),
    ],
    "region/test_maps.py::test_a_grid_gives_the_length_of_an_independent_visibility_graph": [
        (
            "a shadow falls in front of its wall",
            "region/_sight.pxi",
            "sweep.reached, node = -queue.top().first,",
            "sweep.reached, node = -2 * queue.top().first,",
        ),
    ],
    "test_claims.py::test_the_boundary_is_that_of_the_shapes_and_no_two_rings_touch": [
        (
            "rings that share a point are left open",
            "region/overlay.py",
            "self._plugged(free)",
            "free",
        ),
    ],
    "density/test_tape.py::test_bounds_hold_where_a_double_underflows_or_overflows": [
        (
            "an underflow is exact",
            "density/_intervals.pxi",
            "* (1 - share) - DBL_MIN",
            "* (1 - share)",
        ),
        (
            "an overflow is exact",
            "density/_intervals.pxi",
            "(DBL_MAX if value > DBL_MAX else value) *",
            "value *",
        ),
    ],
}
ERRORS = [Error(tests, *row) for tests, rows in BY_TESTS.items() for row in rows]

# Errors that no input is known to expose, each with the reason.
UNEXPOSED = {
    "caps without their factor 1 + MARGIN": (
        "a cap's slack is two segments' cost, which is far above the rounding of a sum"
    ),
    "HEADROOM = 0": "the bound is cut to the ceiling, so no ceiling can make it false",
    "the rules `circles_all` and 'no letter twice running' left out": (
        "they only refuse sooner what the test for self-crossing refuses later"
    ),
}
