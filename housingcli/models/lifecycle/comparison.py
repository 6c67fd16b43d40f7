"""A baseline and a reform, solved, and what a reader must know to compare them."""

from dataclasses import dataclass
from typing import cast

from housingcli.errors import SolverError
from housingcli.models.lifecycle import passes
from housingcli.models.lifecycle.equilibrium import Instrument, Start, solve_equilibrium
from housingcli.models.lifecycle.households import Households
from housingcli.models.lifecycle.spec import LifecycleSpec
from housingcli.models.protocol import Comparison
from housingcli.results.findings import Diagnostics
from housingcli.spec.rates import rate_text

_BALANCES = {
    "transfer": "The transfer adjusts to balance the budget.",
    "land_tax": "A land tax keeps revenue, and so the transfer, unchanged.",
    "spending": "The transfer is unchanged, and nobody gains from the revenue left over.",
}


@dataclass(frozen=True)
class Pair:
    baseline: Households
    reform: Households
    question: str
    diagnostics: Diagnostics


def describe_policy(spec: LifecycleSpec) -> str:
    policy = spec.policy
    gearing = "negative gearing" if policy.negative_gearing else "no negative gearing"
    if policy.negative_gearing and policy.loss_cap is not None:
        gearing += f" up to {policy.loss_cap:g}"
    if policy.deductions != "all":
        only = "deductible" if policy.deductions == "interest" else "able to make a loss"
        gearing += f" (only interest {only})"
    if policy.deductible_debt == "let_first":
        gearing += " (debt counted against let property first)"
    use = "rebated" if policy.rebate_transaction_tax else "lost"
    duty = f"a stamp duty of {rate_text(policy.transaction_tax)} ({use})"
    land = f", a land tax of {rate_text(policy.land_tax)} a year" if policy.land_tax else ""
    return f"{gearing}{land} and {duty if policy.transaction_tax else 'no stamp duty'}"


def windfall_warnings(found: Households) -> list[str]:
    """For any result on stamp duty."""
    windfall, given = found.total(passes.WINDFALL), found.spec.parameters
    if given.price_shock_reading != "option" or len(set(given.price_shocks)) == 1:
        return []
    turnover = found.total(passes.SELLERS) / found.by_tenure[..., passes.OCCUPIER :].sum()
    return [
        f"Turnover is driven by a windfall: {turnover:.0%} of owners sell in a period, mostly to "
        f"cash in a price shock seen beforehand, and gain {windfall:.1%} of all earnings, which "
        "nobody pays for. Results on stamp duty rest on that. Compare with "
        "--set parameters.price_shock_reading=blind."
    ]


def solve_pair(comparison: Comparison[LifecycleSpec]) -> Pair:
    before, after = comparison.baseline, comparison.reform
    instrument = cast(Instrument, comparison.balance or "transfer")
    old = solve_equilibrium(before)
    try:
        new = solve_equilibrium(after, Start(old.prices), instrument)
    except SolverError as error:
        raise SolverError(f"Under the reform: {error}") from None
    warnings = []
    if before.policy.transaction_tax != after.policy.transaction_tax:
        warnings = windfall_warnings(old.households)
        sides = (before.policy, after.policy)
        if any(side.transaction_tax and not side.rebate_transaction_tax for side in sides):
            warnings.append(
                "Stamp duty is lost here, not revenue, so a cut costs the government nothing and "
                "a rise brings it nothing. Use --set policy.rebate_transaction_tax=true."
            )
    question = (
        f"Compares the steady state under {describe_policy(before)} with that under "
        f"{describe_policy(after)}{comparison.changes_text}. {_BALANCES[instrument]}"
    )
    diagnostics = old.diagnostics + new.diagnostics + Diagnostics(warnings=warnings)
    return Pair(old.households, new.households, question, diagnostics)
