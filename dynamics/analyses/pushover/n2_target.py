"""What the N2 method makes of a pushover's curve."""

from typing import NamedTuple

import numpy as np

from dynamics.analyses.shared import lateral_loads
from dynamics.analyses.shared.definition import Demand
from dynamics.arrays import Floats
from dynamics.assessment import n2
from dynamics.errors import CaseError
from dynamics.ground_motion.targets import Target
from dynamics.models.idealisation import Idealisation
from dynamics.solver.assembly import Axis
from records.units import G

COLUMNS = {
    "yield_base_shear_kN": "Of the elastic-plastic fit: up to the target displacement, or without one up to the peak",
    "yield_roof_displacement_m": "Of that fit",
    "equivalent_mass_t": "m* of EN 1998-1 Annex B",
    "transformation_factor": "Γ",
    "equivalent_period_s": "T*",
    "sa_g": "The elastic spectrum at T*",
    "target_roof_displacement_m": "By the N2 method, where the push is steered; empty if it lies past the curve",
    "target_roof_drift_ratio": "The same over the height",
    "target_base_shear_kN": "On the curve there",
    "target_ductility": "The target over the yield displacement",
}
DEMANDS = {
    "yield_base_shear_kN": Demand("Yield base shear, kN"),
    "equivalent_period_s": Demand("Equivalent period, s"),
    "target_roof_displacement_m": Demand("Target displacement, m"),
    "target_ductility": Demand("Target ductility"),
}


class Curve(NamedTuple):
    centre: Floats  # the displacements of the roof's centre of mass, which the method goes by
    shears: Floats
    steered: Floats  # those of the point that steers the push, in which its results are given
    height: float  # of that point


def _oscillator(frame: Idealisation, axis: Axis, pattern: Floats) -> tuple[float, float]:
    masses = lateral_loads.storey_masses(frame, axis)
    shape = np.divide(pattern, masses, out=np.zeros(masses.size), where=masses > 0)
    return n2.equivalent_oscillator(masses, shape / (lateral_loads.at_the_top(frame, axis) @ shape))


def assess(
    frame: Idealisation, axis: Axis, pattern: Floats, curve: Curve, spectrum: Target | None, *, iterate: bool
) -> tuple[dict[str, float], str | None]:
    """COLUMNS, and why the target is missing."""
    (displacements, shears, steered, height), (mass, gamma) = curve, _oscillator(frame, axis, pattern)
    if displacements.size < 2 or shears[1] <= 0 or displacements[1] <= 0:
        return {}, None

    def acceleration(fit: n2.Bilinear) -> float:
        assert spectrum
        if np.isnan(sa := float(spectrum.sa_g(np.array([fit.period(mass)]))[0])):
            raise CaseError(
                f"the spectrum's table does not reach the equivalent period, {fit.period(mass):.3g} s; extend it"
            )
        return sa

    def demand(reach: float) -> float:
        assert spectrum
        fit = n2.bilinear_fit(displacements, shears, reach)
        return n2.target_displacement(fit, mass, gamma, G * acceleration(fit), spectrum.corner_period())

    def where_steered(centre: float) -> float:
        return float(np.interp(centre, displacements, steered) * max(1.0, centre / displacements[-1]))

    # A flat top counts from its start, whatever rounding does along it.
    reach = float(displacements[np.argmax(shears >= shears.max() * (1 - 1e-7))])
    if spectrum and iterate:
        reach = n2.consistent_reach(displacements[:: 1 + displacements.size // 2000], demand)
    fit = n2.bilinear_fit(displacements, shears, reach)
    row = dict(
        zip(
            COLUMNS,
            (fit.yield_force, where_steered(fit.yield_displacement), mass, gamma, fit.period(mass)),
            strict=False,
        )
    )
    if not spectrum:
        return row, None
    target = demand(reach)
    roof = where_steered(target)
    row["sa_g"] = acceleration(fit)
    if target > displacements[-1]:
        return row, f"the target lies past the curve's end, at a roof drift of about {roof / height:.3g}"
    found = roof, roof / height, float(np.interp(target, displacements, shears)), target / fit.yield_displacement
    return row | dict(zip(list(COLUMNS)[-4:], found, strict=True)), None
