"""Choosing things by name, where * stands for any text."""

import re
from collections.abc import Iterable
from typing import Annotated

from pydantic import Field

from dynamics.schema import Name

Patterns = Annotated[list[Name], Field(min_length=1, max_length=200, description="Names, where * stands for any text")]
_PARTS = re.compile(r"( \(part \d+\))+$")


def fits(pattern: str, name: str) -> bool:
    if "*" not in pattern:
        return name == pattern
    first, *middle, last = pattern.split("*")
    at = len(first)
    for part in middle:
        if (at := name.find(part, at)) < 0:
            return False
        at += len(part)
    return name.startswith(first) and name[at:].endswith(last)


def part_name(whole: str, number: int) -> str:
    return f"{whole} (part {number})"


def whole_name(name: str) -> str:
    return _PARTS.sub("", name) if name.endswith(")") else name


def matching(patterns: Iterable[str], names: Iterable[str]) -> list[str]:
    """A member's name also stands for the parts that it has been divided into."""
    listed = list(patterns)
    return [name for name in names if any(fits(each, own) for own in {name, whole_name(name)} for each in listed)]
