"""Record formats, recognised by content. To add one, write its module and list it in `FORMATS`."""

from typing import Protocol

from records.formats import (
    afad,
    asa,
    bhrc,
    cosmos,
    csmip,
    cwb,
    esm,
    geonet,
    itaca,
    knet,
    matlab,
    peer,
    plain,
    seismological,
    smc,
    spreadsheet,
)
from records.record import Channel
from records.source import Source


class Format(Protocol):
    NAME: str

    def recognises(self, source: Source) -> bool: ...

    def read(self, source: Source) -> list[Channel]: ...


# The first that recognises a file reads it, so plain text comes last.
FORMATS: list[Format] = [
    spreadsheet,
    matlab,
    seismological,
    peer,
    esm,
    itaca,
    knet,
    cosmos,
    csmip,
    geonet,
    smc,
    afad,
    cwb,
    asa,
    bhrc,
    plain,
]
