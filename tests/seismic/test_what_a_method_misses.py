"""Where a pattern of load, a direction or an elastic model cannot stand for the earthquake, the job says so."""

import math

import numpy as np
import pytest
from pytest import approx

import shakeq
from dynamics.ground_motion.processing import Processing
from dynamics.plausibility.records import filter_slips
from tests import samples
from tests.seismic.plans import GROUND_B, irregular, placed, table_on_legs

PUSH = {"type": "pushover", "spectrum": GROUND_B}
MODES = {"type": "response_spectrum", "spectrum": GROUND_B}
FORCES = MODES | {"method": "lateral_force"}


def storeys(*rows, **fields):
    own = [{"height": 3, "mass": mass, "stiffness": stiffness, "yield_shear": 1e5} for mass, stiffness in rows]
    return {"name": "s", "type": "storeys", "storeys": own, **fields}


def solve(analysis, model, **more):
    return shakeq.solve({"analysis": analysis, "models": [model], **more})


def said(result):
    return " ".join([*result.findings.message, *result.warnings])


def shaken(model, tmp_path, pga_g=0.3, analysis=None, **more):
    (tmp_path / "a.AT2").write_bytes(samples.quake(1, pga_g, 4.0))
    records = [{"file": str(tmp_path / "a.AT2")}]
    return solve({"type": "time_history", "dt": 0.01, **(analysis or {})}, model, records=records, **more)


def test_a_tower_on_a_heavy_podium_is_pushed_forwards():
    model = storeys(*[(2000, 8e6)] * 2, *[(250, 2e5)] * 4)
    modes = solve({"type": "modal"}, model).tables["modes"]
    assert modes.filter(like="mass").iloc[:, 0].idxmax() > 0
    assert solve(FORCES, model).values["period_1_s"] == approx(modes.period_s[0])
    assert (solve(PUSH | {"pattern": "modal"}, model).tables["storeys"].drift_ratio > 0).all()


@pytest.mark.parametrize("analysis", [PUSH, FORCES | {"pattern": "triangular"}])
def test_a_tuned_penthouse_is_beyond_one_pattern(analysis):
    block = [(400, 8e5)] * 5
    assert "the modes together drift storey 6" in said(solve(analysis, storeys(*block, (20, 6000))))
    assert "the modes together" not in said(solve(analysis, storeys(*block)))


def test_long_steps_push_no_storey_backwards():
    random = np.random.default_rng(1)
    for _ in range(40):
        count, stiffness = int(random.integers(2, 7)), float(random.choice([3e5, 6e5, 1e6, 1.5e6]))
        strength, taper = random.choice([0.1, 0.15, 0.2, 0.3]) * count * 3924, random.choice([0, 0.05, 0.1])
        model = storeys(*[(400, stiffness)] * count)
        for index, storey in enumerate(model["storeys"]):
            storey |= {"yield_shear": round(strength * (1 - taper * index)), "hardening": 0}
        pushed = solve({"type": "pushover", "steps": 100, "target_drift": 0.01}, model)
        assert pushed.tables["storeys"].drift_ratio.min() > -1e-4


def test_an_elastic_analysis_past_the_storeys_strength_is_doubted():
    model = storeys((100, 1e5))
    shear = solve(MODES, model).values["peak_base_shear_kN"]
    for share in (0.5, 1.1):
        model["storeys"][0]["yield_shear"] = share * shear
        assert ("is 2 times its yield_shear" in said(solve(MODES, model))) == (share < 1)


def test_a_plan_askew_of_the_axes_is_not_checked():
    model, half = irregular(1, rigid=True), math.sqrt(0.5)
    askew = placed(model, lambda x, y, z: [half * (x - y), half * (x + y), z])
    assert ["askew" in said(solve(MODES, each)) for each in (model, askew)] == [False, True]


def test_one_direction_leaves_the_other_open(tmp_path):
    found = said(shaken(table_on_legs(), tmp_path, analysis={"scaling": {"type": "sa_t1", "sa_g": 0.3}}))
    assert "loaded only along x" in found and "may sway across them" in found
    assert "loaded only" not in said(shaken(samples.block(), tmp_path))


def test_yielding_without_gravity_and_without_end_is_doubted(tmp_path):
    weak = storeys((100, 1e5), p_delta=False)
    weak["storeys"][0]["yield_shear"] = 30
    found = said(shaken(weak, tmp_path))
    assert "yields without P-Δ" in found and "reaches a ductility" in found


def test_a_filter_or_a_step_that_removes_the_shaking_is_doubted():
    times = np.arange(2000) * 0.01
    wave = np.sin(2 * np.pi * 2 * times) * np.sin(np.pi * times / 20) ** 2

    def slips(**steps):
        return " ".join(filter_slips(wave, 0.01, Processing.model_validate(steps)))

    assert "takes away 100%" in slips(band_pass={"high": 0.5})
    assert "periods under 0.1 s" in slips(resample=0.05)
    assert not slips(band_pass={"low": 0.1, "high": 25}) + slips(resample=0.02)


def test_a_weighty_case_left_out_of_gravity_is_doubted():
    model = table_on_legs()
    top = max(model["nodes"], key=lambda node: model["nodes"][node][2])
    model |= {"loads": {"G": {"nodes": {top: [0, 0, -600]}}, "G2": {"nodes": {top: [0, 0, -300]}}}}
    warned = [
        "leaves out the load case 'G2'" in said(solve(MODES, model | {"gravity": {"G": 1, **more}}))
        for more in ({}, {"G2": 0})
    ]
    assert warned == [True, False]


def test_a_floor_with_all_its_mass_at_a_point_is_doubted():
    model = table_on_legs()
    assert "without inertia" not in said(solve(MODES, model))
    del model["floors"][0]["rotary_inertia"]
    assert "without inertia" in said(solve(MODES, model))


def test_damping_is_judged_on_the_cases_own_foundation(tmp_path):
    model, soft = storeys(*[(300, 2e6)] * 3), {"shear_modulus": 15000, "poisson": 0.3}
    springs = samples.footing_case("soft", "springs", 10, soil=soft, mass=100)
    found = [said(shaken(model, tmp_path, 0.1, foundations=[each])) for each in (samples.FIXED, springs)]
    assert ["choose damping.periods" in each for each in found] == [False, True]


def test_a_rocking_footing_near_its_capacity_is_doubted(tmp_path):
    footings = [samples.footing_case("f", "rocking", side) for side in (3.4, 6)]
    found = [said(shaken(samples.block(), tmp_path, 0.02, foundations=[each])) for each in footings]
    assert ["sinks as it rocks" in each for each in found] == [True, False]
