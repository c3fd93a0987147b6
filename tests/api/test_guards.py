import json
import socket
import subprocess
import sys

import pytest

from api.guards import why_a_stranger
from tests import samples
from tests.processes import Api, Serve, shakeq
from tests.samples import job_file


@pytest.fixture(scope="module")
def keyed(tmp_path_factory):
    with Serve(
        tmp_path_factory.mktemp("keyed"),
        1,
        {"SHAKEQ_API_KEYS": "ann-key, bob-key", "SHAKEQ_LOG_LEVEL": "debug"},
        key="ann-key",
    ) as serve:
        serve.ready()
        yield serve


def is_problem(answer, status):
    facts = answer.status_code, answer.headers["content-type"], answer.json()["status"]
    return facts == (status, "application/problem+json", status) and {"type", "title", "detail"} <= answer.json().keys()


@pytest.mark.parametrize(
    "header", [None, "Bearer", "Bearer ann-ke", "Bearer ann-key, bob-key", "Basic ann-key", b"Bearer \xff"]
)
def test_every_route_but_health_needs_a_key(keyed, header):
    with Api(keyed.api.url) as stranger:
        routes = stranger.get("/openapi.json").json()["paths"]
        for path, method in [(each, method) for each in routes.keys() - {"/healthz"} for method in routes[each]]:
            answer = stranger.request(method, path, headers={"Authorization": header} if header else None)
            assert is_problem(answer, 401) and answer.headers["www-authenticate"] == "Bearer", path
        assert stranger.get("/healthz").status_code == 200


def test_a_key_sees_only_its_own(keyed):
    ann = keyed.api
    (record,) = ann.quakes(1)
    document, once = samples.job([record]), {"Idempotency-Key": "same"}
    job_id = ann.finished(ann.post("/v1/jobs", json=document, headers=once).json()["id"])["id"]
    with Api(ann.url, "bob-key") as bob:
        assert (bob.get("/v1/jobs").json()["jobs"], bob.get("/v1/records").json()["records"]) == ([], [])
        for path, methods in ann.get("/openapi.json").json()["paths"].items():
            for method in methods if "{id}" in path else []:
                assert is_problem(
                    bob.request(method, path.format(id=record if "records" in path else job_id, name="cases")), 404
                )
        assert is_problem(bob.post("/v1/jobs", json=document), 422)

        bob.quakes(1)
        own = bob.finished(bob.post("/v1/jobs", json=document, headers=once).json()["id"])
        assert (own["id"] != job_id, own["cases"]["cached"]) == (True, 0)
        assert bob.delete(f"/v1/records/{record}").status_code == bob.delete(f"/v1/jobs/{own['id']}").status_code == 204
    assert ann.run(document | {"models": [samples.block(2)]})["status"] == "succeeded"
    assert "ann-key" not in keyed.output()
    assert not any(b"ann-key" in path.read_bytes() for path in keyed.data.iterdir())


def test_the_command_sends_its_key(keyed, tmp_path):
    arguments = "run", job_file(tmp_path), "--out", tmp_path, "--url", keyed.api.url
    assert "put yours in SHAKEQ_API_KEYS" in shakeq(*arguments).stderr
    assert shakeq(*arguments, env={"SHAKEQ_API_KEYS": "ann-key"}).returncode == 0


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "rebound.test"},
        {"Host": "localhost.rebound.test"},
        {"Host": "127.0.0.1.rebound.test:80"},
        {"Origin": "http://site.test"},
        {"Origin": "null"},
        {"X-Forwarded-For": "127.0.0.1"},
        {"Forwarded": "for=192.0.2.1"},
        {"Via": "1.1 proxy"},
        {"X-Real-IP": "192.0.2.1"},
        {"Origin": "http://127.0.0.1:1"},
    ],
)
def test_without_keys_other_sites_are_refused(service, headers):
    assert is_problem(service.get("/v1/jobs", headers=headers), 403)


def test_without_keys_this_machine_is_served(service):
    for headers in ({"Origin": service.url}, {"Host": "localhost:8000"}, {"Host": "[::1]:8000"}):
        assert service.get("/v1/jobs", headers=headers).status_code == 200


def test_without_keys_another_machine_is_refused_whatever_it_claims():
    """In memory: nothing is sent anywhere."""
    scope = {"type": "http", "http_version": "1.1", "path": "/v1/jobs", "headers": [(b"host", b"localhost")]}
    reasons = [why_a_stranger(scope | {"client": (peer, 1)}) for peer in ("127.0.0.1", "192.0.2.1")]
    assert reasons == [None, "comes from another machine"]


