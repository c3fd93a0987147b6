"""A text's lines, cut out when they are asked for: as a list, a long file's would take ten times its size."""

from collections.abc import Iterator, Sequence
from typing import overload

import numpy as np
from numpy.typing import NDArray

_AT_A_TIME = 10_000


class Lines(Sequence[str]):
    def __init__(self, text: str, starts: NDArray[np.int32] | None = None) -> None:
        """`starts` has the place of each line, and of the one after the last."""
        if starts is None:
            breaks = np.flatnonzero(np.frombuffer(text.encode("ascii", "replace"), np.uint8) == ord("\n"))
            starts = np.concatenate([[-1], breaks, [len(text)]], dtype=np.int32, casting="unsafe") + 1
        self._text, self._starts = text, starts

    def __len__(self) -> int:
        return len(self._starts) - 1

    def __iter__(self) -> Iterator[str]:
        first = 0
        while first < len(self):  # a few at first, since many readers stop soon
            stop = min(first + min(first + 8, _AT_A_TIME), len(self))
            yield from self._between(first, stop).split("\n")
            first = stop

    def _between(self, first: int, stop: int) -> str:
        return self._text[self._starts[first] : self._starts[stop] - 1]

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> "Lines": ...
    def __getitem__(self, index: int | slice) -> "str | Lines":
        if not isinstance(index, slice):
            at = range(len(self))[index]
            return self._between(at, at + 1)
        first, stop, _ = index.indices(len(self))
        return Lines(self._text, self._starts[first : max(first, stop) + 1])
