"""Tables 2 to 15 and 17 of Cho, Li and Uren, on the Australian example.

The paper's quintiles are read as its five income states, which its row averages fit.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from housingcli import api
from housingcli.models.lifecycle.calibration.earnings import to_period
from housingcli.models.lifecycle.report.quantities import LABELS
from housingcli.models.lifecycle.report.tables import change_tables, gain_tables
from housingcli.models.lifecycle.solver.aggregates import aggregates
from housingcli.models.lifecycle.solver.comparison import Pair
from housingcli.models.lifecycle.solver.groups import TENURES, by_income_state
from housingcli.models.lifecycle.solver.households import solve_households
from housingcli.models.lifecycle.solver.setup import Prices
from housingcli.models.lifecycle.solver.welfare import compare_welfare
from housingcli.models.lifecycle.spec import LifecycleSpec
from housingcli.results.table import Table
from housingcli.studies.replicate import Cells, Recomputed
from housingcli.studies.replicate.lifecycle.closest import closest_columns
from housingcli.studies.replicate.lifecycle.runs import Runs

_BASELINE_PRICES, _REFORM_PRICES = Prices(1.18, 0.164, 0.229, 0.0), Prices(1.16, 0.168, 0.236, 0.0)
_YEARLY_ESTIMATES = np.array([0.9407, 0.0302, 0.0805])
_LABELS = {key: label for key, (label, _) in LABELS.items()} | {
    "ownership_rate": "Owners",
    "housing_stock": "Housing stock over the baseline's",
    "landlord_cost": "Fixed cost of being a landlord",
    "discount_factor": "Discount factor for five years",
    "ownership_premium": "Utility premium of owning",
    "consumption_share": "Share of non-housing consumption",
    "investment": "Value let (% change)",
    "landlord_debt": "Landlords' debt (% change)",
    "relative_change": "Landlords by fifth of mortgage (% change)",
    "welfare_gain": "Mean gain",
    "mean_gain": "Mean gain",
    "median_gain": "Median gain",
    "gain_sd": "Standard deviation of gains",
    "winners_share": "Share that gains",
}
ROW_NAMES = {
    **{f"^{key}$": label for key, label in _LABELS.items()},
    **{f"^{key}, ": f"{label}: " for key, label in _LABELS.items()},
    **{rf": {tenure}\b": f": {tenure.lower()}s" for tenure in TENURES},
    r"(\d\d-\d\d)": r"aged \1",
    r"(\w) (Q\d)": r"\1 in \2",
    "elasticity": "reform at a supply elasticity of",
    r", (\d years)": r" over \1",
    " %$": ", %",
}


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


def _gains(pair: Pair) -> tuple[dict[str, Cells], Cells]:
    """The tables by name, and the headlines."""
    gains = compare_welfare(pair.baseline, pair.reform)
    tables, everyone = gain_tables(gains, pair.baseline, by_income=by_income_state), gains.of()
    return {table.name: _cells(table) for table in tables}, {
        "welfare_gain": everyone.period.mean,
        "median_gain": everyone.period.median,
        "winners_share": everyone.winners,
    }


def recompute(runs: Runs) -> Recomputed:
    experiment = runs.as_published
    spec = experiment.spec
    pairs = {
        "elasticity 2": experiment.rebated,
        "elasticity 0": experiment.solve("fixed-supply"),
        "elasticity 6": experiment.solve("elastic-supply"),
        "no redistribution": experiment.not_rebated,
    }
    main = pairs["elasticity 2"]
    baseline, reform = aggregates(main.baseline), aggregates(main.reform)
    steady_states = _column("baseline", baseline, baseline)
    for name, pair in pairs.items():
        steady_states |= _column(name, aggregates(pair.reform), baseline)
    (rebated, headlines), (kept, headlines_kept) = _gains(main), _gains(pairs["no redistribution"])
    by_income, tenure_changes, by_mortgage = (
        _cells(table, 100) for table in change_tables(main.baseline, main.reform, by_income_state)
    )
    periods = {years: to_period(_YEARLY_ESTIMATES, years) for years in range(2, 6)}
    uncleared, cleared = closest_columns(spec, _BASELINE_PRICES)
    return {
        "Table 2": api.calibrate("australia").results,
        "Tables 2 and 3, model column": baseline,
        "Table 4": steady_states,
        "Table 5": tenure_changes,
        "Table 6": tenure_changes,
        "Table 7": by_income | by_mortgage,
        "Table 8": rebated["by_age_income"] | rebated["by_age"] | rebated["by_income"],
        "Table 9": rebated["by_tenure"],
        "Table 10": rebated["by_tenure_income"],
        "Table 11": rebated["by_tenure_age"],
        "Table 12": steady_states,
        "Table 13": kept["by_tenure"],
        "Table 14": kept["by_tenure_income"],
        "Table 15": kept["by_tenure_age"],
        "Table 17": {f"persistence, {years} years": pair[0] for years, pair in periods.items()}
        | {f"innovation variance, {years} years": pair[1] ** 2 for years, pair in periods.items()},
        "Text": {
            "price change %": 100 * (reform["house_price"] / baseline["house_price"] - 1),
            "rent change %": 100 * (reform["rent"] / baseline["rent"] - 1),
            "ownership change, points": 100
            * (reform["ownership_rate"] - baseline["ownership_rate"]),
            "landlord change, points": 100 * (reform["landlord_rate"] - baseline["landlord_rate"]),
            **headlines,
            **{f"{key}, no redistribution": value for key, value in headlines_kept.items()},
        },
        "At the published prices, markets not cleared": _at_published_prices(spec),
        "Closest fit, baseline not cleared": uncleared,
        "Closest fit, baseline cleared": cleared,
    }
