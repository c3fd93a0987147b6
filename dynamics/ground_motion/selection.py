"""Choosing the records of a library whose spectra best fit a target."""

from typing import Annotated, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from dynamics.arrays import Floats
from dynamics.results import KEYS, Cell
from dynamics.schema import NUMERIC, Fault, FaultError, Spec

_OWN_WEIGHT = 0.25  # of the records' own misfits, beside that of their mean
_Limit = Annotated[float, Field(ge=0.01, le=100), NUMERIC]
COLUMNS = {
    "record": KEYS["record"],
    "chosen": "yes or no",
    "fit_factor": "That fits it to the target by itself; the table scaling has the one that is used",
    "misfit": "Root mean square of the logarithm of its spectrum over the target, at that factor",
    "note": "Why it could not be chosen",
}


class Selection(Spec):
    count: Annotated[int, Field(ge=1, le=100), NUMERIC] | None = Field(
        None, description="By default 7, or 11 by ASCE 7's rules"
    )
    least_scale: _Limit = 0.25
    greatest_scale: _Limit = 4.0

    @model_validator(mode="after")
    def _limits_rise(self) -> Self:
        if self.least_scale > self.greatest_scale:
            raise ValueError("needs a least_scale of at most its greatest_scale")
        return self


class Chosen(NamedTuple):
    places: list[int]  # in the library, in its order
    rows: list[list[Cell]]


def _best(ratios: Floats, misfits: Floats, count: int) -> list[int]:
    """From the best by themselves, each is swapped for another for as long as the suite gains by that."""
    chosen = np.argsort(misfits, kind="stable")[:count].tolist()
    is_settled = False
    while not is_settled:
        is_settled = True
        for slot in range(count):
            others = chosen[:slot] + chosen[slot + 1 :]
            means = np.log((ratios[others].sum(axis=0) + ratios) / count)
            costs = means.var(axis=1) + _OWN_WEIGHT * ((misfits[others] ** 2).sum() + misfits**2) / count
            costs[others] = np.inf
            if costs.min() < costs[chosen[slot]] - 1e-12:
                chosen[slot], is_settled = int(costs.argmin()), False
    return list(chosen)


def choose(names: list[str], spectra: Floats, target: Floats, count: int, limits: Selection) -> Chosen:
    """`spectra` are records × the target's periods. Raises FaultError."""
    logarithms = np.log(spectra / target)
    factors, misfits = np.exp(-logarithms.mean(axis=1)), logarithms.std(axis=1)
    notes, seen = dict[int, str](), dict[bytes, str]()
    for at in sorted(range(len(names)), key=names.__getitem__):
        shape = (logarithms[at] - logarithms[at].mean()).round(6).tobytes()
        if not limits.least_scale <= factors[at] <= limits.greatest_scale:
            notes[at] = f"it needs a factor outside {limits.least_scale:g} to {limits.greatest_scale:g}"
        elif seen.setdefault(shape, names[at]) != names[at]:
            notes[at] = f"it is the same motion as {seen[shape]}"
    usable = [at for at in sorted(range(len(names)), key=names.__getitem__) if at not in notes]
    if len(usable) < count:
        reason = f"only {len(usable)} of the {len(names)} differ and fit within the limits on scale"
        raise FaultError(Fault(("select",), f"needs {count} records, and {reason}; add records, or widen the limits"))
    ratios = (spectra / target * factors[:, np.newaxis])[usable]
    places = sorted(usable[at] for at in _best(ratios, misfits[usable], count))
    rows: list[list[Cell]] = [
        [name, "yes" if at in places else "no", float(factors[at]), float(misfits[at]), notes.get(at)]
        for at, name in enumerate(names)
    ]
    return Chosen(places, sorted(rows, key=lambda row: (row[1] != "yes", row[3])))
