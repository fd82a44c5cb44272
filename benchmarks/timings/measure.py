"""Clocks, memory, checks and the rows that report them."""

import multiprocessing
import resource
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from importlib import import_module
from typing import NamedTuple

GB = 1e9


class Settings(NamedTuple):
    repeats: int
    cap: float  # seconds allowed to one run of a slow peer


class WrongAnswer(Exception):
    """A timing of a wrong answer is worth nothing."""


def require(condition, message):
    if not condition:
        raise WrongAnswer(message)


def require_close(what, value, truth, tolerance):
    require(abs(value - truth) <= tolerance * truth, f"{what} gave {value!r}, not {truth!r}")


def peak_memory(usage=None):
    """The most memory that this process has held, or the one whose `usage` is given, in bytes."""
    usage = usage or resource.getrusage(resource.RUSAGE_SELF)
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def timed(function, *arguments, **options):
    """Return the seconds that a call takes, and its result."""
    start = time.perf_counter()
    result = function(*arguments, **options)
    return time.perf_counter() - start, result


def best_of(repeats, *trials):
    """The least of the seconds that each trial returns. They take turns, to share any noise."""
    rounds = [[trial() for trial in trials] for _ in range(repeats)]
    return [min(seconds) for seconds in zip(*rounds, strict=True)]


def _call(name, arguments):
    module, function = name.split(".")
    result = getattr(import_module(f"benchmarks.timings.{module}"), function)(*arguments)
    return list(result) if isinstance(result, Iterator) else result


def isolated(name, *arguments):
    """Call "module.function" of this package in a fresh process, which has a peak of its own."""
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_call, name, arguments).result()


def _figure(value, unit):
    if unit == "bytes":
        return f"{value / 1e6:,.0f} MB"
    if unit == "error":
        return f"{value:.1e}"
    return f"{value * 1e3:.3g} ms" if value < 0.9995 else f"{value:.3g} s"


@dataclass
class Row:
    """Our figure beside a yardstick's. The target bounds their ratio one way, or the memory."""

    work: str
    ours: float
    yardstick: str = ""
    theirs: float | None = None
    at_most: float | None = None  # ours / theirs
    faster: float | None = None  # theirs / ours, at least; 0 to show that ratio with no target
    ratio: float | None = None  # where it is a median of ratios, not that of the figures shown
    capped: bool = False  # the yardstick was stopped before it had finished
    unit: str = "seconds"
    memory: float = field(default_factory=peak_memory)
    memory_under: float | None = None

    def cells(self):
        theirs = ratio = ""
        targets = []
        if self.theirs is not None:
            over = "over " if self.capped else ""
            theirs = over + _figure(self.theirs, self.unit)
            if self.faster is None:
                value = self.ratio or self.ours / self.theirs
                ratio = f"{value:.2f}×"
            else:
                value = self.ratio or self.theirs / self.ours
                better = "smaller" if self.unit == "error" else "faster"
                shown = f"{value:,.{2 if value < 100 else 0}f}" if value < 1e6 else f"{value:.0e}"
                ratio = f"{over}{shown}× {better}"
            if self.at_most:
                targets.append((f"≤ {self.at_most:g}", value <= self.at_most))
            if self.faster:
                targets.append((f"≥ {self.faster:g}", value >= self.faster))
        if self.memory_under:
            targets.append(
                (f"under {self.memory_under / GB:g} GB", self.memory < self.memory_under)
            )
        verdict = ", ".join(f"{text}: {'met' if met else 'MISSED'}" for text, met in targets)
        ours, memory = _figure(self.ours, self.unit), _figure(self.memory, "bytes")
        return self.work, ours, self.yardstick, theirs, ratio, verdict, memory
