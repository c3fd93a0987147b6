"""The old and the Tcl forms of commands, as those of today's OpenSeesPy."""

from collections.abc import Iterator
from itertools import count, takewhile

from dynamics.interchange.from_opensees.command import Arguments, UnsupportedError, Word, is_flag

Call = tuple[str, tuple[Word, ...]]
_FIRST_OWN_TAG = 2_000_000_001  # of what an old form defines in passing
_NEW_NAMES: dict[str, dict[str, str]] = {
    "model": {"BasicBuilder": "basic", "Basic": "basic", "basicBuilder": "basic"},
    "section": dict.fromkeys(("fiberSec", "FiberSec", "FiberSection"), "Fiber")
    | {"Generic1D": "Uniaxial", "Generic1d": "Uniaxial", "AddDeformation": "Aggregator"},
    "patch": {"quadr": "quad", "quadrilateral": "quad", "rectangular": "rect", "circular": "circ"},
    "layer": {"circular": "circ"},
    "geomTransf": {"LinearWithPDelta": "PDelta"},
    "rigidLink": {"-beam": "beam", "-bar": "bar", "rod": "bar", "-rod": "bar"},
    "timeSeries": {"Series": "Path", "Sine": "Trig", "LinearSeries": "Linear", "ConstantSeries": "Constant"},
    "uniaxialMaterial": {"InitStrain": "InitStrainMaterial", "InitStress": "InitStressMaterial"},
    "element": {
        "elasticBeam": "elasticBeamColumn",
        "ElasticBeamColumn": "elasticBeamColumn",
        "ForceBeamColumn": "forceBeamColumn",
        "DispBeamColumn": "dispBeamColumn",
        "modElasticBeam2d": "ModElasticBeam2d",
        "truss": "Truss",
        "trussSection": "TrussSection",
        "CorotTruss": "corotTruss",
        "CorotTrussSection": "corotTrussSection",
    },
}
_HINGES = {
    "beamWithHinges": "HingeRadau",
    "beamWithHinges1": "HingeMidpoint",
    "beamWithHinges2": "HingeRadauTwo",
    "beamWithHinges3": "HingeRadau",
    "beamWithHinges4": "HingeEndpoint",
}
_OF_A_SERIES = ("-dt", "-dT", "-filePath", "-fileTime", "-values", "-time", "-factor", "-shift", "-prependZero")


def _leading(words: tuple[Word, ...]) -> tuple[Word, ...]:
    return tuple(takewhile(lambda word: not is_flag(word), words))


class OldForms:
    def __init__(self) -> None:
        self._tags = count(_FIRST_OWN_TAG)

    def modern(self, name: str, words: tuple[Word, ...]) -> list[Call]:
        """One command may make several. Raises UnsupportedError."""
        if words and words[0] in _NEW_NAMES.get(name, ()):
            words = _NEW_NAMES[name][str(words[0])], *words[1:]
        kind = words[0] if words else None
        if name == "eleLoad":
            words = tuple(f"-{word}" if word in ("beamUniform", "beamPoint") else word for word in words)
        if name == "pattern":
            return list(self._pattern(words))
        if name == "element" and kind in _HINGES:
            return list(self._with_hinges(words))
        if name == "element" and kind in ("nonlinearBeamColumn", "forceBeamColumn", "dispBeamColumn"):
            return list(self._beam(words))
        if name == "element" and kind in ("Truss", "corotTruss") and len(_leading(words)) == 5:
            words = f"{kind}Section", *words[1:]
        return [(name, words)]

    def _pattern(self, words: tuple[Word, ...]) -> Iterator[Call]:
        """Its series may be written within it."""
        start = words.index("-accel") + 1 if "-accel" in words else 2 if words[:1] == ("Plain",) else len(words)
        if start < len(words) and isinstance(words[start], str):
            own = tuple(takewhile(lambda word: not is_flag(word) or word in _OF_A_SERIES, words[start:]))
            tag = next(self._tags)
            yield from self.modern("timeSeries", (own[0], tag, *own[1:]))
            words = *words[:start], tag, *words[start + len(own) :]
        yield "pattern", words

    def _with_hinges(self, words: tuple[Word, ...]) -> Iterator[Call]:
        leading, section, rule = _leading(words), next(self._tags), next(self._tags)
        if len(leading) not in (12, 15):
            raise UnsupportedError(
                "needs two sections with their lengths, E, A, Iz (in space Iy, G, J) and a geomTransf"
            )
        yield "section", ("Elastic", section, *leading[8:-1])
        yield "beamIntegration", (_HINGES[str(words[0])], rule, *leading[4:8], section)
        yield "element", ("forceBeamColumn", *leading[1:4], leading[-1], rule, *words[len(leading) :])

    def _beam(self, words: tuple[Word, ...]) -> Iterator[Call]:
        kind, given = "dispBeamColumn" if words[0] == "dispBeamColumn" else "forceBeamColumn", Arguments(words[4:])
        leading, flags, rule = given.leading, given.flags, next(self._tags)
        name = next(iter(flags.pop("-integration", ())), "Legendre" if kind == "dispBeamColumn" else "Lobatto")
        if len(leading) > 1 and isinstance(leading[1], str):
            transformation, integration = leading[0], (leading[1], rule, *leading[2:])
        elif listed := flags.pop("-sections", None):
            transformation, integration = listed[-1], (name, rule, *leading, *listed[:-1])
        elif len(leading) == 3:
            transformation, integration = leading[2], (name, rule, leading[1], leading[0])
        else:
            yield "element", (kind, *words[1:])
            return
        yield "beamIntegration", integration
        options = (word for flag, values in flags.items() for word in (flag, *values))
        yield "element", (kind, *words[1:4], transformation, rule, *options)
