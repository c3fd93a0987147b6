"""The manual's examples run, and its links lead somewhere."""

import json
import re
import shlex
import shutil
import subprocess
import sys

import pandas as pd
import pytest
import yaml

from shakeq.job_file import JobFile
from tests import samples
from tests.needs import ROOT, missing
from tests.processes import shakeq

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# They serve until stopped, or have tests of their own.
NOT_RUN = ("serve", "worker", "demo", "users", "backup", "restore", "pack", "unpack")


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text())


def pages_with(language):
    return pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, language)], ids=lambda at: at.name)


@pytest.fixture
def folder(tmp_path):
    """With the files that the manual speaks of."""
    (tmp_path / "motions").mkdir()
    for seed, name in enumerate(("a", "kobe", "c"), 1):
        (tmp_path / "motions" / f"{name}.AT2").write_bytes(samples.quake(seed))
    (tmp_path / "suite.zip").write_bytes(samples.zipped({"d.AT2": samples.quake(4)}))
    hours = pd.date_range("2021-01-01", periods=8760, freq="h")
    weather = pd.DataFrame({"time": hours, "wind speed (m/s)": [hour * 7 % 130 / 10 for hour in range(8760)]})
    weather.to_csv(tmp_path / "weather.csv", index=False)
    rows = (f"{at / 100} 7 {at % 9 * 2000 - 8000}" for at in range(200))
    (tmp_path / "logger.txt").write_text("\n".join(["Logger", "3", "14 15", *rows]))
    (tmp_path / "gauge.csv").write_text("stress\n0\n80\n-20\n60\n0\n")
    for text in (text for page in PAGES for text in blocks(page, "(?:yaml|tcl)")):
        if named := re.match(r"# ([\w-]+\.(?:yaml|tcl))", text):
            (tmp_path / named[1]).write_text(text)
    return tmp_path


@pages_with("yaml")
def test_jobs_are_valid(page, folder):
    """A fragment takes the place of that part of the README's job."""
    whole = yaml.safe_load((folder / "job.yaml").read_text())
    for text in blocks(page, "yaml"):
        job = yaml.safe_load(text.replace("*clay", json.dumps(samples.CLAY)))
        kind = job.get("analysis", whole["analysis"])["type"]
        left_out = {"spectra": ["models", "foundations"], "response_spectrum": ["records"]}.get(kind, [])
        job = job if "models" in job else {name: part for name, part in whole.items() if name not in left_out} | job
        (folder / "example.yaml").write_text(yaml.dump(job))
        draft, _ = JobFile.load(folder / "example.yaml", check_all=True).drafted(print)
        assert draft.plan.grid.size >= 1


@pages_with("python")
def test_python_runs(page, folder, service, monkeypatch):
    monkeypatch.setenv("SHAKEQ_URL", service.url)
    code = "\n".join(blocks(page, "python"))
    done = subprocess.run([sys.executable, "-W", "error", "-c", code], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def _commands():
    lines = (line for page in PAGES for text in blocks(page, "sh") for line in text.splitlines())
    split = (shlex.split(line, comments=True) for line in lines if line.startswith("shakeq "))
    return [words[1:] for words in split if words[1] not in NOT_RUN]


@pytest.mark.parametrize("words", _commands(), ids=" ".join)
def test_commands_run(words, folder, service):
    words = [each for word in words for each in (sorted(folder.glob(word)) if "*" in word else [word])]
    done = shakeq(*words, *["--url", service.url] * (words[0] == "run"), cwd=folder)
    assert done.returncode == 0, done.stderr


def test_curl_runs(folder, service):
    shutil.which("curl") or missing("curl")
    upload, submit, wait, fetch = blocks(ROOT / "docs" / "http.md", "sh")[0].splitlines()

    def curl(line, job=""):
        words = shlex.split(line.replace("localhost:8000", service.url).replace("/ID", f"/{job}"), comments=True)
        return subprocess.run([*words, "--fail", "--noproxy", "*"], cwd=folder, check=True, capture_output=True).stdout

    records = [record["id"] for record in json.loads(curl(upload))["records"]]
    (folder / "job.json").write_text(json.dumps(samples.job(records)))
    job = json.loads(curl(submit))["id"]
    assert json.loads(curl(wait, job))["status"] == "succeeded"
    curl(fetch, job)
    assert len(pd.read_excel(folder / "results.xlsx", "cases")) == 6


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists(), name
        headings = re.findall(r"(?m)^#+ (.*)", target.read_text()) if anchor else []
        assert not anchor or anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]
