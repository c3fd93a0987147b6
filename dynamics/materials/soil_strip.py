"""Soil that takes no tension, yields, and keeps what it has yielded as a gap (ElasticPPGap with damage)."""

import numpy as np

from compiling.decorators import inlined
from dynamics.arrays import Floats


@inlined
def soil_strip(sinking: float, settlement: float, stiffness: float, yield_sinking: float) -> tuple[float, float, float]:
    """Compressive force, tangent and trial settlement, from the committed settlement. All are positive downwards."""
    squeeze = sinking - settlement
    force = stiffness * min(max(squeeze, 0.0), yield_sinking)
    tangent = stiffness if (squeeze >= 0.0) & (squeeze <= yield_sinking) else 0.0
    return force, tangent, max(settlement, sinking - yield_sinking)


def soil_strip_work(sinking: Floats, settlement: Floats, stiffness: float, yield_sinking: float) -> Floats:
    """Energy stored and dissipated, exact for any path."""
    squeeze: Floats = np.maximum(sinking - settlement, 0.0)
    return stiffness * (squeeze * squeeze / 2 + yield_sinking * settlement)
