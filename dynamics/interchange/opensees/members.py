"""A frame's members. An end with an offset, a release or a hinge gets nodes of its own."""

from typing import Any

import numpy as np

from dynamics.arrays import Floats
from dynamics.elements.descriptions import UNDAMPED, Damped
from dynamics.interchange.opensees import laws
from dynamics.interchange.opensees.script import Handles, Script
from dynamics.models.frame import fibre_chain
from dynamics.models.frame.bowing import bowing_axes
from dynamics.models.frame.flexibility import flexibility_of
from dynamics.models.frame.geometry import AXIAL, TORSION, Y_END, Y_START, Z_END, Z_START, Geometry
from dynamics.models.frame.hinges import added_springs, stiff_hinges
from dynamics.models.frame.integration import in_one_plane, lobatto, with_factor
from dynamics.models.frame.members import is_chained, is_corotational
from dynamics.models.frame.schema import FrameDescription
from dynamics.models.idealisation import Treatment
from dynamics.sections.explicit import ElasticSection, FibreSection
from dynamics.sections.properties import Properties, flattened
from dynamics.sections.resultants import Resultants

# Times the member's own stiffness.
_RIGID, _FREE = 1e5, 1e-9
_TAPER_POINTS = 8
_BOWING_PIECES = 24  # of an elastic member, since each follows only its chord
# The basic force that each local motion of an end works on. None is never released.
_BASICS = ((None, None, None, None, Y_START, Z_START), (AXIAL, None, None, TORSION, Y_END, Z_END))


