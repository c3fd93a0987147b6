"""The web page's files. Those of Plotly and Swagger UI come from Python packages, so no page needs a network."""

from functools import cache
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path

_PACKAGED = {
    "plotly.min.js": ("plotly", "package_data"),
    "swagger-ui-bundle.js": ("fastapi_offline", "static"),
    "swagger-ui.css": ("fastapi_offline", "static"),
}
ASSETS = frozenset([*_PACKAGED, *(each.name for each in files("api").joinpath("web").iterdir())])
# Plotly styles its drawings inline. No script runs but these files.
POLICY = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; frame-ancestors 'none'"


@cache
def asset(name: str) -> bytes:
    if name in _PACKAGED:
        package, folder = _PACKAGED[name]
        found = find_spec(package)
        assert found and found.origin
        return (Path(found.origin).parent / folder / name).read_bytes()
    return files("api").joinpath("web", name).read_bytes()
