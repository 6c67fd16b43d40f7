"""The short tables, key numbers and phrases that the briefs of several models have."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from housingcli.models.common.reform_report import describe_reform, shared_policy
from housingcli.models.protocol import Comparison
from housingcli.results import wording
from housingcli.results.brief import KeyNumber
from housingcli.results.figure import ZERO_LINE, Axis, Figure, Panel, Series
from housingcli.results.table import Column, Table
from housingcli.results.text import capitalised
from housingcli.results.units import PLAIN, Unit, percent

Headings = Mapping[str, tuple[str, Unit]]
"""For each column of a short table, by its key in the full one: a plain label, and a unit."""

GAIN_OR_LOSE = ("gain", "lose", "neither gain nor lose")
RISES_OR_FALLS = ("rises by", "falls by", "does not change")
_CLEAR_MAJORITY = 0.55
"""A title says 'most' only of a share above this."""
LEAST_AMOUNT = 0.005
"""A sum of money below this would be shown as zero."""


@dataclass(frozen=True)
class Setting:
    """How a sentence names a parameter, and gives its value."""

    subject: str
    show: Callable[[float], str] = wording.number
    unit: str = ""

    def with_unit(self, value: float) -> str:
        return f"{self.show(value)} {self.unit}".strip()


def as_sentence(clause: str) -> str:
    return f"{capitalised(clause)}."


def reform_question(
    comparison: Comparison[Any],
    settings: Mapping[str, Setting],
    own: Mapping[str, str],
    shared: Mapping[str, str] | None = None,
) -> str:
    """The reform in plain words, and then what its `baseline` section changes on both sides.
    `settings` name parameters, and `own` has the model's sentences on its instruments. `shared`
    has its clauses on the baseline's policy."""
    changes = {
        key: as_sentence(f"{name.subject} goes from {name.show(old)} to {name.with_unit(new)}")
        for key, (old, new) in comparison.changes.items()
        if (name := settings.get(key)) and None not in (old, new)
    }
    sentences = [describe_reform(comparison, {**own, **changes})]
    reform = comparison.as_written
    for key in reform.baseline.parameters if reform else ():
        value, name = getattr(comparison.baseline.parameters, key), settings.get(key)
        clause = f"{name.subject} is {name.with_unit(value)}" if name else f"{key} is {value}"
        if key not in comparison.changes:
            sentences.append(f"Both before and after, {clause}.")
    clauses = shared_policy(comparison, shared or {})
    sentences += [f"Both before and after, {clause}." for clause in clauses]
    if reform and comparison.timing is None and not reform.timing.is_immediate:
        sentences.append("These results leave out its timing, which --path follows.")
    return " ".join(filter(None, sentences))


def money_change(
    value: float, currency: str, words: tuple[str, str, str] = RISES_OR_FALLS, per: str = ""
) -> str:
    """A change in a sum of money, as a verb and its size: 'falls by €1.9bn a year'."""
    return wording.change(
        value, lambda size: f"{wording.amount(size, currency)} {per}".strip(), words, LEAST_AMOUNT
    )


def gain_or_loss(value: float, currency: str) -> str:
    """A net effect as a noun: 'a net gain of €30'."""
    return money_change(value, currency, ("a net gain of", "a net loss of", "no net gain or loss"))


def short_table(
    table: Table, title: str, headings: Headings, rows: Iterable[int] | None = None
) -> Table:
    """Some columns and rows of a table, under plainer headings."""
    view = table.view(*headings, rows=rows, title=title, effects=None)
    for column in view.columns:
        column.label, column.unit = headings[column.key]
    return view


def before_and_after(rows: Sequence[tuple[str, Unit, float | None, float | None]]) -> Table:
    """A short table of a reform. Each row is a label, a unit, the old value and the new one."""
    labels, units, old, new = zip(*rows, strict=True)
    columns = [
        Column("quantity", "", PLAIN, labels),
        Column("baseline", "Before", None, old),
        Column("reform", "After", None, new),
    ]
    return Table("before_and_after", "", columns, row_units=units, saved=False)


def relative_change(old: float | None, new: float | None) -> float | None:
    """The change as a share of the old value, or None if either value leaves it undefined."""
    if not old or new is None or not math.isfinite(old + new):
        return None
    return (new - old) / abs(old)


def change_number(key: str, noun: str, change: float | None, *, plural: bool = True) -> KeyNumber:
    """A relative change in `noun`, such as 'house prices', as a key number."""
    ending = "" if plural else "s"
    claims = (f"{noun} rise{ending}", f"{noun} fall{ending}")
    return KeyNumber(key, f"Change in {noun}", percent(), change, True, claims)


def revenue_number(key: str, unit: Unit, change: float | None) -> KeyNumber:
    return KeyNumber(
        key, "Change in revenue", unit, change, True, ("revenue rises", "revenue falls")
    )


def winners_number(share: float | None, who: str = "households") -> KeyNumber:
    """The share of winners, which every model's `welfare` gives as `winners_share`."""
    claims = (f"most {who} gain", f"fewer than half of {who} gain")
    return KeyNumber("winners_share", "Better off", percent(f"of {who}", 0), share, claims=claims)


def winners_and_losers(winners: float, losers: float) -> str:
    """The two shares as a clause: '39% are better off and 61% worse off'."""
    if max(winners, losers) < 5e-5:
        return "nobody is better or worse off"
    better, worse = wording.share(winners), wording.share(losers)
    if losers < 5e-5:
        clause = f"{better} are better off and none worse off"
    elif winners < 5e-5:
        clause = f"{worse} are worse off and none better off"
    else:
        clause = f"{better} are better off and {worse} worse off"
    return clause if winners + losers > 0.99 else f"{clause}; the rest are not affected"


def majority_clause(gain: float, winners: float, losers: float) -> str:
    """What follows a mean gain in a title, if most are on one side: ', but most are worse off'."""
    if max(winners, losers) < _CLEAR_MAJORITY:
        return ""
    link = "and" if (winners > losers) == (gain > 0) else "but"
    return f", {link} most are {'better' if winners > losers else 'worse'} off"


def gain_bars(
    title: str, groups: Sequence[str], gains: Mapping[str, Sequence[float | None]], unit: Unit
) -> Figure:
    """A figure of one panel, with a bar for each group under each label of `gains`."""
    series = [
        Series(label, range(len(groups)), [math.nan if x is None else x for x in values], "bars")
        for label, values in gains.items()
    ]
    panel = Panel("", Axis("", categories=groups), Axis("Gain", unit), series, [ZERO_LINE])
    return Figure("who_gains", title, [panel])
