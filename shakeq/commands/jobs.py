"""The commands for jobs on a running service."""

import json
from datetime import datetime
from pathlib import Path

from shakeq.client import Client
from shakeq.commands.saving import Saving, prepare_folder
from shakeq.documents import Document
from shakeq.errors import InvalidInputError, ShakeqError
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
    if not job.get("planned", True):
        note("It is too large to plan at once; `shakeq status ID` shows its faults or warnings once a worker has.")
    note(f"{job['name']}: {job['cases']['total']:,} cases. Follow it with `shakeq status`, or `shakeq results`.")
    print(job["id"])


def _print_jobs(jobs: list[Document]) -> None:
    texts = {"Job": "id", "Name": "name", "Status": "status"}
    if any(job.get("owner", "local") != "local" for job in jobs):
        texts["User"] = "owner"
    rows = [
        [
            *(job[name] or "" for name in texts.values()),
            *(f"{job['cases'][name]:,}" for name in ("done", "total", "failed")),
            f"waits for {job['waiting_for']}"
            if job["waiting_for"]
            else f"{job['eta_s']:.0f} s"
            if job["eta_s"]
            else "",
        ]
        for job in jobs
    ]
    print_table([*texts, "Done", "Cases", "Failed", "Left"], rows, len(texts))


def status(job_id: str | None, url: str | None, *, as_json: bool, user: str | None, everyone: bool, limit: int) -> None:
    with Client(url) as client:
        jobs = [client.status(job_id)] if job_id else client.jobs(limit, user=user, everyone=everyone)
    if as_json:
        print(json.dumps(jobs[0] if job_id else jobs, indent=2))
    elif jobs:
        _print_jobs(jobs)
        for fault in jobs[0].get("faults", []) if job_id else []:
            print(": ".join(filter(None, ["fault", fault["path"], fault["message"]])))
        for warning in jobs[0]["warnings"] if job_id else []:
            note(f"warning: {warning}")
    else:
        print(f"You can see no job of {user}." if user not in (None, "me") else "There are no jobs yet.")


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


def retry(job_id: str, url: str | None) -> None:
    with Client(url) as client:
        _print_jobs([client.retry(job_id)])


def delete(job_id: str, url: str | None) -> None:
    with Client(url) as client:
        job = client.status(job_id)
        client.delete(job)
    note(f"Deleted {job['name']}.")


def log(job_id: str | None, url: str | None, *, as_json: bool, user: str | None, limit: int) -> None:
    with Client(url) as client:
        events = client.log(job_id, limit, user=user)[::-1]
    if as_json:
        print(json.dumps(events, indent=2))
        return
    rows = [
        [
            f"{datetime.fromisoformat(event['time']).astimezone():%Y-%m-%d %H:%M:%S}",
            event["user"] or "",
            event["event"],
            *([] if job_id else [event["job"] or ""]),
            ", ".join(f"{name} {json.dumps(value, ensure_ascii=False)}" for name, value in event["facts"].items()),
        ]
        for event in events
    ]
    headings = ["Time", "User", "Event", *([] if job_id else ["Job"]), ""]
    print_table(headings, rows, len(headings))


def pack(job_id: str, out: Path, url: str | None, *, replace: bool) -> None:
    if out.exists() and not replace:
        raise ShakeqError(f"{out} exists; choose another --out, or give --replace")
    with Client(url) as client:
        try:
            client.pack(job_id, out)
        except OSError as error:
            raise ShakeqError(f"{out}: cannot be written ({error.strerror}); choose another --out") from None
    note(f"Wrote {out}; `shakeq unpack` opens it in any installation.")


def unpack(archive: Path, url: str | None) -> None:
    with Client(url) as client:
        try:
            job = client.unpack(archive)
        except OSError as error:
            raise ShakeqError(f"{archive}: cannot be read ({error.strerror})") from None
        except InvalidInputError as error:
            raise ShakeqError(*(f"{archive}: {line}" for line in error.args)) from None
    note(f"{job['name']}: {job['cases']['done']:,} cases. Get its tables with `shakeq results`.")
    print(job["id"])
