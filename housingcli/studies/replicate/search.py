"""Table 1 of Eerola and Määttänen, and the figures in their text."""

from housingcli import api
from housingcli.studies.replicate import Recomputed

_ROWS = {
    "matching 1.0": "easy-matching",
    "matching 0.6": "hard-matching",
    "limit 12.41": "limit-85",
    "limit 10.95": "limit-75",
    "tax 0": "abolish",
    "tax 3.2%": "double",
}
_COLUMNS = {
    "owners' wealth": "owner_wealth",
    "renters' wealth": "renter_wealth",
    "price": "mean_price",
    "time on market": "time_on_market",
    "price dispersion": "price_cv",
    "matches that trade": "match_success",
}


def recompute() -> Recomputed:
    runs = {row: api.counterfactual("finland", reform).results for row, reform in _ROWS.items()}
    table: dict[str, float | None] = {
        f"{row}: {column}, % change": 100 * run["change"][key] / abs(run["baseline"][key])
        for row, run in runs.items()
        for column, key in _COLUMNS.items()
    }
    solved, fitted = api.solve("finland"), api.calibrate("finland").results
    found, prices = solved.results, solved.tables["prices"]
    quantiles = dict(zip(prices["rank"], prices["price"], strict=True))
    untaxed = runs["tax 0"]["reform"]["time_on_market"]
    text = {
        "mean price": found["mean_price"],
        "renters' wealth": found["renter_wealth"],
        "time on market": found["time_on_market"],
        "failed matches %": 100 * (1 - found["match_success"]),
        "price dispersion %": 100 * found["price_cv"],
        "unhappy renters %": 100 * found["unhappy_renters"],
        "price at the 0.4% quantile": quantiles[0.004],
        "lowest price (ours: 0.01% quantile)": quantiles[0.0001],
        "matches that trade at limit 10.95": runs["limit 10.95"]["reform"]["match_success"],
        "price dispersion at limit 12.41, % change": table[
            "limit 12.41: price dispersion, % change"
        ],
        "time on market added by the tax, %": 100 * (found["time_on_market"] / untaxed - 1),
    }
    names = "discount_factor", "renting_disutility", "match_efficiency"
    calibration = {name.replace("_", " "): fitted[name] for name in names}
    return {"Table 1": table, "Text": text, "Calibration": calibration}
