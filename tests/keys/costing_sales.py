"""What each key of `costing` does to a year's sales."""

from tests.keys import shared
from tests.keys.cases import Run, csv_text

BAND_LIMITS = {
    "low": [0, 200_000, 500_000],
    "high": [200_000, 500_000, 1_000_000],
    "later_low": [100_000, 200_000, 500_000],
    "later_high": [200_000, 500_000, 2_000_000],
    "label": ["up to 200000", "200001 to 500000", "500001 to 1000000"],
    "dearer_label": ["up to 300000", "300001 to 600000", "600001 to 1200000"],
}
BAND_TABLE = BAND_LIMITS | {
    "sales": [100, 80, 20],
    "more_sales": [150, 120, 30],
    "value": [15e6, 24e6, 14e6],
    "mean": [150_000, 300_000, 700_000],
    "receipts": [200_000, 400_000, 250_000],
}
REGISTER = {
    "id": [1, 2, 3, 4, 5, 5],
    "price": [100, 200_000, 300_000, 400_000, 500_000, 500_000],
    "dearer": [200, 400_000, 600_000, 800_000, 1_000_000, 1_000_000],
    "weight": [1, 2, 2, 2, 3, 3],
    "kind": ["standard", "FTB", "first_time", "standard", "standard", "standard"],
    "status": [1, 2, 2, 3, 2, 2],
    "day": ["2023-01-01", "2023-07-01", "2023-12-31", "2024-01-01", "2024-12-31", "2024-12-31"],
    "slashed": ["01/02/2024"] * 2 + ["02/01/2024"] * 4,
    "year": [2024] * 6,
    "month": [1, 2, 3, 4, 6, 6],
}
FILES = {
    "bands.csv": lambda: csv_text(BAND_TABLE),
    "register.csv": lambda: csv_text(REGISTER),
    "percentiles.csv": lambda: csv_text(
        {"rank": [10, 50, 90], "lower_rank": [5, 40, 80], "price": [1e5, 2e5, 4e5]}
    ),
    "across.csv": lambda: "area,up to 200000,200001 to 500000,500001 to 1000000\nNorth,100,80,20\n",
    "lettered.csv": lambda: "area,A,B,C\nNorth,100,80,20\n",
    "by_use.csv": lambda: "price,use\n100000,home\n200000,home\n900000,shop\n",
    "areas.csv": lambda: csv_text(
        {"area": "NNSS", "low": [0, 2e5] * 2, "high": [2e5, 5e5] * 2, "sales": [10, 20, 30, 40]}
    ),
}

SPEC = {
    "model": "costing",
    "parameters": {"sales_response": 6, "price_response": 2},
    "policy": {"transaction_tax": 0.02},
    "reforms": {"trial": {"policy": {"transaction_tax": 0.03}}},
}
BANDS = [
    {"above": 0, "up_to": 200_000, "sales": 100, "mean_price": 150_000},
    {"above": 200_000, "up_to": 500_000, "sales": 80, "mean_price": 300_000},
    {"above": 500_000, "up_to": 1_000_000, "sales": 20},
]
NOTCH = {"kind": "slab", "bands": [{"above": 0, "rate": 0.02}, {"above": 300_000, "rate": 0.05}]}
STEPS = [{"above": 0, "value": 2}, {"above": 300_000, "value": 4}]

costing = Run(lambda: SPEC)
sales = costing.given({"base": {"bands": BANDS}})
received = sales.given({f"base.bands.{band}.receipts": 300_000 for band in range(3)})
two_kinds = sales.given(
    {
        "base.bands.0.buyer": "first_time",
        "base.bands.2.mean_price": 700_000,
        "policy.buyers": {"first_time": 0},
    }
)
prices = costing.given({"base.prices.standard": {"price": [1e5, 3e5], "sales": [10, 10]}})
reform = sales.running("counterfactual")
notch = reform.given({"reforms.trial.policy.transaction_tax": NOTCH})
shares = sales.given(
    {"parameters.buyer_shares.first_time": {"share": 0.2}, "policy.buyers": {"first_time": 0}}
)
stepped_shares = shares.given(
    {
        "parameters.buyer_shares.first_time.share": [
            {"above": 0, "value": 0.4},
            STEPS[1] | {"value": 0},
        ]
    }
)
surcharge = reform.given(
    {
        "parameters.buyer_shares.additional": {"share": 0.2},
        "reforms.trial.policy": {"buyers": {"additional": 0.04}},
    }
)
path = sales.running("counterfactual", path=True).given({"calendar.years": 2})
notice = path.given({"reforms.trial.timing.announced": 0.5})
dated = path.given({"calendar.start": "2025-01"})
growing = path.given({"calendar.price_growth": 0.05, "calendar.sales_growth": 0.1})

