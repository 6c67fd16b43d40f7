"""A spec with a stock and its files in, a complete spec out."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from housingcli.data.sample import Groups, Sample
from housingcli.data.stock.levy_columns import levy_totals
from housingcli.data.stock.request import COLUMN, SECTION, StockFile
from housingcli.data.stock.sample import StockSample
from housingcli.data.stock.shortening import MOST_ROWS, shortened
from housingcli.errors import InputError
from housingcli.law.charges import INCOME, PRESENT_TAX, VALUE
from housingcli.law.schedule import tax_function
from housingcli.models.costing.calibration.completion import (
    Completion,
    complete_spec,
    default_responses,
)
from housingcli.models.costing.calibration.home_bands import sliced
from housingcli.models.costing.solver.stock.homes import Stock, measured_turnover
from housingcli.models.costing.spec import CostingSpec
from housingcli.models.costing.spec.homes import HomeGroups, Homes, OriginLaw, TurnoverByGroup
from housingcli.numerics import Array
from housingcli.parsing.names import name_key

_MOST_CHARACTERS = 1_300_000
"""The room for the homes in a spec, which keeps it quick to load. The columns that formulas use
come on top, so that adding a reform does not take rows away from the others."""
_MOST_LEVY_MISS = 0.005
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
    is_exact = role == "value" or role.startswith(COLUMN)
    return _FEW_FIGURES if is_shortened and not is_exact else _ALL_FIGURES


def _rows_that_fit(sample: StockSample, is_shortened: bool) -> int:
    some = slice(None, None, 1 + sample.weights.size // 500)
    width = sum(1 + len(str(len(groups.names))) for groups in sample.groups.values()) + 0.0
    for role, numbers in {**sample.columns, "weight": sample.weights}.items():
        if role.startswith(COLUMN):
            continue
        is_rescaled = is_shortened and role.startswith(("weight", "tax", "base"))
        text = _text(numbers[some], _figures(role, is_shortened))
        width += _FEW_FIGURES + 2 if is_rescaled else len(text) / numbers[some].size
    return min(int(_MOST_CHARACTERS / width), MOST_ROWS)


def _thresholds(spec: CostingSpec) -> Array:
    """The values at which either tax may bend or jump, in the spec or any reform that can be
    run."""
    sides = [spec]
    for name in spec.reforms:
        with suppress(InputError):
            sides += spec.sides_of(name)
    thresholds = [np.array(spec.tables.bands)]
    for side in sides:
        thresholds += [tax_function(law).thresholds for law in side.policy.laws]
        thresholds += [charge.values_of_note for charge in side.yearly_statute(side.policy).charges]
    return np.concatenate(thresholds)


def _roles(options: StockFile, bases: Iterable[str]) -> dict[str, str]:
    """Those of `bases` that are the file's own names for value, income or the present tax."""
    named = {VALUE: options.value, INCOME: options.income, PRESENT_TAX: options.tax}
    if options.is_table:  # A band's mean value is not the value of any one home.
        del named[VALUE]
    role_of = {name_key(name): role for role, name in named.items() if name}
    return {name: role_of[name_key(name)] for name in bases if name_key(name) in role_of}


def _levy_misses(sample: StockSample) -> dict[str, float]:
    """The levies whose total a selection of the rows misses, and by what share of it at worst."""
    misses: dict[str, float] = {}
    totals = levy_totals(sample) if sample.whole_levies else {}
    for key, whole in sample.whole_levies.items():
        miss = totals[key] / whole - 1 if whole else 0.0
        if abs(miss) > max(_MOST_LEVY_MISS, abs(misses.get(key[1], 0.0))):
            misses[key[1]] = round(miss, 4)
    return misses


def _stated_groups(groups: Groups, is_shown: bool) -> HomeGroups:
    codes = " ".join(map(str, groups.codes.tolist()))
    names, values = list(groups.names), list(groups.values)
    return HomeGroups(names=names, codes=codes, values=values, shown=is_shown)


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
    bases: dict[str, str] = {}
    for role in [role for role in sample.columns if role.startswith(("base", COLUMN))]:
        name = role.partition(" ")[2] or str(options.base)
        # A base that a formula uses too is kept once, with its blanks.
        name = next((known for known in bases if name_key(known) == name_key(name)), name)
        bases[name] = texts.pop(role)
    if (sample.weights != 1).any():
        texts["weight"] = _text(sample.weights, _figures("weight", is_shortened))
    groups = {name: _stated_groups(own, True) for name, own in sample.groups.items()}
    for name, own in sample.coded.items():
        groups[name] = _stated_groups(own.without_empty_groups(), False)
    return Homes.model_validate(
        {
            **texts,
            "tenure_from": options.tenure_from or [],
            "bases": bases,
            "roles": _roles(options, bases),
            "base": options.base,
            "groups": groups,
            "limits": list(sample.value_limits),
            "modelled": options.modelled,
            "frozen": options.frozen,
            "reliable_up_to": options.reliable_up_to,
            "top_code": options.top_code or sample.top_code,
            "guessed_above": guessed.min() if guessed.size else None,
            "from_bands": options.is_table,
            "shortened_from": None if options.is_table else sample.shortened_from,
            "levy_misses": _levy_misses(sample),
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
    origin = spec.policy if homes.law is None else homes.law.completed_by(spec.policy)
    homes = homes.model_copy(update={"law": OriginLaw.model_construct(**dict(origin))})
    defaults, turnover = {} if sales else default_responses(spec), _measured(spec, homes)
    parameters = {**defaults, **({} if turnover is None else {"turnover": turnover})}
    done = (sales.spec if sales else spec).changed(
        stock=None, homes=dict(homes), parameters=parameters, tables=dict(spec.tables)
    )
    return StockCompletion(done, sales, defaults, turnover is not None)
