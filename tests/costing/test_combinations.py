"""Features of a costing of sales in combination, and settings that must not matter."""

import numpy as np
import polars as pl
import pytest
from pytest import approx

import housingcli
from housingcli import InputError
from tests.costing.tables import costed, individuals, reformed, slab, spec_of

PARETO = {"above": 1e5, "sales": 1000, "mean_price": 2e5}
"""Sales worth 200 million, of which those above a price z are worth 100,000 / z of the whole."""


def warnings_of(result):
    return " ".join(result.findings.diagnostics.warnings)


@pytest.mark.parametrize(
    ("base", "key"),
    [
        ({"bands": [PARETO], "anchor": 0.5}, "ignore base.anchor"),
        ({"bands": [PARETO | {"anchor": 0.5}]}, "ignore the `anchor` of base.bands"),
    ],
)
def test_an_anchor_without_receipts_is_ignored_with_a_warning(base, key):
    result = housingcli.solve(spec_of(base, 0.02))
    assert result.results["revenue"] == approx(4e6)
    assert key in warnings_of(result)
    assert not warnings_of(housingcli.solve(spec_of(base, 0.02, **{"calibration.anchor": False})))


def test_anchors_that_no_longer_give_the_receipts_are_warned_of():
    receipts = {"calibration.receipts": 3.6e6}
    stated = housingcli.solve(spec_of({"bands": [PARETO], "anchor": 0.5}, 0.02, **receipts))
    assert "raises £2m, not the actual receipts of £3.6m" in warnings_of(stated)
    shares = {"parameters.buyer_shares": {"company": {"share": 0.1}}}
    spec = spec_of({"bands": [PARETO]}, 0.02, **receipts, **shares, **{"policy.buyers.company": 0})
    assert not warnings_of(costed(spec, 0.03))
    baseline = {"parameters": {"buyer_shares": {"company": {"share": 0.55}}}}
    assert "raises £1.8m, not" in warnings_of(costed(spec, 0.03, baseline=baseline))


def test_a_lone_band_without_a_mean_is_refused_under_the_key_that_was_written(tmp_path):
    lone = {"buyer": "company", "above": 1e5, "sales": 10}
    with pytest.raises(InputError, match=r"base\.bands\.1\.mean_price.*company has only this"):
        housingcli.solve(spec_of({"bands": [PARETO, lone]}, 0.02))
    (tmp_path / "bands.csv").write_text("above,up_to,sales\n100000,200000,10\n")
    data = {"file": tmp_path / "bands.csv", "above": "above", "up_to": "up_to", "sales": "sales"}
    with pytest.raises(InputError, match=r"data\.sales.*one band and no value"):
        housingcli.solve(spec_of(data, 0.02))


def test_robustness_is_not_said_to_span_the_published_responses():
    notes = " ".join(costed(spec_of({"bands": [PARETO]}, 0.02), 0.03).findings.notes)
    assert "some studies find larger ones" in notes


@pytest.mark.parametrize("notch", [2.1e5, 3.3e5, 4e5])
def test_the_static_change_is_exact_when_a_notch_replaces_a_sellers_tax(notch):
    fixed_prices = {"parameters.price_response": 0, "parameters.bunching.share": 0}
    spec = spec_of({"bands": [PARETO]}, slab(0, 0.03, paid_by="seller"), **fixed_prices)
    found = costed(spec, slab(notch, 0.05)).results["static_change"]
    assert found == approx(2e8 * (0.05 * 1e5 / notch - 0.03), rel=1e-9)


@pytest.mark.parametrize(("lasts", "response"), [(0.25, 20), (2, 13)])
def test_a_temporary_laws_yearly_figures_count_its_first_years_responses(lasts, response):
    first_year = {"first_year_sales_response": 20, "first_year_price_response": 1}
    parameters = {"sales_response": 6, "price_response": 0, **first_year}
    result = costed(individuals(0.02, parameters=parameters), 0.01, timing={"lasts": lasts})
    assert result.results["reform"]["sales"] == approx(
        result.results["baseline"]["sales"] * np.exp(0.01 * response)
    )
    assert result.results["price_change"] == approx(np.expm1(0.01 * min(1 / lasts, 1)))


def test_a_temporary_law_with_a_phase_in_says_when_its_yearly_figures_hold():
    spec, timing = spec_of({"bands": [PARETO]}, 0.02), {"lasts": 0.25, "phase_in": 0.2}
    assert (
        "While it is fully in force, sales rise by 6.2%"
        in costed(spec, 0.01, timing=timing).findings.answer
    )


def test_the_order_of_kinds_changes_nothing_when_none_is_the_standard_buyer():
    prices = np.geomspace(1e5, 1e6, 40)
    kinds = {
        "company": {"price": prices[::-3].tolist(), "sales": [1.0] * 14},
        "household": {"price": prices.tolist(), "sales": [3.0] * 40},
    }
    own = {"policy.buyers.company": [0.1, slab(0, 0.05, paid_by="seller")]}
    first, second = (
        reformed(
            spec_of({"prices": dict(order)}, 0.02, **own),
            {"transaction_tax": slab(3e5, 0.05), "buyers": {}},
        )
        for order in (kinds.items(), reversed(kinds.items()))
    )
    assert first.results["price_change"] == approx(second.results["price_change"], rel=1e-9)
    assert first.findings.answer == second.findings.answer
    assert "homes worth £750,000 loses £22,500." in first.findings.answer


def test_a_register_with_no_heap_does_not_start_to_bunch_as_prices_grow():
    prices = np.array([2.4e5, 2.8e5, 3.1e5, 3.2e5, 5e5])
    register = {"prices": {"standard": {"price": prices.tolist(), "sales": [1.0] * 5}}}
    spec = spec_of(register, slab(3e5, 0.05), calendar={"price_growth": 0.2, "years": 1})
    path = costed(spec, slab(3e5, 0.05), path=True).tables["path"]
    grown = np.outer(1.2 ** ((np.arange(12) + 0.5) / 12), prices)
    assert path["baseline_revenue"] == approx((0.05 * grown * (grown > 3e5)).sum(axis=1))


@pytest.mark.parametrize("paid_by", ["buyer", "seller"])
@pytest.mark.parametrize("heap", [0, 400])
def test_an_index_that_does_not_move_changes_nothing_at_a_notch(tmp_path, heap, paid_by):
    prices = np.append(np.geomspace(1e5, 1e6, 1000).round(), [3e5] * heap)
    dates = np.resize(["2022-01-01", "2023-12-31"], prices.size)
    pl.DataFrame({"price": prices, "date": dates}).write_csv(tmp_path / "sales.csv")
    data = {"file": tmp_path / "sales.csv", "price": "price", "date": "date"}
    plain, indexed = (
        costed(spec_of(data | index, slab(3e5, 0.05, paid_by=paid_by)), 0.03).results
        for index in ({}, {"price_index": {2022: 100, 2023: 100}})
    )
    assert indexed["baseline"]["revenue"] == approx(plain["baseline"]["revenue"], rel=1e-3)
    assert indexed["reform"]["revenue"] == approx(plain["reform"]["revenue"], rel=1e-3)
