"""What a number measures, and how it reads to a person. Files always keep the raw number."""

import math
from dataclasses import dataclass, replace

from housingcli.results import wording

UNDEFINED = "n/a"


@dataclass(frozen=True)
class Unit:
    text: str = ""
    percent: bool = False
    """Stored as a fraction and shown as a percentage."""
    decimals: int | None = None
    """None shows four significant digits."""
    is_money: bool = False
    millions_of: str | None = None
    """If amounts are shown in the millions that `text` names: the unit that they are stored in."""
    currency: str | None = None
    """If this is set, amounts are shown as a sentence gives them: £3.42bn."""
    worded: bool = False
    """Whether the values are numbers that are already put in words, and line up as numbers do."""

    @property
    def stored(self) -> str:
        """The unit of the number in JSON and CSV."""
        if self.millions_of is not None:
            return self.millions_of
        return f"fraction {self.text}".strip() if self.percent else self.text or "number"

    @property
    def shown(self) -> str:
        return f"% {self.text}".strip() if self.percent else self.text

    def with_decimals(self, decimals: int) -> "Unit":
        return replace(self, decimals=decimals)

    def in_millions(self, decimals: int) -> "Unit":
        return replace(self, text=f"million {self.text}", decimals=decimals, millions_of=self.text)

    def format(self, value: object, signed: bool = False) -> str:
        if isinstance(value, list | tuple):
            return ", ".join(self.format(item, signed) for item in value)
        if isinstance(value, bool):
            return "yes" if value else "no"
        if not isinstance(value, int | float):
            return UNDEFINED if value is None else str(value)
        if not math.isfinite(value):
            return UNDEFINED
        if self.currency is not None:
            return wording.amount(value, self.currency, signed=signed)
        number = value * 100 if self.percent else value / 1e6 if self.millions_of else value
        text = f"{number:z,{self._precision(number)}}"
        sign = "+" if signed and number > 0 and text.strip("0.") else ""
        return f"{sign}{text}{'%' if self.percent else ''}"

    def _precision(self, number: float) -> str:
        if self.decimals is not None:
            # An amount in thousands or millions must not round away to nothing.
            vanishes = not self.percent and 1e-5 < abs(number) < 10.0 ** (1 - self.decimals)
            return ".2g" if vanishes and self.decimals < 2 else f".{self.decimals}f"
        return ".0f" if isinstance(number, int) or abs(number) >= 1000 else ".4g"

    def phrase(self, value: object, signed: bool = False) -> str:
        """The number with its unit, for a sentence."""
        return f"{self.format(value, signed)} {self.text}".strip()


PLAIN = Unit()


def percent(of: str = "", decimals: int = 1) -> Unit:
    """For example `percent("of households")`."""
    return Unit(of, percent=True, decimals=decimals)


def money(currency: str, per: str = "", decimals: int = 0) -> Unit:
    """For example `money("EUR", "per household and year")`."""
    return Unit(f"{currency or 'currency units'} {per}".strip(), decimals=decimals, is_money=True)


def rounded_money(currency: str, per: str = "") -> Unit:
    """For the short tables and key numbers of a brief, which no file holds."""
    return Unit(per, is_money=True, currency=currency)
