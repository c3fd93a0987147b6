"""A Celery worker."""

import gc
import logging
import mmap
import os
import signal
import socket
import sys
import time
import warnings
from pathlib import Path
from typing import Any

from celery import signals
from celery.exceptions import SecurityWarning

from workers.queue.batch_task import BatchTask
from workers.queue.broker import TASK, Broker
from workers.queue.solving import warm_up
from workers.settings import Settings
from workers.store.database import Database, StoreUnavailableError
from workers.version import SOLVER_VERSION

log = logging.getLogger(__name__)


def _installation(database_url: str) -> str:
    """Wait for the database, and leave no connection to it open: none may cross a fork."""
    database = Database(database_url)
    try:
        while True:
            try:
                database.upgrade()
                return database.installation
            except StoreUnavailableError as error:
                log.error("waiting for the database", extra={"reason": str(error)})
                time.sleep(2)
    finally:
        database.close()


def run_worker(settings: Settings, slots: int, alive_file: Path | None = None) -> int:
    """Solve `slots` cases at a time until SIGTERM or SIGINT. Returns the exit status."""
    assert settings.database_url and settings.broker_url
    warm_up()
    broker = Broker(settings.broker_url, _installation(settings.database_url))
    # Prefork is reported broken on macOS, and Windows has no fork. The kernels release the GIL, so threads serve.
    forks = settings.pool == "prefork" or (settings.pool == "auto" and sys.platform == "linux")
    forks = forks and hasattr(os, "fork")
    stopping = mmap.mmap(-1, 1)  # shared with the forked processes
    tasks: list[BatchTask] = []

    def start_process(**_: Any) -> None:
        if hasattr(signal, "SIGALRM"):
            signal.signal(signal.SIGALRM, signal.SIG_DFL)
        tasks.append(BatchTask(settings, broker, None if forks else slots, lambda: bool(stopping[0]), alive_file))

    def stop_process(**_: Any) -> None:
        while tasks:
            tasks.pop().close()

    def hand_back_batches(**_: Any) -> None:
        stopping[0] = 1

    def solve_batch(batch: str) -> None:
        tasks[0].run(batch)

    broker.celery.task(solve_batch, name=TASK)
    signals.setup_logging.connect(lambda **_: None, weak=False)  # keeps Celery's hands off our handlers
    signals.worker_shutting_down.connect(hand_back_batches)
    if forks:
        signals.worker_process_init.connect(start_process)
        signals.worker_process_shutdown.connect(stop_process)
    else:
        start_process()
    # Neither the collector's passes nor the pages that they dirty are then paid for in every process.
    gc.freeze()
    # Celery warns of running as root for the sake of pickled messages, and these are JSON.
    warnings.simplefilter("ignore", SecurityWarning)
    worker = broker.celery.Worker(
        hostname=f"shakeq-{os.getpid()}@{socket.gethostname()}",
        pool_cls="prefork" if forks else "threads",
        concurrency=slots,
        queues=[broker.queue(SOLVER_VERSION)],
        quiet=True,
        redirect_stdouts=False,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )
    log.info("worker started", extra={"slots": slots, "solver_version": SOLVER_VERSION})
    try:
        worker.start()
    finally:
        stop_process()
    return int(worker.exitcode or 0)
