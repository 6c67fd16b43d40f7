"""Table 1 of Määttänen and Terviö, and the figures in their text, on the synthetic Helsinki."""

from housingcli import api
from housingcli.studies.replicate import Cells, Recomputed
from housingcli.studies.replicate.assignment.runs import ELASTICITIES, Runs

_ROWS = {
    "calibrated": "property-tax",
    "low costs": "low-costs",
    "high costs": "high-costs",
    "small shocks": "small-shocks",
    "large shocks": "large-shocks",
    "small quality steps": "similar-houses",
    "large quality steps": "varied-houses",
}
_COLUMNS = {
    "gain": ("welfare_cost", 1.0),
    "revenue": ("revenue", 1.0),
    "trade %": ("trade_share", 100.0),
    "winners %": ("winners_share", 100.0),
    "price, 000": ("mean_price", 1e-3),
}
ROW_NAMES = {
    r"price, 000 (at .*)": r"mean price \1 (€ thousand)",
    r"(gain|revenue) (at .*)": r"\1 \2 (€ a year)",
    r"trade % (at .*)": r"owners who move \1 (%)",
    r"winners % (at .*)": r"winners \1 (%)",
    "shock sd, ": "standard deviation of shocks at ",
    r"revenue peak %, (.*)": r"revenue peak at \1 (%)",
    "marginal cost": "marginal cost of funds",
}


def recompute(runs: Runs) -> Recomputed:
    table: Cells = {}
    text: Cells = {}
    for label in ELASTICITIES:
        text[f"shock sd, elasticity {label}"] = runs.calibrations[label].results["shock_sd"]
        text[f"revenue peak %, elasticity {label}"] = 100 * runs.curves[label].results["peak_tax"]
    rows = runs.by_rate()
    text |= {f"trade % at {tax}%": 100 * rows["trade_share"][tax] for tax in (0, 1)}
    text |= {f"gain at {tax}%": rows["welfare_cost"][tax] for tax in (2, 6)}
    # The cost "at" a rate is read as that of the step which ends there, and so from the row before.
    marginal = rows["marginal_cost_of_funds"]
    text |= {f"marginal cost at {tax}%": marginal[tax - 1] for tax in (2, 6, 7)}
    for row, reform in _ROWS.items():
        rows = api.laffer(runs.spec().sides_of(reform)[0], [0.02, 0.08]).tables["laffer"]
        for column, (key, factor) in _COLUMNS.items():
            for tax, value in zip((2, 8), rows[key], strict=True):
                table[f"{row}: {column} at {tax}%"] = factor * value
    return {"Table 1": table, "Text": text}
