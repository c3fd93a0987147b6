"""A control contour as straight pieces, without what a slab's edges and openings take from it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from dynamics.arrays import Floats
from dynamics.codes.punching.joint import ROUNDING, Column, Opening

_ARC_PIECES = 256


@dataclass(frozen=True)
class Contour:
    pieces: Floats  # pieces × 2 ends × x and y

    @cached_property
    def _lengths(self) -> Floats:
        return np.asarray(np.linalg.norm(self.pieces[:, 1] - self.pieces[:, 0], axis=1))

    @property
    def length(self) -> float:
        return float(self._lengths.sum())

    @cached_property
    def centroid(self) -> Floats:
        return np.asarray(self._lengths @ self.pieces.mean(axis=1) / self.length).round(12)

    @cached_property
    def arms(self) -> Floats:
        """Of each end, from the centroid."""
        return self.pieces - self.centroid

    @property
    def sizes(self) -> Floats:
        return np.asarray(np.ptp(self.pieces, axis=(0, 1)))

    @cached_property
    def inertias(self) -> Floats:
        """∫x²·dl and ∫y²·dl."""
        start, end = self.arms[:, 0], self.arms[:, 1]
        return np.asarray(self._lengths @ (start**2 + start * end + end**2) / 3)

    @property
    def elastic_moduli(self) -> Floats:
        return np.asarray(self.inertias / np.abs(self.arms).max(axis=(0, 1)))

    @cached_property
    def plastic_moduli(self) -> Floats:
        """∫|x|·dl and ∫|y|·dl."""
        start, end = self.arms[:, 0], self.arms[:, 1]
        total = np.abs(start) + np.abs(end)
        return np.asarray(self._lengths @ np.where(start * end < 0, (start**2 + end**2) / (total + 1e-30), total) / 2)

    @property
    def projections(self) -> Floats:
        """Its length along x and along y."""
        return np.asarray(np.abs(self.pieces[:, 1] - self.pieces[:, 0]).sum(axis=0))


def _ring(column: Column, distance: float, rounded: bool) -> Floats:
    half = np.array(column.sides) / 2
    radius = distance + half[0] if column.is_round else distance * rounded
    quarter = np.linspace(0, math.pi / 2, _ARC_PIECES + 1 if radius else 1)
    signs = np.array([[1, 1], [-1, 1], [-1, -1], [1, -1]])
    arcs = [
        sign * (half + distance - radius) + radius * np.column_stack([np.cos(angles), np.sin(angles)])
        for turn, sign in enumerate(signs)
        for angles in [quarter + turn * math.pi / 2]
    ]
    points = np.vstack(arcs)
    return np.stack([points, np.roll(points, -1, axis=0)], axis=1)


def _clipped(pieces: Floats, normal: Floats, offset: float = 0.0) -> Floats:
    """What lies where normal·point is over the offset."""
    heights = pieces @ normal - offset
    pieces, heights = (each[heights.max(axis=1) > 1e-12] for each in (pieces, heights))
    start, end = heights.T
    crossing = (
        pieces[:, 0] + (pieces[:, 1] - pieces[:, 0]) * (start / np.where(start == end, 1, start - end))[:, np.newaxis]
    )
    return np.asarray(np.where(heights[..., np.newaxis] < 0, crossing[:, np.newaxis], pieces))


def _unshaded(pieces: Floats, opening: Opening) -> Floats:
    """Outside the two tangents from the column's centre."""
    centre = complex(*opening.centre)
    corners = np.array(
        [centre + complex(x * opening.size[0], y * opening.size[1]) / 2 for x in (-1, 1) for y in (-1, 1)]
    )
    angles = np.angle(corners / centre)
    before, after = (
        np.array([each.real, each.imag]) for each in (-1j * corners[angles.argmin()], 1j * corners[angles.argmax()])
    )
    return np.vstack([_clipped(pieces, before), _clipped(_clipped(pieces, -before, -2e-12), after)])


def gap_to(column: Column, opening: Opening) -> float:
    """Negative if they overlap."""
    gaps = np.abs(opening.centre) - (np.array(opening.size) + column.sides) / 2
    return float(np.linalg.norm(np.maximum(gaps, 0)) if gaps.max() > 0 else gaps.max())


@lru_cache(256)
def _contour(column: Column, distance: float, rounded: bool, openings: tuple[Opening, ...]) -> Contour:
    pieces = _ring(column, distance, rounded)
    for normal, side in zip(np.diag(column.inwards()), column.sides, strict=True):
        pieces = _clipped(pieces, normal, -side / 2) if normal.any() else pieces
    for opening in openings:
        pieces = _unshaded(pieces, opening)
    return Contour(pieces)


def near(column: Column, openings: Sequence[Opening], reach: float) -> tuple[Opening, ...]:
    return tuple(each for each in openings if gap_to(column, each) <= reach + ROUNDING)


def contour_at(
    column: Column, distance: float, openings: Sequence[Opening] = (), reach: float = math.inf, *, rounded: bool = False
) -> Contour:
    """At that distance from the faces. Openings count within `reach` of them, and wherever it encloses them."""
    return _contour(column, distance, rounded, near(column, openings, max(reach, distance)))
