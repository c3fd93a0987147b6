"""A case that is exported and imported again gives the same results."""

import re

import pytest
from pytest import approx

from dynamics.interchange.opensees.case import export_case
from tests.dynamics.solving import shaking
from tests.frames import test_random_devices as devices
from tests.frames.describing import Solved, building, history
from tests.frames.test_random_frames import random_frame
from tests.importing.both import imported, solved
from tests.samples import FIXED, ROCKING, SPRINGS, block

SHAKEN = (
    "period_1_s",
    "peak_roof_displacement_m",
    "peak_roof_displacement_y_m",
    "peak_drift_ratio",
    "peak_base_shear_kN",
)


def back_again(job, motion=None):
    text = export_case("test", job.analysis, job.models[0], job.foundations[0], motion).text
    option, values = re.search(r"# For shakeq import: --(\w+) (.*)", text).groups()
    hint = {option: tuple(map(int if option == "floors" else float, values.split(",")))}
    code = text.replace("import openseespy.opensees as ops", "")
    return solved(imported(lambda ops: exec(code, {"__name__": "__main__", "ops": ops}), "kN,m", **hint))


def assert_shaken_alike(model, foundation, columns=SHAKEN):
    motion = shaking(1, 0.5, 2.0)
    motion = (
        motion if model.get("plane") or model["type"] == "storeys" else motion._replace(y=shaking(2, 0.4, 2.0).samples)
    )
    first = history(model, motion, foundation, accidental_eccentricity=0)
    again = back_again(first.job, motion)
    columns = [name for name in columns if first.row.get(name) is not None]
    assert {name: again.row[name] for name in columns} == approx({name: first.row[name] for name in columns}, rel=1e-3)


def test_storeys():
    assert_shaken_alike(block(), FIXED)


@pytest.mark.parametrize("foundation", [SPRINGS, ROCKING], ids=lambda each: each["name"])
def test_storeys_on_soil(foundation):
    assert_shaken_alike(block(), foundation, ["peak_roof_displacement_m"])


def test_a_building():
    assert_shaken_alike(building(bays_x=[5], bays_y=[4], storeys=[3, 3]), FIXED)


@pytest.mark.parametrize("seed", range(12))
def test_random_frames(seed):
    model, foundation = random_frame(seed)
    assert_shaken_alike(model, foundation, SHAKEN if foundation["type"] == "fixed" else SHAKEN[1:3])


@pytest.mark.parametrize("change", [each for each in devices.CASES if each is not devices.vertical])
def test_each_kind_of_element_and_damping(change):
    assert_shaken_alike(devices.changed(change, 0)[0], FIXED)


@pytest.mark.parametrize(
    "analysis", [{"type": "pushover", "direction": "-x"}, {"type": "cyclic", "drifts": [0.01, -0.02]}]
)
@pytest.mark.parametrize("model", [block(), random_frame(2)[0]], ids=["storeys", "frame"])
def test_pushes(model, analysis):
    first = Solved(analysis | {"steps": 20}, model)
    again = back_again(first.job)
    for column in ("roof_drift_ratio", "base_shear_kN"):
        assert list(again.curve[column]) == approx(
            list(first.curve[column]), abs=1e-3 * first.curve[column].abs().max()
        )


def test_modes():
    first = Solved({"type": "modal"}, random_frame(7)[0])
    assert list(back_again(first.job).modes["period_s"]) == approx(list(first.modes["period_s"]), rel=1e-4)
