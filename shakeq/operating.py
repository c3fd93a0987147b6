"""The command line for whoever runs a service: starting it, its backups and its users."""

from pathlib import Path
from typing import Annotated

import typer

from shakeq.options import DATA, AsJson, Data

app = typer.Typer()
users = typer.Typer(help="Users, their keys, teams and quotas.", no_args_is_help=True)
app.add_typer(users, name="users")

Name = Annotated[str, typer.Argument(help="The user's; with --url, `me` is your own.")]
Remote = Annotated[str | None, typer.Option("--url", help="A running service, asked with your key.")]
Folder = Annotated[
    Path | None,
    typer.Option(
        "--data", metavar="DIR", help="Its folder. By default SHAKEQ_DATABASE_URL, SHAKEQ_URL or shakeq-data."
    ),
]
Admin = Annotated[bool | None, typer.Option("--admin/--no-admin", help="Can list, cancel and delete anything.")]
Teams = Annotated[list[str] | None, typer.Option("--team", metavar="NAME", help="Once for each; '' for none.")]
MaxJobs = Annotated[str | None, typer.Option(metavar="N", help="Unfinished jobs; or default.")]
MaxCases = Annotated[str | None, typer.Option(metavar="N", help="Cases still to be solved; or default.")]
MaxStorage = Annotated[str | None, typer.Option(metavar="N", help="Of records and results; or default.")]


@app.command()
def serve(
    host: Annotated[str, typer.Option(help="Any but loopback needs users, or SHAKEQ_API_KEYS.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 picks a free one.")] = 8000,
    workers: Annotated[
        int | None, typer.Option(min=0, max=1024, metavar="N", help="By default one a core; 0 for none here.")
    ] = None,
    data: Data = DATA,
) -> None:
    """Start the API, workers and, unless SHAKEQ_BROKER_URL names one, a broker."""
    from shakeq.commands.serve import serve_until_stopped

    serve_until_stopped(host, port, workers, data)


@app.command()
def worker(
    workers: Annotated[
        int, typer.Option(min=0, max=1024, metavar="N", help="Cases to solve at once; 0 for one a core.")
    ] = 1,
    data: Annotated[Path, typer.Option(metavar="DIR", help="That of a `shakeq serve` on this machine.")] = DATA,
    alive_file: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Touched while the worker is alive, for health checks.")
    ] = None,
) -> None:
    """Add a worker to the service at SHAKEQ_DATABASE_URL and SHAKEQ_BROKER_URL, or to the one serving --data."""
    from shakeq.commands.worker import work_until_stopped

    raise typer.Exit(work_until_stopped(workers, data, alive_file))


@app.command()
def backup(
    file: Annotated[Path, typer.Argument(help="The file to write.")],
    data: Data = DATA,
    replace: Annotated[bool, typer.Option("--replace", help="Write over the file if it exists.")] = False,
) -> None:
    """Save the whole database as one file, even while jobs run."""
    from shakeq.commands.backup import back_up

    back_up(file, data, replace=replace)


@app.command()
def restore(
    file: Annotated[Path, typer.Argument(help="From `shakeq backup`, of either store.")],
    data: Annotated[
        Path | None, typer.Option(metavar="DIR", help="By default SHAKEQ_DATABASE_URL, or shakeq-data.")
    ] = None,
    replace: Annotated[bool, typer.Option("--replace", help="Lose what the database holds now.")] = False,
) -> None:
    """Make the database what it was at a backup."""
    from shakeq.commands import backup

    backup.restore(file, data, replace=replace)


@users.command("list")
def list_users(url: Remote = None, data: Folder = None, as_json: AsJson = False) -> None:
    """Show every user."""
    from shakeq.commands.users import Place, show

    show(Place(url, data), None, as_json=as_json)


@users.command("show")
def show_user(name: Name = "me", url: Remote = None, data: Folder = None, as_json: AsJson = False) -> None:
    """Show one user's teams, keys and quota."""
    from shakeq.commands.users import Place, show

    show(Place(url, data), name, as_json=as_json)


@users.command("add")
def add_user(
    name: Annotated[str, typer.Argument(help="Letters, digits and . @ _ -")],
    admin: Admin = None,
    teams: Teams = None,
    max_jobs: MaxJobs = None,
    max_cases: MaxCases = None,
    max_storage_mb: MaxStorage = None,
    url: Remote = None,
    data: Folder = None,
) -> None:
    """Add a user, and print their key."""
    from shakeq.commands.users import Place, add, settings_of

    settings = settings_of(admin, teams, max_jobs=max_jobs, max_cases=max_cases, max_storage_mb=max_storage_mb)
    add(Place(url, data), name, settings)


@users.command("set")
def set_user(
    name: Name,
    rename: Annotated[str | None, typer.Option(metavar="NAME")] = None,
    admin: Admin = None,
    teams: Teams = None,
    max_jobs: MaxJobs = None,
    max_cases: MaxCases = None,
    max_storage_mb: MaxStorage = None,
    url: Remote = None,
    data: Folder = None,
) -> None:
    """Change a user. The teams given replace those that they had."""
    from shakeq.commands.users import Place, change, settings_of

    changes = settings_of(admin, teams, max_jobs=max_jobs, max_cases=max_cases, max_storage_mb=max_storage_mb)
    change(Place(url, data), name, changes if rename is None else changes | {"name": rename})


@users.command("rotate")
def rotate_key(
    name: Name = "me",
    keep_old: Annotated[bool, typer.Option("--keep-old", help="Leave their other keys working.")] = False,
    url: Remote = None,
    data: Folder = None,
) -> None:
    """Print a new key for a user, and withdraw their others. Their work stays, and their jobs run on."""
    from shakeq.commands.users import Place, rotate

    rotate(Place(url, data), name, keep_old=keep_old)


@users.command("withdraw")
def withdraw_key(
    name: Name,
    label: Annotated[str | None, typer.Argument(help="Of one key; by default all of theirs.")] = None,
    url: Remote = None,
    data: Folder = None,
) -> None:
    """Withdraw keys. With a user's last, their unfinished jobs are cancelled; their work stays."""
    from shakeq.commands.users import Place, withdraw

    withdraw(Place(url, data), name, label)
