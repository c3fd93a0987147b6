"""One case as a whole script: what it is, its settings, the model, the procedure and the record."""

import math
import textwrap
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np

from dynamics.analyses.cyclic.analysis import Cyclic
from dynamics.analyses.ida.analysis import Ida
from dynamics.analyses.modal.analysis import Modal
from dynamics.analyses.pushover.analysis import Pushover
from dynamics.analyses.shared.definition import Analysis
from dynamics.analyses.shared.lateral_loads import with_the_masses
from dynamics.analyses.shared.pushing import Pushing
from dynamics.analyses.static.analysis import Static
from dynamics.analyses.time_history.analysis import TimeHistory
from dynamics.analyses.time_history.step_choice import first_step
from dynamics.arrays import Floats
from dynamics.elements.descriptions import DAMPED, UNDAMPED, Damped
from dynamics.elements.signal import HELD
from dynamics.foundations.schema import Foundation
from dynamics.interchange.opensees import procedures
from dynamics.interchange.opensees.frame import write_frame
from dynamics.interchange.opensees.script import Handles, Script, literal
from dynamics.interchange.opensees.storeys import write_storeys
from dynamics.models import Model
from dynamics.models.frame.floors import hand_on_loads
from dynamics.models.frame.loading import loading
from dynamics.models.frame.model import Framed
from dynamics.models.idealisation import LINEAR, Idealisation, Treatment
from dynamics.models.shaking import Shakeable, shaken_axes, shaking_level_g
from dynamics.solver.modes import find_modes
from dynamics.solver.motion import Motion

Settings = dict[str, Any]
_DEFAULT_MODES, _LARGEST_BANDED = 6, 400


@dataclass(frozen=True)
class Exported:
    text: str
    differences: list[str]  # where OpenSees has no exact counterpart


def _eigen_solver(handles: Handles, ours: Idealisation, count: int) -> str:
    """LAPACK's gives nonsense under penalties, which a chain of constraints needs."""
    few_masses = np.count_nonzero(ours.assembly.masses()) < 2 * count + 10  # ARPACK needs many more than modes
    return "-fullGenLapack" if few_masses and not handles.has_chains else "-genBandArpack"


def _damping(script: Script, handles: Handles, model: Model, ours: Idealisation) -> Settings:
    on_mass, on_stiffness = ours.assembly.rayleigh
    on_mass, of_nodes = 0.0 if ours.assembly.riding.blocks else on_mass, defaultdict(list)
    for name, damped in model.damping.by_name("nodes", handles.nodes).items():
        if on_mass and damped.factor != 1:
            of_nodes[on_mass * damped.factor].append(handles.nodes[name])
    groups: dict[Damped, list[int]] = {}
    for element, damped in handles.damped.items():
        if damped != DAMPED and on_stiffness:
            groups.setdefault(damped if damped.factor else UNDAMPED, []).append(element)
    if any(damped.follows for damped in groups):
        script.differs("Damping on a tangent also follows P-Δ's stiffness.")
    ratios = [ratio for modes in ours.assembly.damped_modes for ratio in modes.ratios.tolist()]
    return {
        "MASS_DAMPING": on_mass,
        "MASS_DAMPING_GROUPS": list(of_nodes.items()),
        "STIFFNESS_DAMPING": on_stiffness,
        "DAMPING_GROUPS": [
            [[on_stiffness * factor if kind == own else 0.0 for kind in ("current", "initial", "committed")], elements]
            for (factor, own), elements in groups.items()
        ],
        "MODAL_DAMPING": ratios,
        "EIGEN_SOLVER": _eigen_solver(handles, ours, len(ratios)),
    }


def _components(script: Script, motion: Motion) -> dict[int, Floats]:
    """By OpenSees's freedom. A model with one freedom a floor has none that is vertical."""
    components = {1: motion.samples, 2: motion.y}
    if motion.z.size and script.dimensions > 1:
        components[script.dimensions] = motion.z
    return {freedom: samples for freedom, samples in components.items() if samples.size}


def _shaking(script: Script, analysis: TimeHistory, ours: Idealisation, period: float, motion: Motion) -> Settings:
    dt = analysis.dt or first_step(motion.dt, period) / 2
    if not analysis.dt:
        script.differs("shakeq halves its step until the peaks settle; set DT to the case's dt_s.")
    if any(abs(each[0]) > 0.01 * np.abs(each).max() for each in _components(script, motion).values()):
        script.differs("The record does not start from zero, and OpenSees starts every mass from zero acceleration.")
    return {
        "DT": dt,
        "STEPS": max(1, math.ceil(analysis.duration(motion.samples.size, motion.dt) / dt - 1e-6)),
        "RECORD_DT": motion.dt,
        "SCALE": motion.scale,
        "COLLAPSE_DRIFT": analysis.collapse_drift,
        "SHAKEN": list(_components(script, motion)),
    }


