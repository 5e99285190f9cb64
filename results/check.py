"""Check a result file of bookcross with nothing but Python's standard library.

    python check.py RESULT.json

The exit status is 0 if both bounds are confirmed, 1 if the file is rejected, 2 if it cannot be opened, and
3 if it uses something that is not covered here. This program shares no code with bookcross. It was written
from the specification, docs/certificates.md, which says why each rule is sound. Only integers decide.
Read `check`, near the end, first: it recounts the drawing, and hands the proof to `bound`.
"""

import gzip
import json
import lzma
import re
import sys
from bisect import bisect_left, bisect_right, insort
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial
from itertools import combinations, pairwise, product, takewhile
from math import ceil
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

Json = Any  # a piece of the file, in which nothing is trusted yet
Pair = tuple[int, int]
Turn = tuple[int, int, int, int]  # a vertex and three neighbours, whose edges leave it clockwise or not
Reason = tuple[set[Pair], int, list[Turn]]  # (S, p, turns): the crossings in S = p + clockwise turns, mod 2
Item = TypeVar("Item")
LIMIT = 2**127
ON_TRUST = ["solver", "literature"]
CUT_KINDS = ["lemma", "meeting", "pairs", "axioms", "undrawable", "cycles", "paths", "tripods", "excluded"]


class Rejected(Exception):
    """The file breaks the specification."""


class NotCovered(Exception):
    """The file uses something that this program cannot check."""


def require(condition: object, fault: str) -> None:
    if not condition:
        raise Rejected(fault)


def listed(value: Json) -> list[Json]:
    require(type(value) is list, "a list was expected")
    return value


def integer(value: Json, least: int = 0, below: int = LIMIT) -> int:
    if type(value) is not int or not least <= value < below:
        raise Rejected(f"{value!r:.40} is not an integer in the range that its place allows")
    return value


def indices(values: Json, below: int) -> list[int]:
    return [integer(value, 0, below) for value in listed(values)]


def distinct(values: Json, below: int, count: int | None = None) -> list[int]:
    require(len(set(indices(values, below))) == len(values), "a vertex, edge or other index is repeated")
    require(count in (None, len(values)), f"a list needs {count} entries")
    return values


def pair(a: int, b: int) -> Pair:
    return (a, b) if a < b else (b, a)


def distinct_pairs(values: Json, below: int) -> list[Pair]:
    """Pairs of different indices, of which none comes twice in either direction."""
    pairs = [(a, b) for a, b in (distinct(value, below, 2) for value in listed(values))]
    require(len({pair(a, b) for a, b in pairs}) == len(pairs), "an edge or a pair is repeated")
    return pairs


def odd(items: Iterable[Item]) -> set[Item]:
    """The items that occur an odd number of times."""
    return {item for item, count in Counter(items).items() if count % 2}


def classes(starts: Iterable[Item], step: Callable[[Item], Iterable[Item]]) -> Iterator[set[Item]]:
    """The sets that steps reach from the starts, each once: components, faces or orbits."""
    left = set(starts)
    while left:
        reached = newest = {left.pop()}
        while newest := {other for item in newest for other in step(item)} - reached:
            reached |= newest
        left -= reached
        yield reached


