"""What an engine provides to search with a tree."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, Generic

from bookcross.runtime.task import Solvable, Steps
from bookcross.runtime.tree.batches import WorkerTree
from bookcross.runtime.tree.nodes import Leaf, Node, Split, Start
from bookcross_models.bounds import Bound


class Branching(Generic[Split, Leaf, Start]):
    """The base of an engine that raises the bound of its ``task`` by growing its ``tree``."""

    task: Solvable
    tree: WorkerTree
    has_short_steps = False  # then threads wait much for Python's lock, and a long search turns to processes

    @property
    def goal(self) -> int:
        """The bound at which a node needs no more work. It may fall, as better solutions turn up."""
        return self.task.goal

    @property
    def is_needless(self) -> bool:
        """Whether a later run would have no use for the tree. That run may have a higher goal."""
        return self.task.lower >= self.task.upper

    def explorer(self) -> Callable[[Node[Split, Leaf, Start]], Steps]:
        """A function that settles a node, and splits it if need be. Each thread asks for one of its own."""
        raise NotImplementedError

    def gains_from(self, bound: float) -> bool:
        return bound > self.task.lower

    def prove(self, bound: Bound) -> None:
        """Take the bound of the whole tree."""
        raise NotImplementedError

    def builder(self) -> Callable[[], Branching[Split, Leaf, Start]]:
        """A function that can be pickled, and builds this engine on a worker."""
        raise NotImplementedError

    def last_priority(self, priority: float) -> float:
        """How far a worker may follow the nodes below one of this priority, ahead of the rest of the tree."""
        return math.inf

    def findings(self) -> Any:
        """What a worker's engine has learnt beside its subtree and its best solution."""
        return None

    def learn(self, findings: Any) -> None:
        """Take over the findings of a worker's engine."""
