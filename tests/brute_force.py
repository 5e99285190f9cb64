"""Crossing numbers by trying everything, and ways to hold an engine to them."""

from itertools import combinations, permutations

import networkx as nx

from bookcross.api.auditing import claim_of
from bookcross.checker import check_proof
from bookcross.engines.declarations import Engine
from bookcross.runtime.delegation import workers_of
from bookcross.runtime.lanes import Lane, Share
from bookcross.runtime.scheduler import Scheduler
from bookcross.runtime.task import Run, Task
from bookcross_models.problem import Problem

FREELY = Share(1, least=0.04, most=400)


def conflicts(edges, order):
    position = {v: place for place, v in enumerate(order)}
    ends = [sorted((position[u], position[v])) for u, v in edges]
    return [
        (e, f)
        for (e, (a, b)), (f, (c, d)) in combinations(enumerate(ends), 2)
        if a < c < b < d or c < a < d < b
    ]


def count(edges, drawing):
    return sum(drawing.pages[e] == drawing.pages[f] for e, f in conflicts(edges, drawing.order))


def crossing_number(problem):
    edges = problem.edges.tolist()
    if problem.order is not None:
        orders = [problem.order.tolist()]
    elif problem.n < 4:
        return 0
    else:
        orders = ((0, *rest) for rest in permutations(range(1, problem.n)) if rest[0] < rest[-1])
    best = len(edges) ** 2
    for order in orders:
        pairs = conflicts(edges, order)
        best = min(best, len(pairs)) if problem.pages == 1 else _fewest_clashes(pairs, problem.pages, best)
        if best == 0:
            break
    return best


def _fewest_clashes(pairs, pages, best):
    """The fewest conflicts on a common page over all assignments, or ``best`` if none is better."""
    rivals = {}
    for e, f in pairs:
        rivals[e] = rivals.get(e, 0) | 1 << f
        rivals[f] = rivals.get(f, 0) | 1 << e
    todo = sorted(rivals, key=lambda e: -rivals[e].bit_count())
    on_page = [0] * pages

    def place(i, cost, used):
        nonlocal best
        if cost >= best:
            return
        if i == len(todo):
            best = cost
            return
        e = todo[i]
        for page in range(min(used + 1, pages)):
            on_page[page] ^= 1 << e
            place(i + 1, cost + (on_page[page] & rivals[e]).bit_count(), max(used, page + 1))
            on_page[page] ^= 1 << e

    place(0, 0, 0)
    return best


def random_problem(rng, n, m, pages, fixed=False):
    """``rng`` is a numpy generator."""
    pairs = list(combinations(range(n), 2))
    edges = [pairs[i][:: rng.choice([1, -1])] for i in rng.permutation(len(pairs))[:m]]
    return Problem.of(n, edges, pages, rng.permutation(n) if fixed else None)


def problem_of(graph, pages):
    return Problem.of(len(graph), list(nx.convert_node_labels_to_integers(graph).edges), pages)


def finish(steps):
    """Exhaust a generator, and return its value."""
    while True:
        try:
            next(steps)
        except StopIteration as stop:
            return stop.value


def race(engine, problem, iterations=2000, certify=False, seed=0):
    """Run one engine, or several, on one thread. Each is a function, or a row of the portfolio."""
    task = Task(problem, Run(seed=seed, certify=certify))
    engines = engine if isinstance(engine, tuple | list) else [engine]
    rows = [
        e if isinstance(e, Engine) else Engine(e.__name__, e, problem.features, share=FREELY) for e in engines
    ]
    lanes = [Lane(row.function()(task), task, row.share, name=row.name) for row in rows]
    Scheduler(task.run, lanes, iterations).race(lambda: False)
    workers_of(task.run).close()
    assert not [note for note in task.run.notes if " failed: " in note], task.run.notes
    return task


def checked(problem, bound):
    """What the checker makes of a bound's proof, with nothing taken on trust."""
    value, trusted = check_proof(claim_of(problem), bound.proof)
    assert not trusted
    return value
