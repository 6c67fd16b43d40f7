"""The papers' printed numbers beside ours, as tables."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN
from housingcli.studies.replicate.cells import FAILS, MEANINGS, Cell
from housingcli.studies.replicate.paper import Paper, Replicated

STATUSES = (*MEANINGS, FAILS)


def _value_columns(cells: Sequence[Cell]) -> list[Column]:
    return [
        Column("published", "Published", PLAIN, [cell.published.value for cell in cells]),
        Column("computed", "Computed", PLAIN, [cell.computed for cell in cells]),
    ]


def _effect_columns(cells: Sequence[Cell]) -> list[Column]:
    shown = not all(cell.is_level for cell in cells)
    labels = {"published_effect": "Its effect", "computed_effect": "Our effect"}
    return [
        Column(key, label, PLAIN, [getattr(cell, key) for cell in cells], shown=shown, signed=True)
        for key, label in labels.items()
    ]


def _status_columns(cells: Sequence[Cell]) -> list[Column]:
    return [
        Column("tolerance", "Tolerance", PLAIN, [cell.tolerance for cell in cells]),
        Column("status", "Status", PLAIN, [cell.status for cell in cells]),
    ]


def _cell_table(paper: Paper[Any], cells: Sequence[Cell], name: str, title: str) -> Table:
    """Lay cells out for reading. The reasons are numbered footnotes, since many cells share one."""
    reasons = dict.fromkeys(filter(None, (cell.published.reason for cell in cells)))
    marks = {reason: f"[{number}]" for number, reason in enumerate(reasons, start=1)}
    footnotes = [marks.get(cell.published.reason, "") for cell in cells]
    columns = [
        Column("cell", "Cell", PLAIN, map(paper.row_name, cells)),
        *_value_columns(cells),
        *_effect_columns(cells),
        *_status_columns(cells),
        Column("footnote", "Why", PLAIN, footnotes, shown=bool(marks)),
    ]
    notes = [f"{mark} {reason.rstrip('.')}." for reason, mark in marks.items()]
    note = " ".join([*notes, paper.synthetic]).strip()
    return Table(name, title, columns, note=note, saved=False)


def _grouped(cells: Iterable[Cell], place: Callable[[Cell], str]) -> dict[str, list[Cell]]:
    groups: dict[str, list[Cell]] = {}
    for cell in cells:
        groups.setdefault(place(cell), []).append(cell)
    return groups


def paper_tables(replicated: Replicated[Any]) -> list[Table]:
    """A paper's tables under its own numbers, then the numbers in its text and any others."""
    paper = replicated.paper
    groups = _grouped(replicated.cells, lambda cell: cell.printed_in)
    tables = []
    for exhibit in paper.exhibits:
        if exhibit.kind != "Table" or exhibit.is_missing:
            continue
        name = paper.file_name(exhibit.label)
        title = paper.heading(exhibit)
        if exhibit.tabulate:
            table = replace(exhibit.tabulate(replicated.runs), name=name, title=title, saved=False)
        else:
            table = _cell_table(paper, groups.pop(exhibit.label), name, title)
        tables.append(replace(table, note=f"{exhibit.remark} {table.note}".strip()))
    for place, cells in groups.items():
        title = f"{paper.authors}: {place}"
        tables.append(_cell_table(paper, cells, paper.file_name(place), title))
    return [*tables, *replicated.further_tables]


def tables_in_sequence(papers: Sequence[Replicated[Any]]) -> list[Table]:
    """The cells as `table_1`, `table_2` and so on through the run, as version 0.2.0 named them."""
    groups = [
        (replicated.paper, title, cells)
        for replicated in papers
        for title, cells in _grouped(replicated.cells, lambda cell: cell.table).items()
    ]
    return [
        _cell_table(paper, cells, f"table_{number}", f"{paper.model}: {title}")
        for number, (paper, title, cells) in enumerate(groups, start=1)
    ]


def every_cell(cells: Sequence[Cell]) -> Table:
    """The content of `replication.csv`."""
    columns = [
        Column("model", "Model", PLAIN, [cell.model for cell in cells]),
        Column("table", "Table", PLAIN, [cell.table for cell in cells]),
        Column("cell", "Cell", PLAIN, [cell.name for cell in cells]),
        *_value_columns(cells),
        *_status_columns(cells),
        Column("reason", "Reason", PLAIN, [cell.published.reason for cell in cells]),
        *_effect_columns(cells),
    ]
    return Table("replication", "Every cell", columns, shown=False)


def count_table(papers: Sequence[Replicated[Any]]) -> Table:
    counts = [Counter(cell.status for cell in replicated.cells) for replicated in papers]
    columns = [
        Column("model", "Model", PLAIN, [replicated.paper.model for replicated in papers]),
        Column("cells", "Cells", PLAIN, [count.total() for count in counts]),
        *(
            Column(status.lower(), status.capitalize(), PLAIN, [count[status] for count in counts])
            for status in STATUSES
        ),
    ]
    return Table("counts", "Cells by status", columns)
