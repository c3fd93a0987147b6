"""Where a code's rule for punching stops holding, the research models against tests, and what must not matter."""

import math

import numpy as np
import pytest
from pytest import approx

import shakeq
from benchmarks.punching import against_tests
from dynamics.checks.slabs import PunchingCheck
from dynamics.codes.punching import aci318, en1992, russian
from shakeq import checks
from tests.needs import SHARED, needs_shared

SLAB = {"thickness": 0.25, "effective_depth": 0.21, "concrete_strength": 30e3, "reinforcement_ratio": 0.01}
SLAB |= {"tensile_strength": 1050}
LINKS = {"ring_area": "2400 mm2", "spacing": 0.06, "extent": 1.0, "yield_strength": "500 MPa"}
CODES = russian.SNIP, russian.SP_63, en1992.CODE, aci318.CODE
FIXED = ["ux", "uy", "uz", "rx", "ry", "rz"]


def rated(*forces, column=(0.4, 0.4), **fields):
    return checks.punching(column, *forces, **SLAB | fields)


def worst(rows):
    return rows[rows.verdict != "for information"].utilisation.groupby("code").max()


@pytest.mark.parametrize("placing", [{"first": 0.4}, {"first": 0.11}, {"first": 0.08, "extent": 0.1}])
def test_links_that_a_crack_would_miss_count_in_no_code(placing):
    rows = rated(950, links=LINKS | placing)
    assert worst(rows).to_dict() == approx(worst(rated(950)).to_dict())
    assert worst(rows)[[en1992.CODE, aci318.CODE]].tolist() == approx([1.45, 1.37], abs=0.006)
    assert all("do not count" in rows.note[code, "punching"] for code in CODES)


def test_links_at_half_the_depth_count():
    assert set(rated(950, links=LINKS | {"first": "105 mm"}).verdict) == {"passes", "for information"}


def test_a_thin_slab_takes_no_links():
    thin = {"links": LINKS, "thickness": 0.16, "effective_depth": 0.125}
    assert worst(rated(430, **thin))[en1992.CODE] == approx(1.45, abs=0.006)
    assert worst(rated(430, **thin | {"thickness": "200 mm"}))[en1992.CODE] < 1


def test_too_few_links_do_not_count_in_en1992():
    assert "least area" in rated(1, links=LINKS | {"ring_area": "100 mm2"}).note[en1992.CODE, "punching"]


def test_snip_looks_beyond_the_links_and_passes_them_at_their_least_extent():
    slab = {"column": (0.8, 0.8), "thickness": 0.2, "effective_depth": 0.17, "codes": ["snip"]}
    rows = rated(1350, links=LINKS | {"extent": 0.301}, **slab).loc[russian.SNIP]
    assert rows.utilisation["punching beyond the links"] == approx(1350 / (1050 * 0.17 * 4 * (0.8 + 0.602 + 0.17)))
    assert set(rated(500, links=LINKS | {"extent": 0.3}, **slab).verdict) == {"passes"}


def test_legs_far_apart_fail_and_an_unstated_spacing_warns():
    assert rated(1, links=LINKS | {"leg_spacing": 0.5}).verdict[:, "spacing of legs"].tolist() == ["fails"] * 4
    for more, count in (({}, 1), ({"leg_spacing": 0.08}, 0)):
        assert len(list(PunchingCheck(type="punching", links=LINKS | more, **SLAB).warnings())) == count


@pytest.mark.parametrize("centre, size", [((1, 0), (1.2, 0.2)), ((0, -1), (0.2, 1.2))])
def test_a_slot_that_points_at_the_column_counts_wider(centre, size):
    as_wide = {"centre": (0.5, 0), "size": (0.2, math.sqrt(0.24))}
    slot, stand_in = (rated(470, openings=[each]) for each in ({"centre": centre, "size": size}, as_wide))
    assert slot.utilisation[en1992.CODE, "punching"] == approx(stand_in.utilisation[en1992.CODE, "punching"])
    assert slot.verdict[en1992.CODE, "punching"] == "fails"


