"""Buildings with omitted parts, braces, walls between grid points, and loads by floor."""

import numpy as np
import pytest
from pytest import approx

from dynamics.checks.runs import Runs
from tests.dynamics.solving import shaking
from tests.exported import script_of
from tests.frames.describing import Solved, building, checked, history, periods, pushover, reinforced
from workers.jobs.validation import InvalidJobError

BARE = {"walls": [], "elastic": True, "self_weight": False, "floor_loads": {"G": 6}, "gravity": {"G": 1}}
ROD = {"type": "elastic", "modulus": 2e8, "area": 1e-3, "inertia_y": 1e-5, "density": 7.85}


def bare(**fields):
    model = building(**BARE | {"bays_x": [5, 6, 4], "bays_y": [4, 5]} | fields)
    return model | {"sections": model["sections"] | {"rod": ROD} | fields.get("sections", {})}


def frame_of(model):
    return checked({"type": "modal"}, model).models[0].frame


def reactions(model):
    found = Solved({"type": "static", "combinations": {"G": {"G": 1}}}, model).support_forces
    places = np.array([frame_of(model).nodes[node] for node in found["node"]])
    return found["force_z_kN"].to_numpy(), places, found


def test_bays_left_out_of_a_whole_side_give_the_smaller_building():
    cut = bare(omit=[{"bays": ["C1:C2"]}], facade_load=2, roof_loads={"G": 3}, self_weight=True)
    assert periods(cut) == approx(periods(cut | {"omit": [], "bays_x": [5, 6]}))


@pytest.mark.parametrize(
    "more", [{}, {"equivalent_loads": "moment"}, {"beams": [], "slab": {"thickness": 0.2, "material": "concrete"}}]
)
def test_an_l_with_a_setback_weighs_what_its_floors_and_facades_do(more):
    omit = [{"bays": ["C2"]}, {"bays": ["C1"], "storeys": 3}]
    by_floor = [{"storeys": 1, "bays": ["A1"], "loads": {"G": 10}}]
    forces, _, _ = reactions(bare(omit=omit, roof_loads={"G": 2}, loads_by_floor=by_floor, facade_load=1, **more))
    tower, wing = 11 * 9, 4 * 4
    floors = 6 * (2 * tower + wing) + 2 * (tower + wing) + (10 - 6) * 5 * 4
    assert forces.sum() == approx(floors + 3 * (2 * (15 + 9) + 2 * (11 + 9)))


def test_each_part_of_a_bay_goes_to_the_nearest_beam_that_is_left():
    """So two bays without the beam between them load the others as one bay does."""
    merged = frame_of(bare(bays_x=[3, 3], bays_y=[4], omit=[{"beams": "B1-B2"}])).loads["G"].members
    single = frame_of(bare(bays_x=[6], bays_y=[4])).loads["G"].members
    assert merged["beam A1-A2.1"] == approx(single["beam A1-A2.1"], rel=1e-3)
    assert merged["beam A1-B1.1"] == approx(single["beam A1-B1.1"], rel=1e-3)
    assert "beam B1-B2.1" not in merged


def test_a_missing_column_leaves_its_load_to_the_others():
    forces, _, found = reactions(bare(omit=[{"columns": ["B2"], "storeys": 1}]))
    assert "B2.0" not in list(found["node"])
    assert forces.sum() == approx(3 * 6 * 15 * 9)


def test_columns_pass_a_void_by_and_are_no_part_of_its_floor():
    frame = frame_of(model := bare(omit=[{"bays": ["A1"], "storeys": 1}]))
    assert "A1.1" in frame.nodes and "A1.1" not in frame.floors[0].nodes
    assert history(model, shaking(1, 0.3, 2.0)).row["peak_worst_drift_ratio"] > 0


