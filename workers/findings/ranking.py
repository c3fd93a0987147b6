"""Merging concerns as the cases stream by, and the rows of the table `findings`."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field

from dynamics.concerns import KINDS, Concern, Kind, some_of
from dynamics.results import Cell, Columns
from workers.jobs.grid import Grid

TABLE = "findings"
NOTHING = "none"  # the kind of the one row of a job without findings
SHOWN = 10  # at the top of the terminal, the page, the report and the workbook
_MOST_TOPICS = 40  # of a kind; further ones are merged, which bounds the table and the memory
_OTHERS = "others"
_TABLE_NAMED = re.compile(r"\b(?:table|see) (?!the )(\w+)")


def columns(keys: Columns) -> Columns:
    return {
        "rank": "1 is the gravest",
        "kind": f"{', '.join(KINDS)}; or {NOTHING}, in the only row of a job without findings",
        "topic": "The cases that share it and the kind make one finding",
        "message": "What was found, in the worst of those cases",
        "cases": "How many share it; empty for what is known before solving",
        **{name: f"{meaning}; of the worst case" for name, meaning in keys.items()},
        "where": "Those cases, in words",
        "see": "The table to look at",
    }


@dataclass(frozen=True)
class Finding:
    concern: Concern
    keys: Mapping[str, Cell] = field(default_factory=dict)  # by the grid's axes
    cases: int | None = None
    where: str | None = None


@dataclass
class _Shared:
    """The cases that have one kind and topic."""

    worst: Concern
    worst_case: int
    last_case: int = -1
    count: int = 0
    models: set[int] = field(default_factory=set)
    foundations: set[int] = field(default_factory=set)


def case_name(keys: Mapping[str, Cell]) -> str:
    names = ", ".join(str(keys[key]) for key in ("model", "foundation", "record") if keys.get(key) is not None)
    return names + (f" × {keys['scale']:g}" if keys.get("scale") is not None else "")


class Ranking:
    def __init__(self, grid: Grid) -> None:
        self._grid = grid
        self._per_structure = len(grid.axes["record"]) * len(grid.axes["scale"])
        self._shared: dict[tuple[Kind, str], _Shared] = {}
        self._topics: Counter[Kind] = Counter()

    def add(self, case: int, concerns: Iterable[Concern]) -> None:
        model, foundation = divmod(case // self._per_structure, len(self._grid.axes["foundation"]))
        for concern in concerns:
            key = concern.kind, concern.topic
            if key not in self._shared:
                self._topics[concern.kind] += 1
                key = key if self._topics[concern.kind] <= _MOST_TOPICS else (concern.kind, _OTHERS)
                self._shared.setdefault(key, _Shared(concern, case))
            shared = self._shared[key]
            if concern.size > shared.worst.size:
                shared.worst, shared.worst_case = concern, case
            if case != shared.last_case:
                shared.count, shared.last_case = shared.count + 1, case
                shared.models.add(model)
                shared.foundations.add(foundation)

    def _where(self, shared: _Shared, keys: Mapping[str, Cell]) -> str | None:
        if shared.count == 1:
            return case_name(keys) or None
        words = f"in {shared.count:,} of {self._grid.size:,} cases"
        for axis, places, word in (("model", shared.models, "of"), ("foundation", shared.foundations, "on")):
            labels = self._grid.axes[axis]
            if len(places) == len(labels) > 1:
                words += f", {word} every {axis}"
            elif len(labels) > 1:
                words += f", {word} {some_of([str(labels[place]) for place in sorted(places)])}"
        return f"{words}; {'worst' if shared.worst.size else 'first'} in {case_name(keys)}"

    def findings(self) -> list[Finding]:
        found = []
        for (kind, topic), shared in self._shared.items():
            keys = dict(zip(self._grid.axes, self._grid.labels(shared.worst_case), strict=True))
            concern = Concern(kind, topic, shared.worst.text, shared.worst.size)
            found.append(Finding(concern, keys, shared.count, self._where(shared, keys)))
        return found


def _order(finding: Finding) -> tuple[int, int, float, int, str]:
    """Among doubts the job's warnings lead, in their own order: a slip in the input puts every result in doubt."""
    concern = finding.concern
    kind, size = concern.rank
    if concern.kind == "doubt" and finding.cases is None:
        return kind, 0, 0.0, 0, ""
    return kind, 1, size, -(finding.cases or 0), concern.topic


def _nothing_found(tables: Collection[str]) -> str:
    if "checks" in tables or "fatigue" in tables:
        return "nothing was found by the checks that this job makes; they say nothing of what they do not cover"
    return "nothing was found, but this job makes no code check, so that is no verdict on any structure"


def rows(findings: Iterable[Finding], tables: Collection[str]) -> list[list[Cell]]:
    """In the order of `columns`. `tables` are the job's. Without findings, one row says what that is worth."""
    listed: list[list[Cell]] = []
    for rank, finding in enumerate(sorted(findings, key=_order), 1):
        concern, keys = finding.concern, map(finding.keys.get, ("model", "foundation", "record", "scale"))
        named = (name for name in _TABLE_NAMED.findall(concern.text) if name in tables)
        see = next(named, "cases" if finding.cases else None)
        listed.append([rank, concern.kind, concern.topic, concern.text, finding.cases, *keys, finding.where, see])
    return listed or [[None, NOTHING, None, _nothing_found(tables), *[None] * 7]]
