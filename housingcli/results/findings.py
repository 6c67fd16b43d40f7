"""What a model hands back from a command."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from housingcli.numerics.evidence import Evidence
from housingcli.results.brief import Brief
from housingcli.results.figure import Figure
from housingcli.results.solution import SolutionArrays
from housingcli.results.table import Column, Table, plain_value
from housingcli.results.units import PLAIN, Unit, percent

_ROUNDING = 1e-9
"""A relative change below this is the solver's, in an amount that a reform holds fixed."""


@dataclass(frozen=True)
class Quantity:
    """One entry of `results` in the summary; with a group, of `results.<group>`."""

    key: str
    label: str
    unit: Unit
    value: Any
    shown: bool = True
    group: str | None = None
    interval: tuple[float, float] | None = None
    dividing_line: float | None = None
    """The value that divides one conclusion from its opposite. A level has none."""
    family: str | None = None
    """If the key comes from the user's spec: the key that `released_order` knows it by."""
    text: str | None = None
    """What people read in place of `label`, if that has the spec's own words."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "value", plain_value(self.value))

    @property
    def table_name(self) -> str:
        """The table in which this quantity has its row."""
        return "comparison" if self.group else "results"


@dataclass(frozen=True)
class Effect(Quantity):
    """A gain or a change, whose sign is a conclusion."""

    dividing_line: float | None = 0.0


@dataclass(frozen=True)
class WinnersShare(Quantity):
    """A share of winners, which matters for being a majority or not."""

    dividing_line: float | None = 0.5


@dataclass(frozen=True)
class Diagnostics:
    """Evidence for a result. There is no unconverged result: a solver that fails raises."""

    residuals: Mapping[str, float] = field(default_factory=dict)
    iterations: int = 0
    warnings: Sequence[str] = ()

    @staticmethod
    def of(evidence: Evidence, warnings: Iterable[str] = ()) -> "Diagnostics":
        return Diagnostics(evidence.residuals, evidence.iterations, tuple(dict.fromkeys(warnings)))

    def __add__(self, other: "Diagnostics") -> "Diagnostics":
        """The worse of each residual, all iterations, and each warning once."""
        ours, theirs = (Evidence(side.residuals, side.iterations) for side in (self, other))
        return Diagnostics.of(ours + theirs, (*self.warnings, *other.warnings))


@dataclass(frozen=True)
class Findings:
    question: str
    """One sentence on what was computed, or what was compared with what."""
    answer: str
    """The main result in a few plain sentences, rounded to what is known. It is never cut, and
    may have several paragraphs, one a line."""
    quantities: Sequence[Quantity]
    tables: Sequence[Table] = ()
    figures: Callable[[], Sequence[Figure]] = tuple
    """Called only if figures are wanted, so it may do work of its own."""
    diagnostics: Diagnostics = Diagnostics()
    notes: Sequence[str] = ()
    """What a reader needs to interpret the numbers. Doubts about them are warnings."""
    brief: Brief = field(default_factory=Brief)
    solution: Callable[[], SolutionArrays] | None = None
    """The model's arrays. Like `figures`, it is called only if they are wanted."""


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def side_by_side(baseline: Sequence[Quantity], reform: Sequence[Quantity]) -> list[Quantity]:
    """The groups of a counterfactual: `baseline`, `reform`, and `change`, their difference."""
    grouped = []
    for old, new in zip(baseline, reform, strict=True):
        change = new.value - old.value if _is_number(old.value) and _is_number(new.value) else None
        if isinstance(change, float) and abs(change) < _ROUNDING * abs(old.value):
            change = 0.0
        for group, value in (("baseline", old.value), ("reform", new.value), ("change", change)):
            grouped.append(replace(new, value=value, group=group, shown=old.shown or new.shown))
    return grouped


def _quantity_table(name: str, title: str, quantities: Sequence[Quantity]) -> Table:
    rows = list({quantity.key: quantity for quantity in quantities}.values())
    cells = {(quantity.group, quantity.key): quantity for quantity in quantities}
    columns = [
        Column("key", "Key", PLAIN, [row.key for row in rows], shown=False),
        Column(
            "quantity",
            "Quantity",
            PLAIN,
            [row.label for row in rows],
            texts=[row.text or row.label for row in rows],
        ),
    ]
    for group in dict.fromkeys(quantity.group for quantity in quantities):
        found = [cells.get((group, row.key)) for row in rows]
        key = group or "value"
        label = key.replace("_", " ").capitalize()
        column = Column(key, label, None, [q and q.value for q in found], signed=key == "change")
        if any(q and q.interval for q in found):
            column.intervals = [q.interval if q else None for q in found]
        columns.append(column)
    by_key = {column.key: column.values for column in columns}
    if "change" in by_key and "baseline" in by_key:
        pairs: zip[tuple[Any, Any]] = zip(by_key["change"], by_key["baseline"], strict=True)
        ratios = [
            change / abs(old) if change is not None and old else None for change, old in pairs
        ]
        columns.append(Column("relative_change", "Relative", percent("", 2), ratios, signed=True))
    units = [row.unit for row in rows]
    families = [row.family or row.key for row in rows]
    return Table(name, title, columns, row_units=units, row_families=families)


def quantity_tables(quantities: Sequence[Quantity]) -> list[Table]:
    """Quantities as tables: the grouped ones side by side, then the others."""
    tables = []
    for name, title in (("comparison", "Side by side"), ("results", "Results")):
        if rows := [quantity for quantity in quantities if quantity.table_name == name]:
            tables.append(_quantity_table(name, title, rows))
    return tables
