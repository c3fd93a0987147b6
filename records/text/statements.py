"""The step and the count that a header states, in words. A guess would be worse than asking."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from records.record import Unclear
from records.text.numbers import NUMBER, last_digit, number

_STEP = (
    r"dt|[δ∆] ?t|del(?:ta)? ?t|t ?step"
    r"|(?:time|sampling|sample|digiti[sz]ation) ?(?:step|increment|interval|spacing|delta)"
    r"(?: size)?|sampl(?:e|ing) (?:period|time)|step size|intervalo de (?:muestreo|tiempo|amostragem|tempo)"
    r"|(?:paso|incremento) de tiempo|passo (?:di campionamento|temporale|de tempo)|pas de temps|zeitschritt"
    r"|abtastintervall|[öo]rnekleme aral\w+|zaman a(?:d[ıi]m|ral)\w+|шаг(?: по времени| дискретизации| оцифровки)?"
    r"|时间间隔|时间步长|步长|采样间隔|時間間隔|時間刻み|刻み時間"
)
_LOOSE_STEP = r"step|intervals?|increments?|delta|spacing|spaced|every|intervalo|paso|passo|sampl(?:ed|ing)"
_RATE = (
    r"(?:sampl(?:e|ing)|samp\.?|digiti[sz]ation|data) ?(?:rate|freq(?:uency)?\.?)"
    r"|samples? (?:per |/ ?)s(?:ec|econd)?|sps"
    r"|(?:frecuencia|velocidad|tasa) de muestreo|(?:frequ[eê]ncia|taxa) de amostragem|frequenza di campionamento"
    r"|fr[eé]quence d.[eé]chantillonnage|abtast(?:rate|frequenz)|[öo]rnekleme (?:frekans|h[ıi]z)\w+"
    r"|частота (?:дискретизации|оцифровки)|采样频?率|サンプリング周波数"
)
_LOOSE_RATE = r"fs|(?:re)?sampled|sampling|rate|muestreo"
_COUNT = (
    r"n ?pts?|n ?points|n ?samp(?:les)?|ndata"
    r"|(?:total )?(?:number|num\.?|no\.?|nb\.?|n[°º]|#) ?(?:of )?(?:data |time )?"
    r"(?:points|pts|samples|values|data|steps)|(?:sample|point|data) count|total (?:samples|points)"
    r"|(?:n[uú]m(?:ero|\.)?|n[°º]|no\.?|cantidad|total) (?:total )?de (?:muestras|puntos|datos|amostras|pontos)"
    r"|numero di (?:campioni|punti)|nombre de points|anzahl(?: der)? (?:werte|punkte)|(?:veri|[öo]rnek) say\w+"
    r"|(?:число|количество) (?:точек|отсч[её]тов)|(?:数据|采样)?点数|データ数"
)
_LOOSE_COUNT = r"n|np|count|points|samples"
_SECONDS = {
    1e-3: r"ms|msec|millisec(?:ond)?s?|мс",
    1e-6: r"[µμu]s|usec|microsec(?:ond)?s?",
    1.0: r"seconds?|secs?|segundos|seg|sn|s|сек|с|秒",
}
_HERTZ = {
    1.0: r"hz|hertz|гц|sps|mps|(?:samples|points|pts|muestras) ?(?:per |por |/ ?)s(?:ec|econd|egundo|eg)?|/ ?s(?:ec)?",
    1e3: r"khz",
}
_UNIT = rf"(?:{'|'.join([*_HERTZ.values(), *_SECONDS.values()])})(?![^\W_\u2e80-\uffff]|/)"
_START, _END = r"(?<![^\W_\u2e80-\uffff])", r"(?![^\W\d_]|(?<=[a-z])\d(?![\d.]))"
_BETWEEN = r"""[\s=:：,;"'|]{0,40}(?:\.{2,60}[\s=:]{0,9})?(?:(?:of|is|was|at|to|de)\b[\s=:]{0,3})?"""
_VALUE = rf"(?P<value>{NUMBER})(?: ?/ ?(?P<under>\d{{1,6}}))?(?![\d.]*\d| ?[-:]\d)"


def _pattern(text: str) -> re.Pattern[str]:
    return re.compile(text, re.IGNORECASE)


_NAMED = _pattern(
    rf"{_START}(?:(?P<step>{_STEP})|(?P<rate>{_RATE})|(?P<loose_step>{_LOOSE_STEP})|(?P<loose_rate>{_LOOSE_RATE}))"
    rf"{_END}(?: ?\((?:dt|fs)\))?(?:,? ?(?:in )?[(\[]? ?(?P<before>{_UNIT})\.? ?[)\]]?)?{_BETWEEN}{_VALUE}"
    rf" ?[(\[]?(?P<after>{_UNIT})?"
)
_STEP_FIRST = _pattern(
    rf"(?<![\w.]){_VALUE}[ -]?(?P<after>{_UNIT})\.? "
    r"(?:(?:time|sampling|equal) )?(?:intervals?|steps?|spacing|increments?"
    r"|sampling|sample rate)(?! ?[=:])"
)
_RATE_ALONE = _pattern(rf"(?<![\w.]){_VALUE} ?(?P<after>sps|(?:samples|points) ?(?:per |/ ?)s(?:ec|econd)?)\b")
_VALUES_FIRST = _pattern(rf"\W*?({NUMBER})[ ,;]+({NUMBER})[ ,;=:]+(npts|dt)\W+(?:npts|dt)\b")
_NAMES_FIRST = _pattern(rf"\b(npts|dt)[ ,;/]+(?:npts|dt)[ ,;=:]+({NUMBER})[ ,;]+({NUMBER})")
_NAMED_COUNT = _pattern(
    rf"{_START}(?:(?P<plain>{_COUNT}){_END}{_BETWEEN}|(?:{_LOOSE_COUNT}) ?[=:] ?)"
    r"(?P<count>\d{1,12})(?:\.0*)?(?![a-z\d.]*[a-z\d])"
)
_COUNT_FIRST = _pattern(
    r"(?<![\w.,/-])(?P<count>\d{2,12}) (?:(?:data|acc\w*) )?(?:points|pts|samples|values|muestras|puntos)\b"
    r"(?! ?(?:per|por|/|[=:]|a line|across|fft|window|taper))"
)
_OF_ANOTHER = _pattern(r"\b(?:orig\w*|raw|before|previous|analysis|output|frequency step|pre-?event|pad\w*)\b[^,;=:]*$")
_LIST = _pattern(rf"(?:[ ,;]{{1,3}}{NUMBER}){{1,64}}[ ,;]*")
_FEWEST_LOOSE = 20


@dataclass(frozen=True)
class Step:
    seconds: float
    rounding: float  # how far it may be off, as a share of it

    def agrees_with(self, seconds: float) -> bool:
        return math.isclose(self.seconds, seconds, rel_tol=max(1e-3, min(self.rounding, 0.05)))


@dataclass(frozen=True)
class Count:
    samples: int
    slack: tuple[int, ...] = ()  # networks count the steps, and prose a zero at t = 0 that the file leaves out


def _plain_lines(header: Sequence[str]) -> list[str]:
    """With decimal points and single spaces, and each number that stands alone beside its name."""
    lines: list[str] = []
    for line in header:
        line = " ".join(re.sub(r"(?<![\d.])0,(?=\d+(?![\d.]))", "0.", line).replace("_", " ").split())
        if lines and re.fullmatch(rf"{NUMBER}[,; ]*", line) and not re.search(r"\d", lines[-1]):
            lines[-1] += f" {line}"
        else:
            lines.append(line)
    return lines


def _own(pattern: re.Pattern[str], line: str) -> Iterator[re.Match[str]]:
    """Not those of the record that this one was made from."""
    return (match for match in pattern.finditer(line) if not _OF_ANOTHER.search(line[: match.start()][-30:]))


def _size(unit: str, sizes: dict[float, str]) -> float | None:
    return next((size for size, words in sizes.items() if re.fullmatch(words, unit, re.IGNORECASE)), None)


def _step(match: re.Match[str]) -> Step | None:
    found = match.groupdict()
    value = number(found["value"]) / (float(found["under"] or 1) or math.inf)
    unit = found.get("before") or found["after"] or ""
    seconds, hertz = _size(unit, _SECONDS), _size(unit, _HERTZ)
    if not 0 < value < math.inf:
        return None
    rounding = 0.0 if found["under"] or value >= 1 else last_digit(found["value"]) / 2 / value
    if hertz or (not unit and value >= 1 and (found.get("rate") or (found.get("loose_rate") and value >= 10))):
        return Step(1 / (value * (hertz or 1)), 0.0)
    plainly_said = found.get("step") or found.get("rate")
    return Step(value * (seconds or 1), rounding) if plainly_said or value * (seconds or 1) <= 0.1 else None


def _pair(line: str) -> tuple[str, str] | None:
    """The count and the step of `400 0.01 NPTS, DT` and its like."""
    if match := _VALUES_FIRST.match(line):
        first, second, name = match.groups()
    elif match := _NAMES_FIRST.search(line):
        name, first, second = match.groups()
    else:
        return None
    return (first, second) if name.lower() == "npts" else (second, first)


def stated_steps(header: Sequence[str]) -> list[Step]:
    """The most exact first."""
    steps: list[Step | None] = []
    for line in _plain_lines(header):
        if (pair := _pair(line)) and number(pair[1]) > 0:
            steps.append(Step(number(pair[1]), last_digit(pair[1]) / 2 / number(pair[1])))
        else:
            steps += (_step(match) for pattern in (_NAMED, _STEP_FIRST, _RATE_ALONE) for match in _own(pattern, line))
    return sorted(filter(None, steps), key=lambda step: step.rounding)


def steps_by_column(header: Sequence[str]) -> list[Step]:
    """From a row such as `dt; 0.01; 0.02`, above a suite."""
    for line in _plain_lines(header):
        match = _NAMED.search(line)
        if match and (first := _step(match)) and _LIST.fullmatch(rest := line[match.end("value") :]):
            own = number(match["value"])
            shares = [number(each) / own for each in re.findall(NUMBER, rest)]
            power = -1 if math.isclose(first.seconds * own, 1) else 1  # a rate, or a step
            if all(0.04 < share < 25 for share in shares):
                return [first, *(Step(float(f"{first.seconds * share**power:.12g}"), 0.0) for share in shares)]
    return []


def settled_step(steps: Sequence[Step]) -> float | Unclear | None:
    if other := next((step for step in steps if not step.agrees_with(steps[0].seconds)), None):
        return Unclear(f"steps of both {steps[0].seconds:g} and {other.seconds:g} s")
    return float(f"{steps[0].seconds:.15g}") if steps else None


def stated_counts(header: Sequence[str]) -> list[Count]:
    counts: list[Count] = []
    for line in _plain_lines(header):
        if pair := _pair(line):
            counts += [Count(int(pair[0]))] if pair[0].isdecimal() and len(pair[0]) < 13 else []
            continue
        for match in _own(_NAMED_COUNT, line):
            if int(match["count"]) >= (1 if match["plain"] else _FEWEST_LOOSE):
                counts.append(Count(int(match["count"]), () if match[0].lower().startswith("npts") else (1,)))
        in_prose = (int(match["count"]) for match in _own(_COUNT_FIRST, line))
        counts += (Count(count, (-1, 1)) for count in in_prose if count >= _FEWEST_LOOSE)
    return counts
