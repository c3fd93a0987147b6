"""Which columns of any table hold the mean wind speed and the time."""

import re
from collections.abc import Iterable, Sequence
from itertools import accumulate, zip_longest

from records.errors import RecordError
from records.text.cells import Row
from records.wind.dates import is_date
from records.wind.units import units_in

_SPEED = re.compile(
    r"wind.*(?:speed|spd|vel|geschw)|\bw?spd\b|\bwdsp\b|^(?:mean |avg )?(?:speed|wind|ws|ff|wnd|sknt)\b"
    r"|скорость|швидкість"
)
# Tried where no column has one of the names above; so is any column in a unit of speed.
_RARER_SPEED = re.compile(
    r"^(?:ws|spd) ?\d+ ?m|^(?:awnd|ffm|v wind|average speed)\b|vindhast|windsnel|(?:vitesse|veloci).*(?:vent|vient)"
    r"|vento.*veloci|mittelwind|vent moyen|风速|風速"
)
NOT_THE_MEAN = re.compile(
    r"gust|max|peak|\bmin\b|dir|flag|quality|source|attributes|chill|порыв|ff10|ff3|rajada|rafale|racha|böe|最大"
    r"|std\b|\bsd\b|deviation|uncert|макс|type$|\b(?:code|id|power|run|q|j)$"
    r"|\b[uv](?:\d*| comp\w*)(?: \(|$)|fastest"
    r"|sigma|\bst\.? ?dev|vertical|\b(?:low|lowest|highest)\b|\bhigh(?: \(|$)|spitze|pointe|zonal|meridional|component"
    r"|(?:east|north)ward|^[uvw] wind speed|speed [uvw]\b"
)
_PARTS = (r"year|yr|yy|yyyy", r"month|mo|mm", r"day|dy|dd", r"hour|hr|hh", r"minute|min|mm|mn")
_DATE = re.compile(r"date|datum|дата|^day\b|^valid$")
_TIME = re.compile(r"time|hour|^hr\b|zeit|время|\bчас")
_CLOCK = re.compile(r"\d\d?:\d\d(?::\d\d)?|\d{4} UTC", re.ASCII)


def plain_names(header: Sequence[str]) -> list[str]:
    return [" ".join(cell[:200].casefold().replace("_", " ").split()) for cell in header]


def _named_times(names: list[str], speed: int) -> list[int]:
    bare = [re.sub(r"\s*[(\[].*", "", name).lstrip("# ") if at != speed else "" for at, name in enumerate(names)]
    parts: list[int] = []
    for spelling in _PARTS:
        found = [at for at, name in enumerate(bare) if re.fullmatch(spelling, name) and at not in parts]
        if not found:
            break
        parts.append(found[0])
    dates, times = (
        [at for at, name in enumerate(bare) if kind.search(name) and "zone" not in name] for kind in (_DATE, _TIME)
    )
    if both := [at for at in dates if at in times]:
        return both[:1]
    return parts + times[:1] * (len(parts) == 3) if len(parts) >= 3 else dates[:1] + times[:1]


def time_columns(names: list[str], speed: int, below: Sequence[Row]) -> list[int]:
    """One column; a date and a time; or year, month, day, hour and minute. By their names, or else by their cells."""
    rows = [cells for _, cells in below[:6] if len(cells) > 1]

    def holds(at: int, pattern: re.Pattern[str] | None) -> bool:
        cells = ["".join(cells[at : at + 1]) for cells in rows]
        fits = [pattern.fullmatch(cell) if pattern else len(cell) >= 8 and is_date(cell) for cell in cells]
        return 2 * sum(map(bool, fits)) > len(rows) - 1 > 0 and at != speed

    found = _named_times(names, speed)
    if not found and rows and not speed_columns(rows[0], plain_names(rows[0])):  # else this is a title above the header
        found = [at for at in range(min(len(names), 8)) if holds(at, None)][:1]
    lacks_clock = len(found) == 1 and holds(found[0] + 1, _CLOCK) and not holds(found[0], re.compile(".*:.*"))
    return [*found, found[0] + 1] if lacks_clock and found[0] + 1 < len(names) else found


def chosen_column(header: Sequence[str], column: str) -> int | None:
    """By its name, or by its number from 1."""
    wanted = " ".join(column.casefold().split())
    found = [at for at, cell in enumerate(header) if " ".join(cell.casefold().split()) == wanted]
    if len(found) > 1:
        numbers = " or ".join(str(at + 1) for at in found[:6])
        raise RecordError(f"has {len(found)} columns named {column[:80]!r}; choose one by its number, {numbers}")
    if not found and re.fullmatch(r"\d{1,4}", wanted, re.ASCII) and 0 < int(wanted) <= len(header):
        return int(wanted) - 1 if re.search(r"[^\W\d]", header[int(wanted) - 1]) else None
    return found[0] if found else None


def _by_likelihood(header: Sequence[str], names: list[str]) -> list[list[int]]:
    means = [at for at, name in enumerate(names) if len(name) < 100 and not NOT_THE_MEAN.search(name)]
    return [
        [at for at in means if _SPEED.search(names[at])],
        [at for at in means if _RARER_SPEED.search(names[at])],
        [at for at in means if "/" in names[at] and units_in(header[at]) and len(names[at].split()) > 1],
    ]


def speed_columns(header: Sequence[str], names: list[str]) -> list[int]:
    return next(filter(None, _by_likelihood(header, names)), [])


def passed_over(header: Sequence[str], speed: int) -> list[str]:
    """Other columns that may be a mean wind speed too, though their names say so less plainly."""
    return [header[at] for found in _by_likelihood(header, plain_names(header)) for at in found if at != speed]


def with_subheadings(header: list[str], below: list[str]) -> list[str]:
    """A name that is merged over several columns goes to each, with the name under it."""
    pairs = list(zip_longest(header, below, fillvalue=""))
    is_data = not below or any(map(is_date, below)) or below[0][:1].isdigit()
    if is_data or not any(under and not name for name, under in pairs[1:]) or sum(map(bool, header)) < 2:
        return header
    padded = header + [""] * (len(pairs) - len(header))
    names: Iterable[str] = accumulate(padded, lambda left, name: name or left)
    return [f"{name} {under}".strip() if own or under else "" for name, (own, under) in zip(names, pairs, strict=True)]


def gusts(header: Sequence[str]) -> list[str]:
    return [cell for cell in header if len(cell) < 100 and re.search(r"(?i)wind.*(gust|max)|max.*wind", cell)]
