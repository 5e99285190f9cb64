"""A problem split into tasks, with the way back from their answers to its own."""

import threading
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from bookcross.engines.declarations import Method
from bookcross.engines.theorems.density import density_bound
from bookcross.reductions.blocks import Blocks
from bookcross.reductions.chains import OnePageChains
from bookcross.reductions.complete import OneOrder
from bookcross.reductions.shortcuts import crossing_free
from bookcross.reductions.step import Reduction
from bookcross.runtime.lanes import Lane
from bookcross.runtime.log import Side
from bookcross.runtime.task import Run, Task, require_listable
from bookcross_models.bounds import Bound, Evidence
from bookcross_models.crossings import count_crossings
from bookcross_models.drawings import BookDrawing, Drawing, PlaneDrawing
from bookcross_models.planarization import from_book
from bookcross_models.problem import Problem

SPLIT_SECONDS_PER_EDGE = 3e-5
SPLIT_SHARE = 0.5  # of the time limit; a graph that would take longer to split stays whole
LOGGED_BLOCKS = 3  # the largest ones, for which the log lists the engines


class Part:
    """A block after the reductions that apply to it, and the task of solving that."""

    def __init__(self, block: Problem, method: Method, run: Run) -> None:
        self.block = block
        self.counted_lower = 0  # its term in the plan's sum of the lower bounds
        self.reduction: Reduction | None = None
        drawing = crossing_free(block) if method.reduces else None
        if method.reduces and drawing is None:
            if OneOrder.applies_to(block) and method.accepts((in_one_order := OneOrder(block)).problem):
                self.reduction = in_one_order
            elif OnePageChains.applies_to(block):
                self.reduction = OnePageChains(block)
        self.task = Task(self.reduction.problem if self.reduction else block, run, drawing)
        if drawing is not None:
            self.task.sources["upper"] = "reductions"

    def offer(self, drawing: Drawing) -> None:
        if self.reduction and isinstance(drawing, BookDrawing):
            drawing = self.reduction.push(drawing)
        self.task.offer(drawing)

    def book_drawing(self) -> BookDrawing:
        drawing = self.task.drawing
        assert isinstance(drawing, BookDrawing)
        return self.reduction.lift(drawing) if self.reduction else drawing

    def plane_drawing(self) -> PlaneDrawing:
        drawing = self.task.drawing
        return from_book(self.block, drawing) if isinstance(drawing, BookDrawing) else drawing

    def bound(self) -> Bound:
        bound = self.task.bound
        return self.reduction.lift_bound(bound) if self.reduction and bound.value > 0 else bound


