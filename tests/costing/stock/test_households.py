"""The transitions on a path, against a simulation that follows households month by month."""

import numpy as np
import pytest

import housingcli

VALUES = np.array([150_000.0, 300_000, 800_000])
BILLS = np.array([1400.0, 1600, 2500])
TURNOVER, DUTY, RATE, EXEMPT = 0.07, 0.03, 0.011, 50_000
GROWTH, INDEXED, MORE_HOMES, YEARS = 0.04, 0.02, 0.01, 6
HOUSEHOLDS = 20_000
"""For each of the three homes. Their dates are drawn evenly, so the error is far below 1%."""


def costed(timing):
    reform = {
        "transaction_tax": 0,
        "keep_present_tax": False,
        "property_tax": {"rate": RATE, "exempt": EXEMPT, "indexed": INDEXED},
    }
    spec = {
        "model": "costing",
        "homes": {"value": VALUES.tolist(), "tax": BILLS.tolist()},
        "parameters": {"turnover": TURNOVER, "sales_response": 6},
        "policy": {"transaction_tax": DUTY},
        "calendar": {"price_growth": GROWTH, "sales_growth": MORE_HOMES, "years": YEARS},
        "reforms": {"r": {"policy": reform, "timing": timing}},
    }
    return housingcli.counterfactual(spec, path=True).tables["fiscal_years"]["revenue_change"]


def evenly_drawn_exponentials(rng):
    return -np.log((rng.permutation(HOUSEHOLDS) + 0.5) / HOUSEHOLDS)[:, None]


def simulated(announced=0, phase_in=0, lasts=np.inf, credit=0, at_next_sale=False):
    rng = np.random.default_rng(0)
    bought_ago = evenly_drawn_exponentials(rng) / TURNOVER
    credit_left = DUTY * VALUES * np.maximum(1 - bought_ago / credit, 0) if credit else 0.0
    # A household sells once the turnover that it has lived through passes its own draw.
    sells_after = evenly_drawn_exponentials(rng)
    lived_through = 0.0
    change = np.zeros(YEARS)
    for month in range(12 * YEARS):
        time = (month + 0.5) / 12
        if not announced < time < announced + lasts:
            continue
        share = min((time - announced) / phase_in, 1) if phase_in else 1
        value, old_bill = VALUES * (1 + GROWTH) ** time, BILLS * (1 + GROWTH) ** time
        rise = share * (RATE * (value - EXEMPT * (1 + INDEXED) ** time) - old_bill)
        turnover = TURNOVER * np.exp(6 * DUTY * share)
        is_unsold = sells_after > lived_through + turnover / 24
        lived_through += turnover / 12
        until_sold = rise
        if at_next_sale:
            until_sold = 0 * rise if at_next_sale is True else np.minimum(rise, at_next_sale["cap"])
        used = np.minimum(credit_left, np.maximum(until_sold, 0) / 12)
        credit_left = credit_left - used
        paid = np.where(is_unsold, until_sold / 12 - used, rise / 12).mean(axis=0)
        duty = (turnover * (1 - share) - TURNOVER) * DUTY * value / 12
        at_start, now = (1 + MORE_HOMES) ** announced, (1 + MORE_HOMES) ** time
        change[month // 12] += (at_start * paid + (now - at_start) * rise / 12 + now * duty).sum()
    return change


@pytest.mark.parametrize(
    "timing",
    [
        {},
        {"credit": 1},
        {"credit": 10},
        {"at_next_sale": True},
        {"at_next_sale": {"cap": 1000}, "credit": 4},
        {"announced": 0.5, "phase_in": 3, "credit": 5},
        {"announced": 1, "lasts": 2.5, "at_next_sale": {"cap": 500}},
    ],
    ids=str,
)
def test_each_year_is_that_of_the_households(timing):
    expected = simulated(**timing)
    assert costed(timing) == pytest.approx(expected, abs=0.005 * np.abs(expected).max())
