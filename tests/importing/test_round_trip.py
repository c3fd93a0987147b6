"""A case that is exported and imported again gives the same results."""

import re

import pytest
from pytest import approx

from dynamics.interchange.opensees.case import export_case
from dynamics.solver.motion import Motion
from tests.dynamics.solving import shaking
from tests.exported import script_of
from tests.frames import test_random_devices as devices
from tests.frames.describing import Solved, building, history
from tests.frames.test_random_frames import random_frame
from tests.importing.both import INCH, imported, in_opensees, shake, solved
from tests.importing.frames import portal
from tests.importing.test_elements import PORTALS, by_regions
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
    option, values, flag = re.search(r"# For shakeq import: --(\w+) (\S*)(.*)", text).groups()
    hint = {option: tuple(map(int if option == "floors" else float, values.split(","))), "centre_of_mass": bool(flag)}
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
    assert {name: again.row[name] for name in columns} == approx({name: first.row[name] for name in columns}, rel=2e-3)


def test_storeys():
    assert_shaken_alike(block(), FIXED)


@pytest.mark.parametrize("foundation", [SPRINGS, ROCKING], ids=lambda each: each["name"])
def test_storeys_on_soil(foundation):
    assert_shaken_alike(block(), foundation, ["peak_roof_displacement_m"])


def test_a_building():
    """The script says that it damps a released fibre beam in another way, so these have no damping."""
    damping = {"groups": [{"members": ["beam *"], "factor": 0}]}
    assert_shaken_alike(building(bays_x=[5], bays_y=[4], storeys=[3, 3], damping=damping), FIXED)


@pytest.mark.parametrize("seed", range(12))
def test_random_frames(seed):
    model, foundation = random_frame(seed)
    assert_shaken_alike(model, foundation, SHAKEN if foundation["type"] == "fixed" else SHAKEN[1:3])


@pytest.mark.parametrize("change", [each for each in devices.CASES if each is not devices.vertical])
def test_each_kind_of_element_and_damping(change):
    """A hinge comes back as a link, whose force in the base shear includes its column's damping."""
    assert_shaken_alike(
        devices.changed(change, 0)[0], FIXED, SHAKEN[:-1] if devices.CASES[change] == devices.HINGED else SHAKEN
    )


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


@pytest.mark.parametrize(
    "name",
    [
        *("modified", "Radau", "HingeRadau at one end", "with shear", "zeroLength, turned", "zeroLengthSection"),
        *("twoNodeLink, off centre", "twoNodeLink with P-Δ", "truss", "rigidLink", "corotational"),
    ],
)
def test_what_is_imported_can_be_exported(name):
    def script(ops):
        portal(ops, **PORTALS[name])
        by_regions(ops)
        return shake(ops, 3, seconds=1.5)

    found = imported(script)
    theirs = script_of(solved(found).job, Motion(found.samples["x"], found.record_dt))["run"]()
    assert theirs["peak_roof_displacement_m"] == approx(in_opensees(script)[0] * INCH, rel=5e-3)


def test_modes():
    first = Solved({"type": "modal"}, random_frame(7)[0])
    assert list(back_again(first.job).modes["period_s"]) == approx(list(first.modes["period_s"]), rel=1e-4)
