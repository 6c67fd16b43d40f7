"""How a costing fits its data, what it warns of, and which choices it offers to `robustness`."""

from datetime import date, timedelta
from math import exp, log, sqrt
from statistics import NormalDist
from types import SimpleNamespace

import numpy as np
import polars as pl
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.interpolate import CubicHermiteSpline

import housingcli
from housingcli import InputError
from housingcli.law.presets import presets
from housingcli.law.schedule import parse_law
from housingcli.models.costing.calibration import home_bands, law_changes, register
from housingcli.models.costing.calibration.curve import guessed_means
from housingcli.models.costing.commands import complete, tax_response
from housingcli.models.costing.report.notes import switching_notice
from housingcli.models.costing.solver.density import band_densities
from housingcli.models.costing.solver.heaps import unbunched_rows
from housingcli.models.costing.solver.law import Levy
from housingcli.models.costing.solver.sensitivity import Estimate, Sensitivity
from housingcli.models.costing.solver.shares import shares_in_bands
from housingcli.models.costing.solver.stock.sales import _joined_bands
from housingcli.models.costing.spec.parameters import Bunching, Parameters
from housingcli.models.costing.spec.sales import SalesBand
from tests.costing.stock.specs import from_file
from tests.costing.stock.test_worked_example import SPEC as STOCK
from tests.costing.test_worked_example import SELLER, reformed
from tests.costing.test_worked_example import SPEC as SALES

# At 2%, the law raises 100,000 in the first band, and 60,000 in the second.
BANDS = [
    {"above": 5e4, "up_to": 2e5, "sales": 50, "mean_price": 1e5},
    {"above": 2e5, "up_to": 5e5, "sales": 10, "mean_price": 3e5},
]


def with_receipts(*receipts):
    bands = [band | {"receipts": paid} for band, paid in zip(BANDS, receipts, strict=True)]
    return SALES | {"base": {"bands": bands}}


def warnings_of(result):
    return " ".join(result.findings.diagnostics.warnings)


def test_the_statute_beside_receipts():
    result = housingcli.calibrate(with_receipts(80_000, 72_000))
    expected = {"sales": [50, 10], "mean_price": [1e5, 3e5], "statute_revenue": [1e5, 6e4]}
    expected |= {"receipts": [8e4, 7.2e4], "receipts_ratio": [0.8, 1.2], "anchor": [0.8, 1.2]}
    for key, values in expected.items():
        assert result.tables["fit"][key] == approx(values), key
    assert result.tables["fit_by_buyer"]["receipts_ratio"] == approx([0.95])
    assert result.results["revenue"] == approx(152_000) and not warnings_of(result)
    assert result.findings.answer == (
        "The law raises £160,000 a year on these sales, and actual receipts are £152,000. Costings "
        "are scaled to them."
    )
    (note,) = result.notes
    assert note.startswith("Amounts of tax are anchored to actual receipts, which are 0.950 times")
    ((statute, receipts),) = [panel.series for panel in result.figures[0].panels]
    assert statute.y == approx([1e5, 6e4]) and receipts.y == approx([8e4, 7.2e4])


def test_a_fit_that_is_not_anchored_or_has_no_receipts():
    alone = housingcli.calibrate(with_receipts(8e4, 7.2e4), overrides={"calibration.anchor": False})
    assert alone.findings.answer.endswith("use the law alone.")
    assert alone.tables["fit"]["anchor"] == [1, 1] and "follow the law alone" in alone.notes[0]
    bare = housingcli.calibrate(SALES | {"parameters": {}})
    assert "No receipts are given" in bare.findings.answer
    assert [note.partition(",")[0] for note in bare.notes] == [
        "parameters.sales_response was left out",
        "parameters.price_response was left out",
    ]
    ((statute,),) = [panel.series for panel in bare.figures[0].panels]
    assert statute.y == approx([120_000, 40_000])
    assert [c.key for c in bare.tables["fit_by_buyer"].columns if not c.shown] == [
        "receipts",
        "receipts_ratio",
    ]


