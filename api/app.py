"""The FastAPI application."""

from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager, suppress
from typing import Any

from fastapi import FastAPI
from prometheus_client import CollectorRegistry, ProcessCollector

from api import openapi
from api.authentication import Authentication
from api.context import Service
from api.guards import Access, BodyLimit
from api.monitoring import RequestMonitor, ServiceCollector
from api.problems import answer_with_problems
from api.routes import (
    archives,
    drafts,
    events,
    jobs,
    operations,
    page,
    pictures,
    readings,
    records,
    tables,
    users,
    viewing,
)
from workers.isolation.pool import Pool, Threads
from workers.queue.broker import Broker
from workers.queue.housekeeping import Housekeeper
from workers.queue.reconciler import Reconciler
from workers.settings import Settings
from workers.store.database import Database, StoreFullError

_DESCRIPTION = """Upload records, submit a job that names them, poll it, and download its tables.
Numbers are in kN, m, t, s and kPa. Errors are RFC 9457 problem documents."""


class _Application(FastAPI):
    def openapi(self) -> dict[str, Any]:
        return openapi.describe(self)


def create_app(
    settings: Settings, database: Database, version: str, examples: Mapping[str, str], pool: Pool | None
) -> FastAPI:
    """Without a pool it serves one command, whose work is done in threads and has no limits."""
    assert settings.broker_url
    service = Service(database, Broker(settings.broker_url, database.installation), pool or Threads(database), settings)
    authentication = Authentication(database, settings.api_keys, shared=pool is not None)
    with suppress(StoreFullError):  # it must still start, so that jobs can be deleted
        authentication.register()

    @asynccontextmanager
    async def in_the_background(_: FastAPI) -> AsyncIterator[None]:
        threads = Reconciler(database, service.broker, settings.lease_s), Housekeeper(database, settings)
        for thread in threads:
            thread.start()
        yield
        for thread in threads:
            thread.stop()
        service.broker.close()

    app = _Application(
        title="shakeq",
        version=version,
        description=_DESCRIPTION,
        lifespan=in_the_background,
        docs_url=None,
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.service, app.state.metrics = service, CollectorRegistry()
    app.state.examples = dict(examples)
    app.state.closing = False  # set at shutdown, to end long polls
    app.state.metrics.register(ServiceCollector(service))
    ProcessCollector(registry=app.state.metrics)
    for module in (
        records,
        readings,
        drafts,
        jobs,
        tables,
        pictures,
        viewing,
        archives,
        events,
        users,
        operations,
        page,
    ):
        app.include_router(module.router)
    answer_with_problems(app)
    # The last one added is the first to see a request.
    app.add_middleware(BodyLimit)
    app.add_middleware(Access, authentication=authentication)
    app.add_middleware(RequestMonitor, registry=app.state.metrics)
    return app
