"""Rows of numbers packed small: each column in steps of a share of its range, as changes from row to row."""

import base64
import zlib
from dataclasses import dataclass

import numpy as np

from dynamics.arrays import Floats

_STEPS = 2000  # so a value is out by at most 1/4000 of its column's range
_NOISE = 1e-9  # of the largest in a channel


@dataclass(frozen=True)
class Channel:
    """Deflated, then base 64: each column's least value and step as float32, then its changes as int16.

    The changes are column by column, all their low bytes before their high ones, since that deflates best.
    """

    width: int
    data: str


def packed(rows: Floats) -> Channel:
    least, spread = rows.min(axis=0), np.ptp(rows, axis=0)
    step = np.where(spread > _NOISE * np.abs(rows).max(initial=0), spread / _STEPS, 0.0)
    levels = np.rint(np.divide(rows - least, step, out=np.zeros(rows.shape), where=step > 0))
    changes = np.diff(levels, axis=0, prepend=0).T.astype("<i2").ravel().view(np.uint8)
    content = np.concatenate([least, step]).astype("<f4").tobytes() + changes[::2].tobytes() + changes[1::2].tobytes()
    return Channel(rows.shape[1], base64.b64encode(zlib.compress(content)).decode())


def unpacked(channel: Channel) -> Floats:
    content, width = zlib.decompress(base64.b64decode(channel.data)), channel.width
    least, step = np.frombuffer(content, "<f4", 2 * width).reshape(2, width).astype(float)
    changes = np.frombuffer(content, np.uint8, offset=8 * width).reshape(2, -1).T.copy().view("<i2").reshape(width, -1)
    rows: Floats = least + step * changes.cumsum(axis=1).T
    return rows
