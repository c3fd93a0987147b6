"""Users, keys, teams, quotas and the log, on both stores."""

import json
import uuid
from contextlib import ExitStack, closing

import pytest

import shakeq as library
from api.authentication import Authentication
from tests import samples
from tests.processes import Api, Serve, shakeq, until
from workers.store.database import Database

ENDLESS = {"dt": 1e-5, "scales": [1 + step / 1e4 for step in range(3000)]}


class Firm:
    def __init__(self, serve, env, key, stack):
        self.serve, self.env, self._stack = serve, env, stack
        self.admin = self.signed_in(key)

    def signed_in(self, key):
        api = self._stack.enter_context(Api(self.serve.api.url, key))
        api.key = key
        return api

    def user(self, **settings):
        added = self.admin.post("/v1/users", json={"name": f"user-{uuid.uuid4().hex[:6]}", **settings}).json()
        api = self.signed_in(added["key"])
        api.name = added["name"]
        return api

    def command(self, *words):
        return shakeq(*words, "--data", self.serve.data, env=self.env)

    def as_user(self, api, *words):
        return shakeq(*words, env={"SHAKEQ_URL": api.url, "SHAKEQ_API_KEYS": api.key})


@pytest.fixture(scope="module", params=["sqlite", "postgresql"])
def firm(request, tmp_path_factory):
    env = (
        {"SHAKEQ_DATABASE_URL": request.getfixturevalue("postgres").new_database()} if request.param != "sqlite" else {}
    )
    with ExitStack() as stack:
        serve = stack.enter_context(Serve(tmp_path_factory.mktemp("firm"), 1, env | {"SHAKEQ_MAX_JOBS": 3}))
        assert serve.ready().get("/v1/jobs").status_code == 200
        assert serve.api.post("/v1/users/me/keys").status_code == 403
        key = shakeq("users", "add", "office", "--admin", "--data", serve.data, env=env).stdout.strip()
        assert serve.api.get("/v1/jobs").status_code == 401  # the first user closes a running service
        yield Firm(serve, env, key, stack)


def ids(api, kind, **query):
    return [each["id"] for each in api.get(f"/v1/{kind}", params=query).raise_for_status().json()[kind]]


def test_a_rotated_key_keeps_the_work_and_its_running_job(firm):
    ann = firm.user()
    done, running = ann.run(samples.job(ann.quakes(1)))["id"], ann.submit(samples.job(ann.quakes(1), **ENDLESS))
    link = ann.get(f"/v1/jobs/{done}/link").json()["paths"]["cases.csv"]
    renewed = firm.signed_in(firm.as_user(ann, "users", "rotate").stdout.strip())
    assert (ann.get("/v1/jobs").status_code, firm.serve.api.get(link).status_code) == (401, 401)
    assert (ids(renewed, "jobs"), renewed.job(running)["status"] in ("queued", "running")) == ([running, done], True)
    assert renewed.run(samples.job(ids(renewed, "records")))["cases"]["cached"] == 3
    (key,) = renewed.get("/v1/users/me").json()["keys"]
    assert renewed.delete(f"/v1/users/me/keys/{key['label']}").status_code == 409

    assert running in firm.command("users", "withdraw", ann.name).stderr
    assert (renewed.get("/v1/jobs").status_code, firm.admin.job(running)["status"]) == (401, "cancelled")
    assert not any(api.key in firm.serve.output() for api in (ann, renewed))
    assert not any(ann.key.encode() in path.read_bytes() for path in firm.serve.data.iterdir())


