"""The published study's core footing, and sizing."""

import numpy as np
import pytest
from pytest import approx

from dynamics.foundations.bearing import FootingLoad, bearing
from dynamics.foundations.schema import Footing
from records.units import G
from tests.frames.describing import Solved, building, cantilever, checked, pads, static
from tests.samples import CLAY, block
from workers.jobs.footing_sizes import footing_sizes
from workers.jobs.validation import InvalidJobError

CORE = Footing(length=5.4, width=4.6, depth=1.5, soil=CLAY)
# N, Vx, Vy, Mx, My; the published pressure; the safety factor by the formula, which the study's own differs from.
PUBLISHED = [
    ((4091.2, 10.6, 24.9, 154.4, 133.6), 208.8, 4.67),
    ((3904.7, 783.8, 28.3, 25.1, 4198.5), 376.3, 3.00),
    ((4277.7, 762.6, 21.5, 333.8, 4465.6), 419.5, 2.74),
    ((4283.3, 11.6, 618.6, 4610.1, 158.1), 451.6, 2.40),
    ((3899.1, 9.5, 668.4, 4301.3, 109.0), 417.7, 2.57),
]


@pytest.mark.parametrize(("load", "pressure", "factor"), PUBLISHED)
def test_the_core_footing_through_a_static_analysis(load, pressure, factor):
    n, vx, vy, mx, my = load
    loads = {"nodes": {"B": [vx, vy, -n]}, "moments": {"B": [mx + 4 * vy, my - 4 * vx, 0]}}
    solved = static(cantilever(support="pad"), loads, pads("springs", 5.4, 4.6, depth=1.5))
    assert solved.row["peak_pressure_kPa"] == approx(pressure, abs=0.06)
    assert solved.row["least_safety_factor"] == approx(factor, abs=0.006)


@pytest.mark.parametrize(
    ("load", "words"), [((-800,), "pulled out"), ((1000, 0, 0, 0, 5000), "overturns"), ((4000, 3000, 3000), "slides")]
)
def test_a_footing_without_capacity_says_why(load, words):
    found = bearing(CORE, FootingLoad(*load))
    assert (found.safety_factor, words in found.failure) == (0, True)


@pytest.mark.parametrize(
    ("force", "words"), [(-4000, None), (-40000, "(its safety factor is 0.569)"), (800, "(it is pulled out")]
)
def test_the_case_names_a_footing_that_fails(force, words):
    solved = static(cantilever(support="pad"), {"nodes": {"B": [0, 0, force]}}, pads("springs", 5.4, 4.6, depth=1.5))
    message = solved.message or ""  # the slender post on it may buckle
    assert f"under A fails in bearing under P {words}" in message if words else "footing" not in message


def test_an_earthquake_both_presses_and_lifts():
    spectrum = {"type": "table", "points": [[0, 0.1], [9, 0.1]]}
    model = building(elastic=True, walls=[], bays_y=[], tributary_width=5)
    solved = Solved(
        {"type": "response_spectrum", "spectrum": spectrum}, model, pads("springs", 2, groups=("perimeter", "interior"))
    )
    vertical = solved.bearing.query("node == 'A1.0'").set_index("combination")["vertical_kN"]
    envelope = solved.reactions.iloc[0]
    assert [vertical["gravity + x, lifting"], vertical["gravity + x, pressing"]] == approx(
        [envelope["force_z_min_kN"], envelope["force_z_max_kN"]]
    )


def test_one_line_sweeps_safety_factors():
    sweep = {"name": "raft", "type": "rocking", "soil": CLAY, "safety_factor": [1.5, 3]}
    job = checked({"type": "modal"}, block(), sweep)
    assert [each.name for each in job.foundation_cases] == ["raft FS 1.5", "raft FS 3"]
    widths = [row[5] for row in footing_sizes(job)["footing_sizes"].rows]
    exact = np.sqrt(np.array([1.5, 3]) * 900 * G / ((np.pi + 2) * 1.2 * 150))
    assert widths == approx(np.ceil(100 * exact) / 100)


def test_sized_pads_have_their_safety_factor():
    combination = {"G": 1.35, "Q": 1.5}
    foundation = {
        **{"name": "pads", "type": "springs", "soil": CLAY, "depth": 1.5, "vertical": "held", "safety_factor": 2.5},
        "sizing_combinations": [combination],
        "footings": {"perimeter": {"aspect": 1.5}, "wall": {"safety_factor": 4}, "corner": {"length": 3, "width": 3}},
    }
    table = Solved({"type": "static", "combinations": {"U": combination}}, building(elastic=True), foundation).bearing
    table = table.set_index("node")
    least = table["safety_factor"][["B1.0", "B3.0", "A2.0", "C2.0"]].min()
    assert (least, table["safety_factor"]["B2.0"]) == approx((2.5, 4), rel=0.04)  # soft footings shed some moment
    assert (table["length_m"] / table["width_m"])[["B1.0", "A2.0", "A1.0"]].tolist() == approx([1.5, 1 / 1.5, 1])


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"footings": {"base": {"length": 3}}}, "footings.base.width: is missing"),
        ({"footings": {"base": {"length": 3, "width": 3}}, "safety_factor": 2}, "has nothing to size"),
        ({"safety_factor": 2, "soil": {"shear_modulus": 6e4, "poisson": 0.3}}, "sizing needs it"),
        ({"safety_factor": 90, "depth": 2}, "under block, no size gives"),
        ({"safety_factor": [2, 2]}, "foundations[0].name: 'f FS 2' is used twice"),
    ],
)
def test_faults(fields, words):
    with pytest.raises(InvalidJobError) as refusal:
        footing_sizes(checked({"type": "modal"}, block(), {"name": "f", "type": "springs", "soil": CLAY, **fields}))
    assert words in str(refusal.value)
