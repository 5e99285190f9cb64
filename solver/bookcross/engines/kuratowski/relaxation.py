"""The linear relaxation of one case.

The image of a cut under the case's group is a cut. So some optimum is constant on each orbit of pairs, the LP
needs one column for each orbit, and one cut stands for all its images.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache, partial
from itertools import compress

import numpy as np

from bookcross.engines.kuratowski.cases import Case
from bookcross.engines.kuratowski.chords import ChordSeparator, suits_chords
from bookcross.engines.kuratowski.lemmas import Lemmas
from bookcross.engines.kuratowski.pairs import PairOrbits
from bookcross.engines.kuratowski.records import Cut, kind_of, numbers_of
from bookcross.engines.kuratowski.separation import Separator
from bookcross.graphs.symmetry import Group
from bookcross.kernels import covering
from bookcross.kernels.covering import ALL, FIXED, ZEROS, Indices, Reals, Rows
from bookcross.kernels.figures import LEMMA, RealMatrix
from bookcross_models.problem import Ints, Problem

SCALES = (60, 360, 1500, 6000, 30_000, 300_000)  # for multipliers; a coarser one makes a shorter proof
HEAVIEST = 1e6  # a cap on multipliers, which keeps the exact bound far from overflow
TAU = 3.0  # the length of a proximal step
FEWEST_STEPS, MOST_STEPS = 4, 60  # in one solve
ENTRIES_PER_SOLVE = 60_000  # steps times entries, so that a small LP is solved more exactly
PATIENCE = 5  # solves that a cut may stay slack before it is dropped
MANY_SEEDS = 100  # tight cuts, beside which a fresh subdivision seldom finds anything
FRESH_SHARE = 0.25  # of the rounds, which then still get one
ENOUGH = 10  # cuts on chords, which leave the figures little to find

_NO_PAIRS = np.zeros(0, dtype=np.int32)


@dataclass(frozen=True, eq=False)
class Dual:
    """Multipliers ``weights / scale`` on cuts, averaged over ``group``, and their exact bound, rounded up."""

    cuts: Sequence[Cut]
    weights: np.ndarray
    scale: int
    bound: int
    group: Group | None = None


@dataclass(frozen=True, eq=False)
class Point:
    """The pairs with a positive value."""

    pairs: Indices = field(default_factory=lambda: _NO_PAIRS)
    values: Reals = field(default_factory=lambda: np.zeros(0, dtype=np.float32))

    @property
    def is_integral(self) -> bool:
        return bool(np.minimum(self.values, 1 - self.values).max(initial=0) < 0.01)

    def crossing(self) -> Indices:
        """The pairs that round to 1."""
        return self.pairs[self.values > 0.5]


@dataclass(frozen=True, eq=False)
class Start:
    """Where a parent's relaxation stood: its tight cuts with their multipliers, and its point."""

    cuts: Sequence[Cut] = ()
    multipliers: Reals = field(default_factory=lambda: np.zeros(0, dtype=np.float32))
    point: Point = field(default_factory=Point)


