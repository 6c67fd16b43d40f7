"""Separate markets for sales: reference values, and identities with kinds of buyer."""

from functools import cache
from itertools import pairwise
from pathlib import Path

import numpy as np
import polars as pl
import pytest

import housingcli
from housingcli.errors import InputError

SEGMENTS = ("flat", "home", "shop")
KINDS = {
    "flat": ["additional"],
    "home": ["standard", "first_time"],
    "shop": ["standard", "additional"],
}
LIMITS = [0, 2e5, 5e5, 1e6, 3e6]
NOTCH = {"kind": "slab", "bands": [{"above": 0, "rate": 0.01}, {"at_or_above": 5e5, "rate": 0.03}]}
CITY = NOTCH | {"name": "city", "segments": ["home", "flat"]}
STATE = {"name": "state", "rate": 0.01, "paid_by": "seller"}
SURCHARGE = {"name": "surcharge", "rate": 0.02, "segments": ["shop"]}
TRANSIT = {"name": "transit", "kind": "marginal", "bands": [{"above": 4e5, "rate": 0.02}]}
OLD = {"transaction_tax": [CITY, STATE], "buyers": {"additional": [CITY, STATE, SURCHARGE]}}
NEW = {
    "transaction_tax": [CITY, STATE, TRANSIT | {"segments": ["home", "shop"], "anchored": False}],
    "buyers": {
        "additional": [CITY, STATE, SURCHARGE | {"segments": ["flat", "shop"]}],
        "first_time": [STATE],
    },
}
PARAMETERS = {"sales_response": 6, "price_response": 2, "switching": 12}
AMOUNTS = ["baseline_revenue", "revenue", "static_change"]


def band_rows():
    rng = np.random.default_rng(0)
    rows = []
    for segment in SEGMENTS:
        for kind in KINDS[segment]:
            for low, high in pairwise(LIMITS):
                sales = 2 * int(rng.integers(20, 200))
                value = sales * (low + rng.uniform(0.35, 0.6) * (high - low))
                band = {"above": low, "up_to": high, "sales": sales, "value": value}
                receipts = value * rng.uniform(0.012, 0.018)
                rows.append({"use": segment, "buyer": kind, **band, "receipts": receipts})
    return pl.DataFrame(rows, schema_overrides={"above": pl.Float64})


def register_rows(size=60):
    rng = np.random.default_rng(1)
    rows = [
        {
            "use": segment,
            "buyer": kind,
            "price": float(price),
            "day": f"{2023 + row % 2}-06-{1 + row % 28:02}",
        }
        for segment in SEGMENTS
        for kind in KINDS[segment]
        for row, price in enumerate(
            [*rng.lognormal(12.9, 0.5, size).round(), 499_000, 5e5, 505_000]
        )
    ]
    return pl.DataFrame(rows)


TABLE = {key: key for key in ("buyer", "above", "up_to", "sales", "value", "receipts")}
REGISTER = {"buyer": "buyer", "price": "price", "years": 1}
INDEXED = REGISTER | {"date": "day", "price_index": {"2023": 100, "2024": 110}}
FORMS = {
    "table": (band_rows, TABLE),
    "register": (register_rows, REGISTER),
    "indexed": (register_rows, INDEXED),
}


def spec_of(path, rows, keys, old=OLD, new=NEW, **sections):
    rows.write_csv(path)
    return {
        "model": "costing",
        "data": {"file": str(path), "segment": "use", **keys},
        "parameters": PARAMETERS,
        "policy": old,
        "calendar": {"years": 1},
        "reforms": {"new": {"policy": new, "timing": {"announced": 0.25, "lasts": 0.5}}},
        **sections,
    }


def law_alone(policy, segment):
    """The law of one segment, written out with no segments."""

    def parts(law):
        kept = (part for part in law if segment in part.get("segments", [segment]))
        return [{key: part[key] for key in part if key != "segments"} for part in kept]

    buyers = {kind: parts(law) for kind, law in policy["buyers"].items() if kind in KINDS[segment]}
    return {"transaction_tax": parts(policy["transaction_tax"]), "buyers": buyers}


