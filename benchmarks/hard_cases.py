"""Proofs of hard cases on two pages and in the plane, each with a certificate that is then checked strictly.

python benchmarks/hard_cases.py [--problem 2,plane] [--keep FOLDER] [--release FOLDER] [GRAPH ...]
"""

import argparse
import gzip
import resource
import sys
import time
from pathlib import Path

import bookcross
from release import Solver
from report import show

# The seconds within which each graph should be proved, on two cores.
TARGETS = {
    "coxeter": 10,
    "tutte-coxeter": 10,
    "paley:13": 10,
    "crown:7": 10,
    "hypercube:5": 60,
    "cartesian(complete:4,complete:4)": 600,
    "multipartite:3,4,4": 600,
    "gray": 45,
    "clebsch": 84,
    "complete:10": 600,
    "complete:11": 600,
    "multipartite:7,7": 600,
}
TARGETS_IN_THE_PLANE = {"gray": 28, "clebsch": 48}  # where they differ
OVERTIME = 5  # a short target that is missed still gets a figure


def measure(name: str, problem: str, keep: Path | None, release: Solver | None) -> dict[str, object]:
    target = (TARGETS | TARGETS_IN_THE_PLANE if problem == "plane" else TARGETS).get(name, 600)
    where = {"plane": True} if problem == "plane" else {"pages": int(problem)}
    result = bookcross.solve(name, **where, time_limit=min(OVERTIME * target, 600), certify=True)
    row: dict[str, object] = {
        "graph": name,
        "problem": problem,
        "crossings": result.upper if result.lower == result.upper else f"{result.lower}..{result.upper}",
        "target": target,
        "seconds": result.run["seconds"],
        "peak MB": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000,
    }
    began = time.perf_counter()
    bookcross.verify(result, strict=True)
    row["checking"] = time.perf_counter() - began
    compressed = gzip.compress(result.to_json().encode(), 6)
    if keep:
        (keep / f"{name}.{problem}.json.gz").write_bytes(compressed)
    row["gzip MB"] = len(compressed) / 1e6
    if release:
        before = release.solve(bookcross.load_graph(name), problem, time_limit=600, certify=True)
        row |= {"release": before, "its seconds": before.seconds}
    print(*row.values(), file=sys.stderr, flush=True)
    return row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("graphs", nargs="*", default=list(TARGETS))
    parser.add_argument("--problem", default="2,plane")
    parser.add_argument("--keep", type=Path)
    parser.add_argument("--release", type=Path)
    options = parser.parse_args()
    bookcross.prepare()
    problems, release = options.problem.split(","), options.release and Solver(options.release)
    show([measure(name, problem, options.keep, release) for name in options.graphs for problem in problems])


if __name__ == "__main__":
    main()
