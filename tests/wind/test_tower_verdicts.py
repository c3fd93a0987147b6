"""A tower's strength, the limits on its fatigue, the code's wind speed, and what keeps it from passing."""

import random

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from dynamics.wind import gusts, walls
from dynamics.wind.second_order import Leaning
from tests.frames.describing import pads
from tests.wind.test_towers import AREA, INERTIA, SITE, in_wind, tower
from workers.jobs.validation import InvalidJobError, parse_job

WELD = {"name": "weld", "category": 160}
SOUND = tower(log_decrement=0.3, details=[WELD])
G = 9.80665


def strength(model, *given, **analysis):
    outcome = in_wind(model, *given, **analysis)[0]
    return outcome, pd.DataFrame(outcome.details["strength"]).set_index("part")


def parsed(model=SOUND, climate=SITE):
    return parse_job({"analysis": {"type": "vortex_shedding"}, "models": [model], "climates": [climate]})


def leaning(at_top=0.0, per_metre=0.0, base_flexibility=0.0):
    shaft = parsed().models[0].mesh.shaft()
    weights = shaft.to_nodes(np.full(shaft.widths.shape, per_metre))
    weights[-1] += at_top
    return Leaning(shaft, weights, np.full(60, 2.1e8 * INERTIA), base_flexibility), shaft.heights


def test_it_buckles_at_eulers_and_greenhills_loads():
    rigidity = 2.1e8 * INERTIA
    assert leaning(at_top=np.pi**2 * rigidity / 3600)[0].critical_share == approx(1, rel=1e-3)
    assert leaning(per_metre=7.837 * rigidity / 30**3)[0].critical_share == approx(1, rel=1e-3)
    assert leaning(at_top=1.0, base_flexibility=1.0)[0].critical_share == approx(30, rel=1e-3)  # a post on a spring


def test_a_second_order_moment_is_the_closed_forms():
    column, heights = leaning(at_top=500.0)
    wave = np.sqrt(500 / (2.1e8 * INERTIA))
    assert column.amplified(30 - heights)[0] == approx(np.tan(30 * wave) / wave, rel=1e-3)


def test_a_shells_resistance_by_hand():
    """r/t = 100 in class C: σcr = 762.3 MPa, α = 0.3146, λ = 0.5552, λp = 0.8868, so χ = 0.6897."""
    assert walls.shell_compression(2.01, 0.01, 235e3, 2.1e8, "C") == approx(0.6897 * 235e3, rel=1e-3)
    # A thin one is elastic: α times the classical load of Timoshenko, E·t/(r·√(3(1 − ν²))), and Cx.
    classical, imperfection = 2.1e8 / (400 * np.sqrt(3 * 0.91)), 0.62 / (1 + 1.91 * 0.5**1.44)
    assert walls.shell_compression(8.01, 0.01, 355e3, 2.1e8, "A") == approx(0.6 * imperfection * classical, rel=1e-3)


def test_a_plates_resistance_is_winters():
    critical = 4 * np.pi**2 * 2.1e8 / (12 * 0.91 * 80**2)
    ratio = np.sqrt(critical / 275e3)
    assert walls.plate_compression(0.82, 0.01, 275e3, 2.1e8) == approx(275e3 * ratio * (1 - 0.22 * ratio), rel=2e-3)


def test_the_design_stress_has_its_factors_its_weight_and_its_lean():
    outcome, rows = strength(SOUND)
    first_order = 1.5e3 * outcome.row["peak_combined_stress_MPa"] + 1.35 * G * 7.85 * 30
    assert first_order < 1000 * rows.demand["segment 1"] < 1.04 * first_order
    assert rows.demand["tower"] == approx(1.35 * G * 7.85 * AREA * 30**3 / (7.837 * 2.1e8 * INERTIA), rel=2e-3)
    assert (outcome.row["verdict"], rows.check["segment 1"], outcome.message) == ("passes", "shell buckling", None)


def test_a_large_sign_fails_it_in_strength_though_no_vortex_tires_it():
    pole = [{"length": 10, "diameter": 0.4, "thickness": 0.01}]
    billboard = tower(segments=pole, signs=[{"height": 9, "area": 30, "mass": 1}], details=[WELD])
    outcome, rows = strength(billboard)
    assert (outcome.row["verdict"], outcome.row["life_years"]) == ("fails", None)
    assert (rows.capacity["segment 1"], outcome.concerns[0].kind) == (235, "failed check")
    assert strength(billboard | {"yield_strength": "355 MPa"})[1].capacity["segment 1"] == 355


def test_a_heavy_top_buckles_it():
    outcome, rows = strength(SOUND | {"top_mass": 75})
    assert (list(rows.verdict), outcome.concerns[0].kind) == (["fails"], "collapse")


def test_anchor_bolts_and_a_footing_can_govern():
    bolts = {"name": "bolts", "category": 400, "bolts": {"count": 8, "ring_diameter": 1.0, "area": 3e-4}}
    rows = strength(SOUND | {"details": [bolts]})[1]
    assert (rows.capacity["bolts"], rows.verdict["bolts"]) == (approx(0.85 * 0.9 * 400 / 1.25), "fails")
    verdicts = [
        strength(SOUND, SITE, pads(kind, 2, groups=["base"]))[0].row["verdict"] for kind in ("rocking", "springs")
    ]
    assert verdicts == ["fails", "not proven"]


