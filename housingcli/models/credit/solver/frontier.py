"""Both groups' gains along a range of elasticities, and the rules in it that hurt neither."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from housingcli.errors import InputError, SolverError
from housingcli.models.credit.solver.equilibrium import Solution, Start, solve_spec
from housingcli.models.credit.solver.paths import find_rest, shock_of
from housingcli.models.credit.solver.simulation import Simulation, check_briefly
from housingcli.models.credit.solver.welfare import (
    NO_GAIN,
    GainChecks,
    evaluate,
    gains_on_coarser_grid,
    opening_faults,
)
from housingcli.models.credit.spec import CreditSpec
from housingcli.numerics import Array
from housingcli.numerics.evidence import Evidence
from housingcli.numerics.nearest import nearest_weights
from housingcli.numerics.spline import Spline
from housingcli.runtime import progress
from housingcli.runtime.threads import background

_WIDEST_GAP = 0.01
"""A coarser range is filled in, so that a stretch in which both gain is not stepped over."""
_NEAR = 1.5e-3
"""A landmark this near a solved rule is read off the spline. Closer knots would add only solver
error, which moves the flat top of borrowers' gain."""
_MOST_ROUNDS = 10
_MOST_POINTS = 61
"""The most rules in one range. Every rule's solution is kept, as a start for its neighbours."""


@dataclass(frozen=True)
class Landmarks:
    """The borrowers' best rule that leaves savers no worse off, from normal times. `low` and `high`
    end the stretch about it in which both gain."""

    low: float
    high: float
    best: float
    best_gains: Array
    stretches: int


def find_landmarks(elasticities: Array, gains: Array) -> Landmarks | None:
    """Find the landmarks on a spline through `gains`, which is indexed [elasticity, group]. Gives
    None if nowhere do both gain."""
    if len(elasticities) == 1:
        only = float(elasticities[0])
        return Landmarks(only, only, only, gains[0], 1) if gains.min() > NO_GAIN else None
    borrower, saver = (Spline(elasticities, column) for column in gains.T)
    cuts = np.concatenate([elasticities[[0, -1]], borrower.roots(), saver.roots()])
    stretches = [
        (float(low), float(high))
        for low, high in pairwise(np.unique(cuts.round(12)))
        if min(borrower((low + high) / 2), saver((low + high) / 2)) > NO_GAIN
    ]
    candidates = [
        (float(x), low, high)
        for low, high in stretches
        for x in (low, high, *borrower.turning_points())
        if low <= x <= high
    ]
    if not candidates:
        return None
    best, low, high = max(candidates, key=lambda found: borrower(found[0]))
    at_best = np.array([curve(best) for curve in (borrower, saver)])
    return Landmarks(low, high, best, at_best, len(stretches))


