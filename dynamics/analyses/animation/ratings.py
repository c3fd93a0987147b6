"""What members are coloured by. It comes from the case's own tables, so that the colours and the tables agree."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from dynamics.analyses.shared.definition import Solved
from dynamics.assessment.damage.rating import LEVELS
from dynamics.checks import tables as check_tables
from dynamics.results import Cell

Row = Mapping[str, Cell]
UNKNOWN = -1  # the band of what is not checked or not rated
_RATIOS = (0.5, 0.8, 1.0)
_RATIO_BANDS = ["up to 0.5", "to 0.8", "to 1", "over 1"]
_LEVELS = LEVELS["en1998_3"]
_LEVEL_BANDS = [*(f"meets {level}" for level in _LEVELS), f"past {_LEVELS[-1]}"]
_DUCTILITIES = (1.0, 2.0, 4.0)


@dataclass
class Rating:
    title: str
    bands: list[str]  # four, the best first
    members: dict[str, tuple[int, str]] = field(default_factory=dict)  # each one's band, and why
    remark: str = ""


def rows_of(table: Solved | None) -> list[Row]:
    return [dict(zip(table or {}, cells, strict=True)) for cells in zip(*(table or {}).values(), strict=True)]


def _band(value: Cell, limits: Sequence[float]) -> int:
    return sum(float(value or 0) > limit for limit in limits)


def _shown(ratio: Cell) -> str:
    """One that fails must not read as 1.00."""
    value = float(ratio or 0)
    return f"{max(value, 1.01) if value > 1 else value:.2f}"


def _member_in(subject: str, names: set[str]) -> str | None:
    """A check of a member's end or its axial force is named after the member."""
    while subject not in names and ", " in subject:
        subject = subject.rpartition(", ")[0]
    return subject if subject in names else None


def _of_a_check(row: Row) -> tuple[int, str]:
    if row["verdict"] == check_tables.NOT_CHECKED:
        return UNKNOWN, f"{row['code']} is not checked: {row['note']}"
    band = len(_RATIOS) if row["verdict"] == check_tables.FAILS else _band(row["utilisation"], _RATIOS[:-1])
    return band, f"{_shown(row['utilisation'])}: {row['code']} {row['clause']}, {row['check']}"


def _utilisation(checks: list[Row], names: set[str]) -> Rating:
    rating, elsewhere = Rating("Utilisation", _RATIO_BANDS), list[Row]()
    verdicts = (row for row in checks if row["verdict"] != check_tables.FOR_INFORMATION)
    for row in sorted(verdicts, key=check_tables.severity):
        if member := _member_in(str(row["member"]), names):
            rating.members[member] = _of_a_check(row)
        else:
            elsewhere.append(row)
    if elsewhere:
        worst = f"{elsewhere[-1]['member']}, {_of_a_check(elsewhere[-1])[1]}"
        rating.remark = f"Checks of storeys, nodes and whole runs are not coloured. The worst is {worst}."
    return rating


def _damage(damage: list[Row], joints: list[Row]) -> Iterator[Rating]:
    levels, shears = Rating("Damage, EN 1998-3", _LEVEL_BANDS), Rating("Shear over capacity", _RATIO_BANDS)
    for row in damage:
        member, level = str(row["member"]), row.get("en1998_3_level")
        if level is None:
            levels.members[member] = shears.members[member] = UNKNOWN, f"not rated: {row.get('note')}"
            continue
        band = _LEVELS.index(level) if level in _LEVELS else len(_LEVELS)
        why = f"{_LEVEL_BANDS[band]}; chord rotation over the ultimate one {_shown(row['rotation_ratio'])}"
        levels.members[member] = band, why
        if (ratio := row.get("shear_ratio")) is not None:
            shears.members[member] = _band(ratio, _RATIOS), _shown(ratio)
    if past := sum(float(row.get("shear_ratio") or 0) > 1 for row in joints):
        levels.remark = shears.remark = (
            f"Joints are not coloured, and {past} of their ratings are past the shear capacity."
        )
    yield from (levels, shears)


def _ductility(storeys: list[Row]) -> Rating:
    members = {
        f"storey {row['storey']}": (_band(ductility, _DUCTILITIES), _shown(ductility))
        for row in storeys
        if (ductility := row.get("peak_ductility")) is not None
    }
    return Rating("Ductility", ["elastic", "up to 2", "to 4", "over 4"], members)


def ratings_of(details: Mapping[str, Solved], names: set[str]) -> list[Rating]:
    checks, damage, joints, storeys = (
        rows_of(details.get(name)) for name in ("checks", "damage", "joint_shear", "storeys")
    )
    found = [_utilisation(checks, names), *_damage(damage, joints), _ductility(storeys)]
    return [rating for rating in found if rating.members or rating.remark]
