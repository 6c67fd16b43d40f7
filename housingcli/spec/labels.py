"""The reader's own words for taxes, kinds of buyer and columns of groups.

Labels are for the screen, the report and the workbook. File names, result keys and the CSV cells
that identify a row never use them.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from housingcli.law.bands import ADDITIONAL, FIRST_TIME, STANDARD
from housingcli.law.presets import named_preset
from housingcli.law.schedule import Law, schedules_in
from housingcli.parsing.names import name_key

DEFAULT_LABELS = {
    "transaction_tax": "transaction tax",
    "property_tax": "yearly property tax",
    "present_tax": "present property tax",
    STANDARD: "standard buyer",
    FIRST_TIME: "first-time buyer",
    ADDITIONAL: "landlord or second-home buyer",
}
_COMMON_NOUN = re.compile(r"^(new|present|yearly|annual) |\b(levy|surcharge|charge|fee)$")
"""A label that describes a tax, and so needs an article, unlike a name such as 'stamp duty'."""


@dataclass(frozen=True)
class Labels:
    """Each label is a singular noun with no article, as it is written within a sentence."""

    given: Mapping[str, str] = field(default_factory=dict)
    """The labels of the spec and of its presets, by the `name_key` of what they name."""

    @staticmethod
    def of(written: Mapping[str, str], transaction_tax: Law) -> "Labels":
        """A spec's labels. If it has none for its transaction tax, the presets supply one."""
        given = {name_key(key): label for key, label in written.items()}
        presets = (part.preset_name for part in schedules_in(transaction_tax))
        preset_labels = {named_preset(name).label for name in presets if name}
        if len(preset_labels) == 1:
            given.setdefault(name_key("transaction_tax"), preset_labels.pop())
        return Labels(given)

    def __getitem__(self, key: str) -> str:
        """The label of a tax, a kind of buyer or a column. Without one, the key reads as words."""
        return self.given_or(key, DEFAULT_LABELS.get(key, key.replace("_", " ")))

    def given_or(self, key: str, default: str) -> str:
        return self.given.get(name_key(key), default)

    def with_article(self, key: str) -> str:
        """A tax as the subject of a sentence: 'stamp duty', but 'the transaction tax'."""
        is_name = name_key(key) in self.given and not _COMMON_NOUN.search(self[key])
        return self[key] if is_name else f"the {self[key]}"

    def buyer(self, kind: str) -> str:
        """One buyer of a kind: 'first-time buyer', or 'foreign buyer' for one with no label."""
        has_label = kind in DEFAULT_LABELS or name_key(kind) in self.given
        return self[kind] if has_label else f"{self[kind]} buyer"

    def buyers(self, kind: str) -> str:
        """The buyers of a kind: 'first-time buyers', 'buyers from abroad', 'companies'."""
        plural, count = re.subn(r"\bbuyer\b", "buyers", self.buyer(kind))
        if count or plural.endswith("s"):
            return plural
        return re.sub(r"(?<=[^aeiou])y$", "ie", plural) + "s"
