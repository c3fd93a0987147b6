"""What a script is told, and which of its loads and analyses become the job."""

from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

from tests.frames.describing import pads
from tests.importing.both import (
    INCH,
    G,
    assert_shaken_alike,
    attempted,
    caveats,
    choose_solver,
    imported,
    in_opensees,
    push,
    shake,
    solved,
    stand,
    stand_in,
)
from tests.importing.frames import HEIGHT, SPAN, E, box, chain, elastic_column, portal
from tests.importing.test_elements import COLUMNS, FIBRES, brace


@pytest.mark.parametrize(
    "build", [lambda ops: portal(ops, FIBRES, more=brace("Truss")), lambda ops: box(ops, "Y", False), box]
)
def test_questions_get_the_answers_of_opensees(build):
    def script(ops):
        build(ops)
        squares, top = ops.eigen("-fullGenLapack", 2), max(ops.getNodeTags())
        ops.reactions()
        shape = np.array(ops.nodeEigenvector(top, 1))
        return [
            *(squares, shape / shape[0], ops.nodeDisp(top), ops.nodeReaction(1), ops.nodeCoord(top), ops.nodeMass(top)),
            *(ops.eleForce(1), ops.eleResponse(3, "localForce"), ops.eleNodes(3), ops.nodeBounds(), [ops.getTime()]),
        ]

    for ours, theirs in zip(script(stand_in()), in_opensees(script), strict=True):
        assert list(ours) == approx(list(theirs), abs=1e-3 * np.abs(theirs).max())


def test_without_a_lateral_analysis_the_job_is_modal_and_has_the_weight():
    found = imported(lambda ops: portal(ops, loaded=False))
    squares = in_opensees(lambda ops: (portal(ops, loaded=False), ops.eigen("-fullGenLapack", 2))[1])
    assert list(solved(found).modes["period_s"])[:2] == approx(2 * np.pi / np.sqrt(squares), rel=1e-6)
    assert "is taken as gravity" in found.model["caveats"][0]


def test_only_the_first_lateral_analysis_is_taken():
    def script(ops):
        portal(ops)
        push(ops, 3, [-1.44], steps=10)
        ops.mass(3, 9.0, 9.0, 0.0)
        shake(ops, 3)

    found = imported(script)
    wanted = {"type": "pushover", "control": "3", "direction": "-x", "target_drift": 0.01, "steps": 10}
    assert found.analysis == wanted | {"load_case": "push"}
    assert found.model["masses"] == imported(portal).model["masses"]


def _loaded_sideways(force):
    def script(ops):
        portal(ops, FIBRES)
        ops.timeSeries("Constant", 2)
        ops.pattern("Plain", 2, 2)
        ops.load(3, force, 0.0, 0.0)
        ops.analyze(1)
        return ops.nodeDisp(3, 1)

    return script


def test_a_loading_by_force_becomes_a_push_to_that_force():
    assert solved(imported(_loaded_sideways(-30.0))).curve["load_factor"].abs().iloc[-1] == approx(1, rel=1e-3)


def test_a_force_past_the_strength_becomes_a_push_past_the_peak():
    found = imported(_loaded_sideways(-3000.0))
    assert (found.analysis["direction"], found.analysis["target_drift"]) == ("-x", approx(0.05))
    assert any("past its strength" in each for each in found.model["caveats"])


def test_a_weight_on_a_path_that_has_levelled_off_stands_and_the_record_starts_late():
    def script(ops):
        portal(ops, more=lambda ops: ops.remove("loadPattern", 1), loaded=False)
        ops.timeSeries("Path", 2, "-time", 0.0, 0.5, 1e5, "-values", 0.0, 1.0, 1.0)
        ops.pattern("Plain", 2, 2)
        ops.load(3, 0.0, -900.0, 0.0)
        ops.load(4, 0.0, -900.0, 0.0)
        choose_solver(ops)
        ops.integrator("LoadControl", 0.25)
        ops.analysis("Static")
        ops.analyze(2)
        ops.rayleigh(1.0, 0.0, 0.0, 0.0)
        return shake(ops, 3)

    assert_shaken_alike(script, 3, 0.01)
    assert "starts at 0.5 s" in caveats(script)


def _with(*commands):
    def script(ops):
        portal(ops)
        for name, *words in commands:
            getattr(ops, name)(*words)
        shake(ops, 3, seconds=0.5)

    return script


