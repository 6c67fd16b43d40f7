"""Named levies with formulas: worked examples, reference values, and what is refused."""

import numpy as np
import polars as pl
import pytest
from pytest import approx

import housingcli
from housingcli import InputError, SolverError
from housingcli.data.stock import shortening
from housingcli.models.costing.calibration import stock as stock_calibration
from tests.costing.stock.specs import from_file, roll, row_of

SPLIT = {
    "keep_present_tax": False,
    "property_tax": [
        {"name": "land", "base": "land", "rate": "2%"},
        {"name": "buildings", "base": "buildings", "rate": "0.4%"},
    ],
}
THREE_HOMES = {
    "model": "costing",
    "homes": {
        "value": [100_000, 200_000, 400_000],
        "tax": [1000, 2000, 4000],
        "income": "20000 nan 90000",
        "bases": {"land": [80_000, 50_000, 100_000], "buildings": [20_000, 150_000, 300_000]},
        "groups": {"use": {"names": ["01", "2A"], "codes": [0, 0, 1]}},
    },
    "parameters": {"capitalisation": 1, "discount_rate": "5%"},
}
STILL = {"parameters.capitalisation": 0}


def costed(reform, edits=None, command=housingcli.counterfactual, **options):
    return command(THREE_HOMES | {"reforms": {"r": reform}}, overrides=edits, **options)


def added(*parts, edits=None, **reform):
    return costed({"policy": {"property_tax": list(parts)}, **reform}, edits)


@pytest.mark.parametrize(
    ("reform", "revenue", "static", "prices"),
    [
        ({"policy": SPLIT}, -520, -520, 710_400 / 700_000),
        (
            {
                "baseline": {"policy": SPLIT},
                "policy": {"keep_present_tax": True, "property_tax": 0},
            },
            520,
            520,
            700_000 / 710_400,
        ),
        (
            {"baseline": {"policy": SPLIT}, "policy": {"property_tax": "3%"}},
            9270,
            14_832,
            525 / 710.4,
        ),
        ({"policy": {"keep_present_tax": False, "property_tax": "3%"}}, 8750, 14_000, 0.75),
    ],
)
def test_a_split_rate_is_capitalised_and_reverses(reform, revenue, static, prices):
    """Each price moves by 20 times the fall in its bill: to 86,400, 208,000 and 416,000."""
    results = costed(reform).results
    assert [results["revenue_change"], results["static_change"]] == approx([revenue, static])
    assert results["price_change"] == approx(prices - 1)


@pytest.mark.parametrize(
    ("part", "revenue"),
    [
        ({"rate": "1%", "where": "use == 1"}, 3000),
        ({"rate": "1%", "where": "starts_with(use, '2')", "exempt": 1e5}, 3000),
        ({"rate": "1%", "base": "land - 60000", "minimum": 50, "scale": 2}, 2 * (200 + 50 + 400)),
        ({"amount": "land / 100", "scale": "2 if value > 100000 else 1"}, 800 + 1000 + 2000),
        ({"amount": 100}, 300),
        ({"amount": "-present_tax / 10"}, -700),
        ({"amount": "-min(600, max(0, bill - 4% * fill(income, 0)))"}, -(200 + 600 + 400)),
        ({"base": "0.1 * value", "kind": "slab", "bands": [{"above": 2e4, "rate": 0.1}]}, 4000),
        (
            {
                "base": "value * 0.07",
                "kind": "fixed",
                "bands": [{"at_or_above": 7000, "amount": 1}],
            },
            3,
        ),
    ],
    ids=str,
)
def test_each_form_of_a_part(part, revenue):
    result = added(part | {"name": "it"}, edits=STILL)
    assert row_of(result.tables["levies"], "it")["revenue"] == approx(revenue)
    assert not result.warnings


