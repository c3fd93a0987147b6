"""The same findings, in the same order, wherever a job is read."""

import openpyxl
import pandas as pd
import yaml
from playwright.sync_api import expect

import shakeq
from tests import samples
from tests.processes import shakeq as command

MARKUP = "=<b>weak"


def test_every_view_opens_on_the_same_findings(service, page, tmp_path):
    weak = samples.block(name=MARKUP)
    weak["storeys"][0] |= {"yield_shear": 150, "hardening": 0}
    models = [*(samples.block(name=f"sound {number}") for number in range(4)), weak]
    path = samples.job_file(tmp_path, models=models, foundations=[samples.FIXED, samples.SPRINGS], dt=0.02)
    path.write_text(yaml.dump(yaml.safe_load(path.read_text()) | {"checks": [{"type": "drift", "limit": 0.002}]}))
    with shakeq.Client(service.url) as client:
        job = client.wait(client.submit(path), progress=False)
        findings = client.findings(job)
    assert list(dict.fromkeys(findings.kind)) == ["collapse", "failed check", "doubt"]
    assert (findings.model[0], findings.kind.iloc[-1]) == (MARKUP, "doubt")
    messages = findings.message.tolist()[:10]

    def in_order(text):
        places = [text.index(message) for message in messages]
        return places == sorted(places)

    printed = command("results", job["id"], "--out", tmp_path, "--url", service.url, "--report").stdout
    assert printed.startswith("Findings") and in_order(printed)
    assert pd.read_csv(tmp_path / "findings.csv").kind.tolist() == findings.kind.tolist()
    overview = openpyxl.load_workbook(tmp_path / "results.xlsx").active
    assert in_order("\n".join(str(row[1]) for row in overview.iter_rows(max_row=16, values_only=True)))

    page.goto((tmp_path / "report.html").as_uri())
    assert in_order(page.locator("main").inner_text()) and page.locator("main b").count() == 0
    page.goto(f"{service.url}/#job/{job['id']}")
    shown = page.get_by_role("region", name="Findings")
    expect(shown.get_by_role("heading")).to_be_visible()
    assert in_order(shown.inner_text()) and page.locator("main b").count() == 0
    shown.get_by_role("button", name="Open checks").first.click()
    expect(page.get_by_role("columnheader", name="clause")).to_be_visible()

    alone = shakeq.solve(path, model=MARKUP, foundation=findings.foundation[0], record=findings.record[0])
    assert alone.findings.message[0] == messages[0]
    assert list(alone.findings) == list(findings) and alone.warnings == job["warnings"] != []
