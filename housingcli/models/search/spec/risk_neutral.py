"""The steady state with risk-neutral households, which has a closed form.

It links the cost of owning, the dislike of renting and the surplus that a buyer and a seller share.
A calibration starts from it, and it shows at once when targets cannot be met together.
"""

from dataclasses import dataclass

USUAL_SURPLUS = 0.13
"""The gain from a sale, in quarterly incomes. This convention recovers the paper's Finland."""


def usual_discount_factor(down_payment: float, interest_rate: float) -> float:
    """The convention for patience: the larger the down payment, the more it takes to save it."""
    impatience = 0.01 / max(down_payment, 1.0) ** 2
    return (1 - max(impatience, 0.001)) / (1 + interest_rate)


@dataclass(frozen=True)
class RiskNeutralMarket:
    price: float
    loan: float
    rent: float
    tax: float
    interest_rate: float
    discount_factor: float
    to_owning: float
    to_renting: float
    sale_chance: float
    marginal_utility: float
    """That of a renter on the mean income, which turns money into utility."""

    @property
    def break_even_cost(self) -> float:
        """The quarterly cost of upkeep and owner tax below which no owner would sell."""
        beta = self.discount_factor
        finance = beta * self.interest_rate * self.loan + (1 - beta) * (self.price - self.loan)
        tax_on_returning = beta * self.to_owning * self.tax * self.price
        return self.rent - finance + tax_on_returning

    @property
    def cost_per_surplus(self) -> float:
        beta, chance = self.discount_factor, self.sale_chance
        return (1 - beta) / 2 + beta * (chance / 2 + self.to_owning * (1 - chance))

    @property
    def _persistence(self) -> float:
        return self.discount_factor * (1 - self.to_owning - self.to_renting)

    @property
    def disutility_per_surplus(self) -> float:
        return self.marginal_utility * (1 - self._persistence * (1 - self.sale_chance))

    def cost_of_owning(self, surplus: float) -> float:
        return self.break_even_cost + surplus * self.cost_per_surplus

    def surplus_at_cost(self, cost: float) -> float:
        return (cost - self.break_even_cost) / self.cost_per_surplus

    def disutility(self, surplus: float) -> float:
        for_the_tax = self.marginal_utility * (1 - self._persistence) * self.tax * self.price
        return for_the_tax + surplus * self.disutility_per_surplus

    def surplus_at_disutility(self, disutility: float) -> float:
        return (disutility - self.disutility(0.0)) / self.disutility_per_surplus
