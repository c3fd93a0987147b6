"""What the user says of a script: its units, and what overrules the import's own findings."""

from dataclasses import dataclass

from records.units import G

_POUND = 0.45359237 * G / 1000
FORCES = {"N": 1e-3, "kN": 1.0, "MN": 1e3, "kgf": G / 1000, "tf": G, "lb": _POUND, "kip": 1000 * _POUND}
LENGTHS = {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "in": 0.0254, "ft": 0.3048}
_SPELLINGS = {"lbf": "lb", "lbs": "lb", "kips": "kip", "tonf": "tf", "inch": "in", "inches": "in", "feet": "ft"}


@dataclass(frozen=True)
class Units:
    """In kN and m. Time is in seconds."""

    force: float
    length: float

    @classmethod
    def of(cls, text: str) -> "Units":
        """Raises ValueError."""
        names = [_SPELLINGS.get(name, name) for name in text.lower().replace(" ", "").split(",")]
        forces = {name.lower(): size for name, size in FORCES.items()}
        if len(names) != 2 or names[0] not in forces or names[1] not in LENGTHS or "mN" in text:
            raise ValueError(f"needs a force ({', '.join(FORCES)}) and a length ({', '.join(LENGTHS)}), as in kip,in")
        return cls(forces[names[0]], LENGTHS[names[1]])

    @property
    def mass(self) -> float:
        return self.force / self.length

    @property
    def moment(self) -> float:
        return self.force * self.length

    @property
    def stress(self) -> float:
        return self.force / self.length**2


@dataclass(frozen=True)
class Options:
    units: Units
    name: str = "imported"
    roof: int | None = None
    floors: tuple[int, ...] = ()  # a node of each
    centre_of_mass: bool = False  # where the floors are read
    footings: tuple[int, ...] | None = None
    up: str | None = None  # Y or Z, in space
    heights: tuple[float, ...] = ()  # in the script's unit, for a model that has none; the last is repeated
