"""What stands between a tower and the verdict `passes`."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from dynamics.concerns import Concern, Kind, doubt
from dynamics.models.tower.model import TowerModel
from dynamics.wind import vortex
from dynamics.wind.climate import Climate
from dynamics.wind.vortex import Resonance
from records.wind.archive import YEAR_S

Row = dict[str, Any]
_MISMATCH_TO_REPORT, _APPROACHES_APART = 1.25, 3.0
_AT_THE_BASE = 1.0  # m, to the top of its stiffeners
_GALLOPING = 1.2  # a square's factor of instability, a_G of EN 1991-1-4 Table E.7
_INTERACTION = 1.5  # E.2.2(3): galloping that sets in under this times the critical speed mixes with resonance


def of_strength(rows: Sequence[Row]) -> Iterator[Concern]:
    """The worst row that fails each check, and the first that is left open for each reason."""
    told = set()
    for row in sorted(rows, key=lambda each: -(each["utilisation"] or 0)):
        part, check, verdict = row["part"], row["check"], row["verdict"]
        if verdict == "passes" or (key := (verdict, check if verdict == "fails" else row["note"])) in told:
            continue
        told.add(key)
        if verdict != "fails":
            text = f"the strength of {'the footing' if part == 'footing' else part} is not proven: {row['note']}"
            yield Concern("not checked", f"strength: {row['note']}", f"{text}; see the table strength")
            continue
        kind: Kind = "collapse" if part in ("tower", "footing") else "failed check"
        kind = "brittle failure" if check in ("shell buckling", "bolts in tension") else kind
        place = f"the {part}" if kind == "collapse" else f"{part}, at {row['height_m']:.3g} m,"
        text = f"{place} fails in strength by {check}, at {max(row['utilisation'], 1.01):.2f}"
        yield Concern(kind, f"strength: {check}", f"{text}; see the table strength", row["utilisation"])


def of_fatigue(rows: Sequence[Row], design_life: float) -> Iterator[Concern]:
    if not rows:
        yield Concern("not checked", "no details", "fatigue is not checked, since the tower names no details")
    elif min(row["height_m"] for row in rows) > _AT_THE_BASE:
        yield Concern("not checked", "no detail at the base", "fatigue is not checked at the base: name its detail")
    if failed := [row for row in rows if row["verdict"] == "fails"]:
        worst = min(failed, key=lambda row: row["life_years"])
        life = worst["life_years"]
        why = worst["note"] if worst["note"] and not life else f"it lasts {life:.3g} years of {design_life:g}"
        text = f"{worst['detail']} fails in fatigue by {worst['code']}: {why}; see the table fatigue"
        yield Concern("failed check", "fatigue", text, design_life / life if life else math.inf)
    for note, row in {row["note"]: row for row in reversed(rows) if row["verdict"] == "not proven"}.items():
        text = f"the fatigue of {row['detail']} is not proven by {row['code']}: {note}; see the table fatigue"
        yield Concern("not checked", f"fatigue: {note}", text)


def of_galloping(first: Resonance, mean_speed: float) -> Iterator[Concern]:
    if first.shaft.is_round[first.shaft.heights[1:] > 2 / 3 * first.shaft.height].all():
        return
    onset, reach = 2 * first.scruton / _GALLOPING * first.mode.frequency * first.width, vortex.REACH * mean_speed
    if onset < reach or (first.speed < reach and onset < _INTERACTION * first.speed):
        text = f"a square section may gallop from {onset:.3g} m/s, which is not assessed here; add damping"
        yield Concern("not checked", "galloping", text, reach / onset)


def of_the_modes(modes: Sequence[Row], approach: int) -> Iterator[Concern]:
    first = modes[0]
    if modes[-1]["in_reach"] == "yes":
        text = f"modes above the {len(modes)}th are in reach too, and are left out"
        yield Concern("not checked", "higher modes", text)
    if approach == 1 and first.get("tip_amplitude_2_m", 0) > _APPROACHES_APART * first.get("tip_amplitude_m", 0):
        text = f"by approach 2 the tip sways {first['tip_amplitude_2_m']:.3g} m, which is far more; see the table modes"
        yield doubt("approach 2", text, first["tip_amplitude_2_m"] / first["tip_amplitude_m"])
    if approach == 2 and any(row["in_reach"] == "yes" for row in modes[1:]):
        yield doubt("approach 2 in higher modes", "approach 2 is used for a higher mode, for which the code has only 1")


def of_the_inputs(tower: TowerModel, climate: Climate, first: Resonance, fatigue: Sequence[Row]) -> Iterator[Concern]:
    if tower.periods and (size := abs(math.log(ratio := tower.mesh.stiffness_mismatch()))) > math.log(
        _MISMATCH_TO_REPORT
    ):
        text = f"its sections and masses give {ratio:.2f} times the known first period; the moments rest on them"
        yield doubt("known periods", text, size)
    slowest = min((speed for speed, _ in climate.durations), default=0)
    is_partial = sum(seconds for _, seconds in climate.durations) < 0.9 * YEAR_S
    in_reach = first.speed < vortex.REACH * climate.mean_speed(first.height)
    if in_reach and is_partial and climate.as_measured(first.speed, first.height) < slowest:
        text = f"the durations start at {slowest:g} m/s, above the critical speed; lighter wind is not counted"
        rests_on_it = any(row["verdict"] == "passes" and row["life_years"] for row in fatigue)
        yield Concern("not checked" if rests_on_it else "doubt", "light wind", text)


def verdict_of(concerns: Sequence[Concern]) -> str:
    kinds = {concern.kind for concern in concerns}
    if kinds & {"collapse", "brittle failure", "failed check"}:
        return "fails"
    return "not proven" if "not checked" in kinds else "passes"
