"""What a frame's members cannot show in a seismic analysis, told to the jobs that meet it."""

from collections.abc import Iterator, Sequence

import numpy as np

from dynamics.assessment.damage.places import is_concrete, why_not_rated
from dynamics.concerns import some_of
from dynamics.models import Model
from dynamics.models.frame.bearings import reached
from dynamics.models.frame.divisions import wholes
from dynamics.models.frame.floors import bare_nodes
from dynamics.models.frame.held_beams import held_beams
from dynamics.models.frame.loading import loading, node_masses
from dynamics.models.frame.members import is_corotational
from dynamics.models.frame.model import Framed
from dynamics.models.frame.schema import FrameDescription, Member
from dynamics.models.idealisation import Treatment

_SKEW = 0.17  # the tangent of 10°
_ONE_SIDED = 0.25  # a brace's weaker strength over its stronger


def frames_of(models: Sequence[Model]) -> Iterator[tuple[str, FrameDescription]]:
    return ((model.name, model.frame) for model in models if isinstance(model, Framed))


def of_concrete(frame: FrameDescription) -> list[Member]:
    sections = {name for name in frame.sections if is_concrete(frame, name)}
    return [member for member in frame.members if member.section in sections and member.type != "truss"]


def gross_concrete(models: Sequence[Model], *, linear: bool) -> Iterator[str]:
    """In a nonlinear analysis, fibres crack by themselves."""
    for name, frame in frames_of(models):
        gross = [
            member.name
            for member in of_concrete(frame)
            if member.stiffness_factor >= 1 and (linear or frame.section_properties[member.section].fibres is None)
        ]
        if gross:
            yield (
                f"model {name}: the concrete of {some_of(gross)} is taken as uncracked, which understates drift; "
                "EN 1998-1 4.3.1(7) takes half the gross stiffness, so set the stiffness factors to 0.5"
            )


def _acts_one_way(frame: FrameDescription, member: Member) -> bool:
    if member.hinges and (strengths := member.hinges.yield_axial):
        return min(strengths) < _ONE_SIDED * max(strengths)
    fibres = frame.section_properties[member.section].fibres
    return member.type == "truss" and fibres is not None and bool(fibres["concrete"].all())


def one_way_members(models: Sequence[Model]) -> Iterator[str]:
    """For a linear analysis."""
    for name, frame in frames_of(models):
        if members := [member.name for member in frame.members if _acts_one_way(frame, member)]:
            yield (
                f"model {name}: {some_of(members)} can take no tension, or little compression, but a linear analysis "
                "lets a strut or a tie both pull and push; keep one of each crossing pair, "
                "or use a pushover or a time history"
            )


def elastic_ratings(models: Sequence[Model]) -> Iterator[str]:
    """For an analysis that rates damage."""
    for name, frame in frames_of(models):
        rated = (each for each in frame.members if not why_not_rated(frame, each))
        if elastic := [
            each.name for each in rated if frame.section_properties[each.section].fibres is None and not each.hinges
        ]:
            yield (
                f"model {name}: {some_of(elastic)} cannot yield, so damage does not gather where it would and "
                "the true rotations are not checked; leave out elastic, or give hinges"
            )


def _has_ends(member: Member) -> bool:
    """Whether it has a section at, or very near, each end."""
    places = [each.at for each in member.stations] or [0.0, 1.0]
    return member.integration != "legendre" and min(places) < 0.02 and max(places) > 0.98


def coarse_members(models: Sequence[Model]) -> Iterator[str]:
    """For a nonlinear analysis."""
    for name, frame in frames_of(models):
        beams = (each for each in frame.members if each.type != "truss" and len(wholes(frame)[each.name].pieces) == 1)
        if coarse := [each.name for each in beams if each.formulation == "displacement" or not _has_ends(each)]:
            yield (
                f"model {name}: {some_of(coarse)} are too strong once they yield, being undivided and based on "
                "displacements or without a section at their ends; divide them, most finely at the ends"
            )
        bowed = [
            each.name
            for each in frame.members
            if len((own := wholes(frame)[each.name]).pieces) > 1 and own.is_bowed(frame)
        ]
        if bowed and not frame.large_displacements:
            yield f"model {name}: {some_of(bowed)} have a bow, which misleads without large_displacements; set that"
        if held := [each.name for each in held_beams(frame)]:
            yield (
                f"model {name}: a rigid floor keeps {some_of(held)} from lengthening as they crack, and the false "
                "thrust can make the frame half as strong again; give each releases: {end: [axial]}"
            )
        uneven = (each.name for each in frame.members if each.hinge_length and len(set(each.hinge_length)) > 1)
        if loaded := [each for each in uneven if any(each in case.members for case in frame.loads.values())]:
            yield (
                f"model {name}: with unequal hinge lengths, the end moments that their own load gives "
                f"{some_of(loaded)} can be a tenth out, as in OpenSees; make the lengths equal"
            )


