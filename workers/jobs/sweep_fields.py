"""What `vary` and `sample` say: the fields that they change, and the values that those take."""

import json
import math
import random
import re
from statistics import NormalDist
from typing import Annotated, Any, Self

from pydantic import Discriminator, Field, StringConstraints, Tag, model_validator

from dynamics.schema import NUMERIC, Path, Positive, Spec

EVERY = "*"
MOST_VARIANTS = 2000
_STEP = re.compile(r"""\.([^.\[\]]+)|\[(\d{1,6}|\*)\]|\[(?:"([^"]+)"|'([^']+)')\]""")
_WITH_A_UNIT = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)(.*)", re.ASCII)
_TAILS = 3.0  # standard deviations, at which a normal law is cut


def steps_of(path: str) -> Path:
    """Raises ValueError."""
    found = list(_STEP.finditer(f".{path}"))
    steps = tuple(int(each[2]) if each[2] and each[2] != EVERY else each[each.lastindex or 0] for each in found)
    is_whole = sum(len(each[0]) for each in found) == len(path) + 1
    if not (is_whole and len(steps) > 2 and steps[0] in ("models", "foundations") and isinstance(steps[1], int)):
        raise ValueError(
            "must lead into one model or foundation, as in models[0].damping.ratio; scales varies the records"
        )
    if steps[2:] == ("name",):
        raise ValueError("is made from the values, and cannot be varied itself")
    return steps


def number_and_unit(value: Any) -> tuple[float, str] | None:
    if isinstance(value, str) and (found := _WITH_A_UNIT.fullmatch(value[:60])):
        return float(found[1]), found[2].strip()
    return (
        (float(value), "")
        if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300
        else None
    )


def as_written(number: float, unit: str) -> float | str:
    """With six digits, which any processor finds alike."""
    return f"{number:.6g} {unit}" if unit else float(f"{number:.6g}")


def shown(value: Any) -> str:
    return (
        value
        if isinstance(value, str)
        else f"{value:.12g}"
        if isinstance(value, float)
        else json.dumps(value, ensure_ascii=False)
    )


class Variation(Spec):
    """All but `uniform` multiply the value that the job gives."""

    factors: list[Positive] | None = Field(None, min_length=1, max_length=MOST_VARIANTS, description="Each in turn")
    lognormal: Annotated[float, Field(gt=0, le=2), NUMERIC] | None = Field(
        None, description="Sampled with this dispersion; the job's value is the median"
    )
    normal: Annotated[float, Field(gt=0, lt=1 / _TAILS), NUMERIC] | None = Field(
        None, description="Sampled with this coefficient of variation; the job's value is the mean"
    )
    uniform: tuple[float | str, float | str] | None = Field(None, description="Sampled between these two values")

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        if sum(value is not None for _, value in self) != 1:
            raise ValueError("needs one of factors, lognormal, normal and uniform; or give a list of values")
        if self.uniform:
            low, high = map(number_and_unit, self.uniform)
            if not (low and high and low[1] == high[1] and low[0] < high[0]):
                raise ValueError("needs a uniform of [least, greatest], in one unit")
        return self

    def at(self, share: float) -> float | str:
        """The value, or the factor, that this share of all lie under."""
        if self.uniform:
            (low, unit), (high, _) = (number_and_unit(each) or (0.0, "") for each in self.uniform)
            return as_written(low + share * (high - low), unit)
        deviations = min(max(NormalDist().inv_cdf(min(max(share, 1e-9), 1 - 1e-9)), -_TAILS), _TAILS)
        return as_written(
            math.exp(self.lognormal * deviations) if self.lognormal else 1 + (self.normal or 0) * deviations, ""
        )


class Sampling(Spec):
    count: Annotated[int, Field(ge=2, le=MOST_VARIANTS - 1), NUMERIC] = 20
    seed: Annotated[int, Field(ge=0, le=2**32), NUMERIC] = 1

    def shares(self, path: str) -> list[float]:
        """One column of a Latin hypercube. Only `random` keeps its sequence in every version of Python."""
        draws = random.Random(f"{self.seed} {path}")
        order = sorted(range(self.count), key=lambda _: draws.random())
        return [(stratum + draws.random()) / self.count for stratum in order]


Values = Annotated[
    Annotated[list[Any], Field(min_length=1, max_length=MOST_VARIANTS), Tag("list")]
    | Annotated[Variation, Tag("Variation")],
    Discriminator(lambda value: "Variation" if isinstance(value, dict | Variation) else "list"),
]


class Sweeping(Spec):
    vary: dict[Annotated[str, StringConstraints(max_length=300)], Values] = Field(
        {}, max_length=50, description="By path, such as models[0].damping.ratio: its values, or how it scatters"
    )
    sample: Sampling = Field(Sampling(), description="For the fields of vary that scatter")