def spec_alone(folder, form, segment):
    rows, keys = FORMS[form]
    laws = (law_alone(policy, segment) for policy in (OLD, NEW))
    selected = rows().filter(pl.col("use") == segment)
    return spec_of(folder / f"{segment}.csv", selected, keys | {"segment": None}, *laws)


def whole_and_parts(folder, form):
    rows, keys = FORMS[form]
    whole = spec_of(folder / "all.csv", rows(), keys)
    return whole, [spec_alone(folder, form, segment) for segment in SEGMENTS]


def by_name(result, table, key):
    rows = result.tables[table]
    return dict(zip(rows[rows.columns[0].key], rows[key], strict=True))


def assert_adds_up(whole, parts, table, key):
    sums = {}
    for part in parts:
        for name, amount in by_name(part, table, key).items():
            sums[name] = sums.get(name, 0) + amount
    assert by_name(whole, table, key) == pytest.approx(sums, rel=1e-7, abs=1e-3)


def lasting(spec):
    return spec | {"reforms": {"new": {"policy": spec["reforms"]["new"]["policy"]}}}


@pytest.mark.parametrize("form", FORMS)
def test_segments_add_up_to_separate_runs_and_levies_to_the_total(form, tmp_path):
    spec, alone = whole_and_parts(tmp_path, form)
    whole, *parts = (housingcli.welfare(lasting(each)) for each in (spec, *alone))
    for key in ("revenue_change", "net_gain", "welfare_gain", "pay_more", "buyers_cost_change"):
        assert whole.results[key] == pytest.approx(sum(p.results[key] for p in parts), rel=1e-7)
    changes = [part.results["revenue_change"] for part in parts]
    assert whole.tables["segments"]["revenue_change"] == pytest.approx(changes, rel=1e-7)
    assert_adds_up(whole, parts, "buyers", "net_gain")
    for key in AMOUNTS:
        assert_adds_up(whole, parts, "levies", key)
        assert sum(whole.tables["levies"][key]) == pytest.approx(sum(whole.tables["segments"][key]))
    without_prices = [
        by_name(r, "sensitivity", "revenue_change")["no_price_response"] for r in (whole, *parts)
    ]
    assert without_prices[0] == pytest.approx(sum(without_prices[1:]), rel=1e-7)


def test_the_months_of_segments_add_up(tmp_path):
    spec, alone = whole_and_parts(tmp_path, "register")
    whole, *parts = (housingcli.counterfactual(each, path=True) for each in (spec, *alone))
    assert any(whole.tables["path"]["retimed_sales"])
    for key in ("revenue", "baseline_revenue", "sales", "retimed_sales"):
        assert_adds_up(whole, parts, "path", key)


@pytest.mark.parametrize("grid", [{"tax": [0.01, 0.05]}, {"scale": [0.5, 2]}])
def test_laffer_curves_of_segments_add_up(grid, tmp_path):
    spec, alone = whole_and_parts(tmp_path, "register")
    whole, *parts = (housingcli.laffer(each, **grid).tables["laffer"] for each in (spec, *alone))
    for key in ("revenue", "welfare_cost"):
        assert whole[key] == pytest.approx(np.sum([part[key] for part in parts], axis=0))


def test_a_bands_rate_changes_only_where_its_part_applies(tmp_path):
    spec = spec_of(tmp_path / "all.csv", register_rows(), REGISTER)
    curve = housingcli.laffer(spec, band=5e5, tax=[0.03, 0.04]).tables["laffer"]
    city = CITY | {"rates": {"500000": 0.04}}
    new = {"transaction_tax": [city, STATE], "buyers": {"additional": [city, STATE, SURCHARGE]}}
    reform = housingcli.counterfactual(spec | {"reforms": {"new": {"policy": new}}})
    assert np.diff(curve["revenue"]) == pytest.approx(reform.results["revenue_change"])
    assert by_name(reform, "segments", "revenue_change")["shop"] == 0
    assert reform.findings.brief.law["tax"][0].startswith("City, flat and home")


