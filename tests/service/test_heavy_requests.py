"""Requests that are heavy to answer, on services with little memory or patience. `./run bench sharing` times them."""

import json
import socket
from contextlib import ExitStack

import pytest
import yaml

from benchmarks import burdens
from tests import samples
from tests.processes import Api, Serve, shakeq, until


@pytest.fixture(scope="module")
def lean(tmp_path_factory):
    """A request may have a tenth of the memory that some of these once took."""
    env = {"SHAKEQ_API_KEYS": "ann,bob", "SHAKEQ_REQUEST_MEMORY_MB": 300, "SHAKEQ_PLANNING_WAIT_S": 600}
    with Serve(tmp_path_factory.mktemp("lean"), 1, env, key="ann") as serve:
        serve.ready()
        yield serve


@pytest.fixture(scope="module")
def hasty(tmp_path_factory):
    with Serve(tmp_path_factory.mktemp("hasty"), 1, {"SHAKEQ_PLANNING_WAIT_S": 0.1}) as serve:
        serve.ready().quakes(1, 2, 3)
        yield serve


def towers(api, **size):
    return burdens.scaled_towers(api.quakes(1, 2, 3), **size)


def heavy_requests(api, state):
    line = next(line for line in api.get("/metrics").text.splitlines() if f'requests{{state="{state}"}}' in line)
    return float(line.split()[-1])


def test_millions_of_faults_are_not_all_gathered(lean):
    answer = lean.api.post("/v1/jobs", json=burdens.empty_storeys())
    assert (answer.status_code, len(answer.json()["errors"])) == (422, 100)
    assert answer.json()["errors"][0] == {"path": "models[0].storeys[0].height", "message": "is missing"}


def test_a_large_job_names_its_few_faults_as_a_small_one_does(lean):
    document = burdens.time_history(["none"], *(burdens.storeys(400, str(at)) for at in range(20))) | {"nmae": "x"}
    document["models"][17] = burdens.storeys(1) | {"storeys": [{"height": 3, "mass": -1, "stiffness": 1}]}
    errors = lean.api.post("/v1/jobs", json=document).json()["errors"]
    assert {error["path"] for error in errors} == {"models[17].storeys[0].mass", "nmae"}


def test_the_longest_record_is_read_and_windows_of_it_are_planned(lean):
    upload = lean.api.upload({"long.txt": burdens.record_file(1, 1_999_000)}, dt="0.01", units="g")
    (record,) = upload.raise_for_status().json()["records"]
    job = lean.api.post("/v1/jobs", json=burdens.windows(record["id"])).json()
    assert (record["npts"], job["planned"], job["cases"]["total"]) == (1_999_000, True, 150)


def test_a_million_rows_are_summarised_and_a_stalled_download_holds_no_process(lean):
    api = lean.api
    job = api.run(burdens.spectra(*api.quakes(1)))["id"]
    rows = [row for row in api.rows(job, "summary") if row["quantity"] == "psa_g"]
    assert (len(rows), {row["count"] for row in rows}, {row["governing_record"] for row in rows}) == (
        5000,
        {"200"},
        {"199"},
    )
    # The records differ only in their scales, 1 to 1.199.
    assert [float(row["mean"]) / float(row["maximum"]) for row in rows] == pytest.approx([1.0995 / 1.199] * 5000, 1e-6)
    job = api.run(burdens.spectra(*api.quakes(1), records=60))["id"]  # still far more than the sockets hold
    with api.stream("GET", f"/v1/jobs/{job}/tables/spectra.json") as stalled:
        until(lambda: not heavy_requests(api, "running"), every=0.3)
        assert stalled.read().count(b"{") == 300_000


def test_aliases_to_long_text_are_counted_as_written_out(lean):
    (fault,) = lean.api.post("/v1/drafts", json={"text": burdens.aliased_text()}).json()["faults"]
    assert "characters with its aliases written out" in fault["message"]


def test_a_request_past_the_memory_is_refused_and_harms_nobody(lean):
    document = burdens.time_history(["none"]) | {f"f{at}": 0 for at in range(990_000)}
    answer = lean.api.post("/v1/jobs", json=document)
    assert (answer.status_code, "too many faults" in answer.text) == (422, True)
    assert lean.api.run(samples.job(lean.api.quakes(2)))["status"] == "succeeded"


