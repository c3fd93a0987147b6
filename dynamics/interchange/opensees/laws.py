"""Springs and sections."""

from typing import Any

import numpy as np

from dynamics.arrays import Floats, Structs
from dynamics.interchange.opensees.script import Script, literal
from dynamics.materials.elastic import linear
from dynamics.materials.law import Law
from dynamics.sections.explicit import FibreSection
from dynamics.sections.resultants import Resultants


def spring(script: Script, law: Law | float) -> int:
    """The tag of its material. A number is an elastic stiffness."""
    law = law if isinstance(law, Law) else linear(law)
    if law not in script.materials:
        if law.unlike_opensees:
            script.differs(f"{type(law).model_fields['type'].default}: {law.unlike_opensees}")
        kind, *arguments = (spring(script, each) if isinstance(each, Law) else each for each in law.in_opensees())
        script.materials[law] = script.add("uniaxialMaterial", str(kind), *arguments)
    return script.materials[law]


def as_treated(law: Law, *, elastic: bool) -> Law:
    return linear(law.initial_stiffness()) if elastic else law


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
    tags = np.array([spring(script, law) for law in fibres["law"]])
    by_material = {tag: rows[tags == tag] for tag in dict.fromkeys(tags.tolist())}
    return patchwork(script, by_material, torsion, remark)


def coupled_section(script: Script, stiffness: Floats, modulus: float, turn: Floats, torsion: float | None) -> int:
    """An elastic section off its principal axes, as four fibres with the same centroid and second moments."""
    arms = np.array([[0, 0, -1], [0, 1, 0]])  # y and z from the rows of a section's stiffness
    centre = arms @ stiffness[0] / stiffness[0, 0]
    spread = np.linalg.cholesky(arms @ stiffness @ arms.T / stiffness[0, 0] - np.outer(centre, centre)).T * 2**0.5
    places = (centre + np.vstack([spread, -spread])) @ turn.T
    rows = np.column_stack([places, np.full(4, stiffness[0, 0] / modulus / 4)])
    return patchwork(script, {spring(script, modulus): rows}, torsion, "four fibres with the section's stiffness")


def with_shear(script: Script, fibres: int, section: FibreSection, bending: str | None) -> int:
    """`fibres` is the tag of the section without its laws of shear."""
    fields = {"Vy": "shear_z" if bending == "y" else "shear_y"} | ({} if bending else {"Vz": "shear_z"})
    parts = [
        each for code, field in fields.items() if (law := section.law_of(field)) for each in (spring(script, law), code)
    ]
    return script.add("section", "Aggregator", *parts, "-section", fibres) if parts else fibres


def resultant_section(script: Script, section: Resultants, bending: str | None, *, elastic: bool, remark: str) -> int:
    names = {"P": "axial", "My": "moment_y", "Mz": "moment_z", "Vy": "shear_y", "Vz": "shear_z"}
    if bending:
        names = {"P": "axial", "Mz": f"moment_{bending}", "Vy": "shear_z" if bending == "y" else "shear_y"}
    parts: list[Any] = []
    for code, field in names.items():
        if law := section.law_of(field):
            parts += spring(script, as_treated(law, elastic=elastic)), code
            if code.startswith("V"):
                script.differs("A section's shear follows the force along a loaded member; check an uneven law's sign.")
        elif code.startswith("M"):  # of a truss member, whose ends are released
            parts += spring(script, section.properties({}).stiffness[0, 0]), code
    if not bending:
        parts += spring(script, section.torsional_stiffness or section.properties({}).stiffness[0, 0]), "T"
    return script.add("section", "Aggregator", *parts, remark=remark)
