"""The prices of each period from a reform's announcement to the steady state, under foresight.

Period 0 is the announcement. The unknowns are each period's moves from the final steady state, in
the order of `market_gaps`: log rent over price, the transfer, and log price.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from housingcli.errors import InputError, SolverError
from housingcli.models.lifecycle.equations import stock_after
from housingcli.models.lifecycle.solver.cohorts import Cohorts, follow_cohorts
from housingcli.models.lifecycle.solver.comparison import Pair
from housingcli.models.lifecycle.solver.equilibrium import Checks, checked
from housingcli.models.lifecycle.solver.gaps import market_gaps, steady_supply
from housingcli.models.lifecycle.solver.grandfathering import with_grandfathered_houses
from housingcli.models.lifecycle.solver.households import Households, Period, holdings_of
from housingcli.models.lifecycle.solver.setup import (
    Prices,
    between_periods,
    build_problem,
    income_tax_law,
    partly_reformed,
)
from housingcli.models.lifecycle.spec import MOST_PERIODS, LifecycleSpec
from housingcli.models.lifecycle.spec.policy import Policy
from housingcli.models.protocol import Comparison
from housingcli.numerics import Array
from housingcli.runtime import progress
from housingcli.spec.timing import Timing

TOLERANCE = 1e-4
ARRIVAL = 5e-4
"""How near the steady state a path must end."""
_DIFFERENCE = 5e-4
"""The step in one price from which slopes are measured."""
_LONGEST_STEP = 0.1
_MOST_EVALUATIONS = 80
_MOST_BYTES = 2e9


@dataclass(frozen=True)
class Path:
    """A transition on which every period's markets clear."""

    periods: Sequence[Period]
    shares: Array
    """The new law's weight in each period."""
    final: Households
    first_values: Array
    """The values of those alive at the announcement, by the tenure that they had."""
    entrant_values: Array
    grandfathered: Array
    """The share of households in each period who are landlords under the old income tax."""
    checks: Sequence[Checks]
    arrival_gap: float
    """How far the last period is from the final steady state."""


@dataclass(frozen=True)
class _Regime:
    """One period's law. `spec` has the new policy, and parameters `share` of the way to it."""

    spec: LifecycleSpec
    share: float
    land_tax: float
    former: LifecycleSpec | None = None


@dataclass(frozen=True)
class _Trial:
    """The economy at one guess of the path's prices."""

    periods: list[Period]
    cohorts: Cohorts
    gaps: list[dict[str, float]]
    """Each period's `market_gaps`. They go on past the periods whose prices were given."""

    def residuals(self, count: int) -> Array:
        return np.array([list(gaps.values()) for gaps in self.gaps[:count]])


def _check_grandfathering(comparison: Comparison[LifecycleSpec], key: str) -> None:
    old, new = comparison.baseline, comparison.reform
    ages, horizon = len(old.parameters.survival), old.solver.horizon
    if horizon is not None and horizon < ages:
        reason = f"ends while grandfathered landlords are alive; raise it to at least {ages}"
        raise InputError(reason, "solver.horizon")
    changed = {name for name, value in new.policy if value != getattr(old.policy, name)}
    if (changed or comparison.changes) and changed.isdisjoint(Policy.income_tax_keys):
        raise InputError(
            "keeps only the old income tax for landlords, and this reform does not change the "
            "income tax. Nobody can be spared a new stamp duty or land tax; `phase_in` brings one "
            "in gradually.",
            key,
        )


def check_timing(comparison: Comparison[LifecycleSpec], timing: Timing) -> None:
    """Refuse a timing that does not fit the reform, the spec's periods or its horizon."""
    spec, key = comparison.baseline, f"reforms.{comparison.name}.timing"
    years, horizon = spec.parameters.years, spec.solver.horizon
    if timing.grandfather:
        _check_grandfathering(comparison, f"{key}.grandfather")
    if horizon is not None and horizon <= timing.settled / years:
        reason = f"ends before the law's last change, in year {timing.settled:g}; raise it"
        raise InputError(reason, "solver.horizon")
    for name in ("announced", "phase_in", "lasts"):
        if (getattr(timing, name) or 0) % years:
            reason = f"must be a multiple of the model's period, {years} years"
            raise InputError(reason, f"{key}.{name}")