def test_a_personal_part_sees_the_new_price_but_does_not_move_it():
    alone = added({"rate": "1%"})
    both = added({"rate": "1%"}, {"name": "relief", "amount": "-bill / 2"})
    assert both.results["price_change"] == approx(alone.results["price_change"]) == approx(-1 / 6)
    assert row_of(both.tables["levies"], "relief")["revenue"] == approx(-(7000 + 7000 / 1.2) / 2)
    assert added({"rate": "1%", "personal": True}).results["price_change"] == 0


def test_a_multiple_of_value_follows_the_price_and_another_base_does_not():
    assert added({"rate": "2%", "base": "value / 2"}).results["revenue_change"] == approx(
        7000 / 1.2
    )
    fixed = added({"rate": "1%", "base": "land + buildings"})
    assert fixed.results["revenue_change"] == approx(7000)
    assert any("overstates" in note for note in fixed.notes)


@pytest.mark.parametrize(
    ("part", "words"),
    [
        (
            {"name": "a", "rate": "1%", "where": "income < 50000"},
            "'a' meets a blank for 1 of .* 29%",
        ),
        ({"amount": "income / 100"}, "meets a blank for 1 of"),
        ({"rate": "1%", "where": "use in [1, '2B']"}, "looks for '2B' in use, which no home has"),
        ({"amount": "-1500", "personal": True}, "below zero for 33% of homes"),
        ({"amount": "land / 10"}, "price of 1 of the homes falls to zero"),
    ],
)
def test_warnings(part, words):
    assert pl.Series(added(part).warnings).str.contains(words).sum() == 1


@pytest.mark.parametrize(
    ("part", "reform", "words"),
    [
        ({"amount": "1%"}, {}, "0.amount: .*write `rate: 1%`"),
        ({"amount": "land", "base": "land"}, {}, "0.base: does not go with `amount`"),
        ({"amount": "land", "rate": "1%"}, {}, "0.amount: give this or `rate`"),
        ({"rate": "land"}, {}, "0.rate: must be a number.*amount: "),
        ({"rate": "1%", "exempt": "land / 2"}, {}, "0.exempt: must be a number.*base: "),
        ({"rate": "1%", "where": {"use": 1}}, {}, "such as .age >= 65"),
        ({"rate": "1%", "base": "lnd"}, {}, "0.base: uses lnd.*Did you mean 'land'"),
        ({"rate": "1%", "where": "land"}, {}, "land is used as a condition"),
        ({"rate": "1%", "scale": "use"}, {}, "use is used as a number, but holds '2A'"),
        ({"rate": "1%", "segments": ["a"]}, {}, "Select homes with `where`"),
        ({"amount": "-bill / 2"}, {"balance": "property_tax"}, "balance_levy: is required"),
        ({"rate": "1%"}, {"balance_levy": "a"}, "needs `balance`"),
        ({"name": "city", "rate": 0}, {"balance": "property_tax", "balance_levy": "cty"}, "'city'"),
    ],
)
def test_refusals(part, reform, words):
    with pytest.raises(InputError, match=words):
        added(part, **reform)


def test_a_relief_can_be_the_levy_that_balances_and_a_capped_bill_cannot_be_balanced():
    reform = {"balance": "property_tax", "balance_levy": "relief"}
    result = added({"rate": "0.3%"}, {"name": "relief", "amount": -100}, edits=STILL, **reform)
    assert result.results["scale"] == approx(7)
    capped = [{"name": "relief", "rate": "1%"}, {"amount": "-max(0, bill - 500)"}]
    with pytest.raises(SolverError, match="depend on `bill`"):
        costed({"policy": {"keep_present_tax": False, "property_tax": capped}, **reform}, STILL)


def test_one_levy_of_the_duty_can_hold_revenue():
    duty = [{"name": "state", "rate": "1%"}, {"name": "city", "rate": "1%"}]
    reform = {"policy": {"transaction_tax": duty}, "balance": "transaction_tax"}
    edits = {"policy.transaction_tax": "4%", "parameters.turnover": "5%"}
    result = costed(reform | {"balance_levy": "city"}, STILL | edits)
    assert result.results["scale"] == approx(3)
    assert result.tables["levies"]["revenue"][-2:] == approx([350, 1050])


