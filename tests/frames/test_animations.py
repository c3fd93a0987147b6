"""A case's animation holds what its tables do, and what closed forms give."""

import json
from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from dynamics.analyses.animation import film as films
from dynamics.analyses.animation.channels import Channel, packed, unpacked
from dynamics.models.scene import scene_of
from dynamics.solver.motion import Motion
from records.artificial import artificial_motion
from tests import samples
from tests.frames.describing import IY, E, building, cantilever, checked, frame, pads, reinforced
from workers.jobs.plan import Plan
from workers.jobs.validation import parse_job

QUAKE = Motion(9.81 * artificial_motion(1, 0.5, 4.0), 0.01, 1.0)
TIES = {"ties": {"diameter": 0.006, "spacing": 0.3}, "divisions": 5}
GROUPS = ("interior", "perimeter", "corner", "wall")


class Filmed:
    def __init__(self, analysis, model, foundation=samples.FIXED, checks=(), motion=QUAKE):
        fields = {"analysis": analysis, "models": [model], "foundations": [foundation], "checks": list(checks)}
        records = [{"id": "none"}] * (analysis["type"] == "time_history")
        plan = Plan(parse_job(fields | {"records": records, "animation": True}), [])
        outcome = plan.solver_of(plan.case(0)).solve(motion, lambda: None)
        self.text = outcome.details["animation"]["film"][0]
        self.film, self.row, self.status = json.loads(self.text), outcome.row, outcome.status
        self.tables = {name: pd.DataFrame(table) for name, table in outcome.details.items()}
        self.names = [member["name"] for member in self.film["scene"]["members"]]

    def channel(self, name):
        return unpacked(Channel(**self.film["channels"][name]))

    def node(self, name):
        at = self.film["scene"]["nodes"].index(name)
        return self.channel("nodes")[:, 6 * at : 6 * at + 6]

    def forces(self):
        """Frames × members × stations × 6."""
        forces = self.channel("forces").reshape(len(self.film["labels"]), -1, 3, 6)
        forces[:, :, 2, :4] += forces[:, :, 0, :4]
        forces[:, :, 1] += (forces[:, :, 0] + forces[:, :, 2]) / 2
        return forces

    def rating(self, title):
        return next(each for each in self.film["ratings"] if each["title"].startswith(title))


@pytest.mark.parametrize("seed", range(4))
def test_packing_keeps_each_column_within_a_share_of_its_own_range(seed):
    random = np.random.RandomState(seed)
    rows = random.normal(size=(random.randint(1, 60), 7)).cumsum(axis=0) * 10.0 ** random.randint(-3, 4, 7)
    assert (
        np.abs(unpacked(packed(rows)) - rows) <= np.ptp(rows, axis=0) / 3900 + 1e-6 * np.abs(rows).max(axis=0)
    ).all()


def test_a_mode_along_y_moves_along_y_and_says_so():
    filmed = Filmed({"type": "modal"}, cantilever(masses={"B": 10}))
    assert filmed.film["labels"][0].endswith("mass 100% along y")
    tip = filmed.node("B")[0]
    assert (tip[0], abs(tip[3] / tip[1])) == (approx(0, abs=1e-3 * abs(tip[1])), approx(1.5 / 4, rel=2e-3))


def test_a_combination_has_the_closed_forms_moments_and_deflection():
    loads = {"G": {"members": {"AB": [0, 0, -3]}}}
    analysis = {"type": "static", "combinations": {"light": {"G": 1}, "heavy": {"G": 2}}}
    filmed = Filmed(analysis, cantilever(tip=(4, 0, 0), loads=loads))
    assert filmed.film["labels"] == ["light", "heavy"]
    assert filmed.forces()[1, 0, :, 4] == approx([6 * 4**2 / 2, 6 * 2**2 / 2, 0], abs=1e-3)
    assert filmed.node("B")[:, 2] == approx([-load * 4**4 / (8 * E * IY) for load in (3, 6)], rel=1e-4)


def test_a_pinned_strut_buckles_between_nodes_that_stay_put():
    supports = {"A": ["ux", "uz"], "B": ["ux"]}
    model = frame(
        {"A": [0, 0, 0], "B": [0, 0, 4]}, {"AB": {}}, supports, plane="xz", loads={"G": {"nodes": {"B": [0, 0, -1e3]}}}
    )
    filmed = Filmed({"type": "buckling", "modes": 1}, model)
    assert f"{np.pi**2 * E * IY / 4**2 / 1e3:.3g} times" in filmed.film["labels"][0]
    start, middle, end = np.abs(filmed.forces()[0, 0, :, 4])
    assert middle > 1e3 * max(start, end)


@pytest.mark.parametrize("foundation", [samples.FIXED, samples.ROCKING], ids=lambda each: each["name"])
def test_storeys_reach_the_peaks_of_their_tables(foundation):
    filmed = Filmed({"type": "time_history"}, samples.block(), foundation)
    roof = filmed.node("floor 3")[:, 0]
    assert np.abs(roof - roof[0]).max() == approx(filmed.row["peak_roof_displacement_m"], rel=2e-3)
    least, greatest = unpacked(Channel(**filmed.film["envelope"])).reshape(2, 3, 3, 6)[:, :, 0, 2]
    assert np.maximum(-least, greatest) == approx(list(filmed.tables["storeys"]["peak_shear_kN"]), rel=1e-5)
    if foundation is samples.ROCKING:
        assert filmed.channel("gaps").max() == approx(filmed.row["peak_uplift_m"], rel=0.01)
        assert np.abs(filmed.channel("footings")[:, 4]).max() == approx(
            filmed.row["peak_footing_rotation_rad"], rel=0.01
        )


