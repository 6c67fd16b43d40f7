"""Dates that Stata, SAS and SPSS store as numbers, which only their display format gives away."""

import re
from datetime import date

import polars as pl

_SECONDS_A_DAY = 86_400
_START_OF_1960, _SPSS_START = date(1960, 1, 1), date(1582, 10, 14)
_SAS_SECONDS = re.compile(r"DATETIME|DATEAMPM|DT[A-Z]|[BE]8601D[TNXZ]|IS8601D[TNZ]|NLDATM|MDYAMPM")
_SAS_DAYS = re.compile(
    r"DATE|DDMMYY|MMDDYY|YYMM|MMYY|MONYY|YYMON|YYQ|YEAR|WEEKDAT|WORDDAT|JULIAN|NLDATE|MINGUO|NENGO|"
    r"[BE]8601DA|IS8601DA|[A-Z]{3}DF(DD|DE|MY|WDX|WKX)"
)
_SPSS_SECONDS = re.compile(r"[AEJS]?DATE|MOYR|QYR|WKYR|YMDHMS")


def _days_after(start: date, days: pl.Series) -> pl.Series:
    since_1970 = days.floor() + (start - date(1970, 1, 1)).days
    return since_1970.cast(pl.Int32, strict=False).cast(pl.Date)


def _from_stata(numbers: pl.Series, display: str) -> pl.Series | None:
    found = re.match(r"%-?(?:t([cCdwmq])|d)", display)
    unit = found and (found[1] or "d").lower()
    if unit in ("c", "d"):
        per_day = 1000 * _SECONDS_A_DAY if unit == "c" else 1
        return _days_after(_START_OF_1960, numbers / per_day)
    if not unit:
        return None
    per_year, count = {"w": 52, "m": 12, "q": 4}[unit], numbers.floor().cast(pl.Int64, strict=False)
    year, period = 1960 + count // per_year, count % per_year
    if unit == "w":
        return pl.select(
            pl.date(pl.lit(year), 1, 1) + pl.duration(weeks=pl.lit(period))
        ).to_series()
    return year.cast(pl.String) + unit + (period + 1).cast(pl.String)


def as_dates(column: pl.Series, display: str, package: str) -> pl.Series:
    """The column as dates, or as text such as 2024m3, if its format is one for dates."""
    numbers, dates = column.cast(pl.Float64), None
    if "Stata" in package:
        dates = _from_stata(numbers, display)
    elif "SPSS" in package and _SPSS_SECONDS.match(display.upper()):
        dates = _days_after(_SPSS_START, numbers / _SECONDS_A_DAY)
    elif "SAS" in package and _SAS_SECONDS.match(display.upper()):
        dates = _days_after(_START_OF_1960, numbers / _SECONDS_A_DAY)
    elif "SAS" in package and _SAS_DAYS.match(display.upper()):
        dates = _days_after(_START_OF_1960, numbers)
    return column if dates is None else dates
