"""The short tables, key numbers and phrases that the briefs of several models have."""

import math
from collections.abc import Iterable, Mapping, Sequence

from housingcli.results import wording
from housingcli.results.brief import KeyNumber
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN, Unit, percent

Headings = Mapping[str, tuple[str, Unit]]
"""For each column of a short table, by its key in the full one: a plain label, and a unit."""

GAIN_OR_LOSE = ("gain", "lose", "neither gain nor lose")
RISES_OR_FALLS = ("rises by", "falls by", "does not change")


def short_table(
    table: Table, title: str, headings: Headings, rows: Iterable[int] | None = None
) -> Table:
    """Some columns and rows of a table, under plainer headings."""
    view = table.view(*headings, rows=rows, title=title, gains=None)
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


def winners_number(share: float | None, who: str = "households") -> KeyNumber:
    """The share of winners, which every model's `welfare` gives as `winners_share`."""
    claims = (f"most {who} gain", f"fewer than half of {who} gain")
    return KeyNumber("winners_share", "Better off", percent(f"of {who}", 0), share, claims=claims)


def winners_and_losers(winners: float, losers: float) -> str:
    """The two shares as a clause: '39% are better off and 61% worse off'."""
    if max(winners, losers) < 5e-5:
        return "nobody is better or worse off"
    if losers < 5e-5:
        return f"{wording.share(winners)} are better off and none worse off"
    if winners < 5e-5:
        return f"{wording.share(losers)} are worse off and none better off"
    return f"{wording.share(winners)} are better off and {wording.share(losers)} worse off"
