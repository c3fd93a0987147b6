"""A member is judged by what really holds and loads it, and not by whatever meets it."""

import numpy as np
import pytest
from pytest import approx

import shakeq
from tests.stability.models import ALL, FIXED, PINNED, E, divided, frame, rolled, sawn, shuffled, solve, verdict, worst

PIN = {"start": ["moment_y", "moment_z"], "end": ["moment_y", "moment_z"]}
FORK, SLIDING_FORK = ["ux", "uy", "uz", "rx"], ["uy", "uz", "rx"]
STEEL = {"type": "steel", "web_stiffeners": True, "members": ["ab", "bc"]}
SAG = {"type": "deflection", "ratio": 250, "combinations": ["ULS"]}
PLAIN = {"type": "elastic", "modulus": E, "area": 1, "inertia_y": 1e-4}


def twins(ties):
    nodes = {name: [4 * x, y, 0] for y, names in ((0, "abc"), (3, "def")) for x, name in enumerate(names)}
    members = dict.fromkeys(["ab", "bc", "de", "ef"], "I") | ties
    supports = {"a": FORK, "c": SLIDING_FORK, "d": FORK, "f": SLIDING_FORK}
    loads = {"G": {"nodes": {"b": [0, 0, -50], "e": [0, 0, -50]}}}
    return frame(nodes, members, supports, loads, {"I": rolled("IPE 360"), "J": rolled("IPE 120")}, plane=None)


def lateral(model, **fields):
    return worst(solve(model, [STEEL | fields]))["lateral-torsional buckling"]


@pytest.mark.parametrize("tie", [{"section": "J", "type": "truss"}, {"section": "J", "releases": PIN}])
def test_beams_pinned_only_to_each_other_buckle_as_if_alone(tie):
    alone = lateral(twins({}))
    assert lateral(twins({"be": tie})) == approx(alone, rel=0.01)
    assert lateral(twins({"be": tie, "de": "I", "ae": {"section": "J", "type": "truss"}})) < 0.6 * alone


def with_a_post():
    """A simple span, with a post that carries only a hinged beam."""
    nodes = {"a": [0, 0, 0], "b": [5, 0, 0], "c": [10, 0, 0], "d": [5, 0, 3], "e": [0, 0, 3]}
    members = {"ab": "I", "bc": "I", "bd": {"section": "I", "type": "truss"}, "ed": "I"}
    loads = {"G": {"nodes": {"d": [0, 0, -30]}}}
    return frame(nodes, members, {"a": PINNED, "c": ["uz"], "e": PINNED}, loads, {"I": PLAIN})


def test_a_post_does_not_hold_up_the_span_that_carries_it():
    exact = 30 * 10**3 / (48 * E * 1e-4) / (10 / 250)
    model = with_a_post()
    assert solve(model, [SAG | {"members": ["ab"]}]).values["utilisation"] == approx(exact, rel=1e-3)
    again = shuffled(model, np.random.default_rng(1))
    assert solve(again, [SAG | {"members": ["*"]}]).values["utilisation"] == approx(exact, rel=1e-3)


def test_a_column_does():
    model = with_a_post()
    model["nodes"]["f"] = [5, 0, -3]
    model["members"].append({"name": "fb", "nodes": ["f", "b"], "section": "I"})
    model["supports"].append({"node": "f", "fix": FIXED})
    assert solve(model, [SAG | {"members": ["ab"]}]).tables["checks"].member.tolist() == ["ab"]


def span(section, loads):
    return frame({"a": [0, 0, 0], "b": [6, 0, 0]}, {"ab": "S"}, {"a": PINNED, "b": ["uz"]}, loads, {"S": section})


def test_deep_timber_does_not_pass_for_want_of_its_shear():
    model = span(sawn(0.14, 0.8), {"G": {"members": {"ab": [0, 0, -75]}}})
    check = SAG | {"members": ["ab"], "creep_factor": 1}
    assert verdict(solve(model, [check])) == "not checked"
    model["members"][0]["shear_deformation"] = True
    assert verdict(solve(model, [check])) == "fails"


