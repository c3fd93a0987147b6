"""Limits on deflection and on a storey's drift. A design drift is the elastic one times q."""

from dynamics.codes.finding import Finding, Values


def deflection_limit(deflection: Values, span: float, ratio: float, words: str = "deflection") -> Finding:
    return Finding("EN 1990", "A1.4", f"{words}, to 1/{ratio:g}", abs(deflection), span / ratio, "m")


def damage_limitation(drift: Values, height: Values, limit: float = 0.005, reduction: float = 0.5) -> Finding:
    """4.4.3.2: ν·dr ≤ α·h, in m."""
    return Finding("EN 1998-1", "4.4.3.2", "damage limitation", reduction * abs(drift), limit * height, "m")


def second_order_sensitivity(weight: float, drift: Values, shear: Values, height: float, limit: float = 0.1) -> Finding:
    """θ of (4.28), from the weight at and above the storey."""
    note = "from 0.1 to 0.2 the checks of members take the forces over 1 − θ, so theta_limit may be 0.2"
    return Finding("EN 1998-1", "4.4.2.2", "θ", weight * abs(drift) / (abs(shear) * height + 1e-30), limit, note=note)
