"""The outline of a shed's roof and walls, however its members divide it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from dynamics.actions.wind_pressure import PITCHES
from dynamics.arrays import Floats

NEAR, _PARAPET_SETBACK = 1e-3, 0.1  # m
_LEVEL, _IN_LINE, _ALIKE = 0.05, 0.5, 10  # degrees


@dataclass(frozen=True)
class Piece:
    name: str
    nodes: tuple[str, str]
    ends: Floats  # 2 × x, y, z, with x from the roof's first edge and z from the ground

    @property
    def middle(self) -> float:
        return float(self.ends[:, 0].mean())

    @property
    def width(self) -> float:
        """In plan."""
        return float(np.ptp(self.ends[:, 0]))

    @property
    def tangent(self) -> Floats:
        return np.asarray((self.ends[1] - self.ends[0]) / np.linalg.norm(self.ends[1] - self.ends[0]))

    @property
    def pitch(self) -> float:
        return math.degrees(math.asin(min(abs(self.tangent[2]), 1)))

    @property
    def left(self) -> Floats:
        return np.asarray(self.ends[self.ends[:, 0].argmin()])

    @property
    def right(self) -> Floats:
        return np.asarray(self.ends[self.ends[:, 0].argmax()])

    @property
    def rise(self) -> int:
        """Towards +x: 1, −1, or 0 if it is level."""
        return 0 if self.pitch < _LEVEL else 1 if self.right[2] > self.left[2] else -1


@dataclass(frozen=True)
class Slope:
    """Pieces that rise, fall or lie level together, from left to right."""

    pieces: list[Piece]

    @property
    def rise(self) -> int:
        return self.pieces[0].rise

    @property
    def start(self) -> float:
        return float(self.pieces[0].left[0])

    @property
    def end(self) -> float:
        return float(self.pieces[-1].right[0])

    @cached_property
    def pitch(self) -> float:
        """That of most of its width, since a curved knee may be in it. One that the wind's tables cover comes first."""

        def rank(piece: Piece) -> tuple[bool, float, float]:
            width = sum(each.width for each in self.pieces if abs(each.pitch - piece.pitch) < _IN_LINE)
            return PITCHES[0] <= round(piece.pitch, 9) <= PITCHES[-1], round(width, 6), -piece.pitch

        return round(max(self.pieces, key=rank).pitch, 9)

    @property
    def is_plane(self) -> bool:
        """Over three quarters of its width."""
        return (
            sum(each.width for each in self.pieces if abs(each.pitch - self.pitch) > _ALIKE)
            <= (self.end - self.start) / 4
        )


def _steps(before: Piece, after: Piece) -> bool:
    return bool(abs(before.right[2] - after.left[2]) > NEAR)


@dataclass(frozen=True)
class Shed:
    roof: Sequence[Piece]
    walls: Sequence[Piece]

    @cached_property
    def span(self) -> float:
        return max(float(piece.right[0]) for piece in self.roof)

    @cached_property
    def height(self) -> float:
        return max(float(piece.ends[:, 2].max()) for piece in self.roof)

    @cached_property
    def covering(self) -> list[Piece]:
        """From left to right, without what stands upright in the roof."""
        return sorted((piece for piece in self.roof if piece.width > 1e-9), key=lambda piece: piece.middle)

    @cached_property
    def slopes(self) -> list[Slope]:
        slopes = [Slope(self.covering[:1])]
        for before, piece in pairwise(self.covering):
            if piece.rise != before.rise or _steps(before, piece):
                slopes.append(Slope([]))
            slopes[-1].pieces.append(piece)
        return slopes

    @property
    def has_steps(self) -> bool:
        return any(_steps(*pair) for pair in pairwise(self.covering))

    @property
    def is_duopitch(self) -> bool:
        return [slope.rise for slope in self.slopes] == [1, -1] and not self.has_steps

    @property
    def overhang(self) -> float:
        """The most that the roof reaches past the walls, of a shed that has them."""
        places = np.concatenate([piece.ends[:, 0] for piece in self.walls])
        return float(max(places.min(), self.span - places.max()))

    @property
    def has_parapet(self) -> bool:
        eaves = {0: self.covering[0].left, 1: self.covering[-1].right}
        return any(
            piece.ends[:, 2].max() > eaves[side][2] + NEAR and abs(piece.middle - eaves[side][0]) < _PARAPET_SETBACK
            for piece in self.walls
            if (side := self.side_of(piece)) is not None
        )

    def valleys(self) -> Iterator[tuple[Slope, Slope]]:
        """A falling slope and the rising one that it meets, perhaps across a level gutter."""
        for falling, rising in pairwise(slope for slope in self.slopes if slope.rise):
            if (falling.rise, rising.rise) == (-1, 1):
                yield falling, rising

    def side_of(self, wall: Piece) -> int | None:
        """0 in the left wall and 1 in the right; None if it stands inside."""
        height = wall.ends[:, 2].mean()
        sloping = (each for each in (*self.walls, *self.roof) if np.ptp(each.ends[:, 2]))
        beside = [each for each in sloping if each.ends[:, 2].min() <= height <= each.ends[:, 2].max()]
        places = [float(np.interp(height, *each.ends[each.ends[:, 2].argsort()].T[::-2])) for each in beside]
        if wall.middle < min(self.span / 2 - NEAR, min(places, default=math.inf) + NEAR):
            return 0
        if wall.middle > max(self.span / 2 + NEAR, max(places, default=-math.inf) - NEAR):
            return 1
        return None
