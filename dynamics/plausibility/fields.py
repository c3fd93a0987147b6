"""Fields that can be judged one by one, wherever in a job they stand."""

from collections.abc import Iterator
from functools import cache

from dynamics.plausibility import ranges as of
from dynamics.plausibility.ranges import Range, is_token
from dynamics.schema import Fault, Path, Spec
from dynamics.sections.library import SectionLibrary

_CONCRETE = Range("concrete's strength", 5, 200, of.MPA)
_STEEL = Range("steel's strength", 140, 2100, of.MPA)
_MODULUS = Range("a structural material's modulus", 0.3, 650, of.GPA)
_SHEAR_MODULUS = Range("a structural material's shear modulus", 0.04, 250, of.GPA)
_DENSITY = Range("a structural material's density", 0.1, 12, of.DENSITY)
_SIDE = Range("a section's side", 0.005, 20, of.METRES)
_BAR = Range("a bar's diameter", 4, 80, of.MILLIMETRES)
_PLATE = Range("a steel plate's thickness", 0.5, 200, of.MILLIMETRES)
_WELD = Range("a weld's throat", 2, 40, of.MILLIMETRES)
_SLAB = Range("a slab's thickness", 0.04, 2, of.METRES)
_SHAFT = Range("a tower's width", 0.03, 35, of.METRES)
_FLOOR_LOAD = Range("a floor's load", 0.02, 40, of.PRESSURE)
_CLADDING = Range("cladding's weight", 0.01, 8, of.PRESSURE)
_BAY = Range("a bay", 0.8, 50, of.METRES)
_FREE_LENGTH = Range("a buckling length", 0, 100, of.METRES)
_FOOTING = Range("a footing's side", 0.2, 120, of.METRES)
_TIE = Range("a tie beam's side", 0.1, 4, of.METRES)
_TRAVEL = Range("an isolator's travel", 0.01, 2, of.METRES)
_GROUND = Range("a design ground acceleration", 0.005, 0.8, of.IN_G)
_DRIFT = Range("a drift ratio", 0, 0.24, of.RATIO)
_SECTION_MODULUS = Range("a section modulus", 0, 50, of.SECTION_MODULUS)
_AREA = Range("a section's area", 0, 50, of.AREA)
_INERTIA = Range("a second moment of area", 0, 5000, of.INERTIA)
_BASIC_SPEED = Range("a basic wind speed", 10, 60, of.SPEED)
_CONCRETE_STRAINS = {
    "peak_strain": Range("concrete's strain at its peak", 0.0008, 0.03, of.RATIO),
    "ultimate_strain": Range("concrete's ultimate strain", 0, 0.15, of.RATIO),
}
_CONCRETE_LAW = {"strength": Range("concrete's strength", 1, 200, of.MPA), **_CONCRETE_STRAINS}

