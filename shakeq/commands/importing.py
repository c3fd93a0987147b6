"""`shakeq import`."""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, TypeVar

from dynamics.concerns import some_of
from dynamics.interchange.from_opensees.options import Options, Units
from shakeq.commands.writing import validate
from shakeq.errors import ShakeqError
from shakeq.scripts.job_text import job_text
from shakeq.scripts.scratch import run_in_scratch
from shakeq.terminal import note

_Number = TypeVar("_Number", int, float)
_PYTHON = (".py", ".ipynb")
_HINT = re.compile(rb"(?m)^# For shakeq import: --(floors|heights) ([-+\d.,e]+)( --centre-of-mass)?\s*$")


@dataclass(frozen=True)
class Request:
    """The options as they are typed."""

    scripts: Sequence[Path]
    units: str
    roof: int | None = None
    floors: str | None = None
    footings: str | None = None
    heights: str | None = None
    up: str | None = None
    time_limit: float = 300.0
    echo: bool = False
    centre_of_mass: bool = False


def _listed(option: str, text: str | None, kind: Callable[[str], _Number]) -> tuple[_Number, ...]:
    try:
        return tuple(kind(each) for each in (text or "").split(",") if each.strip())
    except ValueError:
        raise ShakeqError(f"{option}: needs numbers with commas between them, and not {text!r}") from None


def _options(request: Request) -> Options:
    for script in request.scripts:
        if not script.is_file():
            raise ShakeqError(f"{script}: there is no such file")
    if len({script.suffix.lower() in _PYTHON for script in request.scripts}) > 1:
        raise ShakeqError("the scripts share one interpreter, so they must be all Tcl or all Python")
    try:
        units = Units.of(request.units)
        with request.scripts[0].open("rb") as file:
            hint = _HINT.search(file.read(10_000))
    except ValueError as error:
        raise ShakeqError(f"--units: {error}") from None
    except OSError as error:
        raise ShakeqError(f"{request.scripts[0]}: cannot be read ({error.strerror})") from None
    hints = {hint[1].decode(): hint[2].decode()} if hint else {}
    if request.centre_of_mass and request.roof is not None:
        raise ShakeqError("--centre-of-mass and --roof both say where the roof is read; give one of them")
    at_the_centre = request.centre_of_mass or bool(hint and hint[3] and request.roof is None and not request.floors)
    if request.up and request.up.upper() not in ("Y", "Z"):
        raise ShakeqError("--up: must be Y or Z")
    heights = _listed("--heights", request.heights or hints.get("heights"), float)
    if not all(1e-3 <= each * units.length <= 500 for each in heights):
        raise ShakeqError("--heights: must be from 1 mm to 500 m, given in the script's unit")
    footings = (
        None
        if request.footings is None
        else ()
        if request.footings == "none"
        else _listed("--footings", request.footings, int)
    )
    floors = _listed("--floors", request.floors or hints.get("floors"), int)
    name = "".join(filter(str.isprintable, request.scripts[0].stem)).strip()[:100] or "imported"
    return Options(
        units, name, request.roof, floors, at_the_centre, footings, request.up and request.up.upper(), heights
    )


def imported(request: Request) -> dict[str, Any]:
    """The fields of `Imported`, with `passed_over`. Raises ShakeqError."""
    asked = {"options": asdict(_options(request))}
    outcome = run_in_scratch("shakeq.scripts.child", request.scripts, asked, request.time_limit, echo=request.echo)
    if outcome["faults"]:
        raise ShakeqError(*outcome["faults"])
    return outcome


def _records(outcome: dict[str, Any], out: Path) -> tuple[list[dict[str, Any]], dict[Path, str]]:
    """The job's entry, and the text of each file."""
    name = re.sub(r"[^\w.+-]", "_", outcome["record_name"])[:100] or "record"
    stem, samples = re.sub(r"[*?\[\]]", "_", out.stem), outcome["samples"]
    paths = {axis: Path(f"{stem}-records", f"{name}{f'-{axis}' if len(samples) > 1 else ''}.txt") for axis in samples}
    uses = {
        axis: {"file": path.as_posix(), "dt": outcome["record_dt"], "units": "m/s2"} for axis, path in paths.items()
    }
    texts = {
        out.parent / paths[axis]: "".join(f"{value + 0.0:.10g}\n" for value in own) for axis, own in samples.items()
    }
    return [{"name": name} | (uses if len(uses) > 1 else uses["x"])] if uses else [], texts


def _remarks(request: Request, outcome: dict[str, Any]) -> Iterator[str]:
    model, names = outcome["model"], ", ".join(script.name for script in request.scripts)
    yield f"Imported from {names}, in {request.units}. Here all is in kN, m, t and s; the script's {outcome['axes']}."
    if "floors" in model:
        floors = [f"{floor['nodes'][0]} at {model['nodes'][floor['nodes'][0]][2]:.4g} m" for floor in model["floors"]]
        where = "the centres of mass beside the node" if "read_at" in model["floors"][0] else "the node"
        yield f"Floors are read at {where} {some_of(floors, 30)}. To overrule that, give --floors or --roof."
    if "supports" in model:
        footings = [each["node"].removeprefix("under ") for each in model["supports"] if "footing" in each]
        found = (
            f"The footings of the group base lie under the node {some_of(footings, 30)}"
            if footings
            else "No support has a footing: none under a column is held still, without springs that slide"
        )
        yield f"{found}. To overrule that, give --footings."
    if outcome["passed_over"]:
        yield "Passed over: " + ", ".join(sorted(outcome["passed_over"])) + "."


def write_job(request: Request, out: Path) -> None:
    if out.suffix.lower() in (".tcl", *_PYTHON) or any(out.resolve() == script.resolve() for script in request.scripts):
        raise ShakeqError(f"--out: {out} would be a script; name a .yaml or .json file")
    outcome = imported(request)
    (records, texts), remarks = _records(outcome, out), list(_remarks(request, outcome))
    job = {"name": outcome["model"]["name"], "analysis": outcome["analysis"]}
    job |= ({"records": records} if records else {}) | {"models": [outcome["model"]]}
    texts[out] = json.dumps(job, indent=1) + "\n" if out.suffix.lower() == ".json" else job_text(job, remarks)
    for path, text in texts.items():
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, encoding="utf-8")
        except OSError as error:
            raise ShakeqError(f"{path}: cannot be written ({error.strerror}); choose another --out") from None
    for remark in remarks:
        note(remark)


def import_scripts(request: Request, out: Path) -> None:
    out = out / "job.yaml" if out.is_dir() else out
    write_job(request, out)
    validate(out)
    print(f"Next: shakeq run {out} --out results")
