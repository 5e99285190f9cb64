"""Searches with rising targets, so that the bound is valid and close to the best whenever the run stops.

Alongside, the same method bounds the *tails*: the edges with an end outside the first ``j`` vertices.
Their crossings among themselves add to the bound of every node with ``j`` vertices (Russian doll search).
"""

from __future__ import annotations

import math
import time
from collections.abc import Generator, Iterator

import numpy as np

from bookcross.engines.free_order.orders.constraints import symmetry_of
from bookcross.engines.free_order.orders.parameters import OrderParameters
from bookcross.engines.free_order.orders.search import OrderSearch
from bookcross.engines.free_order.orders.sequence import insertion_sequence
from bookcross.engines.free_order.orders.starts import Starts
from bookcross.engines.subgraphs.tasks import subtask
from bookcross.graphs.symmetry.classes import Symmetry
from bookcross.runtime.checkpoint import Outlook, Snapshot, key_of, reading_start
from bookcross.runtime.task import StepAside, Task
from bookcross_models.bounds import Evidence, Proof

GROWTH = 4.0  # each search should take this many times the nodes of the last
NESTING = 2  # tails have tails of their own, to this depth
TAIL_EFFORT = 1.0  # nodes spent on tails for each node of the searches
MOST_STARTS = 50_000
FAR_BEHIND = 0.1  # the task's gap, as a part of that which the searches leave


