"""Every law, and a model's named ones."""

from collections.abc import Iterable, Iterator
from typing import Annotated, Self

from pydantic import Field, model_validator

from dynamics.materials.bilinear import Bilinear
from dynamics.materials.elastic import Elastic, NoTension, is_linear
from dynamics.materials.fatigue import Fatigue
from dynamics.materials.flag import Flag
from dynamics.materials.gap import Gap
from dynamics.materials.imk_bilinear import ImkBilinear
from dynamics.materials.imk_peak_oriented import ImkPeakOriented
from dynamics.materials.imk_pinched import ImkPinched
from dynamics.materials.isotropic import IsotropicHardening
from dynamics.materials.kent_scott_park import ConcreteEnvelope, KentScottPark
from dynamics.materials.law import Law, NamesLaws
from dynamics.materials.menegotto_pinto import MenegottoPinto
from dynamics.materials.multilinear import Multilinear
from dynamics.materials.negative import NegativeStiffness
from dynamics.materials.parallel import Combined, InParallel
from dynamics.materials.peak_oriented import PeakOriented
from dynamics.materials.pinched_quadrilinear import PinchedQuadrilinear
from dynamics.materials.pinched_trilinear import PinchedTrilinear
from dynamics.materials.popovics import Popovics
from dynamics.materials.prestrain import Prestrain
from dynamics.materials.series import InSeries
from dynamics.materials.strain_limit import StrainLimit, Wrapper
from dynamics.materials.tension_softening import TensionSoftening
from dynamics.materials.viscous import Viscous, is_viscous
from dynamics.schema import Fault, Name, Path, Spec, unknown

AnyLaw = Annotated[
    Elastic
    | NoTension
    | Gap
    | NegativeStiffness
    | Bilinear
    | IsotropicHardening
    | Multilinear
    | MenegottoPinto
    | KentScottPark
    | TensionSoftening
    | Popovics
    | PeakOriented
    | PinchedTrilinear
    | PinchedQuadrilinear
    | ImkBilinear
    | ImkPeakOriented
    | ImkPinched
    | Flag
    | Viscous
    | InParallel
    | InSeries
    | StrainLimit
    | Fatigue
    | Prestrain,
    Field(discriminator="type"),
]
_MOST_PARTS = 40  # of one law, however deep
_MOST_IN_SERIES = 3  # each nests an iteration in the one before


def is_concrete(law: Law) -> bool:
    return any(isinstance(each, ConcreteEnvelope | Popovics) for each in law.within())


def can_yield(law: Law) -> bool:
    """Or open, close or break: a linear analysis does not show it."""
    return any(
        not (is_linear(each) or isinstance(each, Viscous | Combined | NegativeStiffness)) for each in law.within()
    )


def takes_tension(law: Law) -> bool:
    """Under a standing load."""
    if isinstance(law, Combined | Wrapper):
        return (all if isinstance(law, InSeries) else any)(map(takes_tension, law.formula().parts))
    if isinstance(law, Gap):
        return law.closes_in == "tension"
    if isinstance(law, Elastic):
        return law.stiffness[0] > 0
    return not isinstance(law, NoTension | KentScottPark | Viscous)


class LawLibrary(Spec):
    laws: dict[Name, AnyLaw] = Field({}, max_length=5000)

    def _names_in(self, name: str) -> list[tuple[Path, str]]:
        law = self.laws[name]
        return list(law.law_names()) if isinstance(law, NamesLaws) else []

    def _unfolded(self, name: str) -> list[str]:
        """It and all that it is made of, cut short past the limit, as a law that holds itself is."""
        found = [name]
        for each in found:
            if len(found) > _MOST_PARTS:
                break
            found += (part for _, part in self._names_in(each) if part in self.laws)
        return found

    @model_validator(mode="after")
    def _bind_the_parts(self) -> Self:
        sizes = {name: len(self._unfolded(name)) for name in self.laws}
        for name in sorted(sizes, key=sizes.__getitem__):  # a law's parts come before it
            if isinstance(law := self.laws[name], NamesLaws) and sizes[name] <= _MOST_PARTS:
                self.laws[name] = law.bound(self.laws)
        return self

    def unknown_laws(self, names: Iterable[tuple[Path, str]]) -> Iterator[Fault]:
        return (unknown(path, "law", name, self.laws) for path, name in names if name not in self.laws)

    def _naming_faults(self) -> Iterator[Fault]:
        for name in self.laws:
            yield from (fault.under("laws", name) for fault in self.unknown_laws(self._names_in(name)))
            if name in (parts := self._unfolded(name))[1:]:
                yield Fault(("laws", name), "is made of itself; name other laws")
            elif len(parts) > _MOST_PARTS:
                yield Fault(("laws", name), f"is made of more than {_MOST_PARTS} laws; simplify it")

    def _series_faults(self) -> Iterator[Fault]:
        for name, law in self.laws.items():
            if isinstance(law, InSeries) and is_viscous(law):
                yield Fault(("laws", name, "laws"), "hold a damper; give the viscous law its brace's stiffness instead")
            elif sum(isinstance(each, InSeries) for each in law.within()) > _MOST_IN_SERIES:
                yield Fault(("laws", name), f"has more than {_MOST_IN_SERIES + 1} laws in series; use several links")

    def law_faults(self) -> list[Fault]:
        """Without any, every law can be used."""
        return list(self._naming_faults()) or list(self._series_faults())
