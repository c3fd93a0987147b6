import csv
import json
import os
import signal
import subprocess
import sys

import pytest

from tests import samples
from tests.needs import SHARED, needs_shared
from tests.processes import SHAKEQ, Process, alive, free_port, shakeq, until
from tests.samples import FIXED, TOO_SMALL, job_file


def table(folder, name="cases"):
    with (folder / f"{name}.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@needs_shared
@pytest.mark.parametrize(
    "name",
    [
        "oscillator",
        "storeys",
        "storeys-ida",
        "towers",
        "portal",
        "wall-frame-modal",
        "wall-frame-pushover",
        "wall-frame",
        "space-frame-modal",
        "space-frame",
    ],
)
def test_reference_jobs_agree_with_opensees(tmp_path, name):
    assert shakeq("run", SHARED / "reference" / f"{name}.job.json", "--out", tmp_path).returncode == 0
    check = subprocess.run(
        [sys.executable, SHARED / "reference" / "check", name, tmp_path], capture_output=True, text=True
    )
    assert check.returncode == 0, check.stdout


def test_run_starts_its_own_service_and_reuses_kept_results(tmp_path):
    (tmp_path / "bare.txt").write_text("0\n1\n-2\n0\n")
    path = job_file(
        tmp_path, [{"file": "motions/*.AT2", "scale": 0.5}, {"file": "bare.txt", "dt": 0.1, "units": "m/s2"}]
    )
    arguments = "run", path, "--out", tmp_path / "out", "--data", tmp_path / "odd ?#%41 data", "--workers", 1
    first = shakeq(*arguments)
    assert first.returncode == 0, first.stderr
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == [
        "cases.csv",
        "comparison.csv",
        "findings.csv",
        "models.csv",
        "ratios.csv",
        "records.csv",
        "results.xlsx",
        "storeys.csv",
        "summary.csv",
    ]
    assert [row["record"] for row in table(tmp_path / "out")] == ["q1", "q2", "bare"] * 3
    (ratio,) = (
        row
        for row in table(tmp_path / "out", "comparison")
        if (row["foundation"], row["quantity"]) == ("rocking", "peak_drift_ratio")
    )
    assert f"({float(ratio['median_ratio']):.2f})" in next(
        line for line in first.stdout.splitlines() if line.startswith("Drift ratio")
    )
    assert (tmp_path / "odd ?#%41 data" / "shakeq.db").exists()
    assert "9 of them were already solved" in shakeq(*arguments).stdout


def test_a_failed_case_exits_1_with_the_tables_written(service, tmp_path):
    path = job_file(tmp_path, foundations=[FIXED, TOO_SMALL | {"name": "[bold]small"}])
    result = shakeq("run", path, "--out", tmp_path, "--url", service.url)
    assert result.returncode == 1
    assert "failed: block, [bold]small, q1 × 1: the soil cannot carry" in result.stdout
    assert [row["status"] for row in table(tmp_path)] == ["ok", "ok", "error", "error"]


@pytest.mark.parametrize(
    ("records", "words"),
    [
        ([{"file": "none/*.AT2"}], "job.yaml: records[0].file: no file matches"),
        ([{"file": "motions/*.AT2"}, {"file": "job.yaml"}], "job.yaml: records[1]: job.yaml: "),
        ([{"file": "motions/*.AT2"}, {"file": "motions/q2.AT2"}], "records[1].name: 'q2' is used twice"),
        ([{"file": "motions/*.AT2", "name": "both"}], "gives 2 records"),
        ([{"file": "motions/q1.AT2", "channel": 2}], "has the channels 0 (90)"),
        ([{"file": "motions/q1.AT2", "units": "m/s2"}], "states units = g"),
    ],
)
def test_bad_input_exits_2(service, tmp_path, records, words):
    result = shakeq("run", job_file(tmp_path, records), "--out", tmp_path / "out", "--url", service.url)
    assert (result.returncode, words in result.stderr, "Traceback" in result.stderr) == (2, True, False), result.stderr


def test_bad_arguments_exit_2(tmp_path):
    path = job_file(tmp_path)
    for arguments, env, words in [
        (["run", tmp_path / "none.yaml", "--out", tmp_path], {}, "cannot be read"),
        (["run", path, "--out", path], {}, "choose another --out"),
        (["run", path, "--out", tmp_path, "--url", f"http://127.0.0.1:{free_port()}"], {}, "does not answer"),
        (["demo", "nothing"], {}, "choose from foundations"),
        (["worker"], {}, "no service is using"),
        (["serve"], {"SHAKEQ_LEASE_S": "soon"}, "SHAKEQ_LEASE_S"),
        (["serve", "--port", 0], {"SHAKEQ_DATABASE_URL": "mysql://x"}, "SHAKEQ_DATABASE_URL must be"),
    ]:
        result = shakeq(*arguments, env=env, cwd=tmp_path)
        assert (result.returncode, words in result.stderr, "Traceback" in result.stderr) == (2, True, False), (
            result.stderr
        )


def test_inspect_prints_what_an_upload_returns(service, tmp_path):
    (tmp_path / "a.AT2").write_bytes(samples.quake(1))
    (tmp_path / "a.VT2").write_bytes(samples.at2([1, 2], quantity="VELOCITY"))
    uploaded = service.upload({"a.AT2": samples.quake(1)}).json()["records"]
    assert json.loads(shakeq("inspect", tmp_path / "a.AT2", "--json").stdout) == uploaded
    both = shakeq("inspect", tmp_path / "a.AT2", tmp_path / "a.VT2")
    assert (both.returncode, "1001" in both.stdout, "a.VT2: holds velocity" in both.stderr) == (2, True, True)


def test_the_demo_runs_on_a_users_folder_and_spares_an_edited_job(tmp_path):
    folder = job_file(tmp_path).parent / "motions"
    (folder / "q1-UP.AT2").write_bytes(samples.at2([0.1, 0.2], component="UP"))
    (folder / "q1.VT2").write_bytes(samples.at2([1, 2], quantity="VELOCITY"))
    (tmp_path / "foundations.yaml").write_text("name: mine\n")
    result = shakeq("demo", "--records", folder, "--out", tmp_path)
    assert result.returncode == 0, result.stderr
    assert {row["record"] for row in table(tmp_path)} == {"q1", "q2"}
    assert "skipped q1-UP.AT2" in result.stderr and "skipped q1.VT2" in result.stderr
    assert "artificial" not in result.stderr + result.stdout
    assert (tmp_path / "foundations.yaml").read_text() == "name: mine\n"


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_stopped_run_leaves_no_process_behind(tmp_path, number):
    path = job_file(tmp_path, dt=1e-6, scales=list(range(1, 30)))
    with Process([*SHAKEQ, "run", path, "--out", tmp_path, "--workers", 2], {"TMPDIR": tmp_path}) as run:
        until(lambda: "Solving" in run.output(), every=0.2)
        family = run.family()
        assert len(family) == 7  # itself, two guards, the broker, the worker and its pool
        os.killpg(run.process.pid, number)  # as a terminal does
        assert run.process.wait(30) == (-9 if number == signal.SIGKILL else 130)
        if number == signal.SIGKILL:
            until(lambda: not alive(family), 10)
        else:
            assert not list(tmp_path.glob("shakeq-*"))
        assert not alive(family)
        assert "Traceback" not in run.output()


def test_help_imports_no_solver():
    code = "import sys, shakeq.cli; sys.exit(bool({'numba', 'numpy', 'celery'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