@pytest.mark.parametrize("rigid", [True, False])
def test_a_rigid_floor_hides_the_force_of_a_braced_beam(rigid):
    nodes = {"a": [0, 0, 0], "b": [0, 0, 4], "c": [8, 0, 4], "d": [8, 0, 0]}
    members = {"ab": "I", "dc": "I", "bc": "I", "ac": {"section": "I", "type": "truss"}}
    loads, floors = {"W": {"nodes": {"b": [900, 0, 0]}}}, [{"nodes": ["b", "c"], "rigid": rigid}]
    model = frame(nodes, members, {"a": PINNED, "d": PINNED}, loads, {"I": rolled("IPE 200")}, floors=floors)
    checks = solve(model, [STEEL | {"members": ["bc"], "buckling_length_z": 2, "lateral_length": 2}]).tables["checks"]
    assert ("bc, axial force" in set(checks.member)) == rigid != (checks.utilisation.max() > 1)


def one_bay(**fields):
    model = {"name": "b", "type": "building", "bays_x": [6], "bays_y": [4], "storeys": [3], "self_weight": False}
    beam = PLAIN | {"inertia_z": 1e-4, "torsion_constant": 1e-10, "shear_modulus": 8e7}
    model |= {"sections": {"beam": beam, "column": beam | {"inertia_y": 1e-9, "inertia_z": 1e-9}}}
    model |= {"columns": [{"section": "column"}], "beams": [{"section": "beam"}], "p_delta": False}
    model |= {"floor_loads": {"G": 6}, "gravity": {"G": 1}, **fields}
    return shakeq.solve({"analysis": {"type": "static", "combinations": {"ULS": {"G": 1}}}, "models": [model]})


def test_equivalent_loads_give_the_moments_of_a_triangle_and_a_trapezoid():
    even, exact = one_bay(), one_bay(equivalent_loads="moment")
    moments = exact.tables["member_forces"].groupby("member").moment_y_kNm.agg(lambda each: each.abs().max())
    assert moments["beam A1-A2.1"] == approx(12 * 4**2 / 12, rel=1e-3)
    assert moments["beam A1-B1.1"] == approx(12 * (3 * 6**2 - 4 * 2**2) / 24, rel=1e-3)
    axial = [
        each.tables["member_forces"].query("member == 'column A1.1'").axial_kN.abs().max() for each in (even, exact)
    ]
    assert axial == approx([36, 36])
    assert ["equivalent_loads" in " ".join(each.warnings) for each in (even, exact)] == [True, False]


@pytest.mark.parametrize(
    ("check", "lacking"),
    [(STEEL | {"members": ["ab"]}, "ULS"), ({"type": "deflection", "ratio": 250, "members": ["ab"]}, "SLS")],
)
def test_a_case_that_a_check_never_sees_is_named(check, lacking):
    model = span(rolled("IPE 200"), {"G": {"self_weight": True}, "Q": {"members": {"ab": [0, 0, -3]}}})
    whole = {"ULS": {"G": 1.35, "Q": 1.5}, "SLS": {"G": 1, "Q": 1}}
    assert not solve(model, [check], combinations=whole).warnings
    assert "'Q' is in no combination" in solve(model, [check], combinations=whole | {lacking: {"G": 1}}).warnings[0]


def test_a_dead_load_without_its_minus_sign_is_named():
    model = span(rolled("IPE 200"), {"G": {"self_weight": True, "members": {"ab": [0, 0, 3]}}})
    assert "'G' acts upwards" in solve(model).warnings[0]


def portal(**fields):
    nodes = {"a": [0, 0, 0], "b": [0, 0, 3], "c": [0, 0, 6], "d": [5, 0, 7], "e": [10, 0, 6], "f": [10, 0, 0]}
    members = {"ab": "H", "bc": "H", "cd": "I", "de": "I", "fe": "H"}
    sections = {"I": rolled("IPE 400"), "H": rolled("HEA 200"), "X": rolled("HEB 400")}
    loads = {"G": {"members": {"cd": [0, 0, -5], "de": [0, 0, -5]}}}
    return frame(nodes, members, {"a": PINNED, "f": PINNED}, loads, sections, **fields)


