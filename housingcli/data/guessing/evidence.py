"""How `init` chooses: it adds up points for and against each reading, and owns up to close calls.

A telling name is worth about four points, and each fact about the cells one to three.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from housingcli.data.guessing.profile import Column, Profile, column_among
from housingcli.data.guessing.stated import Stated
from housingcli.data.guessing.vocabulary import points_for
from housingcli.data.text.band_labels import band_of
from housingcli.parsing.names import name_key

CLOSE = 1.5
"""A rival that is fewer points than this behind the best reading is still plausible."""
PLAUSIBLE, SURE = 2.0, 4.5
"""The points below which a column is not taken, and those below which it is in doubt."""
CERTAIN = 20.0
"""The points of a file whose layout is known, or whose kind the user's options settle."""
Ask = Callable[[str, Sequence[str]], int | None]
"""Puts a question with its options, the likeliest first. Gives the place of the answer, if any."""
_MINOR_KEYS = ("buyer", "day_first", "since", "nominal_up_to", "deleted", "debt")
"""A doubt about one of these bears on few numbers or few rows."""


def never_ask(question: str, options: Sequence[str]) -> None:
    """Leaves every question open, so that the likeliest option is taken with a doubt."""


@dataclass
class Candidate:
    """A column that might play a role, with the evidence."""

    column: Column
    points: float = 0.0
    name_points: float = 0.0
    reasons: list[str] = field(default_factory=list)

    def add(self, points: float, reason: str = "", *, when: object = True) -> None:
        if when:
            self.points += points
            if reason:
                self.reasons.append(reason if points > 0 else f"although {reason}")

    def add_name(self, patterns: Mapping[str, float]) -> None:
        self.name_points = points_for(self.column.words, patterns)
        self.add(self.name_points, "its name" if self.name_points > 0 else "")


def ranked(candidates: Iterable[Candidate], least: float = PLAUSIBLE) -> list[Candidate]:
    """The plausible candidates, with the best first."""
    return sorted((c for c in candidates if c.points >= least), key=lambda c: -c.points)


def some_of(names: Sequence[str], most: int = 3) -> str:
    """The first few names, as alternatives."""
    shown = [f"'{name[:60]}'" for name in names[:most]]
    if len(names) > most:
        return f"{', '.join(shown)} or {len(names) - most:,} more"
    return " or ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


