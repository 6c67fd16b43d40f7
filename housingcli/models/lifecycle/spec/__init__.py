"""The spec of the life-cycle model."""

from collections.abc import Mapping
from typing import ClassVar, Self

from pydantic import model_validator

from housingcli.data.request import ColumnName, DataRequest, SurveyFile, Wanted
from housingcli.data.sample import Sample
from housingcli.errors import InputError, suggest
from housingcli.law.schedule import scaled_law
from housingcli.models.lifecycle.spec.parameters import MONEY, Parameters, check_rising
from housingcli.models.lifecycle.spec.policy import Policy
from housingcli.models.lifecycle.spec.variants import variants_of
from housingcli.parsing.fields import REQUIRED, Block, Count, Flag, Number, Rate, setting
from housingcli.spec.base import Spec
from housingcli.spec.moments import Bounds, Fittable, MomentCalibration
from housingcli.spec.unit_checks import logarithm_warnings
from housingcli.spec.variants import Variant

EARNINGS_KEYS = ("income_profile", "income_persistence", "income_shock_sd")
MOST_PERIODS = 200
_MOST_PATIENT = 1.3
_BEYOND_THE_PAPER = ("move_probability", "growth", "settling_cost")
_MOST_TABLE_CELLS = 2e7
_MOST_COMPARISONS = 4e8


class Panel(SurveyFile):
    person: ColumnName = setting(
        REQUIRED, "Column that identifies a person or household over time."
    )
    year: ColumnName = setting("year", "Column of the calendar year.", "year")
    age: ColumnName = setting("age", "Column of age.", "years")
    income: ColumnName = setting(
        "income", "Column of real income before tax, without investment income.", "any unit a year"
    )
    in_logs: Flag = setting(False, "Whether `income` is already a natural logarithm.")
    age_degree: Count = setting(4, "Degree of the polynomial in age.", "count", ge=1, le=6)
    stationary: Flag = setting(
        False,
        "Take the persistent part's variance to be the same at all ages, and match covariances by "
        "year. Otherwise its variance at entry is estimated, from covariances by age.",
    )
    min_years: Count = setting(
        1, "People seen in fewer consecutive years are left out.", "years", ge=1, le=100
    )
    min_pairs: Count = setting(
        10, "A covariance that rests on fewer people is left out.", "people", ge=2, le=100_000
    )
    replacement_rate: Rate = setting(
        0.5,
        "Assumed earnings at ages beyond the panel's oldest.",
        "fraction of earnings at its oldest age",
        ge=0.01,
        le=1,
    )

    @model_validator(mode="after")
    def _one_panel(self) -> Self:
        if self.file is None:
            raise InputError("is required: the panel of earnings", "file")
        if self.imputation is not None:
            raise InputError("does not apply to a panel; select one with `where`", "imputation")
        return self


class Calibration(MomentCalibration):
    fittable: ClassVar[Mapping[str, Fittable]] = {
        "landlord_cost": Fittable(0.0, 0.15, 0.02),
        "discount_factor": Fittable(0.6, 1.05, 0.88),
        "ownership_premium": Fittable(0.8, 4.0, 1.3),
        "consumption_share": Fittable(0.6, 0.97, 0.88),
        "move_probability": Fittable(0.0, 1.0, 0.25),
        "growth": Fittable(0.0, 0.03, 0.015),
        "settling_cost": Fittable(0.0, 0.4, 0.05),
    }
    moments: ClassVar[tuple[str, ...]] = (
        "landlord_rate",
        "mortgaged_share",
        "ownership_rate",
        "rent_to_wage",
        "value_to_income",
        "loan_to_income",
        "loan_to_value",
        "geared_share",
        "debt_to_income",
        "yearly_turnover",
        "yearly_rental_yield",
        "top_ownership_rate",
    )

    start: dict[str, Number] = setting(
        dict, "By name, where the search starts for a parameter that is left out."
    )

    @model_validator(mode="after")
    def _known_starts(self) -> Self:
        for name in self.start:
            if name not in self.fittable:
                hint = suggest(name, self.fittable, "parameters that can be fitted")
                raise InputError(f"'{name}' cannot be fitted. {hint}", "start")
        return self

    def bounds(self, name: str, parameters: Block) -> tuple[float, float]:
        """The bounds of a fit. With growth, the same patience needs a higher discount factor."""
        lower, upper = super().bounds(name, parameters)
        grows = dict(parameters)["growth"] or "growth" in self.free
        if name == "discount_factor" and grows and self.free.get(name, Bounds()).upper is None:
            upper = max(upper, _MOST_PATIENT)
        return lower, upper

    def to_fit(self, parameters: Block, refit: bool) -> list[str]:
        """The parameters to fit. One that the paper lacks is fitted only if it is under `free`."""
        names = super().to_fit(parameters, refit)
        return [name for name in names if name in self.free or name not in _BEYOND_THE_PAPER]


class Groups(Block):
    ages: list[Count] = setting(
        lambda: [36, 51, 66], "Ages at which a new age group starts.", "years", max_length=10
    )

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        check_rising(self.ages, "ages")
        return self


