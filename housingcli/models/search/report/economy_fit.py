"""What is said of a calibration to `calibration.economy`."""

import math

from housingcli.models.search.calibration.economy import EconomyFit, overridden
from housingcli.models.search.report import diagnostics
from housingcli.models.search.report.tables import MOMENTS, MONEY_NOTE
from housingcli.models.search.solver.equilibrium import Equilibrium
from housingcli.models.search.solver.refinement import Solved
from housingcli.models.search.spec import SearchSpec
from housingcli.models.search.spec.economy import DAYS_IN_A_QUARTER, FITTED, SET_BY
from housingcli.results import wording
from housingcli.results.brief import Brief
from housingcli.results.findings import Diagnostics, Findings, Quantity
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN, Unit, percent

_ESTIMATE = Unit(decimals=5)
_YEARLY_SHARE = percent("of the price a year", 2)
_TARGETS = {
    "price_to_income": ("Price to income", Unit("years of income", decimals=2)),
    "days_on_market": ("Time on the market", Unit("days", decimals=0)),
    "turnover": ("Turnover", percent("of owners a year", 2)),
    "ownership_rate": ("Owners", percent("of households")),
    "interest_rate": ("Real interest", percent("a year", 2)),
    "rental_yield": ("Rental yield", _YEARLY_SHARE),
    "loan_to_value": ("Borrowing limit", percent("of the price")),
}
_MET_WITHIN = 0.005
"""Turnover is set by a closed form that treats all sellers alike, and so is not met exactly."""


def economy_moments(equilibrium: Equilibrium) -> dict[str, float | None]:
    """The model's value of each target, in the target's units."""
    given = equilibrium.spec.parameters
    price, waited = equilibrium.mean_price, equilibrium.time_on_market
    return {
        "price_to_income": price and price / (4 * given.mean_income),
        "days_on_market": waited and DAYS_IN_A_QUARTER * waited,
        "turnover": 4 * equilibrium.sales / given.owner_share,
        "ownership_rate": given.owner_share,
        "interest_rate": (1 + given.interest_rate) ** 4 - 1,
        "rental_yield": price and 4 * given.rent / price,
        "loan_to_value": price and given.borrowing_limit / price,
    }


def stated_warnings(spec: SearchSpec) -> list[str]:
    """A warning if a complete spec's parameters contradict its targets."""
    if not (names := list(overridden(spec))):
        return []
    return [
        f"calibration.economy has no effect here, since every parameter is stated, and it "
        f"disagrees with {', '.join(names)}. To fit its targets, leave out those and "
        f"{', '.join(FITTED)}."
    ]


def values_note(fit: EconomyFit) -> str:
    values = [f"{name} = {getattr(fit.spec.parameters, name):.5g}" for name in fit.fitted]
    return f"Calibrated to calibration.economy: {', '.join(values)}."


def _fit_table(equilibrium: Equilibrium) -> Table:
    calibration = equilibrium.spec.calibration
    targets = dict(calibration.economy or ())
    targets |= {name: target.value for name, target in calibration.targets.items()}
    moments = economy_moments(equilibrium) | equilibrium.moments()
    labels = _TARGETS | MOMENTS
    misses = [
        None if (moment := moments[name]) is None else (moment - target) / (abs(target) or 1.0)
        for name, target in targets.items()
    ]
    columns = [
        Column("key", "Key", PLAIN, targets, shown=False),
        Column("moment", "Moment", PLAIN, [labels[name][0] for name in targets]),
        Column("target", "Target", None, targets.values()),
        Column("model", "Model", None, [moments[name] for name in targets]),
        Column("miss", "Miss", percent("", 2), misses, signed=True),
    ]
    units = [labels[name][1] for name in targets]
    return Table("economy", "Targets and model", columns, row_units=units)


def miss_warnings(equilibrium: Equilibrium) -> list[str]:
    """A sentence on the economy's targets that stated parameters keep the model from meeting."""
    moments = economy_moments(equilibrium)
    missed = [
        name
        for name, target in equilibrium.spec.calibration.economy or ()
        if not math.isclose(moments[name] or 0.0, target, rel_tol=_MET_WITHIN, abs_tol=1e-9)
    ]
    if not missed:
        return []
    return [f"With the parameters that the spec states, the model misses {', '.join(missed)}."]


def _answer(fit: EconomyFit, equilibrium: Equilibrium) -> str:
    (verdict,) = miss_warnings(equilibrium) or ["The model meets the economy's targets."]
    if not fit.fitted:
        verdict = f"Nothing was fitted: all is stated. {verdict}"
    return (
        f"{verdict} It needs upkeep of {wording.share(fit.spec.yearly_upkeep or 0.0)} of the price "
        "a year, property taxes and risk included. Check that this is plausible."
    )


def economy_findings(fit: EconomyFit, solved: Solved) -> Findings:
    equilibrium, given = solved.equilibrium, fit.spec.parameters
    names = [*FITTED, *SET_BY]
    moments = equilibrium.moments()
    quantities = [
        Quantity("yearly_upkeep", "Implied upkeep", _YEARLY_SHARE, fit.spec.yearly_upkeep),
        *(Quantity(name, name, _ESTIMATE, getattr(given, name), shown=False) for name in names),
        *(
            Quantity(name, *MOMENTS[name], moments[name], family="moment")
            for name in ("mean_price", "time_on_market", "match_success", "renter_wealth")
        ),
    ]
    columns = [
        Column("parameter", "Parameter", PLAIN, names),
        Column("estimate", "Value", _ESTIMATE, [getattr(given, name) for name in names]),
    ]
    table = _fit_table(equilibrium)
    return Findings(
        "Sets the model's parameters from the targets under calibration.economy.",
        _answer(fit, equilibrium),
        quantities,
        [table, Table("economy_parameters", "Parameters, for a quarter", columns)],
        diagnostics=diagnostics.of_solved(solved) + Diagnostics(warnings=stated_warnings(fit.spec)),
        notes=[MONEY_NOTE],
        brief=Brief("Can the model match this economy?", tables=[table.view(title="")]),
    )