@pytest.mark.parametrize("edges, moments", [(["-x"], (1000, 0)), (["+y"], (0, -1000)), (["-x", "-y"], (10, 400))])
def test_an_edge_cannot_take_any_inward_moment(edges, moments):
    rows = rated(150, *moments, edges=edges).loc[en1992.CODE]
    width = 0.4 + 0.4 / len(edges)
    limit = 0.17 * width * 0.21**2 * 30e3
    assert rows.utilisation["moment handed to the column"] == approx(np.abs(moments).max() / limit)
    assert rows.verdict["punching"] == "fails"


def test_concrete_past_the_codes_range_is_not_passed():
    verdicts = [rated(force, concrete_strength=110e3).verdict[en1992.CODE, "punching"] for force in (100, 5000)]
    assert verdicts == ["not checked", "fails"]


def test_mirroring_changes_nothing_and_more_load_lowers_nothing():
    random = np.random.default_rng(3)
    for case in range(18):
        a, b, force, along, across, x, y, length = random.uniform(
            (0.3, 0.3, 50, -150, -150, 1.1, 0, 0.2), (0.8, 0.8, 600, 150, 150, 1.5, 0.9, 1.2)
        )
        edges, mirrored = [((), ()), (("-x",), ("-y",)), (("-x", "-y"), ("-y", "-x"))][case % 3]
        more = {"links": LINKS} if case % 2 else {}
        slots = [{"centre": (x, y), "size": (length, 0.3)}], [{"centre": (y, x), "size": (0.3, length)}]
        found = [
            worst(rated(k * force, k * along, k * across, column=(a, b), edges=edges, openings=slots[0], **more))
            for k in (1, 1.5, 4)
        ]
        image = worst(rated(force, across, along, column=(b, a), edges=mirrored, openings=slots[1], **more))
        assert image.tolist() == approx(found[0].tolist())
        assert (np.diff(found, axis=0) >= 0).all()


def test_muttonis_load_lies_on_both_of_his_curves():
    """In N and mm: d = 210, a column of 260, rs = 1500, ρ = 1.5 %, fc = 28, fy = 570 and dg = 16."""
    model = checks.muttoni(4 * 0.26 / math.pi, 0.21, 0.015, 28e3, 570e3, 1.5)
    moment = 0.015 * 570 * 210**2 * (1 - 0.015 * 570 / 56)
    flexural, load = 2 * math.pi * moment * 1500 / (1500 - 520 / math.pi), 1e3 * model.ultimate_load
    assert model.rotation == approx(1.5 * 1500 / 210 * 570 / 2e5 * (load / flexural) ** 1.5)
    assert load == approx(0.75 * (1040 + 210 * math.pi) * 210 * 28**0.5 / (1 + 15 * model.rotation * 210 / 32))


def test_muttonis_model_loses_what_eccentric_tests_lost():
    """Slabs that carried 423 kN centrally carried 331 kN at 160 mm and 270 kN at 320 mm."""
    slab = {"column": (0.3, 0.3), "thickness": 0.15, "effective_depth": 0.121, "codes": ["research"]}
    demands = [rated(1, e, **slab).demand["research", "punching by Muttoni's model"] for e in (0.16, 0.32)]
    assert 1 / np.array(demands) == approx([331 / 423, 270 / 423], rel=0.08)


def test_the_strut_and_tie_estimate_warns_outside_its_range():
    with pytest.warns(UserWarning, match="outside its range"):
        checks.strut_and_tie(0.5, 0.25, 0.21, 0.02, 20e3, 500e3)
    for ratio, words in ((0.02, "outside its range"), (0.006, "an estimate")):
        slab = {"codes": ["research"], "reinforcement_ratio": ratio}
        assert words in rated(1, **slab).note["research", "punching without moment"]
        assert any(PunchingCheck(type="punching", **SLAB | slab).warnings()) == (ratio == 0.02)


@needs_shared
def test_the_research_models_against_measurements():
    found = against_tests(SHARED / "lab" / "punching_aci445.csv")
    print(found)
    assert found.tests["Muttoni"] > 370
    assert 0.9 < found["mean"]["Muttoni"] < 1 and found["cov"]["Muttoni"] < 0.22
    assert (
        found["mean"]["strut and tie, within its range"]
        < 1.15
        < 1.6
        < found["mean"]["strut and tie, outside its range"]
    )


