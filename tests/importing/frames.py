"""Frames as scripts write them, in kips and inches."""

from itertools import product

from tests.importing.both import G, stand

E, HEIGHT, SPAN = 29000.0, 144.0, 240.0


def concrete_section(ops, tag=1, *flags):
    """Uneven, so that a section taken the wrong way up shows."""
    ops.uniaxialMaterial("Concrete01", 101, -4.5, -0.002, -3.0, -0.012)
    ops.uniaxialMaterial("Steel02", 102, 60.0, E, 0.02, 18.0, 0.925, 0.15)
    ops.section("Fiber", tag, *flags)
    ops.patch("rect", 101, 8, 4, -9.0, -7.0, 9.0, 7.0)
    ops.layer("straight", 102, 4, 0.8, 7.0, -5.0, 7.0, 5.0)
    ops.layer("straight", 102, 2, 0.5, -7.0, -5.0, -7.0, 2.0)


def elastic_column(ops, tag, foot, head):
    ops.element("elasticBeamColumn", tag, foot, head, 20.0, E, 700.0, 1)


def portal(ops, column=elastic_column, transformation=("PDelta",), more=None, loaded=True):
    """Its feet are 1 and 2, and its heads 3 and 4. `more` adds to it before its damping and its weight."""
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    for tag, (y, x) in enumerate(product((0.0, HEIGHT), (0.0, SPAN)), 1):
        ops.node(tag, x, y)
    for tag in (1, 2):
        ops.fix(tag, 1, 1, 1)
        ops.mass(tag + 2, 90 / G, 20 / G, 0.0)
    ops.geomTransf(transformation[0], 1, *transformation[1:])
    ops.geomTransf("Linear", 2)
    concrete_section(ops)
    ops.section("Elastic", 2, 3600.0, 250.0, 5000.0)
    column(ops, 1, 1, 3)
    column(ops, 2, 2, 4)
    ops.element("elasticBeamColumn", 3, 3, 4, 25.0, E, 1500.0, 2)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(3, 0.0, -70.0, 0.0)
    ops.load(4, 0.0, -50.0, 0.0)
    ops.eleLoad("-ele", 3, "-type", "-beamUniform", -0.2)
    if more:
        more(ops)
    if loaded:
        stand(ops)


def box(ops, up="Z", diaphragm=True, column="fibre", loaded=True):
    """One storey on four columns, with its mass off centre at the node 9."""

    def turned(x, y, z):
        return (x, y, z) if up == "Z" else (x, z, -y)

    def six(along, about):
        return [abs(each) for each in (*turned(*along), *turned(*about))]

    ops.model("basic", "-ndm", 3, "-ndf", 6)
    for tag, (z, y, x) in enumerate(product((0.0, HEIGHT), (0.0, 180.0), (0.0, SPAN)), 1):
        ops.node(tag, *turned(x, y, z))
    ops.geomTransf("PDelta", 1, *turned(1.0, 0.4, 0.0))
    ops.geomTransf("Linear", 2, *turned(0.0, 0.0, 1.0))
    concrete_section(ops, 1, "-GJ", 2e6)
    ops.beamIntegration("Lobatto", 1, 1, 4)
    for tag in range(1, 5):
        ops.fix(tag, *[1] * 6)
        if column == "fibre":
            ops.element("forceBeamColumn", tag, tag, tag + 4, 1, 1)
        else:
            ops.element("elasticBeamColumn", tag, tag, tag + 4, 20.0, E, 11000.0, 30.0, 700.0, 250.0, 1)
    for tag, ends in enumerate([(5, 6), (7, 8), (5, 7), (6, 8)], 5):
        ops.element("elasticBeamColumn", tag, *ends, 25.0, E, 11000.0, 10.0, 1500.0, 200.0, 2)
    if diaphragm:
        ops.node(9, *turned(100.0, 70.0, HEIGHT))
        ops.fix(9, *six((0, 0, 1), (1, 1, 0)))
        ops.mass(9, *six((0.6, 0.6, 0.0), (0.0, 0.0, 5000.0)))
        ops.rigidDiaphragm("XYZ".index(up) + 1, 9, 5, 6, 7, 8)
    else:
        for tag in range(5, 9):
            ops.mass(tag, *six((0.03 * tag, 0.03 * tag, 0.02), (0.0, 0.0, 0.0)))
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for tag in range(5, 9):
        ops.load(tag, *turned(0.0, 0.0, -10.0 * tag), 0.0, 0.0, 0.0)
    ops.eleLoad("-ele", 5, 7, "-type", "-beamUniform", 0.01, -0.1)
    if loaded:
        stand(ops)


def chain(ops, materials=((("Steel01", 1, 60.0, 200.0, 0.05),)), count=2):
    """Masses on springs, in one dimension. The springs are of the last material, whose tag is 1."""
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(0, 0.0)
    ops.fix(0, 1)
    for material in materials:
        ops.uniaxialMaterial(*material)
    for tag in range(1, count + 1):
        ops.node(tag, 0.0, "-mass", 0.4)
        ops.element("zeroLength", tag, tag - 1, tag, "-mat", 1, "-dir", 1)
