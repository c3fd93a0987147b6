"""The default is fitted to the first and third modes that sway with the record."""

import numpy as np
import pytest
from pytest import approx

from tests.dynamics.solving import shaking, solve
from tests.frames.describing import ALL, Solved, building, frame, history
from tests.frames.test_seismic import uniform


@pytest.mark.parametrize("bays_y", [[5, 5], [8]])
def test_a_building_is_damped_as_its_modes_along_the_record(bays_y):
    """With the first, its periods along x and y are equal."""
    model = building(bays_x=[5, 5], bays_y=bays_y, storeys=[3] * 5, walls=[], elastic=True, p_delta=False)
    modes, motion = Solved({"type": "modal", "modes": 15}, model).modes, shaking(1, duration=2)
    along_y = motion._replace(samples=np.zeros(motion.samples.size), y=motion.samples)
    for record, shares, column in (
        (motion, "effective_mass_ratio", "peak_floor_acceleration_m_s2"),
        (along_y, "effective_mass_ratio_y", "peak_floor_acceleration_y_m_s2"),
    ):
        periods = list(modes["period_s"][modes[shares] > 0.01])
        by_hand = history(model | {"damping": {"periods": [periods[0], periods[2]]}}, record)
        assert history(model, record).row[column] == approx(by_hand.row[column], rel=1e-6)


def test_a_mode_with_real_mass_that_is_overdamped_is_told():
    model, motion = uniform(6, 1.0), shaking(1, duration=2)
    assert solve(model, motion, dt=0.005).message is None
    # At 2 s and 1 s, 5 % gives the second mode, of 0.34 s and 9 % of the mass, 5·(0.34/3 + 2/(3·0.34)) = 10.4 %.
    assert "10.4% damping" in solve(model | {"damping": {"periods": [2, 1]}}, motion, dt=0.005).message


def test_a_hall_whose_second_sway_bends_its_rafters_is_damped_there_too():
    nodes = {"A": [0, 0, 0], "B": [0, 0, 3], "C": [4, 0, 6], "D": [8, 0, 7], "E": [12, 0, 6], "F": [16, 0, 3]}
    members = {name: {} for name in ("AB", "BC", "CD", "DE", "EF", "FG")}
    masses = dict.fromkeys("BCDEF", 2)
    hall = frame(nodes | {"G": [16, 0, 0]}, members, {"A": ALL, "G": ALL}, plane="xz", masses=masses)
    modes, motion = Solved({"type": "modal", "modes": 10}, hall).modes, shaking(1, duration=2)
    periods = list(modes["period_s"][modes["effective_mass_ratio"] > 0.05])
    by_hand = history(hall | {"damping": {"periods": [periods[0], periods[:3][-1]]}}, motion)
    assert len(periods) > 1
    assert history(hall, motion).row["peak_base_shear_kN"] == approx(by_hand.row["peak_base_shear_kN"], rel=1e-6)
