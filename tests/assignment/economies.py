"""Small economies, and a brute-force household that shares no code with the solver."""

import numpy as np
from scipy.special import ndtri

import housingcli


def eleven_types(elasticity=1.0, **overrides):
    """The complete spec of a small economy whose results are known to eight digits."""
    spec = {
        "model": "assignment",
        "currency": "GBP",
        "economy": {
            "value": [100_000 + 30_000 * k for k in range(11)],
            "income": [30_000 + 4_000 * k for k in range(11)],
        },
        "parameters": {"elasticity": elasticity, "shock_sd": 0.5, "drift": [0, 0, 0]},
        "policy": {"transaction_tax": 0.02},
        "reforms": {"swap": {"policy": {"transaction_tax": 0}, "balance": "property_tax"}},
    }
    return housingcli.calibrate(spec, overrides=overrides).calibrated


class Households:
    """Evenly spaced income quantiles for each type, in the paper's present-value units."""

    def __init__(self, spec, per_type=100_000):
        given = spec.parameters
        self.rho = (given.elasticity - 1) / given.elasticity
        self.annuity = sum((1 + given.interest_rate) ** -t for t in range(given.years))
        self.rate = given.interest_rate
        self.unit = self.annuity * np.mean(spec.economy.income)
        self.quality = np.array(spec.economy.quality)
        self.other_costs = given.other_costs * np.array(spec.economy.value)
        z = ndtri((np.arange(per_type) + 0.5) / per_type)
        shock = np.exp(given.shock_sd * z - given.shock_sd**2 / 2)
        self.income = self.annuity * np.outer(spec.economy.income, shock)

    def g(self, consumption):
        with np.errstate(all="ignore"):
            c = consumption / self.unit
            return np.where(c > 0, np.log(c) if self.rho == 0 else c**self.rho / self.rho, -np.inf)

    def g_inverse(self, utility):
        return self.unit * (
            np.exp(utility) if self.rho == 0 else (self.rho * utility) ** (1 / self.rho)
        )

    def choose(self, values, charge, property_tax=0.0):
        """Each household's best house and consumption. `charge` is due on each purchase."""
        price = self.rate * self.annuity * values
        held = price + self.annuity * property_tax * values
        houses, consumption = [], []
        for j, income in enumerate(self.income):
            moving = (np.arange(price.size) != j) * (charge + self.other_costs)
            options = income[:, None] + price[j] - held - moving
            best = np.argmax(self.quality + self.g(options), axis=1)
            houses.append(best)
            consumption.append(options[np.arange(income.size), best])
        return np.array(houses), np.array(consumption)