class Frontier:
    """The rules solved so far, by elasticity. Each starts from a curve through its neighbours."""

    def __init__(self, spec: CreditSpec) -> None:
        solution = solve_spec(spec)
        self.spec, self.rest, self.shock = spec, find_rest(solution), shock_of(solution)
        self.own: float = getattr(spec.policy, f"{spec.experiments.tax_base}_tax_elasticity")
        self.baseline = evaluate(solution, self.rest, self.shock)
        self.rules = {self.own: self.baseline}
        self.failures: dict[float, SolverError] = {}
        """The elasticities at which the model has no solution, and why."""

    @contextmanager
    def _noting_failure(self, elasticity: float) -> Iterator[None]:
        try:
            yield
        except SolverError as error:
            self.failures[elasticity] = SolverError(f"At an elasticity of {elasticity:g}: {error}")

    def gains(self, elasticity: float) -> Array:
        return self.rules[elasticity].gains_over(self.baseline)

    def _solve(self, spec: CreditSpec, x: float, known: Mapping[float, Solution]) -> Solution:
        weights = nearest_weights(known, x)
        near = [known[other] for other in weights]
        guess = np.tensordot([*weights.values()], [(s.log_policy, s.positions) for s in near], 1)
        return solve_spec(spec.with_tax(x), Start(guess[0], guess[1], like=near[0]))

    def _evaluate(self, x: float, solution: Solution) -> None:
        weights = nearest_weights(self.rules, x)
        guess = np.tensordot([*weights.values()], [self.rules[a].values for a in weights], 1)
        with self._noting_failure(x):
            self.rules[x] = evaluate(solution, self.rest, self.shock, guess)

    def add(self, elasticities: Sequence[float]) -> None:
        missing = sorted(
            set(elasticities) - {*self.rules, *self.failures}, key=lambda x: (abs(x - self.own), x)
        )
        # From so near a start, what is left at this tolerance moves a gain by under 0.001 points.
        spec = self.spec.changed(solver={"tolerance": min(10 * self.spec.solver.tolerance, 1e-6)})
        known, evaluations = {x: rule.solution for x, rule in self.rules.items()}, []
        with background() as side:
            for x in progress.track(missing, "Elasticities"):
                with self._noting_failure(x):
                    known[x] = self._solve(spec, x, known)
                    evaluations.append(side.begin(self._evaluate, x, known[x]))
            for finish in evaluations:
                finish()

    def _knots(self, low: float, high: float) -> Array:
        """The ends of a range, and the solved rules between them that are not crowded."""
        knots, gap = {low, high}, min(_NEAR, (high - low) / 5)
        for x in self.rules:
            if low < x < high and min(abs(x - knot) for knot in knots) > gap:
                knots.add(x)
        return np.array(sorted(knots))

    def landmarks(self, elasticities: Sequence[float]) -> Landmarks | None:
        """The landmarks within the range of `elasticities`, refined by solving the model at
        each."""
        ordered = sorted(elasticities)
        for low, high in pairwise(ordered):
            pieces = math.ceil((high - low) / _WIDEST_GAP - 1e-9)
            self.add(np.linspace(low, high, pieces + 1)[1:-1].tolist())
        for _ in range(_MOST_ROUNDS):
            solved = self._knots(ordered[0], ordered[-1])
            found = find_landmarks(solved, np.array([self.gains(x)[0] for x in solved]))
            known = len(self.rules)
            for x in (found.low, found.high, found.best) if found else ():
                if min(abs(x - other) for other in self.rules) > _NEAR:
                    self.add([x])
            if len(self.rules) == known:
                return found
        raise SolverError(
            f"The range in which both gain still moved by more than {_NEAR:g} after "
            f"{_MOST_ROUNDS} refinements. Raise solver.wealth_points, or narrow --tax."
        )

    def _simulate_outermost(self, highest: bool) -> tuple[float, Simulation]:
        """Simulate the rule at one end. If that reaches a state with no equilibrium, the rule
        counts as unsolved, and the next one in is tried."""
        while (x := (max if highest else min)(self.rules)) != self.own:
            with self._noting_failure(x):
                return x, check_briefly(self.rules[x].solution, self.rest)
            del self.rules[x]
        return x, check_briefly(self.baseline.solution, self.rest)

    def checks(self, focus: float) -> GainChecks:
        """Simulates the outermost rules, and checks the grid at the rule nearest `focus`."""
        checked = min(self.rules, key=lambda x: abs(x - focus))
        gains = self.gains(checked)
        with background() as side:
            coarser = side.begin(gains_on_coarser_grid, self.spec, self.spec.with_tax(checked))
            ends = dict(map(self._simulate_outermost, (False, True)))
            inner = (rule.solution.evidence for x, rule in self.rules.items() if x not in ends)
            faults, evidence = opening_faults(self.rules.values()), sum(inner, Evidence())
            return GainChecks(gains, coarser(), list(ends.values()), faults, evidence)


@dataclass(frozen=True)
class Traced:
    elasticities: Sequence[float]
    revenue: Sequence[float]
    gains: Array
    """The gains, indexed [elasticity, start, group]."""
    landmarks: Landmarks | None
    checks: GainChecks
    failures: Mapping[float, SolverError]
    """The elasticities that have no row."""


def trace_frontier(spec: CreditSpec, elasticities: Sequence[float]) -> Traced:
    if len(elasticities) > _MOST_POINTS:
        raise InputError(
            f"--tax has {len(elasticities):,} points, and the credit model takes at most "
            f"{_MOST_POINTS}. Take a larger step: the best rule is refined between the points."
        )
    frontier = Frontier(spec)
    frontier.add(elasticities)
    while solved := [x for x in elasticities if x in frontier.rules]:
        marks = frontier.landmarks(solved)
        checks = frontier.checks(
            marks.best if marks else max(solved, key=lambda x: abs(x - frontier.own))
        )
        if frontier.rules.keys() >= set(solved):  # Otherwise the checks have dropped a rule.
            revenue = [frontier.rules[x].revenue for x in solved]
            gains = np.array([frontier.gains(x) for x in solved])
            failures = {x: frontier.failures[x] for x in elasticities if x not in solved}
            return Traced(solved, revenue, gains, marks, checks, failures)
    raise frontier.failures[elasticities[0]]
