"""Rows of fields, kept as one string each: as lists of strings, a long file would take sixty times its size."""

from collections.abc import Iterable, Iterator, Sequence
from typing import overload

_MARK = "\0"  # no decoded text holds one


def _unpacked(row: str) -> list[str]:
    return row.split(_MARK) if row else []


class Rows(Sequence[list[str]]):
    def __init__(self, rows: Iterable[Sequence[str]] = ()) -> None:
        self._packed = list(map(_MARK.join, rows))

    def __len__(self) -> int:
        return len(self._packed)

    def __iter__(self) -> Iterator[list[str]]:
        return map(_unpacked, self._packed)

    @overload
    def __getitem__(self, index: int) -> list[str]: ...
    @overload
    def __getitem__(self, index: slice) -> "Rows": ...
    def __getitem__(self, index: int | slice) -> "list[str] | Rows":
        if not isinstance(index, slice):
            return _unpacked(self._packed[index])
        part = Rows()
        part._packed = self._packed[index]
        return part

    def __delitem__(self, index: int) -> None:
        del self._packed[index]
