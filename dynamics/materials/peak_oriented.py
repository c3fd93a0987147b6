"""Peak-oriented law with strength loss: it unloads elastically, and reloads towards its furthest point so far."""

from compiling.decorators import inlined

# Stiffness, strength, hardening ratio, deformation at the cap, softening ratio (positive), residual strength.
Backbone = tuple[float, float, float, float, float, float]


@inlined
def _envelope(deformation: float, backbone: Backbone) -> tuple[float, float]:
    """Force and tangent at or past yield."""
    stiffness, strength, hardening, cap, softening, residual = backbone
    capped = min(deformation, cap)
    force = strength + hardening * (stiffness * capped - strength) - softening * stiffness * (deformation - capped)
    if force < residual:
        return residual, 0.0
    return force, stiffness * (hardening if deformation <= cap else -softening)


@inlined
def peak_oriented(
    deformation: float, last: float, last_force: float, furthest: float, zero: float, backbone: Backbone
) -> tuple[float, float, float, float]:
    """For growing deformation; mirror everything for the other way.

    Returns force, tangent, the furthest deformation, and where the force last passed zero on its way up.
    """
    stiffness = backbone[0]
    elastic = last_force + stiffness * (deformation - last)
    if last_force <= 0.0:
        zero = last - last_force / stiffness
    furthest = max(furthest, backbone[1] / stiffness)
    if deformation >= furthest:
        force, tangent = _envelope(deformation, backbone)
    else:
        tangent = _envelope(furthest, backbone)[0] / max(furthest - zero, 1e-300)
        force = tangent * (deformation - zero)
    if elastic <= max(force, 0.0):  # the line to the furthest point begins only where the force passes zero
        return elastic, stiffness, furthest, zero
    return force, tangent, max(furthest, deformation), zero
