"""Subgraphs with a proved bound, as inequalities of the LP: every copy holds at least that many crossings."""

import threading
from collections.abc import Callable, Iterable, Sequence
from itertools import groupby
from typing import Any

import numpy as np

from bookcross.engines.cuts.reasons import Reasoned, without_proof
from bookcross.engines.cuts.records import Cut, record
from bookcross.kernels.figures import LEMMA, RealMatrix
from bookcross_models.lemmas import Copy, Lemma
from bookcross_models.problem import Ints, Problem

MOST_CUTS = 40  # in one round
MARGIN = 0.01  # the least violation worth a cut
LARGEST = 2**16 - 1  # bound that fits a record


class Lemmas:
    """The cuts of the copies that other engines have added to a growing list. Threads may share it.

    ``translate`` carries a copy over to ``problem``, or gives None if it does not lie there.
    """

    def __init__(
        self,
        problem: Problem,
        source: Sequence[Copy] = (),
        translate: Callable[[Copy], Copy | None] = lambda copy: copy,
    ) -> None:
        self._source, self._translate, self._seen = source, translate, 0
        self._problem = problem
        self._copies: list[Copy] = []
        self._known: set[tuple[int, bytes]] = set()  # the bound and the edges of each
        self._cuts: dict[Copy, Cut] = {}  # of those that have been violated
        self._holds = np.zeros((0, problem.m), dtype=np.float32)  # a row for each copy, with 1 for its edges
        self._sides = np.zeros(0, dtype=np.int64)
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        """Thousands of copies go to a worker with every batch, so those of one lemma travel as one table."""
        with self._lock:
            self._catch_up()
            tables = [(without_proof(lemma), vertices) for lemma, vertices in _tables(self._copies)]
        return _from_tables, (self._problem, tables)

    def violated_at(self, x: RealMatrix) -> list[Cut]:
        """The copies whose crossings, at this symmetric matrix of values, fall furthest short."""
        if not self._source:
            return []
        with self._lock:
            self._catch_up()
            shortfall = self._sides - np.einsum("ij,ij->i", self._holds @ x, self._holds) / 2
            violated = np.flatnonzero(shortfall > MARGIN)
            worst = violated[np.argsort(-shortfall[violated], kind="stable")[:MOST_CUTS]]
            return [self._cut_of(self._copies[i]) for i in worst.tolist()]

    def _cut_of(self, copy: Copy) -> Cut:
        if copy not in self._cuts:
            self._cuts[copy] = cut_of_copy(self._problem, copy)
        return self._cuts[copy]

    def _catch_up(self) -> None:
        fresh = self._source[self._seen :]
        self._seen += len(fresh)
        for lemma, table in _tables(filter(None, map(self._translate, fresh))):
            side, rows = lemma.bound.value, []
            for vertices, edges in zip(table, np.sort(_edges_of(self._problem, lemma, table)), strict=True):
                if side <= LARGEST and (key := (side, edges.tobytes())) not in self._known:
                    self._known.add(key)
                    self._copies.append(Copy(lemma, vertices))
                    rows.append(edges)
            if rows:
                holds = np.zeros((len(rows), self._problem.m), dtype=np.float32)
                np.put_along_axis(holds, np.array(rows), 1, axis=1)
                self._holds = np.vstack((self._holds, holds))
                self._sides = np.append(self._sides, [side] * len(rows))


def cut_of_copy(problem: Problem, copy: Copy) -> Cut:
    edges = np.sort(_edges_of(problem, copy.lemma, copy.vertices)).tolist()
    return Reasoned.of(record([LEMMA, 0, copy.lemma.bound.value, *edges]), copy)


def _edges_of(problem: Problem, lemma: Lemma, vertices: Ints) -> Ints:
    """The numbers of the edges of one copy, or of each copy in a table."""
    edge_at = np.full((problem.n, problem.n), -1)
    edge_at[problem.edges, problem.edges[:, ::-1]] = np.arange(problem.m)[:, None]
    ends = vertices[..., lemma.graph.edges]
    edges = edge_at[ends[..., 0], ends[..., 1]]
    if (edges < 0).any():
        raise ValueError("a copy of a lemma is no subgraph")
    return edges


def _tables(copies: Iterable[Copy]) -> list[tuple[Lemma, Ints]]:
    """For each run of copies of one lemma, the lemma and a row of vertices for each copy."""
    runs = groupby(copies, key=lambda copy: copy.lemma)
    return [(lemma, np.array([copy.vertices for copy in run])) for lemma, run in runs]


def _from_tables(problem: Problem, tables: list[tuple[Lemma, Ints]]) -> Lemmas:
    return Lemmas(problem, [Copy(lemma, vertices) for lemma, table in tables for vertices in table])
