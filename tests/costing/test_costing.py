import csv

import numpy as np
import polars as pl
import pytest
from pytest import approx
from scipy.optimize import brentq

import housingcli
from housingcli import InputError, SolverError
from housingcli.law.schedule import parse_law, tax_function
from housingcli.run.examples import FOLDER
from tests.costing.tables import (
    ADDITIONAL,
    BY_BAND,
    COLUMNS,
    costed,
    individuals,
    spec_of,
    two_kinds,
)

SIX_PERCENT = {"preset": "uk-marginal-2022", "rates": {250000: 0.06}}
RECEIPTS = {"data.receipts": "receipts_gbp_m", "data.scale.receipts": 1e6}


def millions(*amounts):
    """The reference figures are rounded to a million."""
    return approx([1e6 * amount for amount in amounts], abs=0.51e6)


@pytest.mark.parametrize(
    ("law", "static", "fixed_prices", "total", "sales", "private"),
    [
        ("uk-marginal-2014", 1723, 1497, 1420, -0.0327, -1690),
        (SIX_PERCENT, 1140, 890, 814, -0.0125, -1122),
        (0.025, 74, 159, 194, -0.0728, 566),
        (0, -8314, -8314, -8314, 0.0772, 9708),
    ],
)
def test_a_separate_implementations_table(law, static, fixed_prices, total, sales, private):
    fixed, moving = (individuals(**{"parameters.price_response": h}) for h in (0, 1))
    found, gains = costed(moving, law).results, costed(moving, law, housingcli.welfare).results
    without = costed(fixed, law).results["change"]["revenue"]
    ours = found["baseline"]["revenue"], found["static_change"], without, found["revenue_change"]
    assert [*ours, gains["welfare_gain"]] == millions(8314, static, fixed_prices, total, private)
    assert found["change"]["sales"] / found["baseline"]["sales"] == approx(sales, abs=5.1e-5)
    assert gains["net_gain"] == approx(gains["welfare_gain"] + without)


def test_the_densities_give_the_main_rates_paid_on_additional_dwellings():
    result = housingcli.solve(spec_of({"file": ADDITIONAL, **COLUMNS}))
    revenue = result.tables["bands"]["revenue"][1:6]
    assert revenue == millions(317, 598, 343, 244, 275)
    assert revenue == approx(1e6 * np.array([330, 605, 345, 240, 275]), rel=0.045)
    assert any("Rounding can explain that" in note for note in result.notes)


@pytest.mark.parametrize(
    ("threshold", "rate", "changes"), [(125000, 0.02, (-755, 716)), (250000, 0.05, (-859, 765))]
)
def test_the_rows_set_beside_the_ready_reckoner(threshold, rate, changes):
    spec = two_kinds("uk-marginal-2014")
    rates = [rate - 0.01, rate, rate + 0.01]
    cut, own, rise = housingcli.laffer(spec, rates, band=threshold).tables["laffer"]["revenue"]
    assert [cut - own, rise - own] == millions(*changes)


def quantile_sales(bands, size):
    """Prices at even ranks of each band's power density, by other means than the solver's."""
    prices, weights, ranks = [], [], (np.arange(size) + 0.5) / size
    for low, high, sales, mean in bands:
        ratio = high / low

        def miss(a, ratio=ratio, target=mean / low):
            return a / (a + 1) * (ratio ** (a + 1) - 1) / (ratio**a - 1) - target

        power = brentq(miss, -30.1, 30.2)
        prices.append(low * (1 + ranks * (ratio**power - 1)) ** (1 / power))
        weights.append(np.full(size, sales / size))
    return np.concatenate(prices), np.concatenate(weights)


CLOSED = [(4e4, 25e4, 3881, 164e3), (25e4, 5e5, 3745, 355e3), (5e5, 3e6, 1500, 8e5)]
CLOSED_BASE = {
    "bands": [dict(zip(("above", "up_to", "sales", "mean_price"), b, strict=True)) for b in CLOSED]
}


