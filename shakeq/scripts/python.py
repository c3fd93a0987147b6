"""Running OpenSeesPy scripts and notebooks."""

import builtins
import io
import numbers
import os
import random
import sys
import traceback
import types
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from shakeq.scripts import absent_modules
from shakeq.scripts.files import Files
from shakeq.scripts.host import FailedError, Host, Word
from shakeq.scripts.notebooks import cells_of

_MODULES = (
    "openseespy.opensees",
    "opensees",
    "opensees.openseespy",
    "openseespylinux.opensees",
    "openseespywin.opensees",
)
_CELL = ", cell "


def _words(values: Iterable[Any]) -> Iterator[Word]:
    for value in values:
        if isinstance(value, absent_modules.Absent):
            raise TypeError(f"a value comes from {value.__name__}, which is not installed or only draws")
        if isinstance(value, str | os.PathLike):
            yield os.fspath(value)
        elif isinstance(value, numbers.Integral):
            yield int(value)
        elif np.ndim(value):
            yield from _words(value)
        else:
            yield float(value)


class _OneValue(list[float]):
    """Older versions of OpenSeesPy gave a number for one mode, and scripts of their time hand it to `math`."""

    def __float__(self) -> float:
        return self[0]


class Python:
    """It changes this process for good, so it is for a child process."""

    def __init__(self, host: Host, own: Files, folders: list[Path], on_exit: Callable[[], None]) -> None:
        """`folders` hold the user's own modules."""
        self._host, self._files, self._folders, self._on_exit = host, own, [str(each) for each in folders], on_exit
        self._main = types.ModuleType("__main__")
        self._own_main, sys.modules["__main__"] = sys.modules["__main__"], self._main
        vars(self._main).update(__run__=lambda name: self._execute(own.to_read(name)))
        self._scripts = set[str]()
        sys.path[:0] = self._folders
        sys.dont_write_bytecode = True
        self._stand_in_for_opensees()
        self._follow_windows_paths()
        absent_modules.install(host, self._place, self._is_the_users)
        vars(builtins).update(
            display=lambda *_, **__: None, get_ipython=absent_modules.Absent("IPython", host.pass_over)
        )
        random.seed(1)
        np.random.seed(1)

    def _stand_in_for_opensees(self) -> None:
        module = types.ModuleType("openseespy.opensees")
        vars(module).update({name: partial(self._command, name) for name in self._host.names if name != "print"})
        vars(module).update(
            __all__=sorted(vars(module).keys() & set(self._host.names)), __path__=[], OpenSeesError=RuntimeError
        )
        vars(module).update(__getattr__=self._unknown, opensees=module, openseespy=module)
        for name in _MODULES:
            sys.modules[name] = sys.modules[name.partition(".")[0]] = module

    def _unknown(self, name: str) -> Any:
        if name.startswith("__") or name == "postprocessing":
            raise AttributeError(name)
        return partial(self._command, name)

    def _command(self, name: str, *values: Any) -> Any:
        reply = self._host.call(name, tuple(_words(values)), self._place)
        if name == "eigen" and len(reply) == 1:
            return _OneValue(reply)
        return list(reply) if isinstance(reply, tuple | list) else reply

    def _follow_windows_paths(self) -> None:
        def finding(function: Callable[..., Any], find: Callable[[str], Path] | None = None) -> Callable[..., Any]:
            def found(name: Any, *others: Any, **options: Any) -> Any:
                if isinstance(name, str | os.PathLike) and isinstance(text := os.fspath(name), str):
                    mode = others[0] if others and isinstance(others[0], str) else options.get("mode", "r")
                    name = (find or (self._files.to_read if "r" in mode else self._files.to_write))(text)
                return function(name, *others, **options)

            return found

        builtins.open = io.open = finding(io.open)
        os.chdir = finding(os.chdir, self._files.to_enter)
        for name in ("loadtxt", "genfromtxt", "load", "fromfile"):
            setattr(np, name, finding(getattr(np, name), self._files.to_read))

    def _is_the_users(self, name: str) -> bool:
        is_installed = "site-packages" in name or name.startswith(str(Path(__file__).parent))
        return name in self._scripts or (name.startswith(tuple(self._folders)) and not is_installed)

    def _place(self, frames: Iterable[tuple[types.FrameType, int]] | None = None) -> str:
        for frame, line in frames or traceback.walk_stack(sys._getframe()):
            if self._is_the_users(name := frame.f_code.co_filename):
                return f"{self._files.name_of(name)}, line {line}"
        return ""

    def _execute(self, path: Path) -> None:
        text, name = self._files.text(str(path)), str(path.absolute())
        is_notebook = path.suffix.lower() == ".ipynb"
        for cell, source in cells_of(text, path.name, self._host.pass_over) if is_notebook else [(0, text)]:
            self._scripts.add(own := f"{name}{_CELL}{cell}" if cell else name)
            exec(compile(source, own, "exec"), vars(self._main))

    def run(self, path: Path) -> None:
        """Raises FailedError."""
        sys.argv, self._main.__file__ = [str(path)], str(path)
        sys.path.insert(0, str(path.parent))
        try:
            self._execute(path)
        except SystemExit as ending:
            if ending.code:
                raise FailedError(f"{path.name}: the script gave up with {ending.code!r:.200}") from None
            self._on_exit()
        except SyntaxError as error:
            raise FailedError(
                f"{self._files.name_of(error.filename or path)}, line {error.lineno}: {error.msg}"
            ) from None
        except FailedError:
            raise
        except Exception as error:
            place = self._place(list(traceback.walk_tb(error.__traceback__))[::-1]) or path.name
            hint = "; the import answers no prompts" if isinstance(error, EOFError) else ""
            raise FailedError(f"{place}: {type(error).__name__}: {error}{hint}") from None
