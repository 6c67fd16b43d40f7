"""The spec of the assignment model."""

from itertools import pairwise
from typing import ClassVar, Literal, Self

from pydantic import field_validator, model_validator

from housingcli.errors import InputError
from housingcli.spec.base import Reform, Spec
from housingcli.spec.data import DataRequest, Matches, SurveyFile, Wanted
from housingcli.spec.fields import REQUIRED, Block, Count, Number, Rate, Text, setting
from housingcli.spec.schedule import TaxLaw, scaled_law

MAX_TYPES = 2000
MIN_SHOCK_SD, MAX_SHOCK_SD = 0.02, 2.0
_BY_TYPE = {"min_length": 2, "max_length": MAX_TYPES}


def check_rising(values: list[float], noun: str) -> None:
    for index, (before, after) in enumerate(pairwise(values), start=2):
        if not after > before:
            raise InputError(
                f"{noun} must rise from type to type, but type {index} has {after:,.10g} "
                f"after {before:,.10g}"
            )


class Data(SurveyFile):
    curves: Text | None = setting(
        None, "File with one row a house type, cheapest first, in place of a survey `file`."
    )
    value: Text = setting("value", "Column of house values.", "currency")
    income: Text = setting("income", "Column of disposable household income.", "currency a year")
    debt: Text | None = setting(
        None, "Column of debt; interest on it is deducted from income. Blank is none.", "currency"
    )
    debt_interest: Rate | None = setting(
        None, "Interest on debt. By default `interest_rate`.", "fraction a year", ge=0, le=0.5
    )
    years_at_address: Text | None = setting(
        None, "Column of time since moving in, for the trade-share target.", "years, or codes"
    )
    recent_codes: Matches | None = setting(
        None, "Values of `years_at_address` that mean a move within `years`, if it holds codes."
    )
    types: Count | None = setting(
        None, "House types formed from a survey; 100 if left out.", "count", ge=2, le=MAX_TYPES
    )
    trim: Rate = setting(
        0.05, "Cheapest houses left out of a survey.", "fraction of households", ge=0, le=0.5
    )
    trim_top: Rate = setting(
        0.0, "Dearest houses left out of a survey.", "fraction of households", ge=0, le=0.25
    )
    value_bandwidth: Number = setting(
        0.02, "Smoothing of heaped house values.", "rank, 0 to 1", ge=0.001, le=0.2
    )
    income_bandwidth: Number = setting(
        0.1, "Bandwidth of the regression of income on rank.", "rank, 0 to 1", ge=0.01, le=1
    )

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.file is None) == (self.curves is None):
            raise InputError("give either `curves` or a survey `file` (null removes the other)")
        if self.curves is not None:
            for key in ("weight", "debt", "years_at_address", "types", "cluster", "imputation"):
                if getattr(self, key) is not None:
                    raise InputError("applies to a survey `file`, not to `curves`", key)
        if self.recent_codes is not None and self.years_at_address is None:
            raise InputError("needs `years_at_address`", "recent_codes")
        return self


class HouseTypes(Block):
    income: list[Number] = setting(
        REQUIRED, "Mean income of each type's owners.", "currency a year", **_BY_TYPE
    )
    value: list[Number] | None = setting(
        None, "Observed value of each type; the base of `other_costs`.", "currency", **_BY_TYPE
    )
    quality: list[Number] | None = setting(
        None,
        "Utility of each type, with consumption in mean incomes; at an elasticity of 1, the log "
        "of the paper's x. Calibrated if left out.",
        "utility",
        **_BY_TYPE,
    )
    lowest_value: Number | None = setting(
        None, "What the cheapest type's seller keeps. By default from `value`.", "currency", gt=0
    )

    @field_validator("income", "value")
    @classmethod
    def _positive(cls, amounts: list[float] | None) -> list[float] | None:
        for index, amount in enumerate(amounts or (), start=1):
            if not 1e-9 < amount < 1e18:
                raise InputError(f"must be positive amounts, but type {index} has {amount:,.10g}")
        return amounts

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for key, noun in (("value", "house values"), ("quality", "qualities")):
            if (entries := getattr(self, key)) is not None:
                if len(entries) != len(self.income):
                    raise InputError(
                        f"has {len(entries)} entries; income has {len(self.income)}", key
                    )
                try:
                    check_rising(entries, noun)
                except InputError as error:
                    raise InputError(str(error), key) from None
        if self.value is None and (self.quality is None or self.lowest_value is None):
            raise InputError("give `value`, or else both `quality` and `lowest_value`")
        return self


class Parameters(Block):
    elasticity: Number = setting(
        1.0, "Elasticity of substitution between housing and other goods.", "number", ge=0.2, le=2
    )
    other_costs: Rate = setting(
        0.04, "Costs of a move other than tax.", "fraction of the observed value", ge=0, le=0.5
    )
    interest_rate: Rate = setting(
        0.05, "Turns house values into yearly costs.", "fraction a year", ge=0.001, le=0.3
    )
    years: Count = setting(10, "Length of the model period.", "years", ge=1, le=100)
    shock_sd: Number | None = setting(
        None,
        "Size of the income shock over a period. Calibrated to the trade share if left out.",
        "log standard deviation",
        ge=MIN_SHOCK_SD,
        le=MAX_SHOCK_SD,
    )
    drift: list[Number] | None = setting(
        None,
        "Expected change in income by house rank: linear, quadratic and cubic Legendre terms. "
        "Calibrated to the income curve if left out.",
        "fraction of income",
        min_length=3,
        max_length=3,
    )
    reference_shock_sd: Number | None = setting(
        None,
        "The shock at which mean incomes are as stated; any other `shock_sd` keeps the median "
        "incomes. Calibration sets it.",
        "log standard deviation",
        ge=MIN_SHOCK_SD,
        le=MAX_SHOCK_SD,
    )
    quality_scale: Number = setting(
        1.0, "Multiplies the steps in exp(quality), after calibration.", "factor", ge=0.1, le=10
    )


