"""The variables of a MATLAB file, with its structs and cells taken apart, and within limits."""

import io
import struct
import warnings
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np

from records.errors import RecordError, TooLargeError
from records.limits import MAX_FILE_BYTES, MAX_NUMBERS
from records.record import Samples

_HEADER, _COMPRESSED = 128, 15
_DEEPEST, _MOST_VARIABLES, _LONGEST_TEXT = 8, 20_000, 200
_TOO_LARGE = f"holds more than {MAX_NUMBERS:,} numbers; save the record's variables alone"


@dataclass(frozen=True)
class Place:
    scope: str = ""  # the struct that it is a field of
    name: str = ""
    index: int | None = None  # in a cell array, from 0

    def __str__(self) -> str:
        return ".".join(filter(None, [self.scope, self.name])) + ("" if self.index is None else f"{{{self.index + 1}}}")

    def field(self, name: str) -> "Place":
        return Place(str(self), name)

    def cell(self, index: int) -> "Place":
        return Place(self.scope, str(replace(self, scope="")), index)


Variables = dict[Place, Samples | str]


def is_matlab(data: bytes) -> bool:
    if data.startswith(b"MATLAB ") and data[126:128] in (b"IM", b"MI"):
        return True
    # Level 4 has no mark, only a type, a size and a name.
    for order in "<>" if len(data) > 24 else "":
        kind, rows, columns, imaginary, length = struct.unpack_from(f"{order}5I", data)
        name = data[20 : 20 + min(length, 64)]
        fits = kind < 1052 and kind % 10 < 2 and imaginary < 2 and rows * columns < len(data)
        if fits and name.endswith(b"\0") and name[:-1].decode("latin-1").isidentifier():
            return True
    return False


def _check_expansion(data: bytes) -> None:
    """SciPy would inflate whatever is there."""
    order, at, left = "<" if data[126:128] == b"IM" else ">", _HEADER, MAX_FILE_BYTES
    while at + 8 <= len(data):
        kind, size = struct.unpack_from(f"{order}2I", data, at)
        if kind == _COMPRESSED:
            left -= len(zlib.decompressobj().decompress(data[at + 8 : at + 8 + size], left + 1))
        if left < 0:
            raise TooLargeError(_TOO_LARGE)
        at += 8 + size


def _of_scipy(value: Any, place: Place, depth: int) -> Iterator[tuple[Place, Any]]:
    if not isinstance(value, np.ndarray) or depth > _DEEPEST:
        return
    if value.dtype.kind not in "OV":
        yield place, str(value.flat[0]) if value.dtype.kind == "U" and value.size == 1 else value
    for index, each in enumerate(value.ravel("F") if value.dtype.kind in "OV" else ()):
        own = place if value.size == 1 else place.cell(index)
        for name in value.dtype.names or ():
            yield from _of_scipy(each[name], own.field(name), depth + 1)
        yield from _of_scipy(each, own, depth + 1)


def _of_hdf5(node: Any, place: Place, depth: int, allowance: list[int]) -> Iterator[tuple[Place, Any]]:
    """Links and storage that lead to other files are never followed."""
    import h5py

    allowance[0] -= 100 if isinstance(node, h5py.Group) else 100 + (node.size or 0)
    if allowance[0] < 0 or np.prod(getattr(node, "chunks", None) or 1, dtype=float) > MAX_NUMBERS:
        raise TooLargeError(_TOO_LARGE)
    if depth > _DEEPEST:
        return
    if isinstance(node, h5py.Group):
        for name in node:
            if not name.startswith("#") and isinstance(node.get(name, getlink=True), h5py.HardLink):
                yield from _of_hdf5(node[name], place.field(name), depth + 1, allowance)
    elif node.external or node.is_virtual or node.attrs.get("MATLAB_empty"):
        return
    elif h5py.check_ref_dtype(node.dtype):
        for index, reference in enumerate(node[()].ravel()):
            yield from _of_hdf5(node.file[reference], place.cell(index), depth + 1, allowance)
    elif node.dtype.kind in "fiu":
        values, is_text = np.asarray(node[()]).T, node.attrs.get("MATLAB_class") == b"char"
        yield place, "".join(map(chr, values.ravel()[:_LONGEST_TEXT])) if is_text else values


def _everything(data: bytes) -> Iterator[tuple[Place, Any]]:
    # Both are slow to import, and seldom needed.
    if data.startswith(b"MATLAB 7.3"):
        import h5py

        with h5py.File(io.BytesIO(data), "r") as file:
            yield from _of_hdf5(file, Place(), 0, [MAX_NUMBERS])
        return
    from scipy.io import loadmat

    if data.startswith(b"MATLAB "):
        _check_expansion(data)
    for name, value in loadmat(io.BytesIO(data)).items():
        if not name.startswith("__"):
            yield from _of_scipy(value, Place(name=name), 0)


def variables_of(data: bytes) -> Variables:
    """Its texts and real arrays."""
    try:
        with warnings.catch_warnings(action="ignore"):
            found = list(islice(_everything(data), _MOST_VARIABLES + 1))
    except RecordError:
        raise
    except Exception as error:  # neither library has one error for a damaged file
        raise RecordError(f"is a damaged MATLAB file ({error!s:.80}); save it again, or as CSV") from None
    if len(found) > _MOST_VARIABLES or sum(np.size(value) for _, value in found) > MAX_NUMBERS:
        raise TooLargeError(_TOO_LARGE)
    return {
        place: value[:_LONGEST_TEXT] if isinstance(value, str) else np.squeeze(value).astype(float)
        for place, value in found
        if isinstance(value, str) or (value.dtype.kind in "fiu" and value.size)
    }
