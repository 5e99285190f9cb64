"""The engine: plan from the whole graph down, and prove from the smallest subgraph up.

Each graph that counting leaves open gets a branch and cut, in which its subgraphs are inequalities. They
leave a gap of a few crossings where the parity cuts alone leave ten, and each crossing triples a tree.
"""

from __future__ import annotations

import threading
from collections.abc import Generator
from dataclasses import dataclass, replace
from itertools import islice

from bookcross.engines.bounds.rank import rank_bound
from bookcross.engines.heuristics import annealing
from bookcross.engines.kuratowski import engine as cuts
from bookcross.engines.kuratowski.kleitman import crossing_parity, rotation_bound, with_parity
from bookcross.engines.lemmas.library import Entry, Library, renumbered
from bookcross.engines.lemmas.scope import is_in_reach
from bookcross.engines.lemmas.survey import Survey
from bookcross.engines.orders.subgraphs import remember
from bookcross.engines.plane import reinsertion
from bookcross.runtime.checkpoint import Checkpoint
from bookcross.runtime.task import Steps, Task

EASY = 9  # crossings up to which a tree needs no lemmas
LEAST_BY_RANK = 80  # smaller lemmas are within reach of rules that take less to believe
DRAWING_STEPS = 2  # for a guess at a subgraph's value
REDRAWING = 8  # steps of a subgraph's tree for each that looks for a better drawing
FIRST_LOOK = 12  # steps of the whole graph's tree before any subgraph is looked at
GROWTH = 1.5  # of the work done, from one count of all open graphs to the next
IN_THE_PLANE, ON_TWO_PAGES = 8.0, 1.5  # the share of all the engine's lanes together
SCOUT = 0.1  # of that


def run(task: Task) -> Steps:
    if is_in_reach(task.problem):
        yield from Ascent(task).steps()
    elif task.problem.m > EASY:
        task.run.note("lemmas takes only small blocks with many twins or automorphisms")


@dataclass(eq=False)
class Goal:
    """A graph to prove, and the subgraphs that should be proved first. An easy one has no ``survey``."""

    task: Task
    survey: Survey | None
    needs: list[Entry]
    counted: int = -1  # the sum of its subgraphs' bounds at the last count

    @property
    def is_ready(self) -> bool:
        return all(entry.is_solved for entry in self.needs)

    def count(self) -> None:
        if self.survey and (total := sum(c.entry.lower for c in self.survey.candidates)) > self.counted:
            self.counted = total
            self.task.prove(self.survey.counted())
        self.task.prove(with_parity(self.task.bound, crossing_parity(self.task.problem)))


