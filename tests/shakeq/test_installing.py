"""shakeq installed outside the checkout. Its dependencies are borrowed from this environment, to need no network."""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv

import pytest

from tests.needs import ROOT, missing

PROJECT = ["shakeq", "api", "workers", "dynamics", "records", "compiling", "pyproject.toml", "README.md", ".gitignore"]


def call(*command, **options):
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result


def wheel(folder):
    call(sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder, cwd=ROOT)
    return next(folder.glob("*.whl"))


def git_url(folder):
    git = shutil.which("git") or missing("git")
    folder.mkdir()
    for name in PROJECT:
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, folder / name)
    env = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
    for command in (
        ["init"],
        ["add", "."],
        ["-c", "user.name=test", "-c", "user.email=", "commit", "--no-gpg-sign", "-m", "test"],
    ):
        call(git, *command, cwd=folder, env=env)
    return f"git+{folder.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_the_demo_runs_beside_a_users_own_records_in_a_folder_with_a_space(tmp_path, source):
    environment, study = tmp_path / "my env", tmp_path / "my study"
    venv.create(environment)
    (packages,) = environment.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    options = "--no-deps", "--no-build-isolation", "--no-index", "--ignore-installed"
    call(environment / "bin" / "python", "-m", "pip", "install", *options, source(tmp_path / "source"), cwd=tmp_path)
    for name in ("records/__init__.py", "api.py", "workers.py"):
        (study / name).parent.mkdir(parents=True, exist_ok=True)
        (study / name).write_text("raise SystemExit('imported the wrong module')\n")
    (study / "tmp dir").mkdir()

    located = call(environment / "bin" / "python", "-c", "import dynamics; print(dynamics.__file__)", cwd=tmp_path)
    assert located.stdout.startswith(str(environment))
    if source is git_url:  # pip builds the same wheel, and its demo would compile the solver once more
        assert "storeys" in call(environment / "bin" / "shakeq", "schema", cwd=study).stdout
        return
    demo = call(environment / "bin" / "shakeq", "demo", cwd=study, env=os.environ | {"TMPDIR": str(study / "tmp dir")})
    assert "artificial" in demo.stderr
    assert "Cases: 48 ok" in demo.stdout
    assert (study / "shakeq-demo" / "results.xlsx").exists()
