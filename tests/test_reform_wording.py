"""A reform is described by what changes in law, however the spec wrote it."""

import io
from pathlib import Path

import numpy as np
import pytest

import housingcli
from housingcli.law.changes import Term, sales_tax_changes
from housingcli.law.schedule import parse_law, tax_function
from housingcli.results.screen import SCREEN_LINES, print_screen

SOLD = {"price": [3e5], "sales": [1]}
MARKET = {"prices": dict.fromkeys(("standard", "first_time", "additional"), SOLD)}
HOMES = {"value": [2e5, 6e5], "tax": [900, 1500], "bases": {"land": [1e5, 2e5]}}
LANDLORD = "Landlord or second-home buyer"


def bands(kind, **rates):
    return {"kind": kind, "bands": [{"above": int(k[1:]), "rate": r} for k, r in rates.items()]}


def reformed(old, new, base=None, **reform):
    spec = {"model": "costing", "currency": "GBP", "labels": {"transaction_tax": "duty"}}
    spec |= (base or {"base": MARKET}) | {"policy": old}
    return housingcli.counterfactual(spec | {"reforms": {"r": {"policy": new, **reform}}}, "r")


def on_sales(old, new, base=None, **reform):
    return reformed({"transaction_tax": old}, {"transaction_tax": new}, base, **reform)


def rows(result):
    columns = result.findings.brief.law.to_dict().values()
    return [" | ".join(row) for row in zip(*columns, strict=True)]


@pytest.mark.parametrize(
    ("old", "new", "text"),
    [
        ("2%", "4%", "Duty goes from 2% to 4% of the price."),
        ("2%", 0, "Duty of 2% is abolished."),
        ("2%", ["1%", "1%"], "The law does not change."),
        ("england-2025", 0, "Duty is abolished."),
        (
            "uk-marginal-2014",
            {"preset": "uk-marginal-2014", "rates": {"250000": "6%"}},
            "Duty goes from 5% to 6% on the slice of the price from £250,000 to £925,000.",
        ),
        (
            bands("slab", _0=0.01, _250000=0.03),
            bands("slab", _0=0.01, _255000=0.03),
            "Duty goes from 3% to 1% of the price, where that is from £250,000 to £255,000.",
        ),
    ],
)
def test_one_rate_or_one_threshold_is_a_sentence(old, new, text):
    result = on_sales(old, new)
    assert result.plain_question == text and rows(result) == []


@pytest.mark.parametrize(
    ("old", "new", "table"),
    [
        (
            "england-2022",
            "england-2025",
            [
                "Duty | from £125,000 to £250,000 | nil | 2% marginal",
                "First-time buyer | rates with relief | 5% above £425,000 | 5% above £300,000",
                "First-time buyer | full relief up to | £625,000 | £500,000",
                f"{LANDLORD} | surcharge from £40,000 | 3% of the price | 5% of the price",
            ],
        ),
        (
            "england-2025",
            ["england-2025", bands("slab", _2000000=0.01)],
            ["Duty | extra rate above £2m | nil | 1% of the price"],
        ),
        (
            "2%",
            bands("marginal", _0=0.02) | {"paid_by": "seller"},
            [
                "Duty, buyer pays | at every price | 2% of the price | nil",
                "Duty, seller pays | at every price | nil | 2% of the price",
            ],
        ),
        (
            {"name": "city", "rate": 0.01},
            {"name": "county", "rate": 0.01},
            [
                "City | at every price | 1% of the price | nil",
                "County | at every price | nil | 1% of the price",
            ],
        ),
        (
            bands("slab", _100000=0.02),
            bands("slab", _100000=0.02) | {"indexed": 0.02},
            ["Duty | indexed by | none | 2% a year"],
        ),
    ],
)
def test_anything_more_is_a_table(old, new, table):
    assert rows(on_sales(old, new)) == table


def test_a_kind_of_buyer_that_keeps_its_tax_is_named():
    old = {"transaction_tax": 0.02, "buyers": {"additional": 0.05}}
    assert rows(reformed(old, {"transaction_tax": 0})) == [
        "Duty | at every price | 2% of the price | nil",
        f"{LANDLORD} | all rates |  | unchanged",
    ]


