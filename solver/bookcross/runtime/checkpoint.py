"""The searches that a run has been given to go on with, and those that it will pass on in turn.

What is loaded may steer a search, but no bound rests on it before the checker has confirmed that bound.
"""

from __future__ import annotations

import hashlib
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple, Protocol

from bookcross.errors import InputError
from bookcross.text.parts import Part, compact
from bookcross_models.bounds import Bound, Proof
from bookcross_models.drawings import Drawing
from bookcross_models.problem import Problem

MOST_SEARCHES = 5000

# Writes a search down as it was at some moment, or gives None if a later run could not check it.
Snapshot = Callable[[], Proof | None]


class FaultyStart(InputError):
    """Something in the result to start from is false or makes no sense."""


class Outlook(NamedTuple):
    """How a search for ``task`` stands: its open leaves, its certificate's bytes, and its seconds to go."""

    task: object = None
    open_leaves: int = 0
    size: int = 0
    seconds: float | None = None


class Auditor(Protocol):
    """The checker, which engines may not import. Each method raises ``FaultyStart`` at any fault."""

    def bound(self, problem: Problem, proof: Proof) -> int: ...

    def drawing(self, problem: Problem, fields: Proof) -> Drawing: ...


class Search(Protocol):
    """A needless one is forgotten. Of a finished one, only what it saves is kept."""

    @property
    def is_needless(self) -> bool: ...

    @property
    def is_finished(self) -> bool: ...

    @property
    def size(self) -> int: ...

    def snapshot(self) -> Snapshot: ...

    def outlook(self) -> Outlook: ...


class Searches(Mapping[str, Any]):
    """The field ``searches`` of a result. Writing them takes time, so that waits until somebody looks."""

    def __init__(self, written: dict[str, Any], snapshots: dict[str, Snapshot]) -> None:
        self._written, self._snapshots = written, snapshots
        self._lock = threading.Lock()

    def __getitem__(self, key: str) -> Any:
        return self._all()[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._all())

    def __len__(self) -> int:
        return len(self._all())

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (self._all(),)

    def _all(self) -> dict[str, Any]:
        with self._lock:
            for key in list(self._snapshots):
                if (fields := self._snapshots[key]()) is not None:
                    self._written[key] = {"part": Part.of(fields)}
                del self._snapshots[key]
        return self._written


class Checkpoint:
    """Searches are known by keys, which say what they prove about which problem."""

    auditor: Auditor

    def __init__(self) -> None:
        self._earlier: dict[str, Any] = {}
        self._follows = 0  # since searches were last let go
        self._kept: dict[str, Any] = {}  # as it will be saved, unless a search is followed under that key
        self._followed: dict[str, Search] = {}
        self._lock, self._checking = threading.RLock(), threading.Lock()
        self._checks = 0.0, 0.0  # the seconds of the finished checks, and when the present one began

    def load(self, searches: Mapping[str, Any], auditor: Auditor) -> None:
        self._earlier, self._kept, self.auditor = dict(searches), dict(searches), auditor

    @property
    def seconds_checking(self) -> float:
        seconds, began = self._checks
        return seconds + (time.monotonic() - began if began else 0.0)

    @property
    def is_checking(self) -> bool:
        return self._checking.locked()

    def share_of_memory(self, size: int) -> float:
        """The part that a search of this size may take: in proportion to it, but at least an equal one."""
        sizes = [search.size for search in self._searches() if not search.is_needless and search.size > 0]
        return min(max(size / sum(sizes), 1 / len(sizes)), 1.0) if sizes else 1.0

    def recall(self, key: str) -> Proof | None:
        """What an earlier run saved under this key. Call it within ``reading_start``."""
        return self._earlier[key]["part"].read() if key in self._earlier else None

    def follow(self, key: str, search: Search) -> None:
        with self._lock:
            self._follows += 1
            if self._follows > len(self._followed) // 8:
                self._let_go()
            if len(self._followed) < MOST_SEARCHES:
                self._followed[key] = search

    def confirm(self, problem: Problem, bound: Bound) -> None:
        if (value := self.checked(problem, bound.proof)) < bound.value:
            raise FaultyStart(f"the result to start from claims {bound.value} where it proves {value}")

    def checked(self, problem: Problem, proof: Proof) -> int:
        """The clock of the time limit stands meanwhile, or a long proof could never be finished."""
        with self._checking:
            self._checks = self._checks[0], time.monotonic()
            try:
                return self.auditor.bound(problem, proof)
            finally:
                self._checks = self.seconds_checking, 0.0

    def searches(self) -> Searches:
        """As they are now."""
        with self._lock:
            needless = {key for key, search in self._followed.items() if search.is_needless}
            kept = {key: entry for key, entry in self._kept.items() if key not in needless}
            return Searches(
                kept, {key: s.snapshot() for key, s in self._followed.items() if key not in needless}
            )

    def outlook(self) -> Outlook:
        """Of all searches together. A task ends with the first of its searches, and the run with its last."""
        outlooks = [search.outlook() for search in self._searches() if not search.is_needless]
        seconds: dict[object, float] = {}
        for outlook in outlooks:
            if outlook.seconds is not None:
                seconds[outlook.task] = min(outlook.seconds, seconds.get(outlook.task, outlook.seconds))
        leaves, size = sum(o.open_leaves for o in outlooks), sum(o.size for o in outlooks)
        return Outlook(None, leaves, size, max(seconds.values(), default=None))

    def _searches(self) -> list[Search]:
        return list(self._followed.copy().values())

    def _let_go(self) -> None:
        self._follows = 0
        for key, search in list(self._followed.items()):
            if search.is_needless:
                del self._followed[key]
                self._kept.pop(key, None)
            elif search.is_finished:
                del self._followed[key]
                if len(self._kept) < MOST_SEARCHES and (fields := search.snapshot()()) is not None:
                    self._kept[key] = {"part": Part.of(fields)}


def key_of(head: Proof, problem: Problem) -> str:
    """The name of the search for a proof with these first fields."""
    order = None if problem.order is None else problem.order.tolist()
    key = [head, problem.n, problem.edges.tolist(), problem.pages, order]
    if problem.weights is not None or problem.is_constrained:  # other keys stay those that files hold
        key += [problem.edge_weights.tolist(), problem.groups, problem.chains]
    text = compact(key)
    return f"{head['rule']} {hashlib.sha256(text).hexdigest()[:24]}"


@contextmanager
def reading_start() -> Iterator[None]:
    """Around code that takes a saved search apart, and trusts it to have the right shape."""
    try:
        yield
    except InputError:
        raise
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        cause = f"{type(error).__name__}: {error}"
        raise FaultyStart(f"the result to start from has a search that is malformed ({cause:.100})") from None
