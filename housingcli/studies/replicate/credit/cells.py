"""Table 2 of Iacoviello, Nunes and Prestipino, and the figures in their text."""

from housingcli import api
from housingcli.studies.replicate import Cells, Recomputed
from housingcli.studies.replicate.credit.runs import EXAMPLE, Runs

_PARTS = {"total": "gain", "short run": "short_run", "long run": "long_run", "variance": "variance"}
_VOLATILITIES = {
    "consumption": "consumption_sd",
    "GDP": "gdp_sd",
    "HP-filtered GDP": "filtered_gdp_sd",
    "borrowers' consumption": "borrower_consumption_sd",
    "savers' consumption": "saver_consumption_sd",
    "house price": "house_price_sd",
}
ROW_NAMES = {
    r"^(borrower|saver):": r"\1s' gain:",
    r"(borrower|saver), %": r"\1s' gain, %",
    r", (0\.0\d):": r" at an elasticity of \1:",
}


def _section_5(runs: Runs) -> Cells:
    cells: Cells = {}
    for rule, (borrower, saver) in runs.other_gains.items():
        cells[f"{rule}: borrower, %"] = 100 * borrower
        cells[f"{rule}: saver, %"] = 100 * saver
        cells[f"{rule}: groups that gain"] = sum(gain > 0 for gain in (borrower, saver))
    return cells


def recompute(runs: Runs) -> Recomputed:
    gains = runs.gains
    solved = runs.baseline.results
    frontier = api.laffer(EXAMPLE, "0.02:0.03:0.005")
    in_slumps = frontier.tables["laffer"]["saver_gain_slump"]
    return {
        "Table 2": {
            f"{group}: {part}, %": 100 * gains[f"{group}_{key}"]
            for group in ("borrower", "saver")
            for part, key in _PARTS.items()
        },
        "Section 2.6": {
            "wealth over annual GDP": solved["wealth_to_gdp"],
            "debt over annual GDP": solved["debt_to_gdp"],
            **{f"volatility of {name}, %": 100 * solved[k] for name, k in _VOLATILITIES.items()},
        },
        "Sections 3 and 4": {
            "multiplier in the risky steady state": solved["risky_multiplier"],
            "best elasticity at no cost to savers": frontier.results["best_tax"],
            "savers' loss from 0.025 begun in a slump, %": -100 * in_slumps[1],
        },
        "Section 5": _section_5(runs),
    }
