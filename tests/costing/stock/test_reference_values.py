"""Values from an independent implementation of the method. Rates and totals are held to 0.5%,
shares to half a point, and prices to a tenth of a point."""

import polars as pl
import pytest

import housingcli
from housingcli.results.findings import Findings
from housingcli.studies.validate.stock_record import with_stock_record
from tests.costing.stock.specs import BOTH, DATA, ENGLISH_HOMES, SWAP, row_of


def near(value, tolerance=0.005):
    return pytest.approx(value, rel=tolerance)


def points(value, tolerance=0.005):
    return pytest.approx(value, abs=tolerance)


@pytest.fixture(scope="module")
def england(tmp_path_factory):
    """The individuals' sales from a price of zero, all under the law of 2014, not anchored."""
    sales = pl.read_csv(DATA / "sdlt_2024_25_by_price_band.csv").filter(buyer="individuals")
    path = tmp_path_factory.mktemp("england") / "sales.csv"
    sales.with_columns(pl.col("price_above").replace(40000, 0)).write_csv(path)
    council = {"policy": {"keep_present_tax": False}, "balance": "property_tax"}
    revalued = {"keep_present_tax": False, "property_tax_base": "revalued_tax"}
    spec = {
        "model": "costing",
        "currency": "GBP",
        "stock": ENGLISH_HOMES,
        "data": {
            **{"file": str(path), "above": "price_above", "up_to": "price_up_to"},
            **{"sales": "transactions", "value": "value_gbp_m", "scale": {"value": 1e6}},
        },
        "policy": {"transaction_tax": "uk-marginal-2014"},
        "reforms": {
            "duty": SWAP,
            "both": BOTH,
            "capitalised": BOTH | {"parameters": {"capitalisation": 1}},
            "council": council,
            "local": council | {"balance_within": "code"},
            "revaluation": {"policy": revalued, "balance": "property_tax"},
            "phase_in": SWAP | {"timing": {"phase_in": 10}},
            "credit": SWAP | {"timing": {"credit": 10}},
            "next_sale": SWAP | {"timing": {"at_next_sale": True}},
        },
    }
    return housingcli.calibrate(spec)


@pytest.fixture(scope="module")
def dc():
    return housingcli.calibrate("dc")


def test_the_english_stock_beside_its_sales(england):
    found = england.results
    assert found["transaction_tax_revenue"] == near(10_037e6)
    assert found["implied_duty"] == near(9_584e6)
    assert found["present_tax_revenue"] == near(46_806e6)
    assert found["homes"] == near(25_755_290, 1e-6)


@pytest.mark.parametrize(
    ("reform", "rate", "shares", "london"),
    [
        ("duty", 0.001070, (0.140, 0.070, 0.574, 0), -403),
        ("both", 0.006058, (0.664, 0.575, 0.273, 0.497), 1085),
        ("capitalised", 0.005890, (0.672, 0.580, 0.262, 0.498), 1020),
    ],
)
def test_a_flat_rate_in_england(england, reform, rate, shares, london):
    result = housingcli.welfare(england.calibrated, reform)
    keys = ("winners_share", "clear_winners_share", "clear_losers_share", "lower_bill_share")
    assert result.results["property_tax"] == near(rate)
    assert [result.results[key] for key in keys] == points(shares)
    assert row_of(result.tables["by_region"], "London")["expected_change"] == near(london, 0.01)
    assert result.results["revenue_change"] == 0 and not result.warnings


def test_capitalised_prices(england):
    result = housingcli.welfare(england.calibrated, "capitalised")
    regions = (row_of(result.tables["by_region"], name) for name in ("London", "North East"))
    found = [result.results["price_change"], *(row["price_change"] for row in regions)]
    assert found == points([0.0286, 0.012, 0.057], 0.001)


def test_council_tax_alone(england):
    assert housingcli.welfare(england.calibrated, "council").results["property_tax"] == near(
        0.004989
    )
    local = housingcli.counterfactual(england.calibrated, "local")
    rates = local.tables["balance"]["balancing_rate"]
    assert [min(rates), max(rates)] == near([0.00099, 0.00934]) and len(rates) == 296
    assert local.tables["by_code"]["revenue_change"] == pytest.approx([0] * 296, abs=1e-3)


def test_the_rate_needed_at_each_multiple_of_the_duty(england):
    table = housingcli.laffer(england.calibrated, scale=[0, 0.5, 1, 1.5]).tables["laffer"]
    assert table["property_tax"] == near([0.001070, 0.000452, 0, -0.000330])
    assert table["net_gain"] == near([1610e6, 1151e6, 0, -1589e6])


