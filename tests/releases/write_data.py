"""`write_data.py CHECKOUT NAME`, from the project's folder: what the release in CHECKOUT stores, as files for tests.

NAME.db.gz is the database of a data folder, and NAME.dump one of PostgreSQL from pg_dump. NAME.json.gz holds what that
release answered about each. The records are seeded noise.
"""

import gzip
import json
import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from tests import samples
from tests.processes import Api, Postgres, Serve, until

KEYS = ["first key", "second key"]
TOWER = {
    "name": "stack",
    "type": "tower",
    "segments": [{"length": 40, "diameter": 1.6, "thickness": 0.01}],
    "log_decrement": 0.02,
}


def documents(api):
    one, two, three = api.quakes(1, 2, 3, duration=4)
    pair = {"x": {"id": one}, "y": {"id": two, "channel": 0}, "processing": {"rotate": 30}}
    trimmed = {"id": three, "name": "Düzce, trimmed", "processing": {"trim": {"start": 0.5}, "baseline": 1}}
    scaled = {"scaling": {"type": "sa_t1", "sa_g": 0.6}}
    return [
        samples.job([one, trimmed, two], foundations=[samples.FIXED, samples.ROCKING, samples.TOO_SMALL], **scaled),
        {"analysis": {"type": "spectra", "periods": [0, 0.2, 1]}, "records": [pair, {"id": three}]},
        {"analysis": {"type": "modal"}, "models": [samples.block()], "foundations": [samples.FIXED, samples.SPRINGS]},
        {"analysis": {"type": "pushover", "steps": 10}, "models": [samples.block()]},
        samples.job([one, two], foundations=[samples.FIXED], type="ida", limit_states={"damage": 0.01}),
        {
            "analysis": {"type": "vortex_shedding"},
            "models": [TOWER],
            "climates": [{"name": "coast", "mean_speed_max": 28, "weibull": {"scale": 7, "shape": 2}}],
        },
    ]


def answers(api):
    jobs = api.get("/v1/jobs").json()["jobs"]
    for job in jobs:
        job["input"], job["link"] = (api.get(f"/v1/jobs/{job['id']}/{part}").json() for part in ("input", "link"))
        job["rows"] = {name: api.get(f"/v1/jobs/{job['id']}/tables/{name}.json").json() for name in job["tables"]}
    records = api.get("/v1/records").json()["records"]
    for record in records:
        record["samples"] = api.get(f"/v1/records/{record['id']}/samples.csv").text
    return {"jobs": jobs, "records": records}


def fill(folder, env):
    with Serve(folder, 1, env) as serve:
        api = serve.ready()
        api.run(samples.job(api.quakes(9, duration=4)))
        kept = {"": answers(api)}
    env = env | {"SHAKEQ_API_KEYS": ",".join(KEYS)}
    with Serve(folder, 1, env, key=KEYS[0]) as serve, Api(serve.api.url, KEYS[1]) as other:
        api = serve.ready()
        for user, count in ((api, None), (other, 1)):
            for document in documents(user)[:count]:
                assert user.run(document)["status"] in ("succeeded", "partial")
        slow = documents(api)[0] | {"foundations": [samples.FIXED, samples.ROCKING]}
        slow["analysis"] |= {"dt": 1e-5, "scales": [0.5, 0.75, 1, 1.25, 1.5]}
        for cancelled in (True, False):
            slow["analysis"]["free_vibration"] = 0.1 * cancelled
            job = api.submit(slow)
            until(lambda job=job: api.job(job)["cases"]["done"])
            if cancelled:
                api.post(f"/v1/jobs/{job}/cancel")
    # The worker was killed with a lease in hand.
    with Serve(folder, 0, env, key=KEYS[0]) as serve, Api(serve.api.url, KEYS[1]) as other:
        api = serve.ready()
        for record in api.quakes(1, 3, duration=4):
            api.delete(f"/v1/records/{record}").raise_for_status()
        return kept | {KEYS[0]: answers(api), KEYS[1]: answers(other)}


def main(checkout, name):
    target, env = Path(__file__).with_name(name), {"PYTHONPATH": checkout}
    with tempfile.TemporaryDirectory() as folder, Postgres() as server:
        url = server.new_database()
        told = {"sqlite": fill(folder, env), "postgresql": fill(folder, env | {"SHAKEQ_DATABASE_URL": url})}
        server.program("pg_dump", "--format=custom", "--no-owner", f"--file={target}.dump", url)
        with closing(sqlite3.connect(Path(folder, "shakeq.db"))) as database:
            database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        Path(f"{target}.db.gz").write_bytes(gzip.compress(Path(folder, "shakeq.db").read_bytes(), mtime=0))
    Path(f"{target}.json.gz").write_bytes(gzip.compress(json.dumps(told).encode(), mtime=0))


if __name__ == "__main__":
    main(*sys.argv[1:])
