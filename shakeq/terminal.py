"""Printing. Results go to standard output and remarks to standard error; users' text is never read as markup."""

from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

remarks = Console(stderr=True, markup=False, highlight=False, emoji=False)


def note(text: str) -> None:
    remarks.print(text, soft_wrap=True)


def print_table(
    headings: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1, *, as_remark: bool = False
) -> None:
    """The first `text_columns` are set left and the others right. No cell is ever cut short."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for index, heading in enumerate(headings):
        table.add_column(Text(heading), justify="left" if index < text_columns else "right", no_wrap=True)
    for row in rows:
        table.add_row(*map(Text, row))
    Console(stderr=as_remark, highlight=False, width=100_000).print(table)
