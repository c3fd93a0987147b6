"""Patterns of horizontal load over the masses above the foundation. Each adds up to 1."""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

from dynamics.arrays import Floats
from dynamics.errors import CaseError
from dynamics.models.idealisation import Idealisation
from dynamics.solver.assembly import Axis
from dynamics.solver.modes import Modes, find_modes

Pattern = Literal["triangular", "uniform", "modal"]
_MODES_SEARCHED = 12
_ONE_WAY = 0.98  # net over gross movement of the masses
_REAL_MASS, _LEADING = 0.02, 0.1  # shares of all the mass, and of the weightiest mode's


def storey_masses(frame: Idealisation, axis: Axis) -> Floats:
    masses: Floats = np.where([each.of_footing for each in frame.assembly.freedoms], 0, frame.assembly.masses(axis))
    if not masses.any():
        raise CaseError(f"no mass above the foundation can move along {axis}; give masses or mass_from")
    return masses


def _heights(frame: Idealisation) -> Floats:
    return np.array([max(each.elevation - frame.base_elevation, 0.0) for each in frame.assembly.freedoms])


def _sways_one_way(frame: Idealisation, axis: Axis, modes: Modes) -> NDArray[np.bool_]:
    """For each mode: whether it moves real mass along the axis, and hardly any of it backwards."""
    masses = storey_masses(frame, axis)
    moved = np.abs(masses @ modes.shapes)
    return np.asarray((moved > _ONE_WAY * (masses @ np.abs(modes.shapes))) & (moved**2 > _REAL_MASS * masses.sum()))


def fundamental_mode(frame: Idealisation, axis: Axis, modes: Modes | None = None) -> tuple[float, Floats]:
    """The period and shape of the mode that moves most mass along the axis, of those that move it one way.

    On a heavy podium a higher mode moves more, but it pushes the tower backwards.
    """
    modes = modes or find_modes(frame.assembly, _MODES_SEARCHED)
    moved, one_way = np.abs(storey_masses(frame, axis) @ modes.shapes), _sways_one_way(frame, axis, modes)
    # Beside a whipping mast or an unconnected part, the first of them need not be the building's own.
    leading = one_way & (moved**2 > _LEADING * moved.max() ** 2)
    index = int((np.where(leading, moved, 0) if leading.any() else moved).argmax())
    return float(modes.periods[index]), modes.shapes[:, index]


def _as_shares(loads: Floats) -> Floats:
    if not loads.sum():
        raise CaseError("no mass lies above the lowest support; give masses or mass_from")
    shares: Floats = loads / loads.sum()
    return shares


def pattern_of(frame: Idealisation, axis: Axis, pattern: Pattern, modes: Modes | None = None) -> Floats:
    loads = storey_masses(frame, axis)
    if pattern != "uniform":
        loads = loads * (_heights(frame) if pattern == "triangular" else fundamental_mode(frame, axis, modes)[1])
    return _as_shares(loads)


def by_power_of_height(frame: Idealisation, axis: Axis, exponent: float) -> Floats:
    return _as_shares(storey_masses(frame, axis) * _heights(frame) ** exponent)


def with_the_masses(loads: Floats, frame: Idealisation, shifted: Idealisation) -> Floats:
    """The same total, once the masses are shifted. A rigid floor's freedoms have moved, and its load with them."""
    before, after = frame.assembly.masses(), shifted.assembly.masses()
    moved = loads * np.divide(after, before, out=np.zeros(before.size), where=before > 0)
    return np.asarray(moved * (loads.sum() / moved.sum()))


def at_the_top(frame: Idealisation, axis: Axis) -> Floats:
    """On the masses at or above the highest floor, or else on the highest that there are."""
    masses, heights = storey_masses(frame, axis), _heights(frame)
    masses = masses * (heights > min(frame.levels[-1].elevation, heights[masses > 0].max()) - 1e-6)
    shares: Floats = masses / masses.sum()
    return shares
