"""Bands that are known by letters, such as council tax's, whose limits the spec gives."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping

from housingcli.data.text.band_labels import without_footnotes
from housingcli.errors import InputError
from housingcli.parsing.names import code_key, name_key

_LETTER = re.compile(r"(?:^|(?<=[\W_])|(?<=band))(?:[a-z]|\d{1,2})(?=$|[\W_])")
_KEY = "data.band_limits"


def letter_runs(labels: Iterable[str]) -> list[dict[str, str]]:
    """The sets of labels that differ only in a letter or number, such as `band_a` to `band_h`.

    Each gives the label for each letter. The longest comes first.
    """
    runs: dict[tuple[str, str], dict[str, str]] = defaultdict(dict)
    for label in labels:
        text = name_key(without_footnotes(label))
        for match in _LETTER.finditer(text):
            runs[text[: match.start()], text[match.end() :]].setdefault(match[0], label)
    return sorted(runs.values(), key=len, reverse=True)


def _limits_by_key(lower_limits: Mapping[str, float]) -> dict[float | str, tuple[float, float]]:
    ordered = sorted(lower_limits, key=lower_limits.__getitem__)
    upper_limits = [*(lower_limits[letter] for letter in ordered[1:]), math.inf]
    return {
        code_key(name_key(letter)): (lower_limits[letter], upper)
        for letter, upper in zip(ordered, upper_limits, strict=True)
    }


def lettered_bands(
    labels: Iterable[str], lower_limits: Mapping[str, float]
) -> dict[str, tuple[float, float] | None]:
    """The limits of each label that names a band, or None if the spec gives none for its letter.

    A key of `lower_limits` is a whole label, or the one letter in which the labels differ.
    """
    labels = list(dict.fromkeys(labels))
    limits = _limits_by_key(lower_limits)
    whole = {label: limits.get(code_key(name_key(label))) for label in labels}
    runs = letter_runs(labels)
    matched = [sum(code_key(letter) in limits for letter in run) for run in runs]
    most = max(matched, default=0)
    best = [run for run, count in zip(runs, matched, strict=True) if count == most]
    named = {label: band for label, band in whole.items() if band}
    if named and len(named) >= most:
        siblings = [run for run in runs if len(named.keys() & run.values()) > 1]
        return dict.fromkeys(siblings[0].values() if siblings else ()) | named
    if not labels:
        return {}
    if not most:
        raise InputError(f"names none of these: {', '.join(labels[:12])}.", _KEY)
    if len(best) > 1:
        first, second = (next(iter(run.values())) for run in best[:2])
        raise InputError(
            f"fits the bands from '{first}' and those from '{second}'. Write one set of names in "
            "full, in place of the letters.",
            _KEY,
        )
    return {label: limits.get(code_key(letter)) for letter, label in best[0].items()}
