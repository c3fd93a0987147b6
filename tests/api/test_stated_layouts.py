"""A stated layout and a chosen station, by every way in."""

import json

import pandas as pd
import pytest
import yaml
from pytest import approx

import shakeq as product
from records.units import G
from tests.processes import shakeq
from tests.records.test_layouts import ODD, VALUES
from tests.wind.test_providers import several
from tests.wind.test_towers import tower

LAYOUT = {"skip_lines": 3, "last_line": 403, "columns": [4], "time_column": 2, "factor": 1e-6}
PGA = abs(VALUES).max() * G


@pytest.fixture
def odd(tmp_path):
    (tmp_path / "odd.txt").write_text(ODD)
    return tmp_path / "odd.txt"


def run(job, folder, service):
    (folder / "job.yaml").write_text(yaml.dump(job))
    return shakeq("run", folder / "job.yaml", "--out", folder / "out", "--url", service.url)


def test_every_way_gives_one_record(service, odd):
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in (LAYOUT | {"columns": 4}).items()]
    (inspected,) = json.loads(shakeq("inspect", odd, "--units", "g", "--json", *flags).stdout)
    (posted,) = service.upload({"odd.txt": ODD.encode()}, units="g", **LAYOUT | {"columns": "4"}).json()["records"]
    with product.Client(service.url) as client:
        (uploaded,) = client.upload(odd, units="g", layout=LAYOUT)["records"]
    assert inspected == posted == uploaded
    assert (posted["pga_m_s2"], product.read_record(odd, units="g", layout=LAYOUT).pga) == approx([PGA] * 2)

    job = {"analysis": {"type": "spectra"}, "records": [{"file": "odd.txt", "units": "g", "layout": LAYOUT}]}
    assert run(job, odd.parent, service).returncode == 0
    assert pd.read_csv(odd.parent / "out" / "records.csv")["units"][0] == "1e-06 g"


def test_a_faulty_layout_is_named(service, odd):
    answer = service.upload({"odd.txt": ODD.encode()}, columns="0")
    assert (answer.status_code, "columns" in answer.text) == (422, True)
    refused = shakeq("inspect", odd, "--columns", "2,2")
    assert (refused.returncode, "twice" in refused.stderr) == (2, True)
    job = {"analysis": {"type": "spectra"}, "records": [{"file": "odd.txt", "layout": {"skip_line": 3}}]}
    refused = run(job, odd.parent, service)
    assert (refused.returncode, "records[0].layout.skip_line" in refused.stderr) == (2, True)
    assert "skip_lines" in refused.stderr
    with pytest.raises(product.InvalidInputError, match="skip_lines"):
        product.read_record(odd, layout={"skip": 3})


def test_a_station_is_chosen(service, tmp_path):
    content = several("Ort", [7, 8], "blocks")
    (tmp_path / "w.csv").write_text(content)
    climate = {"name": "site", "mean_speed_max": 25, "file": "w.csv"}
    job = {"analysis": {"type": "vortex_shedding"}, "models": [tower()], "climates": [climate]}
    refused = run(job, tmp_path, service)
    assert (refused.returncode, "choose one with station" in refused.stderr) == (2, True)
    assert run(job | {"climates": [climate | {"station": 8}]}, tmp_path, service).returncode == 0
    row = pd.read_csv(tmp_path / "out" / "climates.csv").iloc[0]
    assert (row["station"], row["observations"], row["units_source"]) == (8, 1460, "stated")
    posted = service.post("/v1/climates", files={"file": ("w.csv", content.encode())}, data={"station": "8"}).json()
    assert posted == json.loads(shakeq("climate", tmp_path / "w.csv", "--station", "8", "--json").stdout)
