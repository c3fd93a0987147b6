"""Jobs of 10,000 and 100,000 short cases, each on a new service with two workers."""

import asyncio
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import httpx
import numpy as np
import yaml

from benchmarks.harness import Served, peak_megabytes, served, verdict
from records.artificial import artificial_motion
from shakeq.studies import job_text
from shakeq.terminal import print_table

_RECORDS, _FOUNDATIONS = 50, 4
_CLIENTS, _POLLS_EACH, _POLL_ROUNDS = 50, 20, 7


@dataclass(frozen=True)
class Run:
    service: Served
    job_url: str
    figures: dict[str, float]


def _download(url: str) -> tuple[float, float]:
    """Seconds to the first byte, and to the last."""
    started = time.perf_counter()
    with httpx.stream("GET", url, timeout=None, trust_env=False) as response:
        arrivals = [time.perf_counter() - started for _ in response.raise_for_status().iter_raw()]
    return arrivals[0], arrivals[-1]


def _run(service: Served, cases: int) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{seed}.txt") for seed in range(_RECORDS)]
        for seed, path in enumerate(paths):
            np.savetxt(path, artificial_motion(seed, 0.3, duration=10))
        uploaded = service.client.upload(paths, 0.01, "g")["records"]
    document = yaml.safe_load(job_text("foundations", "foundations"))
    document["records"] = [{"id": record["id"]} for record in uploaded]
    document["analysis"] |= {"dt": 0.01, "scales": np.linspace(0.2, 2, cases // _RECORDS // _FOUNDATIONS).tolist()}

    started = time.perf_counter()
    job = service.client.send(document)
    figures = {"Submit, s": time.perf_counter() - started}
    service.wait(job)
    figures["Time a case, ms"] = (time.perf_counter() - started) / cases * 1000
    figures["Database, kB a case"] = (service.data / "shakeq.db").stat().st_size / cases / 1000
    figures["Worker's peak, MB"] = max(map(peak_megabytes, service.workers()))
    url = f"{service.client.url}/v1/jobs/{job['id']}"
    # The comparison, which the workbook holds too, needs all the demands of a model at once.
    stages = {
        "the tables of cases": ("cases.csv", "storeys.csv", "storeys.json"),
        "all": ("comparison.csv", "results.xlsx"),
    }
    for stage, names in stages.items():
        for name in names:
            first, last = _download(f"{url}/{name}" if name.endswith(".xlsx") else f"{url}/tables/{name}")
            figures |= {f"{name}, first byte, s": first, f"{name}, whole, s": last}
        figures[f"API's peak after {stage}, MB"] = max(map(peak_megabytes, [service.process, *service.pool()]))
    return Run(service, url, figures)


def _poll_cost(run: Run) -> float:
    """Milliseconds of the API's processor time for each poll, with all the clients polling at once."""

    async def poll(client: httpx.AsyncClient) -> None:
        for _ in range(_POLLS_EACH):
            (await client.get(run.job_url)).raise_for_status()

    async def poll_together() -> None:
        async with httpx.AsyncClient(
            trust_env=False, limits=httpx.Limits(max_keepalive_connections=_CLIENTS)
        ) as client:
            await asyncio.gather(*(poll(client) for _ in range(_CLIENTS)))

    before = sum(run.service.process.cpu_times()[:2])
    asyncio.run(poll_together())
    return (sum(run.service.process.cpu_times()[:2]) - before) / (_CLIENTS * _POLLS_EACH) * 1000


def run() -> bool:
    with served(2) as one, served(2) as other:
        small, large = _run(one, 10_000), _run(other, 100_000)
        polls = [(_poll_cost(small), _poll_cost(large)) for _ in range(_POLL_ROUNDS)]
    for each, costs in zip((small, large), zip(*polls, strict=True), strict=True):
        each.figures["Status poll, ms"] = median(costs)
    rows = [[name, f"{value:.3g}", f"{large.figures[name]:.3g}"] for name, value in small.figures.items()]
    print_table(["", "10,000 cases", "100,000 cases"], rows)
    # Ten times the cases: flat is a ratio of 1, and the margin is for the noise of a shared machine.
    flat = ("Time a case, ms", "Worker's peak, MB", "API's peak after the tables of cases, MB", "Status poll, ms")
    first_share = large.figures["storeys.csv, first byte, s"] / large.figures["storeys.csv, whole, s"]
    return all(
        [
            verdict("slower submission, s", max(small.figures["Submit, s"], large.figures["Submit, s"]), at_most=1),
            *(
                verdict(f"large over small: {name}", large.figures[name] / small.figures[name], at_most=1.2)
                for name in flat
            ),
            verdict("share of storeys.csv's time before its first byte", first_share, at_most=0.05),
        ]
    )
