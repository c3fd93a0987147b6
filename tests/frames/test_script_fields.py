"""The fields that scripts need of a frame, against closed forms."""

import numpy as np
import pytest
from pytest import approx

from dynamics.errors import CaseError
from tests.dynamics.solving import constant
from tests.frames.describing import ALL, AREA, ELASTIC, G_STEEL, IY, E, J, Solved, cantilever, history, periods, static
from workers.jobs.validation import InvalidJobError

LENGTH = 4.0


def test_stations_sum_their_sections_flexibilities():
    stations = [{"at": 0, "weight": 0.25, "section": "soft"}, {"at": 0.5, "weight": 0.75}]
    model = cantilever(member={"stations": stations}, sections={"soft": ELASTIC | {"inertia_y": IY / 3}}, plane="xz")
    tip = static(model, {"nodes": {"B": [10, 0, 0]}}).node("B")
    assert tip["displacement_x_m"] == approx(10 * LENGTH**3 / (E * IY) * (0.25 * 3 + 0.75 / 4))


def test_stations_of_negative_flexibility_are_refused():
    model = cantilever(member={"stations": [{"at": 0, "weight": -1}, {"at": 1, "weight": 0.5}]}, plane="xz")
    with pytest.raises((CaseError, InvalidJobError), match="negative flexibility"):
        static(model, {"nodes": {"B": [10, 0, 0]}})


def test_bending_coefficients_are_its_stiffness():
    model = cantilever(member={"bending_coefficients": [5, 3, 1]}, plane="xz")
    tip = static(model, {"nodes": {"B": [10, 0, 0]}}).node("B")
    assert tip["displacement_x_m"] == approx(10 * LENGTH**3 / (E * IY) / (5 - 1 / 3))


@pytest.mark.parametrize(
    ("member", "stiffer"),
    [
        ({"bending_coefficients": [4.4, 4.4, 2.2]}, 1.1),
        ({"stations": [{"at": at, "weight": weight / 6} for at, weight in ((0, 1), (0.5, 4), (1, 1))]}, 1),
    ],
)
def test_such_members_buckle_as_euler_found(member, stiffer):
    """The coefficients stiffen its ends, and not its bow."""
    model = cantilever(member=member, plane="xz", loads={"P": {"nodes": {"B": [0, 0, -1]}}})
    found = Solved({"type": "buckling"}, model).modes["load_factor"][0]
    assert 0.9999 < found / (np.pi**2 * E * IY / (2 * LENGTH) ** 2) < 1.0001 * stiffer


def test_each_motion_has_its_own_mass():
    found = periods(cantilever(masses={"B": {"ux": 3, "uz": 5, "rz": 7}}))
    stiffnesses = np.array([3 * E * IY / LENGTH**2, E * AREA, G_STEEL * J]) / LENGTH
    assert found == approx(sorted(2 * np.pi * np.sqrt([3, 5, 7] / stiffnesses), reverse=True))


@pytest.mark.parametrize(("groups", "share"), [([], 1), ([{"nodes": ["B"], "factor": 0.25}], 0.25)])
def test_coefficients_of_damping_give_the_overshoot_of_a_sudden_load(groups, share):
    damping = {"coefficients": {"mass": 4, "stiffness": 0.002}, "groups": groups}
    model = cantilever(member={"p_delta": False}, masses={"B": {"ux": 10}}, plane="xz", damping=damping)
    omega = np.sqrt(3 * E * IY / LENGTH**3 / 10)
    ratio = 4 * share / (2 * omega) + 0.002 * omega / 2
    peak = history(model, constant(1, 1), dt=0.001).row["peak_roof_displacement_m"]
    assert peak == approx((1 + np.exp(-np.pi * ratio / np.sqrt(1 - ratio**2))) / omega**2, rel=1e-3)


def _linked(laws, **link):
    return {
        **{"name": "m", "type": "frame", "plane": "xz", "nodes": {"A": [0, 0, 0], "B": [0, 0, 2]}},
        **{"laws": {name: {"type": "elastic", "stiffness": size} for name, size in laws.items()}},
        **{"links": [{"name": "l", "nodes": ["A", "B"], **link}], "supports": [{"node": "A", "fix": ALL}]},
    }


def test_a_link_turns_about_its_pivot():
    model = _linked({"a": 100, "b": 400}, ux="a", uz="a", ry="b", pivot=0.25)
    assert static(model, {"nodes": {"B": [10, 0, 0]}}).node("B")["displacement_x_m"] == approx(
        10 / 100 + 10 * 1.5**2 / 400
    )


def test_a_link_acts_along_its_own_axes():
    model = _linked({"a": 100, "b": 400}, ux="a", uz="b", ry="b", axes={"x": [3, 0, 4], "y": [0, 1, 0]})
    tip = static(model, {"nodes": {"B": [10, 0, 0]}}).node("B")
    assert (tip["displacement_x_m"], tip["displacement_z_m"]) == approx((3.6 / 100 + 6.4 / 400, 4.8 / 100 - 4.8 / 400))


def test_a_push_by_a_load_case_needs_no_mass_and_gives_its_factor():
    model = cantilever(plane="xz", loads={"W": {"nodes": {"B": [5, 0, 0]}}})
    curve = Solved({"type": "pushover", "load_case": "W", "target_drift": 0.01, "steps": 2}, model).curve
    assert curve["load_factor"].iloc[-1] == approx(3 * E * IY / LENGTH**3 * 0.04 / 5)
