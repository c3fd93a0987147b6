"""Point loads and partial loads, against closed forms and against the member without them."""

import numpy as np
import pytest
from pytest import approx

import shakeq
from tests.dynamics.solving import shaking
from tests.exported import script_of
from tests.frames.describing import ALL, ELASTIC, IY, E, Solved, building, checked, frame, history, periods, static
from workers.jobs.validation import InvalidJobError

SPAN = 6.0
PINNED = {"A": ["ux", "uz"], "B": ["uz"]}


def beam(supports=PINNED, member=None, **fields):
    return frame({"A": [0, 0, 0], "B": [SPAN, 0, 0]}, {"AB": member or {}}, supports, plane="xz", **fields)


def point(at, force=10, member="AB"):
    return {"point_loads": [{"member": member, "at": at, "force": [0, 0, -force]}]}


def test_a_point_load_on_a_simple_span():
    solved = static(beam(), point("150 cm"))
    assert solved.member_forces["moment_y_kNm"].abs().max() == approx(10 * 1.5 * 4.5 / SPAN)
    deepest = 10 * 1.5 * (SPAN**2 - 1.5**2) ** 1.5 / (9 * 3**0.5 * SPAN * E * IY)
    assert solved.row["peak_deflection_m"] == approx(deepest, rel=1e-3)
    assert list(solved.member_forces["member"].unique()) == ["AB (part 1)", "AB (part 2)"]


@pytest.mark.parametrize("at", [0, 0.02, 2, 5.97, 6])
def test_a_built_in_beam_has_the_fixed_end_forces_wherever_the_load_lies(at):
    solved, rest = static(beam({"A": ALL, "B": ALL[1:]}), point(at)), SPAN - at
    assert solved.support("A")["force_z_kN"] == approx(10 * rest**2 * (SPAN + 2 * at) / SPAN**3, abs=1e-3)
    assert abs(solved.support("A")["moment_y_kNm"]) == approx(10 * at * rest**2 / SPAN**2, abs=5e-3)


@pytest.mark.parametrize(("start", "end"), [(1, 4), (0, 6), (0.03, 5.98), (2, 2.01)])
def test_a_partial_load_keeps_its_force_and_its_centre(start, end):
    solved = static(beam(), {"partial_loads": [{"member": "A*", "start": start, "end": end, "load": [0, 0, -5]}]})
    total, centre = 5 * (end - start), (start + end) / 2
    left = total * (1 - centre / SPAN)
    assert [solved.support(node)["force_z_kN"] for node in "AB"] == approx([left, total - left])
    assert solved.member_forces["moment_y_kNm"].abs().max() == approx(left * (start + left / 10), rel=2e-3)


def portal(loads, **beam_fields):
    nodes = {"A": [0, 0, 0], "B": [0, 0, 3], "C": [6, 0, 3], "D": [6, 0, 0]}
    return frame(
        *(nodes, {"AB": {}, "BC": beam_fields, "DC": {}}, {"A": ALL, "D": ALL}),
        **{"plane": "xz", "floors": [{"nodes": ["B", "C"]}], "sections": {"deep": ELASTIC | {"inertia_y": 3 * IY}}},
        **{"loads": {"G": loads}, "gravity": {"G": 1}, "mass_from": {"G": 1}},
    )


HINGES = {"yield_moment_y": 130, "hardening": 0.2}
OFFSETS = {"start": [0.3, 0, -0.1], "end": [-0.2, 0, -0.1]}


@pytest.mark.parametrize(
    "fields", [{"hinges": HINGES}, {"offsets": OFFSETS, "releases": {"end": ["moment_y"]}}, {"end_section": "deep"}]
)
def test_an_even_load_in_two_partial_ones_changes_nothing(fields):
    halves = [{"member": "BC", "end": 1.7, "load": [0, 0, -40]}, {"member": "BC", "start": 1.7, "load": [0, 0, -40]}]
    whole, divided = portal({"members": {"BC": [0, 0, -40]}}, **fields), portal({"partial_loads": halves}, **fields)
    assert periods(divided) == approx(periods(whole), rel=1e-6)
    first, second = (history(model, shaking(1, 1.2, 3.0)) for model in (whole, divided))
    assert "hinges" not in fields or first.hinges["energy_kNm"].max() > 0.5
    for column in ("peak_roof_displacement_m", "peak_base_shear_kN"):
        assert second.row[column] == approx(first.row[column], rel=2e-3)


def test_it_is_exported():
    solved = Solved({"type": "static"}, portal(point(2, 300, "BC")))
    theirs = script_of(solved.job, combination="G")["run"]()
    assert theirs["peak_node_deflection_m"] == approx(solved.row["peak_node_deflection_m"], rel=1e-6)


def test_a_check_that_names_the_member_finds_the_moment_under_the_load():
    steel = {"type": "rolled", "profile": "IPE 300", "material": "steel", "elastic": True}
    model = beam(section=steel, loads={"P": point(3, 80)})
    lengths = {"buckling_length_z": 0.5, "lateral_length": 0.5}
    job = {
        "analysis": {"type": "static", "combinations": {"U": {"P": 1}}},
        "models": [model],
        "checks": [{"type": "steel", "members": ["AB"], **lengths}],
    }
    assert shakeq.solve(job).values["utilisation"] == approx(80 * SPAN / 4 / (628.4e-6 * 275e3), rel=0.01)


def test_a_buildings_beams_take_them_with_their_mass():
    plain = building(elastic=True)
    loaded = plain | {"loads": {"G": point(2, 100, "beam A*-B*.3")}}
    masses = [Solved({"type": "modal"}, each).row["mass_t"] for each in (plain, loaded)]
    assert np.diff(masses) == approx(300 / 9.80665)


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (beam(loads={"P": point(7)}), "loads.P.point_loads[0]: lies past the end of AB, which is 6 m"),
        (beam(loads={"P": point(1, member="BA")}), "point_loads[0].member: there is no member 'BA'"),
        (beam(member={"type": "truss"}, loads={"P": point(1)}), "would divide AB, which has type: truss"),
        (
            beam(loads={"P": {"partial_loads": [{"member": "AB", "start": 3, "end": 2, "load": [0, 0, -1]}]}}),
            "start before",
        ),
    ],
)
def test_what_is_refused(model, expected):
    with pytest.raises(InvalidJobError) as raised:
        checked({"type": "static"}, model)
    assert expected in str(raised.value)
