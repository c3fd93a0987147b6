"""What a case finds that its reader must not miss. The table `findings` ranks these over a whole job."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, get_args

# The gravest first.
Kind = Literal["collapse", "brittle failure", "failed check", "no result", "not checked", "doubt"]
KINDS: tuple[Kind, ...] = get_args(Kind)


@dataclass(frozen=True)
class Concern:
    kind: Kind
    topic: str  # a few fixed words, without figures: the cases that share them make one finding
    text: str  # what was found and where, with the remedy. It names no model, foundation or record
    size: float = 0.0  # the larger is the worse; a utilisation wherever there is one

    @property
    def rank(self) -> tuple[int, float]:
        return KINDS.index(self.kind), -self.size


def doubt(topic: str, text: str, size: float = 0.0) -> Concern:
    return Concern("doubt", topic, text, size)


def worst_first(concerns: Iterable[Concern]) -> list[Concern]:
    return sorted(dict.fromkeys(concerns), key=lambda concern: concern.rank)


def some_of(names: Sequence[str], shown: int = 3) -> str:
    """As in "a, b, c and 4 more"."""
    return ", ".join(names[:shown]) + (f" and {len(names) - shown} more" if len(names) > shown else "")
