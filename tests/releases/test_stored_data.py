"""What commit 8b3e433 stored (database revision 0001) opens whole. write_data.py made the files."""

import gzip
import json
from contextlib import ExitStack, closing
from pathlib import Path

import pytest

from tests.processes import Api, Serve, shakeq, until
from tests.releases.write_data import KEYS, documents
from workers.store.database import Database
from workers.version import SOLVER_VERSION

HERE = Path(__file__).parent
TOLD = json.loads(gzip.decompress((HERE / "8b3e433.json.gz").read_bytes()))


def old_store(store, folder, request):
    """The settings that name it."""
    if store == "sqlite":
        (folder / "shakeq.db").write_bytes(gzip.decompress((HERE / "8b3e433.db.gz").read_bytes()))
        return {}
    server = request.getfixturevalue("postgres")
    url = server.new_database()
    server.program("pg_restore", "--no-owner", "--exit-on-error", f"--dbname={url}", HERE / "8b3e433.dump")
    return {"SHAKEQ_DATABASE_URL": url}


def within(old, new):
    """Later releases may add fields and columns."""
    return {name: new[name] for name in old}


def quantity(row):
    """The order of the quantities is not part of what is stored."""
    return row.get("quantity", "")


def check_whole(api, told):
    listed = {job["id"]: job for job in api.get("/v1/jobs").json()["jobs"]}
    assert list(listed) == [job["id"] for job in told["jobs"]]
    for job in told["jobs"]:
        path, now = f"/v1/jobs/{job['id']}", listed[job["id"]]
        assert api.get(f"{path}/input").json()["job"] == job["input"]["job"]
        if job["status"] == "running":
            continue
        kept = {name: value for name, value in job.items() if name not in ("input", "link", "rows", "tables")}
        assert (within(kept, now), api.get(f"{path}/input").json()) == (kept, job["input"])
        for name, rows in job["rows"].items():
            found = api.get(f"{path}/tables/{name}.json").json()
            # A quantity added since has empty rows, where no case stood.
            quantities = {row.get("quantity") for row in rows}
            found = [row for row in found if row.get("quantity") in quantities or row.get("count", row.get("pairs"))]
            found = [within(old, new) for old, new in zip(rows, found, strict=True)]
            assert sorted(found, key=quantity) == sorted(rows, key=quantity), name
        assert api.get(f"{path}/results.xlsx").content.startswith(b"PK") and not api.mistyped(job["id"])
        assert "Version, date and digests" in api.get(f"{path}/report.html").text
    for old, new in zip(told["records"], api.get("/v1/records").json()["records"], strict=True):
        assert within(old, new | {"samples": api.get(f"/v1/records/{old['id']}/samples.csv").text}) == old


@pytest.mark.parametrize("store", ["sqlite", "postgresql"])
def test_everything_opens_and_goes_on(store, tmp_path, request):
    env, told = old_store(store, tmp_path, request) | {"SHAKEQ_LEASE_S": "2"}, TOLD[store]
    with ExitStack() as stack:
        serve = stack.enter_context(Serve(tmp_path, 2, env | {"SHAKEQ_API_KEYS": ",".join(KEYS)}, key=KEYS[0]))
        api, jobs = serve.ready(), told[KEYS[0]]["jobs"]
        # What was stored without keys is the user local's.
        keyless = shakeq("users", "rotate", "local", "--data", tmp_path, env=env).stdout.strip()
        for key, own in told.items():
            check_whole(stack.enter_context(Api(api.url, key or keyless)), own)
        assert stack.enter_context(Api(api.url)).get(jobs[-1]["link"]["paths"]["cases.csv"]).status_code == 200

        # Two of the records of these jobs had been deleted.
        unfinished, first = jobs[0], jobs[-1]
        assert unfinished["status"] == "running"
        until(lambda: api.job(unfinished["id"])["solver_version"] == SOLVER_VERSION)
        assert api.finished(unfinished["id"])["status"] == "succeeded"
        histories = api.post(f"/v1/jobs/{first['id']}/histories", json={"record": "Düzce, trimmed"}).json()
        assert "another version" in histories["warnings"][-1]
        assert api.finished(histories["id"])["status"] == "succeeded"
        assert api.rows(histories["id"])[0]["peak_base_shear_kN"] == api.rows(first["id"])[1]["peak_base_shear_kN"]

        # Each file has one id, so the same document serves once the files are uploaded again.
        documents(api)
        again = api.run(unfinished["input"]["job"])["id"]
        assert api.job(again)["cases"]["cached"] == api.job(again)["cases"]["total"]
        for name in ("records", "scaling", "cases"):
            assert api.csv(unfinished["id"], name) == api.csv(again, name)

        for job in jobs[1:]:
            opened = api.post("/v1/archives", content=api.get(f"/v1/jobs/{job['id']}/archive.zip").content)
            assert api.csv(opened.raise_for_status().json()["id"], "cases") == api.csv(job["id"], "cases")


@pytest.mark.parametrize("store", ["sqlite", "postgresql"])
def test_a_backup_before_the_upgrade_leaves_the_database_as_it_is_and_restores_whole(store, tmp_path, request):
    (tmp_path / "old").mkdir()
    env = old_store(store, tmp_path / "old", request)
    assert shakeq("backup", tmp_path / "saved", "--data", tmp_path / "old", env=env).returncode == 0
    with closing(Database(env.get("SHAKEQ_DATABASE_URL", f"sqlite:///{tmp_path}/old/shakeq.db"))) as database:
        assert database.revision() == "0001"
    assert shakeq("restore", tmp_path / "saved", "--data", tmp_path / "new").returncode == 0
    with Serve(tmp_path / "new", 0) as serve:
        check_whole(serve.ready(), TOLD[store][""])