@pytest.mark.parametrize("form", ["table", "indexed"])
def test_one_segment_is_the_same_as_none(form, tmp_path):
    spec = lasting(spec_alone(tmp_path, form, "home"))
    spec["calibration"] = {"receipts": 1.2e7 if form == "table" else 1.5e6}
    plain = housingcli.counterfactual(spec)
    divided = housingcli.counterfactual(spec, overrides={"data.segment": "use"})
    for name, table in plain.tables.items():
        for key, values in table.to_dict().items():
            expected = values if isinstance(values[0], str) else pytest.approx(values, abs=1e-6)
            assert divided.tables[name].to_dict()[key] == expected


def test_the_order_spelling_and_splitting_of_rows_do_not_matter(tmp_path):
    rows = band_rows()
    halves = rows.with_columns(pl.col("sales", "value", "receipts") / 2)
    respelt = halves.with_columns(
        pl.col("use").str.replace("home", "home ").str.to_lowercase(), half=2
    )
    split = pl.concat([halves.with_columns(half=1), respelt]).sample(
        fraction=1, shuffle=True, seed=0
    )
    plain = lasting(spec_of(tmp_path / "a.csv", rows, TABLE))
    mixed = lasting(spec_of(tmp_path / "b.csv", split, TABLE | {"sum_over": "half"}))
    first, second = (housingcli.counterfactual(spec).tables["segments"] for spec in (plain, mixed))
    assert second["segment"] == first["segment"]
    assert second["revenue"] == pytest.approx(first["revenue"])


def test_segments_match_as_in_where_and_a_blank_is_one_too(tmp_path):
    rows = pl.DataFrame(
        {"use": ["01", "1", "Big  Shop", "big shop", None, "10", "2"], "price": [1e5] * 7}
    )
    law = {
        "transaction_tax": [
            {"rate": 0.01, "segments": [1, "BIG SHOP"]},
            {"rate": 0.05, "segments": "(blank)"},
        ]
    }
    result = housingcli.solve(spec_of(tmp_path / "a.csv", rows, {"price": "price"}, law, law))
    assert result.tables["segments"]["revenue"] == pytest.approx([2000, 0, 0, 2000, 5000])
    assert result.tables["segments"]["segment"][1:3] == ["2", "10"]


def test_receipts_by_band_anchor_each_segment_apart_and_an_untaxed_one_not_at_all(tmp_path):
    rows = band_rows().with_columns(receipts=pl.col("receipts") * (pl.col("use") != "shop"))
    old = {"transaction_tax": [CITY]}
    new = {"transaction_tax": [CITY, SURCHARGE]}
    spec = lasting(spec_of(tmp_path / "a.csv", rows, TABLE, old, new))
    result = housingcli.counterfactual(spec)
    receipts = dict(rows.group_by("use").agg(pl.sum("receipts")).rows())
    assert by_name(result, "segments", "baseline_revenue") == pytest.approx(receipts)
    shops = rows.filter(pl.col("use") == "shop")["value"].sum()
    assert by_name(result, "segments", "static_change")["shop"] == pytest.approx(0.02 * shops)
    total = 1.1 * sum(receipts.values())
    scaled = housingcli.counterfactual(spec, overrides={"calibration.receipts": total})
    assert scaled.tables["segments"]["revenue"] == pytest.approx(
        1.1 * np.array(result.tables["segments"]["revenue"])
    )


def test_receipts_in_an_untaxed_segment_get_a_warning(tmp_path):
    law = {"transaction_tax": [CITY]}
    result = housingcli.solve(spec_of(tmp_path / "a.csv", band_rows(), TABLE, law, law))
    assert any("The segment shop has receipts" in warning for warning in result.warnings)
    assert not any("anchors in use" in warning for warning in result.warnings)


def test_balance_finds_one_factor_for_all_segments(tmp_path):
    reforms = {"new": {"policy": NEW, "balance": "transaction_tax"}}
    parameters = {"sales_response": 6, "price_response": 0, "bunching": {"share": 0}}
    spec = spec_of(
        tmp_path / "a.csv", register_rows(), REGISTER, reforms=reforms, parameters=parameters
    )
    result = housingcli.counterfactual(spec)
    changes = result.tables["segments"]["revenue_change"]
    assert sum(changes) == pytest.approx(0, abs=1e-2)
    assert min(np.abs(changes)) > 1000
    state = by_name(result, "levies", "revenue")["state"]
    assert state == pytest.approx(
        0.01 * result.results["scale"] * result.results["reform"]["value"]
    )