class Ascent:
    """Each subgraph whose own needs are proved gets a lane of the race.

    Meanwhile a *scout* works on the whole graph with the lemmas so far. It settles a graph that needs few of
    them, and keeps the bound rising if one proves too hard.
    """

    def __init__(self, task: Task) -> None:
        self._task, self._library = task, Library.of(task.run)
        self._alone = replace(task.run, jobs=1)
        self._rng = task.rng("lemmas")
        is_plane = task.problem.pages is None
        self._whole = task if is_plane else Task(replace(task.problem, pages=None), task.run, task.drawing)
        self._share = IN_THE_PLANE if is_plane else ON_TWO_PAGES
        self._goals: dict[Entry, Goal] = {}  # each after those that it needs
        self._waiting: list[Entry] = []
        self._lanes = self._steps = 0
        self._lock = threading.Lock()

    def steps(self) -> Steps:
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
        entry, vertices = found = self._library.find(whole.problem)
        self._library.await_end(whole, found)
        whole.prove(renumbered(entry.lemma.bound, entry.graph, whole.problem, vertices))
        whole.prove(rotation_bound(whole.problem))
        yield from islice(annealing.brief(whole), DRAWING_STEPS)
        scout = Task(
            whole.problem, replace(self._alone, checkpoint=Checkpoint(), cluster=None), whole.drawing
        )
        scouting = self._scouting(scout)
        yield from islice(scouting, FIRST_LOOK)

        goal = yield from self._plan(whole)
        self._waiting = list(self._goals)
        next_count = 0.0
        while not goal.is_ready:
            self._start_those_ready()
            if self._steps >= next_count:
                next_count = GROWTH * self._steps + 20
                yield from self._count_all()
                goal.count()
                scout.lemmas += goal.survey.copies() if goal.survey and self._steps > 500 else ()
            next(scouting, None)
            yield SCOUT * self._share
        goal.count()
        yield None
        yield from (None for _ in self._tree(goal, redraws=whole is not self._task))

    def _scouting(self, scout: Task) -> Steps:
        whole = self._whole
        for _ in self._tree(Goal(scout, None, []), redraws=False):
            if whole.upper < scout.upper:
                scout.offer(whole.drawing)
            elif scout.upper < whole.upper:
                whole.offer(scout.drawing)
            whole.prove(scout.bound)
            yield None

    def _plan(self, task: Task) -> Generator[None, None, Goal]:
        """Choose the subgraphs that this graph needs, and plan those in turn."""
        if task.solved or task.upper <= EASY:
            return Goal(task, None, [])
        survey = Survey(task.problem, self._library, self._rng)
        yield None
        for candidate in survey.candidates:
            if candidate.entry.upper is None:
                guess = Task(candidate.entry.graph, self._alone)
                for _ in islice(annealing.brief(guess), DRAWING_STEPS):
                    yield None
                candidate.entry.take_over(guess)
        needs = survey.needs()
        for entry in needs:
            if not entry.is_solved and entry not in self._goals:
                self._goals[entry] = yield from self._plan(self._task_of(entry))
        return Goal(task, survey, needs)

    def _task_of(self, entry: Entry) -> Task:
        task = Task(entry.graph, self._alone, entry.drawing)
        task.prove(entry.lemma.bound)
        task.prove(rotation_bound(entry.graph))
        if (by_rank := rank_bound(entry.graph)).value >= max(LEAST_BY_RANK, task.upper):
            task.prove(by_rank)
        remember(task)
        self._record(entry, task)
        return task

    def _start_those_ready(self) -> None:
        with self._lock:
            ready = [entry for entry in self._waiting if entry.is_solved or self._goals[entry].is_ready]
            self._waiting = [entry for entry in self._waiting if entry not in ready]
            for entry in (entry for entry in ready if not entry.is_solved):
                self._lanes += 1
                self._task.spawn(self._prove_subgraph(entry))

    def _prove_subgraph(self, entry: Entry) -> Steps:
        goal = self._goals[entry]
        goal.count()
        for _ in self._tree(goal, redraws=True):
            self._steps += 1
            if entry.is_solved or self._whole.solved:
                break
            yield self._share / self._lanes
        self._record(entry, goal.task)
        with self._lock:
            self._lanes -= 1
            self._steps += 1
        self._start_those_ready()

    def _count_all(self) -> Steps:
        """Carry the bounds so far up to the whole graph, in case the run ends before they are final."""
        for entry, goal in self._goals.items():
            if not entry.is_solved:
                goal.count()
                self._record(entry, goal.task)
                yield None

    def _record(self, entry: Entry, task: Task) -> None:
        """The task gets its bound back as a part, so that a saved search does not hold a second copy."""
        entry.take_over(task)
        if entry.lower == task.lower:
            task.bound = entry.lemma.bound

    @staticmethod
    def _tree(goal: Goal, redraws: bool) -> Steps:
        """The branch and cut. A subgraph has no other engine that could lower a poor guess at its value."""
        task = goal.task
        if task.solved:
            return
        task.lemmas += goal.survey.copies() if goal.survey else ()
        drawings = reinsertion.run(task) if redraws else iter(())
        for step, _ in enumerate(cuts.run(task)):
            if step % REDRAWING == 1:
                next(drawings, None)
            yield None
            if task.solved:
                return
        yield None
