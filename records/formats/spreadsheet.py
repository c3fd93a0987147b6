"""Excel workbooks: each sheet that holds a record is read as a table of text would be."""

from collections.abc import Callable
from dataclasses import replace

from records.errors import NotARecordError, RecordError
from records.formats import plain
from records.record import Channel
from records.source import Source
from records.workbooks import is_workbook, sheets

NAME = "xlsx"


def recognises(source: Source) -> bool:
    return is_workbook(source)


def read(source: Source) -> list[Channel]:
    return of_each_sheet(source, plain.read)


def of_each_sheet(source: Source, read_text: Callable[[Source], list[Channel]]) -> list[Channel]:
    found: dict[str, list[Channel]] = {}
    passed_over = []
    for name, text in sheets(source):
        try:
            found[name] = read_text(Source(source.name, text.encode()))
        except NotARecordError as error:
            passed_over.append(f"sheet {name!r} {error}")
        except RecordError as error:
            raise type(error)(f"sheet {name!r}: {str(error).replace('line ', 'row ', 1)}") from None
    if not found:
        raise NotARecordError(passed_over[0] if passed_over else "has no sheet")
    return [
        replace(channel, component=f"{name} {channel.component or ''}".strip()) if len(found) > 1 else channel
        for name, channels in found.items()
        for channel in channels
    ]
