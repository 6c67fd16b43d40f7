"""What each key of `assignment` does."""

from functools import cache

import numpy as np

from tests.assignment.economies import eleven_types
from tests.keys import shared
from tests.keys.cases import Run, csv_text, stacked

VALUES = [100_000 + 30_000 * k for k in range(11)]
INCOMES = [30_000 + 4_000 * k for k in range(11)]


def survey_text():
    """Synthetic owners, of whom the dearest 2% are top-coded."""
    random = np.random.default_rng(0)
    value = np.minimum(np.exp(random.normal(12.3, 0.4, 400)).round(-3), 480_000)
    income = (40_000 * (value / 220_000) ** 0.6 * np.exp(random.normal(0, 0.2, 400))).round()
    years = random.exponential(20, 400).round(1)
    columns = {
        "value": value,
        "dearer": 1.2 * value,
        "income": income,
        "richer": 1.2 * income,
        "debt": 0.3 * value,
        "weight": [100] * 400,
        "years": years,
        "longer": np.minimum(1.5 * years, 100),
        "stay": np.digitize(years, [0, 5, 10, 20]),
    }
    return csv_text(columns)


FILES = {
    "survey.csv": survey_text,
    "survey_twice.csv": lambda: stacked(survey_text()),
    "curves.csv": lambda: csv_text({"value": VALUES, "income": INCOMES}),
    "dearer.csv": lambda: csv_text({"value": [1.2 * v for v in VALUES], "income": INCOMES}),
}

SPEC = {
    "model": "assignment",
    "parameters": {"shock_sd": 0.5, "drift": [0, 0, 0]},
    "policy": {"transaction_tax": 0.02},
}
TWICE = {
    "data.file": "survey_twice.csv",
    "data.weight": "weight",
    "parameters.households": "weights",
}
NOTCH = {"kind": "slab", "bands": [{"above": 0, "rate": 0.01}, {"above": 250_000, "rate": 0.03}]}

# The qualities are fixed here, so prices follow the key.
economy = Run(cache(eleven_types)).given(
    {"parameters.households": 1000, "reforms": {"trial": {"policy": {"transaction_tax": 0}}}}
)
reform = economy.running("counterfactual")
swap = reform.given({"reforms.trial.balance": "property_tax"})
gains = economy.running("welfare")

# The qualities are calibrated here, so prices stay as observed.
stated = Run(lambda: SPEC, "calibrate").given({"economy": {"value": VALUES, "income": INCOMES}})
notched = stated.given({"policy.transaction_tax": NOTCH})
fit = stated.given({"parameters.shock_sd": None, "calibration.targets": {"trade_share": 0.3}})
stay_fit = fit.given({"calibration.targets": {"mean_stay": 25}})
drift_fit = fit.given({"parameters.drift": None})
by_fifth = fit.given({"calibration.targets.moves_by_fifth": [0.36, 0.33, 0.3, 0.27, 0.24]})
totals = stated.given(
    {"parameters.households": 1000, "calibration.actual": {"sales": 30, "receipts": 150_000}}
)
curves = Run(lambda: SPEC).given({"data": {"curves": "curves.csv"}})
survey = Run(lambda: SPEC).given({"data": {"file": "survey.csv", "types": 10}})
indebted = survey.given({"data.debt": "debt"})
movers = survey.running("calibrate").given({"parameters.shock_sd": None})
years = movers.given({"data.years_at_address": "years"})
classes = movers.given(
    {
        "data.years_at_address": "stay",
        "data.tenure_codes": [1, 2, 3, 4],
        "data.tenure_from": [0, 5, 10, 20],
    }
)
recent = movers.given({"data.years_at_address": "stay", "data.recent_codes": {"min": 1, "max": 2}})

