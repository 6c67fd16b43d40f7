"""Files of homes: surveys, long rolls and tables, and what is refused."""

import numpy as np
import polars as pl
import pytest

import housingcli
from housingcli import InputError, SolverError
from housingcli.data.stock import rows as stock_rows
from housingcli.models.costing.calibration import stock as completion
from housingcli.results.files import calibrated_yaml
from tests.costing.stock.specs import BOTH, SALES, SWAP, from_file, roll, stated

HOMES = roll()
DEAREST = HOMES["value"].max()
TABLE = pl.DataFrame(
    {
        "low": [0.0, 100e3, 200e3, 400e3],
        "high": [100e3, 200e3, 400e3, None],
        "homes": [1000, 3000, 4000, 900],
        "value": [70e3, 150e3, 280e3, 650e3],
        "bill": [900, 1200, 1700, 2500],
    }
)
BY_BAND = {"above": "low", "up_to": "high", "homes": "homes"}


def above(threshold, **reform):
    law = {"kind": "fixed", "bands": [{"above": threshold, "amount": 1000}]}
    return {"policy": {"property_tax": law}, **reform}


def warnings_of(spec, **options):
    return " ".join(housingcli.counterfactual(spec, **options).warnings)


def test_the_complete_spec_needs_no_file_and_the_order_of_rows_does_not_matter(tmp_path):
    keys = {"groups": "area", "income": "income"}
    first = housingcli.welfare(from_file(tmp_path, HOMES, **keys))
    shuffled = from_file(tmp_path, HOMES.sample(fraction=1, shuffle=True, seed=1), **keys)
    assert housingcli.welfare(shuffled).results == first.results and not first.warnings
    (tmp_path / "homes.csv").unlink()
    (tmp_path / "complete.yaml").write_text(calibrated_yaml(first), encoding="utf-8")
    assert housingcli.welfare(tmp_path / "complete.yaml").results == first.results


@pytest.mark.parametrize(("areas", "is_read_short"), [(0, False), (5, True), (300, False)])
def test_a_shortened_roll_against_the_whole(tmp_path, monkeypatch, areas, is_read_short):
    """Shares stay within half a point, and a tax on the dearest 0.1% of homes within 2%."""
    homes = roll(120_000, seed=2, areas=areas or 1)
    value, bill = homes["value"].to_numpy(), homes["bill"].to_numpy()
    spec = from_file(tmp_path, homes, groups="area" if areas else None)
    threshold = float(np.quantile(value, 0.999))
    spec["reforms"] |= {"top": above(threshold), "round": above(2e6)}
    monkeypatch.setattr(completion, "MOST_ROWS", 12_000)
    if is_read_short:
        monkeypatch.setattr(stock_rows, "_MOST_SORTED", 1000)
    result = housingcli.welfare(spec)
    short, rate = result.calibrated, (bill.sum() + 0.001 * value.sum()) / value.sum()
    change = (rate - 0.001) * value - bill
    assert short.homes.shortened_from == 120_000 and len(short.homes.value.split()) <= 12_000
    assert result.results["property_tax"] == pytest.approx(rate, rel=1e-5)
    found = [result.results[key] for key in ("winners_share", "clear_losers_share")]
    assert found == pytest.approx([(change < 0).mean(), (change > 100).mean()], abs=0.005)
    for reform, limit in (("top", threshold), ("round", 2e6)):
        raised = housingcli.counterfactual(short, reform).results["revenue_change"]
        assert raised == pytest.approx(1000 * (value > limit).sum(), rel=0.02)
    if areas:
        whole = homes.with_columns(change=change).group_by("area").mean().sort("area")
        assert result.tables["by_area"]["expected_change"] == pytest.approx(whole["change"], abs=1)


def test_a_table_by_band_keeps_its_counts_values_and_bills(tmp_path):
    result = housingcli.solve(from_file(tmp_path, TABLE, **BY_BAND))
    bands = result.tables["by_value"]
    for key, column in (("homes", "homes"), ("mean_value", "value"), ("mean_bill", "bill")):
        assert bands[key] == pytest.approx(TABLE[column].to_list(), rel=1e-6)
    totals = TABLE.with_columns(pl.col("value", "bill") * pl.col("homes"))
    keys = {"value": None, "tax": None, "total_value": "value", "total_tax": "bill", **BY_BAND}
    assert housingcli.solve(from_file(tmp_path, totals, **keys)).results == result.results
    with pytest.raises(InputError, match=r"stock\.total_tax"):
        housingcli.solve(from_file(tmp_path, totals, value=None, **BY_BAND))


