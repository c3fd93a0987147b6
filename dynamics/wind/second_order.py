"""What a tower's own weight adds to its moments as it leans."""

import math

import numpy as np

from dynamics.arrays import Floats
from dynamics.wind.shaft import Shaft


def out_of_plumb(height: float) -> float:
    """The lean of EN 1993-3-2 5.2.2, in radians."""
    return math.sqrt(1 + 50 / height) / 500


class Leaning:
    """`weights` are at the nodes, `rigidities` EI by element, and `base_flexibility` in radians for each kN·m."""

    def __init__(self, shaft: Shaft, weights: Floats, rigidities: Floats, base_flexibility: float) -> None:
        heights = shaft.heights
        # Each node turns by its moment times the flexibility of the half elements beside it.
        turns = shaft.to_nodes(1 / np.column_stack([rigidities, rigidities]))
        turns[0] += base_flexibility
        sways = np.maximum(heights[:, np.newaxis] - heights, 0) * turns
        above = np.triu(np.tile(weights, (heights.size, 1)), 1)
        from_sways = above - np.diag(above.sum(axis=1))
        self._feedback = from_sways @ sways
        self.imperfection: Floats = from_sways @ heights * out_of_plumb(shaft.height)  # its first-order moments
        self.critical_share = float(
            np.linalg.eigvals(self._feedback).real.max()
        )  # the weights over those that buckle it

    def amplified(self, moments: Floats) -> Floats:
        """Only while `critical_share` is under 1."""
        return np.asarray(np.linalg.solve(np.eye(moments.size) - self._feedback, moments))
