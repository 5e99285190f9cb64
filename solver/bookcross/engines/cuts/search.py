"""The search: cut each case until its bound stalls, then split it."""

import itertools
import math
from collections.abc import Callable
from functools import partial

from bookcross.engines.cuts.branching import choose_split
from bookcross.engines.cuts.cases import Case, Split, case_at
from bookcross.engines.cuts.costs import group_keeping, total_cost
from bookcross.engines.cuts.duals import Dual
from bookcross.engines.cuts.exclusions import Exclusions
from bookcross.engines.cuts.lemmas import Lemmas
from bookcross.engines.cuts.notation import CutsNotation
from bookcross.engines.cuts.oracles import Oracle
from bookcross.engines.cuts.parameters import CutParameters
from bookcross.engines.cuts.relaxation import Relaxation, Start
from bookcross.engines.cuts.separation import Separator
from bookcross.engines.cuts.starts import inherit
from bookcross.engines.theorems.kleitman import crossing_parity, with_parity
from bookcross.runtime.task import Steps, Task
from bookcross.runtime.tree import Branching, Node, Tree
from bookcross_models.bounds import Bound
from bookcross_models.problem import Problem

HORIZON = 6  # rounds in which a node must be on course to gain a whole crossing, or to close
LONG_HORIZON, ROOT_HORIZON = 14, 60  # the same in a tree that is too large to end, and at the root
HOPELESS = 8  # crossings; a tree whose root lacks more is too large to end
THOROUGH = 3  # the effort of a solve whose bound matters
FAR_OFF = 1.0  # crossings that the parity cuts will lack, from which tripods pay for their longer proof
TRIPOD_ROUNDS = 2  # below the root, only one round in so many seeks them
NEAR = 2.0  # crossings that a case lacks, below which its tight cuts need little change to be violated again
HASTE = 0.5  # the thoroughness of the search for cuts in such a case
SLACK = 0.01  # of a crossing, which the rounding of the multipliers may cost
NODES_PER_URGENCY = 8
WITHIN_REACH = 6  # crossings; each costs about three times the one before
URGENCY_BEYOND = 1.5  # at most, while the gap is wider
MOST_SYMMETRIC_EDGES = 400  # each group costs the checker a table of all pairs of edges
LEAST_GAIN = 0.25  # of a crossing, for which the whole tree is written out again

CaseNode = Node[Split, Dual, Start]


