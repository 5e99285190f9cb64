"""One proof on a real Dask cluster, whose processes listen only on the loopback address."""

import json
import logging
import signal
import subprocess
import threading
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from types import SimpleNamespace
from typing import NamedTuple

import pytest

import bookcross
from bookcross.runtime import cluster
from bookcross.runtime.connection import THREAD_NAME, ClusterParameters, Connection
from bookcross.runtime.parameters import using
from bookcross.runtime.task import Stopped
from long_runs import RULES
from processes import PATIENCE, started, wait_until

distributed = pytest.importorskip("distributed")

LOCAL = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
PATIENT = {"time_limit": PATIENCE}
ONE_NODE_IN_A_BATCH = ClusterParameters(brief_seconds=0, longest_seconds=0)
IMPATIENT = replace(ONE_NODE_IN_A_BATCH, answer_seconds=4)


class Dask(NamedTuple):
    address: str
    scheduler: subprocess.Popen
    workers: list[subprocess.Popen]


def dask_in(folder, stack):
    quiet = {"module": "dask", "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "cwd": folder}
    contact = folder / "scheduler.json"
    scheduler = stack.enter_context(
        started("scheduler", *LOCAL, "--port", 0, "--scheduler-file", contact, **quiet)
    )
    wait_until(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
    address = json.loads(contact.read_text())["address"]
    worker = ("worker", address, *LOCAL, "--nthreads", 1, "--no-nanny", "--local-directory", folder)
    workers = [stack.enter_context(started(*worker, **quiet)) for _ in range(2)]
    with distributed.Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=PATIENCE)
    return Dask(address, scheduler, workers)


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    with ExitStack() as stack:
        yield dask_in(tmp_path_factory.mktemp("dask"), stack)


@pytest.fixture
def answers(monkeypatch):
    """What the workers have answered; None for a failure."""
    answers = []
    after_each_answer(monkeypatch, answers.append)
    return answers


def after_each_answer(monkeypatch, act):
    """The search waits for ``act``, so it cannot have ended meanwhile."""
    answer_of = cluster.Batches._answer_of

    def watched(*arguments):
        answer = answer_of(*arguments)
        act(answer)
        return answer

    monkeypatch.setattr(cluster.Batches, "_answer_of", watched)


@contextmanager
def continuing(process):
    """Undo a SIGSTOP."""
    try:
        yield
    finally:
        process.send_signal(signal.SIGCONT)


@pytest.mark.parametrize("rule", RULES)
def test_workers_finish_each_kind_of_search(rule, dask, answers, steer):
    struggle, graph, options, _ = RULES[rule]
    struggle(steer)
    result = bookcross.solve(graph, scheduler=dask.address, **options, **PATIENT)
    assert bookcross.verify(result, strict=True).lower == result.upper
    assert answers and None not in answers and f'"rule":"{rule}"' in result.to_json()


@pytest.mark.parametrize("rule", RULES)
def test_workers_aim_no_higher_than_the_question(rule, dask, answers, steer):
    struggle, graph, options, _ = RULES[rule]
    struggle(steer)
    at_most = {"cuts": 14, "maxcut": 60, "triples": 46, "search": 60, "orders": 13}[rule]
    result = bookcross.solve(graph, at_most=at_most, scheduler=dask.address, **options, **PATIENT)
    assert at_most < bookcross.verify(result, strict=True).lower and answers and None not in answers


def test_a_worker_hears_of_a_better_drawing_and_of_the_end(dask):
    def work_until_upper_is(upper, limits):
        task = SimpleNamespace(upper=126)
        while task.upper != upper:
            limits.apply_to(task)
        return task.upper

    with closing(Connection(dask.address, ClusterParameters(news_pause=0.01))) as connection:
        limits = cluster.BatchLimits(100, 1.0, "channel", connection.parameters)
        connection.announce("channel", 90)
        with distributed.Client(dask.address, set_as_default=False) as client:
            wait_until(lambda: client.get_metadata(["channel"], None))
        assert connection.submit(work_until_upper_is, 90, limits).result(PATIENCE) == 90
        endless = connection.submit(work_until_upper_is, 0, limits)
        connection.announce("channel", None)
        assert isinstance(endless.exception(PATIENCE), Stopped)


def test_workers_of_another_version_are_given_up(dask, monkeypatch, steer):
    struggle, graph, options, _ = RULES["cuts"]
    struggle(steer)
    monkeypatch.setattr(bookcross, "__version__", "0.0")
    result = bookcross.solve(graph, scheduler=dask.address, **options, **PATIENT)
    assert result.status == "optimal" and "a worker runs bookcross" in "".join(result.run["notes"])


def test_a_proof_survives_its_workers_and_its_scheduler(monkeypatch, steer, tmp_path, caplog):
    struggle, graph, options, _ = RULES["cuts"]
    struggle(steer)
    with ExitStack() as stack, using(ONE_NODE_IN_A_BATCH):
        dask = dask_in(tmp_path, stack)
        victims = [dask.scheduler, dask.workers[0]]

        def kill(answer):
            if victims:
                victims[-1].kill()
                victims.pop().wait(PATIENCE)

        after_each_answer(monkeypatch, kill)
        result = bookcross.solve(graph, scheduler=dask.address, **options, **PATIENT)
    assert not victims and bookcross.verify(result, strict=True).lower == result.upper
    assert result.run["notes"] == [f"lost the scheduler at {dask.address}, so the search goes on here"]
    assert not [record for record in caplog.records if record.levelno >= logging.WARNING]


def test_a_proof_outlasts_a_scheduler_that_stops_answering(dask, monkeypatch, steer):
    struggle, graph, options, _ = RULES["cuts"]
    struggle(steer)
    after_each_answer(monkeypatch, lambda answer: dask.scheduler.send_signal(signal.SIGSTOP))
    with continuing(dask.scheduler), using(IMPATIENT):
        result = bookcross.solve(graph, scheduler=dask.address, **options, **PATIENT)
        wait_until(lambda: THREAD_NAME not in [thread.name for thread in threading.enumerate()])
    assert bookcross.verify(result, strict=True).lower == result.upper
    assert result.run["notes"] == [f"lost the scheduler at {dask.address}, so the search goes on here"]


@pytest.mark.parametrize("call", [bookcross.solve, bookcross.table])
def test_a_scheduler_that_is_silent_from_the_start_is_refused(dask, call):
    with continuing(dask.scheduler), using(ClusterParameters(answer_seconds=0.3)):
        dask.scheduler.send_signal(signal.SIGSTOP)
        with pytest.raises(bookcross.InputError, match="cannot reach the scheduler"):
            call("petersen", scheduler=dask.address)


def test_a_table_keeps_its_rows_when_the_scheduler_stops_answering(dask, tmp_path):
    def stop(tally):
        if tally.optimal:
            dask.scheduler.send_signal(signal.SIGSTOP)

    with continuing(dask.scheduler), using(IMPATIENT), pytest.raises(bookcross.InputError, match="lost the"):
        bookcross.table("path:2..500", scheduler=dask.address, progress=stop, output=tmp_path / "t.csv")
    assert ",optimal," in (tmp_path / "t.csv").read_text()


def test_the_command_says_in_one_line_that_the_scheduler_died(tmp_path):
    store, output = tmp_path / "store", tmp_path / "t.csv"
    options = ("--method", "heuristic", "--time-limit", "inf", "--store", store, "-o", output)
    with ExitStack() as stack:
        dask = dask_in(tmp_path, stack)
        command = ("table", "complete:5", "hypercube:5", "--scheduler", dask.address, *options)
        child = stack.enter_context(started(*command))
        wait_until(lambda: list(store.glob("complete*.json")))
        dask.scheduler.kill()
        _, err = child.communicate(timeout=PATIENCE)
    *progress, last = err.splitlines()
    assert child.returncode == 2 and last.startswith("bookcross: error: lost the scheduler")
    assert all("rows done" in line for line in progress)
    assert [line.partition(",")[0] for line in output.read_text().splitlines()[1:]] == ["complete:5"]


def test_an_address_must_be_a_text():
    with pytest.raises(bookcross.InputError, match="takes an address"):
        bookcross.solve("petersen", scheduler="")
