"""The manual's page on replication, written from the claims and the published values."""

import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from housingcli.studies.replicate.cells import MEANINGS, RULE, published_cells, replicable_models
from housingcli.studies.replicate.claims import CRITERIA, Verdict
from housingcli.studies.replicate.paper import CORROBORATION, Paper, load_paper

_OPENING = """\
# Replication

`housing replicate [MODEL]` tests each paper's claims, and recomputes every table and figure that
needs no private data. A terminal gets one screen: a model's claims with our results and verdicts,
or with no model the count for each paper. `--full` adds the criteria and every table.

| file | written | holds |
|---|---|---|
| `claims.csv` | always | Each claim with its criterion, our result and the verdict |
| `replication.csv`, `counts.csv` | always | Each printed number beside ours; their statuses |
| `exhibits.csv` | always | Each figure and table, with its file or why there is none |
| `MODEL_figure_N.png`, `.pdf` | `--plot` | The paper's Figure N, such as `inaction_figure_4_1` |
| `MODEL_table_N.tex` | `--latex` | The paper's Table N, published beside computed |
| `claims.tex` | `--latex` | The claims |
| `table_N.tex` | `--latex` | The same cells, numbered through the run and not as in the paper |
| `replication.html` | with either | The claims, then the figures and tables in the paper's order |

The command exits with 3 if a printed number that should agree does not. A failed claim changes
neither the exit code nor the result `fails`; `claims_hold`, `claims_partly` and `claims_fail` count
the verdicts. The claims and the published values are in `housingcli/studies/replicate/`, and no
model reads them. `python -m housingcli.replication` makes this page from them, and the tests check
its verdicts and statuses against a fresh run.
"""


def _markdown(headings: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    heading, *body = (f"| {' | '.join(map(str, row))} |" for row in (headings, *rows))
    return "\n".join([heading, "|---" * (heading.count("|") - 1) + "|", *body])


def counts_table() -> str:
    """Count each paper's claims by verdict, and its cells by status."""
    rows = []
    for model in replicable_models():
        claims = load_paper(model).claims
        verdicts = Counter(claim.documented for claim in claims)
        statuses: Counter[str] = Counter(cell.status for cell in published_cells(model).values())
        by_verdict = [len(claims), *(verdicts[verdict] for verdict in Verdict)]
        by_status = [statuses.total(), *(statuses[status] for status in MEANINGS)]
        rows.append([f"`{model}`", *by_verdict, *by_status])
    return _markdown(["model", "claims", *Verdict, "cells", *MEANINGS], rows)


def _claim_table(paper: Paper[Any]) -> str:
    other = f"`{paper.corroborating_example}`" if paper.corroborating_example else "other reading"
    rows = []
    for claim in paper.claims:
        notes = [f"{other}: {claim.documented_alternative}"] if claim.documented_alternative else []
        notes += [claim.caveat.value] if claim.caveat else []
        rows.append([claim.key, claim.statement, claim.documented, "; ".join(notes)])
    return _markdown(["no.", "claim", "verdict", "note"], rows)


def _reason_table(model: str) -> str:
    tables: dict[tuple[str, str], list[str]] = {}
    for (table, _), cell in published_cells(model).items():
        if cell.reason:
            tables.setdefault((cell.status, cell.reason), []).append(table)
    rows = [
        [status, len(places), "; ".join(dict.fromkeys(places)), reason]
        for (status, reason), places in sorted(tables.items())
    ]
    return _markdown(["status", "cells", "where", "why"], rows)


def _section(paper: Paper[Any]) -> Iterator[str]:
    yield f"## `{paper.model}`: {paper.authors}"
    if paper.synthetic:
        yield paper.synthetic
    if example := paper.corroborating_example:
        yield f"`{example}` was built with the paper's results known. It is {CORROBORATION}."
    yield _claim_table(paper)
    yield _reason_table(paper.model)
    if missing := [exhibit.label for exhibit in paper.exhibits if exhibit.is_missing]:
        yield f"Not reproduced: {', '.join(missing)}."


def page() -> str:
    meanings = "\n".join(f"- **{status}**: {meaning}." for status, meaning in MEANINGS.items())
    paragraphs = [
        _OPENING.rstrip(),
        "## Claims and cells",
        counts_table(),
        textwrap.fill(CRITERIA, 100),
        "A *cell* is one printed number, and has one of these statuses:",
        meanings,
        textwrap.fill(RULE, 100),
        *(part for model in replicable_models() for part in _section(load_paper(model))),
    ]
    return "\n\n".join(paragraphs) + "\n"
