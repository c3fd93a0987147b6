"""Punching models against the concentric tests of ACI-ASCE Committee 445: predicted over measured."""

import math
from pathlib import Path
from typing import Any

import pandas as pd

from benchmarks.harness import SHARED, UnavailableError, verdict
from dynamics.codes.punching import aci318, en1992, research
from dynamics.codes.punching.contour import contour_at
from dynamics.codes.punching.joint import Column, Slab

_ACI_PHI = 0.75


def _predictions(test: Any) -> dict[str, float]:
    """Without safety factors, kN."""
    depth, is_round = test.effective_depth_m, test.column_shape == "circle"
    column = Column((test.column_1_m, test.column_2_m), (), is_round)
    diameter = test.column_1_m if is_round else 2 * sum(column.sides) / math.pi
    materials = test.bar_ratio, test.fc_kPa, test.fy_kPa
    slab = Slab.model_construct(
        thickness=test.thickness_m,
        effective_depth=depth,
        concrete_strength=test.fc_kPa,
        reinforcement_ratio=test.bar_ratio,
        gamma_c=1.0,
    )
    by_struts = research.strut_and_tie(diameter, test.thickness_m, depth, *materials).ultimate_load
    side = "outside" if research.strut_and_tie_doubt(*materials, diameter / depth) else "within"
    by_muttoni = research.muttoni(diameter, depth, *materials, test.support_size_m / 2, test.aggregate_m)
    return {
        "Muttoni": by_muttoni.ultimate_load,
        "strut and tie": by_struts,
        f"strut and tie, {side} its range": by_struts,
        "EN 1992": en1992.concrete_resistance(slab) * depth * contour_at(column, 2 * depth, rounded=True).length,
        "ACI 318": aci318.concrete_resistance(slab, column) / _ACI_PHI * depth * contour_at(column, depth / 2).length,
    }


def against_tests(path: Path) -> pd.DataFrame:
    """For each model, the count, mean and CoV over the unrestrained slabs with steel bars that failed in punching."""
    tests = pd.read_csv(path).query("observed_mode == 'P' and restraint == 'N' and not suspected_frp")
    defaults = {
        "bar_ratio": tests.bar_ratio_reported,
        "column_2_m": tests.column_1_m,
        "support_size_m": tests.slab_size_m,
        "aggregate_m": 0.016,
    }
    tests = tests.fillna(defaults).dropna(subset=["bar_ratio", "thickness_m"])
    ratios = pd.DataFrame(map(_predictions, tests.itertuples()), tests.index).div(tests.failure_load_kN, axis=0)
    return pd.DataFrame({"tests": ratios.count(), "mean": ratios.mean(), "cov": ratios.std() / ratios.mean()})


def run() -> bool:
    path = SHARED / "lab" / "punching_aci445.csv"
    if not path.exists():
        raise UnavailableError(f"it needs {path}; set SHAKEQ_SHARED to the folder that holds lab/")
    found = against_tests(path)
    for model, (count, mean, cov) in found.sort_index().iterrows():
        print(f"  {model:34} {count:4.0f} tests, mean {mean:.2f}, CoV {cov:.2f}")
    mean, cov = found["mean"]["Muttoni"], found["cov"]["Muttoni"]
    return all(
        [verdict("Muttoni's error in the mean", abs(mean - 1), at_most=0.1), verdict("its CoV", cov, at_most=0.25)]
    )
