"""Members are checked with the stability of the frame that they stand in."""

import numpy as np
import pytest
from pytest import approx

from dynamics.codes.span import DIAGRAM
from dynamics.codes.steel.critical_moment import cantilever_factor
from shakeq import checks
from tests.stability.models import ALL, FIXED, PINNED, E, frame, rolled, sawn, solve, verdict, worst

STEEL = {"type": "steel"}
RAILS = STEEL | {"buckling_length_z": 2, "lateral_length": 2}
SECTIONS = {"c": rolled("HEB 180"), "b": rolled("IPE 270"), "stiff": rolled("HEB 1000")}
INERTIA = 3831e-8  # of HEB 180


def strut(length, force, **design):
    return checks.steel_member("HEB 180", 275e3, length, -force, **design).utilisation["EN 1993-1-1"]


def portal(force, push=0.0):
    nodes = {"a": [0, 0, 0], "b": [0, 0, 6], "c": [3, 0, 6], "d": [3, 0, 0]}
    loads = {"G": {"nodes": {"b": [push / 2, 0, -force], "c": [push / 2, 0, -force]}}}
    return frame(nodes, {"ab": "c", "bc": "stiff", "dc": "c"}, {"a": PINNED, "d": PINNED}, loads, SECTIONS)


CRITICAL = np.pi**2 * E * INERTIA / 12**2
LEAN = 1 / 200 * 2 / np.sqrt(6) * np.sqrt(0.75)


def moment_in_the_column(result):
    return result.tables["checks"].query("member == 'ab' and check == 'bending about y'").iloc[0]


@pytest.mark.parametrize("second_order", [False, True])
def test_the_sway_imperfection_is_amplified(second_order):
    row = moment_in_the_column(solve(portal(0.6 * CRITICAL), [RAILS], second_order=second_order))
    turn = np.pi / 2 * np.sqrt(0.6)
    assert row.demand == approx(0.6 * CRITICAL * LEAN * 6 * np.tan(turn) / turn, rel=0.015)
    assert "to second order" in row.note and "1/283" in row.note


def test_a_stiff_frame_gets_the_imperfection_alone_and_a_pushed_one_neither():
    force = CRITICAL / 20
    assert moment_in_the_column(solve(portal(force), [RAILS])).demand == approx(force * LEAN * 6, rel=1e-3)
    assert moment_in_the_column(solve(portal(force, 0.4 * force), [RAILS])).demand == approx(0.2 * force * 6, rel=1e-3)


@pytest.mark.parametrize("analysis", [{}, {"second_order": True}, {"second_order": True, "nonlinear": True}])
def test_a_frame_past_its_critical_load_fails(analysis):
    result = solve(portal(1.25 * CRITICAL), [RAILS], **analysis)
    assert verdict(result) == "fails" and result.message.startswith("it buckles")
    assert worst(result)["stability as a whole"] == approx(1.25, rel=0.01)


def test_the_frames_own_buckling_length_takes_the_place_of_the_imperfection():
    rows = solve(portal(0.6 * CRITICAL), [RAILS | {"members": ["ab"], "buckling_length_y": 12}]).tables["checks"]
    assert "bending about y" not in set(rows.check)
    assert rows.utilisation.max() == approx(strut(12, 0.6 * CRITICAL)["buckling about y"], rel=1e-3)


@pytest.mark.parametrize("second_order", [False, True])
def test_a_braced_members_bow_is_not_counted_twice(second_order):
    nodes, loads = {"a": [0, 0, 0], "b": [0, 0, 8]}, {"G": {"nodes": {"b": [0, 0, -400]}, "members": {"ab": [2, 0, 0]}}}
    result = solve(
        frame(nodes, {"ab": "c"}, {"a": PINNED, "b": ["ux"]}, loads, SECTIONS), [RAILS], second_order=second_order
    )
    plain = strut(8, 400, moment_y=[0, 16, 0], buckling_length_z=2, lateral_length=2)
    assert result.values["utilisation"] == approx(plain.max())
    assert worst(result)["bending about y"] > 1.4 * plain["bending about y"]


