"""The job that a script amounts to."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.interchange.from_opensees.checking import checked
from dynamics.interchange.from_opensees.command import Command, UnsupportedError, Word
from dynamics.interchange.from_opensees.frame import NOMINAL_HEIGHT, Frame
from dynamics.interchange.from_opensees.lateral import Push, Shaking
from dynamics.interchange.from_opensees.laws import rounded
from dynamics.interchange.from_opensees.materials import Entry
from dynamics.interchange.from_opensees.orientation import upright_axis
from dynamics.interchange.from_opensees.report import Report
from dynamics.interchange.from_opensees.stages import FinishedError, Stages
from dynamics.interchange.from_opensees.storeys import as_storeys

_MODES, _MOST_CAVEATS = 6, 100
_BROKEN_OFF = 0.1  # of its record: a script that fails this early has failed within its loop
# In a plane, as found by setting each against the same mass on its nodes.
_MISSHAKEN = {"elasticBeamColumn": "twice", "ElasticTimoshenkoBeam": "twice", "ModElasticBeam2d": "not at all"}


class ModalDamping(NamedTuple):
    command: Command
    ratios: list[float]
    mode_count: int  # that eigen had found


@dataclass
class Imported:
    faults: list[str] = field(default_factory=list)  # with any, the rest is empty
    analysis: Entry = field(default_factory=dict)
    model: Entry = field(default_factory=dict)
    record_name: str = ""
    record_dt: float = 0.0
    samples: dict[str, Floats] = field(default_factory=dict)  # in m/s², by our axis
    axes: str = ""  # what the script's have become


def _end_a_loading_by_force(stages: Stages, command: Command) -> None:
    """As a push of the highest node that is loaded, as far as the loads move it."""
    frame, report = stages.frame, stages.report
    sideways = {tag: factor for tag, factor in stages.applied().items() if stages.is_sideways({tag: factor})}
    loads = {node: six[:2] for node, six in frame.loads(sideways).on_nodes.items() if six[:2].any()}
    with report.trying(command):
        if not loads:
            raise UnsupportedError("pushes with loads on members, which is not supported; put them on nodes")
        roof = str(stages.options.roof)
        node = (
            roof
            if roof in frame.places
            else max(loads, key=lambda each: (frame.places[each][2], np.abs(loads[each]).max()))
        )
        ours = int(np.abs(np.sum(list(loads.values()), axis=0)).argmax())
        with suppress(FinishedError):
            stages.push_as_far_as_loaded(command, int(node), int(np.abs(frame.conversion.turn[ours]).argmax()))
        report.stand_in(command, f"loads the model sideways by force; the job pushes the node {node} instead")


def _note_the_failure(stages: Stages, failure: str) -> None:
    """What goes wrong after the analysis is most often the reading of a recorder's file, which is not there."""
    lateral = stages.lateral
    if isinstance(lateral, Shaking) and lateral.end - lateral.start < _BROKEN_OFF * lateral.records_end:
        lateral.end = lateral.records_end
        stages.report.caveat(
            f"the script failed early in its time history, so the job runs the whole record: {failure}"
        )
    elif stages.by_force or isinstance(lateral, Shaking) or (lateral and sum(count for _, count in lateral.legs) > 2):
        stages.report.caveat(
            f"the job's analysis ends where the script failed; check that it was over by then: {failure}"
        )
    else:
        stages.report.fault(failure)


def _standing(stages: Stages) -> dict[int, float]:
    """Without a lateral analysis, also the weights that the script defines and never applies."""
    if stages.lateral:
        return stages.standing
    factors = stages.applied()
    for tag, pattern in stages.plain_patterns().items():
        with stages.report.trying(pattern.command):
            if pattern.applied is None and (factor := stages.factor(pattern, 1.0)):
                is_weight = not stages.is_sideways({tag: factor})
                factors |= {tag: factor} if is_weight else {}
                stages.report.stand_in(
                    pattern.command, f"is never analysed, and is {'taken as gravity' if is_weight else 'left out'}"
                )
    return factors


def _damping(model: Entry, stages: Stages, modal: ModalDamping | None, report: Report) -> None:
    if modal and modal.ratios:
        if "coefficients" in model["damping"]:
            report.stand_in(modal.command, "cannot be joined with Rayleigh's damping, which is left out")
        if np.ptp(modal.ratios) > 1e-9:
            report.stand_in(modal.command, "has several ratios, and the job gives every mode the first")
        count = len(modal.ratios) if len(modal.ratios) > 1 else modal.mode_count
        model["damping"] = {"type": "modal", "ratio": modal.ratios[0], "mode_count": min(max(count, 1), 300)}
    elif not (stages.domain.sets_damping or isinstance(stages.lateral, Shaking)):
        del model["damping"]
        report.caveat(
            "the script sets no damping, so a time history takes the default of 5 %; give the model's damping"
        )
    elif "ratio" in model["damping"]:
        report.caveat(
            "none of the script's damping reaches its model, so it has none but its dampers'"
            if stages.domain.sets_damping
            else "the script sets no damping, so the model has none but its dampers'"
        )


