"""The rush before the Welsh holiday ended on 30 June 2021, as measured and as `costing` has it.

Until then, buyers at the main rates paid nothing up to 250,000, in place of 3.5% above 180,000.
Each band's sales are divided by those up to 180,000, where nothing changed, and set against that
ratio's mean in the months of 2021 that are away from the date.
"""

import csv
import math
from collections import defaultdict
from dataclasses import dataclass
from statistics import mean

from housingcli import api
from housingcli.run.examples import FOLDER
from housingcli.runtime import progress

_UNCHANGED = "£0 to £180,000"
_BANDS = {
    "£180,001 to £250,000": (180_000, 250_000),
    "£250,001 to £400,000": (250_000, 400_000),
    "£400,001 and over": (400_000, None),
}
_SALES, _VALUE = "Number of transactions", "Property value taxed (£ million)"
_USUAL_MONTHS = (
    *("January", "February", "March", "April", "May"),
    *("September", "October", "November", "December"),
)
_MAIN_RATES = {180_000: 0.035, 250_000: 0.05, 400_000: 0.075, 750_000: 0.1, 1_500_000: 0.12}
_HOLIDAY_MONTHS = 11


@dataclass(frozen=True)
class Rush:
    """The relative change in one band's sales in June and in July."""

    above: float
    up_to: float
    observed_june: float
    observed_july: float
    predicted_june: float
    predicted_july: float


def _main_rate_sales() -> dict[tuple[str, str, str], float]:
    """The amounts of 2021 by month, band and measure. Higher-rate sales are taken out."""
    amounts: dict[tuple[str, str, str], float] = defaultdict(float)
    with (FOLDER / "data/wales_ltt_monthly.csv").open(encoding="utf-8", newline="") as file:
        for period, kind, band, measure, value in csv.reader(file):
            month, _, year = period.partition(" ")
            if year == "2021":
                amounts[month, band, measure] += float(value) * (1 if kind == "Residential" else -1)
    return amounts


def _predicted(above: float, up_to: float | None, mean_price: float) -> list[float]:
    """The re-timed sales in the holiday's last month and the next, over a usual month's."""
    bands = [{"above": at, "rate": rate} for at, rate in _MAIN_RATES.items()]
    holiday = {
        "policy": {"transaction_tax": {"kind": "marginal", "bands": bands[1:]}},
        "timing": {"lasts": _HOLIDAY_MONTHS / 12},
    }
    spec = {
        "model": "costing",
        "currency": "GBP",
        "base": {
            "bands": [{"above": above, "up_to": up_to, "sales": 12, "mean_price": mean_price}]
        },
        "policy": {"transaction_tax": {"kind": "marginal", "bands": bands}},
        "reforms": {"holiday": holiday},
    }
    with progress.reporting_to(progress.Reporter()):
        path = api.counterfactual(spec, "holiday").tables["path"]
    months = slice(_HOLIDAY_MONTHS - 1, _HOLIDAY_MONTHS + 1)
    both = zip(path["sales_in_month"][months], path["retimed_sales"][months], strict=True)
    return [retimed / (sales - retimed) for sales, retimed in both]


def welsh_rushes() -> list[Rush]:
    amounts, rushes = _main_rate_sales(), []
    for band, (above, up_to) in _BANDS.items():
        relative = {
            month: amounts[month, band, _SALES] / amounts[month, _UNCHANGED, _SALES]
            for month in (*_USUAL_MONTHS, "June", "July")
        }
        usual = mean(relative[month] for month in _USUAL_MONTHS)
        value, sales = (
            sum(amounts[month, band, measure] for month in _USUAL_MONTHS)
            for measure in (_VALUE, _SALES)
        )
        observed = [relative[month] / usual - 1 for month in ("June", "July")]
        predicted = _predicted(above, up_to, 1e6 * value / sales)
        rushes.append(Rush(above, up_to or math.inf, *observed, *predicted))
    return rushes
