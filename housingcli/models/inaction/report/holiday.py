"""What `counterfactual` and `welfare` say of a tax holiday."""

from dataclasses import replace

import numpy as np

from housingcli.models.inaction.report import doubts
from housingcli.models.inaction.report.figures import GAP_AXIS, gain_panel
from housingcli.models.inaction.report.reform import who_gains
from housingcli.models.inaction.report.tables import (
    GAP,
    HOUSEHOLDS,
    MOVE_RATE,
    STAY,
    Units,
    describe_policy,
    steady_quantities,
)
from housingcli.models.inaction.solver.gains import ranked_gaps
from housingcli.models.inaction.solver.holiday import YEARS_AFTER, HolidayPath
from housingcli.models.inaction.solver.steady import SteadyState
from housingcli.numerics import Array
from housingcli.results.figure import Axis, Figure, Guide, Panel, Series
from housingcli.results.findings import Findings, Quantity, side_by_side
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN, Unit, percent
from housingcli.spec.rates import rate_text

_MOVES = Unit("moves per household", decimals=4)
_NO_FORECAST = (
    "The holiday comes as a surprise and its end is known. Nothing limits how many can move at "
    "once and prices do not respond, so the rush is no forecast."
)


def _flow_columns(old: SteadyState, rates: Array, taxes: Array) -> list[Column]:
    parameters, units = old.spec.parameters, Units(old.spec.currency)
    revenue = taxes * rates * parameters.house_value * parameters.households
    return [
        Column("move_rate", "Moving", MOVE_RATE, rates),
        Column("moves_change", "Against normal", percent(), rates / old.move_rate - 1, signed=True),
        Column("revenue", "Revenue", units.total, revenue),
        Column("revenue_change", "Change", units.total, revenue - old.revenue, signed=True),
    ]


def _tables(old: SteadyState, new: SteadyState, path: HolidayPath) -> list[Table]:
    holiday = path.holiday
    names = ["Holiday", *(f"Year {year + 1} after" for year in range(YEARS_AFTER))]
    yearly = np.append(path.moves_during / holiday.years, path.moves_by_year_after)
    phases = _flow_columns(old, yearly, np.append(holiday.tax, [new.tax] * YEARS_AFTER))
    taxes = np.where(np.arange(path.moves.size) < path.periods, holiday.tax, new.tax)
    periods = [
        Column("start", "From", STAY, path.dates[:-1]),
        Column("end", "To", STAY, path.dates[1:]),
        *_flow_columns(old, path.moves / np.diff(path.dates), taxes),
        Column("lower", "Lower end of the band", GAP, path.lower),
        Column("upper", "Upper end of the band", GAP, path.upper),
    ]
    return [
        Table(
            "holiday", "The rush and the slump", [Column("phase", "When", PLAIN, names), *phases]
        ),
        Table("holiday_path", "The path, period by period", periods, shown=False),
    ]


def _panels(old: SteadyState, path: HolidayPath, periods: Table) -> list[Panel]:
    time = Axis("Time since the holiday began", STAY)
    shade = Guide("x", 0.0, "Holiday", path.holiday.years)
    dates = np.repeat(path.dates, 2)[1:-1]

    def against_normal(title: str, axis: Axis, values: Array, normal: float) -> Panel:
        guides = [shade, Guide("y", normal, "Without the reform")]
        return Panel(title, time, axis, [Series("", dates, np.repeat(values, 2))], guides)

    revenue = np.array(periods["revenue"])
    divisor, name = Units(old.spec.currency).scaled(revenue.max())
    revenue_axis = Axis("Revenue", Unit(f"{name} a year"))
    ends = [Series("", dates, np.repeat(end, 2), style=0) for end in (path.lower, path.upper)]
    return [
        against_normal(
            "Moves", Axis("Moving", MOVE_RATE), np.array(periods["move_rate"]), old.move_rate
        ),
        against_normal("Revenue", revenue_axis, revenue / divisor, old.revenue / divisor),
        Panel("The band in which households stay", time, GAP_AXIS, ends, [shade]),
    ]


def holiday_findings(
    old: SteadyState, new: SteadyState, path: HolidayPath, is_welfare: bool
) -> Findings:
    parameters, units, holiday = old.spec.parameters, Units(old.spec.currency), path.holiday
    yearly = parameters.discount_rate * parameters.households
    normal, after = old.move_rate * holiday.years, float(path.moves_by_year_after[0])
    net, tables = path.gain + path.revenue_change, _tables(old, new, path)
    ranked = ranked_gaps(old)
    gain = np.interp(ranked, path.gaps, path.gain_by_gap)
    panels = [*_panels(old, path, tables[1]), gain_panel(ranked, gain, units)]
    quantities = [
        Quantity("holiday_moves", "Moves in the holiday", _MOVES, path.moves_during),
        Quantity("normal_moves", "Moves in as long a normal time", _MOVES, normal),
        Quantity("first_day_moves", "Moving on its first day", HOUSEHOLDS, path.first_day_moves),
        Quantity("moves_year_after", "Moves in the year after", _MOVES, after),
        Quantity("present_value", "Gain to households, present value", units.once, path.gain),
        Quantity(
            "revenue_present_value",
            "Change in revenue, present value",
            units.once,
            path.revenue_change,
        ),
        Quantity("net_present_value", "Net gain, present value", units.once, net),
    ]
    answer = (
        f"Moves change by {path.moves_during / normal - 1:+z.0%} in the holiday and by "
        f"{after / old.move_rate - 1:+z.0%} in the year after. In present value a household's "
        f"gain is {path.gain:+z,.0f} {units.currency}, or {net:+z,.0f} counting revenue."
    )
    notes = [_NO_FORECAST, "Revenue is in the consistent accounting: it counts every move."]
    if is_welfare:
        # With no cut at all, what is left of the gain is lattice error, not a win or a loss.
        is_idle = holiday.tax == new.tax == old.tax and new.spec.parameters == parameters
        real = 0.0 if is_idle else 1.0
        shares, groups = who_gains(ranked, real * gain, real * path.revenue_change, units)
        quantities += [
            Quantity(
                "welfare_gain", "Gain, as a yearly equivalent", units.total, yearly * path.gain
            ),
            Quantity("net_gain", "Net gain, as a yearly equivalent", units.total, yearly * net),
            *shares,
        ]
        tables.append(groups)
        notes.append("A yearly equivalent is the sum, paid for ever, with the same present value.")
    else:
        sides = side_by_side(steady_quantities(old), steady_quantities(new))
        differ = new.tax != old.tax or new.spec.parameters != parameters
        quantities += [replace(quantity, shown=quantity.shown and differ) for quantity in sides]
        notes.append("The baseline and reform results are the steady states before and long after.")
    return Findings(
        f"Follows households from the steady state under {describe_policy(old.spec)} through a "
        f"{holiday.years:g}-year holiday at {rate_text(holiday.tax)}, after which the tax is "
        f"{rate_text(new.tax)}.",
        answer,
        quantities,
        tables,
        lambda: [Figure("holiday", "a tax holiday", panels, _NO_FORECAST)],
        doubts.of_states(old, new) + doubts.of_holiday(path),
        notes,
    )
