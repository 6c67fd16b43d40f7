"""A policy in words, and the notes that go with every result."""

from housingcli.law.schedule import law_name
from housingcli.models.lifecycle.report.quantities import MONEY_NOTE
from housingcli.models.lifecycle.solver.setup import deferral_factor
from housingcli.models.lifecycle.spec import LifecycleSpec
from housingcli.models.lifecycle.spec.policy import Policy
from housingcli.parsing.rates import rate_text
from housingcli.results import wording

_DEBT_RULES = {
    "let_first": "debt counted against let property first",
    "let_to_limit": "debt counted against let property first, to the borrowing limit",
}


def _gearing(policy: Policy) -> str:
    gearing = "negative gearing" if policy.negative_gearing else "no negative gearing"
    if policy.negative_gearing and policy.loss_cap is not None:
        gearing += f" up to {policy.loss_cap:g}"
    if policy.deductions != "all":
        only = "deductible" if policy.deductions == "interest" else "able to make a loss"
        gearing += f" (only interest {only})"
    if policy.losses_offset_gains:
        gearing += " (losses set against gains)"
    return gearing


def _duty(policy: Policy) -> str:
    if not policy.has_duty:
        return "no stamp duty"
    terms = [f"{law_name(law)} for {kind} buyers" for kind, law in policy.buyers.items()]
    terms.append("rebated" if policy.rebate_transaction_tax else "lost")
    return f"a stamp duty of {law_name(policy.transaction_tax)} ({'; '.join(terms)})"


def describe_policy(policy: Policy, other: Policy | None = None) -> str:
    """A policy as part of a sentence. Its rule for debt is named only if `other` has another."""
    parts = [_gearing(policy)]
    if other is not None and other.deductible_debt != policy.deductible_debt:
        parts.append(_DEBT_RULES.get(policy.deductible_debt, "debt shared by size"))
    rates = {
        "tax on {} of landlords' gains": policy.taxable_gain_share,
        "tax on {} of imputed rent": policy.taxable_imputed_rent,
        "a deduction for {} of owners' interest": policy.owner_interest_deduction,
        "a land tax of {} a year": policy.land_tax,
    }
    parts += [words.format(rate_text(rate)) for words, rate in rates.items() if rate]
    return f"{', '.join(parts)} and {_duty(policy)}"


def notes_on(spec: LifecycleSpec) -> list[str]:
    given = spec.parameters
    notes = [MONEY_NOTE.format(given.years)]
    if given.money_unit is not None:
        notes[0] += f" That is {given.money_unit:,.0f} {spec.currency or 'currency units'}."
    if given.growth:
        notes.append(
            f"Earnings, prices, rents and tax thresholds grow by {given.growth:.2%} a year in real "
            "terms. Amounts are net of that trend, at the level of earnings at the start."
        )
    if given.holding_years and spec.policy.taxable_gain_share:
        deferred = wording.share(deferral_factor(given))
        notes.append(
            f"Landlords' gains are taxed as they accrue, at {deferred} of the legal share. That is "
            f"worth the same as a tax at a sale after {given.holding_years:g} years."
        )
    if set(given.price_shocks) != {1}:
        notes.append(
            "The windfall is what price shocks add to owners' proceeds. Nobody in the model pays "
            "for it."
        )
    return notes