class RisingTargets:
    """Solves a task by a series of searches, each with a higher target (iterative deepening).

    Iterate over ``steps``; each step yields its number of nodes. ``search`` is the one in progress, which
    other threads may help with.
    """

    is_finished = False

    def __init__(self, task: Task, nesting: int = NESTING) -> None:
        self.task = task
        # Of the last finished search: its target, its nodes, and how much the logarithm of the nodes grew
        # for each crossing by which the target had risen.
        self._reached, self._nodes, self._slope = 0, 0, 0.0
        # From one target to the next. It begins at the cost of a typical crossing.
        self._stride = max(1.0, task.problem.edge_weights.sum() / max(task.problem.m, 1)) ** 2
        self._began, self._spent = time.monotonic(), 0  # nodes in this run
        self._restored: OrderSearch | None = None
        self.steps = self._raise_targets()
        self._nesting = nesting
        self._parameters = task.run.parameters.of(OrderParameters)
        self._starts = Starts.first(task.problem, insertion_sequence(task.problem))
        self._longest = self._starts
        self._symmetry: Symmetry | None = None
        self._tails: dict[int, RisingTargets] = {}
        self._tail_budget = 0.0  # nodes that the tails may still spend
        self.search = OrderSearch(task, self._starts, task.goal)

    @property
    def forecast(self) -> float:
        """The logarithm to base 10 of the nodes to come, if they grow at half their present rate."""
        growth = self._slope * (self.task.goal - self._reached) / 2
        return math.log10(self._nodes + self.search.nodes + 1) + growth / math.log(10)

    @property
    def is_far_behind(self) -> bool:
        """Whether another engine's bound has closed most of the gap that these searches leave."""
        return self.task.goal - self.task.lower < FAR_BEHIND * (self.task.goal - self._reached)

    @property
    def is_needless(self) -> bool:
        return self.task.optimal

    @property
    def size(self) -> int:
        return self.search.size

    def snapshot(self) -> Snapshot:
        search = self.search
        write = search.snapshot()
        pace = {"reached": self._reached, "last": self._nodes, "slope": self._slope, "stride": self._stride}
        return lambda: write and write() | pace | {"placed": search.starts.placed}

    def outlook(self) -> Outlook:
        to_go = 10 ** min(self.forecast, 100) - self.search.nodes
        has_pace = self._spent and self._slope  # the first search has nothing to forecast from
        seconds = (time.monotonic() - self._began) * to_go / self._spent if has_pace else None
        is_main = self._nesting == NESTING
        return Outlook(self.task, self.search.open_starts, self.size, seconds if is_main else None)

    def _raise_targets(self) -> Iterator[int]:
        task, checkpoint = self.task, self.task.run.checkpoint
        if task.solved:
            return
        # A small graph is settled within the first step.
        nodes = next(self.search.steps(), 0)
        if self.search.finished:
            self._conclude()
            return
        self._tail_budget = TAIL_EFFORT * nodes
        yield nodes
        key = key_of({"rule": "search", "sequence": self._starts.sequence.tolist()}, task.problem)
        with reading_start():
            if fields := checkpoint.recall(key):
                yield from self._restore(fields)
        checkpoint.follow(key, self)
        if self._restored:
            yield from self._finish(self._restored)
        while not task.solved:
            if self._nodes >= self._parameters.small_search:
                affordable = self._nodes // self._parameters.nodes_per_start
                yield from self._lengthen_starts(min(affordable, MOST_STARTS))
            # Targets below another engine's bound are searched too: they are cheap, and give the forecast.
            known = max([self._reached, *(tail.task.lower for tail in self._tails.values())])
            searches_left = max(1, round((task.goal - known) / self._stride))
            target = known + math.ceil((task.goal - known) / searches_left)
            yield from self._finish(OrderSearch(task, self._starts, target))

    def _finish(self, search: OrderSearch) -> Iterator[int]:
        """Take a search to its end, and learn from it how far to raise the next target."""
        self.search = search
        steps, counted, nodes = search.lead(), search.nodes, 0
        while not search.finished:
            if search.nodes >= self._parameters.small_search:
                yield from self._solve_tails()
            for placed, tail in self._tails.items():
                search.use_tail(placed, tail.task.bound)
            next(steps, None)
            nodes, counted = search.nodes - counted, search.nodes
            self._tail_budget, self._spent = self._tail_budget + TAIL_EFFORT * nodes, self._spent + nodes
            if not search.finished:
                yield nodes
        self._conclude()
        yield nodes
        if search is self._restored and self.task.lower < search.target:
            return
        growth = max(search.nodes / max(self._nodes, 100), 1.2)
        self._slope = math.log(growth) / max(search.target - self._reached, 1)
        self._reached, self._nodes = search.target, search.nodes
        self._stride = max(1.0, min(math.log(GROWTH) / self._slope, 2 * self._stride, self.task.upper / 12))

    def _restore(self, fields: Proof) -> Iterator[int]:
        self._reached, self._nodes = (
            min(int(fields["reached"]), self.task.goal - 1),
            max(int(fields["last"]), 0),
        )
        self._slope, self._stride = max(float(fields["slope"]), 0.0), max(float(fields["stride"]), 1.0)
        self._symmetry = symmetry_of(self.task.problem)
        while self._starts.placed < int(fields["placed"]):
            if len(self._starts.orders) > MOST_STARTS:
                raise ValueError("a search has too many starts")
            self._starts = self._longest = yield from self._starts.extended(self._symmetry)
        self.search = self._restored = OrderSearch.restored(self.task, self._starts, fields)

    def _conclude(self) -> None:
        if self.search.target <= self.task.lower:
            return
        bound = self.search.bound()
        if self.search is self._restored and bound.evidence is not Evidence.CERTIFICATE:
            return  # it cannot be checked, so the same target will be searched afresh
        if self.task.run.certify and bound.evidence is not Evidence.CERTIFICATE:
            raise StepAside("its search tree has grown too large for a certificate")
        if self.search is self._restored:
            self.task.run.checkpoint.confirm(self.task.problem, bound)
        self.task.prove(bound)

    def _lengthen_starts(self, most: int) -> Generator[int, None, None]:
        """Start from longer orders, where symmetry merges some of them or the trees have grown large.

        They are not lengthened beyond about ``most``.
        """
        self._symmetry = self._symmetry or symmetry_of(self.task.problem)
        while self._longest.placed < self.task.problem.n and len(self._longest.orders) <= most // 2:
            shorter = self._longest
            self._longest = longer = yield from shorter.extended(self._symmetry)
            unmerged = len(shorter.orders) * shorter.placed
            if longer.placed <= self._parameters.fewest_placed or len(longer.orders) < 0.8 * unmerged:
                self._starts = longer
        fewest_starts = self._nodes / self._parameters.most_nodes_per_start
        while self._starts.placed < self._longest.placed and len(self._starts.orders) < fewest_starts:
            self._starts = yield from self._starts.extended(self._symmetry)

    def _solve_tails(self) -> Iterator[int]:
        """Solve tails, smallest first, until their budget of nodes is spent."""
        if self._nesting == 0 or not self._parameters.tails:
            return
        problem = self.task.problem
        last_end = np.argsort(self._starts.sequence)[problem.edges].max(axis=1)
        for placed in range(problem.n - 2, max(self._starts.placed, self._parameters.fewest_placed) - 1, -1):
            edges = np.flatnonzero(last_end >= placed)
            if not 2 <= len(edges) < problem.m:
                continue
            if placed not in self._tails:
                self._tails[placed] = RisingTargets(subtask(self.task, edges)[0], self._nesting - 1)
            tail = self._tails[placed]
            while not tail.task.solved:
                if self._tail_budget <= 0:
                    return
                nodes = next(tail.steps, 0)
                self._tail_budget -= nodes
                yield nodes
