"""A downloaded weather file as rows of cells, whatever it is packed in, and though its fields have no separator."""

import json
import re
from collections.abc import Iterator

from records.archives import Unzipper, is_zip
from records.errors import RecordError, TooLargeError
from records.limits import MAX_FILE_BYTES
from records.source import Source
from records.text.cells import Row, Sheet, gunzipped, sheets_of
from records.workbooks import is_workbook

# The fields of the fixed-width layouts that are needed, under the names that the headers of `layouts` have.
_ISD = re.compile(r"\d{4}(\w{6}\d{5})(\d{12}).[-+]\d{5}[-+]\d{6}(.{5})[-+]\d{4}.{9}\d{3}\w(\w)(\d{4})(\w)", re.ASCII)
ISD_HEADER = ["USAF-WBAN", "date", "report type", "wind type", "wind speed", "wind speed quality"]
_TMY2 = re.compile(r" (\d\d)(\d\d)(\d\d)(\d\d)\d{12}[A-Z?].{73}(\d{3})[A-Z?]\d", re.ASCII)
TMY2_HEADER = ["TMY2 date", "wind speed"]
_NO_DATA = (".html", ".htm", ".pdf", ".xml", ".png", ".jpg")


def _fixed_rows(source: Source, pattern: re.Pattern[str], first: int) -> Iterator[Row]:
    lines = source.lines
    for number, line in enumerate(lines[first:], first + 1):
        if match := pattern.match(line):
            yield number, [field.strip() for field in match.groups()]
        elif line.strip() and number < len(lines):  # the last may be cut off
            raise RecordError(f"line {number}: its fields are not where the others have them; download it again")


def _of_pvgis_json(text: str) -> Sheet:
    try:
        outputs = json.loads(text)["outputs"]
        hours = outputs.get("tmy_hourly") or outputs["hourly"]
        header = list(hours[0])
        rows = [[str(hour[name]) for name in header] for hour in hours]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise RecordError("is JSON, which is read only as PVGIS writes it; download it as CSV") from None
    return Sheet(list(enumerate([header, *rows])), None)


def _sheets(source: Source) -> list[Sheet]:
    source = gunzipped(source)
    head = [] if is_workbook(source) else source.head
    first = next((at for at, line in enumerate(head[:5]) if _ISD.match(line) or _TMY2.match(line)), None)
    if first is not None and _ISD.match(head[first]):
        return [Sheet([(0, ISD_HEADER), *_fixed_rows(source, _ISD, first)], None)]
    if first is not None:
        rows = [(line, ["19" + "".join(cells[:4]), cells[4]]) for line, cells in _fixed_rows(source, _TMY2, first)]
        return [Sheet([(0, TMY2_HEADER), *rows], None)]
    return [_of_pvgis_json(source.text)] if head and head[0].startswith("{") else sheets_of(source)


def _data_member(source: Source) -> Source:
    """DWD's zips hold its `produkt` among descriptions, and an EPW's hold the same year in other formats."""
    members = [each for each in Unzipper().members(source) if each.path.suffix.lower() not in _NO_DATA]
    products = [each for each in members if re.match(r"(?i)produkt_|.*\.epw$", each.path.name)]
    tables = [each for each in members if not re.match(r"(?i)read.?me|licen[cs]e|meta", each.path.name)]
    found = products or tables
    if len(found) != 1:
        listed = ", ".join(each.path.name[:60] for each in found[:3])
        raise RecordError(f"holds {len(found)} files of data ({listed}); unpack it, and give one")
    if found[0].is_oversized:
        raise TooLargeError(f"expands to more than {MAX_FILE_BYTES >> 20} MiB; keep only the columns that are needed")
    return found[0]


def weather_sheets(source: Source) -> list[Sheet]:
    """Raises RecordError."""
    return _sheets(_data_member(source) if is_zip(source) and not is_workbook(source) else source)
