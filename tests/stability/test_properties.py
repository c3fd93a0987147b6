"""No verdict depends on how a frame is written down, and more load never helps."""

from itertools import product

import numpy as np
import pytest
from pytest import approx

from tests.stability.models import (
    ALL,
    FIXED,
    PINNED,
    divided,
    frame,
    mapped,
    rolled,
    sawn,
    shuffled,
    solve,
    verdict,
    worst,
)

MIRROR, TURN = np.diag([-1, 1, 1]), [[0, -1, 0], [1, 0, 0], [0, 0, 1]]


def random_frame(seed):
    """With its check and its analysis. Every third is in space, and every fourth of timber."""
    random, in_space, of_timber = np.random.default_rng(seed), seed % 3 == 0, seed % 4 == 1
    xs, zs = (np.cumsum([0, *random.uniform(*sizes, random.integers(1, 3))]) for sizes in ((4, 7), (3, 4.5)))
    ys = [0, random.uniform(4, 6)] if in_space else [0]
    grid = {at: chr(65 + index) for index, at in enumerate(product(*(range(len(each)) for each in (xs, ys, zs))))}
    nodes = {name: [float(xs[i]), float(ys[j]), float(zs[k])] for (i, j, k), name in grid.items()}
    members, size = {}, 0.15 if of_timber else 1.0
    dead, wind = {"nodes": {}, "members": {}, "self_weight": True}, {"nodes": {}}
    for (i, j, k), name in grid.items():
        if k:
            members[grid[i, j, k - 1] + name] = str(random.choice(["c", "d"]))
            dead["nodes"][name] = [0, 0, -size * random.uniform(20, 150)]
            wind["nodes"][name] = [size * random.uniform(0, 6), in_space * size * random.uniform(0, 2), 0]
        for other in (grid[at] for at in ((i + 1, j, k), (i, j + 1, k)) if k and at in grid):
            members[name + other] = "b"
            dead["members"][name + other] = [0, 0, -size * random.uniform(2, 10)]
    if random.random() < 0.4:
        members[grid[0, 0, 0] + grid[1, 0, 1]] = {"section": "c", "type": "truss"}
    if random.random() < 0.5:
        top = grid[0, 0, len(zs) - 1]
        nodes["z"], members[top + "z"], dead["nodes"]["z"] = [-1, 0, float(zs[-1])], "b", [0, 0, -5 * size]
    base = ALL if in_space else [PINNED, FIXED][random.integers(2)]
    supports = {name: base for (_, _, k), name in grid.items() if not k}
    steel = {"c": rolled("HEB 180"), "d": rolled("HEA 220"), "b": rolled("IPE 270")}
    sections = {"c": sawn(0.16, 0.2), "d": sawn(0.18, 0.24), "b": sawn(0.12, 0.3)} if of_timber else steel
    model = frame(
        nodes, members, supports, {"G": dead, "W": wind}, sections, None if in_space else "xz", gravity={"G": 1}
    )
    check = {"type": "timber", "grade": 1} if of_timber else {"type": "steel"}
    check |= {"buckling_length_z": 2, "lateral_length": 2} if random.random() < 0.5 else {}
    return model, check, {"second_order": bool(random.random() < 0.4)}


@pytest.mark.parametrize("seed", range(16))
def test_the_same_frame_written_otherwise(seed):
    (model, check, analysis), random = random_frame(seed), np.random.default_rng(seed)
    rules = [check, {"type": "deflection", "members": ["*"], "ratio": 100, "combinations": ["ULS"]}]
    original = solve(model, rules, **analysis)
    moved = mapped(model, MIRROR if model["plane"] else np.dot(TURN, MIRROR), (13, 0, 7))
    # A divided member is looked at in other places, which find a peak within 0.25 %.
    for other, tolerance in ((moved, 1e-6), (shuffled(model, random), 1e-6), (divided(model, random), 3e-3)):
        result = solve(other, rules, **analysis)
        assert (result.status, verdict(result)) == (original.status, verdict(original))
        assert worst(result).to_dict() == approx(worst(original).to_dict(), rel=tolerance, abs=tolerance / 10)
        for name in ("critical_factor", "peak_deflection_m"):
            assert result.values[name] == approx(original.values[name], rel=tolerance)


@pytest.mark.parametrize("seed", range(16, 26))
def test_more_load_never_lowers_a_members_utilisation(seed):
    model, check, _ = random_frame(seed)

    def utilisations(dead, wind):
        rows = solve(model, [check], combinations={"ULS": {"G": dead, "W": wind}}).tables["checks"]
        return rows.groupby("member").utilisation.max()

    by_size = np.array(
        [utilisations(size, size).drop("structure", errors="ignore") for size in (0.3, 0.7, 1.5, 3, 6, 12)]
    )
    assert (np.diff(by_size, axis=0) > -1e-12).all()
