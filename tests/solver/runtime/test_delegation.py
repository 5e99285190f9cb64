"""A long branch and cut explores in a process on each further core."""

import pickle
import sys
from types import SimpleNamespace

import networkx as nx
import numpy as np
import psutil
import pytest

import bookcross
from bookcross.engines.cuts.lemmas import Lemmas
from bookcross.engines.cuts.parameters import CutParameters
from bookcross.runtime import delegation
from bookcross.runtime.task import Run
from bookcross.runtime.tree import best_first
from bookcross.runtime.tree.parameters import TreeParameters
from bookcross_models.bounds import Bound
from bookcross_models.lemmas import Copy, Lemma
from bookcross_models.problem import Problem
from long_runs import shrink_memory
from processes import PATIENCE

ON_TWO_CORES = {"method": "kuratowski", "jobs": 2, "certify": True, "time_limit": PATIENCE}


@pytest.fixture
def batches(monkeypatch, steer):
    """The subtrees and the report of each batch, in a weakened search that turns to processes at once."""
    steer(TreeParameters, threaded_steps=0, process_seconds=0.05)
    steer(CutParameters, minors=False, tripods=False, chords=False, most_rounds=2, most_seeds=16)
    batches = []

    def watched(run, function, limits):
        batch = SimpleNamespace(subtrees=function.args[0].args[1], report=None)
        batches.append(batch)
        batch.report = delegation.delegate(run, function, limits)
        return batch.report

    def take_after_the_first_batch(tree, *arguments):
        """Else a quick first lane might finish a small tree alone."""
        is_first_lane = sys._getframe(1).f_code.co_name == "search"
        if is_first_lane and tree._run.jobs > 1 and tree._explored and not batches:
            return None
        return take(tree, *arguments)

    take = best_first.Tree.take
    monkeypatch.setattr(best_first.Tree, "take", take_after_the_first_batch)
    monkeypatch.setattr(best_first, "delegate", watched)
    return batches


def weighted(graph):
    nx.set_edge_attributes(graph, {edge: 1 + i % 3 for i, edge in enumerate(graph.edges)}, "weight")
    return graph


@pytest.mark.parametrize(
    ("graph", "options"),
    [
        ("multipartite:5,5", {"plane": True}),
        ("multipartite:5,5", {"pages": 2}),
        (nx.gnm_random_graph(12, 30, seed=1), {"pages": 1}),
        (weighted(nx.complete_bipartite_graph(4, 5)), {"plane": True, "weight": "weight"}),
    ],
)
def test_a_process_adds_to_a_proof_that_the_checker_accepts(batches, graph, options):
    before = set(psutil.Process().children())
    result = bookcross.solve(graph, **options, **ON_TWO_CORES)
    assert bookcross.verify(result, strict=True).lower == result.upper
    assert any(batch.report.times for batch in batches)
    assert set(psutil.Process().children()) <= before


def test_a_process_writes_parts_of_a_large_tree(batches, steer):
    shrink_memory(steer, 600)
    steer(TreeParameters, threaded_steps=12)  # by then the tree is large
    result = bookcross.solve("multipartite:5,5", plane=True, **ON_TWO_CORES)
    assert bookcross.verify(result, strict=True).lower == 16
    assert any(subtree.is_large for batch in batches for subtree in batch.subtrees)


def test_far_from_the_goal_a_process_does_not_run_ahead_of_the_bound(batches):
    def stop(progress):
        if sum(batch.report is not None for batch in batches) >= 5:
            raise KeyboardInterrupt

    with pytest.raises(bookcross.Interrupted) as interruption:
        bookcross.solve("paley:17", plane=True, progress=stop, **ON_TWO_CORES)
    result = interruption.value.result
    assert bookcross.verify(result, strict=True).lower == result.lower < result.upper
    for batch in batches[:5]:
        for subtree, grown in zip(batch.subtrees, batch.report.subtrees, strict=False):
            assert all(node.priority <= subtree.priority for node in grown if node.children)


def test_the_threads_go_on_where_no_process_can_start(batches, monkeypatch):
    expected = bookcross.solve("multipartite:5,5", plane=True, **ON_TWO_CORES | {"jobs": 1})
    assert not batches
    monkeypatch.setattr(sys, "executable", "")
    result = bookcross.solve("multipartite:5,5", plane=True, **ON_TWO_CORES)
    assert (result.lower, result.upper) == (expected.lower, expected.upper) == (16, 16)
    assert [batch.report for batch in batches] == [None]


def test_a_thread_is_charged_the_time_of_its_worker():
    run, before = Run(), delegation.delegated_seconds()
    try:
        assert delegation.delegate(run, sum, range(10**6)) == 10**6 * (10**6 - 1) // 2
    finally:
        delegation.workers_of(run).close()
    assert delegation.delegated_seconds() > before


def test_small_searches_leave_a_large_one_its_memory():
    class Search:
        is_needless = is_finished = False

        def __init__(self, size):
            self.size = size

    checkpoint, searches = Run().checkpoint, [Search(size) for size in (970, 10, 10, 10)]
    for number, search in enumerate(searches):
        checkpoint.follow(str(number), search)
    assert [checkpoint.share_of_memory(size) for size in (970, 10)] == [0.97, 0.25]


def test_copies_of_lemmas_give_the_same_cuts_on_a_worker():
    whole, part = (Problem.of(n, list(nx.complete_graph(n).edges), None) for n in (7, 5))
    lemma, rng = Lemma(part, Bound(1, {"rule": "euler"})), np.random.default_rng(0)
    copies = [Copy(lemma, rng.permutation(7)[:5]) for _ in range(200)]
    lemmas, nothing_crosses = Lemmas(whole, copies), np.zeros((whole.m, whole.m), np.float32)
    cuts = lemmas.violated_at(nothing_crosses)
    assert len(cuts) == len(set(cuts)) == 21
    assert pickle.loads(pickle.dumps(lemmas)).violated_at(nothing_crosses) == cuts
