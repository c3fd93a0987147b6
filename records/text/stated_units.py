"""The unit that a header or a column's name states. One that is not understood is never taken for a simpler one."""

import math
import re
from collections.abc import Iterator, Sequence

from records.record import Unclear
from records.units import Mention, mentions, same_units, scaled

ACCELERATION = r"acc|a?celer|acel|beschl|ivme|ускор|επιτ|加速度"
OF_A_PEAK = re.compile(
    r"pg[avd]|peak|\bpk\b|m[aá]x|\bpico\b|\brms\b|threshold|trigger|umbral|full.scale|sensitiv|resolution|峰值|最大",
    re.I,
)
_UNITS = (
    r"(?<![^\W_])(?:units?|unidad(?:es)?|unidades?|unit[eéà]s?|einheit(?:en)?|birimi?|единиц\w*)(?![^\W_])|单位|単位"
)
_ANNOUNCED = re.compile(
    rf"(?:{_UNITS}|{ACCELERATION}|\b(?:values|data|ordinates|amplitudes?) (?:are )?in\b).{{0,60}}$", re.I
)
# What comes just before a scaled unit, and not before a value: "in 0.1 g", but "scaled to 0.1 g".
_BEFORE_A_SCALE = re.compile(
    rf"(?:^|[(\[,;\t]|\b(?:in|en|em)\s|(?:{_UNITS})(?:\s(?:of|are|is))?[\s=:]*|\band\s)\s*$", re.I
)
_MULTIPLE = re.compile(
    r"(?<![\d.])(?:(?<![a-z])x|[×*/])\s?(?:10+\b|1\.?0*e[-+]?\d|0?\.0*1\b|98[01]|9\.8)|\b(?:10+|0?\.0*1)\s?[×*]"
    r"|\b1\.?0*e-?\d|\b10\^|\b(?:thousandths?|hundredths?|tenths?|milli|micro)\b",
    re.I,
)
_NO_ACCELERATION = re.compile(r"[(\[]\s*(?:counts?|m?v|volts?|lsb|normali[sz]ed|(?:mm|cm|m|in)/s(?:ec)?)\s*[)\]]", re.I)
_OF_THE_SOURCE = re.compile(r"\b(?:orig\w*|raw|from|spectr\w*|target)\s(?:\w+\s)?(?:units?\W*)?$", re.I)
_FACTOR = re.compile(
    r"(?i)(?:scal\w*|conversion|calibration|gain)[ _]factor|multipl(?:y|ier|ied)\b|divided?\b|\b(?:sf|scale) ?(?=[=:])"
    r"|fa[ck]?t+(?:eu|o)re? d[ei'’] ?(?:e?scala|[eé]chelle)|skalier\w+"
    r"|[öo]l[çc]ek \w+|масштаб\w*|(?:比例|缩放|调幅)(?:系数|因子)|倍率"
)
_PEAK_TOLERANCE = 0.02


def _is_peak(mention: Mention, peak: float) -> bool:
    return mention.amount is not None and math.isclose(mention.amount, peak, rel_tol=_PEAK_TOLERANCE)


def _judged(text: str, mention: Mention, peak: float, *, is_name: bool) -> str | Unclear | None:
    """None if it is the unit of some figure, and not of the samples."""
    before, after, amount = text[: mention.start], text[mention.end :], mention.amount
    unclear = Unclear(f"a unit that is not understood, in {' '.join(text.split())[:80]!r}")
    if re.match(r"\s*=\s*[\d.]", after) or (amount is not None and before.rstrip().lower().endswith(("g =", "g="))):
        return None  # g = 9.81 m/s2
    if mention.bare is None or _MULTIPLE.search(f"{before[-40:]} {after[:40]}"):
        return unclear
    if amount is None or amount == 1:
        is_of_figure = re.search(r"\d\s*[(\[]$", before) and re.search(r"[\s=:][-+]?\d*\.\d+\s*.$", before)
        return None if not is_name and (is_of_figure or re.match(r"[)\]]?\s*:\s*[-+]?\.?\d", after)) else mention.bare
    is_round = 1e-12 < amount < 1e12 and math.isclose(math.log10(amount), round(math.log10(amount)), abs_tol=1e-9)
    if _BEFORE_A_SCALE.search(before[-40:]):
        if _is_peak(mention, peak):
            return unclear if is_round else mention.bare
        return scaled(mention.bare, amount) if is_round else unclear
    if _is_peak(mention, peak) or (is_name and amount.is_integer() and not is_round):
        return mention.bare  # "scaled to 0.3 g", or a channel's number
    return unclear if is_name or is_round else None