def with_branch(nodes, members, supports=None, plane="xz"):
    nodes = {"a": [0, 0, 0], "m": [0, 0, 3.5], "t": [0, 0, 7], **nodes}
    held = {"a": PINNED, "t": ["ux"]} if plane else {"a": ["ux", "uy", "uz", "rz"], "t": ["ux", "uy"]}
    members, loads = {"am": "c", "mt": "c"} | dict.fromkeys(members, "b"), {"G": {"nodes": {"t": [0, 0, -300]}}}
    return solve(
        frame(nodes, members, held | (supports or {}), loads, SECTIONS, plane), [STEEL | {"members": ["am", "mt"]}]
    )


@pytest.mark.parametrize("plane", ["xz", None])
@pytest.mark.parametrize(
    "nodes, members",
    [
        ({"k": [0.5, 0, 3.5]}, ["mk"]),
        ({"k": [1, 0, 3.5], "j": [1, 0, 3]}, ["mk", "kj"]),
        ({"k": [1, 0, 3.5], "j": [1, 0, 3]}, ["mk", "kj", "jm"]),
    ],
)
def test_a_dead_end_holds_nothing(nodes, members, plane):
    found, plain = worst(with_branch(nodes, members, plane=plane)), strut(7, 300)
    assert [found[f"buckling about {axis}"] for axis in "yz"] == approx(
        [plain[f"buckling about {axis}"] for axis in "yz"], rel=1e-3
    )


@pytest.mark.parametrize("plane, held", [("xz", ["ux"]), (None, ["ux", "rx"])])
def test_a_branch_holds_only_along_itself(plane, held):
    found = worst(with_branch({"k": [4, 0, 3.5]}, ["mk"], {"k": held}, plane))
    assert found["buckling about y"] == approx(strut(3.5, 300)["buckling about y"], rel=1e-3)
    assert found["buckling about z"] == approx(strut(7, 300)["buckling about z"], rel=1e-3)