@pytest.mark.parametrize(
    ("receipts", "anchors", "warning"),
    [
        ((100_000, 119_000), (1, 119 / 60), ""),
        ((100_000, 124_000), (1.4, 1.4), "28.6% of receipts are in bands that pay over 2 times"),
        ((160_000, 0), (1.6, 0), ""),
        ((149_000, 89_400), (1.49, 1.49), ""),
        ((151_000, 90_600), (1.51, 1.51), "Receipts are 1.51 times"),
        ((67_000, 40_200), (0.67, 0.67), ""),
        ((66_000, 39_600), (0.66, 0.66), "Receipts are 0.66 times"),
    ],
)
def test_a_band_is_anchored_to_its_own_receipts_if_the_law_explains_them(
    receipts, anchors, warning
):
    result = housingcli.calibrate(with_receipts(*receipts))
    assert result.tables["fit"]["anchor"] == approx(anchors)
    assert warnings_of(result).startswith(warning) and bool(warnings_of(result)) == bool(warning)


IN_FULL = {"kind": "marginal", "bands": [{"above": 0, "rate": 0.01}], "anchored": False}


def test_a_part_collected_in_full_is_taken_off_both_sides_before_anchoring():
    law = {"policy.transaction_tax": [0.01, IN_FULL]}
    result = housingcli.calibrate(with_receipts(90_000, 66_000), overrides=law)
    assert result.tables["fit"]["anchor"] == approx([0.8, 1.2])
    assert result.results["revenue"] == approx(156_000)


@pytest.mark.parametrize(
    ("receipts", "law", "words"),
    [
        ((1e5, 6e4), 0, "the law raises nothing"),
        ((1990, 1190), 0.02, "whole currency units"),
        ((5.01e6, 3.01e6), 0.02, "whole currency units"),
        ((5e4, 3e4), IN_FULL, "on every part"),
        ((4e4, 3e4), [0.01, IN_FULL], "less than the parts marked"),
        ((1e5, 0), {"kind": "marginal", "bands": [{"above": 2e5, "rate": 0.1}]}, "zero in every"),
    ],
)
def test_receipts_that_cannot_be_the_laws_are_refused(receipts, law, words):
    with pytest.raises(InputError, match=words):
        housingcli.calibrate(with_receipts(*receipts), overrides={"policy.transaction_tax": law})


def test_a_new_levy_is_costed_both_with_and_without_the_present_reliefs():
    spec, half = with_receipts(50_000, 30_000), "£40,000"
    for levy, words in (
        (0.01, f"is +£80,000, not +{half}, if the new levy is collected in full."),
        (IN_FULL, f"is +{half}, not +£80,000, if the transaction tax's reliefs apply"),
    ):
        reforms = {"new": {"policy": {"transaction_tax": [0.02, levy]}}}
        result = housingcli.counterfactual(spec | {"reforms": reforms}, "new")
        assert words in result.findings.answer and result.tables["sensitivity"].shown
        assert any("A new part of the tax" in note for note in result.notes)


@pytest.mark.parametrize(
    ("own", "other", "is_decisive", "differs"),
    [
        (100, 109, False, False),
        (100, 110.5, False, True),
        (-100, -199, False, True),
        (100, 200, True, True),
        (100, 51, False, True),
        (100, 50, True, True),
        (100, -100, True, True),
        (0, 1, True, True),
        (0, 0, False, False),
    ],
)
def test_another_assumption_decides_if_it_turns_halves_or_doubles_the_result(
    own, other, is_decisive, differs
):
    found = Sensitivity(Estimate("stated", own, own), [Estimate("anchored", other, other)])
    assert (bool(found.decisive), found.other_anchoring is not None) == (is_decisive, differs)


def sold_at(price, *kinds):
    sold = {"price": [price], "sales": [1]}
    return {"base": {"prices": dict.fromkeys(kinds or ["standard"], sold)}}


def taxed_above(threshold):
    law = {"kind": "marginal", "bands": [{"above": threshold, "rate": 0.02}]}
    return {"policy": {"transaction_tax": law}}


ENGLAND = {"policy": {"transaction_tax": "england-2025"}}


