"""The steady state's arrays, for `Result.solution`."""

import numpy as np

from housingcli.models.lifecycle.report.quantities import HOUSEHOLDS, MONEY, MONEY_NOTE, SIZE
from housingcli.models.lifecycle.solver import policies
from housingcli.models.lifecycle.solver.choice import RUIN
from housingcli.models.lifecycle.solver.groups import first_ages
from housingcli.models.lifecycle.solver.households import Households
from housingcli.results.solution import SolutionArrays, Variable
from housingcli.results.units import PLAIN, Unit, percent

_TENURES = ("renter", "occupier", "landlord")
_STATE = ("age", "income_state", "house", "node")
_POLICIES = {
    "consumption": (policies.CONSUMPTION, "Consumption other than housing", MONEY),
    "next_savings": (policies.SAVINGS, "Savings chosen, net of debt", MONEY),
    "next_debt": (policies.DEBT, "Mortgage chosen", MONEY),
    "housing_owned": (policies.OWNED, "Housing owned after trade", SIZE),
    "housing_lived_in": (policies.LIVED, "Housing lived in", SIZE),
}
_DESCRIPTION = (
    "A state is the age and income, and the house and savings brought into the period. Policies "
    "are means over the period's shocks to tastes, prices and moving. They are NaN in states that "
    "cannot occur, such as an entrant with a house. A state in which nothing is affordable has a "
    f"value of {RUIN:g}."
)


def solution_arrays(households: Households) -> SolutionArrays:
    problem = households.problem
    people = households.people
    chosen = policies.expected_policies(households)
    values = np.where(np.isnan(chosen[policies.CONSUMPTION]), np.nan, households.values)

    coordinates = {
        "age": Variable(("age",), first_ages(households.spec), "Age at the start", Unit("years")),
        "house": Variable(("house",), problem.plans.sizes, "Size of the house owned", SIZE),
        "tenure": Variable(("tenure",), _TENURES, "Tenure chosen", PLAIN),
        "earnings": Variable(_STATE[:2], problem.population.earnings, "Earnings", MONEY),
        "savings": Variable(_STATE[2:], problem.grid.nodes, "Savings, net of debt", MONEY),
    }
    variables = {"mass": Variable(_STATE, people.mass, "Households before choosing", HOUSEHOLDS)}
    for name, (policy, label, unit) in _POLICIES.items():
        variables[name] = Variable(_STATE, chosen[policy], label, unit)
    variables["tenure_probability"] = Variable(
        ("tenure", *_STATE), chosen[policies.FIRST_TENURE :], "Chance of each tenure", percent()
    )
    variables["closing_mass"] = Variable(
        ("tenure", *_STATE),
        np.moveaxis(people.closing, 2, 0),
        "Households by the house and savings chosen",
        HOUSEHOLDS,
    )
    variables["value"] = Variable(_STATE, values, "Expected lifetime utility", Unit("utility"))
    money_note = MONEY_NOTE.format(households.spec.parameters.years)
    return SolutionArrays(coordinates, variables, f"{_DESCRIPTION} {money_note}")
