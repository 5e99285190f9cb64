"""The targets for one page and a free order, on two cores. Every certificate is then checked strictly.

python benchmarks/one_page.py [--groups named,small,dense] [--seeds 1] [--release FOLDER] [NAME ...]

named   the Coxeter graph and the 5 x 5 torus proved in a minute, and Q5 in ten
small   random graphs of up to 24 vertices and every density, proved in a minute
dense   those of up to 32 vertices with at least four edges a vertex, within 2% in a minute

A NAME such as coxeter or "random 24,160,0" picks one row. frontier.py and rome.py have the other targets.
"""

import argparse
import sys
import time
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import NamedTuple

import networkx as nx

import bookcross
from release import Outcome, Solver
from report import show

NAMED = {"coxeter": 60, "torus:5,5": 60, "hypercube:5": 600}
EDGES = {
    "small": {
        16: (30, 60, 90),
        20: (40, 70, 100, 130, 160),
        24: (36, 60, 90, 120, 150, 180, 210, 240, 255, 265),
    },
    "dense": {28: (112, 200, 300), 32: (128, 200, 280, 360, 440)},
}
GAPS = {"small": 0, "dense": 2}


class Target(NamedTuple):
    group: str
    name: str
    graph: nx.Graph
    seconds: float
    gap: float  # in per cent of the upper bound


def targets(seeds: int) -> Iterator[Target]:
    for name, seconds in NAMED.items():
        yield Target("named", name, bookcross.load_graph(name), seconds, 0)
    for group, sizes in EDGES.items():
        for n, edge_counts in sizes.items():
            for m, seed in product(edge_counts, range(seeds)):
                graph = nx.gnm_random_graph(n, m, seed)
                yield Target(group, f"random {n},{m},{seed}", graph, 60, GAPS[group])


def measure(target: Target, release: Solver | None) -> dict[str, object]:
    result = bookcross.solve(target.graph, 1, time_limit=target.seconds, certify=True)
    now = Outcome(result.lower, result.upper, result.run["seconds"], 0)
    began = time.perf_counter()
    bookcross.verify(result, strict=True)
    row: dict[str, object] = {
        "graph": target.name,
        "target": f"{f'within {target.gap}%' if target.gap else 'proved'} in {target.seconds} s",
        "met": "yes" if now.gap <= target.gap else "NO",
        "crossings": now,
        "gap, %": now.gap,
        "seconds": now.seconds,
        "checking": time.perf_counter() - began,
        "MB": len(result.to_json()) / 1e6,
    }
    if release:
        before = release.solve(target.graph, "1", time_limit=min(target.seconds, 60))
        row |= {"release": before, "its seconds": before.seconds}
    print(*row.values(), file=sys.stderr, flush=True)
    return row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--groups", default="named,small,dense")
    parser.add_argument("--seeds", type=int, default=1, help="random graphs of each size")
    parser.add_argument("--release", type=Path, help="a checkout to run beside this one, for a minute a row")
    options = parser.parse_args()
    chosen = [
        target
        for target in targets(options.seeds)
        if target.group in options.groups.split(",") and (not options.names or target.name in options.names)
    ]
    if not chosen:
        parser.error("no row has such a name and group")
    bookcross.prepare()
    release = options.release and Solver(options.release)
    rows = [measure(target, release) for target in chosen]
    show(rows)
    print(f"\n{sum(row['met'] == 'yes' for row in rows)} of {len(rows)} targets met")


if __name__ == "__main__":
    main()
