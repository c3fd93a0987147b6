"""Beds whose strips settle cycle by cycle. Each strip's dashpot acts on its elastic part, so it lets go on lifting."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from compiling.decorators import inlined
from compiling.vectors import WIDTH, greater, is_any, lesser, load, padded_size, splat, store, total, where
from dynamics.arrays import Floats
from dynamics.elements import beds
from dynamics.elements.beds import Beds
from dynamics.elements.descriptions import Bed
from dynamics.elements.family import TANGENT, UPDATE, Move, Shared, Wired, Wiring, mark_changed
from dynamics.materials.settling_strip import Strips, settling_strips


class Variables(NamedTuple):
    # For each strip. After the first, they are those of `Strips`.
    settling_settlement: Floats
    settling_load: Floats
    settling_most: Floats
    settling_slope: Floats
    settling_end: Floats
    settling_force: Floats  # for each bed: its load, and its moments about y and x
    settling_work: Floats


class SettlingBeds(NamedTuple):
    shared: Shared
    committed: Floats  # the displacements
    before: Variables
    trial: Variables
    beds: Beds
    lags: Floats
    present: Floats  # 1 for a strip, and 0 for what pads a bed to whole vectors


@inlined
def _strips(state: Variables, at: int) -> Strips:
    force, most = load(state.settling_load, at), load(state.settling_most, at)
    return Strips(force, most, load(state.settling_slope, at), load(state.settling_end, at))


@inlined
def _keep(state: Variables, at: int, strips: Strips) -> None:
    store(state.settling_load, at, strips.force)
    store(state.settling_most, at, strips.most)
    store(state.settling_slope, at, strips.slope)
    store(state.settling_end, at, strips.end)


@inlined
def _update(family: SettlingBeds, index: int, move: Move) -> float:
    """Returns the work done in this step."""
    bed, before, trial, state = family.beds.beds[index], family.before, family.trial, family.shared.trial
    up, about_y, about_x = bed["equations"][0], bed["equations"][1], bed["equations"][2]
    rise, tilt, roll = state.displacement[up], state.displacement[about_y], state.displacement[about_x]
    stiffness, yield_sinking = bed["stiffness"], bed["yield_sinking"]
    zero, one, viscous = splat(0.0), splat(1.0), splat(0.5 * move.rate * family.lags[index])
    bearing = moment_y = moment_x = change = zero
    for at in range(bed["first"], bed["stop"], WIDTH):
        x, y, present = load(family.beds.x, at), load(family.beds.y, at), load(family.present, at)
        settlement, last = load(before.settling_settlement, at), _strips(before, at)
        sinking = splat(tilt) * x - splat(roll) * y - splat(rise)
        elastic = (sinking - settlement) * splat(1.0 / yield_sinking) * present
        now = settling_strips(elastic, last)
        store(trial.settling_settlement, at, settlement + greater(elastic - now.force, zero) * splat(yield_sinking))
        _keep(trial, at, now)
        damped = now.force + viscous * (now.force - last.force)
        force = lesser(greater(damped, zero), one)
        slope = where(force == damped, now.slope * (one + viscous), zero)
        tangent = splat(stiffness) * (slope + splat(move.blend) * (one + viscous - slope)) * present
        change = change + abs(tangent - load(family.beds.tangent, at))
        store(family.beds.tangent, at, tangent)
        bearing, moment_y, moment_x = bearing + force, moment_y + force * x, moment_x - force * y
    if is_any(zero < change):
        mark_changed(family.shared)
    work, strength = 0.0, stiffness * yield_sinking
    for at, (equation, sign, share) in enumerate(
        ((up, -1.0, total(bearing)), (about_y, 1.0, total(moment_y)), (about_x, 1.0, total(moment_x)))
    ):
        trial.settling_force[3 * index + at] = force = strength * share
        state.restoring[equation] += sign * force
        moved = state.displacement[equation] - family.committed[equation]
        work += 0.5 * sign * (before.settling_force[3 * index + at] + force) * moved
    return work


def act(family: SettlingBeds, stage: int, move: Move) -> float:
    if stage == UPDATE:
        work = family.before.settling_work[0]
        for index in range(family.lags.size):
            work += _update(family, index, move)
        family.trial.settling_work[0] = work
    elif stage == TANGENT:
        beds.add_tangent(family.beds, family.shared.matrix)
    return 0.0


def sizes(own: Sequence[Bed]) -> dict[str, int]:
    strips = sum(padded_size(bed.x.size) for bed in own)
    return dict(zip(Variables._fields, (*[strips] * 5, 3 * len(own), 1), strict=True))


class _Motion(NamedTuple):
    displacement: Floats


def _filled(values: Floats) -> Floats:
    return np.pad(values, (0, padded_size(values.size) - values.size))


def wired(own: Sequence[Bed], wiring: Wiring) -> Wired:
    committed, lags = wiring.states(_Motion)[0].displacement, np.array([bed.lag for bed in own], dtype=float)
    strips = beds.beds_of([replace(bed, x=_filled(bed.x), y=_filled(bed.y)) for bed in own], wiring)
    present = np.concatenate([_filled(np.ones(bed.x.size)) for bed in own])
    arrays = SettlingBeds(wiring.shared, committed, *wiring.states(Variables), strips, lags, present)
    return Wired(act, arrays, (UPDATE, TANGENT))
