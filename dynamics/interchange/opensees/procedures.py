"""The parts of a script that are the same for every model. Each analysis's has a `run` that returns its results."""

SOLVING = '''
def choose_solver():
    ops.wipeAnalysis()
    ops.constraints(*CONSTRAINTS)
    ops.numberer(NUMBERER)
    ops.system(SYSTEM)
    ops.test(*TEST)
    ops.algorithm("Newton")


def advance(analyze, size, halvings=6):
    """One step, by other algorithms and then in halves if Newton's fails."""
    if analyze(size) == 0:
        return
    for algorithm in (["NewtonLineSearch"], ["KrylovNewton"], ["ModifiedNewton", "-initial"]):
        ops.algorithm(*algorithm)
        ops.test(*TEST[:2], 500 if "-initial" in algorithm else 60)
        failed = analyze(size)
        ops.algorithm("Newton")
        ops.test(*TEST)
        if not failed:
            return
    if not halvings:
        raise RuntimeError(f"OpenSees found no equilibrium after {ops.getTime():g}")
    for _ in range(2):
        advance(analyze, size / 2, halvings - 1)


def stand(unloaded=lambda: None):
    """Build the model and apply the standing loads."""

    def load(share):
        ops.integrator("LoadControl", share)
        return ops.analyze(1)

    build()
    choose_solver()
    unloaded()
    ops.integrator("LoadControl", 0.1)
    ops.analysis("Static")
    for _ in range(10):
        advance(load, 0.1)
    ops.loadConst("-time", 0.0)


def mean_displacement(shares, freedom):
    return sum(share * ops.nodeDisp(node, freedom) for node, share in shares.items())


def line_drift(freedom, top, bottom, height, lean_x, lean_y):
    """A leaning line is read from the point of the rigid floor that lies under its top."""
    turned = ops.nodeDisp(bottom, 6) * (-lean_y if freedom == 1 else lean_x) if lean_x or lean_y else 0.0
    return (ops.nodeDisp(top, freedom) - ops.nodeDisp(bottom, freedom) - turned) / height


def read():
    """The present state, under the names of shakeq's columns."""
    state = {}
    for freedom, suffix in DIRECTIONS.items():
        levels = [mean_displacement(shares, freedom) for shares in READ_AT]
        drifts = [(above - below) / height for below, above, height in zip(levels, levels[1:], HEIGHTS)]
        forces = [(ops.eleForce(element), end) for element, end in BASE_ENDS]
        state[f"roof_displacement{suffix}_m"] = levels[-1:]
        state[f"drift_ratio{suffix}"] = drifts
        state[f"base_shear{suffix}_kN"] = [-sum(each[end * len(each) // 2 + freedom - 1] for each, end in forces)]
    state["worst_drift_ratio"] = [line_drift(freedom, *line) for freedom in DIRECTIONS for line in LINES]
    state["footing_rotation_rad"] = [ops.nodeDisp(node, TILT) for node in FOOTINGS]
    state["settlement_m"] = [-ops.nodeDisp(node, VERTICAL) for node in FOOTINGS]
    for name, nodes in (("sliding_m", SLIDERS), ("isolator_displacement_m", ISOLATORS)):
        state[name] = [sum(ops.nodeDisp(node, freedom) ** 2 for freedom in DIRECTIONS) ** 0.5 for node in nodes]
    return {name: values for name, values in state.items() if values}


def since(start):
    """Movements count from `start`; forces do not."""
    return {
        name: [now - before * ("shear" not in name) for now, before in zip(values, start[name])]
        for name, values in read().items()
    }
'''

