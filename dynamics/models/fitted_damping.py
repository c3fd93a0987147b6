"""A model's damping, fitted to its modes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from dynamics.arrays import Floats
from dynamics.concerns import Concern, doubt
from dynamics.elements.descriptions import DampedModes
from dynamics.models import Model
from dynamics.models.damping import Damping
from dynamics.models.idealisation import Idealisation
from dynamics.solver.assembly import Assembly, Axis, Direction
from dynamics.solver.modes import Modes, find_modes

_SWAY_MODES = 3
_MODE_COUNTS = (12, 48, 300)
_DAMPED_MODES, _UNDAMPED_MASS = 60, 0.1
_REAL_MASS = 0.05  # a share of all
# Of the ratio that is asked for. Between its two periods, a cantilever's second mode gets half.
_LEAST_DAMPING, _MOST_DAMPING = 0.4, 1.5
_HEAVY_DAMPING = 0.075  # where no ratio is asked for


def _mass_shares(assembly: Assembly, modes: Modes, directions: Sequence[Direction]) -> Floats:
    """Directions × modes, for those in which any mass moves."""
    masses = np.array([own for each in directions if (own := assembly.masses(each)).any()]).reshape(-1, assembly.size)
    return np.asarray((masses @ modes.shapes) ** 2 / masses.sum(axis=1, keepdims=True))


def _floor_masses(frame: Idealisation, axis: Axis) -> Floats:
    """A row for each floor that has any: the masses that are nearer to it than to another floor or the base."""
    floors = np.array([0.0, *frame.floor_elevations])
    heights = np.array([each.elevation for each in frame.assembly.freedoms]) - frame.base_elevation
    nearest = np.searchsorted((floors[1:] + floors[:-1]) / 2, heights + 1e-6)
    masses: Floats = (nearest == np.arange(1, floors.size)[:, np.newaxis]) * frame.assembly.masses(axis)
    return np.asarray(masses[masses.any(axis=1)])


def _sway_periods(floor_masses: Floats, modes: Modes) -> list[float]:
    """Of the first three modes in which the floors sway as wholes, as far as these modes hold them.

    Each mode counts by the share of its kinetic energy that is such sway. So a twist or a bounce counts for nothing,
    and two modes that couple a sway with a twist, or that have one period, count as one together.
    """
    shares = ((floor_masses @ modes.shapes) ** 2 / floor_masses.sum(axis=1, keepdims=True)).sum(axis=0)
    places = np.searchsorted(shares.cumsum(), np.arange(_SWAY_MODES) + 0.499)
    return [float(modes.periods[place]) for place in places if place < modes.periods.size]


def _heavy_damping(periods: Floats, ratios: Floats) -> list[Concern]:
    if ratios.max(initial=0) <= _HEAVY_DAMPING:
        return []
    text = (
        f"the mode of {periods[ratios.argmax()]:.3g} s moves over {_REAL_MASS:.0%} of the mass and gets "
        f"{ratios.max():.1%} damping: check damping.coefficients, or give a ratio in their place"
    )
    return [doubt("damping of a mode", text, float(ratios.max() / _HEAVY_DAMPING))]


@dataclass(frozen=True)
class Rayleigh:
    ratio: float | None  # None where the coefficients are given
    coefficients: tuple[float, float]

    @classmethod
    def fitted(cls, model: Model, fixed: Idealisation, axes: Sequence[Axis]) -> "Rayleigh":
        """In two directions, the default goes by the one with the longer first period."""
        damping, floors = model.damping, [_floor_masses(fixed, axis) for axis in axes]
        for count in _MODE_COUNTS:
            modes = find_modes(fixed.assembly, max(count, *damping.modes or (1,)))
            swaying = [_sway_periods(masses, modes) for masses in floors]
            found_all = all(len(own) >= min(_SWAY_MODES, len(each)) for own, each in zip(swaying, floors, strict=True))
            if found_all or modes.periods.size < count:
                break
        weighty = [modes.participation[axis] ** 2 > _REAL_MASS * fixed.assembly.masses(axis).sum() for axis in axes]
        for own, has_mass in zip(swaying, weighty, strict=True):
            # Under one or two floors, as in a hall, modes that bend its members can hold much of the mass.
            own += [period for period in modes.periods[has_mass].tolist() if period < min(own, default=np.inf)]
        pairs = [(own[0], own[:_SWAY_MODES][-1]) for own in swaying if own] or [(float(modes.periods[0]),) * 2]
        longest = max(first for first, _ in pairs)
        default = min((pair for pair in pairs if pair[0] > longest * (1 - 1e-6)), key=lambda pair: pair[1])
        return cls(None if damping.coefficients else damping.ratio, damping.rayleigh(modes.periods, default))

    def applied(self, assembly: Assembly) -> Assembly:
        return replace(assembly, rayleigh=self.coefficients)

    def doubts(self, frame: Idealisation, directions: Sequence[Direction]) -> list[Concern]:
        """Of the modes of that structure, on its own foundation. The soil's lack of damping is no cause for one."""
        if not any(self.coefficients):
            return []
        assembly, modes = frame.assembly, find_modes(frame.assembly, _MODE_COUNTS[2 if "z" in directions else 0])
        weighty = (_mass_shares(assembly, modes, directions) > _REAL_MASS).any(axis=0)
        periods, shapes = modes.periods[weighty], modes.shapes[:, weighty]
        damping = self.coefficients[0] * assembly.damped_mass() + self.coefficients[1] * assembly.damped_stiffness()
        ratios = (shapes * (damping @ shapes)).sum(axis=0) * periods / (4 * np.pi)
        if self.ratio is None:
            return _heavy_damping(periods, ratios)
        if ratios.max(initial=0) > _MOST_DAMPING * self.ratio:
            at = ratios.argmax()
        elif frame.is_fixed_and_bare and ratios.min(initial=1) < _LEAST_DAMPING * self.ratio:
            at = ratios.argmin()
        else:
            return []
        text = (
            f"the mode of {periods[at]:.3g} s moves over {_REAL_MASS:.0%} of the mass and gets "
            f"{ratios[at]:.1%} damping, not {self.ratio:.1%}: choose damping.periods to suit it"
        )
        return [doubt("damping of a mode", text, float(ratios[at] / self.ratio))]


