"""What each key of `inaction` does."""

import polars as pl

from housingcli.run.examples import FOLDER
from tests.keys import shared
from tests.keys.cases import Run, stacked


def survey_text():
    """Some of the simulated Dutch owners, with further columns that differ from the first."""
    owners = pl.read_csv(FOLDER / "data/netherlands_synthetic.csv", n_rows=600)
    gap = (pl.col("value") / pl.col("income")).log()
    return owners.with_columns(
        dearer=1.2 * pl.col("value"),
        richer=1.2 * pl.col("income"),
        longer=2 * pl.col("years"),
        low_minimum=0.1,
        gap=gap - gap.mean(),
        wider_gap=1.2 * (gap - gap.mean()),
        stay=1 + (pl.col("years") >= 5).cast(int) + (pl.col("years") >= 15).cast(int),
    ).write_csv()


FILES = {"owners.csv": survey_text, "owners_twice.csv": lambda: stacked(survey_text())}

SPEC = {
    "model": "inaction",
    "parameters": {"volatility": 0.25, "other_costs": 0.04, "noise": 0.3},
    "policy": {"transaction_tax": 0.06},
    "solver": {"lattice_nodes": 50},
    "reforms": {"trial": {"policy": {"transaction_tax": 0.02}}},
}

owners = Run(lambda: SPEC)
reform = owners.running("counterfactual")
path = owners.running("counterfactual", path=True)
holiday = reform.given({"reforms.trial.policy": {"holiday": {"tax": 0.02, "years": 1}}})
fit = owners.running("calibrate").given({"parameters.volatility": None})
stay_fit = fit.given({"calibration.targets.mean_stay": 17})
survey = fit.given(
    {
        "data": {"file": "owners.csv", "value": "value", "income": "income"},
        "parameters.noise_mean": None,
        "calibration.free": ["noise_mean"],
    }
)
gaps = fit.given({"data": {"file": "owners.csv", "gap": "gap"}})
stays = survey.given({"data.years_at_address": "years"})
classes = survey.given(
    {
        "data.years_at_address": "stay",
        "data.tenure_codes": [1, 2, 3],
        "data.tenure_from": [0, 5, 15],
    }
)

CASES = [
    owners("parameters.volatility", 0.3, falls="mean_stay"),
    owners("parameters.drift", -0.05, falls="mean_stay"),
    owners("parameters.discount_rate", 0.1, rises="mean_stay"),
    owners("parameters.other_costs", 0.08, rises="mean_stay"),
    owners("parameters.move_delay", 0.5, rises="mean_stay"),
    # Errors of measurement flatten or shift the density of gaps, and change no behaviour.
    owners("parameters.noise", 0.5, falls="gaps/noisy_density/200", keeps="mean_stay"),
    owners("parameters.noise_mean", 0.5, falls="gaps/noisy_density/200", keeps="mean_stay"),
    # Owners move sooner when the wrong house costs them more, against the cost of a move.
    owners("parameters.housing_share", 0.3, falls="mean_stay"),
    owners("parameters.minimum_housing", 0.5, falls="mean_stay"),
    owners("parameters.house_value", 300_000, rises="mean_stay"),
    owners("parameters.user_cost", 15_000, falls="mean_stay"),
    owners("parameters.households", 1e6, falls="moves", keeps="mean_stay"),
    owners("policy.transaction_tax", 0.08, rises="mean_stay"),
    holiday("reforms.trial.policy.holiday.tax", 0, rises="holiday_moves"),
    # The rush before a holiday ends is a smaller part of a longer one.
    holiday("reforms.trial.policy.holiday.years", 2, falls="holiday_moves_change"),
    # Moves wait for a cut that is coming, and rush to catch one that will end.
    path("reforms.trial.timing.announced", 1, falls="path/moves/0"),
    path("reforms.trial.timing.phase_in", 2, falls="path/moves/0"),
    path("reforms.trial.timing.lasts", 1, rises="path/moves/11"),
    reform("reforms.trial.balance", "transaction_tax", refused="balance"),
    *shared.reform_cases(reform, {"transaction_tax": 0.01}, {"volatility": 0.3}, "mean_stay"),
    *shared.refused_timing(reform, has_path=True),
    *shared.refused_balances_of_a_stock(reform),
    stay_fit("calibration.targets.mean_stay", 20, falls="volatility", gives={"mean_stay": 20}),
    stay_fit.given({"parameters.volatility": 0.2, "calibration.free": []})(
        "calibration.free", ["volatility"], gives={"mean_stay": 17}
    ),
    stays("calibration.method", "likelihood", changes="volatility"),
    # A gap is the house against the one that the household's income calls for.
    survey("data.value", "dearer", rises="noise_mean"),
    survey("data.income", "richer", falls="noise_mean"),
    survey("data.minimum_housing", "low_minimum", rises="noise_mean"),
    # A second imputation adds no households, and so no precision.
    survey.given({"data.file": "owners_twice.csv"})(
        "data.imputation",
        "copy",
        multiplies={"effective_size": 0.5, "volatility_se": 2**0.5},
        keeps="volatility",
        within=1e-6,
    ),
    gaps("data.gap", "wider_gap", rises="volatility"),
    stays("data.years_at_address", "longer", rises="mean_stay"),
    classes("data.tenure_from", [0, 10, 30], rises="mean_stay"),
    classes("data.tenure_codes", [2, 1, 3], changes="mean_stay"),
    # The solver's settings move a result only a little.
    path("solver.lattice_nodes", 100, changes="path/moves/0", keeps="path/moves/24", within=0.01),
    owners("solver.seed", 1, redraws=True, keeps="mean_stay"),
]
