"""The code of a Jupyter notebook."""

import json
import re
from collections.abc import Callable, Iterator

from shakeq.scripts.host import FailedError

_MAGIC = re.compile(r"(?m)^([ \t]*)(%%?[A-Za-z]\w*|!(?!=))(.*)$")
_OF_PYTHON = ("%%time", "%%timeit", "%%capture", "%%prun")


def cells_of(text: str, name: str, pass_over: Callable[[str], None]) -> Iterator[tuple[int, str]]:
    """Each code cell's number among all the cells, and its source as plain Python with the same lines."""
    try:
        cells = [(each["cell_type"], "".join(each["source"])) for each in json.loads(text)["cells"]]
    except (ValueError, LookupError, TypeError):
        raise FailedError(f"{name}: is not a notebook of format 4; save it again from Jupyter") from None

    def plain(magic: re.Match[str]) -> str:
        indent, command, rest = magic.groups()
        if command == "%run":
            return f"{indent}__run__({rest.strip().strip(chr(34) + chr(39))!r})"
        if command == "%time":
            return indent + rest.strip()
        pass_over(command)
        return f"{indent}pass"

    for number, (kind, source) in enumerate(cells, 1):
        first = next(iter(source.split()), "")
        if kind == "code" and first.startswith("%%") and first not in _OF_PYTHON:
            pass_over(first)
        elif kind == "code":
            try:
                compile(source, name, "exec")
            except SyntaxError:
                source = _MAGIC.sub(plain, source)
            yield number, source
