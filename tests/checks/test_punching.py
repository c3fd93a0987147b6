"""The worked values of a published study of flat slabs, as corrected to the codes. Sizes there are in mm."""

import math

import numpy as np
import pytest
from pytest import approx

from dynamics.codes.punching import aci318, en1992, research, russian
from dynamics.codes.punching.contour import contour_at
from dynamics.codes.punching.joint import Column, Loading, Opening, Slab
from shakeq import InvalidInputError, checks
from tests.needs import imported

SQUARE = (0.5, 0.5)
INTERIOR, EDGE, CORNER = (Column(SQUARE, edges) for edges in ((), ("-x",), ("-x", "-y")))
RUSSIAN = {"codes": ["snip", "sp63"], "thickness": 0.22, "effective_depth": 0.19, "tensile_strength": "0.9 MPa"}
EN = {"codes": ["en1992"], "thickness": 0.22, "effective_depth": 0.188, "concrete_strength": 16e3}
EN |= {"reinforcement_ratio": 0.006282}
ACI = {"codes": ["aci318"], "thickness": 0.22, "effective_depth": 0.188, "concrete_strength": 15e3}
ALL = RUSSIAN | EN | {"codes": ["snip", "sp63", "en1992", "aci318"]}


def rated(code, slab, *forces, column=SQUARE, **more):
    return checks.punching(column, *forces, **slab | more).loc[code]


def close(value):
    return approx(value, rel=3e-4)


def test_snip():
    row = rated(russian.SNIP, RUSSIAN, 160.8, 500).loc["punching"]
    assert (row.capacity, row.utilisation * 0.9) == (close(471.96), approx(0.307, abs=5e-4))
    assert rated(russian.SNIP, RUSSIAN, 1, effective_depth=0.11).capacity["punching"] == close(241.56)
    assert [russian.snip_resistance(100, links) for links in (0, 40, 50, 100, 500)] == approx([100, 112, 140, 180, 200])


@pytest.mark.parametrize(
    "force, halves, stress, capped",
    [
        (504.81, (11.87, 87.095), 1.783, 1.604),
        (160.8, (22.775, 23.12), 0.687, 0.511),
        (143.24, (14.12, 14.33), 0.509, None),
        (161.72, (15.805, 144.045), 1.634, None),
        (510.0, (27.66, 167.585), 2.591, None),
    ],
)
def test_sp63(force, halves, stress, capped):
    rows = rated(russian.SP_63, RUSSIAN, force, *(2 * half for half in halves))
    assert rows.utilisation["punching, with the whole moment"] * 0.9 == approx(stress, abs=6e-4)
    assert rows.verdict["punching, with the whole moment"] == "for information"
    assert rows.utilisation["punching"] == approx(capped or 1.5 * force / 471.96, abs=6e-4)


def test_sp63_with_links():
    links = {"ring_area": 100.53e-6 * 2760 / 85, "spacing": 0.15, "extent": 0.3, "yield_strength": "500 MPa"}
    rows = rated(russian.SP_63, RUSSIAN, 160.8, 45.55, 46.24, links=links).utilisation
    assert (rows["punching, with the whole moment"], rows["punching"]) == (close(0.38175), approx(0.256, abs=6e-4))
    assert (360 / 524 + 119 / 119) / russian.sp63_gain(524 / 2.72, 166) == approx(0.999, abs=6e-4)
    assert russian.sp63_gain(171, 50) == 1


@pytest.mark.parametrize(
    "column, length, from_edge, moduli, resistance",
    [
        (INTERIOR, 2760, 250, (634_800, 634_800), 471.96),
        (EDGE, 1880, 406.69, (181_375, 489_900), 321.48),
        (CORNER, 1190, 446.25, (98_340, 98_340), 203.49),
    ],
)
def test_sp63_contours(column, length, from_edge, moduli, resistance):
    contour = contour_at(column, 0.095)
    assert (1e3 * contour.length, 1e3 * contour.centroid[0] + 250) == close((length, from_edge))
    assert 1e6 * contour.elastic_moduli == close(moduli)
    assert rated(russian.SNIP, RUSSIAN, 1, edges=column.edges).capacity["punching"] == close(resistance)


def test_at_an_edge_the_moment_of_gravity_offsets_the_forces_own():
    inwards, outwards = (rated(russian.SP_63, RUSSIAN, 100, sign * 2 * 15.669, edges=["-x"]) for sign in (1, -1))
    assert inwards.utilisation.tolist() == close([100 / 321.48] * 2)
    assert outwards.utilisation.iloc[1] == close(100 / 321.48 + 2 * 15.669 / (171 * 0.181375))


