"""A finished run: a model's findings, and where they came from. Renderers read this."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from housingcli.data.sample import DataReport
from housingcli.results.figure import Figure
from housingcli.results.findings import Findings, quantity_tables
from housingcli.results.released_order import ReleasedOrder
from housingcli.results.table import Table, plain_value
from housingcli.spec.base import Spec
from housingcli.version import __version__

FORMAT = 1
SYNTHETIC = "SYNTHETIC DATA: these results describe made-up data, not a real survey."
MODELLED = "MODELLED VALUES: the homes' values come from a model, not from valuations."
UNCONFIRMED = "UNCONFIRMED: these results rest on guesses at what the data mean."


@dataclass(frozen=True, repr=False)
class Record:
    command: str
    findings: Findings
    spec: Spec | None = None
    """As given, with overrides and defaults. None if the command spans several specs."""
    calibrated: Spec | None = None
    """The complete spec that was solved. It needs no data, and every command accepts it."""
    data: DataReport | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    fitted: bool = False
    """Whether this run calibrated anything."""
    seed: int | None = None
    bootstrap: Mapping[str, Any] | None = None

    @property
    def title(self) -> str:
        if self.spec is None:
            return f"housing {self.command}"
        return f"{self.spec.name}: {self.command} ({self.spec.model} model)"

    @property
    def plain_question(self) -> str:
        return self.findings.brief.question or self.findings.question

    @property
    def unconfirmed(self) -> list[str]:
        """The guesses on which every number depends."""
        return [entry.sentence for entry in self.spec.unconfirmed] if self.spec else []

    @property
    def marks(self) -> list[str]:
        """What says that the data are not real, or may be misread. No renderer folds this away."""
        kinds = [mark for mark in self.short_marks if mark != UNCONFIRMED]
        return [*kinds, *(f"UNCONFIRMED {sentence}" for sentence in self.unconfirmed)]

    @property
    def short_marks(self) -> list[str]:
        """The marks for a figure, with one line for all the guesses."""
        marks = {"synthetic": SYNTHETIC, "modelled": MODELLED, "unconfirmed": UNCONFIRMED}
        return [marks[kind] for kind in self.data_kinds]

    @property
    def data_kinds(self) -> list[str]:
        """The same marks in a word each, for the column `data` of every CSV file."""
        applies = {
            "synthetic": self.synthetic,
            "modelled": any(spec and spec.is_modelled for spec in (self.spec, self.calibrated)),
            "unconfirmed": bool(self.unconfirmed),
        }
        return [kind for kind in applies if applies[kind]]

    @property
    def synthetic(self) -> bool:
        return any(spec is not None and spec.synthetic for spec in (self.spec, self.calibrated))

    @property
    def results(self) -> dict[str, Any]:
        """The headline numbers by key, as in `summary.json`."""
        return self._by_key({(q.group, q.key): q.value for q in self.findings.quantities})

    @property
    def intervals(self) -> dict[str, Any]:
        """Bootstrap intervals [low, high], laid out like `results`."""
        quantities = self.findings.quantities
        return self._by_key({(q.group, q.key): list(q.interval) for q in quantities if q.interval})

    @staticmethod
    def _by_key(values: Mapping[tuple[str | None, str], Any]) -> dict[str, Any]:
        nested: dict[str, Any] = {}
        for (group, key), value in values.items():
            (nested.setdefault(group, {}) if group else nested)[key] = value
        return nested

    @property
    def warnings(self) -> list[str]:
        return [*(self.data.warnings if self.data else ()), *self.findings.diagnostics.warnings]

    @property
    def assumptions(self) -> list[str]:
        """The spec's assumed inputs, and those that its calibration implies."""
        if self.spec is None:
            return []
        return [*self.spec.assumptions, *(self.calibrated or self.spec).implied_assumptions()]

    @property
    def basis(self) -> list[str]:
        """What the results rest on: the data's kind, its credit, and assumed inputs."""
        lines = self.marks
        if self.spec is not None:
            lines += [f"Source: {self.spec.source}"] if self.spec.source else []
            lines += [f"Assumed: {assumption}" for assumption in self.assumptions]
        return lines

    @property
    def caption(self) -> list[str]:
        """`basis` for the foot of a figure or table, where a long list of assumptions cannot go."""
        lines = [*self.short_marks, *self.basis[len(self.marks) :]]
        assumed = [line for line in lines if line.startswith("Assumed")]
        if sum(map(len, assumed)) < 350:
            return lines
        others = [line for line in lines if line not in assumed]
        return [*others, "Rests on assumed inputs, which the spec lists under 'assumptions'."]

    @property
    def notes(self) -> list[str]:
        data = [self.data.sentence(), *self.data.notes] if self.data else []
        return [*self.findings.notes, *data]

    @cached_property
    def tables(self) -> dict[str, Table]:
        tables = [*quantity_tables(self.findings.quantities), *self.findings.tables]
        return {table.name: self.released_order.arranged(table) for table in tables if table.saved}

    @property
    def released_order(self) -> ReleasedOrder:
        return ReleasedOrder.of(self.spec.model if self.spec else None, self.command)

    @property
    def shown_tables(self) -> list[Table]:
        headline = quantity_tables([q for q in self.findings.quantities if q.shown])
        return [*headline, *(table for table in self.findings.tables if table.shown)]

    @cached_property
    def figures(self) -> Sequence[Figure]:
        return self.findings.figures()

    def summary(self) -> dict[str, Any]:
        """The content of `summary.json`."""
        findings, data = self.findings, self.data
        residuals = findings.diagnostics.residuals
        rows = data and {"read": data.rows_read, "used": data.rows_used, "dropped": data.dropped}
        return {
            "format": FORMAT,
            **({"unconfirmed": self.unconfirmed} if self.unconfirmed else {}),
            "model": self.spec and self.spec.model,
            "command": self.command,
            "question": findings.question,
            "answer": findings.answer,
            "results": self.results,
            **({"intervals": self.intervals} if self.bootstrap else {}),
            "units": {quantity.key: quantity.unit.stored for quantity in findings.quantities},
            "tables": {
                table.name: {c.key: c.unit.stored if c.unit else "see unit" for c in table.columns}
                for table in self.tables.values()
            },
            "notes": [*self.basis, *self.notes],
            "diagnostics": {
                "converged": True,
                "residuals": {name: plain_value(size) for name, size in residuals.items()},
                "iterations": int(findings.diagnostics.iterations),
                "warnings": self.warnings,
                "rows": rows,
                "bootstrap": self.bootstrap,
            },
            "provenance": {
                "version": __version__,
                "spec": self.spec and self.spec.document(),
                "calibrated_spec": self.calibrated and self.calibrated.document(),
                "options": dict(self.options),
                "data_hash": data and data.sha256,
                "synthetic": self.synthetic,
                "modelled": "modelled" in self.data_kinds,
                "seed": self.seed,
            },
        }
