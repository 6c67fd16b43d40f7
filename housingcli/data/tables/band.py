"""One row of a table by band."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Band:
    place: str
    """Where the row is, for messages."""
    above: float
    up_to: float
    """Infinite for an open band."""
    count: float
    value: float = math.nan
    """The total value. It is NaN where the table does not give it, and so is `tax`."""
    tax: float = math.nan
    group: object = None
    """The row's cell in the column of groups, such as the kind of buyer."""
    part: tuple[object, ...] = ()
    """The row's cells in the columns that are summed over."""
    segment: object = None
    """The separate market to which the row belongs, if the table has several."""

    @property
    def series(self) -> tuple[object, ...]:
        """What the bands of one run from the lowest price to the highest have in common."""
        return self.segment, self.group, self.part

    @property
    def text(self) -> str:
        top = f"to {self.up_to:,.10g}" if math.isfinite(self.up_to) else "and over"
        return f"{self.above:,.10g} {top}"

    @property
    def rough_value(self) -> float:
        """The total value, or else what the limits suggest."""
        if self.value > 0:
            return self.value
        top = self.up_to if math.isfinite(self.up_to) else 2 * self.above
        return self.count * (self.above + top) / 2


def unit_factor(bands: Sequence[Band]) -> float:
    """The power of ten by which values must be multiplied for their means to be in their bands."""
    closed = [b for b in bands if b.count > 0 and b.value > 0 and math.isfinite(b.up_to)]
    ratios = [(b.above + b.up_to) / 2 / (b.value / b.count) for b in closed]
    return 10.0 ** round(math.log10(np.median(ratios))) if ratios else 1.0