@pytest.mark.parametrize("walls", [["ab", "fe"], ["ab", "bc", "fe"]])
def test_a_wall_that_is_named_in_part_is_doubted(walls):
    envelope = {"roof": ["cd", "de"], "walls": walls, "spacing": 6, "length": 36, "wall_cladding": 0.3}
    assert ("stops short of bc" in " ".join(solve(portal(envelope=envelope)).warnings)) == ("bc" not in walls)


@pytest.mark.parametrize(
    ("end", "against", "expected"),
    [
        ("start", "H", "passes"),
        ("start", "X", "not checked"),
        ("start", "plate", "not checked"),
        ("end", "plate", "passes"),
    ],
)
def test_an_end_plate_is_rated_against_what_the_model_has(end, against, expected):
    joint = {"type": "end_plate", "members": ["cd"], "end": end, "against": against, "stiffened": True}
    joint |= {"bolt": {"diameter": 0.02, "grade": "8.8"}, "gauge": 0.1, "rows": [0.24, 0.14, -0.14]}
    joint |= {"thickness": 0.02, "width": 0.2, "length": 0.58, "flange_weld": 0.008, "web_weld": 0.005}
    joint |= {"yield_strength": 235e3, "ultimate_strength": 360e3}
    assert verdict(solve(portal(), [joint])) == expected


def test_dowels_must_fit_their_member_and_weaken_it():
    model = span(sawn(0.075, 0.175), {"G": {"nodes": {"b": [20, 0, 0]}}})
    dowels = {"type": "dowels", "members": ["ab"], "end": "start", "count": 10, "diameter": 0.016, "middle": 0.075}
    timber = {"type": "timber", "grade": 2, "glued": False}
    assert "holes" in " ".join(solve(model, [timber, dowels]).warnings)
    assert "holes" not in " ".join(solve(model, [timber | {"net_area_ratio": 0.8}, dowels]).warnings)
    assert [verdict(solve(model, [dowels | {"middle": each, "long_term": ["ULS"]}])) for each in (0.075, 0.2)] == [
        "passes",
        "not checked",
    ]


def test_posts_pinned_only_to_each_other_buckle_as_if_alone():
    nodes = {name: [0, y, 3 * z] for y, names in ((0, "abc"), (3, "def")) for z, name in enumerate(names)}
    supports = dict.fromkeys("ad", ("ux", "uy", "uz", "rz")) | dict.fromkeys("cf", ("ux", "uy", "rz"))
    posts, loads = dict.fromkeys(["ab", "bc", "de", "ef"], "I"), {"W": {"nodes": {"b": [50, 0, 0], "e": [50, 0, 0]}}}
    rail, brace = ({name: {"section": "I", "type": "truss"}} for name in ("be", "ae"))
    alone, railed, braced = (
        lateral(frame(nodes, posts | more, supports, loads, {"I": rolled("IPE 300")}, plane=None))
        for more in ({}, rail, rail | brace)
    )
    assert railed == approx(alone, rel=0.01) and braced < 0.7 * alone


@pytest.mark.parametrize("edge", [{"section": "I", "releases": PIN}, "I"])
@pytest.mark.parametrize("is_on_columns", [False, True])
def test_an_edge_beam_bears_a_tip_only_if_something_bears_it(edge, is_on_columns):
    nodes = {"a": [0, 0, 0], "b": [0, 3, 0], "c": [0, 6, 0], "d": [3, 0, 0], "e": [3, 3, 0], "f": [3, 6, 0]}
    members = dict.fromkeys(["ad", "be", "cf"], "I") | {
        "de": "I" if is_on_columns else edge,
        "ef": "I" if is_on_columns else edge,
    }
    supports = dict.fromkeys("abc", ALL) | (dict.fromkeys("df", ("uz",)) if is_on_columns else {})
    model = frame(
        nodes, members, supports, {"G": {"members": {"be": [0, 0, -5]}}}, {"I": rolled("IPE 200")}, plane=None
    )
    assert verdict(solve(model, [SAG | {"members": ["be"]}])) == ("passes" if is_on_columns else "not checked")


