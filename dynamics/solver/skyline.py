"""Symmetric matrices in skyline storage, and their LDLᵀ factorisation.

Row i is stored from its first entry to its diagonal, in `values[start[i]:start[i + 1]]`. Unlike a band, a skyline
does not widen for the few freedoms that touch many others: a footing's rotation, or a rigid floor.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array, csr_array, diags_array
from scipy.sparse.csgraph import reverse_cuthill_mckee

from compiling.decorators import inlined
from dynamics.arrays import Floats, Indices

Links = NDArray[np.int64]  # pairs of freedoms that share a matrix entry, shape (count, 2)


def row_starts(size: int, links: Links) -> Indices:
    first = np.arange(size)
    np.minimum.at(first, links.max(axis=1), links.min(axis=1))
    return np.concatenate([[0], np.cumsum(np.arange(size) - first + 1)]).astype(np.uint32)


def narrow_numbering(size: int, links: Links, elevations: Sequence[float]) -> NDArray[np.int64]:
    """Each freedom's equation number: up or down the height, or by Cuthill-McKee, whichever stores least."""
    graph = coo_array((np.ones(len(links)), (links[:, 0], links[:, 1])), shape=(size, size)).tocsr()
    upwards = np.argsort(np.argsort(elevations, kind="stable"))
    candidates = (upwards, size - 1 - upwards, np.argsort(reverse_cuthill_mckee(graph)))
    return min(candidates, key=lambda numbers: int(row_starts(size, numbers[links])[-1]))


def positions(start: Indices, rows: Links, columns: Links) -> Links:
    places: Links = start[np.maximum(rows, columns) + 1].astype(np.int64) - 1 - np.abs(rows - columns)
    return places


def product(start: Indices, factors: Floats) -> csr_array:
    """The matrix that has these factors."""
    ends = start.astype(np.int64)
    rows, entries = np.repeat(np.arange(ends.size - 1), np.diff(ends)), factors[: ends[-1]].copy()
    pivots, entries[ends[1:] - 1] = 1 / entries[ends[1:] - 1], 1.0
    lower = csr_array((entries, (rows, rows + np.arange(rows.size) + 1 - ends[rows + 1])))
    return csr_array(lower @ diags_array(pivots) @ lower.T)


@inlined
def factor(start: Indices, values: Floats, definite: bool) -> bool:
    """Overwrite the matrix with L and 1/D. False if it is singular, or must be positive `definite` and is not."""
    for row in range(start.size - 1):
        base = np.int64(start[row + 1]) - 1 - row
        first = np.int64(start[row]) - base
        for column in range(first + 1, row):
            other = np.int64(start[column + 1]) - 1 - column
            total = 0.0
            for k in range(max(first, np.int64(start[column]) - other), column):
                total += values[np.uint64(base + k)] * values[np.uint64(other + k)]
            values[base + column] -= total
        pivot = values[base + row]
        for column in range(first, row):
            multiplier = values[base + column] * values[start[column + 1] - 1]
            pivot -= multiplier * values[base + column]
            values[base + column] = multiplier
        if not (pivot > 0.0 or (pivot < 0.0 and not definite)):
            return False
        values[base + row] = 1.0 / pivot
    return True


@inlined
def solve(start: Indices, values: Floats, load: Floats, x: Floats) -> None:
    """Put the solution in `x`; `load` is used up. Each row's last term is apart, as it is often its only one."""
    size = start.size - 1
    previous = 0.0
    for row in range(size):
        first, diagonal = np.int64(start[row]), np.int64(start[row + 1]) - 1
        total = load[row]
        if first < diagonal:
            for at in range(first, diagonal - 1):
                total -= values[np.uint64(at)] * load[np.uint64(row - diagonal + at)]
            total -= values[np.uint64(diagonal - 1)] * previous
        load[row] = previous = total
        x[row] = total * values[np.uint64(diagonal)]
    from_next = 0.0
    for row in range(size - 1, -1, -1):
        first, diagonal = np.int64(start[row]), np.int64(start[row + 1]) - 1
        x[row] = known = x[row] - from_next
        from_next = 0.0
        if first < diagonal:
            from_next = values[np.uint64(diagonal - 1)] * known
            for at in range(first, diagonal - 1):
                x[np.uint64(row - diagonal + at)] -= values[np.uint64(at)] * known
