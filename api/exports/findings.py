"""The first findings, as the report and the workbook's overview show them."""

from dataclasses import dataclass
from itertools import chain

from workers.findings.ranking import SHOWN
from workers.tables.table import Table


@dataclass(frozen=True)
class Line:
    kind: str
    text: str
    where: str = ""

    @property
    def is_failure(self) -> bool:
        return self.kind in ("collapse", "brittle failure", "failed check")


def first_findings(table: Table) -> list[Line]:
    rows = [dict(zip(table.columns, row, strict=True)) for row in chain.from_iterable(table.pages)]
    lines = [Line(str(row["kind"]), str(row["message"]), str(row["where"] or "")) for row in rows[:SHOWN]]
    if len(rows) > SHOWN:
        lines.append(Line("more", f"{len(rows) - SHOWN} more are in the table findings"))
    return lines
