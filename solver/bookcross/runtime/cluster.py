"""Batches of work for the workers of a Dask cluster.

A batch carries all that it needs, takes some seconds, and returns all that it has found. So workers need
no common disk and keep nothing, and one that dies or joins changes only how many batches are under way.
If the scheduler is lost or the batches keep failing, the run goes on by itself.
"""

from __future__ import annotations

import itertools
import pickle
import secrets
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import TYPE_CHECKING, Generic, Self, TypeVar

import bookcross
from bookcross.runtime.environment import single_threaded_blas
from bookcross.runtime.task import Contradiction, Run, Solvable, StepAside, Stopped

if TYPE_CHECKING:  # a run without a cluster need not wait for asyncio to load
    from bookcross.runtime.connection import ClusterParameters, Connection

Ticket = TypeVar("Ticket")
Answer = TypeVar("Answer")
Batch = Callable[["BatchLimits"], Answer]

WAIT_SECONDS = 0.05


class Batches(Generic[Ticket, Answer]):
    """The batches of one search.

    ``take`` gives the next with a ticket, if there is one. ``finish`` gets the ticket with the answer, and
    ``take_back`` gets it if no answer will come.
    """

    def __init__(
        self,
        run: Run,
        take: Callable[[], tuple[Ticket, Batch[Answer]] | None],
        finish: Callable[[Ticket, Answer], None],
        take_back: Callable[[Ticket], None],
    ) -> None:
        self._run, self._take, self._finish, self._take_back = run, take, finish, take_back
        self._channel = f"bookcross-goal-{secrets.token_hex(8)}"  # where the workers find the latest goal
        self._announced: int | None = None
        self._under_way: dict[Future[bytes], Ticket] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._run.cluster and self._announced is not None:
            self._run.cluster.announce(self._channel, None)
        self._under_way.clear()

    def exchange(self, goal: int, waiting: int) -> bool:
        """Collect the answers, fill the vacancies, and tell whether any batch is under way.

        ``waiting`` is how many batches the search could give out now.
        """
        cluster = self._run.cluster
        if cluster is None:
            return False
        cluster.changed.clear()
        threads = self._usable_threads(cluster)
        # One batch more than there are threads is under way, so that a worker need not wait.
        vacancies = threads + 1 - cluster.calls_under_way if threads else 0
        if vacancies > 0 or self._under_way:
            if goal != self._announced:
                self._announced = goal
                cluster.announce(self._channel, goal)
            self._give_out(cluster, goal, vacancies, is_plenty=waiting > vacancies)
        for future in [future for future in self._under_way if future.done() or not threads]:
            ticket = self._under_way.pop(future)
            answer = None if future.cancel() else self._answer_of(cluster, future)
            if answer is None:
                self._take_back(ticket)
            else:
                self._finish(ticket, answer)
            cluster.changed.set()  # there may be more to give out
        return bool(self._under_way) or cluster.changed.is_set()

    def wait(self) -> None:
        """Leave the processor alone, which a worker may share, unless another search is using this thread."""
        if self._run.cluster and not self._run.searches_locally:
            self._run.cluster.changed.wait(WAIT_SECONDS)

    def _usable_threads(self, cluster: Connection) -> int:
        if cluster.failures >= cluster.parameters.most_failures or self._run.ended.is_set():
            return 0
        threads = cluster.threads
        if cluster.is_lost:
            self._run.note(f"lost the scheduler at {cluster.address}, so the search goes on here")
        elif not threads:
            self._run.note(f"the search runs here while the scheduler at {cluster.address} has no workers")
        return threads

    def _give_out(self, cluster: Connection, goal: int, vacancies: int, is_plenty: bool) -> None:
        wanted = cluster.batch_seconds if is_plenty else cluster.parameters.brief_seconds
        limits = BatchLimits(goal, min(wanted, self._run.seconds_left / 3), self._channel, cluster.parameters)
        for ticket, batch in itertools.islice(iter(self._take, None), max(vacancies, 0)):
            future = cluster.submit(_serve, bookcross.__version__, pickle.dumps((batch, limits)))
            self._under_way[future] = ticket

    def _answer_of(self, cluster: Connection, future: Future[bytes]) -> Answer | None:
        """None if the batch has failed. The workers are not blamed for a lost scheduler."""
        try:
            answer = pickle.loads(future.result())
        except (Contradiction, StepAside):
            raise
        except Exception as error:
            cluster.failures += not cluster.is_lost
            if cluster.failures == cluster.parameters.most_failures:
                cause = f"{type(error).__name__}: {' '.join(str(error).split())}"
                self._run.note(
                    f"the workers at {cluster.address} keep failing, and are given up: {cause:.200}"
                )
            return None
        if cluster.failures < cluster.parameters.most_failures:
            cluster.failures = 0
        return answer


class BatchLimits:
    """When a batch should end: after so many seconds, or once it reaches the goal of its search.

    On a cluster it asks for the latest goal from time to time, on the ``channel``.
    """

    def __init__(
        self, goal: int, seconds: float, channel: str = "", parameters: ClusterParameters | None = None
    ) -> None:
        self._channel, self._goal, self._seconds, self._parameters = channel, goal, seconds, parameters
        self._ends = self._asked = 0.0

    @property
    def is_over(self) -> bool:
        """Whether it is time to return, at the next point where no work is lost."""
        return time.monotonic() >= self._ends

    def begin(self) -> None:
        self._asked = time.monotonic()
        self._ends = self._asked + self._seconds

    def apply_to(self, task: Solvable) -> None:
        """Lower the task's upper bound to the latest goal. Raises ``Stopped`` if the batch is called off."""
        if self._parameters and time.monotonic() >= self._asked + self._parameters.news_pause:
            from bookcross.runtime.connection import latest_goal

            goal = latest_goal(self._channel, self._parameters.answer_seconds)
            if goal is None:
                raise Stopped
            self._goal, self._asked = goal, time.monotonic()
        task.upper = min(task.upper, self._goal)


def run_batch(batch: Batch[Answer], limits: BatchLimits) -> Answer:
    limits.begin()
    return batch(limits)


def _serve(version: str, payload: bytes) -> bytes:
    """Runs on a worker. Dask sees only bytes, so it neither searches nor splits what it carries."""
    if version != bookcross.__version__:
        raise RuntimeError(f"a worker runs bookcross {bookcross.__version__}, not {version}")
    batch, limits = pickle.loads(payload)
    with single_threaded_blas(), suppress(Stopped):
        return pickle.dumps(run_batch(batch, limits))
    return pickle.dumps(None)
