"""The laws of the job. A material makes one for each scale at which it is used, and none if it is not used."""

import json
from typing import Any

from pydantic import TypeAdapter, ValidationError

from dynamics.interchange.from_opensees.command import Command, UnsupportedError
from dynamics.interchange.from_opensees.domain import Domain
from dynamics.interchange.from_opensees.materials import FLAGS, MATERIALS, Entry, Material, Scale
from dynamics.interchange.from_opensees.report import Report
from dynamics.materials.library import AnyLaw, LawLibrary

_ANY_LAW: TypeAdapter[Any] = TypeAdapter(AnyLaw)
_EVEN = {"elastic", "bilinear", "isotropic", "menegotto_pinto", "multilinear", "flag", "viscous", "negative_stiffness"}
_EVEN |= {"pinched_trilinear", "imk_bilinear", "imk_peak_oriented", "imk_pinched", "parallel", "series"}


def rounded(value: Any) -> Any:
    """To twelve digits, so that a change of units leaves no tail of nines."""
    if isinstance(value, dict):
        return {key: rounded(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [rounded(each) for each in value]
    return float(f"{value:.12g}") + 0.0 if isinstance(value, float) else value


class Named:
    """Entries by name. Equal ones share the first's."""

    def __init__(self) -> None:
        self.entries: dict[str, Entry] = {}
        self._names: dict[str, str] = {}

    def add(self, wanted: str, entry: Entry) -> str:
        if (text := json.dumps(entry := rounded(entry))) not in self._names:
            names = (wanted if count == 1 else f"{wanted} ({count})" for count in range(1, len(self.entries) + 2))
            self._names[text] = name = next(name for name in names if name not in self.entries)
            self.entries[name] = entry
        return self._names[text]


class Laws(Named):
    def __init__(self, domain: Domain, report: Report) -> None:
        super().__init__()
        self._domain, self._report = domain, report
        self._found: dict[tuple[float, Scale], str | None] = {}
        self._within: list[Command] = []

    def name_of(self, tag: float, scale: Scale) -> str | None:
        """None if it carries nothing."""
        if (tag, scale) not in self._found:
            command = self._domain.find("uniaxialMaterial", tag)
            with self._report.needing(command):
                self._found[tag, scale] = self._translated(command, scale)
        return self._found[tag, scale]

    def _translated(self, command: Command, scale: Scale) -> str | None:
        if command.kind not in MATERIALS:
            raise UnsupportedError("is not supported")
        if command in self._within:
            raise UnsupportedError("is made of itself")
        given = command.arguments()
        given.allow(*FLAGS.get(command.kind, ()))
        self._within.append(command)
        try:
            found = MATERIALS[command.kind](Material(given, scale, self))
            return self.part(found) if isinstance(found, dict) else found
        except ZeroDivisionError:
            raise UnsupportedError("has a zero where it needs a size") from None
        finally:
            self._within.pop()

    def part(self, entry: Entry) -> str:
        try:
            _ANY_LAW.validate_python(rounded(entry))
        except ValidationError as error:
            first = error.errors()[0]
            field = " ".join(each for each in first["loc"][1:] if isinstance(each, str))
            reason = first["msg"].removeprefix("Value error, ").replace("Input should", "must")
            raise UnsupportedError(f"makes no sound {entry['type']} law: {field or 'it'} {reason}") from None
        return self.add(f"{self._within[-1].kind} {self._within[-1].tag}", entry)

    def stand_in(self, text: str) -> None:
        self._report.stand_in(self._within[-1], text)

    def linear(self, name: str) -> float | None:
        """Its stiffness, if that is all there is to it."""
        entry = self.entries[name]
        return entry["stiffness"] if entry["type"] == "elastic" and isinstance(entry["stiffness"], float) else None

    def at_rest(self, name: str) -> float:
        return LawLibrary.model_validate({"laws": self.used({name})}).laws[name].initial_stiffness()

    def is_even(self, name: str) -> bool:
        """Whether it is its own mirror image."""
        entry = self.entries[name]
        if entry["type"] == "strain_limit":
            return entry.get("tension") == entry.get("compression") and self.is_even(entry["law"])
        lists = {field for field, value in entry.items() if isinstance(value, list)} - {"points", "laws"}
        return entry["type"] in _EVEN and not lists and all(map(self.is_even, entry.get("laws", ())))

    def used(self, names: set[str]) -> dict[str, Entry]:
        """These, and all that they are made of."""
        found = list(names)
        for name in found:
            found += self.entries[name].get("laws", ()) or filter(None, [self.entries[name].get("law")])
        kept = set(found)
        return {name: entry for name, entry in self.entries.items() if name in kept}
