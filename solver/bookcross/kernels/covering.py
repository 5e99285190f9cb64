"""The LP of the branch and cut:  min sum(size x)  subject to  A x >= side  and  x >= 0.

A column is an orbit of ``size`` pairs of edges, or a single pair. The LP is solved by the proximal method of
multipliers, with coordinate ascent on the dual. Any multipliers give a valid bound, so it can stop at any
time. Its points lie inside the optimal face, where they attract better cuts than a simplex vertex does.

The kernels work on ``u = root x``, where ``root`` is the square root of the size. Distances are then those
of the LP on all pairs, so that one step length suits every group. A pair that costs c counts as c pairs.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bookcross.kernels.compiling import fast_kernel, kernel
from bookcross.kernels.randomness import State, below
from bookcross.kernels.vectors import WIDTH, prefetch
from bookcross_models.problem import Floats, Ints

Indices = NDArray[np.int32]
Reals = NDArray[np.float32]

STRIDE = 4  # proximal steps, over which the multipliers are averaged
REST = 3  # sweeps for which a slack row is left alone
FETCHED = 80  # entries of a row that are fetched ahead, since the processor cannot guess a random order


class Rows(NamedTuple):
    """Row r has the entries ``start[r]:start[r + 1]``. A value is a whole number over its column's root."""

    start: Ints
    column: Indices
    value: Reals
    side: Ints


class Iterate(NamedTuple):
    """A primal and a dual point. ``best_y`` receives the multipliers with the best bound."""

    root: Reals
    u: Reals
    z: Reals  # room, for each column
    load: Reals  # likewise
    y: Floats
    mean_y: Floats  # room, for each row
    best_y: Floats
    visit: Ints  # the rows, in any order
    rest: Ints  # zeros, for each row


class Schedule(NamedTuple):
    """So many ``strides`` of proximal steps of length ``tau``, or until the bound exceeds ``goal``."""

    strides: int
    sweeps: int
    tau: float
    goal: float
    near: float  # a column this close to becoming positive counts towards a row's curvature


@fast_kernel
def _scaled_bound(gain: float, root: Reals, load: Reals) -> float:
    """The bound of the best multiple of the multipliers, whose weighted sides add up to ``gain``.

    An overloaded pair costs its whole excess, as if it were sure to cross. With thousands of pairs that are
    each overloaded by a thousandth, it is far cheaper to shrink all multipliers by a few thousandths. The
    best divisor is the load that is exceeded by pairs of total load ``gain``.
    """
    low, high, excess = np.float32(0.9), np.float32(1.5), np.float32(0)
    for _ in range(14):
        middle, heavy, excess = (low + high) / np.float32(2), np.float32(0), np.float32(0)
        for j in range(len(root)):
            over = load[j] - middle * root[j] * root[j]
            heavy += load[j] if over > 0 else np.float32(0)
            excess += over if over > 0 else np.float32(0)
        low, high = (middle, high) if heavy > gain else (low, middle)
    return (gain - excess) / middle


@fast_kernel
def _sweep(rows: Rows, iterate: Iterate, schedule: Schedule, state: State) -> None:
    """Take a Newton step on each multiplier, in a random order. That costs O(entries).

    Unsigned numbers spare numba its test for negative indices.
    """
    start, column, value, side = rows
    z, y, visit, rest = iterate.z, iterate.y, iterate.visit, iterate.rest
    tau, near, zero = schedule.tau, np.float32(-schedule.near), np.float32(0)
    for k in range(len(y)):
        other = k + below(state, len(y) - k)
        visit[other], visit[k] = visit[k], visit[other]
    for k, r in enumerate(visit):
        soon = start[visit[min(k + 2, len(y) - 1)]]
        for t in range(soon, soon + FETCHED, WIDTH):
            prefetch(column, t)
            prefetch(value, t)
        if rest[r] > 0:
            rest[r] -= 1
            continue
        first, end = np.uint64(start[r]), np.uint64(start[r + 1])
        left, curvature, length = zero, zero, zero
        for t in range(first, end):
            a, level = value[t], z[np.uint32(column[t])]
            left += a * level if level > zero else zero
            curvature += a * a if level > near else zero
            length += a * a
        # One entry more, of average size, keeps the step finite.
        curvature += (length + np.float32(1e-3)) / np.float32(end - first + np.uint64(end == first))
        change = max(-y[r], (side[r] - left) / (tau * curvature))
        if change != 0:
            y[r] += change
            push = np.float32(tau * change)
            for t in range(first, end):
                z[np.uint32(column[t])] += push * value[t]
        elif left > side[r] + 0.05:
            rest[r] = REST


@fast_kernel
def ascend(rows: Rows, iterate: Iterate, schedule: Schedule, state: State) -> float:
    """Improve both points in place, and return an estimate of the bound of ``best_y``.

    Throughout, ``z = u - tau (root - A'y)``, whose positive part is the next ``u``. The multipliers are
    judged by their mean over a few steps, in which their errors cancel.
    """
    start, column, value, side = rows
    root, u, z, load, y, mean_y, best_y, _, _ = iterate
    tau, best = schedule.tau, -1e9
    for j in range(len(u)):
        z[j] = u[j] - tau * root[j]
    for r in range(len(y)):
        push = np.float32(tau * y[r])
        for t in range(np.uint64(start[r]), np.uint64(start[r + 1] if push > 0 else 0)):
            z[np.uint32(column[t])] += push * value[t]
    for _ in range(schedule.strides):
        gain = 0.0
        for j in range(len(u)):
            load[j] = root[j] * root[j]
        for step in range(STRIDE):
            for _ in range(schedule.sweeps):
                _sweep(rows, iterate, schedule, state)
            for r in range(len(y)):
                mean_y[r] = (mean_y[r] if step else 0) + y[r] / STRIDE
                gain += y[r] * side[r] / STRIDE
            for j in range(len(u)):
                moved = max(z[j], np.float32(0))
                load[j] += root[j] * (z[j] - u[j]) * np.float32(1 / (tau * STRIDE))
                z[j] += moved - u[j]
                u[j] = moved
        bound = _scaled_bound(gain, root, load)
        if bound > best:
            best = bound
            for r in range(len(y)):
                best_y[r] = mean_y[r]
            if best > schedule.goal:
                break
    return best


@kernel
def add_loads(rows: Rows, root: Reals, weights: Ints, load: Ints) -> None:
    """Add up the weighted rows, in integers. Rounding restores each entry's whole number exactly."""
    start, column, value, _ = rows
    for r in range(len(weights)):
        for t in range(start[r], start[r + 1] if weights[r] else 0):
            load[column[t]] += weights[r] * np.int64(np.rint(value[t] * root[column[t]]))