def test_a_register_drawn_from_a_table_gives_the_tables_result(tmp_path):
    price, weight = quantile_sales(CLOSED, 20_000)
    pl.DataFrame({"price": price, "w": weight}).write_csv(path := tmp_path / "sales.csv")
    register = spec_of({"file": path, "price": "price", "weight": "w"})
    ours, table = (costed(spec, "uk-marginal-2014") for spec in (register, spec_of(CLOSED_BASE)))
    for key in ("static_change", "change_from_sales", "change_from_prices"):
        # Prices up to 1% apart are pooled, and the error goes with the square of that.
        assert ours.results[key] == approx(table.results[key], rel=1e-4)
    exact = weight @ tax_function(parse_law("uk-marginal-2022"))(price)
    assert ours.results["baseline"]["revenue"] == approx(exact, rel=1e-12)
    housingcli.calibrate(register).save(tmp_path)
    path.unlink()
    assert costed(tmp_path / "calibrated.yaml", "uk-marginal-2014").results == ours.results


def test_splitting_a_band_or_a_class_changes_nothing():
    whole = costed(individuals(), "uk-slab-2014").results
    limits = [40e3, 1e5, 25e4, 3e5, 5e5, 1e6, 1.5e6, 2e6, 7e6]
    finer = housingcli.solve(individuals(**{"tables.bands": limits})).tables["bands"].to_dict()
    keys = ("above", "up_to", "sales", "mean_price")
    bands = [dict(zip(keys, row, strict=True)) for row in zip(*map(finer.get, keys), strict=True)]
    share = [{"above": 0, "value": 0.3}, {"above": 6e5, "value": 0.1}]
    classes = individuals(**{"parameters.buyer_shares": {"some": {"share": share}}})
    for spec in (spec_of({"bands": bands}), classes):
        found = costed(spec, "uk-slab-2014").results
        assert found.keys() == whole.keys()
        for key, value in whole.items():
            assert found[key] == approx(value, rel=1e-8)


def test_no_change_and_no_response():
    same = costed(
        individuals(),
        [{"preset": "uk-marginal-2022", "scale": 0.3}] * 2
        + [{"preset": "uk-marginal-2022", "scale": 0.4}],
    ).results
    assert (
        same["revenue_change"] == same["static_change"] == same["pay_more"] == same["pay_less"] == 0
    )
    still = individuals(parameters={"sales_response": 0, "price_response": 0})
    found, gains = costed(still, 0.03).results, costed(still, 0.03, housingcli.welfare).results
    assert found["revenue_change"] == approx(found["static_change"])
    assert gains["net_gain"] == approx(0, abs=1e-3) and gains["cost_of_funds"] == approx(1)


@pytest.mark.parametrize("reform", housingcli.load_spec("england").spec.reforms)
def test_englands_parts_add_up_and_nothing_warns(reform):
    result = housingcli.counterfactual("england", reform)
    found = result.results
    causes = ("static_change", "change_from_sales", "change_from_prices", "change_from_bunching")
    assert sum(map(found.get, causes)) == approx(found["change"]["revenue"], abs=1)
    for table in ("bands", "buyers", "bands_by_buyer"):
        for key in (*causes, "revenue_change", "pay_more", "buyers_cost_change", "bunched_sales"):
            assert sum(result.tables[table][key]) == approx(found[key], abs=1)
    assert result.warnings == []


def test_englands_table_is_the_two_published_ones_less_the_refunds():
    def rows(path):
        return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))

    def total(table, key, low, high):
        return sum(float(r[key]) for r in table if low <= float(r["price_above"] or 0) < high)

    ours, every, extra = map(rows, (FOLDER / "data/sdlt_2024_25_by_buyer.csv", BY_BAND, ADDITIONAL))
    for row in ours:
        band = float(row["price_above"]), float(row["price_up_to"] or "inf")
        keys = ("transactions", "value_gbp_m", "receipts_gbp_m")
        if row["buyer"] == "standard":
            expected = [total(every, key, *band) for key in keys]
            assert [total(ours, key, *band) for key in keys] == approx(expected)
        else:
            expected = [total(extra, key, *band) for key in (*keys[:2], "gross_receipts_gbp_m")]
            expected[2] -= 0.18 * total(extra, "gross_surcharge_gbp_m", *band)
            assert [float(row[key]) for key in keys] == approx(expected)
    cells = housingcli.solve("england").tables["bands_by_buyer"].to_polars()
    claims = cells.filter(pl.col("buyer") == "first_time", pl.col("above") >= 250_000)
    assert claims["sales"].sum() == approx(155_400, rel=0.01)


