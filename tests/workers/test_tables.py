"""Aggregates, against the standard library's statistics on made-up results."""

import math
import random
import statistics

import pytest
from pytest import approx

from dynamics.analyses.shared.definition import Outcome
from tests.samples import FIXED, SPRINGS, block
from tests.workers.jobs import claimed, released, rows, stored_job, work_off
from workers.store import batches, jobs
from workers.store.results import encode
from workers.tables import demands, profiles

FIXED_DRIFTS = [0.010, 0.020, 0.040, 0.030, 0.015, 0.012, 0.05]
SPRING_DRIFTS = [0.020, 0.010, 0.080, 0.033, 0.015, 0.006, 0.06]
pytestmark = pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)


def solved(database, fixed, springs):
    def outcome(case):
        value = [*fixed, *springs][case]
        settles = {"settlement_m": 0.01} if case >= len(fixed) else {}
        return Outcome(value) if isinstance(value, str) else Outcome("ok", row={"peak_drift_ratio": value, **settles})

    job = stored_job(database, len(fixed), foundations=[FIXED, SPRINGS])
    work_off(database, released(database, job), outcome)
    return job


def drift_rows(database, job, table):
    return [row for row in rows(database, job, table) if row["quantity"] == "peak_drift_ratio"]


def percentile(values, share):
    return statistics.quantiles(values, n=100, method="inclusive")[share - 1]


def test_summary(database):
    job = solved(database, FIXED_DRIFTS, SPRING_DRIFTS)
    row = drift_rows(database, job, "summary")[0]
    assert row == approx(
        {
            **{"model": "block", "foundation": "fixed", "scale": 1, "quantity": "peak_drift_ratio", "note": None},
            **{"records": 7, "count": 7, "collapsed": 0, "failed": 0, "unsolved": 0},
            "mean": statistics.mean(FIXED_DRIFTS),
            "median": 0.02,
            "p16": percentile(FIXED_DRIFTS, 16),
            "p84": percentile(FIXED_DRIFTS, 84),
            "maximum": 0.05,
            "dispersion": statistics.stdev(map(math.log, FIXED_DRIFTS)),
            "governing_record": "r6",
            "design_rule": "mean",
            "design_value": statistics.mean(FIXED_DRIFTS),
            "design_note": "the suite was not set against a target spectrum; give scaling",
            "median_with_collapses": 0.02,
            "p84_with_collapses": percentile(FIXED_DRIFTS, 84),
        }
    )
    listed = [(row["foundation"], row["quantity"]) for row in rows(database, job, "summary")]
    assert listed == [("fixed", "peak_drift_ratio"), ("springs", "peak_drift_ratio"), ("springs", "settlement_m")]


def test_collapsed_and_failed_cases_are_counted_and_named(database):
    job = solved(database, [0.01, 0.02, 0.03, "collapsed", "collapsed", "error", "not_converged"], ["collapsed"] * 7)
    fixed, springs = drift_rows(database, job, "summary")
    assert (fixed["count"], fixed["collapsed"], fixed["failed"]) == (3, 2, 2)
    assert (fixed["median"], fixed["median_with_collapses"], fixed["p84_with_collapses"]) == (0.02, 0.03, None)
    assert fixed["note"] == "not in the statistics: 2 collapsed (r3, r4); 2 failed (r5, r6)"
    assert (springs["collapsed"], springs["median"], springs["governing_record"]) == (7, None, None)
    (comparison,) = drift_rows(database, job, "comparison")
    assert (comparison["pairs"], comparison["collapsed"], comparison["baseline_collapsed"]) == (0, 7, 2)


def test_the_design_value_follows_en_1998(database):
    def design(fixed):
        row = drift_rows(database, solved(database, fixed, [0.01] * len(fixed)), "summary")[0]
        return row["design_rule"], row["design_value"]

    assert design(FIXED_DRIFTS[:6]) == design(FIXED_DRIFTS[:3]) == ("maximum", 0.04)
    assert design(FIXED_DRIFTS[:2]) == design([*FIXED_DRIFTS, "collapsed"]) == (None, None)


