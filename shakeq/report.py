"""A finished job on the terminal, from the tables that were written."""

from collections import Counter
from collections.abc import Iterator, Sequence
from heapq import nsmallest
from itertools import groupby, islice
from operator import itemgetter
from pathlib import Path
from typing import TypeVar

from dynamics.analyses import ANALYSES
from shakeq.documents import Document
from shakeq.findings import print_findings, print_tally
from shakeq.terminal import print_table
from shakeq.written_tables import MOST_GROUPS, Row, figure, findings_in, gravest_first, rows_of

Item = TypeVar("Item")
_SHOWN_PERIODS = (0.1, 0.2, 0.3, 0.5, 0.75, 1, 1.5, 2, 3, 5)
_MOST_FOUNDATIONS, _MOST_REMARKS, _MOST_ROWS = 4, 5, 24
_MOST_ALTERNATIVES = 12
# One record that fails a member or a check is enough, and a median would hide it.
_ALSO_AT_WORST = "members_", "joints_", "utilisation", "peak_worst_drift", "peak_shear_ratio", "fatigue_damage"
_VERDICTS = "fails", "not proven", "not checked"  # the gravest first
_WORDS = {"model", "foundation", "section", "about", "sense", "climate", "verdict", "combination", "member"}
_WORDS |= {"governing_climate", "governing_detail", "governing_code", "strength_verdict", "fatigue_verdict"}
_TOWER = {"model": "Tower", "foundation": "Foundation"}
_WIND = {
    "wind modes": {
        **{**_TOWER, "climate": "Climate", "mode": "Mode", "frequency_hz": "Hz", "critical_speed_m_s": "At, m/s"},
        **{"tip_amplitude_m": "Tip, m", "base_moment_kNm": "Base, kN·m", "vortex_share": "Of along-wind"},
        **{"peak_stress_range_MPa": "Range, MPa", "cycles_per_year": "Cycles a year"},
    },
    "summary": {
        **{**_TOWER, "governing_climate": "Climate", "verdict": "Verdict", "strength_verdict": "Strength"},
        **{"fatigue_verdict": "Fatigue", "governing_detail": "Governing detail", "governing_code": "Code"},
        **{
            "life_years": "Life, years",
            "strength_utilisation": "Utilisation",
            "along_wind_moment_kNm": "Along-wind, kN·m",
        },
    },
}
_LISTED = {
    "modes": {
        **{"model": "Model", "foundation": "Foundation", "combination": "Combination"},
        **{"member": "Led by", "mode": "Mode", "period_s": "Period, s"},
        **{"effective_mass_ratio": "Share of mass, x", "effective_mass_ratio_y": "Share of mass, y"},
        **{
            "effective_mass_ratio_rz": "Share of mass, twist",
            "load_factor": "Load factor",
        },
    },
    "resistances": {
        **{"section": "Section", "about": "About", "sense": "Sense", "axial_kN": "Axial, kN"},
        **{"yield_curvature_1_m": "Yield, 1/m", "yield_moment_kNm": "Yield, kN·m", "peak_moment_kNm": "Peak, kN·m"},
    },
}


def _cell(value: str | None, ratio: str | None) -> str:
    return figure(value or "") + (f" ({float(ratio):.2f})" if ratio else "")


def _beside_the_baseline(foundations: Sequence[Item]) -> Iterator[list[Item]]:
    """As many at a time as a terminal has room for."""
    for first in range(1, max(len(foundations), 2), _MOST_FOUNDATIONS - 1):
        yield [foundations[0], *foundations[first : first + _MOST_FOUNDATIONS - 1]]


