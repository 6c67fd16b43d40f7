"""The part of a result that a reader with one minute needs: one screen, or one printed page."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from housingcli.results.figure import Figure
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN, Unit

MOST_LAW_ROWS = 8
"""The most changes in law that one screen, or a first page, lists."""


@dataclass(frozen=True)
class KeyNumber:
    """One of the few numbers that sum up a result."""

    key: str
    """The key under which `robustness` ranges it: a result's own, or `relative_change.KEY`."""
    label: str
    unit: Unit
    value: float | None
    signed: bool = False
    claims: tuple[str, str] | None = None
    """What it means that the number is above zero, and below: 'prices rise', 'prices fall'. For a
    share of winners, the dividing line is a half."""
    stands_for: str | None = None
    """The key that this number has under other reforms, as a holiday's total cost stands for a
    lasting reform's yearly cost. They share a column in the table of reforms."""

    def text(self, value: float | None) -> str:
        """A value of this number, without its unit's words."""
        return self.unit.format(value, self.signed)


@dataclass(frozen=True)
class Brief:
    """Where a model leaves a part out, the renderers fall back on the full findings."""

    question: str = ""
    """What is asked, in plain words. For a reform, this is what changes in law."""
    finding: str = ""
    """The answer in one line with no full stop, which is the title of a report."""
    tables: Sequence[Table] = ()
    """One or two short tables for the terminal, the more important first."""
    numbers: Sequence[KeyNumber] = ()
    """Three or four, which a report shows with their ranges and compares between reforms."""
    figure: Callable[[], Figure] | None = None
    """Draws the report's one figure, which has one panel."""
    law: Table | None = None
    """The old and new rates that `question` leaves out. If a model gives none for a reform, the
    engine compares the two transaction taxes as they are written."""
    scorecard: Sequence[Table] = ()
    """A costing's static and behavioural effects. With these, a report's first page is laid out
    as a costing: the answer's first paragraph goes with them, and the rest is on who pays."""
    limits: Sequence[str] = ()
    """The model's limits that bear on this reform, for the first page of a costing."""

    def law_rows(self, most: int | None = None, rest: str = "") -> Table | None:
        """The first rows of `law`, if it has any. `rest` says where to find the others."""
        if not self.law:
            return None
        left_out = 0 if most is None else len(self.law) - most
        if left_out <= 0:
            return self.law
        note = f"... and {left_out:,} more {'change' if left_out == 1 else 'changes'} {rest}."
        return self.law.view(rows=range(len(self.law) - left_out), note=note)


def numbers_table(numbers: Sequence[KeyNumber], title: str = "") -> Table:
    """The key numbers as a short table, a row each."""
    columns = [
        Column("quantity", "", PLAIN, [number.label for number in numbers]),
        Column("value", "", Unit(worded=True), [number.text(number.value) for number in numbers]),
        Column("unit", "", PLAIN, [number.unit.text for number in numbers]),
    ]
    return Table("key_numbers", title, columns, saved=False)
