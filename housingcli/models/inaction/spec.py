"""The spec of the inaction model."""

from typing import Literal, Self

from pydantic import model_validator

from housingcli.data.request import ColumnName, DataRequest, Wanted
from housingcli.data.sample import Sample
from housingcli.data.tenure import SurveyWithTenure
from housingcli.errors import InputError
from housingcli.law.schedule import FlatTax
from housingcli.parsing.fields import REQUIRED, Block, Count, Number, Rate, setting
from housingcli.parsing.rates import rate_text
from housingcli.spec.base import Spec
from housingcli.spec.unit_checks import value_to_income_warnings
from housingcli.spec.variants import Variant, alternatives

MIN_VOLATILITY, MAX_VOLATILITY = 0.001, 5.0
MAX_NOISE = 3.0
Method = Literal["least_squares", "likelihood", "joint"]


class Data(SurveyWithTenure):
    gap: ColumnName | None = setting(
        None, "Column of ln(housing / desired housing), in place of value and income.", "log"
    )
    value: ColumnName | None = setting(None, "Column of house values.", "currency")
    income: ColumnName | None = setting(None, "Column of disposable income.", "currency a year")
    minimum_housing: ColumnName | None = setting(
        None,
        "Column of each household's minimum housing. By default `parameters.minimum_housing`.",
        "average houses",
    )

    @model_validator(mode="after")
    def _has_gaps(self) -> Self:
        if self.file is None:
            raise InputError("give the survey file", "file")
        if self.gap is None and (self.value is None or self.income is None):
            raise InputError("name either the column `gap`, or both `value` and `income`")
        for key in ("value", "income", "minimum_housing"):
            if self.gap is not None and getattr(self, key) is not None:
                raise InputError("is not used when `gap` is given; remove one", key)
        return self


class Parameters(Block):
    volatility: Number | None = setting(
        None,
        "Yearly shock to desired housing. Calibrated to the mean stay or the survey if left out.",
        "log standard deviation",
        ge=MIN_VOLATILITY,
        le=MAX_VOLATILITY,
    )
    drift: Rate = setting(
        -0.0032,
        "Trend in the gap, ln(housing / desired housing). It is minus the growth rate of desired "
        "housing.",
        "a year",
        ge=-0.5,
        le=0.5,
    )
    discount_rate: Rate = setting(
        0.05, "Households' discount rate.", "fraction a year", ge=0.001, le=0.5
    )
    other_costs: Rate | None = setting(
        None,
        "Costs of a move other than tax. Estimated from the survey if left out. May be negative "
        "if the total with the tax is not.",
        "fraction of the house value",
        ge=-1,
        le=1,
    )
    move_delay: Number = setting(
        0.0,
        "Mean wait for a chance to move. The paper has none. A longer wait damps the rush around "
        "a change in the tax.",
        "years",
        ge=0,
        le=10,
    )
    noise: Number | None = setting(
        None,
        "Measurement error in the survey's gaps; it changes no behaviour. If left out, the "
        "methods `likelihood` and `joint` estimate it, and otherwise it is 0.",
        "log standard deviation",
        ge=0,
        le=MAX_NOISE,
    )
    noise_mean: Number | None = setting(
        0.0, "Mean error in measured gaps. Null estimates it from the survey.", "log", ge=-5, le=5
    )
    housing_share: Rate = setting(
        0.145, "Housing's share of income above the minimum.", "fraction", ge=0.01, le=0.9
    )
    minimum_housing: Number = setting(
        0.3570754, "The least housing that a household needs.", "average houses", ge=0, le=0.95
    )
    house_value: Number = setting(
        268_094.0, "Value of the average house.", "currency", ge=1e-3, le=1e15
    )
    user_cost: Number = setting(
        11_643.0, "Cost of living in the average house.", "currency a year", ge=1e-5, le=1e15
    )
    households: Number = setting(3_644_000.0, "Number of owners.", "households", ge=1, le=1e10)

    @model_validator(mode="after")
    def _same_money(self) -> Self:
        if not 0.001 <= (ratio := self.user_cost / self.house_value) <= 1:
            raise InputError(
                f"is {rate_text(ratio)} of house_value, and must be 0.1% to 100% of it. Give both "
                "in the same unit of money",
                "user_cost",
            )
        return self


class Holiday(Block):
    tax: Rate = setting(REQUIRED, "The rate while it lasts.", "fraction of the price", ge=0, lt=1)
    years: Number = setting(1.0, "How long it lasts.", "years", ge=0.02, le=100)


class Policy(Block):
    transaction_tax: FlatTax = setting(
        0.0, "Tax on each move: a rate or a flat preset.", "fraction of the price"
    )
    holiday: Holiday | None = setting(
        None, "In a reform: a lower rate that starts by surprise and ends on a known date."
    )

    @model_validator(mode="after")
    def _holiday_is_a_cut(self) -> Self:
        if self.holiday is not None and self.holiday.tax > self.transaction_tax:
            reason = f"is above the {rate_text(self.transaction_tax)} that follows the holiday"
            raise InputError(reason, "holiday.tax")
        return self


class Targets(Block):
    mean_stay: Number | None = setting(
        None,
        "Mean time between moves. It sets the volatility, also within a fit to a survey.",
        "years",
        ge=0.01,
        le=10_000,
    )


