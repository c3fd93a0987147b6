"""Bilinear law with kinematic hardening (OpenSees's Steel01): a linear spring beside an elastic-plastic one."""

from compiling.decorators import inlined
from dynamics.arrays import Floats


@inlined
def bilinear(
    deformation: float, slip: float, stiffness: float, hardening: float, pull: float, push: float
) -> tuple[float, float, float]:
    """Force, tangent and trial slip, from the committed slip. It yields at the deformations `pull` and −`push`."""
    stretch = deformation - slip
    held = min(max(stretch, -push), pull)
    force = stiffness * (hardening * deformation + (1.0 - hardening) * held)
    tangent = stiffness if held == stretch else stiffness * hardening
    return force, tangent, slip + (stretch - held)


def bilinear_work(
    deformation: Floats, slip: Floats, travel: Floats, stiffness: Floats, hardening: Floats, pull: Floats, push: Floats
) -> Floats:
    """Energy stored and dissipated, exact for any path; `travel` is the sum of the slip's absolute changes."""
    # An elastic spring has infinite strength and no travel.
    dissipated = (pull.clip(max=1e100) * (travel + slip) + push.clip(max=1e100) * (travel - slip)) / 2
    plastic_part = (deformation - slip) ** 2 / 2 + dissipated
    work: Floats = stiffness * (hardening * deformation**2 / 2 + (1 - hardening) * plastic_part)
    return work