# By the name of a class or of any of its bases, and then by field. A list's or a mapping's values are each judged.
RANGES: dict[str, dict[str, Range]] = {
    "Concrete": {
        "strength": Range("concrete's strength", 0, 200, of.MPA),  # masonry is described as a weak concrete
        "modulus": Range("concrete's modulus", 4, 80, of.GPA),
        "density": Range("concrete's density", 0.8, 6, of.DENSITY),
        **_CONCRETE_STRAINS,
    },
    "ConcreteEnvelope": _CONCRETE_LAW,
    "Popovics": _CONCRETE_LAW,
    "Steel": {
        "yield_strength": _STEEL,
        "modulus": Range("steel's modulus", 60, 250, of.GPA),
        "density": Range("steel's density", 2.5, 12, of.DENSITY),
    },
    "ElasticMaterial": {"modulus": _MODULUS, "shear_modulus": _SHEAR_MODULUS, "density": _DENSITY},
    "ElasticSection": {
        **{"modulus": _MODULUS, "shear_modulus": _SHEAR_MODULUS, "density": _DENSITY},
        **{"area": _AREA, "inertia_y": _INERTIA, "inertia_z": _INERTIA},
    },
    "Bar": {"area": Range("the area of a bar or a row of them", 0, 0.2, of.AREA)},
    "Rectangle": {"width": _SIDE, "depth": _SIDE},
    "Tee": {"width": Range("a web's width", 0.005, 3, of.METRES), "depth": _SIDE, "flange_thickness": _SLAB},
    "Legs": {"thickness": Range("a wall's thickness", 0.002, 2.5, of.METRES)},
    "Circle": {"diameter": Range("a solid section's diameter", 0.004, 5, of.METRES)},
    "Tube": {"diameter": Range("a tube's diameter", 0.008, 15, of.METRES)},
    "Box": {"width": _SIDE, "depth": _SIDE},
    "WeldedI": {"depth": Range("a girder's depth", 0.04, 6, of.METRES), "web": _PLATE, "flange": _PLATE},
    "Bars": {"diameter": _BAR, "cover": Range("the cover to bars", 8, 200, of.MILLIMETRES)},
    "RowBars": {"top_diameter": _BAR, "side_diameter": _BAR},
    "LegBars": {"web_diameter": _BAR},
    "Ties": {"spacing": Range("the spacing of ties", 20, 700, of.MILLIMETRES), "yield_strength": _STEEL},
    "Storey": {
        "height": Range("a storey's height", 0.1, 100, of.METRES),
        "mass": Range("a floor's mass", 0, 20_000, of.TONNES),
    },
    "Damping": {"ratio": Range("a damping ratio", 0.001, 0.35, of.RATIO)},
    "BuildingModel": {
        **{"bays_x": _BAY, "bays_y": _BAY, "tributary_width": _BAY},
        "storeys": Range("a storey's height", 0.8, 25, of.METRES),
        **{"floor_loads": _FLOOR_LOAD, "roof_loads": _FLOOR_LOAD},
        "facade_load": Range("a facade's weight", 0.02, 20, of.PRESSURE),
    },
    "FloorLoads": {"loads": _FLOOR_LOAD},
    "Masonry": {
        "thickness": Range("an infill's thickness", 0.02, 0.8, of.METRES),
        "strength": Range("masonry's strength", 0.5, 45, of.MPA),
        "modulus": Range("masonry's modulus", 0.2, 40, of.GPA),
        "shear_strength": Range("masonry's shear strength", 0.03, 2.5, of.MPA),
    },
    "FlatSlab": {"thickness": _SLAB},
    "Envelope": {"spacing": _BAY, "roof_cladding": _CLADDING, "wall_cladding": _CLADDING},
    "Snow": {"ground_load": Range("snow on the ground", 0.1, 15, of.KPA)},
    "Wind": {"basic_speed": _BASIC_SPEED},
    "TowerModel": {"modulus": Range("a tower's modulus", 5, 250, of.GPA), "density": _DENSITY}
    | {"log_decrement": Range("a logarithmic decrement", 0.004, 0.6, of.RATIO)}
    | {"strouhal": Range("a Strouhal number", 0.05, 0.35, of.NUMBER)},
    "Segment": {
        **{"diameter": _SHAFT, "side": _SHAFT, "width": _SHAFT, "area": _AREA, "inertia": _INERTIA},
        **{"section_modulus": _SECTION_MODULUS, "mass_per_metre": Range("a shaft's mass", 0, 150, of.LINE_MASS)},
    },
    "TowerDetail": {"section_modulus": _SECTION_MODULUS},
    "MemberDetail": {"section_modulus": _SECTION_MODULUS},
    "BoltRing": {"area": Range("a bolt's area", 2e-5, 0.02, of.AREA)},
    "Sign": {"area": Range("a sign's area", 0, 500, of.AREA)},
    "Site": {"mean_speed_max": Range("a design mean wind speed", 8, 70, of.SPEED), "basic_speed": _BASIC_SPEED},
    "Weibull": {"scale": Range("the Weibull scale of a site's wind", 1, 15, of.SPEED)},
    "Soil": {
        "shear_modulus": Range("the ground's shear modulus", 1, 4000, of.MPA),
        "undrained_strength": Range("an undrained strength", 5, 2000, of.KPA),
        "bearing_pressure": Range("the ground's bearing pressure", 20, 20_000, of.KPA),
        "density": Range("the ground's density", 0.9, 3.2, of.DENSITY),
        "shear_wave_velocity": Range("the speed of shear waves in the ground", 50, 2500, of.NUMBER),
        "cohesion": Range("the cohesion of sand", 0.1, 50, of.KPA),
    },
    "ModulusReduction": {"pga_g": Range("a peak ground acceleration", 0.005, 1.5, of.IN_G)},
    "Springs": dict.fromkeys(("ux", "uy", "uz", "rx", "ry", "rz"), Range("a footing's spring", 2000, 1e15, of.SPRING)),
    "Sliding": {
        "friction": Range("friction under a footing", 0.1, 1.2, of.NUMBER),
        "adhesion": Range("adhesion under a footing", 5, 1000, of.KPA),
    },
    "TieBeams": {"width": _TIE, "depth": _TIE, "modulus": Range("a tie beam's modulus", 4, 250, of.GPA)},
    "_Isolator": {"displacement_limit": _TRAVEL, "design_displacement": _TRAVEL}
    | {"vertical_stiffness": Range("a bearing's vertical stiffness", 5e4, 1e15, of.SPRING)},
    "FrictionPendulum": {
        "radius": Range("a pendulum's radius", 0.5, 15, of.METRES),
        "friction": Range("a pendulum's friction", 0.005, 0.2, of.RATIO),
    },
    "LeadRubber": {"hardening": Range("a lead-rubber bearing's hardening", 0.02, 0.4, of.RATIO)},
    "Damper": {"stroke_limit": Range("a damper's stroke", 0.005, 1.5, of.METRES)},
    "FootingEntry": {"length": _FOOTING, "width": _FOOTING}
    | {"unit_weight": Range("a footing's unit weight", 5, 30, of.UNIT_WEIGHT)},
    "En1998": {"ag_g": _GROUND, "soil_factor": Range("a soil factor", 0.7, 2.5, of.NUMBER)}
    | {"tb": Range("the period TB", 0.01, 1, of.SECONDS), "tc": Range("the period TC", 0.1, 2.5, of.SECONDS)},
    "Eak2000": {"ag_g": _GROUND},
    "Asce7": {"sds_g": Range("SDS", 0.01, 2.6, of.IN_G), "sd1_g": Range("SD1", 0.01, 2.4, of.IN_G)},
    "ToPga": {"pga_g": Range("a peak ground acceleration", 0.005, 1.5, of.IN_G)},
    "ToSaT1": {"sa_g": Range("a spectral acceleration", 0.005, 3.5, of.IN_G)},
    "Spectra": {
        "yield_g": Range("a strength over the weight", 0, 3, of.IN_G),
        "periods": Range("a spectrum's period", 0, 30, of.SECONDS),
    },
    "Shaking": {"collapse_drift": Range("a drift ratio at collapse", 0.004, 1, of.RATIO)},
    "Ida": {"limit_states": _DRIFT},
    "Pushover": {"target_drift": _DRIFT},
    "DriftCheck": {"limit": Range("a limit on drift", 0, 0.04, of.RATIO)},
    "BucklingLengths": dict.fromkeys(("buckling_length_y", "buckling_length_z", "lateral_length"), _FREE_LENGTH),
    "Plate": {"thickness": _PLATE, "flange_weld": _WELD, "web_weld": _WELD, "yield_strength": _STEEL}
    | dict.fromkeys(("width", "length"), Range("a joint's plate", 0.04, 4, of.METRES)),
    "BasePlate": {"concrete_strength": _CONCRETE},
    "Slab": {
        "thickness": _SLAB,
        "tensile_strength": Range("concrete's tensile strength", 0.3, 5, of.MPA),
        "reinforcement_ratio": Range("a slab's ratio of bars", 0.001, 0.04, of.RATIO),
    },
    "Links": {"ring_area": Range("the area of a ring of links", 2e-5, 0.05, of.AREA)}
    | {"extent": Range("the reach of links", 0, 4, of.METRES)},
    "TimberDesign": {
        "bending_strength": Range("timber's bending strength", 3, 80, of.MPA),
        "tension_strength": Range("timber's tensile strength", 2, 60, of.MPA),
        "shear_strength": Range("timber's shear strength", 0.4, 8, of.MPA),
        "splitting_strength": Range("timber's strength across the grain", 0, 2, of.MPA),
    },
}
_TIMBER = {
    "modulus": Range("timber's modulus", 2, 30, of.GPA),
    "density": Range("timber's density", 0.15, 1.4, of.DENSITY),
}
_REINFORCED = Range("reinforced concrete's strength", 7, 200, of.MPA)
_SPECTRUM = Range("a spectrum's peak", 0.01, 4, of.IN_G)
_STRIPE = Range("the lowest stripe", 0, 2.5, of.IN_G)
_THINNER_SIDE = Range("a solid section's smaller side", 0, 3.5, of.METRES)
_PATCH = Range("a patch's side", 0, 20, of.METRES)
_LEAD_YIELDS = 0.002, 0.04  # m
_FOOTING_MASS = 25.0  # t on each m² of it: ten metres of concrete
# They are long, and hold no field that is judged alone.
_NOT_ENTERED = frozenset(
    ("nodes", "members", "loads", "masses", "supports", "floors", "records", "durations", "points")
)