@pytest.mark.parametrize(
    ("sections", "warning"),
    [
        (sold_at(4_999), "The middle sale is at only 4,999"),
        (sold_at(5_000), ""),
        (sold_at(5.1e6) | taxed_above(1e6), "If prices are in cents"),
        (sold_at(5.1e6) | taxed_above(1.02e6), ""),
        (sold_at(5e6) | taxed_above(1e5), ""),
        (sold_at(9e6), ""),
        ({"parameters": {"sales_response": 0.06}}, "For 6%, write 6."),
        ({"parameters": {"sales_response": 0.25}}, ""),
        ({"parameters": {"sales_response": 0}}, ""),
        (sold_at(3e5) | ENGLAND, "but the data show no such buyers"),
        (sold_at(3e5, "standard", "firm") | ENGLAND, "The law has no kind of buyer 'firm'"),
        (sold_at(3e5, "standart"), "The law has no kind of buyer 'standart'"),
        (sold_at(3e5, "standard", "firm"), ""),
        (ENGLAND, ""),
    ],
)
def test_a_warning_comes_only_with_its_cause(sections, warning):
    found = housingcli.solve(SALES | sections).findings.diagnostics.warnings
    assert [warning in text for text in found] == [True] * bool(warning)


def test_the_notes_name_kinds_that_only_the_law_or_only_the_data_have():
    note = housingcli.solve(SALES | ENGLAND).notes[0]
    assert note.startswith("The data show no buyers of the law's kind additional")
    own = {"policy": {"transaction_tax": 0.02, "buyers": {"first_time": 0}}}
    assert list(housingcli.solve(SALES | own | sold_at(3e5, "first_time", "firm")).notes) == [
        "The law does not name firm, who pay transaction_tax."
    ]


def test_a_cut_below_zero_is_called_a_subsidy():
    spec = complete(housingcli.load_spec(SALES).spec, None).spec
    said = [" ".join(tax_response(spec, change).warnings) for change in (-0.02, -0.021)]
    assert ["subsidy" in text for text in said] == [False, True]


def test_ending_a_sellers_tax_leaves_sellers_what_they_kept():
    edits = {"policy.transaction_tax": SELLER, "parameters.price_response": 0}
    result = reformed({"transaction_tax": 0}, **edits)
    examples = result.tables["examples"]
    for key in ("change", "price_paid_change", "buyers_cost_change"):
        assert examples[key] == approx([-1000, -3000]), key
    assert examples["sellers_proceeds_change"] == approx([0, 0], abs=1e-6)
    assert result.results["baseline"]["revenue_from_sellers"] == approx(80_000)
    edits["parameters.price_response"] = 2
    result, rise = reformed({"transaction_tax": 0}, **edits), exp(0.02) - 1
    kept = result.tables["examples"]["sellers_proceeds_change"]
    assert kept == approx([99_000 * rise, 297_000 * rise])
    assert "What sellers keep rises by 2%" in result.findings.answer


def test_the_rate_that_holds_revenue_of_nothing_or_of_a_flat_tax():
    reforms = {"new": {"policy": {"transaction_tax": 0.05}, "balance": "transaction_tax"}}
    for old in (0, 0.02):
        edits = {"reforms": reforms, "policy.transaction_tax": old}
        result = housingcli.counterfactual(SALES, "new", overrides=edits)
        assert [result.results["scale"], result.results["balancing_rate"]] == approx(
            [20 * old, old]
        )
        assert "the rate that holds revenue" in result.findings.question
        assert result.findings.answer.startswith("Revenue does not change")


def bands_between(limits, counts):
    return [
        SalesBand(above=low, up_to=high, sales=count)
        for low, high, count in zip(limits, limits[1:], counts, strict=False)
    ]


def test_guessed_means_follow_a_cubic_through_the_normal_scores():
    limits, counts = [4e4, 1e5, 2e5, 3e5, 9e5, None], [10, 45, 20, 22, 3]
    x, normal = np.log(limits[1:-1]), NormalDist()
    z = [normal.inv_cdf(share) for share in np.cumsum(counts)[:-1] / 100]
    chords = np.diff(z) / np.diff(x)
    slopes = [chords[0], *(2 / (1 / chords[:-1] + 1 / chords[1:])), chords[-1]]
    first = x[0] - 5, z[0] - 5 * slopes[0], slopes[0]
    curve = CubicHermiteSpline(
        *(np.append(*pair) for pair in zip(first, (x, z, slopes), strict=True))
    )

    def moment(power, low, high):
        return quad(lambda t: exp(power * t) * normal.pdf(curve(t)) * curve(t, 1), low, high)[0]

    ends = np.log(limits[:-1])
    means = [moment(1, *ends[n : n + 2]) / moment(0, *ends[n : n + 2]) for n in range(4)]
    index = normal.pdf(z[-1]) * slopes[-1] / 0.03
    assert guessed_means(bands_between(limits, counts)) == approx(
        [*means, 9e5 * index / (index - 1)], rel=1e-7
    )


