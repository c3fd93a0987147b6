"""`vary`, and the tables that set models against each other."""

import math
from statistics import NormalDist

import pytest
from pytest import approx

from dynamics.analyses.shared.definition import Outcome
from tests import samples
from tests.frames.describing import building
from tests.records.reading import read
from tests.samples import FIXED, SPRINGS, block
from tests.workers.jobs import released, rows, solved_job, submitted, work_off
from workers.jobs.history_job import history_job
from workers.jobs.stored_plan import stored_plan
from workers.jobs.validation import InvalidJobError, parse_job

pytestmark = pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
STIFFNESS, MASS = "models[0].storeys[*].stiffness", "models[0].storeys[*].mass"
MODAL = {"analysis": {"type": "modal", "modes": 1}, "models": [block()]}


def test_each_combination_is_a_model_or_a_foundation_and_anchors_are_not_touched(database_url):
    shared = block()["storeys"][0] | {"mass": "300000 kg"}
    model = block() | {"storeys": [shared] * 3}
    vary = {"models[0].damping.ratio": [0.02, 0.05], "models[0].storeys[1].mass": {"factors": [1, 1.5]}}
    vary |= {"foundations[1].footings['base'].length": ["8 m", 9]}
    job = parse_job(MODAL | {"models": [model, block(name="other")], "foundations": [FIXED, SPRINGS], "vary": vary})
    assert [each.name for each in job.models][1::3] == ["block, damping.ratio = 0.02, storeys[1].mass × 1.5", "other"]
    assert [storey.mass for storey in job.models[3].storeys] == [300, 450, 300]
    assert [each.footings["base"].length for each in job.foundations[1:]] == [8, 9]
    assert shared["mass"] == "300000 kg"


def test_a_sample_has_one_value_in_each_stratum_and_follows_its_seed(database_url):
    def drawn(seed):
        job = MODAL | {"vary": {STIFFNESS: {"lognormal": 0.3}, "models[0].damping.ratio": {"uniform": [0.02, 0.06]}}}
        return parse_job(job | {"sample": {"count": 25, "seed": seed}}).models

    written, *models = drawn(7)
    assert (written.name, written.storeys[0].stiffness, models[0].name) == ("block", 200000, "block, sample 1")
    shares = [NormalDist(0, 0.3).cdf(math.log(each.storeys[2].stiffness / 200000)) for each in models]
    assert sorted(int(25 * share) for share in shares) == list(range(25))
    assert sorted(int((each.damping.ratio - 0.02) / 0.04 * 25) for each in models) == list(range(25))
    assert drawn(7) == [written, *models] != drawn(8)


def test_models_are_compared_with_the_first_on_each_foundation(database):
    job = solved_job(database, MODAL | {"foundations": [FIXED, SPRINGS], "vary": {STIFFNESS: {"factors": [1, 4, 9]}}})
    found = rows(database, job, "model_comparison")
    assert list(found[0]) == list(rows(database, job, "comparison")[0])
    assert [(row["foundation"], row["ratio"]) for row in found[:2]] == [
        ("fixed", approx(1 / 2)),
        ("fixed", approx(1 / 3)),
    ]
    assert {row["baseline"] for row in found} == {"block, storeys[*].stiffness × 1"}
    assert found[2]["foundation"] == "springs" and 1 / 2 < found[2]["ratio"] < 1


def test_under_records_it_pairs_them_and_tells_of_collapses_and_of_unequal_scaling(database):
    models = [block(), block(2, "low")]
    uploads = [read(samples.quake(seed, duration=3), f"r{seed}.AT2") for seed in range(3)]
    job = submitted(database, samples.job([], models, [FIXED], scaling={"type": "sa_t1", "sa_g": 0.5}), uploads)
    drifts = [0.01, 0.02, 0.04, 0.03, 0.03]
    outcomes = [*(Outcome("ok", row={"peak_drift_ratio": each}) for each in drifts), Outcome("collapsed")]
    work_off(database, released(database, job), outcomes.__getitem__)
    (row,) = (row for row in rows(database, job, "model_comparison") if row["quantity"] == "peak_drift_ratio")
    assert (row["model"], row["pairs"], row["median_ratio"], row["collapsed"]) == ("low", 2, approx(2.25), 1)
    assert "not shaken alike" in row["note"] and "1 on this model" in row["note"]


