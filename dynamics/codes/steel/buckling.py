"""EN 1993-1-1 6.3 with Annex B: the buckling of members."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Literal

import numpy as np
from pydantic import Field

from dynamics.arrays import Floats
from dynamics.codes.finding import Finding, PartialFactor, Share, SteelStrength, Values, greatest, least, unchecked
from dynamics.codes.span import DIAGRAM, FREE_END, BucklingLengths, LoadedSpan, Span, Spans, quarter_points
from dynamics.codes.steel.critical_moment import cantilever_factor, critical_moment, free_moment, moment_gradient_factor
from dynamics.codes.steel.section import CLASS_4, CODE, SteelSection, check_section, classify

IMPERFECTIONS = {"a0": 0.13, "a": 0.21, "b": 0.34, "c": 0.49, "d": 0.76}
# Table 6.2: a kind, h/b over, tf up to (m), and the curves about y and z. The first row that fits counts.
_FLEXURAL_CURVES = (
    ("rolled", 1.2, 0.04, "a", "b"),
    ("rolled", 0.0, 0.1, "b", "c"),
    ("rolled", 0.0, math.inf, "d", "d"),
    ("welded_i", 0.0, 0.04, "b", "c"),
    ("welded_i", 0.0, math.inf, "c", "d"),
    ("hot-finished hollow", 0.0, math.inf, "a", "a"),
    ("cold-formed hollow", 0.0, math.inf, "c", "c"),
)
# Table 6.4 for the general method and 6.5 for that of rolled sections: with h/b up to 2, and over.
_LATERAL_CURVES = {
    ("general", "rolled"): ("a", "b"),
    ("general", "welded_i"): ("c", "d"),
    ("rolled", "rolled"): ("b", "c"),
    ("rolled", "welded_i"): ("c", "d"),
}
_OTHER_SECTIONS = ("d", "d")
_NEGLIGIBLE = 1e-3  # of a resistance
_TAPERED = "tapered, so taken section by section, which extends the clause"


class SteelDesign(BucklingLengths):
    sway: bool = Field(True, description="Its ends can sway, so Cm is at least 0.9")
    load_on_flange: bool = Field(True, description="Load between the restraints acts on the compressed flange")
    lateral_method: Literal["general", "rolled"] = Field("general", description="6.3.2.2, or 6.3.2.3 without f")
    web_stiffeners: bool = Field(False, description="The web is stiffened under each point load")
    hot_finished: bool = Field(False, description="Of a hollow section: curve a, and not c")
    net_area_ratio: Share | None = Field(None, description="At holes, for tension")
    ultimate_strength: SteelStrength = Field(360e3, description="For the net area")
    gamma_m0: PartialFactor = 1.0
    gamma_m1: PartialFactor = 1.0
    gamma_m2: PartialFactor = 1.25


def reduction_factor(slenderness: Values, curve: str, plateau: float = 0.2, beta: float = 1.0) -> Values:
    """χ of (6.49) and (6.56); with a plateau of 0.4 and β = 0.75, of (6.57)."""
    phi = 0.5 * (1 + IMPERFECTIONS[curve] * (slenderness - plateau) + beta * slenderness**2)
    return least(1 / (phi + np.sqrt(phi**2 - beta * slenderness**2)), 1, 1 / np.maximum(slenderness, 1) ** 2)


def _curves(section: SteelSection, design: SteelDesign) -> tuple[str, str, str]:
    """About y, about z, and for lateral-torsional buckling."""
    hollow = "hot-finished hollow" if design.hot_finished else "cold-formed hollow"
    kind = section.kind if section.is_open else hollow
    aspect, flange = float((section.depth / section.width).max()), float(section.flange.max())
    about_y, about_z = next(
        (y, z) for own, over, up_to, y, z in _FLEXURAL_CURVES if own == kind and aspect > over and flange <= up_to
    )
    stocky, deep = _LATERAL_CURVES.get((design.lateral_method, kind), _OTHER_SECTIONS)
    return about_y, about_z, deep if aspect > 2 else stocky


def equivalent_moment_factor(start: Values, middle: Values, end: Values) -> Values:
    """Cm of Table B.3, under a uniform load or none."""
    first: Values = np.abs(start) >= np.abs(end)
    larger: Values = np.where(first, start, end)
    smaller, larger = start + end - larger, larger + 1e-30
    psi, of_span, of_end = smaller / larger, middle / larger, larger / (middle + 1e-30)
    by_ends = np.where(of_span >= 0, 0.2 + 0.8 * of_span, 0.1 * (1 - np.minimum(psi, 0)) - 0.8 * of_span)
    by_span = 0.95 + 0.05 * of_end * np.where((of_end < 0) & (psi < 0), 1 + 2 * psi, 1)
    return np.maximum(np.where(np.abs(of_span) <= 1, by_ends, by_span), 0.4)


def _moment_factor(between: LoadedSpan, force: int, signed: bool) -> Values:
    """Cm, raised by whatever a point load's peak adds to the parabola that Table B.3 has in mind."""
    if not (signed and between.span.is_all_of(between.length)):
        return 1.0
    diagram = between.diagram(force)
    start, middle, end = quarter_points(diagram)[::2, :, np.newaxis]
    parabola = start + (end - start) * DIAGRAM + (4 * middle - 2 * (start + end)) * DIAGRAM * (1 - DIAGRAM)
    size = np.abs(diagram).max(axis=1, keepdims=True) + 1e-30
    excess = (np.abs(diagram) - np.abs(parabola)).max(axis=1, keepdims=True) / size
    return np.minimum(equivalent_moment_factor(start, middle, end) + excess, 1)


