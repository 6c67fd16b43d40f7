"""A yearly tax on homes: any form of a transaction tax, and also fixed amounts and a minimum."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, model_validator

from housingcli.errors import InputError
from housingcli.law.bands import STANDARD, Band, Payer
from housingcli.law.schedule import Schedule, schedule_as_written, tax_function
from housingcli.numerics.piecewise import TaxFunction
from housingcli.parsing.fields import Number, Rate, setting
from housingcli.parsing.messages import validate
from housingcli.parsing.rates import parse_rate, percent_hint

YearlyKind = Literal["marginal", "slab", "fixed"]


class YearlyBand(Band):
    rate: Rate = setting(0.0, "The band's rate, unless it is `fixed`.", "fraction", ge=0, lt=1)
    kind: YearlyKind | None = setting(None, "For a mixed schedule: this band's own kind.")  # type: ignore[assignment]
    amount: Number | None = setting(
        None, "The whole bill of a home in a `fixed` band.", "currency a year", ge=0, le=1e15
    )

    @model_validator(mode="before")
    @classmethod
    def _has_a_charge(cls, given: Any) -> Any:
        is_spelt_right = isinstance(given, dict) and given.keys() <= cls.model_fields.keys()
        if is_spelt_right and given.get("rate") is None and given.get("amount") is None:
            raise InputError("needs a `rate`, or with `kind: fixed` an `amount`")
        return given

    @property
    def fixed_amount(self) -> float | None:
        return self.amount


class YearlySchedule(Schedule):
    bands: list[YearlyBand] | None = setting(  # type: ignore[assignment]
        None,
        "Bands in rising order. Values below the first are free.",
        min_length=1,
        max_length=100,
    )
    kind: YearlyKind | None = setting(  # type: ignore[assignment]
        None, "`marginal` or `slab` rates, or `fixed` for an `amount` in each band."
    )
    exempt: Number = setting(
        0.0, "Taken off each home's value before the bands apply.", "currency", ge=0, le=1e15
    )
    minimum: Number = setting(
        0.0, "The least that any home pays.", "currency a year", ge=0, le=1e15
    )

    @classmethod
    def check_form(cls, given: dict[str, Any]) -> None:
        """Every form is allowed."""

    @model_validator(mode="after")
    def _suits_a_yearly_tax(self) -> Self:
        if self.paid_by is not None or not self.anchored:
            key = "anchored" if self.paid_by is None else "paid_by"
            raise InputError("applies to a transaction tax only; remove this", key)
        for place, band in enumerate(self.bands or ()):
            is_fixed = (band.kind or self.kind) == "fixed"
            if is_fixed and (band.amount is None or band.rate or self.rates):
                raise InputError("a `fixed` band has an `amount`, and no rate", f"bands.{place}")
            if not is_fixed and band.amount is not None:
                raise InputError("needs `kind: fixed`", f"bands.{place}.amount")
        return self

    def function(self, kind: str = STANDARD, paid_by: Payer | None = None) -> TaxFunction:
        tax = super().function(kind, paid_by).with_allowance(self.exempt)
        return tax.at_least(self.minimum * self.scale)


YearlyPart = float | YearlySchedule


def _part(value: object) -> YearlyPart:
    value = schedule_as_written(value)
    if isinstance(value, dict) and "rate" in value and "bands" not in value:
        others = {key: entry for key, entry in value.items() if key != "rate"}
        value = {"kind": "marginal", "bands": [{"above": 0, "rate": value["rate"]}], **others}
    if isinstance(value, dict | YearlySchedule):
        return validate(YearlySchedule, value)
    if not 0 <= (rate := parse_rate(value)) < 1:
        raise InputError(percent_hint(1) if value == 1 else "must be at least 0 and below 1 (100%)")
    return rate


def _parse(value: object) -> YearlyPart | list[YearlyPart]:
    if not isinstance(value, list):
        return _part(value)
    if not 1 <= len(value) <= 10:
        raise InputError("a sum has 1 to 10 parts")
    return [_part(part) for part in value]


_WRITTEN = float | str | YearlySchedule | list[float | str | YearlySchedule]
YearlyLaw = Annotated[
    YearlyPart | list[YearlyPart], BeforeValidator(_parse, json_schema_input_type=_WRITTEN)
]


def yearly_function(law: YearlyLaw) -> TaxFunction:
    """The yearly bill, as a function of a home's value or other base."""
    return tax_function(list(law) if isinstance(law, list) else law)