@pytest.mark.parametrize(
    ("commands", "expected"),
    [
        ([("pattern", "Plain", 2, 1), ("load", 3, 1.0, 0.0, 0.0)], "changes during the lateral analysis"),
        ([("pattern", "MultipleSupport", 2)], "pattern MultipleSupport is not supported"),
        ([("pattern", "UniformExcitation", 2, 1, "-accel", 1, "-vel0", 2.0)], "from rest"),
        ([("element", "Truss", 9, 1, 77, 1.0, 102)], "names the node 77, which is not defined"),
        (
            [("uniaxialMaterial", "Steel01", 1, 0.0, E, 0.1), ("element", "Truss", 9, 1, 4, 1.0, 1)],
            "no sound bilinear law",
        ),
    ],
)
def test_what_would_change_the_result_stops_the_import(commands, expected):
    assert expected in attempted(_with(*commands)).faults[0]


def test_a_record_with_words_among_its_numbers_is_refused():
    def script(ops):
        chain(ops)
        ops.timeSeries("Path", 1, "-dt", 0.01, "-filePath", "a.at2")
        ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
        ops.analysis("Transient")
        ops.analyze(5, 0.01)

    assert "a.at2, whose line 1 holds 'NPTS='" in attempted(script, files={"a.at2": "NPTS= 3\n0 1 2"}).faults[0]


def test_floors_and_footings_are_found_and_can_be_overruled():
    def more(ops):
        ops.node(5, 0.0, 2 * HEIGHT, "-mass", 0.2, 0.0, 0.0)
        ops.element("elasticBeamColumn", 4, 3, 5, 20.0, E, 700.0, 1)

    def found(**options):
        model = imported(lambda ops: portal(ops, more=more), **options).model
        return [each["nodes"][0] for each in model["floors"]], [
            each["node"] for each in model["supports"] if "footing" in each
        ]

    assert found(floors=(3, 5)) == (["3", "5"], ["1", "2"])
    assert found(roof=4, footings=(2,)) == (["4"], ["2"])
    assert "--roof: the model has no node 1" in attempted(portal, roof=1).faults[0]


@pytest.mark.parametrize("share", [0, 0.5, 1])
def test_the_slip_of_a_columns_shear_spring_is_drift(share):
    def column(ops, tag, foot, head):
        ops.uniaxialMaterial("Steel01", tag, 10.0, 500.0, 0.0)
        lower, upper = foot if share == 0 else 10 + tag, head if share == 1 else 20 + tag
        for node in {lower, upper} - {foot, head}:
            ops.node(node, ops.nodeCoord(foot, 1), share * HEIGHT)
        for number, ends in enumerate([(foot, lower), (upper, head)], 3):
            if ends[0] != ends[1]:
                elastic_column(ops, 10 * number + tag, *ends)
        ops.element("zeroLength", tag, lower, upper, "-mat", tag, "-dir", 1)
        ops.equalDOF(lower, upper, 2, 3)

    row = solved(imported(lambda ops: (portal(ops, column), shake(ops, 3)))).row
    assert row["peak_worst_drift_ratio"] == approx(row["peak_drift_ratio"], rel=0.01)
    assert row["peak_drift_ratio"] > 0.01


def test_light_storeys_low_storeys_and_a_basements_top_are_floors():
    def more(ops):
        for tag, (below, rise, mass) in enumerate([(3, 400.0, 0.2), (5, 90.0, 0.01)], 5):
            ops.node(tag, 0.0, ops.nodeCoord(below, 2) + rise, "-mass", mass, 0.0, 0.0)
            elastic_column(ops, tag, below, tag)
        ops.fixY(HEIGHT, 1, 0, 0)

    def script(ops):
        portal(ops, more=more, loaded=False)

    assert [each["nodes"][0] for each in imported(script).model["floors"]] == ["3", "5", "6"]
    assert "the mass of the node 6 lies above the roof" in caveats(script, roof=5)


def test_wind_that_is_applied_with_the_weight_stands_through_the_record():
    def wind(ops):
        ops.pattern("Plain", 2, 1)
        ops.load(3, 10.0, 0.0, 0.0)

    assert_shaken_alike(lambda ops: (portal(ops, FIBRES, more=wind), shake(ops, 3))[1], 3)


def test_a_chain_of_constraints_is_named():
    def more(ops):
        ops.node(5, 0.0, HEIGHT)
        ops.equalDOF(3, 4, 1)
        ops.equalDOF(4, 5, 1, 2, 3)

    assert "at the node 4; here it is exact" in caveats(lambda ops: portal(ops, more=more))