def _shaken_along(stages: Stages, up: str) -> int:
    """The script's axis that becomes x, which is the one that a single record shakes along."""
    if not isinstance(shaking := stages.lateral, Shaking):
        return 0
    level = {each.axis for each in shaking.excitations} - {"XYZ".index(up)}
    if not level:
        stages.report.fault(
            "a time history that shakes only vertically is not supported", shaking.excitations[0].command.place
        )
    return min(level, default=0)


def _analysis(stages: Stages, frame: Frame, imported: Imported) -> None:
    lateral, model, report = stages.lateral, imported.model, frame.report
    if isinstance(lateral, Shaking):
        imported.analysis, imported.record_dt, imported.samples = lateral.written(frame.conversion, report)
        imported.record_name = next((each.series.name for each in lateral.excitations if each.series.name), "record")
        for tag in (tag for tag, member in frame.members.items() if member.mass and frame.parts.is_plane):
            if how := _MISSHAKEN.get((element := stages.domain.elements[tag]).kind):
                report.stand_in(element, f"has a mass, which OpenSees 3.7 shakes {how}; here it is shaken once")
        if frame.parts.is_flat and not stages.options.heights:
            imported.analysis["collapse_drift"] = 1.0
    elif isinstance(lateral, Push):
        with report.trying(lateral.command):
            base = min(model["nodes"][each["node"]][2] for each in model["supports"])
            if (height := frame.places[str(lateral.node)][2] - base) < 1e-3:
                raise UnsupportedError(f"is steered by the node {lateral.node}, which is not above the supports")
            imported.analysis = lateral.written(frame.conversion, float(height), report)
    elif "masses" in model:
        imported.analysis = {"type": "modal", "modes": _MODES}
    elif "gravity" in model:
        imported.analysis = {"type": "static"}
    else:
        report.fault("the model has neither masses nor loads, so there is nothing to analyse")


def _note_a_chain(stages: Stages) -> None:
    ties = [each.words[bool(each.kind) or each.name == "rigidDiaphragm" :] for each in stages.domain.constraints]
    leaders, followers = {words[0] for words in ties if words}, set[Word]()
    for command, words in zip(stages.domain.constraints, ties, strict=True):
        followers.update(words[1:] if command.name == "rigidDiaphragm" else words[1:2])
    if stages.handler and stages.handler.kind == "Transformation" and (both := leaders & followers):
        text = f"gets a chain of constraints wrong in OpenSees, as at the node {min(map(str, both))}; here it is exact"
        stages.report.stand_in(stages.handler, text)


def _printable(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", "?", text)[:1000]


def written_job(stages: Stages, modal: ModalDamping | None, failure: str | None) -> Imported:
    domain, options, report = stages.domain, stages.options, stages.report
    if failure:
        _note_the_failure(stages, failure)
    if not (domain.nodes and domain.elements):
        return Imported(
            report.faults()
            or ["the script builds no model; if it only defines a function that does, add a script that calls it"]
        )
    if stages.by_force:
        _end_a_loading_by_force(stages, stages.by_force)
    if not (up := "Y" if domain.dimensions < 3 else options.up or upright_axis(domain)):
        report.fault("nothing in the model shows which way is up; say it with --up Y or --up Z")
    frame = Frame(domain, options, up or "Z", _shaken_along(stages, up or "Z"))
    imported = Imported(model=frame.model(_standing(stages), stages.pushing_factors(frame)))
    imported.axes = frame.conversion.described(domain.dimensions)
    if not (report.faults() or frame.report.faults()):
        _damping(imported.model, stages, modal, frame.report)
        if checked(imported.model, domain, frame.report):
            _analysis(stages, frame, imported)
    report.add(frame.report)
    _note_a_chain(stages)
    if faults := report.faults() or stages.unanswered.faults():
        return Imported(faults)
    if frame.parts.is_flat and not isinstance(stages.lateral, Push):
        imported.model = as_storeys(imported.model, frame.parts.laws) or imported.model
    if frame.parts.is_flat and not options.heights:
        report.caveat(
            f"its springs all lie along one level line, so each storey has {NOMINAL_HEIGHT:g} m, and drift ratios, "
            "limit states and rocking go by that; import it with --heights"
        )
    caveats = [
        _printable(each)
        for each in report.caveats()
        if "negative stiffness" not in each or not imported.model.get("p_delta")
    ]
    if len(caveats) > _MOST_CAVEATS:
        caveats[_MOST_CAVEATS - 1 :] = [f"its import had {len(caveats) - _MOST_CAVEATS + 1} more caveats"]
    leading = {field: imported.model[field] for field in ("name", "type")}
    imported.model, imported.analysis = (
        leading | ({"caveats": caveats} if caveats else {}) | imported.model,
        rounded(imported.analysis),
    )
    return imported
