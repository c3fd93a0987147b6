"""A case's animation as one document, under a limit of size."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from pydantic_core import to_json

from dynamics.analyses.animation import camera
from dynamics.analyses.animation.channels import Channel, packed
from dynamics.analyses.animation.ratings import Rating, ratings_of, rows_of
from dynamics.analyses.animation.take import Take, Trace
from dynamics.analyses.shared import readout
from dynamics.analyses.shared.definition import Outcome
from dynamics.errors import CaseError
from dynamics.models.scene import Scene

MOST_BYTES = 9_500_000
_FEWEST_FRAMES = 8


@dataclass(frozen=True)
class Failure:
    members: list[str]
    how: str
    frame: int  # the first that shows it


@dataclass(frozen=True)
class Film:
    kind: str
    scene: Scene
    labels: list[str]
    points: list[int]
    traces: list[Trace]
    loops: list[camera.Loop]
    channels: dict[str, Channel]
    envelope: Channel | None  # two rows: the least and the greatest forces
    ratings: list[Rating]
    failures: list[Failure]
    remarks: list[str] = field(default_factory=list)


def _envelope(take: Take, outcome: Outcome) -> Channel | None:
    """That of the table `members`; of a case that has none, that of the steps that it took."""
    if members := outcome.details.get("members"):
        columns = [[members[name] for name in readout.envelope_columns({force: ""})] for force in readout.MEMBER_FORCES]
        return packed(np.nan_to_num(np.array(columns, dtype=float)).transpose(1, 2, 0)[::-1].reshape(2, -1))
    return (
        packed(np.array([own["forces"] for own in take.extremes]))
        if take.extremes and take.extremes[0]["forces"].size
        else None
    )


def _failures(outcome: Outcome, scene: Scene, clock: Sequence[float]) -> list[Failure]:
    names, found = {member.name for member in scene.members}, []
    for row in rows_of(outcome.details.get("member_failures")) if clock else ():
        when, named = float(row.get("time_s") or row.get("roof_drift_ratio") or 0), str(row["member"])
        # A push that goes to and fro can fail at a drift that it has passed before, so this may be early.
        has_come = np.sign(when) * np.array(clock) >= abs(when) - 1e-9
        members = [named] if named in names else [part for part in named.split(", ") if part in names]
        found.append(
            Failure(members, str(row["failure"]), int(has_come.argmax()) if has_come.any() else len(clock) - 1)
        )
    return found


def _film(take: Take, kept: Sequence[int], scene: Scene, outcome: Outcome) -> Film:
    labels, points, clock = (
        [take.labels[at] for at in kept],
        [take.points[at] for at in kept if take.points],
        [take.clock[at] for at in kept if take.clock],
    )
    channels = {name: packed(rows) for name, rows in camera.channels([take.pictures[at] for at in kept]).items()}
    remarks, whole = list(take.remarks), len(take.traces[0].x) if take.traces else len(take.labels)
    if len(kept) < whole:
        remarks.append(f"It keeps {len(kept):,} frames of {whole:,}, so loops may miss their peaks; envelopes do not.")
    ratings = ratings_of(outcome.details, {member.name for member in scene.members})
    rest = channels, _envelope(take, outcome), ratings, _failures(outcome, scene, clock), remarks
    return Film(take.kind, scene, labels, points, take.traces, take.loops, *rest)


def film_of(take: Take, scene: Scene, outcome: Outcome) -> str:
    """As JSON. Raises CaseError."""
    count = len(take.pictures)
    while True:
        even = (
            np.linspace(0, len(take.pictures) - 1, count).round().astype(int).tolist()
            if take.kind == "steps"
            else range(count)
        )
        text = to_json(_film(take, sorted({*even, *take.peaks}), scene, outcome))
        if len(text) <= MOST_BYTES:
            return text.decode()
        if count <= _FEWEST_FRAMES:
            raise CaseError("it has too many members to be animated in 10 MB")
        count = max(_FEWEST_FRAMES, int(0.9 * count * MOST_BYTES / len(text)))
