"""A member as a part of the length that buckles, and the shape of its moment diagram."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np
from pydantic import Field
from scipy.linalg import eigh_tridiagonal

from dynamics.arrays import Floats
from dynamics.codes.finding import Finding, Values, least
from dynamics.schema import Length, Spec

_SAME = 0.01
_CELLS, _STRETCHES = 100, 8
# A diagram is sampled here, and integrated by Simpson's rule.
DIAGRAM = np.linspace(0, 1, 65)
SIMPSON = np.array([1, *[4, 2] * 31, 4, 1]) / 192
FREE_END = "it has a free end; give both buckling lengths and lateral_length"
_UNSHOWN = (
    "a plane frame does not show what holds it out of its plane; "
    "give the buckling length out of the plane, and lateral_length"
)


class BucklingLengths(Spec):
    """Each is by default the distance between the nodes that hold the member in that direction."""

    buckling_length_y: Length | None = Field(None, description="For buckling about local y")
    buckling_length_z: Length | None = None
    lateral_length: Length | None = Field(None, description="Between restraints to whichever edge is compressed")

    def given(self) -> tuple[float | None, float | None, float | None]:
        return self.buckling_length_y, self.buckling_length_z, self.lateral_length


def equivalent_rigidity(rigidity: Floats) -> float:
    """That of the uniform pinned strut with the same critical load, from EI·w″ + P·w = 0 by differences."""
    roots = np.sqrt(rigidity[1:-1])
    (lowest,) = eigh_tridiagonal(2 * roots**2, -roots[1:] * roots[:-1], True, "i", (0, 0))
    return float(lowest / (2 * np.sin(np.pi / (2 * (rigidity.size - 1)))) ** 2)


@dataclass(frozen=True)
class Span:
    """The arrays run along all the members between two held nodes, with evenly spaced places on each."""

    distances: Floats
    bending_y: Floats  # EI
    bending_z: Floats
    torsion: Floats  # GJ
    depths: Floats
    own: slice  # this member's places
    alike: slice = field(default_factory=lambda: slice(None))  # with those of its neighbours of the same section
    free_end: int | None = None  # 0 for the start and 1 for the end
    is_built_in: bool = False  # the other end stands alone on a support
    _found: dict[tuple[int, float], Floats] = field(default_factory=dict)

    @property
    def whole(self) -> float:
        return float(np.ptp(self.distances))

    def is_all_of(self, length: float) -> bool:
        """Whether it is one uniform member between the restraints that are that far apart."""
        return abs(length / self.whole - 1) < _SAME and self.distances[self.alike].size == self.distances.size

    @cached_property
    def sampling(self) -> Floats:
        """From the places to DIAGRAM, by the parabola through the three nearest places of one member."""
        distances, weights = self.distances, np.zeros((DIAGRAM.size, self.distances.size))
        firsts = np.flatnonzero((np.diff(distances)[:-1] > 0) & (np.diff(distances)[1:] > 0))
        for row, target in zip(weights, DIAGRAM * self.whole, strict=True):
            around = firsts[(distances[firsts] - 1e-9 <= target) & (target <= distances[firsts + 2] + 1e-9)]
            shares = (target - distances[around + 1]) / (distances[around + 1] - distances[around])
            # Where the diagram jumps, its two sides count alike, whichever way the span runs.
            nearest = np.abs(shares) < np.abs(shares).min() + 1e-9
            for first, t in zip(around[nearest], shares[nearest], strict=True):
                row[first : first + 3] += np.array([t * (t - 1) / 2, 1 - t * t, t * (t + 1) / 2]) / nearest.sum()
        return weights

    def least_within(self, values: Floats, length: float) -> Floats:
        near = np.abs(self.distances - self.distances[self.own, np.newaxis]) <= length
        return np.asarray(np.where(near, values, np.inf).min(axis=1))

    def _by_stretches(self, values: Floats, length: float) -> Floats:
        whole, own = self.whole, self.distances[self.own]
        length, weakest = min(length, whole), np.full(own.size, np.inf)
        for start in np.linspace(0, whole - length, math.ceil(_STRETCHES * (whole / length - 1)) + 1):
            if (inside := np.abs(own - start - length / 2) < (0.5 + _SAME) * length).any():
                rigidity = equivalent_rigidity(
                    np.interp(np.linspace(start, start + length, _CELLS + 1), self.distances, values)
                )
                weakest[inside] = np.minimum(weakest[inside], rigidity)
        return weakest

    def rigidity_over(self, values: Floats, length: float) -> Floats:
        """For buckling, at each of its own places: that of the weakest stretch of that length which holds the place."""
        if not np.ptp(values) or length < self.whole / 20:
            return self.least_within(values, length)
        if (key := (id(values), length)) not in self._found:
            self._found[key] = self._by_stretches(values, length)
        return self._found[key]


@dataclass(frozen=True)
class LoadedSpan:
    """A span for one way of buckling, under forces that leave out the moment of its own bow."""

    span: Span
    forces: Floats  # states × the span's places × N, Vy, Vz, T, My, Mz
    given: float | None  # its buckling length
    critical: Values = math.inf  # for each state: the force at which it buckles with the frame, if that counts
    is_shown_held: bool = True  # at its ends

    @property
    def length(self) -> float:
        return self.given or self.span.whole

    @property
    def is_cantilever(self) -> bool:
        return self.span.free_end is not None and self.length > (1 - _SAME) * self.span.whole

    def note(self, other: str = "", rigidity: Floats | None = None) -> str:
        """Which length counts, unless it is the user's."""
        parts = [other] if other else []
        if rigidity is not None and np.min(self.critical) < self._by_its_length(rigidity).max():
            parts.append("over its length in the frame's own buckling mode, which is longer")
        elif not self.given:
            parts.append(f"over {self.length:.3g} m, between the nodes that hold it")
        return "; ".join(parts)

    def _by_its_length(self, rigidity: Floats) -> Floats:
        return math.pi**2 * self.span.rigidity_over(rigidity, self.length) / self.length**2

    @property
    def own(self) -> Floats:
        return self.forces[:, self.span.own]

    def worst(self, values: Floats) -> Floats:
        """States × 1, over the places of the same section."""
        return np.asarray(values[:, self.span.alike].max(axis=1, keepdims=True))

    def diagram(self, force: int) -> Floats:
        """States × DIAGRAM."""
        return self.forces[..., force] @ self.span.sampling.T

    def euler_load(self, rigidity: Floats) -> Floats:
        """States × own places."""
        return least(self._by_its_length(rigidity), np.reshape(self.critical, (-1, 1)))


@dataclass(frozen=True)
class Spans:
    about_y: LoadedSpan
    about_z: LoadedSpan
    lateral: LoadedSpan

    @classmethod
    def alone(cls, span: Span, forces: Floats, given: BucklingLengths) -> Self:
        return cls(*(LoadedSpan(span, forces, length) for length in given.given()))

    def lacks_lengths(self) -> bool:
        return any(
            each.span.free_end is not None and not each.given for each in (self.about_y, self.about_z, self.lateral)
        )

    def restraint(self, code: str, clause: str, compressed: Values, bent: Values) -> Iterator[Finding]:
        """Not checked, in the states where buckling rests on a restraint that nobody has shown or stated."""
        pairs = (self.about_y, compressed), (self.about_z, compressed), (self.lateral, bent)
        assumed = [np.any(matters, axis=-1) & (not (each.given or each.is_shown_held)) for each, matters in pairs]
        if np.any(assumed):
            yield Finding(code, clause, "restraint", 0.0, outside=np.any(assumed, axis=0), reason=_UNSHOWN)


def quarter_points(moments: Floats) -> Floats:
    """Five rows, from states × places; the places are a multiple of four, and one."""
    return moments[:, :: (moments.shape[1] - 1) // 4].T
