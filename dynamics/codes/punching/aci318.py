"""ACI 318M-14, on a contour half the depth from the column, in normal-weight concrete."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from dynamics.arrays import Floats
from dynamics.codes.finding import MPA, Finding, Values
from dynamics.codes.punching.contour import Contour, contour_at
from dynamics.codes.punching.joint import ROUNDING, Column, Links, Loading, Slab, links_note

CODE = "ACI 318M-14"
_PHI, _STRONGEST_LINKS, _LEAST_DEPTH = 0.75, 420 * MPA, 0.15


def _contour(slab: Slab, column: Column, beyond: float = 0.0) -> Contour:
    # Past the links its corners are cut, of which the rounded ones are the nearer picture.
    distance, reach = beyond + slab.effective_depth / 2, slab.opening_reach[1] * slab.thickness
    return contour_at(column, distance, slab.openings, reach, rounded=bool(beyond))


def _root(slab: Slab) -> float:
    return min(math.sqrt(slab.fck_mpa), slab.root_limit) * MPA


def polar_moments(contour: Contour, depth: float) -> Floats:
    """Jc, for eccentricity along x and along y."""
    return depth * contour.inertias + depth**3 / 12 * contour.projections


def shear_shares(contour: Contour) -> Floats:
    """γv of 8.4.4.2.2."""
    return 1 - 1 / (1 + 2 / 3 * np.sqrt(contour.sizes / contour.sizes[::-1]))


def shear_stress(contour: Contour, depth: float, loading: Loading) -> Values:
    """vu at the worst point, kPa."""
    slopes = loading.about(contour.centroid) * shear_shares(contour) / polar_moments(contour, depth)
    points = np.unique(contour.arms.reshape(-1, 2), axis=0)
    return np.abs(loading.force[..., np.newaxis] / (contour.length * depth) + slopes @ points.T).max(axis=-1)


def concrete_resistance(slab: Slab, column: Column) -> float:
    """φ·vc of Table 22.6.5.2, kPa."""
    by_place = (40, 30, 20)[len(column.edges)] * slab.effective_depth / _contour(slab, column).length
    by_shape = 2 * min(column.sides) / max(column.sides)
    return _PHI * _root(slab) * min(0.33, 0.17 * (1 + by_shape), 0.083 * (2 + by_place))


def _unfit(slab: Slab) -> str | None:
    """22.6.7.1 and 8.7.6.3."""
    if slab.links and slab.effective_depth < _LEAST_DEPTH - ROUNDING:
        return "the effective depth is under 150 mm"
    return slab.links.misplaced(slab.effective_depth) if slab.links else None


def _by_links(slab: Slab, column: Column) -> float:
    """vs."""
    if not slab.links or _unfit(slab):
        return 0.0
    force = slab.links.ring_area * min(slab.links.yield_strength, _STRONGEST_LINKS)
    return force / (_contour(slab, column).length * slab.links.spacing)


def _spacings(slab: Slab, links: Links) -> Iterator[Finding]:
    yield Finding(CODE, "8.7.6", "spacing of links", links.spacing, slab.effective_depth / 2, "m")
    if links.leg_spacing:
        yield Finding(CODE, "8.7.6", "spacing of legs", links.leg_spacing, 2 * slab.effective_depth, "m")


def check_aci318(slab: Slab, column: Column, loading: Loading) -> Iterator[Finding]:
    depth, steel, root = slab.effective_depth, _by_links(slab, column), _root(slab)
    finding = partial(Finding, CODE, is_brittle=True)
    reinforced = _PHI * min(0.17 * root + steel, 0.5 * root) if steel else 0.0
    resistance = max(concrete_resistance(slab, column), reinforced)
    stress = shear_stress(_contour(slab, column), depth, loading)
    yield finding("22.6", "punching", stress, resistance, "kPa", links_note(_unfit(slab)))
    if slab.links and resistance == reinforced:
        outer = shear_stress(_contour(slab, column, slab.links.extent), depth, loading)
        yield finding("22.6.4.2", "punching beyond the links", outer, _PHI * 0.17 * root, "kPa")
        yield from _spacings(slab, slab.links)


def check_drift(slab: Slab, column: Column, gravity_force: float, drift_ratio: Values) -> Finding:
    """18.14.5, from the factored force under gravity."""
    start, slope, least, steel, extent = slab.drift_rule
    needed, links = steel * _root(slab), slab.links
    is_close = links and all(each.demand <= each.capacity + ROUNDING for each in _spacings(slab, links))
    if links and is_close and _by_links(slab, column) >= needed and links.extent >= extent * slab.thickness - ROUNDING:
        return Finding(CODE, "18.14.5", "links for any drift", needed, _by_links(slab, column), "kPa")
    stress = abs(gravity_force) / (_contour(slab, column).length * slab.effective_depth)
    limit = max(start - slope * stress / concrete_resistance(slab, column), least)
    return Finding(CODE, "18.14.5", "drift without links", np.abs(drift_ratio), limit, is_brittle=True)
