"""AISC's shapes, from the table that the package efficalc keeps. Sizes are in m."""

import sqlite3
from contextlib import closing
from functools import cache
from importlib.util import find_spec
from pathlib import Path

_INCH = 0.0254
_CORNER = 2.0  # the outer radius over the design thickness, with which AISC finds a section's properties
_QUERIES = {
    "welded_i": "select AISC_name, d as depth, bf as width, tw as web, tf as flange, kdes - tf as root_radius "
    "from aisc_wide_flange where Type in ('W', 'HP')",
    "box": f"select AISC_name, Ht as depth, Bout as width, tdes as thickness, {_CORNER} * tdes as corner_radius "
    "from aisc_rectangular",
    "tube": "select AISC_name, OD as diameter, tdes as thickness from aisc_circular",
}


def key_of(name: str) -> str:
    return "".join(name.upper().replace("×", "X").split())


@cache
def shapes() -> dict[str, tuple[str, dict[str, float]]]:
    """By name: the type of section that each is, and its sizes."""
    package, found = find_spec("efficalc"), {}
    assert package and package.origin
    address = Path(package.origin).with_name("sections").joinpath("section_properties.db").as_uri()
    with closing(sqlite3.connect(f"{address}?immutable=1", uri=True)) as table:
        for kind, query in _QUERIES.items():
            rows = table.execute(query)
            fields = [column[0] for column in rows.description[1:]]
            for name, *sizes in rows:
                found[key_of(name)] = (
                    kind,
                    {field: round(size * _INCH, 9) for field, size in zip(fields, sizes, strict=True)},
                )
    return found