def _print_group(summary: list[Row], comparison: list[Row], labels: dict[str, str]) -> None:
    medians = {(row["foundation"], row["quantity"]): row["median"] for row in summary}
    ratios = {(row["foundation"], row["quantity"]): row["median_ratio"] for row in comparison}
    maxima = {(row["foundation"], row["quantity"]): row["maximum"] for row in summary}
    counts = {row["foundation"]: row for row in summary}
    baseline, *others = counts
    print(f"\n{summary[0]['model']}, scale {float(summary[0]['scale']):g}: medians over the records that it stood")
    if any(row["collapsed"] != "0" for row in counts.values()):
        print("They leave out the collapses, and so understate the demand")
    if others:
        print(f"In brackets: the median of the record-by-record ratios to {baseline}")
    for shown in _beside_the_baseline(list(counts)):
        rows = []
        for quantity, label in labels.items():
            keys = [(name, quantity) for name in shown]
            if any(map(medians.get, keys)):
                rows.append([label, *(_cell(medians.get(key), ratios.get(key)) for key in keys)])
            if quantity.startswith(_ALSO_AT_WORST) and any(maxima.get(key) != medians.get(key) for key in keys):
                rows.append(["  under the worst record", *(figure(maxima.get(key, "")) for key in keys)])
        rows += [
            [fate.capitalize(), *(f"{counts[name][fate]} of {counts[name]['records']}" for name in shown)]
            for fate in ("collapsed", "failed", "unsolved")
            if fate == "collapsed" or any(counts[name][fate] != "0" for name in shown)
        ]
        print()
        print_table(["", *shown], rows)


def _print_suite(out: Path, labels: dict[str, str]) -> None:
    """The first scale's measures, and the first damping's spectrum at a few periods."""
    measures = list(rows_of(out, "measures_summary"))
    spectrum = [row for row in rows_of(out, "summary") if row["quantity"] == "psa_g"]
    spectrum = [
        row for row in spectrum if (row["scale"], row["damping"]) == (spectrum[0]["scale"], spectrum[0]["damping"])
    ]
    if len(spectrum) > len(_SHOWN_PERIODS):
        nearest = {
            min(spectrum, key=lambda row: abs(float(row["period_s"]) - period))["period_s"] for period in _SHOWN_PERIODS
        }
        spectrum = [row for row in spectrum if row["period_s"] in nearest]
    named = [(labels[row["quantity"]], row) for row in measures if row["scale"] == measures[0]["scale"]]
    named += [(f"PSA at {float(row['period_s']):g} s, {100 * float(row['damping']):g} %, g", row) for row in spectrum]
    print(f"\nOver {measures[0]['count']} records, scale {float(measures[0]['scale']):g}\n")
    statistics = "mean", "p16", "median", "p84", "maximum"
    print_table(["", *statistics], [[label, *(figure(row[name]) for name in statistics)] for label, row in named])


def _print_conditions(out: Path) -> None:
    """Each clause at its worst over the models, foundations and scales."""
    worst: dict[str, Row] = {}
    for row in rows_of(out, "scaling_checks"):
        if row["value"] and float(row["value"]) <= float(worst.get(row["clause"], row)["value"]):
            worst[row["clause"]] = row
    factors = [abs(float(row["factor"])) for row in rows_of(out, "scaling")]
    code = "ASCE 7" if any(clause.startswith("16.") for clause in worst) else "EN 1998-1"
    print(f"\nThe suite, scaled by {min(factors):.3g} to {max(factors):.3g}, against {code}\n")
    rows = [
        [
            row["clause"],
            row["condition"].split(",")[0],
            figure(row["value"]),
            figure(row["required"]),
            row["satisfied"],
        ]
        for row in worst.values()
    ]
    print_table(["Clause", "", "Value", "At least", "Met"], rows, 2)


def print_results(job: Document, out: Path) -> None:
    demands = ANALYSES[job["analysis"]].demands if job["analysis"] in ANALYSES else {}
    labels = {name: demand.label for name, demand in demands.items()}
    if "findings" in job["tables"]:
        print_findings(findings_in(out))
    if "scaling_checks" in job["tables"]:
        _print_conditions(out)
    if "alternatives" in job["tables"]:
        _print_alternatives(out)
    elif "fragility" in job["tables"]:
        _print_fragility(out)
    elif "climates" in job["tables"]:
        for table in ("wind modes", "summary"):
            _print_listed(out, table.split()[-1], _WIND[table])
    elif labels and "measures_summary" in job["tables"]:
        _print_suite(out, labels)
    elif labels and "summary" in job["tables"]:
        _print_comparison(out, labels)
    elif labels:
        _print_single_cases(out, labels)
    for table, columns in _LISTED.items():
        if table in job["tables"] and job["analysis"] in ("modal", "buckling", "moment_curvature"):
            _print_listed(out, table, columns)


