"""Soil that takes no tension, and yields a little under every loading, so that it settles cycle by cycle.

It follows the vertical law of the macro-element of Figini, Paolucci and Chatzigogos (2012). Under a share q of its
strength the plastic modulus is p₁·k·[ln(1/q) + p₂·ln(q_max/q)], and it unloads at k. With p₂ = 1 that is
2·p₁·k·ln(√q_max/q) up to q_max, so each branch is one curve. Both are kept as straight pieces, which makes a result
independent of the steps.
"""

from typing import NamedTuple

import numpy as np

from compiling.decorators import inlined
from compiling.vectors import Vector, floor, gather, greater, is_any, lesser, root, splat, where

PLASTIC_MODULUS = 0.2  # p₁
_PIECES = 32
_MODULI = np.outer([1, 2], -PLASTIC_MODULUS * np.log((np.arange(_PIECES) + 0.5) / _PIECES)).ravel()
_SLOPES = _MODULI / (1 + _MODULI)  # of first loading, and then of reloading


class Strips(NamedTuple):
    """The state of a vector of strips. Forces are shares of the strength."""

    force: Vector
    most: Vector  # the greatest force so far
    slope: Vector  # the tangent, as a share of k
    end: Vector  # the force up to which further loading keeps that slope; zero after unloading


@inlined
def _load(left: Vector, force: Vector, most: Vector) -> tuple[Vector, Vector, Vector]:
    """Go from piece to piece until the elastic force `left` is used up. Returns the force, its slope and their end."""
    zero, one, reloading_span = splat(0.0), splat(1.0), root(most)
    while True:
        reloads = force < most
        width = where(reloads, reloading_span, one) * splat(1 / _PIECES)
        piece = lesser(floor(force / width + splat(1e-9)), splat(_PIECES - 1))
        slope = where(force < one, gather(_SLOPES, piece + where(reloads, splat(_PIECES), zero)), zero)
        end, reached = lesser((piece + one) * width, where(reloads, most, one)), force + slope * left
        passes = end < reached
        if not is_any(passes):
            return reached, slope, end
        force, left = where(passes, end, force), where(passes, left - (end - force) / slope, left)


@inlined
def settling_strips(elastic: Vector, before: Strips) -> Strips:
    """The trial state, from the forces if they were elastic."""
    zero, left, loads = splat(0.0), elastic - before.force, before.force < elastic
    force, slope, end = before.force + before.slope * left, before.slope, before.end
    # A strip that was lifted has neither force nor slope, so an equal end must count as passed.
    if is_any(where(loads, end, splat(2.0)) <= force):
        force, slope, end = _load(left, before.force, before.most)
    force = where(loads, force, greater(elastic, zero))
    slope = where(loads, slope, where(elastic < zero, zero, splat(1.0)))
    return Strips(force, greater(force, before.most), slope, where(loads, end, zero))
