"""Joints with a beam on each side, under tension, at a column's end, and what they leave to the engineer."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

import shakeq
from dynamics.checks.joints import ColumnBaseCheck, DowelCheck
from shakeq import checks

CODE, PANEL, BENDING = "EN 1993-1-8", "column's web panel in shear", "end plate in bending"
PULLED = "end plate with axial force (6.24)"
PLATE = {"bolt": {"diameter": 0.02, "grade": 8.8}, "gauge": 0.1, "thickness": 0.025, "width": 0.2, "length": 0.56}
PLATE |= {"yield_strength": 235e3, "ultimate_strength": 360e3, "flange_weld": 0.01, "web_weld": 0.006}
PLATE |= {"weld_correlation": 0.8, "rows": [0.24, 0.14, -0.14, -0.24]}
BASE = {key: value for key, value in PLATE.items() if key != "rows"}
BASE |= {"width": 0.4, "length": 0.52, "gauge": 0.24, "anchor_offset": 0.21, "concrete_strength": 30e3}
DOWELS = {"count": 4, "diameter": 0.016, "middle": 0.15, "outer": 0.08}
# HEB 260 has a shear area of 37.59 cm². The arm runs from the IPE 400's flange to midway between two rows.
PANEL_RESISTANCE, ARM, ROW = 0.9 * 37.59e-4 * 235e3 / math.sqrt(3), 0.19325 + 0.19, 2 * 141.12
SWAY = {"nodes": {"top": [65, 0, 0]}}


def joint(against="HEB 260", **fields):
    return checks.end_plate("IPE 400", 235e3, against, **PLATE | fields).loc[CODE]


def cross(load, way=(1, 0), reverse=(), leave_out=(), analysis=None, z_axis=None, **rule):
    """A pinned column of 4 m with a beam of 3 m on each side of its middle. `way` is its plane's direction."""
    places = {"foot": (0, 0), "joint": (0, 2), "top": (0, 4), "left": (-3, 2), "right": (3, 2)}
    places = {name: at for name, at in places.items() if name not in leave_out}
    members = [
        {"name": name, "nodes": ["joint", name][:: -1 if name in reverse else 1]}
        | ({"section": "beam"} if x else {"section": "column", "z_axis": z_axis or [*way, 0]})
        for name, (x, _) in places.items()
        if name != "joint"
    ]
    rolled = {"type": "rolled", "material": "S", "elastic": True}
    rollers = ["uz", "uy" if way[0] else "ux"]
    model = {
        **{"name": "cross", "type": "frame", "materials": {"S": {"type": "steel", "yield_strength": 235e3}}},
        "sections": {"column": rolled | {"profile": "HEB 260"}, "beam": rolled | {"profile": "IPE 400"}},
        "nodes": {name: [x * way[0], x * way[1], z] for name, (x, z) in places.items()},
        "members": members,
        "supports": [{"node": "foot", "fix": ["ux", "uy", "uz"]}]
        + [{"node": name, "fix": rollers} for name in ("left", "right") if name in places],
        "loads": {"W": load},
        **({"masses": {"top": 20}} if analysis else {}),
        **({"plane": "xz"} if analysis or leave_out else {}),
    }
    end = "end" if "right" in reverse else "start"
    check = {"type": "end_plate", "members": ["right"], "end": end, "against": "column", **PLATE, **rule}
    analysis = analysis or {"type": "static", "combinations": {"ULS": {"W": 1}}}
    return (
        shakeq.solve({"analysis": analysis, "models": [model], "checks": [check]}).tables["checks"].set_index("check")
    )


def test_sway_shears_the_web_with_both_moments_less_the_columns_shear():
    rows = cross(SWAY, stiffened=True)
    assert rows.utilisation[PANEL] == approx((2 * 130 / ARM - 65) / PANEL_RESISTANCE, rel=1e-3)
    assert (rows.utilisation.max(), rows.verdict[PANEL]) == (approx(1.34, abs=0.005), "fails")
    plain = joint(moment=130, other_moment=-130, column_shear=65, stiffened=True)
    assert plain.utilisation[[PANEL, BENDING]].tolist() == approx(rows.utilisation[[PANEL, BENDING]].tolist())


def test_balanced_moments_leave_the_panel_unloaded():
    balanced, alone, opposed = (joint(moment=100, other_moment=other) for other in (100, 0, -100))
    assert balanced.demand[PANEL] == 0
    assert balanced.capacity[BENDING] > alone.capacity[BENDING] > opposed.capacity[BENDING]
    assert alone.capacity[BENDING] == joint(moment=100).capacity[BENDING]
    rows = cross({"members": dict.fromkeys(("left", "right"), (0, 0, -50))})
    assert rows.demand[PANEL] < 300 / 200 * 2 / ARM  # at most all the load, leaning by 1/200 over 2 m


def test_a_spectrum_shears_the_web_with_both_moments():
    rows = cross(
        SWAY, analysis={"type": "response_spectrum", "spectrum": {"type": "table", "points": [[0, 0.2], [9, 0.2]]}}
    )
    assert rows.demand[PANEL] == approx(2 * rows.demand[BENDING] / ARM, rel=1e-3)


