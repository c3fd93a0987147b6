"""The checks that govern, over the whole job: each with its clause, its formula and its numbers."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from api.exports.report.blocks import Block, Grid, Heading, Words, figure
from api.exports.report.source import Row, Source
from dynamics.checks import tables as checks
from dynamics.codes.formulas import TOWERS, formula_of
from dynamics.results import Cell
from workers.tables import us_units

_MOST_PASSING = 14
_HEADINGS = ("Clause and check", "Where", "Formula", "Demand", "Capacity", "Ratio", "Verdict")


@dataclass(frozen=True)
class Governing:
    title: str
    where: str
    formula: str
    demand: str
    capacity: str
    ratio: float | None
    verdict: str

    @property
    def severity(self) -> tuple[int, float]:
        return {checks.FAILS: 2, checks.NOT_CHECKED: 1}.get(self.verdict, 0), self.ratio or 0.0


def _number(cell: Cell) -> float | None:
    return float(cell) if isinstance(cell, int | float) else None


def _where(source: Source, row: Row, *parts: Cell) -> str:
    time = f"at {figure(row['time_s'], 3)} s" if row.get("time_s") is not None else None
    return "; ".join(str(part) for part in (*parts, row.get("combination"), source.case_of(row), time) if part)


def _worst_of_each(rows: Iterator[Row], kind: Callable[[Row], object]) -> list[Row]:
    worst: dict[object, Row] = {}
    for row in rows:
        before = worst.setdefault(kind(row), row)
        worst[kind(row)] = max(before, row, key=checks.severity)
    return list(worst.values())


def _of_a_check(source: Source, row: Row, title: str, formula: str | None) -> Governing:
    shown = us_units.of_a_check(row) if source.units == "us" else row
    demand, capacity = (
        f"{figure(shown[name])} {shown['unit'] or ''}".strip() if shown[name] is not None else ""
        for name in ("demand", "capacity")
    )
    words = ". ".join(str(part) for part in (formula, row["note"] and f"Note: {row['note']}") if part)
    where = _where(source, row, row.get("member") or row.get("part"))
    return Governing(title, where, words, demand, capacity, _number(row["utilisation"]), str(row["verdict"]))


def _with_our_verdict(row: Row) -> Row:
    """A tower's tables say `not proven`, and the fatigue of a time history has only its sum."""
    verdict = row.get("verdict") or (checks.FAILS if float(row.get("damage") or 0) > 1 else "")
    return row | {"verdict": checks.NOT_CHECKED if verdict == "not proven" else verdict}


def _code_checks(source: Source) -> Iterator[Governing]:
    rows = (row for row in source.rows("checks") if row["verdict"] != checks.FOR_INFORMATION)
    # What is not checked must not hide the worst of what is.
    for row in _worst_of_each(
        rows, lambda row: (row["code"], row["clause"], row["check"], row["verdict"] == checks.NOT_CHECKED)
    ):
        formula = None if row["verdict"] == checks.NOT_CHECKED else formula_of(str(row["code"]), str(row["check"]))
        yield _of_a_check(source, row, f"{row['code']} {row['clause']}: {row['check']}", formula)
    towers = map(_with_our_verdict, source.rows("strength"))
    for row in _worst_of_each(towers, lambda row: (row["check"], row["verdict"] == checks.NOT_CHECKED)):
        yield _of_a_check(source, row, f"In wind: {row['check']}", formula_of(TOWERS, str(row["check"])))


@dataclass(frozen=True)
class _Rated:
    """A table whose rows each have a ratio, of a demand over a capacity."""

    table: str
    title: str
    formula: str
    place: str
    ratio: str
    demand: str
    capacity: str
    has_verdict: bool = True


