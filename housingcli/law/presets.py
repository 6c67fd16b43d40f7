"""The tax law of real places, by name, or by place and date."""

import re
from datetime import date
from functools import cache
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator

from housingcli.errors import InputError, suggest
from housingcli.law.bands import STANDARD, Rates
from housingcli.parsing.fields import Block, Text
from housingcli.parsing.messages import validate
from housingcli.parsing.yaml_text import parse_yaml

COLLECTED = date(2026, 12, 18)
"""The day on which the sources were read. Each preset is as recent as its source."""


def parse_day(value: object) -> date:
    try:
        if re.fullmatch(r"\d{4}-\d\d-\d\d", str(value).strip()):
            return date.fromisoformat(str(value).strip())
    except ValueError:
        pass
    raise InputError("must be a date as year-month-day, such as 2025-04-01")


Day = Annotated[date, BeforeValidator(parse_day)]
Period = tuple[Day | None, Day | None]
"""The first and last days on which a law held. Either is None where it is not known."""


def day_text(day: date) -> str:
    return f"{day.day} {day:%B %Y}"


def _period_text(first: date | None, last: date | None) -> str:
    if first and last:
        return (
            f"as on {day_text(last)}" if first == last else f"{day_text(first)} to {day_text(last)}"
        )
    return f"from {day_text(first)}" if first else f"until {day_text(last or COLLECTED)}"


def _covers(period: Period, day: date) -> bool:
    first, last = period
    return (first or date.min) <= day <= (last or date.max)


class Omission(Block):
    """Rates for some buyers that the law is known to have had, and that a preset does not hold."""

    rates: Text
    period: Period = (None, None)

    def applies_on(self, day: date) -> bool:
        return _covers(self.period, day)

    def describe(self) -> str:
        return f"{self.rates} ({_period_text(*self.period)})" if any(self.period) else self.rates


class Preset(Block):
    title: Text
    label: Text = "transfer tax"
    """What people there call the tax, within a sentence."""
    place: Text | None
    periods: list[Period]
    currency: Text
    source: Text
    schedule: Rates
    plus: tuple[Rates, ...] = ()
    """Further taxes on the same sale."""
    buyers: dict[str, list[Rates]] | None = None
    """The whole tax of each kind of buyer that does not pay the standard one."""
    only_for: Text = ""
    """The buyers to whom this tax is limited, in words; empty if it applies to all."""
    omits: tuple[Omission, ...] = ()
    remark: Text = ""

    @property
    def dates(self) -> str:
        return "; ".join(_period_text(*period) for period in self.periods)

    @property
    def remarks(self) -> str:
        """The remark, and a sentence on the rates that are left out."""
        omitted = " and ".join(omission.describe() for omission in self.omits)
        return f"{self.remark} It lacks {omitted}.".strip() if omitted else self.remark

    @property
    def kinds(self) -> list[str]:
        return list(self.buyers or ())

    def parts(self, kind: str = STANDARD) -> list[Rates]:
        return (self.buyers or {}).get(kind, [self.schedule, *self.plus])

    def period_at(self, day: date) -> Period | None:
        return next((period for period in self.periods if _covers(period, day)), None)


@cache
def presets() -> dict[str, Preset]:
    path = Path(__file__).with_name("schedules.yaml")
    document: Any = parse_yaml(path.read_text(encoding="utf-8"), path.name)[0]
    return {name: validate(Preset, entry) for name, entry in document.items()}


def places() -> list[str]:
    return list(dict.fromkeys(preset.place for preset in presets().values() if preset.place))


def named_preset(name: str) -> Preset:
    if name not in presets():
        hint = suggest(name, presets(), "presets")
        if name in places():
            hint += f" Or choose by date: {name}@{COLLECTED}."
        raise InputError(f"there is no preset schedule '{name}'. {hint}")
    return presets()[name]


def in_force(place: str, day: date) -> str:
    """The name of a place's law on a day; past its last known law, that one.

    Where two presets cover a day, the later in the list holds more kinds of buyer, and is taken.
    """
    if place not in places():
        raise InputError(f"there is no place '{place}'. {suggest(place, places(), 'places', 50)}")
    known = {name: preset for name, preset in reversed(presets().items()) if preset.place == place}
    ends = {name: preset.periods[-1][1] or date.max for name, preset in known.items()}
    starts = {name: preset.periods[-1][0] or date.min for name, preset in known.items()}
    # An older preset of standard rates may have no last day, though newer ones have followed it.
    latest = max(starts, key=starts.__getitem__)
    if day > ends[latest]:
        return latest
    for name, preset in known.items():
        if preset.period_at(day):
            return name
    covered = ", ".join(f"{name} ({preset.dates})" for name, preset in reversed(known.items()))
    raise InputError(f"no preset holds the law of {place} on {day_text(day)}. There are: {covered}")
