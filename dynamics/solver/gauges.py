"""Gauges: signals whose extremes are followed through every step."""

from typing import NamedTuple

from compiling.decorators import inlined, kernel
from compiling.sparse import add_product
from dynamics.arrays import Floats, Structs
from dynamics.elements.state import copy


class Gauges(NamedTuple):
    terms: Structs
    offset: Floats  # added to each reading, to count it from the state under gravity
    limit: Floats  # a reading past this, either way, is a collapse
    reading: Floats
    highest: Floats
    lowest: Floats


@inlined
def follow(gauges: Gauges, state: Floats) -> bool:
    """Read the gauges and widen their extremes. True if one is past its limit."""
    copy(gauges.offset, gauges.reading)
    add_product(gauges.terms, state, gauges.reading)
    past_limit = False
    for index in range(gauges.reading.size):
        reading = gauges.reading[index]
        gauges.highest[index] = max(gauges.highest[index], reading)
        gauges.lowest[index] = min(gauges.lowest[index], reading)
        past_limit |= abs(reading) > gauges.limit[index]
    return past_limit


@kernel
def read(gauges: Gauges, state: Floats, out: Floats) -> None:
    copy(gauges.offset, out)
    add_product(gauges.terms, state, out)
