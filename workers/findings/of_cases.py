"""A case's concerns: as they are stored, or from what a case that states none has to show."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from dynamics.concerns import Concern, Kind

STORED = "_concerns"  # among a case's cells; it is no column
_FIGURE = re.compile(r"(?<![^\W\d])\d[\d.,]*(?:e[-+]?\d+)?")
_LONGEST_TOPIC = 60
_ENDINGS: dict[str, tuple[Kind, str]] = {
    "collapsed": ("collapse", "collapse"),
    "not_converged": ("no result", "no equilibrium"),
}
# Counts in `cases` that are a concern unless they are zero: the kind, the topic, the size's column, and the words.
_COUNTS: dict[str, tuple[Kind, str, str, str]] = {
    "members_past_shear": (
        *("brittle failure", "shear capacity", "peak_shear_ratio"),
        "members past their shear capacity: {:g}; see the table damage",
    ),
    "members_past_nc": (
        *("failed check", "near collapse", "peak_rotation_ratio"),
        "members past the limit state of near collapse: {:g}; see the table damage",
    ),
    "failed_checks": ("failed check", "checks", "utilisation", "checks that fail: {:g}; see the table checks"),
    "unchecked": ("not checked", "checks", "", "clauses that are not checked: {:g}; see the table checks"),
}
_TOWER_VERDICTS: dict[str, Kind] = {"fails": "failed check", "not proven": "not checked"}


def encoded(concerns: Sequence[Concern]) -> list[list[str | float]]:
    # A size without bound has no place in JSON.
    return [[each.kind, each.topic, each.text, float(f"{min(1e300, each.size):.8g}")] for each in concerns]


def topic_of(text: str) -> str:
    """Its opening words without their figures, so that texts of one pattern share it."""
    words = _FIGURE.sub("…", text.partition(";")[0])
    return words if len(words) <= _LONGEST_TOPIC else words[:_LONGEST_TOPIC].rpartition(" ")[0] + " …"


def _of_the_ending(status: str, message: str | None) -> Concern:
    text = message or status.replace("_", " ")
    kind, topic = _ENDINGS.get(status, ("no result", topic_of(text)))
    return Concern(kind, topic, text)


def _of_the_cells(cells: Mapping[str, Any]) -> Iterator[Concern]:
    for column, (kind, topic, size, words) in _COUNTS.items():
        if count := cells.get(column):
            yield Concern(kind, topic, words.format(count), cells.get(size) or 0.0)
    if (damage := cells.get("fatigue_damage") or 0) > 1:
        yield Concern("failed check", "fatigue", "a detail fails in fatigue; see the table fatigue", damage)
    if (verdict := cells.get("verdict")) in _TOWER_VERDICTS:
        text = f"the detail {cells.get('governing_detail')} has the verdict {verdict}; see the table fatigue"
        yield Concern(_TOWER_VERDICTS[verdict], "fatigue", text)


def concerns_of(status: str, message: str | None, cells: Mapping[str, Any]) -> list[Concern]:
    """Results of release 0.1.0 state none, and neither does a case that ended in an error."""
    if stated := [Concern(*each) for each in cells.get(STORED, ())]:
        if status == "ok" or any(each.kind in ("collapse", "no result") for each in stated):
            return stated
        return [_of_the_ending(status, message), *stated]
    if status != "ok":
        return [_of_the_ending(status, message), *_of_the_cells(cells)]
    return [*_of_the_cells(cells), *([Concern("doubt", topic_of(message), message)] if message else [])]
