"""From a submitted document to a job, or to faults that name their place and remedy."""

import json
from collections.abc import Container, Iterable, Iterator
from contextlib import contextmanager
from functools import cache, reduce
from itertools import chain, islice
from operator import getitem
from types import UnionType
from typing import Annotated, Any, TypeVar, Union, get_args, get_origin

from pydantic import BaseModel, TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from dynamics.names import listed, nearest
from dynamics.schema import Fault, FaultError, Path
from workers.jobs.schema import Job
from workers.jobs.sweep_fields import Sweeping
from workers.jobs.sweeps import Variants, expanded, fault_as_written

MAX_NESTING = 32
MAX_VALUES = 1_000_000
MAX_CHARACTERS = 16 * 2**20  # as many as a job's text may have
_MOST_FAULTS = 100
_CHECKED_AT_ONCE = 20_000  # values

Parsed = TypeVar("Parsed", bound=BaseModel)


class InvalidJobError(ValueError):
    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = list(islice(dict.fromkeys(faults), _MOST_FAULTS))
        super().__init__("; ".join(map(str, self.faults)))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.faults,)


def _unique_fields(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """JSON readers keep the last of two equal keys in silence."""
    fields: dict[str, Any] = {}
    for name, value in pairs:
        if name in fields:
            raise InvalidJobError([Fault((), f"the field {name[:80]!r} is given twice in one object; keep one")])
        fields[name] = value
    return fields


def parse_json(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_unique_fields)
    except InvalidJobError:
        raise
    except json.JSONDecodeError as error:
        reason = f"line {error.lineno}, column {error.colno}: this is not JSON ({error.msg})"
    except RecursionError:
        reason = f"the job is nested more than {MAX_NESTING} levels deep"
    except ValueError:
        reason = "the job holds a number with too many digits"
    raise InvalidJobError([Fault((), reason)])


def check_size(document: Any) -> tuple[int, int]:
    """Its values and characters. Level by level, so that aliases that multiply or contain themselves are stopped."""
    level, count, characters = [document], 0, 0
    for _ in range(MAX_NESTING):
        containers = [value for value in level if isinstance(value, dict | list)]
        count += sum(map(len, containers))
        if count > MAX_VALUES:
            raise InvalidJobError([Fault((), f"the job holds more than {MAX_VALUES:,} values; split it")])
        level = [value for box in containers for value in (box.values() if isinstance(box, dict) else box)]
        keys = (key for box in containers if isinstance(box, dict) for key in box)
        characters += sum(len(text) for text in chain(level, keys) if isinstance(text, str))
        if characters > MAX_CHARACTERS:
            reason = f"the job holds more than {MAX_CHARACTERS:,} characters with its aliases written out; shorten it"
            raise InvalidJobError([Fault((), reason)])
        if not level:
            break
    if level:
        raise InvalidJobError([Fault((), f"the job is nested more than {MAX_NESTING} levels deep")])
    return count, characters


def _choices(annotation: Any) -> list[Any]:
    if get_origin(annotation) is Annotated:
        return _choices(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        return [choice for member in get_args(annotation) for choice in _choices(member)]
    return [] if annotation is type(None) else [annotation]


def _is_model(annotation: Any) -> bool:
    return isinstance(annotation, type) and issubclass(annotation, BaseModel)


def _tags(choice: Any) -> tuple[str, ...]:
    return (
        get_args(choice.model_fields["type"].annotation) if _is_model(choice) and "type" in choice.model_fields else ()
    )


def _locate(root: type[BaseModel], location: Path) -> tuple[Path, list[str]]:
    """The path without pydantic's labels of union members, and the valid names at its last step."""
    path: list[str | int] = []
    names: list[str] = []
    choices: list[Any] = [root]
    tagged: list[Any] = []
    for step in location:
        # A label never follows a label: in `storeys.storeys` the second is the field.
        if tagged := [] if tagged else [choice for choice in choices if step in _tags(choice)]:
            choices = tagged
        elif len(choices) > 1:
            choices = [choice for choice in choices if str(step).startswith(getattr(choice, "__name__", "?"))]
        elif choices and _is_model(choices[0]):
            fields = choices[0].model_fields
            path.append(step)
            names = list(fields)
            choices = _choices(fields[step].annotation) if isinstance(step, str) and step in fields else []
        elif choices and step != "[key]":
            path.append(step)
            arguments = get_args(choices[0])
            choices = _choices(arguments[get_origin(choices[0]) is dict]) if arguments else []
    return tuple(path), names


def _nearest(word: object, names: list[str], otherwise: str = "", given: Container[str] = ()) -> str:
    close = nearest(str(word), names, given)
    return f"; the nearest valid name is {close!r}" if close else otherwise


def _fields_at(document: Any, path: Path) -> Container[str]:
    try:
        return set(reduce(getitem, path, document))
    except (LookupError, TypeError):  # a validator has rewritten this part
        return ()


def _fault(root: type[BaseModel], error: ErrorDetails, document: Any) -> Fault:
    kind, context, given = error["type"], error.get("ctx", {}), error["input"]
    path, names = _locate(root, error["loc"])
    path = tuple(step if isinstance(step, int) else step[:80].encode(errors="replace").decode() for step in path)
    if kind == "extra_forbidden":
        valid = f"; the valid ones are {listed(names)}" if names else ""
        return Fault(path, f"is not a known field{_nearest(path[-1], names, valid, _fields_at(document, path[:-1]))}")
    if kind == "missing":
        return Fault(path, "is missing")
    if kind == "union_tag_not_found":
        return Fault((*path, "type"), "is missing")
    if kind == "union_tag_invalid":
        tags = [tag.strip(" '") for tag in context["expected_tags"].split(",")]
        return Fault(
            (*path, "type"),
            f"{context['tag'][:60]!r} is not one of {', '.join(tags)}{_nearest(context['tag'], tags)}",
        )
    if kind == "value_error":
        return Fault(path, str(context["error"]))
    if kind in ("model_type", "model_attributes_type", "dict_type"):
        return Fault(path, "must be a mapping of fields to values")
    if kind == "greater_than_equal" and 0 < context["ge"] <= 1e-3 and isinstance(given, int | float) and given <= 0:
        return Fault(path, f"must be greater than 0, not {given}")
    message = error["msg"].replace("Input should", "must").replace(" after validation", "")
    shown = isinstance(given, str | float) or (isinstance(given, int) and abs(given) < 1e30)
    return Fault(path, message[0].lower() + message[1:] + (f" (got {given!r:.60})" if shown else ""))


def parse(root: type[Parsed], document: Any) -> Parsed:
    try:
        return root.model_validate(document)
    except ValidationError as error:
        details = error.errors(include_url=False)[:_MOST_FAULTS]
        raise InvalidJobError(_fault(root, detail, document) for detail in details) from None


@cache
def _entry_parser(field: str) -> TypeAdapter[Any]:
    return TypeAdapter(get_args(Job.model_fields[field].annotation)[0])


def _with_entries_parsed(document: dict[str, Any]) -> dict[str, Any]:
    """One by one, so as to stop at the last fault that is told: all at once, millions would be kept in memory."""
    parsed, faults = dict(document), list[Fault]()
    for field in ("records", "climates", "models", "foundations", "checks"):
        if not isinstance(document.get(field), list):
            continue
        parsed[field] = entries = list(document[field])
        for index, entry in enumerate(entries[:_CHECKED_AT_ONCE]):
            try:
                entries[index] = _entry_parser(field).validate_python(entry)
            except ValidationError as error:
                for detail in error.errors(include_url=False)[:_MOST_FAULTS]:
                    faults.append(_fault(Job, {**detail, "loc": (field, index, *detail["loc"])}, document))
            if len(faults) >= _MOST_FAULTS:
                raise InvalidJobError(faults)
    return parsed


@contextmanager
def faults_as_written(variants: Variants) -> Iterator[None]:
    try:
        yield
    except InvalidJobError as error:
        raise InvalidJobError(fault_as_written(fault, variants) for fault in error.faults) from None


def with_variants(document: Any) -> tuple[Any, Variants]:
    """With a model or a foundation for each combination that it varies."""
    if not (isinstance(document, dict) and document.get("vary")):
        return document, {}
    try:
        return expanded(
            document, parse(Sweeping, {key: document[key] for key in Sweeping.model_fields if key in document})
        )
    except FaultError as error:
        raise InvalidJobError([error.fault]) from None


def parse_fields(document: Any) -> Job:
    """Each field by itself. `check_job` looks at them together."""
    values, _ = check_size(document)
    document, variants = with_variants(document)
    is_large = (check_size(document)[0] if variants else values) > _CHECKED_AT_ONCE and isinstance(document, dict)
    with faults_as_written(variants):
        job = parse(Job, _with_entries_parsed(document) if is_large else document)
    job.variants.update(variants)
    return job


def check_job(job: Job) -> Job:
    with faults_as_written(job.variants):
        if (invalid := InvalidJobError(job.faults())).faults:
            raise invalid
    return job


def parse_job(document: Any) -> Job:
    return check_job(parse_fields(document))
