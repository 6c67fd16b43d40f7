"""Table 1 of Eerola and Määttänen, and the figures in their text."""

from housingcli import api
from housingcli.studies.replicate import Cells, Recomputed
from housingcli.studies.replicate.search.runs import Runs

_COLUMNS = {
    "owners' wealth": "owner_wealth",
    "renters' wealth": "renter_wealth",
    "price": "mean_price",
    "time on market": "time_on_market",
    "price dispersion": "price_cv",
    "matches that trade": "match_success",
}
ROW_NAMES = {
    "^matching": "match efficiency",
    "limit": "borrowing limit",
    ",? %$": ", %",
    "^time on market$": "time on market (quarters)",
}


def recompute(runs: Runs) -> Recomputed:
    table: Cells = {
        f"{row}: {column}, % change": 100 * run["change"][key] / abs(run["baseline"][key])
        for row, run in runs.experiments.items()
        for column, key in _COLUMNS.items()
    }
    fitted = api.calibrate("finland").results
    baseline = runs.baseline.results
    prices = runs.baseline.tables["prices"]
    quantiles = dict(zip(prices["rank"], prices["price"], strict=True))
    untaxed = runs.under("tax 0")["time_on_market"]
    text = {
        "mean price": baseline["mean_price"],
        "renters' wealth": baseline["renter_wealth"],
        "time on market": baseline["time_on_market"],
        "failed matches %": 100 * (1 - baseline["match_success"]),
        "price dispersion %": 100 * baseline["price_cv"],
        "unhappy renters %": 100 * baseline["unhappy_renters"],
        "price at the 0.4% quantile": quantiles[0.004],
        "lowest price (ours: 0.01% quantile)": quantiles[0.0001],
        "matches that trade at limit 10.95": runs.under("limit 10.95")["match_success"],
        "price dispersion at limit 12.41, % change": table[
            "limit 12.41: price dispersion, % change"
        ],
        "time on market added by the tax, %": 100 * (baseline["time_on_market"] / untaxed - 1),
    }
    names = "discount_factor", "renting_disutility", "match_efficiency"
    calibration = {name.replace("_", " "): fitted[name] for name in names}
    return {"Table 1": table, "Text": text, "Calibration": calibration}
