"""What each key of `costing` does to a stock of homes."""

from tests.keys.cases import Run, csv_text, stacked
from tests.keys.costing_sales import BAND_LIMITS

VALUES = [100_000, 200_000, 300_000, 400_000]
BILLS = [1000, 1200, 1400, 1600]
LAND = [20_000, 50_000, 130_000, 200_000]
ROLL = {
    "value": VALUES,
    "dearer": [2 * value for value in VALUES],
    "bill": BILLS,
    "income": [10_000, 40_000, 60_000, 80_000],
    "lower_income": [1000, 4000, 6000, 8000],
    "land": LAND,
    "region": "NNSS",
    "years": [0, 1, 8, 20],
    "longer": [0, 9, 12, 20],
    "stay": [1, 2, 3, 3],
}
BAND_TABLE = BAND_LIMITS | {
    "homes": [100, 80, 20],
    "more_homes": [150, 120, 30],
    "value": [15e6, 24e6, 14e6],
    "bills": [100_000, 120_000, 40_000],
}
FILES = {
    "roll.csv": lambda: csv_text(ROLL),
    "roll_twice.csv": lambda: stacked(csv_text(ROLL)),
    "homes.csv": lambda: csv_text(BAND_TABLE),
    "homes_across.csv": lambda: "area,up to 200000,200001 to 500000\nNorth,100,80\n",
    "homes_lettered.csv": lambda: "area,A,B,C\nNorth,100,60,20\n",
    "roll_by_use.csv": lambda: csv_text({"value": VALUES, "use": ["home"] * 3 + ["shop"]}),
    "homes_by_area.csv": lambda: csv_text(
        {"area": "NNSS", "low": [0, 2e5] * 2, "high": [2e5, 5e5] * 2, "homes": [10, 20, 30, 40]}
    ),
}

SPEC = {
    "model": "costing",
    "policy": {"property_tax": 0.01},
    "reforms": {"trial": {"policy": {"property_tax": 0.02}}},
}
REGIONS = {"names": ["North", "South"], "codes": [0, 0, 1, 1]}
SURCHARGE = {"kind": "marginal", "bands": [{"above": 350_000, "rate": 0.01}]}
SWAP = {"policy": {"transaction_tax": 0}, "balance": "property_tax"}

costing = Run(lambda: SPEC)
homes = costing.given({"homes": {"value": VALUES, "bases": {"land": LAND}}})
billed = homes.given({"homes.tax": BILLS, "homes.income": ROLL["income"]})
grouped = homes.given({"homes.groups.region": REGIONS})
reform = homes.running("counterfactual")
surcharge = reform.given({"reforms.trial.policy.property_tax": SURCHARGE})
sold = grouped.given({"policy.transaction_tax": 0.02, "parameters.turnover": 0.05})
by_region = sold.given(
    {
        "homes.groups.coast": REGIONS | {"codes": [1, 1, 0, 0]},
        "parameters.turnover": {"by": "region", "rates": {"North": 0.02, "South": 0.04}},
    }
)
moved = sold.given({"parameters.turnover": None, "homes.years_at_address": ROLL["years"]})
swap = sold.given({"policy.property_tax": 0, "reforms.trial": SWAP})
path = swap.running("counterfactual", path=True)
revaluation = grouped.running("counterfactual").given(
    {
        "homes.tax": BILLS,
        "policy.property_tax": 0,
        "reforms.trial": {"policy": {"keep_present_tax": False}, "balance": "property_tax"},
    }
)

roll = costing.given({"stock": {"file": "roll.csv", "value": "value"}})
roll_surcharge = roll.running("counterfactual").given(
    {"reforms.trial.policy.property_tax": SURCHARGE}
)
roll_moved = roll.given({"policy.transaction_tax": 0.02, "stock.years_at_address": "years"})
classes = roll_moved.given(
    {
        "stock.years_at_address": "stay",
        "stock.tenure_codes": [1, 2, 3],
        "stock.tenure_from": [0, 1, 2],
    }
)
COUNTS = {"file": "homes.csv", "homes": "homes"}
table = costing.given({"stock": COUNTS | {"above": "low", "up_to": "high"}})

