"""A kernel's cache must follow every file that is compiled into it."""

import os
import sys
import time

from compiling.kernel_cache import cache_folder, remove_unused
from compiling.source_digest import files_behind, module_digest
from dynamics.solver import stepping


def test_the_step_loop_depends_on_its_laws_and_not_on_the_checks():
    names = {"/".join(path.parts[-2:]) for path in files_behind(stepping.__name__)}
    loaded = [name for name in sys.modules if name.startswith(("dynamics.materials.", "dynamics.elements."))]
    assert loaded
    assert {"/".join(name.split(".")[-2:]) + ".py" for name in loaded} <= names
    assert "compiling/vectors.py" in names
    assert not any(name.startswith(("checks/", "analyses/")) for name in names)


def test_caches_unused_for_weeks_are_removed_and_nothing_else_is(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    in_use = module_digest("records.units")
    files = {
        "a" * 12: "x/step.nbi",
        "b" * 12: "x/step.1.nbc",
        "c" * 12: "thesis.tex",
        "other_project": "f.nbi",
        in_use: "f.nbi",
    }
    for folder, file in files.items():
        (tmp_path / folder / file).parent.mkdir(parents=True)
        (tmp_path / folder / file).touch()
        age = 86400 * (2 if folder == "b" * 12 else 60)
        os.utime(tmp_path / folder, (time.time() - age,) * 2)
    assert cache_folder.__wrapped__("records.units") == tmp_path / in_use
    remove_unused()
    assert {path.name for path in tmp_path.iterdir()} == files.keys() - {"a" * 12}
