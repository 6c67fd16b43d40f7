"""A costing's scorecard: the static effect, the behavioural effect and their total."""

import numpy as np

from housingcli.law.presets import places
from housingcli.law.schedule import DUTY
from housingcli.models.costing.report.timeline import FULL_YEAR, Timeline
from housingcli.models.costing.spec import CostingSpec
from housingcli.numerics import Array
from housingcli.results.table import Column, Table
from housingcli.results.text import capitalised
from housingcli.results.units import PLAIN, rounded_money

_FIRST_YEARS, _MOST_LEVIES = 5, 5
_EFFECTS = {"static": "Static effect", "behavioural": "Behavioural effect", "total": "Total"}


def _effects(static: Array, total: Array, revenue: float) -> Array:
    """The three effects as rows, without the rounding errors in so much revenue."""
    effects = np.array([static, total - static, total])
    return np.where(np.abs(effects) > 1e-8 * revenue, effects, 0.0)


def _by_year(timeline: Timeline, currency: str) -> Table:
    assert timeline.path is not None
    years = timeline.path.years
    effects = _effects(
        np.array(years["static_change"]), timeline.changes, timeline.path.highest_revenue
    )
    unit = rounded_money(currency)
    shown = sorted({*range(min(_FIRST_YEARS, len(years))), len(years) - 1})
    columns = [Column("effect", "Change in revenue", PLAIN, _EFFECTS.values())]
    for year in shown:
        name = capitalised(years["fiscal_year"][year])
        columns.append(Column(f"year_{year + 1}", name, unit, effects[:, year], signed=True))
    columns.append(Column("all", f"All {len(years)} years", unit, effects.sum(axis=1), signed=True))
    return Table("scorecard_by_year", "", columns, saved=False)


def _names(levies: Table, duty: str) -> list[str]:
    """What each levy is called. One preset and the unnamed parts beside it are all one tax."""
    presets = set(levies["levy"]) & set(places())
    unnamed = {DUTY, *presets} if len(presets) == 1 else {DUTY}
    rows = zip(levies["levy"], levies.column("levy").shown_values, strict=True)
    return [duty if levy in unnamed else capitalised(name) for levy, name in rows]


def _by_levy(levies: Table, heading: str, spec: CostingSpec) -> Table:
    by_row = _names(levies, capitalised(spec.words["transaction_tax"]))
    names = list(dict.fromkeys(by_row))
    places_of_rows = [names.index(name) for name in by_row]
    static, total = (
        np.bincount(places_of_rows, levies[key]).astype(float)
        for key in ("static_change", "revenue_change")
    )
    revenue = max(sum(levies["baseline_revenue"]), sum(levies["revenue"]))
    effects = _effects(static, total, revenue)
    changed = np.flatnonzero(effects.any(axis=0))
    named = changed
    if changed.size > _MOST_LEVIES:
        by_size = changed[np.argsort(-np.abs(effects[:, changed]).max(axis=0))]
        named = np.sort(by_size[: _MOST_LEVIES - 1])
    rows = [(names[levy], effects[:, levy]) for levy in named]
    if (others := np.setdiff1d(changed, named)).size:
        rows.append((f"{others.size} other levies", effects[:, others].sum(axis=1)))
    if len(rows) != 1:
        rows.append(("All", _effects(static.sum(), total.sum(), revenue)))
    columns = [Column("levy", heading, PLAIN, [name for name, _ in rows])]
    for place, (key, label) in enumerate(_EFFECTS.items()):
        amounts = [row[place] for _, row in rows]
        columns.append(Column(key, label, rounded_money(spec.currency), amounts, signed=True))
    return Table("scorecard_by_levy", "", columns, saved=False)


def scorecard(levies: Table, timeline: Timeline | None, spec: CostingSpec) -> list[Table]:
    """By fiscal year if there is a path, and for a full year by levy. `levies` is that table."""
    by_levy = _by_levy(levies, FULL_YEAR if timeline else "Change in revenue, a year", spec)
    if timeline is None or timeline.path is None:
        return [by_levy]
    return [_by_year(timeline, spec.currency), *([by_levy] if len(by_levy) > 1 else [])]
