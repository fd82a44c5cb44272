"""The best path of a route in a region, by an active set of contacts.

At a fixed λ, these steps are repeated until none changes anything: relax each free arc, push back
what has left the region, release what the boundary would have to pull, and move the junctions. Then
λ is moved by the secant rule until the length meets the limit. The arcs are splines in the search,
and solutions of `solve_bvp` in the end.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from variational.contact.chain import Arc, Chain, chords, pushed_back
from variational.contact.junctions import adjusted, dips_slightly
from variational.contact.walls import released, whole_curve
from variational.field.curve import Curve
from variational.field.lobatto import WEIGHTS
from variational.field.plane import extra_lengths
from variational.field.risk import Field
from variational.field.words import Rays
from variational.region.boundary import Stretch
from variational.region.region import Region
from variational.region.tangents import shortest
from variational.ritz.relax import FAR
from variational.ritz.stubs import stub_risks

# The most rounds at one λ, and the most values of λ.
MAX_ROUNDS, MAX_MULTIPLIERS = 60, 60
# Junctions take full steps for this many rounds, and then ever shorter ones.
BOLD_ROUNDS = 8
# No path has more arcs than this for each edge of the region, and a few more.
ARCS_PER_EDGE, FEW_ARCS = 3, 30
# log(λ + L) changes by at least the first of these when it has no slope to go by, and at most by
# the second.
FIRST_CHANGE, MOST_CHANGE = 0.02, 2.5
# Far out, λ is compared with 0 and not with L, until it is this share of L.
NO_PULL = 1e-6
# A route cannot meet the limit if λ times the length to spare passes this many times the mean L.
HIGHEST = 1e10
# λ is raised at once if a chain grows to this many times the limit.
OVERLONG = 2.0
# An arc shorter than this many local scales is straight. Rounding would swamp its bend.
SHORTEST = 1e-5
# Work: a contact in a round; an arc, and more for each edge of the region.
ROUND_WORK, ARC_WORK, EDGE_WORK = 3e5, 1.2e6, 3e4


def is_tiny(field: Field, arc: Arc) -> bool:
    """Whether an arc is too short to be anything but straight."""
    return arc.length < SHORTEST and arc.length <= SHORTEST * field.nearest(arc.points[:1])[0]


class Accuracy(NamedTuple):
    """How far an arc may be behind the boundary, and a junction from tangent.

    Missing the limit may be worth a `share` of the risk. `spacing` is the length of the pieces on
    the boundary, in local scales.
    """

    depth: float
    angle: float
    share: float
    spacing: float


class Settled(NamedTuple):
    """A chain at one λ. Unless `stationary` it was given up; unless `met` it misses the limit."""

    chain: Chain
    multiplier: float
    curve: Curve | None = None
    risk: float = math.inf
    extra_length: float = math.inf
    least_density: float = 0.0
    stationary: bool = False
    met: bool = False


@dataclass
class Settler:
    """`relax_arc` takes an arc and λ, and returns the arc moved on, or None, and its work.

    `max_work` is for each arc of a chain.
    """

    field: Field
    region: Region
    rays: Rays
    relax_arc: Callable[[Arc, float], tuple[Arc | None, float]]
    accuracy: Accuracy
    max_work: float = math.inf
    work: float = 0.0

    def within_limit(
        self,
        chain: Chain,
        max_extra: float,
        multiplier: float,
        lowest: float = 0.0,
        cutoff: float = math.inf,
    ) -> Settled:
        """Settle a chain with e at most `max_extra`, or until R + λ(e − e*) is above `cutoff`."""
        multiplier, low, high = max(multiplier, lowest), -math.inf, math.inf
        last: Settled | None = None
        for _ in range(MAX_MULTIPLIERS):
            now = self.at(chain, multiplier, OVERLONG * (2 + max_extra))
            over, chain = now.extra_length - max_extra, now.chain
            if now.curve is not None and not now.stationary:
                low, last = multiplier, None
                multiplier = (multiplier + now.least_density) * math.exp(MOST_CHANGE)
                multiplier = min(multiplier, (low + high) / 2)
                continue
            if not now.stationary or now.risk + multiplier * over > cutoff:
                return now._replace(met=multiplier == lowest and over <= 0)
            mean = now.risk / (2 + now.extra_length)
            if (multiplier == lowest and over <= 0) or abs(over) * max(
                multiplier, mean
            ) <= self.accuracy.share * now.risk:
                return now._replace(met=True)
            low, high = (multiplier, high) if over > 0 else (low, multiplier)
            far = (
                multiplier > NO_PULL * now.least_density
                and now.extra_length > FAR * self.field.size
            )
            base = 0.0 if far and (last is None or last.multiplier) else now.least_density
            worth = multiplier * min(self._spare(max_extra), 1)
            if worth > HIGHEST * mean or high - low <= 1e-12 * (multiplier + base):
                return now._replace(met=high < math.inf)
            # The length to spare is close to a power of λ + L, under a tight limit or a vast one.
            miss = math.log(self._spare(now.extra_length) / self._spare(max_extra))
            change = math.copysign(max(abs(miss), min(FIRST_CHANGE, 1e3 * abs(miss))), miss)
            if last is not None:
                run = math.log((multiplier + base) / (last.multiplier + base))
                rise = math.log(self._spare(now.extra_length) / self._spare(last.extra_length))
                change = -miss * run / rise if rise * run < 0 else math.copysign(4 * run, miss)
            proposal = (multiplier + base) * math.exp(
                min(max(change, -MOST_CHANGE), MOST_CHANGE)
            ) - base
            if not low < proposal < high:
                proposal = math.sqrt((max(low, lowest) + base) * (high + base)) - base
            last, multiplier = now, max(proposal, lowest)
        return now

    def _spare(self, extra_length: float) -> float:
        return max(extra_length - (shortest(self.region).length - 2), 1e-300)

    def at(self, chain: Chain, multiplier: float, longest: float) -> Settled:
        """Settle a chain at a fixed λ, unless it grows beyond `longest` on the way."""
        longest = max(longest, OVERLONG * sum(arc.length for arc in chain.arcs))
        field, region, accuracy = self.field, self.region, self.accuracy
        chain = Chain(tuple(arc._replace(settled=False) for arc in chain.arcs), chain.contacts)
        tested: set[Stretch] = set()
        for turn in range(MAX_ROUNDS):
            parts: list[Arc | Stretch] = [chain.arcs[0]]
            for contact, arc in zip(chain.contacts, chain.arcs[1:], strict=True):
                parts += (
                    [contact]
                    if contact in tested
                    else released(field, region.boundary, contact, multiplier)
                )
                parts.append(arc)
            tested = set(chain.contacts).intersection(
                part for part in parts if isinstance(part, Stretch)
            )
            chain = Chain.of(region, parts)
            self.work += ROUND_WORK * (1 + len(chain.contacts))
            relaxed = (
                self._relaxed(chain, multiplier)
                if self.work <= self.max_work * len(chain.arcs)
                else None
            )
            if (
                relaxed is None
                or len(relaxed.arcs) > ARCS_PER_EDGE * len(region.boundary.ring) + FEW_ARCS
            ):
                break
            # Junctions that all move at once can overshoot together, and go round in a cycle.
            caution = 1.0 if turn < BOLD_ROUNDS else max(BOLD_ROUNDS / (2 * turn), 0.15)
            chain = adjusted(field, region, relaxed, multiplier, accuracy.angle, caution)
            if all(arc.settled for arc in chain.arcs) and tested.issuperset(chain.contacts):
                return self._measured(chain, multiplier)
            if sum(arc.length for arc in relaxed.arcs) > longest and all(
                arc.curve is not None or is_tiny(field, arc) for arc in relaxed.arcs
            ):
                return self._measured(relaxed, multiplier)._replace(stationary=False)
        return Settled(chain, multiplier)

    def _relaxed(self, chain: Chain, multiplier: float) -> Chain | None:
        """Move each arc on, and push it back into the region."""
        edges, parts = self.region.boundary, list[Arc | Stretch]()
        for k, old in enumerate(chain.arcs):
            parts += chain.contacts[k - 1 : k] if k else []
            if old.settled or is_tiny(self.field, old):
                curve, visible = old.curve, old.length > 2 * edges.grain
                if not old.settled:
                    curve = Curve.straight(*old.points[[0, -1]]) if visible else None
                parts.append(old._replace(curve=curve, settled=True))
                continue
            arc, work = self.relax_arc(old, multiplier)
            self.work += work + ARC_WORK + EDGE_WORK * min(len(edges.ring), 200)
            if arc is None:
                return None
            if arc.curve is None:
                parts.append(arc)
                continue
            before, after = (
                0 <= j < len(chain.contacts)
                and dips_slightly(self.field, edges, chain.contacts[j], arc, end, multiplier)
                for j, end in ((k - 1, 0), (k, -1))
            )
            # An arc that went as deep as a hole's anchor would be caught on it.
            allowed = min(
                self.accuracy.depth * min(arc.length + 0.01, 1.0), self.region.depths.min() / 8
            )
            allowed = max(allowed, edges.grain)
            parts += pushed_back(
                self.region,
                self.rays,
                arc,
                chords(edges, arc.curve, allowed),
                allowed,
                (before, after),
            )
        return Chain.of(self.region, parts)

    def _measured(self, chain: Chain, multiplier: float) -> Settled:
        curve = whole_curve(self.field, self.region.boundary, chain, self.accuracy.spacing)
        z, velocity = curve.sampled(0), curve.sampled(1)
        with np.errstate(all="ignore"):
            density = self.field(z.ravel(), 0).reshape(z.shape)
        risk, extra = (
            float((f @ WEIGHTS).sum()) for f in (density * abs(velocity), extra_lengths(velocity))
        )
        if self.field.density is not None:
            risk += float(stub_risks(self.field, *curve.nodes[[0, -1]]).sum())
        if not risk < math.inf:
            return Settled(chain, multiplier)
        return Settled(chain, multiplier, curve, risk, extra, float(density.min()), stationary=True)
