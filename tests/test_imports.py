import ast
from graphlib import TopologicalSorter

from tests.needs import ROOT

PACKAGES = ("shakeq", "api", "workers", "dynamics", "records", "compiling")
FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for package in PACKAGES
    for path in (ROOT / package).rglob("*.py")
}


def imported_by(path):
    """Also inside functions and under TYPE_CHECKING."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (each.name for each in node.names)
        elif isinstance(node, ast.ImportFrom):
            modules = (f"{node.module}.{each.name}" for each in node.names)
            yield from (module if module in FILES else node.module for module in modules)


def test_no_two_files_import_each_other():
    graph = {name: set(imported_by(path)) & FILES.keys() for name, path in FILES.items()}
    assert len(list(TopologicalSorter(graph).static_order())) == len(FILES) > 300
