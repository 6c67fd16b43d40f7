"""The equations of docs/models/costing.md, for arrays of sales."""

import numpy as np

from housingcli.numerics import Array

_ROUNDING = 1e-13


def rate_change(old_tax: Array, new_tax: Array, price: Array) -> Array:
    """(1) At the old price. Rounding is no change: it could lift a price over a notch."""
    change = (new_tax - old_tax) / price
    return np.where(np.abs(change) > _ROUNDING, change, 0.0)


def after_response(level: Array, response: Array, change: Array) -> Array:
    """(2) The number of sales, or their price."""
    return level * np.exp(-response * change)


def private_gain(price: Array, sales_response: Array, change: Array) -> Array:
    """(3) To buyer and seller together, for each old sale: the area beside the curve of (2)."""
    exponent = -sales_response * change
    mean_sales = np.divide(np.expm1(exponent), exponent, np.ones(price.size), where=exponent != 0)
    return np.asarray(-price * change * mean_sales)


def retimed_share(retiming: float, saving: Array) -> Array:
    """(4) Of the sales next to a date, those that cross it to save `saving` of their price."""
    return np.asarray(-np.expm1(-retiming * np.maximum(saving, 0)))


def log_mass(power: Array, width: Array) -> Array:
    """(5) The log of the integral of exp(power x) from 0 to `width`, where x is log price."""
    size = np.maximum(np.abs(power * width), 1e-300)
    return np.asarray(np.log(width * -np.expm1(-size) / size) + np.maximum(power * width, 0))
