"""The measured effects of real reforms, from `observed.yaml`. No solver reads them."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal

from pydantic import Field

from housingcli.models.about import Margin
from housingcli.parsing.fields import Block, Flag, Rate, Text
from housingcli.parsing.messages import validate
from housingcli.parsing.yaml_text import parse_yaml
from housingcli.spec.timing import Timing

Outcome = Literal["sales", "prices", "month_before", "month_after", "during"]
"""Lasting sales and prices; then sales around a change in the law, and while it lasts."""


class RealReform(Block):
    name: Text
    before: Rate
    after: Rate
    timing: Timing = Field(default_factory=Timing)
    assumed: Text
    """What it takes to put the reform to a model as a flat tax."""
    home_of: tuple[Text, ...] = ()
    """The examples that describe its setting."""


class Finding(Block):
    outcome: Outcome
    effect: Rate | None = None
    """None if the study found no significant effect."""
    range: tuple[Rate, Rate] | None = None
    remark: Text = ""
    reform: Text | None = None
    """In place of the study's."""
    chosen_for: tuple[Text, ...] = ()
    """The examples in which a parameter was chosen with this finding in view."""


class Study(Block):
    authors: Text
    journal: Text = ""
    source: Text
    reform: Text | None = None
    kind: Literal["reform", "model", "assumption"] = "reform"
    findings: tuple[Finding, ...]


class Example(Block):
    sales: Text
    sales_base: Text | None = None
    """What `sales` is a share of, if a reform changes that too."""
    prices: Text | None = None
    edits: dict[str, Any] = Field(default_factory=dict)
    """As `--set`."""
    margins: tuple[Margin, ...] = ("sales", "prices")
    """Timing needs a `path` that goes by the month."""
    ranges: tuple[Text, ...] = ()
    assumes_response: Flag = False
    """Its response to the tax is an input, so that no row of it is evidence."""


class Catalogue(Block):
    reforms: dict[str, RealReform]
    studies: tuple[Study, ...]
    examples: dict[str, Example]
    not_compared: tuple[Text, ...]


@dataclass(frozen=True)
class Observation:
    study: Study
    finding: Finding
    reform: RealReform | None
    """None if the rates are not known."""

    @property
    def margin(self) -> Margin:
        outcome = self.finding.outcome
        return outcome if outcome == "sales" or outcome == "prices" else "timing"

    @property
    def short_authors(self) -> str:
        first, comma, _ = self.study.authors.partition(",")
        year = self.study.authors.rpartition(" ")[2]
        return f"{first} et al. {year}" if comma else self.study.authors


@cache
def catalogue() -> Catalogue:
    path = Path(__file__).with_suffix(".yaml")
    return validate(Catalogue, parse_yaml(path.read_text(encoding="utf-8"), path.name)[0])


def observations(outcome: Outcome | None = None) -> list[Observation]:
    reforms = catalogue().reforms
    return [
        Observation(
            study, finding, reforms[key] if (key := finding.reform or study.reform) else None
        )
        for study in catalogue().studies
        for finding in study.findings
        if outcome in (None, finding.outcome)
    ]