@pytest.mark.parametrize(
    ("pattern", "count", "run"), [("diagonal", 1, 5), ("cross", 2, 5), ("chevron", 2, 2.5), ("v", 2, 2.5)]
)
def test_braces_add_their_stiffness(pattern, count, run):
    rigid = {"type": "elastic", "modulus": 2e8, "area": 1e3, "inertia_y": 1e3}
    sections = {"column": rigid | {"inertia_y": 1e-9}, "beam": rigid}
    model = bare(bays_x=[5], bays_y=[], tributary_width=4, storeys=[3], sections=sections)
    found = periods(model | {"braces": [{"bays": "A1-B1", "section": "rod", "pattern": pattern}]})[0]
    stiffness = count * 2e8 * 1e-3 * run**2 / np.hypot(run, 3) ** 3
    assert found == approx(2 * np.pi * np.sqrt(6 * 20 / 9.80665 / stiffness), rel=1e-4)


def steel(**brace):
    sections = {
        name: {"type": "rolled", "profile": own, "material": "steel", "elastic": True}
        for name, own in [("column", "W12X87"), ("beam", "W18X50")]
    }
    sections["tube"] = {"type": "rolled", "profile": "HSS3X3X1/4", "material": "steel", "divisions": 4}
    fields = {"bays_x": [6], "bays_y": [], "tributary_width": 4, "storeys": [4], "elastic": False, "sections": sections}
    return bare(**fields, braces=[{"bays": "A1-B1", "section": "tube", **brace}], large_displacements=True)


def test_a_brace_with_a_bow_buckles_at_eulers_load_and_one_without_is_found_out():
    analysis = {"direction": "-x", "target_drift": 0.004, "steps": 40}
    bowed, straight = (pushover(steel(**own), **analysis) for own in ({"bow": 0.001}, {}))
    euler = np.pi**2 * 2.1e8 * 3.02 * 0.0254**4 / 52
    assert -bowed.members.query("member.str.startswith('brace')")["axial_min_kN"].min() == approx(euler, rel=0.06)
    assert "brace A1/B1.1" in straight.message


def irregular(mirrored):
    """An L with all that a building can have, and its mirror image along x."""
    line = dict(zip("ABCD", "DCBA" if mirrored else "ABCD", strict=True))
    bay = dict(zip("ABC", "CBA" if mirrored else "ABC", strict=True))
    omit = [{"bays": bay["C"] + "2"}, {"bays": bay["C"] + "1", "storeys": 3}]
    omit += [{"columns": line["B"] + "2", "storeys": 1}, {"beams": f"{line['B']}1-{line['B']}2", "storeys": 2}]
    braces = [{"bays": f"{line['A']}1-{line['B']}1", "section": "rod"}]
    braces += [{"lines": line["A"], "section": "rod", "pattern": "chevron"}]
    walls = [{"at": [f"{line['B']}3-{line['C']}3", f"{line['C']}1-{line['C']}2"], "section": "wall"}]
    by_floor = [{"storeys": [1, 2], "bays": bay["A"] + "2", "loads": {"G": 12}}]
    spans = [5, 6, 4][:: -1 if mirrored else 1]
    return bare(bays_x=spans, omit=omit, braces=braces, walls=walls, loads_by_floor=by_floor, facade_load=1.5)


def test_mirrored_it_gives_the_same():
    motion = shaking(1, 0.3, 2.0)._replace(y=shaking(2, 0.3, 2.0).samples)
    plain = history(irregular(False), motion, accidental_eccentricity=0).row
    twin = history(irregular(True), motion._replace(samples=-motion.samples), accidental_eccentricity=0).row
    for column in ("period_1_s", "peak_worst_drift_ratio", "peak_base_shear_kN", "peak_roof_displacement_y_m"):
        assert twin[column] == approx(plain[column], rel=1e-6)


