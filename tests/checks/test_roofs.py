"""Snow and wind on roofs that are raised, mirrored, divided, or more than two slopes."""

import math

import numpy as np
import pytest
import yaml
from pytest import approx

import shakeq
from dynamics.models.frame.envelope import envelope_warnings
from dynamics.models.frame.loading import loading
from dynamics.models.frame.model import FrameModel
from shakeq import checks
from shakeq.studies import job_text

WIND = {"basic_speed": 26}
GABLE, TWO_SPANS = [(0, 6), (6, 9), (12, 6)], [(0, 6), (6, 9), (12, 6), (18, 9), (24, 6)]


def shed(outline, posts=(0, -1), ground=0, **envelope):
    """`outline` is the roof's x and z, and `posts` are the places in it that stand on columns."""
    feet = {f"foot {at}": [outline[at][0], 0, ground] for at in posts}
    tops = [f"roof {at}" for at in range(len(outline))]
    return {
        **{
            "name": "shed",
            "type": "frame",
            "plane": "xz",
            "materials": {"S": {"type": "steel", "yield_strength": 235e3}},
        },
        "sections": {"I": {"type": "rolled", "profile": "IPE 400", "material": "S", "elastic": True}},
        "nodes": feet | {name: [x, 0, z] for name, (x, z) in zip(tops, outline, strict=True)},
        "members": [{"name": f"post {at}", "nodes": [f"foot {at}", tops[at]], "section": "I"} for at in posts]
        + [{"name": f"rafter {at}", "nodes": tops[at : at + 2], "section": "I"} for at in range(len(tops) - 1)],
        "supports": [{"node": name, "fix": ["ux", "uz"]} for name in feet or (tops[0], tops[-1])],
        "envelope": {"roof": ["rafter*"], "walls": ["post*"] if posts else None, "spacing": 6, "length": 48}
        | {"snow": {"ground_load": 1}, "wind": WIND, **envelope},
    }


def resultants(model, about=0.0):
    """Of each load case: the forces along x and z, and the moment about a point on z = 0."""
    frame, found = FrameModel(**model).frame, {}
    for case in frame.loads:
        loads = loading(frame, {case: 1})
        forces = [(frame.nodes[node], load[:3]) for node, load in loads.nodes.items()]
        for member in frame.members:
            ends = [frame.nodes[node] for node in member.nodes]
            forces.append((np.mean(ends, axis=0), loads.members[member.name] * math.dist(*ends)))
        found[case] = sum(np.array([f[0], f[2], z * f[0] - (x - about) * f[2]]) for (x, _, z), f in forces)
    return found


def warnings_of(model):
    parsed = FrameModel(**model)
    return list(envelope_warnings(parsed, parsed.envelope))


@pytest.mark.parametrize("ground, height", [(None, 10), (0, 10), (6, 4), (-20, 30)])
def test_a_roof_alone_takes_the_wind_at_its_height_above_the_ground(ground, height):
    model = shed([(0, 8), (6, 10), (12, 8)], (), ground_level=ground)
    lift = resultants(model)["wind from near gable, cpi 0.20"][1]
    assert lift == approx(checks.peak_pressure(checks.Wind(**WIND), height) * (0.5 + 0.2) * 12 * 6)
    assert any("give envelope.ground_level" in each for each in warnings_of(model)) == (ground is None)


def test_a_moved_shed_keeps_its_wind_or_warns():
    def moved(by, **more):
        return shed([(x + 7, z + by) for x, z in GABLE], ground=by, **more)

    expected = [each[:2] for each in resultants(shed(GABLE)).values()]
    for model in (moved(-30), moved(30, ground_level=30)):
        assert np.array([each[:2] for each in resultants(model).values()]) == approx(np.array(expected))
    assert "ground_level" in warnings_of(moved(3))[0] and not warnings_of(moved(3, ground_level=3))


