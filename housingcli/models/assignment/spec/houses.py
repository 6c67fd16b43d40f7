"""Where the house types come from: a file, or the spec itself."""

from itertools import pairwise
from typing import Self

from pydantic import field_validator, model_validator

from housingcli.data.request import ColumnName, Matches
from housingcli.data.tenure import SurveyWithTenure
from housingcli.errors import InputError
from housingcli.parsing.fields import REQUIRED, Block, Count, Number, Rate, Text, setting

MAX_TYPES = 2000
_BY_TYPE = {"min_length": 2, "max_length": MAX_TYPES}
DEFAULT_TYPES = 100


def check_rising(values: list[float], tie_breaks: list[float], noun: str) -> None:
    for index, (before, after) in enumerate(pairwise(values), start=2):
        if not (after, tie_breaks[index - 1]) > (before, tie_breaks[index - 2]):
            raise InputError(
                f"{noun} must rise from type to type, but type {index} has {after:,.10g} "
                f"after {before:,.10g}"
            )


class Data(SurveyWithTenure):
    curves: Text | None = setting(
        None, "File with one row a house type, cheapest first, in place of a survey `file`."
    )
    value: ColumnName = setting("value", "Column of house values.", "currency")
    income: ColumnName = setting(
        "income", "Column of disposable household income.", "currency a year"
    )
    debt: ColumnName | None = setting(
        None, "Column of debt; interest on it is deducted from income. Blank is none.", "currency"
    )
    debt_interest: Rate | None = setting(
        None, "Interest on debt. By default `interest_rate`.", "fraction a year", ge=0, le=0.5
    )
    recent_codes: Matches | None = setting(
        None, "Values of `years_at_address` that mean a recent move, in place of classes."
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
    top_code: Number | None = setting(
        None,
        "The top code: the one value that the survey records for all its dearest houses, if known.",
        "currency",
        gt=0,
    )
    value_bandwidth: Number = setting(
        0.02,
        "Bandwidth for smoothing house values over rank, since owners report round numbers.",
        "rank, 0 to 1",
        ge=0.001,
        le=0.2,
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
        None,
        "Observed value of each house type. `other_costs` is a share of it.",
        "currency",
        **_BY_TYPE,
    )
    quality: list[Number] | None = setting(
        None,
        "Utility from living in each house type, when consumption is measured in mean incomes. At "
        "an elasticity of 1 it is the log of the paper's quality x. Calibrated if left out.",
        "utility",
        **_BY_TYPE,
    )
    lowest_value: Number | None = setting(
        None,
        "What the seller of the cheapest house type receives after tax, which fixes the level of "
        "prices. By default from `value`.",
        "currency",
        gt=0,
    )
    queuing: list[Number] | None = setting(
        None,
        "For each house type that sells at a threshold where the tax jumps: what its buyers lose "
        "by queuing for it. Calibration sets it.",
        "currency",
        **_BY_TYPE,
    )
    coverage: Rate = setting(
        1.0,
        "The share of `parameters.households` that the house types represent, after `data.trim` "
        "and `data.trim_top`.",
        "fraction",
        gt=0,
        le=1,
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
        queuing = self.queuing or [0.0] * len(self.income)
        if len(queuing) != len(self.income) or min(queuing) < 0:
            raise InputError("needs an amount of zero or more for each type", "queuing")
        for key, noun in (("value", "house values"), ("quality", "qualities")):
            if (entries := getattr(self, key)) is not None:
                if len(entries) != len(self.income):
                    raise InputError(
                        f"has {len(entries)} entries; income has {len(self.income)}", key
                    )
                try:
                    check_rising(entries, queuing if key == "value" else [0.0] * len(entries), noun)
                except InputError as error:
                    raise InputError(str(error), key) from None
        if self.value is None and (self.quality is None or self.lowest_value is None):
            raise InputError("give `value`, or else both `quality` and `lowest_value`")
        return self
