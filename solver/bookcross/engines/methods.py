"""Which engines each ``--method`` runs."""

from collections.abc import Callable
from dataclasses import dataclass

from bookcross.engines import registry
from bookcross.errors import InputError
from bookcross.reductions.complete import is_complete
from bookcross.runtime.task import Engine
from bookcross_models.problem import Problem

Engines = tuple[Engine, ...]


@dataclass(frozen=True)
class Method:
    """The engines for a fixed order, a free order and the plane.

    ``reduce`` is False for a method that must see the graph whole, as its paper does. ``free_pages``
    narrows ``pages`` for a free order.
    """

    fixed: Engines = ()
    free: Engines = ()
    plane: Engines = ()
    pages: Callable[[int], bool] = lambda pages: True
    needs: str = ""
    reduce: bool = True
    free_pages: Callable[[int], bool] = lambda pages: True

    def engines(self, problem: Problem) -> Engines:
        if problem.pages is None:
            return self.plane
        if not self.pages(problem.pages) or (problem.order is None and not self.free_pages(problem.pages)):
            return ()
        return self.free if problem.order is None else self.fixed


def _page_heuristic(engine: Engine) -> Method:
    return Method((engine,), (engine,), needs="a book", reduce=False)


def _order_heuristic(engine: Engine) -> Method:
    return Method(free=(engine,), needs="a book with a free order", reduce=False)


def _bound(engine: Engine) -> Method:
    book, plane = (registry.brief_annealing, engine), (registry.brief_reinsertion, engine)
    return Method(book, book, plane, lambda k: k <= 2, "one page, two pages or --plane", reduce=False)


_FOR_LARGE_GRAPHS = (
    registry.rank,
    registry.crossing_lemma,
    registry.construction_if_known,
    registry.embedding_if_large,
    registry.packing,
    registry.neighbourhoods,
)

METHODS = {
    "auto": Method(
        fixed=(registry.annealing, registry.fixed_order, registry.construction_if_known),
        free=(
            registry.orders,
            registry.annealing,
            registry.kuratowski_or_lemmas,
            registry.one_page,
            registry.spine_through_faces,
            *_FOR_LARGE_GRAPHS,
            registry.isoperimetric_if_one_page,
        ),
        plane=(registry.reinsertion, registry.kuratowski_or_lemmas, registry.counting, *_FOR_LARGE_GRAPHS),
    ),
    "heuristic": Method(
        fixed=(registry.annealing,),
        free=(registry.annealing, registry.spine_through_faces),
        plane=(registry.reinsertion,),
    ),
    "ilp": Method((registry.fixed_order_ilp,), (registry.free_order_ilp,), needs="a book"),
    "sdp": Method(
        fixed=(registry.fixed_order_sdp,),
        free=(registry.brief_annealing, registry.one_page_sdp),
        free_pages=lambda pages: pages == 1,
        needs="a fixed order (--order), one page (--pages 1) or a complete graph",
    ),
    "kuratowski": Method(
        free=(registry.annealing, registry.kuratowski),
        plane=(registry.reinsertion, registry.kuratowski),
        needs="a free order or --plane",
    ),
    "lemmas": Method(
        free=(registry.annealing, registry.lemmas),
        plane=(registry.reinsertion, registry.lemmas),
        free_pages=lambda pages: pages == 2,
        needs="two pages with a free order, or --plane",
    ),
    "orders": Method(free=(registry.annealing, registry.orders_alone), needs="a book with a free order"),
    "subdivision": Method(plane=(registry.subdivision,), needs="--plane", reduce=False),
    "garey-johnson": Method(plane=(registry.garey_johnson,), needs="--plane"),
    "szekely": Method(plane=(registry.szekely,), needs="--plane", reduce=False),
    "construction": Method(
        free=(registry.construction,),
        plane=(registry.construction,),
        needs="a free order or --plane",
        reduce=False,
    ),
    "greedy-side": _page_heuristic(registry.greedy_side),
    "neural": _page_heuristic(registry.neural),
    "genetic": _page_heuristic(registry.genetic),
    "nicholson": _order_heuristic(registry.nicholson),
    "posa": _order_heuristic(registry.posa),
    "tabu": _order_heuristic(registry.tabu),
    "bisection": _order_heuristic(registry.bisection),
    "isoperimetric": _bound(registry.isoperimetric),
    "embedding": _bound(registry.embedding),
}


def find_method(name: str, problem: Problem) -> Method:
    """The method of this name, if it can take the problem."""
    if name not in METHODS:
        raise InputError(f"unknown method {name!r}; choose from {', '.join(METHODS)}")
    method = METHODS[name]
    one_order = problem.pages is not None and is_complete(problem)
    if not method.engines(problem) and not (one_order and method.reduce and method.fixed):
        raise InputError(f"method {name} needs {method.needs}")
    return method
