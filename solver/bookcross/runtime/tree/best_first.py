"""The tree itself: which node is next, on which thread or machine, and what stays in memory."""

from __future__ import annotations

import heapq
import itertools
import math
import threading
import time
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, Generic

from bookcross.runtime.checkpoint import Outlook, Snapshot, key_of, reading_start
from bookcross.runtime.cluster import Batch, Batches, BatchLimits, run_batch
from bookcross.runtime.delegation import delegate
from bookcross.runtime.task import IDLE, Steps
from bookcross.runtime.tree.batches import Report, Subtree, Times, log_times, timed
from bookcross.runtime.tree.branching import Branching
from bookcross.runtime.tree.forecast import nodes_to_go
from bookcross.runtime.tree.nodes import AnyNode, Leaf, Node, Record, Split, Start, StoredSubtree, grow
from bookcross.runtime.tree.notation import Notation
from bookcross.runtime.tree.parameters import TreeParameters
from bookcross.runtime.tree.storage import Storage
from bookcross.runtime.tree.writing import proof_size, restore
from bookcross.runtime.workers import WorkerLost
from bookcross_models.bounds import Bound, Proof

IDLE_SECONDS = 0.02  # that the first lane waits for another lane to split its node
MOST_SUBTREES = 64  # in one batch


class Tree(Generic[Split, Leaf, Start]):
    """Hands out the open node of least priority, the newest first. Threads may share it."""

    def __init__(self, engine: Branching[Split, Leaf, Start], notation: Notation[Split, Leaf, Start]) -> None:
        self.root: Node[Split, Leaf, Start] = Node()
        self.notation = notation
        self._parameters = engine.task.run.parameters.of(TreeParameters)
        self.storage = Storage(notation, self._parameters)
        self._engine, self._run = engine, engine.task.run
        self._top = self.root  # on a worker, the root of its subtree
        self._tickets = itertools.count(0, -1)
        self._open: list[tuple[float, int, Node[Split, Leaf, Start]]] = []
        self._busy: set[Node[Split, Leaf, Start]] = set()
        self._helpers = self._steps = self._explored = self._explored_earlier = 0
        self._subtree_seconds = math.inf  # what a worker has lately spent on one
        self._urgency: float | None = None  # of the last step on a thread
        self._may_delegate = engine.has_short_steps and self._run.cluster is None
        self._began = time.monotonic()
        self._is_loaded = False  # then nothing is published before the checker has confirmed it
        self._changed = threading.Condition()
        self._publishing = threading.Lock()

    @property
    def waiting(self) -> int:
        return len(self._open)

    def search(self) -> Steps:
        """Explore nodes until all have reached the goal. Further lanes join while nodes are waiting."""
        self._begin()
        task, explore = self._engine.task, self._engine.explorer()
        with Batches(self._run, self._batch_for_cluster, self._graft, self._reopen) as batches:
            while not task.solved:
                self._call_for_help()
                is_long = self._steps >= self._parameters.local_steps
                if is_long and batches.exchange(self._engine.goal, self.waiting):
                    batches.wait()
                    yield None
                elif node := self.take():
                    yield from self._work_on(node, explore)
                else:
                    with self._changed:
                        if not self._open and not self._busy:
                            break
                        self._changed.wait_for(lambda: self._open or not self._busy, IDLE_SECONDS)
                    yield IDLE
        self.publish()

    def settle(self, node: Node[Split, Leaf, Start], bound: float, leaf: Leaf | Proof) -> None:
        """Record a node's own bound unless it has a better one, and carry it towards the root."""
        with self._changed:
            if bound >= node.own:
                node.own, node.leaf = bound, leaf
                self.storage.count(node)
                self._carry_up(node)

    def split(
        self, node: Node[Split, Leaf, Start], split: Split, priority: float, starts: Sequence[Start | None]
    ) -> None:
        """Give a node one open child for each start. The last of them is taken first."""
        with self._changed:
            node.split = split
            node.children = [Node(node, side, start, float(priority)) for side, start in enumerate(starts)]
            for child in node.children:
                self.storage.count(child)
                self._push(child)

    def publish(self) -> None:
        """Hand the root's bound and its proof to the engine, if it gains from them."""
        with self._publishing:
            if self._top is not self.root or not self._engine.gains_from(self.root.bound):
                return
            with self._changed:
                value = int(self.root.bound)
                fields, is_certified = self.storage.writer(self.storage.part_bytes).write(self.root)
            bound = Bound(value, self.notation.head | fields)
            if self._is_loaded:
                assert self.notation.problem is not None
                self._run.checkpoint.confirm(self.notation.problem, bound)
            self._engine.prove(bound if is_certified else Bound.by_solver(value, self.notation.method))

    def take(self, last_priority: float = math.inf) -> Node[Split, Leaf, Start] | None:
        """The next open node. Call ``release`` when it has been explored."""
        with self._changed:
            while self._open and self._open[0][0] <= last_priority:
                node = heapq.heappop(self._open)[2]
                if node.inherited >= self._engine.goal:
                    node.start = None
                elif isinstance(node.leaf, StoredSubtree) and node.leaf.waiting:
                    self._read_back(node, node.leaf)
                else:
                    self._busy.add(node)
                    node.start = node.start or self._restart(node)
                    return node
            return None

    def release(self, node: Node[Split, Leaf, Start]) -> None:
        with self._changed:
            node.start = None
            self._busy.discard(node)
            self._explored += 1
            if self.storage.is_due:
                self.tidy()
            self._changed.notify()

    def tidy(self) -> None:
        """Move closed subtrees to disk, and open ones too if the memory is full."""
        with self._changed:
            share = self._run.checkpoint.share_of_memory(self.size)
            if self.storage.tidy(self._top, self._engine.goal, self._busy, share):
                tickets = {node: ticket for _, ticket, node in self._open}
                self._open = []
                self._push_open_below(self._top, tickets)

    def drop_starts(self) -> None:
        with self._changed:
            for _, _, node in self._open:
                node.start = None

    def explore_subtrees(self, subtrees: list[Subtree], limits: BatchLimits) -> Report:
        """On a worker: explore a node, and further ones until the time is up, one subtree after another."""
        engine, task = self._engine, self._engine.task
        limits.apply_to(task)
        known, explore, grown = task.solution, engine.explorer(), []
        times: Times = []
        for subtree in subtrees:
            if times and limits.is_over:
                break
            top = self._enter(subtree)
            while not (times and limits.is_over) and (node := self.take(subtree.last_priority)):
                for _ in timed(explore(node), node, times):
                    limits.apply_to(task)
                self.release(node)
            if subtree.is_large:
                self.storage.store_closed(top, engine.goal, (), self._parameters.reported_bytes)
            grown.append(list(map(Record.of, top.preorder())))
        return Report(grown, None if task.solution is known else task.solution, engine.findings(), times)

    def _enter(self, subtree: Subtree) -> AnyNode:
        """Make this subtree all that is open, and return its root."""
        node: AnyNode = Node()
        for split, side in subtree.path:
            node.split, node.own = split, subtree.inherited
            node = Node(node, side)
        node.start, node.priority = subtree.start, subtree.priority
        self._top, self.storage.is_large = node, subtree.is_large
        with self._changed:
            self._open.clear()
            self._push(node)
        return node

    @property
    def is_needless(self) -> bool:
        return self._engine.is_needless

    @property
    def is_finished(self) -> bool:
        return self.root.bound >= self._engine.goal and self.storage.is_large

    @property
    def size(self) -> int:
        return self.storage.size

    def snapshot(self) -> Snapshot:
        copy: AnyNode = Node()
        with self._changed:
            grow(copy, map(Record.of, self.root.preorder()), _as_it_is)
            writer = self.storage.writer(self.storage.saving_bytes, self._engine.goal)
            explored = self._explored_earlier + self._explored

        def write() -> Proof | None:
            fields, is_certified = writer.write(copy)
            return fields | {"explored": explored} if is_certified else None

        return write

    def outlook(self) -> Outlook:
        """It takes no lock, since the thread that asks must stay free to end the run."""
        goal, gaps = self._engine.goal, Counter[float]()
        for node in [*(entry[2] for entry in self._open.copy()), *self._busy.copy()]:
            stored = node.leaf if isinstance(node.leaf, StoredSubtree) and node.leaf.waiting else None
            gap = goal - (stored.priority if stored else node.priority)
            gaps[round(gap, 1)] += (stored.waiting if stored else 1) * (gap > 0)
        first_gap = goal - min((child.priority for child in self.root.children), default=-math.inf)
        nodes = nodes_to_go(self._explored_earlier + self._explored, first_gap, +gaps)
        pace = (time.monotonic() - self._began) / self._explored if self._explored > 3 else None
        return Outlook(self._engine.task, gaps.total(), self.storage.size, nodes and pace and nodes * pace)

    def _begin(self) -> None:
        checkpoint, problem = self._run.checkpoint, self.notation.problem
        key = None if problem is None else key_of(self.notation.head, problem)
        with self._changed, reading_start():
            if key is not None and (fields := checkpoint.recall(key)):
                self._is_loaded = True
                restore(self.root, fields, self.notation)
                self._explored_earlier = int(fields["explored"])
                self.storage.size = sum(proof_size(node, self.notation) for node in self.root.preorder())
            self._push_open_below(self.root)
        if key is not None:
            checkpoint.follow(key, self)
        self.publish()
        self._began = time.monotonic()

    def _work_on(self, node: Node[Split, Leaf, Start], explore: Callable[[AnyNode], Steps]) -> Steps:
        self._call_for_help()
        times: Times = []
        for urgency in timed(explore(node), node, times):
            self._steps += 1
            self._urgency = urgency
            self._run.note_local_step()
            yield urgency
        log_times(self, times)
        self.release(node)

    def _call_for_help(self) -> None:
        most = min(self._run.jobs - 1, self._parameters.most_processes if self._may_delegate else math.inf)
        with self._changed:
            if self._open and self._explored and self._helpers < most:
                self._helpers += 1
                self._engine.task.spawned.waiting.append(self._help())

    def _help(self) -> Steps:
        node = None
        try:
            explore = self._engine.explorer()
            while not self._engine.task.solved:
                if self._may_delegate and self._steps >= self._parameters.threaded_steps:
                    if not self._delegate_a_batch():
                        break
                    yield self._urgency
                elif node := self.take():
                    yield from self._work_on(node, explore)
                else:
                    break
        finally:
            with self._changed:
                self._helpers -= 1
                self._busy.discard(node)  # after a crash, nobody should wait for it
                self._changed.notify()

    def _delegate_a_batch(self) -> bool:
        """Have a process on this machine explore some nodes. Returns whether there were any."""
        age = time.monotonic() - self._began  # the end of a young tree should not wait for a long batch
        seconds = min(self._parameters.process_seconds, age / 10, self._run.seconds_left / 3)
        if not (taken := self._batch(seconds, self._run.jobs)):
            return False
        nodes, batch = taken
        try:
            report = delegate(self._run, partial(run_batch, batch), BatchLimits(self._engine.goal, seconds))
        except BaseException as error:
            self._reopen(nodes)
            self._may_delegate = False
            if not isinstance(error, WorkerLost):  # else the threads go on by themselves
                raise
        else:
            self._graft(nodes, report)
        return True

    def _push(self, node: Node[Split, Leaf, Start], ticket: int | None = None) -> None:
        heapq.heappush(self._open, (node.priority, next(self._tickets) if ticket is None else ticket, node))
        self._changed.notify()

    def _push_open_below(self, top: AnyNode, tickets: dict[AnyNode, int] | None = None) -> None:
        goal = self._engine.goal
        for node in top.preorder(lambda node: node.bound >= goal):
            if not node.children and node.bound < goal and node not in self._busy:
                self._push(node, tickets.get(node) if tickets else None)

    def _carry_up(self, node: AnyNode) -> None:
        for above in node.lineage():
            above.update_bound()
            if above is self._top:
                return

    def _read_back(self, node: AnyNode, stored: StoredSubtree) -> None:
        promised = node.bound
        with reading_start():
            restore(node, stored.part.read(), self.notation, stored.is_certified)
            if node.bound != promised:
                raise ValueError("a subtree lacks its bound")
        self.storage.count_read(stored)
        self._push_open_below(node)

    def _restart(self, node: AnyNode) -> Start | None:
        """A start from the leaf of the root itself, or of another node's parent."""
        source = node.parent or node
        leaf: Any = source.leaf
        if leaf is None or self.notation.shares_tables:
            return None
        with reading_start():
            if isinstance(leaf, StoredSubtree):
                tree = leaf.part.read()["tree"]
                leaf = tree[0] if len(tree) == 1 else {}
            elif not isinstance(leaf, dict):
                leaf = self.notation.writer(in_parts=False).leaf(leaf)
            return self.notation.restart(leaf, source.path(), source is node) if "cuts" in leaf else None

    def _batch_for_cluster(self) -> tuple[list[AnyNode], Batch[Report]] | None:
        cluster = self._run.cluster
        if cluster is None or not self._explored + self._explored_earlier:
            return None
        return self._batch(cluster.batch_seconds, cluster.threads + 1)

    def _batch(self, seconds: float, workers: int) -> tuple[list[AnyNode], Batch[Report]] | None:
        """Most subtrees are small, so a batch gets as many as will fill its time, if all workers can."""
        count = min(seconds / self._subtree_seconds, self.waiting / workers)
        nodes = list(itertools.islice(iter(self.take, None), min(max(int(count), 1), MOST_SUBTREES)))
        subtrees = [
            Subtree(
                node.path(),
                node.inherited,
                node.priority,
                node.start,
                self.storage.is_large,
                self._engine.last_priority(node.priority),
            )
            for node in nodes
        ]
        return (nodes, partial(_on_a_worker, self._engine.builder(), subtrees)) if nodes else None

    def _reopen(self, nodes: list[AnyNode]) -> None:
        with self._changed:
            for node in reversed(nodes):
                self._busy.discard(node)
                self._push(node)

    def _graft(self, nodes: list[AnyNode], report: Report) -> None:
        if report.solution is not None:
            self._engine.task.offer(report.solution)
        self._engine.learn(report.findings)
        with self._changed:
            self._reopen(nodes[len(report.subtrees) :])
            for node, (top, *below) in zip(nodes, report.subtrees, strict=False):
                if top.own < node.own:
                    top = top._replace(own=node.own, leaf=node.leaf)
                grow(node, [top, *below], _as_it_is)
                for grown in node.preorder():
                    self.storage.count(grown)
                self._carry_up(node)
                self._busy.discard(node)
                self._push_open_below(node)
            self._explored += len(report.times)
            spent = sum(seconds for _, seconds in report.times) / len(report.subtrees) + 0.001
            self._subtree_seconds = (spent + min(self._subtree_seconds, 2 * spent)) / 2
            if self.storage.is_due:
                self.tidy()
        log_times(self, report.times)
        self.publish()


def _on_a_worker(
    build: Callable[[], Branching[Any, Any, Any]], subtrees: list[Subtree], limits: BatchLimits
) -> Report:
    return build().tree.explore_subtrees(subtrees, limits)


def _as_it_is(record: Record, node: AnyNode) -> Record:
    return record
