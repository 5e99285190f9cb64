"""The texts of the rules that end in a formula."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from math import gcd, perm

from bookcross.checker.book import book_crossings
from bookcross.checker.figures import Inequality
from bookcross.checker.symmetry import neighbours
from bookcross.explanations import packings
from bookcross.explanations.argument.loads import Column, Loads
from bookcross.explanations.argument.numbers import conclusion, exact, factor
from bookcross.explanations.argument.outline import Outline, Writer, definition, premise_graph
from bookcross.explanations.argument.symmetry import Symmetries
from bookcross.explanations.pages.blocks import Block, Paragraph, Table, Warning, counted
from bookcross.explanations.steps import Step, unlimited_audit
from bookcross.explanations.subject import Subject

MOST_PARTS = 10
MOST_WEIGHTS = 30
PROFILES = {
    "subsets": "Trying all sets of vertices gives $f$ exactly.",
    "degrees": "For $f(k)$ take the greatest of: the $k$ least degrees less $k(k − 1)$, "
    "the same for $n − k$, and 0.",
    "mesh": "The graph holds a spanning mesh with $r$ rows and $c$ columns, "
    "so $f(k) = min(⌈2√min(k, n − k)⌉, r, c)$ will do.",
    "hypercube": "The graph holds a spanning hypercube of dimension $d$. "
    "So $f(k)$ may be the sum over $i < k$ of $d$ less twice the binary ones of $i$.",
}


def counting(step: Step, graph: Subject, outline: Outline) -> Iterator[Block]:
    parts, claim = step.node["parts"], step.claim
    lemma = outline.cite("counting")
    if len(parts) > MOST_PARTS or len(claim.edges) > packings.MOST_EDGES:
        total = sum(
            part["weight"] * premise.bound for part, premise in zip(parts, step.premises, strict=True)
        )
        yield Paragraph(
            f"The file applies {lemma} to {counted(len(parts), 'subgraph')}, each with its own proof, "
            "which is "
            f"too much to show. Their weighted bounds add up to {total}. Dividing by the largest load, and "
            f"rounding up, gives {step.bound}."
        )
        return
    generators = packings.with_twins(claim, step.node["automorphisms"])
    symmetries, orbits = Symmetries(graph, generators), packings.PairOrbits(claim, generators)
    yield Paragraph(
        f"Apply {lemma} to {counted(len(parts), 'subgraph')}, with {symmetries.group(generators)} as $Γ$."
    )
    yield from symmetries.blocks()
    columns, terms, unit = [], [], gcd(*(part["weight"] for part in parts))
    for i, (part, premise) in enumerate(zip(parts, step.premises, strict=True)):
        own, weight = outline.named(premise_graph(step, i, graph)), part["weight"] // unit
        yield Paragraph(
            f"Subgraph {i + 1}, with weight {weight}: {definition(own, graph)} "
            f"It has ${own.crossing_number} ≥ {premise.bound}$ ({outline.refer(premise, own)})."
        )
        apart = (
            p
            for p in combinations(sorted(part["edges"]), 2)
            if len({*claim.edges[p[0]], *claim.edges[p[1]]}) == 4
        )
        pairs = Inequality([e * len(claim.edges) + f for e, f in apart], (), premise.bound)
        columns.append(Column(i + 1, Fraction(weight), orbits.count(pairs)))
        terms.append((weight, premise.bound))
    loads = Loads(orbits, columns, {})
    yield from loads.blocks(graph, with_excess=False)
    if largest := max(loads.load.values(), default=0):
        yield Paragraph(f"The largest load is ${largest}$. So")
        total = " + ".join(f"{weight} · {bound}" for weight, bound in terms)
        value = sum(weight * bound for weight, bound in terms) / Fraction(largest)
        yield from conclusion(graph, f"({total}) / {factor(largest)}", value, step.bound)


def parity(step: Step, graph: Subject, outline: Outline) -> Iterator[Block]:
    claim, premise = step.claim, step.premises[0]
    convex = book_crossings(claim, list(range(claim.n)), [0] * len(claim.edges))
    kind = "odd" if convex % 2 else "even"
    yield Paragraph(
        f"${graph.name}$ meets the condition of {outline.cite('parity')}. On one page in the order "
        f"{graph.vertices(range(claim.n))} it has {counted(convex, 'crossing')}. So "
        f"${graph.crossing_number}$ "
        f"is {kind}. It is at least {premise.bound} ({outline.refer(premise, graph)}), and so at least "
        f"{step.bound}."
    )


def rotations(step: Step, graph: Subject, outline: Outline) -> Iterator[Block]:
    side = step.node["side"]
    hubs = [v for v, near in enumerate(neighbours(step.claim, unlimited_audit())) if near >= set(side)]
    yield Paragraph(
        f"Apply {outline.cite('rotations')} to the set {graph.vertices(side)}. It has "
        f"{counted(len(hubs), 'hub')}: {graph.vertices(hubs) or 'none'}. Each has one of "
        f"{perm(len(side) - 1)} "
        f"rotations. The checker tries all choices, and the least sum of the distances is {step.bound}."
    )


def split(step: Step, graph: Subject, outline: Outline) -> Iterator[Block]:
    premise, vertex, cost = step.premises[0], step.node["vertex"], step.terms["cost"]
    labels = [*graph.labels, f"{graph.labels[vertex]}*"]
    larger = outline.named(replace(graph, claim=premise.claim, labels=labels))
    yield Paragraph(
        f"Let a new vertex {larger.label(step.claim.n)} take over the edges from {graph.label(vertex)} to "
        f"{graph.vertices(step.node['moved'])}, and join the two. The resulting graph ${larger.name}$ has "
        f"${larger.crossing_number} ≥ {premise.bound}$ ({outline.refer(premise, larger)}). In "
        f"{outline.cite('split')}, the checker tries all ways in which the other edges can lie, and finds "
        f"$L = {cost}$. So"
    )
    yield from conclusion(graph, f"{premise.bound} − {cost}", Fraction(premise.bound - cost), step.bound)


def rank(step: Step, graph: Subject, outline: Outline) -> Iterator[Block]:
    node, n = step.node, len(step.node["side"])
    side = graph.vertices(node["side"])
    if "other" in node:
        copy = f"Each of the vertices {side} is adjacent to each of {graph.vertices(node['other'])}."
        formula = f"h({n}) h({len(node['other'])})"
    elif "partners" in node:
        copy = f"Each of the vertices {side} is adjacent to each of {graph.vertices(node['partners'])}, "
        copy += "except perhaps the one in its own place."
        formula = f"h({n}) h({n - 2})"
    else:
        copy, formula = f"The vertices {side} are adjacent to each other.", f"h({n}) h({n - 2}) / 4"
    yield Paragraph(f"{copy} By {outline.cite('rank')},")
    yield from conclusion(graph, formula, Fraction(step.bound))
    yield Warning("The proof of that lemma has not been refereed.")


def crossing_lemma(step: Step, graph: Subject, outline: Outline) -> Iterator[Block]:
    n, m, s, capacity = step.claim.n, len(step.claim.edges), step.node["sample"], step.terms["capacity"]
    yield Paragraph(
        f"${graph.name}$ has {graph.size}, and no cycle shorter than $g = {step.node['girth']}$. "
        f"Apply {outline.cite('crossing-lemma')} with $s = {s}$, which gives $C = {capacity}$. So"
    )
    edges, crossings = Fraction(perm(s, 2), perm(n, 2)), Fraction(perm(n, 4), perm(s, 4))
    terms = f"({m} · {factor(edges)} − {capacity}) · {factor(crossings)}"
    yield from conclusion(graph, terms, (m * edges - capacity) * crossings, step.bound)


def routing(step: Step, graph: Subject, outline: Outline) -> Iterator[Block]:
    terminals, threshold = step.node["terminals"], step.node["threshold"]
    meeting, sharing, excess = (step.terms[name] for name in ("meeting", "sharing", "excess"))
    yield Paragraph(
        f"Apply {outline.cite('routing')} with $τ = {threshold}$ to the $t = {len(terminals)}$ terminals "
        f"{graph.vertices(terminals)}. The file gives the paths from each terminal as a tree, with "
        f"{counted(sum(map(len, step.node['trees'])), 'edge')} in all, which are not shown. They give "
        f"$4M = {meeting}$, $S = {exact(sharing)}$ and $X = {excess}$. So"
    )
    terms = f"({meeting} − {factor(sharing)} − {excess}) / {threshold}"
    yield from conclusion(graph, terms, Fraction(meeting - sharing - excess, threshold), step.bound)


def isoperimetric(step: Step, graph: Subject, outline: Outline) -> Iterator[Block]:
    node, scale = step.node, step.node["scale"]
    profile = PROFILES[node["profile"]]
    if node["profile"] == "mesh":
        profile += f" Here $r = {step.claim.n // node['columns']}$ and $c = {node['columns']}$."
    if node["profile"] in ("mesh", "hypercube"):
        how = "row by row" if node["profile"] == "mesh" else "by binary words"
        profile += f" Its vertices, {how}, are {graph.vertices(node['vertices'])}."
    yield Paragraph(
        f"Apply {outline.cite('isoperimetric')} with $n = {step.claim.n}$ and $D = {node['degree_sum']}$. "
        f"{profile}"
    )
    if 0 < len(node["weights"]) <= MOST_WEIGHTS:
        yield Table("rr", ("$k$", "$w_k$"), [(str(k), f"${Fraction(w, scale)}$") for k, w in node["weights"]])
    else:
        yield Paragraph(f"The file gives {counted(len(node['weights']), 'weight')}.")
    cheapest, leaving = (Fraction(step.terms[name], scale) for name in ("cheapest", "leaving"))
    above = step.terms["above"]
    yield Paragraph(f"Then $L = {exact(cheapest)}$, $n ∑ w_k f(k) = {leaving}$ and $P = {above}$. So")
    terms = f"({exact(cheapest)} + {leaving} − {above}) / 4"
    yield from conclusion(graph, terms, (cheapest + leaving - above) / 4, step.bound)


TEXTS: dict[str, Writer] = {
    "counting": counting,
    "parity": parity,
    "rotations": rotations,
    "split": split,
    "rank": rank,
    "crossing-lemma": crossing_lemma,
    "routing": routing,
    "isoperimetric": isoperimetric,
}
