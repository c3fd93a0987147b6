"""Sharing the service, stopping jobs, and not solving anything twice."""

import gzip
import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from prometheus_client.parser import text_string_to_metric_families

from tests import samples
from tests.processes import Serve, shakeq, until
from tests.samples import FIXED
from workers.version import SOLVER_VERSION


@pytest.fixture(scope="module")
def serve(tmp_path_factory):
    with Serve(tmp_path_factory.mktemp("running"), 1, {"SHAKEQ_LOG_LEVEL": "debug"}) as running:
        running.ready()
        yield running


def test_a_small_job_passes_a_huge_one_whose_tables_can_be_read_meanwhile(serve):
    api = serve.api
    huge = api.submit(samples.job(api.quakes(1, 2, 3, 4), dt=0.001, scales=[1 + step / 1e5 for step in range(25_000)]))
    until(lambda: api.job(huge)["cases"]["done"])
    assert api.finished(api.submit(samples.job(api.quakes(5))), seconds=10)["status"] == "succeeded"
    job = api.job(huge)
    assert (job["status"], job["cases"]["total"], job["eta_s"] > 30) == ("running", 300_000, True)

    answer = api.get(f"/v1/jobs/{huge}/tables/cases.json")
    assert answer.headers["shakeq-complete"] == "false"
    assert "cases.incomplete.json" in answer.headers["content-disposition"]
    assert job["cases"]["done"] <= len(answer.json()) < 300_000
    assert api.post(f"/v1/jobs/{huge}/retry").status_code == 409
    assert api.delete(f"/v1/jobs/{huge}").status_code == 204
    assert api.run(samples.job(api.quakes(6)))["status"] == "succeeded"


def test_cancel_takes_hold_inside_a_long_case_and_keeps_finished_rows(serve):
    api = serve.api
    models = [samples.block(1, "short"), samples.block(400, "long", p_delta=False)]
    job_id = api.submit(samples.job(api.quakes(1), models, [FIXED], dt=2e-6, collapse_drift=1))
    until(lambda: api.job(job_id)["cases"]["done"] == 1)
    assert api.get(f"/v1/jobs/{job_id}", params={"wait": 1}).json()["status"] == "running"
    cancelled = api.post(f"/v1/jobs/{job_id}/cancel").json()
    until(lambda: any((event.get("job"), event.get("cases")) == (job_id, 0) for event in serve.events()), seconds=2)
    assert (cancelled["status"], cancelled["cases"]["cancelled"]) == ("cancelled", 1)
    assert [(row["status"], bool(row["peak_drift_ratio"])) for row in api.rows(job_id)] == [
        ("ok", True),
        ("cancelled", False),
    ]
    assert api.post(f"/v1/jobs/{job_id}/cancel").json() == cancelled


def test_adding_a_record_solves_only_the_new_cases(serve, service):
    api = serve.api
    first = api.run(samples.job(api.quakes(21, 22)))
    renamed = samples.job(
        [{"id": record, "name": f"r{index}"} for index, record in enumerate(api.quakes(23, 21, 22))],
        [samples.block(name="b")],
    )
    second = api.run(renamed)
    assert (first["cases"]["cached"], second["cases"]["cached"], second["cases"]["total"]) == (0, 6, 9)
    service.quakes(21, 22, 23)
    assert api.tables(second["id"]) == service.tables(service.run(renamed)["id"])
    assert api.get(f"/v1/jobs/{second['id']}/tables/cases.csv").headers["shakeq-complete"] == "true"


def test_an_idempotency_key_makes_one_job(serve):
    api, headers = serve.api, {"Idempotency-Key": "once"}
    document = samples.job(api.quakes(1))
    with ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(lambda _: api.post("/v1/jobs", json=document, headers=headers), range(8)))
    assert {(answer.status_code, answer.json()["id"]) for answer in answers} == {(202, answers[0].json()["id"])}
    different = api.post("/v1/jobs", json=document | {"name": "other"}, headers=headers)
    assert (different.status_code, "Idempotency-Key" in different.json()["detail"]) == (422, True)


def test_a_job_keeps_its_exact_input_even_without_its_uploads(serve):
    api = serve.api
    (record,) = api.upload({"kept.AT2": samples.quake(31)}).json()["records"]
    text = json.dumps(samples.job([record["id"]]), indent=3).replace("0.01", "1.0e-2")
    job_id = api.post("/v1/jobs", content=text).json()["id"]
    assert api.delete(f"/v1/records/{record['id']}").status_code == 204
    assert api.finished(job_id)["status"] == "succeeded"
    kept = api.get(f"/v1/jobs/{job_id}/input")
    assert text in kept.text
    assert kept.json()["records"] == [
        {"name": "kept", "ids": [record["id"]], "sha256": [record["sha256"]], "used": [record["sha256"]], "scale": 1}
    ]
    assert kept.json()["solver_version"] == SOLVER_VERSION


