"""The other defensible choices under which `robustness` asks a question again."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Variant:
    choice: str
    """What is varied, in a few words: 'period'. Several variants may share it."""
    label: str
    """This alternative: '5 years'."""
    edits: Mapping[str, object]
    """Dotted keys and values, as `--set`: they are applied before calibration."""
    is_second_opinion: bool = False
    """Whether `welfare` itself should say if this changes the sign of a group's gain."""
