"""What the interpreter of a script needs of whatever takes its commands."""

from collections.abc import Callable, Collection
from typing import Any, Protocol

Word = int | float | str


class FailedError(Exception):
    """The script stopped with an error. The text has its file and line."""


class Host(Protocol):
    @property
    def names(self) -> Collection[str]:
        """Of the commands."""

    @property
    def has_begun(self) -> bool:
        """Whether the model is settled."""

    def call(self, name: str, words: tuple[Word, ...], place: Callable[[], str]) -> Any:
        """Any exception is an error within the script."""

    def pass_over(self, name: str) -> None: ...

    def fault(self, text: str, place: str) -> None: ...

    def caveat(self, text: str, place: str) -> None: ...
