"""The report, the scene and animations over HTTP."""

import ast
import html
import io
import re

import openpyxl
import pypdf
import pytest
from pytest import approx

from dynamics.codes.formulas import formula_of
from tests import samples
from tests.frames.describing import building, frame
from tests.needs import ROOT

MARKUP = "<b>Düzce</b> & <img src='x'/> $x^2$ <unclosed 中"
STEEL = {"type": "rolled", "profile": "IPE 200", "material": "steel", "elastic": True}


def pdf_text(service, job, **query):
    content = service.get(f"/v1/jobs/{job}/report.pdf", params=query).raise_for_status().content
    return " ".join(" ".join(page.extract_text() for page in pypdf.PdfReader(io.BytesIO(content)).pages).split())


def beam(name, load, member="AB"):
    model = frame({"A": [0, 0, 0], "B": [4, 0, 0]}, {"AB": {}}, {"A": ["ux", "uz"], "B": ["uz"]}, STEEL, plane="xz")
    return model | {
        "name": name,
        "members": [model["members"][0] | {"name": member}],
        "loads": {"G": {"members": {member: [0, 0, -load]}}},
    }


@pytest.fixture(scope="module")
def shaken(service):
    """Its second model collapses, and its first does not."""
    weak = samples.block(name="weak") | {"storeys": [{"height": 3, "mass": 900, "stiffness": 9000, "yield_shear": 100}]}
    foundations = [samples.FIXED, samples.ROCKING | {"name": MARKUP}]
    return service.run(
        samples.job(service.quakes(1, 2, 3), [samples.block(), weak], foundations, MARKUP, collapse_drift=0.03)
    )["id"]


def test_the_pdf_has_its_parts_in_order_with_the_tables_figures_and_names_as_text(service, shaken):
    text = pdf_text(service, shaken)
    parts = [
        "Findings",
        "Collapse:",
        "The answer",
        "The model",
        "Inputs, masses",
        "Records and scaling",
        "Results",
        "Assumptions and limits",
        "Version, date",
    ]
    assert sorted(parts, key=text.index) == parts
    assert text.startswith(MARKUP.replace("中", "[U+4E2D]"), text.index("<b>"))
    shear = next(row for row in service.rows(shaken, "summary") if row["quantity"] == "peak_base_shear_kN")
    assert f"base shear {float(shear['median']):,.0f} kN (at most {float(shear['maximum']):,.0f} kN)" in text
    assert "“weak” on “fixed” collapses under" in text
    assert (
        "no verdict on the members' strength" in text and "collapse_drift 0.03" in text and "free_vibration = 0" in text
    )
    assert all(row["sha256"] in text for row in service.rows(shaken, "records"))


def test_us_units_reach_the_report_the_charts_the_tables_and_the_workbook(service, shaken):
    shears = [float(row["peak_base_shear_kN"]) / 4.448222 for row in service.rows(shaken)[:3]]
    median, us = sorted(shears)[1], {"units": "us"}
    page = html.unescape(service.get(f"/v1/jobs/{shaken}/report.html", params=us).text.split("<script>")[0])
    assert f"base shear {median:.3g} kip" in page
    charts = {chart["title"]: chart for chart in service.get(f"/v1/jobs/{shaken}/charts", params=us).json()["charts"]}
    drawn = charts["Base shear, kip, median"]
    assert (drawn["series"][0]["y"][0], drawn["dots"][0]["y"][:3]) == (approx(median), approx(shears))
    assert service.get(f"/v1/jobs/{shaken}/tables/cases.json", params=us).json()[0]["peak_base_shear_kip"] == approx(
        shears[0]
    )
    book = openpyxl.load_workbook(io.BytesIO(service.get(f"/v1/jobs/{shaken}/results.xlsx", params=us).content))
    assert dict(zip(*list(book["cases"].values)[:2], strict=True))["peak_base_shear_kip"] == approx(shears[0])
    assert next(row[1] for row in book["overview"].values if row[0] == "Base shear, kip, median") == approx(median)
    assert (book["overview"].page_setup.fitToHeight, len(book["overview"].row_breaks.brk)) == (2, 1)


