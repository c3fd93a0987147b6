import math

import numpy as np
import pytest
from pytest import approx

from dynamics.codes.span import equivalent_rigidity
from dynamics.codes.steel import buckling
from dynamics.codes.steel.section import CODE
from dynamics.sections.rolled import ROLLED
from dynamics.sections.shapes import Rolled
from dynamics.sections.steel_figures import figures_of
from shakeq import checks
from tests.needs import imported

M20 = checks.Bolt(diameter="20 mm", grade=10.9)
PLATE = {"yield_strength": 235e3, "ultimate_strength": 360e3, "weld_correlation": 0.8, "flange_weld": 0.01}
PLATE |= {"web_weld": 0.006, "bolt": {"diameter": 0.02, "grade": 10.9}, "gauge": 0.1, "width": 0.2}


def member(*arguments, **design):
    return checks.steel_member(*arguments, **design).loc[CODE]


def welded(depth, web, width=0.3, flange=0.02):
    return {"type": "welded_i", "depth": depth, "width": width, "web": web, "flange": flange}


@pytest.mark.parametrize("name", ROLLED)
def test_rolled_sections_agree_with_structuralcodes(name):
    ours = figures_of([Rolled(type="rolled", profile=name, material="steel")], 235e3)
    profiles = imported("structuralcodes.geometry.profiles")
    theirs = (profiles.IPE if name.startswith("I") else profiles.HE)(name)
    figures = ours.area * 1e6, ours.inertia_y * 1e12, ours.inertia_z * 1e12, ours.plastic_y * 1e9, ours.plastic_z * 1e9
    assert np.ravel(figures) == approx([theirs.A, theirs.Iy, theirs.Iz, theirs.Wply, theirs.Wplz], rel=2e-3)


def test_the_canopys_purlin_and_bolt():
    """From the published design."""
    elastic_y, elastic_z = figures_of([Rolled(type="rolled", profile="IPE 160", material="s")], 235e3).moduli(3)
    assert (1e6 * elastic_y[0], 1e6 * elastic_z[0]) == approx((108.7, 16.66), rel=1e-3)
    assert 8.88 / elastic_y[0] + 2.22 / elastic_z[0] == approx(214.9e3, rel=1e-3)
    assert member("IPE 160", 235e3, 5.5, 0, [0, 8.88, 0]).capacity["shear along z"] == approx(131, abs=0.5)
    assert checks.bolt_tension(M20) == approx(176.4)


@pytest.mark.parametrize(
    "profile, strength, length, axial, moment_y, psi_y, moment_z, psi_z, expected",
    [  # by the package steelsnakes 0.0.1a11, given our C1 and class; not IPE 160, whose It there is 1.7 % lower
        ("HEB 360", 235, 3, 579, 42.2, -0.5, 19.5, 1, (0.2137, 0.3025)),
        ("IPE 500", 235, 6, 51, 165, 0, 13.5, -1, (0.3342, 0.5709)),
        ("HEA 300", 235, 3, 573, 106, -0.5, 13, -1, (0.377, 0.5898)),
        ("HEB 360", 355, 1.5, 141, 122.6, 0.5, 55.8, 1, (0.2165, 0.2865)),
        ("IPE 300", 235, 1.5, 119, 23.1, 0.5, 3.4, 0, (0.2666, 0.3384)),
        ("HEA 300", 235, 9, 664, 63.3, 0.5, 29.4, -1, (0.6518, 0.9941)),
        ("HEB 360", 235, 6, 915, 87, 0, 6.5, -1, (0.3359, 0.4934)),
    ],
)
def test_beam_columns(profile, strength, length, axial, moment_y, psi_y, moment_z, psi_z, expected):
    moments = [moment_y, psi_y * moment_y], [moment_z, psi_z * moment_z]
    rows = member(profile, 1e3 * strength, length, -axial, *moments, sway=False)
    assert rows.utilisation[rows.clause == "6.3.3"].tolist() == approx(expected, rel=5e-3)


def test_buckling_curves():
    """As the code's companions tabulate them."""
    at_one = [buckling.reduction_factor(1.0, curve) for curve in buckling.IMPERFECTIONS]
    assert at_one == approx([0.7253, 0.6656, 0.5970, 0.5399, 0.4671], abs=6e-5)
    assert buckling.reduction_factor(np.array([0.0, 0.2, 2.0]), "b") == approx([1, 1, 0.2095], abs=6e-5)


def test_a_very_slender_strut_nears_eulers_load():
    tube = {"type": "tube", "diameter": 0.1, "thickness": 0.005}
    euler = math.pi**2 * 210e6 * math.pi * (0.1**4 - 0.09**4) / 64 / 60**2
    assert 0.98 < member(tube, 235e3, 60, -1, hot_finished=True).capacity["buckling about y"] / euler < 1


