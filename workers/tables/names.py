"""The names that tables can have."""

from dynamics.analyses import ANALYSES
from dynamics.analyses.shared.definition import Analysis
from workers.findings import ranking

_OF_ANY_ANALYSIS = ("alternatives", "checks", "comparison", "model_comparison", "ratios", "sensitivity", ranking.TABLE)
_OF_PLANNING = (
    "climates",
    "footing_sizes",
    "models",
    "records",
    "scaling",
    "scaling_checks",
    "scaling_spectra",
    "selection",
    "target",
    "variants",
)


def result_table_names(analysis: type[Analysis]) -> set[str]:
    """Those that are made from its cases."""
    return {*analysis.tables, *analysis.profiles, *analysis.suite_tables, analysis.demand_table, *_OF_ANY_ANALYSIS}


def all_table_names() -> set[str]:
    return set(_OF_PLANNING).union(*map(result_table_names, ANALYSES.values()))
