"""Health and metrics."""

from fastapi import APIRouter, HTTPException, Request, Response
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

from api.context import COMMON_PROBLEMS, DECLARED_KEY, TheService
from api.problems import documented
from api.views import HealthView
from workers.store.load import current_load
from workers.version import SOLVER_VERSION

router = APIRouter(tags=["operations"])


@router.get("/healthz", responses=documented({403: "Not from this machine", 503: "Names what does not answer"}))
def get_health(service: TheService) -> HealthView:
    """200 once the database, the broker and a worker answer. It needs no key."""
    slots = current_load(service.database).slots.get(SOLVER_VERSION, 0)
    troubles = [
        service.database.trouble(),
        service.broker.trouble(),
        None if slots else f"no worker of solver version {SOLVER_VERSION} is running",
    ]
    if any(troubles):
        raise HTTPException(503, f"Not ready: {'; '.join(filter(None, troubles))}.")
    return HealthView(workers=slots, solver_version=SOLVER_VERSION)


@router.get(
    "/metrics",
    response_class=Response,
    responses={200: {"content": {"text/plain": {"schema": {"type": "string"}}}}, **COMMON_PROBLEMS},
    dependencies=[DECLARED_KEY],
)
def get_metrics(request: Request) -> Response:
    """For Prometheus: totals over all owners, and no names."""
    return Response(generate_latest(request.app.state.metrics), media_type=CONTENT_TYPE_LATEST)
