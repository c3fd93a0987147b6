"""Checks on the forces that the analyses find."""

import numpy as np
import pandas as pd
import pytest
import yaml
from pytest import approx

import shakeq
from shakeq import checks
from shakeq.studies import job_text
from tests import samples
from tests.processes import shakeq as command

STEEL = {"S235": {"type": "steel", "yield_strength": 235e3}}
HEB = {"type": "rolled", "profile": "HEB 200", "material": "S235", "elastic": True}
SPECTRUM = {
    "type": "response_spectrum",
    "spectrum": {"type": "en1998", "spectrum_type": 1, "ground": "B", "ag_g": 0.24},
}
HELD = {"type": "steel", "buckling_length_y": 6, "buckling_length_z": 6, "lateral_length": 6}
STATIC = {"type": "static", "combinations": {"ULS": {"G": 1.25}, "SLS": {"G": 1}}}


def beam(section, materials, length, load, pieces=1, axial=0, **member):
    return {
        **{"name": "beam", "type": "frame", "plane": "xz", "materials": materials, "sections": {"s": section}},
        "nodes": {f"n{at}": [length * at / pieces, 0, 0] for at in range(pieces + 1)},
        "members": [
            {"name": f"b{at}", "nodes": [f"n{at}", f"n{at + 1}"][:: 1 - 2 * (at % 2)], "section": "s", **member}
            for at in range(pieces)
        ],
        "supports": [{"node": "n0", "fix": ["ux", "uz"]}, {"node": f"n{pieces}", "fix": ["uz"]}],
        "loads": {
            "G": {"members": {f"b{at}": [0, 0, -load] for at in range(pieces)}, "nodes": {f"n{pieces}": [axial, 0, 0]}}
        },
    }


def post(**fields):
    return {
        **{"name": "post", "type": "frame", "materials": STEEL, "sections": {"s": HEB}},
        "nodes": {"foot": [0, 0, 0], "head": [0, 0, 3]},
        "members": [{"name": "post", "nodes": ["foot", "head"], "section": "s"}],
        "supports": [{"node": "foot", "fix": ["ux", "uy", "uz", "rx", "ry", "rz"]}],
        **{"loads": {"G": {"nodes": {"head": [0, 0, -20]}}}, "gravity": {"G": 1}, "mass_from": {"G": 1}, **fields},
    }


def solved(model, rules, analysis=STATIC, **more):
    return shakeq.solve({"analysis": analysis, "models": [model], "checks": rules, **more}, histories=True)


def rows_of(result):
    return result.tables["checks"].set_index("check")


def test_a_steel_beam_gets_what_the_plain_function_gives():
    result = solved(
        beam(HEB, STEEL, 6, 8, axial=-80), [{"type": "steel"}, {"type": "deflection", "members": ["*"], "ratio": 250}]
    )
    rows, plain = rows_of(result), checks.steel_member("HEB 200", 235e3, 6, -100, [0, -45, 0]).loc["EN 1993-1-1"]
    assert rows.utilisation.iloc[:-1].to_dict() == approx(plain.utilisation[plain.utilisation > 0].to_dict())
    assert rows.loc["bending about y"][["combination", "distance_m"]].tolist() == ["ULS", 3]
    assert rows.iloc[-1][["combination", "demand"]].tolist() == [
        "SLS",
        approx(5 * 8 * 6**4 / (384 * 210e6 * 5696e-8), rel=5e-4),
    ]
    assert result.values["utilisation"] == rows.utilisation.max()
    assert result.values["structure_mass_t"] == approx(6 * 0.0613, rel=1e-3)


def test_dividing_a_member_does_not_shorten_its_buckling_length():
    rules = [{"type": "steel"}, {"type": "deflection", "members": ["b1"], "ratio": 250}]
    whole, divided = (rows_of(solved(beam(HEB, STEEL, 6, 8, pieces, -80), rules[:pieces])) for pieces in (1, 4))
    assert divided.capacity["buckling about z"].tolist() == approx([whole.capacity["buckling about z"]] * 4)
    assert divided.utilisation["lateral-torsional buckling"].max() >= whole.utilisation["lateral-torsional buckling"]
    assert divided.demand.iloc[-1] == approx(5 * 8 * 6**4 / (384 * 210e6 * 5696e-8), rel=5e-4)


def test_a_timber_beam_with_its_shear_deflection_and_durations():
    pine = {"pine": {"type": "timber", "modulus": "10 GPa", "shear_modulus": "500 MPa"}}
    model = beam(
        {"type": "rectangle", "material": "pine", "width": 0.1, "depth": 0.2}, pine, 4, 2.4, shear_deformation=True
    )
    rules = [{"type": "deflection", "members": ["b0"], "ratio": 200}, {"type": "timber", "grade": 2}]
    rows = rows_of(solved(model, rules))
    assert (rows.demand["deflection, to 1/200"], rows.utilisation["bending"]) == approx((0.01258, 0.692), rel=1e-3)
    assert rows_of(solved(model | {"gravity": {"G": 1}}, rules)).capacity["bending"] == approx(0.8 * 13e3)
    assert rows_of(solved(model, [rules[1] | {"short_term": ["ULS"]}])).capacity["bending"] == approx(1.2 * 13e3)