COUNTS = {"file": "bands.csv", "sales": "sales"}
table = costing.given({"data": COUNTS | {"above": "low", "up_to": "high"}})
labelled = costing.given({"data": COUNTS | {"band": "label"}})
percentiles = costing.given(
    {"data": {"file": "percentiles.csv", "percentile": "rank", "price": "price", "total_sales": 10}}
)
register = costing.given({"data": {"file": "register.csv", "price": "price"}})
days = register.given({"data.date": "day", "data.years": 1})
indexed = days.given({"data.price_index": {"2023": 100, "2024": 110}})
relief = register.given({"policy.transaction_tax": "england-2025"})
marked = register.given({"data.deleted.status": {"min": 2, "max": 2}})


def _stepped(run, name, falls):
    """A response by price. Its second step is the larger, so more of it means a larger fall."""
    key = f"parameters.{name}"
    stepped = run.given({key: STEPS})
    return [
        stepped(f"{key}.1.value", 5, falls=falls),
        stepped(f"{key}.1.above", 200_000, falls=falls),
    ]


def _of_a_segment():
    """The keys of one market, in a segment beside another that raises 2,000."""
    shop = {"above": 0, "up_to": 2e5, "sales": 1, "mean_price": 1e5}
    key = "base.segments.home"
    banded = costing.given({f"{key}.bands": BANDS, "base.segments.shop.bands": [shop]})
    receipts = {f"{key}.bands.{band}.receipts": 300_000 for band in range(3)}
    anchored = banded.given(receipts | {"base.segments.shop.bands.0.receipts": 2000})
    known = banded.given({f"{key}.bands.2.mean_price": 700_000})
    relieved = known.given({f"{key}.bands.0.buyer": "new", "policy.buyers": {"new": 0}})
    listed = costing.given(
        {
            f"{key}.prices.standard": {"price": [1e5, 3e5], "sales": [10, 10]},
            "base.segments.shop.prices.standard": {"price": [1e5], "sales": [1]},
        }
    )
    return [
        banded(f"{key}.bands.2.above", 600_000, rises="mean_price"),
        banded(f"{key}.bands.2.up_to", 2_000_000, rises="mean_price"),
        banded(f"{key}.bands.0.sales", 150, gives={"sales": 251}),
        banded(f"{key}.bands.1.mean_price", 350_000, rises="revenue"),
        known.running("calibrate")(f"{key}.bands.1.is_guessed", True, says="curve"),
        relieved(f"{key}.bands.1.buyer", "new", falls="revenue", keeps="segments/revenue/1"),
        anchored(f"{key}.bands.1.receipts", 400_000, gives={"revenue": 1_002_000}),
        anchored(f"{key}.bands.1.anchor", 0.2, falls="bands/revenue/1", keeps="revenue"),
        anchored(f"{key}.anchor", 0.5, gives={"revenue": 452_000}),
        listed(f"{key}.prices.standard.price", [1e5, 4e5], gives={"revenue": 102_000}),
        listed(f"{key}.prices.standard.sales", [20, 10], gives={"revenue": 102_000}),
        listed.given({"calibration.receipts": 42_000})(
            f"{key}.prices.standard.original_tax", 40_000, gives={"revenue": 82_000}
        ),
    ]