@dataclass(frozen=True)
class Claim:
    """A simple graph on the vertices 0..n-1, and the drawings of it that a proof speaks of."""

    n: int
    edges: list[Pair]
    pages: int | None  # None for the plane
    order: list[int] | None  # None if it is free
    parts: dict[str, Json]  # the parts of the file that the proof may name

    @cached_property
    def number(self) -> dict[Pair, int]:
        """The number of each edge, by its ends in either direction."""
        return {ends: e for e, (u, v) in enumerate(self.edges) for ends in ((u, v), (v, u))}

    @cached_property
    def neighbours(self) -> list[set[int]]:
        neighbours: list[set[int]] = [set() for _ in range(self.n)]
        for u, v in self.number:
            neighbours[u].add(v)
        return neighbours

    def require_plane(self) -> None:
        require(self.pages in (None, 1, 2), "an argument about the plane is used for more than two pages")

    def require_edges(self, ends: Iterable[Pair]) -> list[int]:
        """Confirm that these pairs of vertices are edges, and give their numbers."""
        numbers = [self.number.get(edge, -1) for edge in ends]
        require(-1 not in numbers, "the proof uses an edge that the graph does not have")
        return numbers

    def walk(self, vertices: Json) -> list[int]:
        """The edges along a walk. On one page it may visit the apex n, whose edges cross nothing."""
        indices(vertices, self.n + 1 if self.pages == 1 else self.n)
        require(len(vertices) >= 2, "a walk is too short")
        return self.require_edges((u, v) for u, v in pairwise(vertices) if u == v or self.n not in (u, v))

    def independent(self, e: int, f: int) -> bool:
        return self.edges[e][0] not in self.edges[f] and self.edges[e][1] not in self.edges[f]

    def independent_pairs(self, edges: list[int]) -> Iterator[Pair]:
        return (pair(e, f) for e, f in combinations(edges, 2) if self.independent(e, f))

    def edge_pairs(self, values: Json) -> set[Pair]:
        return {pair(*distinct(value, len(self.edges), 2)) for value in listed(values)}

    def edge_images(self, automorphism: Json) -> list[int]:
        image = distinct(automorphism, self.n, self.n)
        return self.require_edges((image[u], image[v]) for u, v in self.edges)

    def on_edges(self, edges: list[Pair]) -> "Claim":
        """The same problem for a graph that is given by its edges, with their ends renumbered."""
        new = {v: i for i, v in enumerate(sorted({v for edge in edges for v in edge}))}
        order = None if self.order is None else [new[v] for v in self.order if v in new]
        return replace(self, n=len(new), edges=[(new[u], new[v]) for u, v in edges], order=order)


def book_crossings(edges: list[Pair], order: Iterable[int], pages: list[int]) -> int:
    """Count the pairs of edges on one page whose ends alternate along the spine."""
    place = {v: i for i, v in enumerate(order)}
    spans = [(*pair(place[u], place[v]), page) for (u, v), page in zip(edges, pages, strict=True)]
    right_ends: dict[int, list[int]] = defaultdict(list)  # of the earlier edges on each page, sorted
    crossings = 0
    for left, right, page in sorted(spans, key=lambda span: (span[0], -span[1])):
        crossings += bisect_left(right_ends[page], right) - bisect_right(right_ends[page], left)
        insort(right_ends[page], right)
    return crossings


def plane_crossings(claim: Claim, drawing: Json) -> int:
    """Count the listed crossings, and confirm by Euler's formula that they can be drawn."""
    crossed = [distinct(others, len(claim.edges)) for others in listed(drawing["crossings"])]
    require(len(crossed) == len(claim.edges), "each edge needs a list of crossings")
    mentions = Counter(pair(e, f) for e, others in enumerate(crossed) for f in others)
    require(set(mentions.values()) <= {2}, "a crossing is not listed by two edges")
    if "embedding" not in drawing:
        raise NotCovered("a plane drawing without an embedding")
    node = {crossing: claim.n + i for i, crossing in enumerate(sorted(mentions))}
    routes = [[u, *(node[pair(e, f)] for f in crossed[e]), v] for e, (u, v) in enumerate(claim.edges)]
    segments = [segment for route in routes for segment in pairwise(route)]
    # A dart (x, s) is the segment s, leaving the node x.
    around = [distinct(at_node, len(segments)) for at_node in listed(drawing["embedding"])]
    following = {(x, s): (x, t) for x, at in enumerate(around) for s, t in pairwise(at + at[:1])}
    reverse = {(x, s): (y, s) for s, ends in enumerate(segments) for x, y in (ends, ends[::-1])}
    require(len(around) == claim.n + len(node), "the embedding needs a list for each node")
    require(following.keys() == reverse.keys(), "the embedding does not list the segments at each node")
    nodes = sum(1 for at_node in around if at_node)
    faces = sum(1 for _ in classes(reverse, lambda dart: [following[reverse[dart]]]))
    components = sum(1 for _ in classes(reverse, lambda dart: [following[dart], reverse[dart]]))
    require(nodes - len(segments) + faces == 2 * components, "the embedding fails Euler's formula")
    return len(node)


