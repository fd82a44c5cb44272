"""Arcs from the graphs of NetworkX and SciPy, neither of which is imported."""

import reprlib
import warnings
from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from discrete import checks

Arcs = tuple[ArrayLike, ArrayLike, ArrayLike, ArrayLike]


def from_networkx(graph: Any, cost: Hashable, weight: Hashable) -> tuple[dict[Hashable, int], Arcs]:
    """Return each node's number, and the edges' tails, heads, costs and weights."""
    if not (hasattr(graph, "is_directed") and hasattr(graph, "edges")):
        raise TypeError(f"graph is {reprlib.repr(graph)}; give a NetworkX graph")
    numbers = {node: number for number, node in enumerate(graph)}
    tails, heads, costs, weights = [], [], [], []
    for tail, head, data in graph.edges(data=True):
        tails.append(numbers[tail])
        heads.append(numbers[head])
        costs.append(_amount(tail, head, data, "cost", cost))
        weights.append(_amount(tail, head, data, "weight", weight))
    return numbers, (tails, heads, costs, weights)


def _amount(tail: object, head: object, data: Any, role: str, key: Hashable) -> float:
    if type(value := data.get(key)) in (float, int) and 0 <= value < 1e308:
        return float(value)
    edge = f"the edge {reprlib.repr((tail, head))}"
    # NetworkX takes a missing weight as 1, which a misspelt name would make of them all.
    if key not in data:
        raise ValueError(
            f"{edge} has no {key!r}, only {reprlib.repr(list(data))}; give it one, or name "
            f"another attribute as {role}="
        )
    return checks.real(f"{key!r} of {edge}", value, low=0, finite=False)


def from_sparse(costs: Any, weights: Any) -> Arcs:
    """Return the tails, heads, costs and weights in the order of `costs.tocoo()`."""
    one, order = _entries("costs", costs, weights)
    two, other = _entries("weights", weights, costs)
    if one.shape != two.shape:
        raise ValueError(f"costs has shape {one.shape} and weights {two.shape}; give one shape")
    if not all(
        np.array_equal(a[order], b[other]) for a, b in ((one.row, two.row), (one.col, two.col))
    ):
        stored = [set(zip(m.row.tolist(), m.col.tolist(), strict=True)) for m in (one, two)]
        entry = min(stored[0] ^ stored[1])
        has, lacks = ("costs", "weights") if entry in stored[0] else ("weights", "costs")
        raise ValueError(
            f"the entry {entry} is stored in {has} but not in {lacks}; store it in both, as an "
            "explicit 0 if need be, or in neither"
        )
    matched = np.empty_like(two.data)
    matched[order] = two.data[other]
    return one.row, one.col, one.data, matched


def _entries(name: str, matrix: Any, other: Any) -> tuple[Any, NDArray[np.intp]]:
    """A matrix in coordinate form, and the order that sorts its entries."""
    # Blocks are padded with zeros, which would be arcs that cost nothing.
    if not hasattr(matrix, "tocoo") or matrix.format == "bsr":
        raise TypeError(f"{name} is {reprlib.repr(matrix)}; give a SciPy array in CSR or COO form")
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"{name} has shape {matrix.shape}; give a row and a column for each node")
    entries = _with_zeros(name, matrix, other) if matrix.format == "dia" else matrix.tocoo()
    order = np.lexsort((entries.col, entries.row))
    rows, columns = entries.row[order], entries.col[order]
    if (twice := np.flatnonzero((np.diff(rows) == 0) & (np.diff(columns) == 0))).size:
        raise ValueError(
            f"{name} stores the entry ({rows[twice[0]]}, {columns[twice[0]]}) twice; call "
            "sum_duplicates() to add them, or Graph(row, col, ...) to make them parallel arcs"
        )
    return entries, order


def _with_zeros(name: str, matrix: Any, other: Any) -> Any:
    """A DIA matrix in coordinate form. Its own `tocoo` drops every 0, as that may be padding.

    A 0 is surely an arc if the other matrix has that entry.
    """
    places = np.arange(1, matrix.data.size + 1).reshape(matrix.data.shape)
    entries = type(matrix)((places, matrix.offsets), shape=matrix.shape).tocoo()
    values, size = matrix.data.ravel()[entries.data - 1], matrix.shape[1]
    theirs = other.tocoo() if hasattr(other, "tocoo") else entries
    keys, their_keys = (each.row.astype(np.int64) * size + each.col for each in (entries, theirs))
    kept = (values != 0) | np.isin(keys, their_keys)
    if name == "costs" and not kept.all() and other.format == "dia":
        warnings.warn(
            f"the entry {divmod(int(keys[~kept][0]), size)} is 0 in both, and was taken for the "
            "padding of a diagonal; if it is an arc, build the arrays in COO or CSR form",
            stacklevel=5,
        )
    return type(entries)((values[kept], (entries.row[kept], entries.col[kept])), matrix.shape)