def partly_corotational(models: Sequence[Model]) -> Iterator[str]:
    """For an analysis that follows large displacements. In a plane, rotations add up in any order."""
    for name, frame in frames_of(models):
        beams = [] if frame.plane else [each for each in frame.members if each.type != "truss"]
        turning = {each.name: each.nodes for each in beams if is_corotational(frame, each, Treatment(p_delta=True))}
        joints = {node for pair in turning.values() for node in pair}
        if linear := [each.name for each in beams if each.name not in turning and joints.intersection(each.nodes)]:
            yield (
                f"model {name}: {some_of(linear)} meet corotational members but, without p_delta or within a rigid "
                "floor, take their rotations as small; in space, allow about 1 % on the results for each 2 % of drift"
            )


def without_p_delta(models: Sequence[Model]) -> Iterator[str]:
    """For a nonlinear analysis."""
    for model in models:
        if isinstance(model, Framed):
            is_left_out = (
                model.can_yield()
                and bool(model.frame.gravity)
                and not any(each.p_delta for each in model.frame.members)
            )
        else:
            is_left_out = not model.p_delta and model.can_yield()
        if is_left_out:
            yield f"model {model.name}: it yields without P-Δ, so it can stand where it would collapse; set p_delta"


def one_direction(models: Sequence[Model], axis: str, remedy: str) -> Iterator[str]:
    if names := [model.name for model in models if model.in_space()]:
        yield f"{some_of(names)}: loaded only along {axis}, so the other direction is not checked; {remedy}"


def skewed_plans(models: Sequence[Model]) -> Iterator[str]:
    for name, frame in frames_of(models):
        ends = [[frame.nodes[node] for node in each.nodes] for each in frame.members if each.type != "truss"]
        spans = np.diff(np.reshape(ends, (-1, 2, 3)), axis=1)[:, 0]
        x, y = np.abs(spans[np.abs(spans[:, 2]) < 1e-3, :2]).T
        is_skew = np.minimum(x, y) > _SKEW * np.maximum(x, y)
        if np.hypot(x, y) @ is_skew > np.hypot(x, y) @ ~is_skew:
            yield (
                f"model {name}: most of its beams lie askew; it is loaded, and its drift is read, only along x and y, "
                "so its own axes are not checked; turn it onto them"
            )


def _unmassed_spans(frame: FrameDescription) -> list[str]:
    """The level members that carry weight, with no mass between the columns or supports on either side."""
    weights = loading(frame, frame.gravity).members
    rising = [each.nodes for each in frame.members if np.ptp([frame.nodes[node][2] for node in each.nodes]) > 1e-3]
    held = {node for pair in rising for node in pair} | {support.node for support in frame.supports}
    level = [each for each in frame.members if each.nodes not in rising]
    massed = (node for node, mass in node_masses(frame, "uz").items() if mass and node not in held)
    shaken = reached(massed, (each.nodes for each in level if held.isdisjoint(each.nodes)))
    return [each.name for each in level if weights[each.name][2] and shaken.isdisjoint(each.nodes)]


def shaken_vertically(models: Sequence[Model]) -> Iterator[str]:
    for model in models:
        if not isinstance(model, Framed):
            yield (
                f"model {model.name}: its floors move up and down only with its footing, and their P-Δ keeps their "
                "weight at rest, so z acts on the soil alone; use a frame"
            )
            continue
        if spans := _unmassed_spans(model.frame):
            yield (
                f"model {model.name}: masses lie at the nodes, so z does not bend {some_of(spans)}, and their "
                "vertical response is not checked; in a frame, put nodes with mass in their spans"
            )
        masses, upward = node_masses(model.frame), node_masses(model.frame, "uz")
        if missed := [node for node, mass in masses.items() if upward[node] < mass / 2]:
            yield (
                f"model {model.name}: the mass of {some_of(missed)} does not act along z, so z does not shake it; "
                "give its masses a uz"
            )
        if bare := [node for node in bare_nodes(model.frame) if masses[node]]:
            yield (
                f"model {model.name}: the mass of {some_of(bare)} moves only with its rigid floor, so z does not shake "
                "it, and the columns' forces are understated; put it on nodes that members reach"
            )