def test_teammates_read_and_use_one_anothers_work_but_cannot_change_it(firm):
    ann, bob, outsider = (
        firm.user(teams=["bridges", "towers"]),
        firm.user(teams=["bridges"]),
        firm.user(teams=["roofs"]),
    )
    shared, own = ann.quakes(1, 2)
    job = ann.run(samples.job([shared, own]))["id"]
    assert bob.quakes(1) == [shared]
    listed = [(each["id"], each["owner"]) for each in bob.get("/v1/records").json()["records"]]
    assert listed == [(shared, bob.name), (own, ann.name)]
    assert (ids(bob, "jobs"), ids(bob, "jobs", user="me"), bob.job(job)["owner"]) == ([job], [], ann.name)
    assert bob.tables(job) == ann.tables(job)
    made = bob.run(samples.job([own]))
    assert (made["status"], made["owner"]) == ("succeeded", bob.name)
    assert bob.post(f"/v1/jobs/{job}/histories", json={}).json()["owner"] == bob.name
    changes = [
        ("POST", f"jobs/{job}/cancel"),
        ("POST", f"jobs/{job}/retry"),
        ("DELETE", f"jobs/{job}"),
        ("DELETE", f"records/{own}"),
    ]
    for api, status in ((bob, 403), (outsider, 404)):
        assert {api.request(method, f"/v1/{path}").status_code for method, path in changes} == {status}
    assert (
        ids(outsider, "jobs") == ids(outsider, "records", user=ann.name) == ids(outsider, "jobs", user=ann.name) == []
    )

    link = bob.get(f"/v1/jobs/{job}/link").json()["paths"]["cases.csv"]
    assert firm.serve.api.get(link).status_code == 200
    assert firm.as_user(firm.admin, "users", "set", bob.name, "--team", "").returncode == 0
    assert (bob.get(f"/v1/jobs/{job}").status_code, firm.serve.api.get(link).status_code) == (404, 404)
    assert len(bob.rows(made["id"])) == 3


def test_an_administrator_lists_cancels_and_deletes_anything_and_the_log_says_so(firm):
    ann, admin = firm.user(), firm.admin
    (record,) = ann.quakes(7)
    job = ann.submit(samples.job([record], name="Overnight", **ENDLESS))
    assert job not in ids(admin, "jobs") and job in ids(admin, "jobs", everyone=True)
    assert ann.name in firm.as_user(admin, "status", "--everyone").stdout
    assert firm.as_user(admin, "records", "list", "--user", ann.name).stdout.splitlines()[-1].split()[0] == record
    assert admin.post(f"/v1/jobs/{job}/cancel").json()["status"] == "cancelled"
    assert [line.split()[2:5] for line in firm.as_user(ann, "log", job).stdout.splitlines()][-1] == [
        "office",
        "job",
        "cancelled",
    ]
    assert admin.delete(f"/v1/records/{record}").status_code == 404  # not without saying whose
    with library.Client(admin.url, admin.key) as client:
        client.delete(job)
        assert firm.as_user(admin, "records", "delete", record, "--user", ann.name).returncode == 0
        told = [(each["user"], each["event"]) for each in client.log(limit=6)[::-1]]
    assert ids(ann, "jobs") == ids(ann, "records") == []
    own = [(ann.name, "records uploaded"), (ann.name, "job accepted")]
    assert told == [
        ("office", "key issued"),
        *own,
        *(("office", each) for each in ("job cancelled", "job deleted", "record deleted")),
    ]
    assert [(each["user"], each["event"]) for each in ann.get("/v1/log").json()["events"]][::-1] == own
    deleted = next(each for each in firm.serve.events() if each["event"] == "job deleted" and each["job"] == job)
    assert (deleted["user"], deleted["owner"], deleted["title"]) == ("office", ann.name, "Overnight")


def test_others_can_do_nothing_of_an_administrators(firm):
    ann = firm.user()
    refused = [
        *(
            ann.get(f"/v1/{path}")
            for path in ("users", "users/office", "jobs?everyone=true", "records?everyone=true", "log?user=office")
        ),
        ann.post("/v1/users", json={"name": "accomplice"}),
        ann.patch("/v1/users/me", json={"is_admin": True}),
        ann.post("/v1/users/office/keys"),
        ann.delete("/v1/users/office/keys/any"),
        ann.delete("/v1/records/any?user=office"),
    ]
    assert {answer.status_code for answer in refused} == {403}


@pytest.mark.parametrize("name", ["OFFICE", "local", "me", "two words", "", "../x", "a\x00"])
def test_a_name_that_is_taken_or_odd_is_refused(firm, name):
    assert firm.admin.post("/v1/users", json={"name": name}).status_code == 409


