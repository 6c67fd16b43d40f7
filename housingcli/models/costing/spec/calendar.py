"""The dates and rates of growth along a path."""

import re
from typing import Annotated, Self

from pydantic import BeforeValidator, model_validator

from housingcli.errors import InputError
from housingcli.parsing.fields import Block, Count, Number, Rate, Text, setting
from housingcli.parsing.names import name_key


def _month(given: object) -> object:
    if given is not None and not re.fullmatch(r"\d{4}-(0[1-9]|1[0-2])(-01)?", str(given)):
        raise InputError("must be a year and month, such as 2025-11")
    return given and str(given)[:7]


class Calendar(Block):
    start: Annotated[Text | None, BeforeValidator(_month)] = setting(
        None, "The month at whose start the reform is announced, such as 2025-11."
    )
    fiscal_year_starts: Count = setting(
        1, "With `start`: the first month of the fiscal year.", "1 to 12", ge=1, le=12
    )
    years: Count | None = setting(
        None,
        "Fiscal years to follow. By default 5, or 20 with a stock, or as many as the timing needs.",
        ge=1,
        le=210,
    )
    price_growth: Rate = setting(
        0.0,
        "Growth of all prices and values. Thresholds stay fixed unless they are `indexed`.",
        "fraction a year",
        ge=-0.2,
        le=0.2,
    )
    sales_growth: Rate = setting(
        0.0, "Growth of sales and of homes.", "fraction a year", ge=-0.2, le=0.2
    )
    growth: dict[Text, Rate] = setting(
        dict,
        "With a stock: the growth of `income`, `present_tax` or any column that a levy uses. The "
        "first two follow `price_growth` if left out.",
        "fraction a year",
    )
    since_data: Number = setting(
        0.0,
        "Time from the middle of the data's period to the announcement. Prices and sales grow "
        "over it.",
        "years",
        ge=-50,
        le=50,
    )

    @model_validator(mode="after")
    def _dated(self) -> Self:
        if "value" in map(name_key, self.growth):
            raise InputError("values follow `price_growth`; state the rate there", "growth")
        for name, rate in self.growth.items():
            if abs(rate) > 0.2:
                raise InputError("must be from -0.2 to 0.2 (20%)", f"growth.{name}")
        if self.start is None and self.fiscal_year_starts != 1:
            raise InputError("is required with `fiscal_year_starts`", "start")
        return self

    @property
    def has_growth(self) -> bool:
        return bool(self.price_growth or self.sales_growth or any(self.growth.values()))
