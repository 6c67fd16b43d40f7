import numpy as np
import polars as pl
import pyreadstat
import pytest
from pytest import approx
from scipy.special import ndtri

import housingcli
from housingcli import InputError
from housingcli.run.examples import FOLDER

MILWAUKEE = pl.read_csv(FOLDER / "data/acs2024_milwaukee.csv")


# From an independent implementation with another smoother, hence 5%.
@pytest.mark.parametrize(
    ("example", "expected"),
    [
        ("milwaukee", (387_700, 0.29, 37.6, 253, 0.349, 0.13)),
        ("ontario", (661_200, 0.42, 82, 509, 0.389, 0.1)),
    ],
)
def test_real_surveys_under_the_cubic(example, expected):
    edits = {"policy.transaction_tax": 0.02, "calibration.drift": "cubic"}
    fit = housingcli.calibrate(example, overrides=edits)
    gains = housingcli.welfare(fit.calibrated).results
    computed = (
        *(fit.results[key] for key in ("mean_price", "shock_sd")),
        *(gains[key] for key in ("welfare_gain", "baseline_revenue", "winners_share")),
        housingcli.laffer(fit.calibrated, "0.08:0.16:0.02").results["peak_tax"],
    )
    assert computed == approx(expected, rel=0.05)
    assert fit.results["max_price_gap"] < 1e-8


def test_every_format_and_row_order_gives_the_same_result(tmp_path):
    shuffled = MILWAUKEE.sample(fraction=1, shuffle=True, seed=1)
    shuffled.write_csv(tmp_path / "a.tsv", separator="\t")
    shuffled.write_parquet(tmp_path / "a.parquet")
    shuffled.write_excel(tmp_path / "a.xlsx")
    pyreadstat.write_dta(shuffled, str(tmp_path / "a.dta"))
    pyreadstat.write_sav(shuffled, str(tmp_path / "a.sav"))
    expected = housingcli.welfare("milwaukee").results
    for path in tmp_path.iterdir():
        assert (
            housingcli.welfare("milwaukee", overrides={"data.file": str(path)}).results == expected
        )


def test_stacked_imputations_are_pooled(tmp_path):
    pl.concat(MILWAUKEE.with_columns(m=m) for m in range(5)).write_csv(tmp_path / "a.csv")
    edits = {"data.file": str(tmp_path / "a.csv"), "data.imputation": "m"}
    stacked = housingcli.solve("milwaukee", overrides=edits)
    assert stacked.results == approx(housingcli.solve("milwaukee").results, rel=1e-5)
    with pytest.raises(InputError, match=r"data\.cluster"):
        housingcli.solve("milwaukee", overrides=edits, bootstrap=10)


def survey_spec(path, **data):
    return {
        "model": "assignment",
        "data": {"file": str(path), **data},
        "policy": {"transaction_tax": 0.02},
        "calibration": {"targets": {"trade_share": 0.3}},
    }


def test_known_curves_are_recovered_from_heaped_values_and_debt(tmp_path):
    rank = (np.arange(20_000) + 0.5) / 20_000
    value, debt = 3e5 * np.exp(0.5 * ndtri(rank)), np.tile([0, 2e5], 10_000)
    columns = {"value": np.round(value, -4), "income": 3e4 + 5e4 * rank + 0.05 * debt, "debt": debt}
    pl.DataFrame(columns).write_csv(tmp_path / "a.csv")
    spec = survey_spec(tmp_path / "a.csv", debt="debt", trim=0, types=20)
    types, at = housingcli.calibrate(spec).calibrated.economy, (np.arange(20) + 0.5) / 20
    assert types.value == approx(3e5 * np.exp(0.5 * ndtri(at)), rel=0.02)
    assert types.income == approx(3e4 + 5e4 * at, rel=0.005)


@pytest.mark.parametrize(("cap", "warning"), [(8e5, "top-coded"), (np.inf, "rows for each")])
def test_top_codes_and_long_tails_calibrate_with_a_warning(tmp_path, cap, warning):
    rng = np.random.default_rng(3)
    value = 1.5e5 * (1 + rng.pareto(1.2, 450))
    income = 40 * value**0.55 * rng.lognormal(0, 0.5, 450)
    pl.DataFrame({"value": np.minimum(value, cap), "income": income}).write_csv(tmp_path / "a.csv")
    result = housingcli.calibrate(survey_spec(tmp_path / "a.csv"))
    assert result.results["max_price_gap"] < 1e-8
    assert warning in " ".join(result.warnings)


@pytest.mark.parametrize(
    ("edits", "target"),
    [
        ({"calibration.targets": {"mean_stay": 10, "arrivals_share": 0.3}}, 0.3321),
        (
            {
                "data.years_at_address": "MV",
                "data.recent_codes": {"max": 4},
                "calibration.targets": {"arrivals_share": "10%"},
            },
            0.334,
        ),
    ],
)
def test_the_target_can_come_from_stays(edits, target):
    results = housingcli.calibrate("milwaukee", overrides=edits).results
    assert results["trade_share"] == approx(target, abs=5e-4)


def test_class_codes_are_not_taken_for_years():
    edits = {"data.tenure_codes": None, "data.tenure_from": None, "calibration.targets": {}}
    with pytest.raises(InputError, match="recent_codes"):
        housingcli.solve("milwaukee", overrides=edits)
