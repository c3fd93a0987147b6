"""`shakeq run`."""

import logging
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from shakeq.client import Client
from shakeq.commands.saving import Saving, prepare_folder
from shakeq.documents import Document
from shakeq.errors import ShakeqError
from shakeq.job_file import JobFile
from shakeq.local.data_folder import core_count, read_settings
from shakeq.local.service import local_service
from shakeq.model_figures import print_models
from shakeq.progress import progress_bar
from shakeq.terminal import note

_MOST_DEATHS = 3


@contextmanager
def _own_service(workers: int | None, data: Path | None) -> Iterator[tuple[Client, Callable[[], None]]]:
    """A client, and a check that raises if the worker cannot start."""
    settings = read_settings()
    logging.basicConfig(level=logging.ERROR, format="%(message)s")
    with ExitStack() as stack:
        data = data or Path(
            stack.enter_context(tempfile.TemporaryDirectory(prefix="shakeq-", ignore_cleanup_errors=True))
        )
        output = stack.enter_context(tempfile.TemporaryFile("a+b"))
        service = stack.enter_context(
            local_service(settings, data, workers or core_count(), output=output, shared=False)
        )
        client = stack.enter_context(Client(service.url))

        def check_children() -> None:
            for child in service.children:
                if child.deaths >= _MOST_DEATHS:
                    output.seek(0)
                    last_lines = output.read().decode(errors="replace").splitlines()[-10:]
                    raise ShakeqError(f"the {child.name} keeps stopping; its last words were:", *last_lines)

        yield client, check_children


def run_job_file(path: Path, saving: Saving, url: str | None, workers: int | None, data: Path | None) -> int:
    if url and (workers or data):
        raise ShakeqError("--workers and --data set up a service for this run, so they cannot go with --url")
    job_file = JobFile.load(path, check_all=not url)
    prepare_folder(saving.out)
    if not url and os.environ.get("SHAKEQ_URL"):
        note("Solving on this machine; --url would use the service that SHAKEQ_URL names.")
    with ExitStack() as stack:
        client, check = (
            (stack.enter_context(Client(url)), None) if url else stack.enter_context(_own_service(workers, data))
        )
        document, origins = job_file.uploaded(client, note)
        job = job_file.send(client, document, origins)
        try:
            note(f"{job['name']}: {job['cases']['total']:,} cases" + (f", job {job['id']}" if url or data else ""))
            if not job.get("planned", True):
                note("It is too large to plan at once, so a worker does that first.")
                while not job["planned"] and job["status"] in ("queued", "running"):
                    job = client.status(job, wait=1)
            if faults := job.get("faults"):
                raise job_file.refusal([(fault["path"], fault["message"]) for fault in faults], origins)
            if "models" in job["tables"]:
                print_models(client.rows(job, "models"), as_remark=True)
            for warning in job["warnings"]:
                note(f"warning: {warning}")
            with progress_bar(own_service=not url) as show:

                def look(status: Document) -> None:
                    show(status)
                    if check:
                        check()

                job = client.wait(job, look)
        except KeyboardInterrupt:
            client.cancel(job)
            note("Cancelled.")
            raise
        saving.save(client, job)
    return 0 if job["status"] == "succeeded" else 1
