"""Every engine, by name.

Each entry imports its module on its first step, since some modules load large libraries or compile kernels.
The imports are ordinary ones, so that mypy checks them and an editor follows them. A function's name is what
notes and warnings call its engine. ``methods`` says which engines each ``--method`` runs.
"""

from bookcross.runtime.task import Steps, Task


def annealing(task: Task) -> Steps:
    from bookcross.engines.heuristics.annealing import run

    yield from run(task)


def brief_annealing(task: Task) -> Steps:
    from bookcross.engines.heuristics.annealing import brief

    yield from brief(task)


def spine_through_faces(task: Task) -> Steps:
    from bookcross.engines.plane.spine import run

    yield from run(task)


def reinsertion(task: Task) -> Steps:
    from bookcross.engines.plane.reinsertion import run

    yield from run(task)


def brief_reinsertion(task: Task) -> Steps:
    from bookcross.engines.plane.reinsertion import brief

    yield from brief(task)


def construction(task: Task) -> Steps:
    from bookcross.engines.constructions import run

    yield from run(task)


def construction_if_known(task: Task) -> Steps:
    from bookcross.engines.constructions import quietly

    yield from quietly(task)


def fixed_order(task: Task) -> Steps:
    from bookcross.engines.fixed.engine import exact

    yield from exact(task)


def fixed_order_ilp(task: Task) -> Steps:
    from bookcross.engines.fixed.engine import ilp

    yield from ilp(task)


def fixed_order_sdp(task: Task) -> Steps:
    from bookcross.engines.fixed.engine import sdp

    yield from sdp(task)


def one_page(task: Task) -> Steps:
    from bookcross.engines.one_page.engine import run

    yield from run(task)


def one_page_sdp(task: Task) -> Steps:
    from bookcross.engines.one_page.plain import run

    yield from run(task)


def free_order_ilp(task: Task) -> Steps:
    from bookcross.engines.ilp.free_order import run

    yield from run(task)


def kuratowski(task: Task) -> Steps:
    from bookcross.engines.kuratowski.engine import run

    yield from run(task)


def lemmas(task: Task) -> Steps:
    from bookcross.engines.lemmas.engine import run

    yield from run(task)


def kuratowski_or_lemmas(task: Task) -> Steps:
    from bookcross.engines.lemmas.scope import suits

    yield from lemmas(task) if suits(task.problem) else kuratowski(task)


def packing(task: Task) -> Steps:
    from bookcross.engines.large.engine import run

    yield from run(task)


def neighbourhoods(task: Task) -> Steps:
    from bookcross.engines.kuratowski.pieces import run

    yield from run(task)


def orders(task: Task) -> Steps:
    from bookcross.engines.orders.engine import run

    yield from run(task)


def orders_alone(task: Task) -> Steps:
    from bookcross.engines.orders.engine import alone

    yield from alone(task)


def counting(task: Task) -> Steps:
    from bookcross.engines.lemmas.scope import suits
    from bookcross.engines.orders.counting import run

    if not suits(task.problem):
        yield from run(task)


def crossing_lemma(task: Task) -> Steps:
    from bookcross.engines.bounds.formulas import run

    yield from run(task)


def rank(task: Task) -> Steps:
    from bookcross.engines.bounds.rank import run

    yield from run(task)


def embedding(task: Task) -> Steps:
    from bookcross.engines.bounds.embedding import run

    yield from run(task)


def embedding_if_large(task: Task) -> Steps:
    from bookcross.engines.bounds.embedding import when_large

    yield from when_large(task)


def isoperimetric(task: Task) -> Steps:
    from bookcross.engines.bounds.isoperimetric import run

    yield from run(task)


def isoperimetric_if_one_page(task: Task) -> Steps:
    from bookcross.engines.bounds.isoperimetric import quietly

    yield from quietly(task)


def literature(task: Task) -> Steps:
    from bookcross.engines.bounds.literature import run

    yield from run(task)


def subdivision(task: Task) -> Steps:
    from bookcross.engines.plane.subdivision import run

    yield from run(task)


def garey_johnson(task: Task) -> Steps:
    from bookcross.engines.plane.garey_johnson import run

    yield from run(task)


def szekely(task: Task) -> Steps:
    from bookcross.engines.historical.szekely import run

    yield from run(task)


def greedy_side(task: Task) -> Steps:
    from bookcross.engines.historical.greedy_side import run

    yield from run(task)


def neural(task: Task) -> Steps:
    from bookcross.engines.historical.neural import run

    yield from run(task)


def genetic(task: Task) -> Steps:
    from bookcross.engines.historical.genetic import run

    yield from run(task)


def nicholson(task: Task) -> Steps:
    from bookcross.engines.historical.nicholson import run

    yield from run(task)


def posa(task: Task) -> Steps:
    from bookcross.engines.historical.posa import run

    yield from run(task)


def tabu(task: Task) -> Steps:
    from bookcross.engines.historical.tabu import run

    yield from run(task)


def bisection(task: Task) -> Steps:
    from bookcross.engines.historical.bisection import run

    yield from run(task)
