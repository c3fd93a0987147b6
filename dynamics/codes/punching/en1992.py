"""EN 1992-1-1 6.4, on a rounded contour twice the depth from the column."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from dynamics.codes.finding import MPA, Finding, Values, greatest
from dynamics.codes.punching.contour import Contour, contour_at, near
from dynamics.codes.punching.joint import ROUNDING, Column, Links, Loading, Opening, Slab, links_note

CODE = "EN 1992-1-1"
_THINNEST_WITH_LINKS = 0.2  # 9.3.2(1)
_STRONGEST_MPA = 90


def concrete_resistance(slab: Slab) -> float:
    """vRd,c of (6.47), kPa."""
    size, ratio = min(1 + math.sqrt(0.2 / slab.effective_depth), 2), min(slab.reinforcement_ratio or 0, 0.02)
    with_bars = 0.18 / slab.gamma_c * size * (100 * ratio * slab.fck_mpa) ** (1 / 3)
    least = 0.035 * size**1.5 * math.sqrt(slab.fck_mpa)
    return float(MPA * max(with_bars, least) + slab.compression_factor * slab.compression)


def widened(column: Column, opening: Opening) -> Opening:
    """Figure 6.14: one that is longer towards the column than across counts as √(l₁·l₂) wide."""
    along, distances = int(np.argmax(opening.size)), np.abs(opening.centre)
    is_clear = distances[along] - opening.size[along] / 2 >= column.sides[along] / 2 - ROUNDING
    if not is_clear or distances[along] < distances[1 - along] - ROUNDING:
        return opening
    width = math.sqrt(math.prod(opening.size))
    return opening.model_copy(update={"size": tuple(max(side, width) for side in opening.size)})


def _contour(slab: Slab, column: Column, distance: float) -> Contour:
    counted = near(column, slab.openings, max(slab.opening_reach[0] * slab.effective_depth, distance))
    return contour_at(column, distance, [widened(column, each) for each in counted], rounded=True)


def transfer_ratio(slab: Slab, column: Column, loading: Loading) -> Values:
    """At an edge or a corner, the inward moment over 0.17·be·d²·fck of I.1.2(5), with be of Figure 9.9."""
    sides = np.array(column.sides)
    widths = sides[::-1] + sides / len(column.edges)
    limits = 0.17 * widths * slab.effective_depth**2 * slab.fck_mpa * MPA
    return np.maximum(loading.moments * column.inwards() / limits, 0).max(axis=-1)


def _share(slab: Slab, ratio: Values) -> Values:
    return np.interp(ratio, [0.5, 1, 2, 3], slab.moment_shares)


def _by_moments(slab: Slab, column: Column, contour: Contour, loading: Loading) -> Values:
    """What each moment adds to the force by (6.39), about the contour's centroid."""
    shares = _share(slab, np.divide(column.sides, column.sides[::-1]))
    return shares * np.abs(loading.about(contour.centroid)) * contour.length / contour.plastic_moduli


def _without_openings(slab: Slab, column: Column, loading: Loading) -> Values:
    depth, force, inwards, sides = slab.effective_depth, loading.force, column.inwards(), np.array(column.sides)
    contour = contour_at(column, 2 * depth, rounded=True)
    added, moments = _by_moments(slab, column, contour, loading), np.abs(loading.moments)
    if not column.edges:
        if column.is_round:
            return force + np.linalg.norm(added, axis=-1)
        # (6.43) takes over from (6.39), without a jump, by the time the second moment is a thousandth of the first.
        by_one, by_both = added.max(axis=-1), 1.8 * np.linalg.norm(moments / contour.sizes[::-1], axis=-1)
        share = np.minimum(1e3 * moments.min(axis=-1) / np.maximum(moments.max(axis=-1), 1e-30), 1)
        return force + by_one + share * np.maximum(by_both - by_one, 0)
    # (6.44) and (6.46) hold while the eccentricity points into the slab, and the slab can hand over the moment.
    cut = (sides - np.minimum(slab.reduced_reach * depth, sides / 2)) @ np.abs(inwards) * (3 - len(column.edges))
    inward = force * contour.length / (contour.length - cut)
    if len(column.edges) == 1:
        across = int(np.abs(inwards).argmax())
        share = _share(slab, sides[across] / (2 * sides[1 - across]))
        inward = inward + share * moments[..., 1 - across] * contour.length / contour.plastic_moduli[1 - across]
    is_general = (loading.moments * inwards < 0).any(axis=-1) | (transfer_ratio(slab, column, loading) > 1)
    return np.where(is_general, greatest(force + added.sum(axis=-1), inward), inward)