@dataclass(frozen=True)
class Modal:
    """On the modes of the structure as it stands on its foundation."""

    damping: Damping

    def _modes(self, assembly: Assembly) -> tuple[Modes, NDArray[np.bool_]]:
        """Some, and which of them are damped. Those of one period are all damped or none, as they mix arbitrarily."""
        count = self.damping.mode_count or _DAMPED_MODES
        modes = find_modes(assembly, count + 4)
        return modes, modes.periods >= modes.periods[:count][-1] * (1 - 1e-6)

    def applied(self, assembly: Assembly) -> Assembly:
        """A mode gets the ratio times the share of its strain energy that is not in the soil."""
        if not self.damping.ratio:
            return assembly
        modes, is_damped = self._modes(assembly)
        shapes, omegas = modes.shapes[:, is_damped], 2 * np.pi / modes.periods[is_damped]
        in_soil = (shapes * (assembly.soil.sparse(assembly.size) @ shapes)).sum(axis=0) / omegas**2
        damped = DampedModes(shapes.T * assembly.masses(), omegas, self.damping.ratio * (1 - in_soil))
        return replace(assembly, damped_modes=[damped])

    def doubts(self, frame: Idealisation, directions: Sequence[Direction]) -> list[Concern]:
        modes, is_damped = self._modes(frame.assembly)
        left = 1 - float(_mass_shares(frame.assembly, modes, directions)[:, is_damped].sum(axis=1).min(initial=1))
        if left < _UNDAMPED_MASS or not self.damping.ratio:
            return []
        text = f"{left:.0%} of the mass moves in modes that get no damping: raise damping.mode_count"
        return [doubt("undamped modes", text, left)]
