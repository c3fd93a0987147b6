"""The settling bed's short cuts: strips in vectors, and iterations on the bed alone."""

import numpy as np
import pytest
from numba import njit
from pytest import approx

from compiling.vectors import WIDTH, load, store
from dynamics.materials.settling_strip import Strips, settling_strips
from dynamics.solver import coasting, flattening
from tests.dynamics.solving import shaking, solve
from tests.foundations.models import SAND
from tests.samples import block, footing_case


@njit
def press(path):
    """Each lane through its own sinkings, in shares of the one at which an elastic strip would yield."""
    state, settled = np.zeros((4, WIDTH)), np.zeros(WIDTH)
    for sinking in path:
        elastic = sinking - settled
        before = Strips(load(state[0], 0), load(state[1], 0), load(state[2], 0), load(state[3], 0))
        for row, values in enumerate(settling_strips(load(elastic, 0), before)):
            store(state[row], 0, values)
        settled += np.maximum(elastic - state[0], 0)
    return np.vstack((state[:2], settled[np.newaxis]))


def test_a_strip_depends_neither_on_its_steps_nor_on_its_neighbours():
    turns = np.random.default_rng(0).uniform(-0.5, 1, (12, WIDTH)).cumsum(axis=0) * np.geomspace(0.05, 30, WIDTH)
    turns = np.vstack([np.zeros(WIDTH), turns])
    together = press(turns)
    assert together[0].min() < 0.2 and together[1].max() == 1
    assert press(np.concatenate(np.linspace(turns[:-1], turns[1:], 200, axis=1))) == approx(together, abs=1e-7)
    for lane in range(WIDTH):
        assert press(np.repeat(turns[:, [lane]], WIDTH, axis=1))[:, 0] == approx(together[:, lane], abs=1e-9)


@pytest.mark.parametrize("seed", range(12))
def test_coasting_on_a_bed_gives_what_the_iterations_give(seed, monkeypatch):
    """With dashpots or none, a massless footing, part of a vector of strips, uplift, yielding and collapse."""
    monkeypatch.setattr(flattening, "_CURVED", (1e-20, 1e-20))
    random = np.random.default_rng(seed)
    model = block(int(random.integers(1, 8)))
    for storey in model["storeys"]:
        storey |= {"yield_shear": random.uniform(1500, 5000), "hardening": random.uniform(-0.02, 0.1)}
    soil = SAND | {"density": 1.8} if seed % 2 else SAND
    masses = {} if seed % 3 else {"mass": 0, "rotary_inertia": 0}
    foundation = footing_case("f", "rocking", 8, soil=soil, strips=(5, 16, 20, 33)[seed % 4], **masses)
    arguments = model, shaking(seed, random.uniform(0.1, 0.6)), foundation
    coasted = solve(*arguments, dt=0.004, collapse_drift=0.03)
    monkeypatch.setattr(coasting, "_MOST_FREEDOMS", 0)
    iterated = solve(*arguments, dt=0.004, collapse_drift=0.03)
    assert coasted.status == iterated.status
    first, second = ({name: value or 0 for name, value in each.row.items()} for each in (coasted, iterated))
    assert first == approx(second, rel=1e-6, abs=1e-9)
    assert coasted.row != iterated.row or coasted.status != "ok"