class Solver(Block):
    debt_nodes: Count = setting(30, "Grid points for each house's mortgage.", "count", ge=2, le=500)
    savings_nodes: Count = setting(50, "Grid points for savings.", "count", ge=3, le=1000)
    cash_nodes: Count = setting(200, "Grid points for cash on hand.", "count", ge=20, le=10_000)
    max_savings: Number = setting(10.0, "Top of the grid for savings.", MONEY, ge=0.1, le=200)
    saving_blend: Number = setting(
        0.0,
        "Households are spread over all levels of saving whose lifetime utility is within this of "
        "the best, so that demand has no jumps. At 0, that is done only on a path, or where a "
        "jump hides the solution.",
        "utility",
        ge=0,
        le=0.01,
    )
    horizon: Count | None = setting(
        None,
        "Length of a path, after which the new steady state holds. If left out, two lifetimes "
        "after the law's last change, and doubled if that is too short.",
        "periods",
        ge=2,
        le=MOST_PERIODS,
    )
    start_rent: Number | None = setting(
        None, "First guess at the rent. Calibration sets it.", MONEY, ge=1e-9, le=1e6
    )
    start_transfer: Number | None = setting(
        None, "First guess at the transfer. Calibration sets it.", MONEY, ge=-100, le=100
    )


class LifecycleSpec(Spec):
    balances: ClassVar[tuple[str, ...]] = ("land_tax", "land_tax_for_duty", "spending")
    has_path: ClassVar[bool] = True
    timing_keys: ClassVar[tuple[str, ...]] = ("grandfather",)

    data: Panel | None = setting(None, "A panel from which to estimate the earnings process.")
    parameters: Parameters = setting(REQUIRED, "Households, houses, credit and supply.")
    policy: Policy = setting(Policy, "The policy under which the data arose.")
    calibration: Calibration = setting(
        Calibration, "Which parameters are fitted, and to which targets."
    )
    groups: Groups = setting(Groups, "How households are grouped in tables.")
    solver: Solver = setting(Solver, "The grids, and where the search for prices starts.")

    @model_validator(mode="after")
    def _can_be_completed(self) -> Self:
        for key in EARNINGS_KEYS:
            if self.data is None and getattr(self.parameters, key) is None:
                raise InputError("state it, or give a panel under `data`", f"parameters.{key}")
        self.calibration.check_against(self.parameters)
        for name, reform in self.reforms.items():
            if reform.balance in ("land_tax", "land_tax_for_duty") and "land_tax" in reform.policy:
                reason = "is solved for by `balance`; remove one"
                raise InputError(reason, f"reforms.{name}.policy.land_tax")
        return self

    @model_validator(mode="after")
    def _thresholds_have_a_currency(self) -> Self:
        for kind, tax in self.policy.duties.items():
            if tax.is_flat:
                continue
            key = self.policy.key_of(kind)
            if self.parameters.money_unit is None:
                raise InputError(
                    "has thresholds in currency, and the model's money is mean earnings. State "
                    "parameters.money_unit: mean household earnings over one period of "
                    f"{self.parameters.years} years, in the schedule's currency",
                    f"policy.{key}",
                )
        return self

    @model_validator(mode="after")
    def _small_enough(self) -> Self:
        given, grid = self.parameters, self.solver
        houses = len(given.house_sizes)
        plans = len(given.rental_sizes) + houses * (houses + 3) // 2
        cells = len(given.survival) * given.income_states * plans
        states = (houses + 1) * (grid.debt_nodes + grid.savings_nodes) * len(given.price_shocks)
        excess = cells * max(grid.cash_nodes / _MOST_TABLE_CELLS, states / _MOST_COMPARISONS)
        if excess > 1:
            raise InputError(
                f"the problem is {excess:.3g} times the largest that can be solved; use fewer "
                "ages, income states, house sizes or grid nodes",
                "solver.cash_nodes",
            )
        return self

    def variants(self) -> list[Variant]:
        grid = {key: count for key, count in self.solver if key.endswith("_nodes")}
        return variants_of(self.parameters, self.policy, self.calibration, grid)

    def with_scale(self, scale: float) -> Self:
        policy = self.policy
        try:
            buyers = {kind: scaled_law(law, scale) for kind, law in policy.buyers.items()}
            law = scaled_law(policy.transaction_tax, scale)
            return self.changed(policy={"transaction_tax": law, "buyers": buyers})
        except InputError as error:
            raise InputError(f"--scale {scale:g}: {error}") from None

    def unit_warnings(self, sample: Sample | None) -> list[str]:
        return (
            []
            if sample is None or self.data is None or self.data.in_logs
            else logarithm_warnings(sample)
        )

    def data_request(self) -> DataRequest | None:
        data = self.data
        if data is None:
            return None
        columns = {
            "year": Wanted(data.year),
            "age": Wanted(data.age),
            "income": Wanted(data.income, positive=not data.in_logs),
        }
        if data.cluster not in (None, data.person):
            return DataRequest(data.file or "", {"person": Wanted(data.person), **columns}, data)
        # As clusters, ids may be text, and the bootstrap draws whole people.
        return DataRequest(
            data.file or "",
            columns,
            data.model_copy(update={"cluster": data.person}),
            cluster_key="person",
        )


SPEC = LifecycleSpec
