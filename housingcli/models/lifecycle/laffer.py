"""Stamp duty's revenue and cost along a range of rates, with the duty rebated."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from housingcli import progress
from housingcli.errors import SolverError
from housingcli.models.lifecycle import passes
from housingcli.models.lifecycle.aggregates import LAND_TAX, OF_EARNINGS, PRICE, aggregates
from housingcli.models.lifecycle.comparison import windfall_warnings
from housingcli.models.lifecycle.equilibrium import Equilibrium, Start, solve_equilibrium
from housingcli.models.lifecycle.spec import LifecycleSpec
from housingcli.models.lifecycle.welfare import entrant_gain
from housingcli.numerics.laffer import (
    Peak,
    average_cost_of_funds,
    marginal_cost_of_funds,
    refine_peak,
)
from housingcli.results.findings import Diagnostics
from housingcli.results.table import Column, Table
from housingcli.results.units import Unit, percent
from housingcli.spec.rates import rate_text

OF_PRICE = percent("of the price")
_COST = Unit("per unit raised", decimals=2)
_PEAK_PRECISION = 1e-3


@dataclass(frozen=True)
class Point:
    """One rate of duty, and the land tax that would pay for the same transfer."""

    tax: float
    results: dict[str, Any]
    sales: float
    welfare_cost: float
    land_tax: float
    start: Start
    diagnostics: Diagnostics
    windfall_warnings: list[str]

    @property
    def revenue(self) -> float:
        return float(self.results["stamp_duty"])


def _with_duty(spec: LifecycleSpec, tax: float) -> LifecycleSpec:
    return spec.changed(policy={"transaction_tax": tax, "rebate_transaction_tax": True})


def _solve_at(spec: LifecycleSpec, tax: float, start: Start | None) -> Equilibrium:
    try:
        return solve_equilibrium(_with_duty(spec, tax), start)
    except SolverError as error:
        raise SolverError(f"At a stamp duty of {rate_text(tax)}: {error}") from None


def trace(spec: LifecycleSpec, taxes: Sequence[float]) -> list[Point]:
    points: list[Point] = []
    untaxed = _with_duty(spec, 0.0)
    duty_free = _solve_at(spec, 0.0, None)
    start, replacement = duty_free.start, Start(duty_free.prices)
    for tax in progress.track(taxes, "Rates of duty"):
        taxed = _solve_at(spec, tax, start)
        found, diagnostics, start = taxed.households, taxed.diagnostics, taxed.start
        same_transfer = replace(replacement.prices, transfer=taxed.prices.transfer)
        try:
            other = solve_equilibrium(
                untaxed, replace(replacement, prices=same_transfer), "land_tax"
            )
        except SolverError as error:
            cost = land_tax = np.nan
            warning = f"There is no welfare cost for a duty of {rate_text(tax)}. {error}"
            diagnostics += Diagnostics(warnings=[warning])
        else:
            cost = entrant_gain(found, other.households) * found.total(passes.CONSUMPTION)
            land_tax, replacement = other.prices.land_tax, other.start
            diagnostics += other.diagnostics
        results = {quantity.key: quantity.value for quantity in aggregates(found)}
        sales, doubts = found.total(passes.SELLERS), windfall_warnings(found)
        points.append(Point(tax, results, sales, cost, land_tax, start, diagnostics, doubts))
    return points


def find_peak(spec: LifecycleSpec, points: Sequence[Point]) -> Peak | None:
    revenue = [point.revenue for point in points]
    start = points[int(np.argmax(revenue))].start
    return refine_peak(
        lambda tax: _solve_at(spec, tax, start).households.duty,
        [point.tax for point in points],
        revenue,
        _PEAK_PRECISION,
    )


def laffer_table(points: Sequence[Point]) -> Table:
    def result(key: str, label: str, unit: Unit, shown: bool = True) -> Column:
        return Column(key, label, unit, [point.results[key] for point in points], shown=shown)

    revenue = np.array([point.revenue for point in points])
    cost = np.array([point.welfare_cost for point in points])
    land_tax = [point.land_tax for point in points]
    marginal, average = marginal_cost_of_funds(revenue, cost), average_cost_of_funds(revenue, cost)
    columns = [
        Column("tax", "Duty", OF_PRICE, [point.tax for point in points]),
        Column("revenue", "Revenue", OF_EARNINGS, revenue),
        result("turnover", "Sales", percent("of owners")),
        result("house_price", "Price", PRICE),
        result("ownership_rate", "Owners", percent("of all")),
        result("windfall", "Windfall", OF_EARNINGS),
        Column("welfare_cost", "Welfare cost", OF_EARNINGS, cost),
        Column("marginal_cost_of_funds", "Marginal cost", _COST, marginal),
        Column("average_cost_of_funds", "Average cost", _COST, average, shown=False),
        Column("replacement_land_tax", "Land tax", LAND_TAX, land_tax, shown=False),
        result("rent", "Rent", PRICE, shown=False),
        result("transfer", "Transfer", OF_EARNINGS, shown=False),
        result("landlord_rate", "Landlords", percent("of all"), shown=False),
    ]
    note = (
        "Welfare cost: an entrant's lifetime gain from a land tax that pays for the same transfer, "
        "times mean consumption. The marginal cost of funds is for the step to the next row, and "
        "undefined once revenue falls."
    )
    return Table("laffer", "Revenue and its cost", columns, note=note)
