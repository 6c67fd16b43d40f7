"""A paper's numbered figures and tables: those that we can produce, and those that we cannot."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Generic, Literal

from housingcli.results.figure import Figure
from housingcli.results.record import Record
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN
from housingcli.studies.replicate.claims import Runs


@dataclass(frozen=True)
class Exhibit(Generic[Runs]):
    """A figure or a table. Its title and remark go to a CSV file, and so have no comma."""

    kind: Literal["Figure", "Table"]
    number: str
    title: str
    remark: str = ""
    """How ours differs from the paper's; or, if it is missing, why."""
    is_missing: bool = False
    draw: Callable[[Runs], Figure] | None = None
    tabulate: Callable[[Runs], Table] | None = None
    """For a table of inputs. Any other table is made of the cells that are printed in it."""
    released_name: str = ""
    """A further name for a figure's files, under which version 0.2.0 wrote them."""

    @property
    def label(self) -> str:
        return f"{self.kind} {self.number}"


def figure(
    number: str,
    title: str,
    draw: Callable[[Runs], Figure],
    remark: str = "",
    released_name: str = "",
) -> Exhibit[Runs]:
    return Exhibit("Figure", number, title, remark, draw=draw, released_name=released_name)


def figure_of(result: Record, name: str, panel: int | None = None, note: str = "") -> Figure:
    """Take one of a command's figures, or one panel of it, with what it rests on in its note.

    A `note` replaces the figure's own, which may describe what is left out.
    """
    whole = {drawn.name: drawn for drawn in result.figures}[name]
    panels = whole.panels if panel is None else [whole.panels[panel]]
    return replace(
        whole, panels=panels, note=" ".join([note or whole.note, *result.caption]).strip()
    )


def input_table(inputs: Mapping[str, float]) -> Table:
    columns = [
        Column("parameter", "Parameter", PLAIN, inputs),
        Column("value", "Value", PLAIN, inputs.values()),
    ]
    return Table("inputs", "Inputs", columns)
