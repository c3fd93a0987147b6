"""Each element, section, rule, constraint and load: the script in OpenSeesPy against its job here."""

from functools import partial

import pytest
from pytest import approx

from tests.importing.both import (
    INCH,
    G,
    assert_pushed_alike,
    assert_shaken_alike,
    imported,
    in_opensees,
    push,
    shake,
    solved,
)
from tests.importing.frames import HEIGHT, E, box, portal


def integrated(kind, rule, *flags, sections=None):
    def column(ops, tag, foot, head):
        if tag == 1:
            sections and sections(ops)
            ops.beamIntegration(rule[0], 1, *rule[1:])
        ops.element(kind, tag, foot, head, 1, 1, *flags)

    return column


def of(kind, *words):
    return lambda ops, *tags: ops.element(kind, *tags, *words)


def wide_flange(ops):
    ops.section("WFSection2d", 3, 102, 12.0, 0.4, 8.0, 0.6, 8, 2)


def round_section(ops):
    ops.section("Fiber", 3)
    ops.patch("circ", 101, 10, 3, 0.0, 0.0, 0.0, 9.0, 0.0, 360.0)
    ops.patch("quad", 101, 2, 2, 9.0, -4.0, 12.0, -2.0, 12.0, 2.0, 9.0, 4.0)
    ops.layer("circ", 102, 7, 0.6, 0.0, 0.0, 7.0, 20.0, 320.0)
    ops.fiber(-8.0, 0.0, 1.0, 102)


def resultants(ops):
    ops.uniaxialMaterial("Elastic", 1, 6e5)
    ops.uniaxialMaterial("Hysteretic", 2, 2e3, 1e-4, 2.5e3, 2e-3, -1.2e3, -6e-5, -1.8e3, -2e-3, 0.8, 0.6, 0.0, 0.0)
    ops.section("Aggregator", 3, 1, "P", 2, "Mz")


def with_shear(ops):
    ops.uniaxialMaterial("Steel01", 1, 18.0, 3e4, 0.1)
    ops.section("Aggregator", 3, 1, "Vy", "-section", 1)


def uniaxial(ops):
    ops.uniaxialMaterial("Steel01", 1, 2e3, 2e7, 0.03)
    ops.section("Uniaxial", 3, 1, "Mz")


def on_a_spring(spring):
    def column(ops, tag, foot, head):
        ops.node(10 + tag, *ops.nodeCoord(foot))
        ops.element("elasticBeamColumn", tag, 10 + tag, head, 20.0, E, 700.0, 1)
        spring(ops, 10 + tag, foot, 10 + tag)

    return column


def hinge(ops, tag, foot, head):
    ops.uniaxialMaterial("ElasticPP", tag, 1e6, 2e-3, -1e-3)
    ops.equalDOF(foot, head, 1, 2)
    ops.element("zeroLength", tag, foot, head, "-mat", tag, "-dir", 6)


def turned_springs(ops, tag, foot, head):
    ops.uniaxialMaterial("ElasticPP", tag, 300.0, 0.5, -0.3)
    ops.uniaxialMaterial("Elastic", tag + 10, 4e5)
    ops.element(
        "zeroLength",
        tag,
        foot,
        head,
        "-mat",
        tag,
        tag + 10,
        tag + 10,
        "-dir",
        1,
        2,
        3,
        "-orient",
        1.0,
        0.5,
        0.0,
        -0.5,
        1.0,
        0.0,
    )


def slipping_bars(ops, tag, foot, head):
    ops.uniaxialMaterial("Steel01", tag, 60.0, 3000.0, 0.02)
    ops.uniaxialMaterial("ENT", tag + 10, 400.0)
    ops.section("Fiber", tag)
    ops.patch("rect", tag + 10, 6, 1, -9.0, -7.0, 9.0, 7.0)
    ops.fiber(7.0, 0.0, 2.0, tag)
    ops.fiber(-7.0, 0.0, 0.7, tag)
    ops.equalDOF(foot, head, 1)
    ops.element("zeroLengthSection", tag, foot, head, tag, "-orient", 0.0, 1.0, 0.0, -1.0, 0.0, 0.0)


def link_for_a_column(*flags):
    def column(ops, tag, foot, head):
        ops.uniaxialMaterial("Elastic", tag, 4e3)
        ops.uniaxialMaterial("Steel01", tag + 10, 30.0, 80.0, 0.1)
        ops.uniaxialMaterial("Elastic", tag + 20, 2e5)
        ops.element("twoNodeLink", tag, foot, head, "-mat", tag, tag + 10, tag + 20, "-dir", 1, 2, 3, *flags)

    return column


