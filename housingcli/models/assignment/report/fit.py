"""The calibration set against the data."""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

import numpy as np

from housingcli.errors import HousingError
from housingcli.models.assignment.calibration.completion import Completion
from housingcli.models.assignment.report import diagnostics, figures, tables, totals
from housingcli.models.assignment.report.tables import LOG_SD, Units
from housingcli.models.assignment.solver.setup import cost_factors
from housingcli.models.assignment.spec import AssignmentSpec
from housingcli.models.common.brief_report import short_table
from housingcli.models.protocol import Completed
from housingcli.results import wording
from housingcli.results.brief import Brief
from housingcli.results.figure import Figure
from housingcli.results.findings import Diagnostics, Findings, Quantity
from housingcli.results.table import Column, Table
from housingcli.results.units import Unit, percent, rounded_money
from housingcli.runtime import progress

T = TypeVar("T")

_CHANGE = percent()


_NAMES = {"quality": "house qualities"}


def announce(names: Sequence[str]) -> None:
    if names:
        listed = ", ".join(_NAMES.get(name, name) for name in names)
        progress.notice(f"Calibrating what the spec leaves out: {listed}.")


def _target_notes(done: Completion) -> list[str]:
    movers, years, targets = done.movers, done.spec.parameters.years, done.given.calibration.targets
    if movers.traders is None or (targets.trade_share is not None and movers.span == years):
        return []
    within = f"within {movers.span:g} years"
    origin = f"{movers.traders:.1%} trade {within}"
    if targets.trade_share is None:
        share = f"{movers.all_movers:.1%}"
        if movers.rows is None:
            origin = f"a mean stay of {targets.mean_stay:g} years implies that {share} move"
        else:
            origin = f"{share} of the {movers.rows:,} rows that answer, weighted, moved"
        origin += f" {within}, less {targets.arrivals_share:.1%} who arrive from elsewhere"
    converted = f", converted to {years} years" if movers.span != years else ""
    return [f"The trade-share target is {movers.trade_share(years):.1%}: {origin}{converted}."]


def _notes(done: Completion) -> list[str]:
    notes, data = [], done.given.data
    if data is not None and (survey := done.survey) is not None:
        notes.append(
            f"{done.equilibrium.economy.size} house types were formed after trimming the cheapest "
            f"{data.trim:.0%} of households"
            + (f" and the dearest {data.trim_top:.1%}" if data.trim_top else "")
            + f" ({survey.rows_trimmed:,} rows)."
        )
        if poor := survey.rows_without_income:
            notes.append(
                f"{poor:,} rows with an income of zero or less, after any interest, were kept."
            )
        if survey.values[-1] == data.top_code and survey.mass[-1] > 0:
            notes.append(
                f"{survey.mass[-1]:.1%} of houses are top-coded at {data.top_code:,.0f}, so the "
                "dearest types are a guess."
            )
        if done.movers.by_fifth is None:
            notes.append(
                "Without data.years_at_address, who moves cannot be checked against the survey, "
                "and the third calibration, with costs by rank, is not available."
            )
    notes += _target_notes(done)
    if (shape := done.spec.parameters.cost_shape) is not None:
        shares = done.spec.parameters.other_costs * cost_factors(
            done.equilibrium.economy.size, np.array(shape)
        )
        notes.append(
            f"Other costs are {shares[0]:.1%} at the cheapest house, "
            f"{shares[shares.size // 2]:.1%} at the middle one and {shares[-1]:.1%} at the "
            "dearest. They stand in for whatever else keeps owners from moving, so take this "
            "calibration as a second opinion."
        )
    return notes


def completed(done: Completion) -> Completed[AssignmentSpec]:
    return Completed(done.spec, diagnostics.of_completion(done), _notes(done), done.fitted)


def by_elasticity(
    spec: AssignmentSpec,
    own: Table,
    others: Mapping[float, T | HousingError],
    table: Callable[[T], Table],
) -> dict[str, Table]:
    """The table `own`, and the same for each other elasticity, under the labels of a figure's
    lines."""
    made = {f"Elasticity {spec.parameters.elasticity:.3g}" if others else "": own}
    for elasticity, other in others.items():
        if isinstance(other, HousingError):
            progress.notice(f"The figures leave out the elasticity {elasticity:.3g}: {other}")
        else:
            made[f"Elasticity {elasticity:.3g}"] = table(other)
    return made


def _fit_table(done: Completion) -> Table:
    spec, found = done.spec, done.equilibrium
    assert spec.economy is not None
    units, economy = Units.of(spec), found.economy
    incomes = np.array(spec.economy.income)
    values = np.array(spec.economy.value or np.full(incomes.size, np.nan))
    spent = found.consumption + found.property_tax_paid
    columns = [
        Column("value", "Value, data", units.price, values),
        Column("price", "Price, model", units.price, found.prices),
        Column("price_gap", "Gap", percent("", 2), found.prices / values - 1),
        Column("income", "Income, data", units.income, incomes),
        Column("model_income", "Consumption, model", units.income, spent),
        Column("income_gap", "Gap", _CHANGE, spent / incomes - 1),
        Column("drift", "Drift", _CHANGE, economy.incomes * economy.mean_income / incomes - 1),
        Column("quality", "Quality", Unit("utility"), economy.quality, shown=False),
    ]
    return Table("fit", "Fit by house type", [*tables.type_columns(incomes.size), *columns], False)