TIME_HISTORY = '''
def damp_the_modes():
    if MODAL_DAMPING:
        if EIGEN_SOLVER == "-fullGenLapack":  # which gives nonsense under penalties
            ops.constraints("Transformation")
        ops.eigen(EIGEN_SOLVER, len(MODAL_DAMPING))
        ops.modalDampingQ(*MODAL_DAMPING)
        choose_solver()


def prepare():
    """Leave it standing, and ready for ops.analyze(STEPS, DT)."""
    stand(damp_the_modes)
    ops.rayleigh(MASS_DAMPING, 0.0, STIFFNESS_DAMPING, 0.0)
    for on_stiffness, elements in DAMPING_GROUPS:
        for element in elements:
            ops.setElementRayleighDampingFactors(element, 0.0, *on_stiffness)
    for region, (on_mass, nodes) in enumerate(MASS_DAMPING_GROUPS, 1):
        ops.region(region, "-nodeOnly", *nodes, "-rayleigh", on_mass or 1e-30, 0.0, 0.0, 0.0)  # it ignores all zeros
    for freedom, text in zip(SHAKEN, ACCELERATIONS):
        samples, factor = [float(word) for word in text.split()], abs(SCALE) if freedom == VERTICAL else SCALE
        ops.timeSeries("Path", 1 + freedom, "-dt", RECORD_DT, "-values", *samples, 0.0, "-factor", factor)
        ops.pattern("UniformExcitation", 1 + freedom, freedom, "-accel", 1 + freedom)
    choose_solver()
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")


def run():
    prepare()
    start, peaks = read(), {}
    for _ in range(STEPS):
        advance(lambda dt: ops.analyze(1, dt), DT)
        for name, values in since(start).items():
            if name == "settlement_m":
                peaks[name] = max(values)
            else:
                peaks[f"peak_{name}"] = max(peaks.get(f"peak_{name}", 0.0), *map(abs, values))
        if peaks["peak_worst_drift_ratio"] > COLLAPSE_DRIFT:
            return {"collapse_time_s": ops.getTime()}
    return peaks
'''

_PUSHING = '''
def points(legs):
    """The roof drift ratio and the base shear in kN after each step, for as long as there is equilibrium."""

    def push(distance):
        ops.integrator("DisplacementControl", PUSHED, FREEDOM, distance)
        return ops.analyze(1)

    stand()
    start, reached, suffix = read(), 0.0, DIRECTIONS[FREEDOM]
    origin = mean_displacement(ROOF, FREEDOM)
    ops.timeSeries("Linear", 2)
    ops.pattern("Plain", 2, 2)
    for node, loads in PATTERN.items():
        ops.load(node, *loads)
    for end, steps in legs:
        for _ in range(steps):
            try:
                advance(push, SIGN * (end - reached) * ROOF_HEIGHT / steps)
            except RuntimeError:
                print("OpenSees found no equilibrium past the last point.")
                return
            drift = SIGN * (mean_displacement(ROOF, FREEDOM) - origin) / ROOF_HEIGHT
            yield round(drift, 12), SIGN * since(start)[f"base_shear{suffix}_kN"][0]
        reached = end

'''

PUSHOVER = f"""{_PUSHING}
def run():
    return dict(points([(TARGET_DRIFT, STEPS)]))
"""

CYCLIC = f"""{_PUSHING}
def run():
    return {{(step, drift): shear for step, (drift, shear) in enumerate(points(LEGS), 1)}}
"""

MODAL = """
def run():
    build()
    choose_solver()
    squares = ops.eigen(EIGEN_SOLVER, MODES)
    return {f"period_{mode}_s": 2 * math.pi / math.sqrt(square) for mode, square in enumerate(squares, 1)}
"""

STATIC = """
def run():
    stand()
    vertical = [ops.nodeDisp(node, VERTICAL) for node in NODES]
    state = {f"peak_{name}": max(map(abs, values)) for name, values in read().items() if name != "settlement_m"}
    return {"peak_node_deflection_m": max(map(abs, vertical)), **state}
"""

MAIN = """
if __name__ == "__main__":
    for name, value in run().items():
        print(f"{name}: {value:.6g}")
"""
