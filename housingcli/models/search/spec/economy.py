"""`calibration.economy`: a housing market in users' units, and the parameters that it fixes."""

from collections.abc import Mapping
from typing import Any, Self

from pydantic import model_validator

from housingcli.errors import InputError
from housingcli.parsing.fields import REQUIRED, Block, Number, Rate, setting

DAYS_IN_A_QUARTER = 365.25 / 4
FITTED = ("discount_factor", "renting_disutility", "match_efficiency", "maintenance")
"""The parameters that need a calibration. The targets give the others outright."""
SET_BY = {
    "borrowing_limit": ("price_to_income", "loan_to_value"),
    "interest_rate": ("interest_rate",),
    "rent": ("price_to_income", "rental_yield"),
    "owner_share": ("ownership_rate",),
    "switch_to_owning": ("ownership_rate", "turnover", "days_on_market"),
    "switch_to_renting": ("ownership_rate", "turnover", "days_on_market"),
}
PATIENCE_TARGETS = ("match_success", "renter_wealth")
"""The entries of `calibration.targets` to which the discount factor can then be fitted."""
INCOMES: Mapping[str, Any] = {"income_levels": [0.5, 1.0], "income_probabilities": [0.05, 0.95]}
"""The paper's lowest income, a quarter of the wage, would not cover most countries' rents."""
_ROUNDS = 200


class EconomyTargets(Block):
    price_to_income: Number = setting(
        REQUIRED, "Mean house price over mean household income.", "years of income", ge=1, le=20
    )
    days_on_market: Number = setting(
        REQUIRED, "Mean time that it takes to sell a house.", "days", ge=10, le=730
    )
    turnover: Rate = setting(
        REQUIRED, "Sales of owner-occupied homes.", "fraction of owners a year", ge=0.005, le=0.3
    )
    ownership_rate: Rate = setting(
        REQUIRED, "The share of households that own.", "fraction of households", ge=0.05, le=0.95
    )
    interest_rate: Rate = setting(
        REQUIRED, "Real interest on saving and on debt.", "fraction a year", ge=0, le=0.2
    )
    rental_yield: Rate = setting(
        REQUIRED, "Gross rent of a house.", "fraction of the price a year", ge=0.005, le=0.2
    )
    loan_to_value: Rate = setting(
        REQUIRED,
        "The most that a buyer may borrow. It sets a limit that does not then follow the price.",
        "fraction of the price",
        ge=0,
        le=1,
    )

    @property
    def quarters_on_market(self) -> float:
        return self.days_on_market / DAYS_IN_A_QUARTER

    def price(self, mean_income: float) -> float:
        return 4 * self.price_to_income * mean_income

    def sale_chance(self, withdrawal: float) -> float:
        """The chance of selling in a quarter at which sellers wait the target time."""
        waiting = self.quarters_on_market / (1 + self.quarters_on_market)
        return 1 - waiting / (1 - withdrawal)

    def switching_rates(self) -> tuple[float, float]:
        """The chances of coming to wish to own and to rent that give the ownership and turnover.

        As many then wish to own as there are houses, so buyers and sellers are equal in number.
        """
        sales = self.turnover / 4
        renters = 1 - self.ownership_rate
        to_owning = 0.0
        for _ in range(_ROUNDS):
            chance = self.sale_chance(to_owning)
            room = chance - sales * (1 - chance) / renters
            to_renting = sales * chance / room if room > 0 else 1.0
            before = to_owning
            to_owning = to_renting * self.ownership_rate / renters
            if max(to_owning, to_renting) > 0.5:
                break
            if abs(to_owning - before) < 1e-15:
                return to_owning, to_renting
        raise InputError(
            f"cannot be met with this ownership_rate and days_on_market. Every buyer is a renter, "
            f"and the {renters:.0%} of households who rent are too few to buy {self.turnover:.1%} "
            f"of owners' homes a year when a sale takes {self.days_on_market:g} days. Lower any of "
            "the three",
            "turnover",
        )

    def parameters(self, mean_income: float) -> dict[str, float]:
        """The parameters that the targets fix, in the model's units."""
        price = self.price(mean_income)
        to_owning, to_renting = self.switching_rates()
        return {
            "borrowing_limit": self.loan_to_value * price,
            "interest_rate": (1 + self.interest_rate) ** 0.25 - 1,
            "rent": self.rental_yield / 4 * price,
            "owner_share": self.ownership_rate,
            "switch_to_owning": to_owning,
            "switch_to_renting": to_renting,
        }

    @model_validator(mode="after")
    def _within_the_models_range(self) -> Self:
        if (rarer := min(self.switching_rates())) < 0.001:
            raise InputError(
                f"is too low for this ownership_rate: tastes would change with a chance of "
                f"{rarer:.2g} a quarter, and the model needs 0.001",
                "turnover",
            )
        if (rent := self.rental_yield * self.price_to_income) >= 1:
            raise InputError(
                f"times price_to_income gives a rent of {rent:.0%} of mean income, which leaves "
                "renters nothing to consume",
                "rental_yield",
            )
        return self
