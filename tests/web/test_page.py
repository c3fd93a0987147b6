"""The web page in Chromium, used as a person would use it."""

import re

import openpyxl
import pytest
from playwright.sync_api import expect

from records.artificial import artificial_motion
from tests import samples
from tests.processes import Api, Serve, shakeq
from tests.records.test_layouts import ODD
from tests.wind.test_providers import several

MARKUP = "<img src=x onerror=alert(1)><b>Düzce"


def drop(page, files):
    given = [{"name": name, "mimeType": "application/octet-stream", "buffer": data} for name, data in files.items()]
    page.get_by_label("Record files").set_input_files(given)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def chart(page, title):
    return page.get_by_role("img", name=title).first.locator("svg").first


def start_from(page, example):
    page.get_by_role("link", name="New job").click()
    expect(page.get_by_role("group", name="Job")).to_be_visible()
    page.get_by_label("Start from an example").select_option(example)


def test_from_upload_to_workbook(signed_in, tmp_path):
    page = signed_in
    bare = "\n".join(f"{value:.6f}" for value in artificial_motion(3, 0.3, 8.0)).encode()
    suite = samples.zipped({"q2.AT2": samples.quake(2), "q2.VT2": samples.at2([0, 1, 0], quantity="VELOCITY")})
    drop(page, {f"{MARKUP}.AT2": samples.quake(1), "suite.zip": suite, "bare.txt": bare})
    expect(page.get_by_text("bare.txt does not state its time step or units")).to_be_visible()
    expect(page.locator("form.warning")).to_have_count(1)
    expect(page.get_by_text("Skipped")).to_contain_text("q2.VT2")
    expect(chart(page, "Spectrum at 5 % damping")).to_be_visible()
    page.get_by_label("Time step, s").fill("0.01")
    page.get_by_label("Units").select_option("g")
    press(page, "Read it")
    expect(page.get_by_role("checkbox")).to_have_count(3)

    page.get_by_role("link", name="Next: describe a structure").click()
    expect(page.get_by_text("12 cases")).to_be_visible()
    page.get_by_role("group", name="Job").get_by_label("Name").fill(MARKUP)
    page.get_by_role("group", name="Foundation 2").get_by_label("Name").fill(MARKUP)
    press(page, "Submit")
    expect(page.get_by_role("status")).to_have_text("Succeeded")
    expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)
    expect(page.locator(".legendtext").get_by_text(MARKUP).first).to_be_visible()

    page.get_by_role("row").filter(has_text="q2").last.get_by_role("button").click()
    expect(chart(page, "The footing's loop")).to_be_visible()
    assert page.locator("main img, main b").count() == 0

    with page.expect_download() as download:
        page.get_by_role("link", name="Workbook").click()
    download.value.save_as(tmp_path / "results.xlsx")
    book = openpyxl.load_workbook(tmp_path / "results.xlsx")
    assert book.active["A1"].value == MARKUP
    assert book["cases"].max_row == 13

    with page.expect_download() as download:
        page.get_by_role("link", name="Report").click()
    download.value.save_as(tmp_path / "report.html")
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator(".legendtext").get_by_text(MARKUP).first).to_be_visible()
    assert page.locator("main img:not(.drawing), main b").count() == 0


def test_a_fault_is_shown_at_its_field_and_its_line(signed_in):
    page = signed_in
    page.get_by_role("link", name="New job").click()
    press(page, "use artificial ones")
    expect(page.get_by_text("28 cases")).to_be_visible()
    mass = page.locator('[data-path="models[0].storeys[1].mass"]')
    mass.fill("3 m")
    expect(mass).to_have_attribute("aria-invalid", "true")
    expect(page.get_by_role("button", name="Submit")).to_be_disabled()

    press(page, "YAML")
    page.get_by_role("button", name=re.compile(r"Line \d+, models\[0\].storeys\[1\].mass")).click()
    selected = page.locator("textarea").evaluate("text => text.value.slice(text.selectionStart, text.selectionEnd)")
    assert "mass: 3 m" in selected
    page.locator("textarea").fill("analysis: [unclosed")
    expect(page.locator("div.fault")).to_contain_text("line")


def test_a_job_is_cancelled_and_retried_from_the_list(signed_in):
    page = signed_in
    press(page, "Make 7 artificial ones")
    expect(page.get_by_role("checkbox")).to_have_count(7)
    page.get_by_role("link", name="New job").click()
    page.get_by_role("group", name="Job").get_by_label("Name").fill("long")
    page.get_by_label("Scales, with spaces").fill(" ".join(str(1 + step / 1000) for step in range(500)))
    expect(page.get_by_text("14,000 cases")).to_be_visible()
    press(page, "Submit")
    expect(page.get_by_role("heading", name="long")).to_be_visible()
    page.get_by_role("link", name="Jobs").click()
    expect(page.get_by_role("heading", name="Jobs")).to_be_visible()
    for action, status in (("Cancel", "cancelled"), ("Retry", "running"), ("Cancel", "cancelled")):
        press(page, f"{action} long")
        expect(page.get_by_role("cell", name=status)).to_be_visible()
    page.once("dialog", lambda dialog: dialog.accept())
    press(page, "Delete long")
    expect(page.get_by_text("No jobs yet")).to_be_visible()


