"""Lemmas: graphs with a proved bound, and their copies inside a larger graph."""

from dataclasses import dataclass

import numpy as np

from bookcross_models.bounds import Bound
from bookcross_models.problem import Ints, Problem


@dataclass(frozen=True, eq=False)
class Lemma:
    """``bound`` holds for ``graph``. A lemma that ``is_shared`` by many proofs is written only once."""

    graph: Problem
    bound: Bound
    is_shared: bool = False


@dataclass(frozen=True, eq=False)
class Copy:
    """A subgraph in which vertex v of the lemma's graph is ``vertices[v]``."""

    lemma: Lemma
    vertices: Ints

    def within(self, graph: Problem, old_numbers: Ints | list[int]) -> "Copy | None":
        """The same copy in a subgraph whose vertex i was ``old_numbers[i]``, unless that lacks part of it."""
        new = {int(v): i for i, v in enumerate(old_numbers)}
        vertices = [new.get(v, -1) for v in self.vertices.tolist()]
        if -1 in vertices:
            return None
        copy = Copy(self.lemma, np.array(vertices))
        edges = set(map(frozenset, graph.edges.tolist()))
        return copy if all(frozenset(edge) in edges for edge in copy.edges.tolist()) else None

    @property
    def edges(self) -> Ints:
        return self.vertices[self.lemma.graph.edges]
