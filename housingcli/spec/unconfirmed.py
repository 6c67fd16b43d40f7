"""The guesses on which every number depends. `init` writes them, and they head every result."""

from collections.abc import Mapping
from typing import Any

from pydantic import model_validator

from housingcli.errors import InputError
from housingcli.parsing.fields import REQUIRED, Block, Flag, Text, setting


class Unconfirmed(Block):
    key: Text = setting("", "The dotted key that was guessed, such as `stock.value`.")
    # A complete spec has no section for its file, so a guess that it kept would lapse there.
    guess: Any = setting(
        None, "What `init` wrote there. The entry lapses once the key differs.", exclude=True
    )
    required: Flag = setting(False, "Whether the key was left blank, so that nothing can run.")
    doubt: Text = setting(REQUIRED, "What is in doubt.")

    @model_validator(mode="before")
    @classmethod
    def _from_a_sentence(cls, entry: object) -> object:
        return {"doubt": entry} if isinstance(entry, str) else entry

    @property
    def sentence(self) -> str:
        return f"{self.key}: {self.doubt}" if self.key else self.doubt


def _written_at(document: object, key: str) -> object:
    for part in key.split("."):
        document = document.get(part) if isinstance(document, Mapping) else None
    return document


def _has_lapsed(entry: object, document: Mapping[str, Any]) -> bool:
    if not isinstance(entry, Mapping) or "guess" not in entry or "key" not in entry:
        return False
    return (_written_at(document, str(entry["key"])) or None) != (entry["guess"] or None)


def without_lapsed(document: dict[str, Any]) -> dict[str, Any]:
    """The spec as written, without the guesses whose keys the user has changed since.

    It is refused if a key that `init` left blank still is.
    """
    entries = document.get("unconfirmed")
    if not isinstance(entries, list):
        return document
    standing = [entry for entry in entries if not _has_lapsed(entry, document)]
    blanks = [e for e in standing if isinstance(e, Mapping) and e.get("required") is True]
    if blanks:
        first, *others = blanks
        reasons = [f"is blank: {first.get('doubt')}"]
        reasons += [f"So is {entry.get('key')}: {entry.get('doubt')}" for entry in others]
        raise InputError(" ".join(reasons), str(first.get("key", "unconfirmed")))
    return {**document, "unconfirmed": standing}