def test_guessed_means_at_their_limits():
    heavy_tail = bands_between([0, 1e5, 1e6, None], [10, 5, 85])
    assert guessed_means(heavy_tail)[-1] == approx(3e6), "a Pareto index of 1.5"
    normal = NormalDist()
    halves = [2e5 * exp(0.18) * normal.cdf(side * 0.6) for side in (-1, 1)]
    assert guessed_means(bands_between([0, 1e5, None], [5, 5])) == approx(halves)


def test_the_means_of_a_table_of_homes_follow_its_shape():
    def means(limits, counts):
        return [b.mean_price for b in home_bands._with_means(bands_between(limits, counts))]

    # The homes above a value fall with its square, so each band's mean is a harmonic one.
    assert means([1e6, 2e6, 4e6, None], [12, 3, 1]) == approx([4e6 / 3, 8e6 / 3, 8e6])
    assert means([1e6, 4e6, None], [1, 1]) == approx([sqrt(4) * 1e6, 12e6])
    assert means([0, 1e5, 3e5], [5, 1]) == [5e4, 2e5]
    hump = [1e5, 2e5, 4e5, None], [1, 5, 1]
    assert means(*hump) == guessed_means(bands_between(*hump))
    with pytest.raises(InputError, match="too few bands below it"):
        means([0, 1e5, None], [5, 1])


def test_where_nobody_buys_the_shares_are_those_of_the_nearest_sales():
    """One kind is even in the price, and the other in its logarithm."""
    band = {"above": 1e5, "up_to": 2e5, "sales": 1}
    kinds = [SalesBand(**band, mean_price=mean) for mean in (1.5e5, 1e5 / log(2))]
    shares = shares_in_bands(band_densities(kinds, [1, 1]))
    nearest = np.array([1, 1.5, 2])
    expected = nearest / (nearest + 1 / log(2))
    assert shares(np.array([2e4, 1.5e5, 9e5]))[0] == approx(expected)
    assert shares.inflated(3)(np.array([6e4, 4.5e5, 2.7e6]))[0] == approx(expected)


def test_round_prices_cover_a_register_and_are_exact():
    found = register._round_prices(np.array([0.37, 91_000]), 2).tolist()
    assert {0.37, 0.57, 0.7, 1.1, 10, 99, 91_000, 99_000, 100_000} <= set(found)
    assert found == sorted({float(f"{price:.2g}") for price in found})


@pytest.mark.parametrize(
    ("law", "first", "last", "changes"),
    [
        ("england-2025", "2025-03-31", "2025-04-01", ["2025-04-01"]),
        ("england-2025", "2025-04-01", "2025-12-31", []),
        ("england-2025", "2024-01-01", "2025-03-31", []),
        ("england-2025/additional", "2024-01-01", "2025-03-31", ["2024-10-31"]),
        ("england-2025", "2014-06-01", "2015-06-01", ["2014-12-04"]),
        (0.02, "2025-01-01", "2025-12-31", []),
    ],
)
def test_a_change_of_law_counts_if_it_is_within_the_dates_and_for_these_buyers(
    law, first, last, changes
):
    spec = housingcli.load_spec(SALES, {"policy.transaction_tax": law}).spec
    first, last = date.fromisoformat(first), date.fromisoformat(last)
    sample = SimpleNamespace(first_sale=first, last_sale=last, buyers=["standard"])
    assert [str(day) for day in law_changes.changes_of_law(spec, sample)] == changes


def variants_of(spec, **parameters):
    """The values that the variants give to each key."""
    found = {}
    edits = {f"parameters.{key}": value for key, value in parameters.items()}
    for variant in housingcli.load_spec(spec, edits).spec.variants():
        for key, value in variant.edits.items():
            found.setdefault(key.removeprefix("parameters."), []).append(value)
    return found


