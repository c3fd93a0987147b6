"""What an import must tell: what stops it, what stands in for something else, and what it passes over."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

from dynamics.concerns import some_of
from dynamics.interchange.from_opensees.command import Command, UnsupportedError

Places = dict[str, None]  # in order, and each once
_MOST_PLACES = 5


class ReportedError(Exception):
    """A part that this one needs is faulty, and the report has that already."""


class Report:
    def __init__(self) -> None:
        self._faults: dict[str, Places] = defaultdict(dict)
        self._caveats: dict[str, Places] = defaultdict(dict)

    def fault(self, text: str, place: str = "") -> None:
        self._faults[text][place] = None

    def caveat(self, text: str, place: str = "") -> None:
        self._caveats[" ".join(text.split())][place] = None

    def stand_in(self, command: Command, text: str) -> None:
        self.caveat(f"{command.title} {text}", command.place)

    def add(self, other: "Report") -> None:
        for own, others in ((self._faults, other._faults), (self._caveats, other._caveats)):
            for text, places in others.items():
                own[text] |= places

    @contextmanager
    def needing(self, command: Command) -> Iterator[None]:
        """A fault within is the command's, and also ends whatever needs the command."""
        try:
            yield
        except UnsupportedError as error:
            self.fault(f"{command.title} {error}", command.place)
            raise ReportedError from None

    @contextmanager
    def trying(self, command: Command) -> Iterator[None]:
        """A fault within is noted, and the work goes on, so that all are listed at once."""
        try:
            with self.needing(command):
                yield
        except ReportedError:
            return

    def faults(self) -> list[str]:
        lines = []
        for text, places in self._faults.items():
            first, *others = places
            again = f" (also at {some_of(others, _MOST_PLACES)})" if others else ""
            lines.append(f"{first}: {text}{again}" if first else text)
        return lines

    def caveats(self) -> list[str]:
        return [
            f"{text} ({some_of(list(places), 1)})" if any(places) else text for text, places in self._caveats.items()
        ]
