"""Prometheus metrics, and a log line for each request."""

import logging
import time
from collections.abc import Iterator
from http import HTTPMethod

from prometheus_client import CollectorRegistry, Histogram
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from api.context import Service
from workers.store.database import StoreUnavailableError
from workers.store.load import current_load, totals_by_status
from workers.store.schema import UNFINISHED

log = logging.getLogger(__name__)


def _gauge(name: str, meaning: str, label: str, values: dict[str, int]) -> GaugeMetricFamily:
    family = GaugeMetricFamily(name, meaning, labels=[label])
    for key, value in values.items():
        family.add_metric([key], value)
    return family


class ServiceCollector(Collector):
    """Read from the database at each scrape, so that every API process reports the same."""

    def __init__(self, service: Service) -> None:
        self._service = service

    def collect(self) -> Iterator[GaugeMetricFamily]:
        up = {"broker": int(self._service.broker.trouble() is None), "database": 1}
        try:
            load, totals = current_load(self._service.database), totals_by_status(self._service.database)
        except StoreUnavailableError:
            up["database"] = 0
        else:
            cases = {name: sum(each[name] for each in totals.values()) for name in ("done", "failed", "cached")}
            cases["pending"] = sum(
                each["total"] - each["done"] for status, each in totals.items() if status in UNFINISHED
            )
            by_status = dict.fromkeys(UNFINISHED, 0) | {status: each["jobs"] for status, each in totals.items()}
            yield _gauge("shakeq_jobs", "Stored jobs", "status", by_status)
            yield _gauge("shakeq_cases", "Cases of stored jobs; done includes failed and cached", "state", cases)
            yield _gauge("shakeq_worker_slots", "Cases that can be solved at once", "solver_version", load.slots)
            backlog = sum(each.seconds for each in load.backlog.values())
            yield GaugeMetricFamily("shakeq_backlog_seconds", "Work left, on one core", backlog)
        yield _gauge("shakeq_heavy_requests", "In this API's pool of processes", "state", self._service.pool.counts())
        yield _gauge("shakeq_up", "Whether it answers", "part", up)


class RequestMonitor:
    def __init__(self, app: ASGIApp, registry: CollectorRegistry) -> None:
        self._app = app
        self._seconds = Histogram(
            "shakeq_http_request_seconds", "Time to answer", ["method", "route", "status"], registry=registry
        )

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        started, status = time.monotonic(), 500

        async def note_status(message: Message) -> None:
            nonlocal status
            status = message.get("status", status)
            await send(message)

        try:
            await self._app(scope, receive, note_status)
        finally:
            if scope["type"] == "http":
                seconds = time.monotonic() - started
                # Only known methods and routes become labels, or strangers could make any number of series.
                method = scope["method"] if scope["method"] in HTTPMethod.__members__ else "OTHER"
                self._seconds.labels(method, getattr(scope.get("route"), "path", "other"), status).observe(seconds)
                routine = method == "GET" and (status < 400 or scope["path"] == "/healthz")
                facts = {"method": method, "path": scope["path"][:200], "status": status, "seconds": round(seconds, 4)}
                if caller := scope.get("state", {}).get("caller"):
                    facts["user"] = caller.name
                log.log(logging.DEBUG if routine else logging.INFO, "request", extra=facts)
