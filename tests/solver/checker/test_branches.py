"""Forged trees: each would prove too much if the checker skipped one test on groups, rotations or lemmas."""

import copy
from itertools import combinations, product

import pytest

from bookcross import Rejected
from bookcross.checker import check_proof
from bookcross.checker.claim import Claim
from bookcross.checker.figures import CutReader, Inequality
from bookcross.explanations.steps import unlimited_audit

K33 = Claim(6, list(product(range(3), range(3, 6))), None, None)
K4 = Claim(4, list(combinations(range(4), 2)), None, None)
K5 = Claim(5, list(combinations(range(5), 2)), None, None)
ALL_OF_K33 = {"paths": [list(edge) for edge in K33.edges]}
K33_GROUP = [[1, 2, 0, 3, 4, 5], [1, 0, 2, 3, 4, 5], [3, 4, 5, 0, 1, 2]]
NOTHING = {"cuts": [], "weights": []}


def value(claim, tree, cuts=(), **tables):
    proof = {"rule": "cuts", "scale": 1, "cuts": list(cuts), "tree": tree, **tables}
    return check_proof(claim, copy.deepcopy(proof))[0]


def test_one_crossing_stands_for_its_orbit():
    """All 18 pairs of K3,3 are alike. If none crosses, its cut cannot hold, whatever its weight."""
    tree = [{"pair": [0, 4], "group": [0, 1, 2]}, {"cuts": [0], "weights": [50]}, NOTHING]
    assert value(K33, tree, [ALL_OF_K33], automorphisms=K33_GROUP) == 1
    tree[0]["group"] = [0]
    assert value(K33, tree, [ALL_OF_K33], automorphisms=K33_GROUP) == 0


def test_a_group_must_keep_the_fixed_pairs():
    """Else the one pair that is fixed to 0 would speak for all."""
    tree = [[0, 4], {"cuts": [0], "weights": [50], "group": [0, 1, 2]}, NOTHING]
    with pytest.raises(Rejected, match="does not keep the pairs"):
        value(K33, tree, [ALL_OF_K33], automorphisms=K33_GROUP)
    tree = [[0, 4], NOTHING, {"pair": [0, 5], "group": [0, 1, 2]}, NOTHING, NOTHING]
    with pytest.raises(Rejected, match="does not keep the pairs"):
        value(K33, tree, automorphisms=K33_GROUP)


def test_a_group_is_made_of_automorphisms():
    with pytest.raises(Rejected, match="loses an edge"):
        value(K33, [NOTHING | {"group": [0]}], automorphisms=[[3, 1, 2, 0, 4, 5]])


# Two triangles of K4 on the edge 01. They cross once or not at all, as the rotations at 0 and 1 say.
TRIANGLES = {"meeting": [[0, 1, 2], [0, 1, 3]]}
AT_0, AT_1 = {"rotation": [0, 1, 2, 3]}, {"rotation": [1, 0, 2, 3]}
CROSSED = {"cuts": [0], "weights": [1]}


def test_rotations_force_a_crossing_in_one_branch_alone():
    assert value(K4, [AT_0, AT_1, CROSSED, NOTHING], [TRIANGLES]) == 0
    with pytest.raises(Rejected, match="do not break its parity"):
        value(K4, [AT_0, AT_1, CROSSED, CROSSED], [TRIANGLES])


@pytest.mark.parametrize(
    ("complaint", "tree"),
    [
        ("does not fix", [CROSSED]),
        ("does not fix", [AT_0, CROSSED]),
        ("has no leaf", [AT_0, AT_1, CROSSED]),  # a second reflection
        ("names no vertex", [{"rotation": []}]),
        ("begin with three", [{"rotation": [0, 1, 2]}, NOTHING]),
        ("grow by one", [AT_0, {"rotation": [0, 1, 3, 2]}, NOTHING]),
        ("grow by one", [AT_0, {"rotation": [0, 1]}, NOTHING, NOTHING, NOTHING]),
        ("out of range", [{"rotation": [4, 0, 1, 2]}, NOTHING]),  # there is no apex in the plane
        ("below a branch on rotations", [AT_0, NOTHING | {"group": [0]}]),
    ],
)
def test_forged_rotations_give_k4_no_crossing(complaint, tree):
    with pytest.raises(Rejected, match=complaint):
        value(K4, tree, [TRIANGLES], automorphisms=[[1, 2, 3, 0]])


def test_a_fourth_edge_has_three_places():
    tree = [AT_0, {"rotation": [0, 4]}, NOTHING, NOTHING, NOTHING]
    assert value(K5, tree) == 0
    with pytest.raises(Rejected, match="has no leaf"):
        value(K5, tree[:-1])


@pytest.mark.parametrize(
    ("complaint", "cut"),
    [
        ("is no cycle", {"meeting": [[0, 1, 2, 1], [0, 1, 3]]}),
        ("do not break its parity", {"meeting": [[0, 1, 2], [0, 1, 2]]}),
        ("do not break its parity", TRIANGLES | {"flips": [[0, 5]]}),
    ],
)
def test_a_meeting_must_be_sound(complaint, cut):
    with pytest.raises(Rejected, match=complaint):
        value(K4, [NOTHING], [cut])


def test_rotations_say_nothing_about_three_pages():
    with pytest.raises(Rejected, match="three or more pages"):
        value(Claim(4, K4.edges, 3, None), [AT_0, NOTHING])


