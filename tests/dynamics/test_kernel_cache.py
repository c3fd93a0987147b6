"""A kernel's cache must follow every file that is compiled into it."""

import sys

from dynamics.solver import stepping
from records.source_digest import files_behind


def test_the_step_loop_depends_on_its_laws_and_not_on_the_checks():
    names = {"/".join(path.parts[-2:]) for path in files_behind(stepping.__name__)}
    loaded = [name for name in sys.modules if name.startswith(("dynamics.materials.", "dynamics.elements."))]
    assert loaded
    assert {"/".join(name.split(".")[-2:]) + ".py" for name in loaded} <= names
    assert "records/vectors.py" in names
    assert not any(name.startswith(("checks/", "analyses/")) for name in names)