def table(place=lambda x, y: (x, y), overhang=0.0, divided=False, turned=False, post=False, analysis=None):
    """A slab of 6 by 4 m on four columns, pushed sideways. `place` moves each point and each load in plan."""
    corners = {"a": (0, 0), "b": (6, 0), "c": (6, 4), "d": (0, 4)}
    points = {name + end: (*at, z) for name, at in corners.items() for end, z in (("0", 0), ("", 3))}
    points |= (
        {"m": (3, 0, 3), "n": (3, 4, 3)}
        | ({"top": (3, 0, 6)} if post else {})
        | ({"tip": (-overhang, 0, 3)} if overhang else {})
    )
    strips = [
        ("a", "m"),
        ("m", "b"),
        ("b", "c"),
        ("c", "n"),
        ("n", "d"),
        ("m", "n"),
        ("d", "a"),
        *([("a", "tip")] if overhang else []),
    ]
    columns = {name: (f"{name}0", name) for name in corners} | ({"post": ("m", "top")} if post else {})
    if divided:
        points, columns = points | {"half": (0, 0, 1)}, columns | {"a": ("a", "half"), "stump": ("a0", "half")}
    column = {"section": "column", "z_axis": [0, 1, 0] if turned else [1, 0, 0]}
    concrete = {"type": "rectangle", "material": "C", "elastic": True}
    model = {
        **{"name": "table", "type": "frame", "materials": {"C": {"type": "concrete", "strength": 30e3}}},
        "sections": {
            "column": concrete | {"width": 0.35, "depth": 0.5},
            "strip": concrete | {"width": 2, "depth": 0.25},
        },
        "nodes": {name: [*place(x, y), z] for name, (x, y, z) in points.items()},
        "members": [{"name": name, "nodes": ends, **column} for name, ends in columns.items()]
        + [{"name": "-".join(ends), "nodes": ends, "section": "strip"} for ends in strips],
        "supports": [{"node": f"{name}0", "fix": FIXED} for name in corners],
        "loads": {"G": {"nodes": {"a": [*place(60, 25), 0], "top" if post else "m": [0, 0, -400]}}},
    }
    rule = {"type": "punching", "codes": ["snip", "sp63", "en1992", "aci318", "research"], **SLAB}
    model |= {"masses": {"a": 60}, "floors": [{"nodes": ["c", "a", "b", "d"], "rigid": True}]} if analysis else {}
    analysis = analysis or {"type": "static", "combinations": {"ULS": {"G": 1.35}}}
    return shakeq.solve({"analysis": analysis, "models": [model], "checks": [rule]})


def utilisations(result):
    return result.tables["checks"].set_index(["member", "code", "check"]).utilisation.sort_index()


@pytest.mark.parametrize(
    "change", [{"divided": True}, {"place": lambda x, y: (-x, y)}, {"place": lambda x, y: (-y, x), "turned": True}]
)
def test_a_joint_does_not_depend_on_how_the_building_is_written(change):
    assert utilisations(table(**change)).to_dict() == approx(utilisations(table()).to_dict(), rel=1e-6)


def test_a_short_overhang_leaves_a_column_at_the_edge():
    flush, short, long = (utilisations(table(overhang=each))["a", russian.SNIP, "punching"] for each in (0, 0.3, 2))
    assert short == approx(flush) and long < 0.7 * flush


def test_a_column_that_stands_on_a_slab_punches_it_in_a_brittle_way():
    result = table(post=True)
    edge = 2 * (0.35 + 0.105) + 0.5 + 0.21
    assert utilisations(result)["post, foot", russian.SNIP, "punching"] == approx(540 / (1050 * 0.21 * edge))
    assert result.findings.kind[0] == "brittle failure"


def test_acis_drift_rule_takes_each_columns_own_drift():
    """The mass lies at a, so that corner moves more than the floor's first node."""
    spectrum = {"type": "table", "points": [[0, 0.3], [9, 0.3]]}
    rows = table(analysis={"type": "response_spectrum", "spectrum": spectrum}).tables["checks"]
    drifts = rows[rows.check == "drift without links"].set_index("member").demand
    assert drifts["a"] > 1.3 * drifts["c"]
