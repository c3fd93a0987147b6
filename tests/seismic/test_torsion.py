"""Floors that twist, against closed forms and OpenSees."""

import numpy as np
import pytest
from pytest import approx

import shakeq
from dynamics.interchange.opensees.case import export_case
from records.units import G
from tests.dynamics.solving import shaking
from tests.frames.describing import ALL, Solved, building, checked, frame, history, pushover
from tests.needs import opensees
from tests.seismic.plans import FLAT, GROUND_B, E, irregular, table_on_legs, under, warnings_of

MASS, INERTIA, HEIGHT, LENGTH, WIDTH = 60, 900, 3, 8, 12


def stiffness(inertias):
    """Of `table_on_legs`, over the sway along x and the twist at its centre."""
    near, far = (2 * 3 * E * each / HEIGHT**3 for each in inertias)
    coupling = (near - far) * WIDTH / 2
    return np.array([[near + far, coupling], [coupling, (near + far) * (LENGTH**2 + WIDTH**2) / 4]])


def edge_drifts(motion):
    return np.array([[1, WIDTH / 2], [1, -WIDTH / 2]]) @ motion / HEIGHT


def test_the_modes_of_a_floor_with_its_own_inertia():
    inertias, roots = (6e-3, 2e-3), np.sqrt([MASS, INERTIA])
    squares, shapes = np.linalg.eigh(stiffness(inertias) / np.outer(roots, roots))
    modes = Solved({"type": "modal"}, table_on_legs(inertias)).modes
    coupled = modes[modes["effective_mass_ratio_y"] < 0.5]
    assert list(coupled["period_s"]) == approx(2 * np.pi / np.sqrt(squares), rel=1e-5)
    assert list(coupled["effective_mass_ratio_rz"]) == approx(shapes[1] ** 2, rel=1e-4)
    assert coupled["effective_inertia_t_m2"].sum() == approx(INERTIA)


@pytest.mark.parametrize("inertias", [(2e-3, 2e-3), (6e-3, 2e-3), (2e-3, 6e-3)])
@pytest.mark.parametrize("eccentricity", [0, 0.05])
def test_lateral_forces_act_beside_the_centre_of_mass(inertias, eccentricity):
    force, arm = 0.5 * G * MASS, eccentricity * WIDTH
    motions = np.linalg.solve(stiffness(inertias), [[force, force], [force * arm, -force * arm]])
    solved = under(FLAT, table_on_legs(inertias), method="lateral_force", accidental_eccentricity=eccentricity)
    row, worst = solved.storeys.set_index("combination").loc["x"], np.abs(edge_drifts(motions)).max()
    assert row["worst_drift_ratio"] == approx(worst, rel=1e-5)
    assert row["edge_to_centre_drift_ratio"] == approx(worst * HEIGHT / motions[0].max(), rel=1e-5)
    assert ("torsionally irregular" in (solved.message or "")) == (inertias[0] != inertias[1])


def test_modes_are_combined_on_each_line_with_the_mass_moved():
    inertias, peaks = (6e-3, 2e-3), []
    for arm in (0.05 * WIDTH, -0.05 * WIDTH):
        to_centre, roots = np.array([[1, arm], [0, 1]]), np.sqrt([MASS, INERTIA])  # from the moved mass's motion
        squares, shapes = np.linalg.eigh(to_centre.T @ stiffness(inertias) @ to_centre / np.outer(roots, roots))
        motions = shapes / roots[:, np.newaxis] * shapes[0] * roots[0] * 0.5 * G / squares
        peaks += np.linalg.norm(edge_drifts(to_centre @ motions), axis=1).tolist()
    # Its legs are alike along y, so that a shift along x changes the answer only a little.
    storeys = under(FLAT, table_on_legs(inertias), method="srss", accidental_eccentricity=0.05).storeys
    assert storeys["worst_drift_ratio"][0] == approx(max(peaks), rel=0.02)


