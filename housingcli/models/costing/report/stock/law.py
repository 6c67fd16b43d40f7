"""A change in the yearly tax in plain words, worked out from the two laws as they were solved."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from housingcli.formulas.tree import Name
from housingcli.law.charges import UNNAMED, YearlyCharge
from housingcli.models.common.reform_report import describe_reform
from housingcli.models.costing.solver.stock.comparison import StockCosting, changes_yearly_tax
from housingcli.models.costing.solver.stock.yearly_tax import YearlyTax
from housingcli.models.costing.spec import CostingSpec
from housingcli.models.protocol import Comparison
from housingcli.numerics import Array
from housingcli.numerics.piecewise import TaxFunction
from housingcli.results import wording
from housingcli.results.text import listed

_ROUNDING = 1e-6
_SAID_ELSEWHERE = ("keep_present_tax", "property_tax_base", "capitalisation", "discount_rate")


def rate_words(rate: float) -> str:
    return wording.share(rate, figures=3)


def _span(low: str, high: str) -> str:
    return low if low == high else f"{low} to {high}"


def describe_schedule(tax: TaxFunction, base: str, currency: str) -> str:
    """What a tax charges, to follow 'a yearly tax of'."""

    def money(amount: float) -> str:
        return wording.amount(amount, currency, figures=4)

    def amounts(values: Array) -> str:
        return _span(money(values.min()), money(values.max()))

    sloped = np.flatnonzero(tax.rates)
    if not sloped.size:
        start = tax.thresholds[np.argmax(tax.amounts != 0)]
        where = f" on homes above {money(start)}" if start else " a home"
        return amounts(tax.amounts[tax.amounts != 0]) + where
    first, last, rates = sloped[0], sloped[-1], tax.rates[sloped]
    start, below = tax.thresholds[first], tax.amounts[:first]
    words = f"{_span(rate_words(rates.min()), rate_words(rates.max()))} of {base}"
    # This is the value at which the first rate, followed downwards, would charge nothing.
    exempt = start - tax.amounts[first] / rates[0]
    if exempt > _ROUNDING * start:
        words += f" above {money(exempt)}"
    elif exempt < -_ROUNDING * start:
        words = f"{money(-exempt * rates[0])} a home plus {words}"
    if first and not np.allclose(below, tax.amounts[first]):
        words += f", on homes above {money(start)}"
        if below.any():
            words += f", and {amounts(below)} on cheaper ones"
    elif below.any():
        words += f", and at least {money(below[0])}"
    if last + 1 < tax.rates.size:
        top = money(tax.thresholds[last + 1])
        words += f", but {amounts(tax.amounts[last + 1 :])} on homes above {top}"
    return words


def base_words(charge: YearlyCharge) -> str:
    """What a part falls on: the name of a column, or 'its base' if that is a longer formula."""
    return charge.base.text if isinstance(charge.base, Name) else "its base"


def _as_one_schedule(charges: Iterable[YearlyCharge]) -> TaxFunction:
    schedules = (charge.schedule for charge in charges if charge.schedule is not None)
    return sum(schedules, TaxFunction.flat(0))


def describe_yearly_tax(tax: YearlyTax, spec: CostingSpec, within: str | None = None) -> str | None:
    """As `describe_schedule`, with any balancing scale applied. None if there is no such tax."""
    if any(charge.formulas for charge in tax.charges):
        levies = dict.fromkeys(charge.levy for charge in tax.charges if not charge.is_zero)
        if list(levies) == [UNNAMED]:
            return "an amount that a formula gives"
        return f"the {'levy' if len(levies) == 1 else 'levies'} {listed(map(repr, levies))}"
    base, scales = spec.taxed_column or "value", np.atleast_1d(tax.scale)
    scaled = _as_one_schedule(tax.balancing_charges)
    fixed = _as_one_schedule(c for c in tax.charges if c not in tax.balancing_charges)
    if within is None or np.ptp(scales) == 0:
        whole = fixed + scaled.scaled(float(scales[0]))
        return None if whole.is_zero else describe_schedule(whole, base, spec.currency)
    besides = "" if fixed.is_zero else f"{describe_schedule(fixed, base, spec.currency)}, plus "
    if scaled.is_flat:
        low, high = (rate_words(x * scaled.rates[0]) for x in (scales.min(), scales.max()))
        return f"{besides}{_span(low, high)} of {base}"
    factors = _span(wording.number(scales.min()), wording.number(scales.max()))
    return f"{besides}{describe_schedule(scaled, base, spec.currency)}, times {factors}"


def _yearly_sentence(comparison: Comparison[CostingSpec], costing: StockCosting) -> str:
    if not changes_yearly_tax(comparison):
        return ""
    old = describe_yearly_tax(costing.old.tax, comparison.baseline)
    new = describe_yearly_tax(costing.new.tax, comparison.reform, costing.within)
    had, has = (bool(year.tax.kept_bill.any()) for year in (costing.old, costing.new))
    if new is None:
        ended = [f"The yearly tax of {old} ends."] if old else []
        if had != has:
            ended.append(f"The present yearly tax {'ends' if had else 'returns'}.")
        if comparison.balance == "property_tax":
            ended.append("No new yearly tax is needed to hold revenue.")
        return " ".join(ended)
    replaced = [
        *(["the present one"] if had and not has else []),
        *([f"that of {old}"] if old else []),
    ]
    if replaced:
        role = f"replaces {' and '.join(replaced)}"
    else:
        role = "is added to the present one" if has else "is brought in"
    comma = "," if ", " in new else ""
    sentence = f"A yearly tax of {new}{comma} {role}"
    if costing.within is not None:
        count = len(costing.new.stock.groups[costing.within].names)
        return (
            f"{sentence}, set to hold revenue in each of the {count:,} groups by {costing.within}."
        )
    return (
        f"{sentence}, set to hold revenue."
        if comparison.balance == "property_tax"
        else f"{sentence}."
    )


def describe_swap(comparison: Comparison[CostingSpec], costing: StockCosting) -> str:
    own = {"property_tax": _yearly_sentence(comparison, costing)}
    own |= dict.fromkeys(_SAID_ELSEWHERE, "")
    if "collected" in comparison.changes:
        own["collected"] = (
            f"{wording.share(costing.new.tax.collected, figures=3)} of it is collected."
        )
    if comparison.balance == "transaction_tax" and costing.scales is not None:
        comparison = replace(comparison, reform=comparison.reform.with_scale(costing.scales[0]))
        own["balance"] = "The transaction tax is set to hold revenue."
    return describe_reform(comparison, own, kinds=costing.origin.sales.buyers.kinds)
