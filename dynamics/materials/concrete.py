"""Concrete: the Kent-Scott-Park envelope, Karsan-Jirsa unloading and no tension (OpenSees's Concrete01)."""

from compiling.decorators import inlined


@inlined
def concrete(
    strain: float, crushed: float, strength: float, peak: float, residual: float, ultimate: float
) -> tuple[float, float, float]:
    """Stress, tangent and the greatest shortening so far, from the committed one. It and strengths are positive."""
    modulus, softening = 2.0 * strength / peak, (residual - strength) / (ultimate - peak)
    loading = -strain >= crushed
    crushed = -strain if loading else crushed
    capped = crushed if crushed < ultimate else ultimate
    ratio, rising = capped * (1.0 / peak), crushed < peak
    envelope = strength * ratio * (2.0 - ratio) if rising else strength + softening * (capped - peak)
    slope = modulus * (1.0 - ratio) if rising else (softening if crushed < ultimate else 0.0)
    # It unloads along a line to the plastic strain, but never more steeply than it first loaded.
    plastic = peak * ((0.145 * ratio + 0.13) * ratio if ratio < 2.0 else 0.707 * (ratio - 2.0) + 0.834)
    unloading = envelope / (crushed - plastic + 1e-30)
    unloading = unloading if unloading < modulus else modulus
    stress = envelope - unloading * (crushed + strain)
    closed = stress > 0.0
    return (-stress if closed else 0.0), (slope if loading else (unloading if closed else 0.0)), crushed
