"""Towers against closed forms and the published study of Kyiv's pylons."""

import numpy as np
import pandas as pd
import pytest
import rainflow
import yaml
from pytest import approx
from scipy import integrate

from dynamics.analyses.shared.definition import Subject
from dynamics.fatigue import dbn
from dynamics.wind import along, vortex
from records.wind.archive import YEAR_S
from shakeq.studies import job_text
from tests.dynamics.solving import shaking
from tests.frames.describing import history, pads, periods
from tests.processes import shakeq
from tests.samples import FIXED
from tests.wind.test_archives import SPEEDS, plain
from workers.jobs.validation import InvalidJobError, parse_job

SITE = {"name": "site", "mean_speed_max": 25, "weibull": {"scale": 6, "shape": 2}}
AREA, INERTIA = np.pi / 4 * (0.8**2 - 0.784**2), np.pi / 64 * (0.8**4 - 0.784**4)
FIRST = 1.87510407**2 / (2 * np.pi) * np.sqrt(2.1e8 * INERTIA / (7.85 * AREA * 30**4))


def tower(**fields):
    segments = [{"length": 30, "diameter": 0.8, "thickness": 0.008}]
    return {"name": "t", "type": "tower", "segments": segments, "log_decrement": 0.06, **fields}


def in_wind(model, climate=SITE, foundation=FIXED, **analysis):
    job = parse_job(
        {
            "analysis": {"type": "vortex_shedding", **analysis},
            "models": [model],
            "climates": [climate],
            "foundations": [foundation],
        }
    )
    outcome = job.analysis.prepare(Subject(job.models[0], job.foundations[0], climate=job.climates[0])).solve(
        None, lambda: None
    )
    tables = {"cases": {name: [cell] for name, cell in outcome.row.items()}, **outcome.details}
    assert all(table.keys() <= job.analysis.tables[name].keys() for name, table in tables.items())
    return outcome, *(pd.DataFrame(tables[name]) for name in ("modes", "stresses", "fatigue"))


def test_a_uniform_chimney():
    mode = in_wind(tower())[1].iloc[0]
    assert (mode["frequency_hz"], mode["critical_speed_m_s"]) == approx((FIRST, 0.8 * FIRST / 0.18), rel=3e-4)
    scruton, root = 2 * 0.06 * 7850 * AREA / (1.25 * 0.64), 1.87510407

    def shape(x):
        return (np.cosh(root * x) - np.cos(root * x) - 0.7340955 * (np.sinh(root * x) - np.sin(root * x))) / 2

    # K·Kw is the mode's integral over the top six diameters, over 4π times that of its square, which is a quarter.
    amplitude = 0.8 * integrate.quad(shape, 1 - 4.8 / 30, 1)[0] / np.pi * 0.7 / (0.18**2 * scruton)
    assert (mode["scruton"], mode["tip_amplitude_m"]) == approx((scruton, amplitude), rel=1e-3)
    assert mode["base_moment_kNm"] == approx(
        2.1e8 * INERTIA * amplitude * root**2 / 900, rel=1e-3
    )  # EI times curvature
    assert mode["stress_range_MPa"] == approx(2 * mode["base_moment_kNm"] * 0.4 / INERTIA / 1000)
    ratio = (mode["critical_speed_m_s"] / 5) ** 2
    assert mode["cycles_per_year"] == approx(mode["frequency_hz"] * YEAR_S * np.exp(-ratio * 25 / 36))
    assert mode["cycles_per_year_en"] == approx(0.6 * mode["frequency_hz"] * YEAR_S * ratio * np.exp(-ratio))


def test_a_cones_frequency_is_kirchhoffs():
    """A solid cone has ω = 8.719·√(EI/(ρA·L⁴)), with the section at its base."""
    cone = {"length": 30, "diameter": 0.8, "thickness": 0.39999, "top_diameter": 0.004, "top_thickness": 0.0019}
    assert periods(tower(segments=[cone]))[0] == approx(
        2 * np.pi * 900 / (8.719 * 0.2 * np.sqrt(2.1e8 / 7.85)), rel=0.015
    )


def test_a_soft_foundation_lowers_the_critical_speed_with_known_periods_too():
    soft = pads("springs", 2, groups=["base"])
    fixed, sprung, known = (
        in_wind(model, foundation=each)[0].row
        for model, each in ((tower(), FIXED), (tower(), soft), (tower(periods=[2]), soft))
    )
    assert sprung["critical_speed_m_s"] < 0.97 * fixed["critical_speed_m_s"]
    assert known["period_1_s"] == approx(2 * sprung["period_1_s"] / fixed["period_1_s"])


