"""Everything that changes from step to step, as views of one flat vector.

A system has a trial and a committed copy. Committing or reverting is one copy, whatever the elements, and a gauge
reads any variable by its place in the vector.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from compiling.decorators import inlined
from dynamics.arrays import Floats


class State(NamedTuple):
    flat: Floats
    ground: Floats  # the ground's acceleration along x and y
    load: Floats  # the factors on the standing loads and on the pushover's pattern
    displacement: Floats  # relative to the ground, as are the next two
    velocity: Floats
    acceleration: Floats
    restoring: Floats
    viscous: Floats
    spring_deformation: Floats
    spring_force: Floats
    spring_slip: Floats
    spring_travel: Floats
    strip_settlement: Floats


class FrameState(NamedTuple):
    work: Floats  # done on these elements, summed step by step
    oriented_deformation: Floats
    oriented_force: Floats
    oriented_memory: Floats
    sway_offset: Floats
    sway_force: Floats
    member_deformation: Floats
    member_force: Floats
    section: Floats
    fibre: Floats


class Layout:
    """Where each variable lies in the flat vector."""

    def __init__(self, freedoms: int, counts: Mapping[str, int]) -> None:
        """`counts` is by variable, or by the first word of its name; any other has one number for each freedom."""
        self.slices: dict[str, slice] = {}
        self.size = 0
        for variable in (*State._fields[1:], *FrameState._fields):
            count = counts.get(variable, counts.get(variable.partition("_")[0], freedoms))
            self.slices[variable] = slice(self.size, self.size + count)
            self.size += count

    def new_state(self) -> tuple[State, FrameState]:
        flat = np.zeros(self.size)
        views = [flat[part] for part in self.slices.values()]
        return State(flat, *views[: len(State._fields) - 1]), FrameState(*views[len(State._fields) - 1 :])


@inlined
def copy(source: Floats, target: Floats) -> None:
    for index in range(source.size):
        target[index] = source[index]
