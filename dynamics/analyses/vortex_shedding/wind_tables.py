"""The tables of `vortex_shedding`, and those that it makes over the climates."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from dynamics.analyses.shared.definition import Demand, Solved, SuiteTable
from dynamics.results import Cell

VERDICTS = ("passes", "not proven", "fails")  # from the best
_MODE = {"mode": "Of swaying, counted from the lowest frequency"}
_VERDICT = {
    "verdict": "fails if strength or fatigue does; else not proven if anything that could govern is left open",
    "governing_detail": "That with the worst verdict, and then the shortest life or the highest stress for its limit",
    "governing_code": "That gives it so",
    "life_years": "The shortest; empty if there is no limit to it",
}
_PARTS = {
    "fatigue_verdict": "The worst in the table fatigue; empty if the tower names no detail",
    "strength_verdict": "The worst in the table strength",
    "strength_utilisation": "The highest there",
}
TABLES = {
    "cases": {
        "period_1_s": "On this foundation",
        "critical_speed_m_s": "Of the first mode",
        "modes_in_reach": "Whose critical speed is under 1.25 times the design mean speed",
        "peak_amplitude_m": "Largest over those modes, as are the next three, by the approach chosen",
        "base_moment_kNm": "From resonance",
        "peak_stress_range_MPa": "Anywhere up the shaft",
        "peak_combined_stress_MPa": "Along and across the wind at once, anywhere up the shaft",
        "cycles_per_year": "Of all those modes, by the count chosen",
        "structural_factor": "cs·cd",
        "along_wind_moment_kNm": "At the base, under the full design wind and with no load factor",
        "vortex_share": "base_moment_kNm over that",
        **_VERDICT,
        **_PARTS,
    },
    "modes": {
        **_MODE,
        "frequency_hz": "On this foundation",
        "critical_speed_m_s": "b·n/St",
        "in_reach": "yes if that is under 1.25 times the mean speed; the first mode out of reach is listed too",
        "mean_speed_m_s": "The design mean speed at the antinode",
        "width_m": "b, at the antinode",
        "reynolds": "At the critical speed",
        "equivalent_mass_t_m": "m_e",
        "scruton": "2δ·m_e/(ρb²)",
        "lateral_coefficient": "c_lat",
        "correlation_length_m": "At each antinode",
        "amplitude_m": "At the antinode, by approach 1, as are the next five",
        "tip_amplitude_m": "At the top",
        "base_moment_kNm": "Its amplitude",
        "stress_range_MPa": "At the base: twice the stress",
        "peak_stress_range_MPa": "Anywhere up the shaft",
        "vortex_share": "The base moment over the along-wind one",
        "tip_amplitude_2_m": "By approach 2, which the code offers only for a first mode",
        "base_moment_2_kNm": "By approach 2",
        "stress_range_2_MPa": "By approach 2",
        "cycles_per_year": "The frequency times the time that the wind is at or above the critical speed",
        "cycles_per_year_en": "By (E.10), and at least 10⁴ in the design life",
    },
    "fatigue": {
        "detail": "Its name",
        "code": "EN 1993-1-9 or DBN V.2.6-198",
        "verdict": "passes, fails, or not proven",
        "life_years": "Empty if there is no limit to it, or it cannot be found",
        "damage": "Miner's sum over the design life",
        "height_m": "Of the detail",
        "stress_range_MPa": "From resonance, largest over the modes",
        "endurance_range_MPa": "The range that it stands for ever: Δσ_D/γMf, or twice Rv for a stress that reverses",
        "combined_stress_MPa": "Along and across the wind at once",
        "combined_limit_MPa": "DBN's Rv for a stress that rises from zero",
        "cycles_per_year": "Of all modes in reach",
        "note": "Why it is not proven, or has no life at all",
        "gust_damage": "Miner's sum of the gusts along the wind, by EN 1991-1-4 B.3; it is not in damage or the life",
    },
    "stresses": {
        **_MODE,
        "height_m": "At a step there is a row for each side",
        "section_modulus_m3": "W",
        "moment_kNm": "From resonance, by the approach chosen",
        "stress_range_MPa": "Twice its stress",
        "along_wind_moment_kNm": "That acts with it",
        "along_wind_stress_MPa": "Its stress",
        "combined_stress_MPa": "As vectors on a round section, and added at a square's corner",
    },
    "strength": {
        "part": "A segment at its worst place, a detail, the whole tower or its footing",
        "check": "What limits it",
        "verdict": "passes, fails, or not proven",
        "height_m": "Of that place",
        "demand": "With load factors, the weight, the lean and second-order moments",
        "capacity": "With its partial factor",
        "unit": "Of the demand and the capacity",
        "utilisation": "Demand over capacity",
        "note": "Why it is not proven",
    },
}
DEMANDS = {
    "period_1_s": Demand("First period, s"),
    "critical_speed_m_s": Demand("Critical speed, m/s"),
    "peak_amplitude_m": Demand("Amplitude, m"),
    "base_moment_kNm": Demand("Vortex moment, kN·m"),
    "along_wind_moment_kNm": Demand("Along-wind moment, kN·m"),
    "peak_stress_range_MPa": Demand("Stress range, MPa"),
    "cycles_per_year": Demand("Cycles a year"),
    "life_years": Demand("Life, years"),
    "strength_utilisation": Demand("Utilisation in strength"),
}
SUITE_TABLES = {
    "summary": SuiteTable(
        "cases",
        {
            **_VERDICT,
            "governing_climate": "That gives it so, and that the next columns are of",
            **{name: TABLES["cases"][name] for name in (*DEMANDS, "vortex_share") if name not in _VERDICT | _PARTS},
            "note": "Which climates are left out",
            **{name: f"{meaning}. Over all the climates" for name, meaning in _PARTS.items()},
        },
    ),
    "comparison": SuiteTable(
        "cases",
        {
            "climate": "The climate's name",
            "baseline": "The first foundation",
            "quantity": "A column of cases; the values are in its unit",
            "baseline_value": "Empty if the baseline has none",
            "value": "On this foundation",
            "ratio": "The value divided by the baseline's",
        },
    ),
}


def _row(case: Solved | None) -> dict[str, Any]:
    """Empty unless it has been solved."""
    return {name: values[0] for name, values in case.items()} if case and "period_1_s" in case else {}


def _severity(row: Mapping[str, Any]) -> tuple[float, ...]:
    rank = VERDICTS.index(row["verdict"]) if row.get("verdict") else 0
    return rank, -row.get("life_years", math.inf), row.get("peak_stress_range_MPa", 0), row.get("cycles_per_year", 0)


def summary(cases: Mapping[str, Sequence[Solved | None]]) -> Iterator[dict[str, Cell]]:
    for foundation, own in cases.items():
        rows = [row for case in own if (row := _row(case))]
        worst = max(rows, key=_severity, default={})
        row = {**worst, "foundation": foundation, "governing_climate": worst.get("climate")}
        for name in ("fatigue_verdict", "strength_verdict"):
            row[name] = max((each[name] for each in rows if each.get(name)), key=VERDICTS.index, default=None)
        row["strength_utilisation"] = max((each.get("strength_utilisation", 0) for each in rows), default=0) or None
        if len(rows) < len(own):
            row["note"] = f"{len(own) - len(rows)} of {len(own)} climates failed or are not solved"
            row["verdict"] = "not proven" if row.get("verdict") == "passes" else row.get("verdict")
        yield row


def comparison(cases: Mapping[str, Sequence[Solved | None]]) -> Iterator[dict[str, Cell]]:
    baseline, *others = cases
    for foundation in others:
        for own, base in zip(map(_row, cases[foundation]), map(_row, cases[baseline]), strict=True):
            for name in DEMANDS if own and base else ():
                value, against = own.get(name), base.get(name)
                yield {
                    **{"foundation": foundation, "climate": own["climate"], "baseline": baseline, "quantity": name},
                    **{"baseline_value": against, "value": value},
                    "ratio": value / against if against and value is not None else None,
                }
