"""What a reader is told about a model."""

from dataclasses import dataclass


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
