"""What a reader is told about a model."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

Margin = Literal["sales", "prices", "timing"]
"""A response to a transaction tax that `validate` holds against real reforms."""


@dataclass(frozen=True)
class Miss:
    """A response that real reforms do not bear out. Results on the transaction tax say so."""

    margin: Margin
    sentence: str
    applies: Callable[[Any], bool] = lambda spec: True


@dataclass(frozen=True)
class About:
    title: str
    question: str
    """The policy question that the model answers."""
    citation: str
    limits: tuple[str, ...]
    """What its numbers cannot tell you, a sentence each."""
    tax_range: str
    """The FROM:TO[:STEP] that `laffer` and `report` use when none is given."""
    misses: tuple[Miss, ...] = ()
    interval_faults: Mapping[str, str] = field(default_factory=dict)
    """A sentence for each result whose bootstrap interval is known to cover too rarely."""
    special_case: Callable[[Any], "About | None"] = lambda spec: None
    """Another description, for a spec to which the title and limits above do not apply."""

    def suited_to(self, spec: object) -> "About":
        return self.special_case(spec) or self

    def misses_of(self, spec: object) -> dict[Margin, str]:
        return {miss.margin: miss.sentence for miss in self.misses if miss.applies(spec)}