@pytest.mark.parametrize("form", ["table", "indexed"])
def test_the_complete_spec_needs_no_file(form, tmp_path):
    spec = lasting(whole_and_parts(tmp_path, form)[0])
    expected = housingcli.counterfactual(spec).results["revenue_change"]
    housingcli.calibrate(spec).save(tmp_path / "out", plot=False)
    (tmp_path / "all.csv").unlink()
    again = housingcli.counterfactual(tmp_path / "out" / "calibrated.yaml")
    assert again.results["revenue_change"] == pytest.approx(expected, rel=1e-12)


def test_a_long_register_is_shortened_without_changing_any_segments_tax(tmp_path):
    rows = register_rows(1500)
    law = {"transaction_tax": [CITY | {"bands": [{"above": 432_109, "rate": 0.03}]}]}
    result = housingcli.calibrate(spec_of(tmp_path / "a.csv", rows, REGISTER, law, law))
    taxed = rows.filter(pl.col("use") != "shop", pl.col("price") > 432_109)["price"].sum()
    assert result.results["statute_revenue"] == pytest.approx(0.03 * taxed, rel=1e-9)
    markets = result.calibrated.base.segments.values()
    assert (
        sum(len(sold.price) for market in markets for sold in market.prices.values()) < rows.height
    )


def test_the_bootstrap_keeps_a_segment_that_a_draw_misses(tmp_path):
    rows = pl.concat(
        [register_rows(20), register_rows(20).head(1).with_columns(use=pl.lit("barn"))]
    )
    law = {"transaction_tax": [STATE, SURCHARGE | {"segments": ["barn"]}]}
    spec = spec_of(tmp_path / "a.csv", rows, REGISTER, law, law)
    result = housingcli.solve(spec, bootstrap=12, jobs=1)
    table = result.tables["segments"].to_dict()
    assert table["revenue_low"][0] == pytest.approx(0, abs=1e-3)
    assert table["revenue_high"][0] >= table["revenue"][0]


@pytest.mark.parametrize("form", ["table", "register"])
def test_laws_indexed_to_prices_raise_revenue_that_grows_with_them(form, tmp_path):
    def indexed(policy):
        def parts(law):
            return [part | {"indexed": 0.1} for part in law]

        buyers = {kind: parts(law) for kind, law in policy["buyers"].items()}
        return {"transaction_tax": parts(policy["transaction_tax"]), "buyers": buyers}

    rows, keys = FORMS[form]
    calendar = {"years": 1, "price_growth": 0.1}
    spec = spec_of(tmp_path / "a.csv", rows(), keys, indexed(OLD), indexed(NEW), calendar=calendar)
    result = housingcli.counterfactual(lasting(spec), path=True)
    growth = 1.1 ** ((np.arange(12) + 0.5) / 12)
    for key in ("baseline_revenue", "revenue"):
        full_year = sum(result.tables["segments"][key])
        assert result.tables["path"][key] == pytest.approx(full_year * growth, rel=1e-7)


@pytest.mark.parametrize(
    ("edits", "message"),
    [
        ({"policy.transaction_tax.0.segments": ["hoem"]}, "segment 'hoem'. Did you mean"),
        ({"calibration.sales_law.transaction_tax": CITY | {"segments": "x"}}, "sales_law.*'x'"),
        ({"policy.buyers.foreign": 0.1}, "kind of buyer 'foreign'"),
        ({"data.segment": None}, "the sales are one market"),
        ({"data.segment": "price"}, "more than 200 segments"),
        ({"homes.value": [1e5]}, "cannot be matched to a stock"),
    ],
)
def test_check_refuses(edits, message, tmp_path):
    spec = spec_of(tmp_path / "a.csv", register_rows(), REGISTER)
    with pytest.raises(InputError, match=message):
        housingcli.check(spec, overrides=edits)


