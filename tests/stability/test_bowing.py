"""One member's own bow and buckling, against the closed forms of Timoshenko and Gere."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from tests.stability.models import ALL, FIXED, PINNED, E, divided, frame, rolled, solve

INERTIA, LENGTH = 4e-5, 5.0
PLAIN = {"type": "elastic", "modulus": E, "area": 0.006, "inertia_y": INERTIA}
EULER = np.pi**2 * E * INERTIA / LENGTH**2


def column(base, top, load, section=PLAIN, member=None, **more):
    supports = {"a": base} | ({"b": top} if top else {})
    nodes = {"a": [0, 0, 0], "b": [0, 0, LENGTH]}
    return frame(nodes, {"ab": {"section": "s", **(member or {})}}, supports, {"G": load}, {"s": section}, **more)


def pressed(force, **more):
    return {"nodes": {"b": [0, 0, -force]}, **more}


def factors(model, **analysis):
    return solve(model, kind="buckling", **analysis).tables["modes"].load_factor.tolist()


@pytest.mark.parametrize(
    "base, top, member, share",
    [
        (PINNED, ["ux"], None, 1),
        (FIXED, None, None, 1 / 4),
        (FIXED, ["ux"], None, (4.493409 / np.pi) ** 2),
        (FIXED, ["ux", "ry"], None, 4),
        (FIXED, ["ry"], None, 1),
        (FIXED, ["ux", "ry"], {"releases": {"start": ["moment_y"], "end": ["moment_y"]}}, 1),
        (PINNED, ["ux"], {"type": "truss", "p_delta": False}, 1),
        (PINNED, ["ux"], {"stiffness_factor": 0.4}, 0.4),
    ],
)
def test_eulers_columns(base, top, member, share):
    assert factors(column(base, top, pressed(EULER), member=member))[0] == approx(share, rel=1e-4)


def test_higher_modes_and_both_axes():
    section = PLAIN | {"inertia_z": INERTIA / 3, "shear_modulus": 8e7, "torsion_constant": 1e-6}
    model = column(["ux", "uy", "uz", "rz"], ["ux", "uy"], pressed(EULER), section, plane=None)
    assert factors(model) == approx([1 / 3, 1, 4 / 3], rel=1e-3)


def test_a_column_under_its_own_weight():
    model = column(FIXED, None, {"members": {"ab": [0, 0, -1]}})
    assert factors(model)[0] == approx(7.837347 * E * INERTIA / LENGTH**3, rel=1e-5)


def test_shear_lowers_the_load_as_engesser_found():
    section = PLAIN | {"shear_modulus": 1e7, "shear_area_z": 1e-3}
    model = column(PINNED, ["ux"], pressed(1), section, {"shear_deformation": True})
    assert factors(model)[0] == approx(1 / (1 / EULER + 1 / 1e4), rel=1e-5)


def test_a_tapered_column_is_as_if_it_were_finely_divided():
    sections = {
        str(at): {"type": "rectangle", "material": "pine", "width": 0.2, "depth": 0.2 + 0.01 * at} for at in range(31)
    }
    nodes = {chr(65 + at): [0, 0, at / 5] for at in range(31)}
    names, loads = list(nodes), {"G": {"nodes": {chr(95): [0, 0, -1]}}}
    pieces = {names[at] + names[at + 1]: {"section": str(at), "end_section": str(at + 1)} for at in range(30)}
    supports = {"A": PINNED, names[-1]: ["ux"]}
    ends = {node: nodes[node] for node in supports}
    whole = frame(ends, {"A" + names[-1]: {"section": "0", "end_section": "30"}}, supports, loads, sections)
    assert factors(whole)[0] == approx(factors(frame(nodes, pieces, supports, loads, sections))[0], rel=1e-3)


def test_a_pinned_portal_sways():
    nodes = {"a": [0, 0, 0], "b": [0, 0, 4], "c": [7, 0, 4], "d": [7, 0, 0]}
    sections = {"s": PLAIN | {"area": 10}}
    loads = {"G": {"nodes": {"b": [0, 0, -100], "c": [0, 0, -100]}}}
    result = solve(
        frame(nodes, dict.fromkeys(("ab", "bc", "dc"), "s"), {"a": PINNED, "d": PINNED}, loads, sections),
        kind="buckling",
    )
    root = brentq(lambda x: x * np.tan(x) - 6 * 4 / 7, 0.1, 1.5)
    assert result.values["critical_factor"] == approx(root**2 * E * INERTIA / 16 / 100, rel=1e-5)
    shape = result.tables["mode_shapes"].query("mode == 1").set_index("node").shape_x
    assert shape.tolist() == approx([0, 1, 1, 0], abs=1e-5)


def test_a_large_frame_takes_the_sparse_solver():
    model = column(FIXED, None, pressed(EULER))
    for seed in range(12):
        model = divided(model, np.random.default_rng(seed)) if len(model["members"]) < 45 else model
    assert len(model["members"]) >= 45
    assert factors(model) == approx([1 / 4, 9 / 4, 25 / 4], rel=1e-4)


def test_what_is_only_pulled_has_no_factor():
    result = solve(column(FIXED, None, pressed(-100)), kind="buckling")
    assert (result.status, result.values) == ("ok", {}) and "no combination compresses" in result.message


STEEL = {"type": "tube", "diameter": 0.2, "thickness": 0.01, "material": "strong", "divisions": 30}
STRONG = {"materials": {"strong": {"type": "steel", "yield_strength": 2e7, "law": "bilinear"}}}
# Of its one ring of fibres, which lie at the sectors' centroids.
TUBE = np.pi * (0.1**2 - 0.09**2) * (2 / 3 * (0.1**3 - 0.09**3) / (0.1**2 - 0.09**2) * np.sinc(1 / 120)) ** 2 / 2


@pytest.mark.parametrize("share", [0.3, 0.9, -2])
@pytest.mark.parametrize(
    "section, member, nonlinear, inertia",
    [
        (PLAIN, None, False, INERTIA),
        (PLAIN, {"hinges": {"yield_moment_y": 1e4}}, True, INERTIA),
        (STEEL, None, True, TUBE),
    ],
)
def test_a_beam_column_under_a_uniform_load(share, section, member, nonlinear, inertia):
    force = share * EULER * inertia / INERTIA
    model = column(PINNED, ["ux"], pressed(force, members={"ab": [3, 0, 0]}), section, member, **STRONG)
    forces = solve(model, second_order=True, nonlinear=nonlinear).tables["member_forces"]
    u = np.pi / 2 * np.sqrt(share + 0j)
    exact = (3 * LENGTH**2 / 4 * (1 / np.cos(u) - 1) / u**2).real
    assert forces.moment_y_kNm.abs().max() == approx(exact, rel=0.01)


def test_the_peak_between_the_stations_under_one_end_moment():
    model = column(PINNED, ["ux"], pressed(0.7 * EULER, moments={"b": [0, 10, 0]}))
    peak = solve(model, second_order=True).tables["member_forces"].set_index("position").loc["peak of moment y"]
    turn = np.pi * np.sqrt(0.7)
    assert (abs(peak.moment_y_kNm), peak.distance_m) == approx((10 / np.sin(turn), LENGTH * np.pi / 2 / turn), rel=2e-3)


def test_a_cantilevers_sway_and_reaction():
    force, turn = 0.2 * EULER, np.pi * np.sqrt(0.2)
    result = solve(column(FIXED, None, {"nodes": {"b": [5, 0, -force]}}), second_order=True)
    assert result.values["peak_roof_displacement_m"] == approx(5 * LENGTH * (np.tan(turn) / turn - 1) / force, rel=1e-5)
    reaction = result.tables["support_forces"].iloc[0]
    assert (reaction.force_x_kN, reaction.moment_y_kNm) == approx((-5, -5 * LENGTH * np.tan(turn) / turn), rel=1e-5)


def test_a_combination_that_buckles_keeps_the_others_but_no_peak():
    model = column(PINNED, ["ux"], pressed(EULER))
    result = solve(model, second_order=True, combinations={"half": {"G": 0.5}, "more": {"G": 1.25}})
    assert result.status == "error" and "80.0% of the combination more" in result.message
    assert set(result.tables["member_forces"].combination) == {"half"} and "peak_deflection_m" not in result.values


@pytest.mark.parametrize("share, words", [(1.25, "buckles at 0.8 times"), (0.25, "set second_order"), (0.05, "")])
def test_a_first_order_analysis_says_when_it_does_not_serve(share, words):
    message = solve(column(PINNED, ["ux"], pressed(share * EULER))).message
    assert words in message if words else message is None


def test_a_placeholder_inertia_does_not_buckle_a_truss():
    model = column(PINNED, ["ux"], pressed(500), PLAIN | {"inertia_y": 1e-10}, {"type": "truss"})
    assert solve(model, second_order=True).status == "ok"


@pytest.mark.parametrize(
    "supports, share",
    [
        ({"a": PINNED, "b": ["uz"]}, 5 / 384),
        ({"a": FIXED, "b": FIXED}, 1 / 384),
        ({"a": FIXED, "b": ["uz"]}, 1 / 184.63),
    ],
)
def test_deflection_within_a_span(supports, share):
    model = frame(
        {"a": [0, 0, 0], "b": [7, 0, 0]}, {"ab": "s"}, supports, {"G": {"members": {"ab": [0, 0, -9]}}}, {"s": PLAIN}
    )
    for each in (model, divided(model, np.random.default_rng(2))):
        result = solve(each, [{"type": "deflection", "members": ["*"], "ratio": 200, "combinations": ["ULS"]}])
        assert result.values["peak_deflection_m"] == approx(share * 9 * 7**4 / (E * INERTIA), rel=1e-3)
        assert result.values["utilisation"] == approx(result.values["peak_deflection_m"] / 0.035)


def test_deflection_about_either_axis():
    def peak(z_axis):
        members, loads = {"ab": {"section": "s", "z_axis": z_axis}}, {"G": {"members": {"ab": [0, 0, -1]}}}
        nodes, supports = {"a": [0, 0, 0], "b": [3, 4, 0]}, {"a": ALL}
        return solve(frame(nodes, members, supports, loads, {"s": rolled("IPE 300")}, plane=None)).values

    for z_axis, inertia in (([0, 0, 1], 8356e-8), ([4, -3, 0], 603.8e-8)):
        assert peak(z_axis)["peak_deflection_m"] == approx(5**4 / (8 * E * inertia), rel=1e-3)
