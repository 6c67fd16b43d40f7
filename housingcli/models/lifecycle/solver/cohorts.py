"""What households do along a given path of prices, which they foresee: one cohort at a time."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from housingcli.models.lifecycle.equations import Problem
from housingcli.models.lifecycle.solver.households import (
    Households,
    empty_life,
    entrants_only,
    step_back,
    step_forward,
)
from housingcli.models.lifecycle.solver.passes import Distribution
from housingcli.numerics import Array
from housingcli.numerics.threads import team


@dataclass(frozen=True)
class Cohorts:
    people: list[Distribution]
    """By period."""
    first_values: Array
    """Of everyone alive in period 0, on the opening nodes."""
    entrant_values: Array
    """By period, before income is known, times the entrants' mass."""


def follow_cohorts(
    problems: Sequence[Problem],
    opening: Households,
    final: Households,
    periods: int,
    entries: range | None = None,
) -> Cohorts:
    """From the distribution of `opening`, through `problems`, and then at the prices of `final`.

    The last problem must have the nodes of `final`. Only the cohorts that enter in the periods of
    `entries` are solved for, if that is given; the others live as in `final`.
    """
    ages, foreseen = len(final.values), len(problems)
    people = [entrants_only(final.problem) for _ in range(periods)]
    people[0].mass[:] = opening.people.mass
    life, first_values = empty_life(final.problem), np.array(final.values)
    entrant_values = np.full(periods, (final.people.mass[0] * final.values[0]).sum())
    with team() as run:
        for entry in range(1 - ages, periods):
            lived = range(max(-entry, 0), min(ages, periods - entry))
            if entries is not None and entry not in entries:
                for age in lived:
                    people[entry + age].ends[age] = final.people.ends[age]
                    people[entry + age].totals[age] = final.people.totals[age]
                continue
            steady_from = min(ages, foreseen - entry)
            if steady_from < ages:
                life.values[steady_from] = final.values[steady_from]
            for age in reversed(range(lived.start, steady_from)):
                step_back(run, problems[entry + age], age, life)
            if entry <= 0:
                first_values[-entry] = life.values[-entry]
            if entry >= 0:
                entrant_values[entry] = (final.people.mass[0] * life.values[0]).sum()
            for age in lived:
                now, is_own = entry + age, age < steady_from
                problem, choices = (problems[now], life) if is_own else (final.problem, final.life)
                following = people[now + 1] if now + 1 < periods else None
                step_forward(run, problem, age, choices, people[now], following)
    return Cohorts(people, first_values, entrant_values)
