"""From a script's axes and units to ours, and back."""

from dataclasses import dataclass

import numpy as np

from dynamics.arrays import Floats
from dynamics.interchange.from_opensees.options import Units

_UPRIGHT = {"Z": np.eye(3), "Y": np.array([[1.0, 0, 0], [0, 0, -1], [0, 1, 0]])}


def plain(values: Floats) -> list[float]:
    """As a job holds them: without what rounding leaves of a zero."""
    return [float(each) + 0.0 for each in np.where(np.abs(values) < 1e-13 * np.abs(values).max(), 0.0, values)]


@dataclass(frozen=True)
class Conversion:
    units: Units
    turn: Floats  # its columns are the script's X, Y and Z in our axes

    @classmethod
    def of(cls, units: Units, up: str, along: int = 0) -> "Conversion":
        """The script's axis `along`, which is level, becomes x."""
        x = _UPRIGHT[up][:, along]
        return cls(units, np.array([x, np.cross((0, 0, 1), x), (0, 0, 1)]) @ _UPRIGHT[up])

    def point(self, place: Floats) -> Floats:
        return self.turn @ place * self.units.length

    def motion(self, theirs: int) -> tuple[int, float]:
        """Our place among the six, and the sign."""
        at = int(np.abs(self.turn[:, theirs % 3]).argmax())
        return at + 3 * (theirs // 3), float(self.turn[at, theirs % 3])

    def _turned(self, six: Floats, sizes: tuple[float, float]) -> Floats:
        return np.concatenate([self.turn @ six[:3] * sizes[0], self.turn @ six[3:] * sizes[1]])

    def _turned_back(self, six: Floats, sizes: tuple[float, float]) -> Floats:
        return np.concatenate([six[:3] @ self.turn / sizes[0], six[3:] @ self.turn / sizes[1]])

    def forces(self, six: Floats) -> Floats:
        return self._turned(six, (self.units.force, self.units.moment))

    def masses(self, six: Floats) -> Floats:
        return np.abs(self._turned(six, (self.units.mass, self.units.moment)))

    def their_forces(self, six: Floats) -> Floats:
        return self._turned_back(six, (self.units.force, self.units.moment))

    def their_motions(self, six: Floats) -> Floats:
        return self._turned_back(six, (self.units.length, 1.0))

    def described(self, dimensions: int) -> str:
        """As in "X is x, Y is z"."""
        ours = (self.motion(axis) for axis in range(dimensions))
        return ", ".join(
            f"{name} is {'−' if sign < 0 else ''}{'xyz'[at]}" for name, (at, sign) in zip("XYZ", ours, strict=False)
        )
