"""The engine for a free order in a book: searches first, then cases and counting where they may do better.

A forecast is the logarithm to base 10 of the work to come, in nodes of the search.
"""

from __future__ import annotations

from contextlib import suppress

from bookcross.engines.free_order.orders.cases import MOST_CASES, TOO_MANY, Cases, may_have_few_orders
from bookcross.engines.free_order.orders.constraints import is_plain, symmetry_of
from bookcross.engines.free_order.orders.parameters import OrderParameters
from bookcross.engines.free_order.orders.sequence import fits
from bookcross.engines.free_order.orders.targets import RisingTargets
from bookcross.engines.subgraphs import counting
from bookcross.engines.theorems.kleitman import with_kleitman
from bookcross.kernels.insertion import MOST_EDGES
from bookcross.runtime.task import Steps, Task, Unsuited

SEARCH_ALONE = 300_000  # nodes that the searches have to themselves
DENSE_ALONE = 20_000  # the same before the cases of a dense graph on two pages, which are the quicker way
A_SECOND, A_WHILE, TOO_LONG = 6.0, 7.0, 8.0  # forecasts
URGENCY_WITHIN_REACH = 4.0


def run(task: Task) -> Steps:
    """Race with other engines, with an urgency that falls as the forecast rises."""
    problem = task.problem
    suits_cuts = problem.pages in (1, 2) and not problem.is_constrained and problem.m < 2 * problem.n
    return _Strategy(task, A_SECOND - 1 if suits_cuts else A_WHILE).steps()


class _Strategy:
    """Starts the search, the cases and the counting for one task, each when it may pay.

    The first two are most urgent while their forecast is ``within_reach``.
    """

    def __init__(self, task: Task, within_reach: float, counts: bool = True) -> None:
        self._task = task
        self._within_reach = within_reach
        self._parameters = task.run.parameters.of(OrderParameters)
        self._counts = counts and is_plain(task.problem) and counting.is_dense(task.problem)

    def steps(self) -> Steps:
        if self._parameters.insertion and fits(self._task.problem):
            yield from self._with_kleitman(self._searches())
        elif self._counts or may_have_few_orders(self._task.problem):
            self._task.spawn(self._counting())
            yield from self._with_kleitman(self._cases())
        else:
            raise Unsuited(f"it searches in full only blocks of up to {MOST_EDGES} edges, or with few orders")

    def _with_kleitman(self, steps: Steps) -> Steps:
        return with_kleitman(self._task, steps) if is_plain(self._task.problem) else steps

    def _urgency(self, forecast: float) -> float:
        return URGENCY_WITHIN_REACH * 0.3 ** min(max(0.0, forecast - self._within_reach), 10)

    def _searches(self) -> Steps:
        task = self._task
        targets = RisingTargets(task)
        # Each of these joins in once the forecast exceeds its number.
        alternatives = [(TOO_LONG, self._counting())]
        cases_first = task.problem.pages == 2 and self._counts
        if task.problem.pages != 1 and not cases_first:  # on one page a search prices a whole order at once
            alternatives.append((A_SECOND, self._cases()))
        spent, helped = 0, targets.search
        for nodes in targets.steps:
            spent += nodes
            if cases_first and spent >= DENSE_ALONE:
                cases_first = False
                task.spawn(self._cases())
            if alternatives and spent >= SEARCH_ALONE and targets.forecast > alternatives[-1][0]:
                task.spawn(alternatives.pop()[1])
            if targets.search is not helped and not targets.search.finished:
                helped = targets.search
                for _ in range(task.run.jobs - 1):
                    task.spawn(self._urgency_of(targets) for _ in helped.steps())
            yield self._urgency_of(targets)

    def _urgency_of(self, targets: RisingTargets) -> float:
        """An engine that is far ahead will likely end first, so the forecast then counts as tenfold."""
        return self._urgency(targets.forecast + targets.is_far_behind)

    def _cases(self) -> Steps:
        task = self._task
        if not self._parameters.cases:
            return
        symmetry = symmetry_of(task.problem) if may_have_few_orders(task.problem) else None
        if symmetry is None or (symmetry.orders > MOST_CASES and not task.problem.is_constrained):
            task.run.log.say(TOO_MANY)
            return
        cases = Cases(task, symmetry)
        yield from cases.list_orders()
        for _ in range(task.run.jobs - 1):
            task.spawn(cases.urgency * self._urgency(cases.forecast) for _ in cases.close_orders())
        yield from (cases.urgency * self._urgency(cases.forecast) for _ in cases.lead())

    def _counting(self) -> Steps:
        if self._counts and self._parameters.counting:
            yield from counting.count(self._task, _solve_subgraph)


def _solve_subgraph(task: Task) -> Steps:
    """One that is too large for a search keeps the bound that it has."""
    with suppress(Unsuited):
        yield from _Strategy(task, A_WHILE, counts=False).steps()
