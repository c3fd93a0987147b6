"""The modules that a Python script does without: those that draw, and those that are not installed."""

import dis
import importlib.machinery
import re
import sys
import types
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from shakeq.scripts.host import Host

_DRAWING = {"matplotlib", "pylab", "mpl_toolkits", "seaborn", "plotly", "bokeh", "pyvista", "opsvis", "ops_vis", "vfo"}
_DRAWING |= {"IPython", "ipywidgets", "tkinter", "turtle", "veux"}
_DRAWS = re.compile("draw|plot|show|display|render|view|anim|vis|fig|postprocess", re.IGNORECASE)
_OPERATORS = ("add", "sub", "mul", "truediv", "pow", "radd", "rsub", "rmul", "rtruediv", "neg", "getitem", "enter")


class Absent(types.ModuleType):
    """Whatever is asked of it gives another."""

    def __init__(self, name: str, on_call: Callable[[str], None]) -> None:
        super().__init__(name)
        self.__path__, self.__all__, self._on_call = list[str](), list[str](), on_call

    def __getattr__(self, name: str) -> "Absent":
        if name.startswith("__"):
            raise AttributeError(name)
        return Absent(f"{self.__name__}.{name}", self._on_call)

    def __call__(self, *_: Any, **__: Any) -> "Absent":
        self._on_call(self.__name__)
        return Absent(self.__name__, lambda _: None)

    def __iter__(self) -> Iterator["Absent"]:
        """As many as the caller unpacks, as in `figure, axes = subplots()`."""
        caller = sys._getframe(1)
        now = next((each for each in dis.get_instructions(caller.f_code) if each.offset == caller.f_lasti), None)
        return iter([self] * (now.argval if now and now.opname == "UNPACK_SEQUENCE" else 0))

    def __setitem__(self, *_: Any) -> None:
        return None

    def __exit__(self, *_: Any) -> None:
        return None


for _operator in _OPERATORS:
    setattr(Absent, f"__{_operator}__", lambda self, *_: self)


class _Finder:
    def __init__(self, takes: Callable[[str], bool], on_call: Callable[[str], None]) -> None:
        self._takes, self._on_call = takes, on_call

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: Any = None
    ) -> importlib.machinery.ModuleSpec | None:
        is_within = isinstance(sys.modules.get(name.rpartition(".")[0]), Absent)
        return importlib.machinery.ModuleSpec(name, self, is_package=True) if is_within or self._takes(name) else None  # type: ignore[arg-type]

    def create_module(self, spec: importlib.machinery.ModuleSpec) -> Absent:
        return Absent(spec.name, self._on_call)

    def exec_module(self, module: types.ModuleType) -> None:
        return None


def install(host: Host, place: Callable[[], str], is_the_users: Callable[[str], bool]) -> None:
    """`is_the_users` tells a script's file from a library's, which must still learn what is not installed."""

    def asked_by_the_user(_: str) -> bool:
        frame = sys._getframe(2)
        while frame.f_back and frame.f_code.co_filename.startswith("<frozen"):
            frame = frame.f_back
        return is_the_users(frame.f_code.co_filename)

    def draws(name: str) -> bool:
        return name.partition(".")[0] in _DRAWING or name.startswith("openseespy.postprocessing")

    def on_call(name: str) -> None:
        if draws(name) or _DRAWS.search(name) or host.has_begun:
            host.pass_over(name.partition(".")[0] if draws(name) else name)
        else:
            remedy = "put it beside the script, or install it beside shakeq"
            host.fault(f"{name} may be part of the model, but its module is not installed; {remedy}", place())

    sys.meta_path.insert(0, _Finder(draws, on_call))
    sys.meta_path.append(_Finder(asked_by_the_user, on_call))
