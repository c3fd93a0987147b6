"""Sparse matrices as flat lists of terms: one loop, however short the rows are."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from compiling.decorators import inlined
from compiling.vectors import Floats

Terms = NDArray[np.void]
TERM = np.dtype([("row", np.uint32), ("column", np.uint32), ("value", np.float64)], align=True)


def terms_of(rows: Iterable[dict[int, float]]) -> Terms:
    """Every row's first term, then every second term and so on, so that neighbours do not wait for each other's sum."""
    ranked = [
        (rank, row, column, value)
        for row, entries in enumerate(rows)
        for rank, (column, value) in enumerate(entries.items())
    ]
    return np.array([term[1:] for term in sorted(ranked)], dtype=TERM)


@inlined
def add_product(terms: Terms, vector: Floats, out: Floats) -> None:
    for index in range(terms.size):
        term = terms[index]
        out[term["row"]] += term["value"] * vector[term["column"]]


@inlined
def add_transposed_product(terms: Terms, vector: Floats, out: Floats) -> None:
    for index in range(terms.size):
        term = terms[index]
        out[term["column"]] += term["value"] * vector[term["row"]]
