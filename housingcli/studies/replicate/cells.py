"""Published values, and the verdict on each beside its recomputed one.

A cell is judged by its *effect*: its distance from the value that would mean that nothing
happened. That is 0 unless the cell names a `baseline` cell or a `neutral` value.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from housingcli.parsing.fields import Block, Number, Rate, Text
from housingcli.parsing.messages import validate
from housingcli.parsing.yaml_text import parse_yaml
from housingcli.studies.replicate import Recomputed

PUBLISHED = Path(__file__).parent / "published"
FAILS = "FAILS"
MEANINGS = {
    "agrees": "within the tolerance",
    "fitted": "inputs were chosen to match it, or cells like it, so it is no evidence",
    "misprint": "the paper contradicts itself there",
    "differs": "a known gap",
}
RULE = (
    "A cell is judged by its effect: a reform's or a variant's level by its change from the "
    "baseline, and a cost of funds by its excess over 1. No tolerance is wider than half the "
    "published effect, so none admits a zero or the wrong sign."
)
Place = tuple[str, str]
"""A table's title and a cell's name."""


class Published(Block):
    """A cell. In the file, a table's keys are its cells' defaults; a bare number is `value`."""

    value: Number
    tolerance: Number = 0.0
    relative: Rate = 0.0
    """A tolerance as a share of the effect; the larger of the two counts."""
    baseline: Text = ""
    """The cell that holds this quantity before the change. Each side subtracts its own."""
    baseline_table: Text = ""
    """Where that cell is, if not in this table."""
    neutral: Number = 0.0
    """The value that means no effect, for a cell with no baseline: 1 for a cost of funds."""
    fitted_inputs: Text = ""
    """Which fitted inputs the cell rests on. If it matches, it then counts as `fitted`."""
    status: Literal["agrees", "fitted", "misprint", "differs"] = "agrees"
    reason: Text = ""
    printed_in: Text = ""
    """The paper's table that has the cell, if the title under which it is listed names several."""


@dataclass(frozen=True)
class Cell:
    model: str
    table: str
    name: str
    published: Published
    computed: float | None
    published_effect: float
    computed_effect: float | None

    @property
    def printed_in(self) -> str:
        return self.published.printed_in or self.table

    @property
    def is_level(self) -> bool:
        """Whether the effect is the value itself."""
        return not (self.published.baseline or self.published.neutral)

    @property
    def tolerance(self) -> float:
        size = abs(self.published_effect)
        stated = max(self.published.tolerance, self.published.relative * size)
        return min(stated, size / 2) if size else stated

    @property
    def is_within_tolerance(self) -> bool:
        if self.computed_effect is None:
            return False
        return abs(self.computed_effect - self.published_effect) <= self.tolerance * (1 + 1e-9)

    @property
    def status(self) -> str:
        expected = self.published.status
        must_agree = expected in ("agrees", "fitted")
        return FAILS if must_agree and not self.is_within_tolerance else expected


def replicable_models() -> list[str]:
    return sorted(path.stem for path in PUBLISHED.glob("*.yaml"))


def read_cells(tables: Mapping[str, Mapping[str, Any]]) -> dict[Place, Published]:
    cells = {}
    for title, table in tables.items():
        defaults = {key: value for key, value in table.items() if key != "cells"}
        for name, entry in table["cells"].items():
            own = entry if isinstance(entry, dict) else {"value": entry}
            cell = validate(Published, {**defaults, **own})
            if cell.fitted_inputs and cell.status == "agrees":
                cell = cell.model_copy(update={"status": "fitted", "reason": cell.fitted_inputs})
            cells[title, name] = cell
    return cells


def published_cells(model: str) -> dict[Place, Published]:
    path = PUBLISHED / f"{model}.yaml"
    tables: Any = parse_yaml(path.read_text(encoding="utf-8"), path.name)[0]
    return read_cells(tables)


def judge(model: str, published: Mapping[Place, Published], recomputed: Recomputed) -> list[Cell]:
    cells = []
    for (table, name), cell in published.items():
        computed, theirs = recomputed[table][name], cell.neutral
        ours: float | None = theirs
        if cell.baseline:
            home = cell.baseline_table or table
            theirs, ours = published[home, cell.baseline].value, recomputed[home][cell.baseline]
        effect = None if computed is None or ours is None else computed - ours
        cells.append(
            Cell(model, table, name, cell, computed, round(cell.value - theirs, 12), effect)
        )
    return cells
