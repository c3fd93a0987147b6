"""A record's z, from the job to the motion that a solver is handed."""

import io
import json
import zipfile
from contextlib import closing
from unittest.mock import Mock

import numpy as np
import pytest

import shakeq
from api.one_case import CaseKeys, _one_case
from dynamics.analyses.shared.definition import Outcome
from dynamics.analyses.time_history.analysis import TimeHistory
from dynamics.ground_motion.processing import Processing, Trace
from dynamics.schema import FaultError
from records.artificial import artificial_motion
from records.record import is_horizontal
from shakeq.commands import export
from shakeq.job_file import JobFile
from tests import samples
from tests.records.reading import read
from tests.workers.jobs import current, released, rows
from workers.archive.packing import archive_chunks
from workers.archive.unpacking import unpack
from workers.jobs.history_job import history_job
from workers.jobs.submission import submit, submitting
from workers.jobs.validation import InvalidJobError, parse_job
from workers.queue.batch_task import BatchTask
from workers.settings import Settings
from workers.store import jobs, presence, records
from workers.store.database import Database
from workers.store.plans import Ticket
from workers.version import SOLVER_VERSION

FILES = {
    f"{name}.AT2": samples.at2(artificial_motion(seed, 0.3, 10.0), component=component)
    for seed, (name, component) in enumerate({"a-e": "90", "a-n": "N00E", "a-v": "UP", "down": "DWN", "b": "?"}.items())
}
EAST, NORTH, UP, DOWN, UNMARKED = ({"file": name} for name in FILES)
X, Y, Z = (read(FILES[each["file"]], each["file"]) for each in (EAST, NORTH, UP))
SPECTRA = {"analysis": {"type": "spectra", "periods": [0, 0.5]}}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    for name, content in FILES.items():
        (tmp_path / name).write_bytes(content)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def database_url(tmp_path):
    return f"sqlite:///{tmp_path}/shakeq.db"


@pytest.fixture
def handed(monkeypatch):
    """The motions that the solver is handed. It fails each, so that they can be retried."""
    motions = []
    solver = Mock(solve=lambda motion, *_: motions.append(motion) or Outcome("error", "not solved"))
    monkeypatch.setattr(TimeHistory, "prepare", lambda *_: solver)
    return motions


def job(*entries, **analysis):
    return samples.job(entries, foundations=[samples.FIXED], **analysis)


def drafted(document):
    return JobFile.of(document, check_all=True).drafted(print)[0]


def motion_of(document):
    plan, motion = JobFile.of(document, check_all=True).planned(print)
    return motion(plan.case(0))


def is_x_and_z(motion, scale=1):
    same = np.array_equal(motion.samples, X.samples) and np.array_equal(motion.z, Z.samples)
    return same and not motion.y.size and motion.scale == scale


def solve_stored(database, url, stored):
    presence.announce(database, "here", SOLVER_VERSION, 1, 60)
    with closing(BatchTask(Settings(database_url=url), Mock(), 2, lambda: False, None)) as task:
        task.run(*released(database, stored))
    return current(database, stored)


def test_python_and_the_export_are_handed_it(handed, monkeypatch, tmp_path):
    document = job({"x": EAST, "z": UP, "scale": 2}, scales=[1.5])
    shakeq.solve(document)
    (tmp_path / "job.json").write_text(json.dumps(document))
    monkeypatch.setattr(export, "export_case", exporting := Mock(return_value=Mock(text="", differences=[])))
    choices = dict.fromkeys(("model", "foundation", "record", "scale", "combination"))
    export.export_job_file(tmp_path / "job.json", tmp_path, choices)
    assert is_x_and_z(handed[0], 3) and is_x_and_z(exporting.call_args.args[4], 3)


def test_it_outlasts_its_upload_in_a_retry_a_history_job_and_an_archive(database, database_url, handed, tmp_path):
    x, z = records.add(database, "", [X, Z])
    stored = submit(database, "", json.dumps(job({"x": {"id": x["id"]}, "z": {"id": z["id"]}, "scale": 2})))
    assert records.delete(database, "", z["id"])
    stored = solve_stored(database, database_url, stored)
    assert [(row["direction"], row["warnings"]) for row in rows(database, stored, "records")] == [
        ("x", None),
        ("z", None),
    ]
    archive = io.BytesIO(b"".join(archive_chunks(database, stored)))
    assert json.loads(zipfile.ZipFile(archive).read("shakeq.json"))["format"] == 2

    solve_stored(database, database_url, jobs.retry(database, stored.number))
    *_, histories = submitting(database, Ticket("h", ""), *_one_case(database, stored, CaseKeys(), history_job))
    solve_stored(database, database_url, histories)
    with closing(Database(url := f"sqlite:///{tmp_path}/other.db")) as other:
        other.upgrade()
        solve_stored(other, url, jobs.retry(other, unpack(other, Ticket("i", ""), archive).number))
    assert [is_x_and_z(motion, 2) for motion in handed] == [True] * 4


def test_a_job_without_it_is_stored_and_packed_as_earlier_releases_read_it(database, database_url, handed):
    (x,) = records.add(database, "", [X])
    stored = solve_stored(database, database_url, submit(database, "", json.dumps(job(x["id"]))))
    manifest = json.loads(zipfile.ZipFile(io.BytesIO(b"".join(archive_chunks(database, stored)))).read("shakeq.json"))
    assert (manifest["format"], [*manifest["records"][0]]) == (1, ["name", "scale", "ids", "sha256", "used"])


