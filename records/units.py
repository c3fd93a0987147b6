"""Units of acceleration, with any scale, and the ways that people spell them."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

G = 9.80665

IN_M_S2 = {
    "g": G,
    "m/s2": 1.0,
    "cm/s2": 0.01,
    "mm/s2": 0.001,
    "in/s2": 0.0254,
    "ft/s2": 0.3048,
    "mg": G / 1000,
    "%g": G / 100,
}
UNIT_NAMES = ", ".join(IN_M_S2) + " or gal"

_BASES = {
    "cm/s2": r"cms?|centimet(?:er|re)s?|см",
    "mm/s2": r"mm|millimet(?:er|re)s?|мм",
    "m/s2": r"met(?:er|re)s?|m|м",
    "in/s2": r"inches|inch|in",
    "ft/s2": r"ft|feet|foot",
}
_PREFIXES = {
    0.1: r"deci-?|d(?=m)|tenths?\s+of\s+(?:an?\s+)?",
    0.01: r"centi-?(?=g)|%\s*(?:of\s+)?|(?:per\s?cent|pct)[\s_-]*(?:of\s+)?|hundredths?\s+of\s+(?:an?\s+)?",
    1e-3: r"mill?i[\s_-]?(?=g)|m-?(?=g)|thousandths?\s+of\s+(?:an?\s+)?",
    1e-6: r"micro[\s_-]?|[µμu](?=[gm])",
    1e-9: r"nano[\s_-]?|n(?=m)",
}
_SECOND = r"(?:seconds?|secs?|seg|sek|sn|s|сек|с)\.?"
_PER_SECOND_SQUARED = (
    rf"\s?(?:/|_per_|\sper\s|_|p)\s?\(?{_SECOND}\s?"
    rf"(?:(?:\^|\*\*)?\s?[({{]?(?:2|Â?²)(?:(?<=\(2)\)|(?<=\(s\^2)\)|(?<=\(s2)\)|\}})?"
    rf"|squared|(?:[/*·]|per\s)\s?{_SECOND}|s)|\s?[.·*_]?\s?{_SECOND}\s?(?:\^?\s?\{{?[-−]\s?2\}}?|⁻²)|s[2²]"
)
_AMOUNT = (
    r"10\s?(?:\^|\*\*)\s?[({]?[-+]?\d[)}]?|10(?:-\d|⁻?[¹²³⁴⁵⁶])|1\s?/\s?\d{1,9}"
    r"|(?:\d{1,12}(?:[.,]\d{0,12})?|\.\d{1,12})(?:e[-+]?\d{1,3})?"
)
_LETTER = r"[^\W_\u2e80-\uffff]"  # Chinese and Japanese put no space around a unit
_UNIT = re.compile(
    rf"(?<!{_LETTER})(?:(?P<times>[x×*]\s?)?(?<!\d\.)(?P<amount>{_AMOUNT})\s{{0,9}}(?:[x×*·]\s?|of\s)?)?"
    rf"(?P<prefix>{'|'.join(_PREFIXES.values())})??"
    rf"(?:(?P<length>{'|'.join(_BASES.values())})(?:{_PER_SECOND_SQUARED})|(?P<gal>gals?|гал|ガル)|g(?:['’]?s)?)"
    rf"(?:\s?(?P<operator>[/x×*·])\s?(?P<operand>{_AMOUNT}))?(?!{_LETTER})",
    re.IGNORECASE,
)
# What makes another unit of it, as in kilo-g, counts/g, g·s and g²/Hz.
_ALTERED_BEFORE = re.compile(
    r"(?:\b(?:kilo|mega|hecto|centi|milli|log\d*|ln|per|\w+ths\sof(?:\sa)?)[\s(-]*|\b(?:counts?|lsb|bits?|m?v|volts?)\s?/\s?)$",
    re.IGNORECASE,
)
_ALTERED_AFTER = re.compile(
    r"[)\]]?[/*·×^][\w(]|\s?[-.*·]?\s?(?<=[-.*·])(?:s|sec)\b|\sper\s(?!line|row)", re.IGNORECASE
)
_SUPERSCRIPTS = str.maketrans("⁻¹²³⁴⁵⁶,", "-123456.")


@dataclass(frozen=True)
class Mention:
    """A unit within a text."""

    start: int
    end: int
    bare: str | None  # without the amount; None if it is not understood
    amount: float | None  # the number before it: a scale, or else a value in that unit


def in_m_s2(units: str) -> float:
    """Of a unit as `scaled` writes it."""
    scale, _, base = units.rpartition(" ")
    return float(scale or 1) * IN_M_S2[base]


def scaled(units: str, factor: float) -> str:
    """Such as `0.1 g`; by its own name, if it has one."""
    size, base = in_m_s2(units) * factor, units.rpartition(" ")[2]
    named = (name for name, own in IN_M_S2.items() if math.isclose(size, own, rel_tol=1e-12))
    return next(named, f"{size / IN_M_S2[base]:.12g} {base}")


def same_units(one: str, other: str) -> bool:
    return math.isclose(in_m_s2(one), in_m_s2(other), rel_tol=1e-9)


def _value(amount: str) -> float:
    text = amount.replace(" ", "")
    if power := re.fullmatch(r"10(?:\^|\*\*|(?=[-⁻¹²³⁴⁵⁶]))[({]?(.+?)[)}]?", text):
        return float(10.0 ** int(power[1].translate(_SUPERSCRIPTS)))
    over, _, under = text.translate(_SUPERSCRIPTS).partition("/")
    return float(over) / (float(under or 1) or math.inf)


def _is_scale(value: float) -> bool:
    return 1e-15 <= value <= 1e15


def _bare(match: re.Match[str]) -> str | None:
    length, prefix = match["length"] or "", match["prefix"] or ""
    lengths = (name for name, words in _BASES.items() if re.fullmatch(words, length, re.IGNORECASE))
    units = next(lengths, "cm/s2" if match["gal"] else "g")
    from_prefix = match.string[match.start("prefix") : match.end()] if prefix else ""
    factor = next((size for size, words in _PREFIXES.items() if re.match(words, from_prefix, re.IGNORECASE)), 1.0)
    operand = _value(match["operand"] or "1")
    # "g × 1000" is written both for thousands of g and for numbers that were multiplied by a thousand.
    multiplied = (match["operator"] != "/" and operand > 1) or (match["times"] and _value(match["amount"]) > 1)
    # And "cm/s2 / 981" for numbers that were divided.
    divided = match["operator"] == "/" and not re.fullmatch(r"10*", f"{operand:.0f}")
    if multiplied or divided or not _is_scale(operand):
        return None
    return scaled(units, factor / operand if match["operator"] == "/" else factor * operand)


def mentions(text: str) -> Iterator[Mention]:
    for match in _UNIT.finditer(text):
        start, end = match.span()
        altered = _ALTERED_BEFORE.search(text[max(start - 30, 0) : start]) or _ALTERED_AFTER.match(text, end)
        amount = None if match["amount"] is None else _value(match["amount"])
        yield Mention(start, end, None if altered else _bare(match), amount)


def parse_units(text: str) -> str | None:
    """The unit that the whole text spells, if any."""
    text = " ".join(text.split())
    found = next(mentions(text), None)
    if not (found and found.bare and (found.start, found.end) == (0, len(text))):
        return None
    scale = 1.0 if found.amount is None else found.amount
    return scaled(found.bare, scale) if _is_scale(scale) else None


def units_within(text: str) -> set[str]:
    """Every unit of acceleration that is spelled out in the text, and understood."""
    return {units for found in mentions(text) if found.bare and (units := parse_units(text[found.start : found.end]))}
