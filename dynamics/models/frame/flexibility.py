"""An elastic member's flexibility."""

from collections.abc import Sequence

import numpy as np

from dynamics.arrays import Floats
from dynamics.elements.descriptions import BASICS
from dynamics.errors import CaseError
from dynamics.models.frame.bowing import BOWS, bow_moments, bow_shears
from dynamics.models.frame.geometry import AXIAL, TORSION, Y_START, Z_START, Geometry
from dynamics.models.frame.integration import (
    Integrations,
    basic_stiffness,
    in_one_plane,
    lobatto,
    rule_of,
    section_name,
    sections_along,
    with_factor,
)
from dynamics.models.frame.schema import FrameDescription

_TAPER_POINTS = 16
# With bowing, these follow the six basic forces.
BOWS_ABOUT = {"y": slice(6, 6 + BOWS), "z": slice(6 + BOWS, 6 + 2 * BOWS)}


def section_forces(xi: Floats, length: float, *, bowing: bool = False) -> tuple[Floats, Floats]:
    """At each place, N, Vy, Vz, T, My and Mz from the basic forces; and from wx·L, wz·L²/2 and −wy·L²/2."""
    basic, load = np.zeros((xi.size, 6, 6 + 2 * BOWS if bowing else 6)), np.zeros((xi.size, 6, 3))
    basic[:, 0, AXIAL] = basic[:, 3, TORSION] = 1
    load[:, 0, 0] = 0.5 - xi
    for about, shear, moment, start, sign in (("y", 2, 4, Y_START, 1), ("z", 1, 5, Z_START, -1)):
        basic[:, moment, start], basic[:, moment, start + 1] = xi - 1, xi
        basic[:, shear, start : start + 2] = sign / length
        load[:, moment, moment - 3], load[:, shear, moment - 3] = xi * (1 - xi), sign * (1 - 2 * xi) / length
        if bowing:
            basic[:, moment, BOWS_ABOUT[about]] = sign * bow_moments(xi)
            basic[:, shear, BOWS_ABOUT[about]] = bow_shears(xi) / length
    return basic, load


def compliances(frame: FrameDescription, geometry: Geometry, xi: Floats, names: Sequence[str] = ()) -> Floats:
    """At each place, the section's strains from N, Vy, Vz, T, My and Mz. `names` are the sections there, if known."""
    member, bending = geometry.member, geometry.plane_bending() if frame.plane else None
    varies = member.end_section or member.interior_section or member.stations
    found = np.zeros((xi.size if varies else 1, 6, 6))
    for at, (compliance, share) in enumerate(zip(found, xi.tolist(), strict=False)):
        name = names[at] if names else section_name(member, geometry.length, share)
        section = frame.section_at(name, member.end_section, share)
        stiffness = with_factor(in_one_plane(section.stiffness, bending), member.stiffness_factor)
        compliance[np.ix_([0, 4, 5], [0, 4, 5])] = np.linalg.pinv(stiffness, 1e-15, hermitian=True)
        compliance[3, 3] = 1 / (section.torsion or 1.0)
        if member.shear_deformation and section.shear:
            compliance[1, 1], compliance[2, 2] = (1 / rigidity for rigidity in section.shear)
    return np.broadcast_to(found, (xi.size, 6, 6))


def _integrated(
    frame: FrameDescription, geometry: Geometry, xi: Floats, weights: Floats, names: Sequence[str], *, bowing: bool
) -> tuple[Floats, Floats]:
    basic, from_load = section_forces(xi, geometry.length, bowing=bowing)
    strains = compliances(frame, geometry, xi, names) * (weights * geometry.length)[:, None, None]
    flexed = basic.transpose(0, 2, 1) @ strains
    return (flexed @ basic).sum(axis=0), (flexed @ from_load).sum(axis=0)


def _root(flexibility: Floats, power: float) -> Floats:
    """Of each kind of force by itself, so that the result is the same from either end."""
    root = np.zeros((BASICS, BASICS))
    for own in (slice(AXIAL, AXIAL + 1), slice(Y_START, Y_START + 2), slice(Z_START, Z_START + 2)):
        values, vectors = np.linalg.eigh(flexibility[own, own])
        root[own, own] = vectors * np.where(values > 0, values, 1.0) ** power @ vectors.T
    return root


def _with_even_bows(frame: FrameDescription, geometry: Geometry, flexibility: Floats) -> Floats:
    """The bows of its own section throughout, with their share in its ends scaled so that the whole stays positive."""
    even, _ = _integrated(frame, geometry, *lobatto(_TAPER_POINTS), (), bowing=True)
    even[:BASICS, 6:] = _root(flexibility, 0.5) @ _root(even, -0.5) @ even[:BASICS, 6:]
    even[6:, :BASICS], even[:6, :6] = even[:BASICS, 6:].T, flexibility[:6, :6]
    return even


def _by_displacements(frame: FrameDescription, geometry: Geometry, *, bowing: bool) -> tuple[Floats, Floats]:
    """Its stations integrate its stiffness. Its load keeps the fixed-end forces of an ordinary member."""
    flexibility, from_load = _integrated(frame, geometry, *lobatto(_TAPER_POINTS), (), bowing=bowing)
    along = Integrations(frame).of(geometry.member, geometry.length, geometry.plane_bending() if frame.plane else None)
    own, basics = np.linalg.inv(basic_stiffness(along, np.ones(BASICS))), slice(BASICS)
    from_load[basics] = own @ np.linalg.solve(flexibility[basics, basics], from_load[basics])
    flexibility[basics, basics] = own
    return flexibility, from_load


def _apply_coefficients(geometry: Geometry, flexibility: Floats, from_load: Floats) -> None:
    """Its load keeps the fixed-end moments of an ordinary member."""
    assert geometry.member.bending_coefficients
    start, end, between = geometry.member.bending_coefficients
    change = np.linalg.solve([[start, between], [between, end]], [[4.0, 2.0], [2.0, 4.0]])
    for ends in (slice(Y_START, Y_START + 2), slice(Z_START, Z_START + 2)):
        flexibility[ends, ends], from_load[ends] = change @ flexibility[ends, ends], change @ from_load[ends]


def flexibility_of(
    frame: FrameDescription, geometry: Geometry, load: Floats, *, bowing: bool = False
) -> tuple[Floats, Floats]:
    """Over the basic forces, and the deformations that `load` (as in a fibre member) adds."""
    member = geometry.member
    xi, weights = lobatto(_TAPER_POINTS if member.end_section or bowing else 5)
    names = []
    if member.stations or (member.interior_section and not bowing):
        own = rule_of(member, geometry.length)
        (xi, weights), names = own, sections_along(member, geometry.length, own[0])
    flexibility, from_load = _integrated(frame, geometry, xi, weights, names, bowing=bowing)
    if member.stations and member.formulation == "displacement":
        flexibility, from_load = _by_displacements(frame, geometry, bowing=bowing)
    if member.bending_coefficients:
        _apply_coefficients(geometry, flexibility, from_load)
    if member.stations and np.diag(flexibility)[: BASICS if frame.plane else None].min() < 0:
        raise CaseError(f"member {member.name}: its stations give it a negative flexibility; check their weights")
    if bowing and (member.stations or member.bending_coefficients):
        flexibility = _with_even_bows(frame, geometry, flexibility)
    return flexibility, from_load @ load
