"""The dates of a register. Whether the day or the month comes first is never guessed."""

import re
from collections.abc import Iterable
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