def _regime(pair: Pair, share: float) -> _Regime:
    old, new = pair.baseline, pair.reform
    if share in (0, 1):
        side = new if share else old
        return _Regime(side.spec, share, side.prices.land_tax)
    changes = pair.comparison.changes.items()
    between = {name: before + share * (after - before) for name, (before, after) in changes}
    land_tax = old.prices.land_tax + share * (new.prices.land_tax - old.prices.land_tax)
    former, spec = (side.spec.changed(parameters=between) for side in (old, new))
    return _Regime(spec, share, land_tax, former)


class _Economy:
    """Evaluates paths that end in `final`. With `balances`, the transfer is an unknown too."""

    def __init__(self, final: Households, balances: bool) -> None:
        self.final, self.balances = final, balances
        self.lasting = _Regime(final.spec, 1.0, final.prices.land_tax)

    def _prices(self, moves: Array, regime: _Regime) -> Prices:
        steady, dearer = self.final.prices, math.exp(moves[-1])
        transfer = steady.transfer + (moves[1] if self.balances else 0.0)
        rent = steady.rent * dearer * math.exp(moves[0])
        return Prices(steady.price * dearer, rent, float(transfer), regime.land_tax)

    def moves_to(self, prices: Prices) -> Array:
        """The values of one period's unknowns that give `prices`."""
        steady = self.final.prices
        dearer = math.log(prices.price / steady.price)
        transfer = [prices.transfer - steady.transfer] if self.balances else []
        return np.array([math.log(prices.rent / steady.rent) - dearer, *transfer, dearer])

    def evaluate(
        self,
        moves: Array,
        regimes: Sequence[_Regime],
        opening: Households,
        length: int,
        entries: range | None = None,
        kept_policy: Policy | None = None,
    ) -> _Trial:
        """Follow `length` periods, of which those beyond `moves` have the final prices.

        The landlords of `opening` keep the income tax of `kept_policy`, if it is given.
        """
        final = self.final
        regimes = [*regimes, *[self.lasting] * (length - len(moves))]
        prices = [self._prices(*given) for given in zip(moves, regimes, strict=False)]
        prices += [final.prices] * (length - len(moves))
        problems, nodes = [], opening.problem.grid.nodes
        for regime, (now, after) in zip(regimes, pairwise([*prices, final.prices]), strict=True):
            problem = final.problem
            if now != final.prices or regime.spec is not final.spec:
                problem = build_problem(regime.spec, now)
            if regime.former is not None:
                problem = partly_reformed(build_problem(regime.former, now), problem, regime.share)
            problems.append(between_periods(problem, nodes, after.price))
            nodes = problem.grid.nodes
        grandfathered = []
        if kept_policy is not None:
            for problem, regime in zip(problems[: len(final.values) - 1], regimes, strict=False):
                old_law = income_tax_law(kept_policy, regime.spec.parameters)
                grandfathered.append(with_grandfathered_houses(problem, old_law))
        foreseen = problems[: len(moves) + 1]
        cohorts = follow_cohorts(foreseen, opening, final, length, entries, grandfathered)
        periods, gaps = [], []
        stock, inherited = steady_supply(opening.spec, opening.prices.price), opening.holdings
        for regime, now, problem, people in zip(
            regimes, prices, problems, cohorts.people, strict=True
        ):
            built = problem.market.depreciation * steady_supply(regime.spec, now.price)
            stock = stock_after(stock, problem.market.depreciation, built)
            periods.append(Period(regime.spec, now, problem, people, inherited, built))
            gaps.append(market_gaps(periods[-1], math.log(stock), 0.0 if self.balances else None))
            inherited = holdings_of(people)
        return _Trial(periods, cohorts, gaps)

    def responses(self) -> Array:
        """The slopes of the gaps in one period's moves, which all who live to see them foresee.

        The axes are the lag, from a lifetime before to a lifetime after, the gap and the unknown.
        """
        final, ages, count = self.final, len(self.final.values), 2 + self.balances
        regimes, slopes = [self.lasting] * (ages + 1), []
        settled = self.evaluate(np.zeros((0, count)), [], final, 2 * ages + 1, range(0))
        for unknown in progress.track(range(count), "Measuring how markets respond"):
            moves = np.zeros((ages + 1, count))
            moves[ages, unknown] = _DIFFERENCE
            moved = self.evaluate(moves, regimes, final, 2 * ages + 1, range(ages + 1))
            slopes.append(moved.residuals(2 * ages + 1) - settled.residuals(2 * ages + 1))
        return np.stack(slopes, axis=2) / _DIFFERENCE


