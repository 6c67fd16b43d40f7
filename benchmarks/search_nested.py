"""The nested iteration of the paper's appendix B, in vectorised NumPy.

For each guess of the distribution, values are iterated to convergence with a bargain for every
pair in each step; the resulting choices then give the next guess. It shares no code with the
model, so the tests also use it as an independent solver.

To be fair to it, it has the model's grid and smoothed trade indicator (with a 0/1 indicator it
cycles), starts each loop from the last result, and drops the slowly converging level of values.
"""

from dataclasses import dataclass

import numpy as np

from housingcli.models.search.spec import SearchSpec

HAPPY_RENTER, BUYER, SELLER, HAPPY_OWNER = range(4)


@dataclass(frozen=True)
class NestedSolution:
    mean_price: float
    match_success: float
    renter_wealth: float
    unhappy_renters: float
    value_steps: int


class _Nested:
    def __init__(self, spec: SearchSpec) -> None:
        self.p = p = spec.parameters
        self.markup, size = 1 + spec.policy.transaction_tax, spec.solver.points
        self.grid = spec.solver.grid_top * np.linspace(0, 1, size) ** 2
        self.fine = 2.2 * spec.solver.grid_top * np.linspace(0.005, 1, 4 * size) ** 2
        self.chances = np.repeat(p.income_probabilities, size)
        incomes = p.wage * np.array(p.income_levels)[:, None]
        self.wealth = ((1 + p.interest_rate) * self.grid + incomes).ravel()
        owning = p.maintenance + spec.policy.owner_tax
        costs = np.repeat([p.rent, owning + p.interest_rate * p.borrowing_limit], 2)
        self.cash = self.wealth - costs[:, None] - spec.policy.lump_sum_tax
        self.released = p.borrowing_limit + p.rent - owning
        up, down = p.switch_to_owning, p.switch_to_renting
        self.switches = np.kron(np.eye(2), [[1 - up, up], [down, 1 - down]])
        self.splits = np.full((self.wealth.size,) * 2, 0.5)

    def utility(self, c):
        sigma = self.p.risk_aversion
        return np.log(c) if sigma == 1 else c ** (1 - sigma) / (1 - sigma)

    def save(self, cash, later):
        """The best of each segment's own optimum."""
        slopes = np.maximum(np.diff(later) / np.diff(self.grid), 1e-12)
        left, right = self.grid[:-1], self.grid[1:]
        saving = np.clip(cash[:, None] - slopes ** (-1 / self.p.risk_aversion), left, right)
        consumed = np.maximum(cash[:, None] - saving, 1e-12)
        offers = self.utility(consumed) + later[:-1] + slopes * (saving - left)
        best = np.arange(cash.size), offers.argmax(axis=1)
        return offers[best], saving[best]

    def after_trade(self, later):
        """Value, saving and 1/u' as a function of cash; and cash as a function of value."""
        values, savings = self.save(self.fine, later)

        def outcome(cash):
            saving = np.interp(cash, self.fine, savings)
            consumed = np.maximum(cash - saving, 1e-9)
            value = self.utility(consumed) + np.interp(saving, self.grid, later)
            return value, saving, consumed**self.p.risk_aversion

        return outcome, lambda value: np.interp(value, values, self.fine)

    def opening(self, masses):
        """Households by type and trader; each side's mix of traders and chance of a meeting."""
        by_trader = np.tile(self.switches.T @ masses, len(self.p.income_levels)) * self.chances
        sides = by_trader[[BUYER, SELLER]].sum(axis=1)
        meeting = self.p.match_efficiency * sides.min() / sides
        return by_trader, by_trader[[BUYER, SELLER]] / sides[:, None], meeting

    def value_step(self, values, mixes, meeting):
        later = self.p.discount_factor * values
        value, self.saving = np.swapaxes([*map(self.save, self.cash, later)], 0, 1)
        value[BUYER] -= self.p.renting_disutility
        bought, cash_to_buy = self.after_trade(later[HAPPY_OWNER])
        sold, cash_to_sell = self.after_trade(later[HAPPY_RENTER])
        buyer_cash, seller_cash = (
            self.cash[BUYER] + self.released,
            self.cash[SELLER] - self.released,
        )
        most = (buyer_cash - cash_to_buy(value[BUYER])) / self.markup
        least = cash_to_sell(value[SELLER]) - seller_cash
        gap = most[:, None] - least
        for is_last in (False, False, True):
            self.prices = least + np.where(gap > 0, self.splits, 0.5) * gap
            ours, self.bought, our_worth = bought(buyer_cash[:, None] - self.markup * self.prices)
            theirs, self.sold, their_worth = sold(seller_cash + self.prices)
            ours = np.where(gap > 0, np.maximum(ours - value[BUYER][:, None], 0), 0)
            theirs = np.where(gap > 0, np.maximum(theirs - value[SELLER], 0), 0)
            if not is_last:  # a damped step towards equal surpluses in money
                pull = (ours * our_worth / self.markup + 1e-12) * self.splits
                push = (theirs * their_worth + 1e-12) * (1 - self.splits)
                self.splits = (self.splits + pull / (pull + push)) / 2
        self.reservations = most, least
        value[BUYER] += meeting[0] * (ours @ mixes[1])
        value[SELLER] += meeting[1] * (mixes[0] @ theirs)
        values = self.switches @ (value * self.chances).reshape(4, -1, self.grid.size).sum(axis=1)
        return values - values[HAPPY_RENTER, self.grid.size // 2]

    def trades(self):
        most, least = self.reservations
        steps = [np.gradient(x.reshape(-1, self.grid.size), axis=1).ravel() for x in (most, least)]
        return np.clip(0.5 + (most[:, None] - least) / np.hypot(steps[0][:, None], steps[1]), 0, 1)

    def lottery(self, saving):
        """A function that spreads weights over the nodes around each level of saving."""
        size = self.grid.size
        place = np.interp(saving.ravel(), self.grid, np.arange(size))
        below = np.minimum(place.astype(int), size - 2)

        def spread(weights):
            upper = weights.ravel() * (place - below)
            lower = np.bincount(below, weights.ravel() - upper, size)
            return lower + np.bincount(below + 1, upper, size)

        return spread

    def stationary(self, masses, tolerance):
        trades, staying = self.trades(), [self.lottery(saving) for saving in self.saving]
        bought, sold = self.lottery(self.bought), self.lottery(self.sold)
        while True:
            by_trader, mixes, meeting = self.opening(masses)
            deals = meeting[0] * trades * np.outer(by_trader[BUYER], mixes[1])
            by_trader[BUYER] -= deals.sum(axis=1)
            by_trader[SELLER] -= deals.sum(axis=0)
            new = np.array([stay(who) for stay, who in zip(staying, by_trader, strict=True)])
            new[HAPPY_OWNER] += bought(deals)
            new[HAPPY_RENTER] += sold(deals)
            if np.abs(new - masses).sum() < tolerance:
                return new
            masses = new


def solve_nested(spec: SearchSpec, tolerance: float = 1e-4) -> NestedSolution:
    """`tolerance` bounds the change in the distribution; the inner loops are 10 times as strict."""
    model, owners = _Nested(spec), spec.parameters.owner_share
    values = np.tile(model.utility(0.75 + 0.1 * model.grid) / 0.1, (4, 1))
    values[SELLER:] -= 1
    bump = np.exp(-((model.grid - 1.7) ** 2)) * np.gradient(model.grid)
    masses = np.outer([0.99 - owners, 0.01, 0.01, owners - 0.01], bump / bump.sum())
    steps = 0
    while True:
        by_trader, mixes, meeting = model.opening(masses)
        change = np.inf
        while change > tolerance / 10:
            values, before = model.value_step(values, mixes, meeting), values
            change, steps = np.abs(values - before).max(), steps + 1
            if steps > 50_000:
                raise RuntimeError("the nested iteration does not converge")
        masses, guess = model.stationary(masses, tolerance / 10), masses
        if np.abs(masses - guess).sum() < tolerance:
            break
    pairs = model.trades() * np.outer(*mixes)
    return NestedSolution(
        float(np.average(model.prices, weights=pairs)),
        float(pairs.sum()),
        float(np.average(model.wealth, weights=by_trader[:SELLER].sum(axis=0))),
        float(masses[BUYER].sum()),
        steps,
    )
