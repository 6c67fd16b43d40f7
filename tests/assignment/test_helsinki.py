import numpy as np
import pytest
from pytest import approx

import housingcli
from housingcli import InputError, SolverError
from tests.assignment.economies import Households, eleven_types

# From an independent implementation: gain, revenue, trade %, winners %, price in thousands.
RECOMPUTED = {
    "property-tax": ((29.6, 215.2, 33.6, 39.2, 243.9), (262.2, 438.6, 17.7, 35.4, 232.0)),
    "low-costs": ((43.6, 279.9, 43.2, 50.2, 249.2), (351.0, 545.3, 21.8, 44.0, 235.6)),
    "high-costs": ((16.1, 133.0, 21.3, 25.0, 235.0), (156.3, 287.9, 11.9, 23.4, 225.6)),
    "small-shocks": ((30.3, 152.3, 24.3, 31.3, 246.6), (233.4, 240.2, 10.0, 29.6, 235.2)),
    "large-shocks": ((27.4, 266.7, 40.8, 45.2, 242.9), (264.1, 629.2, 24.7, 39.7, 230.4)),
    "similar-houses": ((21.6, 169.1, 30.8, 36.0, 203.6), (199.0, 354.9, 16.3, 32.6, 194.9)),
    "varied-houses": ((37.7, 255.2, 35.3, 41.3, 281.0), (322.3, 504.2, 18.4, 37.2, 266.3)),
}


@pytest.fixture(scope="module")
def helsinki():
    return housingcli.calibrate("helsinki").calibrated


@pytest.mark.parametrize("reform", RECOMPUTED)
def test_sensitivity_rows_match_an_independent_implementation(helsinki, reform):
    if scale := {"similar-houses": 0.75, "varied-houses": 1.25}.get(reform):
        # That implementation scales the steps of exp(quality), and the example those of quality.
        edits = {f"reforms.{reform}.baseline": {"parameters": {"quality_scale": scale}}}
        helsinki = housingcli.solve(helsinki, overrides=edits).calibrated
    rows = housingcli.laffer(helsinki.sides_of(reform)[0], [0.02, 0.08]).tables["laffer"]
    keys = ("welfare_cost", "revenue", "trade_share", "winners_share", "mean_price")
    computed = np.transpose([rows[key] for key in keys]) * [1, 1, 100, 100, 1e-3]
    assert computed == approx(np.array(RECOMPUTED[reform]), rel=0.02)
    assert housingcli.welfare(helsinki, reform).results["welfare_gain"] == approx(computed[0, 0])


def test_scaling_the_steps_of_quality_is_stating_smaller_steps():
    spec = eleven_types()
    stated = spec.changed(economy={"quality": [0.75 * a for a in spec.economy.quality]})
    scaled = spec.changed(parameters={"quality_step_scale": 0.75})
    prices = [housingcli.solve(each).tables["types"]["price"] for each in (scaled, stated, spec)]
    assert prices[0] == approx(prices[1], rel=1e-9)
    assert prices[0][-1] < 0.9 * prices[2][-1]


@pytest.mark.parametrize("elasticity", [0.7, 1.0, 1.5])
def test_willingness_to_pay_matches_household_by_household_sums(elasticity):
    spec = eleven_types(elasticity).changed(parameters={"gain_measure": "willingness_to_pay"})
    sides, people = housingcli.counterfactual(spec), Households(spec, per_type=20_000)
    before, after = (np.array(sides.tables[f"types_{s}"]["price"]) for s in ("baseline", "reform"))
    old_house, old = people.choose(before, 0.02 * before)
    new_house, new = people.choose(after, 0, sides.results["reform"]["property_tax"])
    utility = people.g(old) + people.quality[old_house] - people.quality[new_house]
    gain = (new - people.g_inverse(utility)) / people.annuity
    tables = housingcli.welfare(spec).tables
    assert tables["types"]["welfare_gain"] == approx(gain.mean(axis=1), abs=0.05)
    assert tables["types"]["winners_share"] == approx((gain > 0).mean(axis=1), abs=2e-4)
    ranks = (np.array(tables["by_income"]["income_rank"]) * 20_000).astype(int)
    assert tables["by_income"]["welfare_gain"] == approx(gain[5, ranks], abs=1)
    assert tables["by_income"]["reform_type"] == (new_house[5, ranks] + 1).tolist()


def test_a_doubt_about_who_wins_goes_only_with_who_wins(helsinki):
    assert housingcli.solve("helsinki").warnings == []
    assert housingcli.laffer("helsinki", [0.02]).warnings == []
    assert "reverses the order of incomes" in housingcli.welfare(helsinki).warnings[0]


