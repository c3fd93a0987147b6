"""The frames of one run, before they are packed."""

from dataclasses import dataclass, field
from typing import Literal

from dynamics.analyses.animation.camera import Loop
from dynamics.elements.signal import Readings

_MOST_FRAMES, _MOST_VALUES = 3000, 16_000_000


@dataclass(frozen=True)
class Trace:
    """It is drawn beside the slider, with all its points."""

    title: str
    x_label: str
    y_label: str
    x: list[float]
    y: list[float]


@dataclass
class Take:
    kind: Literal["modes", "steps", "states"]
    pictures: list[Readings] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)  # one for each picture, as are the next two
    points: list[int] = field(default_factory=list)  # of the traces
    clock: list[float] = field(default_factory=list)  # as the table member_failures counts it
    traces: list[Trace] = field(default_factory=list)
    loops: list[Loop] = field(default_factory=list)
    peaks: set[int] = field(default_factory=set)  # the pictures that thinning must keep
    extremes: tuple[Readings, Readings] | None = None  # the lowest and the highest, of every step
    remarks: list[str] = field(default_factory=list)


def most_frames(width: int) -> int:
    return max(20, min(_MOST_FRAMES, _MOST_VALUES // max(width, 1)))
