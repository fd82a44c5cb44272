"""What the mouse and the sliders have set. Unlike a `Problem`, it may be impossible."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeVar

from variational.problem import Problem, Radar
from variational.shapes import Disc, Shape

if TYPE_CHECKING:
    import sympy

T = TypeVar("T")
# A new disc has this radius, and none is dragged below the second, in chords.
NEW_RADIUS, LEAST_RADIUS = 0.08, 0.005
# New things are put at these places in turn, in half-chords from the middle of the chord.
SPOTS = (0.35j, -0.45 - 0.3j, 0.45 - 0.3j, -0.5 + 0.55j, 0.5 + 0.55j, -0.6j)


class Handle(NamedTuple):
    """Something to drag. `place` counts among the radars, the shapes of `keep_out` or beads."""

    kind: Literal["start", "end", "radar", "disc", "rim", "bead"]
    place: int = 0


def _with(items: tuple[T, ...], place: int, *new: T) -> tuple[T, ...]:
    return (*items[:place], *new, *items[place + 1 :])


@dataclass(frozen=True)
class Scene:
    """The fields of a problem, unchecked."""

    start: tuple[float, float]
    end: tuple[float, float]
    radars: tuple[Radar, ...]
    exponent: float
    max_length: float | None
    density: sympy.Expr | None
    keep_in: tuple[Shape, ...]
    keep_out: tuple[Shape, ...]

    @classmethod
    def of(cls, problem: Problem) -> Scene:
        return cls(**problem.__getstate__())

    def problem(self) -> Problem:
        """The problem, or a `ProblemError` that says why there is none."""
        return Problem(**vars(self))

    @property
    def chord(self) -> float:
        return abs(complex(*self.end) - complex(*self.start))

    def handles(self) -> dict[Handle, complex]:
        """Where each handle is."""
        found = {Handle("start"): complex(*self.start), Handle("end"): complex(*self.end)}
        found |= {Handle("radar", k): complex(r.x, r.y) for k, r in enumerate(self.radars)}
        for k, disc in enumerate(self.keep_out):
            if isinstance(disc, Disc):
                found[Handle("disc", k)] = complex(disc.x, disc.y)
                found[Handle("rim", k)] = complex(disc.x + disc.radius, disc.y)
        return found

    def free_spot(self) -> complex:
        """A place near the chord where nothing stands yet."""
        start, end, taken = complex(*self.start), complex(*self.end), self.handles().values()
        spots = [(start + end + spot * (end - start or 1)) / 2 for spot in SPOTS]
        return max(spots, key=lambda z: min(self.chord / 8, *(abs(z - w) for w in taken)))

    def moved(self, handle: Handle, z: complex) -> Scene:
        kind, k = handle
        if kind == "start":
            return replace(self, start=(z.real, z.imag))
        if kind == "end":
            return replace(self, end=(z.real, z.imag))
        if kind == "radar":
            radar = replace(self.radars[k], x=z.real, y=z.imag)
            return replace(self, radars=_with(self.radars, k, radar))
        disc = self.keep_out[k]
        assert isinstance(disc, Disc)
        radius = max(abs(z - complex(disc.x, disc.y)), LEAST_RADIUS * (self.chord or 1))
        disc = replace(disc, radius=radius) if kind == "rim" else replace(disc, x=z.real, y=z.imag)
        return replace(self, keep_out=_with(self.keep_out, k, disc))

    def with_sigma(self, k: int, sigma: float) -> Scene:
        return replace(self, radars=_with(self.radars, k, replace(self.radars[k], sigma=sigma)))

    def with_radar(self, z: complex) -> tuple[Scene, Handle]:
        """The scene with one more radar, as strong as the strongest."""
        sigma = max((radar.sigma for radar in self.radars), default=0) or 1.0
        radars = (*self.radars, Radar(z.real, z.imag, sigma))
        return replace(self, radars=radars), Handle("radar", len(self.radars))

    def with_disc(self, z: complex) -> tuple[Scene, Handle]:
        shapes = (*self.keep_out, Disc(z.real, z.imag, NEW_RADIUS * (self.chord or 1)))
        return replace(self, keep_out=shapes), Handle("disc", len(self.keep_out))

    def without(self, handle: Handle) -> Scene:
        """The scene without a radar or a disc. The ends stay."""
        if handle.kind == "radar":
            return replace(self, radars=_with(self.radars, handle.place))
        if handle.kind in ("disc", "rim"):
            return replace(self, keep_out=_with(self.keep_out, handle.place))
        return self
