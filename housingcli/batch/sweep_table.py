"""The table and figure of a sweep."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from housingcli.parsing.rates import parse_rate
from housingcli.results.figure import Axis, Figure, Panel, Series
from housingcli.results.findings import Diagnostics, Findings, Quantity
from housingcli.results.released_order import with_columns_ranked
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN, Unit
from housingcli.run.tasks import Task

_MOST_SHOWN = 4
_MOST_LINES = 7


def _typed(value: Any) -> Any:
    """A varied value as a cell: a percentage becomes its fraction, and a section becomes text."""
    if isinstance(value, str) and value.endswith("%"):
        try:
            return parse_rate(value)
        except ValueError:
            return value
    return str(value) if isinstance(value, dict | list) else value


def _result_columns(outcomes: Sequence[Mapping[str, Any]]) -> tuple[list[Column], dict[str, int]]:
    """A column for each result that any point gave, and each one's rank in the released order."""
    described: dict[str, Mapping[str, Any]] = {}
    values: dict[str, list[Any]] = {}
    for row, outcome in enumerate(outcomes):
        for cell in outcome.get("columns", ()):
            key = cell["key"]
            if key not in described:
                described[key] = cell
                values[key] = [None] * len(outcomes)
            values[key][row] = cell["value"]
    shown_keys = [
        key
        for key, cell in described.items()
        if cell["shown"]
        and cell["group"] not in ("baseline", "reform")
        and any(isinstance(value, float) for value in values[key])
    ][:_MOST_SHOWN]
    columns = []
    for key, cell in described.items():
        heading = cell["label"].strip()
        if cell["group"] == "change":
            heading += ", change"
        unit = Unit(**cell["unit"])
        columns.append(Column(key, heading, unit, values[key], shown=key in shown_keys))
    return columns, {key: cell["rank"] for key, cell in described.items()}


def _figure(varied: Sequence[Column], results: Sequence[Column]) -> list[Figure]:
    """Each shown result against the key with the most values; a line for each of the others'."""
    along = max(varied, key=lambda column: len(set(column.values)))
    others = [column for column in varied if column is not along]
    is_numeric = all(isinstance(value, int | float) for value in along.values)
    names = [] if is_numeric else list(dict.fromkeys(map(str, along.values)))
    x = np.array(along.values if is_numeric else [names.index(str(v)) for v in along.values])
    lines: dict[str, list[int]] = {}
    for row in np.argsort(x, kind="stable"):
        label = ", ".join(f"{c.key.rpartition('.')[2]} {c.values[row]}" for c in others)
        lines.setdefault(label, []).append(int(row))
    panels = []
    for column in (column for column in results if column.shown):
        y = np.array(column.values, dtype=float)
        series = [
            Series(label, x[rows], y[rows], "line" if is_numeric else "points")
            for label, rows in list(lines.items())[:_MOST_LINES]
        ]
        axes = Axis(along.key, categories=names), Axis("", column.unit or PLAIN)
        panels.append(Panel(column.label, *axes, series))
    note = f"The first {_MOST_LINES} of {len(lines)} lines." if len(lines) > _MOST_LINES else ""
    return [Figure("sweep", f"results by {along.key}", panels, note)] if panels else []


def sweep_findings(
    task: Task,
    points: Sequence[Mapping[str, object]],
    outcomes: Sequence[Mapping[str, Any]],
    cautions: Sequence[str],
) -> Findings:
    def field(key: str) -> list[Any]:
        return [outcome.get(key) for outcome in outcomes]

    varied = [
        Column(key, key.replace(".", ". "), PLAIN, [_typed(point[key]) for point in points])
        for key in points[0]
    ]
    results, ranks = _result_columns(outcomes)
    statuses = field("status")
    failed = len(points) - statuses.count("ok")
    columns = [
        *varied,
        Column("status", "Status", PLAIN, statuses, shown=bool(failed)),
        Column("recalibrated", "Recalibrated", PLAIN, field("recalibrated")),
        *results,
        Column("reason", "Reason", PLAIN, field("reason"), shown=False),
        Column("warnings", "Warnings", PLAIN, field("warnings"), shown=False),
    ]
    warnings = list(cautions)
    for key, verb in (("reason", "failed"), ("warnings", "had warnings")):
        if texts := list(filter(None, field(key))):
            warnings.append(
                f"{len(texts):,} of {len(points):,} points {verb}. The first: {texts[0]}"
            )
    how = "No point recalibrates: the economy is held fixed."
    if any(field("recalibrated")):
        how = (
            "Each point marked as recalibrated is fitted to the same targets again; "
            "--hold-calibration keeps the economy fixed instead."
        )
    table = Table("sweep", "By point", columns)
    return Findings(
        f"Runs {task.command} at every combination of {', '.join(points[0])}. {how}",
        f"{len(points) - failed:,} of {len(points):,} points were solved; see sweep.csv.",
        [
            Quantity("points", "Points", PLAIN, len(points)),
            Quantity("failed", "Failed", PLAIN, failed),
        ],
        [with_columns_ranked(table, [ranks.get(column.key, 0) for column in columns])],
        lambda: _figure(varied, results),
        Diagnostics(warnings=warnings),
    )