K5_LEMMA = {"edges": [list(edge) for edge in K5.edges], "proof": {"rule": "density"}}


def test_six_copies_of_a_lemma_give_k6_its_three_crossings():
    k6 = Claim(6, list(combinations(range(6), 2)), None, None)
    copies = [{"lemma": 0, "vertices": list(five)} for five in combinations(range(6), 5)]
    assert (
        value(k6, [{"cuts": list(range(6)), "weights": [1] * 6, "scale": 2}], copies, lemmas=[K5_LEMMA]) == 3
    )


@pytest.mark.parametrize(
    ("complaint", "lemma", "vertices"),
    [
        ("loses an edge", K5_LEMMA, [0, 1, 2, 3, 4]),
        ("repeats an entry", K5_LEMMA, [0, 3, 0, 3, 1]),
        ("repeats an edge", K5_LEMMA | {"edges": [[0, 1], [1, 2], [1, 0], [2, 1]]}, [0, 3, 1]),
    ],
)
def test_a_copy_must_be_a_simple_subgraph(complaint, lemma, vertices):
    with pytest.raises(Rejected, match=complaint):
        value(K33, [CROSSED], [{"lemma": 0, "vertices": vertices}], lemmas=[lemma])


K35 = Claim(8, list(product(range(3), range(3, 8))), None, None)
LEGS = [[terminal, centre] for centre in range(3, 8) for terminal in range(3)]


@pytest.mark.parametrize(("k", "bound"), [(3, 1), (4, 2), (5, 4)])
def test_tripods_give_the_bound_of_zarankiewicz(k, bound):
    assert value(K35, [CROSSED], [{"tripods": LEGS[: 3 * k]}]) == bound


def test_a_pair_in_two_pairs_of_tripods_is_loaded_twice():
    """Two centres hang on one edge from terminal 0, and one crossing of that edge can serve both."""
    edges = [(0, 8), (8, 3), (8, 4), *(edge for edge in K35.edges if edge not in [(0, 3), (0, 4)])]
    legs = [[0, 8, leg[1]] if leg in ([0, 3], [0, 4]) else leg for leg in LEGS]
    claim, leaf = Claim(9, edges, None, None), CROSSED | {"scale": 2}
    assert value(claim, [leaf], [{"tripods": legs}]) == 2
    assert value(claim, [CROSSED], [{"tripods": legs}]) == 0


@pytest.mark.parametrize(
    ("complaint", "legs", "pages"),
    [
        ("share a vertex", LEGS + LEGS[:6], None),
        ("share a vertex", [[0, 4, 1, 3], *LEGS[1:]], None),
        ("do not meet", [[1, 3], [0, 3], *LEGS[2:]], None),
        ("do not meet", [[0, 4], *LEGS[1:]], None),
        ("leaves the graph", [[0, 1, 3], *LEGS[1:]], None),
        ("three or more tripods", LEGS[:-1], None),
        ("three or more tripods", LEGS[:6], None),
        ("three or more pages", LEGS, 3),
    ],
)
def test_forged_tripods(complaint, legs, pages):
    with pytest.raises(Rejected, match=complaint):
        value(Claim(8, K35.edges, pages, None), [CROSSED], [{"tripods": legs}])


# In K5, P is the pair 01, 23, and Q is 02, 13. The swap takes P to R, which is 01, 24.
P, Q, R, SWAP = [0, 7], [1, 5], [0, 8], [0, 1, 2, 4, 3]
EMPTY = {"cuts": [0], "weights": [50]}


def test_the_image_of_an_excluded_set_does_not_cross():
    cuts = [{"excluded": [P], "automorphism": SWAP}, {"paths": [list(edge) for edge in K5.edges]}]
    tree = [P, R, {"cuts": [1], "weights": [1]}, {"cuts": [0, 1], "weights": [3, 0]}, NOTHING]
    assert value(K5, tree, cuts) == 1
    inequality = CutReader(K5, unlimited_audit()).inequality(cuts[0], [])
    assert inequality == Inequality((), {8}, 0, excluded={7})
    assert value(K5, [Q, NOTHING, P, EMPTY, NOTHING], [cuts[0] | {"excluded": [P, Q, R]}]) == 0


@pytest.mark.parametrize(
    ("complaint", "tree", "cut"),
    [
        ("does not exclude", [EMPTY], {"excluded": [P]}),
        ("does not exclude", [P, NOTHING, EMPTY], {"excluded": [P]}),  # it crosses here
        ("does not exclude", [Q, NOTHING, P, EMPTY, NOTHING], {"excluded": [P]}),  # only beside Q
        ("does not exclude", [Q, NOTHING, P, EMPTY, NOTHING], {"excluded": [Q, R]}),
        ("does not exclude", [AT_0, P, EMPTY, NOTHING], {"excluded": [P]}),  # only with this rotation
        ("is empty", [NOTHING], {"excluded": []}),
        ("repeat", [NOTHING], {"excluded": [P], "automorphism": [0, 1, 2, 3, 3]}),
    ],
)
def test_forged_exclusions(complaint, tree, cut):
    with pytest.raises(Rejected, match=complaint):
        value(K5, tree, [{"automorphism": SWAP} | cut])


def test_an_excluded_set_needs_an_automorphism():
    with pytest.raises(Rejected, match="loses an edge"):
        value(K33, [[0, 4], EMPTY, NOTHING], [{"excluded": [[0, 4]], "automorphism": [3, 1, 2, 0, 4, 5]}])