@pytest.mark.parametrize(
    ("index", "speeds", "millions"),
    [(0, [3.54], 14.8), (1, [5.44, 30.8, 98.5], 4.19), (2, [5.82, 32, 99.2], 3.61), (3, [5.54, 17.1, 31.6], 2.52)],
)
def test_the_studys_critical_speeds_and_cycles(index, speeds, millions):
    job = yaml.safe_load(job_text("towers", "towers"))
    modes = in_wind(job["models"][index], job["climates"][0])[1]
    assert modes["cycles_per_year"][0] / 1e6 == approx(millions, rel=4e-3)
    # The flagpole's third is printed as 30.5, but the study's own width and period give 0.9/(0.11·0.2592) = 31.6.
    assert list(modes["critical_speed_m_s"][: len(speeds)]) == approx(speeds, rel=0.01)
    assert modes["in_reach"][1] == ("yes" if index in (1, 3) else "no")


def test_the_endurance_limits_and_lives_of_dbn():
    published = {
        ("1", 0): (64.95, 116.0),
        ("1", 2): (122.95, 198.3),
        ("2", 1): (74.36, 145.8),
        ("5b", 1): (42.44, 75.78),
        ("6b", 0): (43.33, 72.21),
    }
    assert [dbn.limits(*key) for key in published] == [approx(limits, abs=0.03) for limits in published.values()]
    lives = {65: 350_424_982, 66: 16_396_067, 70: 3_165_889, 90: 387_733, 110: 72_467}
    assert [dbn.cycles_to_failure(stress, dbn.limits("1", 0)[0], *dbn.MILD_GROUP_1) for stress in lives] == approx(
        list(lives.values()), rel=1e-5
    )


@pytest.mark.parametrize("scruton", [2, 20, 25, 80])
def test_approach_2_solves_its_implicit_equation(scruton):
    """(E.14), which (E.15) is the solution of."""
    lightness, stability = 1e-4, scruton / (8 * np.pi)
    deviation = vortex.spectral_amplitude(scruton, 0.18, 5e4, lightness, is_round=True)
    deviation /= np.sqrt(2) * (1 + 1.2 * np.arctan(0.75 * stability**4))
    assert deviation == approx(
        0.02 / 0.18**2 * np.sqrt(lightness / (scruton / (4 * np.pi) - 2 * (1 - (deviation / 0.4) ** 2)))
    )


def test_the_parts_of_the_structural_factor():
    assert integrate.quad(lambda f: along.spectral_density(f) / f, 0, np.inf)[0] == approx(1)
    assert along.admittance(1.3) == approx(2 * integrate.quad(lambda x: (1 - x) * np.exp(-2.6 * x), 0, 1)[0])
    assert along.structural_factor(1e-12, 1e-12, 1, 25, 0.2, 100, 1e12) == approx(2.2 / 2.4)  # a dead point has k = 3
    assert along.cylinder_coefficient(np.array([1e5, 1e6]), np.array([1e-4])) == approx([1.2, 0.66])


def test_the_along_wind_moment_is_the_integral_of_the_peak_pressure():
    segment = {"length": 30, "side": 0.8, "thickness": 0.008}
    outcome, _, stresses, _ = in_wind(
        tower(segments=[segment], log_decrement=0.02, signs=[{"height": 28, "area": 5}]),
        SITE | {"reference_height": 10},
    )

    def pressure(z):
        logarithm = np.log(max(z, 2) / 0.05)
        return (1 + 7 / logarithm) * 0.625e-3 * (25 * logarithm / np.log(200)) ** 2

    static = integrate.quad(lambda z: 2.1 * 0.8 * pressure(z) * z, 0, 30)[0] + 1.8 * 5 * pressure(28) * 28
    assert outcome.row["along_wind_moment_kNm"] == approx(outcome.row["structural_factor"] * static, rel=1e-3)
    base = stresses.iloc[0]
    assert base["combined_stress_MPa"] == approx(base["along_wind_stress_MPa"] + base["stress_range_MPa"] / 2)
    assert "may gallop" in outcome.message


def test_both_moments_on_a_ring_of_bolts_and_their_life():
    bolts = {"name": "bolts", "category": 50, "partial_factor": 1, "dbn": {"group": 1, "yield_strength": "245 MPa"}}
    model = tower(details=[bolts | {"bolts": {"count": 12, "ring_diameter": 1.1, "area": 1.5e-4}}])
    outcome, modes, _, fatigue = in_wind(model, SITE | {"mean_speed_max": 15}, along_wind="at_critical_speed")
    mode, arms = modes.iloc[0], 0.55 * np.cos(np.arange(12) * np.pi / 6)
    per_moment = 0.55 / (arms @ arms) / 1.5e-4 / 1000
    stress, acting = (
        mode["base_moment_kNm"] * per_moment,
        outcome.row["along_wind_moment_kNm"] * (mode["critical_speed_m_s"] / 15) ** 2,
    )
    assert fatigue["combined_stress_MPa"][0] == approx(np.hypot(stress, acting * per_moment))
    lives = np.array([2e6 * (25 / stress) ** 3, 270e3 / np.log(stress / 64.95) - 440e3]) / mode["cycles_per_year"]
    assert list(fatigue["life_years"]) == approx(lives)
    assert (outcome.row["verdict"], outcome.row["life_years"]) == ("fails", approx(lives.min()))