def test_the_variants_span_the_published_range_and_leave_out_the_specs_own_value():
    assert variants_of(SALES | {"parameters": {}}) == {
        "sales_response": [5, 7, 15],
        "price_response": [1, 3],
        "switching": [12],
        "bunching.share": [0],
        "bunching.reach": [1, 4],
        "retiming": [15, 85],
    }
    own = variants_of(SALES, sales_response=7, switching=13, bunching={"share": 0})
    assert (own["sales_response"], own["price_response"]) == ([5, 15], [0, 1, 3])
    assert (own["switching"], own["bunching.share"]) == ([None, 14], [2 / 3])
    assert variants_of(SALES, switching=12)["switching"] == [None, 18]
    assert variants_of(SALES, bunching={"reach": 80})["bunching.reach"] == [40, 100]
    shares = variants_of(SALES, buyer_shares={"firm": {"share": 0.9}})["buyer_shares.firm.share"]
    assert [steps[0]["value"] for steps in shares] == approx([0.675, 1])
    assert variants_of(with_receipts(1, 1))["calibration.anchor"] == [False]


def test_the_variants_of_a_stock():
    assert variants_of(STOCK) == {
        "capitalisation": [1, 1],
        "discount_rate": [0.03, 0.05],
        "turnover_factor": [0.75, 1.25],
        "sales_response": [5, 7, 15],
    }
    own = variants_of(STOCK, capitalisation=1, turnover_factor=9)
    assert (own["capitalisation"], own["discount_rate"]) == ([0, 1], [0.03])
    assert own["turnover_factor"] == [6.75, 10]
    with_sales = variants_of(STOCK | sold_at(1e5))
    assert (
        "price_response" in with_sales and not {"retiming", "turnover_factor"} & with_sales.keys()
    )
    surveyed = STOCK | {"homes": STOCK["homes"] | {"years_at_address": "0 1 5 9"}}
    assert variants_of(surveyed)["turnover"] == [{"by": "area"}]
    assert "turnover" not in variants_of(surveyed, turnover={"by": "area"})


def test_the_first_law_of_a_place_is_a_change_but_a_law_known_for_one_day_is_not():
    assert law_changes._differs("toronto", date(2008, 2, 1), "standard")
    assert not law_changes._differs("toronto", date(2008, 1, 31), "standard")
    for days, pools in ((548, False), (549, True)):
        first = date(2020, 1, 1)
        sample = SimpleNamespace(
            first_sale=first, last_sale=first + timedelta(days), base_year=None
        )
        assert law_changes.pools_years(sample) == pools


def test_the_dates_of_a_preset_in_words():
    assert presets()["netherlands-2010"].dates == "until 14 June 2011"
    assert presets()["england-2025"].dates == "from 1 April 2025"
    assert presets()["toronto-2017"].dates == "1 March 2017 to 31 December 2023"
    assert presets()["uk-slab-2014"].dates == "as on 3 December 2014"


def test_a_long_register_is_shortened_without_changing_what_any_law_raises(tmp_path):
    prices = np.random.default_rng(0).lognormal(12.5, 0.5, 5000).round()
    prices[:50] = 251_234
    pl.DataFrame({"price": prices}).write_csv(path := tmp_path / "sales.csv")
    slab = {"kind": "slab", "bands": [{"above": 251_234, "rate": 0.03}]}
    spec = {
        "model": "costing",
        "data": {"file": str(path), "price": "price"},
        "reforms": {"r": {"policy": {"transaction_tax": slab}}},
        "tables": {"bands": [345_678]},
    }
    result = housingcli.counterfactual(spec)
    assert len(result.calibrated.base.prices["standard"].price) < 1500
    assert result.results["static_change"] == approx(0.03 * prices[prices > 251_234].sum(), 1e-12)
    assert result.tables["bands"]["baseline_sales"][1] == approx((prices > 345_678).sum())