class Search(Branching[Split, Dual, Start]):
    """Bounds ``problem`` until every leaf reaches the oracle's ceiling.

    Each bound passes through ``lift`` to the task. ``lemmas`` supplies subgraphs with a known bound.
    """

    task: Task
    tree: Tree[Split, Dual, Start]
    has_short_steps = True

    def __init__(
        self,
        task: Task,
        problem: Problem,
        oracle: Oracle,
        lift: Callable[[Bound], Bound] = lambda bound: bound,
        lemmas: Lemmas | None = None,
    ) -> None:
        self.task, self.problem, self.oracle, self.lift = task, problem, oracle, lift
        self._parameters = parameters = task.run.parameters.of(CutParameters)
        uses_symmetry = parameters.symmetry and problem.m <= MOST_SYMMETRIC_EDGES
        self.root_case = Case(group_keeping(oracle.costs, problem) if uses_symmetry else None)
        excluding = self.root_case.group if parameters.excluded_sets else None
        self._exclusions = Exclusions(problem, excluding) if excluding else None
        self.lemmas = lemmas if lemmas and parameters.lemmas else Lemmas(problem)
        self._parity = crossing_parity(problem) if oracle.costs is None else None
        self._unit = 1.0  # what a crossing costs on average, at the root
        self._streams = itertools.count()
        self._explored = 0
        self._lowest = math.inf  # of the values at which a node has stalled
        self._uses_tripods = parameters.tripods and parameters.tripods_at_once
        self.tree = Tree(self, CutsNotation(problem, self.root_case))

    def run(self) -> Steps:
        return self.tree.search()

    def explorer(self) -> Callable[[CaseNode], Steps]:
        separator = Separator(self.problem, self.task.rng(f"cuts {next(self._streams)}"), self._parameters)
        relaxation = Relaxation(self.problem, separator, self.lemmas, self._exclusions, self.oracle.costs)

        def explore(node: CaseNode) -> Steps:
            for _ in self._settle(node, relaxation):
                yield self._urgency
            self._explored += 1
            self.tree.publish()

        return explore

    def gains_from(self, bound: float) -> bool:
        if self.oracle.costs is not None and bound < self.goal:
            return bound > self.task.lower + int(LEAST_GAIN * self._unit)
        return bound + (self._parity is not None and bound % 2 == 1 - self._parity) > self.task.lower

    def prove(self, bound: Bound) -> None:
        self.task.prove(self.lift(with_parity(bound, self._parity)))

    def builder(self) -> Callable[[], Branching[Split, Dual, Start]]:
        return partial(_on_a_worker, self.problem, self.oracle, self.lemmas)

    def last_priority(self, priority: float) -> float:
        """Near the goal, the whole subtree will be needed. Elsewhere the run may end first."""
        return math.inf if self.goal - priority <= NEAR * self._unit else priority

    def findings(self) -> int:
        return self.oracle.ceiling

    def learn(self, findings: int) -> None:
        self.oracle.reach(findings)

    @property
    def goal(self) -> int:
        """The bound that ends the search. Where all drawings have one parity, one less may do."""
        ceiling = self.oracle.ceiling
        return ceiling - (ceiling % 2 == self._parity)

    @property
    def _threshold(self) -> float:
        """A bound above this rounds up to the ceiling."""
        return self.goal - 1 + SLACK

    @property
    def _urgency(self) -> float:
        """A large tree with a small gap will finish, and by now the drawing is the best. So it takes over."""
        if self.problem.pages is not None:
            return self.oracle.urgency
        gap = (self.goal - self.tree.root.bound) / self._unit
        return min(
            1 + self._explored / NODES_PER_URGENCY, math.inf if gap <= WITHIN_REACH else URGENCY_BEYOND
        )

    @property
    def _may_end(self) -> bool:
        """If not, what counts is how soon the bound rises. On one page, trees close far wider gaps."""
        return self.problem.pages == 1 or self.goal - self._lowest <= HOPELESS * self._unit

    def _record(self, node: CaseNode, relaxation: Relaxation) -> None:
        dual = relaxation.dual()
        if dual.bound > node.inherited:
            self.tree.settle(node, dual.bound, dual)

    def _load(self, node: CaseNode, relaxation: Relaxation) -> None:
        path, start = node.path(), node.start or Start()
        relaxation.load(
            case_at(self.root_case, path), inherit(self.problem, *path[-1], start) if path else start
        )

    def _settle(self, node: CaseNode, relaxation: Relaxation) -> Steps:
        """Close the node or split it."""
        self._load(node, relaxation)
        effort = 1
        while True:
            # With large costs, floating point may miss that the fixed pairs alone reach the goal.
            if relaxation.solve(self._threshold, effort) > self._threshold or relaxation.given >= self.goal:
                self._record(node, relaxation)
            yield from self._cut(node, relaxation)
            if node.inherited >= self.goal:
                return
            point, costs = relaxation.point(), self.oracle.costs
            if point.is_integral and total_cost(point.crossing(), costs) < self.goal:
                # Search harder first, since a parity cut is far better than the oracle's.
                cuts = relaxation.separate(fresh=20) or (yield from self.oracle.examine(point))
            else:
                cuts = [] if point.is_integral else (yield from self.oracle.examine(point))
                gap = (self._threshold - relaxation.value) / relaxation.unit
                self._lowest = min(self._lowest, max(relaxation.value, node.inherited))
                if not cuts and (split := choose_split(relaxation, gap, self._may_end)):
                    self.tree.split(node, split, node.inherited, [relaxation.start()] * split.sides)
                    return
            relaxation.add(cuts)
            effort = THOROUGH

    def _cut(self, node: CaseNode, relaxation: Relaxation) -> Steps:
        """Separate and solve in turn while the LP's value rises fast enough, and record the node's bound."""
        values: list[float] = []
        is_root, stalled, known = node is self.tree.root, False, node.inherited
        while not stalled and known < self.goal:
            goal = self._threshold
            is_near = not is_root and goal - relaxation.value < NEAR * relaxation.unit
            relaxation.separator.thoroughness = HASTE if is_near else 1.0
            is_due = is_root or len(values) % TRIPOD_ROUNDS == 1
            cuts = relaxation.separate(tripods=self._uses_tripods and is_due)
            relaxation.add(cuts)
            estimate = relaxation.solve(goal)
            unit = relaxation.unit
            self._unit = unit if is_root else self._unit
            values.append(relaxation.value)
            rounds = len(values)
            horizon = max(ROOT_HORIZON, 4 * rounds) if is_root else HORIZON if self._may_end else LONG_HORIZON
            stalled = (
                not cuts or rounds >= self._parameters.most_rounds or _too_slow(values, goal, horizon, unit)
            )
            if (
                self._parameters.tripods
                and not self._uses_tripods
                and _is_far_off(values, goal, stalled, unit)
            ):
                self._uses_tripods, stalled = True, False
            period = 8 if estimate > known + unit else 32  # a run may end while the root is far ahead
            report = is_root and (stalled or rounds.bit_count() == 1 or rounds % period == 0)
            if estimate <= goal and (report or relaxation.value > goal + 0.02 * unit):
                estimate = relaxation.solve(goal, THOROUGH)
            if (estimate > goal or report or stalled) and math.ceil(estimate + SLACK) > known:
                self._record(node, relaxation)
                known = node.inherited
            if report:
                node.start = relaxation.start()  # for a later run, if this one ends before the root does
                self.tree.publish()
            yield None
        if not values:
            yield None


def _on_a_worker(problem: Problem, oracle: Oracle, lemmas: Lemmas) -> Search:
    return Search(oracle.task, problem, oracle, lemmas=lemmas)


def _too_slow(values: list[float], goal: float, horizon: int, unit: float) -> bool:
    window = max(2, len(values) // 4)
    if len(values) <= window or values[-1] >= goal:
        return False
    return (values[-1] - values[-1 - window]) / window * horizon < min(goal - values[-1], unit)


def _is_far_off(values: list[float], goal: float, has_stalled: bool, unit: float) -> bool:
    """Whether the goal would still be far off after as many rounds again, at the pace of the last half."""
    if not has_stalled and len(values) < 2 * HORIZON:
        return False
    gain = 0 if has_stalled else values[-1] - values[len(values) // 2]
    return goal - values[-1] - 2 * gain > FAR_OFF * unit
