"""Which kind of file this is. Each kind is weighed as a column is, and the best is guessed at."""

import math
import re
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from housingcli.data.formats.table import NOT_UTF8
from housingcli.data.guessing import register, stock, survey, table, vocabulary
from housingcli.data.guessing.evidence import (
    CERTAIN,
    CLOSE,
    SURE,
    Ask,
    Guess,
    SalesGuess,
    StockGuess,
    SurveyGuess,
    some_of,
)
from housingcli.data.guessing.profile import Profile, read_profile
from housingcli.data.guessing.stated import LIST_ROLES, MAIN, Stated
from housingcli.data.request import SurveyFile
from housingcli.data.text.headers import count_matches, name_at, position_in
from housingcli.data.text.names import words_of
from housingcli.errors import InputError, suggest
from housingcli.formulas.syntax import parse_formula
from housingcli.formulas.tree import Name

_ASIAN_CODE_PAGES = ("cp949", "cp950", "cp932", "gb18030")
_MOST_SHEETS = 40
_CLOSE_SHEET = 3 * CLOSE
"""A sheet with fewer columns to go by may still be the one that the user wants."""
_ALTERNATIVES = (("value", "total_value", "mean_price"), ("tax", "total_tax"))
"""Keys of which a spec may have only one."""


@dataclass(frozen=True)
class Kind:
    what: str
    guess_type: type[Guess]
    plausibility: Callable[[Profile, Stated], float | None]
    guess: Callable[[Profile, Stated, Ask], Guess]
    needs: str
    """What a file must have to be read in this way."""
    roles: str
    """The keys that `--column` may state."""


KINDS = {
    "survey": Kind(
        survey.WHAT,
        SurveyGuess,
        survey.plausibility,
        survey.guess_survey,
        "the home's value and the income",
        "value income weight debt years_at_address household cluster imputation",
    ),
    "register": Kind(
        register.WHAT,
        SalesGuess,
        register.plausibility,
        register.guess_register,
        "a price on each row",
        "price date month buyer segment weight sale_id value",
    ),
    "table": Kind(
        table.WHAT,
        SalesGuess,
        table.plausibility,
        table.guess_table,
        "bands such as '250,001 to 500,000' with counts, or percentiles with prices",
        "band above up_to sales value mean_price receipts buyer segment sum_over percentile price",
    ),
    "stock": Kind(
        stock.WHAT,
        StockGuess,
        stock.plausibility,
        stock.guess_stock,
        "each home's value, or bands of value with counts",
        "value tax id groups weight income base homes total_value total_tax band above up_to "
        "sum_over years_at_address household cluster imputation",
    ),
}


def _in_its_code_page(profile: Profile) -> Profile:
    """The file read again, if its names only make sense in a code page of East Asia."""
    garbled = [name for name in profile.columns if re.search(r"[^\x00-\x7f]{3}", name)]
    if NOT_UTF8 not in profile.table.notes or not garbled:
        return profile
    for encoding in _ASIAN_CODE_PAGES:
        options = profile.query.options.model_copy(update={"encoding": encoding})
        with suppress(InputError):
            header = Profile(replace(profile.query, options=options, most_rows=5)).columns
            foreign = [words_of(name) for name in header if not name.isascii()]
            if any(vocabulary.points_for(words, vocabulary.PRICE) > 4 for words in foreign):
                return read_profile(profile.query.path, options)
    return profile


def _refusal(profile: Profile, asked: Collection[str], models: Mapping[type, str]) -> InputError:
    sought = " or ".join(KINDS[name].what for name in asked)
    found = f"does not look like {sought}" if len(asked) < len(KINDS) else "is of no known kind"
    lines = [f"{profile.file} {found}. Its columns are: {', '.join(list(profile.columns)[:40])}."]
    for name, kind in KINDS.items():
        options = f"--model {models[kind.guess_type]} --kind {name}"
        lines += [f"  {kind.what.capitalize()} needs {kind.needs}:", f"    {options}"]
    lines.append("With --kind, init always writes a spec, and --column ROLE=NAME fills it in.")
    return InputError("\n".join(lines))


