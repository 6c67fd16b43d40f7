"""What a costing's spec and its laws may say: the last value allowed, and the first refused."""

import re

import pytest

import housingcli
from housingcli import InputError
from housingcli.law.schedule import law_name, parse_law, scaled_law, tax_function
from tests.costing.stock.test_worked_example import SPEC as STOCK
from tests.costing.test_worked_example import SPEC as SALES


def steps(*pairs):
    return [{"above": above, "value": value} for above, value in pairs]


def bands(*rows):
    keys = ("above", "up_to", "mean_price", "receipts")
    return {"bands": [{"sales": 1, **dict(zip(keys, row, strict=False))} for row in rows]}


def prices(price, sales):
    return {"prices": {"standard": {"price": price, "sales": sales}}}


def schedule(*rows, kind="marginal", **keys):
    return {"kind": kind, "bands": [{"above": at, "rate": rate} for at, rate in rows], **keys}


def fixed(**band):
    return {"kind": "fixed", "bands": [{"above": 0, **band}]}


def shares(first, second):
    return {"a": {"share": first}, "b": {"share": second}}


RESPONSE, TAX, YEARLY = "parameters.sales_response", "policy.transaction_tax", "policy.property_tax"
ONE_BAND, TURNOVER = (0, 0.01), "parameters.turnover"
RISING = [(n, 6) for n in range(51)]
# Each row has a key, a value that is allowed, one that is refused, and words of the refusal.
ON_SALES = [
    (RESPONSE, 100, 100.5, "from 0 to 100"),
    (RESPONSE, 0, -0.5, "from 0 to 100"),
    (RESPONSE, "6", "6%", "takes no % sign"),
    (RESPONSE, {"borrow": "helsinki"}, "helsinki", "write {borrow: helsinki}"),
    (RESPONSE, {"standard": 6}, {}, "names no kind"),
    (RESPONSE, {"standard": 6}, {"first_time": 6}, "has no value for standard"),
    (RESPONSE, {"standard": 6, "First-time": 3}, {"standard": 6, "firm": 3}, "buyer 'firm'"),
    (RESPONSE, steps(*RISING[:50]), steps(*RISING), "1 to 50 steps"),
    (RESPONSE, steps((0, 6)), [], "1 to 50 steps"),
    (RESPONSE, steps((0, 6)), steps((1, 6)), "starts with"),
    (RESPONSE, steps((0, 6), (1, 5)), steps((0, 6), (0, 5)), "must rise"),
    (RESPONSE, steps((0, 6), (1, 100)), steps((0, 6), (1, 101)), "1.value"),
    ("parameters.switching", 200, "12%", "takes no % sign"),
    ("parameters.buyer_shares", shares(1, 0), shares("101%", 0), "0 to 100%"),
    ("parameters.buyer_shares", shares(0.6, 0.4), shares(0.6, 0.41), "add up to more"),
    (
        "parameters.buyer_shares",
        shares(steps((0, 0.9), (9, 0.1)), steps((0, 0.1), (9, 0.9))),
        shares(steps((0, 0.9), (9, 0.1)), steps((0, 0.1), (8, 0.9))),
        "add up to more",
    ),
    ("parameters.buyer_shares.a", {"share": 0.1}, {"share": 0.1, "of": "b"}, "buyer 'b'"),
    ("parameters.buyer_shares", {}, {"standard": {"share": 0.1}}, "share of itself"),
    ("policy.buyers", {"first_time": 0}, {"firm": 0}, "buyer 'firm'"),
    ("policy.buyers", {"First time": 0}, {"First time": 0, "first-time": 0}, "twice"),
    ("calendar.start", "2025-12-01", "2025-13", "year and month"),
    ("calendar.fiscal_year_starts", 1, 4, "required with"),
    ("tables.bands", [0.5, 2], [0, 2], "rising amounts"),
    ("tables.prices", [1, 2], [2, 2], "rising amounts"),
    ("calibration.anchor", False, True, "needs data.receipts"),
    (YEARLY, 0, 0.01, "needs the stock"),
    ("policy.property_tax_base", None, "land", "needs the stock"),
    ("policy.keep_present_tax", True, False, "needs the stock"),
    (TURNOVER, None, 0.05, "needs the stock"),
    ("parameters.turnover_factor", 1, 2, "needs the stock"),
    ("parameters.capitalisation", 0, 1, "needs the stock"),
    ("parameters.collected", 1, 0.9, "needs the stock"),
    ("base", bands((0, 9)), None, "either `data` or `base`"),
    ("base", bands((0, 9)), {}, "either `bands` or `prices`"),
    ("base", bands((8, 9)), bands((9, 9)), "above the lower limit"),
    ("base", bands((1, None)), bands((0, None)), "above the lower limit"),
    ("base", bands((1000, 2000, 1001)), bands((1000, 2000, 1000.9)), "inside the band"),
    ("base", bands((1000, 2000, 1999)), bands((1000, 2000, 1999.1)), "inside the band"),
    ("base", bands((1000, None, 1001)), bands((1000, None, 1000.9)), "inside the band"),
    ("base", bands((5, 9), (0, 5)), bands((4, 9), (0, 5)), "overlaps the band that ends at 5"),
    ("base", bands((0, 5, 3, 0), (5, 9, 7, 1)), bands((0, 5, 3, 0), (5, 9)), "every band"),
    ("base", prices([1], [1]), prices([1, 2], [1]), "as many entries"),
    ("base", prices([1], [1]), prices([], []), "at least one"),
    ("base", prices([0.5], [1]), prices([0, 1], [1, 1]), "above zero"),
    ("base", prices([1], [9e19]), prices([1], [1e20]), "above zero"),
    (TAX, 0, -0.01, "at least 0"),
    (TAX, 0.99, "100%", "below 1"),
    (TAX, 0.99, 1, "1%"),
    (TAX, [0.01] * 50, [0.01] * 51, "1 to 50 parts"),
    (TAX, [0.01], [], "1 to 50 parts"),
    (TAX, [0.5, 0.49], [0.5, 0.5], "top rate comes to 100%"),
    (TAX, schedule(ONE_BAND, (1, 0.02)), schedule(ONE_BAND, ONE_BAND), "bands.1.above"),
    (TAX, schedule(ONE_BAND, (9, 0)), schedule(ONE_BAND, (9, 0), kind="slab"), "passes 9"),
    (TAX, schedule(ONE_BAND), schedule(ONE_BAND, kind=None), "marginal or slab"),
    (TAX, schedule(ONE_BAND), schedule((None, 0.01)), "price above which"),
    (TAX, 0, {"kind": "slab", "bands": [{"above": 1, "at_or_above": 1, "rate": 0}]}, "not both"),
    (TAX, schedule(ONE_BAND), schedule(ONE_BAND, preset="england-2025"), "either `bands` or"),
    (TAX, schedule(ONE_BAND), {"kind": "slab", "band": []}, "Did you mean 'bands'"),
    (TAX, schedule(ONE_BAND), schedule(ONE_BAND, buyer="standard"), "preset's kinds"),
    (TAX, schedule(ONE_BAND), schedule(ONE_BAND, minimum=5), "a minimum is for a yearly tax"),
    (TAX, schedule(ONE_BAND), fixed(amount=5), "`fixed` is for a yearly tax"),
    (TAX, schedule(ONE_BAND, rates={0: 0}), schedule(ONE_BAND, rates={0: -0.1}), "at least 0"),
    (TAX, schedule(ONE_BAND, relief={"up_to": 9}), schedule(ONE_BAND, relief={}), "relief needs"),
    (
        TAX,
        schedule(ONE_BAND, relief={"up_to": 9, "gone_at": 10, "taper": "share"}),
        schedule(ONE_BAND, relief={"up_to": 9, "taper": "share"}),
        "needs `gone_at`",
    ),
    (TAX, 0, schedule(ONE_BAND, relief={"up_to": 9, "gone_at": 9}), "a lower price"),
    (TAX, 0, schedule(ONE_BAND, relief={"bands": [{"above": 9, "rate": 0}] * 2}), "must rise"),
    (TAX, {"preset": "england-2025"}, {"preset": "england-2025", "kind": "slab"}, "own kind"),
    (TAX, "england@2025-04-01", "england", "Or choose by date"),
    (TAX, "england@2024-02-29", "england@2025-02-29", "must be a date"),
    (
        TAX,
        {"preset": "england-2025", "relief": {"rebate": 9}},
        {"preset": "new-york-city-2019", "relief": {"rebate": 9}},
        "taxes both sides",
    ),
]
ON_STOCK = [
    (YEARLY, 0.99, 1, "1%"),
    (YEARLY, 0, -0.01, "at least 0"),
    (YEARLY, [0.01] * 50, [0.01] * 51, "1 to 50 parts"),
    (YEARLY, [0.01], [], "1 to 50 parts"),
    (YEARLY, fixed(amount=5), fixed(), "needs a `rate`"),
    (YEARLY, fixed(amount=5), fixed(rate=0), "has an `amount`, and no rate"),
    (YEARLY, fixed(amount=5), fixed(amount=5, rate=0.1), "has an `amount`, and no rate"),
    (YEARLY, fixed(amount=5), fixed(amount=5) | {"kind": "slab"}, "needs `kind: fixed`"),
    (YEARLY, fixed(amount=5), fixed(amount=5) | {"kind": None}, "fixed, for amounts"),
    (YEARLY, {"rate": 0.01}, {"rate": 0.01, "paid_by": "buyer"}, "paid_by"),
    (YEARLY, {"rate": 0.01}, {"rate": 0.01, "anchored": False}, "anchored"),
    ("policy.property_tax_base", None, "land", "found 'land'"),
    ("policy.buyers", {}, {"standard": 0.01}, "policy.buyers: a stock has no kinds"),
    ("parameters.buyer_shares", {}, shares(0.1, 0.1), "buyer_shares: a stock has no kinds"),
    (RESPONSE, {"standard": 6}, {"standard": 6, "firm": 3}, "buyer 'firm'"),
    ("calibration.receipts", None, 5, "needs sales"),
    (TURNOVER, 0, None, "a transaction tax needs"),
    (TURNOVER, 0.99, 1, "below 1"),
    (TURNOVER, {"area": {"north": 0, "south": 0.1}}, {"north": 1, "south": 0.1}, "below 1"),
    (TURNOVER, {"north": 0, "south": 0.1}, {}, "names no group"),
    (TURNOVER, 0, {"by": None}, "needs `by`"),
    (TURNOVER, 0, {"by": "area"}, "needs `rates`"),
    ("homes.value", "0.5 1 1 1", "0 1 1 1", "above zero"),
    ("homes.value", "1 1 1 1", "1 1 1 inf", "must be numbers"),
    ("homes.value", "1 1 1 1", "1 1 1 one", "must be numbers"),
    ("homes.weight", "1 1 1 1", "1 1 1", "as many entries"),
    ("homes.tax", "0 1 1 1", "-1 1 1 1", "zero or more"),
    ("homes.bases.land", "nan -1 1 1", "1 1 1", "as many entries"),
    ("homes.groups.area.codes", "0 1 1 1", "0 1 1 2", "places among"),
    ("homes.groups.area.codes", "0 1 1 1", "0 1 1 0.5", "places among"),
    ("homes.base", None, "land", "one of `bases`"),
    ("stock", None, {"file": "homes.csv", "value": "value"}, "either `stock` or `homes`"),
]
CASES = [(SALES, *row) for row in ON_SALES] + [(STOCK, *row) for row in ON_STOCK]


