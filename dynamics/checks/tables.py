"""The table `checks`, and `alternatives`, which sets each model's worst beside its weight."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from dynamics.concerns import Concern, Kind, some_of
from dynamics.results import Cell, by_column

Row = dict[str, Cell]
PASSES, FAILS, NOT_CHECKED, FOR_INFORMATION = "passes", "fails", "not checked", "for information"
EVERY_CODE = "all"
BY_CODE = "worst_by_code"  # stored with each case, for `alternatives`
BRITTLE = "brittle"  # marks a row for `concerns`; it is no column

CHECKS = {
    "member": "Or a member's end, a node or a storey",
    "code": "The standard",
    "clause": "In it",
    "check": "What the clause limits",
    "demand": "In the unit beside it",
    "capacity": "1 where the demand is a sum of ratios",
    "unit": "Of the demand and the capacity",
    "utilisation": "Demand over capacity, at its worst",
    "verdict": "passes, fails, not checked (the note says why), or for information",
    "combination": "That governs; in a pushover, the roof drift",
    "time_s": "The instant that governs, in a time history",
    "distance_m": "From the member's start, where one place governs",
    "note": "Why it is not checked, or what the figure leaves out",
}
CASES = {
    "utilisation": "The worst in the table checks; it says nothing of what was not checked",
    "failed_checks": "Rows of checks that fail",
    "unchecked": "Rows of checks that are outside their clause's scope",
    "structure_mass_t": "Of the members and a flat slab; only with checks",
}
ALTERNATIVES = {
    "scale": "The entry of scales",
    "code": f"One standard, or {EVERY_CODE}",
    "verdict": "fails if a check fails or a case collapses; else not checked if any check or case is missing",
    "utilisation": "The worst over the members, combinations and records",
    "structure_mass_t": CASES["structure_mass_t"],
    **dict.fromkeys(("member", "clause", "check", "combination", "record", "time_s"), "That governs"),
    "note": "What is missing from the utilisation",
}


def severity(row: Mapping[str, Cell]) -> tuple[int, float]:
    return {FAILS: 2, NOT_CHECKED: 1}.get(str(row["verdict"]), 0), float(row.get("utilisation") or 0)


def withheld(row: Row, reason: str) -> Row:
    return row | dict.fromkeys(("demand", "capacity", "unit", "utilisation")) | {"verdict": NOT_CHECKED, "note": reason}


def _worst(rows: Sequence[Row]) -> Row:
    """The highest utilisation, under the gravest verdict."""
    highest = max(rows, key=lambda row: float(row.get("utilisation") or 0), default={})
    return highest | {"verdict": max(rows, key=severity)["verdict"] if rows else NOT_CHECKED}


def _failure(kind: Kind, code: str, rows: list[Row]) -> Concern:
    worst, others = max(rows, key=severity), len({row["member"] for row in rows}) - 1
    size = float(worst["utilisation"] or 0)
    text = f"{worst['member']} fails {code} {worst['clause']}, {worst['check']}, at {max(size, 1.01):.2f}"
    text += f" under {worst['combination']}" if worst.get("combination") else ""
    text += f", and {others} more fail that code" if others else ""
    return Concern(kind, code, f"{text}: see the table checks", size)


def concerns(rows: list[Row]) -> list[Concern]:
    """One for each code that fails, and one for each reason that something is not checked."""
    failed: dict[tuple[Kind, str], list[Row]] = defaultdict(list)
    skipped: dict[tuple[Cell, Cell], dict[str, None]] = defaultdict(dict)
    for row in rows:
        if row["verdict"] == FAILS:
            failed["brittle failure" if row.get(BRITTLE) else "failed check", str(row["code"])].append(row)
        elif row["verdict"] == NOT_CHECKED:
            skipped[row["code"], row["note"]][str(row["member"])] = None
    return [
        *(_failure(kind, code, own) for (kind, code), own in failed.items()),
        *(
            Concern("not checked", f"{code}: {reason}", f"{code} is not checked for {some_of([*names])}: {reason}")
            for (code, reason), names in skipped.items()
        ),
    ]


def of_a_case(rows: list[Row], mass: float | None) -> tuple[Row, dict[str, dict[str, list[Cell]]]]:
    rows = [{name: cell for name, cell in row.items() if name != BRITTLE} for row in rows]
    verdicts = [row for row in rows if row["verdict"] != FOR_INFORMATION]
    groups = {EVERY_CODE: verdicts} | {
        str(code): [row for row in verdicts if row["code"] == code]
        for code in dict.fromkeys(row["code"] for row in verdicts)
    }
    by_code = [
        _worst(own)
        | {"code": code, "structure_mass_t": mass, "note": None}
        | {
            name: sum(row["verdict"] == verdict for row in own)
            for name, verdict in (("failed_checks", FAILS), ("unchecked", NOT_CHECKED))
        }
        for code, own in groups.items()
    ]
    cells = {name: by_code[0].get(name) for name in CASES}
    return cells, {"checks": by_column(rows), BY_CODE: by_column(by_code)}


def alternatives(cases: Sequence[tuple[Row, Mapping[str, Sequence[Cell]] | None]]) -> Iterator[Row]:
    """Of one model, foundation and scale, from each case's keys and status, and its table BY_CODE."""
    by_code: dict[Cell, list[Row]] = defaultdict(list, {EVERY_CODE: []})
    for keys, table in cases:
        for cells in zip(*(table or {}).values(), strict=True):
            row = dict(zip(table or {}, cells, strict=True))
            by_code[row["code"]].append(keys | row)
    collapsed = sum(keys["status"] == "collapsed" for keys, _ in cases)
    missing = sum(not table for _, table in cases) - collapsed
    for code, rows in by_code.items():
        worst, skipped = _worst(rows), max((int(row["unchecked"] or 0) for row in rows), default=0)
        counts = {"of the cases collapsed": collapsed, "of the cases have no result": missing, "not checked": skipped}
        notes = [f"{count} {words}" for words, count in counts.items() if count]
        verdict = FAILS if collapsed or worst["verdict"] == FAILS else NOT_CHECKED if missing else worst["verdict"]
        nothing = "no check covers it" if worst.get("member") is None else None
        yield (
            cases[0][0]
            | {"record": None}
            | worst
            | {"code": code, "verdict": verdict, "note": "; ".join(notes) or nothing}
        )
