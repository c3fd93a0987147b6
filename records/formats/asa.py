"""Mexico's Archivo Estándar de Aceleración: `LABEL : /a/b/c` lines for the channels, then a column for each."""

import re

import numpy as np

from records.errors import RecordError
from records.formats.headers import fields_of, peak_warnings, require, search, step_from_rate, whole
from records.record import Channel
from records.source import Source
from records.text.numbers import is_number, number
from records.text.rows import read_rows
from records.text.stated_units import units_of_name

NAME = "asa"
_HEADER_LINES, _WIDTH = 400, 10
_SPARE_ROWS = 5  # UNAM's own files hold a row or two more than they state


def recognises(source: Source) -> bool:
    return bool(search(source.head, "^ ARCHIVO EST.{1,2}NDAR DE ACELERACI"))


def _of_channels(header: list[str], label: str) -> list[str]:
    """From the lines for channels 1 to 6 and 7 to 12."""
    found = (search([line], rf"^ {label}[^:]*:(.*)") for line in header if "EN LA MUESTRA" not in line.upper())
    return [cell.strip() for match in found if match for cell in match[1].split("/") if cell.strip()]


def _numbers(header: list[str], label: str, count: int) -> list[float] | None:
    cells = _of_channels(header, label)[:count]
    return list(map(number, cells)) if len(cells) == count and all(map(is_number, cells)) else None


def _steps(header: list[str], count: int) -> list[float]:
    steps, rates = _numbers(header, "INTERVALO DE MUESTREO", count), _numbers(header, r"VEL\. DE MUESTREO", count)
    exact = list(map(step_from_rate, rates or ()))
    # The interval is rounded; the rate is that of the instrument, before any decimation.
    if steps and not (exact and np.allclose(steps, exact, rtol=0.03, atol=0)):
        return steps
    if not exact:
        raise RecordError("its header gives no INTERVALO DE MUESTREO for each channel; download it again")
    return exact


def read(source: Source) -> list[Channel]:
    lines = [line[:400] for line in source.lines[:_HEADER_LINES]]
    title = lines.index(require(lines, "^ DATOS DE ACELERACI", "DATOS DE ACELERACION").string)
    rows = (fields_of(line, _WIDTH) for line in lines[title:])
    start = next((at for at, row in enumerate(rows, title) if row and all(map(is_number, row))), None)
    if start is None:
        raise RecordError("has a header but no numbers; it is cut off, so copy it again")
    header = lines[:title]
    count = whole(number(require(header, "^ N.{1,2}MERO DE CANALES : (#)", "NUMERO DE CANALES")[1]))
    names, sizes = _of_channels(header, "ORIENTACI"), _numbers(header, r"NUM\. TOTAL DE MUESTRAS", count)
    if not sizes or len(names) < count:
        raise RecordError("its header lacks an orientation or a count for each channel; download it again")
    layout = search(header, r"^ FORMATO DATOS[^:]*: \(?\d*[FEI]([1-9]\d?)")
    width, numbered = int(layout[1]) if layout else _WIDTH, enumerate(source.lines[start:], start + 1)
    columns = read_rows((at, fields_of(line, width)) for at, line in numbered).as_columns(count)
    if not 0 <= columns.shape[1] - max(sizes) <= _SPARE_ROWS:
        raise RecordError(
            f"has {columns.shape[1]} rows but its header says {max(sizes):g}; it may be cut off, so copy it again"
        )
    units = units_of_name(require(header, "^ UNIDADES DE LOS DATOS :(.*)", "UNIDADES DE LOS DATOS")[1], 0.0)
    peaks = [*_of_channels(header, r"ACEL\. MAX"), *[""] * count] if units == "cm/s2" else [""] * count
    return [
        Channel(np.ascontiguousarray(values), dt, units, re.split("[;,]", name)[0], peak_warnings(values, peak))
        for values, dt, name, peak in zip(columns, _steps(header, count), names, peaks, strict=False)
    ]
