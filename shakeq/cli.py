"""The command line."""

import gc
import os
import signal
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from shakeq import __version__, operating
from shakeq.errors import ShakeqError
from shakeq.options import (
    AsJson,
    Choice,
    Column,
    Dt,
    Everyone,
    Format,
    JobId,
    Latest,
    Out,
    Report,
    ResultUnits,
    Units,
    Url,
    User,
    Workers,
)

app = typer.Typer(
    help="Ground-motion time-history analysis as a job service. Numbers are in kN, m, t, s and kPa.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(asked: bool) -> None:
    if asked:
        from workers.version import LIBRARIES, SOLVER_VERSION

        print(f"shakeq {__version__}, solver {SOLVER_VERSION}")
        print(", ".join(f"{name} {release}" for name, release in LIBRARIES.items()), file=sys.stderr)
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[
        bool, typer.Option("--version", is_eager=True, callback=_show_version, help="Show the versions.")
    ] = False,
) -> None:
    pass


@app.command()
def demo(
    name: Annotated[str, typer.Argument(help="The study.")] = "foundations",
    out: Out = Path("shakeq-demo"),
    records: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Your own records, in place of artificial ones.")
    ] = None,
    dt: Dt = None,
    units: Units = None,
    workers: Workers = None,
) -> None:
    """Run a bundled study and print its comparison."""
    from shakeq.commands.demo import run_demo

    raise typer.Exit(run_demo(name, out, records, dt, units, workers))


@app.command()
def run(
    job: Annotated[Path, typer.Argument(help="A job file, YAML or JSON.")],
    out: Out,
    url: Annotated[str | None, typer.Option(help="A running service. Without it, one is started for the run.")] = None,
    workers: Workers = None,
    data: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Keep the job here, and reuse the results kept here.")
    ] = None,
    form: Format = "csv",
    report: Report = False,
    units: ResultUnits = "si",
) -> None:
    """Run a job and write its tables. Exits 1 if a case failed, and 2 on bad input."""
    from shakeq.commands.run import run_job_file
    from shakeq.commands.saving import Saving

    raise typer.Exit(run_job_file(job, Saving(out, form, report, units), url, workers, data))


@app.command()
def init(path: Annotated[Path, typer.Argument(help="It is never written over.")] = Path("job.yaml")) -> None:
    """Write a commented job to start from."""
    from shakeq.commands import writing

    writing.write_starter(path)


@app.command()
def validate(job: Annotated[Path, typer.Argument(help="A job file, YAML or JSON.")]) -> None:
    """Check a job and its records without solving it. Exits 2 on a fault."""
    from shakeq.commands import writing

    writing.validate(job)


@app.command()
def schema() -> None:
    """Print the JSON Schema of a job file, for editors."""
    from shakeq.commands import writing

    print(writing.schema_text(), end="")


@app.command()
def submit(
    job: Annotated[Path, typer.Argument(help="A job file, YAML or JSON.")],
    url: Url = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only check and count it.")] = False,
) -> None:
    """Send a job to a running service, and print its id."""
    from shakeq.commands import jobs

    jobs.submit(job, url, dry_run=dry_run)


@app.command()
def status(
    job: Annotated[str | None, typer.Argument(help="Its id; without it, the latest jobs.")] = None,
    url: Url = None,
    as_json: AsJson = False,
    user: User = None,
    everyone: Everyone = False,
    limit: Latest = 20,
) -> None:
    """Show how far a job has come."""
    from shakeq.commands import jobs

    jobs.status(job, url, as_json=as_json, user=user, everyone=everyone, limit=limit)


@app.command()
def results(
    job: JobId,
    out: Out = Path("results"),
    url: Url = None,
    form: Format = "csv",
    report: Report = False,
    wait: Annotated[bool, typer.Option(help="For the job to end first.")] = True,
    units: ResultUnits = "si",
) -> None:
    """Write a job's tables. Exits 1 unless every case was solved."""
    from shakeq.commands import jobs
    from shakeq.commands.saving import Saving

    raise typer.Exit(jobs.results(job, url, Saving(out, form, report, units), wait=wait))