def test_a_joint_does_not_depend_on_how_the_frame_is_written():
    random = np.random.default_rng(1)
    for push, left, right in random.uniform((-80, -90, -90), (80, 0, 0), (3, 3)):

        def rated(way=(1, 0), push=push, left=left, right=right, **more):
            load = {"nodes": {"top": [push * way[0], push * way[1], 0]}}
            load["members"] = {"left": [0, 0, left], "right": [0, 0, right]}
            return cross(load, way, rows=[0.24, 0.14, 0.06, -0.14], **more).utilisation.to_dict()

        images = rated((-1, 0)), rated((0, 1)), rated(reverse=["right", "top"]), rated(reverse=["left", "foot"])
        assert list(images) == [approx(rated(), rel=1e-6)] * 4


def test_a_column_that_stops_at_the_joint_is_weaker():
    load, stout = {"nodes": {"joint": [-40, 0, 0]}}, {"bolt": {"diameter": 0.024, "grade": 10.9}, "thickness": 0.04}
    stout["stiffened"] = True
    goes_on, stops, overhangs = (
        cross(load, leave_out=["left", *more], column_overhang=past, **stout, rows=[0.24]).capacity[BENDING]
        for more, past in (([], 0), (["top"], 0), (["top"], 0.5))
    )
    m = (0.1 - 0.01) / 2 - 0.8 * 0.024  # of the column's flange; the lengths are an end row's in Table 6.4
    flange = checks.t_stub(math.pi * m + 0.08, 2 * m + 0.05 + 0.04, 0.0175, 235e3, m, 0.05, 508.32)
    assert stops == approx(min(flange) * 0.43325)
    assert stops == approx(joint(moment=1, column_end="+z", rows=[0.24], **stout).capacity[BENDING])
    assert stops < goes_on == overhangs


def test_a_beam_on_the_columns_web_is_not_checked():
    assert cross(SWAY, z_axis=[0, 1, 0]).note.tolist() == ["it meets the column's web, and not its flange"]


@pytest.mark.parametrize("rows", [[0.24, 0.14, 0.06, -0.14], [0.14], [0.24, 0.14, -0.14, -0.24], [-0.24, -0.06, 0.14]])
def test_a_pull_keeps_equilibrium(rows):
    """With rigid plates: the most that the rows and a pressed flange can balance."""
    places, bounds = [*rows, 0.19325, -0.19325], [(0, ROW)] * len(rows) + [(None, 0)] * 2
    most = -linprog(-np.ones(len(places)), A_eq=[places], b_eq=[0], bounds=bounds).fun
    ours = 100 / joint("plate", axial=100, rows=rows).utilisation[PULLED]
    assert 0.85 * most < ours < most + 1e-6


def test_mirroring_the_rows_changes_nothing_and_more_load_lowers_nothing():
    random = np.random.default_rng(2)
    for axial, shear, moment, other in random.uniform((-300, 0, -150, -150), (400, 200, 150, 150), (10, 4)):
        rows = random.choice([0.24, 0.14, 0.07, 0.0, -0.07, -0.14, -0.24], 4, replace=False)

        def rated(factor, sign, rows=rows, forces=(axial, shear, moment, other)):
            scaled = np.multiply(forces, [factor, factor, sign * factor, sign * factor]).tolist()
            named = dict(zip(("axial", "shear", "moment", "other_moment"), scaled, strict=True))
            return joint(rows=(sign * rows).tolist(), column_end="+z" if sign > 0 else "-z", **named).utilisation

        assert rated(1, -1).tolist() == approx(rated(1, 1).tolist())
        assert (rated(1.3, 1) >= rated(1, 1)).all()


def test_a_thick_plate_has_a_lower_yield_strength():
    nominal, lowered = (
        checks.column_base(
            "HEB 300", 235e3, -100, **BASE | {"thickness": 0.045, "yield_strength": each, "concrete_strength": 12e3}
        )
        for each in (355e3, 335e3)
    )
    assert nominal.capacity.tolist() == approx(lowered.capacity.tolist())


def test_anchors_that_are_loaded_need_their_hold_in_the_concrete():
    def anchors(*forces, **more):
        return checks.column_base("HEB 300", 235e3, *forces, **BASE | more).loc[CODE, "anchors in the concrete"]

    assert [anchors(*forces).verdict for forces in ((-500, 50, 20), (100,), (-100, 50))] == [
        "passes",
        *["not checked"] * 2,
    ]
    assert anchors(100, anchor_hold=[20, 30]).utilisation == approx(25 / 20)
    assert anchors(40, 60, anchor_hold=[20, 30]).utilisation == approx((2 * 0.5**1.5) ** (2 / 3))


def test_dowels_that_are_too_close_fail():
    spacing = {"along": 0.112, "across": 0.05, "end": 0.12, "edge": 0.048}
    rows = checks.dowels(10, spacing=spacing, **DOWELS)
    assert rows.demand.tolist()[1:] == approx([0.112, 0.056, 0.112, 0.048])
    assert rows.verdict.tolist() == ["passes", "passes", "fails", "passes", "passes"]


def test_what_is_left_to_the_engineer_warns_until_it_is_given():
    where, spacing = {"members": ["a"], "end": "start"}, dict.fromkeys(("along", "across", "end", "edge"), 0.2)
    for kind, fields, remedy in (
        (DowelCheck, DOWELS | {"type": "dowels"}, {"spacing": spacing}),
        (ColumnBaseCheck, BASE | {"type": "column_base"}, {"stiffness_checked": True}),
    ):
        (warning,) = kind(**where, **fields).warnings()
        assert next(iter(remedy)) in warning and not list(kind(**where, **fields, **remedy).warnings())