def test_a_table_of_homes_is_sliced_finely_and_at_the_laws_thresholds(tmp_path):
    """Values are even up to 100,000, and then even in their logarithm, in each of two areas."""
    band = {"above": [0, 1e5], "up_to": [1e5, 2e5], "value": [5e4, 1e5 / log(2)], "bill": [10, 20]}
    rows = [pl.DataFrame(band, strict=False).with_columns(area=pl.lit(a), homes=500) for a in "ab"]
    fee = {"kind": "fixed", "bands": [{"above": 123_456, "amount": 1}]}
    keys = {"above": "above", "up_to": "up_to", "homes": "homes", "groups": "area"}
    reform = {"policy": {"property_tax": fee}}
    result = housingcli.counterfactual(from_file(tmp_path, pl.concat(rows), reform, **keys))
    assert result.results["revenue_change"] == approx(1000 * log(2e5 / 123_456) / log(2))
    assert result.tables["by_value"]["homes"] == approx([1000, 1000])
    assert result.results["baseline"]["present_tax_revenue"] == approx(30_000)
    assert any("All homes in a band have its mean bill" in note for note in result.notes)
    homes = result.calibrated.homes
    value, weight = (np.array(text.split(), dtype=float) for text in (homes.value, homes.weight))
    assert weight.max() < 10 and weight @ value**2 == approx(1e13 / 3 + 1.5e13 / log(2), 1e-5)


@pytest.mark.parametrize(
    ("limits", "rows", "bands"),
    [
        ([0, 100, 200, 300], [20, 20, 5000], [0, 1, 2]),
        ([0, 100, 200, 300], [19, 20, 5000], [0, 0, 1]),
        ([0, 100, 200, 300], [5000, 20, 19], [0, 1, 1]),
        ([0, 100, 200, 300], [5000, 20, 20], [0, 1, 2]),
        ([0, 100, 119, 300], [20, 20, 5000], [0, 1, 1]),
        ([0, 100, 120, 300], [20, 20, 5000], [0, 1, 2]),
        ([0, 100, 200, 300], [1, 1, 97], [0, 1, 2]),
        ([0, 100, 200, 300], [1, 1, 98], [0, 0, 1]),
    ],
)
def test_bands_of_sales_are_joined_until_they_are_wide_and_hold_enough_homes(limits, rows, bands):
    assert _joined_bands(np.array(limits), np.array(rows)).tolist() == bands


@pytest.mark.parametrize(("heap", "moved", "readiness"), [(30, 10, 1), (5, 5, 2 / 3)])
def test_a_heap_returns_as_many_sales_as_bunched_if_it_has_them(heap, moved, readiness):
    """The jump is 1,000 at 100,000, so sales up to 102,000 are within reach."""
    levy = Levy.of([parse_law({"kind": "slab", "bands": [{"above": 1e5, "rate": 0.01}]})], "")
    price = np.array([98_900, 99_000, 1e5, 102_000, 102_100])
    sales = np.array([7, heap / 2, heap / 2, 10, 7])
    found = unbunched_rows(price, sales, levy, Bunching(share=0.5))
    assert found.sales - sales == approx([0, -moved / 2, -moved / 2, moved, 0])
    assert found.readiness(price) == approx([1, 1, 1, readiness, 1])


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        ({"sales_response": 12}, None),
        ({"sales_response": 13}, "to sales_response where that is above it"),
        ({"sales_response": {"standard": 6, "first_time": 6}}, None),
        ({"sales_response": {"standard": 6, "first_time": 5}}, "differs by kind"),
        ({"first_year_sales_response": 13}, "to first_year_sales_response where"),
    ],
)
def test_switching_says_where_it_cannot_apply(parameters, cause):
    notice = switching_notice(Parameters(switching=12, **parameters))
    assert cause in notice if cause else notice is None


def test_without_stated_rows_the_tables_spread_over_the_sales():
    prices = np.geomspace(1e4, 1e8, 400)
    base = {"prices": {"standard": {"price": prices.tolist(), "sales": [1] * 400}}}
    result = housingcli.counterfactual(SALES | {"base": base, "tables": {}}, "rise")
    ranks = np.cumsum(result.tables["bands"]["baseline_sales"]) / 400
    assert ranks[:6] == approx([0.1, 0.3, 0.5, 0.75, 0.9, 0.97], abs=0.03)
    examples = np.searchsorted(prices, result.tables["examples"]["price"]) / 400
    assert examples == approx([0.15, 0.5, 0.8, 0.95, 0.995], abs=0.03)