levy = grouped.given({"homes.tax": BILLS, "policy.property_tax": {"rate": 0.01}})
capitalised = levy.given({"parameters.capitalisation": 1, "homes.law": {"transaction_tax": 0}})
ON_LAND = {"reforms.trial.policy.property_tax": [0.01, {"rate": 0.01, "base": "land"}]}
INCOMES_GROW = {"calendar.growth.income": 0.08}
growing = homes.running("counterfactual", path=True).given({"calendar.price_growth": 0.05})
two_levies = revaluation.given(
    {"reforms.trial.policy.property_tax": [0.002, {"name": "city", "rate": 0.002}]}
)

CASES = [
    homes("policy.property_tax", 0.02, gives={"revenue": 20_000}),
    billed("policy.keep_present_tax", False, gives={"revenue": 10_000}),
    homes("policy.property_tax_base", "land", gives={"revenue": 4000}),
    homes("parameters.collected", 0.9, gives={"revenue": 9000}),
    reform("parameters.capitalisation", 1, falls="price_change", keeps="static_change"),
    sold("parameters.turnover", 0.1, gives={"transaction_tax_revenue": 2000}),
    sold("parameters.turnover_factor", 2, gives={"transaction_tax_revenue": 2000}),
    by_region("parameters.turnover.rates", {"North": 0.1, "South": 0.04}, gives={"sales": 0.28}),
    by_region("parameters.turnover.by", "coast", falls="transaction_tax_revenue", keeps="sales"),
    reform.running("welfare")("tables.margin", 2500, gives={"clear_losers_share": 0.5}),
    # With one rate in each region, the cheaper one pays its own bills of 2,200 on 300,000.
    revaluation(
        "reforms.trial.balance_within", "region", gives={"by_region/property_tax/0": 22 / 3e3}
    ),
    # Each of these spares some owners the new tax for a time.
    path("reforms.trial.timing.credit", 10, falls="path/revenue/0"),
    path("reforms.trial.timing.at_next_sale", True, falls="path/revenue/0"),
    path.given({"reforms.trial.timing.at_next_sale": {"cap": 200}})(
        "reforms.trial.timing.at_next_sale.cap", 100, falls="path/revenue/0"
    ),
    two_levies("reforms.trial.balance_levy", "city", gives={"scale": 1.6}),
    levy("policy.property_tax.rate", 0.02, gives={"property_tax_revenue": 20_000}),
    levy.given({"homes.levy_misses": {"city": 0.03}})(
        "policy.property_tax.name", "city", says="levy 'city'"
    ),
    levy("policy.property_tax.segments", ["North"], refused="with `where`"),
    levy("policy.property_tax.where", "region == 'North'", gives={"property_tax_revenue": 3000}),
    levy("policy.property_tax.base", "land / 2", gives={"property_tax_revenue": 2000}),
    levy.given({"policy.property_tax": {"amount": 1}})(
        "policy.property_tax.amount", "present_tax / 2", gives={"property_tax_revenue": 2600}
    ),
    capitalised.given({"homes.law.property_tax": 0})(
        "policy.property_tax.personal", True, gives={"value": 1e6}
    ),
    growing.given({"reforms.trial.policy.property_tax": {"rate": 0.02, "exempt": 50_000}})(
        "reforms.trial.policy.property_tax.indexed", 0.02, falls="path_revenue_change"
    ),
    growing.given({**ON_LAND, "calendar.growth": {"land": 0}})(
        "calendar.growth", {"land": 0.05}, rises="path_revenue_change"
    ),
    growing.given({**ON_LAND, **INCOMES_GROW, "homes.roles": {"land": "present_tax"}})(
        "homes.roles", {"land": "income"}, rises="path_revenue_change"
    ),
    homes("homes.roles", {"land": "value"}, refused="in proportion"),
    growing("homes.frozen", True, gives={"path_revenue_change": 200_000}),
    roll.running("counterfactual", path=True).given({"calendar.price_growth": 0.05})(
        "stock.frozen", True, gives={"path_revenue_change": 200_000}
    ),
    levy.given({"policy.property_tax.where": "region == 2"})(
        "homes.groups.region.values", ["1", "2"], gives={"property_tax_revenue": 7000}
    ),
    grouped.given({"homes.groups.region.shown": False})(
        "homes.groups.region.shown", True, allows={"by_region/homes/0": 2}
    ),
    # The homes had their values under another yearly tax, so the spec's is capitalised.
    capitalised("homes.law.property_tax", 0, gives={"value": 1e6 / 1.2}),
    capitalised("homes.law.keep_present_tax", False, falls="value"),
    capitalised.given({"homes.law.property_tax": 0.01})(
        "homes.law.property_tax_base", "land", falls="value"
    ),
    levy("homes.levy_misses", {"new yearly tax": 0.03}, says="raises 3% more", keeps="revenue"),
    homes("homes.value", ROLL["dearer"], gives={"revenue": 20_000}),
    homes("homes.weight", [2, 1, 1, 1], gives={"revenue": 11_000}),
    homes("homes.tax", BILLS, gives={"revenue": 15_200}),
    billed("homes.income", ROLL["lower_income"], rises="heavy_bill_share"),
    moved("homes.years_at_address", ROLL["longer"], falls="turnover"),
    moved.given({"homes.years_at_address": [0, 0, 5, 5], "homes.tenure_from": [0, 2, 5]})(
        "homes.tenure_from", [0, 5], falls="turnover"
    ),
    homes("homes.base", "land", gives={"revenue": 4000}),
    homes.given({"homes.base": "land"})("homes.bases", {"land": BILLS}, gives={"revenue": 52}),
    grouped("homes.groups.region.codes", [0, 0, 0, 1], gives={"by_region/homes/0": 3}),
    by_region("homes.groups.region.names", ["South", "North"], falls="transaction_tax_revenue"),
    # Homes that had their turnover under a lower duty are sold less often under the spec's.
    sold("homes.law.transaction_tax", 0.01, falls="turnover"),
    sold("homes.law.buyers", {"standard": 0.01}, falls="turnover"),
    homes("homes.limits", [350_000], gives={"by_value/homes/0": 3}, keeps="revenue"),
    homes("homes.modelled", True, says="(?i)modelled", keeps="revenue"),
    surcharge("homes.reliable_up_to", 300_000, says="300,000", keeps="revenue_change"),
    surcharge("homes.top_code", 400_000, says="top.cod", keeps="revenue_change"),
    surcharge("homes.guessed_above", 300_000, says="open top band", keeps="revenue_change"),
    homes("homes.from_bands", True, says="band", keeps="revenue"),
    homes("homes.shortened_from", 12_345, says="12,345", keeps="revenue"),
    roll("stock.value", "dearer", gives={"revenue": 20_000}),
    roll("stock.tax", "bill", gives={"revenue": 15_200}),
    roll.given({"stock.income": "income"})(
        "stock.income", "lower_income", rises="heavy_bill_share"
    ),
    roll.given({"stock.file": "roll_twice.csv"})(
        "stock.imputation",
        "copy",
        gives={"homes": 4, "revenue": 10_000},
    ),
    roll.given({"stock.file": "roll_twice.csv"})("stock.id", "land", gives={"homes": 4}),
    roll.given({"stock.file": "roll_by_use.csv"})("stock.checked", "classes", silences="'shop'"),
    costing.given({"stock": {"file": "homes_lettered.csv", "across": "bands"}})(
        "stock.band_limits", {"A": 0, "B": 2e5, "C": 5e5}, allows={"homes": 180}
    ),
    roll("stock.base", "land", gives={"revenue": 4000}),
    roll("stock.groups", "region", allows={"by_region/value/0": 300_000}),
    roll_moved("stock.years_at_address", "longer", falls="turnover"),
    classes("stock.tenure_from", [0, 2, 5], falls="turnover"),
    classes("stock.tenure_codes", [3, 2, 1], rises="turnover"),
    roll("stock.modelled", True, says="(?i)modelled", keeps="revenue"),
    roll_surcharge("stock.reliable_up_to", 300_000, says="300,000", keeps="revenue_change"),
    roll_surcharge("stock.top_code", 400_000, says="top.cod", keeps="revenue_change"),
    table("stock.above", "later_low", rises="mean_value"),
    table("stock.up_to", "later_high", rises="mean_value"),
    costing.given({"stock": COUNTS | {"band": "label"}})(
        "stock.band", "dearer_label", rises="mean_value"
    ),
    table("stock.homes", "more_homes", gives={"homes": 300}),
    table("stock.total_value", "value", gives={"value": 53e6}, within=1e-6),
    table("stock.total_tax", "bills", gives={"present_tax_revenue": 260_000}),
    table.given({"stock.file": "homes_by_area.csv"})(
        "stock.sum_over", "area", allows={"homes": 100}
    ),
    costing.given({"stock.file": "homes_across.csv"})(
        "stock.across", "bands", allows={"homes": 180}
    ),
]