def test_a_buildings_frames_reach_its_envelopes_and_thinning_keeps_the_peaks(monkeypatch):
    arguments = (
        {"type": "time_history", "dt": 0.01},
        building(elastic=True, storeys=[3, 3]),
        pads("springs", 3, groups=GROUPS),
    )
    whole = Filmed(*arguments)
    members = whole.tables["members"]
    for at, name in ((0, "axial_{}_kN"), (2, "shear_z_{}_kN"), (4, "moment_y_{}_kNm")):
        for pick, end in ((np.max, "max"), (np.min, "min")):
            stated = members[name.format(end)].to_numpy()
            assert pick(whole.forces()[..., at], axis=0).ravel() == approx(stated, abs=2e-3 * np.abs(stated).max())
    assert [each["name"] for each in whole.film["scene"]["footings"]] == list(whole.tables["footings"]["node"])

    monkeypatch.setattr(films, "MOST_BYTES", len(whole.text) // 3)
    thin = Filmed(*arguments)
    assert len(thin.text) <= len(whole.text) // 3 and "frames of" in thin.film["remarks"][0]
    shears = np.array(thin.film["traces"][2]["y"])[thin.film["points"]]
    assert np.abs(shears).max() == approx(thin.row["peak_base_shear_kN"], rel=1e-4)
    assert thin.film["envelope"] == whole.film["envelope"]


def test_a_push_is_coloured_as_its_tables_rate_it_and_shows_when_members_fail():
    sections = {"column": reinforced(0.3, 0.3, **TIES), "beam": reinforced(0.3, 0.6, top=4, bottom=4, **TIES)}
    model = building(bays_y=[], tributary_width=3, walls=[], storeys=[3, 3], sections=sections)
    filmed = Filmed(
        {"type": "pushover", "target_drift": 0.03, "steps": 40, "damage": {"seismic_detailing": False}}, model
    )
    assert filmed.film["traces"][0]["y"] == approx(list(filmed.tables["curve"]["base_shear_kN"]), rel=1e-4, abs=1e-6)
    levels = dict(zip(*(filmed.tables["damage"][name] for name in ("member", "en1998_3_level")), strict=True))
    bands = {name: band for name, (band, _) in filmed.rating("Damage")["members"].items()}
    assert bands == {name: {"DL": 0, "SD": 1, "NC": 2}.get(level, 3) for name, level in levels.items()}
    assert {0, 3} <= set(bands.values())
    first, stated = filmed.film["failures"][0], filmed.tables["member_failures"].iloc[0]
    drifts = filmed.film["traces"][0]["x"]
    assert first["members"] == [stated["member"]]
    assert drifts[first["frame"] - 1] < stated["roof_drift_ratio"] <= drifts[first["frame"]] + 1e-6


def test_a_failed_check_and_one_that_is_not_checked_have_their_own_colours():
    steel = {"type": "rolled", "profile": "IPE 200", "material": "steel", "elastic": True}
    nodes = {"A": [0, 0, 0], "B": [3, 0, 0], "C": [4, 0, 0]}
    model = frame(
        nodes,
        {"AB": {}, "BC": {"section": "other"}},
        {"A": ["ux", "uz", "ry"]},
        steel,
        plane="xz",
        sections={"other": {"type": "elastic", "modulus": E, "area": 0.01, "inertia_y": IY}},
        loads={"G": {"nodes": {"C": [0, 0, -30]}}},
    )
    checks = [
        {"type": "steel", "buckling_length_z": 1, "lateral_length": 1},
        {"type": "deflection", "nodes": ["C"], "span": 4, "ratio": 250, "combinations": ["U"]},
    ]
    rating = Filmed({"type": "static", "combinations": {"U": {"G": 1}}}, model, checks=checks).rating("Utilisation")
    assert {name: band for name, (band, _) in rating["members"].items()} == {"AB": 3, "BC": -1}
    assert "node C" in rating["remark"]


def test_a_collapse_is_filmed_up_to_its_instant():
    filmed = Filmed({"type": "time_history", "dt": 0.01, "collapse_drift": 0.002}, samples.block())
    assert (filmed.status, filmed.film["traces"][0]["x"][-1]) == ("collapsed", approx(filmed.row["collapse_time_s"]))


def test_a_scene_has_the_sections_supports_and_loads_that_were_given():
    tee = {
        "type": "tee",
        "material": "concrete",
        "width": 0.2,
        "depth": 0.6,
        "flange_width": 1.0,
        "flange_thickness": 0.1,
        "elastic": True,
    }
    model = frame(
        {"A": [0, 0, 0], "B": [5, 0, 0]},
        {"AB": {}},
        {"A": ["ux", "uz"], "B": ["uz"]},
        tee,
        plane="xz",
        loads={"G": {"members": {"AB": [0, 0, -7]}}},
        gravity={"G": 1.5},
    )
    scene = asdict(scene_of(checked({"type": "static"}, model).models[0]))
    web, flange = np.array(scene["outlines"][0])
    assert (web[:, 1].min(), flange[:, 1].max()) == approx((-0.4, 0.2))
    assert [each["kind"] for each in scene["supports"]] == ["pinned", "roller"]
    assert scene["loads"]["as it stands"]["members"] == [[0, 0, 0, -10.5]]