def test_without_keys_a_proxy_that_adds_no_header_is_known_by_its_protocol(service):
    with socket.create_connection(("127.0.0.1", service.base_url.port), timeout=10) as connection:
        connection.sendall(b"GET /v1/jobs HTTP/1.0\r\nHost: 127.0.0.1\r\nConnection: close\r\n\r\n")
        assert connection.recv(12) == b"HTTP/1.1 403"


def test_a_redirect_keeps_the_clients_own_scheme_and_host(keyed):
    answer = keyed.api.get("/v1/jobs/?limit=3", headers={"X-Forwarded-Proto": "https"})
    assert (answer.status_code, answer.headers["location"]) == (307, "/v1/jobs?limit=3")


@pytest.mark.parametrize("record", ["__[POSTCOMPILE_x]", "%(x)s", ":x", "'", "?", "\\"])
def test_an_id_is_only_ever_text(service, record):
    answer = service.post("/v1/jobs", json=samples.job([record]))
    assert is_problem(answer, 422) and "has been uploaded" in answer.text


@pytest.mark.parametrize("host", ["0.0.0.0", "::", ""])
def test_without_keys_it_will_not_bind_elsewhere(tmp_path, host):
    result = shakeq("serve", "--host", host, "--port", 0, "--data", tmp_path / "data")
    assert (result.returncode, "set SHAKEQ_API_KEYS" in result.stderr, (tmp_path / "data").exists()) == (2, True, False)


def test_a_declared_size_past_the_limit_is_refused_before_any_body(service):
    with socket.create_connection(("127.0.0.1", service.base_url.port), timeout=10) as connection:
        connection.sendall(b"POST /v1/records HTTP/1.1\r\nHost: localhost\r\nContent-Length: 999999999999\r\n\r\n")
        assert connection.recv(12) == b"HTTP/1.1 413"


def test_other_limits(service):
    assert is_problem(service.post("/v1/jobs", content=(b" " * 2**20 for _ in range(17))), 413)
    assert is_problem(service.upload({"bomb.zip": samples.zipped({"a.txt": bytes(100 * 2**20)})}), 413)
    assert is_problem(service.upload({"long.txt": b"0\n" * 2_000_001}, dt="0.01", units="g"), 413)


@pytest.mark.parametrize(
    "change",
    [
        ("300", "NaN"),
        ("300", "-Infinity"),
        ("300", "1e999"),
        ("300", "9" * 400),
        ('"block"', '"\\ud800"'),
        ('"height"', '"\\ud800"'),
        ('"test"', "[" * 5000),
        ('"storeys",', "{},"),
    ],
    ids=range(8),
)
def test_impossible_values_are_422(service, change):
    text = json.dumps(samples.job(["none"])).replace(*change)
    answer = service.post("/v1/jobs", content=text)
    assert is_problem(answer, 422) and "has been uploaded" not in answer.text


@pytest.mark.parametrize("body", [b"", b"null", b"[]", b"\xff\xfe\xfd", b"name: yaml"])
def test_what_is_no_job_is_422(service, body):
    assert is_problem(service.post("/v1/jobs", content=body), 422)


def test_schemathesis_finds_no_500_and_no_undocumented_answer(tmp_path):
    with Serve(tmp_path / "data", 1, {"SHAKEQ_API_KEYS": "key"}, key="key") as serve:
        api = serve.ready()
        api.run(samples.job(api.quakes(1, 2)))
        assert shakeq("users", "set", api.get("/v1/users/me").json()["name"], "--admin", "--data", serve.data).stdout
        # Walking every bound of every field of a job or a suite takes minutes, so those two are only fuzzed.
        rule = '[[operations]]\ninclude-name = "POST /v1/{}"\nphases.coverage.enabled = false\n'
        only_fuzzed = rule.format("jobs") + rule.format("records/artificial")
        (tmp_path / "schemathesis.toml").write_text("phases.stateful.generation.max-examples = 5\n" + only_fuzzed)
        checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
        command = [sys.executable, "-m", "schemathesis.cli", "run", f"{api.url}/openapi.json", "--checks", checks]
        command += ["--header", "Authorization: Bearer key", "--request-timeout", "60"]
        command += ["--seed", "1", "--max-examples", "10", "--generation-database", "none"]
        result = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path, timeout=400)
        assert result.returncode == 0, result.stdout[-6000:] + result.stderr
        statuses = [event["status"] for event in serve.events() if event["event"] == "request"]
        assert len(statuses) > 300 and 500 not in statuses
