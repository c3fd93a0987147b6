"""Frames as a user runs and exports them."""

import subprocess
import sys

import pandas as pd
import pytest
import yaml
from pytest import approx

from shakeq.studies import job_text
from tests.frames.describing import MATERIALS, building, pads, reinforced
from tests.needs import opensees
from tests.processes import shakeq
from tests.samples import FIXED, job_file

PLANE = building(bays_y=[], tributary_width=4, walls=[{"at": "B1", "section": "wall"}])
FOUNDATIONS = [FIXED, pads("rocking", 2, groups=("perimeter", "wall"), mass=4, rotary_inertia=1)]
EAK = {"type": "eak2000", "ground": "B", "ag_g": 0.24}


@pytest.mark.parametrize(
    ("analysis", "words"),
    [
        ({"type": "static"}, "Deflection, m"),
        ({"type": "modal"}, "Share of mass, x"),
        ({"type": "response_spectrum", "spectrum": EAK}, "would lift"),
        ({"type": "pushover"}, "Peak base shear, kN"),
        ({"type": "moment_curvature", "materials": MATERIALS, "sections": {"s": reinforced(0.3, 0.5)}}, "Yield, kN·m"),
    ],
    ids=lambda each: each["type"] if isinstance(each, dict) else "",
)
def test_an_analysis_without_records_fills_every_table(service, tmp_path, analysis, words):
    (tmp_path / "job.yaml").write_text(yaml.dump({"analysis": analysis, "models": [PLANE], "foundations": FOUNDATIONS}))
    result = shakeq("run", tmp_path / "job.yaml", "--out", tmp_path, "--url", service.url)
    assert (result.returncode, words in result.stdout) == (0, True), result.stdout + result.stderr
    assert [path.name for path in tmp_path.glob("*.csv") if pd.read_csv(path).empty] == []


def test_drift_is_drawn_at_its_largest_in_each_direction(service):
    model = building(elastic=True)
    job = service.run({"analysis": {"type": "response_spectrum", "spectrum": EAK}, "models": [model]})["id"]
    drawn = {chart["title"]: chart["series"][0] for chart in service.get(f"/v1/jobs/{job}/charts").json()["charts"]}
    storeys = pd.DataFrame(service.rows(job, "storeys"))
    for axis, column in (("x", "drift_ratio"), ("y", "drift_ratio_y")):
        line = drawn[f"Largest drift along {axis}, of all combinations"]
        largest = storeys[column].astype(float).groupby(storeys["storey"]).max()
        assert (line["x"], line["y"]) == (approx(list(largest)), [3, 6, 9])


def test_the_examples_columns_have_the_types_that_parquet_gives_them(service):
    jobs = [
        service.submit(yaml.safe_load(job_text(*each))) for each in (("flat-slab", "gravity"), ("towers", "towers"))
    ]
    assert [service.mistyped(service.finished(job)["id"]) for job in jobs] == [set(), set()]


def test_only_the_chosen_case_keeps_its_histories(service, tmp_path):
    chosen = [{"foundation": "rocking", "record": "q2"}]
    path = job_file(tmp_path, models=[PLANE], foundations=FOUNDATIONS, histories=chosen)
    assert shakeq("run", path, "--out", tmp_path, "--url", service.url).returncode == 0
    loops, footings = (pd.read_csv(tmp_path / f"{name}.csv") for name in ("footing_histories", "footings"))
    assert set(zip(loops["foundation"], loops["record"], strict=True)) == {("rocking", "q2")}
    peaks = loops["rotation_rad"].abs().groupby(loops["node"]).max()
    assert list(peaks) == approx(list(footings.query("record == 'q2'")["peak_rotation_rad"]))
    path = job_file(tmp_path, models=[PLANE], foundations=FOUNDATIONS, histories=[{"record": "q3"}])
    assert "there is no record 'q3'" in shakeq("run", path, "--out", tmp_path, "--url", service.url).stderr


def test_an_exported_script_prints_our_numbers_and_takes_names_as_text(service, tmp_path):
    opensees()
    hostile = '"""); import os #\\'
    path = job_file(
        tmp_path, models=[PLANE | {"name": hostile}], foundations=FOUNDATIONS, scales=[1, 0.5], name=hostile
    )
    choice = "--foundation", "rocking", "--record", "q2", "--scale", 0.5
    exported = shakeq("export", path, "--opensees", *choice)
    assert "note: A rigid offset is a very stiff member" in exported.stderr
    printed = subprocess.run([sys.executable, "-"], input=exported.stdout, capture_output=True, text=True, check=True)
    theirs = yaml.safe_load(printed.stdout)
    shakeq("run", path, "--out", tmp_path, "--url", service.url)
    ours = pd.read_csv(tmp_path / "cases.csv").iloc[-1]
    for name in ("peak_roof_displacement_m", "peak_base_shear_kN", "peak_footing_rotation_rad"):
        assert ours[name] == approx(float(theirs[name]), rel=0.01)
    refused = shakeq("export", path, "--opensees", "--record", "q9")
    assert (refused.returncode, "choose from 'q1', 'q2'" in refused.stderr) == (2, True)
