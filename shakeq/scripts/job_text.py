"""An imported job as YAML that can be read and edited: a line for each node, member and law."""

import math
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

import yaml

_WIDTH = 160


def _whole(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _whole(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_whole(each) for each in value]
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 1e9 else value


def _in_line(value: Any) -> str:
    """Text is quoted wherever YAML 1.1 or 1.2 could take it for anything else."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_in_line(key)}: {_in_line(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_in_line, value)) + "]"
    if isinstance(value, int) and not isinstance(value, bool):
        return str(value)
    style = '"' if isinstance(value, str) and not value[:1].isalpha() else None
    return yaml.safe_dump([value], default_flow_style=True, default_style=style, width=math.inf, allow_unicode=True)[
        1:-2
    ]


def _lines(value: dict[str, Any], indent: str, *, is_table: bool = False) -> Iterator[str]:
    """The rows of a table keep a line each, unless they hold lists of their own rows."""
    for key, each in value.items():
        start, text = f"{indent}{_in_line(key)}:", _in_line(each)
        is_nested = isinstance(each, dict) and any(
            isinstance(own, dict) or (isinstance(own, list) and own and isinstance(own[0], dict))
            for own in each.values()
        )
        is_rows = isinstance(each, list) and each and (isinstance(each[0], dict) or key == "caveats")
        if is_rows and key == "models":
            yield start
            for first, *others in (list(_lines(model, indent + "    ")) for model in each):
                yield from (f"{indent}  - {first.strip()}", *others)
        elif is_rows:
            yield from (start, *(f"{indent}  - {_in_line(row)}" for row in each))
        elif (
            isinstance(each, dict)
            and len(start + text) > _WIDTH
            and (is_nested or not is_table or key in ("nodes", "members", "moments"))
        ):
            yield from (start, *_lines(each, indent + "  ", is_table=True))
        else:
            yield f"{start} {text}"


def job_text(job: dict[str, Any], remarks: Sequence[str]) -> str:
    printable = ("".join(letter if letter.isprintable() else "?" for letter in remark) for remark in remarks)
    header = [
        line
        for remark in printable
        for line in textwrap.wrap(remark, 120, initial_indent="# ", subsequent_indent="#   ")
    ]
    return "\n".join([*header, *_lines(_whole(job), "")]) + "\n"
