"""Transaction-tax law: flat rates, schedules of bands, dated presets, and sums of them."""

from collections.abc import Mapping
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, model_validator

from housingcli.errors import InputError, suggest
from housingcli.numerics.piecewise import TaxFunction
from housingcli.spec.fields import REQUIRED, Block, Number, Rate, Text, setting
from housingcli.spec.messages import validate
from housingcli.spec.rates import parse_rate, percent_hint, rate_text
from housingcli.spec.yaml_text import parse_yaml

Kind = Literal["marginal", "slab"]


class Band(Block):
    above: Number = setting(REQUIRED, "The band holds prices above this.", "currency", ge=0)
    rate: Rate = setting(REQUIRED, "The band's rate.", "fraction", ge=0, lt=1)
    kind: Kind | None = setting(None, "For a mixed schedule: this band's own kind.")


class Schedule(Block):
    preset: Text | None = setting(None, "A schedule that `housing schedules` lists.")
    bands: list[Band] | None = setting(
        None,
        "Bands in rising order. Prices below the first are free.",
        min_length=1,
        max_length=100,
    )
    kind: Kind | None = setting(
        None, "`marginal` rates apply to the slice in the band, `slab` rates to the whole price."
    )
    scale: Number = setting(1.0, "Multiplies the whole tax.", "factor", ge=0, le=1000)

    @model_validator(mode="after")
    def _well_formed(self) -> Self:
        if (self.preset is None) == (self.bands is None):
            raise InputError("a schedule has either `bands` or a `preset`")
        if self.preset is not None:
            if self.preset not in presets():
                hint = suggest(self.preset, presets(), "presets")
                raise InputError(f"there is no preset schedule '{self.preset}'. {hint}")
            if self.kind is not None:
                raise InputError("a preset has its own kind; remove this", "kind")
        if self.kind is None and any(band.kind is None for band in self.bands or ()):
            raise InputError("is required: marginal or slab", "kind")
        for index, (lower, upper) in enumerate(pairwise(self.bands or ()), start=1):
            if upper.above <= lower.above:
                reason = (
                    f"thresholds must rise, but {upper.above:,.10g} follows {lower.above:,.10g}"
                )
                raise InputError(reason, f"bands.{index}.above")
        return self

    def function(self) -> TaxFunction:
        if self.preset is not None:
            return presets()[self.preset].schedule.function().scaled(self.scale)
        rows = [(0.0, 0.0, 0.0)]
        for band in self.bands or ():
            start, amount, rate = rows[-1] if band.above > 0 else rows.pop()
            is_slab = (band.kind or self.kind) == "slab"
            due = band.rate * band.above if is_slab else amount + rate * (band.above - start)
            rows.append((band.above, due, band.rate))
        return TaxFunction(*(np.array(part) for part in zip(*rows, strict=True))).scaled(self.scale)


class Preset(Block):
    title: Text
    dates: Text
    currency: Text
    source: Text
    schedule: Schedule


@cache
def presets() -> dict[str, Preset]:
    path = Path(__file__).with_name("schedules.yaml")
    document: Any = parse_yaml(path.read_text(encoding="utf-8"), path.name)[0]
    return {name: validate(Preset, entry) for name, entry in document.items()}


Part = float | Schedule
Law = Part | list[Part]


def _part(value: object) -> Part:
    if isinstance(value, str) and value.strip()[:1].isalpha():
        value = {"preset": value.strip()}
    if isinstance(value, dict | Schedule):
        return validate(Schedule, value)
    rate = parse_rate(value)
    if not 0 <= rate < 1:
        raise InputError(percent_hint(1) if value == 1 else "must be at least 0 and below 1 (100%)")
    return rate


def _law(value: object) -> Law:
    if isinstance(value, list) and not 1 <= len(value) <= 10:
        raise InputError("a sum has 1 to 10 parts")
    law = [_part(part) for part in value] if isinstance(value, list) else _part(value)
    tax = tax_function(law)
    if tax.rates.max() >= 1:
        raise InputError(f"its top rate comes to {rate_text(tax.rates.max())}; keep it below 100%")
    if tax.jumps.min() < 0:
        at = tax.thresholds[tax.jumps.argmin()]
        raise InputError(
            f"the tax falls as the price passes {at:,.10g}, which the model cannot price"
        )
    return law


TaxLaw = Annotated[
    Law,
    BeforeValidator(
        _law, json_schema_input_type=float | str | Schedule | list[float | str | Schedule]
    ),
]


Buyers = dict[str, TaxLaw]
"""The type of `policy.buyers`: the whole tax of each kind of buyer."""
STANDARD, FIRST_TIME, ADDITIONAL = "standard", "first_time", "additional"


def _parts(law: Law) -> list[Part]:
    return law if isinstance(law, list) else [law]


def tax_function(law: Law) -> TaxFunction:
    first, *others = (
        part.function() if isinstance(part, Schedule) else TaxFunction.flat(part)
        for part in _parts(law)
    )
    return sum(others, first)


def tax_on_buyer(law: Law, buyers: Mapping[str, Law], kind: str) -> TaxFunction:
    """What one kind of buyer pays under `policy.transaction_tax` and `policy.buyers`."""
    return tax_function(buyers.get(kind, law))


def scaled_law(law: Law, factor: float) -> Law:
    if not 0 <= factor <= 1000:
        raise InputError("a scale must be from 0 to 1,000")
    if tax_function(law).rates.max() * factor >= 1:
        raise InputError("that takes the top rate to 100% or more")
    scaled = [
        part.model_copy(update={"scale": part.scale * factor})
        if isinstance(part, Schedule)
        else part * factor
        for part in _parts(law)
    ]
    return scaled if isinstance(law, list) else scaled[0]


def presets_in(law: Law) -> dict[str, Preset]:
    names = [part.preset for part in _parts(law) if isinstance(part, Schedule) and part.preset]
    return {name: presets()[name] for name in names}


def describe_law(law: Law) -> str:
    """For a sentence: 'a 2% transaction tax'."""
    if isinstance(law, float):
        return f"a transaction tax of {rate_text(law)}" if law else "no transaction tax"
    names = []
    for part in _parts(law):
        if isinstance(part, Schedule):
            name = (
                part.preset or f"a {part.kind or 'mixed'} schedule of {len(part.bands or ())} bands"
            )
            names.append(name if part.scale == 1 else f"{part.scale:.4g} times {name}")
        else:
            names.append(rate_text(part))
    return f"the transaction tax given by {' plus '.join(names)}"
