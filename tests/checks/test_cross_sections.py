"""Corners, resultants, thick plates and warping in steel cross-sections."""

import math

import numpy as np
import pytest
from pytest import approx

import shakeq
from dynamics.checks.checker import row_of
from dynamics.codes.steel.section import CODE, check_section, classify
from dynamics.sections.shapes import Box, Rolled, Tube, WeldedI
from dynamics.sections.steel_figures import figures_of
from shakeq import InvalidInputError, checks

BOX = {"type": "box", "width": 0.1, "depth": 0.1, "thickness": 0.008}
TUBE = Tube(type="tube", material="s", diameter=0.2, thickness=0.0068)
IPE = Rolled(type="rolled", material="s", profile="IPE 300")


def box(width, depth, thickness, **more):
    return Box(type="box", material="s", width=width, depth=depth, thickness=thickness, **more)


def rows_of(shape, forces, strength=355e3):
    section, forces = figures_of([shape], strength), np.array([[forces]], dtype=float)
    classes = classify(section, forces[..., 0], forces[..., 4], forces[..., 5])
    return {each.check: row_of(each) for each in check_section(section, forces, classes, 1.0)}


def worst(rows):
    return max(row.get("utilisation") or 0 for row in rows.values())


@pytest.mark.parametrize(
    "sizes, hot, tabulated",
    [  # A, Iy, Iz, Wpl,y and Wpl,z in cm, from the tables of EN 10219-2 and EN 10210-2
        ((0.1, 0.1, 0.008), False, (27.2, 366, 366, 91.1, 91.1)),
        ((0.1, 0.2, 0.006), False, (33.6, 1703, 577, 213, 132)),
        ((0.2, 0.2, 0.0125), False, (87.0, 4859, 4859, 594, 594)),
        ((0.1, 0.1, 0.008), True, (28.8, 400, 400, 98.2, 98.2)),
        ((0.1, 0.2, 0.008), True, (44.8, 2234, 739, 282, 172)),
    ],
)
def test_hollow_sections_match_the_tables(sizes, hot, tabulated):
    ours = figures_of([box(*sizes)], 355e3, hot)
    figures = ours.area * 1e4, ours.inertia_y * 1e8, ours.inertia_z * 1e8, ours.plastic_y * 1e6, ours.plastic_z * 1e6
    assert np.ravel(figures) == approx(tabulated, rel=4e-3)


def test_a_box_is_cold_formed_unless_it_is_said_to_be_welded():
    for section, expected in ((BOX, (328, 32.3)), (BOX | {"corner_radius": 0}, (369, 36.1))):
        rows = checks.steel_member(section, 355e3, 4, -100, 1).loc[CODE]
        assert rows.capacity[["buckling about y", "bending about y"]].tolist() == approx(expected, rel=3e-3)


@pytest.mark.parametrize("hot", [False, True])
def test_a_box_has_the_same_corners_in_a_job(hot):
    model = {
        **{"name": "strut", "type": "frame", "plane": "xz", "nodes": {"a": [0, 0, 0], "b": [4, 0, 0]}},
        "materials": {"S": {"type": "steel", "yield_strength": 355e3}},
        "sections": {"s": BOX | {"material": "S", "elastic": True}},
        "members": [{"name": "strut", "nodes": ["a", "b"], "section": "s"}],
        "supports": [{"node": "a", "fix": ["ux", "uz"]}, {"node": "b", "fix": ["uz"]}],
        "loads": {"P": {"nodes": {"b": [-100, 0, 0]}}},
    }
    rule = {"type": "steel", "buckling_length_y": 4, "buckling_length_z": 4, "lateral_length": 4, "hot_finished": hot}
    job = {"analysis": {"type": "static", "combinations": {"ULS": {"P": 1}}}, "models": [model], "checks": [rule]}
    rows = shakeq.solve(job).tables["checks"].set_index("check")
    plain = checks.steel_member(BOX, 355e3, 4, -100, hot_finished=hot).loc[CODE]
    assert rows.capacity["buckling about y"] == approx(plain.capacity["buckling about y"], rel=1e-3)


