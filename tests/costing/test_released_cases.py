"""With one kind of buyer, no notch, no price response and a lasting reform, results are those of
commit b977838. `released_cases.json` holds what that commit gave for these reforms."""

import json
from pathlib import Path

import pytest

import housingcli
from tests.costing.tables import individuals, slab
from tests.release.test_stored_results import assert_holds

LAW = "uk-marginal-2022"
SELLERS = slab(0, 0.015, paid_by="seller")
BY_PRICE = [{"above": 0, "value": 5}, {"above": 6e5, "value": 9}]
CASES = {
    "moved baseline": {
        "baseline": {"policy": {"transaction_tax": "uk-marginal-2014"}},
        "policy": {"transaction_tax": 0.025},
    },
    "own response": {
        "baseline": {"policy": {"transaction_tax": 0.01}},
        "policy": {"transaction_tax": "scotland-2015"},
        "parameters": {"sales_response": 40},
    },
    "balanced": {"policy": {"transaction_tax": "wales-2022"}, "balance": "transaction_tax"},
    "notice": {
        "baseline": {"policy": {"transaction_tax": "uk-marginal-2014"}},
        "policy": {"transaction_tax": 0.03},
        "timing": {"announced": 0.3},
    },
    "phase-in": {"policy": {"transaction_tax": 0.03}, "timing": {"phase_in": 0.5}},
    "same seller's tax": {"policy": {"transaction_tax": ["uk-marginal-2014", SELLERS]}},
}


def results_of(case):
    edits = {
        "parameters": {"sales_response": BY_PRICE, "first_year_sales_response": 3},
        "calendar": {"price_growth": 0.04, "sales_growth": 0.01, "years": 2},
        "calibration.receipts": 9e9,
        "reforms": {"new": CASES[case]},
    }
    spec = individuals([LAW, SELLERS] if "seller" in case else LAW, **edits)
    return {
        "counterfactual": housingcli.counterfactual(
            spec, "new", path="timing" in CASES[case]
        ).results,
        "welfare": housingcli.welfare(spec, "new").results,
    }


@pytest.mark.parametrize("case", CASES)
def test_results_are_those_of_the_release(case):
    text = Path(__file__).with_name("released_cases.json").read_text("utf-8")
    # Among billions, an amount of a few millionths is a zero with rounding, of either sign.
    released = json.loads(text, parse_float=lambda x: float(x) if abs(float(x)) > 1e-5 else 0.0)
    assert_holds(results_of(case), released[case], (1e-7, 1e-5))
