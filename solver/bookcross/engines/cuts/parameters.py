"""What steers the branch and cut on Kuratowski subdivisions."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class CutParameters:
    """Each switch leaves out one kind of cut or branching. The search stays complete without any of them."""

    figures: bool = True  # the parity cuts on subdivisions and cycles, on which tripods and rotations build
    cycles: bool = True  # the search for parity cuts also starts from two cycles through a pair that crosses
    tripods: bool = True
    minors: bool = True  # K5,5 and K7, which are sought together with tripods
    chords: bool = True  # on one page
    excluded_sets: bool = True
    lemmas: bool = True  # copies of subgraphs that other engines have bounded
    rotations: bool = True  # splits on a rotation or on the spine, with the cuts that hold below them
    symmetry: bool = True  # a column for each orbit of pairs, orbital branching, and the excluded sets

    tripods_at_once: bool = False  # and not only once the other cuts are seen to fall short
    most_rounds: float = math.inf  # of cuts in a node, even if its bound still rises
    most_seeds: int = 250  # of each kind, in one search for parity cuts
    chord_cuts_per_vertex: int = 8  # in one search, at most
    enough_chord_cuts: int = 10  # in a round, to leave the figures little to find
    rotation_gap: float = 60.0  # the gap times the mean degree less 2, from which rotations are split
    first_conflicts: int = 2000  # in the first search for an order that draws a point