def test_a_stated_radius_reaches_the_outline_and_at_its_most_makes_a_tube():
    y, z, area, _, own = box(0.2, 0.2, 0.01, corner_radius=0.1).outline().cells.T
    assert (area.sum(), area @ (z**2 + own)) == approx((math.pi * 0.0019, math.pi * (0.1**4 - 0.09**4) / 4))
    assert area @ y == approx(0)


def test_a_tube_takes_the_resultant_shear():
    resistance = 2 * 0.0068 * 0.1932 * 355e3 / math.sqrt(3)
    rows = rows_of(TUBE, [0, 440, 440, 0, 0, 0])
    assert (worst(rows), rows["resultant shear"]["verdict"]) == (approx(440 * math.sqrt(2) / resistance), "fails")


def test_turning_the_forces_about_a_tube_changes_nothing():
    random = np.random.default_rng(1)
    for axial, shear, moment, angle in random.uniform((-900, 0, 0, 0), (900, 500, 90, 6.3), (30, 4)):
        c, s = math.cos(angle), math.sin(angle)
        turned = rows_of(TUBE, [axial, s * shear, c * shear, 3, c * moment, s * moment])
        assert worst(turned) == approx(worst(rows_of(TUBE, [axial, 0, shear, 3, moment, 0])))


@pytest.mark.parametrize("shape", [TUBE, IPE, box(0.1, 0.2, 0.008), box(0.3, 0.3, 0.005)])
def test_more_load_never_lowers_a_utilisation_or_lifts_a_failure(shape):
    random = np.random.default_rng(2)
    for forces in random.uniform(-1, 1, (8, 6)) * [600, 60, 150, 0.3, 60, 15]:
        found = [rows_of(shape, factor * forces) for factor in np.linspace(0.3, 6, 14)]
        failing = [any(row["verdict"] == "fails" for row in rows.values()) for rows in found]
        assert failing == sorted(failing) and failing[-1]
        together = [rows["bending with axial force and shear"].get("utilisation") for rows in found]
        assert (np.diff([each for each in together if each]) >= 0).all()


def test_a_slender_section_fails_where_even_its_gross_section_would():
    verdicts = [rows_of(box(0.3, 0.3, 0.005), [-force, 0, 0, 0, 0, 0])["compression"]["verdict"] for force in (9, 3e3)]
    assert verdicts == ["not checked", "fails"]


@pytest.mark.parametrize(
    "given, flange, taken", [(355, 0.04, 355), (355, 0.05, 335), (235, 0.06, 215), (335, 0.05, 335)]
)
def test_a_thick_plate_is_weaker_than_its_grade(given, flange, taken):
    shape = WeldedI(type="welded_i", material="s", depth=0.6, width=0.3, web=0.02, flange=flange)
    area = 0.6 * flange + 0.02 * (0.6 - 2 * flange)
    assert rows_of(shape, [1, 0, 0, 0, 0, 0], 1e3 * given)["tension"]["capacity"] == approx(1e3 * taken * area)


def test_warping_is_bounded_where_slight_and_else_not_checked():
    """IPE 300 has It = 20.12 cm⁴, Iw = 125,900 cm⁶, and a sectorial coordinate of 108.5 cm² at a flange's tip."""
    slight, large = (rows_of(IPE, [0, 0, 0, torque, 0, 0])["bending with warping"] for torque in (0.2, 2))
    stress = 0.2 * math.sqrt(2.6 * 125.9e-9 / 20.12e-8) * 108.5e-4 / 125.9e-9
    assert (slight["utilisation"], large["verdict"]) == (approx(stress / 355e3, rel=5e-3), "not checked")


@pytest.mark.parametrize(
    "name, words", [("HEB 290", "nearest is HEB2"), ("W14x91", "nearest is W14X9"), ("UPN 200", "choose")]
)
def test_a_nearest_profile_is_offered_only_when_one_is_near(name, words):
    with pytest.raises(InvalidInputError, match=words):
        checks.steel_member(name, 235e3, 3)
