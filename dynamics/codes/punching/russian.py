"""SNiP 2.03.01-84* and SP 63.13330.2012, on a contour half the depth from the column."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from dynamics.codes.finding import Finding, Values
from dynamics.codes.punching.contour import Contour, contour_at
from dynamics.codes.punching.joint import Column, Links, Loading, Slab, links_note

SNIP, SP_63 = "SNiP 2.03.01-84", "SP 63.13330"
_OPENING_REACH = 6  # thicknesses


def _contour(slab: Slab, column: Column, beyond: float = 0.0) -> tuple[Contour, float]:
    """With Rbt·h0, which the concrete resists on each metre of it."""
    assert slab.tensile_strength
    contour = contour_at(column, beyond + slab.effective_depth / 2, slab.openings, _OPENING_REACH * slab.thickness)
    return contour, slab.tensile_strength * slab.effective_depth


def snip_resistance(concrete: float, links: float) -> float:
    """3.42, from Fb and Fsw."""
    return min(concrete + 0.8 * links, 2 * concrete) if links >= 0.5 * concrete else max(concrete, 2.8 * links)


def _counted(slab: Slab) -> tuple[Links | None, str]:
    """The links that count, or a note on why they do not."""
    unfit = slab.links.misplaced(slab.effective_depth) if slab.links else None
    return None if unfit else slab.links, links_note(unfit)


def check_snip(slab: Slab, column: Column, loading: Loading) -> Iterator[Finding]:
    (contour, per_metre), (links, unfit) = _contour(slab, column), _counted(slab)
    finding = partial(Finding, SNIP, "3.42", unit="kN", is_brittle=True)
    steel = links.snip_strength * links.area_within(slab.effective_depth) if links else 0.0
    resistance = snip_resistance(per_metre * contour.length, steel)
    note = "; ".join(filter(None, ["this code ignores the moment", unfit]))
    yield finding("punching", loading.force, resistance, note=note)
    if links:
        yield finding(
            "punching beyond the links", loading.force, per_metre * _contour(slab, column, links.extent)[0].length
        )
        widest = min(slab.thickness / 3, 0.2)
        yield Finding(SNIP, "5.29", "spacing of links", links.spacing, widest, "m")
        yield Finding(SNIP, "5.29", "extent of links", 1.5 * slab.thickness, links.extent, "m")
        if links.leg_spacing:
            yield Finding(SNIP, "5.29", "spacing of legs", links.leg_spacing, widest, "m")


def sp63_gain(concrete: float, links: float) -> float:
    """What links multiply every resistance by, from Rbt·h0 and qsw."""
    share = 0.8 * links / concrete
    return min(1 + share, 2) if share >= 0.25 else 1.0


def _sp63_terms(slab: Slab, column: Column, loading: Loading, beyond: float, steel: float) -> tuple[Values, Values]:
    """Those of the force and of the moments. Half of the joint's moment counts."""
    contour, per_metre = _contour(slab, column, beyond)
    per_metre *= sp63_gain(per_metre, steel / contour.length)
    moments = np.abs(loading.about(contour.centroid * slab.force_eccentricity, 0.5)) / contour.elastic_moduli
    by_moments = np.linalg.norm(moments, axis=-1) if column.is_round and not slab.openings else moments.sum(axis=-1)
    return loading.force / (per_metre * contour.length), by_moments / per_metre


def check_sp63(slab: Slab, column: Column, loading: Loading) -> Iterator[Finding]:
    (links, unfit), depth, finding = _counted(slab), slab.effective_depth, partial(Finding, SP_63)
    steel = min(links.sp63_strength, 0.8 * links.yield_strength / 1.15) * links.area_within(depth) if links else 0.0
    force, moments = _sp63_terms(slab, column, loading, 0.0, steel)
    yield finding("8.1.49", "punching", force + np.minimum(moments, force / 2), note=unfit, is_brittle=True)
    note = "the code caps the moments' term at half the force's, which hides large ones"
    yield finding("8.1.49", "punching, with the whole moment", force + moments, note=note, is_verdict=False)
    if links:
        force, moments = _sp63_terms(slab, column, loading, links.extent, 0.0)
        yield finding("8.1.48", "punching beyond the links", force + np.minimum(moments, force / 2), is_brittle=True)
        yield finding("10.3.17", "spacing of links", links.spacing, min(depth / 3, 0.3), "m")
        yield finding("10.3.17", "extent of links", 1.5 * depth, links.extent, "m")
        if links.leg_spacing:
            yield finding("10.3.17", "spacing of legs", links.leg_spacing, (min(column.sides) + depth) / 4, "m")