def test_the_comparison_is_paired_record_by_record(database):
    job = solved(database, ["collapsed", *FIXED_DRIFTS[1:]], [*SPRING_DRIFTS[:-1], "error"])
    ratios = [own / baseline for own, baseline in zip(SPRING_DRIFTS[1:-1], FIXED_DRIFTS[1:-1], strict=True)]
    drift, settlement = rows(database, job, "comparison")
    assert (drift["baseline"], drift["pairs"], drift["unpaired"]) == ("fixed", 5, 2)
    assert (drift["records_lower"], drift["records_higher"]) == (2, 2)
    assert (drift["baseline_median"], drift["median"], drift["median_ratio"]) == (0.02, 0.015, 1.0)
    assert (drift["p16_ratio"], drift["p84_ratio"]) == approx((percentile(ratios, 16), percentile(ratios, 84)))
    assert (settlement["median"], settlement["median_ratio"], settlement["records_lower"]) == (0.01, None, None)
    assert [row["peak_drift_ratio_over_baseline"] for row in rows(database, job, "ratios")] == approx(
        [None, *ratios, None]
    )


def test_a_baseline_of_zero_stays_in_the_ranking(database):
    job = solved(database, [0.0, 0.0, 0.01, 0.01, 0.0], [0.0, 0.02, 0.005, 0.03, 0.01])
    (row,) = drift_rows(database, job, "comparison")
    assert (row["median_ratio"], row["p84_ratio"]) == (3.0, None)
    assert drift_rows(database, job, "summary")[0]["dispersion"] is None


def test_models_and_scales_are_kept_apart_across_chunks(database, monkeypatch):
    monkeypatch.setattr(demands, "_CASES_AT_A_TIME", 20)
    job = stored_job(
        database, 3, models=[block(name=name) for name in "zam"], foundations=[SPRINGS, FIXED], scales=[2, 0.5]
    )
    work_off(database, released(database, job))
    groups = {}
    for case in rows(database, job):
        groups.setdefault((case["model"], case["foundation"], case["scale"]), []).append(case["peak_drift_ratio"])
    summary = [((row["model"], row["foundation"], row["scale"]), row["mean"]) for row in rows(database, job, "summary")]
    assert summary == [(key, statistics.mean(values)) for key, values in groups.items()]
    for row in rows(database, job, "comparison"):
        assert row["baseline_median"] == statistics.median(groups[row["model"], "springs", row["scale"]])


def test_unfinished_and_cancelled_jobs(database):
    job = stored_job(database, foundations=[FIXED])
    assert rows(database, job) == rows(database, job, "comparison") == []
    batches.finish(database, claimed(database, job), [encode(Outcome("ok", row={"peak_drift_ratio": 0.01}))], 0.0)
    assert [row["status"] for row in rows(database, job)] == ["ok"]
    assert [(row["count"], row["unsolved"]) for row in rows(database, job, "summary")] == [(1, 2)]
    jobs.cancel(database, job.number)
    assert [row["status"] for row in rows(database, job)] == ["ok", "cancelled", "cancelled"]


def test_a_result_that_is_not_finite_is_never_stored(database):
    with pytest.raises(ArithmeticError):
        encode(Outcome("ok", row={"peak_drift_ratio": math.nan}))


@pytest.mark.parametrize("at_a_time", [1, 7, 25, 45])
def test_a_table_made_in_small_parts_is_the_same(database, monkeypatch, at_a_time):
    def outcome(case):
        chance = random.Random(case)
        order = chance.sample([1, 2, 3, 4], chance.randint(1, 4))
        counts = {
            "storey": order,
            "kind": [chance.choice(["beam", "column"]) for _ in order],
            "code": ["x"] * len(order),
        }
        counts["past_first_level"] = [chance.choice([0, 1, 2, None]) for _ in order]
        status = chance.choice(["ok"] * 8 + ["collapsed", "error"])
        return Outcome(status, row={"peak_drift_ratio": chance.random()}, details={"damage_counts": counts})

    foundations = [FIXED, SPRINGS, SPRINGS | {"name": "more springs"}]
    job = stored_job(
        database, 5, models=[block(name="a"), block(name="b")], foundations=foundations, scales=[1, 2, 3, 4]
    )
    work_off(database, released(database, job), outcome)
    names = ["summary", "comparison", "ratios", "damage_summary"]
    whole = [rows(database, job, name) for name in names]
    monkeypatch.setattr(demands, "_CASES_AT_A_TIME", at_a_time)
    monkeypatch.setattr(profiles, "_ROWS_AT_A_TIME", at_a_time)
    assert all(whole) and [rows(database, job, name) for name in names] == whole