@pytest.mark.parametrize("command", [housingcli.check, housingcli.counterfactual])
def test_a_reform_may_not_name_an_unknown_segment(command, tmp_path):
    new = {"buyers": {"additional": SURCHARGE | {"segments": ["barn"]}}}
    spec = spec_of(tmp_path / "a.csv", register_rows(), REGISTER, new=new)
    with pytest.raises(InputError, match=r"reforms\.new\.policy\.buyers\.additional.*'barn'"):
        command(spec)


@cache
def new_york():
    return housingcli.counterfactual("new-york")


def test_new_york_meets_a_separate_implementation():
    """The reference's tolerance is 0.2%."""
    levies, segments = (new_york().tables[name] for name in ("levies", "segments"))
    assert levies["levy"] == ["city", "state", "transit"]
    assert levies["baseline_revenue"] == pytest.approx([1645.15e6, 691.04e6, 0], rel=2e-3)
    assert levies["revenue"] == pytest.approx([1596.64e6, 655.77e6, 349.01e6], rel=2e-3)
    assert levies["static_change"] == pytest.approx([0, 0, 409.25e6], rel=2e-3)
    assert segments["revenue_change"] == pytest.approx([204.58e6, 60.65e6], rel=2e-3)


def balanced_by(levy, *parts):
    reform = {"policy": {"transaction_tax": list(parts)}, "balance": "transaction_tax"}
    edits = {"policy.transaction_tax": "3%", "reforms.r": reform | {"balance_levy": levy}}
    return housingcli.counterfactual("new-york", "r", overrides=edits)


def test_one_levy_can_hold_revenue_while_the_others_stay():
    state, city = {"name": "state", "rate": "1%"}, {"name": "city", "rate": "0.5%"}
    results = balanced_by("city", state, city).results
    assert (results["scale"], results["balancing_rate"]) == pytest.approx((4, 0.02))
    on_homes = balanced_by("city", state, city | {"segments": ["home"]})
    assert on_homes.results["revenue_change"] == 0
    assert "balancing_rate" not in on_homes.results
    assert "the levy 'city' keeps" in str(on_homes)
    with pytest.raises(housingcli.SolverError, match="without it, the reform already raises"):
        balanced_by("city", state | {"rate": "4%"}, city)
    with pytest.raises(housingcli.InputError, match="Did you mean 'city'"):
        balanced_by("cty", state, city)


def test_new_york_names_the_new_levy_and_the_segment_of_its_examples():
    result = new_york()
    assert not result.warnings
    assert "'transit' raises $349m more a year, and the others $83.8m less" in str(result).replace(
        "\n", " "
    )
    assert all(tax.startswith("Transit, ") for tax in result.findings.brief.law["tax"])
    assert "In the market 'homes', someone" in result.findings.answer


@pytest.mark.parametrize(
    ("segments", "revenues", "static"),
    [(["single"], [273.36e6, 16.896e6], 20.768e6), (None, [263.94e6, 68.852e6], 90.416e6)],
)
def test_irelands_top_rate_meets_a_separate_implementation(segments, revenues, static):
    """The file adds up the Property Services Regulatory Authority's Residential Property Price
    Register for the year to 1 October 2024. Which sales are blocks of flats is a guess."""
    bands = [{"above": 0, "rate": 0.01}, {"above": 1e6, "rate": 0.02}]
    duty = {"name": "stamp duty", "kind": "marginal", "bands": bands}
    top = duty | {"name": "top", "segments": segments, "bands": [{"above": 1.5e6, "rate": 0.04}]}
    columns = {key: key for key in ("above", "up_to", "sales", "value")}
    file = Path(__file__).with_name("ireland_sales.csv")
    spec = {
        "model": "costing",
        "data": {"file": str(file), "segment": "kind", **columns},
        "parameters": {"sales_response": 6, "price_response": 2},
        "policy": {"transaction_tax": duty},
        "reforms": {"new": {"policy": {"transaction_tax": [duty, top]}}},
    }
    levies = housingcli.counterfactual(spec).tables["levies"]
    assert levies["baseline_revenue"] == pytest.approx([276.05e6, 0], rel=2e-3)
    assert levies["revenue"] == pytest.approx(revenues, rel=2e-3)
    assert levies["static_change"] == pytest.approx([0, static], rel=2e-3)