def _currency(guess: Guess, profile: Profile) -> str:
    texts = [profile.table.heading, *map(str, guess.keys.values())]
    texts += [f"{column.title} {column.examples}" for column in guess.taken.values()]
    texts += guess.evidence.get("across", [])
    text = words_of(" ".join(texts))
    return next((code for code, sign in vocabulary.CURRENCIES.items() if re.search(sign, text)), "")


@dataclass(frozen=True)
class _Weighed:
    """A file, or one sheet of it, with the points for each kind that it may be."""

    profile: Profile
    stated: Stated
    """With the names that the profile has for the user's columns."""
    points: dict[str, float]

    @property
    def best(self) -> float:
        return max(self.points.values(), default=-math.inf)

    @property
    def sheet(self) -> str:
        return self.profile.query.options.sheet or ""


def _resolved(profile: Profile, role: str, name: str) -> str:
    """The profile's name for a stated column, which may be a position, or a formula to work out.

    An unknown name stays, as it may be one of a long table's measures.
    """
    if name in profile.columns or position_in(name) or count_matches(profile.header, [name]):
        return profile.column_called(name).name
    if name.isdecimal() and 0 < int(name) <= len(profile.header):
        return profile.column_called(name_at(int(name))).name
    try:
        formula = parse_formula(name)
    except InputError:
        return name
    inputs = [used.text for used in formula.names]
    is_known = [position_in(used) or count_matches(profile.header, [used]) for used in inputs]
    if isinstance(formula.tree, Name) or not any(is_known):
        return name
    return profile.derive(f"{role.lstrip('-')}_formula", name).name


def _plausibility(kind: Kind, profile: Profile, stated: Stated) -> float | None:
    """A stated name that is no column rules out every reading but that of a long table."""
    names = {name for names in stated.columns.values() for name in names}
    if kind is not KINDS["table"] and names - profile.columns.keys():
        return None
    return kind.plausibility(profile, stated)


def _weigh(profile: Profile, stated: Stated, kinds: Collection[str]) -> _Weighed:
    profile = survey.past_blank_rows(profile)
    if not profile.rows:
        raise InputError(f"{profile.file} has no rows under its column names.")
    stated = Stated(
        {
            role: tuple(_resolved(profile, role, name) for name in names)
            for role, names in stated.columns.items()
        }
    )
    points = {}
    for name in kinds:
        if (earned := _plausibility(KINDS[name], profile, stated)) is not None:
            points[name] = earned
            if earned >= CERTAIN:
                break
    return _Weighed(profile, stated, points)


def _likely_sheets(first: Profile, stated: Stated, kinds: Collection[str]) -> list[_Weighed]:
    """The sheet that reads best, and its close rivals. Of equally good ones, the longest leads."""
    found = []
    for sheet in first.table.sheets[:_MOST_SHEETS]:
        options = first.query.options.model_copy(update={"sheet": sheet})
        with suppress(InputError):  # A cover or a page of notes.
            found.append(_weigh(read_profile(first.query.path, options), stated, kinds))
    found.sort(key=lambda each: (-each.best, -each.profile.rows))
    return [each for each in found if each.best > found[0].best - _CLOSE_SHEET]


def _guess_best_kind(weighed: _Weighed, kinds: Collection[str], ask: Ask) -> Guess:
    profile, stated, points = weighed.profile, weighed.stated, dict(weighed.points)
    if len(kinds) == 1:
        return KINDS[next(iter(kinds))].guess(profile, stated, ask)
    # A survey with bills is a stock too. That is a choice of question, and no doubt about the file.
    if points.get("survey", 0) >= survey.NAMED and not stock.has_property_ids(profile):
        points.pop("stock", None)
    best, *others = sorted(points, key=lambda name: -points[name])
    rivals = [name for name in others if points[name] > points[best] - CLOSE]
    if points[best] < SURE and not rivals:
        rivals = [name for name in kinds if name != best]
    answer = None
    if rivals:
        answer = ask(f"What is {profile.file}?", [KINDS[name].what for name in (best, *rivals)])
    guess = KINDS[(best, *rivals)[answer or 0]].guess(profile, stated, ask)
    if rivals and answer is None:
        could_be = " or ".join(f"{KINDS[name].what} (init --kind {name})" for name in rivals)
        doubt = f"the file is taken as {guess.what}; it could be {could_be}."
        guess.doubts = {"model": [doubt], **guess.doubts}
        guess.other_kinds = {name: KINDS[name].what for name in KINDS if name != best}
    if isinstance(guess, SurveyGuess) and stock.has_bills(profile, stated):
        guess.remarks.append(
            "The file also has tax bills. To cost a yearly tax on this stock of homes, run init "
            "with --model costing."
        )
    return guess


