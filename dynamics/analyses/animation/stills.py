"""Shapes that stand alone: modes of vibration and of buckling, and load combinations."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from dynamics.analyses.animation import camera
from dynamics.analyses.animation.take import Take, most_frames
from dynamics.analyses.buckling.analysis import Buckling
from dynamics.analyses.modal.analysis import mode_table
from dynamics.analyses.shared.static_states import StaticStates
from dynamics.analyses.static.analysis import Static
from dynamics.elements.signal import Readings
from dynamics.errors import UnstableError
from dynamics.foundations.schema import Foundation
from dynamics.models import Model
from dynamics.models.frame.model import Framed
from dynamics.models.frame.stability import axial_forces
from dynamics.models.idealisation import LINEAR, Idealisation
from dynamics.solver.linear import LinearStructure
from dynamics.solver.modes import find_modes

_WAYS = {"effective_mass_ratio": "along x", "effective_mass_ratio_y": "along y", "effective_mass_ratio_rz": "in twist"}
_SLIGHT = 0.005  # of the mass


def of_vibration(model: Model, foundation: Foundation, count: int) -> Take:
    frame, take = model.idealise(foundation, LINEAR), Take("modes")
    groups = camera.gauges(frame)
    modes = find_modes(frame.assembly, min(count, most_frames(camera.width_of(groups))))
    table, shapes = mode_table(frame, modes), LinearStructure(frame.assembly, groups).displaced(modes.shapes)
    for at, period in enumerate(modes.periods):
        shares = {way: float(table[column][at] or 0) for column, way in _WAYS.items() if column in table}
        ways = ", ".join(f"{share:.0%} {way}" for way, share in shares.items() if share > _SLIGHT)
        take.labels.append(f"Mode {at + 1}, {period:.3g} s" + f": mass {ways}" * bool(ways))
        take.pictures.append(camera.picture({name: own[:, at] for name, own in shapes.items() if name != "gaps"}))
    return take


def _with_footings(frame: Idealisation, state: Readings) -> Readings:
    """A footing is rigid, so it moves as the nodes on it do."""
    shown = {name: state[name] for name in ("nodes", "forces")}
    motions, nodes = state["nodes"].reshape(-1, 6), list(frame.nodes)
    if frame.supports and all(each.name in frame.nodes for each in frame.supports):
        shown["footings"] = motions[[nodes.index(each.name) for each in frame.supports]].ravel()
    gaps = iter(state["gap"].tolist())
    corners = [[*(next(gaps) for _ in each.edge_gaps), 0, 0, 0, 0][:4] for each in frame.supports]
    return camera.picture(shown | {"gaps": np.ravel(corners)})


def of_combinations(settings: Static, model: Framed, foundation: Foundation, checkpoint: Callable[[], None]) -> Take:
    solver, take, combinations = (
        StaticStates(model, foundation, checkpoint),
        Take("states"),
        settings.combinations_of(model),
    )
    for name, factors in combinations.items():
        with suppress(UnstableError):
            take.pictures.append(_with_footings(*settings.stand(solver, factors)))
            take.labels.append(name)
    if fallen := len(combinations) - len(take.labels):
        take.remarks.append(f"It does not stand under {fallen} of the combinations, which are not shown.")
    return take


def of_buckling(settings: Buckling, model: Framed, foundation: Foundation, checkpoint: Callable[[], None]) -> Take:
    solver, found = StaticStates(model, foundation, checkpoint), list[tuple[float, str, Readings]]()
    for name, factors in settings.combinations_of(model).items():
        shapes = solver.buckled(axial_forces(solver.first_order(factors)), settings.modes)
        found += [(factor, name, camera.picture(shape)) for factor, shape in shapes]
    found.sort(key=lambda each: each[0])
    kept = found[: most_frames(sum(own.size for own in found[0][2].values()))] if found else []
    return Take(
        "modes", [shape for *_, shape in kept], [f"Buckles at {factor:.3g} times {name}" for factor, name, _ in kept]
    )
