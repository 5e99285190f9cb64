"""The one driver of ``solve`` and ``maxcut``: a budget, a race of engines, progress reports and Ctrl-C."""

import time
import warnings
from collections.abc import Callable, Iterable
from contextlib import closing, nullcontext, suppress
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, TypeVar

from bookcross.api import options
from bookcross.errors import EngineWarning
from bookcross.kernels.waiting import COMPILING
from bookcross.runtime.bytecode import bytecode_off_the_clock
from bookcross.runtime.checkpoint import Outlook
from bookcross.runtime.delegation import workers_of
from bookcross.runtime.environment import single_threaded_blas
from bookcross.runtime.lanes import Lane
from bookcross.runtime.scheduler import Scheduler
from bookcross.runtime.task import Run

Answer = TypeVar("Answer")
Number = float | Fraction

OUTLOOK_PAUSE = 0.5  # seconds between two surveys of the searches


@dataclass(frozen=True)
class Progress:
    """The state of a run, as ``solve`` and ``maxcut`` pass it to their ``progress`` function.

    Attributes
    ----------
    lower, upper : int, Fraction or float
        The best bounds so far.
    seconds : float
        The time since the call.
    compiling : bool
        Whether a kernel is being compiled, during which the bounds may stand still.
    notes : tuple of str
        The run's remarks so far.
    result : callable
        ``result()`` builds the best ``Result`` or ``Cut`` so far, which takes longer than reading the bounds.
    open_leaves : int
        The cases that the searches have still to close.
    certificate_bytes : int
        About how large their certificates are so far.
    seconds_to_go : float or None
        A rough guess at when the searches will end, if they allow one.
    checking : bool
        Whether something from ``start`` is being checked, during which the clock of the time limit stands.

    References
    ----------
    The manual, docs/api.md.

    Examples
    --------
    Record how the bounds close in on the 6-cube, which is out of reach:

    >>> import bookcross
    >>> reports = []
    >>> result = bookcross.solve("hypercube:6", plane=True, time_limit=0.5, progress=reports.append)
    >>> all(report.lower <= result.lower <= result.upper <= report.upper for report in reports)
    True
    """

    lower: Number
    upper: Number
    seconds: float
    compiling: bool
    notes: tuple[str, ...]
    result: Callable[[], Any] = field(repr=False)
    open_leaves: int = 0
    certificate_bytes: int = 0
    seconds_to_go: float | None = None
    checking: bool = False


class Interrupted(KeyboardInterrupt):
    """The ``KeyboardInterrupt`` of ``solve`` and of the other functions that search. It keeps the work done.

    Attributes
    ----------
    result : Result, Thickness, Cut, RelaxedCut, or the frame of ``critical``
        What the call would have returned by then.

    References
    ----------
    The manual, docs/api.md.

    Examples
    --------
    A ``progress`` function can end a run in the same way, here at its first report:

    >>> import bookcross, networkx as nx
    >>> def stop(report):
    ...     raise KeyboardInterrupt
    >>> try:
    ...     bookcross.solve(nx.hypercube_graph(6), progress=stop)
    ... except bookcross.Interrupted as interruption:
    ...     print(interruption.result.status)
    bounded
    """

    def __init__(self, result: Any) -> None:
        super().__init__(result)
        self.result = result


class Driver:
    """Checks the options that every call has, and starts its clock."""

    def __init__(
        self,
        time_limit: object,
        iterations: object,
        seed: object,
        jobs: object,
        progress: Callable[[Progress], None] | None,
    ) -> None:
        self._began = time.monotonic()
        self._progress = progress
        self._outlook, self._next_outlook = Outlook(), 0.0
        self.iterations = None if iterations is None else options.whole_number(iterations, "iterations", 0)
        deadline = self._began + options.seconds_allowed(time_limit)
        self.run = Run(options.whole_number(seed, "seed", 0), options.job_count(jobs), deadline=deadline)

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    def race(
        self,
        lanes: Iterable[Lane],
        bounds: Callable[[], tuple[Number, Number]],
        answer: Callable[[], Answer],
        finished: Callable[[], bool] = lambda: False,
    ) -> Answer:
        """Run the engines until they or the budget end, or ``finished`` says so, and return ``answer()``."""

        def watch() -> bool:
            if self._progress:
                self._progress(self._report(*bounds(), answer))
            return finished()

        # Limiting BLAS imports scipy, which a run whose time went on reading its graph should not wait for.
        blas = single_threaded_blas() if self.run.seconds_left else nullcontext()
        try:
            with bytecode_off_the_clock(), blas, closing(workers_of(self.run)):
                Scheduler(self.run, lanes, self.iterations).race(watch)
            self._warn_of_failures()
            return answer()
        except KeyboardInterrupt:
            with suppress(EngineWarning):  # even where warnings are errors, Ctrl-C must keep its result
                self._warn_of_failures()
            raise Interrupted(answer()) from None

    def _report(self, lower: Number, upper: Number, answer: Callable[[], Any]) -> Progress:
        checkpoint, seconds = self.run.checkpoint, self.seconds
        if seconds >= self._next_outlook:
            self._outlook, self._next_outlook = checkpoint.outlook(), seconds + OUTLOOK_PAUSE
        _, leaves, size, to_go = self._outlook
        notes = tuple(self.run.notes)
        return Progress(
            lower,
            upper,
            seconds,
            COMPILING.running,
            notes,
            answer,
            leaves,
            size,
            to_go,
            checkpoint.is_checking,
        )

    def _warn_of_failures(self) -> None:
        for failure in self.run.failures:
            warnings.warn(failure, EngineWarning, stacklevel=4)  # at the call of solve or maxcut