def test_quotas(firm):
    ann = firm.user(max_cases=40_000, max_storage_mb=1)
    endless = samples.job(ann.quakes(1), **ENDLESS)
    too_many = ann.post("/v1/jobs", json=samples.job(ann.quakes(1, 2, 3, 4, 5), **ENDLESS))
    assert (too_many.status_code, "45,000 cases" in too_many.text, ids(ann, "jobs")) == (429, True, [])
    too_large = ann.upload({"long.txt": b"0.1\n-0.1\n" * 70_000}, dt="0.01", units="g")
    assert (too_large.status_code, "quota is 1 MB" in too_large.text, len(ids(ann, "records"))) == (429, True, 5)

    assert firm.command("users", "set", ann.name, "--max-storage-mb", "default").returncode == 0
    first, *_ = [ann.submit(endless) for _ in range(3)]  # the service's default
    assert ann.post("/v1/jobs", json=endless).status_code == 429
    ann.post(f"/v1/jobs/{first}/cancel")
    ann.submit(endless)
    assert (ann.post(f"/v1/jobs/{first}/retry").status_code, ann.job(first)["status"]) == (429, "cancelled")
    shown = json.loads(firm.as_user(ann, "users", "show", "--json").stdout)
    assert (shown["unfinished_jobs"], shown["max_jobs"], shown["max_storage_mb"]) == (3, 3, None)

    bob = firm.user()
    assert bob.finished(bob.submit(samples.job(bob.quakes(1))), 30)["status"] == "succeeded"
    for job in ids(ann, "jobs"):
        ann.delete(f"/v1/jobs/{job}")


def test_keys_of_the_environment_become_users(tmp_path):
    with Serve(tmp_path, 0, {"SHAKEQ_API_KEYS": "leaves,stays,rotates"}, key="leaves") as serve, ExitStack() as stack:
        leaves, stays, rotates = (
            serve.ready(),
            *(stack.enter_context(Api(serve.api.url, key)) for key in ("stays", "rotates")),
        )
        jobs = [api.submit(samples.job(api.quakes(1))) for api in (leaves, stays, rotates)]
        name = rotates.get("/v1/users/me").json()["name"]
        assert shakeq("users", "set", name, "--rename", "ann", "--admin", "--data", tmp_path).returncode == 0
        key = shakeq("users", "rotate", "ann", "--data", tmp_path).stdout.strip()
        assert rotates.get("/v1/jobs").status_code == 401  # though it is still listed
    with Serve(tmp_path, 0, {"SHAKEQ_API_KEYS": "stays"}, key=key) as serve, Api(serve.api.url, "leaves") as leaves:
        assert [serve.ready().job(job)["status"] for job in jobs] == ["cancelled", "queued", "queued"]
        assert (ids(serve.api, "jobs"), leaves.get("/v1/jobs").status_code) == (jobs[2:], 401)
    with closing(Database(f"sqlite:///{tmp_path}/shakeq.db")) as database:
        Authentication(database, [key], shared=True).register()  # a start in an administrator's own shell
    with Serve(tmp_path, 0, {"SHAKEQ_API_KEYS": "stays,leaves"}, key="leaves") as serve, Api(serve.api.url, key) as ann:
        assert serve.ready().post(f"/v1/jobs/{jobs[0]}/retry").status_code == 202
        assert ann.job(jobs[1])["status"] == "queued"


def test_a_start_without_the_keys_does_not_take_their_holders_for_one_user(tmp_path):
    with closing(Database(f"sqlite:///{tmp_path}/shakeq.db")) as database:
        database.upgrade()
        Authentication(database, ["known"], shared=True).register()
    with Serve(tmp_path, 0, key="known") as serve, Api(serve.api.url, "of another service") as other:
        assert "started without keys" in serve.ready().get("/v1/jobs").json()["detail"]
        assert other.get("/v1/jobs").status_code == 200 and "SHAKEQ_API_KEYS is unset" in serve.output()


def test_what_is_old_enough_is_deleted(tmp_path):
    with Serve(tmp_path, 1, {"SHAKEQ_KEEP_JOBS_DAYS": 3 / 86400, "SHAKEQ_KEEP_RECORDS_DAYS": 3 / 86400}) as serve:
        api = serve.ready()
        ended, running = api.run(samples.job(api.quakes(1))), api.submit(samples.job(api.quakes(2), **ENDLESS))
        assert ended["expires_at"] > ended["finished_at"] and api.job(running)["expires_at"] is None
        until(lambda: ids(api, "jobs") == [running] and len(ids(api, "records")) == 1)
        assert api.get("/v1/records").json()["records"][0]["name"] == "quake2"
