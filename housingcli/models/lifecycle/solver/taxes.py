"""Income tax for one plan, at each of an array of balances."""

from housingcli.models.lifecycle.equations import (
    Problem,
    bracket_tax,
    income_before_housing,
    income_from_home,
    income_from_letting,
)
from housingcli.numerics import Array
from housingcli.runtime.jit import inner

BRACKETS_AT_ONCE = 4
"""A law's brackets are padded to a multiple of this."""


@inner
def income_tax(
    problem: Problem,
    earnings: float,
    house: int,
    plan: int,
    savings: Array,
    taxable: Array,
    tax: Array,
) -> None:
    """Fill `tax`. `taxable` is room to work in."""
    size, count = problem.sizes[house], savings.size
    let = size - problem.lived[plan]
    for j in range(count):
        tax[j] = 0.0
    for law in problem.laws:
        if law.weight == 0:
            continue
        for j in range(count):
            letting = income_from_letting(problem, law, size, let, savings[j]) if let > 0 else 0.0
            taxable[j] = income_before_housing(problem, earnings, savings[j]) + letting
        if house > 0 and law.imputed_rent_share + law.owner_interest_share > 0:
            for j in range(count):
                taxable[j] += income_from_home(problem, law, size, let, savings[j])
        for k in range(0, law.thresholds.size, BRACKETS_AT_ONCE):
            at, by = law.thresholds[k:], law.rate_steps[k:]
            a, b, c, d = (at[0], by[0]), (at[1], by[1]), (at[2], by[2]), (at[3], by[3])
            for j in range(count):
                lower = bracket_tax(taxable[j], *a) + bracket_tax(taxable[j], *b)
                upper = bracket_tax(taxable[j], *c) + bracket_tax(taxable[j], *d)
                tax[j] += law.weight * (lower + upper)
