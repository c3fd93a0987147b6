"""The viewer in Chromium: a mode, a push and a time history, and the same on a phone."""

import pytest
from playwright.sync_api import expect
from pytest import approx

from tests import samples
from tests.frames.describing import IY, E, building, frame, pads
from tests.web.test_page import MARKUP, press

PORTAL = frame(
    {"A": [0, 0, 0], "B": [0, 0, 4], "C": [6, 0, 4], "D": [6, 0, 0]},
    {"AB": {"name": MARKUP, "hinges": {"yield_moment_y": 60, "hardening": 0.02}}, "BC": {}, "DC": {}},
    {"A": "pad", "D": "pad"},
    plane="xz",
    loads={MARKUP: {"members": {"BC": [0, 0, -20]}}},
    gravity={MARKUP: 1},
    mass_from={MARKUP: 1},
    floors=[{"nodes": ["B", "C"]}],
)


def animated(page, service, job):
    done = service.run(job)
    page.goto(f"{service.url}/#job/{done['id']}")
    press(page, "Animate")
    expect(page.locator(".playing .row")).to_be_visible()
    return done["id"]


def picture(page):
    return page.locator("canvas").evaluate(
        "async canvas => (await new Promise(requestAnimationFrame), canvas.toDataURL())"
    )


def changes(page, action):
    before = picture(page)
    action()
    page.wait_for_function("before => document.querySelector('canvas').toDataURL() !== before", arg=before)


def forces(page, label):
    cells = page.locator(".part tr").filter(has_text=label).locator("td").all_inner_texts()[1:]
    return [float(cell.replace(",", "")) for cell in cells]


def test_a_mode_swings_and_the_view_turns(page, service):
    animated(page, service, {"analysis": {"type": "modal"}, "models": [building(elastic=True)]})
    changes(page, lambda: None)
    press(page, "Pause")
    page.wait_for_timeout(400)
    expect(page.get_by_label("Mode", exact=True)).to_contain_text("along y")
    changes(page, lambda: page.get_by_label("Mode", exact=True).select_option(index=2))
    page.locator("canvas").hover(position={"x": 100, "y": 100})
    box = page.locator("canvas").bounding_box()
    page.mouse.down()
    changes(page, lambda: page.mouse.move(box["x"] + 180, box["y"] + 120))
    page.mouse.up()
    for label, option in (("Names", "members"), ("Loads", "G"), ("Members as", "lines")):
        changes(page, lambda label=label, option=option: page.get_by_label(label).select_option(option))
    expect(page.locator("table").last).to_contain_text("period_1_s")


def test_a_push_shows_a_clicked_members_forces_and_names_stay_text(page, service):
    job = animated(page, service, {"analysis": {"type": "pushover", "steps": 20}, "models": [PORTAL]})
    page.get_by_label("Frame").fill("0")
    page.wait_for_timeout(400)
    box = page.locator("canvas").bounding_box()
    page.locator("canvas").click(position={"x": box["width"] / 2 - 0.6 * box["height"], "y": box["height"] / 2})
    expect(page.locator(".part h3")).to_have_text(MARKUP)
    changes(page, lambda: page.get_by_label("Frame").fill("20"))
    foot = service.rows(job, "members")[0]
    worst = max((float(foot[f"moment_y_{end}_kNm"]) for end in ("max", "min")), key=abs)
    assert forces(page, "Moment y")[0] == approx(worst, rel=0.01)
    expect(page.locator(".traces figcaption")).to_contain_text(
        f"{float(service.rows(job)[0]['last_base_shear_kN']):.3g} kN"
    )
    expect(page.get_by_role("img", name="At its start, about y")).to_be_visible()
    for label, option in (("Diagram", "Moment y"), ("Names", "members"), ("Loads", MARKUP)):
        changes(page, lambda label=label, option=option: page.get_by_label(label).select_option(option))
    assert page.locator("main img, main b").count() == 0

    page.get_by_label("Results in").select_option("kip, ft, in")
    expect(page.get_by_role("columnheader", name="peak_base_shear_kip", exact=True)).to_be_visible()
    press(page, "Animate")
    expect(page.locator(".playing .row")).to_be_visible()
    page.get_by_label("Member", exact=True).select_option(MARKUP)
    page.get_by_label("Frame").fill("20")
    expect(page.locator(".part")).to_contain_text(f"{worst / 1.355818:.3g}")
    assert forces(page, "Moment y, kip·ft")[0] == approx(worst / 1.355818, rel=0.01)


def test_a_record_follows_its_traces_and_lifts_its_footings_on_a_phone(page, service):
    page.set_viewport_size({"width": 390, "height": 800})
    job = samples.job(service.quakes(1, pga_g=0.8), [PORTAL], [pads("rocking", 1.2)])
    animated(page, service, job)
    expect(page.locator(".legend")).to_contain_text("a footing that lifts")
    roof = page.locator(".layers").nth(1)
    width = roof.bounding_box()["width"]
    roof.click(position={"x": width * (54 + 314 / 2) / 380, "y": 30})
    assert float(page.locator(".instant").inner_text().split()[0]) == approx(5, abs=0.1)
    changes(page, lambda: page.get_by_label("Frame").fill("300"))
    expect(page.locator(".instant")).to_have_text("3.00 s")
    page.get_by_label("Member", exact=True).select_option("A")
    expect(page.get_by_role("img", name="Footing about y")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") == 390

    page.get_by_role("link", name="New job").click()
    expect(page.get_by_text("7 members, 8 nodes")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") == 390


@pytest.mark.parametrize("moments, sag", [((0, -1 / 8, 0), 5 / 384), ((1 / 12, -1 / 24, 1 / 12), 1 / 384)])
def test_a_member_bows_as_a_beam_under_an_even_load_does(page, service, moments, sag):
    page.goto(service.url)
    values = [moment * 5**2 * (at == 4) for moment in moments for at in range(6)]
    script = "async ([member, forces]) => (await import('./web/posing.js')).bowAt(member, 0, 5, forces, 0.5)"
    assert page.evaluate(script, [{"flexibility": [1 / (E * IY), 1]}, values]) == approx([0, -sag * 5**4 / (E * IY)])