class Relaxation:
    """A working set of cuts with its primal and dual point. Only orbits that a cut has used get a column."""

    def __init__(self, problem: Problem, separator: Separator, lemmas: Lemmas) -> None:
        self.problem, self.separator, self._lemmas = problem, separator, lemmas
        self.orbits_of = lru_cache(maxsize=8)(partial(PairOrbits.of, problem))
        self._chords = ChordSeparator(problem, separator.rng) if suits_chords(problem) else None
        self._slot, self._pair, self._entry = np.zeros((3, problem.m**2), dtype=np.int32)

    def load(self, case: Case, start: Start) -> None:
        self.case = case
        self.separator.fix(case.rotations)
        self.orbits = None if case.group is None else self.orbits_of(case.group)
        leader, size = (self.orbits.leader, self.orbits.size) if self.orbits else (_NO_PAIRS, _NO_PAIRS)
        counts = np.zeros(3, dtype=np.int64)
        self._columns = covering.Columns(leader, size, self._slot, self._pair, self._entry, counts)
        self._root = self._u = np.zeros(0, dtype=np.float32)
        self._number(np.concatenate((_NO_PAIRS, *case.apart)))
        counts[ZEROS] = counts[ALL]
        self._number(np.array(case.crossing, dtype=np.int32))
        counts[FIXED] = counts[ALL]
        known = self._number(start.point.pairs)
        self._u[known] = start.point.values * self._root[known]
        self._u[: counts[FIXED]] = 0
        self.cuts: list[Cut] = []
        self._rows = Rows(np.zeros(1, np.int64), _NO_PAIRS, np.zeros(0, np.float32), np.zeros(0, np.int64))
        self._y: np.ndarray = np.zeros(0)
        self._age: np.ndarray = np.zeros(0, dtype=np.int64)
        self.add(start.cuts, start.multipliers)

    def add(self, cuts: Sequence[Cut], multipliers: Reals | None = None) -> None:
        """Take in new cuts, and drop those that have long been slack."""
        old, new = self._rows, self._rows_of(cuts)
        keep = self._age < PATIENCE
        lengths = np.concatenate((np.diff(old.start), np.diff(new.start)))
        column, value = np.concatenate((old.column, new.column)), np.concatenate((old.value, new.value))
        side = np.concatenate((old.side, new.side))
        y = np.concatenate((self._y, np.zeros(len(cuts)) if multipliers is None else multipliers))
        keep = np.concatenate((keep, np.ones(len(cuts), dtype=bool)))
        if self.orbits:
            y, keep = _without_repeats(lengths, column, value, side, y, keep)
        entries = np.repeat(keep, lengths)
        start = np.concatenate(([0], np.cumsum(lengths[keep])))
        self._rows = Rows(start, column[entries], value[entries], side[keep])
        self.cuts = list(compress((*self.cuts, *cuts), keep.tolist()))
        self._y, self._age = y[keep], np.concatenate((self._age, np.zeros(len(cuts), dtype=np.int64)))[keep]

    def solve(self, goal: float, effort: int = 1) -> float:
        """Improve both points, and return an estimate of the bound. More effort makes the dual more exact."""
        count, given = len(self._y), len(self.case.crossing)
        self._best_y = np.empty(count)
        iterate = covering.Iterate(
            self._root,
            self._u,
            np.empty_like(self._u),
            self._y,
            self._best_y,
            np.arange(count),
            np.zeros(count, np.int64),
        )
        near = 0.02 * float(self._root.mean()) if self.orbits and len(self._root) else 0.02
        steps = min(max(FEWEST_STEPS, ENTRIES_PER_SOLVE // (len(self._rows.value) + 1)), MOST_STEPS)
        schedule = covering.Schedule(steps * effort, TAU * effort**0.5, float(goal - given), near)
        estimate = given + covering.ascend(self._rows, iterate, schedule, self.separator.state)
        self._age = np.where(self._y > 0, 0, self._age + 1)
        return estimate

    def dual(self, short: bool = False) -> Dual:
        """The multipliers of the last solve, rounded, with their bound recomputed in integers.

        With ``short``, they are rounded as coarsely as that bound allows.
        """
        finest = self._rounded(SCALES[-1])
        coarser = map(self._rounded, SCALES[:-1] if short else ())
        weights, scale, bound = next((rounded for rounded in coarser if rounded[2] >= finest[2]), finest)
        used = weights[weights > 0]
        compact = used.astype(np.min_scalar_type(used.max(initial=0)))
        return Dual(list(compress(self.cuts, weights.tolist())), compact, scale, bound, self.case.group)

    def start(self) -> Start:
        tight = self._y > 0
        return Start(
            list(compress(self.cuts, tight.tolist())), self._y[tight].astype(np.float32), self.point()
        )

    def point(self) -> Point:
        if self.orbits:
            x = np.triu(self.matrix()).ravel()
            pairs = np.flatnonzero(x).astype(np.int32)
            return Point(pairs, x[pairs])
        x = self._values()
        positive = np.flatnonzero(x)
        return Point(self._columns.pair[positive], x[positive])

    def matrix(self) -> RealMatrix:
        """The value of every pair of edges."""
        m, values = self.problem.m, self._values()
        x = np.zeros(m * m, dtype=np.float32)
        x[self._columns.pair[: len(values)]] = values
        if self.orbits:
            return x[self.orbits.leader].reshape(m, m)
        return x.reshape(m, m) + x.reshape(m, m).T

    @property
    def value(self) -> float:
        return len(self.case.crossing) + float(self._root @ self._u)

    def separate(self, fresh: int = 1) -> list[Cut]:
        """Lemmas and parity cuts that the point violates."""
        x = self.matrix()
        cuts = self._lemmas.violated_at(x)
        if self._chords:
            spine = [e - self.problem.m for e in self.case.rotations.get(self.problem.n, ())]
            cuts += self._chords.violated_at(x, spine)
            if len(cuts) >= ENOUGH:
                return cuts
        tight = list(compress(self.cuts, self._y.tolist()))
        if fresh == 1 and len(tight) >= MANY_SEEDS and self.separator.rng.random() > FRESH_SHARE:
            fresh = 0
        return cuts + self.separator.violated_at(x, tight, fresh)

    def free_columns(self) -> tuple[Indices, Reals, np.ndarray, np.ndarray]:
        """A pair of each orbit that is not fixed, its value, the orbit's size, and the pair's *leverage*.

        That is the sum of the multipliers of its cuts, each divided by the cut's length.
        """
        rows, root, free = self._rows, self._root, slice(self._columns.counts[FIXED], len(self._root))
        counts = np.abs(rows.value) * root[rows.column]
        row = np.repeat(np.arange(len(self._y)), np.diff(rows.start))
        share = self._y / np.bincount(row, counts, len(self._y)).clip(1)
        leverage = np.bincount(rows.column, counts * share[row], len(root)) / root**2
        return self._columns.pair[free], self._values()[free], root[free] ** 2, leverage[free]

    def _values(self) -> Reals:
        x, counts = np.minimum(self._u / self._root, 1), self._columns.counts
        x[counts[ZEROS] : counts[FIXED]] = 1
        return x

    def _number(self, pairs: Indices) -> Indices:
        numbers, columns = np.empty_like(pairs), self._columns
        covering.number(pairs, columns, numbers)
        leaders = columns.pair[len(self._root) : columns.counts[ALL]]
        sizes = columns.size[leaders] if self.orbits else np.ones(len(leaders))
        self._root = np.concatenate((self._root, np.sqrt(sizes).astype(np.float32)))
        self._u = np.concatenate((self._u, np.zeros(len(leaders), dtype=np.float32)))
        return numbers

    def _rows_of(self, cuts: Sequence[Cut]) -> Rows:
        shape, pairs = self.separator.rows(cuts)
        side = 1 - shape[:, 1]
        for r in np.flatnonzero(np.fromiter(map(kind_of, cuts), np.int64, len(cuts)) == LEMMA).tolist():
            side[r] = numbers_of(cuts[r])[2]
        numbers = self._number(pairs)
        rows = Rows(
            np.zeros(len(cuts) + 1, np.int64), np.empty_like(pairs), np.empty(len(pairs), np.float32), side
        )
        covering.assemble(shape, numbers, self._columns, self._root, rows)
        return rows._replace(column=rows.column[: rows.start[-1]], value=rows.value[: rows.start[-1]])

    def _rounded(self, precision: int) -> tuple[Ints, int, int]:
        """Whole weights, the best scale for them, and the bound by weak duality, rounded up."""
        weights = np.rint(np.nan_to_num(self._best_y).clip(0, HEAVIEST) * precision).astype(np.int64)
        load = np.zeros(len(self._root), dtype=np.int64)
        covering.add_loads(self._rows, self._root, weights, load)
        sizes = (
            self._columns.size[self._columns.pair[: len(load)]].astype(np.int64)
            if self.orbits
            else np.ones_like(load)
        )
        gain = int(weights @ self._rows.side)
        # The best scale is the load at which the heavier pairs add up to the gain.
        heaviest_first = np.argsort(-load / sizes)
        critical = heaviest_first[np.cumsum(load[heaviest_first].clip(0)) >= gain][:1]
        scale = max([1, *np.rint(load[critical] / sizes[critical]).astype(np.int64).tolist()])
        excess = int((load - scale * sizes).clip(0).sum())
        return weights, scale, len(self.case.crossing) - (excess - gain) // scale


def _without_repeats(
    lengths: Ints, column: Indices, value: Reals, side: Ints, y: np.ndarray, keep: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Images of one cut give one row. Keep the first, with all their multipliers.

    Rows are matched by a fingerprint. A false match only loses a row.
    """
    row = np.repeat(np.arange(len(lengths)), lengths)
    fingerprint = np.bincount(row, value * np.sin(column + 1.0), len(lengths)) + side
    _, first, same = np.unique(fingerprint.round(9), return_index=True, return_inverse=True)
    merged, kept = np.zeros_like(y), np.zeros_like(keep)
    merged[first], kept[first] = np.bincount(same, y), np.bincount(same, keep) > 0
    return merged, kept
