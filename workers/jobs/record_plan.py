"""A job's records: checked against their uploads, and processed as asked."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import lru_cache, partial
from itertools import combinations
from typing import Any

from dynamics.ground_motion.processing import Processing, Trace
from dynamics.ground_motion.suite import PlanTable, SuiteRecord
from dynamics.plausibility.records import cut_slips, direction_slips, filter_slips, length_slips, scale_slips
from dynamics.results import KEYS, Cell
from dynamics.schema import Fault, FaultError, Path
from dynamics.solver.motion import Motion
from records.limits import MAX_UPLOAD_SAMPLES
from records.record import VERTICAL_WARNING, motion_digest
from records.units import parse_units
from workers.jobs.schema import ComponentUse, Job, RecordUse, repeated_names
from workers.jobs.validation import InvalidJobError

Upload = Mapping[str, Any]  # a record's description
Loader = Callable[[str], Motion | None]  # by digest

COLUMNS = {
    "record": KEYS["record"],
    "direction": "x, y or z",
    "file": "As uploaded",
    "component": "As the file names it",
    "units": "Those that the file was read in",
    "own_scale": "The record's own scale in the job",
    "processing": "What was done to it, in order",
    "npts": "Samples, once processed",
    "dt_s": "Once processed",
    "pga_m_s2": "Once processed, before any scaling",
    "sha256": "Of the upload's step and samples",
    "warnings": "From reading it",
}


@dataclass(frozen=True)
class PlannedRecord:
    name: str
    scale: float
    ids: list[str]  # of x, then of any y, then of any z
    sha256: list[str]  # as uploaded
    used: list[str]  # the digests of what is solved: the same, unless it was processed
    vertical: bool = False  # the last of each list is z
    entry: int | None = None  # its place among the job's records, if it was chosen from them

    def stored(self) -> dict[str, Any]:
        """Without the last two it is as every release has stored it."""
        return {name: value for name, value in asdict(self).items() if value is not None and value is not False}


def joined(load: Loader, digests: list[str], *, vertical: bool) -> Motion | None:
    """`digests` are of x, then of any y, then of z if it is `vertical`."""
    motions = [motion for digest in digests if (motion := load(digest))]
    if len(motions) < len(digests):
        return None
    x, *others = motions
    z = others.pop().samples if vertical else x.z
    return x._replace(y=others[0].samples if others else x.y, z=z)


@dataclass
class RecordPlan:
    records: list[PlannedRecord] = field(default_factory=list)
    suite: list[SuiteRecord] = field(default_factory=list)
    processed: dict[str, Motion] = field(default_factory=dict)  # by digest; to be stored with the job
    rows: list[list[Cell]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    peaks: list[float] = field(default_factory=list)  # by record, of its horizontals once processed

    def scale_warnings(self, factors: list[list[float]] | None, scales: Sequence[float]) -> Iterator[str]:
        """`factors` are by model and record. An analysis without `scales` finds its own."""
        largest = max(map(abs, scales), default=None)
        for index, (record, peak) in enumerate(zip(self.records, self.peaks, strict=True)):
            own = max(abs(row[index]) for row in factors) if factors else abs(record.scale)
            for slip in scale_slips(peak, record.scale, own * largest) if largest else ():
                yield f"record {record.name}: {slip}"

    @property
    def table(self) -> PlanTable:
        return PlanTable(COLUMNS, self.rows)


def _mismatches(use: ComponentUse, upload: Upload | None) -> Iterator[Fault]:
    if upload is None:
        yield Fault(("id",), f"no record {use.id!r} has been uploaded; POST its file to /v1/records")
        return
    remedy = "it is fixed when the file is uploaded, so leave it out or upload the file again"
    if use.dt is not None and not math.isclose(use.dt, upload["dt_s"], rel_tol=1e-3):
        yield Fault(("dt",), f"the record has dt = {upload['dt_s']:g}; {remedy}")
    if use.units is not None and parse_units(use.units) != upload["units"]:
        yield Fault(("units",), f"the record was read in {upload['units']}; {remedy}")
    if use.channel is not None and use.channel not in (upload["channel"], upload["component"]):
        yield Fault(("channel",), f"this id is channel {upload['channel']} of its file; each channel has its own id")


def _names(uses: list[RecordUse], firsts: list[Upload]) -> list[str]:
    """Where two different records would share a file's stem, the component tells them apart, or else the file."""
    names = [use.name or upload["name"] for use, upload in zip(uses, firsts, strict=True)]
    sharing: dict[str, list[int]] = {}
    for index, (use, name) in enumerate(zip(uses, names, strict=True)):
        if use.name is None:
            sharing.setdefault(name, []).append(index)
    for group in (group for group in sharing.values() if len(group) > 1):
        for pattern in ("{name} {component}", "{file}", "{file} channel {channel}"):
            longer = [pattern.format_map(firsts[index]) for index in group]
            if len(set(longer)) == len(group) and (
                "component" not in pattern or all(firsts[index]["component"] for index in group)
            ):
                for index, name in zip(group, longer, strict=True):
                    names[index] = name
                break
    return names


def _gone(path: Path) -> InvalidJobError:
    return InvalidJobError([Fault(path, "has just been deleted; upload it again")])


def _reading_warnings(direction: str, upload: Upload) -> list[str]:
    return [each for each in upload["warnings"] if direction != "z" or not each.startswith(VERTICAL_WARNING)]


