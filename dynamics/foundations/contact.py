"""The pressure under a rigid rectangle on soil that takes no tension."""

import numpy as np

from dynamics.arrays import Floats

_CORNERS = np.array([[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]])
_MOST_ITERATIONS = 200


def _pressed(corners: Floats, plane: Floats) -> Floats:
    """The polygon where the pressure is positive. Each row of both is 1, x and y."""
    heights, kept = corners @ plane, []
    for start, end in zip(range(4), (1, 2, 3, 0), strict=True):
        if heights[start] > 0:
            kept.append(corners[start])
        if (heights[start] > 0) != (heights[end] > 0):
            share = heights[start] / (heights[start] - heights[end])
            kept.append(corners[start] + share * (corners[end] - corners[start]))
    return np.array(kept)


def _moments(polygon: Floats) -> Floats:
    """The integrals of the products of 1, x and y, over a fan of triangles."""
    total = np.zeros((3, 3))
    for at in range(1, len(polygon) - 1):
        triangle = polygon[[0, at, at + 1]]
        sums = triangle.sum(axis=0)
        total += abs(np.linalg.det(triangle)) / 24 * (triangle.T @ triangle + np.outer(sums, sums))
    return total


def contact(along_x: float, along_y: float) -> tuple[float, float]:
    """The peak pressure over the mean, and the share of the base that bears, from the eccentricities over the sides."""
    corners = np.column_stack([np.ones(4), _CORNERS - [along_x, along_y]])
    polygon, peak, area = corners, 0.0, 1.0
    for _ in range(_MOST_ITERATIONS):
        moments = _moments(polygon)
        plane = np.linalg.solve(moments, [1, 0, 0]).astype(float)  # its resultant lies at the origin, under the load
        before, peak, area = peak, float((corners @ plane).max()), float(moments[0, 0])
        if abs(peak - before) < 1e-12 * peak:
            break
        polygon = _pressed(corners, plane)
    return peak, area
