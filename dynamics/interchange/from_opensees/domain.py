"""The model that a script has built so far, in its own terms. What may never be used is kept unread."""

from collections import defaultdict
from collections.abc import Callable, Container
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.interchange.from_opensees.command import Arguments, Command, UnsupportedError, numbers_of, tags_of
from dynamics.interchange.from_opensees.report import Report
from dynamics.interchange.from_opensees.series import ReadText, Series, series_of

# By dimensions and freedoms: each freedom's place among X, Y, Z and the rotations about them.
FREEDOMS = {(1, 1): (0,), (2, 2): (0, 1), (2, 3): (0, 1, 5), (3, 3): (0, 1, 2), (3, 6): (0, 1, 2, 3, 4, 5)}
_DEFINITIONS = ("uniaxialMaterial", "nDMaterial", "section", "geomTransf", "beamIntegration", "frictionModel")
_CONSTANT = 2_000_000_000  # the tag of a series of our own


class Rayleigh(NamedTuple):
    mass: float = 0.0
    current: float = 0.0
    initial: float = 0.0
    committed: float = 0.0


@dataclass
class Node:
    place: Floats  # X, Y and Z
    freedoms: tuple[int, ...]
    masses: Floats = field(default_factory=partial(np.zeros, 6))
    fixed: set[int] = field(default_factory=set)
    mass_damping: float = 0.0

    def six(self, values: list[float]) -> Floats:
        """From one for each of its freedoms. As in OpenSees, any more are not read."""
        six = np.zeros(6)
        six[list(self.freedoms[: len(values)])] = values[: len(self.freedoms)]
        return six


@dataclass
class Pattern:
    command: Command
    loads: list[Command] = field(default_factory=list)
    applied: float | None = None  # its factor in the last static step
    is_held: bool = False  # by loadConst


def _is_within(tag: int, bounds: list[int]) -> bool:
    return len(bounds) == 2 and bounds[0] <= tag <= bounds[1]