@pytest.mark.parametrize(
    "diagram, cm, c1",  # Table B.3, and the published C1
    [
        ((1, 1, 1), 1, 1),
        ((1, 0.5, 0), 0.6, 1.77),
        ((1, 0, -1), 0.4, 2.55),
        ((0, 1, 0), 0.95, 1.127),
        ((1, -0.5, 1), 0.5, 2.578),
    ],
)
def test_moment_diagrams(diagram, cm, c1):
    moments = np.polyval(np.polyfit([0, 0.5, 1], diagram, 2), np.linspace(0, 1, 21))[np.newaxis]
    assert buckling.equivalent_moment_factor(*np.array(diagram, dtype=float)) == approx(cm)
    assert buckling.moment_gradient_factor(moments)[0] == approx(c1, rel=0.035)


def test_a_load_on_the_top_flange():
    """IPE 300 over 6 m: Iz = 603.8 cm⁴, It = 20.12 cm⁴, Iw = 125,900 cm⁶, with the published C1 and C2."""
    euler, lever = math.pi**2 * 210e6 * 603.8e-8 / 36, 0.454 * 0.15
    critical = 1.127 * euler * (math.sqrt(125.9e-9 / 603.8e-8 + 80.77e6 * 20.12e-8 / euler + lever**2) - lever)
    expected = 147.67 * buckling.reduction_factor(math.sqrt(147.67 / critical), "a")
    assert member("IPE 300", 235e3, 6, 0, [0, -50, 0]).capacity["lateral-torsional buckling"] == approx(
        expected, rel=0.01
    )


def test_a_tapered_strut():
    """I in proportion to x⁴ buckles at π²·E·√(I₁·I₂)/L²."""
    assert equivalent_rigidity(np.linspace(1, 2, 101) ** 4) == approx(4, rel=1e-3)


def test_cross_section_interaction():
    """300 × 20 flanges and a 560 × 10 web: Npl = 4136 kN, Mpl = 1002 kN·m, Vpl = 759.8 kN."""
    section, key = welded(0.6, 0.01), "bending with axial force and shear"
    reduced = 1002.04 * (1 - 0.5) / (1 - 0.5 * 5600 / 17600)
    assert member(section, 235e3, 1, 2068, reduced).utilisation[key] == approx(1, rel=1e-4)
    sheared = 1002.04 - 0.64 * 235e3 * 0.01 * 0.56**2 / 4
    assert member(section, 235e3, sheared / (0.9 * 759.8), 0, [sheared, 0]).utilisation[key] == approx(1, rel=1e-4)
    assert member(section, 235e3, 1, 5000, 1).verdict[key] == "fails"


@pytest.mark.parametrize(
    "section, axial, moment, words",
    [
        (welded(0.6, 0.01), 0, 100, "class 1"),
        (welded(0.8, 0.01), 0, 100, "class 2"),
        (welded(1.2, 0.01), 0, 100, "class 3"),
        (welded(0.6, 0.01, 0.5), 0, 100, "class 3"),
        (welded(1.4, 0.01), 0, 100, "class 4"),
        (welded(0.6, 0.01, 0.6), 0, 100, "class 4"),
        (welded(0.6, 0.01), -500, 0, "class 4"),
        ({"type": "tube", "diameter": 0.5, "thickness": 0.005}, -10, 0, "class 4"),
        ({"type": "box", "width": 0.3, "depth": 0.3, "thickness": 0.006}, -10, 0, "class 4"),
    ],
)
def test_classes(section, axial, moment, words):
    rows = member(section, 235e3, 3, axial, moment)
    assert words in rows.note["bending about y"]
    assert set(rows.verdict[rows.clause == "6.3.3"]) == {"not checked" if words == "class 4" else "passes"}


def test_a_thin_web_is_not_checked_in_shear_and_a_thin_tie_is_in_tension():
    assert member(welded(1.0, 0.01), 235e3, 3, 0, [50, 0]).verdict["shear along z"] == "not checked"
    assert set(member({"type": "tube", "diameter": 0.5, "thickness": 0.005}, 235e3, 3, 100).verdict) == {"passes"}


def test_fasteners():
    """From design tables: an M20 8.8, and a 4 mm fillet in S275."""
    bolt = checks.Bolt(diameter=0.02, grade="8.8")
    assert (checks.bolt_tension(bolt), checks.bolt_shear(bolt), checks.bolt_shear(M20)) == approx(
        (141.1, 94.1, 98), abs=0.05
    )
    assert checks.bolt_bearing(bolt, 0.01, 360e3, end=0.04) == approx(2.5 * 40 / 66 * 360 * 0.2 / 1.25)
    assert checks.fillet_weld(0.004, 430e3, 0.85) == approx(934.6, abs=0.1)
    assert checks.t_stub(0.25, 0.2, 0.02, 235e3, 0.04, 0.06, 300) == approx((470, (9.4 + 15) / 0.09, 300))