@pytest.mark.parametrize(
    "model, rule, words",
    [
        (post(), {"type": "steel"}, "free end"),
        (post(), {"type": "timber", "grade": 1}, "not a rectangle of timber"),
        (
            beam({"type": "elastic", "modulus": 2e8, "area": 0.01, "inertia_y": 1e-4}, {}, 6, 1),
            {"type": "steel"},
            "not a rolled",
        ),
        (
            beam(
                {"type": "welded_i", "depth": 1.4, "width": 0.3, "web": 0.01, "flange": 0.02, "material": "S235"},
                STEEL,
                6,
                1,
            ),
            HELD,
            "class 4",
        ),
    ],
)
def test_outside_its_scope_a_member_is_not_checked(model, rule, words):
    result = solved(model, [rule])
    skipped = result.tables["checks"].query("verdict == 'not checked'")
    assert skipped.note.str.contains(words).any() and result.values["unchecked"] == len(skipped)
    assert result.tables["worst_by_code"].verdict[0] == "not checked"


def test_a_time_history_takes_the_forces_of_one_instant(tmp_path):
    for name, seed in (("x", 1), ("y", 2)):
        (tmp_path / f"{name}.AT2").write_bytes(samples.quake(seed))
    tube = {"type": "tube", "diameter": 0.3, "thickness": 0.004, "material": "S235", "elastic": True}  # of class 3
    records = [{"name": "both", "x": {"file": tmp_path / "x.AT2"}, "y": {"file": tmp_path / "y.AT2"}}]
    result = solved(
        post(sections={"s": tube}), [HELD, {"type": "drift"}], {"type": "time_history", "dt": 0.005}, records=records
    )
    rows, history = rows_of(result), result.tables["histories"]
    moments = history[["overturning_moment_kNm", "overturning_moment_y_kNm"]].abs()
    together, resisted = np.hypot(*moments.values.T), rows.capacity["bending about y"]
    row = rows.loc["bending with axial force and shear"]
    assert row.utilisation == approx(rows.utilisation["compression"] + together.max() / resisted, rel=1e-6)
    assert row.time_s == history.time_s[together.argmax()]
    assert together.max() < 0.95 * np.hypot(*moments.max())
    assert rows.demand["damage limitation"].iloc[0] == approx(0.5 * result.values["peak_roof_displacement_m"])


@pytest.mark.parametrize("method", ["cqc", "lateral_force"])
def test_a_spectrum_on_an_oscillator(method):
    result = solved(post(), [HELD, {"type": "drift"}], SPECTRUM | {"method": method, "behaviour_factor": 1.5})
    rows, shear = rows_of(result), 20 * result.values["sa_g"]
    assert rows.demand["bending about y"] == approx(3 * shear)
    assert rows.combination["bending about y"] == "gravity ± x ± 0.3 y"
    assert rows.demand["θ"].iloc[0] == approx(20 * 1.5 * 3**2 / (3 * 210e6 * 5696e-8), rel=1e-3)


def test_a_pushover_is_checked_up_to_its_end():
    result = solved(post(), [HELD], {"type": "pushover", "target_drift": 0.01, "steps": 10})
    row = rows_of(result).loc["bending about y"]
    assert (row.demand, row.combination) == (approx(3 * 210e6 * 5696e-8 * 0.03 / 9, rel=1e-3), "roof drift 0.01")


def test_drift_of_storeys():
    result = solved(samples.block(1), [{"type": "drift"}], SPECTRUM)
    assert rows_of(result).demand["θ"] == approx(300 * 9.80665 / (200000 * 3))


def test_a_flat_slabs_joints_are_in_equilibrium_with_their_columns():
    job = yaml.safe_load(job_text("flat-slab", "gravity"))
    result, slab = (
        shakeq.solve(job),
        {key: value for key, value in job["checks"][0].items() if key not in ("type", "models")},
    )
    forces = result.tables["member_forces"].set_index(["member", "position"])
    rows = result.tables["checks"].set_index(["member", "code", "check"]).utilisation
    weight = 1.35 * (7 * 144 + 16 * 0.25 * 3 * 2.5 * 9.80665) + 1.5 * 2 * 144
    assert result.tables["support_forces"].force_z_kN.sum() == approx(2 * weight)
    below, above = forces.loc["column B1.1", "end"], forces.loc["column B1.2", "start"]
    force, moment = above.axial_kN - below.axial_kN, abs(below.moment_z_kNm) + abs(above.moment_z_kNm)
    across = abs(below.moment_y_kNm - above.moment_y_kNm)
    plain = checks.punching((0.5, 0.5), force, across, moment, ["-y"], **slab).utilisation
    assert rows["column B1.1"].to_dict() == approx(plain.to_dict(), rel=1e-6)
    # Each direction carries the whole load, so the edge's moment nears wL²/12 over a whole bay's width.
    assert 0.85 < moment / (12.45 * 4 * 4**2 / 12) < 1
    for twins in (["B1", "C4", "A2", "D3"], ["A1", "D1", "A4", "D4"]):
        assert all(rows[f"column {each}.1"].tolist() == approx(rows[f"column {twins[0]}.1"].tolist()) for each in twins)


