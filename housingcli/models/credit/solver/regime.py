"""One tax rule, solved and simulated; and a change from one rule to another."""

from collections.abc import Mapping
from dataclasses import dataclass

from housingcli.models.common.reuse import reused
from housingcli.models.credit.solver import paths
from housingcli.models.credit.solver.chain import volatilities
from housingcli.models.credit.solver.equilibrium import Solution, solve_spec
from housingcli.models.credit.solver.paths import Paths, Rest
from housingcli.models.credit.solver.simulation import Fault, Simulation, grid_faults, simulate
from housingcli.models.credit.spec import CreditSpec
from housingcli.numerics import Array

_POLICY_REACH = 1.5
"""Policy functions are traced out to this multiple of the experiments' shock."""


@dataclass(frozen=True)
class Regime:
    solution: Solution
    rest: Rest
    simulation: Simulation
    responses: Paths
    moments: Mapping[str, float]
    policy: Paths
    """The outcomes one quarter after rest, by productivity."""
    policy_faults: frozenset[Fault]

    @property
    def price_consumption_covariance(self) -> float:
        """The long-run covariance of the logs of the house price and of borrowers' consumption.

        Only the correlation is simulated, since it has far less sampling error than a variance.
        """
        scale = self.moments["house_price_sd"] * self.moments["borrower_consumption_sd"]
        return self.simulation.price_consumption_correlation * scale


@dataclass(frozen=True)
class Switch:
    old: Regime
    new: Regime
    transition: Mapping[str, Array]
    inherited_policy: Paths
    """The new rule's, from the old rule's rest."""
    inherited_faults: frozenset[Fault]


def moments(solution: Solution) -> dict[str, float]:
    """Every possible target. As in the paper, the ratios are those of the steady state."""
    n, steady = solution.economy.n, solution.steady
    wealth, annual = steady.house_price + (1 - n) * steady.capital, 4 * steady.gdp
    return volatilities(solution) | {
        "wealth_to_gdp": wealth / annual,
        "debt_to_gdp": n * steady.debt / annual,
    }


@reused
def solve_regime(spec: CreditSpec) -> Regime:
    solution = solve_spec(spec)
    rest = paths.find_rest(solution)
    policy = paths.by_productivity(solution, rest, _POLICY_REACH * paths.shock_of(solution))
    return Regime(
        solution,
        rest,
        simulate(solution, rest, spec.solver.simulated_quarters),
        paths.responses(solution, rest),
        moments(solution),
        policy,
        grid_faults(solution, policy),
    )


def solve_switch(baseline: CreditSpec, reform: CreditSpec) -> Switch:
    old, new = solve_regime(baseline), solve_regime(reform)
    policy = paths.by_productivity(
        new.solution, old.rest, _POLICY_REACH * paths.shock_of(old.solution)
    )
    transition = paths.transition(new.solution, old.rest)
    return Switch(old, new, transition, policy, grid_faults(new.solution, policy))