def _jacobian(responses: Array, horizon: int, depreciation: float) -> Array:
    """The slopes of all periods' gaps in all periods' moves, from the responses to one period's.

    Beyond a lifetime only the stock still responds, as what was built wears out.
    """
    reach, count = len(responses) // 2, responses.shape[1]
    by_lag = np.zeros((2 * (horizon + reach), count, count))
    by_lag[np.arange(-reach, reach + 1)] = responses
    later = np.arange(1, horizon)
    by_lag[reach + later, -1, -1] = responses[-1, -1, -1] * (1 - depreciation) ** later
    blocks = by_lag[np.subtract.outer(np.arange(horizon), np.arange(horizon))]
    return np.array(blocks.transpose(0, 2, 1, 3).reshape(horizon * count, -1))


def _no_path(trial: _Trial, horizon: int, years: int, evaluations: int) -> SolverError:
    misses = np.abs(trial.residuals(horizon))
    period, which = np.unravel_index(misses.argmax(), misses.shape)
    name = list(trial.gaps[period])[which].replace("_", " ")
    return SolverError(
        f"The path does not converge: after {evaluations} tries, the {name} is out by "
        f"{misses.max():.2g} in year {years * period} (tolerance {TOLERANCE:g}). Try a larger "
        "solver.saving_blend or parameters.taste_shock, or a smaller or slower reform. The steady "
        "states can be compared without --path."
    )


class _Search:
    """Broyden's method. A step that widens the gaps is not taken, but still updates the slopes.

    Slopes taken at the steady state mislead in a period that is far from it. So after steps that
    fail, those of the period that clears worst are measured where the search stands.
    """

    def __init__(
        self,
        economy: _Economy,
        opening: Households,
        regimes: Sequence[_Regime],
        moves: Array,
        grandfather: bool,
    ) -> None:
        self.kept_policy = opening.spec.policy if grandfather else None
        self.economy, self.opening, self.regimes = economy, opening, regimes
        self.moves, self.evaluations = moves, 0
        self.best, self.gaps = self._try(moves)

    def _try(self, moves: Array) -> tuple[_Trial, Array]:
        horizon = len(moves)
        progress.step(f"Clearing the markets of {horizon} periods", self.evaluations)
        self.evaluations += 1
        trial = self.economy.evaluate(
            moves, self.regimes, self.opening, horizon + 1, kept_policy=self.kept_policy
        )
        return trial, trial.residuals(horizon).ravel()

    def _measure_slopes(self, jacobian: Array, period: int) -> None:
        count = self.moves.shape[1]
        for unknown in range(count):
            moves = self.moves.copy()
            moves[period, unknown] += _DIFFERENCE
            slopes = (self._try(moves)[1] - self.gaps) / _DIFFERENCE
            jacobian[:, period * count + unknown] = slopes

    def clear(self, jacobian: Array) -> None:
        radius, failures = _LONGEST_STEP, 0
        while not np.abs(self.gaps).max() <= TOLERANCE:
            if self.evaluations >= _MOST_EVALUATIONS or not np.isfinite(self.gaps).all():
                years = self.opening.spec.parameters.years
                raise _no_path(self.best, len(self.moves), years, self.evaluations)
            if failures >= 2:
                self._measure_slopes(
                    jacobian, int(np.abs(self.gaps).argmax()) // self.moves.shape[1]
                )
                failures = 0
            step = -np.linalg.lstsq(jacobian, self.gaps, rcond=1e-10)[0]
            length = min(float(np.abs(step).max()), radius)
            step *= length / np.abs(step).max()
            moves = self.moves + step.reshape(self.moves.shape)
            trial, gaps = self._try(moves)
            jacobian += np.outer(gaps - self.gaps - jacobian @ step, step) / (step @ step)
            if gaps @ gaps < self.gaps @ self.gaps:
                self.best, self.gaps, self.moves = trial, gaps, moves
                radius = min(_LONGEST_STEP, max(radius, 2 * length))
            else:
                radius, failures = max(length / 2, _DIFFERENCE), failures + 1
            del trial


