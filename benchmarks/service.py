"""The reference job `speed-suite` through the service, against the bare solver on the same cores."""

import multiprocessing
import time
from functools import partial
from statistics import median

import httpx

from benchmarks.harness import Served, peak_megabytes, reference_job, reference_path, seconds, served, verdict
from dynamics.analyses.shared.definition import Subject
from dynamics.solver.motion import Motion
from shakeq.job_file import JobFile
from shakeq.terminal import print_table
from workers.jobs.schema import Job

_ROUNDS = 9


def _solve_share(job: Job, motions: list[Motion], scales: list[float]) -> None:
    for foundation in job.foundations:
        solver = job.analysis.prepare(Subject(job.models[0], foundation))
        for motion in motions:
            for scale in scales:
                solver.solve(motion._replace(scale=scale), lambda: None)


def _bare(job: Job, motions: list[Motion], cores: int) -> None:
    """Alternate scales go to each process, which gives them equal work."""
    fork = multiprocessing.get_context("fork")
    shares = [list(job.analysis.scale_entries())[core::cores] for core in range(cores)]
    processes = [fork.Process(target=_solve_share, args=(job, motions, share)) for share in shares]
    for process in processes:
        process.start()
    for process in processes:
        process.join()


def _through(service: Served, job_file: JobFile) -> float:
    """From the submission, once the records are uploaded, to the comparison in hand."""
    document = job_file.uploaded(service.client, print)[0]
    started = time.perf_counter()
    job = service.wait(service.client.send(document))
    httpx.get(f"{service.client.url}/v1/jobs/{job['id']}/tables/comparison.csv", trust_env=False).raise_for_status()
    taken = time.perf_counter() - started
    service.delete(job)
    return taken


def run() -> bool:
    job, motions = reference_job("speed-suite")
    job_file = JobFile.load(reference_path("speed-suite"), check_all=True)
    _solve_share(job, motions[:1], [1.0])
    rounds = []
    with served(1) as one, served(2) as two:
        # A shared machine's speed drifts, so each ratio is taken between neighbouring runs, and its median reported.
        for _ in range(_ROUNDS):
            bare_1, service_1 = seconds(partial(_bare, job, motions, 1)), _through(one, job_file)
            service_2, bare_2 = _through(two, job_file), seconds(partial(_bare, job, motions, 2))
            rounds.append((bare_1, service_1, bare_2, service_2))
        memory = max(map(peak_megabytes, one.workers() + two.workers()))
    headings = ["Bare, 1 core, s", "1 worker, s", "Bare, 2 cores, s", "2 workers, s"]
    print_table(headings, [[f"{taken:.2f}" for taken in each] for each in rounds], 0)

    def ratio(above: int, below: int) -> float:
        return median(each[above] / each[below] for each in rounds)

    print(f"  The bare solver itself gains {ratio(0, 2):.2f} times from the second core.")
    return all(
        [
            verdict("one worker's time over two workers'", ratio(1, 3), at_least=1.7),
            verdict("service over bare solver, one core", ratio(1, 0), at_most=1.15),
            verdict("service over bare solver, two cores", ratio(3, 2), at_most=1.15),
            verdict("peak memory of a worker process, MB", memory, at_most=400),
        ]
    )
