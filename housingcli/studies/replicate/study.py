"""The replication package: the papers' claims, tables and figures beside ours."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from housingcli.errors import InputError, suggest
from housingcli.results.brief import Brief
from housingcli.results.findings import Findings, Quantity
from housingcli.results.result import Result
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN
from housingcli.studies.replicate import cell_tables, claim_tables
from housingcli.studies.replicate.cells import FAILS, MEANINGS, RULE, replicable_models
from housingcli.studies.replicate.claim_tables import Papers
from housingcli.studies.replicate.claims import CRITERIA, Verdict
from housingcli.studies.replicate.page import Files, render_page
from housingcli.studies.replicate.paper import (
    CORROBORATION,
    Replicated,
    load_paper,
    replicate_paper,
)

_CLAIM_COUNTS = {
    Verdict.HOLDS: ("claims_hold", "claims that hold"),
    Verdict.PARTLY: ("claims_partly", "claims that hold partly"),
    Verdict.FAILS: ("claims_fail", "claims that fail"),
}
_VERDICT_VERBS = {
    Verdict.HOLDS: ("holds", "hold"),
    Verdict.PARTLY: ("holds partly", "hold partly"),
    Verdict.FAILS: ("fails", "fail"),
}
_STATUS_VERBS = {
    "agrees": ("agrees", "agree"),
    "fitted": ("was fitted", "were fitted"),
    "misprint": ("is a misprint", "are misprints"),
    "differs": ("is a known gap", "are known gaps"),
    FAILS: ("that should agree does NOT", "that should agree do NOT"),
}


@dataclass(frozen=True, repr=False)
class Replication(Result):
    """A result that is a `results.files.Package`."""

    papers: Papers = ()

    def further_latex(self) -> Sequence[Table]:
        return cell_tables.tables_in_sequence(self.papers)

    def pages(self, written: Files) -> dict[str, str]:
        return {"replication.html": render_page(self.findings, self.papers, written)}


def _tally(counts: Mapping[Any, int], verbs: Mapping[Any, tuple[str, str]]) -> str:
    """Put counts in words, given each one's singular and plural verb: '4 hold and 1 fails'."""
    *others, last = (
        f"{counts[key]} {singular if counts[key] == 1 else plural}"
        for key, (singular, plural) in verbs.items()
        if counts[key]
    )
    return f"{', '.join(others)} and {last}" if others else last


def _answer(papers: Papers, verdicts: Counter[Verdict], statuses: Counter[str]) -> str:
    whose = f"by {papers[0].paper.authors}" if len(papers) == 1 else f"in {len(papers)} papers"
    paragraphs = [f"Of {verdicts.total()} claims {whose}, {_tally(verdicts, _VERDICT_VERBS)}."]
    for replicated in papers:
        paper = replicated.paper
        if paper.corroborating_example:
            tally = _tally(replicated.alternative_verdicts, _VERDICT_VERBS)
            paragraphs.append(
                f"For {paper.model} with {paper.corroborating_example}, {tally}. That example was "
                f"built with the paper's results known: it is {CORROBORATION}."
            )
        if paper.synthetic:
            paragraphs.append(paper.synthetic)
    paragraphs.append(f"Of {statuses.total()} printed numbers, {_tally(statuses, _STATUS_VERBS)}.")
    return "\n".join(paragraphs)


def _exhibit_table(papers: Papers) -> Table:
    """List every figure and table of the papers, with our file or the reason why there is none."""
    rows = [
        (
            paper.model,
            exhibit.label,
            exhibit.title,
            "" if exhibit.is_missing else paper.file_name(exhibit.label),
            exhibit.remark,
        )
        for paper in (replicated.paper for replicated in papers)
        for exhibit in paper.exhibits
    ]
    keys = ("model", "exhibit", "title", "file", "remark")
    columns = [
        Column(key, key.capitalize(), PLAIN, values)
        for key, values in zip(keys, zip(*rows, strict=True), strict=True)
    ]
    return Table("exhibits", "The papers' figures and tables", columns, shown=False)


def as_result(papers: Sequence[Replicated[Any]]) -> Replication:
    """Gather replicated papers into one result."""
    cells = [cell for replicated in papers for cell in replicated.cells]
    statuses = Counter(cell.status for cell in cells)
    verdicts = sum((replicated.verdicts for replicated in papers), Counter[Verdict]())
    quantities = [
        Quantity(status.lower(), status, PLAIN, statuses[status], shown=False)
        for status in cell_tables.STATUSES
    ]
    quantities += [
        Quantity(key, label, PLAIN, verdicts[verdict], shown=False)
        for verdict, (key, label) in _CLAIM_COUNTS.items()
    ]
    tables = [
        claim_tables.reading_table(papers),
        *(table for replicated in papers for table in cell_tables.paper_tables(replicated)),
        cell_tables.every_cell(cells),
        cell_tables.count_table(papers),
        claim_tables.saved_table(papers),
        _exhibit_table(papers),
    ]
    if len(papers) == 1:
        on_screen = claim_tables.screen_table(papers[0])
    else:
        on_screen = claim_tables.overview_table(papers)
    meanings = " ".join(f"{status}: {meaning}." for status, meaning in MEANINGS.items())
    findings = Findings(
        "Tests the papers' claims, and compares the numbers printed in them with ours.",
        _answer(papers, verdicts, statuses),
        quantities,
        tables,
        lambda: [figure for replicated in papers for figure in replicated.figures()],
        notes=[CRITERIA, f"A cell is one printed number. {meanings}", RULE],
        brief=Brief(tables=[on_screen]),
    )
    models = [replicated.paper.model for replicated in papers]
    return Replication("replicate", findings, options={"models": models}, papers=papers)


def replicate(model: str | None = None) -> Result:
    """Test the claims and recompute the tables of one model's paper, or of all."""
    models = replicable_models()
    if model is not None and model not in models:
        raise InputError(f"There is no model called '{model}'. {suggest(model, models, 'models')}")
    return as_result([replicate_paper(load_paper(name)) for name in ([model] if model else models)])
