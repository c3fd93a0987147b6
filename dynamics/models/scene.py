"""A model on a foundation, as the viewer and the report draw it. Nodes and members keep the analysis's order."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import accumulate

import numpy as np
from numpy.typing import ArrayLike

from dynamics.errors import CaseError
from dynamics.foundations.schema import MOTIONS, RAFT, Footing, Foundation
from dynamics.models import Model
from dynamics.models.frame.additions import additions_to
from dynamics.models.frame.base import Founding, founded_nodes, raft_centre
from dynamics.models.frame.geometry import Geometry
from dynamics.models.frame.loading import loading
from dynamics.models.frame.model import Framed
from dynamics.models.frame.panels import panels_of
from dynamics.models.frame.schema import FrameDescription, Member, SupportEntry
from dynamics.models.storeys import StoreysModel
from dynamics.models.tower.model import TowerModel
from dynamics.sections.silhouettes import Polygon, circle, rectangle, silhouette

Vector = list[float]
GRAVITY = "as it stands"
BASE = "base"
_MOST_LOAD_CASES = 24


@dataclass(frozen=True)
class DrawnMember:
    name: str
    nodes: tuple[int, int]
    section: str
    outlines: tuple[int, int]  # at its start and its end
    axes: list[Vector]  # local x, y and z
    offsets: list[Vector]
    flexibility: Vector  # 1/EI about y and z, from which its bow is drawn
    is_pinned: tuple[bool, bool] = (False, False)


@dataclass(frozen=True)
class Joining:
    """A link, a damper or a tie beam; or an infill, with four nodes."""

    name: str
    nodes: list[int]


@dataclass(frozen=True)
class Restraint:
    node: int
    kind: str  # fixed, pinned, roller, footing or isolator
    holds: str = ""


@dataclass(frozen=True)
class DrawnFooting:
    """A footing or a raft. A size that the job does not give is 0."""

    name: str
    place: Vector
    length: float
    width: float


@dataclass(frozen=True)
class Loads:
    """Each row is a place in its list, and a force in global axes."""

    nodes: list[Vector]  # kN
    members: list[Vector]  # kN/m


@dataclass
class Scene:
    name: str
    is_plane: bool
    nodes: list[str]
    places: list[Vector]
    members: list[DrawnMember] = field(default_factory=list)
    outlines: list[list[Polygon]] = field(default_factory=list)
    links: list[Joining] = field(default_factory=list)
    panels: list[Joining] = field(default_factory=list)
    supports: list[Restraint] = field(default_factory=list)
    footings: list[DrawnFooting] = field(default_factory=list)
    loads: dict[str, Loads] = field(default_factory=dict)

    def outline(self, polygons: list[Polygon]) -> int:
        if polygons not in self.outlines:
            self.outlines.append(polygons)
        return self.outlines.index(polygons)


def _short(values: ArrayLike) -> Vector:
    listed: Vector = (np.asarray(values, dtype=float).round(5) + 0.0).tolist()
    return listed


def _pad(name: str, place: ArrayLike, footing: Footing) -> DrawnFooting:
    return DrawnFooting(name, _short(place), footing.length or 0.0, footing.width or 0.0)


def _restraint(node: int, footing: Footing | None) -> Restraint:
    return Restraint(node, "fixed" if not footing else "isolator" if footing.isolator else "footing")


def _of_storeys(model: StoreysModel, foundation: Foundation | None) -> Scene:
    """A block for each storey. Its plan is not known, and is drawn only to be seen."""
    levels = [0.0, *accumulate(storey.height for storey in model.storeys)]
    names = [BASE, *(f"floor {number}" for number in range(1, len(levels)))]
    scene, footing = Scene(model.name, True, names, [[0, 0, z] for z in levels]), None
    with suppress(CaseError):
        footing = model.footing_on(foundation)
    half = 0.4 * footing.length if footing and footing.length else levels[-1] / len(model.storeys) ** 0.6
    block, axes = scene.outline([rectangle(-half, half, -half, half)]), [[0.0, 0, 1], [0.0, -1, 0], [1.0, 0, 0]]
    scene.members = [
        DrawnMember(f"storey {at + 1}", (at, at + 1), "", (block, block), axes, [[0, 0, 0]] * 2, [0, 0])
        for at in range(len(model.storeys))
    ]
    scene.supports = [_restraint(0, footing)]
    scene.footings = [_pad(BASE, [0, 0, 0], footing)] if footing and not footing.isolator else []
    return scene


def _bar(frame: FrameDescription, member: Member, number: Mapping[str, int], outlines: tuple[int, int]) -> DrawnMember:
    axes, is_truss = Geometry.of(frame, member).axes, member.type == "truss"
    assert axes is not None
    ends = (frame.section_properties[name] for name in (member.section, member.end_section or member.section))
    bending = member.stiffness_factor * np.mean([np.diag(each.stiffness)[1:] for each in ends], axis=0)
    start, end = (is_truss or "moment_y" in side for side in (member.releases.start, member.releases.end))
    return DrawnMember(
        member.name,
        (number[member.nodes[0]], number[member.nodes[1]]),
        member.section,
        outlines,
        list(map(_short, axes)),
        [_short(member.offsets.start), _short(member.offsets.end)],
        [float(f"{1 / each:.5g}") if each > 0 and not is_truss else 0.0 for each in bending],
        (start, end),
    )


def _outlines(scene: Scene, model: Framed) -> list[tuple[int, int]]:
    frame = model.frame
    if isinstance(model, TowerModel):
        widths = model.mesh.shaft().widths
        return [(scene.outline([circle(low)]), scene.outline([circle(high)])) for low, high in widths]
    used = {name for member in frame.members for name in (member.section, member.end_section) if name}
    drawn = {
        name: scene.outline(silhouette(frame.sections[name], frame.section_properties[name])) for name in sorted(used)
    }
    return [(drawn[member.section], drawn[member.end_section or member.section]) for member in frame.members]


def _fixed_by_hand(support: SupportEntry, node: int, *, is_plane: bool) -> Restraint:
    held = set(support.fix or ())
    moves, turns = ({"ux", "uz"}, {"ry"}) if is_plane else (set(MOTIONS[:3]), {"rx", "ry"})
    kind = "roller" if moves - held else "pinned" if turns - held else "fixed"
    return Restraint(node, kind, ", ".join(support.fix or ()))


def _add_base(scene: Scene, frame: FrameDescription, founding: Founding, number: Mapping[str, int]) -> None:
    if (raft := founding.raft) and founded_nodes(frame) and not raft.isolator:
        scene.footings.append(_pad(RAFT, raft_centre(frame), raft))
    for support in frame.supports:
        node, own = number[support.node], founding.footing_under(support)
        is_plane = scene.is_plane
        scene.supports.append(
            _restraint(node, own or raft) if support.footing else _fixed_by_hand(support, node, is_plane=is_plane)
        )
        if own and not own.isolator:
            scene.footings.append(_pad(support.node, frame.nodes[support.node], own))


def _loads(frame: FrameDescription, factors: Mapping[str, float]) -> Loads:
    total = loading(frame, factors)
    on_nodes, on_members = (
        (total.nodes[node][:3] for node in frame.nodes),
        (total.members[each.name] for each in frame.members),
    )
    return Loads(
        *([[at, *_short(load)] for at, load in enumerate(own) if load.any()] for own in (on_nodes, on_members))
    )


def _of_a_frame(model: Framed, foundation: Foundation | None) -> Scene:
    frame, founding = model.frame, Founding()
    with suppress(CaseError):  # its case says why the footings could not be sized
        founding = model.founding(foundation)
    number, added = {node: at for at, node in enumerate(frame.nodes)}, additions_to(frame, founding)
    scene = Scene(frame.name, bool(frame.plane), list(frame.nodes), list(map(_short, frame.nodes.values())))
    scene.members = [
        _bar(frame, member, number, own) for member, own in zip(frame.members, _outlines(scene, model), strict=True)
    ]
    joining = [(each.name, each.nodes) for each in (*frame.links, *added.links)] + [
        (each.name, each.nodes) for each in added.members
    ]
    scene.links = [Joining(name, [number[node] for node in nodes]) for name, nodes in joining]
    scene.panels = [
        Joining(infill.name, [number[node] for node in (*panel.feet, *panel.heads[::-1])])
        for infill, panel in zip(frame.infills, panels_of(frame), strict=True)
    ]
    _add_base(scene, frame, founding, number)
    cases = {name: {name: 1.0} for name in list(frame.loads)[:_MOST_LOAD_CASES]}
    scene.loads = {
        name: _loads(frame, factors) for name, factors in ({GRAVITY: frame.gravity} | cases).items() if factors
    }
    return scene


def scene_of(model: Model, foundation: Foundation | None = None) -> Scene:
    return _of_a_frame(model, foundation) if isinstance(model, Framed) else _of_storeys(model, foundation)
