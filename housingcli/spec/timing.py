"""When a reform takes effect, and for how long."""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import model_validator

from housingcli.errors import InputError
from housingcli.numerics import Array
from housingcli.parsing.fields import Block, Number, setting


class Timing(Block):
    """When a reform applies. Time is in years from its announcement, which is a surprise."""

    announced: Number = setting(
        0.0, "Notice before the law starts to change.", "years", ge=0, le=100
    )
    phase_in: Number = setting(
        0.0, "Time over which it then changes evenly.", "years", ge=0, le=100
    )
    lasts: Number | None = setting(
        None,
        "Time from the start of the change until the old law returns. For ever if left out.",
        "years",
        gt=0,
        le=100,
    )

    @model_validator(mode="after")
    def _fully_phased_in(self) -> Self:
        if self.lasts is not None and self.lasts < self.phase_in:
            raise InputError("ends the reform before `phase_in` is complete", "lasts")
        return self

    @property
    def is_immediate(self) -> bool:
        """Whether the reform is whole at once, and for ever."""
        return self.settled == 0

    @property
    def settled(self) -> float:
        """The time at which the law changes for the last time."""
        return self.announced + (self.phase_in if self.lasts is None else self.lasts)

    def share(self, time: ArrayLike) -> Array:
        """The new law's weight at each time, from 0 to 1. A change counts from its own date."""
        since = np.asarray(time, dtype=float) - self.announced
        phased = np.clip(since / self.phase_in, 0, 1) if self.phase_in else since >= 0
        return np.asarray(phased * (since < (self.lasts or np.inf)), dtype=float)

    def mean_share(self, edges: ArrayLike) -> Array:
        """The mean of `share` over each period between `edges`."""
        times = np.asarray(edges, dtype=float)
        since = np.clip(times - self.announced, 0, self.lasts or np.inf)
        phasing = np.minimum(since, self.phase_in)
        area = since - phasing + (phasing**2 / (2 * self.phase_in) if self.phase_in else 0)
        return np.asarray(np.diff(area) / np.diff(times))

    def describe(self) -> str:
        """The timing as part of a sentence: 'with 1 year of notice, phased in over 4 years'."""

        def span(years: float) -> str:
            count, unit = (12 * years, "month") if years < 1 else (years, "year")
            return f"{count:.3g} {unit}{'' if f'{count:.3g}' == '1' else 's'}"

        parts = [f"with {span(self.announced)} of notice" if self.announced else "without notice"]
        parts += [f"phased in over {span(self.phase_in)}"] if self.phase_in else []
        return ", ".join([*parts, "for good" if self.lasts is None else f"for {span(self.lasts)}"])
