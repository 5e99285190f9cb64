"""What a tree keeps in memory. Sizes are bytes in a file."""

import math
from collections.abc import Collection

from bookcross.runtime.tree.nodes import AnyNode, StoredSubtree
from bookcross.runtime.tree.parameters import TreeParameters
from bookcross.runtime.tree.writing import AnyNotation, SubtreeWriter, proof_size, weight


class Storage:
    """``size`` is that of the certificate so far. Once a tree ``is_large``, its proofs come in parts."""

    def __init__(self, notation: AnyNotation, parameters: TreeParameters) -> None:
        self.size = 0
        self.is_large = False
        self._notation, self._parameters = notation, parameters
        self._room = self._whole_room = parameters.room * notation.roominess
        self._held = self._fresh = 0  # bytes at the last tidying, and those that have come since

    @property
    def saving_bytes(self) -> int:
        """The size of a part."""
        return min(self._parameters.part_bytes, self._room // 4)

    @property
    def part_bytes(self) -> float:
        """The size from which a subtree of a proof becomes a part."""
        return self.saving_bytes if self.is_large else math.inf

    @property
    def is_due(self) -> bool:
        """Tidying walks the whole tree, so a larger one waits longer."""
        return self._fresh >= max(self.saving_bytes, min(self._held, self._room)) // 4

    def writer(self, part_bytes: float, goal: float | None = None) -> SubtreeWriter:
        return SubtreeWriter(self._notation, part_bytes, self._parameters.stored_bytes, goal)

    def count(self, node: AnyNode) -> None:
        """Take note of a node's new leaf or start. A large tree keeps no leaf that can stand by itself."""
        size = proof_size(node, self._notation)
        stands_alone = not self._notation.shares_tables and not isinstance(node.leaf, StoredSubtree)
        if self.is_large and stands_alone and size > self._parameters.stored_bytes:
            alone = AnyNode(own=node.own, leaf=node.leaf, bound=node.own)
            node.leaf = self.writer(math.inf).store(alone).leaf
        self.size += size
        self._fresh += self._weight(node)

    def count_read(self, stored: StoredSubtree) -> None:
        self._fresh += stored.part.size

    def tidy(self, top: AnyNode, goal: float, busy: Collection[AnyNode], share: float) -> bool:
        """Store what exceeds this share of the memory, except around the busy nodes.

        Returns whether anything may have changed.
        """
        self._room, self._fresh = int(self._whole_room * share), 0
        self.size = sum(proof_size(node, self._notation) for node in top.preorder())
        self._held = self._sizes(top)[top]
        self.is_large |= self.size > min(self._parameters.plain_bytes, self._room) or self._held > self._room
        if not self.is_large:
            return False
        pinned = {above for node in busy for above in node.lineage()}
        self.store_closed(top, goal, pinned, self.saving_bytes)
        while (sizes := self._sizes(top))[top] > self._room and (
            to_store := self._storable(sizes, goal, {top, *pinned})
        ):
            excess = sizes[top] - self._room * 7 // 8
            while to_store and excess > 0:
                node = to_store.pop()
                excess -= sizes[node]
                self._store(node, goal)
        return True

    def store_closed(self, top: AnyNode, goal: float, pinned: Collection[AnyNode], least: int) -> None:
        sizes = self._sizes(top)
        for node in top.preorder(lambda node: node.bound >= goal and node not in pinned):
            if node.bound >= goal and node not in pinned and node.children and sizes[node] >= least:
                self._store(node, None)

    def _store(self, node: AnyNode, goal: float | None) -> None:
        record = self.writer(self.saving_bytes, goal).store(node)
        node.own, node.leaf, node.split, _, node.priority, node.start = record
        node.children = []

    def _weight(self, node: AnyNode) -> int:
        return weight(node, self._notation, self._parameters.stored_bytes)

    def _sizes(self, top: AnyNode) -> dict[AnyNode, int]:
        """Of all subtrees, children first."""
        sizes: dict[AnyNode, int] = {}
        for node in reversed(top.preorder()):
            sizes[node] = self._weight(node) + sum(sizes[child] for child in node.children)
        return sizes

    def _storable(self, sizes: dict[AnyNode, int], goal: float, pinned: Collection[AnyNode]) -> list[AnyNode]:
        """The lowest subtrees that fill half a part. The last is the one whose turn is furthest off."""
        turn: dict[AnyNode, float] = {}
        for node in sizes:
            own_turn = node.priority if node.bound < goal else math.inf
            turn[node] = min((turn[child] for child in node.children), default=own_turn)
        least = max(self.saving_bytes // 2, 2 * self._parameters.stored_bytes)
        full = {node for node, size in sizes.items() if size >= least and node.children}
        lowest = [n for n in sizes if n in full and n not in pinned and full.isdisjoint(n.children)]
        return sorted(lowest, key=turn.__getitem__)
