"""Numbers, rates and ranges as users type them."""

import math
import re
from decimal import Decimal

from housingcli.errors import InputError

NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,4})?", re.ASCII)
MAX_GRID_POINTS = 1001


class WrittenFloat(float):
    """A number such as 2019.10, with its spelling for a key that takes text."""

    text: str


class WrittenInteger(int):
    """An integer such as 007, with its spelling for a key that takes text."""

    text: str


def parse_number(value: object) -> float:
    """A finite number, from a number or its text. `2/3` is allowed."""
    if isinstance(value, str):
        parts = [part.strip() for part in value.replace("\u2212", "-").split("/")]
        if len(parts) > 2 or not all(NUMBER.fullmatch(part) for part in parts):
            comma = " with a decimal point and no thousands separator" if "," in value else ""
            raise InputError(f"must be a number{comma}")
        divisor = float(parts[1]) if len(parts) == 2 else 1.0
        value = float(parts[0]) / divisor if divisor else math.inf
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise InputError("must be a number")
    if not abs(value) < 1e100:
        raise InputError("must be a finite number")
    return float(value)


def parse_rate(value: object) -> float:
    """A fraction (0.02) or a percentage with its sign (2%)."""
    if isinstance(value, str) and value.strip().endswith("%"):
        # Through Decimal, so that 1.1% is the same float as 0.011.
        return float(Decimal(repr(parse_number(value.strip()[:-1]))) / 100)
    try:
        rate = parse_number(value)
    except InputError as error:
        raise InputError(f"{error}, such as 0.02 or 2%") from None
    if abs(rate) > 1:
        raise InputError(percent_hint(rate))
    return rate


def percent_hint(number: float) -> str:
    return f"rates are fractions or carry a sign: write {number / 100:g} or {number:g}%"


def parse_option_rate(value: object, option: str) -> float:
    try:
        return parse_rate(value)
    except InputError as error:
        raise InputError(f"{option} {value}: {error}.") from None


def parse_range(
    text: str,
    option: str,
    *,
    rates: bool = True,
    default_step: float = 0.01,
    most: int = MAX_GRID_POINTS,
) -> list[float]:
    """The points of FROM:TO[:STEP]. TO is always the last point."""

    def refusal(reason: str) -> InputError:
        return InputError(f"{option} {text}: {reason}.")

    parts = text.split(":")
    if len(parts) not in (2, 3):
        raise refusal("a range is FROM:TO or FROM:TO:STEP, such as 0:0.12 or 0:12%:0.5%")
    try:
        numbers = [
            parse_rate(part) if rates or "%" in part else parse_number(part) for part in parts
        ]
    except InputError as error:
        raise refusal(f"in a range, each part: {error}") from None
    start, stop, step = (Decimal(repr(x)) for x in [*numbers, default_step][:3])
    if stop < start:
        raise refusal(f"the range is reversed; write {parts[1]}:{parts[0]}")
    if step <= 0:
        raise refusal("the step must be above zero")
    steps = math.ceil((stop - start) / step - Decimal("1e-9"))
    if steps >= most:
        raise refusal(f"that is more than {most:,} points, the limit; take a larger step")
    return [float(start + index * step) for index in range(steps)] + [float(stop)]


def rate_text(rate: float) -> str:
    """A tax rate for a sentence: 2%, 0.0875%."""
    return f"{100 * rate:z.4g}%"
