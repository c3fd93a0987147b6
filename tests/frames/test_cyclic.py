"""A push to and fro: against the bilinear loop's closed form, the pushover, and OpenSees."""

import numpy as np
import pandas as pd
import pytest
import yaml
from pytest import approx

from records.units import G
from tests.exported import script_of
from tests.frames.describing import ALL, FIXED, Solved, checked, frame, pads, reinforced
from tests.processes import shakeq

HEIGHT, STIFFNESS, STRENGTH = 3.0, 20_000.0, 300.0
GROWING = [0.005, -0.005, 0.01, -0.01, 0.02, -0.015, 0.0]


def storeys(count=1, p_delta=False, hardening=0.1, mass=100):
    storey = {"height": HEIGHT, "mass": mass, "stiffness": STIFFNESS, "yield_shear": STRENGTH, "hardening": hardening}
    return {"name": "m", "type": "storeys", "storeys": [storey] * count, "p_delta": p_delta}


def portal(support=ALL):
    return frame(
        {"A": [0, 0, 0], "B": [0, 0, 3], "C": [5, 0, 3], "D": [5, 0, 0]},
        {"AB": {}, "BC": {}, "DC": {}},
        {"A": support, "D": support},
        reinforced(0.4, 0.4),
        plane="xz",
        masses={"B": 20, "C": 20},
        loads={"G": {"nodes": {"B": [0, 0, -200], "C": [0, 0, -300]}}},
        gravity={"G": 1},
        floors=[{"nodes": ["B", "C"]}],
    )


def cyclic(model, drifts, foundation=FIXED, **fields):
    return Solved({"type": "cyclic", "drifts": drifts, **fields}, model, foundation)


def test_a_bilinear_loop_has_its_area():
    solved, reach, first_yield = cyclic(storeys(), [0.02, -0.02, 0.02]), 0.02 * HEIGHT, STRENGTH / STIFFNESS
    peak = STRENGTH + 0.1 * STIFFNESS * (reach - first_yield)
    assert (solved.status, solved.row["peak_base_shear_kN"]) == ("ok", approx(peak))
    assert list(solved.legs["base_shear_kN"]) == approx([peak, -peak, peak])
    assert list(solved.legs["secant_stiffness_kN_m"]) == approx([peak / reach] * 3)
    assert solved.legs["work_kNm"][1:].sum() == approx(4 * 0.9 * STRENGTH * (reach - first_yield))
    assert list(solved.curve["leg"].value_counts(sort=False)) == [100, 200, 200]


def test_an_elastic_loop_gives_its_work_back():
    solved = cyclic(storeys(3), [0.001, -0.002, 0, 0])
    assert solved.row["work_kNm"] == approx(0, abs=1e-9)
    assert solved.curve["work_kNm"].max() > 0.5
    assert (len(solved.legs), pd.isna(solved.legs["secant_stiffness_kN_m"][2])) == (3, True)


def test_one_leg_is_the_pushover():
    pushed = Solved({"type": "pushover", "target_drift": 0.02, "steps": 100}, portal()).curve
    pd.testing.assert_frame_equal(cyclic(portal(), [0.02]).curve[pushed.columns], pushed)


def test_the_other_direction_is_the_history_mirrored():
    one, other = cyclic(portal(), GROWING, direction="-x"), cyclic(portal(), [-drift for drift in GROWING])
    assert list(one.curve["base_shear_kN"]) == approx(list(-other.curve["base_shear_kN"]), abs=1e-4)
    assert one.row["work_kNm"] == approx(other.row["work_kNm"])


def test_it_collapses_where_its_weight_takes_all_its_strength():
    solved = cyclic(storeys(p_delta=True, hardening=0, mass=300), [0.05, -0.05, -0.2, 0.2], steps=400)
    assert (solved.status, solved.row["work_kNm"]) == ("collapsed", None)
    assert solved.row["last_roof_drift_ratio"] == approx(-STRENGTH / (300 * G), abs=5e-4)
    assert "on leg 3" in solved.message


@pytest.mark.parametrize(
    ("model", "foundation"),
    [(storeys(3, p_delta=True), FIXED), (portal(), FIXED), (portal("pad"), pads("rocking", 1.4))],
    ids=["storeys", "fibres", "rocking"],
)
def test_against_opensees(model, foundation):
    control = {"control": "B"} if model["type"] == "frame" else {}  # OpenSees can steer only by a node
    solved = cyclic(model, GROWING, foundation, **control)
    theirs, ours = list(script_of(solved.job)["run"]().values()), solved.curve["base_shear_kN"][1:]
    assert np.array(theirs) == approx(np.array(ours), abs=0.005 * solved.row["peak_base_shear_kN"])


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"drifts": [0, 0]}, "never leave zero"),
        ({"drifts": [0.01, -0.01] * 600}, "the limit is 100,000"),
        ({"drifts": [0.01], "direction": "y"}, "moves only along x"),
    ],
)
def test_what_is_refused(fields, words):
    job = checked({"type": "cyclic", "drifts": [0.01]}, storeys())
    (fault,) = job.analysis.model_copy(update=fields).faults(job.models, [])
    assert words in fault.message


def test_through_the_service(service, tmp_path):
    foundations = [FIXED, pads("rocking", 1.4)]
    job = {"analysis": {"type": "cyclic", "drifts": GROWING}, "models": [portal("pad")], "foundations": foundations}
    (tmp_path / "job.yaml").write_text(yaml.dump(job))
    done = shakeq("run", tmp_path / "job.yaml", "--out", tmp_path, "--url", service.url)
    assert done.returncode == 0, done.stderr
    legs, comparison = (pd.read_csv(tmp_path / f"{name}.csv") for name in ("legs", "comparison"))
    assert list(legs["roof_drift_ratio"]) == approx(GROWING * 2, abs=1e-9)
    assert comparison.set_index("quantity")["ratio"]["peak_base_shear_kN"] < 1
