"""What the name of a profile stands for."""

import re
from typing import Any

from dynamics.names import nearest
from dynamics.sections import aisc
from dynamics.sections.rolled import ROLLED, instead_of

_AMERICAN = re.compile(r"(W|HP|HSS|PIPE)\d")
_HOLLOW = re.compile(r"(SHS|RHS|CHS)((?:[\d.]+X){1,2}[\d.]+)")
_SIZES = "depth", "width", "web", "flange", "root_radius"


def _american(name: str, key: str) -> tuple[str, dict[str, float]]:
    if key not in aisc.shapes():
        series = [each for each in aisc.shapes() if each.startswith(key.partition("X")[0] + "X")]
        close = nearest(key, series or list(aisc.shapes()))
        remedy = f"the nearest is {close}" if close else "write it as W14X90, HSS8X6X3/16, HSS6.625X0.280 or Pipe4STD"
        raise ValueError(f"{name!r} is not a listed section; {remedy}")
    return aisc.shapes()[key]


def i_section(name: str) -> tuple[str, dict[str, float]]:
    """Its name as it is listed, and its sizes in m. Raises ValueError."""
    if _AMERICAN.match(key := aisc.key_of(name)):
        return key, _american(name, key)[1]
    key = re.sub(r"^HE(\d+)([AB])$", r"HE\2\1", re.sub(r"[_-]", "", key))
    if key not in ROLLED:
        raise ValueError(f"{name!r} is not a listed section; {instead_of(key)}")
    return key, {field: size / 1000 for field, size in zip(_SIZES, ROLLED[key], strict=True)}


def _hollow(name: str) -> tuple[str, dict[str, float]] | None:
    """A European one has its sizes in its name."""
    if (key := aisc.key_of(name)).startswith(("HSS", "PIPE")):
        return _american(name, key)
    if not key.startswith(("SHS", "RHS", "CHS")):
        return None
    sizes = [float(each) / 1000 for each in found[2].split("X")] if (found := _HOLLOW.fullmatch(key)) else []
    if len(sizes) not in {"SHS": (2, 3), "RHS": (3,), "CHS": (2,)}[key[:3]]:
        raise ValueError(f"{name!r} needs its sizes in mm, as in SHS 200x8, RHS 200x100x6 or CHS 219.1x8")
    if key.startswith("CHS"):
        return "tube", {"diameter": sizes[0], "thickness": sizes[1]}
    return "box", {"depth": sizes[0], "width": sizes[-2], "thickness": sizes[-1]}


def with_hollow_profile(section: Any) -> Any:
    """A `rolled` section with a hollow profile, as the box or the tube that it is. Raises ValueError."""
    is_rolled = isinstance(section, dict) and section.get("type") == "rolled"
    if not (is_rolled and isinstance(name := section.get("profile"), str) and (found := _hollow(name))):
        return section
    return {field: value for field, value in section.items() if field != "profile"} | {"type": found[0]} | found[1]