def bound(claim: Claim, proof: Json) -> int:
    """The number of crossings that the proof shows every drawing of the claim to have."""
    others = {"parity": parity_bound, "rank": rank_bound, "orbits": orbits_bound, "counting": counting_bound}
    others |= {"part": partial(part_bound, value=bound), "cuts": partial(cuts_bound, root=Case({}, {}))}
    match proof["rule"]:
        case "zero":
            return 0
        case "density":
            excess = len(claim.edges) - claim.n - (claim.pages or 2) * (claim.n - 3)
            return max(0, excess) if claim.n >= 3 else 0
        case "only-drawing":
            require(claim.pages == 1 and claim.order is not None, "there is more than one drawing")
            return book_crossings(claim.edges, claim.order or [], [0] * len(claim.edges))
        case "sum":
            parts = listed(proof["parts"])
            distinct([e for part in parts for e in listed(part["edges"])], len(claim.edges))
            return sum(bound(claim.on_edges([claim.edges[e] for e in p["edges"]]), p["proof"]) for p in parts)
        case "smooth":
            require(claim.pages in (None, 1), "`smooth` needs one page or the plane")
            paths = [distinct(path, claim.n) for path in listed(proof["paths"])]
            claim.require_edges(step for path in paths for step in pairwise(path))
            visits = Counter(v for path in paths for v in path)
            require(all(visits[v] == 1 for path in paths for v in path[1:-1]), "two paths meet")
            ends = distinct_pairs([[path[0], path[-1]] for path in paths], claim.n)
            return bound(claim.on_edges(ends), proof["proof"])
        case "subgraph":
            image = distinct(proof["vertices"], claim.n)
            edges = distinct_pairs(proof["edges"], len(image))
            claim.require_edges((image[u], image[v]) for u, v in edges)
            return bound(replace(claim, n=len(image), edges=edges, order=None), proof["proof"])
        case "relax":
            pages = None if proof["pages"] is None else integer(proof["pages"], 1)
            holds = claim.pages in (None, 1, 2) if pages is None else claim.pages and claim.pages <= pages
            require(holds, "`relax` leaves out drawings")
            return bound(replace(claim, pages=pages, order=None), proof["proof"])
        case "complete":
            require(claim.pages, "`complete` needs a book")
            claim.require_edges(combinations(range(claim.n), 2))
            return bound(replace(claim, order=list(range(claim.n))), proof["proof"])
        case str(rule) if rule in others:
            return max(0, others[rule](claim, proof))
        case rule:
            require(type(rule) is str, "a rule has no name")
            raise NotCovered(f"the rule {rule!a}" + (", a step on trust" if rule in ON_TRUST else ""))


def part_bound(claim: Claim, reference: Json, value: Callable[[Claim, Json], int]) -> int:
    """Check a part of the file in the place of its reference. It may name only earlier parts."""
    name, stated = reference["part"], integer(reference["bound"], 1 - LIMIT)
    require(name in claim.parts, "a part is missing, or is not listed before the part that names it")
    earlier = dict(takewhile(lambda part: part[0] != name, claim.parts.items()))
    require(value(replace(claim, parts=earlier), claim.parts[name]) >= stated, "a part falls short")
    return stated


def parity_bound(claim: Claim, proof: Json) -> int:
    """If moving an edge over a vertex never changes the parity, all drawings have that of any one."""
    claim.require_plane()
    for (a, b), (v, around) in product(claim.edges, enumerate(claim.neighbours)):
        passed = len(around) - (a in around) - (b in around)
        require(v in (a, b) or passed % 2 == 0, "the parity of the crossings is not fixed")
    premise = bound(claim, proof["proof"])
    return premise + (book_crossings(claim.edges, range(claim.n), [0] * len(claim.edges)) - premise) % 2