def test_a_flat_tax_in_closed_form():
    spec = individuals(0.02, **{"parameters.price_response": 0})
    value, curve = 335_515e6, housingcli.laffer(spec, "0:0.3:0.02")
    rates = np.array(curve.tables["laffer"]["tax"])
    assert curve.results["peak_tax"] == approx(1 / 6, abs=1e-5)
    sold = value * np.exp(-6 * (rates - 0.02))
    assert curve.tables["laffer"]["revenue"] == approx(rates * sold)
    assert curve.tables["laffer"]["welfare_cost"] == approx((sold[0] - sold) / 6 - rates * sold)
    scaled = housingcli.laffer(spec, scale="0:15:1").tables["laffer"]
    assert scaled["revenue"] == approx(curve.tables["laffer"]["revenue"])
    small = housingcli.welfare(spec, tax=0.020001).results
    assert small["cost_of_funds"] == approx(1 / (1 - 6 * 0.02), rel=1e-4)
    compared = housingcli.compare([individuals()]).results["costing"]
    assert [compared["volume_change"], compared["price_change"]] == approx(np.expm1([-0.06, -0.02]))


def test_a_cut_below_zero_is_compared_with_a_warning():
    assert "as a subsidy" in housingcli.compare([individuals()], "-1%").warnings[0]


def test_balance_holds_revenue_or_says_that_it_cannot():
    found = costed(individuals(), "uk-slab-2014", balance="transaction_tax").results
    stated = costed(individuals(), {"preset": "uk-slab-2014", "scale": found["scale"]}).results
    assert stated["reform"]["revenue"] == approx(found["baseline"]["revenue"], rel=1e-10)
    flat = costed(individuals(), 0.05, balance="transaction_tax").results
    assert flat["balancing_rate"] == approx(flat["reform"]["average_rate"])
    narrow = {"kind": "marginal", "bands": [{"above": 2e7, "rate": 0.1}]}
    with pytest.raises(SolverError, match=r"reforms\.new\.balance: no multiple"):
        costed(individuals(), narrow, balance="transaction_tax")


def test_anchoring_meets_receipts_and_never_inflates_an_untaxed_band():
    spec = individuals(**RECEIPTS)
    fit = housingcli.calibrate(spec)
    assert [fit.results[k] for k in ("statute_revenue", "revenue")] == millions(8314, 9145)
    assert "A surcharge may be missing" in fit.warnings[0]
    assert fit.tables["fit"]["anchor"][0] == approx(9145 / 8800)
    assert costed(spec, 0).results["revenue_change"] == approx(-9145e6)
    plain = housingcli.solve(fit.calibrated, overrides={"calibration.anchor": False})
    assert plain.results == housingcli.solve(individuals()).results
    total = individuals(**{"calibration.receipts": 9e9})
    assert housingcli.solve(total).results["revenue"] == approx(9e9)


def test_responses_by_buyer_and_a_sellers_tax():
    responses = {"standard": 0, "additional": 10}
    edits = {"parameters.sales_response": responses, "policy": {"transaction_tax": 0.01}}
    seller = {"kind": "slab", "paid_by": "seller", "bands": [{"above": 0, "rate": 0.02}]}
    result = costed(housingcli.load_spec("england", edits), [0.01, seller])
    buyers, reform = result.tables["buyers"], result.results["reform"]
    rise = 0.03 / 0.98 - 0.01  # Both taxes fall on a price that now includes the seller's.
    changes = dict(zip(buyers["buyer"], buyers["sales_change"], strict=True))
    assert changes == approx(dict.fromkeys(changes, 0) | {"additional": np.expm1(-10 * rise)})
    assert reform["revenue_from_sellers"] == approx(2 / 3 * reform["revenue"])


