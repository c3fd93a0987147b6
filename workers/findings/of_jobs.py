"""What is found of a job as a whole: its warnings, its suite's conditions, and the cases that it lacks."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from dynamics.concerns import Concern, Kind, some_of
from dynamics.ground_motion.suite import PlanTable
from dynamics.ground_motion.suite_conditions import code_of
from dynamics.results import Cell
from workers.findings.of_cases import topic_of
from workers.findings.ranking import Finding
from workers.jobs.grid import Grid

CONDITIONS = "scaling_checks"
_SUBJECT = re.compile(
    r"(?:(model|foundation|record|climate) (.+?)|((\w+)(?:\[(\d+)\])?(?:\.[^(]+?)?(?: \(.+?\))?)): (.+)"
)
_UNMET: dict[Cell, Kind] = {"no": "failed check", "not checked": "not checked"}
_LEFT_UNCHECKED = ("and is left out", "not checked")


def _keys(subject: re.Match[str], grid: Grid) -> dict[str, Cell]:
    key, name, _, field, index, _ = subject.groups()
    if key:
        axis = "record" if key == "climate" else key
        return {axis: name} if name in grid.axes[axis] else {}
    if field == "models" and index and int(index) < len(grid.axes["model"]):
        return {"model": grid.axes["model"][int(index)]}
    return {}


def _said(warning: str) -> str:
    """Without the model, the record or the field that it is said of."""
    subject = _SUBJECT.fullmatch(warning)
    return subject[6] if subject else warning


def thinned(warnings: Sequence[str], most: int) -> list[str]:
    """In their order. Repeats give way first, so that a thousand of one warning cannot push out another."""
    seen: Counter[str] = Counter()
    repeats = []
    for warning in warnings:
        topic = topic_of(_said(warning))
        repeats.append(seen[topic])
        seen[topic] += 1
    return [warnings[at] for at in sorted(sorted(range(len(warnings)), key=repeats.__getitem__)[:most])]


def of_warnings(warnings: Sequence[str], grid: Grid) -> Iterator[Finding]:
    """Those that say the same of several models, records or fields make one finding."""
    alike: dict[str, list[tuple[str, re.Match[str] | None]]] = {}
    for warning in warnings:
        if f"table {CONDITIONS}" not in warning:  # that table gives findings of its own
            alike.setdefault(topic_of(_said(warning)), []).append((warning, _SUBJECT.fullmatch(warning)))
    for topic, ((text, subject), *others) in alike.items():
        kind: Kind = "not checked" if any(words in _said(text) for words in _LEFT_UNCHECKED) else "doubt"
        names = [own.removesuffix(f": {match[6]}") if match else own for own, match in others]
        where = f"likewise {some_of(names)}" if names else None
        yield Finding(Concern(kind, topic, text), _keys(subject, grid) if subject else {}, where=where)


def of_conditions(table: PlanTable) -> Iterator[Finding]:
    """Each clause on the suite that is not met, where it is furthest from it."""
    worst: dict[tuple[Cell, Cell], Finding] = {}
    for row in (dict(zip(table.columns, cells, strict=True)) for cells in table.rows):
        if kind := _UNMET.get(row["satisfied"]):
            topic, size = f"{code_of(row['clause'])} {row['clause']}", 0.0
            text, keys = f"{topic} is not checked: {row['condition']}", dict[str, Cell]()
            if kind == "failed check":
                value, required = float(row["value"] or 0), float(row["required"] or 0)
                text = f"the suite does not meet {topic}: {row['condition']}, is {value:.4g} and needs {required:.4g}"
                keys, size = {key: row[key] for key in ("model", "foundation", "scale")}, required / max(value, 1e-9)
            found = Finding(Concern(kind, topic, f"{text}; see the table {CONDITIONS}", size), keys)
            worst[kind, topic] = max(worst.get((kind, topic), found), found, key=lambda each: each.concern.size)
    return iter(worst.values())


def of_the_plan(warnings: Sequence[str], tables: Mapping[str, PlanTable], grid: Grid) -> list[Finding]:
    return [*(of_conditions(tables[CONDITIONS]) if CONDITIONS in tables else ()), *of_warnings(warnings, grid)]


def of_missing_cases(status: str, missing: int, total: int) -> Iterator[Finding]:
    if missing:
        topic, fate = ("cancelled", "were cancelled") if status == "cancelled" else ("unfinished", "are not solved yet")
        text = f"{missing:,} of {total:,} cases {fate}, and any of them may be worse than those listed"
        yield Finding(Concern("no result", topic, text), cases=missing)


def of_an_early_release() -> Finding:
    text = "this job was submitted to a release with results that have since been corrected; submit it again"
    return Finding(Concern("doubt", "earlier release", text))
