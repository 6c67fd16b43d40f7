"""Simulated surveys. Households are stepped through time, so no formula for a density is used.

`python -m tests.inaction.synthetic` rewrites the sample of the `netherlands-survey` example.
"""

import math

import numpy as np

from housingcli.models.inaction.equations import Process, desired_housing, move_cost
from housingcli.models.inaction.solver.band import solve_band
from housingcli.models.inaction.spec import Parameters
from housingcli.run.examples import FOLDER

DUTCH = Parameters()
SHIPPED = FOLDER / "data" / "netherlands_synthetic.csv"
TRUTH = {"volatility": 0.2478, "total_cost": 0.10, "noise": 0.30}


def dutch_band(volatility, total_cost):
    process = Process(DUTCH.drift, volatility, DUTCH.discount_rate)
    return solve_band(process, move_cost(DUTCH, total_cost))


def simulate_households(band, size, random, years=110.0, step=0.1):
    """True gaps and years since moving, after `years` from a start at the reset point."""
    shock = band.process.volatility * math.sqrt(step)
    # Narrowing the band makes up for crossings between steps (Broadie, Glasserman and Kou).
    low, high = band.lower + 0.5826 * shock, band.upper - 0.5826 * shock
    gaps, moved = np.full(size, band.reset), np.zeros(size)
    dates = np.arange(1, round(years / step) + 1) * step
    for date in dates:
        gaps += band.process.drift * step + shock * random.standard_normal(size)
        moving = np.flatnonzero((gaps < low) | (gaps > high))
        gaps[moving] = band.reset + shock * math.sqrt(0.5) * random.standard_normal(moving.size)
        moved[moving] = date - step / 2
    return gaps, dates[-1] - moved


def simulate_survey(size, seed, volatility, total_cost, noise):
    random = np.random.default_rng(seed)
    gaps, years = simulate_households(dutch_band(volatility, total_cost), size, random)
    return {
        "gap": gaps + noise * random.standard_normal(size),
        "years": np.floor(years),
        "weight": np.round(320 * random.lognormal(0, 0.5, size)),
    }


def write_csv(path, columns):
    table = np.column_stack(list(columns.values()))
    np.savetxt(path, table, "%.8g", ",", header=",".join(columns), comments="")
    return path


def shipped_survey():
    survey = simulate_survey(10_000, 2006, **TRUTH)
    random, gaps = np.random.default_rng(2005), survey.pop("gap")
    income = np.round(8_000 + 35_000 * random.lognormal(0, 0.45, gaps.size), -1)
    minimum = random.choice([0.357, 0.45, 0.55], gaps.size, p=[0.25, 0.4, 0.35])
    value = DUTCH.house_value * desired_housing(DUTCH, income, minimum) * np.exp(gaps)
    return {"value": np.round(value, -2), "income": income, "minimum_housing": minimum, **survey}


if __name__ == "__main__":
    write_csv(SHIPPED, shipped_survey())
