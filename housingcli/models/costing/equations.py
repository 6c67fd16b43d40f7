"""The equations of docs/models/costing.md. Kinds of buyer run along the last axis but one."""

import numpy as np
from numpy.typing import NDArray

from housingcli.numerics import Array

_ROUNDING = 1e-13
_LEAST_SWITCHING = 1e-6
"""Below this the limit of (2) is more exact than its formula."""


def rate_change(old_tax: Array, new_tax: Array, price: Array) -> Array:
    """(1) The change in the average rate. Rounding counts as no change, since it could otherwise
    lift a price over a notch."""
    change = (new_tax - old_tax) / price
    return np.where(np.abs(change) > _ROUNDING, change, 0.0)


def mean_change(shares: Array, change: Array, switching: Array) -> Array:
    """(2) The change in rates that the market as a whole feels. The more readily buyers replace
    one another, the nearer it is to the smallest change among them."""
    # Measuring from the smallest change avoids overflow, and is exact where all kinds are alike.
    least = np.where(shares > 0, change, np.inf).min(axis=-2)
    excess = np.maximum(change - least[..., None, :], 0)
    rate = np.maximum(switching, _LEAST_SWITCHING)
    remaining = (shares * np.exp(-rate * excess)).sum(axis=-2) / shares.sum(axis=-2)
    weighted = (shares * excess).sum(axis=-2)
    mean_excess = np.where(switching > _LEAST_SWITCHING, -np.log(remaining) / rate, weighted)
    return np.asarray(least + mean_excess)


def log_price_change(price_response: Array, mean: Array) -> Array:
    """(3) Step 1: every kind of buyer pays one price, which falls with the mean change in rates."""
    return -price_response * mean


def in_order(prices: Array) -> Array:
    """(3) Step 1: a better home never sells for less. The homes come in order of quality."""
    return np.maximum.accumulate(prices)


def within_reach(price: Array, notch: Array, jump: Array, reach: float) -> NDArray[np.bool_]:
    """(4) Step 2: whether a price is so little above a notch that the sale may close there."""
    return np.asarray((price > notch) & (price <= notch + reach * jump))


def bunching_cost(price: Array, notch: Array, reach: float) -> Array:
    """(4) Step 2: the real cost of closing at the notch. At the end of the reach it is the jump."""
    return (price - notch) / reach


def burden(tax: Array, jumps_at_old_price: Array, jumps_at_new_price: Array, saved: Array) -> Array:
    """(5) Step 3: the tax at the data's price, but with only the jumps that the market price
    passes, and less what bunching saves after its cost."""
    return tax + (jumps_at_new_price - jumps_at_old_price) - saved


def log_sales_change(sales_response: Array, switching: Array, change: Array, mean: Array) -> Array:
    """(6) Step 4: all sales fall with the mean change in burden, and a kind whose burden rises by
    more than the mean loses sales to the others."""
    mean = mean[..., None, :]
    return -sales_response * mean - switching * (change - mean)


def private_gain(mean_sales: Array, old_burden: Array, new_burden: Array) -> Array:
    """(7) The gain to buyers and sellers together. `mean_sales` is the mean on a straight way from
    the old burdens to the new."""
    return mean_sales * (old_burden - new_burden)


def future_duty_weight(discount_rate: float, years_left: float) -> float:
    """(8) The share of all future duty, in present value, that falls within the years left."""
    return float(-np.expm1(-discount_rate * years_left))


def temporary_price_response(price_response: Array, future_weight: float) -> Array:
    """(8) Up to one, the response is this sale's own tax. The rest is the duty on future sales,
    which a temporary law changes only in part."""
    return np.minimum(price_response, 1) + np.maximum(price_response - 1, 0) * future_weight


def retimed_share(retiming: float, saving: Array) -> Array:
    """(9) The share of the sales near a date that cross it, to save `saving` of their price."""
    return np.asarray(-np.expm1(-retiming * np.maximum(saving, 0)))


def log_mass(power: Array, width: Array) -> Array:
    """(10) The log of the integral of exp(power x) from 0 to `width`, where x is log price."""
    size = np.maximum(np.abs(power * width), 1e-300)
    return np.asarray(np.log(width * -np.expm1(-size) / size) + np.maximum(power * width, 0))


# The stock of homes. These are the equations of docs/models/costing-stock.md, by home.


def turnover_after(turnover: Array, sales_response: Array, change: Array) -> Array:
    """(S1) Sales per home and year, once the average rate of duty has changed."""
    return np.asarray(turnover * np.exp(-sales_response * change))


def expected_change(bill_change: Array, old_turnover: Array, duty_change: Array) -> Array:
    """(S2) The change in the yearly bill and in expected duty. It takes the old turnover, since
    the moves that a reform adds would have paid no duty."""
    return bill_change + old_turnover * duty_change


def surplus_from_moves(value: Array, turnover: Array, response: Array, change: Array) -> Array:
    """(S3) The yearly gain to buyers and sellers from a change in the rate of duty, which is
    v (h' - h) / epsilon, or its limit where sales do not respond."""
    has_response = response > 0
    per_sale = np.expm1(-response * change) / np.where(has_response, response, 1)
    return np.asarray(value * turnover * np.where(has_response, per_sale, -change))


def capitalised_tax(
    bill: Array, duty: Array, on_buyer: Array, turnover: Array, share: float, annuity: float
) -> Array:
    """(S4) The tax that a buyer takes off the price: a share of the duty on this purchase, and of
    future bills and duty. `annuity` is the present value of one a year while the law lasts."""
    return share * (on_buyer + (bill + turnover * duty) * annuity)


def years_ago_for_credit(duty_paid: Array, credit: Array, years_of_credit: float) -> Array:
    """(S5), inverted: how long ago an owner bought who has this credit. Those who bought later
    have more."""
    share_of_duty = np.divide(credit, duty_paid, out=np.ones(credit.size), where=duty_paid > 0)
    return np.asarray(years_of_credit * np.maximum(1 - share_of_duty, 0))


def share_unsold(expected_sales: Array) -> Array:
    """(S6) The chance that a home has not yet been sold."""
    return np.asarray(np.exp(-expected_sales))
