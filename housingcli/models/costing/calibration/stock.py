"""A spec with a stock and its files in, a complete spec out."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from housingcli.data.sample import Sample
from housingcli.data.stock.request import SECTION, StockFile
from housingcli.data.stock.sample import StockSample
from housingcli.data.stock.shortening import MOST_ROWS, shortened
from housingcli.errors import InputError
from housingcli.law.schedule import tax_function
from housingcli.law.yearly import yearly_function
from housingcli.models.costing.calibration.completion import (
    Completion,
    complete_spec,
    default_responses,
)
from housingcli.models.costing.calibration.home_bands import sliced
from housingcli.models.costing.solver.stock.homes import Stock, measured_turnover
from housingcli.models.costing.spec import CostingSpec
from housingcli.models.costing.spec.homes import HomeGroups, Homes, TurnoverByGroup
from housingcli.numerics import Array

_MOST_CHARACTERS = 1_300_000
"""The room for the homes in a spec, whose limit is two million bytes with the sales."""
_ALL_FIGURES, _FEW_FIGURES = 12, 7


@dataclass(frozen=True)
class StockCompletion:
    spec: CostingSpec
    sales: Completion | None
    defaults: dict[str, float]
    """The responses that were left out of a spec with no sales, and what they were set to."""
    measured_turnover: bool


def _text(numbers: Array, figures: int) -> str:
    return (f"%.{figures}g " * numbers.size)[:-1] % tuple(numbers.tolist())


def _figures(role: str, is_shortened: bool) -> int:
    """Shortening rescales weights, bills and bases, whose last digits then mean nothing."""
    return _FEW_FIGURES if is_shortened and role != "value" else _ALL_FIGURES


def _rows_that_fit(sample: StockSample, is_shortened: bool) -> int:
    some = slice(None, None, 1 + sample.weights.size // 500)
    width = sum(1 + len(str(len(groups.names))) for groups in sample.groups.values()) + 0.0
    for role, numbers in {**sample.columns, "weight": sample.weights}.items():
        is_rescaled = is_shortened and role.startswith(("weight", "tax", "base"))
        text = _text(numbers[some], _figures(role, is_shortened))
        width += _FEW_FIGURES + 2 if is_rescaled else len(text) / numbers[some].size
    return min(int(_MOST_CHARACTERS / width), MOST_ROWS)


def _thresholds(spec: CostingSpec) -> Array:
    """The thresholds of both taxes, in the spec and in every reform that can be run."""
    sides = [spec]
    for name in spec.reforms:
        with suppress(InputError):
            sides += spec.sides_of(name)
    taxes = [yearly_function(side.policy.property_tax) for side in sides]
    taxes += [tax_function(law) for side in sides for law in side.policy.laws]
    return np.concatenate([spec.tables.bands, *(tax.thresholds for tax in taxes)])


def _homes_of(spec: CostingSpec, options: StockFile, sample: StockSample) -> Homes:
    guessed = np.zeros(0)
    if options.is_table:
        is_guessed = np.isnan(sample.columns["up_to"]) & np.isnan(sample.columns["value"])
        guessed = sample.columns["above"][is_guessed]
        sample = sliced(sample, _thresholds(spec))
    if sample.weights.size > _rows_that_fit(sample, sample.shortened_from is not None):
        sample = shortened(sample, _rows_that_fit(sample, True))
    is_shortened = sample.shortened_from is not None
    texts = {role: _text(x, _figures(role, is_shortened)) for role, x in sample.columns.items()}
    bases = {
        role.partition(" ")[2] or str(options.base): texts.pop(role)
        for role in sample.columns
        if role.startswith("base")
    }
    if (sample.weights != 1).any():
        texts["weight"] = _text(sample.weights, _figures("weight", is_shortened))
    groups = {
        column: HomeGroups(names=list(own.names), codes=" ".join(map(str, own.codes.tolist())))
        for column, own in sample.groups.items()
    }
    return Homes.model_validate(
        {
            **texts,
            "tenure_from": options.tenure_from or [],
            "bases": bases,
            "base": options.base,
            "groups": groups,
            "limits": list(sample.value_limits),
            "modelled": options.modelled,
            "reliable_up_to": options.reliable_up_to,
            "top_code": options.top_code or sample.top_code,
            "guessed_above": guessed.min() if guessed.size else None,
            "from_bands": options.is_table,
            "shortened_from": None if options.is_table else sample.shortened_from,
        }
    )


def _measured(spec: CostingSpec, homes: Homes) -> float | TurnoverByGroup | None:
    """The turnover that the years at the address give, if the spec leaves it to them."""
    stated = spec.parameters.turnover
    if stated is None and homes.years_at_address and not spec.has_sales:
        stock = Stock.of(homes)
        return float(measured_turnover(stock, stock.everyone)[0])
    if isinstance(stated, TurnoverByGroup) and not stated.rates:
        stock = Stock.of(homes)
        groups = stock.groups[stock.column_of(stated)]
        rates = dict(zip(groups.names, measured_turnover(stock, groups).tolist(), strict=True))
        return TurnoverByGroup(by=stated.by, rates=rates)
    return None


def complete_stock(spec: CostingSpec, sample: Sample | None) -> StockCompletion:
    parts = sample.parts if sample else {}
    sales = complete_spec(spec, parts.get("data")) if spec.has_sales else None
    if spec.stock is not None:
        own = parts[SECTION]
        assert isinstance(own, StockSample)
        homes = _homes_of(spec, spec.stock, own)
    else:
        homes = spec.stated_homes
    if not spec.has_sales and homes.law is None:
        homes = homes.model_copy(update={"law": spec.policy.on_sales})
    defaults, turnover = {} if sales else default_responses(spec), _measured(spec, homes)
    parameters = {**defaults, **({} if turnover is None else {"turnover": turnover})}
    done = (sales.spec if sales else spec).changed(
        stock=None, homes=dict(homes), parameters=parameters, tables=dict(spec.tables)
    )
    return StockCompletion(done, sales, defaults, turnover is not None)
