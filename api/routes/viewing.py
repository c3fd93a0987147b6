"""What the viewer draws: a job's model, and one case's animation."""

from collections.abc import Iterator
from typing import Annotated

from fastapi import APIRouter, BackgroundTasks, Query, Response
from pydantic import BaseModel
from pydantic_core import from_json

from api.context import COMMON_PROBLEMS, DECLARED_KEY, NO_SUCH_JOB, STORING_PROBLEMS, VisibleJob
from api.heavy_work import Heavy
from api.one_case import CaseKeys, plan_of, solve_again
from api.problems import documented
from api.routes.jobs import start
from api.routes.tables import download
from api.views import JobView
from dynamics.models.scene import Scene, scene_of
from dynamics.results import ANIMATION
from workers.jobs.animation_job import animation_job
from workers.jobs.history_job import position_of
from workers.store import results
from workers.store.database import Database
from workers.store.jobs import JobConflictError, JobRow

_PROBLEMS = COMMON_PROBLEMS | NO_SUCH_JOB | documented({409: "The job has no plan, or the case no animation"})
router = APIRouter(prefix="/v1/jobs/{id}", tags=["pictures"], responses=_PROBLEMS, dependencies=[DECLARED_KEY])
Key = Annotated[str | None, Query(description="By default the first")]
_MOST_CHOICES = 2000


class SceneView(BaseModel):
    scene: Scene | None  # of an analysis without structures, none
    cases: dict[str, list[str | float | None]]  # the values of each key
    can_be_animated: bool


def _scene(database: Database, job: JobRow, model: str | None, foundation: str | None) -> SceneView:
    plan, _ = plan_of(database, job)
    at = position_of(plan, CaseKeys.model_construct(model=model, foundation=foundation).model_dump())
    shown, under = plan.models[at["model"]], plan.foundations[at["foundation"]]
    return SceneView(
        scene=shown and scene_of(shown, under),
        cases={key: labels[:_MOST_CHOICES] for key, labels in plan.grid.axes.items()},
        can_be_animated=not any(plan.job.analysis.animation_faults()),
    )


@router.get("/scene", response_model=SceneView)
async def get_scene(work: Heavy, job: VisibleJob, model: Key = None, foundation: Key = None) -> Response:
    """One model on one foundation, with its sections, supports and loads."""
    return await work.document("table", _scene, job, model, foundation)


@router.post("/animations", status_code=202, responses=STORING_PROBLEMS | documented({400: "Not JSON"}))
async def solve_animation(work: Heavy, job: VisibleJob, keys: CaseKeys, afterwards: BackgroundTasks) -> JobView:
    """Solve one case again as a job of its own, which keeps its animation. Asking twice gives the same job."""
    view = await solve_again(work, job, keys, animation_job)
    afterwards.add_task(start, work.service)
    return view


def _animation(database: Database, job: JobRow) -> Iterator[bytes]:
    stored = [each for _, page in results.pages(database, job, "details", range(1)) for each in page.values()]
    table = from_json(stored[0].content).get(ANIMATION) if stored else None
    if not table:
        raise JobConflictError(
            "The job has no animation: it is still running, its case failed, or it was not made by POST /animations."
        )
    yield table["film"][0].encode()


@router.get("/animation.json", response_class=Response, responses={200: {"content": {"application/json": {}}}})
async def get_animation(work: Heavy, job: VisibleJob) -> Response:
    """Of a job that `POST /animations` made. It is for the page's viewer, and its form may change."""
    return download(work, job, "animation.json", "application/json", _animation)
