"""What each key of `lifecycle` does."""

from functools import cache

import numpy as np

from tests.keys import shared
from tests.keys.cases import Run, csv_text
from tests.lifecycle.economies import small_policy


def panel_text():
    """Synthetic earnings of 600 people from 21 to 44. Every third is seen for three years only."""
    random = np.random.default_rng(0)
    lives = np.zeros((24, 600))
    lives[0] = random.normal(0, 0.2, 600)
    for age in range(1, 24):
        lives[age] = 0.9 * lives[age - 1] + random.normal(0, 0.2, 600)
    lives += random.normal(0, 0.1, lives.shape)
    person, year = np.divmod(np.arange(600 * 8), 8)
    is_seen = (person % 3 > 0) | (year < 3)
    person, year = person[is_seen], year[is_seen]
    age = random.integers(0, 17, 600)[person] + year
    logs = 10 + 0.02 * age + lives[age, person]
    columns = {
        "id": person,
        "year": 2000 + year,
        "age": 21 + age,
        "income": np.exp(logs).round(),
        "wider": np.exp(1.2 * logs).round(),
        "log_income": logs.round(4),
        "older": 23 + age,
        # A new id after four years hides the longer spans of each life.
        "split_id": 2 * person + year // 4,
        "backwards": 2007 - year,
    }
    return csv_text(columns)


FILES = {"panel.csv": panel_text}

GRID = {"debt_nodes": 15, "savings_nodes": 15, "cash_nodes": 60, "saving_blend": 0.005}
TASTES = {"taste_shock": 0.005}
"""These tastes and that blend make demand smooth, so that prices are found in few steps."""
SHOCKS = {
    "parameters.price_shocks": [0.98, 1.02],
    "parameters.price_shock_probabilities": [0.5, 0.5],
}

# The supply of housing is left out, so the house price stays put and the rent clears the market.
economy = Run(cache(lambda: small_policy(TASTES, solver=GRID))).given(
    {"reforms": {"trial": {"policy": {"transaction_tax": 0.02}}}}
)
scarce = economy.given({"parameters.housing_stock": 0.55})
shocked = economy.given(SHOCKS)
no_gearing = economy.given({"policy.negative_gearing": False})
land_taxed = economy.given({"policy.land_tax": 0.005})
reform = economy.running("counterfactual")
# A path on this small grid needs wider tastes still.
path = economy.running("counterfactual", path=True).given({"parameters.taste_shock": 0.02})
gearing_path = path.given({"reforms.trial.policy": {"loss_cap": 0.1}})
fit = economy.running("calibrate").given(
    {"calibration": {"free": ["landlord_cost"], "targets": {"landlord_rate": {"value": 0.125}}}}
)
unstated = fit.given({"parameters.landlord_cost": None})
panel = economy.given(
    {
        "data": {"file": "panel.csv", "person": "id"},
        "calibration": {},
        **{f"parameters.income_{name}": None for name in ("profile", "persistence", "shock_sd")},
    }
)

