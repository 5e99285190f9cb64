"""Races engines on a few threads, giving each its share of the processor."""

import atexit
import os
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar, copy_context

from bookcross.errors import InputError
from bookcross.kernels.waiting import COMPILE_ELSEWHERE, COMPILING
from bookcross.runtime.compilers import Compilers
from bookcross.runtime.delegation import delegated_seconds
from bookcross.runtime.lanes import Lane, Queue
from bookcross.runtime.task import IDLE, Contradiction, Run, StepAside, Stopped

TICK = 0.1  # seconds between calls to the watcher
PATIENCE = 3.0  # seconds that the steps in progress get after the run has ended, so that no thread is left
GRACE = 0.25  # the same after Ctrl-C, or if the process is about to exit
MOST_LEAD = 0.5  # seconds of service by which a lane may pass one that waits for its kernel
NOMINAL_STEP = 0.02  # seconds charged for a step when the budget counts steps, or the lane was idle
SHORTEST_STEP, LONGEST_STEP = 0.001, 0.5  # as charged; a step may be long because it loads a library

_stragglers: list[threading.Thread] = []
_patience = ContextVar("patience", default=PATIENCE)


@contextmanager
def about_to_exit() -> Iterator[None]:
    """Races in this context hardly wait for their threads, since the process will not outlive them."""
    token = _patience.set(GRACE)
    try:
        yield
    finally:
        _patience.reset(token)


class Scheduler:
    """Runs steps on worker threads, so that the caller keeps to the deadline and hears Ctrl-C during
    a long step. With an ``iterations`` budget, no choice depends on the clock."""

    def __init__(self, run: Run, lanes: Iterable[Lane], iterations: int | None = None) -> None:
        self._run = run
        self._steps_left = iterations
        self._waiting = Queue(lanes)
        self._running: list[Lane] = []
        self._compilers = Compilers(run.jobs)
        self._opened = False  # the first step runs alone: if it settles the run, nothing else need load
        self._changed = threading.Condition()
        self._finished = threading.Event()
        self._fatal: Exception | None = None

    def race(self, watch: Callable[[], bool]) -> None:
        """Work until the lanes or the budget run out, or ``watch`` returns True. It is called each tick."""
        count = self._run.jobs if self._waiting.first() else 0
        workers = [
            threading.Thread(target=copy_context().run, args=(self._work,), daemon=True) for _ in range(count)
        ]
        patience = GRACE
        try:
            for worker in workers:
                worker.start()
            while workers and not self._finished.wait(self._pause()):
                if self._run.seconds_left == 0 or watch():
                    break
            self._run.ended.set()
            while self._compilers.waiting:  # or every later run would begin the same kernel again
                watch()
                time.sleep(TICK)
            patience = _patience.get()
        finally:
            self._end(workers, patience)
        if self._fatal is not None:
            raise self._fatal

    def _pause(self) -> float:
        left = self._run.seconds_left
        return TICK if left > 0 and COMPILING.running else min(TICK, left)

    def _end(self, workers: list[threading.Thread], patience: float) -> None:
        self._run.ended.set()
        try:
            self._compilers.close()
            with self._changed:
                self._changed.notify_all()
            last_moment = time.monotonic() + patience
            for worker in filter(threading.Thread.is_alive, workers):
                worker.join(max(0.0, last_moment - time.monotonic()))
        finally:
            _stragglers[:] = filter(threading.Thread.is_alive, _stragglers + workers)
        if self._compilers.unsaved:
            self._run.note(self._compilers.unsaved)

    def _work(self) -> None:
        COMPILE_ELSEWHERE.set(self._compilers.require)
        while lane := self._take():
            began, delegated = time.thread_time(), delegated_seconds()
            with self._run.log.crediting(lane.name):
                goes_on, urgency = self._step(lane)
            spent, delegated = time.thread_time() - began, delegated_seconds() - delegated
            self._run.log.spend(lane.name, spent + delegated)
            with self._changed:
                self._running.remove(lane)
                self._opened = True
                self._waiting.add(*lane.spawned())
                if goes_on:
                    lane.served += self._charge(lane, spent, delegated, urgency)
                    self._waiting.add(lane)
                self._changed.notify_all()

    def _charge(self, lane: Lane, spent: float, delegated: float, urgency: float | None) -> float:
        if urgency == IDLE:  # waiting costs no processor time, but the other lanes should go first
            return max(spent if self._steps_left is None else 0, NOMINAL_STEP)
        if self._steps_left is not None:
            spent, delegated = NOMINAL_STEP, 0.0
        return (min(max(spent, SHORTEST_STEP), LONGEST_STEP) + delegated) / lane.share.at(urgency)

    def _take(self) -> Lane | None:
        with self._changed:
            while self._run.seconds_left > 0:
                lane = self._waiting.first()
                if lane and self._steps_left != 0 and self._may_start(lane):
                    if self._steps_left is not None:
                        self._steps_left -= 1
                    self._running.append(self._waiting.pop())
                    return lane
                if not self._running:
                    self._finished.set()
                    break
                self._changed.wait(TICK)
            return None

    def _may_start(self, lane: Lane) -> bool:
        """While a kernel is awaited the other lanes soon pause too, and leave the cores to the compilers."""
        if not self._running:
            return True
        least_served = min(other.served for other in self._running)
        too_far_ahead = self._compilers.waiting and lane.served > least_served + MOST_LEAD
        return self._opened and not too_far_ahead

    def _step(self, lane: Lane) -> tuple[bool, float | None]:
        """Advance a lane. Returns whether it is still in the race, and its urgency."""
        try:
            return True, next(lane.steps)
        except (StopIteration, Stopped):
            pass
        except (Contradiction, InputError) as error:
            self._fatal = error
            self._run.ended.set()
        except StepAside as reason:
            self._run.note(f"{lane.name} stepped aside: {reason}")
        except Exception as error:
            self._run.fail(lane.name, error)
        return False, None


@atexit.register
def _await_stragglers() -> None:
    """A thread that is still inside native code must not meet the interpreter's teardown. Nor may it meet a
    fork, whose child would inherit the locks that it holds."""
    for thread in list(_stragglers):
        if thread is not threading.current_thread():
            thread.join()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_await_stragglers)
