"""The calibration set against the data."""

from collections.abc import Callable

import numpy as np

from housingcli import progress
from housingcli.errors import HousingError
from housingcli.models.assignment import figures, tables
from housingcli.models.assignment.completion import Completion, complete_spec
from housingcli.models.assignment.spec import AssignmentSpec
from housingcli.models.assignment.tables import LOG_SD, Units, preset_remarks
from housingcli.results.figure import Figure
from housingcli.results.findings import Diagnostics, Findings, Quantity
from housingcli.results.table import Column, Table
from housingcli.results.units import Unit, percent

_CHANGE = percent()


def at_elasticities(
    spec: AssignmentSpec, own: Table, make: Callable[[Completion], Table]
) -> dict[str, Table]:
    """`own`, and its like for each elasticity that the figures add, calibrated anew."""
    assert spec.economy is not None
    others = [value for value in spec.figures.elasticities if value != spec.parameters.elasticity]
    if not others or spec.economy.value is None:
        return {"": own}
    made = {f"Elasticity {spec.parameters.elasticity:.3g}": own}
    free = ["quality", "drift"] + ["shock_sd"] * (spec.calibration.targets.trade_share is not None)
    for elasticity in others:
        varied = spec.changed(parameters={"elasticity": elasticity}, calibration={"free": free})
        try:
            made[f"Elasticity {elasticity:.3g}"] = make(complete_spec(varied, None, True))
        except HousingError as error:
            progress.notice(f"The figures leave out the elasticity {elasticity:.3g}: {error}")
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


def fit_findings(done: Completion) -> Findings:
    spec, found, units = done.spec, done.equilibrium, Units.of(done.spec)
    fit, target = _fit_table(done), spec.calibration.targets.trade_share
    price_miss, income_miss = done.price_miss, done.income_miss
    rows = np.unique(np.round(np.linspace(0, len(fit) - 1, 11)).astype(int))
    excerpt = [
        Column(c.key, c.label, c.unit, [c.values[row] for row in rows], shown=c.shown)
        for c in fit.columns
    ]
    drift = Unit("linear, quadratic, cubic", decimals=3)
    quantities = [
        Quantity("shock_sd", "Income shock", LOG_SD, spec.parameters.shock_sd),
        Quantity("drift", "Drift of incomes by house rank", drift, spec.parameters.drift),
        Quantity("trade_share_target", "Moving, target", units.trade, target),
        Quantity("trade_share", "Moving, model", units.trade, found.trade_share),
        Quantity("mean_price", "Mean house price", units.price, found.mean_price),
        Quantity("max_price_gap", "Largest miss in price", percent("", 2), price_miss),
        Quantity("max_income_gap", "Largest miss in income, 10th to 90th", _CHANGE, income_miss),
    ]
    notes, remarks = preset_remarks(spec)
    fitted = ", ".join(done.fitted) or "nothing (all is stated, and calibration.free is empty)"

    def draw() -> list[Figure]:
        fits = at_elasticities(spec, fit, _fit_table)
        return [figures.fit_figure(fits, units)]

    return Findings(
        f"Fits {fitted} by the method '{spec.calibration.method}', for {len(fit)} house types "
        f"under {tables.describe_policy(spec)}, and compares the equilibrium with the data.",
        f"With an income shock of {spec.parameters.shock_sd:.3f}, "
        f"{found.trade_share:.1%} of households move in {spec.parameters.years} years"
        + ("." if target is None else f"; the target is {target:.1%}."),
        quantities,
        [fit, Table("fit_excerpt", "Fit at selected house types", excerpt, saved=False)],
        draw,
        found.diagnostics + remarks + Diagnostics({}, done.iterations, done.warnings),
        [*notes, *done.notes],
    )