def interaction_factors(
    n: tuple[Values, Values], slenderness: tuple[Values, Values], cm: list[Values], plastic: Values, is_open: bool
) -> tuple[Values, Values, Values, Values]:
    """kyy, kyz, kzy and kzz of Tables B.1 and B.2. The pairs are about y and z, and `cm` ends with CmLT."""
    (n_y, n_z), (slender_y, slender_z) = n, (np.minimum(each, 1) for each in slenderness)
    k_yy = cm[0] * (1 + n_y * np.where(plastic, slender_y - 0.2, 0.6 * slender_y))
    k_zz = cm[1] * (1 + n_z * np.where(plastic, 2 * slender_z - 0.6 if is_open else slender_z - 0.2, 0.6 * slender_z))
    twisting = 1 - np.where(plastic, 0.1, 0.05) * slender_z * np.minimum(n_z, 1) / (cm[2] - 0.25)
    twisting = np.where(plastic & (slender_z < 0.4), np.minimum(0.6 + slender_z, twisting), twisting)
    return k_yy, np.where(plastic, 0.6, 1) * k_zz, twisting if is_open else np.where(plastic, 0.6, 0.8) * k_yy, k_zz


def _twisting(section: SteelSection, lateral: LoadedSpan) -> tuple[Floats, Floats, Floats]:
    """EIz, GJ and EIw at its own places."""
    span, length = lateral.span, lateral.length
    sideways, torsion = span.rigidity_over(span.bending_z, length), span.least_within(span.torsion, length)
    warping = sideways * (span.least_within(span.depths, length) - section.flange) ** 2 / 4
    return sideways, torsion, warping if section.is_open else 0 * warping


def _tipping_factor(section: SteelSection, design: SteelDesign, lateral: LoadedSpan) -> Floats:
    span, from_root = lateral.span, slice(None, None, 1 if lateral.span.free_end else -1)
    sideways, torsion, depths = (
        np.interp(DIAGRAM * span.whole, span.distances, each)[from_root]
        for each in (span.bending_z, span.torsion, span.depths)
    )
    warping = sideways * (depths - section.flange.max()) ** 2 / 4 if section.is_open else 0 * sideways
    height = float(depths.max()) / 2 if design.load_on_flange else 0.0
    moments = lateral.diagram(4)[:, from_root]
    return cantilever_factor(moments, sideways, torsion, warping, span.whole, height, built_in=span.is_built_in)


