"""A member's flexibility, and the hinges that take a share of it."""

from functools import cache

import numpy as np
from numpy.polynomial import legendre

from dynamics.arrays import Floats
from dynamics.models.frame.bowing import BOWS, bow_moments, bow_shears
from dynamics.models.frame.geometry import AXIAL, TORSION, Y_END, Y_START, Z_END, Z_START, Geometry
from dynamics.models.frame.schema import FrameDescription, Hinges
from dynamics.solver.assembly import Backbone

# A hinge is a spring this much stiffer than its member, which gives up as much flexibility, so the sum is exact.
HINGE_STIFFER = 10.0
_TAPER_POINTS = 16
# With bowing, these follow the six basic forces.
BOWS_ABOUT = {"y": slice(6, 6 + BOWS), "z": slice(6 + BOWS, 6 + 2 * BOWS)}


@cache
def lobatto(count: int) -> tuple[Floats, Floats]:
    """Points and weights on 0 to 1."""
    basis = legendre.Legendre.basis(count - 1)
    points = np.concatenate([[-1], np.sort(basis.deriv().roots().real), [1]])
    return (points + 1) / 2, 1 / (count * (count - 1) * basis(points) ** 2)


def in_one_plane(stiffness: Floats, bending: str | None) -> Floats:
    """A plane frame's section is held against bending out of the plane, so that curvature is cut loose."""
    if bending is None:
        return stiffness
    kept, dropped = (1, 2) if bending == "y" else (2, 1)
    planar = stiffness.copy()
    planar[dropped, :] = planar[:, dropped] = 0
    planar[dropped, dropped] = planar[kept, kept]
    return planar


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


def compliances(frame: FrameDescription, geometry: Geometry, xi: Floats, *, as_fibres: bool = False) -> Floats:
    """At each place, the section's strains from N, Vy, Vz, T, My and Mz."""
    member, bending = geometry.member, geometry.plane_bending() if frame.plane else None
    factors = np.ones(3) if as_fibres else np.sqrt([1, member.stiffness_factor, member.stiffness_factor])
    found = np.zeros((xi.size if member.end_section else 1, 6, 6))
    for compliance, share in zip(found, xi.tolist(), strict=False):
        section = frame.section_at(member.section, member.end_section, share)
        stiffness = in_one_plane(section.stiffness, bending) * np.outer(factors, factors)
        compliance[np.ix_([0, 4, 5], [0, 4, 5])] = np.linalg.pinv(stiffness, 1e-15, hermitian=True)
        compliance[3, 3] = 1 / (section.torsion or 1.0)
        if member.shear_deformation and section.shear:
            compliance[1, 1], compliance[2, 2] = (1 / rigidity for rigidity in section.shear)
    return np.broadcast_to(found, (xi.size, 6, 6))


def flexibility_of(
    frame: FrameDescription, geometry: Geometry, load: Floats, *, as_fibres: bool, bowing: bool = False
) -> tuple[Floats, Floats]:
    """Over the basic forces, and the deformations that `load` (as in a fibre member) adds."""
    member = geometry.member
    xi, weights = lobatto(_TAPER_POINTS if member.end_section or bowing else member.points)
    basic, from_load = section_forces(xi, geometry.length, bowing=bowing)
    strains = compliances(frame, geometry, xi, as_fibres=as_fibres) * (weights * geometry.length)[:, None, None]
    flexed = basic.transpose(0, 2, 1) @ strains
    return (flexed @ basic).sum(axis=0), (flexed @ from_load).sum(axis=0) @ load


def hinge_laws(hinges: Hinges | None, flexibility: Floats, active: Floats) -> dict[int, Backbone]:
    """By basic force. Ratios refer to the member in double curvature, 6EI/L, or to EA/L."""
    if hinges is None:
        return {}
    laws = (
        {AXIAL: hinges.backbone(1 / flexibility[AXIAL, AXIAL], hinges.yield_axial, HINGE_STIFFER)}
        if hinges.yield_axial
        else {}
    )
    for strength, start, end in ((hinges.yield_moment_y, Y_START, Y_END), (hinges.yield_moment_z, Z_START, Z_END)):
        if strength:
            stiffness = 1 / float(np.linalg.eigvalsh(flexibility[start : end + 1, start : end + 1])[0])
            sides = {
                "start": (start, strength[::-1]),
                "end": (end, strength),
            }  # the start's moment opposes its section's
            laws |= {
                basic: hinges.backbone(stiffness, own, HINGE_STIFFER)
                for side, (basic, own) in sides.items()
                if hinges.ends in (side, "both")
            }
    return {basic: law for basic, law in laws.items() if active[basic]}
