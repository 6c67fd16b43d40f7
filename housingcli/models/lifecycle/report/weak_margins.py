"""What a result says when it falls on a margin where the model is not fit for advice."""

from housingcli.models.lifecycle.solver.comparison import Pair
from housingcli.models.lifecycle.spec.policy import Policy

DEBT_NOTE = (
    "The figures on debt are not fit for advice. A household's mortgage is net of its savings, and "
    "nobody defaults. In the Australian examples, loans are about a quarter of a home's value, "
    "against 49% in the survey that Cho, Li and Uren (2017) use."
)
_OWN_HOME = (
    "The effect on ownership is not fit for advice, and prices, rents and gains depend on it. In "
    "this model, tax relief on one's own home always raises ownership, by several points for a "
    "full deduction of interest. Studies of that deduction find otherwise: no effect in Denmark "
    "(Gruber, Jensen and Kleven 2021), a sign that depends on land regulation (Hilber and Turner "
    "2014), and, in a model, more owners after its repeal (Sommer and Sullivan 2018)."
)
_GAINS_TAX = (
    "How a tax on landlords' gains divides between rents and prices is not fit for advice. In this "
    "model tenants bear it, even if supply is inelastic, and we know of no Australian estimate "
    "that agrees. By press reports, Australia's Treasury expected its 2026 reform of gains and "
    "gearing to lower the growth of prices by 2%."
)
_OWNERSHIP = (
    "The size of the change in ownership is not fit for advice. It rests on how readily renters "
    "buy (parameters.settling_cost), which the data pin down poorly."
)
_OWNERSHIP_AND_LANDLORDS = (
    "Published figures for Australia differ widely: 5.5 points for ending negative gearing (Cho, "
    "Li and Uren 2017, a draft), and about 0.7 in a decade for the grandfathered reform of 2026 "
    "(the Treasury, by press reports)."
)
_NOTICEABLE = 0.001
"""A smaller change in the share of owners needs no remark."""


def _changes(pair: Pair, *keys: str) -> bool:
    old, new = pair.baseline.spec.policy, pair.reform.spec.policy
    return any(getattr(old, key) != getattr(new, key) for key in keys)


def _changes_tax_on_own_home(pair: Pair) -> bool:
    return _changes(pair, "owner_interest_deduction", "taxable_imputed_rent")


def reform_warnings(pair: Pair) -> list[str]:
    """Warnings for the reforms whose main effect is one that studies contradict."""
    warnings = []
    if _changes_tax_on_own_home(pair):
        warnings.append(_OWN_HOME)
    given = pair.baseline.spec.parameters
    if _changes(pair, "taxable_gain_share") and (given.growth or given.inflation):
        warnings.append(_GAINS_TAX)
    return warnings


def ownership_notes(pair: Pair, change: float) -> list[str]:
    """A note on a change in the share of owners, unless a warning already says more."""
    if abs(change) < _NOTICEABLE or _changes_tax_on_own_home(pair):
        return []
    if _changes(pair, *Policy.landlords_tax_keys):
        return [f"{_OWNERSHIP} {_OWNERSHIP_AND_LANDLORDS}"]
    return [_OWNERSHIP]
