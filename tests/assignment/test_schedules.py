import numpy as np
import pytest
from pytest import approx

import housingcli
from housingcli import InputError
from housingcli.law.schedule import presets, tax_function
from tests.assignment.economies import eleven_types


@pytest.mark.parametrize(
    ("preset", "price", "tax"),
    [
        ("uk-slab-2014", 250_000, 2_500),
        ("uk-slab-2014", 275_000, 8_250),
        ("uk-slab-2014", 5_000_000, 350_000),
        ("uk-marginal-2014", 275_000, 3_750),
        ("uk-marginal-2014", 925_000, 36_250),
        ("uk-marginal-2014", 1_500_000, 93_750),
        ("ontario-2017", 500_000, 6_475),
        ("toronto-2008", 500_000, 5_725),
        ("toronto-2024", 4_500_000, 118_975),
        ("victoria-2021", 960_000, 52_670),
        ("victoria-2021", 960_000.01, 52_800),
        ("victoria-2021", 2_100_000, 116_500),
        ("netherlands-young-2021", 400_000, 0),
    ],
)
def test_quoted_amounts(preset, price, tax):
    assert presets()[preset].schedule.function()(price) == approx(tax, abs=0.01)


def test_a_sum_of_schedules_is_the_sum_of_their_taxes():
    prices = np.r_[np.random.default_rng(0).uniform(0, 3e6, 200), 250_000, 960_000]
    parts = [presets()[name].schedule for name in ("uk-slab-2014", "victoria-2021")]
    expected = sum(part.function()(prices) for part in parts) + 0.01 * prices
    assert tax_function([*parts, 0.01])(prices) == approx(expected)


def test_a_sellers_notch_keeps_the_tax_due_on_the_market_price():
    statute = presets()["uk-slab-2014"].schedule.function()
    net = np.linspace(1e4, 3e6, 999)
    tax = statute.on_net_price()(net)
    assert statute(net + tax) == approx(tax)


@pytest.mark.parametrize("kind", ["marginal", "slab"])
def test_one_band_is_the_flat_rate(kind):
    band = {"kind": kind, "bands": [{"above": 0, "rate": "2%"}]}
    banded = housingcli.welfare(eleven_types(**{"policy.transaction_tax": band}))
    assert banded.results == housingcli.welfare(eleven_types()).results


def test_scaling_a_flat_rate_traces_the_same_curve():
    spec = eleven_types()
    scaled, flat = housingcli.laffer(spec, scale="0:8:1"), housingcli.laffer(spec, "0:0.16:0.02")
    assert scaled.tables["laffer"]["revenue"] == approx(flat.tables["laffer"]["revenue"])
    assert scaled.results["peak_tax"] == approx(flat.results["peak_tax"], abs=1e-5)


def test_slab_to_marginal_at_equal_revenue():
    reform = {"policy": {"transaction_tax": "uk-marginal-2014"}, "balance": "transaction_tax"}
    spec = eleven_types(**{"policy.transaction_tax": "uk-slab-2014", "reforms": {"uk": reform}})
    result = housingcli.counterfactual(spec)
    sides = result.results
    assert sides["reform"]["revenue"] == approx(sides["baseline"]["revenue"], rel=1e-9)
    stated = spec.sides_of("uk")[1].with_scale(sides["scale"])
    assert housingcli.solve(stated).results == approx(sides["reform"])
    assert result.warnings == [] and any("dated example" in note for note in result.notes)


def test_a_preset_in_another_currency_gets_a_warning():
    result = housingcli.solve(eleven_types(**{"policy.transaction_tax": "ontario-2017"}))
    assert "is in CAD, but the spec's currency is GBP" in result.warnings[0]


@pytest.mark.parametrize(
    ("law", "words"),
    [
        ("ontario", "Did you mean 'ontario-2017'"),
        ({"bands": [{"above": 0, "rate": 0.01}]}, "kind: is required"),
        ({"kind": "slab", "bands": [{"above": 0, "rate": 2}]}, r"bands\.0\.rate: found 2.*2%"),
        (
            {"kind": "slab", "bands": [{"above": 9, "rate": 0}, {"above": 1, "rate": 0}]},
            "must rise",
        ),
        ({"kind": "slab", "bands": [{"above": 0, "rate": 0.1}, {"above": 9, "rate": 0}]}, "falls"),
        ([0.6, 0.6], "below 100%"),
    ],
)
def test_bad_schedules_are_refused(law, words):
    with pytest.raises(InputError, match=words):
        housingcli.load_spec("helsinki", {"policy.transaction_tax": law})