class Plan:
    """``parts`` solve the blocks. ``whole`` collects bounds that are known only for the graph as a whole.

    With ``at_most``, all work ends once the bounds tell whether so many crossings will do.
    """

    def __init__(self, problem: Problem, method: Method, run: Run, at_most: int | None = None) -> None:
        split = (
            method.reduces
            and problem.features <= Blocks.supports
            and problem.m * SPLIT_SECONDS_PER_EDGE < SPLIT_SHARE * run.seconds_left + 0.5
        )
        self.whole = Task(problem, run)
        self.blocks = Blocks(problem) if split else None
        self.parts = [
            Part(block, method, run) for block in (self.blocks.problems if self.blocks else [problem])
        ]
        self._method, self._log = method, run.log
        self._lock = threading.Lock()
        self._summed_lower, self.upper = 0, sum(part.task.upper for part in self.parts)
        self._log.say(f"{problem.n} vertices and {problem.m} edges; blocks to draw: {len(self.parts)}")
        with self._log.crediting("reductions" if self.upper < self.whole.upper else "input order"):
            self._log.improve("upper", self.lower, self.upper)
        with self._log.crediting("Euler's formula"):
            for part in self.parts:
                part.task.on_gain = partial(self._count_gain, part)
                if (bound := density_bound(part.task.problem)).value:
                    part.task.prove(bound)
        self.whole.on_gain = self._count_gain_of_whole
        if at_most is not None:
            self._ask(at_most)

    @property
    def lower(self) -> int:
        return max(self.whole.lower, self._summed_lower)

    def lanes(self) -> Iterator[Lane]:
        """The method's engines on each block that is still open."""
        tasks = [part.task for part in self.parts if not part.task.solved]
        tasks.sort(key=lambda task: -task.problem.m)
        if self._log.verbose:
            self._list_engines(tasks)
        edges = sum(task.problem.m for task in tasks)
        for task in tasks:
            yield from self._method.lanes(task, task.problem.m / edges)

    def sources(self) -> dict[Side, list[str]]:
        """The engines whose bounds and drawings of the blocks make up the answer."""
        tasks = [part.task for part in self.parts]
        proved = [self.whole] if self.whole.lower > self._summed_lower else tasks
        drawn = [task for task in tasks if task.upper] or tasks
        return {
            "lower": sorted({task.sources.get("lower", "") for task in proved if task.lower} - {""}),
            "upper": sorted({task.sources["upper"] for task in drawn}) or ["reductions"],
        }

    def _list_engines(self, tasks: list[Task]) -> None:
        for problem in (task.problem for task in tasks[:LOGGED_BLOCKS]):
            objections = self._method.objections(problem, self.whole.run.refereed)
            running = ", ".join(name for name, objection in objections.items() if objection is None)
            self._log.say(f"a block of {problem.n} vertices and {problem.m} edges runs: {running}")
            for name, objection in objections.items():
                if objection is not None:
                    self._log.say(f"  not {name}: {objection}")
        if len(tasks) > LOGGED_BLOCKS:
            self._log.say(f"open blocks that are no larger: {len(tasks) - LOGGED_BLOCKS}")

    def _ask(self, at_most: int) -> None:
        """A block need only prove what the other blocks leave of ``at_most + 1`` crossings.

        If none gets that far, then each is solved exactly, and the answer is known too.
        """

        def enough_for(part: Part) -> int:
            with self._lock:
                return max(1, at_most + 1 - (self._summed_lower - part.counted_lower))

        def is_answered() -> bool:
            return self.upper <= at_most or self.lower > at_most

        self.whole.is_answered = is_answered
        for part in self.parts:
            part.task.enough, part.task.is_answered = partial(enough_for, part), is_answered

    def _count_gain(self, part: Part, side: Side, gain: int) -> None:
        """Running sums, since a graph may have thousands of blocks that each improve many times."""
        with self._lock:
            if side == "upper":
                self.upper -= gain
            else:
                self._summed_lower += gain
                part.counted_lower += gain
            if side == "upper" or self._summed_lower > self.whole.lower:
                self._log.improve(side, self.lower, self.upper)

    def _count_gain_of_whole(self, side: Side, gain: int) -> None:
        with self._lock:
            if self.whole.lower > self._summed_lower:
                self._log.improve("lower", self.lower, self.upper)

    def offer(self, drawing: Drawing) -> None:
        """Hand a drawing of the whole graph to the parts."""
        for part, piece in zip(
            self.parts, self.blocks.push(drawing) if self.blocks else [drawing], strict=True
        ):
            part.offer(piece)

    def drawing(self) -> Drawing:
        if self.whole.problem.pages is None:
            require_listable(self.upper if self.whole.problem.weights is None else self._crossing_count())
            planarizations = [part.plane_drawing() for part in self.parts]
            return self.blocks.lift_plane(planarizations) if self.blocks else planarizations[0]
        books = [part.book_drawing() for part in self.parts]
        return self.blocks.lift_book(books) if self.blocks else books[0]

    def _crossing_count(self) -> int:
        return sum(
            count_crossings(replace(part.block, weights=None), part.task.drawing) for part in self.parts
        )

    def bound(self) -> Bound:
        bounds = [part.bound() for part in self.parts]
        summed = self.blocks.lift_bound(bounds) if self.blocks else bounds[0]
        return max(summed, self.whole.bound, key=lambda b: (b.value, -list(Evidence).index(b.evidence)))
