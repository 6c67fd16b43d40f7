"""What households do along a given path of prices, which they foresee: one cohort at a time."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from housingcli.models.lifecycle.equations import Problem
from housingcli.models.lifecycle.solver.choice import pass_back
from housingcli.models.lifecycle.solver.households import Households, empty_life, entrants_only
from housingcli.models.lifecycle.solver.passes import Distribution, pass_forward
from housingcli.numerics import Array
from housingcli.runtime.phases import run_in_phases
from housingcli.runtime.threads import alone, together


@dataclass(frozen=True)
class Cohorts:
    people: list[Distribution]
    """By period."""
    first_values: Array
    """Of everyone alive in period 0, on the opening nodes."""
    entrant_values: Array
    """By period, before income is known, times the entrants' mass."""


def _ages_lived(entry: int, ages: int, periods: int) -> range:
    """Within the path, by the cohort that enters in period `entry`."""
    return range(max(-entry, 0), min(ages, periods - entry))


def _follow(
    member: int,
    members: int,
    entries: Sequence[int],
    problems: Sequence[Problem],
    opening: Households,
    final: Households,
    found: Cohorts,
) -> None:
    """Cohorts are independent, and each fills its own parts of `found`."""
    life, ages, people = empty_life(final.problem), len(final.values), found.people
    for entry in entries[member::members]:
        lived = _ages_lived(entry, ages, len(people))
        steady_from = min(ages, len(problems) - entry)
        if steady_from < ages:
            life.values[steady_from] = final.values[steady_from]
        for age in reversed(range(lived.start, steady_from)):
            run_in_phases(pass_back, problems[entry + age], life, (age, age + 1), True, run=alone)
        if entry <= 0:
            found.first_values[-entry] = life.values[-entry]
        if entry >= 0:
            found.entrant_values[entry] = (final.people.mass[0] * life.values[0]).sum()
        for age in lived:
            now = entry + age
            choices = (problems[now], life) if age < steady_from else (final.problem, final.life)
            earlier = (people[now - 1] if now else opening.people).ends
            run_in_phases(pass_forward, *choices, (age, age + 1), earlier, people[now], run=alone)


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
    found = Cohorts(
        [entrants_only(final.problem) for _ in range(periods)],
        np.array(final.values),
        np.full(periods, (final.people.mass[0] * final.values[0]).sum()),
    )
    found.people[0].mass[:] = opening.people.mass
    ages, solved = len(final.values), []
    for entry in range(1 - ages, periods):
        if entries is None or entry in entries:
            solved.append(entry)
            continue
        for age in _ages_lived(entry, ages, periods):
            found.people[entry + age].ends[age] = final.people.ends[age]
            found.people[entry + age].totals[age] = final.people.totals[age]
    together(_follow, solved, problems, opening, final, found)
    return found
