"""ASCE 7-16 12.8 and 12.9.1.4, worked by hand."""

import numpy as np
import pytest
from pytest import approx

from dynamics.analyses.response_spectrum import asce7_rules
from records.units import G
from tests.frames.describing import checked
from tests.frames.test_seismic import uniform
from tests.seismic.plans import GROUND_B, under, warnings_of

SITE = {"type": "asce7", "sds_g": 1.2, "sd1_g": 0.6, "tl": 4}


def coefficient(solved):
    return solved.row["peak_base_shear_kN"] / (G * solved.row["mass_t"])


@pytest.mark.parametrize(
    ("period", "site", "fields", "expected"),
    [
        (0.03, {}, {}, 1.2 / 6),  # the plateau, and not the rising branch
        (1.0, {}, {}, 0.6 / 6),
        (1.0, {}, {"importance_factor": 1.5}, 0.6 / 4),
        (3.0, {}, {}, 0.044 * 1.2),
        (3.0, {}, {"importance_factor": 1.25}, 0.044 * 1.2 * 1.25),
        (3.0, {"s1_g": 0.75}, {}, 0.5 * 0.75 / 6),
        (3.0, {"s1_g": 0.59}, {"behaviour_factor": 4}, 0.044 * 1.2),
        (3.0, {"sds_g": 0.15, "sd1_g": 0.06}, {}, 0.01),
        (5.0, {}, {"behaviour_factor": 1.5}, 0.6 * 4 / 25 / 1.5),
        (2.0, {}, {"structural_system": "steel_moment_frame"}, 0.6 / (1.4 * 0.0724 * 15**0.8) / 6),
        (2.0, {"sd1_g": 0.15, "sds_g": 0.3}, {"approximate_period": 0.5}, 0.15 / (1.6 * 0.5) / 6),
    ],
)
def test_the_base_shear(period, site, fields, expected):
    solved = under(SITE | site, uniform(5, period), method="lateral_force", **{"behaviour_factor": 6} | fields)
    assert (coefficient(solved), solved.row["sa_g"]) == approx((expected, expected))


@pytest.mark.parametrize(
    ("system", "ct", "x"),
    [
        ("steel_moment_frame", 0.028, 0.8),
        ("concrete_moment_frame", 0.016, 0.9),
        ("eccentric_braces", 0.03, 0.75),
        ("other", 0.02, 0.75),
    ],
)
def test_the_approximate_period_is_that_of_the_table_in_feet(system, ct, x):
    assert asce7_rules.approximate_period(system, 30.48) == approx(ct * 100**x, rel=2e-3)


@pytest.mark.parametrize(("period", "exponent"), [(0.4, 1), (1.5, 1.5), (3, 2)])
def test_the_forces_up_the_height_and_the_drift(period, exponent):
    model, factors = uniform(4, period), {"behaviour_factor": 6, "deflection_factor": 5, "importance_factor": 1.25}
    storeys = under(SITE, model, method="lateral_force", **factors).storeys
    forces = np.arange(1, 5) ** exponent
    assert list(storeys["shear_kN"] / storeys["shear_kN"][0]) == approx(forces[::-1].cumsum()[::-1] / forces.sum())
    elastic = storeys["shear_kN"] / model["storeys"][0]["stiffness"] / 3
    assert list(storeys["worst_drift_ratio"]) == approx(list(elastic * 5 / 1.25))


def test_modal_forces_are_lifted_to_that_shear_and_drifts_only_near_a_fault():
    model = uniform(8, 3.0)
    elastic, usual = under(SITE, model), under(SITE, model, behaviour_factor=6, deflection_factor=5)
    assert coefficient(usual) == approx(0.044 * 1.2)
    assert usual.row["force_scale_factor"] == approx(0.044 * 1.2 / (coefficient(elastic) / 6))
    assert usual.row["peak_drift_ratio"] == approx(elastic.row["peak_drift_ratio"] * 5 / 6)
    near = under(SITE | {"s1_g": 0.75}, model, behaviour_factor=6, deflection_factor=5)
    assert coefficient(near) == approx(0.0625)
    assert near.row["peak_drift_ratio"] == approx(usual.row["peak_drift_ratio"] * near.row["force_scale_factor"])


def test_what_is_absent_is_told_and_what_does_not_apply_is_refused():
    told = warnings_of(under(SITE, uniform(2, 0.5), behaviour_factor=6))
    assert all(name in told for name in ("structural_system", "s1_g", "importance_factor", "deflection_factor"))
    given = {"behaviour_factor": 6, "deflection_factor": 5, "importance_factor": 1, "structural_system": "other"}
    assert not warnings_of(under(SITE | {"s1_g": 0.5}, uniform(2, 0.5), **given))
    job = checked({"type": "response_spectrum", "spectrum": GROUND_B, "importance_factor": 1.2}, uniform(2, 0.5))
    assert [fault.place for fault in job.analysis.faults(job.models, [])] == ["importance_factor"]