def test_a_table_for_each_of_hundreds_of_authorities(tmp_path):
    tables = [TABLE.with_columns(pl.col("bill") + n, area=pl.lit(f"E{n:03}")) for n in range(200)]
    reform = {"policy": {"keep_present_tax": False}, "balance": "property_tax"}
    spec = from_file(tmp_path, pl.concat(tables), reform | {"balance_within": "area"}, **BY_BAND)
    rates = housingcli.welfare(spec).tables["balance"]["balancing_rate"]
    bills = [(table["bill"] * table["homes"]).sum() for table in tables]
    assert rates == pytest.approx(np.array(bills) / (TABLE["value"] * TABLE["homes"]).sum())


def test_a_stock_with_no_bills_groups_or_sales(tmp_path):
    spec = from_file(tmp_path, HOMES, {"policy": {"property_tax": 0.01}}, tax=None)
    del spec["parameters"], spec["policy"]
    result = housingcli.welfare(spec)
    assert result.results["revenue_change"] == pytest.approx(0.01 * HOMES["value"].sum())
    assert result.results["losers_share"] == 1 and not result.warnings
    assert housingcli.solve(spec).findings.answer.endswith("no tax at present.")
    with pytest.raises(InputError, match=r"needs parameters\.turnover"):
        housingcli.welfare(spec, tax=0.02)


def test_the_bootstrap_draws_the_survey_and_leaves_the_table_of_sales(tmp_path):
    spec = from_file(tmp_path, HOMES.with_columns(w=50_000), SWAP, weight="w", groups="area")
    result = housingcli.welfare(spec | {"data": SALES}, bootstrap=12, jobs=1, figure_bands=False)
    low, high = result.intervals["property_tax"]
    assert low < result.results["property_tax"] < high < 1.3 * low
    assert result.intervals["net_gain"] == pytest.approx([result.results["net_gain"]] * 2)
    assert "expected_change_low" in result.tables["by_area"].to_dict()


def test_a_sweep_reads_each_file_anew(tmp_path):
    spec = from_file(tmp_path, HOMES)
    table = housingcli.sweep(spec, {"stock.scale.tax": [1, 2]}, jobs=1).tables["sweep"]
    assert table["present_tax_revenue"] == pytest.approx(HOMES["bill"].sum() * np.array([1, 2]))


def test_modelled_values_are_marked_in_every_file(tmp_path):
    result = housingcli.calibrate(from_file(tmp_path, HOMES, modelled=True))
    for path in result.save(tmp_path / "out", latex=True):
        assert "modelled" in path.read_text(encoding="utf-8").lower(), path
    assert "MODELLED" in repr(housingcli.welfare(result.calibrated))
    with pytest.raises(InputError, match="no sampling error"):
        housingcli.solve(result.spec, bootstrap=5)


def test_thresholds_where_the_values_are_weak(tmp_path):
    capped = HOMES.with_columns(pl.col("value").clip(upper_bound=800e3))
    assert "among the top codes" in warnings_of(from_file(tmp_path, capped, above(800e3)))
    assert not warnings_of(from_file(tmp_path, capped, above(500e3)))
    spec = from_file(tmp_path, HOMES, above(500e3), reliable_up_to=500e3)
    assert "not reliable" in warnings_of(spec)
    assert "above the dearest home" in warnings_of(from_file(tmp_path, HOMES, above(9e6)))
    spec = from_file(tmp_path, TABLE, above(1e6), value=None, **BY_BAND)
    assert "open top band" in warnings_of(spec)
    assert "top codes" in warnings_of("dc", overrides={"reforms": {"r": above(4e6)}})