def test_with_fibres_it_agrees_with_opensees():
    damping = {"groups": [{"members": ["beam *"], "factor": 0}]}
    model, motion = irregular(False) | {"elastic": False, "damping": damping}, shaking(1, 0.3, 0.6)
    motion.samples[0] = 0  # OpenSees starts every mass from zero acceleration
    ours = history(model, motion, accidental_eccentricity=0)
    theirs = script_of(ours.job, motion)["run"]()
    assert ours.row["peak_worst_drift_ratio"] == approx(theirs["peak_worst_drift_ratio"], rel=1e-3)


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        (
            {"omit": [{"bays": ["D1"]}]},
            "omit[0].bays: there is no bay 'D1'; each goes by its corner nearest A1, from A1 to C2",
        ),
        ({"omit": [{"bays": ["B1:B2"], "storeys": 3}]}, "leaves floor 3 in 2 pieces"),
        ({"omit": [{"bays": ["A1:C2"], "storeys": 3}]}, "leaves storey 3 no floor"),
        ({"omit": [{"bays": ["A1"], "storeys": [3, 4]}]}, "omit[0].storeys: must be [first, last], up to 3"),
        ({"omit": [{"bays": "A1"}], "walls": [{"at": "A1", "section": "wall"}]}, "names A1, which omit takes away"),
        ({"omit": [{"bays": "A1"}], "braces": [{"bays": "A1-B1", "section": "rod"}]}, "braces[0]: selects no bay"),
        ({"omit": [{"bays": "A1"}], "loads_by_floor": [{"bays": "A1", "loads": {"G": 1}}]}, "are all omitted"),
        (
            {"omit": [{"beams": "A1-B1"}], "braces": [{"lines": 1, "section": "rod", "pattern": "chevron"}]},
            "a wall or a brace needs",
        ),
        ({"braces": [{"lines": 1, "section": "rod", "bow": 0.001}]}, "need large_displacements"),
        (
            {
                "walls": [{"at": "C1-D1", "section": "long"}],
                "sections": {"long": reinforced(0.2, 4)} | building()["sections"],
            },
            "fills its bay",
        ),
    ],
)
def test_what_is_refused(fields, expected):
    with pytest.raises(InvalidJobError) as raised:
        frame_of(bare(**fields))
    assert expected in str(raised.value)


CHEVRON = [{"bays": ["A1-B1"], "pattern": "chevron", "section": "rod"}]


@pytest.mark.parametrize("name", ["beam A1-B1.1", "beam A1-B1.1*", "beam A1-B*.1"])
def test_loads_on_a_beam_that_a_chevron_cuts_run_along_the_whole(name):
    case = {
        "point_loads": [{"member": name, "at": 4, "force": [0, 0, -100]}],
        "partial_loads": [{"member": name, "start": 1, "end": 3, "load": [0, 0, -10]}],
        "members": {"beam A1-B1.1": [0, 0, -2]},
    }
    forces, places, found = reactions(bare(braces=CHEVRON, floor_loads={"G": 0}, loads={"G": case}))
    moment = forces @ places[:, 0] - found["moment_y_kNm"].sum()
    assert (forces.sum(), moment) == approx((100 + 20 + 10, 100 * 4 + 20 * 2 + 10 * 2.5))


@pytest.mark.parametrize("rigid", [True, False])
def test_a_chevron_holds_its_beam_up_and_not_sideways(rigid):
    frame = frame_of(bare(braces=CHEVRON, rigid_floors=rigid))
    runs, half = Runs(frame), next(each for each in frame.members if each.name == "beam A1-B1.1 (part 1)")
    assert [runs.length(runs.between_restraints(half, about)) for about in "yz"] == approx([2.5, 5])


@pytest.mark.parametrize(
    "fields, words",
    [
        ({"storeys": [4], "facade_load": 4}, f"Its upper half, {4 * 48 * 2} kN, would add {384 / 810:.0%}"),
        ({"omit": [{"columns": "B2", "storeys": 1}]}, "nothing stands under column B2.2"),
        ({"braces": [CHEVRON[0] | {"storeys": [2, 3]}]}, "storey 1 lacks the walls or braces above it"),
        ({"braces": CHEVRON, "facade_load": 0.5, "omit": [{"bays": "C2", "storeys": 3}]}, ""),
    ],
)
def test_a_missing_mass_and_irregularities_up_the_height_are_told(fields, words):
    told = " ".join(checked({"type": "modal"}, bare(**fields)).models[0].warnings())
    assert words in told and bool(told) == bool(words)