@cache
def _ranges_of(kind: type) -> dict[str, Range]:
    return {field: own for base in reversed(kind.__mro__) for field, own in RANGES.get(base.__name__, {}).items()}


def _together(part: Spec) -> Iterator[Fault]:
    """What takes more than one value of a part."""
    fields, kind = part.__dict__, type(part).__name__
    if kind == "Rectangle" and _SIDE.holds(fields["width"]) and _SIDE.holds(fields["depth"]):
        side = min(("width", "depth"), key=fields.__getitem__)
        yield from _THINNER_SIDE.slips((side,), fields[side])
    elif kind == "Patch":
        for axis in "yz":
            yield from _PATCH.slips((axis,), abs(fields[axis][1] - fields[axis][0]))
    elif isinstance(part, SectionLibrary):
        reinforced = {getattr(each, "material", None) for each in part.sections.values() if getattr(each, "bars", None)}
        for name, material in part.materials.items():
            if name in reinforced and material.type == "concrete" and material.strength < 1e3 * _REINFORCED.low:
                yield from _REINFORCED.slips(("materials", name, "strength"), material.strength)
    elif kind == "TableTarget":
        yield from _SPECTRUM.slips(("points",), max(level for _, level in fields["points"]))
    elif (
        kind == "LeadRubber"
        and not _LEAD_YIELDS[0] <= (way := fields["yield_force"] / fields["stiffness"]) <= _LEAD_YIELDS[1]
    ):
        question = (
            "is it the stiffness after yield, and not that before?" if way > _LEAD_YIELDS[1] else "check its unit"
        )
        yield Fault(
            ("stiffness",), f"lead seldom yields outside 2 to 40 mm, and this does at {1000 * way:.3g}; {question}"
        )
    elif kind == "Ida":
        yield from _STRIPE.slips(("stripes",), min(fields["stripes"], default=None))
    elif kind == "FootingEntry" and fields["length"] and fields["width"]:
        length, width, mass = fields["length"], fields["width"], fields["mass"]
        heaviest = Range("the mass of a footing of this size", 0, _FOOTING_MASS * length * width, of.TONNES)
        yield from heaviest.slips(("mass",), mass)
        if mass and fields["rotary_inertia"] > mass * (max(length, width) ** 2 + 25):
            yield Fault(("rotary_inertia",), "is more than this footing's mass can have; is it in kg·m², and not t·m²?")


def _entries(value: object) -> Iterator[tuple[Path, object]]:
    if isinstance(value, dict | list):
        for key, each in value.items() if isinstance(value, dict) else enumerate(value):
            yield (key,), each
    else:
        yield (), value


def field_slips(part: Spec) -> Iterator[Fault]:
    """Of a part of a job and all that it holds."""
    own = _ranges_of(type(part)) | (
        _TIMBER if part.__dict__.get("type") == "timber" and "modulus" in part.__dict__ else {}
    )
    for field in type(part).model_fields:
        value = part.__dict__.get(field)
        if field in _NOT_ENTERED or not (field in own or isinstance(value, Spec | dict | list)):
            continue
        for place, each in _entries(value):
            if isinstance(each, Spec):
                yield from (slip.under(field, *place) for slip in field_slips(each))
            elif field in own and isinstance(each, float) and each and not (field == "density" and is_token(each)):
                yield from own[field].slips((field, *place), each)
    yield from _together(part)
