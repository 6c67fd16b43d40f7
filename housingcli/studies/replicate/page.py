"""The manual's page on replication, written from the published values."""

import textwrap
from collections import Counter

from housingcli.studies.replicate.cells import MEANINGS, RULE, published_cells, replicable_models

_OPENING = """\
# Replication

`housing replicate [MODEL]` recomputes every table of the papers that needs no private data. It
prints each cell's published value, computed value, tolerance and status, and exits with 3 if a cell
that should agree does not. The published values are in `housingcli/studies/replicate/published/`;
no model reads them. The tests and this page (`python -m housingcli.replication`) come from there.
"""


def counts_table() -> str:
    lines = [f"| model | cells | {' | '.join(MEANINGS)} |", "|---" * 6 + "|"]
    for model in replicable_models():
        counts: Counter[str] = Counter(cell.status for cell in published_cells(model).values())
        numbers = [counts.total(), *(counts[status] for status in MEANINGS)]
        lines.append(f"| `{model}` | {' | '.join(map(str, numbers))} |")
    return "\n".join(lines)


def page() -> str:
    meanings = [f"- **{status}**: {meaning}." for status, meaning in MEANINGS.items()]
    lines = [_OPENING, *meanings, "", textwrap.fill(RULE, 100), "", counts_table()]
    for model in replicable_models():
        tables: dict[tuple[str, str], list[str]] = {}
        for (table, _), cell in published_cells(model).items():
            if cell.reason:
                tables.setdefault((cell.status, cell.reason), []).append(table)
        lines += ["", f"## `{model}`", "", "| status | cells | where | why |", "|---|---|---|---|"]
        for (status, reason), places in sorted(tables.items()):
            where = "; ".join(dict.fromkeys(places))
            lines.append(f"| {status} | {len(places)} | {where} | {reason} |")
    return "\n".join(lines) + "\n"
