"""No governing number may depend on how a frame is written."""

import numpy as np
import pytest
from pytest import approx

import shakeq
from tests.dynamics.solving import shaking
from tests.frames.describing import Solved, history, pushover
from tests.seismic import plans
from tests.seismic.plans import GROUND_B, irregular, without_p_delta

REWRITINGS = plans.mirrored, plans.turned, plans.moved, plans.reordered, plans.divided
FRAMES = pytest.mark.parametrize(("seed", "rigid"), [(0, True), (1, False), (2, True)])


def edge_ratios(row):
    return sorted(value for name, value in row.items() if name.startswith("edge") and value)


@FRAMES
@pytest.mark.parametrize("method", ["cqc", "lateral_force"])
def test_a_spectrum_and_its_checks(seed, rigid, method):
    def governing(model):
        analysis = {
            "type": "response_spectrum",
            "spectrum": GROUND_B,
            "method": method,
            "accidental_eccentricity": 0.05,
        }
        result = shakeq.solve({"analysis": analysis, "models": [model], "checks": [{"type": "drift"}]})
        utilisations = sorted(result.tables["checks"]["utilisation"])
        return [result.values["peak_worst_drift_ratio"], *utilisations, *edge_ratios(result.values)]

    model = irregular(seed, rigid)
    expected = governing(model)
    for rewrite in REWRITINGS:
        assert governing(rewrite(model)) == approx(expected, rel=1e-5), rewrite.__name__


@FRAMES
def test_a_pushover(seed, rigid):
    def governing(model, direction):
        row = pushover(model, steps=8, spectrum=GROUND_B, direction=direction, accidental_eccentricity=0.05).row
        return [row["target_roof_displacement_m"], row["peak_worst_drift_ratio"], *edge_ratios(row)]

    model = without_p_delta(irregular(seed, rigid))
    expected = governing(model, "x")
    for rewrite in REWRITINGS:
        found = governing(rewrite(model), "y" if rewrite is plans.turned else "x")
        assert found == approx(expected, rel=1e-5), rewrite.__name__


@FRAMES
def test_a_time_history_with_its_default_damping(seed, rigid):
    def governing(model, motion):
        row = history(model, motion, accidental_eccentricity=0.05).row
        return [row["peak_worst_drift_ratio"], row["peak_worst_net_drift_ratio"], *edge_ratios(row)]

    model, motion = without_p_delta(irregular(seed, rigid)), shaking(seed, duration=2)
    along_y = motion._replace(samples=np.zeros(motion.samples.size), y=motion.samples)
    expected = governing(model, motion)
    for rewrite in REWRITINGS:
        found = governing(rewrite(model), along_y if rewrite is plans.turned else motion)
        assert found == approx(expected, rel=1e-5), rewrite.__name__


def test_flexible_floors_need_not_be_listed():
    model = irregular(1, False)
    one_node_each = [{"nodes": floor["nodes"][:1]} for floor in model["floors"]]
    worst = [
        plans.under(GROUND_B, model | {"floors": floors}).row["peak_worst_drift_ratio"]
        for floors in (model["floors"], one_node_each, one_node_each[-1:], [])
    ]
    assert worst == approx(worst[:1] * 4)


@FRAMES
def test_no_column_drifts_more_than_the_worst_line(seed, rigid):
    model = irregular(seed, rigid)
    model["loads"]["G"]["nodes"] |= {"n003": [30, -50, 0], "n212": [80, 20, 0]}
    solved, drifts = Solved({"type": "static"}, model), []
    for bottom, top in (member["nodes"] for member in model["members"]):
        if height := model["nodes"][top][2] - model["nodes"][bottom][2]:
            drifts += [
                abs(solved.node(top)[name] - solved.node(bottom)[name]) / height
                for name in ("displacement_x_m", "displacement_y_m")
            ]
    assert solved.row["peak_worst_drift_ratio"] == approx(max(drifts))