def _by_verdict(row: Row) -> int:
    return _VERDICTS.index(row["verdict"]) if row.get("verdict") in _VERDICTS else len(_VERDICTS)


def _print_alternatives(out: Path) -> None:
    """Each code's worst check."""
    groups = [
        list(rows) for _, rows in groupby(rows_of(out, "alternatives"), itemgetter("model", "foundation", "scale"))
    ]
    if len(groups) > _MOST_ALTERNATIVES:
        groups.sort(key=lambda own: (_by_verdict(own[0]), -float(own[0]["utilisation"] or 0)))
    for whole, *codes in groups[:_MOST_ALTERNATIVES]:
        name = [
            whole[key] for key in ("model", "foundation") if key == "model" or len({own[0][key] for own in groups}) > 1
        ]
        name += [f"scale {float(whole['scale']):g}"] if whole["scale"] else []
        mass = f"; {figure(whole['structure_mass_t'])} t" * bool(whole["structure_mass_t"])
        print(f"\n{', '.join(name)}: {whole['verdict']}{mass}" + f" ({whole['note']})" * bool(whole["note"]))
        columns = "code", "verdict", "member", "check"
        if rows := [[*(row[column] for column in columns), figure(row["utilisation"])] for row in codes]:
            print_table(["Code", "Verdict", "Worst at", "In", "Utilisation"], rows, len(columns))
    if len(groups) > _MOST_ALTERNATIVES:
        rest = Counter(own[0]["verdict"] for own in groups[_MOST_ALTERNATIVES:])
        tally = ", ".join(f"{verdict} ({count})" for verdict, count in rest.items())
        print(f"\nThose are the worst. The rest is in alternatives.csv: {tally}.")


def _interval(row: Row, *columns: str) -> str:
    value, low, high = (figure(row.get(name, "")) for name in columns)
    return f"{value} ({low} to {high})" if row.get(columns[0]) else "-"


def _print_fragility(out: Path) -> None:
    def key(row: Row) -> tuple[str, ...]:
        return row["model"], row["foundation"], row["limit_state"]

    ratios = {key(row): row for row in rows_of(out, "comparison")}
    by_model = {(model,): list(rows) for model, rows in groupby(rows_of(out, "fragility"), itemgetter("model"))}
    for (model,) in gravest_first(out, by_model, "model")[:MOST_GROUPS]:
        fits = sorted(by_model[model,], key=lambda row: float(row["drift_ratio"]))
        rated = any(row["annual_rate"] for row in fits)
        headings = ["Limit state", "Foundation", "Reached", "Median Sa, g", "β", *["Rate a year"] * rated]
        rows = [
            [
                *(row["limit_state"], row["foundation"], f"{row['reached']} of {row['records']}"),
                _interval(row, "median_sa_g", "median_low_sa_g", "median_high_sa_g"),
                *(figure(row[name]) for name in ["dispersion", *["annual_rate"] * rated]),
                _interval(ratios.get(key(row), {}), "median_ratio", "ratio_low", "ratio_high"),
                ratios.get(key(row), {}).get("verdict", ""),
            ]
            for row in fits
        ]
        print(f"\n{model}: capacities, with their confidence intervals\n")
        width = len(headings) + 2 * bool(ratios)
        print_table([*headings, f"Over {fits[0]['foundation']}", ""][:width], [row[:width] for row in rows], 2)
        for row in [row for row in fits if row["note"]][:_MOST_REMARKS]:
            print(f"  {row['limit_state']}, {row['foundation']}: {row['note']}")
    if len(by_model) > MOST_GROUPS:
        print(f"\n{len(by_model) - MOST_GROUPS} more models are in the tables.")


