"""What is known of a model's infills before it is solved, and what their struts cannot show."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from dynamics.analyses.shared.infill_columns import can_be_checked
from dynamics.concerns import some_of
from dynamics.models import Model
from dynamics.models.building.infills import filled_bays
from dynamics.models.building.model import BuildingModel
from dynamics.models.frame.floors import SAME_LEVEL, lowest_support, storeys_of_nodes
from dynamics.models.frame.model import Framed
from dynamics.models.frame.panels import Panel, panels_of
from dynamics.models.frame.schema import FrameDescription

_MUCH_WEAKER = 0.6  # of the infills' strength in the storey above
_STRIP = 0.8  # an opening this share of the panel's length leaves the columns beside it free
_LARGEST_OPENING = 0.4  # of the panel's area
_ASPECTS, _STRENGTHS, _THICKEST = (1 / 3, 2.0), (1000, 42_000), 0.35  # somewhat past those of the tests


class WeakStorey(NamedTuple):
    storey: int  # counted from 0
    axis: str
    share: float  # of the infills' strength above it


def weak_storeys(frame: FrameDescription) -> Iterator[WeakStorey]:
    """Under each level that panels stand on, those whose own are much weaker along x or y."""
    panels, storeys = panels_of(frame), storeys_of_nodes(frame)
    supported = {support.node for support in frame.supports}
    feet, heads = (
        np.array([max(frame.nodes[node][2] for node in getattr(panel, side)) for panel in panels])
        for side in ("feet", "heads")
    )
    is_raised = np.array([not supported.issuperset(panel.feet) for panel in panels], dtype=bool)
    strengths = np.array([panel.backbone.strength * np.abs(panel.along[:2]).round(9) for panel in panels])
    for level in np.unique(feet[is_raised & (feet > lowest_support(frame) + SAME_LEVEL)].round(6)):
        standing = is_raised & (np.abs(feet - level) < SAME_LEVEL)
        under = (feet < level - SAME_LEVEL) & (heads > level - SAME_LEVEL)
        storey = min(storeys[node] for at in np.flatnonzero(standing) for node in panels[at].feet)
        for axis, above, below in zip("xy", strengths[standing].sum(axis=0), strengths[under].sum(axis=0), strict=True):
            if below < _MUCH_WEAKER * above:
                yield WeakStorey(storey, axis, float(below / above))


def _soft_storeys(frame: FrameDescription) -> Iterator[str]:
    weak = list(weak_storeys(frame))
    for storey in dict.fromkeys(each.storey for each in weak):
        own = [each for each in weak if each.storey == storey]
        share, axes = min(each.share for each in own), " and ".join(dict.fromkeys(each.axis for each in own))
        state = f"has infills only {share:.0%} as strong as those above" if share else "is open under infilled ones"
        yield (
            f"storey {storey + 1} {state}, along {axes}: a soft storey, whose columns will take most of the sway; "
            "see its drift in the table storeys"
        )


def _is_captive(panel: Panel) -> bool:
    return panel.is_partial or panel.opening_shares[1] >= _STRIP


def _is_unlike_the_tests(panel: Panel) -> bool:
    return not (
        _ASPECTS[0] <= panel.height / panel.length <= _ASPECTS[1]
        and _STRENGTHS[0] <= panel.infill.strength <= _STRENGTHS[1]
        and panel.infill.thickness <= _THICKEST
        and panel.opening_shares[0] <= _LARGEST_OPENING
    )


def _unweighed(model: Framed) -> list[str]:
    """The panels that stand on the frame, but for those that `facade_load` stands for."""
    frame, supported = model.frame, {support.node for support in model.frame.supports}
    in_facade = set[str]()
    if isinstance(model, BuildingModel) and model.facade_load:
        in_facade = {each.infill.name for each in filled_bays(model, model.plan) if each.bay.position == "perimeter"}
    raised = (panel.infill.name for panel in panels_of(frame) if not supported.issuperset(panel.feet))
    return [name for name in raised if name not in in_facade]


def _in_any_analysis(model: Framed) -> Iterator[str]:
    frame, panels = model.frame, panels_of(model.frame)
    yield from _soft_storeys(frame)
    yield "its infills act only in their planes, and whether they fall out of them is not checked"
    if names := [panel.infill.name for panel in panels if _is_captive(panel)]:
        yield (
            f"infills that stop short of the beam make captive columns ({some_of(names)}), whose shear is not checked; "
            "check them for 2·M over their free height"
        )
    if names := [panel.infill.name for panel in panels if _is_unlike_the_tests(panel)]:
        yield (
            f"the struts come from tests of panels unlike {some_of(names)}: those are 1/3 to 2 times as high as long, "
            "of 1 to 42 MPa, up to 0.35 m thick and up to 40 % open"
        )
    if names := _unweighed(model):
        is_in_space = isinstance(model, BuildingModel) and model.in_space()
        fields = "facade_load for outer walls, and floor_loads for inner ones" if is_in_space else "its loads"
        yield f"infills add no weight or mass, so that of {some_of(names)} must be in {fields}"
    if not frame.gravity and frame.loads:
        yield "without gravity its infills are built before any load, and so carry weight; give gravity"


def _infilled(models: Sequence[Model]) -> Iterator[tuple[str, Framed]]:
    return ((f"model {model.name}", model) for model in models if isinstance(model, Framed) and model.frame.infills)


def with_a_table(models: Sequence[Model]) -> Iterator[str]:
    """For the analyses that fill the table `infills`."""
    for subject, model in _infilled(models):
        yield from (f"{subject}: {warning}" for warning in _in_any_analysis(model))
        frame = model.frame
        if names := [panel.infill.name for panel in panels_of(frame) if not can_be_checked(frame, panel)]:
            yield (
                f"{subject}: the shear that infills put on their columns is not in the members' forces, and is not "
                f"checked beside {some_of(names)}; that needs concrete columns with ties, square to the panel"
            )


def without_a_table(models: Sequence[Model], *, linear: bool) -> Iterator[str]:
    for subject, model in _infilled(models):
        yield from (f"{subject}: {warning}" for warning in _in_any_analysis(model))
        yield (
            f"{subject}: the crushing of its infills, and the shear that they put on their columns, is not checked; "
            "use a pushover or a time history"
        )
        if linear:
            yield (
                f"{subject}: its infills never crack in this analysis, and brace the frame under any load, so drift "
                "and the members' forces may be far too low; solve it without infills too"
            )