def test_the_peak_does_not_depend_on_the_grid(helsinki):
    grids = ("0:0.12", "0:0.2:0.05", "0:0.105:0.035")
    peaks = [housingcli.laffer(helsinki, grid).results["peak_tax"] for grid in grids]
    assert 0.09 < peaks[0] < 0.115
    assert peaks == approx([peaks[0]] * 3, abs=1e-5)
    assert housingcli.laffer(helsinki, "0:0.1").results["peak_tax"] is None
    assert housingcli.laffer(helsinki, "0.11:0.15").results["peak_tax"] is None


def test_cost_of_funds(helsinki):
    rows = housingcli.laffer(helsinki, "0:0.12").tables["laffer"]
    marginal = rows["marginal_cost_of_funds"]
    assert (marginal[2], marginal[6]) == approx((1.42, 3.16), abs=0.005)
    assert marginal[10:] == [None] * 3 and rows["average_cost_of_funds"][0] is None


@pytest.mark.parametrize("elasticity", [0.2, 2])
@pytest.mark.parametrize("example", ["helsinki", "milwaukee"])
def test_exact_calibration_reproduces_prices(example, elasticity):
    results = housingcli.calibrate(example, overrides={"parameters.elasticity": elasticity}).results
    assert results["max_price_gap"] < 1e-8
    assert results["trade_share"] == approx(results["trade_share_target"], abs=1e-9)


def test_the_papers_method_follows_its_formula_and_reports_its_miss():
    result = housingcli.calibrate("helsinki", overrides={"calibration.method": "paper"})
    spec = result.calibrated
    income, value = np.array(spec.economy.income), np.array(spec.economy.value)
    annuity = sum(1.05**-t for t in range(10))
    step = np.diff(value) * (0.05 + 0.06 / annuity)
    assert np.diff(spec.economy.quality) == approx(-np.log1p(-step / income[:-1]))
    # The method fits trade at the observed prices, which need not clear the markets.
    people = Households(spec, per_type=2000)
    factor = 1 + np.array(result.tables["fit"]["drift"])
    people.income *= factor[:, None]
    houses, _ = people.choose(value, 0.02 * value)
    assert (houses != np.arange(100)[:, None]).mean() == approx(0.336, abs=2e-4)
    assert f"by up to {result.results['max_price_gap']:.1%}" in " ".join(result.warnings)


def test_a_known_shock_is_recovered_from_its_trade_share():
    truth = eleven_types(0.7)
    target = housingcli.solve(truth).results["trade_share"]
    edits = {"parameters.shock_sd": 0.2, "calibration.targets.trade_share": target}
    for free in (["shock_sd"], ["shock_sd", "quality"]):
        fitted = housingcli.calibrate(truth, overrides={**edits, "calibration.free": free})
        assert fitted.results["shock_sd"] == approx(0.5, rel=1e-8)
    assert housingcli.calibrate(truth, overrides=edits).results["shock_sd"] == 0.2


def test_the_fitted_drift_is_a_minimum(helsinki):
    def loss(drift):
        fit = housingcli.calibrate("helsinki", overrides={"parameters.drift": list(drift)}).tables[
            "fit"
        ]
        return np.sum((np.array(fit["model_income"]) - fit["income"]) ** 2)

    best = np.array(helsinki.parameters.drift)
    assert min(loss(best + step) for step in 0.01 * np.r_[np.eye(3), -np.eye(3)]) > loss(best)


def test_the_property_tax_raises_the_same_revenue(helsinki):
    results = housingcli.counterfactual(helsinki).results
    assert results["reform"]["revenue"] == approx(results["baseline"]["revenue"], rel=1e-9)
    assert results["reform"]["transaction_tax_revenue"] == 0


def test_stale_qualities_are_flagged(helsinki):
    result = housingcli.solve(helsinki, overrides={"parameters.elasticity": 0.5})
    assert any("differ from the observed values" in warning for warning in result.warnings)
    edits = {"reforms.low-costs.baseline.parameters": {"elasticity": 0.5}}
    assert (
        "another elasticity"
        in housingcli.welfare(helsinki, "low-costs", overrides=edits).warnings[0]
    )


@pytest.mark.parametrize(
    ("reform", "error", "words"),
    [
        ({"balance": "property_tax", "revenue": 1e6}, SolverError, "No property tax can raise"),
        ({"policy": {"transaction_tax": 0.05}, "balance": "property_tax"}, SolverError, "negative"),
        ({"balance": "transaction_tax", "revenue": 500}, SolverError, "No multiple"),
        ({"parameters": {"shock_sd": 0.3}}, InputError, "`baseline`"),
        ({"parameters": {"elasticity": 0.5}}, InputError, "elasticity"),
    ],
)
def test_impossible_reforms_are_refused(reform, error, words):
    with pytest.raises(error, match=words):
        housingcli.welfare(eleven_types(), "bad", overrides={"reforms.bad": reform})