def test_snow_drifts_into_a_valley():
    model, deepest = shed(TWO_SPANS, (0, 2, 4)), 0.8 + 0.8 * math.degrees(math.atan(0.5)) / 30
    assert resultants(model)["snow drift"][1] == approx(-6 * (0.8 * 24 + (deepest - 0.8) * 6))
    forces = shakeq.solve({"analysis": {"type": "static"}, "models": [model]}).tables["support_forces"]
    middle = forces[forces.node == "foot 2"].set_index("combination").force_z_kN
    assert middle[["snow", "snow drift"]].tolist() == approx([60, 83], abs=1)


def test_no_wind_blows_on_a_column_inside():
    loads = FrameModel(**shed(TWO_SPANS, (0, 2, 4))).frame.loads
    assert not any("post 2" in case.members for name, case in loads.items() if name.startswith("wind"))


def test_a_mansards_gentle_part_keeps_its_snow():
    carried = resultants(shed([(0, 4), (3.1, 10), (6, 10.5), (8.9, 10), (12, 4)]))["snow"][1]
    assert carried == approx(-0.8 * 5.8 * 6)


def test_mirroring_dividing_and_reordering_keep_every_resultant():
    random = np.random.default_rng(1)
    for case in range(12):
        xs = np.cumsum(random.uniform(3, 8, (3, 5, 7)[case % 3]))
        outline = [
            (float(x), 5 + float(random.uniform(1.5, 3) if at % 2 else random.uniform(0, 0.5)))
            for at, x in enumerate(xs)
        ]
        more = {"from_gable": float(random.uniform(0, 9))}
        divided = [outline[0], tuple(np.average(outline[:2], 0, [1, 2]).tolist()), *outline[1:]]
        expected = resultants(shed(outline, **more))
        for other in (divided, outline[::-1]):
            found = resultants(shed(other, **more))
            assert {name: found[name].tolist() for name in found} == {
                name: approx(each.tolist(), abs=1e-6) for name, each in expected.items()
            }
        image = resultants(shed([(-x, z) for x, z in outline], **more))
        for name, each in expected.items():
            twin = name.replace("left", "right") if "left" in name else name.replace("right", "left")
            assert image[twin] * [-1, 1, -1] == approx(each, abs=1e-6)


@pytest.mark.parametrize(
    "model, words",
    [
        (shed(TWO_SPANS, (0, 2, 4)), ["'snow drift'", "not two plane slopes"]),
        (shed(GABLE, walls=None), ["open canopy"]),
        (shed(GABLE, walls=["post 0"]), ["open canopy"]),
        (shed([(-2, 5), *GABLE], (1, -1)), ["overhangs"]),
        (shed([(x, z + 10) for x, z in GABLE]), ["cs·cd"]),
        (shed([(0, 4), (2, 7), (6, 8), (10, 7), (12, 4)]), ["curved or kinked", "not two plane slopes"]),
        (shed([(0, 4), (6, 5), (6, 8), (12, 7)]), ["against a step", "not two plane slopes"]),
        (shed([(0, 6), (6, 4), (12, 6)], wind=None), ["'snow drift'"]),
        (shed([(0, 4), (12, 6)], wind=None), []),
        (shed([(0, 4), (3, 6), (12, 3)]), []),
    ],
)
def test_a_roof_that_meets_a_limit_warns_of_it(model, words):
    found = warnings_of(model)
    assert len(found) == len(words) and all(word in each for word, each in zip(words, found, strict=True))
    assert np.isfinite(list(resultants(model).values())).all()


@pytest.mark.parametrize(
    "outline", [[(0, 4), (12, 6)], [(0, 6), (12, 4)], [(0, 6), (6, 4), (12, 6)], [(0, 4), (6, 4.1), (12, 4)]]
)
def test_wind_on_a_roof_without_a_table_is_refused(outline):
    with pytest.raises(shakeq.InvalidInputError, match="give loads instead"):
        shakeq.solve({"analysis": {"type": "static"}, "models": [shed(outline)]})


@pytest.mark.parametrize("study", ["canopy", "timber-hall"])
def test_the_examples_roofs_meet_no_limit(study):
    assert not [each for model in yaml.safe_load(job_text(study, "loads"))["models"] for each in warnings_of(model)]
