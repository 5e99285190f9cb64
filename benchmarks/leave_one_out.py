"""What each engine of `auto`, and each kind of cut, gains: solve with all of them, and then without one.

python benchmarks/leave_one_out.py [GRAPHS] [--sets frontier,rome,drawings,dense,fixed,many_pages]
                                   [--parts packing,...] [--cases NAME ...] [--time-limit 3]

Every run has one core. A part is left out of a case only if its engine took time there or supplied a bound.
It *helps* if the gap without it is wider by a point, or a proof takes twice as long, and it *hurts* in the
opposite case. Without GRAPHS, the Rome and North graphs are left out.
"""

import argparse
import sys
import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import fields
from pathlib import Path
from typing import NamedTuple

import networkx as nx

import bookcross
from bookcross.engines.cuts.parameters import CutParameters
from bookcross.engines.declarations import Method
from bookcross.engines.free_order.one_page.parameters import OnePageParameters
from bookcross.engines.free_order.orders.parameters import OrderParameters
from bookcross.engines.maxcut.parameters import MaxcutParameters
from bookcross.engines.packing.parameters import PackingParameters
from bookcross.engines.portfolio import METHODS
from bookcross.runtime.parameters import using
from bookcross_models.planarization import MOST_CROSSINGS
from frontier import cases
from reference import rome_files
from release import Outcome
from report import show
from shapes import disguised, torus

AUTO = METHODS["auto"]
LEAST_SECONDS = 0.1  # that an engine must take in a case, unless it supplies a bound
NOISE = 0.1  # seconds added to both times before they are compared
ROME_GRAPHS = 20  # the largest, of which every third is taken
MOST_BRANCHED = 250  # edges; on more, no run gets far enough for the kind of cut to matter
# The engines that read each record of switches.
SWITCHES = {
    CutParameters: ("kuratowski", "lemmas"),
    OrderParameters: ("orders",),
    OnePageParameters: ("order relaxation",),
    MaxcutParameters: ("maximum cut",),
    PackingParameters: ("packing",),
}


class Case(NamedTuple):
    name: str
    graph: nx.Graph
    problem: str  # a number of pages, or "plane"
    is_fixed: bool = False


class Part(NamedTuple):
    """``method`` and ``parameters`` do without it."""

    name: str
    engines: tuple[str, ...]
    method: Method = AUTO
    parameters: tuple[object, ...] = ()

    def matters(self, case: Case, at_work: set[str]) -> bool:
        is_too_large = case.graph.size() > MOST_BRANCHED and not case.is_fixed
        if self.parameters and is_too_large and "packing" not in self.engines:
            return False
        if self.name == "kuratowski: chords" and case.problem != "1":
            return False
        return bool(
            at_work.intersection(("lemmas", "counting") if self.name.endswith(": lemmas") else self.engines)
        )


def parts() -> Iterator[Part]:
    for name in dict.fromkeys(engine.name for engine in AUTO.engines):
        yield Part(name, (name,), AUTO.without(name))
    for record, engines in SWITCHES.items():
        for switch in (field.name for field in fields(record) if field.default is True):
            yield Part(f"{engines[0]}: {switch}", engines, parameters=(record(**{switch: False}),))


def frontier(graphs: Path | None) -> Iterator[Case]:
    yield from (Case(row["name"], graph, row["problem"]) for row, graph in cases(graphs))


def rome(graphs: Path | None) -> Iterator[Case]:
    for path in rome_files(graphs / "rome")[-ROME_GRAPHS::3] if graphs else ():
        yield from (Case(path.stem, bookcross.load_graph(path), problem) for problem in ("1", "2"))


def drawings(graphs: Path | None) -> Iterator[Case]:
    """Graphs too large to branch on, for the engines that the other sets never need."""
    yield Case("damaged torus", disguised(torus(24, 24), 0.01), "2")
    yield Case("damaged mesh", disguised(nx.grid_2d_graph(70, 70), 0.01), "2")
    yield Case("mesh 40,40", nx.grid_2d_graph(40, 40), "1")
    yield Case("geometric", nx.random_geometric_graph(1500, 0.04, seed=1), "plane")
    yield Case("random 300,1500", nx.gnm_random_graph(300, 1500, seed=1), "1")
    yield Case("random 300,1500", nx.gnm_random_graph(300, 1500, seed=1), "3")
    yield Case("random 30,300", nx.gnm_random_graph(30, 300, seed=1), "plane")
    for name, problem in [
        ("torus:15,15", "plane"),
        ("mesh:4,150", "1"),
        ("hypercube:8", "2"),
        ("ccc:5", "plane"),
    ]:
        yield Case(name, bookcross.load_graph(name), problem)


