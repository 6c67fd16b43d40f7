"""What each key of `credit` does."""

from tests.keys import shared
from tests.keys.cases import Run

GRID = {"wealth_points": 12, "resource_points": 2, "productivity_step": 1.5}

economy = Run(lambda: "us-credit").given(
    {
        "parameters.shock_persistence": 0.8,  # It needs a smaller grid than the example's.
        "solver": {**GRID, "simulated_quarters": 2000},
        "reforms": {"trial": {"policy": {"housing_tax_elasticity": 0.03}}},
    }
)
taxed = economy.given({"policy.housing_tax_elasticity": 0.03})
fit = economy.running("calibrate").given(
    {"calibration": {"free": ["shock_sd"], "targets": {"gdp_sd": {"value": 0.03}}}}
)
gains = economy.running("welfare", tax=0.03)
reform = economy.running("welfare")

CASES = [
    economy("parameters.loan_to_value", 0.7, falls="debt_to_gdp"),
    economy("parameters.shock_sd", 0.01, falls="gdp_sd"),
    economy("parameters.shock_persistence", 0.7, falls="gdp_sd"),
    economy("parameters.borrower_discount_factor", 0.98, rises="binding_share"),
    economy("parameters.saver_discount_factor", 0.992, gives={"steady_interest_rate": 1 / 124}),
    economy("parameters.borrower_share", 0.4, falls="debt_to_gdp"),
    economy("parameters.borrower_housing_share", 0.33, rises="steady_house_price"),
    economy("parameters.saver_housing_share", 0.12, falls="steady_housing"),
    economy("parameters.capital_share", 0.22, rises="steady_capital"),
    economy("parameters.depreciation", 0.03, falls="steady_capital"),
    # Each tax leans against the cycle, and does so less if it applies for half of it.
    economy("policy.housing_tax_elasticity", 0.03, falls="house_price_sd"),
    economy("policy.debt_tax_elasticity", 0.03, falls="debt_sd"),
    taxed("policy.rule", "booms_only", rises="house_price_sd"),
    gains("experiments.tax_base", "debt", changes="borrower_gain"),
    # The subsidy is worth more in a deeper slump.
    gains("experiments.shock_size", 1, falls="borrower_gain_slump", keeps="borrower_gain"),
    gains("experiments.short_run", 20, changes="borrower_short_run", keeps="borrower_gain"),
    reform("reforms.trial.balance", "housing_tax_elasticity", refused="balance"),
    *shared.refused_timing(reform),
    *shared.refused_balances_of_a_stock(reform),
    fit("calibration.targets.gdp_sd.value", 0.025, falls="shock_sd"),
    fit("calibration.free", ["shock_persistence"], gives={"shock_sd": 0.0165}),
    # The solver's settings move a result only a little.
    economy("solver.wealth_points", 20, falls="mean_euler_error", keeps="gdp_sd", within=0.01),
    economy("solver.wealth_bottom", 0.5, changes="mean_euler_error", keeps="gdp_sd", within=0.01),
    economy("solver.wealth_top", 2.5, changes="mean_euler_error", keeps="gdp_sd", within=0.01),
    economy("solver.resource_points", 3, falls="mean_euler_error", keeps="gdp_sd", within=0.01),
    economy("solver.productivity_step", 1.2, changes="debt_sd", keeps="gdp_sd", within=0.01),
    economy("solver.tolerance", 1e-9, keeps="gdp_sd", within=1e-4),
    economy("solver.max_sweeps", 2, refused="sweeps"),
    economy("solver.simulated_quarters", 4000, changes="binding_share", keeps="gdp_sd"),
    economy("solver.seed", 1, changes="binding_share", keeps="gdp_sd"),
]