def test_an_imported_frame_stands_on_soil():
    found = imported(_with())
    fixed, sprung = (solved(found, *soil).row for soil in ([], [pads("springs", 1.2, groups=["base"])]))
    assert sprung["period_1_s"] > 1.1 * fixed["period_1_s"]
    assert sprung["peak_footing_rotation_rad"] > 0


def test_springs_are_storeys_whose_heights_must_be_given():
    assert "import it with --heights" in caveats(chain)
    found = imported(chain, heights=(150.0, 120.0))
    assert [each["height"] for each in found.model["storeys"]] == approx([150 * INCH, 120 * INCH])
    assert "--heights" not in str(found.model)


def _written_another_way(ops, force=1.0, length=1.0, sign=1, first=1, pieces=1):
    """`force` and `length` are a kip and an inch in its units."""
    ops.model("basic", "-ndm", 2)
    ops.geomTransf("Linear", 1)
    ops.uniaxialMaterial("ElasticPP", 1, 1e6 * force * length, *(sign * np.array([1.5e-3, -8e-4])[::sign]))
    tags = iter(range(first, first + 1000))

    def node(x, y):
        ops.node(tag := next(tags), sign * x * length, y * length)
        return tag

    def member(start, end):
        places = np.linspace(ops.nodeCoord(start), ops.nodeCoord(end), pieces + 1)[1:-1] / length * (sign, 1)
        nodes = [start, *(node(*each) for each in places), end]
        for ends in pairwise(nodes):
            sizes = 20 * length**2, E * force / length**2, 700 * length**4
            ops.element("elasticBeamColumn", next(tags), *ends[::sign], *sizes, 1)

    left, right, hinged = node(0, HEIGHT), node(SPAN, HEIGHT + 10), node(0, 0)
    feet = node(0, 0), node(SPAN, 0)
    for ends in [(hinged, left), (feet[1], right), (left, right)][::sign]:
        member(*ends)
    ops.element("zeroLength", next(tags), feet[0], hinged, "-mat", 1, "-dir", 3)
    ops.equalDOF(feet[0], hinged, 1, 2)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for foot, head in zip(feet, (left, right), strict=True):
        ops.fix(foot, 1, 1, 1)
        ops.mass(head, 0.3 * force / length, 0.0, 0.0)
        ops.load(head, 0.0, -60 * force, sign * 100 * force * length)
    stand(ops)
    ops.rayleigh(0.5, 0.0, 0.003, 0.0)
    ops.timeSeries("Trig", 2, 0.0, 2.0, 0.5, "-factor", sign * 0.5 * G * length)
    ops.pattern("UniformExcitation", 2, 1, "-accel", 2)
    ops.analysis("Transient")
    ops.analyze(200, 0.01)


@pytest.mark.parametrize(
    ("units", "way"),
    [
        ("N,mm", {"force": 4448.2216152605, "length": 25.4}),
        ("tf,cm", {"force": 0.45359237, "length": 2.54}),
        ("kip,in", {"sign": -1}),
        ("kip,in", {"first": 9997}),
        ("kip,in", {"pieces": 3}),
    ],
)
def test_the_answer_is_the_same_in_other_units_mirrored_renamed_and_divided(units, way):
    columns = "period_1_s", "peak_roof_displacement_m", "peak_worst_drift_ratio", "peak_base_shear_kN"
    plain = solved(imported(_written_another_way))
    other = solved(imported(lambda ops: _written_another_way(ops, **way), units))
    assert plain.links["energy_kNm"].max() > 1
    assert [other.row[name] for name in columns] == approx([plain.row[name] for name in columns], rel=1e-5)


def test_a_rigid_beam_loses_no_response():
    """A residual force on it moves the whole frame, however little it strains the beam."""

    def script(stiffer):
        def build(ops):
            portal(ops, COLUMNS["wide flange"], ("Linear",), loaded=False)
            ops.remove("element", 3)
            ops.remove("loadPattern", 1)
            ops.element("elasticBeamColumn", 3, 3, 4, 25 * stiffer, E, 1500 * stiffer, 2)
            ops.rayleigh(0.0, 0.0, 0.01, 0.0)
            return shake(ops, 3, pga=0.02 * G)

        return build

    ours = solved(imported(script(1e8))).row["peak_roof_displacement_m"]
    assert ours == approx(in_opensees(script(1e4))[0] * INCH, rel=1e-3)