def _critical_moment(
    section: SteelSection, design: SteelDesign, lateral: LoadedSpan, moment: Floats, signed: bool
) -> Floats:
    span, length, diagram = lateral.span, lateral.length, lateral.diagram(4)
    rigidities, is_whole = _twisting(section, lateral), length > 0.99 * span.whole
    if lateral.is_cantilever:
        tipping = _tipping_factor(section, design, lateral)[:, np.newaxis] * np.maximum(moment, 1e-9)
        # A longer length is the user's allowance for a root that is not rigid.
        return least(tipping, critical_moment(*rigidities, length)) if length > 1.01 * span.whole else tipping
    c1 = moment_gradient_factor(diagram)[:, np.newaxis] if signed and span.is_all_of(length) else 1.0
    # Between closer restraints, the load is taken to arrive through them.
    if not (design.load_on_flange and is_whole):
        return np.asarray(critical_moment(*rigidities, length, c1))
    free = free_moment(diagram)[:, np.newaxis] * (length / span.whole) ** 2
    c2 = 4 / math.pi**2 * c1 * free / greatest(moment, free / 4, 1e-30)
    return np.asarray(critical_moment(*rigidities, length, c1, c2 * section.depth / 2))


def _buckling(
    section: SteelSection, design: SteelDesign, spans: Spans, classes: Values, signed: bool
) -> Iterator[Finding]:
    uniform, curves = not np.ptp(section.area), _curves(section, design)
    along_y, along_z, lateral = spans.about_y, spans.about_z, spans.lateral

    def demand(between: LoadedSpan, force: int) -> Floats:
        values = np.maximum(-between.forces[..., 0], 0) if force == 0 else np.abs(between.forces[..., force])
        return between.worst(values) if uniform else values[:, between.span.own]

    classes = classes.max(axis=1, keepdims=True) if uniform else classes
    note = "" if uniform else _TAPERED
    finding = partial(Finding, CODE, outside=classes == 4, reason=CLASS_4, is_lower_bound=True, note=note)
    squash, (resisted_y, resisted_z) = (
        section.area * section.strength,
        (w * section.strength for w in section.moduli(classes)),
    )
    slenderness, ratios = [], []
    for about, between, rigidity, share, curve in (
        ("y", along_y, along_y.span.bending_y, section.stiffness_share_y, curves[0]),
        ("z", along_z, along_z.span.bending_z, section.stiffness_share_z, curves[1]),
    ):
        slenderness.append(np.sqrt(squash / (share * between.euler_load(rigidity))))
        resisted = reduction_factor(slenderness[-1], curve) * squash / design.gamma_m1
        ratios.append(demand(between, 0) / resisted)
        yield finding(
            "6.3.1", f"buckling about {about}", demand(between, 0), resisted, "kN", note=between.note(note, rigidity)
        )
    if section.kind != "tube":
        moment = demand(lateral, 4)
        slender = np.sqrt(resisted_y / _critical_moment(section, design, lateral, moment, signed))
        shape = (0.4, 0.75) if design.lateral_method == "rolled" else (0.2, 1.0)
        resisted_y = resisted_y * reduction_factor(slender, curves[2], *shape)
        resisted = resisted_y / design.gamma_m1
        yield finding("6.3.2", "lateral-torsional buckling", moment, resisted, "kN·m", note=lateral.note(note))
    if section.is_open:
        _, torsion, warping = _twisting(section, lateral)
        length = max(lateral.length, 2 * lateral.span.whole) if lateral.is_cantilever else lateral.length
        twists_at = (
            (torsion + math.pi**2 * warping / length**2) * section.area / (section.inertia_y + section.inertia_z)
        )
        twisting = reduction_factor(np.sqrt(squash / twists_at), curves[1]) * squash / design.gamma_m1
        yield finding("6.3.1.4", "torsional buckling", demand(lateral, 0), twisting, "kN")
    (n_y, n_z), least_factor = ratios, 0.9 if design.sway else 0.0
    cm_y, cm_z = (
        np.maximum(_moment_factor(between, force, signed), least_factor)
        for between, force in ((along_y, 4), (along_z, 5))
    )
    factors = [cm_y, cm_z, _moment_factor(lateral, 4, signed)]
    k_yy, k_yz, k_zy, k_zz = interaction_factors(
        (n_y, n_z), (slenderness[0], slenderness[1]), factors, classes <= 2, section.is_open
    )
    in_plane, tipping = (design.gamma_m1 * demand(each, 4) / resisted_y for each in (along_y, lateral))
    m_z = design.gamma_m1 * demand(along_z, 5) / resisted_z
    yield finding("6.3.3", "compression with bending (6.61)", n_y + k_yy * in_plane + k_yz * m_z)
    yield finding("6.3.3", "compression with bending (6.62)", n_z + k_zy * tipping + k_zz * m_z)
    bent = (tipping > _NEGLIGIBLE) & section.is_open
    yield from spans.restraint(CODE, "6.3", demand(along_z, 0) > _NEGLIGIBLE * squash, bent)


