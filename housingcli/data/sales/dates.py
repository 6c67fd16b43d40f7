"""The dates of a register, and the time they cover.

Whether the day or the month comes first is never guessed.
"""

import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from datetime import date, datetime, timedelta

from housingcli.errors import InputError

_TIME = re.compile(r"[ T,]+\d{1,2}:\d\d.*$|\.0$")
_YEAR_LAST = re.compile(r"(\d{1,2})[-/. ]+(\d{1,2})[-/. ]+(\d{4}|\d\d)")
_SPREADSHEET_ZERO = date(1899, 12, 30)
_FORMATS = (
    *("%Y %m %d", "%Y %m", "%Y", "%d %b %Y", "%d %B %Y", "%d %b %y"),
    *("%b %d %Y", "%B %d %Y", "%b %Y", "%B %Y"),
)


class Dates:
    def __init__(self, day_first: bool | None) -> None:
        self.day_first, self.has_months = day_first, False

    def settle_order(self, texts: Iterable[str]) -> None:
        if self.day_first is not None:
            return
        found = [m for text in texts if (m := _YEAR_LAST.fullmatch(_TIME.sub("", text)))]
        if any(int(match[1]) > 12 or "." in match[0] for match in found):
            self.day_first = True
        elif any(int(match[2]) > 12 for match in found):
            self.day_first = False
        elif doubtful := [match[0] for match in found if int(match[1]) != int(match[2])]:
            raise InputError(
                f"the date '{doubtful[0]}' could have the day or the month first. Say which: "
                "true or false.",
                "data.day_first",
            )

    def parse(self, cell: str) -> date | None:
        text = _TIME.sub("", cell)
        self.has_months |= len(text) > 4
        if re.fullmatch(r"[2-6]\d{4}", text):
            return _SPREADSHEET_ZERO + timedelta(int(text))
        with suppress(ValueError):
            return date.fromisoformat(text)
        formats: Iterable[str] = _FORMATS
        if _YEAR_LAST.fullmatch(text):
            order = "%m %d" if self.day_first is False else "%d %m"
            formats = (f"{order} %Y", f"{order} %y")
        for form in formats:
            with suppress(ValueError):
                return datetime.strptime(re.sub(r"[-/., ]+", " ", text), form).date()
        return None


def _months_covered(days: Collection[int], sales: int, touched: int) -> float:
    """Whole months, unless the first and the last are partial, as from 6 April to 5 April."""
    if sales < 100 or len(days) <= 2 * touched:
        return touched
    by_days = (max(days) - min(days) + 1) * (sales + 1) / (sales - 1) * 12 / 365.25
    if by_days > touched - 0.5:
        return touched
    return round(by_days) if by_days > 1 and abs(by_days - round(by_days)) < 0.2 else by_days


def years_covered(
    days: Collection[int], sales: int, has_months: bool, notes: list[str], warnings: list[str]
) -> float:
    """`days` are the ordinals of the days with a sale. Adds to `notes` and `warnings`."""
    if not days:
        notes.append("The register is taken as one year's sales (data.date or data.years).")
        return 1.0
    dates = sorted(map(date.fromordinal, days))
    each, seen = (1 if has_months else 12), {12 * day.year + day.month for day in dates}
    touched = max(seen) - min(seen) + each
    months = _months_covered(days, sales, touched)
    span = f"{dates[0]} to {dates[-1]}" if has_months else f"{dates[0].year} to {dates[-1].year}"
    notes.append(f"The sales run from {span}, taken as {months:.4g} months. Totals are for 12.")
    advice = "Choose a period with data.since and data.until, or state data.years."
    if empty := touched - each * len(seen):
        warnings.append(f"{empty} of the months from {span} have no sales. {advice}")
    elif months < 12:
        warnings.append(f"A year is made from {months:.3g} months, whatever the season. {advice}")
    return months / 12