LEVIES = [
    {"name": "schools", "rate": "0.3%", "exempt": 150_000},
    {"name": "city", "rate": "0.4%"},
    {
        "name": "relief",
        "where": "income <= 75000",
        "amount": "-min(1200, max(0, bill - 4% * max(HINCP, 0)))",
    },
]


@pytest.mark.parametrize(
    ("capitalisation", "scale", "millions", "prices"),
    [
        (0, 0.9230, [213.60, 326.85, -19.06, 162.78], 0),
        (1, 0.9340, [212.27, 329.34, -19.18, 161.74], -0.00425),
    ],
)
def test_levies_on_the_district_agree_with_a_separate_implementation(
    capitalisation, scale, millions, prices
):
    reform = {"policy": {"keep_present_tax": False, "property_tax": LEVIES}}
    reform |= {"balance": "property_tax", "balance_levy": "city"}
    edits = {"reforms.r": reform, "parameters.capitalisation": capitalisation}
    result = housingcli.welfare("dc", "r", overrides=edits)
    assert result.results["scale"] == approx(scale, abs=2e-4)
    assert result.results["balancing_rate"] == approx(0.004 * result.results["scale"])
    assert result.results["price_change"] == approx(prices, abs=2e-5)
    assert np.array(result.tables["levies"]["revenue"][1:]) / 1e6 == approx(millions, rel=2e-3)


@pytest.mark.parametrize(
    ("edits", "years", "total"),
    [
        ({}, [3.1, 70.3, 182.0], 1628),
        ({"timing": {"phase_in": 10}}, [1.6, 69.0, 182.0], 1576),
        ({"timing": {"credit": 10}}, [-86.4, 68.4, 181.6], 1396),
        ({"timing": {"at_next_sale": {"cap": 1200}}}, [-150.5, -70.0, 64.6], -1130),
        ({"policy.property_tax.indexed": "2%"}, [1.5, 36.2, 103.6], 876),
        ({"timing": {"phase_in": 10}, "parameters.capitalisation": 1}, [1.1, 57.9, 151.9], 1317),
    ],
)
def test_paths_with_growth_agree_with_a_separate_implementation(edits, years, total):
    edits = {"policy.transaction_tax": 0, **edits}
    edits = {f"reforms.exemption.{key}": value for key, value in edits.items()}
    edits["calendar.price_growth"] = "4%"
    result = housingcli.counterfactual("dc", "exemption", path=True, overrides=edits)
    changes = np.array(result.tables["fiscal_years"]["revenue_change"]) / 1e6
    assert changes[[0, 9, 19]] == approx(years, abs=0.7)
    assert changes.sum() == approx(total, abs=5)


def test_what_grows_on_a_path():
    def second_year(part, **edits):
        calendar = {
            "price_growth": 0.1,
            "since_data": -0.5,
            "years": 2,
            **edits.pop("calendar", {}),
        }
        edits = {**STILL, "calendar": calendar, **edits}
        result = costed({"policy": {"property_tax": part}}, edits, path=True)
        return result.tables["fiscal_years"]["revenue_change"][1]

    assert second_year({"rate": "1%"}) == approx(7700)
    assert second_year({"rate": "1%"}, **{"homes.frozen": True}) == approx(7000)
    assert second_year({"amount": "present_tax"}, calendar={"growth": {"present_tax": 0}}) == 7000
    assert second_year({"amount": "fill(income, 0) / 100"}) == approx(1210)
    assert second_year({"amount": "100 * index", "indexed": 0.2}) == approx(300 * 1.2**1.5)
    land = {"rate": "1%", "base": "land"}
    assert second_year(land, calendar={"growth": {"Land": 0.2}}) == approx(2760)
    with pytest.raises(InputError, match=r"calendar\.growth: needs a rate for land"):
        second_year(land)
    with pytest.raises(InputError, match=r"growth\.lnd: no levy uses"):
        second_year(land, calendar={"growth": {"lnd": 0.2}})