COLUMNS = {
    "elastic with mass": of("elasticBeamColumn", 20.0, E, 700.0, 1, "-mass", 1e-3),
    "released": of("elasticBeamColumn", 20.0, E, 700.0, 1, "-release", 1),
    "of an elastic section": of("elasticBeamColumn", 2, 1),
    "modified": of("ModElasticBeam2d", 20.0, E, 700.0, 4.3, 3.6, 2.1, 1),
    "Timoshenko": of("ElasticTimoshenkoBeam", E, 11000.0, 20.0, 700.0, 4.0, 2),
    "Lobatto": integrated("forceBeamColumn", ("Lobatto", 1, 5)),
    "fibres with mass": integrated("forceBeamColumn", ("Lobatto", 1, 4), "-mass", 1e-3),
    "Legendre": integrated("forceBeamColumn", ("Legendre", 1, 3)),
    "Radau": integrated("forceBeamColumn", ("Radau", 1, 4)),
    "HingeRadau": integrated("forceBeamColumn", ("HingeRadau", 1, 12.0, 1, 18.0, 2)),
    "HingeRadau at one end": integrated("forceBeamColumn", ("HingeRadau", 1, 30.0, 2, 10.0, 2)),
    "HingeMidpoint": integrated("forceBeamColumn", ("HingeMidpoint", 1, 12.0, 1, 18.0, 2)),
    "by displacement": integrated("dispBeamColumn", ("Legendre", 1, 3)),
    "wide flange": integrated("forceBeamColumn", ("Lobatto", 3, 4), sections=wide_flange),
    "round": integrated("forceBeamColumn", ("Lobatto", 3, 4), sections=round_section),
    "aggregated": integrated("forceBeamColumn", ("Lobatto", 3, 4), sections=resultants),
    "with shear": integrated("forceBeamColumn", ("Lobatto", 3, 4), sections=with_shear),
    "uniaxial hinges": integrated("forceBeamColumn", ("HingeRadau", 3, 9.0, 3, 9.0, 2), sections=uniaxial),
    "zeroLength": on_a_spring(hinge),
    "zeroLength, turned": on_a_spring(turned_springs),
    "zeroLengthSection": on_a_spring(slipping_bars),
    "twoNodeLink": link_for_a_column(),
    "twoNodeLink, off centre": link_for_a_column("-shearDist", 0.2, "-mass", 0.1),
    "twoNodeLink with P-Δ": link_for_a_column("-pDelta", 0.0, 0.0),
}


def brace(kind, *flags):
    def more(ops):
        ops.uniaxialMaterial("ElasticPP", 1, E, 1.7e-3, -6e-4)
        ops.element(kind, 4, 1, 4, 1.2, 1, *flags)

    return more


def leaning_column(ops, words=("corotTruss", 500.0, 1)):
    ops.node(5, 360.0, 0.0)
    ops.node(6, 360.0, HEIGHT, "-mass", 0.5, 0.0, 0.0)
    ops.fix(5, 1, 1, 1)
    ops.fix(6, 0, 0, 1)
    ops.uniaxialMaterial("Elastic", 1, E)
    ops.element(words[0], 4, 5, 6, *words[1:])
    ops.equalDOF(4, 6, 1)
    ops.load(6, 0.0, -900.0, 0.0)


def mass_on_an_arm(ops):
    ops.node(5, 300.0, HEIGHT, "-mass", 0.1, 0.1, 30.0)
    ops.rigidLink("beam", 4, 5)
    ops.load(5, 0.0, -20.0, 0.0)


def other_loads(ops):
    ops.eleLoad("-ele", 3, "-type", "-beamPoint", -30.0, 0.3, 2.0)
    ops.eleLoad("-ele", 3, "-type", "-beamUniform", -0.3, 0.0, 0.5)
    ops.load(3, 0.0, 0.0, 400.0)


FIBRES = COLUMNS["Lobatto"]
PORTALS = {name: {"column": column} for name, column in COLUMNS.items()} | {
    "linear": {"column": FIBRES, "transformation": ("Linear",)},
    "corotational": {"column": FIBRES, "transformation": ("Corotational",)},
    "offsets": {"column": FIBRES, "transformation": ("Linear", "-jntOffset", 0.0, 6.0, 2.0, -12.0)},
    "truss": {"more": brace("Truss", "-rho", 2e-4)},
    "corotTruss": {"more": brace("corotTruss")},
    "P-Δ without shear": {
        "more": partial(leaning_column, words=("twoNodeLink", "-mat", 1, "-dir", 1, "-pDelta", 0.0, 0.0))
    },
    "leaning column": {"more": leaning_column},
    "rigidLink": {"more": mass_on_an_arm},
    "point and partial loads": {"column": FIBRES, "more": other_loads},
}


@pytest.mark.parametrize("name", PORTALS)
def test_a_portal_is_pushed_to_and_fro(name):
    def script(ops):
        portal(ops, **PORTALS[name])
        return push(ops, 3, [2.0, -2.0, 0.4])

    assert_pushed_alike(script, 5e-3)