@pytest.mark.parametrize("ridge", [6.5, 8])
def test_a_rafter_does_not_pass_for_the_span_over_its_ridge(ridge):
    model = portal()
    model["nodes"]["d"][2] = ridge
    assert verdict(solve(model, [SAG | {"members": ["cd", "de"]}])) == "not checked"


BASE = {"type": "column_base", "end": "start", "stiffness_checked": True}
BASE |= {
    "bolt": {"diameter": "16 mm", "grade": 4.6},
    "gauge": 0.1,
    "thickness": 0.02,
    "width": 0.3,
    "length": 0.3,
    "yield_strength": "275 MPa",
    "ultimate_strength": "430 MPa",
    "flange_weld": 0.006,
    "web_weld": 0.005,
    "anchor_offset": 0,
    "concrete_strength": "25 MPa",
    "anchor_hold": [30, 20],
}


def braced_bay(stub):
    nodes = {"a": [0, 0, 0], "b": [0, 0, 4], "c": [6, 0, 4], "d": [6, 0, 0]} | ({"o": [0, 0, -0.05]} if stub else {})
    members = {"ab": "H", "dc": "H", "bc": "H", "ca": {"section": "H", "type": "truss"}} | ({"oa": "H"} if stub else {})
    supports, loads = {"o" if stub else "a": PINNED, "d": PINNED}, {"W": {"nodes": {"b": [150, 0, 0]}}}
    return frame(nodes, members, supports, loads, {"H": rolled("HEA 200")})


def test_a_base_takes_the_brace_that_lands_on_it():
    direct, on_a_stub = (
        worst(solve(braced_bay(stub), [BASE | {"members": [name]}])) for stub, name in ((False, "ab"), (True, "oa"))
    )
    assert direct["base in shear"] == approx(on_a_stub["base in shear"], rel=0.02) and direct["base in shear"] > 1


def test_the_top_of_a_column_is_no_base():
    notes = solve(braced_bay(False), [BASE | {"members": ["dc"], "end": "end"}]).tables["checks"].note
    assert notes.str.contains("is its top").any()


def test_a_check_that_later_ones_take_over_is_named():
    model = span(rolled("IPE 200"), {"G": {"self_weight": True}})
    model["nodes"]["c"] = [7, 0, 0]
    model["members"].append({"name": "bc", "nodes": ["b", "c"], "section": "S"})
    checks = [{"type": "steel"}, {"type": "steel", "members": ["ab"]}]
    assert ["is not used" in " ".join(solve(model, each).warnings) for each in (checks, checks[::-1])] == [False, True]


@pytest.mark.parametrize("seed", range(4))
def test_a_floor_of_beams_on_beams_is_rated_however_it_is_written(seed):
    random = np.random.default_rng(seed)
    length, width = random.uniform(2, 3), random.uniform(4, 7)
    nodes = {name: [length * x, y, 3] for y, names in ((0, "abcd"), (width, "efgh")) for x, name in enumerate(names)}
    nodes |= {foot: [*nodes[top][:2], 0] for foot, top in zip("ijkl", "adeh", strict=True)}
    members = dict.fromkeys(["ab", "bc", "cd", "ef", "fg", "gh", "ia", "jd", "ke", "lh"], "I")
    joists = {name: {"section": "I", "releases": PIN} for name in ("ae", "bf", "cg", "dh")}
    loads = {"G": {"members": {name: [0, 0, -random.uniform(3, 8)] for name in joists}}}
    model = frame(nodes, members | joists, dict.fromkeys("ijkl", ALL), loads, {"I": rolled("IPE 300")}, plane=None)
    first, *others = (
        solve(each, [SAG | {"members": ["*"]}]) for each in (model, shuffled(model, random), divided(model, random))
    )
    assert {verdict(each) for each in (first, *others)} == {"passes"}
    assert [each.values["utilisation"] for each in others] == approx([first.values["utilisation"]] * 2, rel=0.01)