CASES = [
    economy("parameters.first_age", 31, changes="by_age_group/households/0", keeps="rent"),
    economy("parameters.years", 6, falls="yearly_turnover"),
    economy("parameters.survival", [0.9, 0.9, 0.8, 0.7, 0], rises="estates"),
    economy(
        "parameters.income_profile", [0.5, 1.2, 1.3, 0.9, 0.5], falls="by_age/ownership_rate/0"
    ),
    # The income tax is progressive, so it raises more from more unequal earnings.
    economy("parameters.income_persistence", 0.8, rises="income_tax"),
    economy("parameters.income_shock_sd", 0.55, rises="income_tax"),
    economy("parameters.entry_income_sd", 0.2, falls="income_tax"),
    economy("parameters.income_states", 4, changes="ownership_rate"),
    economy(
        "parameters.money_unit", 400_000, multiplies={"currency_price": 400 / 347.8}, keeps="rent"
    ),
    # Rent covers a landlord's costs, less the capital gain after tax.
    economy("parameters.growth", 0.025, falls="rent"),
    economy("parameters.depreciation", 0.16, rises="rent"),
    economy("parameters.interest_rate", 0.12, rises="rent"),
    economy("parameters.holding_years", 20, falls="rent"),
    # Nominal interest is deducted in full, and only half of the nominal gain is taxed.
    economy("parameters.inflation", 0.05, falls="rent"),
    economy("parameters.taxed_balance", "opening", changes="rent"),
    economy("parameters.risk_aversion", 3, changes="debt_to_income"),
    economy("parameters.discount_factor", 1.15, falls="debt_to_income"),
    economy("parameters.consumption_share", 0.92, falls="housing_stock"),
    economy("parameters.ownership_premium", 1.4, rises="ownership_rate"),
    economy("parameters.settling_cost", 0.05, falls="ownership_rate"),
    economy("parameters.taste_shock", 0.02, rises="landlord_rate"),
    economy("parameters.house_sizes", [1.0, 1.4, 2.4], falls="ownership_rate"),
    # Owning is the way to a larger home, unless a larger one can be rented.
    economy("parameters.rental_sizes", [0.2, 0.3], rises="ownership_rate"),
    economy("parameters.selling_cost", 0.08, falls="turnover"),
    economy("parameters.landlord_cost", 0.05, falls="landlord_rate"),
    economy("parameters.move_probability", 0.6, rises="turnover"),
    economy("parameters.staying_cost", 0.3, rises="turnover"),
    economy("parameters.mortgage_premium", 0.2, falls="debt_to_income"),
    economy("parameters.downpayment", 0.5, falls="loan_to_value"),
    economy("parameters.last_age_borrows", True, rises="debt_to_income"),
    # Owners who see a good price take it.
    shocked("parameters.price_shocks", [0.9, 1.1], rises="turnover"),
    shocked("parameters.price_shock_probabilities", [0.7, 0.3], falls="turnover"),
    shocked("parameters.price_shock_reading", "blind", falls="turnover"),
    economy("parameters.reference_price", 1.3, gives={"house_price": 1.3}, falls="housing_stock"),
    scarce("parameters.housing_stock", 0.6, falls="house_price"),
    scarce("parameters.supply_elasticity", 6, falls="house_price"),
    economy("policy.income_tax.thresholds", [0.4, 0.7, 1.3, 2.6], falls="income_tax"),
    economy("policy.income_tax.rates", [0.25, 0.35, 0.4, 0.45], rises="income_tax"),
    # A tax on landlords passes into the rent.
    economy("policy.negative_gearing", False, rises="rent"),
    economy("policy.deductions", "interest", rises="rent"),
    economy("policy.deductible_debt", "proportional", rises="rent"),
    economy("policy.loss_cap", 0.01, rises="rent"),
    economy("policy.taxable_gain_share", 1, rises="rent"),
    no_gearing("policy.losses_offset_gains", True, falls="rent"),
    economy("policy.land_tax", 0.005, rises="rent"),
    land_taxed("policy.land_tax_deductible", False, rises="rent"),
    economy("policy.owner_interest_deduction", 1, rises="ownership_rate"),
    economy("policy.taxable_imputed_rent", 1, falls="ownership_rate"),
    economy("policy.transaction_tax", 0.08, falls="turnover"),
    economy("policy.buyers", {"first_time": 0}, rises="yearly_first_purchases"),
    economy("policy.rebate_transaction_tax", False, falls="transfer"),
    economy("policy.rebate_builders_profit", False, falls="transfer"),
    reform("reforms.trial.balance", "land_tax", rises="reform.land_tax"),
    # The first period keeps all or part of the old duty, and a later one has it again.
    path("reforms.trial.timing.announced", 5, falls="path/turnover/0"),
    path("reforms.trial.timing.phase_in", 10, falls="path/turnover/0"),
    path("reforms.trial.timing.lasts", 5, falls="path/turnover/1"),
    gearing_path("reforms.trial.timing.grandfather", True, falls="path/rent/0"),
    *shared.refused_timing(reform, has_path=True, honoured=["grandfather"]),
    *shared.refused_balances_of_a_stock(reform),
    fit("calibration.targets.landlord_rate.value", 0.11, rises="landlord_cost"),
    fit("calibration.free", ["ownership_premium"], changes="ownership_premium"),
    unstated("calibration.start", {"landlord_cost": 0.03}, keeps="landlord_cost", within=0.01),
    economy("groups.ages", [26], changes="by_age_group/households/0", keeps="rent"),
    panel("data.income", "wider", rises="income_tax"),
    panel("data.person", "split_id", changes="income_tax"),
    panel("data.year", "backwards", changes="income_tax"),
    panel("data.age", "older", changes="income_tax"),
    panel.given({"data.income": "log_income"})("data.in_logs", True, rises="income_tax"),
    panel("data.imputation", "year", refused="does not apply to a panel"),
    panel("data.age_degree", 1, changes="income_tax"),
    panel("data.stationary", True, changes="income_tax"),
    panel("data.min_years", 4, changes="income_tax"),
    panel("data.min_pairs", 40, changes="income_tax"),
    panel("data.replacement_rate", 0.9, changes="income_tax"),
    # The solver's settings move a result only a little.
    economy("solver.debt_nodes", 30, changes="mortgage_size", keeps="rent", within=0.01),
    economy("solver.savings_nodes", 30, changes="estates", keeps="rent", within=0.01),
    economy("solver.cash_nodes", 120, changes="estates", keeps="rent", within=0.01),
    economy("solver.max_savings", 6, changes="estates", keeps="rent", within=0.01),
    economy("solver.saving_blend", 0.001, changes="estates", keeps="rent", within=0.01),
    economy("solver.start_rent", 0.25, keeps="rent", within=1e-4),
    economy("solver.start_transfer", 0.2, keeps="rent", within=1e-4),
    path("solver.horizon", 35, rises="horizon", keeps="path/rent/0", within=1e-3),
]