def test_what_cannot_be_shown_to_last_does_not_pass():
    def verdict(climate=SITE, **detail):
        return in_wind(tower(log_decrement=0.3, details=[{"name": "d", **detail}]), climate)[0].row["verdict"]

    assert verdict(category=160) == "passes"
    assert verdict(dbn={"group": "5b", "yield_strength": 245000}, stress_factor=20) == "not proven"
    calm_year = {"name": "c", "mean_speed_max": 25, "durations": [[1, 3e7]]}
    assert verdict(calm_year, category=36, stress_factor=20) == "not proven"


def test_speeds_are_converted_from_the_anemometer_only_on_request():
    mode = in_wind(tower(), SITE | {"anemometer_height": 10, "terrain": "III"})[1].iloc[0]
    below = mode["critical_speed_m_s"] * np.log(10 / 0.3) / np.log(30 / 0.3)
    assert mode["cycles_per_year"] == approx(mode["frequency_hz"] * YEAR_S * np.exp(-((below / 6) ** 2)))


def test_a_tower_under_an_earthquake_counts_its_details_cycles():
    model = tower(top_mass=1, p_delta=False, details=[{"name": "base", "category": 36, "partial_factor": 1}])
    solved = history(model, shaking(1), detailed=True)
    cycles = rainflow.count_cycles(solved.histories["overturning_moment_kNm"].to_numpy() * 0.4 / INERTIA / 1000)
    row = solved.fatigue.iloc[0]
    assert (row["peak_stress_range_MPa"], row["cycles"]) == approx((cycles[-1][0], sum(count for _, count in cycles)))
    large = sum(count * (size / 36) ** 3 / 2e6 for size, count in cycles if size > 26.5)
    assert large < row["damage"] == solved.row["fatigue_damage"] < 1.1 * large


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"models": [tower(segments=[{"length": 9, "diameter": 0.3, "thickness": 6}])]}, "thickness under half"),
        ({"models": [tower(segments=[{"length": 9, "width": 0.3, "area": 0.01}])]}, "needs shape and inertia"),
        ({"models": [tower(signs=[{"height": 31, "area": 1}])]}, "signs[0].height: is above the top"),
        ({"models": [tower(details=[{"name": "d", "dbn": {"group": 1, "yield_strength": 245}}])]}, '"245 MPa"'),
        ({"climates": [SITE | {"durations": [[5, 1e6]]}]}, "just one of"),
        ({"climates": [{"name": "c", "mean_speed_max": 25, "file": "/etc/passwd"}]}, "opens no paths"),
        ({"climates": [{"name": "c", "mean_speed_max": 25, "durations": [[5, 9e7]]}]}, "2.85 years in all"),
        ({"climates": []}, "climates: is missing"),
    ],
)
def test_faults(change, words):
    with pytest.raises(InvalidJobError) as refusal:
        parse_job({"analysis": {"type": "vortex_shedding"}, "models": [tower()], "climates": [SITE], **change})
    assert words in str(refusal.value)


def test_from_a_weather_file_to_a_life(service, tmp_path):
    (tmp_path / "w.csv").write_text(plain())
    gale = SITE | {"name": "gale", "mean_speed_max": "90 km/h", "weibull": {"scale": 12, "shape": 2}}
    job = {
        **{"analysis": {"type": "vortex_shedding"}, "models": [tower(details=[{"name": "weld", "category": 36}])]},
        "climates": [{"name": "file", "mean_speed_max": 25, "file": "w.csv"}, gale],
        "foundations": [FIXED, pads("springs", 3, groups=["base"])],
    }
    (tmp_path / "job.yaml").write_text(yaml.dump(job))
    result = shakeq("run", tmp_path / "job.yaml", "--out", tmp_path, "--url", service.url)
    assert (result.returncode, "nothing of Jan" in result.stderr, "weld" in result.stdout) == (0, True, True), (
        result.stderr
    )
    modes, cases, summary, comparison, climates = (
        pd.read_csv(tmp_path / f"{name}.csv") for name in ("modes", "cases", "summary", "comparison", "climates")
    )
    first = modes.iloc[0]
    share = np.mean(np.array(SPEEDS) >= first["critical_speed_m_s"])
    assert (first["climate"], first["cycles_per_year"]) == ("file", approx(first["frequency_hz"] * YEAR_S * share))
    assert list(summary.iloc[0][["verdict", "governing_detail", "governing_climate"]]) == ["fails", "weld", "gale"]
    assert summary["life_years"][0] == cases["life_years"][:2].min()
    assert comparison["ratio"][0] == approx(cases["period_1_s"][2] / cases["period_1_s"][0])
    assert climates["covered_days"][0] == 14
    uploaded = service.post("/v1/climates", files={"file": ("w.csv", plain().encode())}).json()
    again = service.run(job | {"climates": [{"name": "renamed", "mean_speed_max": 25, **uploaded}]})
    assert again["cases"]["cached"] == 2
    assert "14 days" in shakeq("climate", tmp_path / "w.csv").stdout