def test_a_revaluation(england):
    result = housingcli.welfare(england.calibrated, "revaluation")
    found, regions = result.results, result.tables["by_region"]
    assert found["scale"] == near(1.005, 0.001)
    assert [found["clear_winners_share"], found["clear_losers_share"]] == points([0.191, 0.176])
    means = [row_of(regions, name)["bill_change"] for name in ("London", "North East")]
    assert means == pytest.approx([255, -74], abs=1)


@pytest.mark.parametrize(
    ("reform", "millions", "tolerance"),
    [
        ("phase_in", [132, 741, 157, 0, 5_071], 0.1),
        ("credit", [-2_847, -1_833, -1_049, -313, -24_028], 0.03),
        ("next_sale", [-9_821, -8_263, -6_672, -4_374, -134_782], 0.03),
    ],
)
def test_transitions(england, reform, millions, tolerance):
    """The reference takes its extra sales from the stock, and ours come from the sales."""
    result = housingcli.counterfactual(england.calibrated, reform, path=True)
    years = result.tables["fiscal_years"]["revenue_change"]
    found = [*(years[year - 1] for year in (1, 5, 10, 20)), result.results["path_revenue_change"]]
    assert [amount / 1e6 for amount in found] == near(millions, tolerance)
    assert any("Lock-in" in text for text in result.warnings) == (reform == "next_sale")


def test_the_shipped_english_example():
    spec = housingcli.calibrate("england-stock").calibrated
    rates = housingcli.laffer(spec, scale=[0, 0.5]).tables["laffer"]["property_tax"]
    both = housingcli.welfare(spec, "replace-both")
    assert [*rates, both.results["property_tax"]] == near([0.00127, 0.00046, 0.00626], 0.03)
    assert not both.warnings and "cannot tell who wins by income" in both.findings.answer


def test_the_district_of_columbia(dc):
    assert dc.calibrated.parameters.turnover == near(0.06494) and not dc.warnings
    assert dc.results["transaction_tax_revenue"] == near(162.8e6)
    found = housingcli.welfare(dc.calibrated).results
    assert found["property_tax"] == near(0.001839)
    keys = ("winners_share", "clear_winners_share", "heavy_bill_share", "baseline_heavy_bill_share")
    assert [found[key] for key in keys] == points([0.729, 0.026, 0.114, 0.082])


def test_a_credit_by_the_surveys_years_at_the_address(dc):
    result = housingcli.counterfactual(dc.calibrated, "credit", path=True)
    first = result.tables["fiscal_years"]["revenue_change"][0]
    assert [first, result.results["path_revenue_change"]] == near([-71.3e6, -280.4e6])


def test_who_wins_depends_on_who_moves(dc):
    def change_for_the_old(turnover):
        result = housingcli.welfare(dc.calibrated, overrides={"parameters.turnover": turnover})
        table = result.tables["by_r65"]
        homes, means = table["homes"][1:], table["expected_change"][1:]
        return sum(n * mean for n, mean in zip(homes, means, strict=True)) / sum(homes)

    assert change_for_the_old(0.06494) == pytest.approx(-1, abs=1)
    assert change_for_the_old({"R65": {0: 0.0872, 1: 0.0167, 2: 0.0167}}) == near(1060, 0.01)
    assert change_for_the_old({"by": "R65"}) == near(1060, 0.05)


def test_nobody_gains_from_the_surcharge():
    """A price that falls to the threshold saves duty, but its owner has lost."""
    found = housingcli.welfare("england-surcharge").results
    assert (found["winners_share"], found["losers_share"]) == (0, 1)


def test_the_modelled_homes_add_up_to_the_published_ones():
    authorities = pl.read_csv(DATA / "england_authorities.csv").sort("code")
    table = housingcli.solve("england-stock").tables["by_code"]
    assert table["group"] == authorities["code"].to_list()
    assert table["homes"] == near(authorities.select(pl.col("^homes_.$")).sum_horizontal(), 1e-4)
    assert table["yearly_tax_revenue"] == near(
        authorities["band_d"] * authorities["tax_base"], 1e-4
    )


def test_validate_shows_the_published_figures_with_their_misses():
    table = with_stock_record(Findings("", "", [])).tables[0]
    expected = [604e6, 571e6, 156_600, -35e6, 4.04, 3.42, -0.47, -0.34, -0.38, 0.59, 0.21]
    assert table["predicted"][:11] == near(expected, 0.02)
    assert row_of(table, "Other taxes")["miss"] == points(-0.37)
    assert table["homes"].count("modelled") == 8


def test_the_surcharge():
    """Another curve within the bands would move these by up to 2%."""
    result = housingcli.counterfactual("england-surcharge")
    found = result.results
    assert found["static_change"] == near(604e6, 1e-9) and not result.warnings
    assert found["reform"]["property_tax_revenue"] == near(571e6, 0.02)
    assert found["reform"]["liable_homes"] == near(156_600, 0.02)
    assert found["change"]["transaction_tax_revenue"] == near(-35e6, 0.02)