def dense(graphs: Path | None) -> Iterator[Case]:
    for n, m, problems in [(11, 40, "123"), (13, 55, "123"), (16, 70, "13"), (18, 110, "12"), (20, 100, "1")]:
        yield from (Case(f"random {n},{m}", nx.gnm_random_graph(n, m, seed=1), pages) for pages in problems)
    yield Case("random 18,110", nx.gnm_random_graph(18, 110, seed=1), "plane")
    for sizes, problem in [
        ("2,2,3,3", "2"),
        ("3,4,4", "2"),
        ("3,4,4", "plane"),
        ("3,3,4", "3"),
        ("6,6,6", "2"),
        ("6,6,6", "plane"),
    ]:
        yield Case(f"multipartite:{sizes}", bookcross.load_graph(f"multipartite:{sizes}"), problem)
    for name in ("crown:8", "complete-minus-matching:16,3"):
        yield Case(name, bookcross.load_graph(name), "plane")


def fixed(graphs: Path | None) -> Iterator[Case]:
    for name, pages in [("complete:20", "2"), ("hypercube:7", "2"), ("complete:11", "3")]:
        yield Case(name, bookcross.load_graph(name), pages, is_fixed=True)
    for n, m, pages in [(60, 300, "2"), (16, 70, "5"), (18, 70, "4"), (14, 70, "3")]:
        yield Case(f"random {n},{m}", nx.gnm_random_graph(n, m, seed=1), pages, is_fixed=True)


def many_pages(graphs: Path | None) -> Iterator[Case]:
    """Three or more pages."""
    yield from (Case(f"complete:{n}", nx.complete_graph(n), "4") for n in (22, 45))
    for n, m, seed, count in [(35, 100, 6, "5"), (60, 200, 8, "10")]:
        yield Case(f"random {n},{m}", nx.gnm_random_graph(n, m, seed), count, is_fixed=True)
    yield Case("random 40,140", nx.gnm_random_graph(40, 140, seed=1), "3")


SETS = {make.__name__: make for make in (frontier, rome, drawings, dense, fixed, many_pages)}


def measure(case: Case, part: Part, time_limit: float) -> tuple[Outcome, set[str]]:
    """The outcome without this part, and the engines that were at work."""
    problem = {"plane": True} if case.problem == "plane" else {"pages": int(case.problem)}
    order, began = "given" if case.is_fixed else None, time.perf_counter()
    try:
        with using(*part.parameters):
            result = bookcross.solve(
                case.graph, **problem, order=order, method=part.method, jobs=1, time_limit=time_limit
            )
    except bookcross.InputError:  # no drawing in the plane was small enough to list
        return Outcome(0, MOST_CROSSINGS, time_limit, 0), set()
    sources = result.run["sources"]
    at_work = {row["name"] for row in result.run["engines"] if row["seconds"] >= LEAST_SECONDS}
    outcome = Outcome(result.lower, result.upper, time.perf_counter() - began, 0)
    return outcome, at_work | {*sources["lower"], *sources["upper"]}


def loss(whole: Outcome, without: Outcome) -> float:
    """From 1 on the part helps, and up to -1 it hurts. A proof in time counts as a point of the gap."""
    if whole.is_proved and without.is_proved:
        ratio = (without.seconds + NOISE) / (whole.seconds + NOISE)
        return ratio - 1 if ratio >= 1 else 1 - 1 / ratio
    wider = (without.upper - without.lower) - (whole.upper - whole.lower)
    return 100 * wider / max(min(whole.upper, without.upper), 1) + whole.is_proved - without.is_proved


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("graphs", type=Path, nargs="?")
    parser.add_argument("--sets", default=",".join(SETS))
    parser.add_argument("--parts")
    parser.add_argument("--cases", nargs="+")
    parser.add_argument("--time-limit", type=float, default=3)
    options = parser.parse_args()
    chosen = [part for part in parts() if not options.parts or part.name in options.parts.split(",")]
    losses: dict[str, list[tuple[float, str]]] = defaultdict(list)
    for case in (case for name in options.sets.split(",") for case in SETS[name](options.graphs)):
        if options.cases and case.name not in options.cases:
            continue
        measure(case, Part("nothing", ()), options.time_limit / 3)  # to load what it needs
        whole, at_work = measure(case, Part("nothing", ()), options.time_limit)
        for part in (part for part in chosen if part.matters(case, at_work)):
            without = measure(case, part, options.time_limit)[0]
            text = (
                f"{case.name} ({case.problem}): {whole} in {whole.seconds:.1f} s, "
                f"without it {without} in {without.seconds:.1f} s"
            )
            losses[part.name].append((loss(whole, without), text))
            print(f"{part.name}; {text}", file=sys.stderr, flush=True)
    show(
        [
            {
                "part": part.name,
                "cases": len(found := losses[part.name]),
                "helps": sum(amount >= 1 for amount, _ in found),
                "hurts": sum(amount <= -1 for amount, _ in found),
                "helps most": max(found)[1] if found and max(found)[0] >= 1 else "",
            }
            for part in chosen
        ]
    )


if __name__ == "__main__":
    main()
