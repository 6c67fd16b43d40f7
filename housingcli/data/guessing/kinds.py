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
    Ask,
    Guess,
    SalesGuess,
    Stated,
    StockGuess,
    SurveyGuess,
    some_of,
)
from housingcli.data.guessing.profile import Profile, read_profile, words_of
from housingcli.data.request import SurveyFile
from housingcli.errors import InputError

_ASIAN_CODE_PAGES = ("cp949", "cp950", "cp932", "gb18030")
_MOST_SHEETS = 40
_CLOSE_SHEET = 3 * CLOSE
"""A sheet with fewer columns to go by may still be the one that the user wants."""


@dataclass(frozen=True)
class Kind:
    what: str
    guess_type: type[Guess]
    plausibility: Callable[[Profile, Stated], float | None]
    guess: Callable[[Profile, Stated, Ask], Guess]
    needs: str
    """What a file must have to be read in this way."""
    options: str = ""
    """The options of `init` that name those columns."""


KINDS = {
    "survey": Kind(
        survey.WHAT,
        SurveyGuess,
        survey.plausibility,
        survey.guess_survey,
        "the home's value and the income",
        "--value COLUMN --income COLUMN",
    ),
    "register": Kind(
        register.WHAT,
        SalesGuess,
        register.plausibility,
        register.guess_register,
        "a price on each row",
        "--value COLUMN",
    ),
    "table": Kind(
        table.WHAT,
        SalesGuess,
        table.plausibility,
        table.guess_table,
        "bands such as '250,001 to 500,000' with counts, or percentiles with prices",
    ),
    "stock": Kind(
        stock.WHAT,
        StockGuess,
        stock.plausibility,
        stock.guess_stock,
        "each home's value, or bands of value with counts",
        "--value COLUMN",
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
        options = f"--model {models[kind.guess_type]} --kind {name} {kind.options}".strip()
        lines += [f"  {kind.what.capitalize()} needs {kind.needs}:", f"    {options}"]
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
    points: dict[str, float]

    @property
    def best(self) -> float:
        return max(self.points.values(), default=-math.inf)

    @property
    def sheet(self) -> str:
        return self.profile.query.options.sheet or ""


def _weigh(profile: Profile, stated: Stated, kinds: Collection[str]) -> _Weighed:
    profile = survey.past_blank_rows(profile)
    if not profile.rows:
        raise InputError(f"{profile.file} has no rows under its column names.")
    points = {}
    for name in kinds:
        if (own := KINDS[name].plausibility(profile, stated)) is not None:
            points[name] = own
            if own >= CERTAIN:
                break
    return _Weighed(profile, points)


def _likely_sheets(first: Profile, stated: Stated, kinds: Collection[str]) -> list[_Weighed]:
    """The sheet that reads best, and its close rivals. Of equally good ones, the longest leads."""
    found = []
    for sheet in first.table.sheets[:_MOST_SHEETS]:
        options = first.query.options.model_copy(update={"sheet": sheet})
        with suppress(InputError):  # A cover or a page of notes.
            found.append(_weigh(read_profile(first.query.path, options), stated, kinds))
    found.sort(key=lambda each: (-each.best, -each.profile.rows))
    return [each for each in found if each.best > found[0].best - _CLOSE_SHEET]


def _guess_best_kind(
    weighed: _Weighed, stated: Stated, models: Mapping[type, str], ask: Ask
) -> Guess:
    profile, points = weighed.profile, dict(weighed.points)
    # A survey with bills is a stock too. That is a choice of question, and no doubt about the file.
    if points.get("survey", 0) >= survey.NAMED:
        points.pop("stock", None)
    best, *others = sorted(points, key=lambda name: -points[name])
    rivals = [name for name in others if points[name] > points[best] - CLOSE]

    def how_to_ask(name: str) -> str:
        model = models[KINDS[name].guess_type]
        is_own_model = model == models[KINDS[best].guess_type]
        return f"--kind {name}" if is_own_model else f"--model {model}"

    answer = None
    if rivals:
        answer = ask(f"What is {profile.file}?", [KINDS[name].what for name in (best, *rivals)])
    guess = KINDS[(best, *rivals)[answer or 0]].guess(profile, stated, ask)
    if rivals and answer is None:
        could_be = " or ".join(f"{KINDS[name].what} (init {how_to_ask(name)})" for name in rivals)
        guess.doubt("file", f"the file is taken as {guess.what}; it could be {could_be}.")
    if isinstance(guess, SurveyGuess) and stock.has_bills(profile, stated):
        guess.remarks.append(
            "The file also has tax bills. To cost a yearly tax on this stock of homes, run init "
            f"with {how_to_ask('stock')}."
        )
    return guess


def guess_file(
    path: Path,
    options: SurveyFile,
    stated: Stated,
    kinds: Collection[str],
    models: Mapping[type, str],
    ask: Ask,
) -> Guess:
    """The best reading of a file as one of these kinds. `models` has the model for each guess."""
    if "income" in stated:  # Only households have one.
        kinds = [name for name in ("survey", "stock") if name in kinds] or kinds
    first, sheets, answer = _in_its_code_page(read_profile(path, options)), [], None
    if options.sheet is None and len(first.table.sheets) > 1:
        sheets = _likely_sheets(first, stated, kinds)
    names = [each.sheet for each in sheets]
    if len(sheets) > 1:
        answer = ask(f"Which sheet of {first.file} should be read?", names)
    weighed = sheets[answer or 0] if sheets else _weigh(first, stated, kinds)
    if not weighed.points:
        raise _refusal(first, kinds, models)
    guess = _guess_best_kind(weighed, stated, models, ask)
    for option in stated.keys() - {"value", *guess.taken}:
        raise InputError(f"--{option} does not apply: {first.file} looks like {guess.what}.")
    if sheets:
        guess.write("sheet", weighed.sheet, f"one of {len(first.table.sheets)} sheets")
    if len(sheets) > 1 and answer is None:
        guess.doubt("sheet", f"only the sheet '{names[0]}' is read, and not {some_of(names[1:])}.")
    if encoding := first.query.options.encoding:
        guess.write("encoding", encoding, "the code page in which the names make sense")
    guess.currency = guess.currency or _currency(guess, weighed.profile)
    return guess
