"""Each code check as a plain function, in kN, m and kPa. Keywords are the fields of that check in a job."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any, Literal, TypeVar

import numpy as np
import pandas as pd
from pydantic import Field

from dynamics.actions.combinations import Actions
from dynamics.actions.snow import Snow, roof_snow
from dynamics.actions.wind_pressure import Wind, peak_pressure, roof_across, roof_along, wall_coefficients
from dynamics.arrays import Floats
from dynamics.checks.checker import row_of
from dynamics.checks.definition import forces_at
from dynamics.checks.tables import CHECKS
from dynamics.codes import limits
from dynamics.codes.finding import Coefficient, Finding, SteelStrength
from dynamics.codes.punching import research
from dynamics.codes.punching.aci318 import check_drift
from dynamics.codes.punching.joint import Column, Edge, Loading, Slab
from dynamics.codes.punching.research import muttoni, yield_line_moment
from dynamics.codes.punching.side_by_side import check_punching, out_of_scope
from dynamics.codes.span import Span
from dynamics.codes.steel.buckling import SteelDesign, check_steel_member
from dynamics.codes.steel.column_base import BasePlate, ColumnBase
from dynamics.codes.steel.end_plate import EndPlate, EndPlateJoint, Panel
from dynamics.codes.steel.fasteners import Bolt, bolt_bearing, bolt_shear, bolt_tension, fillet_weld, t_stub
from dynamics.codes.steel.plates import Profile
from dynamics.codes.timber.dowels import Dowels, check_dowels
from dynamics.codes.timber.members import TimberDesign, at_an_angle, check_timber_member
from dynamics.models.frame.schema import SignedForce, SignedMoment
from dynamics.schema import Length, Size, Spec
from dynamics.sections.steel_figures import SteelShape, figures_of
from shakeq.errors import InvalidInputError
from workers.jobs.validation import InvalidJobError, parse

__all__ = [
    "Actions",
    "Bolt",
    "Snow",
    "Wind",
    "at_an_angle",
    "bolt_bearing",
    "bolt_shear",
    "bolt_tension",
    "column_base",
    "deflection",
    "dowels",
    "drift",
    "end_plate",
    "fillet_weld",
    "muttoni",
    "peak_pressure",
    "punching",
    "roof_across",
    "roof_along",
    "roof_snow",
    "steel_member",
    "strut_and_tie",
    "t_stub",
    "timber_member",
    "wall_coefficients",
    "yield_line_moment",
]

Given = TypeVar("Given", bound=Spec)
Section = str | Mapping[str, Any]  # a rolled profile's name, or a section of a job without its material
Diagram = float | Sequence[float]  # uniform; at the start and the end; or at the start, the middle and the end
_PLACES = np.linspace(0, 1, 41)
_MODULUS = 210e6
_SIDES = {"+z": 1, "-z": -1, None: 0}


class _Steel(Spec):
    section: Annotated[SteelShape, Field(discriminator="type")]
    yield_strength: SteelStrength


class _Member(Spec):
    length: Length
    axial: SignedForce
    moment_y: list[SignedMoment] = Field(min_length=1, max_length=3)
    moment_z: list[SignedMoment] = Field(min_length=1, max_length=3)

    def forces(self) -> Floats:
        """The shears follow from the moments."""
        stations = np.zeros((3, 6))
        stations[:, 0] = self.axial
        for given, moment, shear, sign in ((self.moment_y, 4, 2, 1), (self.moment_z, 5, 1, -1)):
            stations[:, moment] = np.interp([0, 0.5, 1], np.linspace(0, 1, len(given)), given)
            stations[:, shear] = sign * np.gradient(stations[:, moment], self.length / 2, edge_order=2)
        return forces_at(0, _PLACES)({"forces": stations.reshape(1, -1)}).round(9)

    def span(self, *figures: float | Floats) -> Span:
        bending_y, bending_z, torsion, depths = (np.broadcast_to(each, _PLACES.shape) for each in figures)
        return Span(_PLACES * self.length, bending_y, bending_z, torsion, depths, slice(None))


class _Timber(Spec):
    width: Size
    depth: Size
    duration: Coefficient


class _Column(Spec):
    column: tuple[Size, Size]
    edges: tuple[Edge, ...]


class _AroundAJoint(Spec):
    other_moment: SignedMoment | None
    column_shear: SignedForce
    column_end: Literal["+z", "-z"] | None


def _parsed(kind: type[Given], **fields: Any) -> Given:
    try:
        return parse(kind, fields)
    except InvalidJobError as error:
        raise InvalidInputError(422, [(fault.place, fault.message) for fault in error.faults]) from None


def _table(findings: Iterable[Finding]) -> pd.DataFrame:
    """The columns of the table `checks`, indexed by code and check."""
    columns = [name for name in CHECKS if name not in ("member", "combination", "time_s", "distance_m")]
    return pd.DataFrame(map(row_of, findings), columns=columns).set_index(["code", "check"])


def _steel(section: Section, yield_strength: float | str) -> _Steel:
    shape = {"type": "rolled", "profile": section} if isinstance(section, str) else dict(section)
    return _parsed(_Steel, section=shape | {"material": "steel"}, yield_strength=yield_strength)


def _member(length: float, axial: float, moment_y: Diagram, moment_z: Diagram) -> _Member:
    return _parsed(
        _Member, length=length, axial=axial, moment_y=np.ravel(moment_y).tolist(), moment_z=np.ravel(moment_z).tolist()
    )


def steel_member(
    section: Section,
    yield_strength: float | str,
    length: float,
    axial: float = 0,
    moment_y: Diagram = 0,
    moment_z: Diagram = 0,
    **design: Any,
) -> pd.DataFrame:
    """EN 1993-1-1. Tension is positive."""
    steel, member = _steel(section, yield_strength), _member(length, axial, moment_y, moment_z)
    spec = _parsed(SteelDesign, **design)
    figures = figures_of([steel.section], steel.yield_strength, spec.hot_finished)
    twist = steel.section.outline().torsion_constant
    # A span has the outline's rigidities, as in a frame; the check allows for a box's corners.
    inertias = figures.inertia_y / figures.stiffness_share_y, figures.inertia_z / figures.stiffness_share_z
    span = member.span(*(_MODULUS * each for each in inertias), _MODULUS / 2.6 * twist, figures.depth)
    return _table(check_steel_member(figures, spec, span, member.forces()))


def timber_member(
    width: float,
    depth: float,
    length: float,
    axial: float = 0,
    moment_y: Diagram = 0,
    moment_z: Diagram = 0,
    duration: float = 1,
    **design: Any,
) -> pd.DataFrame:
    """SNiP II-25-80. `duration` is the factor for the load's duration, such as 1.4 in an earthquake."""
    timber, member = (
        _parsed(_Timber, width=width, depth=depth, duration=duration),
        _member(length, axial, moment_y, moment_z),
    )
    sizes, span = np.array([[timber.width], [timber.depth]]), member.span(1, 1, 1, timber.depth)
    return _table(
        check_timber_member(_parsed(TimberDesign, **design), sizes[0], sizes[1], span, member.forces(), timber.duration)
    )


