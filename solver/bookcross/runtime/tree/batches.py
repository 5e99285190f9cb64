"""A subtree on a worker: what is sent, and what comes back."""

from __future__ import annotations

import time
from typing import Any, NamedTuple, Protocol

from bookcross.runtime.cluster import BatchLimits
from bookcross.runtime.log import LOG
from bookcross.runtime.task import Steps
from bookcross.runtime.tree.nodes import AnyNode, Path, Record

TIMES = LOG.getChild("nodes")  # gets the processor time of each node, at the level DEBUG
Times = list[tuple[tuple[int, ...], float]]  # of nodes, each known by the sides on its path


class Subtree(NamedTuple):
    path: Path[Any]
    inherited: float
    priority: float
    start: Any
    is_large: bool  # the whole tree
    last_priority: float  # nodes beyond it stay open


class Report(NamedTuple):
    """The first few subtrees as far as they have grown, any better solution, and the engine's findings."""

    subtrees: list[list[Record]]
    solution: Any
    findings: Any
    times: Times


class WorkerTree(Protocol):
    """What a worker needs of the tree of the engine that it has built."""

    def explore_subtrees(self, subtrees: list[Subtree], limits: BatchLimits) -> Report: ...


def timed(steps: Steps, node: AnyNode, times: Times) -> Steps:
    """The steps on a node. Once they end, ``times`` gets the processor time that they took."""
    seconds, began = 0.0, time.thread_time()
    for urgency in steps:
        seconds += time.thread_time() - began
        yield urgency
        began = time.thread_time()
    times.append((tuple(side for _, side in node.path()), seconds + time.thread_time() - began))


def log_times(tree: object, times: Times) -> None:
    for sides, seconds in times:
        TIMES.debug("tree %d, node %s: %.3f s", id(tree), sides, seconds)
