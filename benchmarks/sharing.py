"""One user's heavy requests: how long another's polls and small jobs then take, and all the service's memory."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from itertools import count

import httpx
import psutil

from benchmarks import burdens
from benchmarks.harness import Served, seconds, served, verdict
from shakeq.terminal import print_table

_HEAVY, _OTHER = "the heavy user's key", "the other user's key"
_SCALES = count(1)


def _upload(user: httpx.Client, data: bytes) -> httpx.Response:
    return user.post("/v1/records", files={"files": ("record.txt", data)}, data={"dt": "0.01", "units": "g"})


def _id(upload: httpx.Response) -> str:
    return str(upload.raise_for_status().json()["records"][0]["id"])


def _solved(user: httpx.Client, document: burdens.Document) -> str:
    job = user.post("/v1/jobs", json=document).raise_for_status().json()
    while job["status"] in ("queued", "running"):
        job = user.get(f"/v1/jobs/{job['id']}", params={"wait": 30}).json()
    assert job["status"] == "succeeded", job
    return str(job["id"])


def _megabytes(service: Served) -> float:
    """Shared pages count once, where the system tells."""
    total = 0
    for process in [service.process, *service.process.children(recursive=True)]:
        with suppress(psutil.Error):
            memory = process.memory_full_info()
            total += getattr(memory, "pss", memory.rss)
    return total / 1e6


def _abandon(user: httpx.Client, document: burdens.Document) -> httpx.Response | None:
    def ask(_: int) -> None:
        with suppress(httpx.TimeoutException):
            user.post("/v1/jobs", json=document, params={"dry_run": True}, timeout=3)

    with ThreadPoolExecutor(40) as clients:
        list(clients.map(ask, range(40)))
    time.sleep(2)
    return None


def _burdens(user: httpx.Client) -> dict[str, Callable[[], httpx.Response | None]]:
    long_file, suite = (
        burdens.record_file(1, 1_999_000),
        [_id(_upload(user, burdens.record_file(at))) for at in range(3)],
    )
    long_record, spectra = _id(_upload(user, long_file)), _solved(user, burdens.spectra(suite[0]))
    submit = partial(user.post, "/v1/jobs")
    return {
        "2,000 models of 490 empty storeys": partial(submit, json=burdens.empty_storeys()),
        "150 windows of a long record": partial(submit, json=burdens.windows(long_record)),
        "An upload of 2,000,000 lines": partial(_upload, user, long_file),
        "The summary of a million spectra rows": partial(user.get, f"/v1/jobs/{spectra}/tables/summary.csv"),
        "130 kB of aliases to long text": partial(user.post, "/v1/drafts", json={"text": burdens.aliased_text()}),
        "40 abandoned dry runs": partial(_abandon, user, burdens.large_modal()),
        "Scaling 10,000 tall structures": partial(submit, json=burdens.scaled_towers(suite)),
    }


def _behind_forty_jobs(heavy: httpx.Client, other: httpx.Client, record: str) -> tuple[float, float]:
    """What a job of one case takes, and what it was told."""
    own = _id(_upload(heavy, burdens.record_file(9)))
    for at in range(40):
        scales = [1 + at / 100 + step / 1e6 for step in range(2000)]
        heavy.post("/v1/jobs", json=burdens.time_history([own], dt=1e-4, scales=scales)).raise_for_status()
    started = time.perf_counter()
    job = other.post("/v1/jobs", json=burdens.time_history([record], scales=[0.123])).json()
    assert other.get(f"/v1/jobs/{job['id']}", params={"wait": 60}).json()["status"] == "succeeded"
    return time.perf_counter() - started, job["eta_s"]


def run() -> bool:
    rows, answers, polls, sizes = [], [], [], []
    with (
        served(2, SHAKEQ_API_KEYS=f"{_HEAVY},{_OTHER}") as service,
        ThreadPoolExecutor(2) as background,
        httpx.Client(base_url=service.client.url, timeout=120, trust_env=False) as heavy,
        httpx.Client(base_url=service.client.url, timeout=120, trust_env=False) as other,
    ):
        heavy.headers["Authorization"], other.headers["Authorization"] = f"Bearer {_HEAVY}", f"Bearer {_OTHER}"
        record = _id(_upload(other, burdens.record_file(5)))
        poll = partial(other.get, f"/v1/jobs/{_solved(other, burdens.time_history([record]))}")
        for name, burden in _burdens(heavy).items():
            small = partial(_solved, other, burdens.time_history([record], scales=[1 + next(_SCALES) / 100]))
            started, asked = time.perf_counter(), background.submit(burden)
            time.sleep(0.05)
            meanwhile, looks = background.submit(seconds, small), [(seconds(poll), _megabytes(service))]
            while not asked.done():
                looks.append((seconds(poll), _megabytes(service)))
            answer, taken = asked.result(), time.perf_counter() - started
            slowest, largest = map(max, zip(*looks, strict=True))
            status = str(answer.status_code) if answer else ""
            rows.append(
                [name, status, f"{taken:.1f}", f"{slowest:.2f}", f"{meanwhile.result():.1f}", f"{largest:,.0f}"]
            )
            polls.append(slowest)
            sizes.append(largest)
            if answer and answer.url.path == "/v1/jobs":
                answers.append(answer.elapsed.total_seconds())
            if answer and answer.status_code == 202:
                heavy.delete(answer.headers["location"]).raise_for_status()
        waited, told = _behind_forty_jobs(heavy, other, record)
    print_table(["Request", "Answer", "After, s", "Slowest poll, s", "A small job, s", "Service, MB"], rows)
    print(f"  Behind another user's 40 jobs, a case was told {told:.2f} s.")
    return all(
        [
            verdict("slowest answer to a submission, s", max(answers), at_most=15),
            verdict("another user's slowest poll, s", max(polls), at_most=1),
            verdict("memory of the whole service, MB", max(sizes), at_most=2000),
            verdict("one case behind another user's 40 jobs, s", waited, at_most=5),
        ]
    )
