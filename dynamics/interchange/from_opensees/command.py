"""One command of a script, and how its arguments are read."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

Word = int | float | str


class UnsupportedError(Exception):
    """What cannot be imported. The text follows the command's title."""


def is_flag(word: Word) -> bool:
    return isinstance(word, str) and word.startswith("-")


def word_of(text: str) -> Word:
    """Tcl has only text."""
    for kind in (int, float) if text.strip()[-1:] in "0123456789." and "_" not in text else ():
        try:
            return kind(text)
        except ValueError:
            continue
    return text


def numbers_of(words: Sequence[Word]) -> list[float]:
    for word in words:
        if isinstance(word, str) or not math.isfinite(word):
            raise UnsupportedError(f"has {word!r:.60} where a number belongs")
    return [float(word) for word in words]


def tags_of(words: Sequence[Word]) -> list[int]:
    if fractions := [each for each in numbers_of(words) if not each.is_integer()]:
        raise UnsupportedError(f"has {fractions[0]:g} where a whole number belongs")
    return [int(word) for word in words]


class Arguments:
    """The words before the first flag, and then each flag with those that follow it."""

    def __init__(self, words: Sequence[Word]) -> None:
        self.leading: list[Word] = []
        self.flags: dict[str, list[Word]] = {}
        current = self.leading
        for word in words:
            if is_flag(word):
                current = self.flags.setdefault(str(word), [])
            else:
                current.append(word)

    def numbers(self, *counts: int) -> list[float]:
        """The leading ones, of which there must be one of these counts."""
        if len(self.leading) not in counts:
            expected = " or ".join(map(str, counts))
            raise UnsupportedError(f"has {len(self.leading)} values where the forms that are supported have {expected}")
        return numbers_of(self.leading)

    def values(self, flag: str) -> list[float]:
        return numbers_of(self.flags.get(flag, ()))

    def number(self, flag: str, default: float) -> float:
        return next(iter(self.values(flag)), default)

    def tags(self, flag: str) -> list[int]:
        return tags_of(self.flags.get(flag, ()))

    def allow(self, *flags: str) -> None:
        if others := [flag for flag in self.flags if flag not in flags]:
            raise UnsupportedError(f"has the option {', '.join(others)}, which is not supported")


@dataclass(frozen=True)
class Command:
    name: str
    words: tuple[Word, ...]
    place: str  # its file and line

    @property
    def kind(self) -> str:
        """The type that it names first, as in `element truss`."""
        first = self.words[0] if self.words else ""
        return first if isinstance(first, str) and not is_flag(first) else ""

    @property
    def title(self) -> str:
        return f"{self.name} {self.kind[:60]}".strip()

    @property
    def tag(self) -> int:
        if len(self.words) <= bool(self.kind):
            raise UnsupportedError("has no tag")
        return tags_of([self.words[bool(self.kind)]])[0]

    def arguments(self) -> Arguments:
        """After its type and its tag."""
        return Arguments(self.words[1 + bool(self.kind) :])
