"""Caveats for the results that contradict the paper. They apply at the paper's parameters only."""

from collections.abc import Iterator

from housingcli.models.credit.solver.welfare import NO_GAIN
from housingcli.models.credit.spec import CreditSpec, Parameters
from housingcli.numerics import Array

_PAPERS_PARAMETERS = Parameters(loan_to_value=0.8, shock_sd=0.0165)


def on_cycles(spec: CreditSpec) -> Iterator[str]:
    """Caveats on the volatility of an economy with no tax."""
    is_taxed = spec.policy.housing_tax_elasticity or spec.policy.debt_tax_elasticity
    if spec.parameters == _PAPERS_PARAMETERS and not is_taxed:
        yield (
            "With no tax, the paper finds a standard deviation of 3.7% for house prices, and "
            "borrowers below their limit in normal times. Neither is reproduced here."
        )


def on_gains(reform: CreditSpec, gains: Array) -> Iterator[str]:
    """Caveats on a rule's gains, which are indexed by the starting state and then by group."""
    policy = reform.policy
    if reform.parameters != _PAPERS_PARAMETERS:
        return
    _, _, in_a_slump = gains
    is_papers_best = 0.025 <= policy.housing_tax_elasticity <= 0.03
    if policy.rule == "slumps_only" and policy.housing_tax_elasticity > 0:
        yield (
            "The paper finds a subsidy in slumps alone about as good as the symmetric rule. Here "
            "savers gain far more from it."
        )
    elif policy.rule == "symmetric" and policy.debt_tax_elasticity > 0:
        yield (
            "The paper finds a tax on debt much like one on housing. Here savers need a higher "
            "elasticity to gain from it."
        )
    elif policy.rule == "symmetric" and is_papers_best and in_a_slump.min() <= NO_GAIN:
        yield "This contradicts the paper, in which both also gain if it begins in a slump."


def on_frontier(spec: CreditSpec) -> Iterator[str]:
    """Caveats on the best elasticity of a rule."""
    is_papers_rule = spec.policy.rule == "symmetric" and spec.experiments.tax_base == "housing"
    if spec.parameters == _PAPERS_PARAMETERS and is_papers_rule:
        yield "The paper has savers break even, and borrowers do best, at an elasticity of 0.028."
