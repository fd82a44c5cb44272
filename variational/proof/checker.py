"""The account of what has been proved. It stays true whatever the search hands it.

Every step rules out only paths of more risk than the `ceiling`, and the bound is cut to that. So a
poor curve, multiplier or choice of cells can waste work, but cannot raise the bound too high.
"""

import math
from collections import defaultdict

import numpy as np

from variational.field.curve import Curve
from variational.field.plane import as_rows
from variational.field.risk import Field
from variational.field.words import Rays, Word
from variational.proof.cells import Cells, Splitting
from variational.proof.certificate import route_bound
from variational.proof.curves import feasible_risk, samples
from variational.proof.dominance import caps, work_of_caps
from variational.proof.graph import CellGraph, Trees
from variational.proof.listing import Listing
from variational.proof.punctures import Punctures
from variational.proof.work import Work

# The ceiling is this share above the measured risk, so that the best path is strictly below it.
HEADROOM = 1e-4
# The work of judging a curve: a call, and a term of L at each of a piece's nodes.
CURVE_WORK, PIECE_WORK = 5e5, 200


def is_proved(lower_bound: float, risk: float, tol: float) -> bool:
    """Whether no path is better than one of this risk by more than the share `tol`."""
    return bool(lower_bound >= risk * (1 - tol))


class Proof:
    """A bound on the risk of every path that keeps to the region, with e at most `max_extra`.

    The ceiling is `within` times the least risk that it has measured. `graph` is that of the
    current `cells`, once they have been joined.
    """

    def __init__(self, field: Field, max_extra: float, work: Work, *, within: float = 1.0) -> None:
        # To leave a radar out only lowers L.
        self.field, self.max_extra, self._work, self._within = field.near, max_extra, work, within
        self.punctures = Punctures(self.field.radars, max_extra, self.field.region)
        self.cells = Cells(self.field, self.punctures, max_extra, work)
        self.graph: CellGraph | None = None
        self._rays = Rays(self.punctures.radar_places)
        self._ceiling, self._bound = math.inf, 0.0
        self._trees: dict[float, Trees] = {}
        self._routes: defaultdict[Word, dict[float, float]] = defaultdict(dict)
        self._listed: tuple[Listing, float, float | None] | None = None

    @property
    def ceiling(self) -> float:
        """A risk that the best path is below."""
        return self._ceiling

    @property
    def lower_bound(self) -> float:
        """No feasible path has less risk. It is 0 if a density could only be sampled."""
        return 0.0 if self.field.density.sampled else self._bound

    def offer(self, curve: Curve) -> bool:
        """Lower the ceiling to a curve's risk, if it is a feasible path. Returns whether it is."""
        self._work.spent += CURVE_WORK + PIECE_WORK * len(curve.nodes) * self.field.terms
        risk = feasible_risk(self.field, curve, self.max_extra)
        self._ceiling = min(self._ceiling, self._within * risk * (1 + HEADROOM))
        return risk < math.inf

    def split(self, splitting: Splitting, most: float) -> bool:
        """Split the open cells, unless that makes over `most`. Returns whether it was done."""
        kept = np.ones(len(self.cells), dtype=bool) if self.graph is None else self.graph.open
        if (cells := self.cells.refined(kept, splitting, most)) is not None:
            self.cells, self.graph, self._trees = cells, None, {}
        return cells is not None

    def join(self, segments: int) -> CellGraph:
        """Join the cells into a graph with so many segments to a side. Any closed stay closed."""
        graph = CellGraph(self.cells, segments, self._work)
        if self.graph is not None:
            graph.open &= self.graph.open
        self.graph, self._trees = graph, {}
        return graph

    def prune(self, multiplier: float) -> Trees:
        """Take the graph's bound at a λ, and close the cells that only dearer paths use."""
        if self.graph is None or not 0 <= multiplier < math.inf:
            raise ValueError(
                f"pruning needs a graph, and a finite λ of 0 or more, not {multiplier}"
            )
        graph = self.graph
        trees = self._trees[multiplier] = graph.prune(self._ceiling, multiplier)
        self._raise_to(graph.least_risk(float(trees.ahead[graph.source]), multiplier))
        # No path is shorter than the chord. Unlike the graph, this loses nothing on direction.
        self._raise_to(2 * float(self.cells.least.min(where=graph.open, initial=math.inf)))
        return trees

    def note(self, curve: Curve, multiplier: float) -> None:
        """Raise the bounds of a curve's route to what it shows at this multiplier."""
        self._work.spent += CURVE_WORK + PIECE_WORK * len(curve.nodes) * len(self.field.radars)
        if (least := route_bound(self.field, curve, multiplier, self.max_extra)) > -math.inf:
            known = self._routes[self._rays.word(as_rows(samples(curve)))]
            known[multiplier] = max(least, known.get(multiplier, -math.inf))

    def of_route(self, word: Word, multiplier: float | None = None) -> float:
        """The bound on a best path's risk in a route; or at a λ, on any path's R + λ(e − e*)."""
        if multiplier is None or self.max_extra == math.inf:
            return max([0.0, *self._routes[word].values()])
        return self._routes[word].get(multiplier, -math.inf)

    def listing(self, multiplier: float, gap: float | None = None) -> Listing | None:
        """Begin to list the routes below the ceiling, at a λ that the graph has been pruned at.

        With a `gap`, only those are listed whose every part is within that of the cheapest at λ.
        There is no listing while a cell holds two punctures. Nor is there one with a gap among
        shapes, where the graph's paths need not be true ones, or with a density.
        """
        graph, unlimited = self.graph, self.max_extra == math.inf
        if graph is None or not graph.separates or multiplier not in self._trees:
            return None
        if unlimited and multiplier:  # length then has no price, and the cheapest path is not best
            return None
        if gap is not None and not (
            self.field.region is None and self.field.subharmonic and gap >= 0
        ):
            return None
        limits = None if gap is None else caps(graph, multiplier).raised(gap)
        self._work.spent += 0 if gap is None else work_of_caps(graph)
        ceiling = graph.ceiling(self._ceiling, multiplier)
        # Under a limit the cheapest path is only that of the open cells, and may bend anyhow.
        optimal = gap is None or unlimited
        listing = Listing(graph, self._trees[multiplier], ceiling, limits, optimal=optimal)
        self._listed = listing, multiplier, gap
        return listing

    def conclude(self) -> None:
        """If the last listing has ended, take the least bound of its routes."""
        if self._listed is None or not self._listed[0].ended or not self.field.subharmonic:
            return
        listing, multiplier, gap = self._listed
        risks = {word: self.of_route(word) for word in listing.values}
        if gap is None:
            least = {w: listing.graph.least_risk(v, multiplier) for w, v in listing.values.items()}
            self._raise_to(min((max(risks[w], least[w]) for w in risks), default=math.inf))
            return
        # The cheapest path at λ is listed. So is the best, unless it is dearer by over the gap.
        cheapest = min((self.of_route(word, multiplier) for word in risks), default=math.inf)
        self._raise_to(min([cheapest + gap, *risks.values()]))

    def _raise_to(self, bound: float) -> None:
        """Record a bound on the paths below the ceiling."""
        self._bound = max(self._bound, min(bound, self._ceiling))
