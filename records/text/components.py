"""The components that a header names, other than over their columns: above all, which is the vertical."""

import re
from collections.abc import Sequence

from records.record import is_vertical

_LISTED = re.compile(r"(?i)\W*(?:componente?s?|channels?|columns?|orientations?|direction|comp|dir)\s?[=:](.+)")
_NAMED = re.compile(r"(?i)\b(?:componente?|comp|channel|chan ?\d*|orientation|direction|axis)\b[ .=:]+([\w-]+)")
_PLAINLY = re.compile(r"(?im)\bvertical (?:component|acc|direction|ground|motion)|, *(?:up|dwn|vert\w*) *(?:\(|$)")
_SPOKEN_OF = re.compile(r"(?i)\b(?:vertical|u-?d)\b")
_TIME = re.compile(r"(?i)t|time\w*|s|sec|component|comp")


def _names(text: str) -> list[str]:
    return [
        name for name in re.findall(r"[^\s,;/#%\"]+", re.sub(r"[(\[].*?[)\]]", "", text)) if not _TIME.fullmatch(name)
    ]


def stated_components(header: Sequence[str], count: int) -> list[str] | None:
    """From a line such as `components: E N Z`, or a row of them above the columns' names."""
    listed = [_names(match[1]) for line in header if (match := _LISTED.fullmatch(line.strip()))]
    rows = [names for names in map(_names, header[-4:]) if sum(is_vertical(name, "") for name in names) == 1]
    short = [names for names in rows if max(map(len, names)) <= 10]
    return next((names for names in listed + short if len(names) == count), None)


def says_vertical(header: Sequence[str]) -> bool:
    """Of a file with one channel."""
    text = "\n".join(header).replace("\t", " ")
    named = any(is_vertical(name, "") for name in _NAMED.findall(text))
    return not re.search("(?i)horizontal", text) and bool(named or _PLAINLY.search(text))


def speaks_of_vertical(header: Sequence[str]) -> bool:
    return any(map(_SPOKEN_OF.search, header))


def starts_a_record(remark: str) -> bool:
    """Whether a comment among the samples reads as the title of another channel."""
    return bool(_NAMED.search(remark) or re.search(r"(?i)\bacc|\b(?:n-?s|e-?w|u-?d)\b|\bdt\b|\bnpts\b", remark))