def test_histories_need_no_upload_and_start_again_once_cancelled(serve):
    api = serve.api
    (record,) = api.quakes(32)
    job = api.run(samples.job([{"id": record, "processing": {"trim": {"end": 8}}}], scales=[1, 2 / 3]))["id"]
    api.delete(f"/v1/records/{record}").raise_for_status()
    in_the_way = api.submit(
        samples.job(api.quakes(1), [samples.block(400, p_delta=False)], [FIXED], dt=2e-6, collapse_drift=1)
    )
    until(lambda: api.job(in_the_way)["status"] == "running")
    histories = api.post(f"/v1/jobs/{job}/histories", json={"foundation": "rocking", "scale": 0.66666667}).json()["id"]
    for each in (histories, in_the_way):
        assert api.post(f"/v1/jobs/{each}/cancel").json()["status"] == "cancelled"
    again = api.post(f"/v1/jobs/{job}/histories", json={"foundation": "rocking", "scale": 0.66666667}).json()
    assert (again["id"], api.finished(histories)["status"]) == (histories, "succeeded")
    assert api.rows(histories) == api.rows(job)[5:]


def test_a_partial_upload_accounts_for_every_file(serve):
    oversized = samples.zipped(
        {"huge.txt": bytes(65 * 2**20), "b.AT2": samples.quake(34), "d.AT2.gz": gzip.compress(samples.quake(36))}
    )
    files = {
        "a.AT2": samples.quake(33),
        "long.txt": b"0\n" * 2_000_001,
        "some.zip": oversized,
        "c.AT2": samples.quake(35),
    }
    files |= {f"empty{index}.txt": b" " for index in range(150)}
    answer = serve.api.upload(files, partial="true").json()
    assert [record["name"] for record in answer["records"]] == ["a", "b", "c"]
    assert ["d.AT2.gz" in str(record["warnings"]) for record in answer["records"]] == [False, True, False]
    assert [each["file"] for each in answer["refused"]] == ["long.txt", "some.zip/huge.txt", *list(files)[4:]]


def test_a_dry_run_counts_and_stores_nothing(serve):
    api = serve.api
    document, before = samples.job(api.quakes(1, 2), dt=0.02, scales=[1, 2]), api.get("/v1/jobs").json()["jobs"]
    answer = api.post("/v1/jobs", json=document, params={"dry_run": True})
    assert (answer.status_code, answer.json()["cases"]["total"]) == (200, 12)
    assert answer.json()["core_s"] > 0 and "longer than the step" in answer.json()["warnings"][0]
    assert len(api.get("/v1/jobs").json()["jobs"]) == len(before)


def test_a_long_poll_answers_when_the_job_ends(serve):
    job_id = serve.api.submit(samples.job(serve.api.quakes(41), dt=1e-5))
    assert serve.api.get(f"/v1/jobs/{job_id}", params={"wait": 600}).json()["status"] == "succeeded"


@pytest.mark.parametrize("kind", ["jobs", "records"])
def test_lists_come_in_pages(serve, kind):
    for record in serve.api.quakes(51, 52, 53):
        serve.api.submit(samples.job([record]))
    seen, options = [], {}
    while options is not None:
        page = serve.api.get(f"/v1/{kind}", params={"limit": 2, **options}).json()
        assert 0 < len(page[kind]) <= 2
        seen += [each["id"] for each in page[kind]]
        options = page["next_cursor"] and {"cursor": page["next_cursor"]}
    assert seen == [each["id"] for each in serve.api.get(f"/v1/{kind}").json()[kind]]


def test_metrics_and_logs(serve):
    job = serve.api.run(samples.job(serve.api.quakes(61)))
    families = {
        family.name: family.samples for family in text_string_to_metric_families(serve.api.get("/metrics").text)
    }
    succeeded = serve.api.get("/v1/jobs", params={"status": "succeeded"}).json()["jobs"]
    assert [sample.value for sample in families["shakeq_jobs"] if sample.labels["status"] == "succeeded"] == [
        len(succeeded)
    ]
    assert "/v1/jobs/{id}" in {sample.labels.get("route") for sample in families["shakeq_http_request_seconds"]}
    assert {"job accepted", "job finished"} <= {
        event["event"] for event in serve.events() if event.get("job") == job["id"]
    }


def test_a_second_service_on_the_same_data_or_port_is_refused(serve, tmp_path):
    assert "in use by a running shakeq" in shakeq("serve", "--port", 0, "--data", serve.data).stderr
    assert "choose another --host or --port" in shakeq("serve", "--port", serve.port, "--data", tmp_path).stderr
    assert serve.api.get("/healthz").status_code == 200