def _print_single_cases(out: Path, labels: dict[str, str]) -> None:
    """Of an analysis without records."""
    ratios = {(row["model"], row["foundation"], row["quantity"]): row["ratio"] for row in rows_of(out, "comparison")}
    models = {(name,): list(rows) for name, rows in groupby(rows_of(out, "cases"), itemgetter("model"))}
    for (model,) in gravest_first(out, models, "model")[:MOST_GROUPS]:
        cases = models[model,]
        print(f"\n{model}" + f"; in brackets, the ratio to {cases[0]['foundation']}" * (len(cases) > 1))
        for shown in _beside_the_baseline(cases):
            rows = [
                [label, *(_cell(case[name], ratios.get((model, case["foundation"], name))) for case in shown)]
                for name, label in labels.items()
                if any(case[name] for case in shown)
            ]
            rows += [["Status", *(case["status"] for case in shown)]] * any(case["status"] != "ok" for case in shown)
            print()
            print_table(["", *(case["foundation"] for case in shown)], rows)
    if len(models) > MOST_GROUPS:
        print(f"\n{len(models) - MOST_GROUPS} more models are in the tables.")


def _print_listed(out: Path, table: str, columns: dict[str, str]) -> None:
    """Its first rows; if they are not all, those with the gravest verdicts or the lowest load factors."""
    rows = list(islice(rows_of(out, table), _MOST_ROWS + 1))
    if not rows:
        return
    if len(rows) > _MOST_ROWS and "load_factor" in rows[0]:
        rows = nsmallest(_MOST_ROWS + 1, rows_of(out, table), key=lambda row: float(row["load_factor"]))
    elif len(rows) > _MOST_ROWS and "verdict" in columns:
        rows = nsmallest(_MOST_ROWS + 1, rows_of(out, table), key=_by_verdict)
    filled = [name for name in columns if any(row.get(name) for row in rows)]
    cells = [[row[name] if name in _WORDS else figure(row[name]) for name in filled] for row in rows]
    print()
    print_table([columns[name] for name in filled], cells[:_MOST_ROWS], len(_WORDS.intersection(filled)))
    if len(rows) > _MOST_ROWS:
        print(f"The rest is in {table}.csv.")


def _print_comparison(out: Path, labels: dict[str, str]) -> None:
    groups = gravest_first(out, ((row["model"], row["scale"]) for row in rows_of(out, "summary")), "model", "scale")
    shown: dict[tuple[str, ...], dict[str, list[Row]]] = {
        key: {"summary": [], "comparison": []} for key in groups[:MOST_GROUPS]
    }
    for table in ("summary", "comparison"):
        for row in rows_of(out, table):
            if group := shown.get((row["model"], row["scale"])):
                group[table].append(row)
    for group in shown.values():
        _print_group(group["summary"], group["comparison"], labels)
    if len(groups) > len(shown):
        print(f"\n{len(groups) - len(shown)} more pairs of model and scale are in the tables.")


def print_remarks(job: Document, out: Path) -> None:
    """The count of each status and the cases that failed; without findings, also those that ask to be checked."""
    counts: Counter[str] = Counter()
    remarked: Counter[str] = Counter()
    lines: dict[str, list[str]] = {"failed": []} if "findings" in job["tables"] else {"failed": [], "check": []}
    for row in rows_of(out, "cases"):
        counts[row["status"]] += 1
        kind = "check" if row["status"] == "ok" else "failed"
        if row["message"] and row["status"] != "collapsed" and kind in lines:
            remarked[kind] += 1
            if remarked[kind] <= _MOST_REMARKS:
                case = ", ".join(row[key] for key in ("model", "foundation", "record", "climate") if row.get(key))
                scale = f" × {float(row['scale']):g}" if row.get("scale") else ""
                lines[kind].append(f"{case}{scale}: {row['message']}")
    print("\nCases: " + ", ".join(f"{count:,} {status}" for status, count in counts.most_common()))
    for kind, own in lines.items():
        for line in own:
            print(f"  {kind}: {line}")
        if remarked[kind] > _MOST_REMARKS:
            print(f"  {kind}: {remarked[kind] - _MOST_REMARKS:,} more, in the message column of cases.csv")
    if "findings" in job["tables"]:
        print_tally(findings_in(out))
