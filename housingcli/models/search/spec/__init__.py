"""The spec of the search model. Defaults are the paper's printed values."""

from collections.abc import Mapping
from typing import Any, ClassVar, Self, TypeVar

from pydantic import model_validator

from housingcli.errors import InputError
from housingcli.law.schedule import FlatTax
from housingcli.models.search.spec.economy import FITTED, INCOMES, PATIENCE_TARGETS, EconomyTargets
from housingcli.models.search.spec.risk_neutral import (
    USUAL_SURPLUS,
    RiskNeutralMarket,
    usual_discount_factor,
)
from housingcli.parsing.fields import Block, Count, Number, Rate, setting
from housingcli.parsing.messages import validate
from housingcli.spec.base import Spec
from housingcli.spec.moments import Fittable, MomentCalibration
from housingcli.spec.variants import Variant, alternatives

_Section = TypeVar("_Section", bound=Block)

MAX_TRADERS = 3000
"""The limit on grid points times income states. Memory and time grow with its square."""
_LEAST_CONSUMPTION = 1e-4
_STOCK, _FLOW = "mean quarterly incomes", "mean quarterly incomes a quarter"
_CHANCE = "probability a quarter"
_BY_STATE = {"min_length": 1, "max_length": 50}


class Parameters(Block):
    discount_factor: Number | None = setting(
        None, "Weight on the next quarter. Calibrated if left out.", "factor", ge=0.5, le=0.999
    )
    risk_aversion: Number = setting(
        2.0, "Relative risk aversion; 1 is log utility.", "number", ge=0.1, le=10
    )
    renting_disutility: Number | None = setting(
        None,
        "Cost of renting while wishing to own. Calibrated if left out.",
        "utility a quarter",
        ge=0,
        le=5,
    )
    match_efficiency: Rate | None = setting(
        None,
        "Chance of meeting a partner, for whichever of buyers and sellers are fewer. Calibrated "
        "if left out.",
        _CHANCE,
        ge=0.01,
        le=1,
    )
    borrowing_limit: Number = setting(
        13.87, "The most an owner may owe. Renters cannot borrow.", _STOCK, ge=0, le=100
    )
    interest_rate: Rate = setting(
        0.01, "Interest on saving and on debt, R - 1.", "fraction a quarter", ge=0, le=0.25
    )
    rent: Number = setting(0.22, "Rent of a house.", _FLOW, ge=0, le=2)
    maintenance: Number | None = setting(
        0.11,
        "An owner's upkeep of a house. Calibrated if null, or if left "
        " out under `calibration.economy`.",
        _FLOW,
        ge=0,
        le=2,
    )
    wage: Number = setting(1.064, "Income is this times an income level.", _FLOW, gt=0, le=100)
    income_levels: list[Number] = setting(
        lambda: [0.25, 1.0], "Income states, drawn anew each quarter.", "wages", **_BY_STATE
    )
    income_probabilities: list[Rate] = setting(
        lambda: [0.08, 0.92], "Chance of each income state; they sum to 1.", _CHANCE, **_BY_STATE
    )
    owner_share: Rate = setting(
        0.5, "The share of households that own.", "fraction of households", ge=0.05, le=0.95
    )
    switch_to_owning: Rate = setting(
        0.025, "Chance of coming to dislike renting.", _CHANCE, ge=0.001, le=0.5
    )
    switch_to_renting: Rate = setting(
        0.025, "Chance of ceasing to dislike renting.", _CHANCE, ge=0.001, le=0.5
    )

    @property
    def mean_income(self) -> float:
        states = zip(self.income_levels, self.income_probabilities, strict=True)
        return self.wage * sum(level * chance for level, chance in states)

    @property
    def marginal_utility(self) -> float:
        """That of a renter who has the mean income and does not save."""
        return float((self.mean_income - self.rent) ** -self.risk_aversion)

    @model_validator(mode="after")
    def _valid_incomes(self) -> Self:
        levels, chances = self.income_levels, self.income_probabilities
        if len(levels) != len(chances):
            reason = f"has {len(chances)} entries; income_levels has {len(levels)}"
            raise InputError(reason, "income_probabilities")
        if not all(0 < level * self.wage <= 20 for level in levels):
            raise InputError(
                "each, times the wage, must be above 0 and at most 20", "income_levels"
            )
        if min(chances) <= 0 or abs(sum(chances) - 1) > 1e-6:
            reason = f"must be above 0 and sum to 1; their sum is {sum(chances):.7g}"
            raise InputError(reason, "income_probabilities")
        if not 0.5 <= (mean := self.mean_income) <= 2:
            raise InputError(
                f"gives a mean income of {mean:.4g}. Money is measured in mean quarterly incomes, "
                "so that must be near 1 (from 0.5 to 2)",
                "wage",
            )
        return self

    @model_validator(mode="after")
    def _wealth_is_bounded(self) -> Self:
        patience = (self.discount_factor or 0) * (1 + self.interest_rate)
        if patience >= 1:
            raise InputError(
                f"times 1 + interest_rate is {patience:.6g}. At 1 or more households save without "
                "end, and there is no stationary distribution; with this interest it must be "
                f"below {1 / (1 + self.interest_rate):.6g}",
                "discount_factor",
            )
        return self