def test_a_round_column():
    contour = contour_at(Column((0.5, 0.5), (), True), 0.095)
    assert (contour.length, contour.elastic_moduli[0]) == close((math.pi * 0.69, math.pi * 0.69**2 / 4))
    beta = 1 + 0.6 * math.pi * 0.5 / (0.5 + 4 * 0.188)
    stress = rated(en1992.CODE, EN, 100, 30, 40, column=0.5).demand["punching"]
    assert stress == close(beta * 100 / (math.pi * (0.5 + 4 * 0.188) * 0.188))


def test_en1992_with_one_moment():
    row = rated(en1992.CODE, EN, 184.5, 207.1, effective_depth=0.178, reinforcement_ratio=0.0044575).loc["punching"]
    assert (row.demand, row.capacity, row.verdict) == (close(633.08), close(461.97), "fails")
    contours = [contour_at(INTERIOR, 2 * depth, rounded=True) for depth in (0.178, 0.188)]
    assert [(each.length, each.plastic_moduli[0]) for each in contours] == [
        close((4.237, 1.79715)),
        close((4.362, 1.90712)),
    ]


def test_en1992_with_two_moments_and_links():
    rows = rated(en1992.CODE, EN, 184.5, 17.1, 207.1, crushing_factor=0.5)
    assert rows[["demand", "capacity"]].values.ravel() == approx([589.2, 517.95, 1285.3, 2995], rel=3e-4)
    assert approx(1249, abs=0.5) == 1285.3 * 2.54567 / 2.6193  # the study's, whose β is not the code's
    links = {"ring_area": "1559.3 mm2", "spacing": 0.14, "extent": 0.449 - 1.5 * 0.188, "yield_strength": "500 MPa"}
    free, limited = (rated(en1992.CODE, EN, 184.5, 17.1, 207.1, links=links, links_limit=most) for most in (9, 1.5))
    assert (free.capacity["punching"], limited.capacity["punching"]) == close((1525.99, 777))
    assert free.utilisation["punching beyond the links"] * 2.54567 / 2.6193 == approx(1, abs=1e-3)
    needed = rated(en1992.CODE, EN, 184.5, links=links | {"ring_area": "252.6 mm2"})
    assert needed.capacity["punching"] == close(572.74)


def test_en1992_at_edges_and_corners():
    slab = Slab(**EN)
    assert en1992.effective_force(slab, EDGE, Loading.of(1, 0.3, 0.1)) == close(1.3245)
    assert en1992.effective_force(slab, CORNER, Loading.of(1, 0.3, 0.2)) == close(1.4585)
    assert rated(en1992.CODE, EN, 184.5, 50, 18.45, edges=["-x"]).demand["punching"] == close(484.8)
    edge, corner = (contour_at(each, 0.376, rounded=True) for each in (EDGE, CORNER))
    assert (edge.length, edge.plastic_moduli[1], corner.length) == close((2.6812, 1.266562, 1.5906))
    assert en1992.effective_force(slab, EDGE, Loading.of(1, -0.3, 0)) > 2


def test_en1992_resistance_agrees_with_structuralcodes():
    shear = imported("structuralcodes.codes.ec2_2004.shear")
    random = np.random.default_rng(1)
    for depth, strength, ratio in random.uniform((0.1, 12, 0.0005), (0.6, 60, 0.03), (40, 3)):
        slab = Slab(
            **EN
            | {
                "thickness": 1,
                "effective_depth": depth,
                "concrete_strength": 1e3 * strength,
                "reinforcement_ratio": ratio,
            }
        )
        force = shear.VRdc(strength, 1e3 * depth, ratio * 1e6 * depth, 1e3, 0, 1e6, strength / 1.5)
        assert en1992.concrete_resistance(slab) == approx(force / depth / 1e3)
    assert en1992.concrete_resistance(Slab(**EN | {"reinforcement_ratio": 0.001})) == close(395.98)


def test_aci_interior():
    contour = contour_at(INTERIOR, 0.094)
    assert (contour.length, aci318.polar_moments(contour, 0.188)[0]) == close((2.752, 4.15781e-2))
    rows = rated(aci318.CODE, ACI, 162.1, 22.8, 33.8, drift_ratio=0.01)
    assert (rows.demand["punching"], rows.capacity["punching"]) == close((500.63, 958.56))
    assert rows.capacity["drift without links"] == approx(0.0187, abs=5e-5)
    links = {"ring_area": "402.12 mm2", "spacing": 0.09, "extent": 1, "yield_strength": "420 MPa"}
    assert rated(aci318.CODE, ACI, 162.1, links=links).capacity["punching"] == close(1005.2)
    assert rated(aci318.CODE, ACI, 1, column=(0.3, 0.9)).capacity["punching"] == close(750 * 0.17 * 5 / 3 * 15**0.5)