def _kinds_with_roles(kinds: Collection[str], stated: Stated) -> list[str]:
    """The kinds that have every role that the user has stated."""
    kinds = list(kinds)
    for role in (role for role in stated.columns if role != MAIN):
        having = [name for name in kinds if role in KINDS[name].roles.split()]
        if not having:
            known = dict.fromkeys(role for name in kinds for role in KINDS[name].roles.split())
            whats = " or ".join(KINDS[name].what for name in kinds)
            hint = suggest(role, known, "roles", most=40)
            raise InputError(f"--column {role} does not apply to {whats}. {hint}")
        if role != "weight":  # It would make a table of sales look like one of homes.
            kinds = having
    return kinds


def _write_stated(guess: Guess, profile: Profile) -> None:
    """Give each stated role its column, whatever was guessed."""
    stated = guess.stated.columns
    is_table = guess.keys.keys() & {"band", "above", "across", "percentile"}
    if is_table and stated.get("weight"):
        raise InputError(f"--weight does not apply: {profile.file} looks like {guess.what}.")
    for role, names in stated.items():
        if not names and role not in guess.blanks:
            guess.forget(role)
        if not names or (role in guess.taken and role not in LIST_ROLES):
            continue
        rivals = (key for keys in _ALTERNATIVES if role in keys for key in keys)
        for key in (role, *(key for key in rivals if key not in stated)):
            guess.forget(key)
        columns = [guess.take(role, profile.column_called(name), "as you said") for name in names]
        if role in LIST_ROLES:
            guess.write(role, [column.name for column in columns])
    if not (profile.has_header or isinstance(guess, SalesGuess)):
        # Only a file of sales takes a bare number for a column's position.
        for role, column in guess.taken.items():
            written = guess.keys[role] if isinstance(guess.keys[role], list) else [column.name]
            positions = [name_at(int(name)) if name.isdecimal() else name for name in written]
            guess.keys[role] = positions if role in LIST_ROLES else positions[0]


def guess_file(
    path: Path,
    options: SurveyFile,
    stated: Stated,
    kinds: Collection[str],
    models: Mapping[type, str],
    ask: Ask,
) -> Guess:
    """The best reading of a file as one of these kinds. `models` has the model for each guess.

    If there is only one kind, the file is read as that, with a blank for what cannot be found.
    """
    kinds = _kinds_with_roles(kinds, stated)
    first, sheets, answer = _in_its_code_page(read_profile(path, options)), [], None
    if options.sheet is None and len(first.table.sheets) > 1:
        sheets = _likely_sheets(first, stated, kinds)
    names = [each.sheet for each in sheets]
    if len(sheets) > 1:
        answer = ask(f"Which sheet of {first.file} should be read?", names)
    weighed = sheets[answer or 0] if sheets else _weigh(first, stated, kinds)
    if not weighed.points and len(kinds) > 1:
        for name in (name for names in weighed.stated.columns.values() for name in names):
            weighed.profile.column_called(name)  # A misspelt name is the likelier cause.
        raise _refusal(first, kinds, models)
    guess = _guess_best_kind(weighed, kinds, ask)
    _write_stated(guess, weighed.profile)
    if sheets:
        guess.write("sheet", weighed.sheet, f"one of {len(first.table.sheets)} sheets")
    if len(sheets) > 1 and answer is None:
        guess.doubt("sheet", f"only the sheet '{names[0]}' is read, and not {some_of(names[1:])}.")
    if options.header_row:
        guess.write("header_row", options.header_row, "as you said")
    if encoding := first.query.options.encoding:
        guess.write("encoding", encoding, "the code page in which the names make sense")
    guess.currency = guess.currency or _currency(guess, weighed.profile)
    return guess
