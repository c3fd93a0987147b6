"""The report's results: statistics, comparisons and charts."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice

from api.exports.report.blocks import Block, Charts, Heading, Words
from api.exports.report.inputs import SUITE_CHART
from api.exports.report.source import Row, Source

_MOST_ROWS, _MOST_FOUNDATIONS = 48, 6
_STATISTICS = {"median": "Median", "p84": "84th percentile", "maximum": "Maximum", "design_value": "Design value"}
_MODES = {
    "foundation": "Foundation",
    "climate": "Climate",
    "combination": "Combination",
    "mode": "Mode",
    "period_s": "Period",
    "load_factor": "Load factor",
    "member": "Led by",
}
_MODES |= {
    "effective_mass_ratio": "Mass along x",
    "effective_mass_ratio_y": "Along y",
    "effective_mass_ratio_rz": "In twist",
}
_MODES |= {
    "critical_speed_m_s": "Critical speed",
    "in_reach": "In reach",
    "amplitude_m": "Amplitude",
    "cycles_per_year": "Cycles a year",
}
_FRAGILITY = {
    "foundation": "Foundation",
    "limit_state": "Limit state",
    "drift_ratio": "Drift ratio",
    "reached": "Reached by",
}
_FRAGILITY |= {
    "median_sa_g": "Median Sa(T1)",
    "median_low_sa_g": "From",
    "median_high_sa_g": "To",
    "dispersion": "Dispersion",
}
_FRAGILITY |= {"probability_in_50_years": "In 50 years", "note": "Note"}
_SECTIONS = {
    "section": "Section",
    "about": "About",
    "sense": "Sense",
    "axial_kN": "Axial force",
    "yield_moment_kNm": "Yield moment",
    "peak_moment_kNm": "Peak moment",
}


def _titled(
    source: Source,
    title: str,
    table: str,
    rows: Iterable[Row],
    columns: Mapping[str, str],
    of_quantity: Sequence[str] = (),
    most: int = _MOST_ROWS,
) -> list[Block]:
    blocks = list(source.grid(rows, columns, most, table, of_quantity))
    return [Heading(title, 3), *blocks] if blocks else []


def _of_a_suite(source: Source) -> list[Block]:
    table, order = source.analysis.demand_table, list(source.analysis.demands)
    rows = [row for row in source.chosen_rows(table) if row.get("maximum") or row.get("collapsed")]
    ratios = {(row["foundation"], row["quantity"]): row["median_ratio"] for row in source.chosen_rows("comparison")}
    rows = sorted(
        (row | {"ratio": ratios.get((row.get("foundation"), row["quantity"]))} for row in rows),
        key=lambda row: order.index(str(row["quantity"])),
    )
    columns = {
        "quantity": "Quantity",
        "foundation": "Foundation",
        **_STATISTICS,
        "ratio": "Over the baseline",
        "collapsed": "Collapses left out",
    }
    of = f", of {source.model.name}" if source.model else ""
    shown = [row | {"collapsed": row.get("collapsed") or None} for row in rows]
    blocks = _titled(source, f"Over the records{of}", table, shown, columns, list(_STATISTICS), most=2 * _MOST_ROWS)
    notes = dict.fromkeys(str(row["design_note"]) for row in rows if row.get("design_note"))
    rules = dict.fromkeys(str(row["design_rule"]) for row in rows if row.get("design_rule"))
    return [
        *blocks,
        *(Words(f"The design values' rule: {words}.", is_quiet=True) for words in rules),
        *(Words(f"On the design values: {words}.") for words in notes),
    ]


def _of_single_cases(source: Source) -> list[Block]:
    cases = list(islice(source.chosen_rows("cases"), _MOST_FOUNDATIONS + 1))
    keys = [f"case {at}" for at in range(len(cases[:_MOST_FOUNDATIONS]))]
    names = [", ".join(str(case[key]) for key in ("foundation", "climate") if case.get(key)) for case in cases]
    rows: list[Row] = [
        {"quantity": name} | dict(zip(keys, (case.get(name) for case in cases), strict=False))
        for name in source.analysis.demands
        if any(case.get(name) for case in cases)
    ]
    title = f"The first {_MOST_FOUNDATIONS} cases" if len(cases) > _MOST_FOUNDATIONS else "Each case"
    title += f" of {source.model.name}" if source.model else ""
    return _titled(source, title, "cases", rows, {"quantity": "Quantity"} | dict(zip(keys, names, strict=False)), keys)


def results(source: Source) -> Iterator[Block]:
    yield Heading("Results")
    if source.analysis.demands:
        yield from _of_a_suite(source) if source.analysis.uses_records else _of_single_cases(source)
    yield from _titled(source, "Capacities", "fragility", source.chosen_rows("fragility"), _FRAGILITY)
    yield from _titled(source, "Modes", "modes", source.chosen_rows("modes"), _MODES, most=18)
    yield from _titled(source, "Resistances", "resistances", source.chosen_rows("resistances"), _SECTIONS)
    leading = (row for row in source.rows("sensitivity") if row["rank"] == 1 and row["scale"] in (None, source.scale))
    columns = {
        "quantity": "Quantity",
        "foundation": "Foundation",
        "field": "Field",
        "effect": "Effect",
        "explained_ratio": "Explained",
        "least": "Least",
        "greatest": "Greatest",
        "note": "Note",
    }
    yield from _titled(source, "What matters most", "sensitivity", leading, columns, ("least", "greatest"), most=16)
    if charts := [chart for chart in source.charts if not chart.title.startswith(SUITE_CHART)]:
        yield Charts(charts)