def _horizons(pair: Pair, timing: Timing) -> list[int]:
    """The lengths of path to try, shortest first."""
    spec, ages = pair.baseline.spec, len(pair.baseline.values)
    settled, stated = round(timing.settled / spec.parameters.years), spec.solver.horizon
    usual = settled + max(2 * ages + 2, 30)
    horizons = [usual, min(2 * usual, MOST_PERIODS)] if stated is None else [stated]
    bytes_a_period = 2 * sum(part.nbytes for part in pair.baseline.people)
    most = min(MOST_PERIODS, int(_MOST_BYTES / bytes_a_period))
    if max(horizons[0], 2 * ages) > most:
        raise InputError(
            f"a path needs {max(horizons[0], 2 * ages)} periods, and at most {most} of this size "
            "can be followed; use fewer ages, house sizes or grid nodes",
            "solver.horizon",
        )
    return sorted({min(horizon, most) for horizon in horizons})


def solve_path(pair: Pair, timing: Timing) -> Path:
    """Clear every period's markets. A period has the law that `timing` gives for its last day."""
    opening, years = pair.baseline, pair.baseline.spec.parameters.years
    final, horizons = pair.reform if timing.lasts is None else opening, _horizons(pair, timing)
    economy = _Economy(final, pair.instrument != "spending")
    responses = economy.responses()
    moves, evaluations = np.zeros((0, responses.shape[1])), 0
    old, new = (economy.moves_to(side.prices) for side in (opening, pair.reform))
    for horizon in horizons:
        shares = timing.share(years * np.arange(1, horizon + 1) - 1e-9).round(6)
        laws = {share: _regime(pair, share) for share in set(shares.tolist())}
        regimes = [laws[share] for share in shares.tolist()]
        jacobian = _jacobian(responses, horizon, final.problem.market.depreciation)
        guess = old + shares[:, None] * (new - old)
        moves = np.vstack([moves, guess[len(moves) :]])
        search = _Search(economy, opening, regimes, moves, timing.grandfather)
        search.clear(jacobian)
        trial, moves, evaluations = search.best, search.moves, evaluations + search.evaluations
        # The last prices must be the steady state's, and those must clear the period after.
        gap = float(max(np.abs(moves[-1]).max(), *map(abs, trial.gaps[horizon].values())))
        if gap <= ARRIVAL:
            break
    else:
        raise SolverError(
            f"The path has not reached the steady state after {horizon} periods: it is still "
            f"{gap:.2%} away (tolerance {ARRIVAL:.2%}), so its early years cannot be trusted "
            "either. Raise solver.horizon.",
            "solver.horizon",
        )
    periods, cohorts = trial.periods[:horizon], trial.cohorts
    checks = [
        checked(period, gaps, evaluations if period is periods[0] else 0)
        for period, gaps in zip(periods, trial.gaps, strict=False)
    ]
    entrants, grandfathered = (
        cohorts.entrant_values[:horizon],
        cohorts.grandfathered[:horizon].sum(axis=1),
    )
    return Path(periods, shares, final, cohorts.first_values, entrants, grandfathered, checks, gap)
