"""Table 2 of Iacoviello, Nunes and Prestipino, and the figures and claims in their text."""

from functools import cache

from housingcli import api
from housingcli.results.figure import Figure
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN, percent
from housingcli.studies.replicate import Recomputed

_PARTS = {"total": "gain", "short run": "short_run", "long run": "long_run", "variance": "variance"}
_VOLATILITIES = {
    "consumption": "consumption_sd",
    "GDP": "gdp_sd",
    "HP-filtered GDP": "filtered_gdp_sd",
    "borrowers' consumption": "borrower_consumption_sd",
    "savers' consumption": "saver_consumption_sd",
    "house price": "house_price_sd",
}
_OTHER_RULES = {
    "tax in booms only, 0.03": {"housing_tax_elasticity": 0.03, "rule": "booms_only"},
    "subsidy in slumps only, 0.03": {"housing_tax_elasticity": 0.03, "rule": "slumps_only"},
    "debt tax, 0.03": {"debt_tax_elasticity": 0.03},
    "debt tax, 0.04": {"debt_tax_elasticity": 0.04},
}


@cache
def _gains_from(rule: str) -> tuple[float, float]:
    """The gains of borrowers and of savers from one of the rules of section 5."""
    overrides = {"reforms.other": {"policy": _OTHER_RULES[rule]}}
    results = api.welfare("us-credit", "other", overrides=overrides).results
    return results["borrower_gain"], results["saver_gain"]


def _section_5() -> dict[str, float | None]:
    cells: dict[str, float | None] = {}
    for rule in _OTHER_RULES:
        borrower, saver = gains = _gains_from(rule)
        cells[f"{rule}: borrower, %"], cells[f"{rule}: saver, %"] = 100 * borrower, 100 * saver
        cells[f"{rule}: groups that gain"] = sum(gain > 0 for gain in gains)
    return cells


def exhibits() -> list[Table | Figure]:
    borrowers, savers = zip(*map(_gains_from, _OTHER_RULES), strict=True)
    unit = percent("of consumption", 3)
    columns = [
        Column("rule", "Rule and elasticity", PLAIN, _OTHER_RULES),
        Column("borrower_gain", "Borrowers", unit, borrowers, signed=True),
        Column("saver_gain", "Savers", unit, savers, signed=True),
    ]
    note = "The paper draws these gains in Figures 6, 8 and 11, and prints none of them."
    return [Table("other_rules", "credit: gains from the rules of section 5", columns, note=note)]


def recompute() -> Recomputed:
    gains, found = api.welfare("us-credit", tax=0.03).results, api.solve("us-credit").results
    frontier = api.laffer("us-credit", "0.02:0.03:0.005")
    in_slumps = frontier.tables["laffer"]["saver_gain_slump"]
    return {
        "Table 2": {
            f"{group}: {part}, %": 100 * gains[f"{group}_{key}"]
            for group in ("borrower", "saver")
            for part, key in _PARTS.items()
        },
        "Section 2.6": {
            "wealth over annual GDP": found["wealth_to_gdp"],
            "debt over annual GDP": found["debt_to_gdp"],
            **{f"volatility of {name}, %": 100 * found[k] for name, k in _VOLATILITIES.items()},
        },
        "Sections 3 and 4": {
            "multiplier in the risky steady state": found["risky_multiplier"],
            "best elasticity at no cost to savers": frontier.results["best_tax"],
            "savers' loss from 0.025 begun in a slump, %": -100 * in_slumps[1],
        },
        "Section 5": _section_5(),
    }
