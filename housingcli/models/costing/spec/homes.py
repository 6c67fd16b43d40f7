"""The stock of homes stated outright, as a complete spec holds it, and its turnover."""

from functools import lru_cache
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, model_validator

from housingcli.errors import InputError
from housingcli.law.yearly import YearlyLaw, parse_yearly_law
from housingcli.models.costing.spec.sales import Policy, SalesLaw
from housingcli.numerics import Array
from housingcli.parsing.fields import REQUIRED, Block, Count, Flag, Number, Rate, Text, setting
from housingcli.parsing.messages import validate
from housingcli.parsing.rates import parse_rate


@lru_cache(maxsize=32)
def numbers_in(column: str) -> Array:
    """The numbers in a column's text. They are shared, and must not be changed."""
    numbers = np.array(column.split(), dtype=float)
    numbers.flags.writeable = False
    return numbers


def _column(given: object) -> str:
    text = " ".join(map(str, given)) if isinstance(given, list) else str(given)
    try:
        if numbers_in(text).size and not np.isinf(numbers_in(text)).any():
            return text
    except ValueError:
        pass
    raise InputError("must be numbers, with spaces between them")


Numbers = Annotated[str, BeforeValidator(_column, json_schema_input_type=str | list[float])]
"""A number for each row. It is kept as one text, which loads far faster than a list."""


class HomeGroups(Block):
    names: list[Text] = setting(REQUIRED, "The groups.", min_length=1)
    codes: Numbers = setting(
        REQUIRED, "Each row's group, as a position in `names`, counted from 0."
    )
    values: list[Text] = setting(list, "The data's code for each group, if `names` are labels.")
    shown: Flag = setting(True, "False for a column that only formulas use, which gets no table.")


def _yearly_law(given: object) -> YearlyLaw | None:
    return None if given is None else parse_yearly_law(given)


class OriginLaw(SalesLaw):
    """The policy under which the homes had their values. A key left out is that of `policy`."""

    property_tax: Annotated[Any, BeforeValidator(_yearly_law)] = setting(
        None, "As `policy.property_tax`."
    )
    keep_present_tax: Flag | None = setting(None, "As `policy.keep_present_tax`.")
    property_tax_base: Text | None = setting(
        None, "As `policy.property_tax_base`. It counts only if `property_tax` is given."
    )

    def completed_by(self, policy: Policy) -> Policy:
        stated = {key: value for key, value in self if value is not None}
        if self.property_tax is not None:
            stated["property_tax_base"] = self.property_tax_base
        return policy.model_copy(update=stated)


