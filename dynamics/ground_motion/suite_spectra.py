"""The 5 % spectra of a job's records, in g, as scaling goes by them."""

from collections.abc import Sequence

import numpy as np

from dynamics.arrays import Floats
from dynamics.ground_motion.suite import SuiteRecord
from dynamics.schema import Fault, FaultError
from records.measures.elastic import pseudo_acceleration
from records.units import G

# Scaling is done by one process, as the job is planned.
_MOST_WORK = 1e10  # samples × periods
_ANGLES = np.radians(np.arange(0, 180, 5))  # they miss at most 0.1 % of the largest


class Spectra:
    """At periods that include 0.

    Of a record in two directions it is their geometric mean, so that naming the other one x changes nothing;
    or else the largest in any direction.
    """

    def __init__(
        self, records: Sequence[SuiteRecord], periods: Sequence[float], *, maximum_direction: bool = False
    ) -> None:
        self.periods = np.unique([0.0, *periods])
        turns = _ANGLES.size / 2 if maximum_direction else 1
        if self.periods.size * sum(each.npts * (turns if each.two_directions else 1) for each in records) > _MOST_WORK:
            raise FaultError(Fault((), "has too many records and models to scale at once; split the job"))
        rows, components = [], []
        for record in records:
            motion = record.load()
            if not (moving := [samples for samples in (motion.samples, motion.y) if samples.any()]):
                raise FaultError(Fault((), f"cannot scale {record.name}, whose samples are all zero"))
            each = [pseudo_acceleration(samples, motion.dt, self.periods) / G for samples in moving]
            components.append((each[0], each[-1]))
            if maximum_direction and len(moving) == 2:
                turned = (moving[0] * np.cos(angle) + moving[1] * np.sin(angle) for angle in _ANGLES)
                rows.append(np.max([pseudo_acceleration(own, motion.dt, self.periods) for own in turned], axis=0) / G)
            else:
                rows.append(np.prod(each, axis=0) ** (1 / len(each)))
        self._values, self._components = np.array(rows), np.array(components)

    def at(self, periods: Sequence[float] | Floats) -> Floats:
        """Records × periods."""
        return self._values[:, np.searchsorted(self.periods, periods)]

    def along_x_and_y(self, periods: Floats) -> Floats:
        """2 × records × periods."""
        return self._components[:, :, np.searchsorted(self.periods, periods)].transpose(1, 0, 2)
