"""The job's answer, in words. It says nothing that a table does not."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from api.exports.report.blocks import figure
from api.exports.report.source import Row, Source
from dynamics.checks import tables as checks

_MOST_LINES = 6
_VERDICTS = {"fails": "fails", "not checked": "is not fully checked", "passes": "passes the checks that were asked for"}
_GRAVE = ("collapse", "brittle failure", "failed check", "no result")
_ENDINGS = {"collapsed": " collapses", "not_converged": " loses equilibrium before the end"}
_LEADING = (
    *("period_1_s", "critical_factor", "peak_deflection_m", "target_roof_displacement_m", "peak_worst_drift_ratio"),
    *(
        "peak_base_shear_kN",
        "peak_base_shear_y_kN",
        "peak_isolator_displacement_m",
        "members_past_sd",
        "members_past_shear",
    ),
    *("least_safety_factor", "pga_m_s2"),
)
_COMPARED = (
    "period_1_s",
    "critical_factor",
    "peak_deflection_m",
    "peak_worst_drift_ratio",
    "peak_base_shear_kN",
    "peak_base_shear_y_kN",
)


def _first(lines: list[str], table: str) -> list[str]:
    more = len(lines) - _MOST_LINES
    return lines[:_MOST_LINES] + [f"{more} more are in the table {table}."] * (more > 0)


def _lower(words: str) -> str:
    return words[0].lower() + words[1:]


def _place(row: Row) -> str:
    scale = f" at scale {figure(row['scale'])}" if row.get("scale") not in (None, 1) else ""
    return f"“{row['model']}” on “{row['foundation']}”{scale}"


def _of_checks(source: Source) -> list[str]:
    rows = [row for row in source.rows("alternatives") if row["code"] == checks.EVERY_CODE]
    lines = []
    for row in sorted(rows, key=checks.severity, reverse=True):
        place = f"{row['member']} ({row['clause']}, {row['check']})"
        worst = f": the worst utilisation is {figure(row['utilisation'], 3)}, in {place}"
        note = f"; {row['note']}" if row["note"] else ""
        lines.append(f"{_place(row)} {_VERDICTS[str(row['verdict'])]}{worst * (row['utilisation'] is not None)}{note}.")
    return _first(lines, "alternatives")


def _of_towers(source: Source) -> list[str]:
    rows = sorted(source.rows("summary"), key=lambda row: {"fails": 0, "not proven": 1}.get(str(row["verdict"]), 2))
    lines = [
        f"{_place(row)} {'is ' * (row['verdict'] == 'not proven')}{row['verdict']}."
        + f" The worst utilisation in strength is {figure(row['strength_utilisation'], 3)}."
        * (row["strength_utilisation"] is not None)
        + f" The shortest fatigue life is {figure(row['life_years'], 3)} years, at {row['governing_detail']}."
        * (row["life_years"] is not None)
        for row in rows
    ]
    return _first(lines, "summary")


def _of_capacities(source: Source) -> list[str]:
    states = defaultdict(list)
    for row in source.chosen_rows("fragility"):
        median = row["median_sa_g"] and f" at a median Sa(T1) of {source.amount(row['median_sa_g'], 'sa_g')}"
        note = f"; {row['note']}" if row["note"] else ""
        states[_place(row)].append(
            f"{row['limit_state']}{median or ''} ({row['reached']} of {row['records']} records{note})"
        )
    return _first([f"{place} reaches {'; '.join(own)}." for place, own in states.items()], "fragility")


def _by_foundation(rows: Iterator[Row], quantities: tuple[str, ...]) -> list[list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        if row.get("quantity") in quantities:
            groups[row.get("model"), row.get("foundation")].append(row)
    return [sorted(own, key=lambda row: quantities.index(str(row["quantity"]))) for own in groups.values()]


def _median_of(source: Source, row: Row) -> str:
    name = str(row["quantity"])
    median, most = (source.amount(row[column], name) for column in ("median", "maximum"))
    return f"{_lower(source.name_of(name))} {median}" + f" (at most {most})" * (most != median)


def _of_a_suite(source: Source) -> list[str]:
    lines = []
    for own in _by_foundation(source.chosen_rows(source.analysis.demand_table), _LEADING):
        parts = [_median_of(source, row) for row in own if row["maximum"]]
        first = own[0]
        place = _place(first) if first.get("model") else "The suite"
        fallen = (
            f" collapses under {first['collapsed']} of {first['records']} records." if first.get("collapsed") else ""
        )
        stood = (
            f"the {first['count']} of {first['records']} records with a result"
            if first["count"] != first["records"]
            else f"{first['count']} record{'s' * (first['count'] != 1)}"
        )
        medians = (
            f" The medians over {stood} are: {'; '.join(parts)}."
            if parts
            else " No record gave a peak; the findings say why."
        )
        lines.append(place + (fallen or ".") + medians)
    return _first(lines, source.analysis.demand_table)


def _of_other_collapses(source: Source) -> list[str]:
    """The models and scales that the report does not go into must not hide theirs."""
    shown = source.model and source.model.name, source.scale
    rows = (row for row in source.rows("summary") if row.get("collapsed") and (row["model"], row["scale"]) != shown)
    lines = (f"{_place(row)} collapses under {row['collapsed']} of {row['records']} records." for row in rows)
    return _first(list(dict.fromkeys(lines)), "summary")


def _of_single_cases(source: Source) -> list[str]:
    lines = []
    for row in sorted(source.rows("cases"), key=lambda row: row["status"] == "ok"):
        names = [name for name in _LEADING if row.get(name)]
        figures = "; ".join(f"{_lower(source.name_of(name))} {source.amount(row[name], name)}" for name in names)
        ending = "" if row["status"] == "ok" else _ENDINGS.get(str(row["status"]), " has no result")
        lines += [f"{_place(row)}{ending}{': ' * bool(figures)}{figures}."] * bool(figures or ending)
    return _first(lines, "cases")


def _of_comparisons(source: Source, table: str, key: str) -> list[str]:
    lines = []
    rows = source.chosen_rows(table) if key == "foundation" else source.rows(table)
    for own in _by_foundation((row for row in rows if row.get("scale") in (None, source.scale)), _COMPARED):
        ratios = [
            (row, row.get("median_ratio") or row.get("ratio")) for row in own if row.get("median") or row.get("value")
        ]
        parts = [
            f"{float(ratio):.3g} times the {_lower(source.name_of(str(row['quantity'])))}"
            for row, ratio in ratios
            if ratio
        ]
        notes = "".join(f" Note: {note}." for note in dict.fromkeys(row["note"] for row in own if row.get("note")))
        subject = f"“{own[0][key]}”" if key == "foundation" else _place(own[0])
        lines += [f"Beside “{own[0]['baseline']}”, {subject} has {'; '.join(parts)}.{notes}"] * bool(parts)
    return _first(lines, table)


def _results(source: Source) -> list[str]:
    kind = source.job.analysis
    if kind == "vortex_shedding":
        return _of_towers(source)
    if kind == "ida":
        return _of_capacities(source)
    demands = _of_a_suite(source) if source.analysis.uses_records else _of_single_cases(source)
    compared = [
        *_of_comparisons(source, "comparison", "foundation"),
        *_of_comparisons(source, "model_comparison", "model"),
    ]
    is_judged = "checks" in source.names or "damage" in source.names
    unjudged = ["No code check was asked for, so this is no verdict on the members' strength."]
    return [
        *_of_checks(source),
        *_of_other_collapses(source),
        *demands,
        *compared,
        *unjudged * (source.analysis.takes_checks and not is_judged),
    ]


def answer(source: Source) -> list[str]:
    """A verdict of one table must not read as that of the job."""
    kinds = Counter(str(row["kind"]) for row in source.rows("findings"))
    grave = ", ".join(f"{kind} ({kinds[kind]})" for kind in _GRAVE if kinds[kind])
    is_unmet = any(row["satisfied"] == "no" for row in source.rows("scaling_checks"))
    return [
        *[f"Read what follows with the grave findings above: {grave}."] * bool(grave),
        *["The suite does not meet its code's conditions, so these results are not for design."] * is_unmet,
        *_results(source),
    ]
