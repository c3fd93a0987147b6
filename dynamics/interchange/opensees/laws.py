"""Springs and sections."""

import math
from dataclasses import replace

import numpy as np

from dynamics.arrays import Floats, Structs
from dynamics.elements.fibre_layout import BILINEAR, CONCRETE
from dynamics.interchange.opensees.script import Script, literal
from dynamics.solver.assembly import Backbone

_FAR = 1e4  # yield deformations


def mirrored(law: Backbone) -> Backbone:
    return replace(law, strength=law.strength[::-1], cap=law.cap[::-1])


def _envelope(law: Backbone, side: int) -> list[float]:
    """Force and deformation at yield, at the cap and where the residual strength is reached."""
    strength, stiffness = law.strength[side], law.stiffness
    yielding, floor = strength / stiffness, strength * max(law.residual, 1e-9)
    cap = min(max(law.cap[side], yielding * (1 + 1e-9)), _FAR * yielding)
    if law.hardening < 0:
        cap = min(cap, yielding + (floor - strength) / (law.hardening * stiffness))
    capped = strength + law.hardening * stiffness * (cap - yielding)
    if law.softening and capped > floor:
        return [strength, yielding, capped, cap, floor, cap + (capped - floor) / (law.softening * stiffness)]
    return [strength, yielding, capped, cap, capped, 2 * cap]


def spring(script: Script, law: Backbone | float) -> int:
    """A number is an elastic stiffness."""
    law = law if isinstance(law, Backbone) else Backbone(float(law))
    (pull, push), stiffness = law.strength, law.stiffness
    if math.isinf(pull):
        return script.add("uniaxialMaterial", "Elastic", stiffness)
    if law.peak_oriented:
        script.differs("Hysteretic stands in for the peak-oriented law; it may reload differently after small cycles.")
        negative = (-value for value in _envelope(law, 1))
        return script.add("uniaxialMaterial", "Hysteretic", *_envelope(law, 0), *negative, 1.0, 1.0, 0.0, 0.0)
    if pull == push:
        return script.add("uniaxialMaterial", "Steel01", pull, stiffness, law.hardening)
    plastic = stiffness * (1 - law.hardening), pull / stiffness, -push / stiffness
    parts = script.add("uniaxialMaterial", "ElasticPP", *plastic), spring(script, stiffness * law.hardening)
    return script.add("uniaxialMaterial", "Parallel", *parts)


def _material(script: Script, kind: int, law: tuple[float, ...]) -> int:
    if kind == CONCRETE:
        return script.add("uniaxialMaterial", "Concrete01", *(-value for value in law))
    modulus, hardening, strength = law[0], law[1], law[0] * law[2]
    if kind == BILINEAR:
        return spring(script, Backbone(modulus, (strength, strength), hardening))
    return script.add("uniaxialMaterial", "Steel02", strength, modulus, hardening, 20.0, 0.925, 0.15)


def patchwork(script: Script, by_material: dict[int, Floats], torsion: float | None, remark: str) -> int:
    """A fibre section from rows of y, z and area, measured from the member's axis."""
    twist = ["-GJ", torsion] if script.dimensions == 3 else []
    tag = script.add("section", "Fiber", *twist, "-noCentroid", remark=remark)
    for material, rows in by_material.items():
        script.lines.append("for y, z, area in [")
        script.lines += ("    " + literal(rows[at : at + 2])[1:-1] + "," for at in range(0, len(rows), 2))
        script.lines += ["]:", f"    ops.fiber(y, z, area, {material})"]
    return tag


def fibre_section(script: Script, fibres: Structs, turn: Floats, torsion: float | None, remark: str) -> int:
    """`turn` takes our y and z to OpenSees's."""
    rows = np.column_stack([np.column_stack([fibres["y"], fibres["z"]]) @ turn.T, fibres["area"]])
    laws = [(int(fibre["kind"]), tuple(fibre["law"].tolist())) for fibre in fibres]
    by_material = {_material(script, *law): rows[[each == law for each in laws]] for law in dict.fromkeys(laws)}
    return patchwork(script, by_material, torsion, remark)


def coupled_section(script: Script, stiffness: Floats, modulus: float, turn: Floats, torsion: float | None) -> int:
    """An elastic section off its principal axes, as four fibres with the same centroid and second moments."""
    arms = np.array([[0, 0, -1], [0, 1, 0]])  # y and z from the rows of a section's stiffness
    centre = arms @ stiffness[0] / stiffness[0, 0]
    spread = np.linalg.cholesky(arms @ stiffness @ arms.T / stiffness[0, 0] - np.outer(centre, centre)).T * 2**0.5
    places = (centre + np.vstack([spread, -spread])) @ turn.T
    rows = np.column_stack([places, np.full(4, stiffness[0, 0] / modulus / 4)])
    return patchwork(script, {spring(script, modulus): rows}, torsion, "four fibres with the section's stiffness")