def test_a_change_names_its_segments_only_if_it_leaves_some_out():
    base = {"base": {"segments": {"home": MARKET, "shop": MARKET}}}
    in_homes, in_shops = ({"rate": 0.01, "segments": name} for name in ("home", "shop"))
    assert rows(on_sales(0.01, in_homes, base)) == [
        "Duty, shop | at every price | 1% of the price | nil"
    ]
    assert on_sales(0.01, [in_homes, in_shops], base).plain_question == "The law does not change."


@pytest.mark.parametrize(
    ("old", "new", "table"),
    [
        (
            0,
            bands("marginal", _25000=0.01, _50000=0, _175000=0.01),
            [
                "from £25,000 to £50,000 | nil | 1% marginal",
                "above £175,000 | nil | 1% marginal",
            ],
        ),
        (
            0,
            {"kind": "fixed", "base": "land", "bands": [{"above": 15e4, "amount": 3000}]},
            ["on land above £150,000 | nil | £3,000"],
        ),
        (
            {"rate": 0.01, "exempt": 1e5},
            {"rate": 0.01, "exempt": 14e4, "minimum": 50},
            ["exempt amount | £100,000 | £140,000", "minimum | none | £50"],
        ),
        (
            bands("slab", _0=0.01, _300000=0.02),
            bands("slab", _0=0.01, _400000=0.02) | {"base": "1.2 * value"},
            [
                "base | value | 1.2 * value",
                "band | 1% of the base up to £300,000 | 1% of the base up to £400,000",
                "band | 2% of the base above £300,000 | 2% of the base above £400,000",
            ],
        ),
        (0.01, [0.01, {"amount": "-min(100, bill)"}], ["amount | none | -min(100, bill)"]),
    ],
)
def test_a_yearly_tax(old, new, table):
    result = reformed({"property_tax": old}, {"property_tax": new}, {"homes": HOMES})
    assert rows(result) == [f"Yearly property tax | {row}" for row in table]


def test_a_tax_that_stays_does_not_replace_itself():
    result = reformed({"property_tax": 0.005}, {"keep_present_tax": False}, {"homes": HOMES})
    assert result.plain_question == "The present property tax is abolished."


def test_the_description_comes_first_and_the_timing_last():
    result = on_sales("2%", 0, description="a holiday", timing={"lasts": 0.75})
    assert result.plain_question.startswith("A holiday. Duty of 2% is abolished.")
    assert result.plain_question.endswith("for 9 months.")


def test_the_screen_lists_a_few_changes_and_the_full_text_all():
    result = on_sales(0, bands("marginal", **{f"_{n}0000": n / 1000 for n in range(1, 21)}))
    print_screen(result, screen := io.StringIO(), Path("out"))
    shown = screen.getvalue().count("% marginal")
    assert 1 < shown <= 8 and f"and {20 - shown} more changes with --full" in screen.getvalue()
    assert len(screen.getvalue().splitlines()) <= SCREEN_LINES
    assert repr(result).count("% marginal") == 20


def random_law(rng):
    parts = [round(rng.uniform(0, 0.02), 3)] * rng.integers(2)
    for kind in rng.choice(["marginal", "slab"], rng.integers(1, 3)):
        starts = np.sort(rng.choice([0, 1e5, 2e5, 4e5], rng.integers(1, 4), replace=False))
        rates = np.sort(rng.choice([0.01, 0.02, 0.05], starts.size))
        parts.append(bands(kind, **{f"_{x:.0f}": r for x, r in zip(starts, rates, strict=True)}))
    return parse_law(parts)


@pytest.mark.parametrize("seed", range(40))
def test_the_rows_add_up_to_the_change_in_every_sale_s_tax(seed):
    rng = np.random.default_rng(seed)
    old, new = random_law(rng), random_law(rng)
    price = np.array([5e4, 1e5, 1.5e5, 3e5, 9e5])
    total = np.zeros(price.size)
    for change in sales_tax_changes([(old, {}), (new, {})], []).changes:
        assert change.term is Term.BAND
        low, high = (edge.price if edge else np.inf for edge in change.span)
        total += (change.new.marginal - change.old.marginal) * (np.clip(price, low, high) - low)
        total += (change.new.whole - change.old.whole) * price * (price > low) * (price <= high)
    assert total == pytest.approx(tax_function(new)(price) - tax_function(old)(price), abs=1e-6)