class Policy(Block):
    transaction_tax: TaxLaw = setting(
        0.0,
        "Tax on each sale: a rate from 0 to below 1, a preset's name, a schedule, or a list of "
        "them to be added up.",
        "fraction of the price",
    )
    incidence: Literal["buyer", "seller"] = setting("buyer", "Who hands over the transaction tax.")
    property_tax: Rate = setting(
        0.0, "Tax on owning, on the value net of transaction tax.", "fraction a year", ge=0, le=0.2
    )


class Targets(Block):
    trade_share: Rate | None = setting(
        None, "Households that move within the market in a period.", "fraction", gt=0, lt=1
    )
    mean_stay: Number | None = setting(
        None, "In place of `trade_share`: mean time between moves.", "years", ge=0.1, le=1000
    )
    arrivals_share: Rate = setting(
        0.0,
        "Households that came from elsewhere in a period; deducted from the share of movers that "
        "`mean_stay` or `data.years_at_address` gives.",
        "fraction",
        ge=0,
        lt=1,
    )

    @model_validator(mode="after")
    def _one_target(self) -> Self:
        if self.trade_share is not None and self.mean_stay is not None:
            raise InputError("give trade_share or mean_stay, not both (null removes one)")
        if self.trade_share is not None and self.arrivals_share:
            raise InputError(
                "is not deducted from a stated trade_share; remove one", "arrivals_share"
            )
        return self


class Calibration(Block):
    method: Literal["exact", "paper"] = setting(
        "exact", "`exact` makes the observed values the equilibrium; `paper` approximates that."
    )
    targets: Targets = setting(Targets, "What the shock is fitted to.")
    free: list[Literal["shock_sd", "drift", "quality"]] = setting(
        list, "Stated parameters that `calibrate` fits again."
    )


class Figures(Block):
    elasticities: list[Number] = setting(
        list, "Further elasticities to draw, each calibrated anew.", "number", max_length=4
    )
    high_tax: Rate | None = setting(
        None, "A second baseline rate for the figure of gains by income.", "fraction", gt=0, lt=1
    )


class Solver(Block):
    """The solver has nothing to tune: it always clears markets to 1e-10 or better."""


class AssignmentReform(Reform):
    revenue: Number | None = setting(
        None,
        "What `balance` must raise. By default the baseline's revenue.",
        "currency per household and year",
        ge=0,
    )

    @model_validator(mode="after")
    def _balance_is_free(self) -> Self:
        if self.revenue is not None and self.balance is None:
            raise InputError("needs `balance`", "revenue")
        if self.balance == "property_tax" and self.policy.get("property_tax"):
            raise InputError("is solved for by `balance`; remove one", "policy.property_tax")
        return self


class AssignmentSpec(Spec):
    balances: ClassVar[tuple[str, ...]] = ("property_tax", "transaction_tax")

    data: Data | None = setting(None, "The observed house values and incomes.")
    economy: HouseTypes | None = setting(
        None, "The house types stated outright, in place of `data`."
    )
    parameters: Parameters = setting(Parameters, "Preferences, costs and shocks.")
    policy: Policy = setting(Policy, "The policy under which the data arose.")
    calibration: Calibration = setting(Calibration, "How what is left out is fitted.")
    reforms: dict[str, AssignmentReform] = setting(dict, "Reforms by name.")  # type: ignore[assignment]
    figures: Figures = setting(Figures, "Extra comparisons in the figures.")
    solver: Solver = setting(Solver, "Empty: this model's solver has no settings.")

    @model_validator(mode="after")
    def _solvable(self) -> Self:
        if (self.data is None) == (self.economy is None):
            raise InputError("give either `data` or `economy`", "data")
        targets, free = self.calibration.targets, self.calibration.free
        from_survey = self.data is not None and self.data.years_at_address is not None
        has_target = targets.trade_share is not None or targets.mean_stay is not None or from_survey
        if not has_target and (self.parameters.shock_sd is None or "shock_sd" in free):
            raise InputError(
                "give trade_share or mean_stay here, or data.years_at_address, or state "
                "parameters.shock_sd",
                "calibration.targets",
            )
        if self.economy is not None and self.economy.value is None:
            if self.parameters.other_costs:
                reason = "is a share of economy.value, which is not given; set it to 0"
                raise InputError(reason, "parameters.other_costs")
            if "quality" in free:
                raise InputError("fitting quality needs economy.value", "calibration.free")
        if not all(0.2 <= elasticity <= 2 for elasticity in self.figures.elasticities):
            raise InputError("each must be from 0.2 to 2", "figures.elasticities")
        return self

    def with_scale(self, scale: float) -> Self:
        try:
            scaled = scaled_law(self.policy.transaction_tax, scale)
            return self.changed(policy={"transaction_tax": scaled})
        except InputError as error:
            raise InputError(f"--scale {scale:g}: {error}") from None

    def data_request(self) -> DataRequest | None:
        data = self.data
        if data is None:
            return None
        columns = {
            "value": Wanted(data.value, positive=True),
            "income": Wanted(data.income, positive=data.curves is not None),
        }
        if data.curves is not None:
            return DataRequest(data.curves, columns, data, "curves", row_limit=MAX_TYPES)
        if data.debt is not None:
            columns["debt"] = Wanted(data.debt, optional=True)
        if data.years_at_address is not None:
            columns["years_at_address"] = Wanted(
                data.years_at_address, optional=True, indicator_of=data.recent_codes
            )
        return DataRequest(data.file or "", columns, data)


SPEC = AssignmentSpec
