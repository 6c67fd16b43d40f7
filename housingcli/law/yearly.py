"""A yearly tax on homes: any form of a transaction tax, and fixed amounts, minimums and
formulas."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, model_validator

from housingcli.errors import InputError
from housingcli.formulas.syntax import Condition, NumberFormula, parse_formula
from housingcli.formulas.tree import Formula
from housingcli.formulas.tree import Number as NumberNode
from housingcli.law.bands import STANDARD, Band, Payer
from housingcli.law.schedule import MAX_PARTS, Schedule, schedule_as_written
from housingcli.numerics.piecewise import TaxFunction
from housingcli.parsing.fields import Flag, Number, Rate, setting
from housingcli.parsing.messages import validate
from housingcli.parsing.rates import parse_number, parse_rate, percent_hint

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


def _scale(given: object) -> float | str:
    try:
        factor = parse_number(given)
    except InputError:
        if not isinstance(given, str):
            raise
        return parse_formula(given, "number").text
    if not 0 <= factor <= 1000:
        raise InputError("must be at least 0 and at most 1,000, or a formula")
    return factor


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
    where: Condition | None = setting(None, "A [condition](formulas.md): only these homes pay.")
    base: NumberFormula | None = setting(
        None, "A formula for the amount to which the schedule applies, in place of `value`."
    )
    amount: NumberFormula | None = setting(
        None,
        "A formula for the levy itself, in place of a schedule. A negative amount is a relief.",
        "currency a year",
    )
    scale: Annotated[float | str, BeforeValidator(_scale)] = setting(  # type: ignore[assignment]
        1.0, "Multiplies the whole part: a number, or a formula for each home's factor.", "factor"
    )
    personal: Flag = setting(
        False,
        "Whether the part depends on who owns the home, so that it is not capitalised. A part that "
        "uses `income` or `bill` always does.",
    )
    sources: ClassVar[tuple[str, ...]] = (*Schedule.sources, "amount")

    @classmethod
    def flat(cls, rate: float, **keys: Any) -> "YearlySchedule":
        """One rate, unchecked, so that it may be the 100% that a balancing scale multiplies."""
        band = YearlyBand.model_construct(above=0, rate=rate)
        return cls.model_construct(kind="marginal", bands=[band], **keys)

    @classmethod
    def check_form(cls, given: dict[str, Any]) -> None:
        """Every form is allowed."""

    @model_validator(mode="after")
    def _suits_a_yearly_tax(self) -> Self:
        if self.paid_by is not None or not self.anchored:
            key = "anchored" if self.paid_by is None else "paid_by"
            raise InputError("applies to a transaction tax only; remove this", key)
        if self.segments is not None:
            raise InputError("are for sales. Select homes with `where`", "segments")
        if self.amount is not None:
            self._check_amount(self.amount)
        for place, band in enumerate(self.bands or ()):
            is_fixed = (band.kind or self.kind) == "fixed"
            if is_fixed and (band.amount is None or band.rate or self.rates):
                raise InputError("a `fixed` band has an `amount`, and no rate", f"bands.{place}")
            if not is_fixed and band.amount is not None:
                raise InputError("needs `kind: fixed`", f"bands.{place}.amount")
        return self

    def _check_amount(self, amount: str) -> None:
        for key in ("base", "kind", "exempt", "minimum", "relief", "rates"):
            if getattr(self, key):
                raise InputError("does not go with `amount`; put it into that formula", key)
        if isinstance(parse_formula(amount).tree, NumberNode) and "%" in amount:
            raise InputError(f"is a sum of money. For a rate, write `rate: {amount}`", "amount")

    @property
    def formulas(self) -> dict[str, Formula]:
        """The part's formulas, by their keys."""
        texts = {key: getattr(self, key) for key in ("where", "base", "amount", "scale")}
        return {
            key: parse_formula(text, "condition" if key == "where" else "number")
            for key, text in texts.items()
            if isinstance(text, str)
        }

    def finished(self, tax: TaxFunction) -> TaxFunction:
        return self.relief.applied_to(tax) if self.relief else tax

    def function(self, kind: str = STANDARD, paid_by: Payer | None = None) -> TaxFunction:
        """The schedule as a function of its base. A scale that is a formula is left out."""
        tax = super().function(kind, paid_by).with_allowance(self.exempt).at_least(self.minimum)
        return tax if isinstance(self.scale, str) else tax.scaled(self.scale)


YearlyPart = float | YearlySchedule


def _names_a_column(given: object) -> bool:
    try:
        return isinstance(given, str) and bool(parse_formula(given, "number").names)
    except InputError:
        return False


def _refuse_formulas_for_numbers(part: dict[str, Any]) -> None:
    """Say where a formula belongs, if one stands for a key that takes only a number."""
    examples = {
        "rate": "amount: value * mills / 1000",
        "exempt": "base: value - exemption",
        "minimum": 'amount: "max(floor_amount, 1% * value)"',
    }
    for key, example in examples.items():
        if _names_a_column(part.get(key)):
            advice = f"To vary it by home, use a formula such as `{example}`"
            raise InputError(f"must be a number. {advice}", key)


def _part(value: object) -> YearlyPart:
    value = schedule_as_written(value)
    if isinstance(value, dict):
        _refuse_formulas_for_numbers(value)
    if isinstance(value, dict) and value.get("rate") is not None:
        if value.get("amount") is not None:
            raise InputError("give this or `rate`, not both", "amount")
        if value.get("bands") is None:
            others = {key: entry for key, entry in value.items() if key not in ("rate", "bands")}
            value = {"kind": "marginal", "bands": [{"above": 0, "rate": value["rate"]}], **others}
    if isinstance(value, dict | YearlySchedule):
        return validate(YearlySchedule, value)
    if not 0 <= (rate := parse_rate(value)) < 1:
        raise InputError(percent_hint(1) if value == 1 else "must be at least 0 and below 1 (100%)")
    return rate


def parse_yearly_law(value: object) -> YearlyPart | list[YearlyPart]:
    if not isinstance(value, list):
        return _part(value)
    if not 1 <= len(value) <= MAX_PARTS:
        raise InputError(f"a sum has 1 to {MAX_PARTS} parts")
    parts = []
    for place, part in enumerate(value):
        try:
            parts.append(_part(part))
        except InputError as error:
            if error.key is None:
                raise
            raise InputError(str(error), f"{place}.{error.key}".strip(".")) from None
    return parts


_WRITTEN = float | str | YearlySchedule | list[float | str | YearlySchedule]
YearlyLaw = Annotated[
    YearlyPart | list[YearlyPart],
    BeforeValidator(parse_yearly_law, json_schema_input_type=_WRITTEN),
]


def yearly_parts(law: YearlyLaw) -> list[YearlyPart]:
    return law if isinstance(law, list) else [law]
