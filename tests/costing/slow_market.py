"""The four steps on a fine grid of prices, written without the package's solver."""

import numpy as np
from scipy.optimize import brentq

from housingcli.law.schedule import parse_law, tax_function


def grid_of(bands_by_kind, size):
    """Even steps in log price, and each kind's sales in each step, for closed bands."""
    limits = sorted({limit for bands in bands_by_kind for band in bands for limit in band[:2]})
    edges = np.union1d(np.geomspace(limits[0], limits[-1], size), limits)
    sales = np.zeros((len(bands_by_kind), edges.size - 1))
    for kind, bands in enumerate(bands_by_kind):
        for low, high, count, mean in bands:

            def miss(a, ratio=high / low, target=mean / low):
                return a / (a + 1) * (ratio ** (a + 1) - 1) / (ratio**a - 1) - target

            below = (np.clip(edges, low, high) / low) ** brentq(miss, -30.1, 30.2)
            sales[kind] += count * np.diff(below) / (below[-1] - below[0])
    return np.sqrt(edges[1:] * edges[:-1]), sales


class SlowMarket:
    def __init__(self, price, sales, laws, epsilon, eta, sigma, share=2 / 3, reach=2):
        self.p, self.n, self.s = price, sales, sales / sales.sum(axis=0)
        self.epsilon, self.eta, self.sigma, self.m, self.reach = epsilon, eta, sigma, share, reach
        self.data_taxes = [tax_function(parse_law(law)) for law in laws]
        self.data_burden = self._terms(self.data_taxes, price)[0]

    def _mean(self, change):
        return -np.log((self.s * np.exp(-self.sigma * change)).sum(axis=0)) / self.sigma

    def _terms(self, taxes, q):
        rows = []
        for tax in taxes:
            burden, paid, cost, bunched = tax(self.p), tax(q), 0 * q, 0 * q
            notches = [(z, jump) for z, jump in zip(tax.thresholds, tax.jumps, strict=True) if jump]
            for (z, jump), (following, _) in zip(
                notches, [*notches[1:], (np.inf, 0)], strict=False
            ):
                burden += jump * (1.0 * (q > z) - (self.p > z))
                share = self.m * ((q > z) & (q <= min(z + self.reach * jump, following)))
                burden -= share * (jump - (q - z) / self.reach)
                cost += share * (q - z) / self.reach
                paid += share * (tax(z) - tax(q))
                bunched += share
            rows.append((burden, paid, cost, bunched))
        return np.array(rows).swapaxes(0, 1)

    def _sales(self, burden):
        change = (burden - self.data_burden) / self.p
        mean = self._mean(change)
        return self.n * np.exp(-self.epsilon * mean - self.sigma * (change - mean))

    def _state(self, laws):
        taxes = [tax_function(parse_law(law)) for law in laws]
        pairs = zip(taxes, self.data_taxes, strict=True)
        change = np.array([new(self.p) - old(self.p) for new, old in pairs]) / self.p
        q = np.maximum.accumulate(self.p * np.exp(-self.eta * self._mean(change)))
        return q, *self._terms(taxes, q)

    def compare(self, old_laws, new_laws):
        (q0, b0, paid0, cost0, _), (q1, b1, paid1, cost1, bunched) = map(
            self._state, (old_laws, new_laws)
        )
        n0, n1 = self._sales(b0), self._sales(b1)
        way = np.mean([self._sales(b0 + t * (b1 - b0)) for t in (np.arange(20) + 0.5) / 20], axis=0)
        private = -(way * (b1 - b0)).sum()
        return {
            "baseline_revenue": (n0 * paid0).sum(),
            "revenue_change": (n1 * paid1 - n0 * paid0).sum(),
            "price_change": (n0 * q1).sum() / (n0 * q0).sum() - 1,
            "bunched_sales": (n1 * bunched).sum(),
            "welfare_gain": private,
            "net_gain": private + (n1 * (b1 - cost1) - n0 * (b0 - cost0)).sum(),
        }
