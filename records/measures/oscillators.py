"""The peak of damped linear oscillators under a record that is linear between its samples, exactly.

With y = ω²·u, the motion within a step is y(t) = −g(t) + 2ζ·g′/ω + Re(z·e^(σt)), where σ = −ζω + iω_d. Each change of
the slope g′ at a sample adds κ times itself to z, so the kernel follows w = z/κ. A first pass finds y for many
oscillators at once: at every sample, or for slow ones at every fourth. A second looks in between, only where a bound
on |z| allows a higher peak.
"""

import math

import numpy as np

from compiling.decorators import inlined, kernel
from compiling.vectors import WIDTH, aligned, greater, load, root, splat, spread, store
from records.record import Samples

LANES, BLOCK = 16, 32
# Rows of `lanes`, each LANES long. They share one array so that the compiler can see that they do not overlap.
_W_RE, _W_IM, _PEAK, _SWING, _TURN_RE, _TURN_IM, _KAPPA_RE, _KAPPA_IM, _STRAY, _LAG = range(0, 10 * LANES, LANES)
# The first rows are kept for each block of steps: w at its start, and the largest |y| and |w|² noted within it.
_KEPT_ROWS = 4
_PRECISION = 1e-10
_SLOW = 0.3  # rad a step

Room = tuple[Samples, Samples, Samples, Samples]


def room_for(samples: int) -> Room:
    """What the kernel works in: each step's slope, each block's jolt, the lanes, and what is kept of them."""
    blocks = (samples - 1) // BLOCK + 1
    return np.zeros(samples), np.zeros(blocks), aligned(_LAG + LANES), aligned(blocks * _KEPT_ROWS * LANES)


@inlined
def _turned(z: complex, sigma: complex, time: float) -> complex:
    return z * math.exp(sigma.real * time) * complex(math.cos(sigma.imag * time), math.sin(sigma.imag * time))


@inlined
def _turning_point(z: complex, sigma: complex, slope: float, early: float, late: float, rising: bool) -> float:
    """Where y′ = Re(σ·z·e^(σt)) − g′ changes sign, by Newton's method kept inside the bracket."""
    time = (early + late) / 2
    for _ in range(100):
        rate = sigma * _turned(z, sigma, time)
        velocity = rate.real - slope
        if (velocity > 0) == rising:
            early = time
        else:
            late = time
        step = velocity / (sigma * rate).real
        if abs(step * velocity) <= _PRECISION * min(abs(z), abs(rate) * (late - early)):
            break
        time = time - step if early < time - step < late else (early + late) / 2
    return time


@inlined
def _peak_within(z: complex, sigma: complex, start: float, slope: float, early: float, late: float) -> float:
    """The largest |y| at a turning point from `early` to `late`. `start` is the linear part of y at t = 0."""
    half_period, curvature = math.pi / sigma.imag, sigma * sigma * z
    # y′ is monotonic between the zeros of y″, which are half a damped period apart.
    zero = (math.pi / 2 - math.atan2(curvature.imag, curvature.real)) / sigma.imag
    zero += half_period * (math.floor((early - zero) / half_period) + 1)
    rising, peak = (sigma * _turned(z, sigma, early)).real > slope, 0.0
    for _ in range(4):
        until = min(zero, late)
        if ((sigma * _turned(z, sigma, until)).real > slope) != rising:
            time = _turning_point(z, sigma, slope, early, until, rising)
            peak = max(peak, abs(start - slope * time + _turned(z, sigma, time).real))
            rising = not rising
        if until == late:
            break
        early, zero = until, zero + half_period
    return peak


@inlined
def _eight_steps(ground: Samples, slopes: Samples, first: int, lanes: Samples, lane: int) -> None:
    """For one vector of oscillators."""
    re, im, peak = load(lanes, _W_RE + lane), load(lanes, _W_IM + lane), load(lanes, _PEAK + lane)
    turn_re, turn_im, swing = load(lanes, _TURN_RE + lane), load(lanes, _TURN_IM + lane), load(lanes, _SWING + lane)
    kappa_re, kappa_im, lag = load(lanes, _KAPPA_RE + lane), load(lanes, _KAPPA_IM + lane), load(lanes, _LAG + lane)
    for step in range(8):
        slope = spread(slopes, first + step)
        if step % 4 == 0:
            swing = greater(swing, re * re + im * im)
        peak = greater(abs(lag * slope - spread(ground, first + step) + kappa_re * re - kappa_im * im), peak)
        change = spread(slopes, first + step + 1) - slope
        re, im = change + turn_re * re - turn_im * im, turn_re * im + turn_im * re
    store(lanes, _W_RE + lane, re)
    store(lanes, _W_IM + lane, im)
    store(lanes, _PEAK + lane, peak)
    store(lanes, _SWING + lane, swing)