def test_the_count_by_e10_is_at_least_the_codes_and_a_range_that_yields_has_no_life():
    post = tower(segments=[{"length": 10, "side": 0.4, "thickness": 0.006}], log_decrement=0.012, details=[WELD])
    outcome, modes, _, fatigue = in_wind(post, SITE | {"mean_speed_max": 16}, cycles="en", design_life=25)
    assert modes["cycles_per_year_en"][0] == 400 and fatigue["stress_range_MPa"][0] > 1.5 * 235
    assert (fatigue["verdict"][0], outcome.row["life_years"], "1.5·fy" in outcome.message) == ("fails", 0, True)
    stronger = in_wind(post | {"yield_strength": "690 MPa"}, SITE | {"mean_speed_max": 16}, cycles="en")[3].iloc[0]
    assert stronger["life_years"] == approx(2e6 * (160 / 1.35 / stronger["stress_range_MPa"]) ** 3 / 200)


def test_a_climate_too_calm_for_the_codes_least_count_proves_nothing():
    stack = tower(segments=[{"length": 18, "diameter": 1.2, "thickness": 0.008}], log_decrement=0.01)
    calm = {"name": "c", "mean_speed_max": 30, "weibull": {"scale": 4, "shape": 2}}
    row = in_wind(stack | {"yield_strength": "690 MPa", "details": [WELD | {"category": 56}]}, calm)[3].iloc[0]
    assert (row["life_years"] > 50, row["verdict"], "least count" in row["note"]) == (True, "not proven", True)


def test_gusts():
    assert gusts.range_share(np.array([0, 4, 8])) == approx([1, 0.416, 0.056])
    assert gusts.gust_damage(30, 56, 50) == 0 < gusts.gust_damage(150, 56, 50) == gusts.gust_damage(150, 56, 100) / 2
    pole = [{"length": 10, "diameter": 0.4, "thickness": 0.01}]
    model = tower(segments=pole, signs=[{"height": 9, "area": 12}], details=[WELD | {"category": 36}])
    row = in_wind(model | {"log_decrement": 0.3})[3].iloc[0]
    assert (row["damage"] or 0, row["gust_damage"] > 1, row["verdict"]) == (0, True, "not proven")


@pytest.mark.parametrize(
    ("terrain", "factor"), [("0", 1.266), ("I", 1.173), ("II", 1.007), ("III", 0.755), ("IV", 0.540)]
)
def test_the_basic_speed_takes_the_roughness_factor(terrain, factor):
    site = {"name": "c", "weibull": SITE["weibull"], "terrain": terrain}
    (by_code,) = parsed(climate=site | {"basic_speed": 24}).climates
    assert (by_code.mean_speed(10), list(by_code.warnings())) == (approx(24 * factor, rel=1e-3), [])
    at_ten = site | {"mean_speed_max": 24, "reference_height": 10}
    (unclear,), (own,) = parsed(climate=at_ten).climates, parsed(climate=at_ten | {"at_site": True}).climates
    assert unclear.mean_speed(10) == approx(24 * max(factor, 1), rel=0.007)
    assert (len(list(unclear.warnings())), own.mean_speed(10), list(own.warnings())) == (int(terrain != "II"), 24, [])


def test_by_the_sea_the_basic_speed_brings_a_mode_in_reach():
    stack = tower(segments=[{"length": 22, "diameter": 1.5, "thickness": 0.007}], log_decrement=0.02, details=[WELD])
    coast = {"name": "c", "weibull": {"scale": 10, "shape": 2}, "terrain": "0"}
    at_ten = coast | {"mean_speed_max": 19, "reference_height": 10}
    by_code, unclear, own = (
        in_wind(stack, each)[0].row for each in (coast | {"basic_speed": 19}, at_ten, at_ten | {"at_site": True})
    )
    assert (by_code["modes_in_reach"], own["modes_in_reach"], unclear) == (1, 0, approx(by_code))


def test_a_climate_has_one_design_speed():
    with pytest.raises(InvalidJobError, match="just one of basic_speed"):
        parsed(climate=SITE | {"basic_speed": 24})


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"details": []}, "names no details"),
        ({"details": [WELD | {"height": 6}]}, "not checked at the base"),
        ({"modulus": "70 GPa"}, "give its yield_strength"),
        ({"segments": [{"length": 12, "width": 0.8, "shape": "round", "area": 0.02, "inertia": 0.002}]}, "no wall"),
        ({"segments": [{"length": 14, "diameter": 3, "thickness": 0.008}]}, "oval"),
        ({"segments": [{"length": 14, "side": 0.3, "thickness": 0.008}], "log_decrement": 0.02}, "may gallop"),
    ],
)
def test_what_is_left_open_does_not_pass(change, words):
    outcome = in_wind(SOUND | change, SITE | {"mean_speed_max": 25 if "gallop" in words else 15})[0]
    assert words in " ".join(each.text for each in outcome.concerns if each.kind == "not checked")
    assert outcome.row["verdict"] != "passes"


@pytest.mark.parametrize("seed", range(4))
def test_dividing_changes_nothing_and_more_load_lowers_nothing(seed):
    chance = random.Random(seed)
    section = {chance.choice(["diameter", "side"]): chance.uniform(0.4, 1), "thickness": chance.uniform(0.006, 0.014)}
    length, speed = chance.uniform(12, 25), chance.uniform(15, 30)
    model = tower(segments=[section | {"length": length}], top_mass=chance.random(), details=[WELD])

    def utilisation(changes=(), speed=speed):
        row = in_wind(model | dict(changes), SITE | {"mean_speed_max": speed})[0].row
        return row["strength_utilisation"], row["verdict"]

    whole, verdict = utilisation()
    parts = [section | {"length": share * length} for share in (0.37, 0.63)]
    assert utilisation({"segments": parts}) == (approx(whole, rel=2e-3), verdict)
    assert utilisation(speed=1.1 * speed)[0] > whole < utilisation({"signs": [{"height": length, "area": 3}]})[0]