def _settled(found: Sequence[str | Unclear]) -> str | Unclear | None:
    if unclear := next((each for each in found if isinstance(each, Unclear)), None):
        return unclear
    units = [each for each in found if isinstance(each, str)]
    if other := next((each for each in units if not same_units(each, units[0])), None):
        return Unclear(f"units of both {units[0]} and {other}")
    return units[0] if units else None


def units_of_name(name: str, peak: float) -> str | Unclear | None:
    """`peak` is that of the column's numbers."""
    found = [each for mention in mentions(name) if (each := _judged(name, mention, peak, is_name=True))]
    if not found and (_NO_ACCELERATION.search(name) or _MULTIPLE.search(name)):
        return Unclear(f"a unit that is not understood, in {name[:80]!r}")
    return _settled(found)


def _clauses(line: str) -> Iterator[tuple[str, bool]]:
    """The parts of a line that are not about a peak or a limit, and whether each must name its subject."""
    first, *others = OF_A_PEAK.split(line)
    yield first, False
    yield from ((text[end.end() :], True) for text in others if (end := re.search(r"\d[^,;]{0,40}?([,;]|\.\s)", text)))


def _of_line(line: str, peak: float) -> Iterator[str | Unclear]:
    for text, after_peak in _clauses(" ".join(line.split())):
        found = list(mentions(text))
        for mention in found:
            before, spelled = text[: mention.start], text[mention.start : mention.end]
            alone = re.search(r"(?:^\W*|[;,(\[]\s*|\bin\s)$", before) and re.match(
                r"\s*(?:$|[;,)\]])", text[mention.end :]
            )
            # A lone G or Gal may be anybody's name.
            unmistakable = mention.amount is None and (not re.fullmatch("G|Gal|GAL|MG|mG|[gG][sS]", spelled)) and alone
            stated = _ANNOUNCED.search(before) or (not after_peak and (unmistakable or "/s" in spelled.lower()))
            if stated and not _OF_THE_SOURCE.search(before):
                judged = _judged(text, mention, peak, is_name=False)
                if judged and (mention.amount is None or alone or _ANNOUNCED.search(before)):
                    yield judged
        if not found and (said := re.match(rf"(?i)\W*(?:acc\w*\s)?(?:{_UNITS})\s?[=:]\s?(?!s\b|sec)\S", text)):
            yield Unclear(f"a unit that is not understood, in {said.string[:80]!r}")


def units_of_header(header: Sequence[str], peak: float) -> str | Unclear | None:
    found = [each for line in header for each in _of_line(_FACTOR.split(line)[0], peak)]
    # A header that was carried over from an earlier stage may state that stage's unit, but its peak is this one's.
    peaks = [mention for line in header if OF_A_PEAK.search(line) for mention in mentions(line)]
    shown = [mention.bare for mention in peaks if mention.bare and _is_peak(mention, peak)]
    agreed = any(isinstance(each, str) and same_units(each, units) for each in found for units in shown)
    return _settled(found + shown[:1] if found and not agreed else found)


def stated_factor(header: Sequence[str]) -> str | None:
    """The line that gives one other than 1. Only beside the original's name is it known to be applied already."""
    for line in (line for line in header if not re.search(r"(?i)\borig|\bscaled\b|\bapplied\b|full.scale", line)):
        if (match := _FACTOR.search(line)) and re.match(r"\D*(?!1(?:\.0*)?(?![\d.,eE]))\d", line[match.end() :]):
            return " ".join(line.split())[:60]
    return None