def test_capacities_at_different_periods_get_no_verdict(database):
    vary = {"models[0].storeys[0].yield_shear": [900, 1800], STIFFNESS: [2e5, 1e5]}
    analysis = {"type": "ida", "dt": 0.01, "limit_states": {"collapse": 0.02}}
    uploads = [read(samples.quake(seed, duration=4), f"r{seed}.AT2") for seed in range(5)]
    job = solved_job(database, {"analysis": analysis, "models": [block(1)], "vary": vary}, uploads)
    softer, stronger, _ = rows(database, job, "model_comparison")
    assert stronger["median_ratio"] > 1 and stronger["verdict"] != "not checked"
    assert softer["verdict"] == "not checked" and "own period" in softer["note"]
    plan, document = stored_plan(database, job.id)
    keys = {"model": stronger["model"], "foundation": None, "record": None, "scale": None}
    assert history_job(plan, document, keys, 1.0)["models"][0]["storeys"][0]["yield_shear"] == 1800


def test_the_field_that_scatters_most_matters_most(database):
    """The period goes as the root of mass over stiffness, so the effects are as the dispersions."""
    vary = {
        MASS: {"lognormal": 0.1},
        STIFFNESS: {"lognormal": 0.3},
        "models[0].damping.ratio": {"uniform": [0.01, 0.1]},
    }
    job = solved_job(database, MODAL | {"vary": vary, "sample": {"count": 80}})
    found = rows(database, job, "sensitivity")
    assert [row["field"] for row in found[:2]] == [STIFFNESS, MASS]
    assert [row["effect"] for row in found] == approx([-0.3 / 0.1**0.5, 0.1 / 0.1**0.5, 0], abs=0.06)
    assert found[0]["explained_ratio"] > 0.95 and found[0]["variants"] == 80
    assert len(rows(database, job, "variants")) == 240


def test_a_check_that_names_a_model_covers_its_variants(database_url):
    checks = [{"type": "drift", "models": ["m"], "limit": 0.01}]
    job = {"analysis": {"type": "pushover"}, "models": [building(), building(name="more")], "checks": checks}
    job = parse_job(job | {"vary": {"models[0].floor_loads.G": [5, 7]}})
    assert [job.checks[0].covers(model) for model in job.models] == [True, True, False]


@pytest.mark.parametrize(
    ("vary", "expected"),
    [
        ({"analysis.modes": [1, 2]}, "vary.analysis.modes: must lead into one model or foundation"),
        ({"models[1].p_delta": [True]}, "the job lists no models[1]"),
        ({"models[0].storeys[3].mass": [1]}, "cannot reach 3, since the job has a list of 3"),
        ({"models[0].dampin.ratio": [0.1]}, "vary.models[0].dampin.ratio: dampin: is not a known field; the nearest"),
        ({MASS: [100, -1]}, f"vary.{MASS}: storeys[0].mass: must be greater than 0"),
        ({"models[0].damping.ratio": {"normal": 0.2}}, "the job gives none there"),
        ({MASS: {"uniform": ["1 t", "900 kg"]}}, "in one unit"),
        ({MASS: [1, 1]}, "is used twice"),
        ({f"models[0].field{at}": list(range(1000)) for at in range(9)}, "and the limit is 2,000"),
    ],
)
def test_what_is_refused(database_url, vary, expected):
    with pytest.raises(InvalidJobError) as raised:
        parse_job(MODAL | {"vary": vary})
    assert expected in str(raised.value)


def test_a_fault_of_a_later_model_is_at_its_place_in_the_text(database_url):
    with pytest.raises(InvalidJobError, match=r"^models\[1\]\.storeys"):
        parse_job(MODAL | {"models": [block(), block(0, "none")], "vary": {MASS: [1, 2, 3]}})


def test_a_field_without_numbers_is_ranked_too(database):
    vary = {"models[0].floor_loads.G": ["5 kPa", "5.5 kPa"], "models[0].columns[0].section": ["wall", "column", "beam"]}
    job = solved_job(
        database, {"analysis": {"type": "modal"}, "models": [building(elastic=True, walls=[])], "vary": vary}
    )
    first, second = rows(database, job, "sensitivity")
    assert (first["field"], first["explained_ratio"] > 0.9) == ("models[0].columns[0].section", True)
    assert "no sign" in first["note"] and 0 < second["effect"] < first["effect"]


def test_variants_that_collapse_have_no_figure(database):
    job = samples.job([], foundations=[samples.FIXED], collapse_drift=0.004) | {"vary": {STIFFNESS: [8000, 9000, 2e6]}}
    job["models"] = [samples.block(1)]
    found = rows(database, solved_job(database, job, [read(samples.quake(1), "a.AT2")]), "sensitivity")
    drift = next(row for row in found if row["quantity"] == "peak_worst_drift_ratio")
    assert drift["least"] < 0.004 and drift["greatest"] is None and "collapse" in drift["note"]
    assert all((row[end] or 0) < 1e9 for row in found for end in ("least", "greatest"))
