"""A step that a worker process takes in place of a lane's thread.

The thread rests meanwhile, so a run still uses no more cores than it has jobs, and the lane is charged the
worker's time.
"""

import threading
import time
from collections.abc import Callable
from concurrent.futures import wait
from functools import partial
from typing import TypeVar
from weakref import WeakKeyDictionary

from bookcross.runtime.task import Run, Stopped
from bookcross.runtime.workers import Workers

Argument = TypeVar("Argument")
Answer = TypeVar("Answer")

POLL = 0.05  # seconds between looks at whether the run has ended


class _Delegated(threading.local):
    seconds = 0.0


_delegated = _Delegated()
_workers: WeakKeyDictionary[threading.Event, Workers] = WeakKeyDictionary()


def workers_of(run: Run) -> Workers:
    """The workers of a run, which start when they are first needed. Whoever ends the run closes them.

    A subtask has a copy of its run, with the same event ``ended``, and so with the same workers.
    """
    return _workers.setdefault(run.ended, Workers(run.jobs))


def delegated_seconds() -> float:
    """The processor time of all the calls that this thread has delegated."""
    return _delegated.seconds


def delegate(run: Run, function: Callable[[Argument], Answer], argument: Argument) -> Answer:
    """Wait for a worker to call the function. Raises ``Stopped`` if the run ends first."""
    future = workers_of(run).submit(partial(_timed, function), argument)
    while not wait([future], POLL).done:
        if run.seconds_left == 0:
            raise Stopped
    if run.ended.is_set():  # its workers may have been ended with it
        raise Stopped
    answer, seconds = future.result()
    _delegated.seconds += seconds
    return answer


def _timed(function: Callable[[Argument], Answer], argument: Argument) -> tuple[Answer, float]:
    began = time.process_time()
    return function(argument), time.process_time() - began
