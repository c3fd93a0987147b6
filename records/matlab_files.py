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

_HEADER = 128
# Level 5's types of element, and its classes of array.
_MATRIX, _COMPRESSED, _PLAIN = 14, 15, (1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18)
_SPARSE, _OPAQUE, _CONTAINERS, _COMPLEX = 5, 17, (1, 2, 3, 16, 17), 0x800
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


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    """The type and the bytes of each."""
    at = 0
    while at + 8 <= len(data):
        kind, size = struct.unpack_from(f"{order}2I", data, at)
        if kind >> 16:  # a small one lies within its tag
            yield kind & 0xFFFF, data[at + 4 : at + 4 + min(kind >> 16, 4)]
            at += 8
            continue
        if at + 8 + size > len(data):
            raise ValueError("it is cut off")
        yield kind, data[at + 8 : at + 8 + size]
        at += 8 + size + (0 if kind == _COMPRESSED else -size % 8)


def _check_matrix(data: memoryview, order: str, depth: int) -> None:
    """SciPy crashes on an unknown type, and makes room for whatever size is claimed."""
    parts = list(islice(_elements(data, order), 5 * _MOST_VARIABLES))
    if not parts:
        return
    (flags,) = struct.unpack_from(f"{order}I", parts[0][1])
    holds_others = flags & 0xFF in _CONTAINERS
    count = 1 if flags & 0xFF == _OPAQUE else np.prod(np.frombuffer(parts[1][1], f"{order}i4"), dtype=float)
    is_whole = holds_others or len(parts) >= 4 + bool(flags & _COMPLEX) + 2 * (flags & 0xFF == _SPARSE)
    if depth > 100 or not is_whole or not (flags & 0xFF == _SPARSE or 0 <= count <= len(data)):
        raise ValueError("a variable's size is not that of its contents")
    for kind, part in parts:
        if kind == _MATRIX and holds_others:
            _check_matrix(part, order, depth + 1)
        elif kind not in _PLAIN:
            raise ValueError("a variable is of no known type")


def _check_structure(data: bytes) -> None:
    order, left = "<" if data[126:128] == b"IM" else ">", MAX_FILE_BYTES
    for kind, part in _elements(memoryview(data)[_HEADER:], order):
        if kind == _COMPRESSED:
            inflated = zlib.decompressobj().decompress(part, left + 1)
            if (left := left - len(inflated)) < 0:
                raise TooLargeError(_TOO_LARGE)
            _, part = next(_elements(memoryview(inflated), order), (_MATRIX, part[:0]))
        _check_matrix(part, order, 0)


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
        _check_structure(data)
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