def test_a_push_is_steered_at_the_centre_of_mass_or_at_a_control_node():
    inertias = (6e-3, 2e-3)
    motion = np.linalg.solve(stiffness(inertias), [1, 0])
    central, edged = (
        pushover(table_on_legs(inertias), steps=10, spectrum=GROUND_B, **fields) for fields in ({}, {"control": "t01"})
    )
    last, flexible = central.curve.iloc[-1], edge_drifts(motion)[1]
    assert (last["base_shear_kN"], last["load_factor"]) == approx((0.02 * HEIGHT / motion[0],) * 2, rel=1e-5)
    assert edged.curve["base_shear_kN"].iloc[-1] == approx(0.02 / flexible, rel=1e-5)
    period = 2 * np.pi * np.sqrt(MASS * motion[0])
    assert 0.15 < period < 0.5
    assert central.row["target_roof_displacement_m"] == approx(2.5 * 1.2 * 0.24 * G * MASS * motion[0], rel=1e-4)
    assert edged.row["peak_worst_drift_ratio"] == approx(central.row["peak_worst_drift_ratio"], rel=1e-4)
    assert edged.row["target_roof_drift_ratio"] == approx(edged.row["peak_worst_drift_ratio"], rel=1e-4)


def test_a_control_node_must_be_one_above_the_base():
    for node, words in (("nowhere", "nowhere"), ("b00", "not above")):
        job = checked({"type": "pushover", "control": node}, table_on_legs())
        (fault,) = job.analysis.faults(job.models, [])
        assert (fault.place, words in fault.message) == ("control", True)


def test_the_columns_carry_a_bare_nodes_load():
    model = table_on_legs() | {"loads": {"P": {"nodes": {"centre": [0, 0, -600]}, "moments": {"centre": [0, 800, 0]}}}}
    reactions = Solved({"type": "static"}, model).support_forces.set_index("node")["force_z_kN"]
    assert dict(reactions) == approx({"b00": 100, "b01": 100, "b10": 200, "b11": 200})


def wall_on(line):
    return building(elastic=True, bays_y=[5, 5], storeys=[3, 3], walls=[{"at": f"B{line}", "section": "wall"}])


def test_a_building_and_its_mirror_image_both_fail_on_their_open_side():
    analysis = {"type": "response_spectrum", "spectrum": GROUND_B}
    centre = under(GROUND_B, wall_on(1)).row["peak_drift_ratio"]
    check = {"type": "drift", "reduction": 1, "limit": 1.2 * centre}
    first, second = (shakeq.solve({"analysis": analysis, "models": [wall_on(at)], "checks": [check]}) for at in (1, 3))
    for result in (first, second):
        assert result.values["peak_drift_ratio"] == approx(centre)
        rows = result.tables["checks"].query("check == 'damage limitation' and member.str.endswith('x')")
        assert "fails" in set(rows["verdict"])
    assert first.values["utilisation"] == approx(second.values["utilisation"])
    assert first.values["utilisation"] == approx(first.values["peak_worst_drift_ratio"] / check["limit"])


def test_collapse_goes_by_the_worst_line():
    motion = shaking(3, duration=3)
    row = history(wall_on(1), motion).row
    limit = (row["peak_drift_ratio"] + row["peak_worst_drift_ratio"]) / 2
    for line, open_side in ((1, "3."), (3, "1.")):
        solved = history(wall_on(line), motion, collapse_drift=limit)
        assert (solved.status, open_side in solved.message.partition(" to ")[0]) == ("collapsed", True)


def test_a_short_column_on_a_step_drifts_more():
    nodes = {"A": [0, 0, 0], "B": [0, 0, 4], "C": [6, 0, 4], "D": [6, 0, 3]}
    model = frame(nodes, {"AB": {}, "BC": {}, "DC": {}}, {"A": ALL, "D": ALL}, plane="xz", masses={"B": 10})
    row = under(FLAT, model | {"floors": [{"nodes": ["B", "C"], "rigid": True}]}).row
    assert row["peak_worst_drift_ratio"] == approx(4 * row["peak_drift_ratio"])


