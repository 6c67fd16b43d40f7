"""When a reform takes effect, and for how long."""

from collections.abc import Callable
from typing import Annotated, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import BeforeValidator, model_validator

from housingcli.errors import InputError
from housingcli.numerics import Array
from housingcli.parsing.fields import REQUIRED, Block, Flag, Number, setting
from housingcli.parsing.messages import validate

_DATES = ("announced", "phase_in", "lasts")
"""Every model that has a path honours these keys. The others are optional: see `optional_keys`."""


class Cap(Block):
    cap: Number = setting(
        REQUIRED, "The most by which a bill rises until the sale.", "currency a year", ge=0
    )


def _switch_or_cap(given: object) -> bool | Cap:
    if isinstance(given, dict | Cap):
        return validate(Cap, given)
    if (word := str(given).lower()) not in ("true", "yes", "on", "false", "no", "off"):
        raise InputError("must be true, false or {cap: AMOUNT}")
    return word in ("true", "yes", "on")


class Timing(Block):
    """When a reform applies. Time is in years from its announcement, which is a surprise."""

    announced: Number = setting(
        0.0, "Notice before the law starts to change.", "years", ge=0, le=100
    )
    phase_in: Number = setting(
        0.0,
        "Time over which the law then moves evenly from the old to the new.",
        "years",
        ge=0,
        le=100,
    )
    lasts: Number | None = setting(
        None,
        "Time from the start of the change until the old law returns. For ever if left out.",
        "years",
        gt=0,
        le=100,
    )
    grandfather: Flag = setting(
        False,
        "Whether those who are landlords at the announcement keep the old income tax until they "
        "next buy or sell. A model with no landlords refuses it.",
    )
    credit: Number = setting(
        0.0,
        "Owners who bought within this many years may set the duty that they paid against a rise "
        "in their yearly bill. The credit falls evenly with the time since the purchase, to "
        "nothing at this limit.",
        "years",
        ge=0,
        le=50,
    )
    at_next_sale: Annotated[bool | Cap, BeforeValidator(_switch_or_cap)] = setting(
        False,
        "Whether a home keeps its old yearly bill until it is sold. With `{cap: AMOUNT}`, falls "
        "apply at once and rises up to that amount.",
    )

    @model_validator(mode="after")
    def _fully_phased_in(self) -> Self:
        if self.lasts is not None and self.lasts < self.phase_in:
            raise InputError("ends the reform before `phase_in` is complete", "lasts")
        return self

    @property
    def optional_keys(self) -> list[str]:
        """The keys in use that only some models honour, which list them in `Spec.timing_keys`."""
        fields = type(self).model_fields
        return [key for key, value in self if key not in _DATES and value != fields[key].default]

    @property
    def is_immediate(self) -> bool:
        """Whether the reform is whole at once, for everyone, and for ever."""
        return self.settled == 0 and not self.optional_keys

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

    def describe(
        self, briefly: bool = False, money: Callable[[float], str] = "{:,.10g}".format
    ) -> str:
        """The timing as part of a sentence: 'with 1 year of notice, phased in over 4 years'. Said
        `briefly`, it leaves out that there is no notice, or no end."""

        def span(years: float) -> str:
            count, unit = (12 * years, "month") if years < 1 else (years, "year")
            return f"{count:.3g} {unit}{'' if f'{count:.3g}' == '1' else 's'}"

        parts = [f"with {span(self.announced)} of notice" if self.announced else "without notice"]
        parts += [f"phased in over {span(self.phase_in)}"] if self.phase_in else []
        parts.append("for good" if self.lasts is None else f"for {span(self.lasts)}")
        if self.grandfather:
            parts.append("with existing landlords grandfathered")
        if self.credit:
            parts.append(f"with a credit for duty paid in the last {span(self.credit)}")
        if isinstance(self.at_next_sale, Cap):
            cap = money(self.at_next_sale.cap)
            parts.append(f"with rises capped at {cap} until the next sale")
        elif self.at_next_sale:
            parts.append("with each home keeping its old bill until its next sale")
        if briefly:
            parts = [part for part in parts if part not in ("without notice", "for good")]
        return ", ".join(parts)