def _pattern(
    script: Script, analysis: Pushing, model: Model, unshifted: Idealisation, ours: Idealisation, handles: Handles
) -> dict[int, list[float]]:
    pattern: dict[int, Floats] = defaultdict(lambda: np.zeros(6))
    if analysis.load_case and isinstance(model, Framed):
        on_nodes = loading(model.frame, {analysis.load_case: analysis.sign}).nodes
        hand_on_loads(model.frame, on_nodes)
        pattern |= {handles.nodes[name]: load for name, load in on_nodes.items()}
    else:
        freedom, masses = "xy".index(analysis.axis), ours.assembly.masses()
        loads = with_the_masses(analysis.loads(model, unshifted), unshifted, ours)
        per_tonne = analysis.sign * loads / np.where(masses > 0, masses, 1)
        for node, mass, motions in handles.masses:
            shares = (motions[freedom] or HELD).freedoms()
            pattern[node][freedom] += mass[freedom] * sum(weight * per_tonne[at] for at, weight in shares.items())
    return {node: script.by_freedom(load, signed=True) for node, load in pattern.items() if load.any()}


def _for_import(script: Script, handles: Handles, ours: Idealisation) -> str:
    """What a script cannot show of its model."""
    if script.dimensions == 1:
        return "# For shakeq import: --heights " + ",".join(f"{level.height:.12g}" for level in ours.levels)
    where = " --centre-of-mass" if any(len(shares) > 1 for shares in handles.read_at[1:]) else ""
    return f"# For shakeq import: --floors {','.join(map(str, handles.levels[1:]))}{where}" if ours.levels else "#"


def _pushing(
    script: Script,
    analysis: Pushover | Cyclic,
    model: Model,
    unshifted: Idealisation,
    ours: Idealisation,
    handles: Handles,
) -> Settings:
    freedom = "xy".index(analysis.axis)
    roof = {handles.nodes[analysis.control]: 1.0} if analysis.control else handles.roof[analysis.axis]
    if roof.keys() != {handles.pushed}:
        script.differs("OpenSees steers by one node of the roof, so its points lie elsewhere on the same curve.")
    if isinstance(analysis, Cyclic):
        way: Settings = {"LEGS": [list(leg) for leg in analysis.legs()]}
    else:
        way = {"STEPS": analysis.steps, "TARGET_DRIFT": analysis.target_drift}
    return {
        **{"PUSHED": handles.pushed, "FREEDOM": freedom + 1, "SIGN": analysis.sign, **way},
        **{"ROOF": roof, "ROOF_HEIGHT": analysis.steering(model, ours)[1]},
        "PATTERN": _pattern(script, analysis, model, unshifted, ours, handles),
    }


def _modes(script: Script, handles: Handles, analysis: Analysis, ours: Idealisation) -> Settings:
    if not isinstance(analysis, Modal):
        script.differs("This analysis has no counterpart here: the script finds only the model's periods.")
    count = find_modes(ours.assembly, analysis.modes if isinstance(analysis, Modal) else _DEFAULT_MODES).periods.size
    return {"MODES": count, "EIGEN_SOLVER": _eigen_solver(handles, ours, count)}


def _reading(script: Script, handles: Handles, ours: Idealisation) -> Settings:
    in_space = script.dimensions == 3
    # Under Transformation, a step that fails leaves a rigid floor's nodes where it put them.
    rigid_floors = ["Transformation"] if ours.assembly.elastic else ["Penalty", 1e12, 1e12]
    handler = rigid_floors if handles.has_diaphragms else ["Plain"]
    return {
        "CONSTRAINTS": ["Penalty", 1e13, 1e13] if handles.has_chains else handler,
        "NUMBERER": "RCM",
        "SYSTEM": "UmfPack" if script.freedom_count() > _LARGEST_BANDED else "BandGeneral",
        "TEST": ["NormDispIncr", 1e-8, 30],
        "DIRECTIONS": {1: "", 2: "_y"} if in_space else {1: ""},
        **{"VERTICAL": 3 if in_space else 2, "TILT": 5 if in_space else 3},
        **{"LEVELS": handles.levels, "HEIGHTS": [level.height for level in ours.levels]},
        **{"READ_AT": handles.read_at, "LINES": handles.lines},
        **{"BASE_ENDS": handles.base_ends, "FOOTINGS": handles.footings},
        **{"SLIDERS": handles.sliders, "ISOLATORS": handles.isolators},
    }


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(text, 118, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False)


def _record(script: Script, motion: Motion) -> str:
    texts = (_wrapped(" ".join(f"{value:.9g}" for value in each)) for each in _components(script, motion).values())
    return (
        "# Along the freedoms of SHAKEN, in m/s² before SCALE\nACCELERATIONS = [\n"
        + "".join(f'"""\n{text}\n""",\n' for text in texts)
        + "]"
    )


