"""Table 2 of Iacoviello, Nunes and Prestipino, and the figures in their text."""

from housingcli import api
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
    }
