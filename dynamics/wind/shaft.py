"""A tower as the wind sees it: its stations up the height, and its modes."""

from dataclasses import dataclass

import numpy as np

from dynamics.arrays import Floats


@dataclass(frozen=True)
class Shaft:
    """Properties are by element, at its bottom and its top, since they step at a joint."""

    heights: Floats  # of the nodes
    masses: Floats  # at the nodes, t
    widths: Floats
    moduli: Floats  # W
    is_round: Floats  # by element, as is the next
    force_coefficients: Floats  # NaN where the code's is to be used
    sign_areas: Floats  # at the nodes, times their force coefficients
    areas: Floats
    inertias: Floats
    walls: Floats  # their thickness; 0 for a section that is given by its properties

    @property
    def height(self) -> float:
        return float(self.heights[-1])

    def element_under(self, node: int) -> int:
        return max(node - 1, 0)

    def width_at(self, height: float) -> float:
        """Just under that height."""
        element = int(np.clip(np.searchsorted(self.heights, height - 1e-9) - 1, 0, self.heights.size - 2))
        return float(np.interp(height, self.heights[element : element + 2], self.widths[element]))

    def to_nodes(self, per_metre: Floats) -> Floats:
        """Half of each element to each of its ends."""
        halves = per_metre * np.diff(self.heights)[:, np.newaxis] / 2
        at_nodes: Floats = np.append(halves[:, 0], 0.0) + np.append(0.0, halves[:, 1])
        return at_nodes

    def moments(self, forces: Floats) -> Floats:
        """At each node, from forces at the nodes."""
        moments: Floats = np.maximum(self.heights - self.heights[:, np.newaxis], 0) @ forces
        return moments

    def integral(self, values: Floats) -> float:
        return float(np.trapezoid(values, self.heights))


@dataclass(frozen=True)
class SwayMode:
    frequency: float
    shape: Floats  # at the nodes; its largest is 1
    modal_mass: float  # t, with the footing's
