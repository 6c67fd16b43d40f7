"""Published values, and the verdict on each beside its recomputed one."""

from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any, Literal

from housingcli.progress import Reporter, reporting_to
from housingcli.spec.fields import Block, Number, Rate, Text
from housingcli.spec.messages import validate
from housingcli.spec.yaml_text import parse_yaml

PUBLISHED = Path(__file__).parent / "published"
FAILS = "FAILS"


class Published(Block):
    """A cell. In the file, a table's keys are its cells' defaults; a bare number is `value`."""

    value: Number
    tolerance: Number = 0.0
    relative: Rate = 0.0
    """A tolerance as a share of the value; the larger of the two counts."""
    status: Literal["agrees", "fitted", "misprint", "differs"] = "agrees"
    reason: Text = ""


@dataclass(frozen=True)
class Cell:
    model: str
    table: str
    name: str
    published: Published
    computed: float | None

    @property
    def tolerance(self) -> float:
        return max(self.published.tolerance, self.published.relative * abs(self.published.value))

    @property
    def is_within_tolerance(self) -> bool:
        gap = None if self.computed is None else abs(self.computed - self.published.value)
        return gap is not None and gap <= self.tolerance * (1 + 1e-9)

    @property
    def status(self) -> str:
        expected = self.published.status
        must_agree = expected in ("agrees", "fitted")
        return FAILS if must_agree and not self.is_within_tolerance else expected


def replicable_models() -> list[str]:
    return sorted(path.stem for path in PUBLISHED.glob("*.yaml"))


def published_cells(model: str) -> dict[tuple[str, str], Published]:
    path = PUBLISHED / f"{model}.yaml"
    tables: Any = parse_yaml(path.read_text(encoding="utf-8"), path.name)[0]
    cells = {}
    for title, table in tables.items():
        for name, entry in table.pop("cells").items():
            own = entry if isinstance(entry, dict) else {"value": entry}
            cells[title, name] = validate(Published, {**table, **own})
    return cells


def replicate_model(model: str) -> list[Cell]:
    with reporting_to(Reporter()):
        recomputed = import_module(f"housingcli.replication.{model}").recompute()
    return [
        Cell(model, table, name, published, recomputed[table][name])
        for (table, name), published in published_cells(model).items()
    ]
