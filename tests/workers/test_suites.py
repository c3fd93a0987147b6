"""Choosing records from a library, and ASCE 7's rules for a suite."""

import json
import statistics
from itertools import combinations

import numpy as np
import pytest
from pytest import approx

from dynamics.analyses.shared.definition import Outcome
from dynamics.ground_motion.selection import Selection, choose
from records.artificial import artificial_motion
from records.code_spectra import asce_7
from records.measures.elastic import rotated_spectra
from tests import samples
from tests.records.reading import read
from tests.samples import FIXED
from tests.workers.jobs import released, rows, submitted, work_off
from workers.jobs.history_job import history_job
from workers.jobs.stored_plan import stored_plan
from workers.jobs.validation import InvalidJobError
from workers.store import records

pytestmark = pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
EUROPEAN = {"type": "en1998", "spectrum_type": 1, "ground": "B", "ag_g": 0.24}
AMERICAN = {"type": "asce7", "sds_g": 1.0, "sd1_g": 0.6, "tl": 8}


def test_the_choice_is_near_the_best_of_all_and_does_not_depend_on_the_order(database_url):
    random, names = np.random.RandomState(3), [f"r{at:02}" for at in range(14)]
    spectra = np.exp(random.normal(size=(14, 30)).cumsum(axis=1) / 8)
    fitted = spectra / np.exp(np.log(spectra).mean(axis=1, keepdims=True))

    def cost(places):
        return np.log(fitted[list(places)].mean(axis=0)).var() + np.log(fitted[list(places)]).var(axis=1).mean() / 4

    chosen = choose(names, spectra, np.ones(30), 5, Selection()).places
    assert cost(chosen) < 1.05 * min(map(cost, combinations(range(14), 5)))
    assert sorted(13 - at for at in choose(names[::-1], spectra[::-1], np.ones(30), 5, Selection()).places) == chosen


def library():
    files = {f"r{seed}": samples.quake(seed, 0.15 + 0.02 * seed, 6) for seed in range(9)}
    files |= {"weak": samples.quake(20, 0.01, 6), "twin": samples.quake(0, 0.15, 6).replace(b"Nowhere", b"Another")}
    files["hum"] = samples.at2(0.3 * np.sin(np.arange(600) / 4))
    return [read(data, f"{name}.AT2") for name, data in files.items()]


def test_a_job_solves_only_the_chosen_within_the_limits(database):
    scaling = {"type": "spectrum", "target": EUROPEAN, "select": {"greatest_scale": 2.6}}
    job = submitted(database, samples.job([], foundations=[FIXED], scaling=scaling), library())
    choice = {row["record"]: row for row in rows(database, job, "selection")}
    factors = {row["record"]: row["factor"] for row in rows(database, job, "scaling")}
    assert job.total == len(factors) == 7 and factors.keys() == {
        name for name in choice if choice[name]["chosen"] == "yes"
    }
    assert "outside 0.25 to 2.6" in choice["weak"]["note"] and not {"weak", "twin", "hum"} & factors.keys()
    assert max(factors.values()) <= 2.6
    assert {row["satisfied"] for row in rows(database, job, "scaling_checks")} == {"yes", "not checked"}
    plan, document = stored_plan(database, job.id)
    again = history_job(
        plan, document, {"model": None, "foundation": None, "record": max(factors), "scale": None}, None
    )
    assert again["records"][0]["id"] == plan.records[-1].ids[0]


def test_too_few_that_fit_are_refused(database):
    scaling = {"type": "spectrum", "target": EUROPEAN, "select": {"count": 11}}
    with pytest.raises(InvalidJobError, match=r"analysis\.scaling\.select: needs 11 records, and only \d+ of the 12"):
        submitted(database, samples.job([], scaling=scaling), library())


def paired_job(database, count, y_share=1.0):
    motions = [
        [artificial_motion(seed + 50 * at, (1, y_share)[at] * 0.4, 5.0) for at in (0, 1)] for seed in range(count)
    ]
    uploads = [
        read(samples.at2(own), f"r{seed}-{at}.AT2") for seed, pair in enumerate(motions) for at, own in enumerate(pair)
    ]
    ids = [{"id": each["id"]} for each in records.add(database, "", uploads)]
    pairs = [{"name": f"r{at}", "x": ids[2 * at], "y": ids[2 * at + 1]} for at in range(count)]
    section = {"type": "elastic", "modulus": 2e8, "shear_modulus": 8e7, "area": 1, "torsion_constant": 1}
    stick = {"name": "m", "type": "frame", "nodes": {"A": [0, 0, 0], "B": [0, 0, 3]}, "masses": {"B": 100}}
    stick |= {
        "sections": {"s": section | {"inertia_y": 1e-3, "inertia_z": 2.5e-4}},
        "supports": [{"node": "A", "footing": "f"}],
    }
    stick |= {"members": [{"name": "AB", "nodes": ["A", "B"], "section": "s"}]}
    scaling = {"type": "spectrum", "target": AMERICAN, "rules": "asce7"}
    return submitted(database, samples.job(pairs, [stick], [FIXED], scaling=scaling)), motions


def test_the_mean_of_the_largest_direction_meets_the_mce_over_the_chapters_range(database):
    job, motions = paired_job(database, 11)
    periods = [row["period_s"] for row in rows(database, job, "scaling_spectra")][1:]
    shorter = 2 * np.pi * np.sqrt(100 * 27 / (3 * 2e8 * 1e-3))
    assert (periods[0], periods[-1]) == approx((0.2 * shorter, 2 * 2 * shorter))
    factors, periods = [row["factor"] for row in rows(database, job, "scaling")], np.array(periods)
    mean = np.mean(
        [
            factor * rotated_spectra(*pair, 0.01, periods).max(axis=0)
            for factor, pair in zip(factors, motions, strict=True)
        ],
        axis=0,
    )
    ratios = mean / (1.5 * asce_7(periods, 1.0, 0.6, 8))
    assert min(ratios.min() / 0.9, np.exp(np.log(ratios).mean())) == approx(1, abs=2e-3)
    assert not any("ASCE 7 16.2.2" in each or "16.2.3" in each for each in json.loads(job.warnings))


def test_a_small_suite_with_a_weak_direction_fails_and_gives_no_design_value(database):
    job, _ = paired_job(database, 7, y_share=0.5)
    assert [row["clause"] for row in rows(database, job, "scaling_checks") if row["satisfied"] == "no"] == [
        "16.2.2",
        "16.2.4",
    ]
    work_off(database, released(database, job))
    assert {row["design_value"] for row in rows(database, job, "summary")} == {None}
    assert any("does not meet ASCE 7 16.2" in row["message"] for row in rows(database, job, "findings"))


@pytest.mark.parametrize("lost", [0, 1, 2])
def test_one_unacceptable_response_raises_the_design_value_and_two_leave_none(database, lost):
    job, drifts = paired_job(database, 11)[0], [0.01 + at / 1000 for at in range(11 - lost)]
    outcomes = [*(Outcome("ok", row={"peak_drift_ratio": each}) for each in drifts), *[Outcome("collapsed")] * lost]
    work_off(database, released(database, job), outcomes.__getitem__)
    (row,) = rows(database, job, "summary")
    assert row["design_value"] == approx([statistics.mean(drifts), 1.2 * 0.015, None][lost])