def test_doubtful_bills(tmp_path):
    monthly = HOMES.with_columns(pl.col("bill") / 12)
    assert "stock.scale: {tax: 12}" in warnings_of(from_file(tmp_path, monthly))
    for factor in (1, 12):
        assert not warnings_of(from_file(tmp_path, monthly, scale={"tax": factor}))
    is_first = pl.int_range(pl.len()) == 0
    for bill, warning in ((2e6, "above the home's value"), (None, "taken as zero")):
        homes = HOMES.with_columns(bill=pl.when(is_first).then(bill).otherwise("bill"))
        assert warning in warnings_of(from_file(tmp_path, homes))
    with pytest.raises(InputError, match=r"stock\.tax: value is above the home's value in 400"):
        housingcli.solve(from_file(tmp_path, HOMES, value="bill", tax="value"))


def test_a_value_near_a_million_is_no_code_among_many_like_it(tmp_path):
    homes = HOMES.with_columns(value=999_999 - pl.int_range(pl.len()), bill=5000)
    assert not warnings_of(from_file(tmp_path, homes))
    coded = pl.concat([homes, *[homes.head(1)] * 10])
    assert "look like codes: 999999" in warnings_of(from_file(tmp_path, coded))


def test_sales_that_do_not_match_the_stock(tmp_path):
    with pytest.raises(InputError, match=r"has 400 homes, but there are [\d,]+ sales"):
        housingcli.solve(from_file(tmp_path, HOMES) | {"data": SALES})
    spec = from_file(tmp_path, HOMES.with_columns(w=5000), weight="w") | {"data": SALES}
    assert "cover the same homes" in warnings_of(spec)


@pytest.mark.parametrize(
    ("reform", "message"),
    [
        (above(9e6) | {"policy": above(9e6)["policy"] | BOTH["policy"]}, "no home pays"),
        (
            {"policy": above(1.2e6)["policy"] | BOTH["policy"], "balance_within": "area"},
            "in area 0",
        ),
        (
            {"policy": BOTH["policy"] | {"property_tax": {"rate": 0.01, "exempt": DEAREST - 1}}},
            "100%",
        ),
        ({"policy": {"transaction_tax": 0.6}, "parameters": {"sales_response": 0}}, "raises"),
        (
            {
                "policy": BOTH["policy"] | {"property_tax": {"rate": 0.01, "exempt": 7e5}},
                "parameters": {"capitalisation": 1},
            },
            "capitalisation lowers the prices",
        ),
    ],
)
def test_a_balance_that_no_rate_can_meet(reform, message):
    with pytest.raises(SolverError, match=rf"reforms\.r\.balance: no .*{message}"):
        housingcli.welfare(stated(HOMES, reform | {"balance": "property_tax"}))


FIXED = {"kind": "fixed", "bands": [{"above": 0, "amount": 100}]}


@pytest.mark.parametrize(
    ("example", "edits", "message"),
    [
        ("england", {"policy.transaction_tax": FIXED}, "is for a yearly tax"),
        (
            "helsinki",
            {"policy.transaction_tax": {"preset": "uk-slab-2014", "minimum": 5}},
            "yearly",
        ),
        ("finland", {"policy.transaction_tax": FIXED}, "is for a yearly tax"),
        ("australia", {"policy.property_tax": FIXED}, "policy.property_tax"),
        ("england", {"policy.property_tax": 0.01}, "needs the stock"),
        ("england", {"reforms": {"r": {"timing": {"credit": 5}}}}, "needs the stock"),
        ("england", {"reforms": {"r": {"balance": "property_tax"}}}, "needs the stock"),
        ("netherlands", {"reforms": {"r": {"timing": {"at_next_sale": True}}}}, "cannot honour"),
        ("helsinki", {"reforms": {"r": {"balance_within": "area"}}}, "within groups"),
        ("dc", {"reforms": {"r": {"balance_within": "PUMA"}}}, "needs `balance"),
        ("dc", {"stock.frozen": True}, "needs market values"),
        ("dc", {"parameters.turnover": {"R65": {0: 0.05}}}, "no rate for these groups"),
        ("dc", {"parameters.turnover": 5}, "5%"),
        ("dc", {"policy.buyers": {"first_time": 0}}, "no kinds of buyer"),
        ("dc", {"stock.tax": None}, "no present bill"),
        ("dc", {"stock.groups": ["county"]}, r"stock\.groups.*county"),
        ("dc", {"policy.property_tax": {"kind": "slab", "bands": FIXED["bands"]}}, "kind: fixed"),
    ],
)
def test_what_cannot_be_honoured_is_refused(example, edits, message):
    with pytest.raises(InputError, match=message):
        housingcli.check(example, overrides=edits)
