"""A footing: springs and dashpots, and for one that rocks a section whose fibres are the soil's strips."""

from typing import Any

import numpy as np

from dynamics.foundations.schema import Footing
from dynamics.foundations.support import dashpots_of, springs_of, strips_of
from dynamics.interchange.opensees.laws import patchwork, spring
from dynamics.interchange.opensees.script import Handles, Script
from records.units import G

_BEDDED = (2, 3, 4)


def add_footing(
    script: Script, handles: Handles, footing: Footing, xyz: Any, mass: float, period: float | None, *, elastic: bool
) -> int:
    """Returns its node, which also has `mass`. There are dashpots only if there is a `period`."""
    masses = (mass + footing.mass,) * 3 + (footing.rotary_inertia,) * 2 + (0.0,)
    node, ground = script.node(xyz, masses, "the footing"), script.node(xyz, remark="the ground under it")
    script.fix(ground, [True] * 6)
    script.fix(node, [at == 2 and footing.vertical == "held" for at in range(6)])
    springs, dashpots = springs_of(footing), dashpots_of(footing, period) if period else [0.0] * 6
    materials = {
        direction: script.add("uniaxialMaterial", "Elastic", springs[at], dashpots[at])
        for direction, (at, _) in enumerate(script.freedoms, 1)
        if not (footing.type == "rocking" and at in _BEDDED)
    }
    script.add("element", "zeroLength", ground, node, "-mat", *materials.values(), "-dir", *materials)
    if footing.type == "rocking":
        x, y, stiffness, strength = strips_of(footing, in_space=script.dimensions == 3)
        gap = "ElasticPPGap", stiffness, -strength, 0.0, 0.0, "damage"
        material = spring(script, stiffness) if elastic else script.add("uniaxialMaterial", *gap)
        section = patchwork(script, {material: np.column_stack([x, y, np.ones(x.size)])}, 1e-9, "the soil's strips")
        upright = (0, 0, 1, 1, 0, 0) if script.dimensions == 3 else (0, 1, 0, -1, 0, 0)
        script.add("element", "zeroLengthSection", ground, node, section, "-orient", *upright, "-doRayleigh", 0)
    handles.footings.append(node)
    handles.loads.append(("load", node, *script.by_freedom([0, 0, -G * footing.mass, 0, 0, 0])))
    return node