CASES = [
    economy("economy.income", [1.1 * income for income in INCOMES], rises="mean_price"),
    economy("economy.value", [2 * value for value in VALUES], falls="trade_share"),
    economy("economy.quality", [0.1 * k for k in range(11)], rises="mean_price"),
    economy("economy.lowest_value", 120_000, rises="mean_price"),
    economy("economy.coverage", 0.5, falls="total_sales", keeps="trade_share"),
    # Buyers who queue for the sixth type as well as paying for it must value it more.
    notched("economy.queuing", [0] * 5 + [2000] + [0] * 5, falls="fit/quality/4"),
    # The wrong house hurts less when other goods are a closer substitute for housing.
    stated("parameters.elasticity", 1.5, falls="trade_share"),
    economy("parameters.other_costs", 0.08, falls="trade_share"),
    economy("parameters.interest_rate", 0.06, falls="mean_price"),
    # A move is paid for once, and the better house is enjoyed for longer.
    economy("parameters.years", 15, rises="trade_share"),
    economy("parameters.shock_sd", 0.6, rises="trade_share"),
    # Incomes that revert to the mean leave more owners in the wrong house.
    economy("parameters.drift", [-0.3, 0, 0], rises="trade_share"),
    economy("parameters.income_persistence", 0.3, rises="trade_share"),
    economy("parameters.cost_shape", [0.5, 0], falls="quintiles/trade_share/4"),
    economy("parameters.households", 2000, rises="total_sales", keeps="trade_share"),
    # A smaller reference shock has higher median incomes, which the stated shock then keeps.
    economy("parameters.reference_shock_sd", 0.3, rises="mean_consumption"),
    economy("parameters.quality_scale", 1.3, rises="mean_price"),
    economy("parameters.quality_step_scale", 1.3, rises="mean_price"),
    # For a normal good, the willingness to pay for a gain is below the compensation for its loss.
    gains("parameters.gain_measure", "willingness_to_pay", falls="welfare_gain"),
    economy("policy.transaction_tax", 0.04, falls="trade_share"),
    # The seller's tax is a share of the price with tax, and so is a little larger.
    economy("policy.incidence", "seller", falls="trade_share"),
    economy("policy.property_tax", 0.01, falls="mean_price"),
    reform("reforms.trial.balance", "property_tax", rises="reform.property_tax"),
    swap("reforms.trial.revenue", 500, gives={"reform.revenue": 500}, within=1e-6),
    *shared.reform_cases(reform, {"transaction_tax": 0.04}, {"other_costs": 0.08}, "trade_share"),
    *shared.refused_timing(reform),
    *shared.refused_balances_of_a_stock(reform),
    stated("calibration.method", "paper", rises="max_price_gap"),
    drift_fit("calibration.drift", "power", changes="max_income_gap"),
    by_fifth("calibration.costs", "by_rank", falls="moves/model/4"),
    by_fifth.given({"calibration.costs": "by_rank"})(
        "calibration.targets.moves_by_fifth", [0.3] * 5, rises="moves/model/4"
    ),
    totals("calibration.actual.sales", 60, falls="actual/ratio/0", keeps="trade_share"),
    totals("calibration.actual.receipts", 300_000, falls="actual/ratio/1", keeps="trade_share"),
    fit("calibration.targets.trade_share", 0.4, rises="shock_sd"),
    fit("calibration.targets.within_years", 5, gives={"trade_share": 1 - 0.7**2}, within=1e-5),
    stay_fit("calibration.targets.mean_stay", 30, falls="shock_sd"),
    stay_fit("calibration.targets.arrivals_share", 0.05, falls="trade_share"),
    fit.given({"parameters.shock_sd": 0.5})(
        "calibration.free", ["shock_sd", "quality"], gives={"trade_share": 0.3}, within=1e-5
    ),
    curves("data.curves", "dearer.csv", gives={"mean_price": 300_000}, within=1e-6),
    survey("data.value", "dearer", rises="mean_price"),
    survey("data.income", "richer", rises="mean_consumption", keeps="mean_price"),
    survey.given(TWICE)(
        "data.imputation", "copy", multiplies={"total_revenue": 0.5}, keeps="mean_price"
    ),
    survey("data.debt", "debt", falls="mean_consumption"),
    indebted("data.debt_interest", 0.08, falls="mean_consumption"),
    survey("data.types", 20, rises="types/price/-1", keeps="mean_price", within=0.02),
    survey("data.trim", 0.2, rises="mean_price"),
    survey("data.trim_top", 0.1, falls="mean_price"),
    survey("data.top_code", 480_000, silences="look top-coded"),
    survey("data.value_bandwidth", 0.1, changes="types/price/4", keeps="mean_price", within=0.05),
    survey("data.income_bandwidth", 0.5, changes="types/income/-1", keeps="mean_price"),
    years("data.years_at_address", "longer", falls="trade_share"),
    classes("data.tenure_from", [0, 10, 20, 30], falls="trade_share"),
    # The first and last classes change places, and the last has more owners.
    classes("data.tenure_codes", [4, 2, 3, 1], rises="trade_share"),
    recent("data.recent_codes.min", 2, falls="trade_share"),
    recent("data.recent_codes.max", 1, falls="trade_share"),
    stated("figures.elasticities", [0.7], redraws=True, keeps="trade_share"),
    swap.running("welfare")("figures.high_tax", 0.08, redraws=True, keeps="welfare_gain"),
]