def _moves_table(done: Completion) -> Table | None:
    if (observed := done.spec.calibration.targets.moves_by_fifth) is None:
        return None
    found, units = done.equilibrium, Units.of(done.spec)
    scaled = np.array(observed) * found.trade_share / np.mean(observed)
    table = tables.quintile_table([("model", "Model", units.trade, found.sellers)])
    columns = [
        Column("data_scaled", "Data, scaled", units.trade, scaled),
        Column("data_moved_in", "Data", percent("moved in lately"), observed),
    ]
    note = (
        "The data count first-time buyers and arrivals, whom the model lacks, so they are scaled "
        "to its trade share. "
        + (
            "The costs are fitted to them."
            if "cost_shape" in done.fitted
            else "The pattern is not fitted."
        )
    )
    return Table("moves", "Moves by the value of the house", [*table.columns, *columns], note=note)


def _shape_quantities(done: Completion) -> list[Quantity]:
    given, found = done.spec.parameters, done.equilibrium
    persistence, is_power = given.income_persistence, given.income_persistence is not None
    quantities = [
        Quantity(
            "drift",
            "Drift of incomes by house rank",
            Unit("linear, quadratic, cubic", decimals=3),
            given.drift,
            not is_power or any(given.drift or ()),
        ),
        Quantity(
            "income_persistence",
            "Persistence of incomes",
            Unit("exponent", decimals=3),
            persistence,
            is_power,
        ),
        Quantity(
            "cost_shape",
            "Other costs by house rank",
            Unit("linear, quadratic", decimals=3),
            given.cost_shape,
            bool(given.cost_shape),
        ),
    ]
    if done.survey is not None and found.taxes.statute.jumps.any():
        quantities += [
            Quantity(
                "at_notches_data",
                "Houses at a notch, data",
                tables.HOUSEHOLDS,
                done.survey.at_notches,
            ),
            Quantity(
                "at_notches", "Houses at a notch, model", tables.HOUSEHOLDS, found.is_bunched.mean()
            ),
        ]
    return quantities


def _fit_answer(done: Completion) -> str:
    spec, miss = done.spec, done.price_miss
    target = spec.calibration.targets.trade_share
    answer = (
        f"In the model, {wording.share(done.equilibrium.trade_share, figures=3)} of owners move "
        f"within {spec.parameters.years} years"
    )
    answer += "." if target is None else f"; the target is {wording.share(target, figures=3)}."
    if miss is None:
        return f"{answer} There are no observed prices to compare."
    prices = "match the data" if miss < 1e-6 else f"miss the data by up to {wording.share(miss)}"
    return (
        f"{answer} Its house prices {prices}. Owners' incomes are within "
        f"{wording.share(done.income_miss)} of the data, outside the cheapest and the dearest "
        "tenth of houses."
    )


def _fit_brief(spec: AssignmentSpec, fit: Table) -> Brief:
    price, income = rounded_money(spec.currency), rounded_money(spec.currency, "a year")
    headings = {
        "rank": ("House rank", percent("", 0)),
        "value": ("Price, data", price),
        "price": ("Price, model", price),
        "income": ("Income, data", income),
        "model_income": ("Income, model", income),
    }
    if fit["value"][0] is None:
        del headings["value"]
    rows = np.unique((len(fit) * np.array([0.1, 0.3, 0.5, 0.7, 0.9])).astype(int))
    question = "How closely does the model match house prices, incomes and the number of moves?"
    return Brief(question, tables=[short_table(fit, "", headings, rows)])


def fit_findings(
    done: Completion, others: Callable[[], Mapping[float, Completion | HousingError]]
) -> Findings:
    spec, found, units = done.spec, done.equilibrium, Units.of(done.spec)
    fit, target = _fit_table(done), spec.calibration.targets.trade_share
    price_miss, income_miss = done.price_miss, done.income_miss
    rows = np.unique(np.round(np.linspace(0, len(fit) - 1, 11)).astype(int))
    excerpt = [
        Column(c.key, c.label, c.unit, [c.values[row] for row in rows], shown=c.shown)
        for c in fit.columns
    ]
    moves = _moves_table(done)
    quantities = [
        Quantity("shock_sd", "Income shock", LOG_SD, spec.parameters.shock_sd),
        *_shape_quantities(done),
        Quantity("trade_share_target", "Moving, target", units.trade, target),
        Quantity("trade_share", "Moving, model", units.trade, found.trade_share),
        Quantity("mean_price", "Mean house price", units.price, found.mean_price),
        Quantity("max_price_gap", "Largest miss in price", percent("", 2), price_miss),
        Quantity("max_income_gap", "Largest miss in income, 10th to 90th", _CHANGE, income_miss),
    ]
    fitted = ", ".join(done.fitted) or "nothing (all is stated, and calibration.free is empty)"

    def draw() -> list[Figure]:
        fits = by_elasticity(spec, fit, others(), _fit_table)
        return [figures.fit_figure(fits, units, moves)]

    return Findings(
        f"Fits {fitted} by the method '{spec.calibration.method}', for {len(fit)} house types "
        f"under {tables.describe_policy(spec)}, and compares the equilibrium with the data.",
        _fit_answer(done),
        quantities,
        [
            fit,
            Table("fit_excerpt", "Fit at selected house types", excerpt, saved=False),
            *filter(None, [moves]),
            *totals.actual_tables(spec, found),
        ],
        draw,
        diagnostics.of_equilibrium(found)
        + Diagnostics({}, done.fit.iterations if done.fit else 0, diagnostics.of_completion(done))
        + Diagnostics(warnings=diagnostics.drift_warnings(spec, found)),
        _notes(done),
        _fit_brief(spec, fit),
    )
