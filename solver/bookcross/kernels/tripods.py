"""The search for violated cuts on tripods. ``figures`` has their inequality and their records.

It begins with a known cut, takes out or adds some tripods, and then moves one centre or terminal at a time.
"""

from typing import NamedTuple

import numpy as np

from bookcross.kernels.arrays import IntMatrix
from bookcross.kernels.compiling import fast_kernel, inline, kernel
from bookcross.kernels.figures import (
    DAMPING,
    LEMMA_HEAD,
    MOST_TRIPOD_PAIRS,
    TRIPODS,
    Figure,
    Graph,
    Harvest,
    Numbers,
    RealMatrix,
    Seeds,
    list_tripod_pairs,
    side_of,
)
from bookcross.kernels.randomness import State, below, uniform
from bookcross.kernels.routes import BLOCKED, FAR, Router, reset, route, trace
from bookcross_models.problem import Ints

MOST_TRIPODS = 9
ENDS = 3  # of a tripod


class Tripods(NamedTuple):
    """Leg ``3 j + i`` runs from terminal i to centre j. Its row of ``walks`` holds a length and the edges."""

    ends: Ints  # the three terminals, and then the centres
    walks: IntMatrix
    charge: RealMatrix  # for each leg and each edge, the value of their pairs, with the toll
    stale: Ints  # whether a leg has changed since its charges were added up

    @staticmethod
    def of(n: int, m: int) -> "Tripods":
        legs = ENDS * MOST_TRIPODS
        walks, charge = np.empty((legs, 2 * n + 3), np.int64), np.empty((legs, m), np.float32)
        return Tripods(np.empty(ENDS + MOST_TRIPODS, np.int64), walks, charge, np.empty(legs, np.int64))


class Plan(NamedTuple):
    toll: float  # for each pair of edges, which keeps cuts short
    state: State
    sweeps: float
    noise: float
    drop: float
    grow: float