class _Planner:
    def __init__(self, load: Loader | None) -> None:
        self.plan, self._samples = RecordPlan(), 0
        self._load_stored = lru_cache(maxsize=3)(load) if load else None  # many entries may be windows of one record

    def _load(self, digests: list[str], *, vertical: bool = False) -> Motion:
        stored = self._load_stored or self.plan.processed.get
        motion = joined(lambda digest: self.plan.processed.get(digest) or stored(digest), digests, vertical=vertical)
        if motion is None:
            raise _gone(("records",))
        return motion

    def _process(self, processing: Processing, uploads: Mapping[str, Upload]) -> Mapping[str, Upload]:
        motions = {direction: self._load([upload["sha256"]]) for direction, upload in uploads.items()}
        traces = {direction: Trace(motion.samples, motion.dt) for direction, motion in motions.items()}
        made = {}
        for direction, trace in processing.apply(traces).items():
            digest = motion_digest(trace.samples, trace.dt)
            self.plan.processed[digest] = Motion(trace.samples, trace.dt)
            self._samples += trace.samples.size
            made[direction] = {
                "sha256": digest,
                "npts": trace.samples.size,
                "dt_s": trace.dt,
                "pga_m_s2": float(abs(trace.samples).max()),
            }
        if self._samples > MAX_UPLOAD_SAMPLES:
            raise InvalidJobError(
                [Fault(("records",), f"come to more than {MAX_UPLOAD_SAMPLES:,} samples once processed; split the job")]
            )
        return made

    def _losses(self, upload: Upload, steps: Processing) -> list[str]:
        """The service looks at a whole record as it is uploaded, so that a submission need not read the samples."""
        if not (steps.trim or steps.band_pass or steps.resample) and "cuts" in upload:
            return list(upload["cuts"])
        if not self._load_stored:
            return []
        motion = self._load([upload["sha256"]])
        return [*cut_slips(motion.samples, motion.dt, steps.trim), *filter_slips(motion.samples, motion.dt, steps)]

    def _warnings(self, name: str, processing: Processing, uploads: Mapping[str, Upload]) -> Iterator[str]:
        for direction, upload in uploads.items():
            own = upload["warnings"]
            label = f"{name}, along {direction}" if len(uploads) > 1 else name
            if len(uploads) > 1:  # reading did not know which direction it would be given
                own = [each for each in own if not each.startswith(VERTICAL_WARNING)]
                slips = direction_slips(direction, upload["component"], upload["name"])
                yield from (f"record {name}: {slip}" for slip in slips)
            yield from (f"record {label if direction == 'z' else name}: {warning}" for warning in own)
            yield from (f"record {label}: {slip}" for slip in self._losses(upload, processing))
        seconds = {direction: (upload["npts"] - 1) * upload["dt_s"] for direction, upload in uploads.items()}
        yield from (f"record {name}: {slip}" for slip in length_slips(seconds, processing.trim))
        for one, other in combinations(uploads, 2):
            if uploads[one]["sha256"] == uploads[other]["sha256"]:
                yield f"record {name}: {one} and {other} are the same motion"

    def add(self, name: str, scale: float, processing: Processing, uploads: Mapping[str, Upload]) -> None:
        """`uploads` are by direction, in the order x, y, z."""
        alike = len({(upload["npts"], upload["dt_s"]) for upload in uploads.values()}) == 1
        used = uploads if alike and not processing.description() else self._process(processing, uploads)
        digests, vertical, plan = [each["sha256"] for each in used.values()], "z" in uploads, self.plan
        ids, originals = ([each[key] for each in uploads.values()] for key in ("id", "sha256"))
        plan.records.append(PlannedRecord(name, scale, ids, originals, digests, vertical))
        facts = used["x"]["npts"], used["x"]["dt_s"], scale, "y" in uploads, processing.rotate is not None
        plan.suite.append(SuiteRecord(name, *facts, partial(self._load, digests, vertical=vertical), vertical))
        for direction, upload in uploads.items():
            origin = (upload[key] for key in ("file", "component", "units"))
            outcome = (used[direction][key] for key in ("npts", "dt_s", "pga_m_s2"))
            words, warnings = processing.description(direction), "; ".join(_reading_warnings(direction, upload))
            plan.rows.append([name, direction, *origin, scale, words, *outcome, upload["sha256"], warnings or None])
        plan.warnings += self._warnings(name, processing, uploads)
        plan.peaks.append(max(each["pga_m_s2"] for direction, each in used.items() if direction != "z"))


def named_uploads(job: Job, uploads: Mapping[str, Upload]) -> tuple[list[str], list[list[Upload]]]:
    """Each record's name, and the upload of each of its components. Raises InvalidJobError."""
    if not job.analysis.uses_records:
        return [], []
    faults = [
        fault.under("records", index, *place)
        for index, use in enumerate(job.records)
        for place, component in use.components().items()
        for fault in _mismatches(component, uploads.get(component.id))
    ]
    if faults:
        raise InvalidJobError(faults)
    parts = [[uploads[component.id] for component in use.components().values()] for use in job.records]
    return _names(job.records, [each[0] for each in parts]), parts


def plan_records(job: Job, uploads: Mapping[str, Upload], load: Loader | None) -> RecordPlan:
    """Raises InvalidJobError."""
    if not job.analysis.uses_records:
        return RecordPlan()
    (names, parts), planner = named_uploads(job, uploads), _Planner(load)
    faults = list(repeated_names("records", names))
    for index, (use, name, own) in enumerate(zip(job.records, names, parts, strict=True)):
        try:
            planner.add(
                name, use.scale, use.processing or job.processing, dict(zip(use.directions(), own, strict=True))
            )
        except FaultError as error:
            place: Path = ("records", index, "processing") if use.processing or len(own) > 1 else ("processing",)
            faults.append(Fault((*place, *error.fault.path), f"{error.fault.message} ({name})"))
    if faults:
        raise InvalidJobError(faults)
    return planner.plan
