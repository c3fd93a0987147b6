"""The names of columns, and the quantity that each is of."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from records.text.dialect import Dialect
from records.text.stated_units import ACCELERATION, OF_A_PEAK
from records.text.statements import stated_counts, stated_steps
from records.units import mentions, parse_units, units_within

Quantity = Literal["time", "counter", "acceleration", "velocity", "displacement"]

_WORDS: dict[Quantity, str] = {
    "acceleration": ACCELERATION,
    "velocity": r"vel(?:oc|o?(?![a-z]))|geschw|vitesse|скорост|速度|(?:mm|cm|m|in|ft)\s*/\s*s(?:ec|eg)?\s*(?:[)\]]|$)",
    "displacement": r"dis(?:p|(?![a-z]))|despl|d[eé]plac|перемещ|位移|変位|(?<=[(\[])\s*(?:mm|cm|m|in|ft)\s*[)\]]",
    "time": r"time|t(?![a-z])|temps|tempo|tiempo|zeit|zaman|время|χρόν|[时時][间間刻]"
    r"|(?:m?s|secs?|seconds)(?![a-z/^²\d-])",
    "counter": r"(?:index|no|n|nr|i|id|sample|step|row)\.?$",
}
_PATTERNS = {kind: re.compile(rf"(?<![^\W_])(?:{words})", re.IGNORECASE) for kind, words in _WORDS.items()}
_PROSE = re.compile(r"(?i)in|of|at|the|for|and|is|are|history|series|npts,?|dt|\d+\.\d+")
_SECONDS = {1e-3: "ms|msec|milliseconds?|мс|毫秒|ミリ秒", 1e-6: "[µμu]s|usec|microseconds?", 60.0: "min|minutes?"}


@dataclass(frozen=True)
class Label:
    """The name of one column."""

    text: str = ""

    @property
    def quantity(self) -> Quantity | None:
        named = next((kind for kind, pattern in _PATTERNS.items() if pattern.search(self.text)), None)
        return "acceleration" if any(mentions(self.text)) and named not in ("velocity", "displacement") else named

    @property
    def seconds(self) -> float | None:
        """In the unit of a time, where that is not the second."""
        named = (size for size, words in _SECONDS.items() if re.search(rf"(?i)(?<![a-z])({words})(?![a-z])", self.text))
        return next(named, None)

    @property
    def component(self) -> str | None:
        """What is left of the name without the quantity and its units."""
        words = re.split(r"[\s_]+", re.sub(r"[(\[].*?[)\]]", " ", self.text))
        kept = [re.sub(r"(?i)^acc(?:eleration|el)?\.?", "", word) for word in words if not parse_units(word)]
        bracketed = re.findall(r"(?i)[(\[]\s*(up|u-?d|v|z|vert\w*)\s*[)\]]", self.text)
        return " ".join(word for word in kept + bracketed if word.lower() not in ("", "in", "ground")) or None


def _are_whole(cells: list[str]) -> bool:
    """Whether the split has kept each name with its unit."""
    in_brackets = [cell.startswith(("(", "[")) for cell in cells if cell]
    is_cut = any(cell.count("(") + cell.count("[") > cell.count(")") + cell.count("]") for cell in cells[:-1])
    return not is_cut and (
        all(in_brackets) or not any(in_brackets[1:]) or _PATTERNS["time"].match(cells[0]) is not None
    )


def _names(line: str, dialect: Dialect, width: int) -> list[str] | None:
    line = re.sub(r"^\s*(#|%|!|//)", "", line)
    words = re.findall(r"[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]])?|[(\[][^)\]]*[)\]]", line)
    for cells in (dialect.cells(line), re.split(r"\s*[,;\t]\s*|\s{2,}", line.strip()), words):
        cells = [cell.strip(' "') for cell in cells]
        while len(cells) > width and not cells[0]:
            del cells[0]
        keeps_units = dialect.kept or units_within(line) <= units_within("|".join(cells))
        if len(cells) == width and _are_whole(cells) and keeps_units:
            return cells
    return None


def column_labels(header: Sequence[str], dialect: Dialect, width: int) -> list[Label]:
    """From the last line of the header, joined to the one above if it holds only units."""
    lines = [line for line in header if not re.fullmatch(r"[-=_*#+\s|]+", line)]
    names = _names(lines[-1], dialect, width) if lines else None
    if names is None or any(OF_A_PEAK.search(name) or "=" in name or name.endswith(":") for name in names):
        return [Label()] * width
    if " ".join(names) == lines[-1].strip("#%! ") and any(map(_PROSE.fullmatch, names)):
        return [Label()] * width
    has_figure = width == 1 or any(re.match(r"\.?\d", name) for name in names)
    if has_figure and (stated_steps(lines[-1:]) or stated_counts(lines[-1:])):
        return [Label()] * width
    if len(lines) > 1 and any(parse_units(name.strip("()[] ")) for name in names):
        line = next((line for line in lines[-2:-5:-1] if not (stated_steps([line]) or stated_counts([line]))), "")
        above = _names(line, dialect, width) or [""] * width
        names = [f"{name} ({units.strip('()[] ')})" for name, units in zip(above, names, strict=True)]
    elif len(lines) > 1 and len(set(names)) < width and (over := _names(lines[-2], dialect, width)):
        is_quantity = [Label(name).quantity in ("acceleration", "velocity", "displacement") for name in over]
        names = [f"{top} {name}" if own else name for top, name, own in zip(over, names, is_quantity, strict=True)]
    labels = [Label(name) for name in names]
    # A title can have as many words as there are columns.
    named = [label.quantity for label in labels]
    marked = {"time", "counter"}.intersection(named) or re.search(r"(?i)acc|vel|disp|[(\[]|/s|gal\b", " ".join(names))
    is_spaced = not dialect.delimiter or len(dialect.cells(lines[-1])) != width
    is_title = not marked and max(map(len, names)) > 4 and is_spaced and width > (1 if dialect.delimiter else 0)
    if is_title or (width == 1 and len(names[0].split()) > 2 and not re.search(r"(?i)acc|vel|disp", names[0])):
        return [Label()] * width
    return labels


def stated_quantity(header: Sequence[str]) -> Quantity | None:
    """Velocity or displacement, if the header speaks of that and never of acceleration."""
    text = "\n".join(line for line in header if not OF_A_PEAK.search(line) and "wave" not in line.lower())
    if _PATTERNS["acceleration"].search(text):
        return "acceleration"
    if re.search(r"(?im)\bunits?\s*[=:]\s*(?:mm|cm|m|in)/s(?:ec)?[\s,;]*$", text):
        return "velocity"
    kinds: tuple[Quantity, ...] = ("velocity", "displacement")
    return next((kind for kind in kinds if kind in text.lower()), None)
