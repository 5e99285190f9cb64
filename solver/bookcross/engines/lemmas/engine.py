"""The engine: plan from the whole graph down, and prove from the smallest subgraph up.

Each graph that counting leaves open gets a branch and cut, in which its subgraphs are inequalities. They
leave a gap of a few crossings where the parity cuts alone leave ten, and each crossing triples a tree.
"""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import replace
from itertools import islice

from bookcross.engines.bounds.rank import rank_bound
from bookcross.engines.heuristics import annealing
from bookcross.engines.kuratowski.kleitman import crossing_parity, rotation_bound
from bookcross.engines.lemmas.goals import Goal
from bookcross.engines.lemmas.library import Entry, Library, renumbered
from bookcross.engines.lemmas.scope import is_in_reach
from bookcross.engines.lemmas.survey import Survey
from bookcross.engines.orders import counting
from bookcross.engines.orders.subgraphs import remember
from bookcross.runtime.checkpoint import Checkpoint
from bookcross.runtime.task import Steps, Task

EASY = 9  # crossings up to which a tree needs no lemmas
HARD = 60  # crossings from which the plan may be too long for a short run
LEAST_BY_RANK, LEAST_BIPARTITE = 80, 36  # smaller lemmas follow soon from rules that take less to believe
FIRST_LOOK = 12  # steps of the whole graph's tree before any subgraph is looked at
GROWTH, FEWEST_STEPS = 1.5, 20  # of the work done, from one count of all open graphs to the next
IN_THE_PLANE, ON_TWO_PAGES = 8.0, 1.5  # the share of all the engine's lanes together
SCOUT, SIZE_BY_SIZE = 0.1, 0.3  # of that; the second is for plain counting, which bounds a hard graph sooner


def run(task: Task) -> Steps:
    if is_in_reach(task.problem):
        yield from Ascent(task).steps()
    else:
        task.run.note("lemmas takes only small blocks with many twins or automorphisms")


class Ascent:
    """The first lane plans, and gives a lane of its own to each subgraph whose needs are proved.

    Meanwhile it works on the whole graph as a *scout*, with the lemmas so far. That settles a graph which
    needs few of them, and keeps the bound rising if one proves too hard.
    """

    def __init__(self, task: Task) -> None:
        self._task, self._library = task, Library.kept_in(task.run.memory)
        self._alone = replace(task.run, jobs=1)
        self._rng = task.rng("lemmas")
        is_plane = task.problem.pages is None
        self._whole = task if is_plane else Task(replace(task.problem, pages=None), task.run, task.drawing)
        self._share = IN_THE_PLANE if is_plane else ON_TWO_PAGES
        self._goals: dict[Entry, Goal] = {}  # each after those that it needed at first
        self._started: set[Entry] = set()
        self._running: set[Entry] = set()
        self._steps = 0

    def steps(self) -> Steps:
        """Two pages get the bound of the plane."""
        task, whole = self._task, self._whole
        for share in self._prove_whole():
            if whole is not task:
                if task.upper < whole.upper:
                    whole.offer(task.drawing)
                if whole.lower > task.lower:
                    task.prove(whole.bound.under("relax", pages=None))
                while whole.spawned:
                    task.spawn(self._share for _ in whole.spawned.popleft())
            if whole.solved:
                return
            yield share or self._share

    def _prove_whole(self) -> Steps:
        whole = self._whole
        entry, vertices = self._library.find(whole.problem)
        whole.prove(renumbered(entry.lemma.bound, entry.graph, whole.problem, vertices))
        whole.prove(rotation_bound(whole.problem))
        yield from annealing.brief(whole)
        scout = Task(whole.problem, replace(self._alone, checkpoint=Checkpoint(), cluster=None))
        scouting = self._scouting(scout)
        yield from islice(scouting, FIRST_LOOK)
        if whole is self._task and whole.upper >= HARD:
            whole.spawn(SIZE_BY_SIZE * self._share for _ in counting.run(whole))

        goal = yield from self._plan(whole)
        next_count = 0.0
        while not (yield from self._is_ready(goal)):
            if self._steps >= next_count:
                next_count = GROWTH * self._steps + FEWEST_STEPS
                yield from self._count_all()
                if goal.count():
                    scout.lemmas += goal.copies()
            if not (yield from self._start_those_ready()):
                next(scouting, None)
            yield SCOUT * self._share
        yield from goal.prove(redraws=whole is not self._task)

    def _scouting(self, scout: Task) -> Steps:
        whole = self._whole
        scout.offer(whole.drawing)
        for _ in Goal(scout).prove(redraws=False):
            if whole.upper < scout.upper:
                scout.offer(whole.drawing)
            elif scout.upper < whole.upper:
                whole.offer(scout.drawing)
            whole.prove(scout.bound)
            yield None

    def _plan(self, task: Task) -> Generator[float | None, None, Goal]:
        """Guess the values of this graph's subgraphs, and plan those that it needs."""
        if task.solved or task.upper <= EASY:
            return Goal(task)
        survey = Survey(task.problem, self._library, self._rng)
        yield None
        for entry in survey.entries:
            if entry.upper is None:
                guess = Task(entry.graph, self._alone)
                yield from annealing.brief(guess)
                entry.take_over(guess)
        goal = Goal(task, survey)
        yield from self._is_ready(goal)
        return goal

    def _is_ready(self, goal: Goal) -> Generator[float | None, None, bool]:
        """A subgraph may turn out to have fewer crossings than was guessed. Then others are chosen."""
        if goal.is_ready and goal.choose_needs():
            for entry in goal.needs:
                if not entry.is_solved and entry not in self._goals:
                    self._goals[entry] = yield from self._plan(self._task_of(entry))
        return goal.is_ready

    def _task_of(self, entry: Entry) -> Task:
        task = Task(entry.graph, self._alone, entry.drawing)
        task.prove(entry.lemma.bound)
        task.prove(rotation_bound(entry.graph))
        by_rank = rank_bound(entry.graph)
        least = LEAST_BIPARTITE if "other" in by_rank.proof else LEAST_BY_RANK
        # Where a size is even, and so the parity is free, counting from the odd sizes gives the value.
        if by_rank.value >= max(least, task.upper) and crossing_parity(entry.graph) is not None:
            task.prove(by_rank)
        remember(task)
        entry.take_over(task)
        return task

    def _start_those_ready(self) -> Generator[float | None, None, bool]:
        """Returns whether there were any."""
        before = len(self._started)
        for entry, goal in list(self._goals.items()):
            if entry not in self._started and not entry.is_solved and (yield from self._is_ready(goal)):
                self._started.add(entry)
                self._running.add(entry)
                self._task.spawn(self._prove_subgraph(entry, goal))
        return len(self._started) > before

    def _prove_subgraph(self, entry: Entry, goal: Goal) -> Steps:
        for _ in goal.prove(redraws=True):
            self._steps += 1
            if goal.task.solved or self._whole.solved:
                break
            yield self._share / len(self._running)
        entry.take_over(goal.task)
        self._running.discard(entry)

    def _count_all(self) -> Steps:
        """Carry the bounds so far up to the whole graph, in case the run ends before they are final."""
        for entry, goal in self._goals.items():
            if not entry.is_solved:
                goal.count()
                entry.take_over(goal.task)
                yield None