def test_dry_runs_end_with_their_clients_and_another_user_is_served_meanwhile(lean):
    body = json.dumps(towers(lean.api)).encode()
    head = f"POST /v1/jobs?dry_run=true HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer ann\r\nContent-Length: {len(body)}"
    with Api(lean.api.url, "bob") as bob:
        with ExitStack() as clients:
            for _ in range(45):
                clients.enter_context(socket.create_connection(("127.0.0.1", lean.port))).sendall(
                    head.encode() + b"\r\n\r\n" + body
                )
            until(lambda: heavy_requests(bob, "waiting") == 43)
            assert len(bob.rows(bob.run(samples.job(bob.quakes(1)))["id"])) == 3
            assert heavy_requests(bob, "waiting") == 43
        until(lambda: heavy_requests(bob, "waiting") + heavy_requests(bob, "running") == 0, 20)


def test_a_job_too_heavy_to_plan_in_time_is_planned_by_a_worker_to_the_same_end(hasty, service):
    api, size = hasty.api, {"models": 1, "foundations": 60, "height": 200}
    document = towers(api, **size)
    document["analysis"] |= {"dt": 0.1}
    estimate = api.post("/v1/jobs", json=document, params={"dry_run": True}).json()
    assert (estimate["planned"], estimate["cases"]["total"], "too heavy" in estimate["warnings"][0]) == (
        False,
        180,
        True,
    )
    draft = api.post("/v1/drafts", json={"text": json.dumps(document)}).json()
    assert (draft["estimate"]["planned"], draft["job"]) == (False, document)

    towers(service, **size)
    at_once, job = service.submit(document), api.post("/v1/jobs", json=document).json()
    assert (job["planned"], job["waiting_for"], job["cases"]["total"]) == (False, "a worker to plan it", 180)
    assert api.get(f"/v1/jobs/{job['id']}/results.xlsx").status_code == 200
    api.delete(f"/v1/records/{document['records'][0]['id']}").raise_for_status()
    ended, expected = api.finished(job["id"]), service.finished(at_once)
    assert (ended["status"], ended["planned"], ended["warnings"]) == ("succeeded", True, expected["warnings"])
    assert api.tables(job["id"]) == service.tables(at_once)
    assert api.events(job["id"]) == ["job accepted", "job started", "job planned", "job finished"]


def test_a_heavy_job_with_a_plain_fault_is_still_422(hasty):
    document = towers(hasty.api)
    for faulty, path in (
        (document | {"records": [{"id": "gone"}]}, "records[0].id"),
        (document | {"name": ""}, "name"),
    ):
        answer = hasty.api.post("/v1/jobs", json=faulty)
        assert (answer.status_code, answer.json()["errors"][0]["path"]) == (422, path)


def test_a_fault_that_only_the_worker_finds_fails_every_case_and_is_named(hasty, tmp_path):
    api, document = hasty.api, towers(hasty.api, models=1, foundations=60, height=200)
    document["analysis"]["scaling"]["target"] = {"type": "table", "points": [[0, 0.3], [0.01, 0.5]]}
    (tmp_path / "job.yaml").write_text(yaml.dump(json.loads(json.dumps(document))))
    run = shakeq("run", tmp_path / "job.yaml", "--out", tmp_path, "--url", api.url)
    assert (run.returncode, "job.yaml: analysis.scaling.target.points: cover" in run.stderr) == (2, True), run.stderr
    (job,) = api.get("/v1/jobs", params={"status": "failed"}).json()["jobs"]
    assert (job["cases"]["failed"], job["faults"][0]["path"]) == (180, "analysis.scaling.target.points")
    cases = api.rows(job["id"])
    assert len(cases) == 180 and all(row["status"] == "error" and "add points" in row["message"] for row in cases)
    assert "add points" in api.rows(job["id"], "findings")[0]["message"]
    assert api.get(f"/v1/jobs/{job['id']}/report.html").status_code == 200


def test_cancelling_stops_the_planning_and_a_retry_takes_it_up(hasty):
    api = hasty.api
    job = api.submit(towers(api))
    until(lambda: api.job(job)["status"] == "running")
    assert api.post(f"/v1/jobs/{job}/cancel").json()["cases"]["cancelled"] == 30_000
    assert api.finished(api.submit(samples.job(api.quakes(4))), 30)["status"] == "succeeded"
    assert api.post(f"/v1/jobs/{job}/retry").json()["waiting_for"] == "a worker to plan it"
    assert api.delete(f"/v1/jobs/{job}").status_code == 204
