"""What is wrong with a frame, found before any case is queued."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
from pydantic import ValidationError

from dynamics.arrays import Floats
from dynamics.foundations.schema import MOTIONS
from dynamics.models.frame.base import Founding
from dynamics.models.frame.constraints import IN_A_FLOOR, constraint_faults
from dynamics.models.frame.flexibility import flexibility_of
from dynamics.models.frame.geometry import AXIAL, TORSION, Y_START, Geometry
from dynamics.models.frame.hinges import added_springs, stiff_hinges
from dynamics.models.frame.idealising import Idealiser
from dynamics.models.frame.integration import in_one_plane
from dynamics.models.frame.links import link_faults
from dynamics.models.frame.loading import node_masses
from dynamics.models.frame.panels import infill_faults
from dynamics.models.frame.profile_hinges import has_a_profile
from dynamics.models.frame.schema import MAX_MEMBERS, FrameDescription, Member
from dynamics.models.frame.span_loads import span_load_faults, with_span_loads
from dynamics.models.idealisation import LINEAR
from dynamics.schema import Fault, Path, unknown
from dynamics.solver.modes import mechanism

MAX_FIBRES = 5_000_000
_SHORTEST = 1e-3


def _names(frame: FrameDescription) -> Iterator[Fault]:
    members = Counter(member.name for member in frame.members)
    used: list[tuple[Path, str, str]] = []
    for index, member in enumerate(frame.members):
        used += [(("members", index, "nodes", side), "node", node) for side, node in enumerate(member.nodes)]
        used += [(("members", index, *path), "section", name) for path, name in member.section_names()]
        if members[member.name] > 1:
            yield Fault(("members", index, "name"), f"{member.name!r} is used twice; give each member its own")
        laws = member.hinges.law_names() if member.hinges else ()
        used += [(("members", index, "hinges", *path), "law", name) for path, name in laws]
    links = Counter(link.name for link in frame.links)
    for index, link in enumerate(frame.links):
        used += [(("links", index, "nodes", side), "node", node) for side, node in enumerate(link.nodes)]
        used += [(("links", index, direction), "law", name) for direction, name in link.law_names().items()]
        used += [(("links", index, "section"), "section", link.section)] if link.section else []
        if links[link.name] > 1:
            yield Fault(("links", index, "name"), f"{link.name!r} is used twice; give each link its own")
    infills = Counter(infill.name for infill in frame.infills)
    for index, infill in enumerate(frame.infills):
        used += [(("infills", index, "nodes", corner), "node", node) for corner, node in enumerate(infill.nodes)]
        if infills[infill.name] > 1:
            yield Fault(("infills", index, "name"), f"{infill.name!r} is used twice; give each infill its own")
    if not (members or links):
        yield Fault(("members",), "are missing; a frame needs members or links")
    used += [
        (("constraints", at, "nodes"), "node", node) for at, each in enumerate(frame.constraints) for node in each.nodes
    ]
    used += [(("supports", index, "node"), "node", support.node) for index, support in enumerate(frame.supports)]
    used += [(("details", index, "member"), "member", detail.member) for index, detail in enumerate(frame.details)]
    used += [(("masses", node), "node", node) for node in frame.masses]
    used += [
        (("floors", index, "nodes"), "node", node) for index, floor in enumerate(frame.floors) for node in floor.nodes
    ]
    used += [((field, case), "load case", case) for field in ("gravity", "mass_from") for case in getattr(frame, field)]
    for case, loads in frame.loads.items():
        for field, kind in (("nodes", "node"), ("moments", "node"), ("members", "member")):
            used += [(("loads", case, field, name), kind, name) for name in getattr(loads, field)]
    known = {
        "node": frame.nodes.keys(),
        "section": frame.sections.keys(),
        "member": members.keys(),
        "load case": frame.loads.keys(),
        "law": frame.laws.keys(),
    }
    yield from (unknown(path, kind, name, known[kind]) for path, kind, name in used if name not in known[kind])
    yield from frame.section_faults()
    yield from frame.damping.group_faults({"members": members, "links": links, "nodes": frame.nodes})


def _is_loaded_lengthwise(frame: FrameDescription, member: Member, axis: Floats) -> bool:
    loads = [case.members.get(member.name, (0, 0, 0)) for case in frame.loads.values()]
    loads += [(0, 0, 1) for case in frame.loads.values() if case.self_weight]
    return any(abs(axis @ load) > 1e-9 * np.abs(load).max() for load in loads)


def _section(frame: FrameDescription, name: str, active: Floats, bending: str | None) -> Iterator[Fault]:
    section = frame.section_properties[name]
    stiffness = in_one_plane(section.stiffness, bending)
    size = 3 if active[Y_START:TORSION].any() or (section.fibres is not None and stiffness[0, 1:].any()) else 1
    scales = np.sqrt(np.diag(stiffness)[:size])
    if not scales.all() or np.linalg.eigvalsh(stiffness[:size, :size] / np.outer(scales, scales))[0] < 1e-9:
        remedy = "give inertia_z, or fibres spread in y and z"
        if frame.sections[name].type == "resultants":
            remedy = "give moment_y and moment_z laws that are stiff at rest"
        yield Fault((), f"{name!r} has no stiffness about one axis; {remedy}")


def _integration(member: Member, length: float, *, has_fibres: bool) -> Iterator[Fault]:
    for field, default in (("formulation", "force"), ("integration", "lobatto")):
        if getattr(member, field) != default and not has_fibres:
            yield Fault((field,), f"is for a section that can yield, and {member.section!r} is elastic; leave it out")
    if member.hinge_length and max(member.hinge_length) > length / 4 * (1 + 1e-9):
        yield Fault(("hinge_length",), f"must be at most a quarter of the member, which is {length / 4:.3g} m")


def _stations(frame: FrameDescription, member: Member) -> Iterator[Fault]:
    if member.stations and len({each.at for each in member.stations}) < 2:
        yield Fault(("stations",), "need two places at least")
    sections = frame.section_properties
    yielding = [name for each in member.stations if (name := each.section) and sections[name].fibres is not None]
    if yielding and sections[member.section].fibres is None:
        yield Fault(("section",), f"is elastic, but {yielding[0]!r} of its stations can yield; name that one here")


def _profile_faults(frame: FrameDescription, geometry: Geometry, active: Floats) -> Iterator[Fault]:
    if not has_a_profile(frame, geometry.member):
        yield Fault((), "needs a rolled or welded_i section of the material steel, without a taper")
        return
    try:
        stiff_hinges(frame, geometry, flexibility_of(frame, geometry, np.zeros(3))[0], active)
    except ValidationError:
        yield Fault((), "makes no law for so long and slender a member; give law_y")


def _member(frame: FrameDescription, member: Member) -> Iterator[Fault]:
    geometry, section = Geometry.of(frame, member), frame.section_properties[member.section]
    if geometry.length < _SHORTEST or geometry.chord @ geometry.span <= 0:
        yield Fault(("nodes",), "leave it no length; check its nodes and offsets")
        return
    if geometry.axes is None:
        yield Fault(("z_axis",), "lies along the member; give a direction across it")
        return
    bending = geometry.plane_bending() if frame.plane else None
    if frame.plane and (bending is None or geometry.offsets[:, 1].any()):
        yield Fault((), "leaves the xz plane; check its nodes' y, its offsets and its z_axis, or leave out plane")
        return
    active = geometry.active(in_plane=bool(frame.plane))
    for path, name in member.section_names():
        if path != ("end_section",):
            yield from (fault.under(*path) for fault in _section(frame, name, active, bending))
    yield from _stations(frame, member)
    if member.bending_coefficients and (section.fibres is not None or member.shear_deformation or not frame.plane):
        yield Fault(("bending_coefficients",), "need an elastic member without shear_deformation, in a plane frame")
    yield from _integration(member, geometry.length, has_fibres=section.fibres is not None)
    if any(not spring.law.initial_stiffness() for spring in added_springs(frame, geometry, active)):
        yield Fault((), "has a law with no stiffness at rest in series with it; use a link for a gap or a damper")
    if active[TORSION] and not section.torsion:
        remedy = "needs torsional_stiffness, or shear_modulus and torsion_constant, in a space frame"
        yield Fault(("section",), f"{member.section!r} {remedy}")
    elastic_only = {"end_section": member.end_section, "shear_deformation": member.shear_deformation}
    for field, given in (elastic_only | {"hinges": member.hinges and member.hinges.takes_flexibility()}).items():
        if given and section.fibres is not None:
            yield Fault(
                (field,), f"needs an elastic section, and {member.section!r} has fibres; a shape can take elastic: true"
            )
    if member.hinges and member.hinges.from_profile and section.fibres is None:
        yield from (fault.under("hinges", "from_profile") for fault in _profile_faults(frame, geometry, active))
    if member.shear_deformation and not section.shear and section.fibres is None:
        yield Fault(("shear_deformation",), f"needs shear_modulus and shear_area_z in the section {member.section!r}")
    if member.end_section and frame.sections[member.end_section].type != frame.sections[member.section].type:
        yield Fault(("end_section",), "must be of the same type as section")
    if not active[AXIAL] and member.type == "truss":
        yield Fault(("releases",), "leave a truss member nothing to carry")
    if not active[AXIAL] and _is_loaded_lengthwise(frame, member, geometry.axes[0]):
        yield Fault(("releases",), "free it axially, so it cannot take a load along its length; put that on a node")
    if section.mass is None and any(case.self_weight for case in frame.loads.values()):
        yield Fault(("section",), f"{member.section!r} needs a density for self_weight")


def _layout(frame: FrameDescription) -> Iterator[Fault]:
    for index, member in enumerate(frame.members):
        yield from (fault.under("members", index) for fault in _member(frame, member))
    for index, link in enumerate(frame.links):
        yield from (fault.under("links", index) for fault in link_faults(frame, link))
    yield from constraint_faults(frame)
    joined = {node for pair in frame.joined_pairs() for node in pair}
    carried = {node for floor in frame.floors if floor.rigid and joined & set(floor.nodes) for node in floor.nodes}
    for node in (node for node in frame.nodes if node not in joined and node not in carried):
        yield Fault(("nodes", node), "is loose: no member reaches it")
    supported = Counter(support.node for support in frame.supports)
    yield from (Fault(("supports",), f"hold the node {node!r} twice") for node, count in supported.items() if count > 1)
    held = {each.node for each in frame.supports if set(each.fix or MOTIONS) & set(IN_A_FLOOR)}
    tied = Counter(node for floor in frame.floors if floor.rigid for node in floor.nodes)
    below = frame.nodes[frame.supports[0].node][2]
    for index, floor in enumerate(frame.floors):
        heights = [frame.nodes[node][2] for node in floor.nodes]
        if heights[0] < below + _SHORTEST:
            yield Fault(
                ("floors", index), "is not above the floor before it, or the first support; list floors bottom first"
            )
        if floor.rotary_inertia and not floor.rigid:
            yield Fault(("floors", index, "rotary_inertia"), "needs rigid: true; a flexible floor has only its nodes'")
        if floor.rigid and np.ptp(heights) > 1e-6:
            yield Fault(("floors", index, "nodes"), "must all be at one height for the floor to be rigid")
        if floor.rigid and (twice := [node for node in floor.nodes if node in held or tied[node] > 1]):
            yield Fault(
                ("floors", index, "nodes"), f"include {twice[0]!r}, which a support or another entry already holds"
            )
        below = heights[0]
    by_name = {member.name: member for member in frame.members}
    for index, detail in enumerate(frame.details if frame.plane else ()):
        geometry = Geometry.of(frame, by_name[detail.member])
        if geometry.length and geometry.axes is not None and geometry.plane_bending() != detail.about:
            yield Fault(("details", index, "about"), "is an axis that the member does not bend about in this plane")
    for case, loads in frame.loads.items() if frame.plane else ():
        across = [name for part in (loads.nodes, loads.members) for name, load in part.items() if load[1]]
        if across := across + [name for name, moment in loads.moments.items() if moment[0] or moment[2]]:
            yield Fault(("loads", case), f"pushes {across[0]!r} out of the xz plane; loads are [x, y, z], with z up")
    if lifted := [node for node, mass in node_masses(frame).items() if mass < -1e-12]:
        yield Fault(("mass_from",), f"gives the node {lifted[0]!r} a negative mass; weights point along −z")
    sections = frame.section_properties
    if (
        sum(
            member.points * len(fibres)
            for member in frame.members
            if (fibres := sections[member.section].fibres) is not None
        )
        > MAX_FIBRES
    ):
        yield Fault(
            ("members",), f"have more than {MAX_FIBRES:,} fibres in all; use fewer divisions, or some elastic members"
        )


def _of_a_part(divided: FrameDescription, fault: Fault) -> Fault:
    if fault.path[:1] != ("members",) or len(fault.path) < 2:
        return fault
    name = divided.members[int(fault.path[1])].name
    return Fault(("loads",), f"divide a member, and then {name}: {Fault(fault.path[2:], fault.message)}")


def frame_faults(frame: FrameDescription) -> list[Fault]:
    """Each stage needs those before it to have passed."""
    if faults := list(_names(frame)) or list(_layout(frame)) or list(infill_faults(frame)):
        return faults
    if faults := list(span_load_faults(frame)):
        return faults
    if (divided := with_span_loads(frame)) is not frame:
        if len(divided.members) > MAX_MEMBERS:
            return [Fault(("loads",), f"divide its members into more than {MAX_MEMBERS:,}; use even loads")]
        return [_of_a_part(divided, fault) for fault in frame_faults(divided)]
    if label := mechanism(Idealiser(frame, Founding(), LINEAR).result().assembly):
        bare = " before its infills are built" if frame.infills else ""
        return [Fault((), f"is a mechanism{bare}: nothing resists {label}; check the supports and releases there")]
    return []
