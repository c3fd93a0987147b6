"""`shakeq submit`, `status`, `results` and `cancel`: jobs on a running service."""

import json
from pathlib import Path

from shakeq.client import Client, Document
from shakeq.commands.saving import Saving, prepare_folder
from shakeq.errors import ShakeqError
from shakeq.model_figures import print_models
from shakeq.terminal import note, print_table


def submit(path: Path, url: str | None, *, dry_run: bool) -> None:
    with Client(url) as client:
        job = client.submit(path, dry_run=dry_run)
    for warning in job["warnings"]:
        note(f"warning: {warning}")
    if dry_run:
        print_models(job.get("models", []))
        print(f"{job['cases']['total']:,} cases, roughly {job['core_s']:.2g} s on one core; nothing was submitted")
        return
    note(f"{job['name']}: {job['cases']['total']:,} cases. Follow it with `shakeq status`, or `shakeq results`.")
    print(job["id"])


def _print_jobs(jobs: list[Document]) -> None:
    rows = [
        [
            *(job[name] for name in ("id", "name", "status")),
            *(f"{job['cases'][name]:,}" for name in ("done", "total", "failed")),
            f"waits for {job['waiting_for']}"
            if job["waiting_for"]
            else f"{job['eta_s']:.0f} s"
            if job["eta_s"]
            else "",
        ]
        for job in jobs
    ]
    print_table(["Job", "Name", "Status", "Done", "Cases", "Failed", "Left"], rows, 3)


def status(job_id: str | None, url: str | None, *, as_json: bool) -> None:
    with Client(url) as client:
        jobs = [client.status(job_id)] if job_id else client.jobs(20)
    if as_json:
        print(json.dumps(jobs[0] if job_id else jobs, indent=2))
    elif jobs:
        _print_jobs(jobs)
    else:
        print("There are no jobs yet.")


def results(job_id: str, url: str | None, saving: Saving, *, wait: bool) -> int:
    with Client(url) as client:
        job = client.status(job_id)
        prepare_folder(saving.out)
        job = client.wait(job) if wait else job
        if not job["cases"]["done"] and job["status"] in ("queued", "running"):
            raise ShakeqError(f"job {job_id} has no result yet; leave out --no-wait")
        saving.save(client, job)
    if job["cases"]["done"] < job["cases"]["total"]:
        note(f"warning: the tables are incomplete: {job['cases']['done']:,} of {job['cases']['total']:,} cases")
    return 0 if job["status"] == "succeeded" else 1


def cancel(job_id: str, url: str | None) -> None:
    with Client(url) as client:
        _print_jobs([client.cancel(job_id)])