def test_a_towers_worst_drift_does_not_depend_on_its_segments():
    def tower(*lengths):
        segments = [{"length": length, "diameter": 1.2, "thickness": 0.01} for length in lengths]
        return under(FLAT, {"name": "t", "type": "tower", "segments": segments, "log_decrement": 0.02}).row

    whole, parts = tower(30), tower(10, 15, 5)
    assert whole["peak_worst_drift_ratio"] == approx(parts["peak_worst_drift_ratio"], rel=1e-3)


def test_a_job_says_when_its_masses_are_not_moved():
    model = table_on_legs()
    assert "accidental torsion is not included" in warnings_of(under(FLAT, model))
    assert not warnings_of(under(FLAT, model, accidental_eccentricity=0.05))
    loose = {name: value for name, value in model.items() if name != "floors"}
    del loose["nodes"]["centre"]
    job = checked({"type": "pushover", "accidental_eccentricity": 0.05}, loose | {"masses": {"t00": 5}})
    assert any("cannot move it" in warning for warning in job.analysis.warnings(job.models, []))


def exported(job, motion=None, sense=0):
    opensees()
    names = {"__name__": "exported"}
    exec(export_case("test", job.analysis, job.models[0], job.foundations[0], motion, sense=sense).text, names)
    return names["run"]()


def weighed_at_its_centre():
    return table_on_legs((3e-3, 1e-3)) | {"loads": {"G": {"nodes": {"centre": [0, 0, -900]}}}, "gravity": {"G": 1}}


@pytest.mark.parametrize("model", [irregular(0, True), irregular(1, False), weighed_at_its_centre(), wall_on(1)])
def test_a_time_history_is_the_envelope_of_opensees_runs(model):
    motion = shaking(2, duration=2)
    motion.samples[0] = 0  # OpenSees starts every mass from zero acceleration
    ours = history(model, motion, accidental_eccentricity=0.05)
    runs = [exported(ours.job, motion, sense) for sense in (0, 1)]
    assert runs[0]["peak_worst_drift_ratio"] != approx(runs[1]["peak_worst_drift_ratio"], rel=0.01)
    theirs = {name: max(run[name] for run in runs) for name in runs[0]}
    assert {name: ours.row[name] for name in theirs} == approx(theirs, rel=2e-3, abs=2e-6)


@pytest.mark.parametrize("model", [irregular(0, True), irregular(1, False), weighed_at_its_centre()])
def test_an_eccentric_push_is_one_of_opensees_two(model):
    ours = pushover(model, steps=5, target_drift=0.004, accidental_eccentricity=0.1)
    own = ours.row["last_base_shear_kN"] / 0.004
    slopes = [shear / drift for drift, shear in (exported(ours.job, sense=sense).popitem() for sense in (0, 1))]
    assert min(abs(own / slope - 1) for slope in slopes) < 1e-3
    assert slopes[0] != approx(slopes[1], rel=3e-3)


def test_legs_that_lean_under_a_mast_are_a_line():
    nodes = {"A": [-4, 0, 0], "B": [4, 0, 0], "C": [0, 0, 3], "D": [0, 0, 4]}
    model = frame(
        nodes,
        {"AC": {}, "BC": {}, "CD": {}},
        {
            "A": ["ux", "uz"],
            "B": ["ux", "uz"],
        },
        plane="xz",
    )
    solved = Solved({"type": "static"}, model | {"loads": {"P": {"nodes": {"C": [100, 0, 0]}}}})
    assert solved.row["peak_worst_drift_ratio"] == approx(
        max(abs(solved.node("D")["displacement_x_m"]) / 4, abs(solved.node("C")["rotation_y_rad"]))
    )