def test_two_columns_tied_to_each_other_buckle_together():
    nodes = {name: [3 * (at // 3), 0, 4 * (at % 3)] for at, name in enumerate("abcdef")}
    members = dict.fromkeys(("ab", "bc", "de", "ef"), "c") | {"be": {"section": "b", "type": "truss"}}
    loads = {"G": {"nodes": {"c": [0, 0, -700], "f": [0, 0, -700]}}}
    model = frame(nodes, members, {"a": PINNED, "d": PINNED, "c": ["ux"], "f": ["ux"]}, loads, SECTIONS)
    assert worst(solve(model, [RAILS]))["buckling about y"] == approx(strut(8, 700)["buckling about y"], rel=1e-3)


def test_a_plane_frame_does_not_pass_on_restraints_that_it_cannot_show():
    assumed, stated = (solve(portal(30, 5), [rule]) for rule in (STEEL, RAILS))
    assert (verdict(assumed), verdict(stated)) == ("not checked", "passes")
    assert "out of its plane" in assumed.message and stated.message is None


def test_restraints_that_a_check_states_hold_a_column_in_space():
    nodes, loads = {"a": [0, 0, 0], "b": [0, 0, 8]}, {"G": {"nodes": {"b": [0, 0, -600]}}}
    model = frame(nodes, {"ab": "c"}, {"a": ["ux", "uy", "uz", "rz"], "b": ["ux", "uy"]}, loads, SECTIONS, None)
    assert "buckles" in solve(model, [STEEL]).message
    result = solve(model, [RAILS], second_order=True)
    assert (result.status, verdict(result)) == ("ok", "passes")
    assert result.values["utilisation"] == approx(strut(8, 600, buckling_length_z=2, lateral_length=2).max())


def tipping(moments, warping=0.0, height=0.0):
    ones = np.ones(DIAGRAM.size)
    return cantilever_factor(moments[np.newaxis], ones, ones, warping * ones, 1.0, height, built_in=True)[0]


def test_a_cantilevers_critical_load_as_timoshenko_and_gere_tabulate_it():
    assert (tipping(1 - DIAGRAM), tipping((1 - DIAGRAM) ** 2 / 2)) == approx((4.013, 12.85), rel=1e-3)
    assert [tipping(1 - DIAGRAM, 1 / ratio) for ratio in (1, 4, 10, 40)] == approx([15.7, 9.76, 7.58, 5.64], rel=0.01)
    assert tipping(1 - DIAGRAM, height=0.02) == approx(4.013 * (1 - 0.02), rel=3e-3)


@pytest.mark.parametrize("ends", ["ab", "ba"])
def test_a_cantilever_is_not_a_span_between_forks(ends):
    loads = {"G": {"nodes": {"b": [0, 0, -30]}}}
    model = frame({"a": [0, 0, 0], "b": [3, 0, 0]}, {ends: "b"}, {"a": FIXED}, loads, SECTIONS)
    lengths = {"buckling_length_y": 6, "buckling_length_z": 6, "lateral_length": 3}
    on_flange, at_centre = (
        worst(solve(model, [STEEL | lengths | {"load_on_flange": raised}]))["lateral-torsional buckling"]
        for raised in (True, False)
    )
    # IPE 270: GJ·L²/EIw = 7.8, for which Timoshenko and Gere give 8.08; curve a.
    slenderness = np.sqrt(484e-6 * 275e3 / (8.08 * np.sqrt(E * 419.9e-8 * E / 2.6 * 15.94e-8) / 3))
    phi = (1 + 0.21 * (slenderness - 0.2) + slenderness**2) / 2
    assert at_centre == approx(90 / (484e-6 * 275e3) * (phi + np.sqrt(phi**2 - slenderness**2)), rel=0.01)
    assert on_flange > 1.2 * at_centre


@pytest.mark.parametrize("raised, lever", [(True, 0.55 * 0.135), (False, 0)])
def test_a_load_on_a_node_acts_on_the_flange_too(raised, lever):
    nodes, loads = {"a": [0, 0, 0], "m": [2.5, 0, 0], "b": [5, 0, 0]}, {"G": {"nodes": {"m": [0, 0, -40]}}}
    model = frame(nodes, {"am": "b", "bm": "b"}, {"a": PINNED, "b": ["uz"]}, loads, SECTIONS)
    euler = np.pi**2 * E * 419.9e-8 / 25
    critical = 1.36 * euler * (np.sqrt(70.58e-9 / 419.9e-8 + E / 2.6 * 15.94e-8 / euler + lever**2) - lever)
    slenderness = np.sqrt(484e-6 * 275e3 / critical)
    phi = (1 + 0.21 * (slenderness - 0.2) + slenderness**2) / 2
    tabulated = 50 / (484e-6 * 275e3) * (phi + np.sqrt(phi**2 - slenderness**2))
    assert tabulated <= solve(model, [STEEL | {"load_on_flange": raised}]).values["utilisation"] < 1.06 * tabulated


TIMBER = {"type": "timber", "grade": 2, "buckling_length_z": 1, "lateral_length": 1}


def joist(loads, **fields):
    cases = {name: {"members": {"ab": [0, 0, -load]}} for name, load in loads.items()}
    return frame(
        {"a": [0, 0, 0], "b": [3, 0, 0]},
        {"ab": "s"},
        {"a": PINNED, "b": ["uz"]},
        cases,
        {"s": sawn(0.1, 0.18)},
        **fields,
    )


@pytest.mark.parametrize("dead, factor", [(4.25, 0.8), (3.75, 1)])
@pytest.mark.parametrize(
    "fields, analysis",
    [
        ({"gravity": {"dead": 1}}, {}),
        ({}, {"combinations": {"little": {"dead": 1}, "all": {"dead": 1, "snow": 1}}}),
        ({}, {"actions": {"permanent": ["dead"], "permanent_factors": [1]}}),
    ],
)
def test_timber_is_weaker_when_most_of_its_stress_lasts(dead, factor, fields, analysis):
    result = solve(joist({"dead": dead, "snow": 5 - dead}, **fields), [TIMBER], **analysis)
    assert worst(result)["bending"] == approx(5 * 9 / 8 / 5.4e-4 / (factor * 13e3))


@pytest.mark.parametrize("load, expected", [(4, "passes"), (5.6, "not checked"), (7, "fails")])
def test_timber_under_loads_of_unknown_duration(load, expected):
    assert verdict(solve(joist({"load": load}), [TIMBER])) == expected


def test_a_timber_post_in_space_gets_the_imperfection_both_ways():
    nodes = {"a": [0, 0, 0], "b": [0, 0, 3]}
    model = frame(nodes, {"ab": "s"}, {"a": ALL}, {"G": {"nodes": {"b": [0, 0, -20]}}}, {"s": sawn(0.3, 0.3)}, None)
    rows = solve(model, [{"type": "timber", "grade": 2}]).tables["checks"].set_index("check")
    assert rows.demand["bending"] == approx(20 * 3 / 200 / (0.3**3 / 6))


def test_a_point_load_that_may_crush_the_web_is_not_checked():
    nodes, loads = {"a": [0, 0, 0], "m": [0.4, 0, 0], "b": [0.8, 0, 0]}, {"G": {"nodes": {"m": [0, 0, -300]}}}
    model = frame(nodes, {"am": "b", "mb": "b"}, {"a": PINNED, "b": ["uz"]}, loads, SECTIONS)
    assert [verdict(solve(model, [STEEL | {"web_stiffeners": has}])) for has in (False, True)] == [
        "not checked",
        "passes",
    ]


@pytest.mark.parametrize("creep, expected", [(None, "not checked"), (1, "passes"), (1.5, "fails")])
def test_a_deflection_that_passes_only_without_creep(creep, expected):
    ratio = 0.9 * 3 / (5 * 2 * 3**4 / (384 * 1e7 * 0.1 * 0.18**3 / 12))
    rule = {"type": "deflection", "members": ["*"], "ratio": ratio, "combinations": ["ULS"], "creep_factor": creep}
    assert verdict(solve(joist({"G": 2}), [rule])) == expected


def test_members_and_load_cases_that_are_left_out_get_a_warning():
    model = portal(30)
    model["loads"]["Q"] = {"nodes": {"b": [0, 0, -1]}}
    warnings = " ".join(solve(model, [RAILS | {"members": ["ab"]}], combinations={"ULS": {"G": 1}}).warnings)
    assert "names bc, dc" in warnings and "load case 'Q'" in warnings


def test_a_given_length_that_the_model_belies_gives_way_to_the_modes():
    nodes, loads = {"a": [0, 0, 0], "b": [0, 0, 8]}, {"G": {"nodes": {"b": [0, 0, -600]}}}
    model = frame(nodes, {"ab": "c"}, {"a": PINNED, "b": ["ux"]}, loads, SECTIONS)
    found = worst(solve(model, [RAILS | {"buckling_length_y": 5.6}]))["buckling about y"]
    assert found == approx(strut(8, 600)["buckling about y"], rel=0.03)


def test_a_roof_truss_gets_no_sway_imperfection():
    nodes = {"a": [0, 0, 0], "m": [4, 0, 0], "b": [8, 0, 0], "r": [4, 0, 3]}
    members = {name: {"section": "c", "type": "truss"} for name in ("am", "mb", "ar", "rb", "mr")}
    model = frame(nodes, members, {"a": PINNED, "b": ["uz"]}, {"G": {"nodes": {"m": [0, 0, -60]}}}, SECTIONS)
    rows = solve(model, [RAILS]).tables["checks"]
    assert rows[rows.check == "compression"].demand.tolist() == approx([50, 50])
