"""What the package knows of one paper, and that paper's replication."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from importlib import import_module
from typing import Any, Generic

from housingcli.models.common.reuse import reusing
from housingcli.results.figure import Figure
from housingcli.results.table import Table
from housingcli.runtime import progress
from housingcli.studies.replicate import Recomputed
from housingcli.studies.replicate.cells import Cell, judge, published_cells
from housingcli.studies.replicate.claims import Claim, Outcome, Runs, Verdict
from housingcli.studies.replicate.exhibits import Exhibit

CORROBORATION = "corroboration by a different specification and not replication"


@dataclass(frozen=True)
class Paper(Generic[Runs]):
    model: str
    authors: str
    runs: Callable[[], Runs]
    recompute: Callable[[Runs], Recomputed]
    row_names: Mapping[str, str]
    """Regular expressions and their replacements, which in turn make a cell's name readable."""
    claims: Sequence[Claim[Runs]]
    exhibits: Sequence[Exhibit[Runs]]
    further_tables: Callable[[Runs], Sequence[Table]] = lambda runs: ()
    """Numbers that the paper draws or discusses, and does not print."""
    synthetic: str = ""
    """If the claims and cells rest on made-up data: the sentence that says so."""
    corroborating_example: str = ""
    """If the claims' alternatives come from another specification: the name of its example."""

    def file_name(self, label: str) -> str:
        """Name the files of a part of the paper: `inaction_table_3_1` for 'Table 3.1'."""
        return "_".join([self.model, *re.findall(r"[a-z0-9]+", label.lower())])

    def heading(self, exhibit: Exhibit[Runs]) -> str:
        return f"{exhibit.label} of {self.authors}: {exhibit.title}"

    def row_name(self, cell: Cell) -> str:
        name = cell.name
        for pattern, replacement in self.row_names.items():
            name = re.sub(pattern, replacement, name)
        name = re.sub(r", (%|% change|points)$", r" (\1)", name).replace(", ", "; ")
        return name[0].upper() + name[1:]


def load_paper(model: str) -> Paper[Any]:
    paper: Paper[Any] = import_module(f"housingcli.studies.replicate.{model}").PAPER
    return paper


class _StageReporter(progress.Reporter):
    """Shows the progress of a stage's runs under its label. Their notices, but for the one on
    compiling, are about specs that the user did not write."""

    def __init__(self, label: str) -> None:
        self.label = label
        self.outer = progress.current()

    def notice(self, text: str) -> None:
        if text == progress.COMPILING:
            self.outer.notice_once(text)

    def step(self, label: str, done: int, total: int | None) -> None:
        self.outer.step(f"{self.label}. {label}", done, total)


@contextmanager
def _stage(label: str) -> Iterator[None]:
    progress.step(label, 0)
    with progress.reporting_to(_StageReporter(label)):
        yield


@dataclass(frozen=True)
class Replicated(Generic[Runs]):
    """One paper, recomputed. Only its figures may need further solutions."""

    paper: Paper[Runs]
    runs: Runs
    cells: Sequence[Cell]
    outcomes: Sequence[tuple[Claim[Runs], Outcome]]
    further_tables: Sequence[Table]

    @property
    def verdicts(self) -> Counter[Verdict]:
        return Counter(outcome.verdict for _, outcome in self.outcomes)

    @property
    def alternative_verdicts(self) -> Counter[Verdict]:
        alternatives = (outcome.alternative for _, outcome in self.outcomes)
        return Counter(alternative.verdict for alternative in alternatives if alternative)

    @reusing()
    def figures(self) -> list[Figure]:
        """Make the paper's figures under its own numbers, after any that have an older name."""
        paper = self.paper
        numbered: list[Figure] = []
        released: list[Figure] = []
        for exhibit in paper.exhibits:
            if exhibit.draw is None:
                continue
            with _stage(f"Replicating {paper.model}: {exhibit.label}"):
                drawn = exhibit.draw(self.runs)
            note = f"{exhibit.remark} {drawn.note}".strip()
            drawn = replace(drawn, title=paper.heading(exhibit), note=note)
            numbered.append(replace(drawn, name=paper.file_name(exhibit.label)))
            if exhibit.released_name:
                released.append(replace(drawn, name=exhibit.released_name))
        return [*sorted(released, key=lambda drawn: drawn.name), *numbered]


@reusing()
def replicate_paper(paper: Paper[Runs]) -> Replicated[Runs]:
    """Recompute a paper's cells, and test its claims."""
    runs = paper.runs()
    with _stage(f"Replicating {paper.model}: tables"):
        cells = judge(paper.model, published_cells(paper.model), paper.recompute(runs))
        further_tables = paper.further_tables(runs)
    outcomes = []
    for place, claim in enumerate(paper.claims, start=1):
        with _stage(f"Replicating {paper.model}: claim {place} of {len(paper.claims)}"):
            outcomes.append((claim, claim.test(runs)))
    return Replicated(paper, runs, cells, outcomes, further_tables)
