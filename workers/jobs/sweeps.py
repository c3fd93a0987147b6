"""A job's document with a model or a foundation for each combination that it varies."""

import json
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Any, NamedTuple

from dynamics.schema import Fault, FaultError, Path
from workers.jobs.sweep_fields import (
    EVERY,
    MOST_VARIANTS,
    Sweeping,
    Variation,
    as_written,
    number_and_unit,
    shown,
    steps_of,
)

_LONGEST_NAME = 200
_MOST_CHARACTERS = 16 * 2**20


class Change(NamedTuple):
    path: str
    steps: Path  # within its model or foundation
    value: Any
    is_factor: bool

    def __str__(self) -> str:
        return f"{self.path.partition(']')[2].removeprefix('.')} {'×' if self.is_factor else '='} {shown(self.value)}"


@dataclass(frozen=True)
class Variant:
    origin: int  # its place in the list as it is written
    changes: list[Change] = field(default_factory=list)
    sample: int | None = None


Variants = dict[str, list[Variant]]  # for the models and the foundations, if any of them is varied


def _times(value: Any, factor: float) -> Any:
    if isinstance(value, list):
        return [_times(each, factor) for each in value]
    if not (found := number_and_unit(value)):
        raise ValueError("multiplies a number, and the job gives none there; write the field out, or list its values")
    return as_written(found[0] * factor, found[1])


def _changed(part: Any, steps: Path, change: Change) -> Any:
    """A copy of no more than lies on the way, since YAML's anchors share the rest. Raises ValueError."""
    if not steps:
        return _times(part, change.value) if change.is_factor else change.value
    step, rest = steps[0], steps[1:]
    if isinstance(part, list) and (step == EVERY or (isinstance(step, int) and step < len(part))):
        return [_changed(each, rest, change) if step in (EVERY, at) else each for at, each in enumerate(part)]
    if isinstance(part, dict) and step == EVERY:
        return {key: _changed(each, rest, change) for key, each in part.items()}
    if (part is None or isinstance(part, dict)) and isinstance(step, str) and step != EVERY:
        return (part or {}) | {step: _changed((part or {}).get(step), rest, change)}
    holds = f"a list of {len(part)}, counted from 0" if isinstance(part, list) else "no such list or mapping"
    raise ValueError(f"cannot reach {step!r}, since the job has {holds} there")


def _variants(origin: int, paths: Sequence[str], sweep: Sweeping) -> Iterator[Variant]:
    """Before its samples comes the model as it is written, so that it is their baseline."""
    listed, sampled = [], []
    for path in paths:
        steps, values = steps_of(path)[2:], sweep.vary[path]
        if isinstance(values, list):
            listed.append([Change(path, steps, each, False) for each in values])
        elif values.factors:
            listed.append([Change(path, steps, each, True) for each in values.factors])
        else:
            sampled.append(
                [Change(path, steps, values.at(each), not values.uniform) for each in sweep.sample.shares(path)]
            )
    for combination in product(*listed):
        yield Variant(origin, list(combination))
        for number, draws in enumerate(zip(*sampled, strict=True), 1):
            yield Variant(origin, [*combination, *draws], number)


def _is_sampled(values: list[Any] | Variation) -> bool:
    return isinstance(values, Variation) and not values.factors


def _count(paths: Sequence[str], sweep: Sweeping) -> int:
    own = [sweep.vary[path] for path in paths]
    combinations = math.prod(len(each if isinstance(each, list) else each.factors or [1]) for each in own)
    return combinations * (1 + sweep.sample.count if any(map(_is_sampled, own)) else 1)


def _entry(written: dict[str, Any], variant: Variant, number: int, sweep: Sweeping) -> dict[str, Any]:
    entry = written
    for change in variant.changes:
        try:
            entry = _changed(entry, change.steps, change)
        except ValueError as error:
            raise FaultError(Fault(("vary", change.path), str(error))) from None
    if not isinstance(name := written.get("name"), str):
        return entry
    labels = [str(change) for change in variant.changes if not _is_sampled(sweep.vary[change.path])]
    whole = ", ".join([name.strip(), *labels, *([f"sample {variant.sample}"] if variant.sample else [])])
    return entry | {
        "name": whole
        if len(whole) <= _LONGEST_NAME and whole.isprintable()
        else f"{name.strip()[:180]}, variant {number}"
    }


def _paths_by_entry(document: dict[str, Any], sweep: Sweeping) -> dict[str, dict[int, list[str]]]:
    found: dict[str, dict[int, list[str]]] = defaultdict(lambda: defaultdict(list))
    for path in sweep.vary:
        try:
            kind, index, *_ = steps_of(path)
        except ValueError as error:
            raise FaultError(Fault(("vary", path), str(error))) from None
        entries = document.get(str(kind))
        if not (isinstance(entries, list) and int(index) < len(entries) and isinstance(entries[int(index)], dict)):
            raise FaultError(Fault(("vary", path), f"the job lists no {kind}[{index}]; they are counted from 0"))
        found[str(kind)][int(index)].append(path)
    return found


def _with_their_variants(checks: Any, written: Sequence[Any], made: Sequence[Any]) -> Any:
    """A check that names a model is for its variants too. Both lists are of names."""
    names = {name: [*([name] if name in made else []), f"{name}, *"] for name in written if isinstance(name, str)}

    def widened(check: Any) -> Any:
        if not (isinstance(check, dict) and isinstance(check.get("models"), list)):
            return check
        own = (names.get(each, [each]) if isinstance(each, str) else [each] for each in check["models"])
        return check | {"models": [pattern for patterns in own for pattern in patterns]}

    return list(map(widened, checks)) if isinstance(checks, list) else checks


def expanded(document: dict[str, Any], sweep: Sweeping) -> tuple[dict[str, Any], Variants]:
    """Raises FaultError."""
    whole, variants = dict(document), Variants()
    for kind, paths in _paths_by_entry(document, sweep).items():
        counts = [_count(paths.get(index, ()), sweep) for index in range(len(document[kind]))]
        if sum(counts) > MOST_VARIANTS:
            raise FaultError(Fault(("vary",), f"makes {sum(counts):,} {kind}, and the limit is {MOST_VARIANTS:,}"))
        sizes = {index: len(json.dumps([document[kind][index]], default=str)) for index in paths}
        if sum(counts[index] * size for index, size in sizes.items()) > _MOST_CHARACTERS:
            raise FaultError(
                Fault(("vary",), f"makes {kind} of more than {_MOST_CHARACTERS:,} characters; take fewer values")
            )
        variants[kind], whole[kind] = [], []
        for index, written in enumerate(document[kind]):
            for number, variant in enumerate(_variants(index, paths.get(index, ()), sweep), 1):
                variants[kind].append(variant)
                whole[kind].append(_entry(written, variant, number, sweep) if index in paths else written)
        if kind == "models" and "checks" in document:
            made = [each.get("name") for each in whole[kind] if isinstance(each, dict)]
            whole["checks"] = _with_their_variants(
                document["checks"], [document[kind][at].get("name") for at in paths], made
            )
    return whole, variants


def fault_as_written(fault: Fault, variants: Variants) -> Fault:
    """At the place that the job's own text has for it."""
    if len(fault.path) < 2 or fault.path[0] not in variants or not isinstance(index := fault.path[1], int):
        return fault
    variant, within = variants[str(fault.path[0])][index], fault.path[2:]
    for change in variant.changes:
        if within and all(step in (EVERY, own) for step, own in zip(change.steps, within, strict=False)):
            return Fault(("vary", change.path), str(Fault(within, fault.message)))
    return Fault((fault.path[0], variant.origin, *within), fault.message)
