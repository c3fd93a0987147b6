"""Units of wind speed, with any scale, and the ways that people spell them."""

import re

IN_M_S = {"m/s": 1.0, "km/h": 1 / 3.6, "knots": 1852 / 3600, "mph": 0.44704, "ft/s": 0.3048, "cm/s": 0.01}
UNIT_NAMES = ", ".join(IN_M_S) + ", or tenths as in 0.1 m/s"
_SPELLINGS = {
    "km/h": r"km\s*/\s*h(?:r|our)?|km[ _]?h(?:\^?-1|⁻¹)?|km?ph|км/(?:ч|год)|kilomet(?:er|re)s?\s*(?:/|per)\s*hour",
    "mph": r"mp/?h|mi(?:les?)?\s*(?:/|per)\s*h(?:r|our)?",
    "knots": r"knots?|kts?|kn|knoten",
    "ft/s": r"(?:ft|feet)\s*(?:/|per)\s*s(?:ec(?:ond)?)?|fps",
    "cm/s": r"cm\s*/\s*s(?:ec)?",
    "m/s": r"m\s*/\s*s(?:ec)?|m[ _]?s(?:(?:\^|\*\*)?-1|⁻¹)?|mps|м/с|met(?:er|re)s?\s*(?:/|per)\s*sec(?:ond)?",
}
_TENTHS = re.compile(r"(?<![\d.,])(?:0[.,]1|1/10)(?![\d.,])|tenth|zehntel")
_OTHER_SCALE = re.compile(r"(?<![a-z])[x×*]\s?(?:10+|0[.,]0*1)\b|/\s?10+\b|0[.,]0+1\b|hundredth|beaufort|\bbft\b")


def is_scaled_unclearly(text: str) -> bool:
    """As m/s × 10 is, which may be said of the numbers or of the unit."""
    return bool(_OTHER_SCALE.search(_TENTHS.sub("", text.casefold())))


def units_in(text: str) -> str | None:
    text = re.sub(r"(?<=[a-z]{3})(?=MPH|Km)", " ", text).casefold().replace("_", " ")
    text = re.sub(r"(?<=\d)m s\b(?!\W*1)", "", text)  # a height, and a boom to the south
    spelled = (name for name, spelling in _SPELLINGS.items() if re.search(rf"(?<![^\W\d])(?:{spelling})(?!\w)", text))
    name = None if is_scaled_unclearly(text) else next(spelled, None)
    return f"0.1 {name}" if name and _TENTHS.search(text) else name


def in_m_s(units: str) -> float:
    scale, _, name = units.rpartition(" ")
    return float(scale or 1) * IN_M_S[name]
