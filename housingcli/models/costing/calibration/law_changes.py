"""Whether the real law changed while a register's sales took place."""

from datetime import date, timedelta

import numpy as np

from housingcli.data.sample import Sample
from housingcli.errors import InputError
from housingcli.law.presets import in_force, presets
from housingcli.law.schedule import Schedule, schedules_in
from housingcli.models.costing.spec import CostingSpec
from housingcli.numerics.piecewise import TaxFunction

_LONGEST_YEAR = timedelta(days=548)
"""A register of up to 18 months counts as one year's sales."""


def _differs(place: str, day: date, kind: str) -> bool:
    """Whether one kind's tax changed on this day. A law that no preset holds counts as another."""
    taxes: list[TaxFunction | None] = []
    for when in (day - timedelta(days=1), day):
        try:
            taxes.append(Schedule(preset=in_force(place, when)).function(kind))
        except InputError:
            taxes.append(None)
    before, after = taxes
    if before is None or after is None:
        return before is not after
    prices = np.outer(np.union1d(before.thresholds, after.thresholds) + 1, [1, 1.5])
    return not np.allclose(before(prices), after(prices))


def pools_years(sample: Sample | None) -> bool:
    if sample is None or sample.first_sale is None or sample.last_sale is None:
        return False
    return sample.base_year is not None or sample.last_sale - sample.first_sale > _LONGEST_YEAR


def changes_of_law(spec: CostingSpec, sample: Sample | None) -> list[date]:
    """The days, within the register's dates, on which the presets show its buyers' tax changing."""
    if sample is None or sample.first_sale is None or sample.last_sale is None:
        return []
    taxed = {
        (presets()[part.preset_name].place, part.buyer or kind)
        for kind in (*sample.buyers, *spec.parameters.buyer_shares)
        for part in schedules_in(spec.policy.law_of(kind))
        if part.preset_name is not None
    }
    found = set()
    for place, kind in taxed:
        periods = [
            p for preset in presets().values() if preset.place == place for p in preset.periods
        ]
        # A law that is known for one day only may have begun long before it.
        days = {first for first, last in periods if first and first != last}
        days |= {last + timedelta(days=1) for _, last in periods if last}
        within = (day for day in days if sample.first_sale < day <= sample.last_sale)
        found |= {day for day in within if place and _differs(place, day, kind)}
    return sorted(found)
