"""Tables as spreadsheets and other programs take them."""

import io
import shutil
import subprocess

import openpyxl
import pandas as pd
import pytest
from arro3.core import DataType
from arro3.io import read_parquet

import shakeq
from tests import samples
from tests.processes import Api, Serve

NAMES = ["=1+1", "Düzce", "-2;3"]


def named_job(api):
    records = [{"id": record, "name": name} for record, name in zip(api.quakes(1, 2, 3), NAMES, strict=True)]
    return api.run(samples.job(records, name="=2+2", histories=[{"record": "Düzce", "foundation": "rocking"}]))["id"]


@pytest.fixture(scope="module")
def job(service):
    return named_job(service)


@pytest.mark.parametrize("table", ["cases", "histories"])
def test_every_format_holds_the_same_numbers(service, job, table):
    def get(suffix):
        return service.get(f"/v1/jobs/{job}/tables/{table}.{suffix}").raise_for_status()

    rows = get("json").json()
    stored = read_parquet(io.BytesIO(get("parquet").content)).read_all()
    assert {name: stored[name].to_pylist() for name in rows[0]} == {
        name: [row[name] for row in rows] for name in rows[0]
    }
    commas = pd.read_csv(io.BytesIO(get("csv").content))
    assert commas.equals(pd.read_csv(io.BytesIO(get("csv?separator=semicolon").content), sep=";", decimal=","))
    numbers = commas.select_dtypes("number")
    pd.testing.assert_frame_equal(numbers, pd.DataFrame(rows)[numbers.columns].astype(numbers.dtypes))
    assert set(commas["record"]) == ({"'=1+1", "Düzce", "'-2;3"} if table == "cases" else {"Düzce"})
    assert table == "cases" or commas["roof_displacement_m"].min() < 0


def test_the_workbook_opens_on_charts_of_the_summary(service, job):
    book = openpyxl.load_workbook(io.BytesIO(service.get(f"/v1/jobs/{job}/results.xlsx").content))
    assert (book.active.title, book.sheetnames[-1]) == ("overview", "about")
    assert len(book.active._charts) >= 4
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    shown = next(row[1:4] for row in book.active.values if str(row[0]).startswith("Drift ratio"))
    summary = service.get(f"/v1/jobs/{job}/tables/summary.json").json()
    assert shown == pytest.approx([row["median"] for row in summary if row["quantity"] == "peak_drift_ratio"])
    assert ("input", "models[0].storeys[0].mass", 300) in book["about"].values


def test_a_name_that_looks_like_markup_stays_text_in_the_workbook(service):
    name = "<r>A & B</r>"
    job = service.run(
        samples.job(service.quakes(1), foundations=[samples.FIXED, samples.SPRINGS | {"name": name}], name=name)
    )
    book = openpyxl.load_workbook(io.BytesIO(service.get(f"/v1/jobs/{job['id']}/results.xlsx").content))
    assert book.active["A1"].value == name and name in [cell for row in book["cases"].values for cell in row]


def test_a_parquet_column_has_one_type_whatever_the_job_holds(service, job):
    def types(job_id):
        files = {
            name: service.get(f"/v1/jobs/{job_id}/tables/{name}.parquet") for name in service.job(job_id)["tables"]
        }
        schemas = {
            name: read_parquet(io.BytesIO(file.raise_for_status().content)).schema for name, file in files.items()
        }
        return {(name, field.name): field.type for name, schema in schemas.items() for field in schema}

    failed = service.run(samples.job(service.quakes(1), foundations=[samples.TOO_SMALL]))["id"]
    full, empty = types(job), types(failed)
    assert empty == {column: full[column] for column in empty}
    kinds = [full["cases", "message"], full["storeys", "storey"], full["cases", "settlement_m"]]
    assert kinds == [DataType.string(), DataType.int64(), DataType.float64()]


def test_libreoffice_keeps_a_formula_as_text(service, job, tmp_path):
    program = shutil.which("soffice") or pytest.skip("needs LibreOffice")
    (tmp_path / "results.xlsx").write_bytes(service.get(f"/v1/jobs/{job}/results.xlsx").content)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [program, profile, "--headless", "--convert-to", "csv:Text - txt - csv (StarCalc):44,34,76,,,,,,,,,-1"]
    subprocess.run([*command, "results.xlsx"], cwd=tmp_path, check=True, capture_output=True, timeout=120)
    assert set(pd.read_csv(tmp_path / "results-cases.csv")["record"]) == set(NAMES)


def test_a_link_reads_one_job_and_does_nothing_else(tmp_path):
    key = "the key of the owner"
    with Serve(tmp_path, env={"SHAKEQ_API_KEYS": key}, key=key) as serve, Api(serve.api.url) as stranger:
        api = serve.ready()
        job, other = named_job(api), api.submit(samples.job(api.quakes(4)))
        link = shakeq.Client(api.url, key).links(job)["cases.csv"]
        assert len(pd.read_csv(link)) == 9
        token = link.partition("?")[2]
        refused = [
            stranger.get(link.replace(job, other)),
            stranger.get(link + "0"),
            stranger.get(link.partition("?")[0]),
            stranger.delete(f"/v1/jobs/{job}?{token}"),
            stranger.post(f"/v1/jobs/{job}/cancel?{token}"),
            *(stranger.get(f"/v1/{path}?{token}") for path in ("jobs", "records", f"jobs/{job}/link")),
        ]
        assert {answer.status_code for answer in refused} == {401}
        assert token not in serve.output()
        with pytest.raises(shakeq.UnauthorizedError):
            shakeq.Client(api.url).jobs()
