"""Contact pressure, bearing capacity and sliding of a rectangular footing."""

import math
from dataclasses import dataclass, replace

from dynamics.foundations.schema import Footing, Soil
from records.units import G

# tan δ of concrete on a medium sand; also what EN 1997-1 6.5.3(12) allows on clay that water or air can reach.
USUAL_FRICTION = 0.4


@dataclass(frozen=True)
class FootingLoad:
    """From the structure, at the footing's base. `vertical` is positive downwards; the other signs do not matter."""

    vertical: float
    shear_x: float = 0.0
    shear_y: float = 0.0
    moment_x: float = 0.0
    moment_y: float = 0.0

    @property
    def shear(self) -> float:
        return math.hypot(self.shear_x, self.shear_y)


@dataclass(frozen=True)
class Bearing:
    weight: float  # N, with the footing and its cover
    pressures: tuple[float, float]  # least and greatest, kPa, in full contact
    capacity: float | None  # N_u; None if the soil's strength is not given
    failure: str | None = None  # why it has no capacity at all
    sliding_factor: float | None = None  # None without a shear, or once it has left the ground

    @property
    def safety_factor(self) -> float | None:
        return self.capacity and self.capacity / self.weight


def own_weight(footing: Footing) -> float:
    """Of the footing and its cover down to `depth`; without a depth, of its mass."""
    if footing.depth is None:
        return G * footing.mass
    return footing.unit_weight * footing.depth * footing.length * footing.width


def sliding_resistance(soil: Soil, weight: float, area: float) -> tuple[float, str]:
    """EN 1997-1 6.5.3, without the soil beside the footing; and what sets it, in words."""
    friction = soil.friction or USUAL_FRICTION
    by_friction = friction * weight, f"a friction of {friction:g} times the load"
    if soil.undrained_strength is None:
        return by_friction
    by_adhesion = soil.undrained_strength * area, "Su times the effective area"
    return min(by_adhesion, by_friction) if soil.friction else by_adhesion


def bearing(footing: Footing, load: FootingLoad, *, may_slide: bool = True) -> Bearing:
    """N_u = ((π + 2)·Su·s_c·i_c + γD)·A′ on the effective area, or `bearing_pressure` times that area."""
    soil, length, width, weight = footing.soil, footing.length, footing.width, load.vertical + own_weight(footing)
    assert soil
    bending = 6 * (abs(load.moment_y) / length + abs(load.moment_x) / width)
    found = Bearing(weight, ((weight - bending) / (length * width), (weight + bending) / (length * width)), 0.0)
    if weight <= 0:
        return replace(found, failure="it is pulled out of the ground")
    along_x, along_y = length - 2 * abs(load.moment_y) / weight, width - 2 * abs(load.moment_x) / weight
    if min(along_x, along_y) <= 0:
        return replace(found, failure="it overturns: the load falls outside it")
    area, strength = along_x * along_y, soil.undrained_strength
    resistance, source = sliding_resistance(soil, weight, area)
    found = replace(found, sliding_factor=resistance / load.shear if load.shear else None)
    if load.shear > resistance * (1 + 1e-9) and may_slide:
        return replace(found, failure=f"it slides: the shear exceeds {source}")
    if strength is None:
        return replace(found, capacity=soil.bearing_pressure and soil.bearing_pressure * area)
    shape = 1 + 0.2 * min(along_x, along_y) / max(along_x, along_y)
    inclination = (1 + math.sqrt(max(1 - load.shear / (area * strength), 0))) / 2
    pressure = (math.pi + 2) * strength * shape * inclination + footing.unit_weight * (footing.depth or 0)
    return replace(found, capacity=pressure * area)