@app.command()
def cancel(job: JobId, url: Url = None) -> None:
    """Stop a job. Its finished cases keep their rows."""
    from shakeq.commands import jobs

    jobs.cancel(job, url)


@app.command()
def retry(job: JobId, url: Url = None) -> None:
    """Solve a job's failed and cancelled cases again."""
    from shakeq.commands import jobs

    jobs.retry(job, url)


@app.command()
def delete(job: JobId, url: Url = None) -> None:
    """Remove a job and its results for good."""
    from shakeq.commands import jobs

    jobs.delete(job, url)


@app.command()
def log(
    job: Annotated[str | None, typer.Argument(help="Its id; without it, what users did.")] = None,
    url: Url = None,
    as_json: AsJson = False,
    user: User = None,
    limit: Latest = 50,
) -> None:
    """Show what befell a job, or who did what."""
    from shakeq.commands import jobs

    jobs.log(job, url, as_json=as_json, user=user, limit=limit)


@app.command()
def pack(
    job: JobId,
    out: Annotated[Path, typer.Option(metavar="FILE", help="The zip to write.")],
    url: Url = None,
    replace: Annotated[bool, typer.Option("--replace", help="Write over the file if it exists.")] = False,
) -> None:
    """Write a job with its records and results as one file."""
    from shakeq.commands import jobs

    jobs.pack(job, out, url, replace=replace)


@app.command()
def unpack(file: Annotated[Path, typer.Argument(help="From `shakeq pack`.")], url: Url = None) -> None:
    """Open a packed job on a service, and print its new id."""
    from shakeq.commands import jobs

    jobs.unpack(file, url)


stored_records = typer.Typer(help="The records on a running service.", no_args_is_help=True)
app.add_typer(stored_records, name="records")
app.add_typer(operating.app)


@stored_records.command("list")
def list_records(url: Url = None, as_json: AsJson = False, user: User = None, everyone: Everyone = False) -> None:
    """Show yours and your teammates'."""
    from shakeq.commands import records

    records.show(url, as_json=as_json, user=user, everyone=everyone)


@stored_records.command("delete")
def delete_records(
    ids: Annotated[list[str], typer.Argument(metavar="ID...")],
    url: Url = None,
    user: Annotated[str | None, typer.Option(metavar="NAME", help="For an administrator: whose they are.")] = None,
) -> None:
    """Remove records. Jobs that use them are not harmed."""
    from shakeq.commands import records

    records.delete(ids, url, user)


def _of_layout(meaning: str, *names: str) -> Any:
    return typer.Option(*names, help=meaning, rich_help_panel="The layout, for a file that is not read by itself")


@app.command()
def inspect(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Record files, or zips of them.")],
    dt: Dt = None,
    units: Units = None,
    counts_per_m_s2: Annotated[float | None, typer.Option(help="For counts that come with no StationXML.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the list that an upload returns.")] = False,
    skip_lines: Annotated[int | None, _of_layout("How many lines stand above the samples.")] = None,
    last_line: Annotated[int | None, _of_layout("Of the samples, if more follows them.")] = None,
    columns: Annotated[str | None, _of_layout("Of acceleration, counted from 1, such as 2,3.")] = None,
    time_column: Annotated[int | None, _of_layout("Of times in seconds, counted from 1.")] = None,
    across: Annotated[bool, _of_layout("Each line holds successive samples of one series.", "--across")] = False,
    field_width: Annotated[int | None, _of_layout("Characters for each value, where they touch.")] = None,
    factor: Annotated[float | None, _of_layout("The numbers times this are in the units.")] = None,
) -> None:
    """Show what is read from record files. Exits 2 if one is refused."""
    from shakeq.commands.inspect import inspect_files

    lines = {"skip_lines": skip_lines, "last_line": last_line, "factor": factor}
    fields = {"columns": columns, "time_column": time_column, "across": across, "field_width": field_width}
    inspect_files(files, dt, units, counts_per_m_s2, lines | fields, as_json)


