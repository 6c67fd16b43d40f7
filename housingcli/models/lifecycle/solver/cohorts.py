"""What households do along a given path of prices, which they foresee: one cohort at a time."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from housingcli.models.lifecycle.solver.choice import pass_back
from housingcli.models.lifecycle.solver.distribution import LANDLORD, Distribution, pass_forward
from housingcli.models.lifecycle.solver.grandfathering import landlords_in_copies, merged
from housingcli.models.lifecycle.solver.households import Households, empty_solution, entrants_only
from housingcli.models.lifecycle.solver.problem import Problem
from housingcli.models.lifecycle.solver.saving import Solution
from housingcli.numerics import Array
from housingcli.runtime.phases import run_in_phases
from housingcli.runtime.threads import alone, together


@dataclass(frozen=True)
class Cohorts:
    """The choices and values of all who live during a path."""

    people: list[Distribution]
    """The distribution in each period."""
    first_values: Array
    """The values of those alive in period 0, on the opening nodes, by the tenure that they had."""
    entrant_values: Array
    """The value of each period's entrants before their income is known, times their mass."""
    grandfathered: Array
    """The mass of landlords who are still taxed under the old law, by period and age."""


def _ages_lived(entry: int, ages: int, periods: int) -> range:
    """The ages that fall within the path, for the cohort that enters in period `entry`."""
    return range(max(-entry, 0), min(ages, periods - entry))


def _solve_ages(problems: Sequence[Problem], entry: int, ages: range, solution: Solution) -> None:
    """Solve one cohort's problem from the last of `ages` back to the first."""
    for age in reversed(ages):
        run_in_phases(pass_back, problems[entry + age], solution, (age, age + 1), True, run=alone)


def _follow_ordinary(
    member: int,
    members: int,
    entries: Sequence[int],
    problems: Sequence[Problem],
    opening: Households,
    final: Households,
    found: Cohorts,
) -> None:
    """Follow one thread's share of the cohorts. Each fills its own parts of `found`."""
    solution, ages, people = empty_solution(final.problem), len(final.values), found.people
    for entry in entries[member::members]:
        lived = _ages_lived(entry, ages, len(people))
        steady_from = min(ages, len(problems) - entry)
        if steady_from < ages:
            solution.values[steady_from] = final.values[steady_from]
        _solve_ages(problems, entry, range(lived.start, steady_from), solution)
        if entry <= 0:
            found.first_values[:, -entry] = solution.values[-entry]
        if entry >= 0:
            found.entrant_values[entry] = (final.people.mass[0] * solution.values[0]).sum()
        for age in lived:
            now, is_steady = entry + age, age >= steady_from
            choices = (final.problem, final.solution) if is_steady else (problems[now], solution)
            earlier = (people[now - 1] if now else opening.people).closing
            run_in_phases(pass_forward, *choices, (age, age + 1), earlier, people[now], run=alone)


def _follow_grandfathered(
    member: int, members: int, problems: Sequence[Problem], opening: Households, found: Cohorts
) -> None:
    """Follow one thread's share of the cohorts that had landlords at the announcement."""
    solution, ages = empty_solution(problems[0]), len(opening.values)
    on_market = problems[0].plans.on_market
    for first in range(1, ages)[member::members]:
        _solve_ages(problems, -first, range(first, ages), solution)
        found.first_values[:, first] = solution.values[first, :, :on_market]
        found.first_values[LANDLORD, first, :, 1:] = solution.values[first, :, on_market:]
        own = entrants_only(problems[0])
        own.closing[first - 1] = landlords_in_copies(opening.people.closing[first - 1])
        for now, age in enumerate(range(first, ages)):
            choices, people = (problems[now], solution), found.people[now]
            run_in_phases(pass_forward, *choices, (age, age + 1), own.closing, own, run=alone)
            people.mass[age] = merged(own.mass[age], on_market)
            people.closing[age] = merged(own.closing[age], on_market)
            people.totals[age] = own.totals[age]
            found.grandfathered[now, age] = own.closing[age, :, LANDLORD, on_market:].sum()


def follow_cohorts(
    problems: Sequence[Problem],
    opening: Households,
    final: Households,
    periods: int,
    entries: range | None = None,
    grandfathered: Sequence[Problem] = (),
) -> Cohorts:
    """Follow the distribution of `opening` through `problems`, and then at the prices of `final`.

    The last problem must have the nodes of `final`. Only the cohorts that enter in the periods of
    `entries` are solved for, if that is given; the others live as in `final`. Those who entered
    before period 0 face the problems in `grandfathered`, if there are any, for all their lives.
    """
    ages = len(final.values)
    found = Cohorts(
        [entrants_only(final.problem) for _ in range(periods)],
        np.stack([final.values] * 3),
        np.full(periods, (final.people.mass[0] * final.values[0]).sum()),
        np.zeros((periods, ages)),
    )
    found.people[0].mass[:] = opening.people.mass
    if grandfathered:
        together(_follow_grandfathered, grandfathered, opening, found)
    solved = []
    for entry in range(0 if grandfathered else 1 - ages, periods):
        if entries is None or entry in entries:
            solved.append(entry)
            continue
        for age in _ages_lived(entry, ages, periods):
            found.people[entry + age].closing[age] = final.people.closing[age]
            found.people[entry + age].totals[age] = final.people.totals[age]
    together(_follow_ordinary, solved, problems, opening, final, found)
    return found