def test_x_and_z_are_not_x_and_y():
    entries = [{"x": EAST, "z": NORTH}, {"x": EAST, "y": NORTH}, {"x": EAST, "z": UP}, {"x": EAST, "y": NORTH, "z": UP}]
    plan = drafted(SPECTRA | {"records": [each | {"name": str(at)} for at, each in enumerate([*entries, EAST])]}).plan
    assert len({plan.cache_key(plan.case(index), "") for index in range(5)}) == 5


def test_rotation_scaling_and_measures_use_only_the_horizontals():
    pair = {"x": EAST, "y": NORTH, "processing": {"rotate": 30}}
    scaling = {"type": "sa_t1", "sa_g": 0.5}
    flat, whole = (motion_of(job(entry, scaling=scaling)) for entry in (pair, pair | {"z": UP}))
    assert all(map(np.array_equal, flat[:4], whole[:4])) and np.array_equal(whole.z, Z.samples)
    assert [row[6] for row in drafted(job(pair | {"z": UP})).tables["records"].rows] == [*["rotated by 30°"] * 2, None]
    alone, with_z = (shakeq.solve(SPECTRA | {"records": [entry]}) for entry in (EAST, {"x": EAST, "z": UP}))
    assert alone.values == with_z.values and alone.tables["spectra"].equals(with_z.tables["spectra"])
    assert not alone.warnings and "leave out the z of a-e" in with_z.warnings[0]


@pytest.mark.parametrize(("dt", "seconds"), [(0.01, 8), (0.01, 12), (0.005, 10), (0.02, 10)])
def test_processing_keeps_it_in_time(dt, seconds):
    def pulse(step, duration):
        time = np.arange(0, duration, step) - 4
        return Trace(np.sin(20 * time) * np.exp(-4 * time**2), step)

    # None of these times is a whole number of steps.
    steps = Processing(trim={"start": 1.003}, band_pass={"low": 0.7}, pad={"before": 0.514}, resample=0.01)
    made = steps.apply({"x": pulse(0.01, 10), "z": pulse(dt, seconds)})
    assert made["z"].dt == 0.01 and made["z"].samples == pytest.approx(made["x"].samples, abs=1e-3)


@pytest.mark.parametrize(
    ("steps", "words"),
    [
        ({}, "z of 0.005 s"),
        ({"resample": 0.01, "rotate": 30}, "give x and y"),
        ({"resample": 0.005, "trim": {"start": 1}}, "at least x's step"),
    ],
)
def test_processing_that_is_refused(steps, words):
    with pytest.raises(FaultError) as raised:
        Processing(**steps).apply({"x": Trace(X.samples, 0.01), "z": Trace(Z.samples, 0.005)})
    assert words in raised.value.fault.message


@pytest.mark.parametrize(
    ("entry", "said"),
    [
        ({"x": EAST, "z": UP}, []),
        ({"x": EAST, "z": UNMARKED}, []),
        ({"x": EAST, "z": NORTH}, ["its z is marked 'N00E', a horizontal"]),
        ({"x": UP, "z": UNMARKED}, ["its x is marked 'UP', a vertical"]),
        ({"x": EAST, "y": UP, "processing": {"rotate": 0}}, ["its y is marked 'UP', a vertical"]),
        (UP, ["this is a vertical component"]),
        ({"x": EAST, "z": DOWN}, ["positive downwards"]),
        ({"x": UNMARKED, "z": UNMARKED}, ["x and z are the same motion"]),
    ],
)
def test_warnings(entry, said):
    warnings = [each for each in drafted(job(entry)).warnings if each.startswith("record ")]
    assert all(words in warning for words, warning in zip(said, warnings, strict=True))


def test_a_longer_z_pads_the_horizontals_and_says_so(tmp_path):
    (tmp_path / "long.AT2").write_bytes(samples.quake(9, duration=12.0))
    entry = {"x": EAST, "z": {"file": "long.AT2"}}
    motion = motion_of(job(entry))
    assert motion.samples.size == motion.z.size == 1201 and np.array_equal(motion.samples[:1001], X.samples)
    assert "outlasts its horizontals by 2 s" in str(drafted(job(entry)).warnings)
    assert "outlasts" not in str(drafted(job(entry | {"processing": {"trim": {"end": 10}}})).warnings)


def test_what_marks_a_horizontal():
    marked = ("090", "0", "180 Deg", "E-W", "NS2", "S74E", "HNE", "HN2", "H1", "L", "TR", "FN", "Y", "Longitudinal")
    assert all(is_horizontal(component, "") for component in marked) and is_horizontal(None, "PET-090")
    assert not any(is_horizontal(each, "kobe_001") for each in (None, "3", "acc", "UP", "HNZ", "90 vertical"))


def test_a_glob_gives_z_its_vertical():
    assert is_x_and_z(motion_of(job({"x": {"file": "a-[ev].AT2"}, "z": {"file": "a-*.AT2"}})))


@pytest.mark.parametrize("beside", [{}, {"y": {"id": "a"}}, {"id": "a"}])
def test_z_without_x_is_named(beside):
    document = job({"z": {"id": "a"}} | beside)
    with pytest.raises(InvalidJobError, match=r"^records\[0\]\.z: needs x"):
        parse_job(document)
    with pytest.raises(shakeq.InvalidInputError, match=r"records\[0\]\.z: needs x"):
        JobFile.of(document, check_all=False)