@pytest.mark.parametrize(
    ("spec", "key", "allowed", "refused", "words"), CASES, ids=[case[1] for case in CASES]
)
def test_a_value_past_its_limit_is_refused(spec, key, allowed, refused, words):
    others = {name: section for name, section in spec.items() if name not in (key, "reforms")}
    housingcli.load_spec(others, {key: allowed})
    with pytest.raises(InputError, match=re.escape(words)):
        housingcli.load_spec(others, {key: refused})


RISE = {"policy": {"transaction_tax": 0.03}}
BY_AREA = {"balance": "property_tax", "balance_within": "area"}
NO_ONE_PAYS = {"policy": {"transaction_tax": 0, "property_tax": schedule((9e5, 0.01))}}


@pytest.mark.parametrize(
    ("spec", "edits", "reform", "words"),
    [
        (SALES, {}, {**RISE, "balance": "property_tax"}, "balance: needs the stock"),
        (SALES, {}, {**RISE, "timing": {"credit": 5}}, "credit: needs the stock"),
        (SALES, {}, {"parameters": {"bunching": {"share": 0}}}, "both laws meet one base"),
        (
            SALES,
            {"base": prices([100], [1])},
            {"policy": {"transaction_tax": "england-2025"}},
            "thousands",
        ),
        (
            SALES,
            {TAX: 0.2},
            {"policy": {"transaction_tax": 0}, "balance": "transaction_tax"},
            "no multiple",
        ),
        (STOCK, {}, {**RISE, "balance_within": "area"}, "needs `balance: property_tax`"),
        (STOCK, {}, {**RISE, **BY_AREA, "balance_within": "are"}, "Did you mean 'area'"),
        (STOCK, {}, {**NO_ONE_PAYS, **BY_AREA}, "no home in north, south pays"),
        (STOCK, {}, {"parameters": {"turnover": 0.1}}, "both laws meet one base"),
        (
            STOCK,
            {},
            {"policy": {"property_tax": 0.01}, "balance": "transaction_tax"},
            "raise 19,800 more",
        ),
        (
            STOCK,
            {},
            {"policy": {"keep_present_tax": False}, "balance": "transaction_tax"},
            "no multiple",
        ),
        (STOCK, {"homes.tax": None}, {**RISE, **BY_AREA}, "in north: the reform raises 413 more"),
        (STOCK, {"homes.tax": None}, {"policy": {"keep_present_tax": False}}, "no present bill"),
        (STOCK, {TURNOVER: {"north": 0.1}}, RISE, "no rate for these groups of area: south"),
        (STOCK, {TURNOVER: {"north": 0, "suoth": 0}}, RISE, "no group 'suoth'"),
        (STOCK, {TURNOVER: {"town": {"north": 0}}}, RISE, "found 'town'"),
        (STOCK, {TURNOVER: {"north": 0}, "homes.groups": {}}, RISE, "names no column"),
        (STOCK, {TURNOVER: 0}, {**RISE, "timing": {"credit": 5}}, "must be above zero for a"),
        (STOCK, {TURNOVER: None, "homes.years_at_address": "2 3 4 5"}, RISE, "nobody who moved"),
        (STOCK, {"calendar.years": 2}, {**RISE, "timing": {"lasts": 2.1}}, "needs 3 fiscal"),
        (STOCK, {"base": prices([1e5], [11])}, RISE, "has 10 homes, but there are 11 sales"),
        (STOCK, {"base": prices([1e5], [1]), f"{TURNOVER}_factor": 2}, RISE, "the sales fix it"),
        (STOCK, {TURNOVER: None, TAX: 0}, RISE, "parameters.turnover"),
        (SALES, {}, {"parameters": {"sales_response": {"borrow": "dc"}}}, "cannot borrow"),
    ],
)
def test_a_reform_that_cannot_be_costed_is_refused(spec, edits, reform, words):
    overrides = {"reforms": {"r": reform}, **edits}
    with pytest.raises(housingcli.HousingError) as refusal:
        housingcli.counterfactual(spec, "r", path="timing" in reform, overrides=overrides)
    assert words in refusal.value.with_key