def test_aci_edge():
    contour = contour_at(EDGE, 0.094)
    assert (contour.length, contour.centroid[0]) == close((1.876, 0.15592))
    assert aci318.shear_shares(contour) == close((0.38251, 0.41775))
    assert aci318.polar_moments(contour, 0.188) == close((1.44499e-2, 3.19126e-2))
    links = {"ring_area": "4000 mm2", "spacing": 0.09, "extent": 1, "yield_strength": "420 MPa"}
    row = rated(aci318.CODE, ACI, 233.6, 81.6, 221.3, edges=["-x"], links=links).loc["punching"]
    assert (row.demand, row.capacity, row.verdict) == (close(1883.8), close(1452.4), "fails")


@pytest.mark.parametrize(
    "sizes, percent, strength, depth, load",
    [
        ((191, 110, 90), 2.37, 66, 22.136, 463.6),
        ((191, 140, 120), 1.61, 74, 22.326, 475.95),
        ((191, 140, 120), 2.33, 80, 25.3, 596),
        ((191, 90, 70), 0.95, 70, 10.4, 213),
        ((280, 115, 95), 1.47, 72, 17.2, 495.5),
        ((191, 140, 120), 0.94, 30, 33.6, 379),
    ],
)
def test_strut_and_tie(sizes, percent, strength, depth, load):
    model = checks.strut_and_tie(*np.divide(sizes, 1e3), percent / 100, 1e3 * strength, 490e3)
    assert (1e3 * model.compression_depth, model.ultimate_load) == (approx(depth, abs=0.06), approx(load, abs=0.6))
    if stated := {66: (142.19, 0.002829), 74: (227.84, 0.003307)}.get(strength):
        assert (model.cracking_load, model.least_link_ratio) == close(stated)


def test_yield_lines():
    assert [research.fan_moment(1, 1, math.radians(angle)) for angle in (30, 80)] == close([8.545, 10.509])
    assert (research.fan_moment_with_shear(1, 1, 1), research.fan_moment_with_shear(20, 20, 20 * 5**0.5)) == close(
        (9.1416, 199.107)
    )
    assert checks.yield_line_moment(1, 1, 1, np.array([0, 10])) == approx([7.92, 9.04 - 5], abs=0.005)
    rows = checks.punching(SQUARE, 1e4, 1e3, **EN | {"codes": ["research"], "yield_moment": 100})
    assert set(rows.verdict) == {"for information"}


def test_the_loss_with_eccentricity_in_tests():
    slab = Slab(**EN | {"thickness": 0.15, "effective_depth": 0.121})
    betas = [en1992.effective_force(slab, Column((0.3, 0.3)), Loading.of(1, e, 0)) for e in (0, 0.16, 0.32)]
    assert 1 / np.array(betas) == approx([1, 0.740, 0.587], abs=6e-4)


def test_an_opening_takes_what_lies_between_its_tangents():
    near, far = (Opening(centre=(x, 0), size=(0.2, 0.5)) for x in (0.6, 3))
    assert contour_at(INTERIOR, 0.095, [near, far], 1.32).length == approx(2.76 - 0.345)
    with_it, without = (checks.punching(SQUARE, 300, 40, **ALL, openings=each) for each in ([dict(near)], [dict(far)]))
    assert (with_it.utilisation > without.utilisation).all()
    assert without.equals(checks.punching(SQUARE, 300, 40, **ALL))


def test_turning_or_mirroring_a_joint_changes_nothing():
    random = np.random.default_rng(2)
    for edges, turned in (((), ()), (("-x",), ("+y",)), (("-x", "+y"), ("+y", "+x"))):
        for a, b, force, along, across in random.uniform((0.3, 0.3, -100, -90, -90), (0.9, 0.9, 500, 90, 90), (6, 5)):
            first = checks.punching((a, b), force, along, across, edges, **ALL)
            second = checks.punching((b, a), force, across, -along, turned, **ALL)
            assert second.utilisation.tolist() == approx(first.utilisation.tolist())


@pytest.mark.parametrize("joint", [{"column": (0.2, 1.5)}, {"column": 0.5, "edges": ["-x"]}, {"edges": ["-y", "+y"]}])
def test_what_the_codes_do_not_cover_is_not_checked(joint):
    rows = checks.punching(**{"column": SQUARE, "force": 1} | joint, **ALL)
    assert rows.verdict.tolist() == ["not checked"] * 4 and rows.utilisation.isna().all()


@pytest.mark.parametrize("fields", [{"concrete_strength": 30}, {"tensile_strength": None}, {"effective_depth": 190}])
def test_a_missing_strength_or_one_in_the_wrong_unit_is_refused(fields):
    with pytest.raises(InvalidInputError, match=next(iter(fields))):
        checks.punching(SQUARE, 1, **ALL | fields)
