"""From a spec to the solver's economy and taxes."""

from functools import lru_cache

import numpy as np

from housingcli.errors import InputError
from housingcli.law.schedule import tax_function
from housingcli.models.assignment.solver.economy import Economy, Taxes
from housingcli.models.assignment.solver.equilibrium import Equilibrium, solve_equilibrium
from housingcli.models.assignment.spec import AssignmentSpec, Parameters
from housingcli.models.common.reuse import reused
from housingcli.numerics import Array


def type_ranks(size: int) -> Array:
    return (np.arange(size) + 0.5) / size


@lru_cache(maxsize=8)
def drift_basis(size: int) -> Array:
    """The first three Legendre polynomials in rank, one a column."""
    return np.asarray(np.polynomial.legendre.legvander(2 * type_ranks(size) - 1, 3)[:, 1:])


def income_distribution(incomes: Array, drift: Array, persistence: float, shock_sd: float) -> Array:
    """Log median incomes after the drift, which is rescaled to keep the overall mean."""
    factor = 1 + drift_basis(incomes.size) @ drift
    if factor.min() <= 0:
        raise InputError("gives some house types an income of zero or less.", "parameters.drift")
    drifted = incomes**persistence * factor
    return np.asarray(np.log(drifted * incomes.mean() / drifted.mean()) - 0.5 * shock_sd**2)


def cost_factors(size: int, shape: Array) -> Array:
    """Each type's share of other costs, over the mean share."""
    factors = np.exp(drift_basis(size)[:, :2] @ shape)
    return np.asarray(factors / factors.mean())


def annuity_of(given: Parameters) -> float:
    return float(((1 + given.interest_rate) ** -np.arange(given.years)).sum())


def build_taxes(spec: AssignmentSpec) -> Taxes:
    policy = spec.policy
    statute = tax_function(policy.transaction_tax)
    return Taxes(statute, policy.incidence == "seller", policy.property_tax)


def _scaled_quality(quality: Array, given: Parameters) -> Array:
    """Scale the steps of x = exp(a), where the lowest x is 1, and then those of a itself."""
    if (scale := given.quality_scale) != 1:
        quality = quality + np.log(scale + (1 - scale) * np.exp(quality[0] - quality))
    return np.asarray(quality + (given.quality_step_scale - 1) * (quality - quality[0]))


def build_economy(spec: AssignmentSpec) -> Economy:
    """The economy of a spec that has its curves. What is yet to be fitted gets a placeholder."""
    types, given = spec.economy, spec.parameters
    assert types is not None
    incomes = np.array(types.income)
    unit = float(incomes.mean())
    annuity = annuity_of(given)
    values = np.array(types.value or np.zeros(incomes.size))
    shock_sd = given.shock_sd or 1.0
    drift = np.array(given.drift or np.zeros(3))
    persistence = 1.0 if given.income_persistence is None else given.income_persistence
    shares = given.other_costs * cost_factors(incomes.size, np.array(given.cost_shape or [0, 0]))
    return Economy(
        rho=1 - 1 / given.elasticity,
        quality=_scaled_quality(np.array(types.quality or 0 * incomes), given),
        log_median=income_distribution(
            incomes / unit, drift, persistence, given.reference_shock_sd or shock_sd
        ),
        shock_sd=shock_sd,
        other_costs=shares * values / (annuity * unit),
        lowest_value=types.lowest_value or float(build_taxes(spec).net_values(values[:1])[0]),
        mean_income=unit,
        interest_rate=given.interest_rate,
        annuity=annuity,
        gain_is_payment=given.gain_measure == "willingness_to_pay",
    )


@reused
def solve_spec(spec: AssignmentSpec) -> Equilibrium:
    return solve_equilibrium(build_economy(spec), build_taxes(spec))
