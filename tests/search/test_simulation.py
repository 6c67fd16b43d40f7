"""Simulated households, with a 0/1 trade rule and a grid search for every choice and price."""

import numpy as np
import pytest

from housingcli.models.search.solver.economy import BUYER, HAPPY_OWNER, HAPPY_RENTER, SELLER
from tests.search.finland import benchmark

HOUSEHOLDS, BURN_IN, QUARTERS = 40_000, 100, 100
CASH = 7 * np.linspace(0.02, 1, 1200) ** 2
PRICES = np.linspace(13.9, 14.8, 181)


def brute_force_choices(found):
    """Value and saving at each level of CASH, by type, from the equilibrium's values alone."""
    options = np.linspace(0, 6, 1500)
    utility = -1 / np.maximum(CASH[:, None] - options, 1e-9)
    offers = [utility + 0.98 * np.interp(options, found.economy.grid, row) for row in found.values]
    return [table.max(axis=1) for table in offers], [options[t.argmax(axis=1)] for t in offers]


def simulate(found):
    rng, (values, savings) = np.random.default_rng(1), brute_force_choices(found)
    kinds = np.repeat([HAPPY_RENTER, HAPPY_OWNER], HOUSEHOLDS // 2)
    saving, waited = np.full(HOUSEHOLDS, 1.5), np.zeros(HOUSEHOLDS)
    record = {name: [] for name in ("prices", "waits", "success", "saving", "kinds")}

    def value(kind, cash):
        return np.interp(cash, CASH, values[kind], left=-1e9)

    for quarter in range(BURN_IN + QUARTERS):
        # Equally many switch each way, or chance would give the market a long side.
        for tastes in [np.flatnonzero(kinds % 2 == taste) for taste in (0, 1)]:
            switching = rng.choice(tastes, HOUSEHOLDS // 80, replace=False)
            kinds[switching] ^= 1
            waited[switching] = 0
        income = 1.064 * np.where(rng.random(HOUSEHOLDS) < 0.08, 0.25, 1)
        cash = 1.01 * saving + income - np.where(kinds < SELLER, 0.22, 0.11 + 0.1387)
        buyers, sellers = (rng.permutation(np.flatnonzero(kinds == k)) for k in (BUYER, SELLER))
        meets = rng.random(buyers.size) < 0.8
        buyers, sellers = buyers[meets], sellers[meets]
        bought = cash[buyers, None] + 13.98 - 1.016 * PRICES
        sold = cash[sellers, None] - 13.98 + PRICES
        ours = value(HAPPY_OWNER, bought) - value(BUYER, cash[buyers, None]) + 0.17
        theirs = value(HAPPY_RENTER, sold) - value(SELLER, cash[sellers, None])
        product = np.maximum(ours, 0) * np.maximum(theirs, 0)
        deals = np.flatnonzero(product.any(axis=1))
        best, buyers, sellers = product[deals].argmax(axis=1), buyers[deals], sellers[deals]
        cash[buyers], kinds[buyers] = bought[deals, best], HAPPY_OWNER
        cash[sellers], kinds[sellers] = sold[deals, best], HAPPY_RENTER
        for kind in range(4):
            saving[kinds == kind] = np.interp(cash[kinds == kind], CASH, savings[kind])
        if quarter >= BURN_IN:
            seen = PRICES[best], waited[sellers], product.any(axis=1), saving[::10], kinds[::10]
            for series, entry in zip(record.values(), seen, strict=True):
                series.append(entry.copy())
        waited += 1
    return {name: np.concatenate(series) for name, series in record.items()}


def test_simulated_households_agree_with_the_histogram():
    found = benchmark()
    seen = simulate(found)
    # About 48,000 sales. The price grid's step of 0.005 loses the narrowest deals, about 1%.
    assert seen["prices"].mean() == pytest.approx(found.mean_price, abs=0.002)
    assert seen["prices"].std() / seen["prices"].mean() == pytest.approx(found.price_cv, rel=0.04)
    assert seen["success"].mean() == pytest.approx(found.match_success, abs=0.012)
    assert seen["waits"].mean() == pytest.approx(found.time_on_market, abs=0.03)
    grid = found.economy.grid
    for kinds in ((HAPPY_RENTER, BUYER), (SELLER, HAPPY_OWNER)):
        saving = np.sort(seen["saving"][np.isin(seen["kinds"], kinds)])
        simulated = np.searchsorted(saving, (grid[1:] + grid[:-1]) / 2) / saving.size
        histogram = 2 * found.masses[list(kinds)].sum(axis=0).cumsum()[:-1]
        assert np.abs(simulated - histogram).max() < 0.015