@pytest.mark.parametrize(
    "rule, analysis, words",
    [
        ({"type": "steel", "members": ["pots"]}, STATIC, r"checks\[0\].members: there is no member 'pots'"),
        ({"type": "steel", "models": ["x"]}, STATIC, r"checks\[0\].models"),
        ({"type": "steel", "combinations": ["wind*"]}, STATIC, r"checks\[0\].combinations"),
        ({"type": "steel", "lateral_lenght": 2}, STATIC, "nearest valid name is 'lateral_length'"),
        ({"type": "steel"}, {"type": "static"}, "checks need factored loads"),
        ({"type": "steel"}, {"type": "modal"}, "cannot go with modal"),
        ({"type": "deflection", "nodes": ["head"], "ratio": 100}, STATIC, "with a span"),
        (
            {"type": "punching", "codes": ["snip"], "thickness": 0.2, "effective_depth": 0.17, "tensile_strength": 900},
            STATIC,
            "no column under a slab",
        ),
    ],
)
def test_a_faulty_check_is_refused(rule, analysis, words):
    with pytest.raises(shakeq.InvalidInputError, match=words):
        solved(post(), [rule], analysis)


def test_alternatives_count_collapses_and_models_without_checks(service):
    models = [samples.block(name=name) for name in ("checked", "other")]
    job = samples.job(service.quakes(1, 2), models, [samples.FIXED], scales=[0.2, 30])
    done = service.run(job | {"checks": [{"type": "drift", "models": ["checked"]}]})
    rows = [row for row in service.rows(done["id"], "alternatives") if row["code"] == "all"]
    assert [row["verdict"] for row in rows] == ["passes", "fails", "not checked", "fails"]
    assert [row["note"] for row in rows[1:3]] == ["2 of the cases collapsed", "no check covers it"]
    worst = max(service.rows(done["id"])[:4:2], key=lambda row: float(row["utilisation"]))
    assert (rows[0]["record"], rows[0]["utilisation"]) == (worst["record"], worst["utilisation"])
    stricter = service.run(job | {"checks": [{"type": "drift", "models": ["checked"], "limit": 0.0025}]})
    assert stricter["cases"]["cached"] == 4
    assert float(service.rows(stricter["id"], "alternatives")[0]["utilisation"]) == approx(
        2 * float(worst["utilisation"])
    )
    assert "Worst utilisation by code" in [
        chart["title"] for chart in service.get(f"/v1/jobs/{done['id']}/charts").json()["charts"]
    ]


def test_a_check_that_just_fails_is_not_printed_as_1(service, tmp_path):
    def printed(limit):
        path = samples.job_file(tmp_path, foundations=[samples.FIXED])
        document = yaml.safe_load(path.read_text()) | {"checks": [{"type": "drift", "limit": limit}]}
        path.write_text(yaml.dump(document))
        return command("run", path, "--out", tmp_path, "--url", service.url).stdout

    printed(0.01)
    utilisation = float(pd.read_csv(tmp_path / "alternatives.csv").utilisation[0])
    assert " 1.0012" in printed(0.01 * utilisation / 1.00125)


@pytest.mark.parametrize("name", ["canopy", "flat-slab", "timber-hall"])
def test_the_demos(name, tmp_path):
    done = command("demo", name, "--out", tmp_path)
    assert done.returncode == 0, done.stderr
    rows = pd.read_csv(tmp_path / "checks.csv")
    assert rows[["member", "code", "clause", "utilisation"]].notna().all(axis=None) and "Utilisation" in done.stdout
    worst = pd.read_csv(tmp_path / "alternatives.csv").set_index(["code", "model"])
    if name == "canopy":  # as published
        assert rows[rows.member == "node ridge"].demand.tolist() == approx([0.0338, 0.0741, 0.0317], rel=0.06)
        assert worst.loc["all"].structure_mass_t.is_monotonic_increasing
        assert worst.verdict["EN 1990"].tolist()[:2] == ["passes", "fails"]
    elif name == "flat-slab":
        assert set(worst.verdict["SNiP 2.03.01-84"]) == {"passes"} and "fails" in set(worst.verdict["ACI 318M-14"])
    else:
        assert worst.verdict["all"].tolist() == ["fails", "passes"]