def export_case(
    title: str,
    analysis: Analysis,
    model: Model,
    foundation: Foundation,
    motion: Motion | None = None,
    combination: str | None = None,
    sense: int = 0,
) -> Exported:
    """`motion` is for a time history, and `combination` for a static analysis. Raises CaseError.

    `sense` chooses among the places that an accidental eccentricity gives the masses.
    """
    foundation = foundation.shaken(shaking_level_g(motion) if motion else analysis.ground_acceleration_g())
    foundation, is_incremental = model.founded(foundation), isinstance(analysis, Ida)
    analysis = analysis.of_a_run() if isinstance(analysis, Ida) else analysis
    treatment, period = LINEAR, None
    if isinstance(analysis, Static) and isinstance(model, Framed) and combination:
        treatment = Treatment(
            not analysis.nonlinear,
            analysis.second_order,
            analysis.combinations_of(model)[combination],
            analysis.second_order,
            linearised=not (analysis.nonlinear or model.frame.large_displacements),
            plain_concrete=True,
        )
    axes = (analysis.axis,) if isinstance(analysis, Pushover) else shaken_axes(motion) if motion else ()
    if isinstance(analysis, TimeHistory | Pushover):
        treatment = Treatment(mass_shift=analysis.mass_shifts(model, axes)[sense])
    elif isinstance(analysis, Cyclic):
        treatment = Treatment()
    if motion:
        shakeable = Shakeable(model, foundation)
        ours, period = shakeable.damped(axes, treatment.mass_shift), shakeable.period
    else:
        ours = model.idealise(foundation, treatment)
    if isinstance(model, Framed):
        script, handles = write_frame(model.frame, model.founding(foundation), treatment, ours, period)
    else:
        script, handles = write_storeys(model, foundation, treatment, ours, period)
    if ours.assembly.concrete_members:
        script.differs(
            "Its concrete is plain: unconfined, without slip or shear, and never failing. "
            "To compare, give the job's sections behaviour: plain."
        )
    if any(treatment.mass_shift):
        x, y = treatment.mass_shift
        script.differs(
            f"The masses are moved by {x:g} of each floor's size along x and {y:g} along y; "
            "shakeq also takes the other senses, and reports the worst."
        )
    if is_incremental:
        script.differs("This is one run of the incremental analysis: set SCALE to a scale_factor of the table points.")
    script.heading("Standing loads")
    script.call("timeSeries", "Linear", 1)
    script.call("pattern", "Plain", 1, 1)
    for command in handles.loads:
        script.call(*command)
    if isinstance(analysis, TimeHistory) and motion and period:
        procedure, settings = procedures.TIME_HISTORY, _shaking(script, analysis, ours, period, motion)
        settings |= _damping(script, handles, model, ours)
    elif isinstance(analysis, Pushover):
        unshifted = model.idealise(foundation) if any(treatment.mass_shift) else ours
        procedure, settings = procedures.PUSHOVER, _pushing(script, analysis, model, unshifted, ours, handles)
    elif isinstance(analysis, Cyclic):
        procedure, settings = procedures.CYCLIC, _pushing(script, analysis, model, ours, ours, handles)
    elif isinstance(analysis, Static):
        procedure, settings = procedures.STATIC, {"NODES": [node for node, _, _ in handles.masses]}
    else:
        procedure, settings = procedures.MODAL, _modes(script, handles, analysis, ours)
    upright = "z is up." if script.dimensions == 3 else "OpenSees's X is x, and its Y is z."
    # Python takes a comment in the first two lines for the file's encoding, so users' names come after them.
    header = [
        "# Written by shakeq for OpenSeesPy 3.7. Run it with python.",
        f"# Units are kN, m, t and s. {upright}",
        f"# {title}",
        _for_import(script, handles, ours),
    ]
    header += ["#", "# Where OpenSees has no exact counterpart:"] if script.differences else []
    header += (f"# - {difference}" for difference in script.differences)
    constants = (
        _wrapped(f"{name} = {literal(value)}", "    ")
        for name, value in (settings | _reading(script, handles, ours)).items()
    )
    parts = [
        "\n".join(
            [
                *header,
                "",
                *(["import math", ""] if procedure == procedures.MODAL else []),
                "import openseespy.opensees as ops",
                "",
                *constants,
            ]
        ),
        "def build():\n" + "\n".join(line and f"    {line}" for line in script.lines),
        procedures.SOLVING,
        procedure,
        *([_record(script, motion)] if motion else []),
        procedures.MAIN,
    ]
    return Exported("\n\n\n".join(part.strip() for part in parts) + "\n", list(script.differences))
