"""Figures of tenure, holdings, gains, earnings and the revenue curve."""

from collections.abc import Mapping

import numpy as np

from housingcli.models.lifecycle.calibration.earnings import Process
from housingcli.models.lifecycle.report.quantities import (
    HOUSEHOLDS,
    MONEY,
    OF_EARNINGS,
    OF_PRICE,
    SIZE,
)
from housingcli.models.lifecycle.report.tables import GAIN, LIFE_CYCLE, life_cycle_note
from housingcli.models.lifecycle.solver import groups
from housingcli.models.lifecycle.solver.groups import QUINTILES, TENURES, holdings_by
from housingcli.models.lifecycle.solver.households import Period
from housingcli.models.lifecycle.solver.welfare import Gains
from housingcli.numerics import Array
from housingcli.results.figure import ZERO_LINE, Axis, Figure, Guide, Panel, Series
from housingcli.results.table import Table
from housingcli.results.units import Unit, percent

_AGE = Axis("Age", Unit("years"))
_INCOME = Axis("Quintile of earnings, lowest first", categories=QUINTILES)
_FIVE = np.arange(5)
_BINS = 400


def _middle_ages(period: Period) -> Array:
    return np.add(groups.first_ages(period.spec), (period.spec.parameters.years - 1) / 2)


def life_cycle(period: Period) -> Figure:
    ages = _middle_ages(period)
    means = groups.means_by_age(period)
    layouts = [
        ("Earnings and consumption", MONEY, ["earnings", "consumption"]),
        ("Wealth", MONEY, ["net_wealth", "housing_wealth"]),
        ("Savings and debt", MONEY, ["savings", "debt"]),
        ("Housing", SIZE, ["housing_lived_in", "housing_owned"]),
    ]
    panels = []
    for title, unit, keys in layouts:
        lines = [Series(LIFE_CYCLE[key][0], ages, means[key]) for key in keys]
        panels.append(Panel(title, _AGE, Axis("Per household", unit), lines, [ZERO_LINE]))
    title = "consumption, wealth, debt and housing by age"
    return Figure("life_cycle", title, panels, life_cycle_note(period))


def tenure(sides: Mapping[str, Period]) -> Figure:
    panels = []
    for key, noun in (("ownership_rate", "Owners"), ("landlord_rate", "Landlords")):
        lines, bars = [], []
        for name, side in sides.items():
            ages = _middle_ages(side)
            lines.append(Series(name, ages, holdings_by(side, groups.by_age(side))[key]))
            bars.append(Series(name, _FIVE, holdings_by(side, groups.by_income(side))[key], "bars"))
        rate = Axis(noun, HOUSEHOLDS)
        panels.append(Panel(f"{noun} by age", _AGE, rate, lines, [ZERO_LINE]))
        panels.append(Panel(f"{noun} by earnings", _INCOME, rate, bars))
    return Figure("tenure", "owners and landlords, by age and earnings", panels)


def housing_shares(changes: Table) -> Figure:
    bars = [
        Series(label, _FIVE, changes[key], "bars")
        for key, label in (("housing_lived_in", "Lived in"), ("housing_owned", "Owned"))
    ]
    panel = Panel("", _INCOME, Axis("Change from the baseline", percent()), bars, [ZERO_LINE])
    return Figure("housing_by_income", "change in housing lived in and owned", [panel])


def investment(sides: Mapping[str, Period]) -> Figure:
    bars, tallest = [], 0.0
    for name, side in sides.items():
        ages = groups.by_age_group(side)
        sizes = holdings_by(side, ages)["let_per_landlord"]
        tallest = max(tallest, np.nanmax(sizes))
        bars.append(Series(name, np.arange(sizes.size), sizes, "bars"))
    axis = Axis("Age", categories=[label for (label,) in ages.labels])
    amount = Axis("Mean amount let per landlord", SIZE, limits=(0, 1.2 * tallest))
    panel = Panel("", axis, amount, bars)
    return Figure("investment_by_age", "size of landlords' investments", [panel])


def _densities(gains: Gains, values: Array, title: str) -> Panel:
    """Kernel densities that add up over tenures to that of all households."""
    capped = np.minimum(values, 1.0)
    low, high = np.quantile(capped, [0.005, 0.995], weights=gains.mass, method="inverted_cdf")
    span = max(high - low, 1e-4)
    edges = np.linspace(low - 0.1 * span, high + 0.1 * span, _BINS + 1)
    bell = np.exp(-0.5 * np.linspace(-4, 4, 33) ** 2)
    bell /= bell.sum() * 100 * (edges[1] - edges[0])
    parts = [
        np.convolve(np.histogram(values, edges, weights=gains.mass * chosen)[0], bell, "same")
        for chosen in (gains.tenure == tenure for tenure in range(len(TENURES)))
    ]
    middles = (edges[1:] + edges[:-1]) / 2
    series = [Series("All households", middles, np.sum(parts, axis=0), "area", style=3)]
    series += [Series(f"{TENURES[k]}s", middles, part, style=k) for k, part in enumerate(parts)]
    height = Axis("Density, per percentage point")
    return Panel(title, Axis("Gain", GAIN), height, series, [Guide("x", 0.0)])


def gain_density(gains: Gains) -> Figure:
    panels = [
        _densities(gains, gains.period, "In one period's consumption"),
        _densities(gains, gains.lifetime, "In lifetime consumption"),
    ]
    note = "Kernel densities, by tenure before the reform: the middle 99%, up to a gain of 100%."
    return Figure("gains", "distribution of gains", panels, note)


def earnings(process: Process) -> Figure:
    ages, logs = process.log_profile.linspace()
    lags = np.unique(process.lags)
    observed, fitted = (
        [values[process.lags == lag].mean() for lag in lags]
        for values in (process.observed, process.fitted)
    )
    panels = [
        Panel(
            "Age profile",
            _AGE,
            Axis("Earnings relative to the youngest"),
            [Series("", ages, np.exp(logs - logs[0]))],
        ),
        Panel(
            "Autocovariance of log earnings",
            Axis("Lag", Unit("years")),
            Axis("Mean covariance"),
            [Series("Panel", lags, observed, "points"), Series("Fitted", lags, fitted)],
        ),
    ]
    return Figure("earnings", "the yearly earnings process", panels)


def laffer(table: Table, peak: float | None) -> Figure:
    guides = [] if peak is None else [Guide("x", peak, "Revenue peak")]
    shown = [
        ("revenue", "Revenue", OF_EARNINGS),
        ("turnover", "Sales in a period", percent("of owners")),
        ("welfare_cost", "Welfare cost", OF_EARNINGS),
        ("windfall", "Sellers' windfall", OF_EARNINGS)
        if any(table["windfall"])
        else ("ownership_rate", "Owners", HOUSEHOLDS),
    ]
    duty = Axis("Stamp duty", OF_PRICE)
    panels = [
        Panel(name, duty, Axis(name, unit), [Series("", table["tax"], table[key])], guides)
        for key, name, unit in shown
    ]
    return Figure("laffer", "stamp duty, its revenue and its cost", panels)