def test_the_notes_on_a_fit_are_those_that_apply(tmp_path):
    days = [date(2024, 7, 1) + timedelta(days=day) for day in range(365)]
    sales = pl.DataFrame({"price": np.linspace(1e5, 5e5, 365).round(), "date": days})
    sales.write_csv(path := tmp_path / "sales.csv")
    data = {"file": str(path), "price": "price", "date": "date"}
    law = {"policy": {"transaction_tax": "england-2025/standard"}}
    result = housingcli.calibrate(SALES | law | {"base": None, "data": data})
    assert any("The law changed on 1 April 2025" in note for note in result.notes)
    assert not warnings_of(result)
    counts = [{"above": 0, "up_to": 1e5, "sales": 5}, {"above": 1e5, "sales": 5}]
    result = housingcli.calibrate(SALES | {"base": {"bands": counts}})
    assert "from a smooth curve" in result.notes[0]
    assert "The top band (standard, over 100k) pays 73% of the tax" in warnings_of(result)
    small = [BANDS[0] | {"receipts": 1e5}, BANDS[1] | {"sales": 0.1, "receipts": 1300}]
    result = housingcli.calibrate(SALES | {"base": {"bands": small}})
    assert result.notes[1].startswith("0.7% of receipts") and not warnings_of(result)


@pytest.mark.parametrize(("share", "warns"), [(0.019, False), (0.021, True)])
def test_a_doubt_about_a_fiftieth_of_receipts_is_a_warning(share, warns):
    unexplained = (1e5 + 600) * share / (1 - share)
    bands = [BANDS[0] | {"receipts": 1e5}, BANDS[1] | {"sales": 0.1, "receipts": 600 + unexplained}]
    assert bool(warnings_of(housingcli.calibrate(SALES | {"base": {"bands": bands}}))) == warns


def test_a_response_that_only_the_reform_has_is_also_varied():
    reform = {
        "policy": {"transaction_tax": 0.03},
        "parameters": {"price_response": 2, "switching": 12},
    }
    result = housingcli.counterfactual(SALES | {"parameters": {}, "reforms": {"r": reform}})
    assert result.tables["sensitivity"]["assumption"] == [
        "stated",
        "no_switching",
        "no_price_response",
    ]


def test_a_heap_stays_where_it_is_if_nobody_bunches():
    levy = Levy.of([parse_law({"kind": "slab", "bands": [{"above": 1e5, "rate": 0.01}]})], "")
    found = unbunched_rows(np.array([1e5, 101_000]), np.array([9.0, 1]), levy, Bunching(share=0))
    assert found.sales.tolist() == [9, 1] and np.isnan(found.tax_at_notch).all()


def test_prices_that_a_draw_leaves_without_sales_are_left_out():
    prices = np.array([1.0, 2, 3, 4])
    means, sales = register._pooled(prices, np.array([1.0, 0, 1, 3]), np.array([2.0]))
    assert (means.tolist(), sales.tolist()) == ([1, 3.75], [1, 4])


def test_above_the_dearest_sales_the_shares_are_those_of_the_dearest_band():
    """Sales are even in the price. The second kind has two sources in the lower band."""
    lower = SalesBand(above=1e5, up_to=2e5, sales=1, mean_price=1.5e5)
    upper = SalesBand(above=2e5, up_to=3e5, sales=1, mean_price=2.5e5)
    low, high = band_densities([lower, upper], [1, 1])
    shares = shares_in_bands([low + high, low + low + high])
    assert shares(np.array([5e4, 1.5e5, 2.5e5, 9e5]))[0] == approx([1 / 3, 1 / 3, 1 / 2, 1 / 2])


@pytest.mark.parametrize(
    ("edits", "words", "is_said"),
    [
        ({}, "Anchoring the law", True),
        ({"calibration.anchor": False}, "Anchoring the law", False),
        ({"parameters.switching": 2}, "switching", True),
        ({}, "switching", False),
    ],
)
def test_a_notice_says_what_a_run_fits_or_doubts(edits, words, is_said, caplog):
    with caplog.at_level("INFO", "housingcli"):
        housingcli.solve("england", overrides=edits)
    assert (words in caplog.text) == is_said
