"""Modes, response spectra and the lateral force method."""

import numpy as np
import pytest
from pytest import approx

from dynamics.analyses.shared.seismic_rules import cqc_correlation
from records.units import G
from tests.frames.describing import Solved, cantilever, pads, periods

EAK = {"type": "eak2000", "ground": "B", "ag_g": 0.24}
FLAT = {"type": "table", "points": [[0, 0.5], [20, 0.5]]}


def uniform(count, period, mass=100.0):
    stiffness = mass * (np.pi / period / np.sin(np.pi / (4 * count + 2))) ** 2
    return {"name": "m", "type": "storeys", "storeys": [{"height": 3, "mass": mass, "stiffness": stiffness}] * count}


def sine_modes(count):
    """Of a uniform shear building: the periods over the first, and the shapes, a row each."""
    angles = np.arange(1, 2 * count, 2) * np.pi / (2 * count + 1)
    return np.sin(angles[0] / 2) / np.sin(angles / 2), np.sin(np.outer(angles, np.arange(1, count + 1)))


def under(spectrum, model, *foundation, **analysis):
    return Solved({"type": "response_spectrum", "spectrum": spectrum, **analysis}, model, *foundation)


def test_the_modes_of_a_uniform_shear_building():
    solved, (ratios, shapes) = Solved({"type": "modal", "modes": 9}, uniform(5, 2.0)), sine_modes(5)
    assert list(solved.modes["period_s"]) == approx(2 * ratios)
    assert list(solved.modes["effective_mass_t"]) == approx(100 * shapes.sum(axis=1) ** 2 / (shapes**2).sum(axis=1))
    assert list(solved.mode_shapes["shape"][:5]) == approx(shapes[0] / shapes[0, -1])
    assert solved.row["cumulative_mass_ratio"] == approx(1)


def test_the_correlation_is_that_of_two_oscillators_under_white_noise():
    frequencies = np.linspace(0, 400, 400_001)
    first, second = (1 / (own**2 - frequencies**2 + 0.1j * own * frequencies) for own in (10, 9))
    expected = np.vdot(first, second).real / np.linalg.norm(first) / np.linalg.norm(second)
    assert cqc_correlation(2 * np.pi / np.array([10, 9]), 0.05)[0, 1] == approx(expected, rel=1e-3)


@pytest.mark.parametrize("method", ["srss", "cqc"])
def test_each_quantity_is_combined_from_its_own_modal_values(method):
    solved, (ratios, shapes) = under(FLAT, uniform(5, 2.0), method=method, behaviour_factor=2), sine_modes(5)
    forces = 100 * 0.25 * G * shapes * (shapes.sum(axis=1) / (shapes**2).sum(axis=1))[:, np.newaxis]
    shears = forces[:, ::-1].cumsum(axis=1)[:, ::-1]
    correlation = np.eye(5) if method == "srss" else cqc_correlation(ratios, 0.05)
    expected = np.sqrt(np.diag(shears.T @ correlation @ shears))
    assert list(solved.storeys["shear_kN"]) == approx(expected)
    assert list(solved.storeys["drift_ratio"]) == approx(2 * expected / uniform(5, 2.0)["storeys"][0]["stiffness"] / 3)


def test_the_thirty_percent_rule_on_a_column():
    solved = under(FLAT, cantilever(member={"z_axis": [1, 1, 0]}, masses={"B": 10}))
    moments = solved.member_forces.query("position == 'start'").set_index("combination")["moment_y_kNm"]
    alone = 5 * G * 4 / np.sqrt(2)
    assert dict(moments) == approx({"x": alone, "y": alone, "x + 0.3 y": 1.3 * alone, "y + 0.3 x": 1.3 * alone})
    assert solved.members["moment_y_min_kNm"][0] == approx(-1.3 * alone)


@pytest.mark.parametrize(
    ("period", "acceleration", "shear"),
    [(1.26, 3.59, 6891), (1.35, 3.43, 6598), (1.41, 3.33, 6391), (1.53, 3.15, 6050)],
)
def test_the_published_base_shears_by_eak_2000(period, acceleration, shear):
    solved = under(EAK, uniform(7, period, 3267 / 7), method="lateral_force", behaviour_factor=1.7)
    base, shape = solved.row["peak_base_shear_kN"], sine_modes(7)[1][0]
    assert (solved.row["sa_g"] * G * 1.7, base) == approx((acceleration, shear), rel=3e-3)
    top = 0.07 * period
    assert solved.storeys["shear_kN"].iloc[-1] == approx(base * (top + (1 - top) * shape[-1] / shape.sum()))


@pytest.mark.parametrize(("count", "period", "factor"), [(3, 0.8, 0.85), (2, 0.8, 1), (3, 1.2, 1)])
def test_the_lateral_force_method_of_en_1998(count, period, factor):
    spectrum = {"type": "en1998", "spectrum_type": 1, "ground": "B", "ag_g": 0.3}
    solved = under(spectrum, uniform(count, period), method="lateral_force", pattern="triangular", behaviour_factor=3)
    base = 0.3 * G * 1.2 * 2.5 / 3 * 0.5 / period * 100 * count * factor
    assert list(solved.storeys["shear_kN"].iloc[[0, -1]]) == approx([base, base * 2 / (count + 1)])


def test_what_a_linear_analysis_cannot_tell_is_said():
    spectrum = {"type": "en1998", "spectrum_type": 1, "ground": "A", "ag_g": 0.3}
    assert "does not allow" in under(spectrum, uniform(5, 1.8), method="lateral_force").message
    assert "ask for more modes" in under(spectrum, uniform(9, 1.8), modes=1).message
    model = cantilever(support="pad", masses={"B": 10})
    assert "would lift" in under(FLAT, model, pads("rocking", 1.5, mass=3)).message
    assert periods(model, pads("rocking", 1.5))[0] == approx(periods(model, pads("springs", 1.5))[0], rel=0.01)