class MemberWriter:
    """Of one member. `shared` holds the tags of sections and transformations that members have in common."""

    def __init__(
        self, script: Script, frame: FrameDescription, geometry: Geometry, treatment: Treatment, shared: dict[Any, int]
    ) -> None:
        assert geometry.axes is not None
        self._script, self._frame, self._geometry, self._shared = script, frame, geometry, shared
        self._member, self._axes, self._treatment = geometry.member, geometry.axes, treatment
        self._bending = geometry.plane_bending() if frame.plane else None
        self._fibres = None if treatment.elastic else frame.section_properties[self._member.section].fibres
        # OpenSees's local axes, as rows. In the plane its z is our global −y.
        x = self._axes[0]
        self._theirs = np.array([x, np.cross((0, -1, 0), x), (0, -1, 0)]) if frame.plane else self._axes
        self._turn = (self._theirs[1:] @ self._axes[1:].T).round()
        self._active = geometry.active(in_plane=bool(frame.plane))
        self._given_up_to = {}
        if self._member.hinges and self._member.hinges.takes_flexibility() and not treatment.elastic:
            stiff = stiff_hinges(frame, geometry, flexibility_of(frame, geometry, np.zeros(3))[0], self._active)
            self._given_up_to = {basic: hinge for hinge in stiff for basic in hinge.basics}
        added = (each for each in added_springs(frame, geometry, self._active) if each.is_hinge)
        self._hinges = self._given_up_to | {basic: hinge for hinge in added for basic in hinge.basics}
        self._is_corotational = is_corotational(frame, self._member, treatment)
        self._pieces = self._piece_count()
        section = frame.sections[self._member.section]
        # In the plane, the sign of OpenSees's curvature follows the order of the nodes.
        opposed = self._bending and self._axes["xyz".index(self._bending)] @ self._theirs[2] < 0
        self._way = -1 if opposed and isinstance(section, Resultants) else 1
        if isinstance(section, ElasticSection | Resultants):
            self._modulus = section.modulus if isinstance(section, ElasticSection) else 1.0
        else:
            name = next(section.material_names())[1] if isinstance(section, FibreSection) else section.material
            self._modulus = frame.materials[name].moduli()[0]

    def _piece_count(self) -> int:
        frame, member = self._frame, self._member
        is_tied = any(floor.rigid and set(member.nodes) <= set(floor.nodes) for floor in frame.floors)
        bows = self._treatment.bowing and member.p_delta and self._active[AXIAL] and not is_tied
        if not bows or bowing_axes(frame, member, self._bending) != (self._bending or "yz"):
            return 1
        if member.stations or member.bending_coefficients:
            self._script.differs("A member with stations or bending_coefficients is not divided, so it does not bow.")
            return 1
        if self._fibres is None:
            return _BOWING_PIECES
        return fibre_chain.PIECES if is_chained(frame, member, self._treatment) else 1

    def _stiffness(self, section: Properties) -> Floats:
        """A truss's section may have none about z or in torsion, and its ends are released in any case."""
        stiffness = with_factor(in_one_plane(section.stiffness, self._bending), self._member.stiffness_factor)
        stiffness[1, 1] = stiffness[1, 1] or stiffness[0, 0]
        stiffness[2, 2] = stiffness[2, 2] or stiffness[1, 1]
        return stiffness

    def _constants(self, section: Properties, times: float = 1.0) -> dict[str, float]:
        """In the order of elasticBeamColumn."""
        modulus, (axial, about_y, about_z) = self._modulus, np.diag(self._stiffness(section))
        own = {"A": axial / modulus, "E": modulus * times, "G": modulus * times / 2.6}
        own |= {"J": 2.6 * (section.torsion or about_y) / modulus, "Iy": about_y / modulus, "Iz": about_z / modulus}
        return {name: own[name] for name in (("A", "E", "Iz") if self._bending else own)}

    def _is_coupled(self, section: Properties) -> bool:
        return bool(np.triu(self._stiffness(section), 1).any())

    def _elastic_section(self, section: Properties) -> int:
        script, own = self._script, self._constants(section)
        if self._is_coupled(section):
            torsion = own["G"] * own["J"] if "J" in own else None
            tag = laws.coupled_section(script, self._stiffness(section), self._modulus, self._turn, torsion)
        else:
            tag = script.add(
                "section", "Elastic", *(own[name] for name in ("E", "A", "Iz", "Iy", "G", "J") if name in own)
            )
        if not (self._member.shear_deformation and section.shear):
            return tag
        rigidities = np.abs(self._turn) @ np.minimum(section.shear, 1e20)
        shears = [(laws.spring(script, each), name) for each, name in zip(rigidities, ("Vy", "Vz"), strict=True)]
        parts = (part for shear in shears[: script.dimensions - 1] for part in shear)
        return script.add("section", "Aggregator", *parts, "-section", tag)

    def _given_up(self, side: int) -> int:
        """A section that, with a weight of −1, takes the flexibility of an end's hinges off the member."""
        script, length = self._script, self._geometry.length / self._pieces
        basics = {"P": AXIAL, "My": _BASICS[side][4], "Mz": _BASICS[side][5]}
        if self._bending:
            basics = {"P": AXIAL, "Mz": basics[f"M{self._bending}"]}
        parts: list[Any] = []
        for name, basic in basics.items():
            hinge = self._given_up_to.get(basic) if basic is not None else None
            rigidity = hinge.law.initial_stiffness() * length * (2 if basic == AXIAL else 1) if hinge else 1e20
            parts += laws.spring(script, rigidity), name
        return script.add("section", "Aggregator", *parts)

    def _section(self, name: str) -> int:
        script, section, described = self._script, self._frame.section_properties[name], self._frame.sections[name]
        if section.fibres is None or (self._treatment.elastic and not isinstance(described, Resultants)):
            return self._elastic_section(section)
        key = name, self._turn.tobytes()
        if key in self._shared:
            return self._shared[key]
        if isinstance(described, Resultants):
            tag = laws.resultant_section(script, described, self._bending, elastic=self._treatment.elastic, remark=name)
        else:
            fibres = flattened(section.fibres, self._bending) if self._bending else section.fibres
            tag = laws.fibre_section(script, fibres, self._turn, section.torsion or section.stiffness[1, 1], name)
            if isinstance(described, FibreSection):
                tag = laws.with_shear(script, tag, described, self._bending)
        return self._shared.setdefault(key, tag)

    def _has_own_rule(self) -> bool:
        member = self._member
        is_by_laws = isinstance(self._frame.sections[member.section], Resultants)
        return (
            self._fibres is not None
            or is_by_laws
            or bool((member.interior_section or member.stations) and self._pieces == 1)
        )

    def _own_rule(self) -> int:
        script, member, tag = self._script, self._member, self._section(self._member.section)
        if self._pieces > 1:
            return script.add("beamIntegration", "Lobatto", tag, fibre_chain.POINTS)
        if member.stations:
            tags = [self._section(each.section or member.section) for each in member.stations]
            places = [each.at if self._way > 0 else 1 - each.at for each in member.stations]
            weights = [each.weight for each in member.stations]
            return script.add("beamIntegration", "UserDefined", len(tags), *tags, *places, *weights)
        if member.hinge_length:
            (start, end), between = (
                member.hinge_length[:: self._way],
                self._section(member.interior_section or member.section),
            )
            return script.add("beamIntegration", "HingeRadau", tag, start, tag, end, between)
        return script.add("beamIntegration", member.integration.title(), tag, member.points)

    def _integration(self, piece: int) -> int:
        script, member, frame = self._script, self._member, self._frame
        section = frame.section_properties[member.section]
        if self._has_own_rule():
            return self._own_rule()
        places, weights = (list(each) for each in lobatto(_TAPER_POINTS if member.end_section else 4))
        if member.end_section:
            shares = [(piece + xi) / self._pieces for xi in places]
            tags = [self._elastic_section(frame.section_at(member.section, member.end_section, xi)) for xi in shares]
        else:
            tags = [self._elastic_section(section)] * len(places)
        for side in (side for side in (0, 1) if self._given_up_to and piece == side * (self._pieces - 1)):
            script.differs(
                "A hinge is a stiff spring; sections of negative weight take its flexibility off the member."
            )
            tags, places, weights = [*tags, self._given_up(side)], [*places, float(side)], [*weights, -1.0]
        return script.add("beamIntegration", "UserDefined", len(tags), *tags, *places, *weights)

    def _transformation(self, z_axis: Floats) -> int:
        leans = self._member.p_delta and self._treatment.p_delta
        kind = "Corotational" if self._is_corotational else "PDelta" if leans else "Linear"
        key = kind, *([] if self._bending else z_axis.round(12))
        if key not in self._shared:
            self._shared[key] = self._script.add("geomTransf", *key)
        return self._shared[key]

    def _arm(self, side: int, node: int, place: Floats, handles: Handles) -> int:
        script, offset = self._script, self._geometry.offsets[side]
        script.differs("A rigid offset is a very stiff member.")
        end = script.node(place, remark="the end of a rigid offset")
        across = self._axes[1 + int(abs(self._axes[2] @ offset) <= abs(self._axes[1] @ offset))]
        constants = self._constants(self._frame.section_properties[self._member.section], _RIGID)
        arm = script.add("element", "elasticBeamColumn", node, end, *constants.values(), self._transformation(across))
        if self._is_corotational:  # on its first axes, so stiff a member's damping would hold it from turning
            handles.damped[arm] = UNDAMPED
        return end

    def _joint(self, side: int, node: int, place: Floats) -> int:
        """Springs in the member's axes, if anything at this end is released or yields."""
        script, basics = self._script, _BASICS[side]
        motions = [0, 1, 4 if self._bending == "y" else 5] if self._bending else range(6)
        special = {at: basic for at in motions if (basic := basics[at]) is not None}
        special = {at: basic for at, basic in special.items() if basic in self._hinges or not self._active[basic]}
        if not special:
            return node
        script.differs("A released or hinged end is a node of its own, tied by very stiff and very soft springs.")
        if self._fibres is not None:
            script.differs("At a fibre member's release, OpenSees frees the sum of the restoring and damping forces.")
        stiffness = self._stiffness(self._frame.section_properties[self._member.section])
        sizes = np.array([stiffness[0, 0], stiffness[1:, 1:].max()]) / self._geometry.length
        end = script.node(place, remark="inside a release or a hinge")
        # A law's sign follows the order of its element's nodes.
        materials: dict[int, dict[int, int]] = {1: {}, -1: {}}
        for direction, at in enumerate(motions, 1):
            if hinge := self._hinges.get(special.get(at, -1)):
                backwards = self._bending and at > 3 and self._axes[at - 3] @ self._theirs[2] < 0
                way = int(hinge.basics[special[at]]) * (-1 if backwards else 1)
                materials[way][direction] = laws.spring(
                    script, laws.as_treated(hinge.law, elastic=self._treatment.elastic)
                )
            else:
                materials[1][direction] = laws.spring(script, sizes[at // 3] * (_FREE if at in special else _RIGID))
        if self._is_corotational and (AXIAL in special.values() or not self._bending):
            script.differs("The springs of a release or a hinge keep their axes as the member turns.")
        axes = [each for axis in self._theirs[:2] for each in [*script.vector(axis), 0.0][:3]]
        for way, own in materials.items():
            if own:
                script.add(
                    "element", "zeroLength", *(end, node)[::way], "-mat", *own.values(), "-dir", *own, "-orient", *axes
                )
        return end

    def _element(self, piece: int, nodes: list[int]) -> int:
        script, member = self._script, self._member
        section, transformation = self._frame.section_properties[member.section], self._transformation(self._axes[2])
        varies = self._has_own_rule() or member.end_section or member.shear_deformation or self._given_up_to
        if varies or self._is_coupled(section):
            by_displacement = member.formulation == "displacement" and self._fibres is not None
            kind, integration = "dispBeamColumn" if by_displacement else "forceBeamColumn", self._integration(piece)
            return script.add("element", kind, *nodes[:: self._way], transformation, integration, remark=member.name)
        constants = self._constants(section).values()
        if coefficients := member.bending_coefficients:
            return script.add("element", "ModElasticBeam2d", *nodes, *constants, *coefficients, transformation)
        return script.add("element", "elasticBeamColumn", *nodes, *constants, transformation, remark=member.name)

    def write(self, nodes: dict[str, int], load: Floats, handles: Handles, damped: Damped) -> list[tuple[int, int]]:
        """`load` is on each metre, in global axes. Returns the element, and its end, at each of its own."""
        script, member, geometry, ends = self._script, self._member, self._geometry, []
        on_arms = geometry.arm_loads(load)
        for side, name in enumerate(member.nodes):
            node, place = nodes[name], self._frame.nodes[name] + geometry.offsets[side]
            face = self._arm(side, node, place, handles) if geometry.offsets[side].any() else node
            for each in (node, face) if on_arms[side].any() else ():
                handles.loads.append(("load", each, *script.by_freedom([*on_arms[side] / 2, 0, 0, 0])))
            ends.append(self._joint(side, face, place))
        if self._pieces > 1:
            script.differs("A member that bows is divided, as OpenSees follows only each element's chord.")
        start = self._frame.nodes[member.nodes[0]] + geometry.offsets[0]
        ends[1:1] = [script.node(start + geometry.chord * at / self._pieces) for at in range(1, self._pieces)]
        elements = [self._element(piece, ends[piece : piece + 2]) for piece in range(self._pieces)]
        if load.any():
            if self._is_corotational:
                script.differs("A load along a corotational member turns with it; in shakeq it keeps its direction.")
            along, *across = self._way * self._theirs @ load
            handles.loads.append(
                ("eleLoad", "-ele", *elements, "-type", "-beamUniform", *across[: script.dimensions - 1], along)
            )
        if self._is_corotational and damped.factor and not self._treatment.elastic:
            script.differs("Damping on a corotational member's stiffness also resists its rigid rotation.")
        handles.damped |= dict.fromkeys(elements, damped)
        first, last = (0, 1)[:: self._way]
        return [(elements[0], first), (elements[-1], last)]