@inlined
def _leaps(ground: Samples, slopes: Samples, first: int, stop: int, lanes: Samples, lane: int) -> None:
    """The same in leaps of four steps, with the second to the fourth power of a step's turn."""
    re, im, peak = load(lanes, _W_RE + lane), load(lanes, _W_IM + lane), load(lanes, _PEAK + lane)
    re_1, im_1, swing = load(lanes, _TURN_RE + lane), load(lanes, _TURN_IM + lane), load(lanes, _SWING + lane)
    kappa_re, kappa_im, lag = load(lanes, _KAPPA_RE + lane), load(lanes, _KAPPA_IM + lane), load(lanes, _LAG + lane)
    re_2, im_2 = re_1 * re_1 - im_1 * im_1, re_1 * im_1 + re_1 * im_1
    re_3, im_3 = re_2 * re_1 - im_2 * im_1, re_2 * im_1 + re_1 * im_2
    re_4, im_4 = re_2 * re_2 - im_2 * im_2, re_2 * im_2 + re_2 * im_2
    for at in range(first, stop, 4):
        slope = spread(slopes, at), spread(slopes, at + 1), spread(slopes, at + 2), spread(slopes, at + 3)
        swing = greater(swing, re * re + im * im)
        peak = greater(abs(lag * slope[0] - spread(ground, at) + kappa_re * re - kappa_im * im), peak)
        a, b, c, d = slope[1] - slope[0], slope[2] - slope[1], slope[3] - slope[2], spread(slopes, at + 4) - slope[3]
        re, im = (
            d + re_1 * c + re_2 * b + re_3 * a + re_4 * re - im_4 * im,
            im_1 * c + im_2 * b + im_3 * a + im_4 * re + re_4 * im,
        )
    store(lanes, _W_RE + lane, re)
    store(lanes, _W_IM + lane, im)
    store(lanes, _PEAK + lane, peak)
    store(lanes, _SWING + lane, swing)


@inlined
def _sweep(ground: Samples, slopes: Samples, lanes: Samples, kept: Samples, leaping: bool) -> None:
    blocks = kept.size // (_KEPT_ROWS * LANES)
    for block in range(blocks):
        base = block * _KEPT_ROWS * LANES
        for lane in range(0, 2 * LANES, WIDTH):
            store(kept, base + lane, load(lanes, _W_RE + lane))
            store(lanes, _PEAK + lane, splat(0.0))
        # The last block may be short, and is left to the second pass.
        start, stop = block * BLOCK, (block + (block < blocks - 1)) * BLOCK
        for lane in range(0, LANES * leaping, WIDTH):
            _leaps(ground, slopes, start, stop, lanes, lane)
        for first in range(stop if leaping else start, stop, 8):
            for lane in range(0, LANES, WIDTH):
                _eight_steps(ground, slopes, first, lanes, lane)
        for lane in range(_PEAK, _PEAK + 2 * LANES, WIDTH):
            store(kept, base + lane, load(lanes, lane))


@inlined
def _bound(jolts: Samples, lanes: Samples, kept: Samples) -> None:
    """Put the most that |y| can reach in each block in place of its swing, and the highest noted in the lanes."""
    stride = _KEPT_ROWS * LANES
    for lane in range(0, LANES, WIDTH):
        peak = splat(0.0)
        for block in range(jolts.size):
            base, most = block * stride + lane, splat(np.inf)
            peak = greater(peak, load(kept, base + _PEAK))
            if block < jolts.size - 2:
                most = greater(load(kept, base + _PEAK), load(kept, base + stride + _PEAK))
                most = most + load(lanes, _STRAY + lane) * (root(load(kept, base + _SWING)) + spread(jolts, block))
            store(kept, base + _SWING, most)
        store(lanes, _PEAK + lane, peak)