@pytest.mark.parametrize("example, title", [("towers", "Cycles"), ("apartment-block: modal", "Period")])
def test_examples_without_records_run(signed_in, example, title):
    page = signed_in
    start_from(page, example)
    expect(page.get_by_text("It needs records")).to_be_hidden()
    press(page, "Submit")
    expect(chart(page, title)).to_be_visible()
    if example == "towers":
        page.get_by_label("Model", exact=True).select_option("flagpole 48 m")
        expect(chart(page, "Fatigue life")).to_be_visible()


def test_a_wrong_key_is_asked_for_again(page, keyed):
    page.goto(keyed[0])
    page.get_by_label("API key").fill("not the key")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_have_text("The service did not accept that key.")
    expect(page.get_by_label("API key")).to_be_focused()
    assert all("401" in trouble for trouble in page.troubles)
    page.troubles.clear()


def test_the_page_of_routes_needs_no_other_host(page, keyed):
    page.goto(f"{keyed[0]}/docs")
    page.get_by_text("/healthz", exact=True).click()
    expect(page.get_by_text("200 once the database")).to_be_visible()


def test_a_teammates_work_is_shown_but_neither_ticked_nor_open_to_deletion(page, tmp_path):
    ann, bob = (
        shakeq("users", "add", name, "--team", "bridges", "--data", tmp_path).stdout.strip() for name in ("ann", "bob")
    )
    with Serve(tmp_path, 0, key=ann) as serve, Api(serve.api.url, bob) as own:
        pier = serve.ready().submit(samples.job(serve.api.quakes(1), name="Pier"))
        own.quakes(2)
        page.goto(own.url)
        page.get_by_label("API key").fill(bob)
        page.keyboard.press("Enter")
        expect(page.get_by_label("Use quake2")).to_be_checked()
        expect(page.get_by_label("Use quake1")).not_to_be_checked()
        expect(page.get_by_role("button", name="Delete")).to_have_count(1)
        page.get_by_role("link", name="Jobs").click()
        expect(page.get_by_text("Pier of ann")).to_be_visible()
        expect(page.get_by_role("button", name="Delete")).to_have_count(0)
        serve.api.post(f"/v1/jobs/{pier}/cancel")
        page.get_by_role("link", name="Pier").click()
        with page.expect_download() as download:
            page.get_by_role("button", name="Archive").click()
        assert download.value.path().read_bytes().startswith(b"PK")
        page.goto("about:blank")


def test_stating_the_layout_of_a_refused_file(signed_in):
    page = signed_in
    drop(page, {"odd.txt": ODD.replace("Logger 7", MARKUP).encode()})
    press(page, "State its layout")
    expect(page.locator("pre.lines")).to_contain_text(f"1 │{MARKUP}")
    given = {"Lines to skip": 3, "Last line": 403, "Columns of acceleration": 9, "Factor on the numbers": 1e-6}
    for label, value in given.items():
        page.get_by_label(label).fill(str(value))
    page.get_by_label("Units after the factor").select_option("g")
    press(page, "Read it this way")
    expect(page.get_by_text("has 4 columns")).to_be_visible()
    page.get_by_label("Columns of acceleration").fill("4")
    press(page, "Read it this way")
    expect(page.get_by_role("row").filter(has_text="odd")).to_contain_text("1e-06 g")
    expect(page.locator("pre.lines")).to_have_count(0)


def test_choosing_a_station_and_overruling_an_assumed_unit(signed_in):
    page = signed_in
    start_from(page, "towers")
    content = several("tavg,Ort", ["1,Kiel", "1,Ulm"], "blocks").replace("wind speed (m/s)", "wspd").encode()
    climate = page.get_by_role("group", name="Climate 1")
    climate.get_by_label("Or read a weather file").set_input_files({"name": "w.csv", "mimeType": "", "buffer": content})
    expect(page.locator("#trouble")).to_contain_text("'Kiel', 'Ulm'")
    expect(climate).to_contain_text("w.csv is not read yet")
    climate.get_by_label("Station, if several").fill("Kiel")
    climate.get_by_label("Station, if several").press("Tab")
    expect(climate).to_contain_text("read as km/h, which is assumed")
    climate.get_by_label("Its unit, if unstated").select_option("m/s")
    expect(climate).to_contain_text("365 days, read as m/s.")
    assert "422" in page.troubles.pop()  # the browser logs the refusal