def punching(
    column: float | str | Sequence[float | str],
    force: float,
    moment_x: float = 0,
    moment_y: float = 0,
    edges: Sequence[str] = (),
    drift_ratio: float | None = None,
    gravity_force: float | None = None,
    **slab: Any,
) -> pd.DataFrame:
    """`column` is its sides along x and y, or a diameter. A moment is the force times its eccentricity along that axis.

    `edges` names the faces at the slab's edge, as in "-x". With a `drift_ratio`, ACI's rule takes the factored
    `gravity_force`, by default `force`.
    """
    is_round = np.ndim(column) == 0
    given, spec = _parsed(_Column, column=[column, column] if is_round else column, edges=edges), _parsed(Slab, **slab)
    joint = Column(given.column, tuple(sorted(set(given.edges))), is_round)
    findings = list(check_punching(spec, joint, Loading.of(force, moment_x, moment_y)))
    if drift_ratio is not None and "aci318" in spec.codes and not out_of_scope(spec, joint):
        findings.append(check_drift(spec, joint, force if gravity_force is None else gravity_force, drift_ratio))
    return _table(findings)


def strut_and_tie(
    diameter: float, thickness: float, depth: float, ratio: float, concrete_strength: float, bar_strength: float
) -> research.StrutAndTie:
    """A research model of punching, which warns outside the slabs that it was fitted on. Prefer `muttoni`.

    A square column of side c has the diameter 4c/π.
    """
    if doubt := research.strut_and_tie_doubt(ratio, concrete_strength, bar_strength, diameter / depth):
        warnings.warn(doubt, stacklevel=2)
    return research.strut_and_tie(diameter, thickness, depth, ratio, concrete_strength, bar_strength)


