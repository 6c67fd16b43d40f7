"""What each key of `search` does."""

from tests.keys import shared
from tests.keys.cases import Run

market = Run(lambda: "finland").given(
    {"solver.points": 40, "reforms": {"trial": {"policy": {"transaction_tax": 0.008}}}}
)
reform = market.running("counterfactual")
economy = Run(lambda: "search-uk", "calibrate").given(
    {"solver.points": 60, "calibration.economy.price_to_income": 4}
)

CASES = [
    market("parameters.discount_factor", 0.983, rises="renter_wealth"),
    market("parameters.risk_aversion", 2.5, rises="renter_wealth"),
    market("parameters.renting_disutility", 0.2, rises="mean_price"),
    market("parameters.match_efficiency", 0.9, falls="time_on_market"),
    market("parameters.borrowing_limit", 13, rises="owner_wealth"),
    market("parameters.interest_rate", 0.011, falls="mean_price"),
    market("parameters.rent", 0.24, rises="mean_price"),
    market("parameters.maintenance", 0.12, falls="mean_price"),
    market("parameters.wage", 1.1, rises="consumption"),
    # With a milder loss of income, or a rarer one, there is less reason to save.
    market("parameters.income_levels", [0.4, 1], falls="renter_wealth"),
    market("parameters.income_probabilities", [0.05, 0.95], falls="renter_wealth"),
    # The price follows the number who wish to own, against the number of houses.
    market("parameters.owner_share", 0.505, falls="mean_price"),
    market("parameters.switch_to_owning", 0.0255, rises="mean_price"),
    market("parameters.switch_to_renting", 0.0255, falls="mean_price"),
    market("policy.transaction_tax", 0.032, falls="sales"),
    market("policy.owner_tax", 0.01, falls="mean_price"),
    market("policy.lump_sum_tax", 0.01, falls="consumption"),
    reform("reforms.trial.balance", "owner_tax", rises="reform.owner_tax"),
    *shared.refused_timing(reform),
    *shared.refused_balances_of_a_stock(reform),
    market.running("calibrate")(
        "calibration.free", ["discount_factor"], gives={"match_efficiency": 0.8}
    ),
    *shared.moment_cases(
        market.running("calibrate"),
        "discount_factor",
        bounds=(0.9799, 0.9801),
        targets={"renter_wealth": 2.9, "owner_wealth": -11.9},
    ),
    economy("calibration.economy.price_to_income", 4.5, gives={"mean_price": 18}, within=1e-4),
    economy(
        "calibration.economy.days_on_market", 91.3125, gives={"time_on_market": 1}, within=1e-4
    ),
    economy("calibration.economy.turnover", 0.06, rises="switch_to_renting"),
    economy("calibration.economy.ownership_rate", 0.6, gives={"owner_share": 0.6}),
    # What owners save in interest, or would pay in rent, they must pay in upkeep.
    economy("calibration.economy.interest_rate", 0.03, falls="yearly_upkeep"),
    economy("calibration.economy.rental_yield", 0.05, rises="yearly_upkeep"),
    economy("calibration.economy.loan_to_value", 0.95, falls="renter_wealth"),
    # The solver's settings move a result only a little.
    market("solver.points", 60, changes="match_success", keeps="mean_price", within=0.002),
    market("solver.grid_top", 15, changes="match_success", keeps="mean_price", within=0.002),
    market("solver.tolerance", 1e-9, keeps="mean_price", within=1e-5),
    market("solver.max_sweeps", 2, refused="sweeps"),
]
