"""Each material as a spring of the script's, strained here as its law and in OpenSeesPy as it is written."""

import numpy as np
import pytest
from pytest import approx

from dynamics.materials.library import LawLibrary
from tests.importing.both import INCH, assert_shaken_alike, attempted, caveats, imported, in_opensees, shake
from tests.importing.frames import chain, portal
from tests.laws.straining import Strained, wandering, work

KIP = 4.4482216
STEEL, GAP = ("Steel01", 2, 60.0, 200.0, 0.05), ("ElasticPPGap", 3, 150.0, -40.0, -0.4, 0.1, "damage")
IMK = 200.0, 1.5, 6.0, 12.0, 60.0, 1.15, 0.3, 1.2, 5.0, 12.0, 45.0, 1.1, 0.2
FIRST_IMK = 200.0, 0.03, 0.02, 60.0, -45.0, *[25.0] * 4, *[1.0] * 4, 1.5, 1.2, 6.0, 5.0, 0.3, 0.2, 12.0, 12.0, 1.0, 1.0
BACKBONE = 30.0, 0.15, 55.0, 0.6, 60.0, 1.5, 15.0, 4.0
DAMAGE = 0.3, 0.1, 0.5, 0.5, 0.6, 0.2, 0.1, 1.0, 1.0, 0.4, 0.2, 0.0, 1.0, 1.0, 0.5, 10.0
# Each is its parameters, and then the materials that it is made of.
EXACT = {
    "Elastic": [(200.0, 0.0, 80.0)],
    "ENT": [(200.0,)],
    "ElasticPP": [(200.0, 0.3, -0.2, 0.05)],
    "ElasticPPGap": [(150.0, 40.0, 0.4, 0.1, "damage")],
    "Hardening": [(200.0, 50.0, 4.0, 8.0)],
    "Steel01": [STEEL[2:]],
    "Steel02": [(60.0, 200.0, 0.02, 18.0, 0.925, 0.15, 0.03, 1.0, 0.02, 1.0)],
    "Concrete01": [(-60.0, -0.5, -20.0, -1.5)],
    "Concrete02": [(-60.0, -0.5, -20.0, -1.5, 0.15, 6.0, 20.0)],
    "Concrete04": [(-60.0, -0.5, -5.0, 220.0, 6.0, 0.3)],
    "Hysteretic": [
        (50.0, 0.25, 60.0, 1.0, 40.0, 3.0, -40.0, -0.2, -55.0, -1.2, -30.0, -3.0, 0.7, 0.4, 0.01, 0.05, 0.2)
    ],
    "Pinching4": [(*BACKBONE, *(-each for each in BACKBONE), *[0.4, 0.3, 0.05] * 2, *DAMAGE, "energy")],
    "IMKBilin": [(*IMK, 25.0, 25.0, 30.0, *[1.0] * 5)],
    "IMKPeakOriented": [(*IMK, 25.0, 25.0, 20.0, 30.0, *[1.0] * 6)],
    "IMKPinching": [(*IMK, 25.0, 25.0, 20.0, 30.0, *[1.0] * 6, 0.5, 0.4)],
    "SelfCentering": [(200.0, 10.0, 50.0, 0.6)],
    "MultiLinear": [(0.2, 40.0, 0.8, 60.0, 9.0, 80.0)],
    "MinMax": [(2, "-min", -1.5, "-max", 1.1), STEEL],
    "Fatigue": [(2, "-E0", 4.0, "-m", -0.4), STEEL],
    "Parallel": [(2, 3, "-factors", 0.5, 2.0), STEEL, GAP],
    "Series": [(2, 3), STEEL, ("Elastic", 3, 500.0)],
    "InitStrainMaterial": [(2, 0.1), STEEL],
}
STAND_INS = {
    "Steel01": (60.0, 200.0, 0.02, 0.03, 1.0, 0.02, 1.0),
    "SteelMPF": (60.0, 60.0, 200.0, 0.02, 0.02, 20.0, 0.925, 0.15),
    "Bilin": FIRST_IMK,
    "ModIMKPeakOriented": FIRST_IMK,
}


def braced_by(kind, parameters, *parts):
    def more(ops):
        for material in (*parts, (kind, 1, *parameters)):
            ops.uniaxialMaterial(*material)
        ops.element("twoNodeLink", 4, 1, 4, "-mat", 1, "-dir", 1)

    return lambda ops: portal(ops, more=more, loaded=False)


def forces(script, stretches):
    """Ours and theirs, in kips."""

    def strained(ops):
        script(ops)
        ops.testUniaxialMaterial(1)
        return np.array([(ops.setStrain(float(each)), ops.getStress())[1] for each in stretches])

    model = imported(script).model
    law = LawLibrary.model_validate({"laws": model["laws"]}).laws[model["links"][0]["axial"]]
    return Strained(law, stretches * INCH).stresses / KIP, in_opensees(strained)


@pytest.mark.parametrize("kind", EXACT)
def test_a_material_gives_the_same_forces(kind):
    script = braced_by(kind, *EXACT[kind])
    ours, theirs = forces(script, wandering(3, 1.2, steps=200))
    assert np.quantile(np.abs(ours - theirs), 0.995) < 0.01 * np.abs(theirs).max()
    assert kind not in caveats(script)


@pytest.mark.parametrize("kind", STAND_INS)
def test_a_stand_in_is_named_and_near(kind):
    script, stretches = braced_by(kind, STAND_INS[kind]), wandering(3, 1.2)
    ours, theirs = forces(script, stretches)
    assert (ours.max(), ours.min()) == approx((theirs.max(), theirs.min()), rel=0.03)
    assert work(stretches, ours) == approx(work(stretches, theirs), rel=0.05)
    assert f"uniaxialMaterial {kind} " in caveats(script)


@pytest.mark.parametrize(
    "damper", [("Viscous", 3, 3.0, 0.8), ("ViscousDamper", 3, 400.0, 6.0, 0.4), ("Elastic", 3, 20.0, 2.0)]
)
def test_a_damper_takes_its_velocity_in_the_scripts_unit(damper):
    def script(ops):
        chain(ops, [STEEL, damper, ("Parallel", 1, 2, 3)])
        return shake(ops, 2, dt=0.002)

    assert_shaken_alike(script, 2, 0.01)


def test_a_material_that_is_never_used_stops_nothing():
    unknown = "BoucWen", 7, *[1.0] * 9
    assert imported(lambda ops: chain(ops, [unknown, ("Elastic", 1, 100.0)])).model["type"] == "storeys"
    (fault,) = attempted(lambda ops: chain(ops, [unknown, ("MinMax", 1, 7)])).faults
    assert "uniaxialMaterial BoucWen is not supported" in fault