def test_a_law_is_scaled_in_every_part_and_within_limits():
    law = parse_law([0.0001, schedule((100, 0.0002), scale=2)])
    assert tax_function(scaled_law(law, 1000))([100, 200]) == pytest.approx([10, 60])
    assert tax_function(scaled_law(law, 0)).is_zero and scaled_law(0.25, 2) == 0.5
    for given, factor, words in ((law, 1001, "0 to 1,000"), (0.25, 4, "100% or more")):
        with pytest.raises(InputError, match=words):
            scaled_law(given, factor)


@pytest.mark.parametrize(
    ("law", "name"),
    [
        ([0.01, schedule((0, 0.02))], "1% plus 2%"),
        (schedule((5000, 0.02)), "2% above 5,000"),
        (schedule((5000, 0.02), kind="slab", scale=2), "2 times 2% of the price from 5,000"),
        (schedule(ONE_BAND, (9, 0.02)), "a marginal schedule of 2 bands"),
        ("england-2025/first_time", "england-2025/first_time"),
        (
            {"preset": "wales-2024", "rates": {225000: 0.07}, "relief": {"rebate": 9}},
            "wales-2024 with 7% in the band above 225,000 and a relief",
        ),
    ],
)
def test_a_laws_name_says_what_it_charges(law, name):
    assert law_name(parse_law(law)) == name


def test_a_stock_with_no_duty_has_none_to_scale():
    with pytest.raises(InputError, match="nothing to scale"):
        housingcli.laffer(STOCK, scale=[0, 1], overrides={TAX: 0})


def test_a_model_with_one_rate_refuses_a_sum():
    with pytest.raises(InputError, match="one flat rate"):
        housingcli.load_spec("finland", {TAX: [0.01, 0.01]})