def h(n: int) -> int:
    return (n // 2) * ((n - 1) // 2)


def rank_bound(claim: Claim, proof: Json) -> int:
    """Find a complete, complete bipartite or crown subgraph, and apply the theorem of docs/rank.md."""
    claim.require_plane()
    side = distinct(proof["side"], claim.n)
    if "other" in proof:
        claim.require_edges(product(side, distinct(proof["other"], claim.n)))
        return h(len(side)) * h(len(proof["other"]))
    require(len(side) >= 2, "`rank` needs two vertices")
    if "partners" in proof:
        partners = distinct(side + proof["partners"], claim.n, 2 * len(side))[len(side) :]
        claim.require_edges((u, v) for i, u in enumerate(side) for j, v in enumerate(partners) if i != j)
        return h(len(side)) * h(len(side) - 2)
    claim.require_edges(combinations(side, 2))
    return h(len(side)) * h(len(side) - 2) // 4


class Cut(NamedTuple):
    """The crossings, each times its coefficient, add up to at least `side`."""

    coefficients: dict[Pair, int]
    side: int
    turns: Sequence[Turn] = ()
    parity: int = 0  # the cut holds only where the number of clockwise turns has this parity
    excluded: Collection[Pair] = ()  # and only where the tree has shown that these never all cross


def opposed_pairs(claim: Claim, walks: Json, labels: list[Pair]) -> set[Pair]:
    """The pairs of edges that occur an odd number of times between walks whose ends have no common label."""
    require(len(walks) == len(labels), "a cut has the wrong number of walks")
    edges = [claim.walk(walk) for walk in walks]
    ends = {end for (a, b), walk in zip(labels, walks, strict=True) for end in ((a, walk[0]), (b, walk[-1]))}
    require(len(dict(ends)) == len(ends), "a walk does not join its branch vertices")
    opposed = [(i, j) for i, j in combinations(range(len(walks)), 2) if set(labels[i]).isdisjoint(labels[j])]
    require(all(set(walks[i]).isdisjoint(walks[j]) for i, j in opposed), "opposed walks share a vertex")
    return odd(pair(e, f) for i, j in opposed for e in edges[i] for f in edges[j])


def tripod_cut(claim: Claim, legs: list[Json]) -> Cut:
    """Any three tripods form a K3,3, so two of them cross oddly. By Mantel's theorem, h(k) pairs do."""
    claim.require_plane()
    require(len(legs) >= 9 and len(legs) % 3 == 0, "a cut needs three or more tripods of three legs")
    tripods = [legs[i : i + 3] for i in range(0, len(legs), 3)]
    labels = [(terminal, centre) for centre in (3, 4) for terminal in range(3)]
    pairs = Counter(p for a, b in combinations(tripods, 2) for p in opposed_pairs(claim, a + b, labels))
    return Cut(pairs, h(len(tripods)))


def meeting_cycles(claim: Claim, first: Json, second: Json) -> Reason:
    """Slid apart, two closed curves cross where their edges do, and once for each clockwise turn."""
    edges = product(claim.walk(first + first[:1]), claim.walk(second + second[:1]))
    require(len(set(first)) == len(first) >= 3, "the first of two meeting walks is not a cycle")
    beside = {v: (first[i - 1], first[(i + 1) % len(first)]) for i, v in enumerate(first)}
    steps = [ends for step in pairwise(second + second[:1]) for ends in (step, step[::-1])]
    turns = [(v, beside[v][0], w, beside[v][1]) for v, w in steps if v in beside and w not in beside[v]]
    return odd(pair(e, f) for e, f in edges if claim.independent(e, f)), 0, turns


def listed_pairs(claim: Claim, edges: list[int]) -> Reason:
    """On a line, ab crosses cd if u precedes v in an odd number of the terms (u, v) in {a, b} x {c, d}."""
    require(claim.pages == 1, "a cut of listed pairs needs one page")
    pairs = [pair(e, f) for e, f in zip(edges[::2], edges[1::2], strict=True)]
    require(all(claim.independent(e, f) for e, f in pairs), "a listed pair has a common end")
    terms = [term for e, f in pairs for term in product(claim.edges[e], claim.edges[f])]
    uncancelled = odd(pair(u, v) for u, v in terms)
    least = min((u for u, _ in uncancelled), default=0)
    turns = [(claim.n, least, u, v) for u, v in uncancelled if u != least]
    return odd(pairs), sum(u > v for u, v in terms), turns


def read_cut(claim: Claim, cut: Json, lemmas: list[tuple[Claim, int]]) -> Cut:
    """Rebuild an inequality from its reason."""
    match cut:
        case {"lemma": i}:
            graph, side = lemmas[integer(i, 0, len(lemmas))]
            image = distinct(cut["vertices"], claim.n, graph.n)
            edges = claim.require_edges((image[u], image[v]) for u, v in graph.edges)
            return Cut(dict.fromkeys(claim.independent_pairs(edges), 1), side)
        case {"meeting": cycles}:
            pairs, parity, turns = meeting_cycles(claim, *cycles)
        case {"pairs": numbers}:
            pairs, parity, turns = listed_pairs(claim, indices(numbers, len(claim.edges)))
        case {"axioms": _} | {"undrawable": _}:
            raise NotCovered("a cut with " + ("'axioms'" if "axioms" in cut else "'undrawable'"))
        case {"cycles": cycles}:  # closed curves cross an even number of times
            pairs, parity, turns = opposed_pairs(claim, [c + c[:1] for c in cycles], [(0, 0), (1, 1)]), 0, []
        case {"paths": walks}:  # the independent edges of a K3,3 or a K5 cross an odd number of times
            labels = product(range(3), range(3, 6)) if len(walks) == 9 else combinations(range(5), 2)
            pairs, parity, turns = opposed_pairs(claim, walks, list(labels)), 1, []
        case {"tripods": legs}:
            return tripod_cut(claim, listed(legs))
        case _:
            pairs, image = claim.edge_pairs(cut["excluded"]), claim.edge_images(cut["automorphism"])
            require(pairs, "an excluded set is empty")
            return Cut({pair(image[e], image[f]): -1 for e, f in pairs}, 1 - len(pairs), excluded=pairs)
    claim.require_plane()
    flips = claim.edge_pairs(cut.get("flips", []))
    require(flips <= pairs, "a flip is not among the pairs of its cut")
    # The cut denies that exactly the flips cross, so their number must have the wrong parity.
    wrong = (len(flips) + parity + 1) % 2
    require(turns or wrong == 0, "the flips of a cut have a parity that is possible")
    return Cut({p: -1 if p in flips else 1 for p in pairs}, 1 - len(flips), turns, wrong)


def weighted_sum(cuts: Iterable[Cut], weights: Json) -> tuple[dict[Pair, int], int]:
    """Add up inequalities, and give the coefficient or *load* of each pair, and the right side."""
    loads: dict[Pair, int] = defaultdict(int)
    side = 0
    for cut, weight in zip(cuts, indices(weights, LIMIT), strict=True):
        side += weight * cut.side
        for crossing, coefficient in cut.coefficients.items():
            loads[crossing] += weight * coefficient
    return loads, side


def pair_orbits(pairs: Iterable[Pair], group: list[list[int]]) -> Iterator[set[Pair]]:
    """The orbits that hold these pairs, under the group that the permutations generate."""
    return classes(pairs, lambda p: [pair(image[p[0]], image[p[1]]) for image in group])


class Case(NamedTuple):
    """The optimal drawings with x = 1 (crossing) or 0 on the fixed pairs, and these clockwise rotations."""

    fixed: dict[Pair, int]  # in the order in which the path from the root fixed them
    rotations: dict[int, list[int]]

    def clockwise(self, v: int, *neighbours: int) -> bool:
        rotation = self.rotations.get(v, [])
        require(set(neighbours) <= set(rotation), "a cut needs a rotation that its case does not give")
        a, b, c = (rotation.index(w) for w in neighbours)
        return a < b < c or b < c < a or c < a < b

    def group(self, node: Json, automorphisms: list[list[int]]) -> list[list[int]]:
        """The generators that a node names, each of which must map the case to itself."""
        group = [automorphisms[i] for i in distinct(node.get("group", []), len(automorphisms))]
        moved = ({pair(image[e], image[f]): x for (e, f), x in self.fixed.items()} for image in group)
        require(all(m == self.fixed and not self.rotations for m in moved), "a group does not keep its case")
        return group


def rotation_cases(claim: Claim, case: Case, vertices: Json) -> list[Case]:
    """Every way to put further edges into the rotation at a vertex."""
    claim.require_plane()
    v, *new = distinct(vertices, claim.n + 1)
    for w in new:
        claim.walk([v, w])
    if old := case.rotations.get(v):
        require(len(new) == 1 and new[0] not in old, "a rotation must grow by one new edge")
        ways = [old[:i] + new + old[i:] for i in range(1, len(old) + 1)]
    else:
        require(len(new) == 3, "a rotation must begin with three edges")
        a, b, c = new
        ways = [[a, b, c], [a, c, b]] if case.rotations else [[a, b, c]]  # the first is up to mirror image
    return [Case(case.fixed, case.rotations | {v: way}) for way in ways]


def leaf_bound(case: Case, cuts: list[Cut], weights: Json, scale: int, group: list[list[int]]) -> int:
    """Weak duality: scale * crossings >= side + the sum of (scale * |O| - load(O)) x(O) over the orbits."""
    for cut in cuts:
        clockwise = sum(case.clockwise(*turn) for turn in cut.turns)
        require(clockwise % 2 == cut.parity, "a cut does not hold for the rotations of its case")
        if cut.excluded:  # the path must fix one of these pairs to 0 before it fixes any other pair to 1
            first = next((x for p, x in case.fixed.items() if x != (p in cut.excluded)), None)
            require(first == 0 and not case.rotations, "a set is not excluded in its case")
    loads, total = weighted_sum(cuts, weights)
    crossing = {p for p, x in case.fixed.items() if x == 1}
    for orbit in pair_orbits(crossing | (loads.keys() - case.fixed.keys()), group):
        slack = sum(scale - loads[p] for p in orbit)
        total += slack if orbit <= crossing else min(0, slack)
    return ceil(Fraction(total, scale))


def cuts_bound(claim: Claim, proof: Json, root: Case) -> int:
    """Walk through the tree of cases in preorder, and give the least bound of a leaf."""
    automorphisms = [claim.edge_images(image) for image in listed(proof.get("automorphisms", []))]
    lemmas = []
    for lemma in listed(proof.get("lemmas", [])):
        edges = distinct_pairs(lemma["edges"], claim.n)
        graph = replace(claim, n=1 + max(map(max, edges), default=-1), edges=edges, order=None)
        lemmas.append((graph, bound(graph, lemma["proof"])))
    cuts = [read_cut(claim, cut, lemmas) for cut in listed(proof["cuts"])]
    common_scale = integer(proof["scale"], 1)
    waiting, bounds = [root], []
    for node in listed(proof["tree"]):
        require(waiting, "the tree has too many nodes")
        case = waiting.pop()
        node = {"pair": node} if type(node) is list else node
        if "part" in node:
            bounds.append(part_bound(claim, node, partial(cuts_bound, root=case)))
        elif "pair" in node:
            crossing = pair(*distinct(node["pair"], len(claim.edges), 2))
            require(crossing not in case.fixed, "a branch is on a pair that is already fixed")
            (orbit,) = pair_orbits([crossing], case.group(node, automorphisms))
            # The first child, in which no pair of the orbit crosses, goes on top of the stack.
            waiting.append(Case(case.fixed | {crossing: 1}, case.rotations))
            waiting.append(Case(case.fixed | dict.fromkeys(orbit, 0), case.rotations))
        elif "rotation" in node:
            waiting += reversed(rotation_cases(claim, case, node["rotation"]))
        else:
            used = [cuts[i] for i in indices(node["cuts"], len(cuts))]
            scale = integer(node.get("scale", common_scale), 1)
            bounds.append(leaf_bound(case, used, node["weights"], scale, case.group(node, automorphisms)))
    require(not waiting, "the tree leaves a case open")
    return min(bounds)


def orbit_loads(claim: Claim, automorphisms: Json, loads: dict[Pair, int]) -> Iterator[tuple[int, int]]:
    """The size and the load of each loaded orbit of independent pairs, under automorphisms and twins.

    The edges between two classes of twins form a *bundle*, which is named after its first edge. Permuting
    twins makes all independent pairs from the same two bundles alike, so we follow pairs of bundles.
    """
    first: dict[frozenset[int], int] = {}
    twin = [
        min(first.setdefault(frozenset(around), v), first.setdefault(frozenset(around | {v}), v))
        for v, around in enumerate(claim.neighbours)
    ]
    bundles: dict[Pair, list[int]] = defaultdict(list)
    for e, (u, v) in enumerate(claim.edges):
        bundles[pair(twin[u], twin[v])].append(e)
    bundle = [bundles[pair(twin[u], twin[v])] for u, v in claim.edges]
    group = [[bundle[e][0] for e in claim.edge_images(image)] for image in listed(automorphisms)]
    bundled: Counter[Pair] = Counter()
    for (e, f), load in loads.items():
        bundled[pair(bundle[e][0], bundle[f][0])] += load
    for orbit in pair_orbits(bundled, group):
        e, f = min(orbit)
        alike = len(bundle[e]) * sum(claim.independent(e, other) for other in bundle[f])
        yield len(orbit) * (alike // 2 if e == f else alike), sum(bundled.get(p, 0) for p in orbit)


def orbits_bound(claim: Claim, proof: Json) -> int:
    """A single leaf of `cuts`, in which twins count as symmetries too."""
    scale = integer(proof["scale"], 1)
    for cut in listed(proof["cuts"]):
        kind = min(cut.keys() & CUT_KINDS, key=CUT_KINDS.index)
        require(kind in ("axioms", "undrawable", "cycles", "paths"), "`orbits` does not allow such a cut")
    loads, total = weighted_sum((read_cut(claim, cut, []) for cut in proof["cuts"]), proof["weights"])
    orbits = orbit_loads(claim, proof["automorphisms"], loads)
    return ceil(Fraction(total + sum(min(0, scale * size - load) for size, load in orbits), scale))


def counting_bound(claim: Claim, proof: Json) -> int:
    """Add the bounds of all images of the subgraphs, and divide by how often a crossing can count."""
    loads: Counter[Pair] = Counter()
    total = 0
    for part in listed(proof["parts"]):
        edges, weight = distinct(part["edges"], len(claim.edges)), integer(part["weight"], 1)
        graph = replace(claim.on_edges([claim.edges[e] for e in edges]), order=None)
        total += weight * bound(graph, part["proof"])
        loads.update(dict.fromkeys(claim.independent_pairs(edges), weight))
    means = [Fraction(load, size) for size, load in orbit_loads(claim, proof["automorphisms"], loads)]
    return ceil(total / max(means)) if means else 0


def without_repeats(entries: list[Json]) -> dict[str, Json]:
    require(len(dict(entries)) == len(entries), "a key or the name of a part is repeated")
    return dict(entries)


def read_claim(result: Json) -> Claim:
    """Check the formalities of the file, and give the claim that its bounds are about."""
    require(integer(result["format"]) == 1 + ('"part":' in json.dumps(result["proof"])), "wrong format")
    is_optimal = integer(result["lower"]) == integer(result["upper"])
    require(result["status"] == ("optimal" if is_optimal else "bounded"), "the status is wrong")
    require(result["evidence"] in ["certificate", *ON_TRUST], "the evidence is of no known kind")
    n, problem = len(listed(result["graph"]["vertices"])), result["problem"]
    parts = without_repeats(listed(result.get("parts", [])))
    require(all(re.fullmatch("[0-9a-f]{32}", name) for name in parts), "a part has a malformed name")
    pages = None if problem["pages"] is None else integer(problem["pages"], 1)
    require(problem["fixed_order"] is False or (problem["fixed_order"] is True and pages), "no such problem")
    order = distinct(result["drawing"]["order"], n, n) if problem["fixed_order"] else None
    return Claim(n, distinct_pairs(result["graph"]["edges"], n), pages, order, parts)


def graph6(n: int, edges: list[Pair]) -> str:
    """McKay's format: n, and then the upper triangle of the adjacency matrix, six bits to a character."""
    size = [n] if n < 63 else [63, n >> 12, n >> 6 & 63, n & 63]
    matrix = bytearray((n * (n - 1) // 2 + 5) // 6)
    for u, v in (pair(*edge) for edge in edges):
        character, bit = divmod(v * (v - 1) // 2 + u, 6)
        matrix[character] |= 32 >> bit
    return bytes(63 + value for value in (*size, *matrix)).decode()


def check_upper(claim: Claim, result: Json) -> None:
    drawing = result["drawing"]
    if claim.pages is None:
        crossings = plane_crossings(claim, drawing)
    else:
        order = distinct(drawing["order"], claim.n, claim.n)
        crossings = book_crossings(claim.edges, order, indices(drawing["pages"], claim.pages))
    require(crossings == result["upper"], f"the drawing has {crossings} crossings")
    if "grid" in drawing:
        raise NotCovered("the orthogonal geometry in 'grid'")


def check_lower(claim: Claim, result: Json) -> None:
    if result["proof"] == {} and result["evidence"] != "certificate":
        raise NotCovered("an empty proof, a step on trust")
    proved = 0 if result["proof"] == {} else bound(claim, result["proof"])
    require(result["lower"] <= proved <= result["upper"], f"the proof gives {proved}")


def check(content: bytes) -> int:
    """Print what the file claims and what is confirmed, and give the exit status."""
    if content.startswith(b"\x1f\x8b"):
        content = gzip.decompress(content)
    elif content.startswith(b"\xfd7zXZ"):
        content = lzma.decompress(content)
    result = {"proof": {}} | json.loads(content, object_pairs_hook=without_repeats)
    claim = read_claim(result)
    print(f"graph: {claim.n} vertices, {len(claim.edges)} edges")
    print("graph6:", graph6(claim.n, claim.edges) if claim.n <= 10_000 else "too long to print")
    print("problem:", f"pages {claim.pages}, order {claim.order or 'free'}" if claim.pages else "the plane")
    status = 0
    for name, check_bound in ("upper", check_upper), ("lower", check_lower):
        try:
            check_bound(claim, result)
            print(f"{name} bound: {result[name]}, confirmed")
        except NotCovered as reason:
            print(f"{name} bound: not confirmed, since this checker does not cover {reason}")
            status = 3
    print("not covered" if status else "accepted")
    return status


def main(arguments: list[str]) -> int:
    if len(arguments) != 1 or not Path(arguments[0]).is_file():
        print(f"Name one result file that exists.\n\n{__doc__}", file=sys.stderr)
        return 2
    try:
        return check(Path(arguments[0]).read_bytes())
    except Rejected as fault:
        print(f"rejected: {fault}")
    except Exception as error:  # a missing key, a wrong type, broken compression or no memory
        print(f"rejected: the file is malformed or too large ({error!r:.200})")
    return 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
