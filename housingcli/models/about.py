"""What a reader is told about a model."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

Margin = Literal["sales", "prices", "timing"]
"""A response to a transaction tax that `validate` holds against real reforms."""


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
    misses: Mapping[Margin, str] = field(default_factory=dict)
    """Where its response to a transaction tax is not borne out. Results on the tax say so."""