def splice(moment=100, against="plate", **fields):
    plate = PLATE | {"rows": [0.25, 0.14, -0.14], "length": 0.58, "thickness": 0.02} | fields
    return checks.end_plate("IPE 400", 235e3, against, moment=moment, **plate).loc["EN 1993-1-8"]


def test_an_end_plate_row_by_row():
    outer_m, inner_m = 0.05 - 0.008 * 2**0.5, 0.0457 - 0.0048 * 2**0.5
    outer = min(checks.t_stub(9, 0.1, 0.02, 235e3, outer_m, 0.04, 352.8))
    inner = min(checks.t_stub(2 * math.pi * inner_m, 4 * inner_m + 0.0625, 0.02, 235e3, inner_m, 0.05, 352.8))
    hogging, sagging = (splice(moment).capacity["end plate in bending"] for moment in (100, -100))
    assert (hogging, sagging) == approx((outer * 0.44325 + inner * 0.33325, inner * 0.33325))


def test_an_end_plate_on_a_column_agrees_with_metku():
    """Its version 0.1.35 gives 224.5 kN·m for this joint."""
    plate = PLATE | {"bolt": {"diameter": 0.024, "grade": 10.9}, "gauge": 0.12, "thickness": 0.015, "width": 0.24}
    plate |= {"length": 0.67, "flange_weld": 0.008, "web_weld": 0.005, "rows": [0.285, 0.2, 0.12, -0.2]}
    rows = checks.end_plate("IPE 500", 235e3, "HEA 340", moment=100, web_stress_factor=1, **plate)
    assert rows.capacity.iloc[0] == approx(224.5, rel=5e-3)


def test_a_thick_plate_leaves_bolts_that_share_in_a_triangle():
    assert splice(thickness=0.06).capacity["end plate in bending"] == approx(352.8 * (0.44325 + 0.33325**2 / 0.44325))


def test_a_column_weakens_the_joint_and_stiffeners_help():
    joints = splice(), splice(against="HEB 300", stiffened=True), splice(against="HEB 300"), splice(against="HEA 200")
    moments = [rows.capacity["end plate in bending"] for rows in joints]
    assert moments == sorted(moments, reverse=True) and moments[-1] < 0.5 * moments[0]


@pytest.mark.parametrize("fields", [{"rows": [0.195]}, {"length": 0.52}, {"gauge": 0.04}, {"against": "IPE 200"}])
def test_a_joint_that_cannot_be_built_is_not_checked(fields):
    assert splice(**fields).verdict.tolist() == ["not checked"]


def test_a_column_base_keeps_equilibrium():
    plate = PLATE | {"bolt": {"diameter": 0.024, "grade": 8.8}, "width": 0.4, "length": 0.52, "thickness": 0.04}
    plate |= {"gauge": 0.24, "anchor_offset": 0.21, "concrete_strength": 30e3}
    arm = 0.1405
    for axial, moment, expected in [
        (-800, 20, (0, 400 + 10 / arm)),
        (-200, 100, ((100 - 200 * arm) / (0.21 + arm), (100 + 200 * 0.21) / (0.21 + arm))),
        (200, 21, (150, 0)),
    ]:
        rows = checks.column_base("HEB 300", 235e3, axial, 10, moment, **plate)
        assert rows.demand.iloc[:2].tolist() == approx(expected)
    spread = 0.04 * math.sqrt(235 / 60)
    assert rows.capacity.iloc[1] == approx(min(20e3 * (0.019 + 2 * spread) * 0.4, 1678e-6 * 235e3 / 0.281), rel=1e-3)
    assert rows.capacity.iloc[0] == approx(2 * 0.9 * 800 * 0.353 / 1.25)


@pytest.mark.parametrize(
    "elastic, weight, shear, theta, reduced",
    [(0.0292, 1531, 417, 0.016, 0.0219), (0.0555, 1715, 312, 0.046, 0.04165), (0.0488, 1874, 417, 0.033, 0.0366)],
)
def test_the_canopys_published_drifts(elastic, weight, shear, theta, reduced):
    rows = checks.drift(1.5 * elastic, 9.9, weight, shear, limit=0.0075).loc["EN 1998-1"]
    assert rows.demand.tolist() == [approx(reduced, abs=5e-5), approx(theta, abs=5e-4)]
    assert rows.capacity["damage limitation"] == approx(0.07425)
    assert checks.deflection(0.1117, 9.9, 150).verdict.item() == "fails"
