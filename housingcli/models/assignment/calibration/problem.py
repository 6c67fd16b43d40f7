"""The model at trial values of the shock, the drift and the shape of costs, and its misfit."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace

import numpy as np

from housingcli.errors import InputError
from housingcli.models.assignment.solver.economy import Economy
from housingcli.models.assignment.solver.households import Choices, allocate
from housingcli.models.assignment.solver.market import Market, Trial, indifferent_qualities
from housingcli.models.assignment.solver.newton import solve_prices, solve_qualities
from housingcli.models.assignment.solver.setup import (
    build_economy,
    build_taxes,
    cost_factors,
    drift_basis,
    income_distribution,
)
from housingcli.models.assignment.spec import (
    MAX_COST_TERM,
    MAX_SHOCK_SD,
    MIN_SHOCK_SD,
    AssignmentSpec,
)
from housingcli.numerics import Array
from housingcli.numerics.fifths import fifth_means

LEAST_INCOME_KEPT = 0.05
"""A fitted drift leaves every type at least this share of its income."""
LEAST_FITTED_SHOCK_SD = 2 * MIN_SHOCK_SD
SHOCK, CUBIC, PERSISTENCE, COSTS = 0, slice(1, 4), 4, slice(5, 7)
"""The places of the parameters in a *point* of the search, which starts with the log of
shock_sd."""
PLACES = 7


@dataclass(frozen=True)
class Fit:
    point: Array
    quality: Array
    trade_share: float
    gaps: Array
    """The gaps between model and data. The fit minimises their sum of squares."""
    iterations: int = 0

    @property
    def loss(self) -> float:
        return float(self.gaps @ self.gaps)

    @property
    def drift_is_at_bound(self) -> bool:
        kept = 1 + drift_basis(self.quality.size) @ self.point[CUBIC]
        return bool(kept.min() < 1.01 * LEAST_INCOME_KEPT)


class Problem:
    def __init__(self, spec: AssignmentSpec, free: Collection[str]) -> None:
        assert spec.economy is not None
        assert spec.economy.value is not None or "quality" not in free
        self.spec, self.free, self.taxes = spec, free, build_taxes(spec)
        # Qualities are fitted unscaled: both scales of quality are applied to the result.
        self.base = build_economy(spec.changed(parameters={"cost_shape": None}))
        self.incomes = np.array(spec.economy.income) / self.base.mean_income
        self.reference_sd = None if "shock_sd" in free else spec.parameters.reference_shock_sd
        self.last: Trial | None = None
        self.choose: Callable[[Economy], Choices] = self._at_equilibrium_prices
        if "quality" in free:
            self.net_values = self.taxes.net_values(np.array(spec.economy.value)) * (
                1 - 1e-14 * self.taxes.on_seller
            )
            self.queuing = np.array(spec.economy.queuing or np.zeros(self.incomes.size))
            self.choose = self._at_observed_prices
            if spec.calibration.method == "paper":
                choices = self._by_indifference_formula()
                self.choose = lambda _: choices

    def start(self) -> Array:
        """The point at which the search starts: the stated values, and first guesses at the
        rest."""
        stated, point = self.spec.parameters, np.zeros(PLACES)
        shock_sd = 0.45 if stated.shock_sd is None or "shock_sd" in self.free else stated.shock_sd
        point[SHOCK], point[PERSISTENCE] = np.log(shock_sd), 1.0
        if "income_persistence" in self.free:
            point[PERSISTENCE] = 0.5
        elif stated.income_persistence is not None:
            point[PERSISTENCE] = stated.income_persistence
        if stated.drift is not None and "drift" not in self.free:
            point[CUBIC] = stated.drift
        if stated.cost_shape is not None and "cost_shape" not in self.free:
            point[COSTS] = stated.cost_shape
        return point

    def shape_places(self) -> list[int]:
        """The places in a point that are fitted to the curves."""
        cubic = range(CUBIC.start, min(CUBIC.stop, self.incomes.size))
        places = {
            "drift": cubic,
            "income_persistence": [PERSISTENCE],
            "cost_shape": range(COSTS.start, COSTS.stop),
        }
        return [place for name, own in places.items() if name in self.free for place in own]

    def limits(self) -> tuple[Array, Array]:
        """Rows and floors: a point is allowed if rows @ point >= floors."""
        size, boxed = (
            self.incomes.size,
            np.eye(PLACES)[[SHOCK, PERSISTENCE, COSTS.start, COSTS.start + 1]],
        )
        positive = np.zeros((size, PLACES))
        positive[:, CUBIC] = drift_basis(size)
        lowest = np.array([np.log(LEAST_FITTED_SHOCK_SD), 0, -MAX_COST_TERM, -MAX_COST_TERM])
        highest = np.array([np.log(MAX_SHOCK_SD), 1, MAX_COST_TERM, MAX_COST_TERM])
        return np.vstack([positive, boxed, -boxed]), np.r_[
            np.full(size, LEAST_INCOME_KEPT - 1), lowest, -highest
        ]

    def _at_equilibrium_prices(self, economy: Economy) -> Choices:
        self.last = solve_prices(economy, self.taxes, self.last)
        return self.last.choices

    def _at_observed_prices(self, economy: Economy) -> Choices:
        self.last = solve_qualities(economy, self.taxes, self.net_values, self.queuing, self.last)
        return self.last.choices

    def _by_indifference_formula(self) -> Choices:
        """Equation (17): the owner of k, on the observed income, is torn between k and k + 1."""
        economy = replace(self.base, other_costs=self._other_costs(self.start()))
        outlay = Market(economy, self.taxes).curve.outlay(self.net_values, self.queuing)
        left = self.incomes[:-1] - np.diff(outlay)
        if left.min() <= 0:
            raise InputError(
                f"the paper's formula fails at type {left.argmin() + 1}: the step to the next "
                "house costs more than the income there. Use the method 'exact'.",
                "calibration.method",
            )
        quality = indifferent_qualities(left, outlay, economy.rho)
        return Market(replace(economy, quality=quality), self.taxes).choices_at(outlay)[0]

    def _other_costs(self, point: Array) -> Array:
        return self.base.other_costs * cost_factors(self.incomes.size, point[COSTS])

    def _gaps(self, spent: Array, sellers: Array) -> Array:
        if "cost_shape" not in self.free:
            return np.asarray(spent - self.incomes)
        # Incomes and moves count alike, each by its mean squared relative gap.
        pattern = np.array(self.spec.calibration.targets.moves_by_fifth)
        moves = fifth_means(sellers) / (pattern * sellers.mean() / pattern.mean()) - 1
        incomes = np.log(np.maximum(spent, 1e-9) / self.incomes)
        return np.concatenate([incomes / np.sqrt(incomes.size), moves / np.sqrt(moves.size)])

    def fit_at(self, point: Array) -> Fit:
        shock_sd = float(np.exp(point[SHOCK]))
        reference_sd = self.reference_sd or shock_sd
        log_median = income_distribution(
            self.incomes, point[CUBIC], point[PERSISTENCE], reference_sd
        )
        choices = self.choose(
            replace(
                self.base,
                log_median=log_median,
                shock_sd=shock_sd,
                other_costs=self._other_costs(point),
            )
        )
        sellers, buyers, total = allocate(choices, log_median, shock_sd)
        # Per house, not per resident. The two agree in equilibrium; at the paper's fixed prices a
        # type with too many buyers shows too much consumption, which the fit then avoids.
        spent = total + (1 - sellers + buyers) * choices.property_tax
        return Fit(point, choices.quality, float(sellers.mean()), self._gaps(spent, sellers))
