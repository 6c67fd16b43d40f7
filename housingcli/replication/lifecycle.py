"""Tables 2 to 15 and 17 of Cho, Li and Uren, on the Australian example."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from housingcli import api
from housingcli.models.lifecycle.calibration.earnings import to_period
from housingcli.models.lifecycle.report.tables import gain_tables
from housingcli.models.lifecycle.solver.aggregates import aggregates
from housingcli.models.lifecycle.solver.households import solve_households
from housingcli.models.lifecycle.solver.setup import Prices
from housingcli.models.lifecycle.solver.welfare import compare_welfare
from housingcli.models.lifecycle.spec import LifecycleSpec
from housingcli.replication import Recomputed
from housingcli.results.table import Table

Cells = dict[str, float | None]
_REFORMS = {
    "elasticity 2": "no-negative-gearing",
    "elasticity 0": "fixed-supply",
    "elasticity 6": "elastic-supply",
    "no redistribution": "no-redistribution",
}
_BASELINE_PRICES, _REFORM_PRICES = Prices(1.18, 0.164, 0.229, 0.0), Prices(1.16, 0.168, 0.236, 0.0)
_YEARLY_ESTIMATES = np.array([0.9407, 0.0302, 0.0805])


def _cells(table: Table, factor: float = 1.0) -> Cells:
    """Every number of a table, named by its column and the labels of its row."""
    labels = [column.values for column in table.columns if isinstance(column.values[0], str)]
    rows = [" ".join(parts) for parts in zip(*labels, strict=True)]
    return {
        f"{column.key}, {row}": None if value is None else factor * value
        for column in table.columns
        for row, value in zip(rows, column.values, strict=True)
        if value is None or isinstance(value, float)
    }


def _column(name: str, results: Mapping[str, Any], baseline: Mapping[str, Any]) -> Cells:
    stock = results["housing_stock"] / baseline["housing_stock"]
    return {f"{key}, {name}": value for key, value in {**results, "housing_stock": stock}.items()}


def _at_published_prices(spec: LifecycleSpec) -> Cells:
    old = solve_households(spec, _BASELINE_PRICES)
    new = solve_households(spec.sides_of("no-negative-gearing")[1], _REFORM_PRICES)
    by_tenure = gain_tables(compare_welfare(old, new), old)[0]
    return aggregates(old) | _cells(by_tenure)


def recompute() -> Recomputed:
    spec = api.solve("australia").calibrated
    assert isinstance(spec, LifecycleSpec)
    runs = {name: api.counterfactual(spec, reform) for name, reform in _REFORMS.items()}
    main = runs["elasticity 2"]
    baseline, change = main.results["baseline"], main.results["change"]
    steady_states = _column("baseline", baseline, baseline)
    for name, run in runs.items():
        steady_states |= _column(name, run.results["reform"], baseline)
    rebated, kept = (api.welfare(spec, _REFORMS[k]) for k in ("elasticity 2", "no redistribution"))
    tenure_changes = _cells(main.tables["tenure_changes"], 100)
    periods = {years: to_period(_YEARLY_ESTIMATES, years) for years in range(2, 6)}
    return {
        "Table 2": api.calibrate("australia").results,
        "Tables 2 and 3, model column": baseline,
        "Table 4": steady_states,
        "Table 5": tenure_changes,
        "Table 6": tenure_changes,
        "Table 7": _cells(main.tables["changes_by_income"], 100)
        | _cells(main.tables["landlords_by_mortgage"], 100),
        "Table 8": _cells(rebated.tables["by_age_income"])
        | _cells(rebated.tables["by_age"])
        | _cells(rebated.tables["by_income"]),
        "Table 9": _cells(rebated.tables["by_tenure"]),
        "Table 10": _cells(rebated.tables["by_tenure_income"]),
        "Table 11": _cells(rebated.tables["by_tenure_age"]),
        "Table 12": steady_states,
        "Table 13": _cells(kept.tables["by_tenure"]),
        "Table 14": _cells(kept.tables["by_tenure_income"]),
        "Table 15": _cells(kept.tables["by_tenure_age"]),
        "Table 17": {f"persistence, {years} years": pair[0] for years, pair in periods.items()}
        | {f"innovation variance, {years} years": pair[1] ** 2 for years, pair in periods.items()},
        "Text": {
            "price change %": 100 * change["house_price"] / baseline["house_price"],
            "rent change %": 100 * change["rent"] / baseline["rent"],
            "ownership change, points": 100 * change["ownership_rate"],
            "landlord change, points": 100 * change["landlord_rate"],
            **rebated.results,
            **{f"{key}, no redistribution": value for key, value in kept.results.items()},
        },
        "At the published prices, markets not cleared": _at_published_prices(spec),
    }
