"""Each uniaxial material as one of our laws. Parameters are those of OpenSees's manual."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from dynamics.interchange.from_opensees.command import Arguments, UnsupportedError

Entry = dict[str, Any]  # as a job writes it
STIFFEST = 1e15
_SLIGHT = 1e-6  # keeps a share off a bound at which a law is not defined


class Scale(NamedTuple):
    """Ours over the script's, where the material is used."""

    force: float
    deformation: float

    @property
    def stiffness(self) -> float:
        return self.force / self.deformation


class Library(Protocol):
    def name_of(self, tag: float, scale: Scale) -> str | None: ...

    def part(self, entry: Entry) -> str: ...

    def stand_in(self, text: str) -> None: ...


@dataclass(frozen=True)
class Material:
    given: Arguments
    scale: Scale
    library: Library

    def numbers(self, counts: tuple[int, ...], *defaults: float) -> list[float]:
        """With the defaults of the last ones, where those are left out."""
        values = self.given.numbers(*counts)
        missing = min(counts) + len(defaults) - len(values)
        return values + list(defaults[len(defaults) - missing :]) if missing > 0 else values

    def force(self, *values: float) -> Any:
        return _sides([min(abs(each) * self.scale.force, STIFFEST) for each in values])

    def deformation(self, *values: float) -> Any:
        return _sides([min(abs(each) * self.scale.deformation, STIFFEST) for each in values])

    def stiffness(self, *values: float) -> Any:
        return _sides([min(each * self.scale.stiffness, STIFFEST) for each in values])

    def points(self, values: list[float]) -> Entry:
        """From forces and deformations in turn: those of the positive side, and then of the negative."""
        pairs = [[self.deformation(at), self.force(force)] for force, at in zip(values[::2], values[1::2], strict=True)]
        pull, push = pairs[: len(pairs) // 2], pairs[len(pairs) // 2 :]
        for side in (pull, push):
            for point in side[1:-1]:
                point[1] = point[1] or _SLIGHT * side[0][1]
        return {"points": pull} | ({"negative_points": push} if push != pull else {})

    def prestrained(self, entry: Entry, deformation: float) -> Entry:
        if not deformation:
            return entry
        return {
            "type": "prestrain",
            "law": self.library.part(entry),
            "deformation": deformation * self.scale.deformation,
        }

    def last_word(self) -> str:
        return str(self.given.leading.pop()) if self.given.leading and isinstance(self.given.leading[-1], str) else ""


def _sides(values: list[float]) -> float | list[float]:
    return values[0] if len(set(values)) == 1 else values


def _inside(share: float) -> float:
    return min(max(share, _SLIGHT), 1 - _SLIGHT) if 0 <= share <= 1 else share


def _elastic(own: Material) -> Entry | None:
    pull, damping, *push = own.numbers((1, 2, 3), 0.0)
    parts: list[Entry] = []
    if pull < 0 and push in ([], [pull]):
        own.library.stand_in("has a negative stiffness, which is taken as P-Δ: periods and damping leave it out")
        parts.append({"type": "negative_stiffness", "stiffness": own.stiffness(-pull)})
    elif pull or any(push):
        parts.append({"type": "elastic", "stiffness": own.stiffness(pull, *push)})
    if damping:
        parts.append({"type": "viscous", "coefficient": own.stiffness(damping)})
    if len(parts) == 2:
        return {"type": "parallel", "laws": [own.library.part(each) for each in parts]}
    return next(iter(parts), None)


def _no_tension(own: Material) -> Entry:
    return {"type": "no_tension", "stiffness": own.stiffness(*own.numbers((1,)))}


def _elastic_plastic(own: Material) -> Entry:
    modulus, pull, *rest = own.numbers((2, 3, 4))
    strength = own.force(modulus * pull, modulus * (rest[0] if rest else pull))
    return own.prestrained(
        {"type": "bilinear", "stiffness": own.stiffness(modulus), "strength": strength}, -sum(rest[1:])
    )


def _gap(own: Material) -> Entry:
    recentres = own.last_word().lower() != "damage"
    modulus, strength, gap, hardening = own.numbers((3, 4), 0.0)
    if strength * gap < 0:
        raise UnsupportedError("needs Fy and its gap of one sign")
    entry = {"type": "gap", "stiffness": own.stiffness(modulus), "gap": own.deformation(gap)}
    entry |= {"closes_in": "tension" if strength > 0 else "compression", "strength": own.force(strength)}
    return entry | {"hardening": hardening, "recentres": recentres}


def _hardening(own: Material) -> Entry:
    modulus, strength, isotropic, kinematic, viscosity = own.numbers((4, 5), 0.0)
    if viscosity:
        raise UnsupportedError("has a viscosity eta, which is not supported")
    entry = {"type": "bilinear", "stiffness": own.stiffness(modulus), "strength": own.force(strength)}
    if not isotropic:
        return entry | {"hardening": kinematic / (modulus + kinematic)}
    moduli = {"isotropic_modulus": own.stiffness(isotropic), "kinematic_modulus": own.stiffness(kinematic)}
    return entry | {"type": "isotropic"} | moduli


def _rounded_steel(own: Material, strength: float, modulus: float, hardening: float, *rest: float) -> Entry:
    r0, cr1, cr2, a1, a2, a3, a4 = rest
    entry = {"type": "menegotto_pinto", "stiffness": own.stiffness(modulus), "strength": own.force(strength)}
    entry |= {"hardening": hardening, "r0": r0, "cr1": cr1, "cr2": cr2}
    if a1 or a3:
        entry |= {"isotropic_hardening": _sides([a3, a1]), "isotropic_ductility": _sides([a4 or 1.0, a2 or 1.0])}
    return entry


def _steel01(own: Material) -> Entry:
    strength, modulus, hardening, *growth = own.numbers((3, 7), 0.0, 1.0, 0.0, 1.0)
    if hardening == 1:
        return {"type": "elastic", "stiffness": own.stiffness(modulus)}
    if growth[0] or growth[2]:
        own.library.stand_in("hardens isotropically, so menegotto_pinto with the sharpest corner stands in")
        return _rounded_steel(own, strength, modulus, hardening, 100.0, 0.0, 0.15, *growth)
    return {
        "type": "bilinear",
        "stiffness": own.stiffness(modulus),
        "strength": own.force(strength),
        "hardening": hardening,
    }


def _steel02(own: Material) -> Entry:
    *values, stress = own.numbers((3, 6, 10, 11), 15.0, 0.925, 0.15, 0.0, 1.0, 0.0, 1.0, 0.0)
    return own.prestrained(_rounded_steel(own, *values), stress / values[1])


def _steel_mpf(own: Material) -> Entry:
    pull, push, modulus, hardening, pushed, *rest = own.numbers((8, 12), 0.0, 1.0, 0.0, 1.0)
    is_even = abs(pull) == abs(push) and hardening == pushed
    own.library.stand_in(
        "is menegotto_pinto (Steel02), whose first loops are a little fuller"
        + ("" if is_even else ", with its strength and hardening in tension on both sides")
    )
    return _rounded_steel(own, pull, modulus, hardening, *rest)


def _kent_scott_park(own: Material, values: list[float]) -> Entry:
    strength, peak, residual, ultimate = values
    return {
        "type": "kent_scott_park",
        "strength": own.force(strength),
        "peak_strain": own.deformation(peak),
        "residual_strength": own.force(residual),
        "ultimate_strain": own.deformation(ultimate * (1 + _SLIGHT) if ultimate == peak else ultimate),
    }


def _concrete02(own: Material) -> Entry:
    values = own.numbers((4, 7))
    strength, peak, residual, ultimate = map(abs, values[:4])
    modulus = 2 * strength / peak
    unloading, tension, softening = values[4:] or (0.1, 0.1 * strength, 0.05 * modulus)
    if unloading < (least := residual / (modulus * ultimate)):
        own.library.stand_in("would unload more flatly than its secant, so its lambda is raised to the secant's")
        unloading = least * (1 + _SLIGHT)
    entry = {"type": "tension_softening", "unloading_ratio": unloading, "tensile_strength": own.force(tension)}
    return (
        _kent_scott_park(own, values[:4])
        | entry
        | ({"tension_softening": own.stiffness(abs(softening))} if softening else {})
    )


def _concrete04(own: Material) -> Entry:
    strength, peak, ultimate, modulus, *tension = own.numbers((4, 6, 7))
    entry = {"type": "popovics", "strength": own.force(strength), "peak_strain": own.deformation(peak)}
    entry |= {"ultimate_strain": own.deformation(ultimate), "modulus": own.stiffness(modulus)}
    if tension and tension[0]:
        entry |= {"tensile_strength": own.force(tension[0]), "tensile_strain": own.deformation(tension[1])}
        entry |= {"tension_residual": tension[2]} if len(tension) == 3 else {}
    return entry


def _hysteretic(own: Material) -> Entry:
    values = own.numbers((12, 13, 16, 17))
    count = 12 if len(values) > 13 else 8
    fields = "pinch_deformation", "pinch_force", "ductility_damage", "energy_damage", "unloading_exponent"
    return {"type": "pinched_trilinear"} | own.points(values[:count]) | dict(zip(fields, values[count:], strict=False))


def _pinching4(own: Material) -> Entry:
    damage_type, values = own.last_word().lower(), own.numbers((27, 38))
    if len(values) == 27:
        values = [*values[:8], *values[:8], *values[8:11], *values[8:]]
    entry = {"type": "pinched_quadrilinear"} | own.points(values[:16])
    for at, field in enumerate(("reload_deformation", "reload_force", "unload_force"), 16):
        entry[field] = _sides([values[at], values[at + 3]])
    fields = "deformation_factor", "cyclic_factor", "deformation_exponent", "cyclic_exponent", "limit"
    for at, name in ((22, "unloading_damage"), (27, "reloading_damage"), (32, "strength_damage")):
        if any(values[at : at + 2]) and values[at + 4]:
            entry[name] = dict(zip(fields, [*values[at : at + 4], min(values[at + 4], 1 - _SLIGHT)], strict=True))
    return entry | {"energy_factor": values[37] or 1.0, "damage_type": damage_type.removeprefix("damage")}


def _imk(own: Material, kind: str, values: list[float]) -> Entry:
    """In the order of IMKBilin, or of IMKPeakOriented and IMKPinching."""
    modes = ["strength", "post_capping", *([] if kind == "imk_bilinear" else ["reloading"]), "unloading"]
    plastic, falling, ultimate, strength, capping, residual = zip(values[1:7], values[7:13], strict=True)
    capacities, exponents, rest = values[13 : 13 + len(modes)], values[13 + len(modes) :], values[13 + 2 * len(modes) :]
    entry = {
        "type": kind,
        "stiffness": own.stiffness(values[0]),
        "strength": own.force(*strength),
        "capping_ratio": _sides(list(capping)),
        "plastic_deformation": own.deformation(*plastic),
        "post_capping_deformation": own.deformation(*falling),
        "residual_ratio": _sides([min(each, 1 - _SLIGHT) for each in residual]),
        "ultimate_deformation": own.deformation(*ultimate),
        "energy_capacity": {mode: own.deformation(each) for mode, each in zip(modes, capacities, strict=True) if each},
        "exponent": {mode: each for mode, each in zip(modes, exponents, strict=False) if each not in (0, 1)},
        "rate": _sides(rest[:2]),
    }
    entry |= zip(("pinch_force", "pinch_deformation"), map(_inside, rest[2:]), strict=False)
    return {field: value for field, value in entry.items() if value != {}}


def _first_imk(own: Material, kind: str) -> Entry:
    """Bilin and ModIMKPeakOriented give the slope of hardening, where their successors give the cap."""
    modulus, *values, stiffer = own.numbers((23, 24), 0.0)
    slopes, strengths, capacities, exponents = values[:2], values[2:4], values[4:8], values[8:12]
    modulus, sides = modulus * (1 + stiffer), list[float]()
    for side in (0, 1):
        plastic, falling, residual, ultimate = values[12 + side : 20 : 2]
        slope = slopes[side] / (1 + stiffer * (1 - slopes[side]))
        sides += (
            plastic,
            falling,
            ultimate,
            strengths[side],
            1 + slope * modulus * plastic / abs(strengths[side]),
            residual,
        )
    if kind == "imk_bilinear":
        del capacities[2], exponents[2]
    own.library.stand_in(f"is its successor {kind}, with the same backbone; under cycles it wears a little differently")
    return _imk(own, kind, [modulus, *sides, *capacities, *exponents, *values[20:]])


def _viscous(own: Material, coefficient: float, exponent: float) -> Entry | None:
    coefficient *= own.scale.force / own.scale.deformation**exponent
    return {"type": "viscous", "coefficient": coefficient, "exponent": exponent} if coefficient else None


def _viscous_damper(own: Material) -> Entry | None:
    brace, coefficient, exponent, *rest = own.numbers((3, 4, 8))
    if any(rest[:1]):
        raise UnsupportedError("has a gap, which is not supported")
    entry = _viscous(own, coefficient, exponent)
    return entry and entry | {"stiffness": own.stiffness(brace)}


def _self_centring(own: Material) -> Entry:
    first, second, strength, dissipation, *rest = own.numbers((4, 5, 6, 7))
    if any(rest[:2]):
        raise UnsupportedError("has a slip or a bearing, which is not supported")
    entry = {"type": "flag", "stiffness": own.stiffness(first), "strength": own.force(strength)}
    return entry | {"hardening": second / first, "dissipation": dissipation}


def _multilinear(own: Material) -> Entry:
    values = own.numbers(tuple(range(4, 26, 2)))
    pairs = zip(values[::2], values[1::2], strict=True)
    return {"type": "multilinear", "points": [[own.deformation(at), own.force(force)] for at, force in pairs]}


def _wrapped(own: Material, tag: float) -> str:
    if not (name := own.library.name_of(tag, own.scale)):
        raise UnsupportedError("holds a material that carries nothing; leave it out")
    return name


def _limited(own: Material, law: str) -> Entry | str:
    least, most = own.given.number("-min", -1e16), own.given.number("-max", 1e16)
    if not least < 0 < most:
        raise UnsupportedError("needs -min under zero and -max over it")
    limits = {
        field: own.deformation(each) for field, each in (("tension", most), ("compression", least)) if abs(each) < 1e15
    }
    return {"type": "strain_limit", "law": law} | limits if limits else law


def _fatigue(own: Material) -> Entry | str:
    entry = {"type": "fatigue", "law": _wrapped(own, *own.numbers((1,))), "holds_in_compression": True}
    entry |= {
        "strain_at_one_cycle": own.deformation(own.given.number("-E0", 0.191)),
        "slope": own.given.number("-m", -0.458),
    }
    return _limited(own, own.library.part(entry)) if {"-min", "-max"} & own.given.flags.keys() else entry


def _combined(own: Material, kind: str) -> Entry | str | None:
    tags = own.numbers(tuple(range(1, 11)))
    factors = own.given.values("-factors") or [1.0] * len(tags)
    if len(factors) != len(tags) or min(factors) <= 0:
        raise UnsupportedError("needs a factor over zero for each of its materials")
    scales = (own.scale._replace(force=own.scale.force * factor) for factor in factors)
    names = [own.library.name_of(tag, scale) for tag, scale in zip(tags, scales, strict=True)]
    laws = [] if kind == "series" and not all(names) else [name for name in names if name]
    return {"type": kind, "laws": laws} if len(laws) > 1 else next(iter(laws), None)


def _initial_strain(own: Material) -> Entry:
    tag, strain = own.numbers((2,))
    return {"type": "prestrain", "law": _wrapped(own, tag), "deformation": strain * own.scale.deformation}


# Each gives an entry, the name of another law that it amounts to, or None if it carries nothing.
MATERIALS: dict[str, Callable[[Material], Entry | str | None]] = {
    "Elastic": _elastic,
    "ENT": _no_tension,
    "ElasticPP": _elastic_plastic,
    "ElasticPPGap": _gap,
    "Hardening": _hardening,
    "Steel01": _steel01,
    "Steel02": _steel02,
    "SteelMPF": _steel_mpf,
    "Concrete01": lambda own: _kent_scott_park(own, own.numbers((4,))),
    "Concrete02": _concrete02,
    "Concrete04": _concrete04,
    "Hysteretic": _hysteretic,
    "Pinching4": _pinching4,
    "Bilin": lambda own: _first_imk(own, "imk_bilinear"),
    "ModIMKPeakOriented": lambda own: _first_imk(own, "imk_peak_oriented"),
    "IMKBilin": lambda own: _imk(own, "imk_bilinear", own.numbers((21,))),
    "IMKPeakOriented": lambda own: _imk(own, "imk_peak_oriented", own.numbers((23,))),
    "IMKPinching": lambda own: _imk(own, "imk_pinched", own.numbers((25,))),
    "Viscous": lambda own: _viscous(own, *own.numbers((2,))),
    "ViscousDamper": _viscous_damper,
    "SelfCentering": _self_centring,
    "MultiLinear": _multilinear,
    "MinMax": lambda own: _limited(own, _wrapped(own, *own.numbers((1,)))),
    "Fatigue": _fatigue,
    "Parallel": lambda own: _combined(own, "parallel"),
    "Series": lambda own: _combined(own, "series"),
    "InitStrainMaterial": _initial_strain,
}
FLAGS = {"MinMax": ("-min", "-max"), "Fatigue": ("-E0", "-m", "-min", "-max"), "Parallel": ("-factors",)}
