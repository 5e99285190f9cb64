"""Book drawings of a large graph from coarse to fine.

Local moves cannot change the overall arrangement of a large drawing. So it is chosen on a small graph of the
same shape, where they can. Each finer graph then starts from the drawing of the last, and anneals briefly.
"""

import itertools
from collections.abc import Generator, Iterator

import numpy as np

from bookcross.engines.drawings.book.coarsening import Contraction, coarsen
from bookcross.engines.drawings.book.cooling import DESCENT_URGENCY, REACH, Annealer
from bookcross.engines.drawings.book.starts import pages_greedily
from bookcross.engines.drawings.heat import COLDEST
from bookcross.runtime.task import Steps, Task, book_drawing
from bookcross_models.drawings import BookDrawing
from bookcross_models.problem import Floats, Ints, Problem

COARSEST = 40  # vertices
MOST_MEAN_DEGREE = 40
MOST_COARSE_EDGES = 2.5  # in all coarse graphs, for each edge; an expander keeps its edges as it shrinks
FIRST_SWEEPS, MOST_SWEEPS = 3, 2_000
STEP_EDGES = 20_000  # edges contracted in one step


def search(annealer: Annealer) -> Steps:
    """Rounds of growing length, which draw afresh and warm the best drawing up in turn.

    Ends at once if the graph has no shape that coarsening keeps.
    """
    problem, rng = annealer.problem, annealer.rng
    if 2 * problem.m > MOST_MEAN_DEGREE * problem.n or problem.n <= COARSEST:
        return
    for turn in itertools.count():
        levels = yield from _levels(problem, rng)
        if not levels:
            return
        for _ in _draw(annealer, levels, _sweeps(turn)):
            yield DESCENT_URGENCY if turn == 0 else None
        yield from _warm_up(annealer, turn)


def finest_only(annealer: Annealer) -> Steps:
    """The rounds that warm the best drawing up. They keep groups and chains, which a contraction does not."""
    for turn in itertools.count():
        yield from _warm_up(annealer, turn)


def _sweeps(turn: int) -> float:
    return min(FIRST_SWEEPS * 1.8 ** min(turn, 50), MOST_SWEEPS)


def _warm_up(annealer: Annealer, turn: int) -> Iterator[None]:
    task, rng = annealer.task, annealer.rng
    if isinstance(best := task.drawing, BookDrawing):
        order, page = np.array(best.order), np.array(best.pages) % annealer.k
        hottest = _temperature(task.upper / annealer.heat.typical, task.problem) * rng.uniform(0.4, 1)
        temperatures = np.geomspace(hottest, 0.75 * COLDEST, int(2 * _sweeps(turn)))
        yield from annealer.cool_nearby(order, page, temperatures, REACH * 2 ** (turn % 3))


def _levels(problem: Problem, rng: np.random.Generator) -> Generator[None, None, list[Contraction]]:
    """The contractions from fine to coarse, or none if they keep too many edges."""
    levels: list[Contraction] = []
    for level in coarsen(problem, COARSEST, rng):
        levels.append(level)
        if sum(level.coarse.m for level in levels) > MOST_COARSE_EDGES * problem.m:
            return []
        if level.fine.m > STEP_EDGES:
            yield None
    return levels


def _draw(finest: Annealer, levels: list[Contraction], sweeps: float) -> Iterator[None]:
    """Draw each level in turn. The coarse ones are cheap and decide most, so they get more sweeps."""
    rng, coarsest = finest.rng, levels[-1].coarse
    order, page = rng.permutation(coarsest.n), np.zeros(coarsest.m, np.int64)
    crossings: float = coarsest.m**2 // 6  # about those of a random order
    for level in (None, *reversed(levels)):
        problem = level.fine if level else coarsest
        if level is levels[-1]:
            finest.task.offer(_sketch(finest, levels, order, page))
        if level:
            order, page = level.expand(order, page)
        if problem.m == 0:
            continue
        annealer = (
            finest
            if problem is finest.problem
            else Annealer(Task(problem, finest.task.run), int(rng.integers(2**31)))
        )
        count = min(sweeps * (finest.problem.m / problem.m) ** 0.6, 30 * sweeps)
        temperatures = np.geomspace(_temperature(crossings, problem), 0.75 * COLDEST, int(count))
        crossings = (yield from _cool(annealer, order, page, temperatures)) / annealer.heat.typical


def _sketch(finest: Annealer, levels: list[Contraction], order: Ints, page: Ints) -> BookDrawing:
    """The drawing that the coarsest one stands for. A short run may end long before the finest level."""
    for level in reversed(levels):
        order, page = level.expand(order, page)
    return book_drawing(order, pages_greedily(finest.problem, order, finest.k))


def _cool(annealer: Annealer, order: Ints, page: Ints, temperatures: Floats) -> Generator[None, None, int]:
    """Anneal with whichever kind of move is cheaper."""
    if annealer.move_work <= 2 * annealer.nearby_work(REACH):
        return annealer.cool(order, page, temperatures, True)
    return annealer.cool_nearby(order, page, temperatures)


def _temperature(crossings: float, problem: Problem) -> float:
    """One that stirs the details of a drawing with so many crossings, and keeps its arrangement."""
    return 0.7 + 0.1 * crossings / problem.n
