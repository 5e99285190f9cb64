import itertools

import networkx as nx
import numpy as np
import pytest

import brute_force
from bookcross.engines.drawings.book import annealing, multilevel
from bookcross.engines.drawings.book.coarsening import coarsen
from bookcross.engines.drawings.book.cooling import Annealer
from bookcross.runtime.task import Run, Task, book_drawing
from bookcross_models.crossings import count_crossings
from bookcross_models.problem import Problem
from lattices import kings, shuffled, torus


@pytest.mark.parametrize("pages", [1, 2, 3])
def test_nearby_moves_keep_the_count(pages):
    rng = np.random.default_rng(pages)
    problems = [
        brute_force.random_problem(rng, n, m, pages) for n, m in [(5, 7), (8, 20), (25, 250), (60, 70)]
    ]
    for problem in (*problems, shuffled(kings(12), pages)):
        order, page = rng.permutation(problem.n), rng.integers(pages, size=problem.m)
        before = count_crossings(problem, book_drawing(order, page))
        steps = Annealer(Task(problem, Run()), 0).cool_nearby(order, page, np.geomspace(3, 0.2, 30))
        assert brute_force.finish(steps) == count_crossings(problem, book_drawing(order, page)) <= before
        assert sorted(order) == list(range(problem.n))


@pytest.mark.parametrize("graph", [torus(20, 20), nx.complete_bipartite_graph(3, 400), nx.star_graph(300)])
def test_coarse_graphs_are_quotients_and_shrink_quickly(graph):
    levels = list(coarsen(shuffled(graph, 2), 10, np.random.default_rng(0)))
    assert 0 < len(levels) < 10
    for level in levels:
        ends = np.sort(level.cluster[level.fine.edges], axis=1)
        between = ends[:, 0] != ends[:, 1]
        assert (level.coarse.edges[level.bundle[between]] == ends[between]).all()
        assert len(np.unique(ends[between], axis=0)) == level.coarse.m


@pytest.mark.parametrize(("graph", "pages", "most"), [(kings(25), 2, 1.5 * 24**2), (torus(25, 25), 3, 60)])
def test_it_finds_the_shape_of_a_lattice(graph, pages, most):
    task = Task(shuffled(graph, pages), Run())
    list(itertools.islice(multilevel.search(Annealer(task, 0)), 30))
    assert task.upper <= most


def test_a_run_that_ends_among_the_coarse_levels_has_the_shape_on_any_number_of_pages():
    graph, crossings = nx.random_geometric_graph(3000, 0.03, seed=1), []
    for pages in (1, 2, 3):
        task = Task(shuffled(graph, pages), Run())
        unordered = task.upper
        list(itertools.islice(multilevel.search(Annealer(task, 0)), 6))
        assert task.upper < unordered / 100
        crossings.append(task.upper)
    assert crossings == sorted(crossings, reverse=True)


def test_it_declines_an_expander():
    task = Task(shuffled(nx.random_regular_graph(8, 2000, seed=0), 2), Run())
    assert list(multilevel.search(Annealer(task, 0))) == []


def test_it_survives_a_graph_of_many_small_components():
    graph = nx.disjoint_union_all([nx.complete_graph(4)] * 150 + [nx.empty_graph(100)])
    assert brute_force.race(annealing.run, shuffled(graph, 1), iterations=30).upper == 150


@pytest.mark.parametrize(("n", "pages", "classical"), [(200, 8, 1_711_200), (40, 2, 32_490)])
def test_a_complete_graph_gets_the_classical_drawing_at_once(n, pages, classical):
    problem = Problem.of(
        n, list(itertools.combinations(range(n), 2)), pages, np.random.default_rng(0).permutation(n)
    )
    assert brute_force.race(annealing.run, problem, iterations=1).upper == classical