def effective_force(slab: Slab, column: Column, loading: Loading) -> Values:
    """β·VEd. With openings, the worse of that without them and (6.39) on what they leave."""
    whole, contour = _without_openings(slab, column, loading), _contour(slab, column, 2 * slab.effective_depth)
    if math.isclose(contour.length, contour_at(column, 2 * slab.effective_depth, rounded=True).length):
        return whole
    return greatest(whole, loading.force + _by_moments(slab, column, contour, loading).sum(axis=-1))


def _face(slab: Slab, column: Column) -> float:
    """u0 of 6.4.5(3), less the openings' share."""
    whole, limit = contour_at(column, 0.0, rounded=True).length, 3 * slab.effective_depth
    along_edge = float(np.array(column.sides)[::-1] @ np.abs(column.inwards()))
    length = (whole, min(whole, along_edge + limit), min(whole, limit))[len(column.edges)]
    return length * _contour(slab, column, 0.0).length / whole


def _unfit(slab: Slab, column: Column, links: Links) -> str | None:
    if slab.thickness < _THINNEST_WITH_LINKS - ROUNDING:
        return "the slab is under 200 mm thick"
    ring = contour_at(column, min(links.extent, 2 * slab.effective_depth), rounded=True).length
    if 1.5 * links.ring_area / (links.spacing * ring) < 0.08 * math.sqrt(slab.fck_mpa) * MPA / links.yield_strength:
        return "they are under the least area of (9.11)"
    return links.misplaced(slab.effective_depth)


def check_en1992(slab: Slab, column: Column, loading: Loading) -> Iterator[Finding]:
    depth, unfit = slab.effective_depth, _unfit(slab, column, slab.links) if slab.links else None
    links = None if unfit else slab.links
    finding = partial(
        Finding,
        CODE,
        outside=slab.fck_mpa > _STRONGEST_MPA,
        reason=f"the code covers concrete up to {_STRONGEST_MPA} MPa",
        is_lower_bound=True,
        is_brittle=True,
    )
    force, concrete = effective_force(slab, column, loading), concrete_resistance(slab)
    length, resistance = _contour(slab, column, 2 * depth).length, concrete
    if links:
        strength = min((250 + 250 * depth) * MPA, links.yield_strength / slab.gamma_s)
        reinforced = 0.75 * concrete + 1.5 * links.ring_area * strength / (links.spacing * length)
        resistance = max(concrete, min(reinforced, slab.links_limit * concrete))
    clause = "6.4.5" if links else "6.4.4"
    yield finding(clause, "punching", force / (length * depth), resistance, "kPa", links_note(unfit))
    crushing = slab.crushing_factor * 0.6 * (1 - slab.fck_mpa / 250) * slab.fck_mpa * MPA / slab.gamma_c
    yield finding("6.4.5(3)", "crushing at the face", force / (_face(slab, column) * depth), crushing, "kPa")
    if column.edges:
        yield finding("I.1.2(5)", "moment handed to the column", transfer_ratio(slab, column, loading))
    if links:
        outer = _contour(slab, column, links.extent + slab.outer_distance * depth).length
        yield finding("6.4.5(4)", "punching beyond the links", force / (outer * depth), concrete, "kPa")
        yield Finding(CODE, "9.4.3", "spacing of links", links.spacing, 0.75 * depth, "m")
        if links.leg_spacing:
            yield Finding(CODE, "9.4.3", "spacing of legs", links.leg_spacing, 1.5 * depth, "m")