@inlined
def _reach(angle: float) -> float:
    """How far y can stray from its chord while the oscillator turns so far, as a multiple of |z|."""
    return min(angle**2 / 8, 2.0)


@inlined
def _look_closer(
    ground: Samples, slopes: Samples, dt: float, sigma: complex, lane: int, lanes: Samples, kept: Samples
) -> float:
    stride, peak = _KEPT_ROWS * LANES, float(lanes[_PEAK + lane])
    turn = complex(lanes[_TURN_RE + lane], lanes[_TURN_IM + lane])
    kappa, lag = complex(lanes[_KAPPA_RE + lane], lanes[_KAPPA_IM + lane]), lanes[_LAG + lane]
    per_reach, period = 1 / _reach(abs(sigma) * dt), 2 * math.pi / sigma.imag
    for block in range(kept.size // stride):
        base = block * stride + lane
        if kept[np.uint64(base + _SWING)] <= peak:
            continue
        z = kappa * complex(kept[base + _W_RE], kept[base + _W_IM])
        for at in range(block * BLOCK, min((block + 1) * BLOCK, ground.size - 1)):
            here, following = np.uint64(at), np.uint64(at + 1)  # to spare the checks for a negative index
            slope = slopes[here]
            start, end, after = lag * slope - ground[here], lag * slope - ground[following], z * turn
            at_ends = max(abs(start + z.real), abs(end + after.real))
            peak = max(peak, at_ends)
            # To pass the peak, |z| must bridge the gap both from the chord and from the linear part.
            goal = peak * (1 + _PRECISION)
            needed = max((goal - at_ends) * per_reach, goal - max(abs(start), abs(end)))
            if z.real**2 + z.imag**2 > needed**2:
                # The envelope of y is convex, so of many cycles in a step only the first and the last matter.
                for window in range(1 + (period < dt)):
                    early, late = (dt - period, dt) if window else (0.0, min(dt, period))
                    peak = max(peak, _peak_within(z, sigma, start, slope, early, late))
            change = slopes[following] - slope
            z = complex(after.real + kappa.real * change, after.imag + kappa.imag * change)
    return peak


@kernel
def peak_responses(ground: Samples, dt: float, omegas: Samples, damping: float, room: Room, out: Samples) -> None:
    slopes, jolts, lanes, kept = room
    for at in range(ground.size - 1):
        slopes[at] = (ground[at + 1] - ground[at]) * (1 / dt)
    # The most that w can grow between two notes of its size.
    for at in range(0, ground.size - 3, 4):
        jolt = (
            abs(slopes[at + 1] - slopes[at])
            + abs(slopes[at + 2] - slopes[at + 1])
            + abs(slopes[at + 3] - slopes[at + 2])
        )
        jolts[at // BLOCK] = max(jolts[at // BLOCK], jolt)
    damped = math.sqrt(1 - damping * damping)
    for first in range(0, omegas.size, LANES):
        leaping = True
        for lane in range(LANES):
            omega = omegas[min(first + lane, omegas.size - 1)]
            leaping &= omega * dt < _SLOW
            turn = _turned(1.0 + 0.0j, omega * complex(-damping, damped), dt)
            kappa = complex(-2 * damping, (2 * damping * damping - 1) / damped) * (1 / omega)
            at_rest = (
                ground[0] * complex(1.0, -damping / damped) * kappa.conjugate() * (omega * damped) ** 2 + slopes[0]
            )
            lanes[_W_RE + lane], lanes[_W_IM + lane] = at_rest.real, at_rest.imag
            lanes[_TURN_RE + lane], lanes[_TURN_IM + lane] = turn.real, turn.imag
            lanes[_KAPPA_RE + lane], lanes[_KAPPA_IM + lane] = kappa.real, kappa.imag
            lanes[_LAG + lane] = 2 * damping / omega
        for lane in range(LANES):
            omega = omegas[min(first + lane, omegas.size - 1)]
            lanes[_STRAY + lane] = _reach(omega * dt * (4 if leaping else 1)) / (omega * damped)  # |κ| is 1/ω_d
        _sweep(ground, slopes, lanes, kept, leaping)
        _bound(jolts, lanes, kept)
        for lane in range(min(LANES, omegas.size - first)):
            sigma = omegas[first + lane] * complex(-damping, damped)
            out[first + lane] = _look_closer(ground, slopes, dt, sigma, lane, lanes, kept)