@pytest.mark.parametrize(
    "name",
    [
        "fibres with mass",
        "zeroLength",
        "zeroLengthSection",
        "twoNodeLink, off centre",
        "truss",
        "rigidLink",
    ],
)
def test_a_portal_is_shaken(name):
    """Of the springs, only zeroLengthSection takes part in Rayleigh's damping unless it is told to."""

    def script(ops):
        portal(ops, **PORTALS[name])
        ops.rayleigh(0.4, 0.0, 0.004, 0.0)
        return shake(ops, 3)

    assert_shaken_alike(script, 3)


def test_an_elastic_members_mass_is_shaken_once_where_opensees_shakes_it_twice():
    def on_its_nodes(ops):
        portal(ops, more=lambda ops: [ops.mass(tag, 90 / G + 0.072, 20 / G + 0.072, 0.0) for tag in (3, 4)])
        return shake(ops, 3)

    def script(ops):
        portal(ops, COLUMNS["elastic with mass"])
        return shake(ops, 3)

    found = imported(script)
    assert solved(found).row["peak_roof_displacement_m"] == approx(in_opensees(on_its_nodes)[0] * INCH, rel=2e-3)
    assert in_opensees(script)[0] > 1.2 * in_opensees(on_its_nodes)[0]
    assert "shakes twice" in found.model["caveats"][-1]


def test_only_the_sections_with_torsion_twist():
    def script(ops):
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        for tag, place in enumerate([(0.0, 0.0, 0.0), (0.0, 0.0, HEIGHT), (0.0, 100.0, HEIGHT)], 1):
            ops.node(tag, *place)
        ops.fix(1, *[1] * 6)
        ops.geomTransf("Linear", 1, 1.0, 0.0, 0.0)
        ops.uniaxialMaterial("Steel01", 1, 4e3, 2e7, 0.03)
        ops.section("Aggregator", 1, 1, "P", 1, "My", 1, "Mz")
        ops.section("Elastic", 2, E, 20.0, 700.0, 700.0, 11000.0, 300.0)
        ops.beamIntegration("HingeRadau", 1, 1, 20.0, 1, 20.0, 2)
        ops.element("forceBeamColumn", 1, 1, 2, 1, 1)
        ops.element("elasticBeamColumn", 2, 2, 3, 2, 1)
        return push(ops, 3, [3.0], (1.0, *[0.0] * 5))

    assert_pushed_alike(script, up="Z")


def by_regions(ops):
    ops.region(1, "-ele", 1, 3, "-rayleigh", 0.0, 0.0, 0.01, 0.0)
    ops.region(2, "-node", 3, "-rayleigh", 2.0, 0.0, 0.0, 0.0)


DAMPINGS = {
    "none": lambda ops: None,
    "committed": lambda ops: ops.rayleigh(0.0, 0.0, 0.0, 0.006),
    "current": lambda ops: ops.rayleigh(0.3, 0.006, 0.0, 0.0),
    "regions": by_regions,
    "a region of zeros": lambda ops: (
        ops.rayleigh(2.0, 0.0, 0.0, 0.0),
        ops.region(1, "-ele", 1, "-rayleigh", *[0.0] * 4),
    ),
    "from eigen": lambda ops: ops.rayleigh(0.2 * ops.eigen("-fullGenLapack", 1)[0] ** 0.5, 0.0, 0.0, 0.0),
}


@pytest.mark.parametrize("name", DAMPINGS)
def test_damping(name):
    def script(ops):
        portal(ops, COLUMNS["wide flange"], ("Linear",), brace("Truss", "-doRayleigh", 1))
        DAMPINGS[name](ops)
        return shake(ops, 3)

    assert_shaken_alike(script, 3)


@pytest.mark.parametrize(
    ("up", "diaphragm", "directions"), [("Z", True, (1, 2)), ("Y", True, (1, 3)), ("Y", False, (3,))]
)
def test_a_frame_in_space_is_shaken(up, diaphragm, directions):
    roof = 9 if diaphragm else 8

    def script(ops):
        box(ops, up, diaphragm)
        ops.rayleigh(0.5, 0.0, 0.002, 0.0)
        return shake(ops, roof, directions, dt=0.01)

    assert_shaken_alike(script, roof)


@pytest.mark.parametrize("build", [partial(box, up="Y"), partial(box, diaphragm=False, column="elastic")])
def test_a_frame_in_space_is_pushed_backwards_at_a_corner(build):
    def script(ops):
        build(ops)
        node = 9 if 9 in ops.getNodeTags() else 8
        return push(ops, node, [-2.0], (-1.0, *[0.0] * 5))

    assert_pushed_alike(script)
