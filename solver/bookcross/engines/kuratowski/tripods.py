"""Cuts on five or more tripods, which say more than all the K3,3 among them. See ``kernels.figures``."""

from collections.abc import Sequence

import numpy as np

from bookcross.engines.kuratowski.records import Cut, harvested, pack
from bookcross.engines.kuratowski.separation import Separator
from bookcross.kernels import tripods as kernels
from bookcross.kernels.figures import K33, TRIPODS, RealMatrix, Seeds
from bookcross.kernels.routes import Router
from bookcross.kernels.tripods import MOST_TRIPODS, Plan, Tripods

MARGIN = 0.015  # the least violation worth a cut, as a share of its side
TOLLS = (0.002, 0.0004)
SEEDS = 60.0
FRESH = 0.2
DROP = 0.5
GROW = 0.0
SWEEPS = 0.7
NOISE = 0.1


class TripodSeparator:
    """Cuts for the problem of ``figures``, on its thread."""

    def __init__(self, figures: Separator) -> None:
        self._figures, graph = figures, figures.graph
        self._held, self._router = Tripods.of(graph.n, figures.m), Router.of(graph.n, graph.m, MOST_TRIPODS)

    def violated_at(self, x: RealMatrix, tight: Sequence[Cut]) -> list[Cut]:
        """Cuts violated by the symmetric matrix ``x``, which this spoils."""
        figures, known = self._figures, pack(tight)
        if not tight:
            return []
        starts = figures.sample(known, int(10 * SEEDS))
        kinds = known.numbers[starts]
        starts = np.concatenate(
            (starts[kinds == K33][: int(SEEDS * FRESH)], starts[kinds == TRIPODS][: int(SEEDS * (1 - FRESH))])
        )
        plan = Plan(
            TOLLS[int(figures.rng.random() * len(TOLLS))],
            figures.state,
            float(SWEEPS),
            NOISE,
            float(DROP),
            float(GROW),
        )
        harvest = figures.new_harvest(x, MARGIN, len(starts))
        kernels.gather(
            Seeds(known.numbers, starts),
            plan,
            figures.kernel_graph,
            figures.figure,
            self._held,
            self._router,
            harvest,
        )
        return harvested(harvest)