def test_a_reserved_name_is_not_the_files_column_unless_it_is_in_backticks(tmp_path):
    homes = roll(50)
    parts = [{"name": "a", "amount": "bill"}, {"name": "b", "amount": "`bill`"}]
    spec = from_file(tmp_path, homes, {"policy": {"property_tax": parts}}, scale={"tax": 2})
    result = housingcli.counterfactual(spec)
    assert result.tables["levies"]["revenue"][1:3] == approx(np.array([2, 1]) * homes["bill"].sum())
    assert any("write `bill` in backticks" in note for note in result.notes)


def test_a_table_by_band_gives_formulas_its_rows_figures(tmp_path):
    table = pl.DataFrame(
        {
            "kind": ["flat", "house", "flat", "house"],
            "from": [0.0, 0, 2e5, 2e5],
            "to": [2e5, 2e5, 4e5, 4e5],
            "homes": [10, 20, 30, 40],
            "charge": [1, 2, 3, 4],
        }
    )
    part = {"amount": "100 * charge", "where": "kind == 'House' and value > 0"}
    keys = {"above": "from", "up_to": "to", "homes": "homes", "sum_over": "kind"}
    spec = from_file(
        tmp_path, table, {"policy": {"property_tax": part}}, value=None, tax=None, **keys
    )
    result = housingcli.counterfactual(spec)
    assert result.results["revenue_change"] == approx(100 * (2 * 20 + 4 * 40))
    assert "by_kind" not in result.tables


def test_a_shortened_roll_keeps_each_levys_total_or_says_that_it_does_not(tmp_path, monkeypatch):
    monkeypatch.setattr(stock_calibration, "MOST_ROWS", 1500)
    homes = roll(30_000).with_row_index().with_columns(rare=pl.col("index") % 400 == 0)
    parts = [
        {"name": "land", "base": "land", "rate": "1%"},
        {"name": "rare", "where": "rare", "amount": "`income` / 100"},
    ]
    spec = from_file(tmp_path, homes, {"policy": {"property_tax": parts}})
    result = housingcli.counterfactual(spec)
    whole = [homes["land"].sum() / 100, homes.filter("rare")["income"].sum() / 100]
    assert result.tables["levies"]["revenue"][1:3] == approx(whole, rel=1e-3)
    kept = np.array(result.calibrated.homes.bases["land"].split(), float)
    assert kept.size <= 1500 and np.isin(kept, homes["land"]).all() and not result.warnings
    monkeypatch.setattr(shortening, "_matched", lambda weight, *_: weight)
    parts.append({"name": "hidden", "amount": "1000 if `index` == 12345 else 0"})
    assert "the levy 'hidden' raises" in " ".join(housingcli.counterfactual(spec).warnings)


@pytest.mark.parametrize(("edge", "revenue"), [("at_or_above", 4000), ("above", 3000)])
@pytest.mark.parametrize("base", ["value", "value / 3"])
def test_a_home_exactly_at_a_threshold_keeps_its_side_after_an_exemption(edge, revenue, base):
    share = 1 if base == "value" else 3
    bands = [{edge: 100_000, "rate": "1%"}]
    levy = {"kind": "slab", "bands": bands, "exempt": 100_000, "base": base}
    values = {"homes.value": [share * value for value in (100_000, 200_000, 400_000)]}
    assert added(levy, edits=STILL | values).results["revenue_change"] == approx(revenue)


def test_a_table_whose_lowest_band_starts_at_zero_takes_a_levy_on_a_multiple_of_value():
    levy = {"rate": "0.9086%", "base": "2 * value", "exempt": 280_000, "scale": 0.5}
    reform = {"reforms.exemption.policy.property_tax": levy}
    result = housingcli.counterfactual("texas", overrides=reform)
    assert result.results["revenue_change"] == approx(-2213.7e6, rel=1e-4)
