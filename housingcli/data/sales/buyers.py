"""The kinds of buyer in a file of sales, under the names that the law gives them."""

import re
from collections.abc import Collection

from housingcli.data.sales.request import MAX_KINDS, SalesFile
from housingcli.data.text.headers import tidy
from housingcli.errors import InputError, suggest
from housingcli.law.schedule import STANDARD, kind_name


def _label_key(label: object) -> str:
    return kind_name(re.sub(r"^(\d+)\.0$", r"\1", tidy(str(label))).rstrip("."))


def kind_of(label: object, options: SalesFile) -> str:
    """The law's name for a label in the column of buyers. A blank is `standard`."""
    key = STANDARD if label is None else _label_key(label)
    return kind_name({_label_key(own): kind for own, kind in options.kinds.items()}.get(key, key))


def check_kinds(kinds: Collection[str], options: SalesFile) -> None:
    if len(kinds) > MAX_KINDS:
        raise InputError(
            f"{options.buyer} holds more than {MAX_KINDS} kinds of buyer, the limit. Name a column "
            "of kinds, not of buyers, or pool them with data.kinds.",
            "data.buyer",
        )


def unmatched_kinds(labels: Collection[object], options: SalesFile) -> list[str]:
    found = sorted({_label_key(label) for label in labels if label is not None})
    return [
        f"data.kinds: no row has the buyer '{own}'. {suggest(own, found, 'kinds in the file')}"
        for own in options.kinds
        if _label_key(own) not in found
    ]
