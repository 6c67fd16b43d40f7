"""What a path adds to `counterfactual` and `welfare`: its tables, its figure and the rushes."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from housingcli.models.common.answer_report import with_caveats
from housingcli.models.common.brief_report import money_change, short_table
from housingcli.models.common.observed import observations
from housingcli.models.inaction.equations import money_per_unit
from housingcli.models.inaction.report import diagnostics
from housingcli.models.inaction.report.figures import GAP_AXIS, gain_panel
from housingcli.models.inaction.report.tables import GAP, MOVE_RATE, MOVES, OF_PRICE, STAY, Units
from housingcli.models.inaction.solver.gains import ranked_gaps
from housingcli.models.inaction.solver.path import YEARS_AFTER, Path
from housingcli.models.inaction.solver.steady import SteadyState
from housingcli.numerics import Array
from housingcli.results import wording
from housingcli.results.brief import Brief
from housingcli.results.figure import Axis, Figure, Guide, Panel, Series
from housingcli.results.findings import Effect, Findings
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN, Unit, percent, rounded_money

_STAGES = {"notice": "Notice", "phase_in": "Phase-in", "in_force": "In force"}
_YEARS_IN_A_BRIEF = 3
_LEAST_RUSH = 0.01
_NO_FORECAST = "Prices do not respond and there is no limit of supply, so a rush is no forecast."


@dataclass(frozen=True)
class _Periods:
    """Every period of a path, with amounts per household and year."""

    dates: Array
    tax: Array
    moves: Array
    taxes: Array
    costs: Array
    mismatch: Array
    bands: Array


def _periods(path: Path) -> _Periods:
    def joined(name: str) -> Array:
        return np.concatenate([getattr(stretch, name) for stretch in path.stretches])

    starts, taxes = [], []
    for stretch in path.stretches:
        count = stretch.leg.periods
        starts.append(stretch.start + stretch.leg.years * np.arange(count) / count)
        taxes.append(np.interp(np.arange(count) + 0.5, [0, count], stretch.leg.taxes))
    dates = np.append(np.concatenate(starts), stretch.start + stretch.leg.years)
    moves, paid, costs = (joined(name) / np.diff(dates) for name in ("moves", "taxes", "costs"))
    return _Periods(
        dates, np.concatenate(taxes), moves, paid, costs, joined("mismatch"), joined("bands")
    )


def _flow_columns(old: SteadyState, moves: Array, taxes: Array) -> list[Column]:
    parameters, units = old.spec.parameters, Units(old.spec.currency)
    revenue = taxes * parameters.house_value * parameters.households
    return [
        Column("move_rate", "Moving", MOVE_RATE, moves),
        Column("moves_change", "Against normal", percent(), moves / old.move_rate - 1, signed=True),
        Column("revenue", "Revenue", units.total, revenue),
        Column("revenue_change", "Change", units.total, revenue - old.revenue, signed=True),
    ]


def _phase_table(path: Path) -> Table:
    *changing, after = path.stretches
    is_holiday = path.law.holiday is not None
    names = ["Holiday" if is_holiday else _STAGES[stretch.leg.stage] for stretch in changing]
    names += [f"Year {year + 1} after" for year in range(YEARS_AFTER)]

    def yearly(name: str) -> Array:
        means = [getattr(stretch, name).sum() / stretch.leg.years for stretch in changing]
        return np.append(means, getattr(after, name).reshape(-1, 12).sum(axis=1)[:YEARS_AFTER])

    flows = _flow_columns(path.old, yearly("moves"), yearly("taxes"))
    columns = [Column("phase", "When", PLAIN, names), *flows]
    if is_holiday:
        return Table("holiday", "The rush and the slump", columns)
    note = "The years count from the last change in the law. Normal is the old steady state."
    return Table("phases", "On the way", columns, note=note)


def _period_tables(path: Path, periods: _Periods) -> list[Table]:
    parameters, units = path.old.spec.parameters, Units(path.old.spec.currency)
    flows, tables = _flow_columns(path.old, periods.moves, periods.taxes), []
    lower, reset, upper = (
        Column(key, key.capitalize(), GAP, values)
        for key, values in zip(("lower", "reset", "upper"), periods.bands.T, strict=True)
    )
    end = Column("end", "To", STAY, periods.dates[1:])
    if path.law.holiday is not None:
        columns = [Column("start", "From", STAY, periods.dates[:-1]), end, *flows, lower, upper]
        tables.append(Table("holiday_path", "The path, period by period", columns, shown=False))
    if path.law.timing is not None:
        mismatch = parameters.households * money_per_unit(parameters) * periods.mismatch
        outlay = parameters.households * parameters.house_value * periods.costs
        columns = [
            Column("year", "From", STAY, periods.dates[:-1]),
            end,
            Column("transaction_tax", "Transaction tax", OF_PRICE, periods.tax),
            Column("moves", "Moves", MOVES, parameters.households * periods.moves),
            *flows,
            Column("welfare_loss", "Welfare loss", units.total, mismatch + outlay),
            Column("mismatch_loss", "Loss from mismatch", units.total, mismatch),
            Column("moving_outlay", "Loss from costs and tax", units.total, outlay),
            *(lower, reset, upper),
        ]
        tables.append(Table("path", "The path, month by month", columns, shown=False))
    return tables


def _figure(path: Path, periods: _Periods) -> Figure:
    old, units, is_holiday = path.old, Units(path.old.spec.currency), path.law.holiday is not None
    parameters, settled = old.spec.parameters, path.stretches[-1].start
    shown = periods.dates[:-1] < settled + YEARS_AFTER - 1e-9
    dates = np.repeat(periods.dates[: shown.sum() + 1], 2)[1:-1]
    time = Axis(f"Time since the {'holiday began' if is_holiday else 'announcement'}", STAY)
    shades = [
        Guide(
            "x",
            s.start,
            "Holiday" if is_holiday else _STAGES[s.leg.stage],
            s.start + s.leg.years,
            style,
        )
        for s, style in zip(path.stretches[:-1], (None, 5, 2), strict=False)
    ]

    def steps(values: Array) -> Series:
        return Series("", dates, np.repeat(values[shown], 2), style=0)

    def against_normal(title: str, axis: Axis, values: Array, before: float, after: float) -> Panel:
        guides = [*shades, Guide("y", before, "Without the reform")]
        guides += [Guide("y", after, "In the long run", style=1)] if after != before else []
        return Panel(title, time, axis, [steps(values)], guides)

    revenue = periods.taxes * parameters.house_value * parameters.households
    divisor, name = units.scaled(revenue.max())
    new, ranked = path.lasting, ranked_gaps(old)
    money = Axis("Revenue", Unit(f"{name} a year"))
    ends = [steps(end) for end in periods.bands.T[::2]]
    panels = [
        against_normal(
            "Moves", Axis("Moving", MOVE_RATE), periods.moves, old.move_rate, new.move_rate
        ),
        against_normal(
            "Revenue", money, revenue / divisor, old.revenue / divisor, new.revenue / divisor
        ),
        Panel("The band in which households stay", time, GAP_AXIS, ends, shades),
        gain_panel(ranked, path.today.by_gap(ranked), units),
    ]
    name, title = ("holiday", "a tax holiday") if is_holiday else ("path", "the path of a reform")
    return Figure(name, title, panels, _NO_FORECAST)


def _around_a_change(path: Path, periods: _Periods) -> tuple[float | None, float]:
    """Moves against normal, in the months on each side of the first change that is foreseen."""

    dates, normal = periods.dates, path.old.move_rate
    extra = np.append(0, ((periods.moves - normal) * np.diff(dates)).cumsum())

    def change(start: float) -> float:
        return 12 * float(np.diff(np.interp([start, start + 1 / 12], dates, extra))[0]) / normal

    has_notice = path.stretches[0].leg.stage == "notice"
    if not (has_notice or path.law.is_temporary):
        return None, change(0.0)
    date = path.stretches[1 if has_notice else -1].start
    return change(date - 1 / 12), change(date)


def _against_the_record(path: Path, before: float | None, after: float) -> str:
    (rush,), (slump,) = observations("month_before"), observations("month_after")
    holidays = sorted(each.finding.effect or 0.0 for each in observations("during"))
    here = f"{after:+z.0%} in the first month"
    if before is not None:
        here = f"{before:+z.0%} and {after:+z.0%} in the months before and after the law "
        here += "changes" if path.stretches[0].leg.stage == "notice" else "changes back"
    delay = (
        "Half a year of move_delay was chosen to give about the German rush; no delay up to a "
        "year gives as little as the UK's"
        if path.old.spec.parameters.move_delay
        else "With no move_delay, the model gives several times those rushes for the same reforms"
    )
    return (
        f"Here moves change by {here}. Real sales changed by {rush.finding.effect:+.0%} and "
        f"{slump.finding.effect:+.0%} in the months around rises in German states, and by "
        f"{holidays[0]:+.0%} to {holidays[-1]:+.0%} during the UK's one-point holiday of 2008. "
        f"{delay} (`housing validate inaction`). {_NO_FORECAST}"
    )


def _path_sentences(path: Path, phases: Table, before: float | None, after: float) -> Iterator[str]:
    """Say what happens on the way. `before` and `after` are the changes in moves in the months
    around the start of the reform."""
    currency, legs = path.old.spec.currency, path.law.legs
    if path.stretches[0].leg.stage == "notice" and before is not None:
        yield (
            f"Against normal, moves {wording.change(before)} in the month before the law changes, "
            f"and {wording.change(after)} in the month after."
        )
    if path.law.is_temporary:
        return
    for row, leg in enumerate(legs):
        total = money_change(leg.years * phases["revenue_change"][row], currency, per="in all")
        yield f"During the {_STAGES[leg.stage].lower()}, revenue {total}."
    moves = wording.change(phases["moves_change"][len(legs)])
    revenue = money_change(phases["revenue_change"][len(legs)], currency)
    yield f"In the first year of the full reform, moves {moves} and revenue {revenue}."


def _rush_caveats(path: Path, before: float | None, after: float) -> Iterator[str]:
    if before is None or max(abs(before), abs(after)) <= _LEAST_RUSH:
        return
    if path.law.is_temporary:
        yield "This is no forecast: the model gives several times the effect of a real UK holiday."
    elif path.old.spec.parameters.move_delay:
        yield "Prices and supply do not respond, so the rush is no forecast."
    else:
        yield "This is no forecast: the model gives several times the rush seen in real reforms."


def _path_brief(brief: Brief, phases: Table, figure: Callable[[], Figure], currency: str) -> Brief:
    """The brief, with the phases of the path as its first table and the moves as its figure."""
    headings = {
        "phase": ("When", PLAIN),
        "moves_change": ("Moves", percent("against normal", 0)),
        "revenue_change": ("Change in revenue", rounded_money(currency, "a year")),
    }
    rows = range(len(phases) - YEARS_AFTER + _YEARS_IN_A_BRIEF)

    def moves_alone() -> Figure:
        whole = figure()
        return replace(whole, title="moves over time", panels=[replace(whole.panels[0], title="")])

    tables = [short_table(phases, "", headings, rows), *brief.tables]
    return replace(brief, tables=tables, figure=moves_alone)


def with_path(findings: Findings, path: Path, is_welfare: bool) -> Findings:
    periods = _periods(path)
    before, after = _around_a_change(path, periods)
    question, timing = findings.question, path.law.timing
    phases = _phase_table(path)
    if timing is not None and path.law.holiday is None:
        question += f" It takes effect {timing.describe()}."
    on_the_way = " ".join(_path_sentences(path, phases, before, after))
    # Gains, and all the figures of a temporary reform, already follow the path.
    is_long_run = not (is_welfare or path.law.is_temporary)
    paragraphs = [on_the_way, findings.answer] if is_long_run else [findings.answer, on_the_way]
    answer = "\n".join(filter(None, paragraphs))
    currency = path.old.spec.currency
    rushes = [
        Effect(
            "month_before_change", "Moves in the month before a change", percent(), before, False
        ),
        Effect("month_after_change", "Moves in the month after it", percent(), after, False),
    ]
    return replace(
        findings,
        question=question,
        answer=with_caveats(answer, _rush_caveats(path, before, after)),
        quantities=[*findings.quantities, *rushes],
        tables=[phases, *_period_tables(path, periods), *findings.tables],
        figures=lambda: [_figure(path, periods), *findings.figures()],
        diagnostics=findings.diagnostics + diagnostics.of_path(path),
        notes=[_against_the_record(path, before, after), *findings.notes],
        brief=_path_brief(findings.brief, phases, lambda: _figure(path, periods), currency),
    )
