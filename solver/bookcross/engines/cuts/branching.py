"""Choosing how to split a case.

A split on a pair is lopsided: "it crosses" gains a crossing or more, and "it does not" next to nothing. With
symmetry the second side excludes a whole orbit, which evens that out. Without, a split on a rotation gains
on every side, but only once a few vertices near each other have one. So it pays where the gap is wide:
soon on one page, where the apex is near all vertices, and in the plane only for dense graphs. A tree
that is too large to end never gets that deep, and there pairs raise the bound sooner.
"""

import numpy as np

from bookcross.engines.cuts.cases import PairSplit, RotationSplit, Split
from bookcross.engines.cuts.pairs import PairOrbits
from bookcross.engines.cuts.relaxation import Relaxation
from bookcross.graphs.symmetry import Group
from bookcross_models.problem import Problem

ON_ONE_PAGE = 0.05  # of the gap from which rotations are split
UNFINISHED = 1.5  # how much a vertex is preferred whose rotation is begun
NEARNESS = 2.0  # and how much for each neighbour whose rotation is whole
ALMOST_CLOSED = 0.35  # a gap that nearly any further crossing closes
EFFORT = 2e6  # for the search for a stabiliser


def choose_split(relaxation: Relaxation, gap: float, may_end: bool) -> Split | None:
    """``gap`` is what the case's bound lacks. None if the point leaves nothing to split."""
    case, graph = relaxation.case, relaxation.separator.graph
    x = relaxation.matrix()
    unsettled = np.minimum(x, 1 - x).sum(axis=1)  # for each edge, how fractional its crossings are
    has_apex = graph.n > relaxation.problem.n
    wide = relaxation.parameters.rotation_gap * (ON_ONE_PAGE if has_apex else 1)
    is_wide = gap * (2 * graph.m / graph.n - 2) >= wide
    # On one page a crossing says much about the order, so further pairs gain more than a spine begun afresh.
    begins = is_wide and may_end and not (has_apex and case.crossing)
    pair = _on_a_pair(relaxation, unsettled, gap)
    # A group that only swaps a few twins would else last through the whole tree.
    gains_from_symmetry = pair is not None and len(pair.orbit) > 1
    may_rotate = relaxation.parameters.rotations and relaxation.separator.has_figures
    if may_rotate and not gains_from_symmetry and (case.rotations or begins):
        return (_on_the_spine if has_apex else _on_a_rotation)(relaxation, unsettled) or pair
    return pair


def _on_a_pair(relaxation: Relaxation, unsettled: np.ndarray, gap: float) -> PairSplit | None:
    """A pair that is fractional, lies in short cuts, joins two unsettled edges, and has a large orbit.

    Both sides gain more if the edges lie far apart in the graph. Unsettled edges help only the side on which
    the pair crosses. Once that side closes anyway, what counts is how much the other side gains.
    """
    problem, group = relaxation.problem, relaxation.case.group
    pairs, values, sizes, leverage = relaxation.free_columns()
    if not values.any():
        return None
    e, f = np.divmod(pairs, problem.m)
    doubt = np.minimum(values, 1 - values) + 1e-6
    score = (values > 0) * doubt / relaxation.closeness[e, f]
    if gap < ALMOST_CLOSED:
        score *= (leverage + 1e-6) * sizes
    else:
        score *= (unsettled[e] * unsettled[f] + 1e-6) ** 1.5 * (leverage + 1e-6) ** 0.5 * sizes**0.75
    return split_on(int(pairs[score.argmax()]), problem, group, relaxation.orbits)


def split_on(pair: int, problem: Problem, group: Group | None, orbits: PairOrbits | None) -> PairSplit:
    """``orbits`` are those of ``group``."""
    if group is None or orbits is None:
        return PairSplit(pair, np.array([pair], dtype=np.int32))
    stabiliser = group.stabiliser(*problem.edges[list(divmod(pair, problem.m))].tolist(), effort=EFFORT)
    orbit = orbits.members(pair, problem.m)
    return PairSplit(pair, orbit, group, stabiliser if stabiliser.order > 1 else None)


def _on_the_spine(relaxation: Relaxation, unsettled: np.ndarray) -> RotationSplit | None:
    """On one page, place the vertex whose edges are most unsettled. Edge ``m + v`` joins v to the apex."""
    problem = relaxation.problem
    at_vertex = np.bincount(problem.edges.ravel(), np.repeat(unsettled, 2), problem.n)
    spokes = problem.m + np.argsort(-at_vertex, kind="stable")
    return RotationSplit.extending(relaxation.case.rotations, problem.n, spokes.tolist())


def _on_a_rotation(relaxation: Relaxation, unsettled: np.ndarray) -> RotationSplit | None:
    """Take the vertex with the most unsettled edges, preferring those near the rotations so far."""
    problem, rotations = relaxation.problem, relaxation.case.rotations
    ends, other_ends = problem.edges.ravel(), problem.edges[:, ::-1].ravel()
    degrees = np.bincount(ends, minlength=problem.n)
    done = np.array([len(rotations.get(v, ())) for v in range(problem.n)]) / degrees.clip(1)
    score = (np.bincount(ends, np.repeat(unsettled, 2), problem.n) + 0.01) * (done < 1) * (degrees > 2)
    score *= np.where(done > 0, UNFINISHED, 1) * NEARNESS ** np.bincount(
        ends, done[other_ends], problem.n
    ).clip(0, 20)
    v = int(score.argmax())
    edges = sorted((e for _, e in problem.incidences[v]), key=lambda e: -unsettled[e])
    return RotationSplit.extending(rotations, v, edges) if score[v] > 0 else None