class Policy(Block):
    transaction_tax: FlatTax = setting(
        0.0,
        "Tax on each sale, paid by the buyer: a rate or a flat preset.",
        "fraction of the price",
    )
    owner_tax: Number = setting(
        0.0, "Tax on each owner; negative for a subsidy.", _FLOW, ge=-1, le=1
    )
    lump_sum_tax: Number = setting(
        0.0, "Tax on each household; negative for a transfer.", _FLOW, ge=-1, le=1
    )


class Calibration(MomentCalibration):
    fittable: ClassVar[Mapping[str, Fittable]] = {
        "discount_factor": Fittable(0.94, 0.988, 0.98),
        "risk_aversion": Fittable(0.5, 5, 2),
        "renting_disutility": Fittable(0.02, 0.5, 0.17),
        "match_efficiency": Fittable(0.1, 1, 0.8),
        "borrowing_limit": Fittable(5, 20, 13.87),
        "interest_rate": Fittable(0.002, 0.02, 0.01),
        "rent": Fittable(0.1, 0.3, 0.22),
        "maintenance": Fittable(0, 0.2, 0.11),
        "owner_share": Fittable(0.4, 0.6, 0.5),
        "switch_to_owning": Fittable(0.005, 0.1, 0.025),
        "switch_to_renting": Fittable(0.005, 0.1, 0.025),
    }
    moments: ClassVar[tuple[str, ...]] = (
        "mean_price",
        "renter_wealth",
        "owner_wealth",
        "time_on_market",
        "match_success",
        "price_cv",
        "unhappy_renters",
        "sales",
        "revenue",
    )

    economy: EconomyTargets | None = setting(
        None,
        "A housing market in everyday units, which sets every parameter that is left out in place "
        "of the paper's value.",
    )

    @model_validator(mode="after")
    def _one_way_to_fit(self) -> Self:
        if self.economy is None:
            return self
        if self.free:
            raise InputError(
                "cannot be used with calibration.economy, which fits what `parameters` leaves out",
                "free",
            )
        weighted = [name for name, target in self.targets.items() if target.weight]
        for place, name in enumerate(weighted):
            if place > 0 or name not in PATIENCE_TARGETS:
                raise InputError(
                    "calibration.economy leaves room for one more target, "
                    f"{' or '.join(PATIENCE_TARGETS)}. Give this one `weight: 0` to see it beside "
                    "the model",
                    f"targets.{name}",
                )
        return self


def _validated_section(block: type[_Section], section: object, key: str) -> _Section:
    try:
        return validate(block, section)
    except InputError as error:
        raise InputError(str(error), f"{key}.{error.key}".strip(".")) from None


def _parameters_for(targets: EconomyTargets, written: Mapping[str, Any]) -> dict[str, Any]:
    """The written parameters, with the economy's values in place of the paper's defaults."""
    stated = {
        name: value
        for name, value in written.items()
        if value is not None or name not in Parameters.model_fields
    }
    incomes = {name: stated.get(name, usual) for name, usual in INCOMES.items()}
    incomes["wage"] = stated.get("wage", 1.0)
    mean_income = _validated_section(Parameters, incomes, "parameters").mean_income
    if "wage" not in stated:
        incomes["wage"] = 1 / mean_income
        mean_income = 1.0
    return {"maintenance": None, **incomes, **targets.parameters(mean_income), **stated}


class Solver(Block):
    points: Count = setting(200, "Points on the grid of saving.", "count", ge=40, le=1000)
    grid_top: Number = setting(
        10.0,
        "Highest saving on the grid, measured from the household's borrowing limit. If households "
        "would save more, it is doubled, up to four times.",
        _STOCK,
        ge=2,
        le=200,
    )
    tolerance: Number = setting(
        1e-7, "Change in values and in the distribution at which to stop.", "", ge=1e-9, le=1e-6
    )
    max_sweeps: Count = setting(
        1500, "Iterations on one grid after which the solver gives up.", "count", ge=1, le=10_000
    )


