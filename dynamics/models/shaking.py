"""A model made ready to be shaken."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from dynamics.arrays import Floats
from dynamics.concerns import Concern, doubt
from dynamics.foundations.schema import Foundation
from dynamics.models import Model
from dynamics.models.idealisation import Idealisation, Treatment
from dynamics.solver.assembly import Axis
from dynamics.solver.modes import Modes, find_modes
from dynamics.solver.motion import Motion

_SWAY_MODES = 3
_MODE_COUNTS = (12, 48, 300)
_REAL_MASS = 0.05  # a share of all
# Of the ratio that is asked for. Between its two periods, a cantilever's second mode gets half.
_LEAST_DAMPING, _MOST_DAMPING = 0.4, 1.5


def shaken_axes(motion: Motion) -> tuple[Axis, ...]:
    if not motion.y.any():
        return ("x",)
    return ("x", "y") if motion.samples.any() else ("y",)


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


@dataclass(frozen=True)
class Rayleigh:
    ratio: float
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
        return cls(damping.ratio, damping.coefficients(modes.periods, default))

    def doubts(self, frame: Idealisation, axes: Sequence[Axis]) -> list[Concern]:
        """Of the modes of that structure, on its own foundation. The soil's lack of damping is no cause for one."""
        if not self.ratio:
            return []
        assembly, modes = frame.assembly, find_modes(frame.assembly, _MODE_COUNTS[0])
        weighty = np.any(
            [modes.participation[axis] ** 2 > _REAL_MASS * assembly.masses(axis).sum() for axis in axes], axis=0
        )
        periods, shapes = modes.periods[weighty], modes.shapes[:, weighty]
        strained = (shapes * (assembly.superstructure.sparse(assembly.size) @ shapes)).sum(axis=0)
        ratios = (self.coefficients[0] + self.coefficients[1] * strained) * periods / (4 * np.pi)
        if ratios.max(initial=0) > _MOST_DAMPING * self.ratio:
            at = ratios.argmax()
        elif not frame.supports and ratios.min(initial=1) < _LEAST_DAMPING * self.ratio:
            at = ratios.argmin()
        else:
            return []
        text = (
            f"the mode of {periods[at]:.3g} s moves over {_REAL_MASS:.0%} of the mass and gets "
            f"{ratios[at]:.1%} damping, not {self.ratio:.1%}: choose damping.periods to suit it"
        )
        return [doubt("damping of a mode", text, float(ratios[at] / self.ratio))]


class Shakeable:
    """A model on a foundation. Its damping and its longest period are those with its masses in their places."""

    def __init__(self, model: Model, foundation: Foundation) -> None:
        self._model, self._foundation = model, foundation
        self.frame = model.idealise(foundation)
        self.period = float(find_modes(self.frame.assembly, 1).periods[0])
        self._fixed = model.idealise(None) if self.frame.supports else self.frame
        self._rayleigh: dict[tuple[Axis, ...], Rayleigh] = {}
        self._doubts: dict[tuple[Axis, ...], list[Concern]] = {}
        self._add_radiation(self.frame)

    def _add_radiation(self, frame: Idealisation) -> None:
        for support in frame.supports:
            support.add_radiation_damping(self.period)

    def rayleigh(self, axes: tuple[Axis, ...]) -> Rayleigh:
        if axes not in self._rayleigh:
            self._rayleigh[axes] = Rayleigh.fitted(self._model, self._fixed, axes)
        return self._rayleigh[axes]

    def doubts(self, axes: tuple[Axis, ...]) -> list[Concern]:
        if axes not in self._doubts:
            self._doubts[axes] = self.rayleigh(axes).doubts(self.frame, axes)
        return self._doubts[axes]

    def damped(self, axes: tuple[Axis, ...], mass_shift: tuple[float, float] = (0.0, 0.0)) -> Idealisation:
        """With Rayleigh and radiation damping, for shaking along these axes."""
        frame = self.frame
        if any(mass_shift):
            frame = self._model.idealise(self._foundation, Treatment(mass_shift=mass_shift))
            self._add_radiation(frame)
        return replace(frame, assembly=replace(frame.assembly, rayleigh=self.rayleigh(axes).coefficients))