class Calibration(Block):
    method: Method | None = setting(
        None,
        "How a survey is fitted: `least_squares` on the histogram of gaps, without noise; "
        "`likelihood` of gaps, with noise; `joint` likelihood of gap and time since moving. By "
        "default `joint` if the data allow it, else `likelihood`.",
    )
    targets: Targets = setting(Targets, "What the volatility is fitted to.")
    free: list[Literal["volatility", "other_costs", "noise", "noise_mean"]] = setting(
        list, "Stated parameters that `calibrate` fits again."
    )


class Solver(Block):
    lattice_nodes: Count = setting(
        250,
        "On a path or in a holiday: grid points across the narrowest range of gaps in which "
        "owners stay put.",
        "count",
        ge=50,
        le=2000,
    )
    seed: Count = setting(0, "Seed of the simulated path in the figure.", ge=0, le=2**32)


class InactionSpec(Spec):
    has_path = True

    data: Data | None = setting(None, "A survey of owners.")
    parameters: Parameters = setting(Parameters, "The defaults are Dutch, for 2005, in euro.")
    policy: Policy = setting(Policy, "The policy under which the data arose.")
    calibration: Calibration = setting(
        Calibration, "How the parameters that the spec leaves out are fitted."
    )
    solver: Solver = setting(
        Solver, "Numerical settings for paths and figures. A steady state needs none."
    )

    @property
    def total_cost(self) -> float:
        """Tax and other costs of a move, as a share of the house value."""
        return self.total_cost_at(self.policy.transaction_tax)

    def total_cost_at(self, tax: float) -> float:
        """The total cost of a move at another tax. A negative total is refused only here, so that
        one such reform does not block a whole spec."""
        other = self.parameters.other_costs
        assert other is not None
        if abs(total := tax + other) < 1e-12:  # 0.06 - 0.04 - 0.02 is not quite zero
            return 0.0
        if total < 0:
            raise InputError(
                f"a tax of {rate_text(tax)} and other costs of {rate_text(other)} make the total "
                f"cost of a move negative ({rate_text(total)}), so households would move without "
                f"end. The tax must be at least {rate_text(-other)}.",
                "parameters.other_costs",
            )
        return total

    @property
    def method(self) -> Method:
        has_tenure = self.data is not None and self.data.years_at_address is not None
        return self.calibration.method or ("joint" if has_tenure else "likelihood")

    @model_validator(mode="after")
    def _can_be_calibrated(self) -> Self:
        stated, calibration = self.parameters, self.calibration
        if self.data is not None:
            if self.method == "joint" and self.data.years_at_address is None:
                raise InputError("`joint` needs data.years_at_address", "calibration.method")
            if self.method == "least_squares" and (stated.noise or "noise" in calibration.free):
                reason = "`least_squares` fits the model without noise; use `likelihood`"
                raise InputError(reason, "calibration.method")
            return self
        if calibration.method is not None:
            raise InputError("applies to a survey, and there is no `data`", "calibration.method")
        for name in ("other_costs", "noise_mean"):
            if getattr(stated, name) is None:
                reason = "give a value, or a survey under `data` to estimate it from"
                raise InputError(reason, f"parameters.{name}")
        if set(calibration.free) - {"volatility"}:
            raise InputError("without `data`, only volatility can be fitted", "calibration.free")
        if calibration.targets.mean_stay is None and (
            stated.volatility is None or calibration.free
        ):
            reason = "give mean_stay here, or a survey under `data`, or parameters.volatility"
            raise InputError(reason, "calibration.targets")
        return self

    @model_validator(mode="after")
    def _holidays_have_no_timing(self) -> Self:
        for name, reform in self.reforms.items():
            if reform.policy.get("holiday") and not reform.timing.is_immediate:
                raise InputError(
                    "a `holiday` starts at once and has its own end. Give its rate as "
                    "policy.transaction_tax and its length as timing.lasts, and remove it",
                    f"reforms.{name}.timing",
                )
        return self

    def variants(self) -> list[Variant]:
        stated, stay, found = self.parameters, self.calibration.targets.mean_stay, []

        def of_parameter(choice: str, name: str, *values: float) -> list[Variant]:
            return alternatives(choice, f"parameters.{name}", getattr(stated, name), values)

        if (costs := stated.other_costs) is not None:
            others = (costs / 2, min(2 * costs, 1)) if costs > 0 else (0.02, 0.04)
            found += of_parameter("other costs", "other_costs", *others)
        if stay is not None and stated.volatility is None:
            key = "calibration.targets.mean_stay"
            found += alternatives("mean stay in years", key, stay, (0.75 * stay, 1.25 * stay))
        found += of_parameter("discount rate", "discount_rate", 0.03, 0.07)
        found += of_parameter("drift", "drift", 0.0, -0.01)
        if self.data is None:
            found += of_parameter("delay in years", "move_delay", 0.0, 0.5, 1.0)
        elif self.method == "joint" and stay is not None:
            found.append(Variant("method", "gaps alone", {"calibration.method": "likelihood"}))
        if self.data is not None and stated.noise_mean is not None:
            found.append(
                Variant("mean error in gaps", "estimated", {"parameters.noise_mean": None})
            )
        return found

    def unit_warnings(self, sample: Sample | None) -> list[str]:
        if sample is None or "value" not in sample.columns:
            return []
        return value_to_income_warnings(sample.columns["value"], sample.columns["income"], True)

    def data_request(self) -> DataRequest | None:
        if (data := self.data) is None:
            return None
        columns = {
            role: Wanted(name, role in ("value", "income"), optional=role == "years_at_address")
            for role in ("gap", "value", "income", "minimum_housing", "years_at_address")
            if (name := getattr(data, role)) is not None
        }
        return DataRequest(data.file or "", columns, data)


SPEC = InactionSpec
