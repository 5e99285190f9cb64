"""Running SCS on a cvxpy model inside an engine: in slices, and in a worker process.

While SCS sets up or solves, it replaces the handler of SIGINT for its whole process. It reports only some of
the signals that it takes, so in this process it would lose a Ctrl-C. A worker gets no Ctrl-C, and can be
ended in the middle of a slice.
"""

from __future__ import annotations

import io
from collections.abc import Iterator
from contextlib import redirect_stdout
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any
from uuid import UUID, uuid4

from bookcross.runtime.delegation import delegate
from bookcross.runtime.task import Run, Stopped

if TYPE_CHECKING:
    import cvxpy as cp

MOST_ITERATIONS = 20_000
WORK_PER_SLICE = 1_000_000_000  # iterations times the cube of the matrix's size

Answer = dict[str, Any]  # as SCS gives it: the vectors x, y and s, and ``info``


@dataclass(frozen=True)
class Slice:
    """Some iterations of SCS. It holds all that they need, so any worker can take it."""

    program: UUID  # the same for all slices of one model
    data: dict[str, Any]
    cones: dict[str, Any]
    settings: dict[str, Any]
    start: dict[str, Any]  # x, y and s from the slice before, if there was one


def scs_slices(run: Run, model: cp.Problem, size: int, tolerance: float = 1e-6) -> Iterator[bool]:
    """Solve a model with a matrix of this size. True says that the model holds a further solution."""
    import scs
    from cvxpy.reductions.solvers.conic_solvers.scs_conif import dims_to_solver_dict

    data, chain, inverse = model.get_problem_data("SCS")
    iterations = min(500, max(25, WORK_PER_SLICE // size**3))
    settings = {"max_iters": iterations, "eps_abs": tolerance, "eps_rel": tolerance, "verbose": False}
    work = Slice(uuid4(), {key: data[key] for key in "Abc"}, dims_to_solver_dict(data["dims"]), settings, {})
    for _ in range(MOST_ITERATIONS // iterations):
        yield False
        try:
            answer = delegate(run, _solve, work)
        except Stopped:
            return
        status = answer["info"]["status_val"]
        if status in (scs.SOLVED, scs.SOLVED_INACCURATE):
            model.unpack(chain.invert(answer, inverse))  # unpack_results would warn of inaccuracy
            yield True
        if status == scs.SOLVED:
            return
        start = {key: answer[key] for key in "xys"} if status == scs.SOLVED_INACCURATE else {}
        work = replace(work, start=start, settings=settings | {"scale": answer["info"]["scale"]})


_last_solver: dict[UUID, Any] = {}  # in a worker; setting one up can take half as long as a slice


def _solve(work: Slice) -> Answer:
    """Runs in a worker."""
    import scs

    with redirect_stdout(io.StringIO()):  # SCS prints its failures, however quiet it is told to be
        if work.program not in _last_solver:
            _last_solver.clear()
            _last_solver[work.program] = scs.SCS(work.data, work.cones, **work.settings)
        return _last_solver[work.program].solve(warm_start=bool(work.start), **work.start)