class Domain:
    def __init__(self, read: ReadText) -> None:
        self._read, self.report = read, Report()
        self.dimensions, self._freedoms = 0, FREEDOMS[3, 6]
        self.nodes: dict[int, Node] = {}
        self.elements: dict[int, Command] = {}
        self.constraints: list[Command] = []
        self.defined: dict[str, dict[int, Command]] = defaultdict(dict)  # by the command's name
        self.fibres: dict[int, list[Command]] = defaultdict(list)  # by section
        self._series: dict[int, Series | tuple[Command, UnsupportedError]] = {}
        self.patterns: dict[int, Pattern] = {}
        self.damping: dict[int, Rayleigh] = {}  # by element
        self.sets_damping = False
        self._section: int | None = None
        self._pattern: Pattern | None = None
        self.commands: dict[str, Callable[[Command], None]] = {
            **dict.fromkeys(_DEFINITIONS, self._define),
            **dict.fromkeys(("fiber", "patch", "layer"), self._add_fibres),
            **dict.fromkeys(("fixX", "fixY", "fixZ"), self._fix_a_plane),
            **dict.fromkeys(("equalDOF", "rigidDiaphragm", "rigidLink"), self.constraints.append),
            **dict.fromkeys(("load", "eleLoad"), self._load),
            "model": self._model,
            "node": self._node,
            "mass": self._mass,
            "fix": self._fix,
            "element": self._element,
            "timeSeries": self._time_series,
            "pattern": self._add_pattern,
            "rayleigh": self._rayleigh,
            "region": self._region,
            "setElementRayleighDampingFactors": self._damp_an_element,
            "remove": self._remove,
        }

    def node(self, tag: int) -> Node:
        if tag not in self.nodes:
            raise UnsupportedError(f"names the node {tag}, which is not defined")
        return self.nodes[tag]

    def find(self, name: str, tag: float) -> Command:
        if tag not in self.defined[name]:
            raise UnsupportedError(f"names the {name} {tag:g}, which is not defined")
        return self.defined[name][int(tag)]

    def series(self, tag: float, report: Report) -> Series:
        if tag not in self._series:
            raise UnsupportedError(f"names the timeSeries {tag:g}, which is not defined")
        if isinstance(found := self._series[int(tag)], tuple):
            with report.needing(found[0]):
                raise found[1]
        return found

    def ends(self, element: Command) -> list[int]:
        if len(element.words) < 4:
            raise UnsupportedError("needs a tag and two nodes")
        return tags_of(element.words[2:4])

    def _is_new(self, command: Command, others: Container[int]) -> bool:
        if command.tag in others:
            self.report.stand_in(command, "repeats a tag; as in OpenSees, the first stands")
        return command.tag not in others

    def _model(self, command: Command) -> None:
        given = Arguments(command.words)
        dimensions = int(given.number("-ndm", 0))
        freedoms = int(given.number("-ndf", dimensions * (dimensions + 1) // 2))
        was, self.dimensions = self.dimensions, dimensions
        if (dimensions, freedoms) not in FREEDOMS or (self.nodes and was != dimensions):
            raise UnsupportedError(f"has -ndm {dimensions} -ndf {freedoms}; supported are 1 1, 2 2, 2 3, 3 3 and 3 6")
        self._freedoms = FREEDOMS[dimensions, freedoms]

    def _node(self, command: Command) -> None:
        given = command.arguments()
        given.allow("-mass", "-ndf")
        if not self.dimensions or len(given.leading) < self.dimensions:
            raise UnsupportedError("needs a model before it, and a coordinate for each of its dimensions")
        place = np.pad(numbers_of(given.leading[: self.dimensions]), (0, 3 - self.dimensions))
        node = Node(place, FREEDOMS.get((self.dimensions, int(given.number("-ndf", 0))), self._freedoms))
        node.masses = node.six(given.values("-mass"))
        if self._is_new(command, self.nodes):
            self.nodes[command.tag] = node

    def _mass(self, command: Command) -> None:
        node = self.node(command.tag)
        node.masses = node.six(numbers_of(command.words[1:]))

    def _fix(self, command: Command) -> None:
        node = self.node(command.tag)
        node.fixed |= set(np.flatnonzero(node.six(numbers_of(command.words[1:]))).tolist())

    def _fix_a_plane(self, command: Command) -> None:
        given = Arguments(command.words)
        coordinate, *flags = numbers_of(given.leading) or [0.0]
        for node in self.nodes.values():
            if abs(node.place["XYZ".index(command.name[-1])] - coordinate) < given.number("-tol", 1e-10):
                node.fixed |= set(np.flatnonzero(node.six(flags)).tolist())

    def _define(self, command: Command) -> None:
        others = self.defined[command.name]
        is_new = self._is_new(command, others)
        others.setdefault(command.tag, command)
        if command.name == "section":
            self._section = command.tag if is_new else -1

    def _add_fibres(self, command: Command) -> None:
        if self._section is None:
            raise UnsupportedError("stands outside any section")
        self.fibres[self._section].append(command)

    def _element(self, command: Command) -> None:
        if self._is_new(command, self.elements):
            self.elements[command.tag] = command

    def _time_series(self, command: Command) -> None:
        """Its file is read at once, since the script may write it again."""
        if self._is_new(command, self._series):
            try:
                self._series[command.tag] = series_of(command, self._read)
            except UnsupportedError as error:
                self._series[command.tag] = command, error

    def _add_pattern(self, command: Command) -> None:
        if command.tag in self.patterns:
            raise UnsupportedError("repeats the tag of another pattern, which OpenSees refuses too; give it its own")
        self._pattern = self.patterns[command.tag] = Pattern(command)
        if command.kind not in ("Plain", "UniformExcitation"):
            raise UnsupportedError("is not supported; Plain and UniformExcitation are")

    def _load(self, command: Command) -> None:
        named = Arguments(command.words).tags("-pattern")
        pattern = self.patterns.get(named[0]) if named else self._pattern
        if pattern is None:
            raise UnsupportedError("stands outside any pattern")
        (self._constant_part(pattern) if "-const" in command.words else pattern).loads.append(command)

    def _constant_part(self, pattern: Pattern) -> Pattern:
        """A pattern of its own, under the tag's negative, for the loads that no series scales."""
        tag, place = -pattern.command.tag, pattern.command.place
        self._series[_CONSTANT] = series_of(Command("timeSeries", ("Constant", _CONSTANT), place), self._read)
        return self.patterns.setdefault(tag, Pattern(Command("pattern", ("Plain", tag, _CONSTANT), place)))

    def _damp(self, nodes: set[int], elements: set[int], values: list[float]) -> None:
        if len(values) != 4 or min(values) < 0:
            raise UnsupportedError("needs four factors of damping, none of them negative")
        self.sets_damping = True
        self.damping |= dict.fromkeys(elements, Rayleigh(*values))
        for tag in nodes:
            self.nodes[tag].mass_damping = values[0]

    def _rayleigh(self, command: Command) -> None:
        """As in OpenSees, it reaches only what exists by now."""
        self._damp(set(self.nodes), set(self.elements), numbers_of(command.words))

    def _damp_an_element(self, command: Command) -> None:
        self._damp(set(), {command.tag}, numbers_of(command.words[1:]))

    def _region(self, command: Command) -> None:
        """Its elements bring their nodes with them, and its nodes the elements that lie wholly among them."""
        given = command.arguments()
        selections = [
            f"-{kind}{only}{span}" for kind in ("ele", "node") for only in ("", "Only") for span in ("", "Range")
        ]
        given.allow("-rayleigh", *selections)

        def chosen(flag: str, known: set[int]) -> set[int]:
            bounds = given.tags(f"{flag}Range")
            return known.intersection(given.tags(flag)) | {tag for tag in known if _is_within(tag, bounds)}

        if given.flags.get("-rayleigh") and not any(given.values("-rayleigh")):
            self.report.stand_in(command, "has only zeros after -rayleigh; as in OpenSees, that takes no damping away")
        elif "-rayleigh" in given.flags:
            nodes, elements = chosen("-node", set(self.nodes)), chosen("-ele", set(self.elements))
            among = {tag for tag, each in self.elements.items() if nodes.issuperset(each.words[2:4])}
            nodes |= {node for tag in elements for node in self.ends(self.elements[tag]) if node in self.nodes}
            nodes |= chosen("-nodeOnly", set(self.nodes))
            self._damp(nodes, elements | among | chosen("-eleOnly", set(self.elements)), given.values("-rayleigh"))

    def _remove(self, command: Command) -> None:
        holders: dict[str, dict[int, Any]] = {
            **dict.fromkeys(("ele", "element"), self.elements),
            **dict.fromkeys(("loadPattern", "pattern"), self.patterns),
            "node": self.nodes,
            "timeSeries": self._series,
        }
        if command.kind in holders:
            holders[command.kind].pop(command.tag, None)
            if holders[command.kind] is self.patterns:
                self.patterns.pop(-command.tag, None)
        elif command.kind == "sp" and len(command.words) == 3:
            node, freedom = self.node(command.tag), tags_of(command.words[2:])[0]
            node.fixed -= set(node.freedoms[freedom - 1 : freedom])
        else:
            raise UnsupportedError("is not supported")
