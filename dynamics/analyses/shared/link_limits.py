"""What an analysis cannot show of links, constraints and large displacements, told to the jobs that meet it."""

from collections.abc import Callable, Iterator, Sequence

from dynamics.concerns import some_of
from dynamics.materials.law import Law
from dynamics.materials.library import can_yield
from dynamics.materials.viscous import is_viscous
from dynamics.models import Model
from dynamics.models.frame.bearings import reversed_bearings
from dynamics.models.frame.constraints import IN_A_FLOOR, with_lost_couples
from dynamics.models.frame.geometry import Geometry
from dynamics.models.frame.model import Framed
from dynamics.models.frame.schema import FrameDescription
from dynamics.models.law_uses import law_uses
from dynamics.patterns import matching


def _with_such_laws(models: Sequence[Model], is_such: Callable[[Law], bool]) -> Iterator[tuple[str, str]]:
    for model in models:
        if owners := [owner for owner, law in model.spring_laws().items() if is_such(law)]:
            yield model.name, some_of(owners)


def _lost_couples(models: Sequence[Model]) -> Iterator[str]:
    for model in models:
        if isinstance(model, Framed) and (names := with_lost_couples(model.frame)):
            yield (
                f"model {model.name}: the two forces of {some_of(names)} do not lie in one line, and nothing carries "
                "their couple, so columns and supports miss that moment; use axial, or nodes at one place"
            )


def _reversed_bearings(models: Sequence[Model]) -> Iterator[str]:
    for model in models:
        if isinstance(model, Framed) and (names := reversed_bearings(model.frame)):
            yield (
                f"model {model.name}: weight pulls the link {some_of(names)} open, so what stands on it can fall: a "
                "link acts on the second node's motion less the first's, and its uz takes no tension; "
                "list the lower node first"
            )


def _idle_hinges(frame: FrameDescription) -> list[str]:
    """The members of a plane frame with a law or a profile about the axis that they do not bend about."""
    hinged = (each for each in frame.members if each.hinges and frame.plane)
    return [
        each.name
        for each in hinged
        if each.hinges
        and (
            each.hinges.law_z
            if Geometry.of(frame, each).plane_bending() == "y"
            else each.hinges.law_y or each.hinges.from_profile
        )
    ]


def _idle_links(frame: FrameDescription) -> list[str]:
    """Those that act only in the plane of a rigid floor that holds both their nodes."""
    floors = [set(floor.nodes) for floor in frame.floors if floor.rigid]
    level = (each for each in frame.links if not (each.axes or each.section))
    level = (each for each in level if each.law_names().keys() <= {*IN_A_FLOOR, "axial"})
    return [each.name for each in level if any(floor.issuperset(each.nodes) for floor in floors)]


def _in_any_analysis(models: Sequence[Model]) -> Iterator[str]:
    yield from _reversed_bearings(models)
    yield from _lost_couples(models)
    used = {use.name for model in models for use in law_uses(model)}
    for model in models:
        if unused := [name for name in getattr(model, "laws", ()) if name not in used]:
            yield f"model {model.name}: nothing uses the law {some_of(unused)}; name it in a link, a storey or a hinge"
        if isinstance(model, Framed) and (idle := _idle_links(model.frame)):
            yield f"model {model.name}: the link {some_of(idle)} lies within a rigid floor, so it does nothing"
        if isinstance(model, Framed) and (idle := _idle_hinges(model.frame)):
            yield f"model {model.name}: the hinges of {some_of(idle)} act out of its plane, so they never yield"


def shaken(models: Sequence[Model]) -> Iterator[str]:
    yield from _in_any_analysis(models)
    for name, owners in _with_such_laws(models, lambda law: any(each.acts_one_way() for each in law.within())):
        yield (
            f"model {name}: {owners} acts one way, but periods take it as acting both ways, so those of damping, "
            "scaling and intensity may be too short; give damping.periods, and any scaling.period"
        )
    yield from _undamped_links(models)


def _undamped_links(models: Sequence[Model]) -> Iterator[str]:
    for model in (model for model in models if isinstance(model, Framed)):
        frame, damping = model.frame, model.frame.damping
        stiff = [
            link.name
            for link in frame.links
            if any(can_yield(law := frame.laws[name]) and law.initial_stiffness() for name in link.law_names().values())
        ]
        grouped = matching((pattern for group in damping.groups for pattern in group.links), stiff)
        if damping.ratio and damping.type == "rayleigh" and (names := [name for name in stiff if name not in grouped]):
            yield (
                f"model {model.name}: the link {some_of(names)} can yield, so a1·K leaves it out, and modes that "
                "strain it get less than damping.ratio; to choose, name it in damping.groups"
            )


def without_motion(models: Sequence[Model]) -> Iterator[str]:
    """For any analysis but a time history."""
    yield from _in_any_analysis(models)
    for name, owners in _with_such_laws(models, is_viscous):
        yield (
            f"model {name}: the damper of {owners} carries nothing in this analysis, so its force, and what that "
            "does to the members, is not checked; use a time history"
        )


def linear(models: Sequence[Model]) -> Iterator[str]:
    yield from without_motion(models)
    for name, owners in _with_such_laws(models, can_yield):
        yield f"model {name}: the law of {owners} keeps its stiffness at rest here: it never yields, opens or closes"


def upright_links(models: Sequence[Model]) -> Iterator[str]:
    """For elastic buckling, and what is built on it."""
    for model in (model for model in models if isinstance(model, Framed)):
        frame = model.frame
        if names := [each.name for each in frame.links if each.axial and frame.laws[each.axial].initial_stiffness()]:
            yield (
                f"model {model.name}: elastic buckling and second order leave out the axial force of the link "
                f"{some_of(names)}; make one that carries weight a truss member"
            )
