"""What a result says when it falls on a margin where the model is not fit for advice."""

from collections.abc import Iterator

from housingcli.models.lifecycle.solver.comparison import Pair
from housingcli.models.lifecycle.spec import LifecycleSpec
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
_INCIDENCE = (
    "Do not quote the gains by income: a real deduction favours high earners most, but here their "
    "savings cancel their mortgages."
)
_FOR_ADVICE = "For advice, use the example australia-policy."
_NOTICEABLE = 0.001
"""A smaller change in the share of owners needs no remark."""


def _changes(pair: Pair, *keys: str) -> bool:
    old, new = pair.baseline.spec.policy, pair.reform.spec.policy
    return any(getattr(old, key) != getattr(new, key) for key in keys)


def _changes_tax_on_own_home(pair: Pair) -> bool:
    return _changes(pair, "owner_interest_deduction", "taxable_imputed_rent")


def _changes_tax_on_gains(pair: Pair) -> bool:
    given = pair.baseline.spec.parameters
    return _changes(pair, "taxable_gain_share") and bool(given.growth or given.inflation)


def reform_warnings(pair: Pair) -> list[str]:
    """Warnings for the reforms whose main effect is one that studies contradict."""
    warnings = []
    if _changes_tax_on_own_home(pair):
        warnings.append(_OWN_HOME)
    if _changes_tax_on_gains(pair):
        warnings.append(_GAINS_TAX)
    return warnings


def ownership_notes(pair: Pair, change: float) -> list[str]:
    """A note on a change in the share of owners, unless a warning already says more."""
    if abs(change) < _NOTICEABLE or _changes_tax_on_own_home(pair):
        return []
    if _changes(pair, *Policy.landlords_tax_keys):
        return [f"{_OWNERSHIP} {_OWNERSHIP_AND_LANDLORDS}"]
    return [_OWNERSHIP]


def is_the_papers(pair: Pair) -> bool:
    """Whether the reform is the paper's, in an economy like the paper's."""
    old, new = pair.baseline.spec, pair.reform.spec
    ends_gearing = old.policy.negative_gearing and not new.policy.negative_gearing
    return ends_gearing and _has_windfall(old) and not old.parameters.growth


def _has_windfall(spec: LifecycleSpec) -> bool:
    return len(spec.parameters.price_shocks) > 1


def economy_caveats(spec: LifecycleSpec) -> Iterator[str]:
    """A caveat for the answer, if no result of this economy is fit for advice."""
    if _has_windfall(spec):
        yield f"Owners here trade to collect a windfall that nobody pays for. {_FOR_ADVICE}"


def duty_caveats(spec: LifecycleSpec) -> Iterator[str]:
    """A caveat for the answer, on the response to duty that real reforms contradict."""
    name = spec.words.with_article("transaction_tax")
    if spec.parameters.move_probability:
        yield f"In real reforms, prices responded more to {name} than they do in this model."
    else:
        yield f"In real reforms, sales responded far more to {name} than they do in this model."


def reform_caveats(pair: Pair, ownership_change: float | None, has_gains: bool) -> Iterator[str]:
    """Short caveats for a reform's answer, which the notes and warnings explain.

    `ownership_change` is None if the screen does not show it.
    """
    spec = pair.baseline.spec
    if is_the_papers(pair):
        finding = "a 1.7% fall in prices and a 5.5-point rise in ownership"
        if has_gains:
            finding = "a 1.7% fall in prices, so that renters gain and landlords lose"
        yield f"This does not reproduce the paper, whose main case has {finding}. {_FOR_ADVICE}"
        return
    if _has_windfall(spec):
        yield from economy_caveats(spec)
        return
    if _changes_tax_on_own_home(pair):
        yield "The effect on ownership is not fit for advice, and the other figures depend on it."
    elif ownership_change is not None and abs(ownership_change) >= _NOTICEABLE:
        yield "The size of the change in ownership is not fit for advice."
    if has_gains and _changes(pair, "owner_interest_deduction"):
        yield _INCIDENCE
    if _changes_tax_on_gains(pair):
        yield "The split of the tax between rents and prices is not fit for advice."
    if _changes(pair, "transaction_tax", "buyers"):
        yield from duty_caveats(spec)
