"""Three storeys with deteriorating hinges and a leaning column, in kN and m."""

import math

import openseespy.opensees as ops

ops.wipe()
ops.model("basic", "-ndm", 2, "-ndf", 3)
ops.geomTransf("PDelta", 1)
ops.uniaxialMaterial("IMKBilin", 1, 6e5, *[0.025, 0.15, 0.3, 420.0, 1.15, 0.4] * 2, *[1.2] * 3, *[1.0] * 5)
ops.uniaxialMaterial("Elastic", 2, 2e8)
ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)
for floor in range(4):
    left, right, leaning = 10 * floor, 10 * floor + 1, 10 * floor + 2
    for tag, x in ((left, 0.0), (right, 7.0), (leaning, 10.0)):
        ops.node(tag, x, 3.6 * floor)
    ops.fix(leaning, int(floor == 0), int(floor == 0), 1)
    if floor == 0:
        ops.fix(left, 1, 1, 1)
        ops.fix(right, 1, 1, 1)
        continue
    for tag in (left, right):
        ops.mass(tag, 35.0, 0.0, 0.0)
        ops.load(tag, 0.0, -150.0, 0.0)
        ops.element("elasticBeamColumn", tag, tag - 10, tag, 0.018, 2e8, 4.3e-4, 1)
        ops.node(100 + tag, *ops.nodeCoord(tag))
        ops.equalDOF(tag, 100 + tag, 1, 2)
        ops.element("zeroLength", 100 + tag, tag, 100 + tag, "-mat", 1, "-dir", 6)
    ops.element("ModElasticBeam2d", 200 + left, 100 + left, 100 + right, 0.01, 2e8, 3.7e-4, 3.94, 3.94, 2.06, 1)
    ops.element("corotTruss", leaning, leaning - 10, leaning, 1.0, 2)
    ops.element("Truss", 200 + right, right, leaning, 1.0, 2)
    ops.load(leaning, 0.0, -390.0, 0.0)

ops.constraints("Plain")
ops.numberer("RCM")
ops.system("BandGeneral")
ops.test("NormDispIncr", 1e-9, 50)
ops.algorithm("Newton")
ops.integrator("LoadControl", 0.1)
ops.analysis("Static")
ops.analyze(10)
ops.loadConst("-time", 0.0)

omega = math.sqrt(ops.eigen(1)[0])
ops.rayleigh(0.03 * omega, 0.0, 0.01 / omega, 0.0)
times = [at / 100 for at in range(1001)]
record = [0.6 * t * (10 - t) * math.exp(-t / 3) * (math.sin(6.1 * t) + math.sin(17 * t)) for t in times]
ops.timeSeries("Path", 2, "-dt", 0.01, "-values", *record)
ops.pattern("UniformExcitation", 2, 1, "-accel", 2)
ops.integrator("Newmark", 0.5, 0.25)
ops.analysis("Transient")
ops.analyze(2000, 0.005)
