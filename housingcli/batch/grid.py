"""The points of a sweep, from `--vary KEY=FROM:TO:STEP` and `--vary KEY=a,b,c`."""

import itertools
import math
from collections.abc import Iterable, Mapping

from housingcli.errors import InputError
from housingcli.parsing.overrides import parse_value
from housingcli.parsing.rates import parse_range

MAX_POINTS = 10_000


def parse_vary(assignments: Iterable[str]) -> dict[str, str]:
    varied = {}
    for assignment in assignments:
        key, _, text = (part.strip() for part in assignment.partition("="))
        if not (key and text):
            raise InputError(f"--vary {assignment}: write KEY=FROM:TO:STEP or KEY=a,b,c.")
        if key in varied:
            raise InputError(f"--vary {key} is given twice.")
        varied[key] = text
    return varied


def _values(key: str, given: str | Iterable[object]) -> list[object]:
    source = f"--vary {key}"
    if not isinstance(given, str):
        return list(itertools.islice(given, MAX_POINTS + 1))
    if ":" in given and "{" not in given:
        if given.count(":") != 2:
            raise InputError(f"{source}={given}: a range is FROM:TO:STEP, such as 0.5:1.5:0.25.")
        points = parse_range(given, source, rates=False, most=MAX_POINTS)
        is_whole = all(point.is_integer() for point in points) and "%" not in given
        return [int(point) if is_whole else point for point in points]
    values = parse_value(f"[{given}]", source)
    assert isinstance(values, list)
    return values


def grid_points(vary: Mapping[str, str | Iterable[object]]) -> list[dict[str, object]]:
    """Every combination, with the last key changing fastest."""
    axes = {key: _values(key, given) for key, given in vary.items()}
    count = math.prod(map(len, axes.values()))
    if not (axes and count):
        raise InputError("A sweep needs at least one --vary KEY=VALUES.")
    if count > MAX_POINTS:
        raise InputError(f"That sweep has {count:,} points; the limit is {MAX_POINTS:,}.")
    return [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]
