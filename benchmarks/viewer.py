"""The viewer playing a record on a building of 2,000 members, beside the same page at rest."""

import shutil

from benchmarks.harness import UnavailableError, served, verdict

_TARGET = {"type": "en1998", "spectrum_type": 1, "ground": "B", "ag_g": 0.24}
_STEEL = {"type": "rolled", "material": "steel", "elastic": True}
_TOWER = {
    **{"name": "tower", "type": "building", "bays_x": [6] * 6, "bays_y": [6] * 5, "storeys": [3.3] * 18},
    "materials": {"steel": {"type": "steel", "yield_strength": "355 MPa"}},
    "sections": {"column": _STEEL | {"profile": "W14X398"}, "beam": _STEEL | {"profile": "W27X94"}},
    **{"columns": [{"section": "column"}], "beams": [{"section": "beam"}]},
    **{"floor_loads": {"G": 5}, "gravity": {"G": 1}},
}
_FRAMES_A_SECOND = """async () => {
    let frames = 0;
    const start = performance.now();
    for (; performance.now() - start < 4000; frames++) await new Promise(requestAnimationFrame);
    return frames / 4;
}"""


def run() -> bool:
    from playwright.sync_api import sync_playwright

    if not (program := shutil.which("chromium") or shutil.which("chromium-browser")):
        raise UnavailableError("it needs Chromium")
    with (
        served(1) as service,
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=program) as browser,
    ):
        x, y = (
            {"id": each["id"]} for each in service.client.make_artificial({"count": 2, "target": _TARGET})["records"]
        )
        job = {"analysis": {"type": "time_history", "dt": 0.01}, "records": [{"x": x, "y": y}], "models": [_TOWER]}
        page = browser.new_page(viewport={"width": 1320, "height": 1200})
        page.set_default_timeout(600_000)
        page.goto(f"{service.client.url}/#job/{service.wait(service.client.send(job))['id']}")
        with page.expect_response("**/animation.json") as answer:
            page.get_by_role("button", name="Animate").click()
        page.get_by_role("button", name="Pause").wait_for()
        page.locator("canvas").scroll_into_view_if_needed()
        playing = page.evaluate(_FRAMES_A_SECOND)
        page.get_by_role("button", name="Pause").click()
        page.wait_for_timeout(2000)
        at_rest, film = page.evaluate(_FRAMES_A_SECOND), answer.value.json()
        megabytes = len(answer.value.body()) / 1e6
    print(f"  {len(film['scene']['members']):,} members, {len(film['labels'])} frames kept")
    print(f"  {playing:.0f} frames a second while it plays, and {at_rest:.0f} at rest")
    is_small = verdict("the animation, MB", megabytes, at_most=10)
    return verdict("frames while it plays, over those at rest", playing / at_rest, at_least=0.5) and is_small
