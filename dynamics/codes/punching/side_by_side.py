"""Every code that a slab asks for."""

from collections.abc import Iterator

from dynamics.codes.finding import Finding, unchecked
from dynamics.codes.punching import aci318, en1992, research, russian
from dynamics.codes.punching.contour import contour_at, gap_to
from dynamics.codes.punching.joint import Column, Loading, Slab

_CODES = {
    "snip": (russian.SNIP, russian.check_snip),
    "sp63": (russian.SP_63, russian.check_sp63),
    "en1992": (en1992.CODE, en1992.check_en1992),
    "aci318": (aci318.CODE, aci318.check_aci318),
    "research": (research.CODE, research.estimate),
}
_LONGEST = 4  # a longer column is a wall, which punches at its ends


def out_of_scope(slab: Slab, column: Column) -> str | None:
    if max(column.sides) > _LONGEST * min(column.sides):
        return f"its column is over {_LONGEST} times as long as it is wide"
    if len(column.edges) > abs(column.inwards()).sum():
        return "the slab ends on two opposite sides of it"
    if column.is_round and column.edges:
        return "it is a round column at an edge"
    if any(gap_to(column, opening) < -1e-9 for opening in slab.openings):
        return "an opening cuts into its column"
    openings = [en1992.widened(column, each) for each in slab.openings] if "en1992" in slab.codes else slab.openings
    whole, left = (contour_at(column, slab.effective_depth, each).length for each in ((), openings))
    return "openings leave under a third of its contour" if left < whole / 3 else None


def not_checked(slab: Slab, reason: str) -> list[Finding]:
    return [unchecked(_CODES[code][0], "punching", reason) for code in slab.codes if code != "research"]


def slab_warnings(slab: Slab) -> Iterator[str]:
    if slab.links and not slab.links.leg_spacing:
        yield "the spacing of links along a ring is not checked; give links.leg_spacing"
    if {"snip", "sp63"} & {*slab.codes} and not {"en1992", "aci318"} & {*slab.codes}:
        yield (
            "SNiP ignores the moment at a column and SP 63 caps it, so neither finds a slab that fails under a "
            "large one, as in an earthquake; add en1992 or aci318 to codes"
        )
    if "research" in slab.codes:
        assert slab.concrete_strength and slab.reinforcement_ratio
        if doubt := research.strut_and_tie_doubt(slab.reinforcement_ratio, slab.concrete_strength, slab.bar_strength):
            yield doubt


def check_punching(slab: Slab, column: Column, loading: Loading) -> Iterator[Finding]:
    if reason := out_of_scope(slab, column):
        yield from not_checked(slab, reason)
        return
    for code in dict.fromkeys(slab.codes):
        yield from _CODES[code][1](slab, column, loading)