class SearchSpec(Spec):
    balances: ClassVar[tuple[str, ...]] = ("owner_tax", "lump_sum_tax")

    parameters: Parameters = setting(Parameters, "Preferences, incomes, costs and frictions.")
    policy: Policy = setting(Policy, "Taxes. Their revenue is not returned to households.")
    calibration: Calibration = setting(
        Calibration, "Which parameters are fitted, and to which targets."
    )
    solver: Solver = setting(Solver, "The grid and the stopping rule.")

    @model_validator(mode="before")
    @classmethod
    def _defaults_from_the_economy(cls, document: Any) -> Any:
        if not isinstance(document, dict):
            return document
        calibration = document.get("calibration")
        written = document.get("parameters") or {}
        if not (isinstance(calibration, dict | Block) and isinstance(written, dict | Block)):
            return document
        if (economy := dict(calibration).get("economy")) is None:
            return document
        targets = _validated_section(EconomyTargets, economy, "calibration.economy")
        return {**document, "parameters": _parameters_for(targets, dict(written))}

    @property
    def left_out(self) -> tuple[str, ...]:
        return tuple(self.calibration.to_fit(self.parameters, refit=False))

    @property
    def lowest_income(self) -> float:
        return self.parameters.wage * min(self.parameters.income_levels) - self.policy.lump_sum_tax

    @property
    def target_price(self) -> float | None:
        targets = self.calibration.economy
        return None if targets is None else targets.price(self.parameters.mean_income)

    @property
    def down_payment(self) -> float:
        """What a buyer must find at the target price, the tax included."""
        assert self.target_price is not None
        outlay = (1 + self.policy.transaction_tax) * self.target_price
        return outlay - self.parameters.borrowing_limit

    @property
    def yearly_upkeep(self) -> float | None:
        """Maintenance as a yearly share of the target price, if the spec has both."""
        if self.target_price is None or self.parameters.maintenance is None:
            return None
        return 4 * self.parameters.maintenance / self.target_price

    @property
    def patience_target(self) -> str | None:
        """The further target to which `calibration.economy` fits the discount factor."""
        weighted = (name for name, target in self.calibration.targets.items() if target.weight)
        return next(weighted, None) if self.parameters.discount_factor is None else None

    def risk_neutral_market(self) -> RiskNeutralMarket:
        given, targets = self.parameters, self.calibration.economy
        assert targets is not None
        usual = usual_discount_factor(self.down_payment, given.interest_rate)
        return RiskNeutralMarket(
            price=targets.price(given.mean_income),
            loan=given.borrowing_limit,
            rent=given.rent,
            tax=self.policy.transaction_tax,
            interest_rate=given.interest_rate,
            discount_factor=given.discount_factor or usual,
            to_owning=given.switch_to_owning,
            to_renting=given.switch_to_renting,
            sale_chance=targets.sale_chance(given.switch_to_owning),
            marginal_utility=given.marginal_utility,
        )

    def implied_assumptions(self) -> list[str]:
        if self.calibration.economy is None:
            return []
        assumed = [
            "patience and the gain from a sale. The targets do not identify the effect of a tax; "
            "`housing robustness` gives a range."
        ]
        if (upkeep := self.yearly_upkeep) is not None:
            assumed.append(
                f"upkeep of {upkeep:.1%} of the price a year, property taxes and risk included."
            )
        return assumed

    @model_validator(mode="after")
    def _solvable(self) -> Self:
        if self.calibration.economy is None:
            self.calibration.check_against(self.parameters)
        states = len(self.parameters.income_levels)
        if states * self.solver.points > MAX_TRADERS:
            reason = f"may be at most {MAX_TRADERS // states} with {states} income states"
            raise InputError(reason, "solver.points")
        for name, reform in self.reforms.items():
            if reform.balance is not None and reform.policy.get(reform.balance):
                key = f"reforms.{name}.policy.{reform.balance}"
                raise InputError("is solved for by `balance`; remove one", key)
        return self

    @model_validator(mode="after")
    def _poorest_can_eat(self) -> Self:
        p, policy = self.parameters, self.policy
        if self.calibration.economy is not None and self.left_out:
            self._require_affordable_rent()
            if p.maintenance is None:
                return self  # The fit says whether owners can pay the upkeep that it needs.
        upkeep = p.maintenance or 0.0
        lowest = p.wage * min(p.income_levels)
        income = lowest - policy.lump_sum_tax - _LEAST_CONSUMPTION
        interest = p.interest_rate * p.borrowing_limit
        untaxed = max(p.rent, interest + upkeep) <= lowest - _LEAST_CONSUMPTION
        has = f"The lowest income is {lowest - policy.lump_sum_tax:.4g} after tax"
        if p.rent > income:
            key = "policy.lump_sum_tax" if untaxed else "parameters.rent"
            reason = f"leaves the poorest renter nothing to consume. {has}, and rent is {p.rent:g}"
            raise InputError(reason, key)
        spare = income - upkeep - policy.owner_tax
        if interest > spare:
            key = "parameters.borrowing_limit" if spare > 0 else "parameters.maintenance"
            if untaxed:
                key = "policy.owner_tax" if policy.owner_tax > 0 else "policy.lump_sum_tax"
            most = f"; the limit must be below {spare / p.interest_rate:.4g}" if spare > 0 else ""
            raise InputError(
                f"an unemployed owner at the borrowing limit could not service the debt. {has}, "
                "against interest, maintenance and owner tax of "
                f"{interest + upkeep + policy.owner_tax:.4g}{most}",
                key,
            )
        return self

    def _require_affordable_rent(self) -> None:
        if self.parameters.rent > self.lowest_income - _LEAST_CONSUMPTION:
            raise InputError(
                f"the poorest renter could not pay the rent, {self.parameters.rent:.3g} of mean "
                f"income, out of {self.lowest_income:.3g}. Lower price_to_income or rental_yield, "
                "or raise the lowest of parameters.income_levels",
                "calibration.economy",
            )

    def variants(self) -> list[Variant]:
        points = self.solver.points
        grids = alternatives("grid", "solver.points", points, [max(points // 2, 40)])
        if self.calibration.economy is None:
            return [*self._variants_of_the_paper(), *grids]
        # A complete spec, such as calibrated.yaml, must be fitted again to meet its targets.
        refitted = self.left_out or [name for name in FITTED if name != "discount_factor"]
        refit = dict.fromkeys(f"parameters.{name}" for name in refitted)
        return [each.with_edits(refit) for each in (*self._variants_of_conventions(), *grids)]

    def _variants_of_conventions(self) -> list[Variant]:
        """The inputs that `calibration.economy` leaves open, and that decide a tax's effect."""
        given, market = self.parameters, self.risk_neutral_market()
        growth = 1 + given.interest_rate
        impatience = 1 - growth * market.discount_factor
        patience = [
            Variant(
                "rate of time preference",
                f"{4 * other:.2%} a year above interest",
                {"parameters.discount_factor": (1 - other) / growth},
            )
            for other in (max(impatience / 10, 5e-4), min(1.5 * impatience, 0.1))
        ]
        surpluses = [
            Variant(
                "gain from a sale",
                f"{factor:g} times the usual",
                {
                    "parameters.renting_disutility": market.disutility(factor * USUAL_SURPLUS),
                    "parameters.maintenance": None,
                },
            )
            for factor in (0.75, 1.5)
        ]
        if any(target.weight for target in self.calibration.targets.values()):
            patience = []  # A further target has settled it.
        return [*patience, *surpluses, *self._risk_aversions()]

    def _risk_aversions(self) -> list[Variant]:
        stated = self.parameters.risk_aversion
        return alternatives("risk aversion", "parameters.risk_aversion", stated, (1.5, 2.0, 3.0))

    def _variants_of_the_paper(self) -> list[Variant]:
        """The inputs that the paper sets without data of its own."""
        p = self.parameters
        turnovers = [
            Variant(
                "rate of changing tastes",
                f"{factor:g} times",
                {
                    "parameters.switch_to_owning": factor * p.switch_to_owning,
                    "parameters.switch_to_renting": factor * p.switch_to_renting,
                },
            )
            for factor in (0.8, 1.25)
        ]
        variants = [
            *self._risk_aversions(),
            *alternatives(
                "borrowing limit",
                "parameters.borrowing_limit",
                p.borrowing_limit,
                [0.95 * p.borrowing_limit],
            ),
            *turnovers,
        ]
        return [variant.with_edits(self.calibration.refitting_edits()) for variant in variants]


SPEC = SearchSpec