@app.command()
def climate(
    file: Annotated[Path, typer.Argument(help="A weather archive, as it was downloaded.")],
    units: Annotated[str | None, typer.Option(help="m/s, km/h, knots, mph or 0.1 m/s, if it states none.")] = None,
    column: Column = None,
    date_order: Annotated[str | None, typer.Option(help="dmy, mdy or ymd, if its dates do not settle it.")] = None,
    station: Annotated[str | None, typer.Option(help="The one to read, if it holds several.")] = None,
    height: Annotated[str | None, typer.Option(help="The one to read, if a column has several.")] = None,
    as_json: AsJson = False,
) -> None:
    """Show what is read from a weather archive."""
    from shakeq.commands.readings import show_climate

    show_climate(file, units, column, date_order, station, height, as_json)


@app.command()
def rainflow(
    file: Annotated[Path, typer.Argument(help="A history of stress.")],
    units: Annotated[str | None, typer.Option(help="MPa, kPa, Pa, psi or ksi, if it states none.")] = None,
    column: Column = None,
    category: Annotated[float | None, typer.Option(min=10, max=400, help="Of EN 1993-1-9, for Miner's sum.")] = None,
    partial_factor: Annotated[float, typer.Option(min=1, max=5, help="γMf.")] = 1.35,
    as_json: AsJson = False,
) -> None:
    """Count the cycles of a stress history."""
    from shakeq.commands.readings import show_rainflow

    show_rainflow(file, units, column, category, partial_factor, as_json)


@app.command()
def export(
    job: Annotated[Path, typer.Argument(help="A job file, YAML or JSON.")],
    opensees: Annotated[bool, typer.Option("--opensees", help="As an OpenSeesPy script.")] = False,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="By default it is printed.")] = None,
    model: Choice = None,
    foundation: Choice = None,
    record: Choice = None,
    scale: Annotated[float | None, typer.Option(help="An entry of scales; by default the first.")] = None,
    combination: Choice = None,
) -> None:
    """Write one case of a job for another program, so that its results can be checked."""
    from shakeq.commands.export import export_job_file

    if not opensees:
        raise ShakeqError("name the program to export for: --opensees")
    choices = {"model": model, "foundation": foundation, "record": record, "combination": combination}
    export_job_file(job, out, {**choices, "scale": scale})


@app.command("import")
def import_(
    scripts: Annotated[list[Path], typer.Argument(metavar="SCRIPT...", help="Tcl, Python or notebooks, run in order.")],
    units: Annotated[str, typer.Option(metavar="FORCE,LENGTH", help="The script's, such as kip,in or kN,m.")],
    out: Annotated[Path, typer.Option(metavar="JOB", help="The job to write; its record goes beside it.")],
    roof: Annotated[int | None, typer.Option(metavar="NODE", help="Where the roof's results are read.")] = None,
    floors: Annotated[str | None, typer.Option(metavar="NODE,...", help="A node of each floor.")] = None,
    centre_of_mass: Annotated[bool, typer.Option("--centre-of-mass", help="Read each floor there.")] = False,
    footings: Annotated[str | None, typer.Option(metavar="NODE,...", help="The supports on footings, or none.")] = None,
    heights: Annotated[str | None, typer.Option(metavar="H,...", help="Of the storeys of a chain of springs.")] = None,
    up: Annotated[str | None, typer.Option(metavar="Y|Z", help="The upright axis of a model in space.")] = None,
    time_limit: Annotated[float, typer.Option(min=0.1, metavar="SECONDS", help="For the scripts.")] = 300.0,
    echo: Annotated[bool, typer.Option("--echo", help="Show what the scripts print.")] = False,
) -> None:
    """Write a job from OpenSees scripts. They are run with your rights, and this is no sandbox: read them first."""
    from shakeq.commands.importing import Request, import_scripts

    import_scripts(Request(scripts, units, roof, floors, footings, heights, up, time_limit, echo, centre_of_mass), out)


def _interrupt(*_: Any) -> None:
    raise KeyboardInterrupt


def main() -> None:
    # One process works on each core, so numerical libraries must not start threads of their own.
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(variable, "1")
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="replace")  # type: ignore[union-attr]
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, _interrupt)
    try:
        app(prog_name="shakeq")
    except ShakeqError as error:
        print(*(f"error: {line}" for line in error.args), sep="\n", file=sys.stderr)
        sys.exit(2)
    finally:
        gc.freeze()  # the last collection would walk every library's objects, for a third of a second
