"""The tax through time, from a reform's `timing` or its `holiday`."""

import math
from dataclasses import dataclass
from typing import Literal

from housingcli.errors import InputError
from housingcli.models.inaction.spec import Holiday, InactionSpec
from housingcli.models.protocol import Comparison
from housingcli.spec.timing import Timing

_MOST_HOLIDAY_PERIODS = 240
Stage = Literal["notice", "phase_in", "in_force", "after"]


@dataclass(frozen=True)
class Leg:
    """A stretch of time over which the law changes evenly, if at all. Pairs are its two ends."""

    stage: Stage
    years: float
    periods: int
    taxes: tuple[float, float]
    total_costs: tuple[float, float]


@dataclass(frozen=True)
class Law:
    legs: tuple[Leg, ...]
    """The stretches of law from the announcement to the last change; none if the reform is whole at
    once."""
    reform: InactionSpec
    lasting: InactionSpec
    """What holds after the legs."""
    timing: Timing | None
    """The reform's timing, or None for a holiday whose `path` was not asked for."""
    key: str | None

    @property
    def holiday(self) -> Holiday | None:
        return self.reform.policy.holiday

    @property
    def is_temporary(self) -> bool:
        return self.holiday is not None or bool(self.timing and self.timing.lasts)


def _months(years: float) -> int:
    return math.ceil(12 * years - 1e-9)


def law_of(comparison: Comparison[InactionSpec]) -> Law | None:
    """The law through time, or None if only steady states are compared."""
    old, new, timing = comparison.baseline, comparison.reform, comparison.timing
    key = f"reforms.{comparison.name}" if comparison.name in new.reforms else None
    if (holiday := new.policy.holiday) is not None:
        periods = min(_months(holiday.years), _MOST_HOLIDAY_PERIODS)
        cost = new.total_cost_at(holiday.tax)
        leg = Leg("in_force", holiday.years, periods, (holiday.tax, holiday.tax), (cost, cost))
        return Law((leg,), new, new, timing, f"{key}.policy.holiday")
    if timing is None:
        return None
    stages: list[tuple[Stage, float, InactionSpec, InactionSpec]] = [
        ("notice", timing.announced, old, old),
        ("phase_in", timing.phase_in, old, new),
        ("in_force", (timing.lasts or timing.phase_in) - timing.phase_in, new, new),
    ]
    legs = tuple(
        Leg(
            stage,
            years,
            _months(years),
            (start.policy.transaction_tax, end.policy.transaction_tax),
            (start.total_cost, end.total_cost),
        )
        for stage, years, start, end in stages
        if _months(years)
    )
    if timing.lasts is not None and not any(leg.stage != "notice" for leg in legs):
        raise InputError("is too short to follow.", f"{key}.timing.lasts")
    return Law(legs, new, new if timing.lasts is None else old, timing, key)