def _point_loads(section: SteelSection, design: SteelDesign, between: LoadedSpan) -> Iterator[Finding]:
    """Not checked, where the shear jumps by more than EN 1993-1-5 6 lets the web take from a knife edge."""
    jumps = np.abs(np.diff(between.forces[..., 2]))[:, np.diff(between.span.distances) == 0].max(axis=1, initial=0)
    loaded = 2 * section.flange * (1 + np.sqrt(section.width / section.web))
    yielding, critical = (
        loaded * section.web * section.strength,
        5.4 * 210e6 * section.web**3 / (section.depth - 2 * section.flange),
    )
    resistance = (yielding * np.minimum(0.5 * np.sqrt(critical / yielding), 1)).min() / design.gamma_m1
    reason = "a point load may crush its web; check that by EN 1993-1-5 6, or stiffen it and set web_stiffeners"
    if (jumps > resistance).any():
        yield Finding(CODE, "6.2.6", "point load on the web", 0.0, outside=jumps > resistance, reason=reason)


def check_steel_member(
    section: SteelSection,
    design: SteelDesign,
    span: Span,
    forces: Floats,
    *,
    signed: bool = True,
    spans: Spans | None = None,
) -> Iterator[Finding]:
    """`forces` are states × places × N, Vy, Vz, T, My, Mz. Unless `signed`, they are an envelope and not a diagram.

    `spans` are the lengths that it buckles with, if it is not alone on `span`.
    """
    spans = spans or Spans.alone(span, forces, design)
    between = spans.about_y
    if np.ptp(section.area):
        classes = whole = classify(section, forces[..., 0], forces[..., 4], forces[..., 5])
    else:  # a web's class goes by the whole diagram, however the span is divided
        whole = classify(section, *(between.forces[..., force] for force in (0, 4, 5)))
        classes, whole = whole[:, between.span.own], whole[:, between.span.alike]
    yield from check_section(section, forces, classes, design.gamma_m0)
    if design.net_area_ratio:
        net = 0.9 * design.net_area_ratio * section.area * design.ultimate_strength / design.gamma_m2
        yield Finding(CODE, "6.2.3", "tension at holes", np.maximum(forces[..., 0], 0), net, "kN", is_brittle=True)
    if section.is_open and signed and not design.web_stiffeners:
        yield from _point_loads(section, design, between)
    if spans.lacks_lengths():
        yield unchecked(CODE, "6.3", FREE_END)
    else:
        yield from _buckling(section, design, spans, whole, signed)
