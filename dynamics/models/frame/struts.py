"""Adding infills to an assembly: a strut on each diagonal of a panel, from node to node."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from dynamics.arrays import Floats
from dynamics.codes.masonry_infill import CRACKING_SHARE, RESIDUAL_SHARE
from dynamics.elements.descriptions import Damped
from dynamics.elements.signal import HELD, WEIGHT, Signal, combined
from dynamics.materials.strut import Strut
from dynamics.models.frame.links import stretching
from dynamics.models.frame.panels import Pair, Panel, panels_of
from dynamics.models.frame.schema import FrameDescription
from dynamics.models.idealisation import EndForces, PlacedStrut, Treatment
from dynamics.solver.assembly import Assembly

# On its first stiffness, a slack or crushed strut would go on resisting as a dashpot.
STRUT_DAMPING = Damped(1.0, "committed")


def diagonals_of(frame: FrameDescription) -> list[tuple[Panel, Pair]]:
    """Two for each panel."""
    return [(panel, nodes) for panel in panels_of(frame) for nodes in panel.diagonals]


def _span(frame: FrameDescription, nodes: Pair) -> Floats:
    return np.subtract(frame.nodes[nodes[1]], frame.nodes[nodes[0]], dtype=float)


def stretch_of(frame: FrameDescription, nodes: Pair, motions: Mapping[str, Sequence[Signal | None]]) -> Signal:
    span = _span(frame, nodes)
    return combined(stretching(span / math.hypot(*span)), [each or HELD for node in nodes for each in motions[node]])


def leans(panel: Panel, treatment: Treatment) -> bool:
    """A strut's push is a pull on a column, so their P-Δ must go together."""
    has_p_delta = any(piece.p_delta for column in panel.columns for piece in column)
    return has_p_delta and treatment.p_delta and not treatment.linearised


def _law(panel: Panel, cosine: float, built_at: float, *, elastic: bool) -> Strut:
    """The nodes' diagonal is not the clear panel's, so it is the horizontal force and the sway that are kept."""
    strength, *sways = panel.backbone
    shares = CRACKING_SHARE, 1.0, RESIDUAL_SHARE
    points = tuple((sway * cosine, share * strength / cosine) for sway, share in zip(sways, shares, strict=True))
    # One that gravity stretches is too long until all the weight is on, and must not crack for that.
    return Strut(points=points, built_at=built_at if elastic else min(built_at, points[0][0]))


def place_struts(
    frame: FrameDescription,
    assembly: Assembly,
    treatment: Treatment,
    motions: Mapping[str, list[Signal]],
    built_at: Sequence[float],
) -> tuple[list[PlacedStrut], list[EndForces]]:
    """`built_at` is each diagonal's stretch when its panel is built. Without any, the frame stays bare."""
    struts, ends = [], []
    for (panel, nodes), free in zip(diagonals_of(frame) if built_at else (), built_at, strict=True):
        span, stretch = _span(frame, nodes), stretch_of(frame, nodes, motions)
        length = math.hypot(*span)
        cosine = math.hypot(*span[:2]) / length
        law = _law(panel, cosine, free, elastic=assembly.elastic)
        force = assembly.add_spring(stretch, law, STRUT_DAMPING, f"infill {panel.infill.name}").force
        if assembly.elastic:
            assembly.add_load(stretch, law.initial_stiffness() * free)
            force -= WEIGHT * (law.initial_stiffness() * free)
        rows, forces = [stretching(span / length)], [force]
        for across in np.linalg.svd(span[np.newaxis])[2][1:] if leans(panel, treatment) else ():
            rows.append(stretching(across))
            offset = combined(rows[-1], [*motions[nodes[0]], *motions[nodes[1]]])
            forces.append(assembly.add_p_delta(offset, force / length))
        struts.append(PlacedStrut(law, cosine, WEIGHT * law.built_at - stretch))
        ends.append(EndForces(nodes, np.array(rows), forces))
    return struts, ends
