"""Numbers written with a unit, such as "21 GPa" or "60 cm"."""

import math
import re

from records.units import G

Dimension = tuple[int, int, int]  # powers of force, length and time

_FORCE, _LENGTH, _TIME, _STRESS, _MASS = (1, 0, 0), (0, 1, 0), (0, 0, 1), (1, -2, 0), (1, -1, 2)
_POUND = 0.45359237e-3
_UNITS: dict[str, tuple[float, Dimension]] = {
    **{
        name: (size, _LENGTH)
        for name, size in {"km": 1e3, "m": 1, "cm": 0.01, "mm": 0.001, "in": 0.0254, "ft": 0.3048}.items()
    },
    **{
        name: (size, _FORCE)
        for name, size in {"N": 1e-3, "kN": 1, "MN": 1e3, "GN": 1e6, "tf": G, "kgf": G / 1000}.items()
    },
    **{name: (size * _POUND * G, _FORCE) for name, size in {"lbf": 1, "lb": 1, "kip": 1000, "kips": 1000}.items()},
    **{name: (size * _POUND * G / 0.3048, (1, -1, 0)) for name, size in {"plf": 1, "klf": 1000}.items()},
    **{name: (size * _POUND * G / 0.3048**2, _STRESS) for name, size in {"psf": 1, "ksf": 1000}.items()},
    **{name: (size, _STRESS) for name, size in {"Pa": 1e-3, "kPa": 1, "MPa": 1e3, "GPa": 1e6}.items()},
    **{name: (size * _POUND * G / 0.0254**2, _STRESS) for name, size in {"psi": 1, "ksi": 1000}.items()},
    **{name: (size, (1, 1, 0)) for name, size in {"Nm": 1e-3, "Nmm": 1e-6, "kNm": 1, "MNm": 1e3}.items()},
    **{name: (size, _MASS) for name, size in {"t": 1, "kg": 1e-3, "lbm": _POUND, "klbm": 1000 * _POUND}.items()},
    **{name: (size, _TIME) for name, size in {"s": 1, "ms": 1e-3, "min": 60, "h": 3600}.items()},
    "rad": (1, (0, 0, 0)),
    **{name: (size, (0, 1, -1)) for name, size in {"knots": 1852 / 3600, "mph": 0.44704}.items()},
}
# Each is a density or a weight, as its field is.
_PER_CUBIC_FOOT = {
    (name, field): f"{unit}/ft3"
    for field, units in {"t/m3": ("lbm", "klbm"), "kN/m3": ("lbf", "kip")}.items()
    for name, unit in zip(("pcf", "kcf"), units, strict=True)
}
_QUANTITY = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*([^\d\s.,].*?)\s*", re.ASCII)
_FACTOR = re.compile(r"([A-Za-z]+)\^?(-?\d)?")


def _unit(text: str) -> tuple[float, Dimension] | None:
    size, dimension = 1.0, [0, 0, 0]
    for place, part in enumerate(text.translate(str.maketrans("²³⁴", "234")).split("/")):
        for factor in re.split(r"[\s·*.]+|-(?=[A-Za-z])", part.strip()):
            match = _FACTOR.fullmatch(factor)
            if not match or match[1] not in _UNITS:
                return None
            power = int(match[2] or 1) * (-1 if place else 1)
            size *= _UNITS[match[1]][0] ** power
            dimension = [total + power * own for total, own in zip(dimension, _UNITS[match[1]][1], strict=True)]
    return size, (dimension[0], dimension[1], dimension[2])


def in_base_units(text: str, expected: str) -> float | str:
    """In kN, m, t and s. Text with no unit comes back as it is; a unit unlike `expected` raises ValueError."""
    match = _QUANTITY.fullmatch(text) if len(text) < 60 else None
    if not match or re.fullmatch(r"[eE][-+]?\d+", match[2]):
        return text
    given, wanted = _unit(_PER_CUBIC_FOOT.get((match[2], expected), match[2])), _unit(expected)
    if given is None:
        raise ValueError(f"{match[2]!r} is not a known unit; write it like {expected}, with {', '.join(_UNITS)}")
    if wanted is None or given[1] != wanted[1]:
        raise ValueError(f"{text!r} has the wrong dimension; this field needs a unit like {expected}")
    value = float(match[1]) * given[0]
    return float(f"{value:.15g}") if math.isfinite(value) else value  # so that "60 cm" is exactly 0.6