def _profile(section: Section, strength: float | str, gamma_m0: float) -> Profile:
    steel = _steel(section, strength)
    figures = figures_of([steel.section], steel.yield_strength)
    if not figures.is_open:
        raise InvalidInputError(422, [("section", "must be a rolled or welded I")])
    return Profile.of(figures, gamma_m0)


def end_plate(
    section: Section,
    member_strength: float | str,
    against: Section,
    axial: float = 0,
    shear: float = 0,
    moment: float = 0,
    other_moment: float | None = None,
    column_shear: float = 0,
    column_end: str | None = None,
    **plate: Any,
) -> pd.DataFrame:
    """EN 1993-1-8. `against` is a column's section, of the same steel, or "plate" for a splice.

    `other_moment` is that of a like beam across the column, and balances `moment` if they are equal. `column_shear`,
    the mean of above and below, then relieves the web between them. `column_end` is "+z" or "-z" if the column stops.
    """
    spec = _parsed(EndPlate, **plate)
    around = _parsed(_AroundAJoint, other_moment=other_moment, column_shear=column_shear, column_end=column_end)
    column = None if against == "plate" else _profile(against, member_strength, spec.gamma_m0)
    joint = EndPlateJoint(spec, _profile(section, member_strength, spec.gamma_m0), column, _SIDES[around.column_end])
    panel = None
    if around.other_moment is not None:
        unbalanced = np.array([moment - around.other_moment])
        panel = Panel(unbalanced, np.sign(unbalanced) * abs(around.column_shear))
    return _table(joint.check(np.array([[axial, 0, shear, 0, moment, 0]], dtype=float), panel))


def column_base(
    section: Section, member_strength: float | str, axial: float = 0, shear: float = 0, moment: float = 0, **plate: Any
) -> pd.DataFrame:
    """EN 1993-1-8. Tension is positive."""
    spec = _parsed(BasePlate, **plate)
    base = ColumnBase(spec, _profile(section, member_strength, spec.gamma_m0))
    return _table(base.check(np.array([[axial, 0, shear, 0, moment, 0]], dtype=float)))


def dowels(along: float, across: float = 0, duration: float = 1, **joint: Any) -> pd.DataFrame:
    """SNiP II-25-80, from the forces along and across the grain."""
    return _table(check_dowels(_parsed(Dowels, **joint), along, across, duration))


def deflection(value: float, span: float, ratio: float) -> pd.DataFrame:
    return _table([limits.deflection_limit(value, span, ratio)])


def drift(
    design_drift: float,
    height: float,
    weight: float,
    shear: float,
    limit: float = 0.005,
    reduction: float = 0.5,
    theta_limit: float = 0.1,
) -> pd.DataFrame:
    """EN 1998-1's damage limitation and θ. The design drift is in m, and q times the elastic one."""
    theta = limits.second_order_sensitivity(weight, design_drift, shear, height, theta_limit)
    return _table([limits.damage_limitation(design_drift, height, limit, reduction), theta])
