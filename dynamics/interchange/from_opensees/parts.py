"""What the translations of the elements share, and what each gives."""

from dataclasses import dataclass, field

import numpy as np

from dynamics.arrays import Floats
from dynamics.interchange.from_opensees.command import Command
from dynamics.interchange.from_opensees.conversion import Conversion
from dynamics.interchange.from_opensees.domain import Domain
from dynamics.interchange.from_opensees.laws import Laws
from dynamics.interchange.from_opensees.materials import Entry
from dynamics.interchange.from_opensees.report import Report
from dynamics.interchange.from_opensees.sections import Sections

# In kN/m or kN·m/rad. Scripts make a part rigid by any large number, and a still larger one would only lose digits.
RIGID = 1e12


@dataclass
class Element:
    """A member or a link, in our axes and units."""

    entry: Entry
    axes: Floats  # the script's local x, y and z, as rows
    mass: float = 0.0  # half goes to each node
    is_damped: bool = True  # whether Rayleigh's damping reaches it
    offsets: Floats = field(default_factory=lambda: np.zeros((2, 3)))
    is_corotational: bool = False


class Parts:
    def __init__(self, domain: Domain, conversion: Conversion, report: Report, *, is_flat: bool) -> None:
        """`is_flat` says that it is a chain of springs without any height."""
        self.domain, self.conversion, self.units, self.report = domain, conversion, conversion.units, report
        self.is_plane, self.is_flat = domain.dimensions < 3, is_flat
        self.laws = Laws(domain, report)
        self.sections = Sections(domain, self.units, self.laws, report)

    def span(self, command: Command) -> Floats:
        first, second = (self.domain.node(tag).place for tag in self.domain.ends(command))
        return self.conversion.point(second - first)

    def note_as_rigid(self, command: Command) -> None:
        text = f"parts that are meant to be rigid are held to about {RIGID:.0e} kN/m, so that rounding spoils nothing"
        self.report.caveat(text, command.place)

    def capped(self, command: Command, law: str) -> str:
        if (self.laws.linear(law) or 0) <= RIGID:
            return law
        self.note_as_rigid(command)
        return self.laws.add("rigid", {"type": "elastic", "stiffness": RIGID})

    def named(self, command: Command) -> Entry:
        return {"name": str(command.tag), "nodes": [str(tag) for tag in self.domain.ends(command)]}
