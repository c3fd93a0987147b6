"""The table `climates`: where each one's wind came from."""

import math

from dynamics.ground_motion.suite import PlanTable
from dynamics.results import Cell
from dynamics.wind.climate import Climate
from records.wind.archive import YEAR_S

_FACTS = {
    "file": "The weather archive",
    "column": "Of the speed",
    "units": "That it was read in",
    "first_day": "Of the archive",
    "last_day": "Of the archive",
    "observations": "With a speed",
    "missing": "Rows without one",
    "step_s": "The usual time between observations",
    "covered_days": "That were scaled to a year",
    "coverage": "Their share of the archive's span",
    "sha256": "Of the file",
}
_READING = {
    "layout": "Of the archive",
    "units_source": "stated by the archive, given, or assumed from its layout",
    "station": "Or the height, where one was chosen",
}
_COLUMNS = {
    "climate": "The climate's name",
    "mean_speed_max_m_s": "The design mean speed, as given",
    "terrain": "Of EN 1991-1-4",
    "share_of_year": "That its durations list",
    "mean_speed_m_s": "Over those, before any conversion from the anemometer's height",
    "calm_share": "Of those",
    **_FACTS,
    "basic_speed_m_s": "The code's, where it is given instead",
    **_READING,
}


def _row(climate: Climate) -> list[Cell]:
    total, law = sum(seconds for _, seconds in climate.durations), climate.weibull
    figures: list[Cell] = [None] * 3
    if law:
        figures = [1.0, law.scale * math.gamma(1 + 1 / law.shape), None]
    elif total:
        calm = sum(seconds for speed, seconds in climate.durations if not speed)
        figures = [total / YEAR_S, sum(map(math.prod, climate.durations)) / total, calm / total]
    facts, reading = ([getattr(climate.archive, name, None) for name in names] for names in (_FACTS, _READING))
    return [climate.name, climate.mean_speed_max, climate.terrain, *figures, *facts, climate.basic_speed, *reading]


def climate_table(climates: list[Climate]) -> dict[str, PlanTable]:
    return {"climates": PlanTable(_COLUMNS, list(map(_row, climates)))} if climates else {}
