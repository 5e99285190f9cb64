"""Whether the default is the best choice on large graphs: `auto` beside `heuristic`, at one limit.

python benchmarks/default.py [--time-limit 5] [--jobs 1] [--seeds 3] [--problem 1,2,plane]
                             [--release FOLDER] [NAME ...]

`auto` should draw at most 5% more crossings than `heuristic`, and two pages no more than one. A drawing
improves in leaps, and one may fall on either side of the limit. So each figure is the median over the seeds.
"""

import argparse
import sys
from pathlib import Path

import networkx as nx

from release import Outcome, Solver
from report import show

GRAPHS = {
    "random 500": lambda: nx.gnm_random_graph(500, 1000, seed=1),
    "geometric 2,000": lambda: nx.random_geometric_graph(2000, 0.028, seed=1),
    "scale-free 3,000": lambda: nx.barabasi_albert_graph(3000, 2, seed=1),
    "small world 5,000": lambda: nx.watts_strogatz_graph(5000, 6, 0.05, seed=1),
    "random 10,000": lambda: nx.gnm_random_graph(10_000, 20_000, seed=1),
    "geometric 50,000": lambda: nx.random_geometric_graph(50_000, 0.0071, seed=1),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", default=list(GRAPHS))
    parser.add_argument("--time-limit", type=float, default=5)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--problem", default="1,2")
    parser.add_argument("--release", type=Path)
    options = parser.parse_args()
    budget = {"time_limit": options.time_limit, "jobs": options.jobs}
    ours, release, rows = Solver(), options.release and Solver(options.release), []

    def median(solver: Solver, graph: nx.Graph, problem: str, method: str = "auto") -> Outcome:
        runs = [solver.solve(graph, problem, method=method, seed=s, **budget) for s in range(options.seeds)]
        return sorted(runs, key=lambda outcome: outcome.upper)[len(runs) // 2]

    for name in options.names:
        graph = GRAPHS[name]()
        for problem in options.problem.split(","):
            default, drawn = median(ours, graph, problem), median(ours, graph, problem, "heuristic").upper
            row = {"graph": name, "edges": graph.size(), "problem": problem, "auto": default}
            row |= {"heuristic": drawn, "auto / heuristic": default.upper / drawn}
            rows.append(row | ({"release": median(release, graph, problem)} if release else {}))
            print(*rows[-1].values(), file=sys.stderr, flush=True)
    show(rows)


if __name__ == "__main__":
    main()
