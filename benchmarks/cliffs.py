"""Ladders of sizes across each engine's limit: the bounds, the time, the memory and the certificate.

python benchmarks/cliffs.py [--ladders targets,tori,...] [--rows C40,ccc] [--time-limit 60] [--jobs 2]

Each graph is relabelled at random, solved through the command line with --certify, and verified strictly.
The ladder `targets` must be proved in a minute and 2 GB. Elsewhere `lower/upper` should fall gradually.
A row takes the time limit at most, and a few seconds more for the check.
"""

import argparse
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import networkx as nx

import bookcross
from report import show

TARGET_SECONDS, TARGET_MEGABYTES = 60, 2000


class Row(NamedTuple):
    name: str
    graph: Callable[[], nx.Graph]
    problem: str = "--plane"


def torus(m: int, n: int, missing: int = 0, problem: str = "--plane") -> Row:
    def graph() -> nx.Graph:
        whole = nx.grid_2d_graph(m, n, periodic=True)
        whole.remove_edges_from(random.Random(0).sample(list(whole.edges), missing))
        return whole

    return Row(f"C{m} x C{n}" + (f" less {missing}" if missing else ""), graph, problem)


def cubic(n: int) -> Row:
    return Row(f"random cubic {n}", lambda: nx.random_regular_graph(3, n, seed=0))


def family(name: str) -> Row:
    return Row(name, lambda: bookcross.load_graph(name))


LADDERS = {
    "targets": [
        torus(m, n, problem=problem) for m, n in ((10, 109), (40, 40)) for problem in ("--plane", "--pages=2")
    ],
    "tori": [
        torus(m, n)
        for m, n in ((8, 68), (9, 89), (30, 30), (50, 50), (70, 70), (100, 100), (101, 101), (150, 150))
    ],
    "damaged": [torus(side, side, missing=10) for side in (14, 27, 28, 40, 54, 56, 80)]
    + [torus(100, 100, missing=200)],
    "cubic": [cubic(n) for n in (190, 210, 990, 1010, 3900, 4100, 10_000)],
    "symmetric": [
        family(name)
        for name in (
            "ccc:6",
            "ccc:7",
            "hypercube:7",
            "hypercube:8",
            "gpetersen:1600,40",
            "circulant:2500,1,50",
            "tensor(cycle:41,cycle:45)",
        )
    ],
}


def run(*arguments: object) -> tuple[int, float, int]:
    """The status of a bookcross command, its seconds, and its peak memory in megabytes."""
    command, began = [sys.executable, "-m", "bookcross", *map(str, arguments)], time.perf_counter()
    _, status, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
    return status, time.perf_counter() - began, usage.ru_maxrss // 1000


def write_relabelled(graph: nx.Graph, path: Path) -> None:
    rng = random.Random(1)
    number = dict(zip(graph, rng.sample(range(len(graph)), len(graph)), strict=True))
    edges = rng.sample(list(graph.edges), graph.number_of_edges())
    path.write_text("".join(f"v{number[u]} v{number[v]}\n" for u, v in edges))


def measure(row: Row, is_target: bool, options: argparse.Namespace) -> dict[str, object]:
    graph = row.graph()
    with tempfile.TemporaryDirectory() as folder:
        source, result = Path(folder, "graph.edges"), Path(folder, "result.json")
        write_relabelled(graph, source)
        budget = "--time-limit", options.time_limit, "--jobs", options.jobs
        _, seconds, megabytes = run("solve", source, row.problem, "--certify", *budget, "-o", result)
        rejected, check_seconds, check_megabytes = run("verify", "--strict", result)
        data = json.loads(result.read_text())
    measured = {
        "graph": row.name,
        "problem": row.problem.strip("-"),
        "edges": graph.number_of_edges(),
        "lower": data["lower"],
        "upper": data["upper"],
        "lower/upper": data["lower"] / max(1, data["upper"]),
        "seconds": seconds,
        "MB": megabytes,
        "proof, kB": len(json.dumps(data["proof"], separators=(",", ":"))) // 1000,
        "verified": "NO" if rejected else "yes",
        "check, seconds": check_seconds,
        "check, MB": check_megabytes,
    }
    if is_target:
        is_proved = data["lower"] == data["upper"] and not rejected
        is_met = is_proved and seconds <= TARGET_SECONDS and megabytes < TARGET_MEGABYTES
        measured[f"proved in {TARGET_SECONDS} s and {TARGET_MEGABYTES} MB"] = "met" if is_met else "MISSED"
    return measured


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--ladders", default=",".join(LADDERS), help=f"some of {', '.join(LADDERS)}")
    parser.add_argument("--rows", default="", help="only the graphs whose names hold one of these texts")
    parser.add_argument("--time-limit", type=float, default=TARGET_SECONDS)
    parser.add_argument("--jobs", type=int, default=2)
    options = parser.parse_args()
    if unknown := set(options.ladders.split(",")) - set(LADDERS):
        parser.error(f"there is no ladder {', '.join(sorted(unknown))}")
    for ladder in options.ladders.split(","):
        if rows := [
            row for row in LADDERS[ladder] if any(text in row.name for text in options.rows.split(","))
        ]:
            print(f"\n## {ladder}\n")
            show([measure(row, ladder == "targets", options) for row in rows])


if __name__ == "__main__":
    main()
