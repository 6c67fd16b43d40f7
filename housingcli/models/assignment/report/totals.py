"""Cash flows and totals, as a treasury counts them, and the actual figures beside them."""

from housingcli.models.assignment.solver.equilibrium import Equilibrium
from housingcli.models.assignment.spec import AssignmentSpec
from housingcli.results.findings import Quantity
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN, Unit, money, percent

_SALES = Unit("sales a year", decimals=0)
_LARGE_MISS = 1.25


def total_unit(spec: AssignmentSpec) -> Unit:
    return money(spec.currency, "a year")


def cash_revenue(spec: AssignmentSpec, found: Equilibrium) -> float:
    """What the treasury receives from each household in an average year of the period."""
    return float(found.duty_per_period / spec.parameters.years + found.property_tax_paid.mean())


def cash_quantities(spec: AssignmentSpec, found: Equilibrium) -> list[Quantity]:
    years, count, cash = spec.parameters.years, spec.covered_households, cash_revenue(spec, found)
    sales = found.trade_share / years
    quantities = [
        Quantity(
            "cash_revenue",
            "Tax revenue, in cash",
            money(spec.currency, "per household and year", 1),
            cash,
        ),
        Quantity("yearly_sales", "Sales", percent("of households a year", 2), sales, count is None),
    ]
    if count is None:
        return quantities
    return [
        *quantities,
        Quantity("households", "Households covered", Unit("households", decimals=0), count, False),
        Quantity("total_sales", "Total sales", _SALES, count * sales),
        Quantity(
            "total_revenue", "Total revenue, as an annuity", total_unit(spec), count * found.revenue
        ),
        Quantity("total_cash_revenue", "Total revenue, in cash", total_unit(spec), count * cash),
    ]


def coverage_notes(spec: AssignmentSpec) -> list[str]:
    assert spec.economy is not None
    if (count := spec.covered_households) is None:
        return []
    trimmed = ""
    if (coverage := spec.economy.coverage) < 1:
        trimmed = f", the {coverage:.0%} of {spec.parameters.households:,.0f} that trimming leaves"
    return [f"Totals are for {count:,.0f} households{trimmed}."]


def cash_notes(spec: AssignmentSpec, found: Equilibrium) -> list[str]:
    note = (
        f"An annuity spreads the tax on a period's sales at interest, dividing it by "
        f"{found.economy.annuity:.2f}; it is what gains and `balance` use. Cash divides it by the "
        f"{spec.parameters.years} years. Both count only owners who move, at most once a period."
    )
    return [note, *coverage_notes(spec)]


def _against_actual(spec: AssignmentSpec, found: Equilibrium) -> dict[str, tuple[float, float]]:
    actual, yearly = spec.calibration.actual, (spec.covered_households or 0) / spec.parameters.years
    pairs = {
        "sales": (actual.sales, yearly * found.trade_share),
        "receipts": (actual.receipts, yearly * found.duty_per_period),
    }
    return {key: (stated, model) for key, (stated, model) in pairs.items() if stated and yearly}


def actual_tables(spec: AssignmentSpec, found: Equilibrium) -> list[Table]:
    pairs = _against_actual(spec, found)
    columns = [
        Column("quantity", "Quantity", PLAIN, pairs),
        Column("actual", "Actual", None, [actual for actual, _ in pairs.values()]),
        Column("model", "Model", None, [model for _, model in pairs.values()]),
        Column(
            "ratio",
            "Model",
            percent("of actual", 0),
            [model / actual for actual, model in pairs.values()],
        ),
    ]
    units = [_SALES if key == "sales" else total_unit(spec) for key in pairs]
    return (
        [Table("actual", "The model beside actual totals, in cash", columns, row_units=units)]
        if pairs
        else []
    )


def actual_warnings(spec: AssignmentSpec, found: Equilibrium) -> list[str]:
    ratios = {key: model / actual for key, (actual, model) in _against_actual(spec, found).items()}
    missed = [
        f"{ratio:.0%} of actual {key}"
        for key, ratio in ratios.items()
        if not 1 / _LARGE_MISS < ratio < _LARGE_MISS
    ]
    warning = (
        f"The model finds {' and '.join(missed)}, so its totals are no costing. It has no "
        "first-time buyers, investors, estates or second moves in a period. Check `households` and "
        "the trade share, or use the `costing` model for revenue."
    )
    return [warning] if missed else []