def test_the_governing_check_is_that_of_any_model_and_each_model_can_be_animated(service):
    checks = [
        {"type": "steel", "members": [name], "buckling_length_z": 0.2, "lateral_length": 0.2}
        for name in ("AB", "joist")
    ]
    analysis = {"type": "static", "combinations": {"U": {"G": 1}}}
    job = service.run(
        {"analysis": analysis, "models": [beam("light", 5), beam("heavy", 40, "joist")], "checks": checks}
    )["id"]
    text = pdf_text(service, job)
    assert text.index("“heavy” on “fixed” fails") < text.index("“light” on “fixed” passes")
    row = re.search(
        r"6.2.5: bending about y joist; U; heavy MEd ≤ W·fy/γM0.*? 80 kN·m ([\d.]+) kN·m ([\d.]+) fails", text
    )
    assert (float(row[1]), float(row[2])) == approx((220.6e-6 * 275e3, 80 / 60.67), rel=3e-3)
    assert "The codes' texts were not at hand" in text

    assert (
        service.get(f"/v1/jobs/{job}/scene", params={"model": "heavy"}).json()["scene"]["members"][0]["name"] == "joist"
    )
    assert service.get(f"/v1/jobs/{job}/scene", params={"model": "other"}).status_code == 422
    assert service.get(f"/v1/jobs/{job}/animation.json").status_code == 409
    first, again = (service.post(f"/v1/jobs/{job}/animations", json={"model": "heavy"}).json()["id"] for _ in range(2))
    assert first == again == service.finished(first)["id"]
    assert service.get(f"/v1/jobs/{first}/animation.json").json()["ratings"][0]["members"]["joist"][0] == 3


def test_an_animation_is_of_one_case(service):
    answer = service.post("/v1/jobs", json=samples.job(service.quakes(1)) | {"animation": True})
    assert answer.status_code == 422 and "one case" in answer.text
    search = samples.job(service.quakes(1), foundations=[samples.FIXED], type="ida", limit_states={"yield": 0.005})
    answer = service.post("/v1/jobs", json=search | {"animation": True})
    assert answer.status_code == 422 and "not made for this analysis" in answer.text


def test_a_mode_along_y_is_drawn_along_y(service):
    job = service.run({"analysis": {"type": "modal", "modes": 2}, "models": [building(elastic=True)]})["id"]
    charts = {chart["title"]: chart for chart in service.get(f"/v1/jobs/{job}/charts").json()["charts"]}
    largest = {series["name"]: max(map(abs, series["x"])) for series in charts["Shape of mode: 1"]["series"]}
    assert largest["fixed, along y"] > 0.7 > 5 * largest.get("fixed, along x", 0)


@pytest.mark.parametrize(
    "files, codes",
    [
        ("steel/section.py steel/buckling.py", ["EN 1993-1-1"]),
        ("steel/end_plate.py steel/column_base.py", ["EN 1993-1-8"]),
        ("timber/members.py timber/dowels.py", ["SNiP II-25-80"]),
        ("punching/en1992.py", ["EN 1992-1-1"]),
        ("punching/aci318.py", ["ACI 318M-14"]),
        ("punching/russian.py", ["SNiP 2.03.01-84", "SP 63.13330"]),
    ],
)
def test_every_check_that_has_a_demand_has_a_formula(files, codes):
    named = []
    for file in files.split():
        for call in ast.walk(ast.parse((ROOT / "dynamics" / "codes" / file).read_text(encoding="utf-8"))):
            if isinstance(call, ast.Call) and getattr(call.func, "id", "") in (
                "finding",
                "Finding",
                "of_class",
                "in_shear",
            ):
                texts = [
                    ast.unparse(each).lstrip("f").strip("'")
                    for each in call.args
                    if isinstance(each, ast.Constant | ast.JoinedStr)
                ]
                named += [text for text in texts if text[0].islower() and "0.0" not in texts][:1]
    assert len(named) > 3
    assert [
        name for name in named if name not in ("m", "kN") and not all(formula_of(code, name) for code in codes)
    ] == []
