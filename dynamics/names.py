"""What to offer for a name that is not known."""

import difflib
from collections.abc import Container, Iterable
from itertools import islice

_NEAR, _SAME = 0.7, 0.85  # of difflib's ratio: "stifness" is 0.94 from "stiffness"
_MOST_SEARCHED, _MOST_LISTED = 2000, 30


def nearest(word: str, names: Iterable[str], given: Container[str] = ()) -> str | None:
    """None unless one is near: misspelt, in other capitals, or with a word added or left out.

    A name that is `given` beside the word must be nearer still: "weight" beside "height" is no misspelling.
    """
    word, by_lower = word[:60].lower(), {name.lower(): name for name in islice(names, _MOST_SEARCHED)}
    close = difflib.get_close_matches(word, by_lower, 1, _SAME)
    close = close or [lower for lower in by_lower if sorted(lower) == sorted(word)]  # letters swapped
    by_lower = {lower: name for lower, name in by_lower.items() if lower in close or name not in given}
    if close := close or difflib.get_close_matches(word, by_lower, 1, _NEAR):
        return by_lower[close[0]]
    words = set(word.split("_"))
    sharing = [name for lower, name in by_lower.items() if words < (own := set(lower.split("_"))) or own < words]
    if len(sharing) == 1:
        return sharing[0]
    # One letter is one keystroke from any other, so it is near only where there is no choice.
    return next(iter(by_lower.values())) if len(by_lower) == 1 and len(word) == len(next(iter(by_lower))) == 1 else None


def listed(names: Iterable[str]) -> str:
    shown = list(islice(names, _MOST_LISTED + 1))
    return ", ".join(shown[:_MOST_LISTED]) + (", ..." if len(shown) > _MOST_LISTED else "")