@dataclass
class Guess:
    """One reading of a file: the keys for a spec, why each was chosen, and what is in doubt."""

    what: str
    """The kind of file, as in 'a register of sales'."""
    ask: Ask = never_ask
    stated: Stated = field(default_factory=Stated)
    keys: dict[str, Any] = field(default_factory=dict)
    evidence: dict[str, list[str]] = field(default_factory=dict)
    """Lines to show under each key."""
    doubts: dict[str, list[str]] = field(default_factory=dict)
    """Sentences for `unconfirmed`, by the key that each concerns."""
    assumptions: list[str] = field(default_factory=list)
    """The lesser doubts."""
    blanks: dict[str, str] = field(default_factory=dict)
    """The keys that are needed and could not be filled, each with what to put there."""
    other_kinds: dict[str, str] = field(default_factory=dict)
    """If the kind of file is in doubt: the others, by their names for `--kind`."""
    hints: list[str] = field(default_factory=list)
    """Further keys that the user may want, as lines of YAML."""
    remarks: list[str] = field(default_factory=list)
    currency: str = ""
    taken: dict[str, Column] = field(default_factory=dict)
    """The column that plays each role."""

    def write(self, key: str, value: object, reason: str = "") -> None:
        """Sets a key, or adds to it if it is a mapping such as `where` or `scale`."""
        self.keys[key] = self.keys.get(key, {}) | value if isinstance(value, dict) else value
        if reason:
            self.evidence.setdefault(key, []).append(reason)

    @property
    def ordered_keys(self) -> dict[str, Any]:
        """The keys with the columns first, and then what is done to them."""
        return dict(sorted(self.keys.items(), key=lambda item: item[0] not in self.taken))

    def doubt(self, key: str, sentence: str) -> None:
        sentences = self.assumptions if key in _MINOR_KEYS else self.doubts.setdefault(key, [])
        sentences.append(sentence)

    def leave_blank(self, role: str, meaning: str, candidates: Iterable[Column]) -> None:
        """Writes a needed key with no column, and lists the columns that it might name."""
        names = [column.name for column in candidates if self.is_free(column)]
        listed = f"It may be {some_of(names, 12)}." if names else "No column seems to hold it."
        self.write(role, None)
        self.blanks[role] = f"name the column of {meaning}. {listed}"

    def forget(self, key: str) -> None:
        for entries in (self.keys, self.evidence, self.doubts, self.blanks, self.taken):
            entries.pop(key, None)

    def rename(self, key: str, new_key: str) -> None:
        """Moves all that is known of one key to another."""
        every: tuple[dict[str, Any], ...] = (self.keys, self.evidence, self.doubts, self.taken)
        for entries in every:
            if key in entries:
                entries[new_key] = entries.pop(key)

    def take_stated(self, profile: Profile, *roles: str) -> None:
        for role in roles:
            if name := self.stated.first(role):
                self.take(role, profile.column_called(name), "as you said")

    def is_open(self, role: str) -> bool:
        """Whether a role is still to be guessed."""
        return role not in self.taken and role not in self.stated

    def settle(self, key: str, question: str, options: Sequence[str], doubt: str) -> int:
        """The place of the option that the user chooses. With no answer, 0 and the doubt."""
        answer = self.ask(question, options)
        if answer is None:
            self.doubt(key, doubt)
        return answer or 0

    def take(self, role: str, column: Column, reason: str) -> Column:
        self.taken[role] = column
        if column.formula:
            self.write("columns", {column.name: column.formula})
        self.write(role, column.name, f"{column.examples} ({reason})")
        return column

    def is_free(self, column: Column) -> bool:
        """Whether a column has no role yet, and the user has given it none."""
        stated = (name for names in self.stated.columns.values() for name in names)
        if name_key(column.name) in map(name_key, stated):
            return False
        return all(column.name != other.name for other in self.taken.values())

    def choose(
        self,
        role: str,
        meaning: str,
        candidates: Sequence[Candidate],
        sure: float = SURE,
        among: Iterable[Column] = (),
    ) -> Column | None:
        """Takes the first free one of the ranked candidates, or asks if it is in doubt.

        A column that the user has stated, and that is not yet taken, must be `among` these.
        """
        if not self.is_open(role):
            if role not in self.taken and (name := self.stated.first(role)):
                self.take(role, column_among(among, name), "as you said")
            return self.taken.get(role)
        free = [candidate for candidate in candidates if self.is_free(candidate.column)]
        if not free:
            return None
        best, *others = free
        others = [c for c in others if not c.column.text.equals(best.column.text)]
        rivals = [c for c in others if c.points > best.points - CLOSE]
        reason = ", ".join(best.reasons)
        if not rivals and best.points >= sure and best.name_points > 0:
            return self.take(role, best.column, reason)
        offered = [c.column for c in (best, *(rivals or others)[:8])]
        why = "its name does not say so" if best.name_points <= 0 else "the evidence is weak"
        if rivals:
            why = f"it could be {some_of([c.column.name for c in rivals])}"
        options = [f"{column.name}: {column.examples}" for column in offered]
        if (place := self.ask(f"Which column holds {meaning}?", options)) is not None:
            return self.take(role, offered[place], "as you said")
        self.doubt(role, f"'{best.column.name}' as {meaning} is an unchecked guess; {why}.")
        self.take(role, best.column, reason)
        self.evidence[role] += [f"or else {c.column.name}: {c.column.examples}" for c in rivals[:3]]
        return best.column

    def doubt_unreadable(
        self, role: str, columns: Iterable[Column], patterns: Mapping[str, float]
    ) -> None:
        """Owns up to a column that is well named for a role, but whose figures cannot be read."""
        for column in () if role in self.stated else filter(self.is_free, columns):
            if points_for(column.words, patterns) < 4 or column.is_numeric or column.dates:
                continue
            cells = [cell for cell in column.sample if re.match(r"\W*\d", cell)]
            if len(cells) > len(column.sample) / 2 and not any(map(band_of, cells)):
                found = f"cells such as '{cells[0][:30]}' are no plain numbers"
                self.doubt(role, f"'{column.name}' is not used, as {found}.")

    def settle_decimal_mark(self, columns: Sequence[Column]) -> None:
        """Writes `decimal` if amounts such as 250.000 can be read both ways, and nothing tells."""
        texts = [column.number_text for column in columns if not column.stored.dtype.is_numeric()]
        column = next((column for column in columns if column.undecided_mark), None)
        if column is None or any(text.proof(".") or text.proof(",") for text in texts):
            return
        cell = column.number_text.ambiguous[0]
        marks = (".", ",") if column.undecided_mark == "." else (",", ".")
        place = self.settle(
            "decimal",
            f"What is {cell} in {column.name}?",
            ["a whole number", "a number with three decimals"],
            f"{cell} in '{column.name}' is read as a whole number; it could have three decimals.",
        )
        self.write("decimal", marks[place])


class SurveyGuess(Guess):
    """A household survey."""


class SalesGuess(Guess):
    """A register of sales, a table of them by band, or percentiles of their prices."""


class StockGuess(Guess):
    """A roll of homes, or a table of them by band."""