_RATED = (
    _Rated(
        "damage",
        "EN 1998-3 (A.1): chord rotation",
        "θ over θum. The level SD ends at ¾·θum/γel, and NC at θum/γel",
        "member",
        "rotation_ratio",
        "chord_rotation_rad",
        "ultimate_rotation_rad",
        has_verdict=False,
    ),
    _Rated(
        "damage",
        "EN 1998-3 (A.12): shear",
        "V ≤ VR, which falls with the ductility; at most the crushing of the web",
        "member",
        "shear_ratio",
        "shear_kN",
        "shear_capacity_kN",
    ),
    _Rated(
        "joint_shear",
        "ASCE 41: shear of a joint",
        "Vj ≤ 0.083·γ·√fc·bj·hc",
        "node",
        "shear_ratio",
        "shear_kN",
        "shear_capacity_kN",
    ),
)


def _ratings(source: Source) -> Iterator[Governing]:
    for each in _RATED:
        if row := max(
            (row for row in source.rows(each.table) if row[each.ratio]),
            key=lambda row: float(row[each.ratio] or 0),
            default=None,
        ):
            ratio = float(row[each.ratio] or 0)
            level = f"meets {row['bending_level']}" if row.get("bending_level") in ("DL", "SD") else "fails"
            verdict = ("fails" if ratio > 1 else "passes") if each.has_verdict else level
            amounts = source.amount(row[each.demand], each.demand), source.amount(row[each.capacity], each.capacity)
            yield Governing(each.title, _where(source, row, row[each.place]), each.formula, *amounts, ratio, verdict)


def _bearing(source: Source) -> Iterator[Governing]:
    rows = (row for row in source.rows("bearing") if row["safety_factor"] is not None)
    if row := min(rows, key=lambda row: float(row["safety_factor"] or 0), default=None):
        factor = float(row["safety_factor"] or 0)
        formula = f"Nu/N is {figure(factor, 3)}, on the effective area and with no partial factor"
        amounts = (source.amount(row[name], name) for name in ("vertical_kN", "capacity_kN"))
        ratio, verdict = 1 / factor if factor else None, "fails" if factor < 1 else ""
        yield Governing(
            "Bearing of a footing",
            _where(source, row, row["node"]),
            formula,
            next(amounts),
            next(amounts),
            ratio,
            verdict,
        )


def _fatigue(source: Source) -> Iterator[Governing]:
    rows = (_with_our_verdict(row) | {"utilisation": row["damage"]} for row in source.rows("fatigue"))
    for row in _worst_of_each(rows, lambda row: row.get("code")):
        formula = "Miner's sum of the stress ranges, Σ n/N ≤ 1; the capacity is the range that it stands for ever"
        formula += f". Note: {row['note']}" if row.get("note") else ""
        demand, capacity = (
            source.amount(row[name], name) if row.get(name) else ""
            for name in ("stress_range_MPa", "endurance_range_MPa")
        )
        title, where = f"{row.get('code') or 'EN 1993-1-9'}: fatigue", _where(source, row, row["detail"])
        ratio = None if row["verdict"] == checks.NOT_CHECKED else _number(row["damage"])
        yield Governing(title, where, formula, demand, capacity, ratio, str(row["verdict"]))


def governing_checks(source: Source) -> Iterator[Block]:
    found = [*_code_checks(source), *_ratings(source), *_bearing(source), *_fatigue(source)]
    if not found:
        return
    found.sort(key=lambda each: each.severity, reverse=True)
    shown = found[: sum(each.verdict != checks.PASSES for each in found) + _MOST_PASSING]
    yield Heading("Governing checks")
    yield Words(
        "Each clause at its worst, over the members and every case that has a result; the gravest first.", is_quiet=True
    )
    yield Grid(
        _HEADINGS,
        [
            [each.title, each.where, each.formula, each.demand, each.capacity, each.ratio, each.verdict]
            for each in shown
        ],
    )
    if rest := found[len(shown) :]:
        most = figure(max(each.ratio or 0.0 for each in rest), 3)
        yield Words(f"{len(rest)} more clauses pass, at up to {most}; the workbook has them.", is_quiet=True)
