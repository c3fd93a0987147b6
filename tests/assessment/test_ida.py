import numpy as np
import pandas as pd
import pytest
from pytest import approx

from dynamics.analyses.shared.definition import Outcome, Subject
from records.units import G
from tests import samples
from tests.dynamics.solving import oscillator, shaking, solve
from tests.frames.describing import Solved, building, checked
from tests.processes import shakeq
from tests.samples import FIXED, ROCKING, SPRINGS, block, job_file


def ida(model, foundation=FIXED, motion=None, **analysis):
    return Solved({"type": "ida", "dt": 0.01, **analysis}, model, foundation, motion or shaking(1))


def test_an_elastic_oscillator_reaches_a_drift_at_the_spectral_displacement():
    solved = ida(oscillator(1.0, 0.05, height=10), limit_states={"slight": 0.01}, dt=0.002)
    assert list(solved.capacities["sa_g"]) == approx(np.array([0.1, 1.0]) * (2 * np.pi) ** 2 / G, rel=0.02)
    assert solved.capacities["sa_g"][0] == approx(0.1 * (2 * np.pi) ** 2 / G, rel=1e-3)


def test_each_point_is_a_time_history_and_the_intensity_is_the_fixed_bases():
    fixed, rocking = (ida(block(), each, limit_states={"severe": 0.03}) for each in (FIXED, ROCKING))
    assert fixed.row["record_sa_g"] == rocking.row["record_sa_g"]
    assert rocking.row["intensity_period_s"] == approx(fixed.row["period_1_s"])
    point = rocking.points.iloc[3]
    alone = solve(block(), shaking(1)._replace(scale=point["scale_factor"]), ROCKING, dt=0.01)
    assert point["drift_ratio"] == approx(alone.row["peak_drift_ratio"])
    net = ida(block(), ROCKING, limit_states={"severe": 0.03}, net_of_tilt=True)
    assert net.capacities["sa_g"][0] > 1.1 * rocking.capacities["sa_g"][0]


def test_a_building_in_two_directions_goes_by_the_worse():
    motion = shaking(1, duration=3)._replace(y=shaking(2, 0.8, duration=3).samples)
    points = ida(building(storeys=[3], elastic=True), motion=motion, stripes=[0.4, 0.2]).points
    assert list(points["drift_ratio"]) == list(points["peak_worst_drift_ratio"])
    assert (points["drift_ratio"] > points["peak_drift_ratio_y"]).all()  # its wall is off centre, so it twists
    assert points["drift_ratio"][1] == approx(2 * points["drift_ratio"][0], rel=1e-3)


@pytest.mark.parametrize("counted", [False, True])
def test_a_run_without_equilibrium_is_never_a_collapse_in_silence(counted, monkeypatch):
    job = checked(
        {"type": "ida", "dt": 0.01, "limit_states": {"slight": 0.003}, "failure_is_collapse": counted}, block()
    )
    solver = job.analysis.prepare(Subject(job.models[0], job.foundations[0]))
    real = solver._runner.solve
    failing = Outcome("not_converged", "no equilibrium")
    monkeypatch.setattr(
        solver._runner, "solve", lambda motion, check: failing if motion.scale > 1 else real(motion, check)
    )
    outcome = solver.solve(shaking(1), lambda: None)
    capacities = outcome.details["capacities"]
    assert (outcome.status, "equilibrium" in outcome.message) == ("ok" if counted else "not_converged", True)
    assert capacities["censored"] == ["no", "no" if counted else "yes"]
    assert capacities["sa_below_g"][1] == approx(outcome.row["record_sa_g"], rel=0.02)
    (*_, collapse) = job.analysis.over_the_suite("fragility", {"fixed": [capacities, None]})
    assert "equilibrium" in collapse["note"] and "1 of the records failed" in collapse["note"]
    (*_, flat) = job.analysis.over_the_suite("curves", {"fixed": [outcome.details["points"]]})
    assert flat["median_sa_g"] == (approx(outcome.row["record_sa_g"], rel=0.025) if counted else None)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"limit_states": {"severe": 0.3}}, "limit_states.severe: lies past collapse"),
        ({"limit_states": {"collapse": 0.05}, "collapse_drift": 0.08}, "give only one"),
        ({"hazard": [[0.1, 1e-3], [0.5, 1e-2]]}, "hazard: needs two or more"),
    ],
)
def test_faults(fields, words):
    job = checked({"type": "ida", **fields}, block())
    assert words in str(next(job.analysis.faults(job.models, [])))


def test_the_whole_job(service, tmp_path):
    path = job_file(
        tmp_path,
        foundations=[FIXED, SPRINGS | {"name": "same", "type": "fixed"}, ROCKING],
        **{"type": "ida", "limit_states": {"severe": 0.02}, "max_sa_g": 3, "hazard": [[0.05, 1e-2], [5, 1e-6]]},
    )
    for seed in range(3, 9):
        (tmp_path / "motions" / f"q{seed}.AT2").write_bytes(samples.quake(seed))
    result = shakeq("run", path, "--out", tmp_path, "--url", service.url)
    assert (result.returncode, "no clear difference" in result.stdout) == (0, True), result.stderr
    capacities, fragility, comparison, curves = (
        pd.read_csv(tmp_path / f"{name}.csv") for name in ("capacities", "fragility", "comparison", "curves")
    )
    severe = capacities.query("limit_state == 'severe'").pivot(index="record", columns="foundation", values="sa_g")
    assert fragility["median_sa_g"][0] == approx(np.exp(np.log(severe["fixed"]).mean()))
    assert fragility["annual_rate"][0] == approx(
        2.5e-5 * fragility["median_sa_g"][0] ** -2 * np.exp(2 * fragility["dispersion"][0] ** 2)
    )
    assert list(fragility["reached"] + fragility["censored"]) == [8] * 6
    assert 0 < fragility["censored"].sum() == (capacities["censored"] == "yes").sum()
    ratios = comparison.query("limit_state == 'severe'").set_index("foundation")["median_ratio"]
    assert dict(ratios) == approx({"same": 1, "rocking": np.exp(np.log(severe["rocking"] / severe["fixed"]).mean())})
    fractiles = curves.query("foundation == 'fixed' and drift_ratio == 0.02").filter(like="sa_g").iloc[0]
    assert list(fractiles) == approx(list(severe["fixed"].quantile([0.16, 0.5, 0.84])))