CASES = [
    *_of_a_segment(),
    register("data.segment", "status", allows={"segments/revenue/0": 2}),
    sales("base.bands.2.above", 600_000, rises="mean_price"),
    sales("base.bands.2.up_to", 2_000_000, rises="mean_price"),
    sales("base.bands.0.sales", 150, gives={"sales": 250}),
    sales("base.bands.1.mean_price", 350_000, rises="revenue"),
    two_kinds.running("calibrate")("base.bands.1.is_guessed", True, says="curve", keeps="revenue"),
    received("base.bands.1.anchor", 0.2, falls="bands/revenue/1", keeps="statute_revenue"),
    received("base.bands.1.receipts", 400_000, gives={"revenue": 1_000_000}),
    two_kinds("base.bands.1.buyer", "first_time", falls="revenue", keeps="sales"),
    received("base.anchor", 0.9, multiplies={"revenue": 0.9}),
    prices("base.prices.standard.price", [1e5, 4e5], gives={"revenue": 100_000}),
    prices("base.prices.standard.sales", [20, 10], gives={"revenue": 100_000}),
    # Receipts are set against the tax at the prices of their own time.
    prices.given({"calibration.receipts": 40_000})(
        "base.prices.standard.original_tax", 40_000, gives={"revenue": 80_000}
    ),
    # Sales that took place under a lower tax are fewer under the spec's.
    sales("base.law.transaction_tax", 0.01, falls="sales"),
    two_kinds.given({"base.law.transaction_tax": 0.02})(
        "base.law.buyers", {"first_time": 0}, falls="sales"
    ),
    table("calibration.sales_law.transaction_tax", 0.01, falls="sales"),
    relief.given({"data.buyer": "kind", "calibration.sales_law.transaction_tax": 0.02})(
        "calibration.sales_law.buyers", {"first_time": 0}, falls="sales"
    ),
    sales("calibration.receipts", 900_000, gives={"revenue": 900_000}),
    received("calibration.anchor", False, rises="revenue", keeps="statute_revenue"),
    sales("policy.transaction_tax", 0.03, multiplies={"revenue": 1.5}),
    two_kinds("policy.buyers", {"first_time": 0.01}, rises="revenue"),
    reform("parameters.sales_response", 8, falls="reform.sales", keeps="static_change"),
    reform("parameters.price_response", 3, falls="reform.mean_price", keeps="static_change"),
    *_stepped(reform, "sales_response", falls="reform.sales"),
    *_stepped(reform, "price_response", falls="reform.mean_price"),
    surcharge("parameters.switching", 12, falls="revenue_change", keeps="static_change"),
    notch("parameters.bunching.reach", 3, rises="bunched_sales"),
    notch("parameters.bunching.share", 0.9, rises="bunched_sales"),
    shares("parameters.buyer_shares.first_time.share", 0.6, multiplies={"revenue": 0.5}),
    stepped_shares("parameters.buyer_shares.first_time.share.0.value", 0.6, falls="revenue"),
    stepped_shares("parameters.buyer_shares.first_time.share.1.above", 400_000, falls="revenue"),
    # The cheapest band is a kind of its own here, so an exemption within it costs less.
    shares.given({"base.bands.0.buyer": "company"})(
        "parameters.buyer_shares.first_time.of", "company", rises="revenue"
    ),
    # With six months of notice, the first year of the change is months 6 to 17.
    notice("parameters.first_year_sales_response", 9, falls="path/sales/17", keeps="path/sales/18"),
    notice(
        "parameters.first_year_price_response",
        3,
        falls="path/mean_price/17",
        keeps="path/mean_price/18",
    ),
    *_stepped(path, "first_year_sales_response", falls="path/sales/0"),
    *_stepped(path, "first_year_price_response", falls="path/mean_price/0"),
    notice("parameters.retiming", 50, rises="path/sales/5", keeps="path/sales/4"),
    notice("parameters.retiming_months", 2, falls="path/sales/7", keeps="path/sales/8"),
    # The more the future is discounted, the more a temporary law is like a lasting one.
    path.given({"reforms.trial.timing.lasts": 1})(
        "parameters.discount_rate", 0.2, falls="path/mean_price/0"
    ),
    path("reforms.trial.timing.announced", 1, falls="path_revenue_change", keeps="revenue_change"),
    path("reforms.trial.timing.phase_in", 1, falls="path_revenue_change", keeps="revenue_change"),
    path("reforms.trial.timing.lasts", 1, falls="path_revenue_change", keeps="static_change"),
    path("reforms.trial.timing.grandfather", True, refused="cannot honour"),
    reform(
        "reforms.trial.balance", "transaction_tax", allows={"balancing_rate": 0.02}, within=1e-6
    ),
    *shared.reform_cases(
        reform.given({"base.law.transaction_tax": 0.01}),
        {"transaction_tax": 0.04},
        {"sales_response": 8},
        "sales",
    ),
    # The horizon is in fiscal years, and so is shorter if the first has already begun.
    path("calendar.years", 4, multiplies={"path_revenue_change": 2}),
    dated("calendar.start", "2025-07", multiplies={"path_revenue_change": 18 / 24}),
    dated("calendar.fiscal_year_starts", 4, multiplies={"path_revenue_change": 15 / 24}),
    path("calendar.price_growth", 0.05, multiplies={"path/mean_price/12": 1.05 ** (12.5 / 12)}),
    path("calendar.sales_growth", 0.1, multiplies={"path/sales/12": 1.1 ** (12.5 / 12)}),
    growing("calendar.since_data", 2, multiplies={"path_revenue_change": (1.05 * 1.1) ** 2}),
    reform("tables.bands", [300_000], rises="bands/baseline_sales/0", keeps="revenue_change"),
    reform("tables.prices", [123_000], gives={"examples/baseline_tax/0": 2460}),
    table("data.above", "later_low", rises="mean_price"),
    table("data.up_to", "later_high", rises="mean_price"),
    labelled("data.band", "dearer_label", rises="mean_price"),
    table("data.sales", "more_sales", gives={"sales": 300}),
    table("data.value", "value", gives={"value": 53e6}),
    table("data.mean_price", "mean", gives={"value": 53e6}),
    table("data.receipts", "receipts", gives={"revenue": 850_000}),
    table("data.years", 2, gives={"sales": 100}),
    table.given({"data.file": "areas.csv"})("data.sum_over", "area", allows={"sales": 100}),
    costing.given({"data": {"file": "lettered.csv", "across": "bands"}})(
        "data.band_limits", {"A": 0, "B": 2e5, "C": 5e5}, allows={"sales": 200}
    ),
    costing.given({"data": {"file": "by_use.csv", "price": "price"}})(
        "data.checked", "classes", silences="'shop'"
    ),
    costing.given({"data.file": "across.csv", "data.sales": "sales"})(
        "data.across", "bands", allows={"sales": 200}
    ),
    percentiles("data.percentile", "lower_rank", rises="mean_price"),
    percentiles("data.total_sales", 30, gives={"sales": 30}),
    register("data.price", "dearer", multiplies={"revenue": 2}),
    # The last two rows are alike, and each counts with its weight.
    register("data.weight", "weight", gives={"sales": 13}),
    register("data.sale_id", "id", gives={"sales": 5}),
    register("data.nominal_up_to", 100, gives={"sales": 5}),
    marked("data.deleted.status.min", 1, gives={"sales": 1}),
    marked("data.deleted.status.max", 3, gives={"sales": 1}),
    # In England a first-time buyer is spared 5,000 at 300,000, and 1,500 at 200,000.
    relief("data.buyer", "kind", gives={"revenue": 41_500}),
    relief.given({"data.buyer": "kind"})(
        "data.kinds", {"FTB": "first_time"}, gives={"revenue": 40_000}
    ),
    register("data.date", "day", gives={"sales": 3}, within=0.01),
    # A sale on the first day or on the last is kept.
    days("data.since", "2023-12-31", gives={"sales": 4}),
    days("data.until", "2023-12-31", gives={"sales": 3}),
    register.given({"data.date": "year"})("data.month", "month", gives={"sales": 12}, within=0.01),
    days.given({"data.date": "slashed", "data.since": "2024-02-01", "data.day_first": False})(
        "data.day_first", True, gives={"sales": 2}
    ),
    days("data.price_index", {"2023": 100, "2024": 110}, gives={"value": 1_950_110}, within=1e-6),
    indexed("data.base_year", 2023, multiplies={"value": 1 / 1.1}, within=1e-6),
    *(
        register(f"data.{key}", "id", refused="does not apply")
        for key in ("cluster", "imputation", "household")
    ),
]
