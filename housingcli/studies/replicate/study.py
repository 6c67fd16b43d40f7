"""The papers' printed numbers beside ours, cell by cell."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from housingcli.errors import InputError, suggest
from housingcli.results.figure import Figure
from housingcli.results.findings import Findings, Quantity
from housingcli.results.result import Result
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN
from housingcli.runtime import progress
from housingcli.studies.replicate.cells import (
    FAILS,
    MEANINGS,
    RULE,
    Cell,
    exhibits_of,
    replicable_models,
    replicate_model,
)

STATUSES = (*MEANINGS, FAILS)
_EFFECTS = {"published_effect": "Its effect", "computed_effect": "Our effect"}


def _cell_table(cells: Sequence[Cell], name: str, title: str) -> Table:
    """On screen the reasons are numbered footnotes, since many cells share one."""
    reasons = list(dict.fromkeys(filter(None, (cell.published.reason for cell in cells))))
    marks = [f"[{reasons.index(r) + 1}]" if (r := cell.published.reason) else "" for cell in cells]
    effects = [
        Column(
            key,
            label,
            PLAIN,
            [getattr(cell, key) for cell in cells],
            shown=not all(cell.is_level for cell in cells),
            signed=True,
        )
        for key, label in _EFFECTS.items()
    ]
    columns = [
        Column("model", "Model", PLAIN, [cell.model for cell in cells], shown=False),
        Column("table", "Table", PLAIN, [cell.table for cell in cells], shown=False),
        Column("cell", "Cell", PLAIN, [cell.name for cell in cells]),
        Column("published", "Published", PLAIN, [cell.published.value for cell in cells]),
        Column("computed", "Computed", PLAIN, [cell.computed for cell in cells]),
        *effects,
        Column("tolerance", "Tolerance", PLAIN, [cell.tolerance for cell in cells]),
        Column("status", "Status", PLAIN, [cell.status for cell in cells]),
        Column("footnote", "Why", PLAIN, marks, shown=bool(reasons)),
        Column("reason", "Reason", PLAIN, [cell.published.reason for cell in cells], shown=False),
    ]
    note = " ".join(f"[{n}] {reason.rstrip('.')}." for n, reason in enumerate(reasons, start=1))
    return Table(name, title, columns, note=note, saved=False)


def _count_table(statuses: dict[str, Counter[str]]) -> Table:
    columns = [
        Column("model", "Model", PLAIN, statuses),
        Column("cells", "Cells", PLAIN, [counts.total() for counts in statuses.values()]),
        *(
            Column(s.lower(), s.capitalize(), PLAIN, [counts[s] for counts in statuses.values()])
            for s in STATUSES
        ),
    ]
    return Table("counts", "Cells by status", columns)


def replicate(model: str | None = None) -> Result:
    """Recompute the published tables of one model, or of all."""
    models = replicable_models()
    if model is not None and model not in models:
        raise InputError(f"There is no model called '{model}'. {suggest(model, models, 'models')}")
    models = [model] if model else models
    cells = [cell for name in progress.track(models, "Papers") for cell in replicate_model(name)]
    groups: dict[str, list[Cell]] = {}
    for cell in cells:
        groups.setdefault(f"{cell.model}: {cell.table}", []).append(cell)
    shown = [
        _cell_table(group, f"table_{n}", title)
        for n, (title, group) in enumerate(groups.items(), 1)
    ]
    whole = _cell_table(cells, "replication", "Every cell")
    kept = [column for column in whole.columns if column.key != "footnote"]
    whole = replace(whole, columns=sorted(kept, key=lambda column: column.key in _EFFECTS))
    exhibits = [exhibit for name in models for exhibit in exhibits_of(name)]
    counts = {name: Counter(cell.status for cell in cells if cell.model == name) for name in models}
    total = Counter(cell.status for cell in cells)
    verdict = f"{total[FAILS]} that should agree do NOT" if total[FAILS] else "none fails"
    findings = Findings(
        "Compares the numbers printed in the papers with the same numbers computed now.",
        f"Of {len(cells)} cells, {total['agrees']} agree, {total['fitted']} were fitted, "
        f"{total['misprint']} are misprints and {total['differs']} differ; {verdict}.",
        [
            Quantity(status.lower(), status, PLAIN, total[status], shown=False)
            for status in STATUSES
        ],
        [
            *shown,
            *(exhibit for exhibit in exhibits if isinstance(exhibit, Table)),
            replace(whole, shown=False, saved=True),
            _count_table(counts),
        ],
        lambda: [exhibit for exhibit in exhibits if isinstance(exhibit, Figure)],
        notes=[
            " ".join(f"{status}: {meaning}." for status, meaning in MEANINGS.items()),
            RULE,
            *(
                ["The assignment model's cells rest on SYNTHETIC data for Helsinki."]
                if "assignment" in models
                else []
            ),
        ],
    )
    return Result("replicate", findings, options={"models": models})
