"""The table `findings`, on made-up results."""

import json
import math
import random

import pytest
import sqlalchemy as sa

from dynamics.analyses.shared.definition import Outcome
from dynamics.concerns import KINDS, Concern
from tests.samples import FIXED, SPRINGS, block
from tests.workers.jobs import claimed, current, released, rows, stored_job, work_off
from workers.findings import of_jobs, ranking
from workers.jobs.grid import Grid
from workers.store import batches, jobs, schema
from workers.store.results import encode
from workers.tables.catalogue import table_names

on_sqlite = pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
GRID = Grid({"model": ["a", "b: c"], "foundation": ["fixed"], "record": ["r0", "r1"], "scale": [1.0]})


def stating(*concerns, status="ok"):
    return Outcome.of(status, concerns, {}, {})


def stored(database, count=3, warnings=(), **fields):
    job = stored_job(database, count, **{"foundations": [FIXED]} | fields)
    change(database, job, warnings=json.dumps(list(warnings)))
    return job


def change(database, job, **values):
    with database.writing() as connection:
        connection.execute(sa.update(schema.jobs).where(schema.jobs.c.number == job.number).values(**values))


def found(database, outcomes, **fields):
    job = stored(database, **fields)
    work_off(database, released(database, job), lambda case: outcomes.get(case, Outcome("ok")))
    return rows(database, job, "findings")


def test_the_gravest_comes_first_and_like_cases_are_merged(database):
    drift = [Concern("failed check", "drift", f"fails at {size}: see the table storeys", size) for size in (1.2, 1.9)]
    outcomes = {
        0: stating(Concern("doubt", "step", "too long"), drift[0]),
        4: stating(drift[1], Concern("brittle failure", "shear", "c1 fails in shear", 1.01)),
        7: stating(drift[0], Concern("not checked", "bolts", "no bolts")),
        9: Outcome("error", "the soil cannot carry 120 kN"),
        11: stating(Concern("collapse", "drift", "storey 1 fell", math.inf), status="collapsed"),
    }
    listed = found(database, outcomes, models=[block(name="a"), block(name="b")], foundations=[FIXED, SPRINGS])
    assert [row["kind"] for row in listed] == list(KINDS)
    assert listed[2] == {
        **{"rank": 3, "kind": "failed check", "topic": "drift", "message": drift[1].text, "cases": 3},
        **{"model": "a", "foundation": "springs", "record": "r1", "scale": 1, "see": "storeys"},
        "where": "in 3 of 12 cases, of every model, on every foundation; worst in a, springs, r1 × 1",
    }


@on_sqlite
def test_a_job_without_findings_claims_nothing(database):
    (row,) = found(database, {})
    assert (row["rank"], row["kind"], "no verdict" in row["message"]) == (None, "none", True)


@on_sqlite
def test_a_status_is_never_lost_among_concerns(database):
    listed = found(database, {0: stating(Concern("doubt", "step", "too long"), status="collapsed")})
    assert [row["kind"] for row in listed] == ["collapse", "doubt"]


@on_sqlite
def test_a_job_of_the_first_release_has_findings_too(database):
    outcomes = [
        Outcome("collapsed", "the drift of storey 1 passed 0.1 at 3.20 s"),
        Outcome("ok", None, {"members_past_shear": 48, "members_past_sd": 0, "peak_shear_ratio": 2.0}),
        Outcome("ok", None, {"failed_checks": 2, "unchecked": 1, "utilisation": 1.3}),
        Outcome("ok", "the energy balance is out by 3.1 %"),
        Outcome("ok", "the energy balance is out by 12 %"),
    ]
    job = stored(database, 5)
    change(database, job, tables=json.dumps(["summary", "cases"]))
    work_off(database, released(database, job), outcomes.__getitem__)
    assert table_names(current(database, job)) == ["summary", "cases", "findings"]
    assert [(row["kind"], row["record"], row["cases"]) for row in rows(database, job, "findings")] == [
        ("collapse", "r0", 1),
        ("brittle failure", "r1", 1),
        ("failed check", "r2", 1),
        ("not checked", "r2", 1),
        ("doubt", None, None),
        ("doubt", "r3", 2),
    ]


@on_sqlite
def test_cases_without_a_result_are_a_finding(database):
    job = stored(database, 4)
    batches.finish(database, claimed(database, job), [encode(Outcome("ok"))], 0.0)
    assert rows(database, job, "findings")[0]["message"].startswith("3 of 4 cases are not solved yet")
    jobs.cancel(database, job.number)
    assert [(row["kind"], row["topic"]) for row in rows(database, job, "findings")] == [("no result", "cancelled")]


@on_sqlite
def test_a_suite_that_misses_the_code_is_a_failed_check(database):
    target = {"type": "en1998", "spectrum_type": 1, "ground": "B", "ag_g": 0.3}
    job = stored_job(
        database, 2, foundations=[FIXED], scaling={"type": "spectrum", "target": target, "method": "check"}
    )
    work_off(database, released(database, job))
    failed = [row for row in rows(database, job, "findings") if "does not meet" in row["message"]]
    assert {(row["kind"], row["see"]) for row in failed} == {("failed check", "scaling_checks")}
    assert sorted(row["topic"][-4:] for row in failed) == ["(4)a", "(4)b", "(4)c"]


def test_like_warnings_are_merged_and_name_their_subjects():
    warnings = ["record r0: peaks at 3.1 g", "record r1: peaks at 12 g", "models[1].mass (b: c): is odd", "plain"]
    first, second, third = of_jobs.of_warnings(warnings, GRID)
    assert (first.concern.text, first.keys, first.where) == (warnings[0], {"record": "r0"}, "likewise record r1")
    assert (second.keys, third.keys) == ({"model": "b: c"}, {})


def test_any_number_of_topics_makes_a_short_table_that_keeps_the_worst():
    grid = Grid({"model": ["a"], "foundation": ["fixed"], "record": ["r"], "scale": list(range(5000))})
    merged = ranking.Ranking(grid)
    for case in range(grid.size):
        merged.add(case, [Concern("failed check", f"topic {case}", f"text {case}", case)])
    listed = ranking.rows(merged.findings(), [])
    assert (len(listed) < 50, listed[0][3], sum(row[4] for row in listed)) == (True, "text 4999", 5000)


@pytest.mark.parametrize("seed", range(5))
def test_the_order_of_the_cases_changes_no_finding(seed):
    chance = random.Random(seed)
    cases = [
        [Concern(chance.choice(KINDS), chance.choice("abc"), f"{size}", size) for size in (chance.random(),) * 2]
        for _ in range(GRID.size)
    ]

    def listed(order):
        merged = ranking.Ranking(GRID)
        for case, concerns in enumerate(order):
            merged.add(case, concerns)
        return [row[:5] for row in ranking.rows(merged.findings(), [])]

    assert listed(cases) == listed(cases[::-1])


def test_a_flood_of_one_warning_pushes_out_no_other():
    warnings = [
        *(f"model m{number}: it has no floors" for number in range(500)),
        "record r0: it ends in strong shaking",
    ]
    assert of_jobs.thinned(warnings, 100) == [*warnings[:99], warnings[-1]]