class Homes(Block):
    value: Numbers = setting(REQUIRED, "Each row's market value.", "currency")
    weight: Numbers | None = setting(
        None, "The number of homes that each row stands for. One if left out."
    )
    tax: Numbers | None = setting(None, "Each row's present yearly tax bill.", "currency a year")
    income: Numbers | None = setting(
        None, "Each row's household income, or nan if it is unknown.", "currency a year"
    )
    years_at_address: Numbers | None = setting(
        None, "Each row's time since moving in, or nan if it is unknown.", "years"
    )
    tenure_from: list[Number] = setting(
        list, "If `years_at_address` is in classes: the years at which each starts.", "years"
    )
    bases: dict[Text, Numbers] = setting(
        dict, "Other columns of numbers, by name, for a tax or a formula. A blank is nan."
    )
    roles: dict[Text, Literal["value", "income", "present_tax"]] = setting(
        dict, "Those of `bases` that are the file's own columns for these, and grow as they do."
    )
    base: Text | None = setting(
        None, "The name in `bases` of the amount on which the new tax falls."
    )
    groups: dict[Text, HomeGroups] = setting(dict, "The groups, by the name of their column.")
    law: OriginLaw | None = setting(
        None,
        "The policy under which the homes had their values, bills and turnover. By default "
        "`policy`.",
    )
    limits: list[Number] = setting(list, "Limits between the bands shown.", "currency")
    modelled: Flag = setting(False, "As `stock.modelled`.")
    frozen: Flag = setting(False, "As `stock.frozen`.")
    reliable_up_to: Number | None = setting(None, "As `stock.reliable_up_to`.", "currency", gt=0)
    top_code: Number | None = setting(None, "As `stock.top_code`.", "currency", gt=0)
    guessed_above: Number | None = setting(
        None, "Where a table's open top band starts, if its values are a guess.", "currency", ge=0
    )
    from_bands: Flag = setting(
        False, "Whether the rows were made by dividing up the bands of a table."
    )
    shortened_from: Count | None = setting(
        None, "If these rows were selected from a longer file: that file's number of rows.", gt=0
    )
    levy_misses: dict[Text, Number] = setting(
        dict, "Levies whose total on these rows misses that on the longer file.", "fraction"
    )

    @property
    def shown_groups(self) -> list[str]:
        return [name for name, groups in self.groups.items() if groups.shown]

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        keys = ("value", "weight", "tax", "income", "years_at_address")
        columns = {key: text for key in keys if (text := getattr(self, key)) is not None}
        columns |= {f"bases.{name}": text for name, text in self.bases.items()}
        columns |= {f"groups.{name}.codes": own.codes for name, own in self.groups.items()}
        for key, text in columns.items():
            numbers = numbers_in(text)
            if numbers.size != numbers_in(self.value).size:
                raise InputError("needs as many entries as `value`", key)
            if key in ("value", "weight") and not numbers.min() > 0:
                raise InputError("must be amounts above zero", key)
            may_be_blank = key.startswith(("income", "years_at_address", "bases."))
            if not may_be_blank and not numbers.min() >= 0:
                raise InputError("must be amounts of zero or more", key)
        for name, own in self.groups.items():
            if (codes := numbers_in(own.codes)).max() >= len(own.names) or (codes % 1).any():
                raise InputError("must be places among `names`", f"groups.{name}.codes")
            if own.values and len(own.values) != len(own.names):
                raise InputError("needs as many entries as `names`", f"groups.{name}.values")
        if unknown := self.roles.keys() - self.bases.keys():
            raise InputError("must be one of `bases`", f"roles.{min(unknown)}")
        for name in (name for name, role in self.roles.items() if role == "value"):
            multiples = numbers_in(self.bases[name]) / numbers_in(self.value)
            if not np.allclose(multiples, multiples[0], rtol=1e-5, atol=0):
                raise InputError("needs a column that is in proportion to `value`", f"roles.{name}")
        if self.base is not None and self.base not in self.bases:
            raise InputError("must be one of `bases`", "base")
        return self


class TurnoverByGroup(Block):
    by: Text | None = setting(
        None, "The column of groups. By default the one that has the groups named in `rates`."
    )
    rates: dict[Text, Rate] = setting(
        dict, "Each group's turnover. From `stock.years_at_address` if left out.", "fraction a year"
    )


def _yearly_share(given: object) -> float:
    if not 0 <= (rate := parse_rate(given)) < 1:
        raise InputError("must be at least 0 and below 1: write 5% for one sale in 20 years")
    return rate


def _turnover(given: Any) -> float | TurnoverByGroup | None:
    if given is None or isinstance(given, TurnoverByGroup):
        return given
    if not isinstance(given, dict):
        return _yearly_share(given)
    if not given:
        raise InputError("names no group")
    if not given.keys() <= {"by", "rates"}:
        column, rates = next(iter(given.items()))
        is_nested = len(given) == 1 and isinstance(rates, dict)
        given = {"by": column, "rates": rates} if is_nested else {"rates": given}
    found = validate(TurnoverByGroup, given)
    if not (found.by or found.rates):
        raise InputError("needs `by`, `rates` or both")
    for rate in found.rates.values():
        _yearly_share(rate)
    return found


_WRITTEN = float | str | TurnoverByGroup | dict[str, float | str | dict[str, float | str]] | None
Turnover = Annotated[
    float | TurnoverByGroup | None, BeforeValidator(_turnover, json_schema_input_type=_WRITTEN)
]
