"""Resonance with vortex shedding, by EN 1991-1-4 Annex E."""

import math
from dataclasses import dataclass

import numpy as np

from dynamics.arrays import Floats
from dynamics.wind.shaft import Shaft, SwayMode

AIR_DENSITY, VISCOSITY = 1.25, 15e-6
REACH = 1.25  # of the mean speed
FEWEST_CYCLES = 1e4  # that E.1.5.2.6 allows in a tower's life
_BANDWIDTH = 0.3  # ε₀
_MOST_CORRELATED = 0.6
_LIMITING_AMPLITUDE = 0.4  # a_L


def critical_speed(width: float, frequency: float, strouhal: float) -> float:
    """(E.2)."""
    return width * frequency / strouhal


def _by_reynolds(reynolds: float, numbers: tuple[float, ...], values: tuple[float, ...]) -> float:
    return float(np.interp(math.log(reynolds), np.log(numbers), values))


def lateral_coefficient(reynolds: float, *, is_round: bool) -> float:
    """c_lat,0 of Figure E.2 and Table E.2."""
    return _by_reynolds(reynolds, (3e5, 5e5, 5e6, 1e7), (0.7, 0.2, 0.2, 0.3)) if is_round else 1.1


def share_in_reach(speed_ratio: float) -> float:
    """Table E.3: c_lat over c_lat,0, from the critical over the mean speed."""
    return 1.0 if speed_ratio <= 0.83 else max(min(3 - 2.4 * speed_ratio, 1.0), 0.0)


def correlation_length(amplitude_ratio: float) -> float:
    """Table E.4, in widths."""
    return min(max(4.8 + 12 * amplitude_ratio, 6.0), 12.0)


def cycles_by_e10(seconds: float, frequency: float, speed: float, modal_speed: float) -> float:
    """(E.10); `modal_speed` is v₀."""
    return 2 * seconds * frequency * _BANDWIDTH * (speed / modal_speed) ** 2 * math.exp(-((speed / modal_speed) ** 2))


def spectral_amplitude(scruton: float, strouhal: float, reynolds: float, lightness: float, *, is_round: bool) -> float:
    """Approach 2, (E.13) to (E.17), over the width. `lightness` is ρb²/m_e times b/h."""
    numbers = 1e5, 5e5, 1e6
    force = _by_reynolds(reynolds, numbers, (0.02, 0.005, 0.01)) if is_round else 0.04
    damping = _by_reynolds(reynolds, numbers, (2.0, 0.5, 1.0)) if is_round else 6.0
    stability = scruton / (4 * math.pi * damping)
    first, second = (
        _LIMITING_AMPLITUDE**2 / 2 * (1 - stability),
        lightness * (_LIMITING_AMPLITUDE * force) ** 2 / (damping * strouhal**4),
    )
    root = math.sqrt(first**2 + second)
    variance = first + root if first > 0 else second / (root - first)
    return math.sqrt(2 * variance) * (1 + 1.2 * math.atan(0.75 * stability**4))


def _antinodes(heights: Floats, shape: Floats) -> Floats:
    """Where each half wave is largest. A foot that slides counts only if nothing else moves as far."""
    size = np.abs(shape)
    return heights[(size > np.append(1 - 1e-9, size[:-1])) & (size >= np.append(size[1:], 0.0))]


def correlated_share(shaft: Shaft, shape: Floats, length: float) -> float:
    """K_w of (E.8), with a length about each antinode, and down from the tip."""
    heights = shaft.heights
    starts = np.clip(_antinodes(heights, shape) - length / 2, 0, max(shaft.height - length, 0))
    cuts = np.unique(np.clip([*heights, *starts, *(starts + length)], 0, shaft.height))
    middles = (cuts[1:] + cuts[:-1]) / 2
    parts = np.abs(np.interp(middles, heights, shape)) * np.diff(cuts)
    within = ((middles > starts[:, np.newaxis]) & (middles < starts[:, np.newaxis] + length)).any(axis=0)
    return min(float(parts[within].sum() / parts.sum()), _MOST_CORRELATED)


@dataclass(frozen=True)
class Resonance:
    """Of one mode, at its antinode."""

    shaft: Shaft
    mode: SwayMode
    log_decrement: float
    given_strouhal: float | None = None
    given_coefficient: float | None = None

    @property
    def _node(self) -> int:
        return int(np.abs(self.mode.shape).argmax())

    @property
    def height(self) -> float:
        return float(self.shaft.heights[self._node])

    @property
    def width(self) -> float:
        return self.shaft.width_at(self.height)

    @property
    def is_round(self) -> bool:
        return bool(self.shaft.is_round[self.shaft.element_under(self._node)])

    @property
    def strouhal(self) -> float:
        return self.given_strouhal or (0.18 if self.is_round else 0.12)

    @property
    def speed(self) -> float:
        return critical_speed(self.width, self.mode.frequency, self.strouhal)

    @property
    def reynolds(self) -> float:
        return self.width * self.speed / VISCOSITY

    @property
    def equivalent_mass(self) -> float:
        """(F.14), in kg/m."""
        return 1000 * self.mode.modal_mass / self.shaft.integral(self.mode.shape**2)

    @property
    def scruton(self) -> float:
        return 2 * self.log_decrement * self.equivalent_mass / (AIR_DENSITY * self.width**2)

    def coefficient(self, mean_speed: float) -> float:
        basic = self.given_coefficient or lateral_coefficient(self.reynolds, is_round=self.is_round)
        return basic * share_in_reach(self.speed / mean_speed)

    def first_approach(self, mean_speed: float) -> tuple[float, float]:
        """The amplitude of (E.7) in m, and the correlation length that it settles at."""
        shape = self.mode.shape
        shape_factor = self.shaft.integral(np.abs(shape)) / (4 * math.pi * self.shaft.integral(shape**2))
        fully_correlated, ratio = shape_factor * self.coefficient(mean_speed) / (self.strouhal**2 * self.scruton), 0.0
        for _ in range(200):
            length = correlation_length(ratio) * self.width
            before, ratio = ratio, fully_correlated * correlated_share(self.shaft, shape, length)
            if ratio - before < 1e-12:
                break
        return ratio * self.width, length

    def second_approach(self) -> float:
        lightness = AIR_DENSITY * self.width**3 / (self.equivalent_mass * self.shaft.height)
        return self.width * spectral_amplitude(
            self.scruton, self.strouhal, self.reynolds, lightness, is_round=self.is_round
        )

    def moments(self, amplitude: float) -> Floats:
        """At each node in kN·m, from the inertia forces of (E.6)."""
        accelerations = (2 * math.pi * self.mode.frequency) ** 2 * self.mode.shape * amplitude
        return np.abs(self.shaft.moments(self.shaft.masses * accelerations))