def test_responses_are_borrowed_and_the_output_says_whence(tmp_path):
    lent = housingcli.compare(["lognormal"]).results["lognormal"]
    (tmp_path / "lender.yaml").write_bytes((FOLDER / "lognormal.yaml").read_bytes())
    housingcli.calibrate(individuals()).save(tmp_path)
    borrow = {f"parameters.{x}_response": {"borrow": "lender.yaml"} for x in ("sales", "price")}
    spec = housingcli.load_spec(tmp_path / "calibrated.yaml", borrow)
    result = costed(spec, ["uk-marginal-2022", 0.01])
    found = result.results
    assert found["change"]["sales"] / found["baseline"]["sales"] == approx(lent["volume_change"])
    assert found["price_change"] == approx(lent["price_change"])
    assert "borrowed from lognormal (the assignment model, on synthetic data)" in result.basis[-1]
    assert result.calibrated.lenders() == {}
    with pytest.raises(InputError, match=r"price_response: borrowing from netherlands.*fixed"):
        housingcli.solve(individuals(**{"parameters.price_response": {"borrow": "netherlands"}}))


def test_robustness_spans_the_published_responses():
    table = housingcli.robustness("england", "counterfactual", jobs=1).tables["robustness"]
    said = str(table.to_dict())
    assert all(word in said for word in ("HMRC's lowest", "statute alone", "re-timing"))
    assert "switching" in said and "bunching" in said and "holiday" not in said


@pytest.mark.parametrize(
    ("edits", "words"),
    [
        ({"policy.buyers.frist_time": 0}, "no sales have the kind of buyer 'frist_time'. Did you"),
        (
            {"reforms.april-2025.policy.buyers": {"foreign": 0.1}},
            r"april-2025\.policy\.buyers\.for",
        ),
        ({"parameters.sales_response": "6%"}, "write 6 for a fall of 6%"),
        ({"parameters.sales_response": -6}, "write 6 for a fall of 6%"),
        ({"parameters.sales_response": {"additional": 6}}, "has no value for standard"),
        ({"parameters.sales_response": [{"above": 5, "value": 6}]}, "starts with"),
        ({"parameters.buyer_shares.other": {"share": 0.7}}, "more than 100%"),
        ({"data.scale.receipts": 1}, r"data\.scale: \{receipts: 1e6\}"),
        ({"data.scale.value": 1}, r"different units.*value: 1e\+06"),
        ({"data.scale": {"above": 1e-3, "up_to": 1e-3, "value": 1e3}}, "prices are in thousands"),
        ({"data.price": "x", "data.scale": {}}, "does not apply to a register"),
    ],
)
def test_a_spec_that_does_not_fit_its_data_is_refused(edits, words):
    with pytest.raises(InputError, match=words):
        housingcli.counterfactual("england", overrides=edits)


def test_a_law_with_kinds_on_data_without_them_warns():
    assert (
        "the data show no such buyers" in housingcli.solve(individuals("england-2022")).warnings[0]
    )
    assert housingcli.solve(individuals("england-2022/standard")).warnings == []


def test_tax_sets_one_rate_for_every_buyer():
    assert housingcli.counterfactual("england", tax=0).results["reform"]["revenue"] == 0
    named = housingcli.counterfactual("england", tax="england@2025-04-01")
    assert named.results == housingcli.counterfactual("england", "april-2025").results


def test_a_band_table_loads_neither_numba_nor_scipy(housing):
    said = housing("counterfactual", "england", env={"PYTHONPROFILEIMPORTTIME": "1"}).stderr
    assert "housingcli.models.costing" in said and "numba" not in said and "scipy" not in said
