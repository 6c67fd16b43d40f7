"""What `counterfactual` and `welfare` say of a reform that ends, such as a tax holiday."""

from dataclasses import replace

from housingcli.models.common import brief_report as parts
from housingcli.models.inaction.report import answers, diagnostics
from housingcli.models.inaction.report.reform import who_gains
from housingcli.models.inaction.report.tables import (
    HOUSEHOLDS,
    Units,
    describe_policy,
    steady_quantities,
)
from housingcli.models.inaction.solver.gains import ranked_gaps
from housingcli.models.inaction.solver.path import Path
from housingcli.parsing.rates import rate_text
from housingcli.results import wording
from housingcli.results.brief import Brief, KeyNumber
from housingcli.results.findings import Effect, Findings, Quantity, side_by_side
from housingcli.results.units import Unit, percent, rounded_money

_MOVES = Unit("moves per household", decimals=4)


def _question(path: Path) -> str:
    start, holiday = describe_policy(path.old.spec), path.law.holiday
    if holiday is None:
        reform = describe_policy(path.law.reform, path.old.spec)
        return f"Starts from the steady state under {start}. The reform has {reform}."
    return (
        f"Follows households from the steady state under {start} through a {holiday.years:g}-year "
        f"holiday at {rate_text(holiday.tax)}, after which the tax is "
        f"{rate_text(path.lasting.tax)}."
    )


def _brief(path: Path, moves_change: float) -> Brief:
    today, currency = path.today, path.old.spec.currency
    once, net = rounded_money(currency, "in total, per owner"), today.gain + today.revenue_change
    numbers = [
        KeyNumber("present_value", "Gain to owners", once, today.gain, True, answers.OWNERS_GAIN),
        parts.revenue_number("revenue_present_value", once, today.revenue_change),
        KeyNumber("net_present_value", "Net gain", once, net, True, answers.NET_GAIN),
        replace(
            parts.change_number("holiday_moves_change", "moves", moves_change),
            unit=percent("while it lasts", 0),
        ),
    ]
    lasting_keys = ("gain_today", "revenue_change_today", "net_gain_today", "moves_change")
    numbers = [
        replace(number, stands_for=key) for number, key in zip(numbers, lasting_keys, strict=True)
    ]
    words = ("gain a total of", "lose a total of", parts.GAIN_OR_LOSE[2])
    finding = (
        f"Owners {parts.money_change(today.gain, currency, words, 'each')}, "
        f"and revenue {parts.money_change(today.revenue_change, currency, per='per owner')}"
    )
    return Brief(finding=finding, numbers=numbers)


def temporary_findings(path: Path, is_welfare: bool) -> Findings:
    old, new, today = path.old, path.lasting, path.today
    parameters, units = old.spec.parameters, Units(old.spec.currency)
    during = [stretch for stretch in path.stretches[:-1] if stretch.leg.stage != "notice"]
    moves = sum(float(stretch.moves.sum()) for stretch in during)
    normal = old.move_rate * sum(stretch.leg.years for stretch in during)
    after, net = float(path.stretches[-1].moves[:12].sum()), today.gain + today.revenue_change
    when = "in the holiday" if path.law.holiday else "while the reform lasts"
    quantities = [
        Quantity("holiday_moves", f"Moves {when}", _MOVES, moves),
        Quantity("normal_moves", "Moves in as long a normal time", _MOVES, normal),
        Quantity(
            "first_day_moves",
            "Moving on its first day",
            HOUSEHOLDS,
            during[0].first_day_moves,
            shown=not parameters.move_delay,
        ),
        Quantity("moves_year_after", "Moves in the year after", _MOVES, after),
        Effect("present_value", "Gain to households, present value", units.once, today.gain),
        Effect(
            "revenue_present_value",
            "Change in revenue, present value",
            units.once,
            today.revenue_change,
        ),
        Effect("net_present_value", "Net gain, present value", units.once, net),
    ]
    brief = _brief(path, moves / normal - 1)
    answer = (
        f"Moves {wording.change(moves / normal - 1)} {when}, and "
        f"{wording.change(after / old.move_rate - 1)} in the year after. {brief.finding}, which "
        f"leaves {parts.gain_or_loss(net, units.currency)} per owner, all in present value."
    )
    tables, notes = [], ["Revenue is in the consistent accounting: it counts every move."]
    if is_welfare:
        ranked, yearly = ranked_gaps(old), parameters.discount_rate * parameters.households
        shares, groups = who_gains(ranked, today.by_gap(ranked), today.revenue_change, units)
        quantities += [
            Effect(
                "welfare_gain", "Gain, as a yearly equivalent", units.total, yearly * today.gain
            ),
            Effect("net_gain", "Net gain, as a yearly equivalent", units.total, yearly * net),
            *shares,
        ]
        tables.append(groups)
        brief = replace(brief, tables=[answers.groups_table(groups, units.currency)])
        notes.append("A yearly equivalent is the sum, paid for ever, with the same present value.")
    else:
        sides = side_by_side(steady_quantities(old), steady_quantities(new))
        differ = new.tax != old.tax or new.spec.parameters != parameters
        quantities += [replace(quantity, shown=quantity.shown and differ) for quantity in sides]
        notes.append("The baseline and reform results are the steady states before and long after.")
    change = Effect(
        "holiday_moves_change", f"Change in moves {when}", percent(), moves / normal - 1
    )
    quantities.append(change)
    checked = diagnostics.of_states(old, new)
    return Findings(_question(path), answer, quantities, tables, tuple, checked, notes, brief)
