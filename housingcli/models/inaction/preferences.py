"""Stone-Geary preferences, (h - minimum)^share * goods^(1 - share), with h in average houses."""

from housingcli.models.inaction.spec import Parameters
from housingcli.numerics import Array


def desired_housing(parameters: Parameters, income: Array, minimum: Array) -> Array:
    """What a household would choose if moving were free (2.3)."""
    return minimum + parameters.housing_share * (income / parameters.user_cost - minimum)


def money_per_unit(parameters: Parameters) -> float:
    """The curvature of money-metric utility in ln h, for one who wants the average house (2.16)."""
    return parameters.user_cost / (
        (1 - parameters.housing_share) * (1 - parameters.minimum_housing)
    )


def move_cost(parameters: Parameters, share_of_value: float) -> float:
    """The cost of a move in units of the quadratic loss."""
    return share_of_value * parameters.house_value / money_per_unit(parameters)
