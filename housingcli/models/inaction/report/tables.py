"""The units, quantities and tables that describe a steady state."""

import math
from dataclasses import dataclass

import numpy as np

from housingcli.models.inaction.equations import money_per_unit
from housingcli.models.inaction.solver import gaps
from housingcli.models.inaction.solver.band import Band
from housingcli.models.inaction.solver.durations import stay_density
from housingcli.models.inaction.solver.steady import SteadyState
from housingcli.models.inaction.spec import InactionSpec
from housingcli.numerics import Array
from housingcli.parsing.rates import rate_text
from housingcli.results.findings import Quantity
from housingcli.results.table import Column, Table
from housingcli.results.units import Unit, money, percent

GAP = Unit("log ratio", decimals=3)
VOLATILITY = Unit("log sd a year", decimals=4)
NOISE = Unit("log sd", decimals=3)
STAY = Unit("years", decimals=2)
OF_PRICE = percent("of the price", 2)
MOVE_RATE = percent("of households a year", 2)
MOVES = Unit("moves a year", decimals=0)
HOUSEHOLDS = percent("of households")
DENSITY = Unit("per unit of gap")
_NO_NOISE = 1e-6


@dataclass(frozen=True)
class Units:
    currency: str

    @property
    def total(self) -> Unit:
        return money(self.currency, "a year")

    @property
    def each(self) -> Unit:
        return money(self.currency, "per household and year")

    @property
    def once(self) -> Unit:
        return money(self.currency, "per household, once")

    def scaled(self, size: float) -> tuple[float, str]:
        """The divisor and the name of the unit in which an amount of this size reads best."""
        for divisor, word in ((1e9, "billion"), (1e6, "million")):
            if abs(size) >= divisor:
                return divisor, f"{word} {money(self.currency).text}"
        return 1.0, money(self.currency).text

    def phrase(self, yearly: float, signed: bool = False) -> str:
        """A yearly total for a sentence: 2.82 billion EUR a year."""
        if math.isnan(yearly):
            return "an unbounded amount"
        divisor, name = self.scaled(yearly)
        unit = Unit(f"{name} a year", decimals=2 if abs(yearly) < 100 * divisor else 0)
        return unit.phrase(yearly / divisor, signed)


def describe_policy(spec: InactionSpec, beside: InactionSpec | None = None) -> str:
    """The delay is named unless it is that of `beside`, or zero."""
    delay = spec.parameters.move_delay
    is_news = delay != (beside.parameters.move_delay if beside else 0)
    return (
        f"a {rate_text(spec.policy.transaction_tax)} {spec.words['transaction_tax']} and other "
        f"moving costs of {rate_text(spec.parameters.other_costs or 0.0)}"
        + (f" (with a mean wait of {12 * delay:.3g} months to move)" if is_news else "")
    )


def steady_quantities(state: SteadyState) -> list[Quantity]:
    band, parameters, units = state.band, state.spec.parameters, Units(state.spec.currency)
    lower, reset, upper = (band.lower, band.reset, band.upper) if band else (0.0, 0.0, 0.0)
    count = parameters.households
    in_files = [
        ("transaction_tax", "Transaction tax", OF_PRICE, state.tax),
        ("move_rate", "Moving", MOVE_RATE, state.move_rate),
        ("welfare_loss_per_household", "Welfare loss", units.each, state.welfare_loss / count),
        ("revenue_per_household", "Tax revenue", units.each, state.revenue / count),
        (
            "money_per_unit",
            "Worth of a unit of loss",
            money(units.currency),
            money_per_unit(parameters),
        ),
    ]
    return [
        Quantity("lower", "Moves up at a gap of", GAP, lower),
        Quantity("reset", "Gap just after a move", GAP, reset),
        Quantity("upper", "Moves down at a gap of", GAP, upper),
        Quantity("volatility", "Volatility", VOLATILITY, parameters.volatility),
        Quantity("mean_stay", "Mean stay", STAY, state.mean_stay),
        Quantity("moves", "Moves", MOVES, count * state.move_rate),
        Quantity("welfare_loss", "Welfare loss", units.total, state.welfare_loss),
        Quantity("mismatch_loss", "Loss from mismatch", units.total, state.mismatch_loss),
        Quantity("moving_outlay", "Loss from costs and tax", units.total, state.moving_outlay),
        Quantity("revenue", "Tax revenue", units.total, state.revenue),
        *(Quantity(*entry, shown=False) for entry in in_files),
    ]


def gap_grid(band: Band, margin: float) -> Array:
    """Points that include the three kinks, out to `margin` beyond the band and its tails."""
    low, high = gaps.span(band, 4)
    knots = (low - margin, band.lower, band.reset, band.upper, high + margin)
    return np.interp(np.linspace(0, 4, 401), range(5), knots)


def gap_table(state: SteadyState, band: Band) -> Table:
    parameters = state.spec.parameters
    noise = parameters.noise or 0.0
    at = gap_grid(band, max(3 * noise, band.width / 10))
    true = at - (parameters.noise_mean or 0.0)
    if noise > _NO_NOISE:
        measured = np.exp(gaps.noisy_log_density(band, noise, true))
    else:
        measured = gaps.density(band, true)
    columns = [
        Column("gap", "Gap", GAP, at),
        Column("cost", "Present value of costs", Units(state.spec.currency).once, state.cost(at)),
        Column("density", "Density", DENSITY, gaps.density(band, at)),
        Column("noisy_density", "Density with noise", DENSITY, measured),
    ]
    return Table("gaps", "Costs and households by gap", columns, shown=False)


def stay_table(state: SteadyState, band: Band) -> Table:
    years = state.mean_stay * np.arange(1, 501) / 100
    columns = [
        Column("years", "Length of the stay", STAY, years),
        Column("density", "Density", Unit("per year"), stay_density(band, years)),
    ]
    return Table("stays", "Time from one move to the next", columns, shown=False)