@inline
def _is_arm(leg: int, end: int) -> bool:
    return (leg % ENDS == end) | (leg // ENDS + ENDS == end)


@inline
def _are_opposed(leg: int, other: int) -> bool:
    return (leg % ENDS != other % ENDS) & (leg // ENDS != other // ENDS)


@kernel
def _take(numbers: Numbers, at: int, edges: IntMatrix, held: Tripods, state: State) -> int:
    """Hold the tripods of a record, and return their number. Either side of a K3,3 may be the centres."""
    is_k33 = numbers[at] != TRIPODS
    count = 3 if is_k33 else np.int64(numbers[at + 2])
    is_turned = is_k33 & (uniform(state) < 0.5)
    at += 2 + 2 * numbers[at + 1] if is_k33 else LEMMA_HEAD
    for w in range(ENDS * count):
        leg = w % 3 * 3 + w // 3 if is_k33 and not is_turned else w
        first = last = np.int64(numbers[at])
        length = held.walks[leg, 0] = np.int64(numbers[at + 1])
        for t in range(length):
            place = length - t if is_turned else 1 + t
            e = held.walks[leg, place] = numbers[at + 2 + t]
            last ^= edges[e, 0] ^ edges[e, 1]
        held.ends[leg % ENDS] = last if is_turned else first
        held.ends[ENDS + leg // ENDS] = first if is_turned else last
        held.stale[leg] = 1
        at += 2 + length
    return count


@kernel
def _drop(gone: int, last: int, held: Tripods) -> None:
    """Put the last tripod in the place of another."""
    held.ends[ENDS + gone] = held.ends[ENDS + last]
    for i in range(ENDS):
        for t in range(held.walks[ENDS * last + i, 0] + 1):
            held.walks[ENDS * gone + i, t] = held.walks[ENDS * last + i, t]


@fast_kernel
def _prepare(
    leg: int, legs: int, x: RealMatrix, toll: float, graph: Graph, held: Tripods, router: Router, arm: int
) -> None:
    """Give each edge its price as a part of this leg, and block the vertices of the opposed legs."""
    price, distance, m = router.price[0], router.distance[arm], graph.m
    reset(router.price, distance)
    for other in range(legs):
        if _are_opposed(leg, other):
            walk, charge = held.walks[other], held.charge[other]
            if held.stale[other]:
                held.stale[other] = 0
                for e in range(m):
                    charge[e] = np.float32(toll * walk[0])
                for t in range(1, walk[0] + 1):
                    row = x[min(walk[t], m - 1)]
                    for e in range(m if walk[t] < m else 0):
                        charge[e] += row[e]
            for e in range(m):
                price[e] += charge[e]
            v = held.ends[other % ENDS]
            distance[2 * v] = BLOCKED
            for t in range(1, walk[0] + 1):
                v ^= graph.edges[walk[t], 0] ^ graph.edges[walk[t], 1]
                distance[2 * v] = BLOCKED


@kernel
def _move(
    end: int, count: int, noise: float, x: RealMatrix, graph: Graph, held: Tripods, router: Router, plan: Plan
) -> float:
    """Put a terminal or centre where its legs, the *arms*, cost least. Returns that cost, or ``FAR``."""
    arms = np.int64(0)
    for leg in range(ENDS * count):
        if _is_arm(leg, end):
            _prepare(leg, ENDS * count, x, plan.toll, graph, held, router, arms)
            source = held.ends[leg // ENDS + ENDS if end < ENDS else leg % ENDS]
            route(source, np.float64(count), graph.adjacency, router, arms)
            arms += 1
    least, cost, spot = np.float64(FAR), np.float64(FAR), -1
    for v in range(router.distance.shape[1] // 2):
        total = 0.0
        for arm in range(arms):
            total += router.distance[arm, 2 * v] if router.distance[arm, 2 * v] >= 0 else FAR
        noisy = total * (1 + noise * uniform(plan.state)) if total < least else total
        if noisy < least:
            least, cost, spot = noisy, total, v
    arms = np.int64(0)
    for leg in range(ENDS * count if spot >= 0 else 0):
        if _is_arm(leg, end):
            trace(2 * spot, router.via[arms], graph.edges, end >= ENDS, held.walks[leg])
            held.ends[end], held.stale[leg] = spot, 1
            arms += 1
    return cost


@kernel
def _keep_if_violated(count: int, graph: Graph, figure: Figure, held: Tripods, harvest: Harvest) -> None:
    """The point is then pushed towards the cut, so that the next search finds another."""
    numbers, ends = harvest.found
    first, length = ends[harvest.count[0]], 0
    for leg in range(ENDS * count):
        length += held.walks[leg, 0]
    if length * length > 2 * MOST_TRIPOD_PAIRS or first + LEMMA_HEAD + 3 * length > len(numbers):
        return
    numbers[first], numbers[first + 1], numbers[first + 2] = TRIPODS, 0, count
    side, at = side_of(numbers, first), first + LEMMA_HEAD
    for leg in range(ENDS * count):
        numbers[at] = held.ends[leg % ENDS]
        for t in range(held.walks[leg, 0] + 1):
            numbers[at + 1 + t] = held.walks[leg, t]
        at += 2 + held.walks[leg, 0]
    x, m, size = (
        harvest.x,
        np.uint32(graph.m),
        list_tripod_pairs(numbers, first, at, graph, figure, np.int64(0)),
    )
    left = mass = 0.0
    for i in range(size):
        value = x[np.uint32(figure.pairs[i]) // m, np.uint32(figure.pairs[i]) % m]
        left += value
        mass += value * (1.0 - value) + 0.002
    if left < side * (1 - harvest.margin):
        for i in range(size):
            e, f = np.uint32(figure.pairs[i]) // m, np.uint32(figure.pairs[i]) % m
            push = DAMPING * (side - left) * (x[e, f] * (1.0 - x[e, f]) + 0.002) / mass
            x[e, f] = x[f, e] = min(1.0, x[e, f] + push)
        harvest.count[0] += 1
        ends[harvest.count[0]] = at


@kernel
def gather(
    seeds: Seeds, plan: Plan, graph: Graph, figure: Figure, held: Tripods, router: Router, harvest: Harvest
) -> None:
    """Search from each seed, which is a cut on a K3,3 or on tripods, and harvest what ends up violated."""
    state = plan.state
    for start in seeds.starts:
        count = _take(seeds.numbers, start, graph.edges, held, state)
        draw = uniform(state)
        wanted = min(count + 2, MOST_TRIPODS) if count < 5 or draw < plan.grow else count
        if wanted == count and draw > 1 - plan.drop:
            count -= 1
            _drop(below(state, count + 1), count, held)
        first, added = below(state, ENDS + wanted), wanted - count
        moves = added + int(plan.sweeps * (ENDS + wanted))
        for move in range(moves):
            end = ENDS + count if move < added else (first + move) % (ENDS + count)
            count += move < added
            noise = plan.noise if 2 * move < moves else 0.0
            if _move(end, count, noise, harvest.x, graph, held, router, plan) >= FAR:
                break
        else:
            _keep_if_violated(count, graph, figure, held, harvest)
