"""A guess at a household survey: its values, incomes and weights, its owners and its codes."""

from collections.abc import Mapping

import polars as pl

from housingcli.data.cleaning import repeats
from housingcli.data.cleaning.codes import lenient_numbers
from housingcli.data.cleaning.labelled import codes_among, means_no_answer
from housingcli.data.guessing import vocabulary
from housingcli.data.guessing.evidence import (
    CERTAIN,
    Ask,
    Candidate,
    Guess,
    SurveyGuess,
    ranked,
)
from housingcli.data.guessing.profile import Column, Profile
from housingcli.data.guessing.stated import MAIN, Stated
from housingcli.data.request import MONEY
from housingcli.data.text.known_surveys import Survey, recognise
from housingcli.data.text.names import name_ranks, named_as
from housingcli.data.text.numbers import trimmed

WHAT = "a household survey"
MEANINGS = {
    "value": "the home's value",
    "income": "the household's income",
    "weight": "the weight",
    "debt": "the household's debt",
}
NAMED = 8
"""The least points of a file in which a name says which column is the household's income."""
_BY_WEIGHTS, _LAST_RESORT = 6.0, 1.25
"""The points of a file whose income is a guess by size, if it has weights and if it has none."""
_NOT_A_HOUSEHOLDS = rf"{vocabulary.STATISTIC}|\barea|tract|operating|rental"
_MOST_CELLS = 50_000_000
_FEWEST_AMOUNTS, _MOST_TENURES = 6, 12
_NO_AMOUNT = "|".join([vocabulary.CODE, vocabulary.SIZE, vocabulary.STATISTIC, vocabulary.PERIOD])


def titles_of(profile: Profile) -> dict[str, str]:
    return {name: column.title for name, column in profile.columns.items()}


def by_name(profile: Profile, role: str) -> list[Candidate]:
    """The columns whose names suit a role, weighed also by what they hold."""
    found = []
    for name, steps in name_ranks(role, titles_of(profile)).items():
        column = profile.columns[name]
        if not column.positive.size or (
            role in MONEY and column.numbers.n_unique() < _FEWEST_AMOUNTS
        ):
            continue
        candidate = Candidate(column, name_points=4 + steps)
        candidate.add(
            candidate.name_points,
            f"its label, '{column.title[:60]}'" if column.title else "its name",
        )
        candidate.add(1, when=role == "weight" or column.spread > 1.1)
        if role in MONEY:
            candidate.add(-2, "the amounts are small", when=column.median < 20)
            candidate.add(
                -2,
                "it is for a unit of size",
                when=column.is_named(vocabulary.PER_UNIT) and role == "value",
            )
        found.append(candidate)
    return ranked(found)


def _may_be_money(column: Column) -> bool:
    """Whether a column whose name says nothing could hold amounts."""
    if column.is_named(_NO_AMOUNT) or not column.is_numeric or column.numbers_the_rows:
        return False
    only_rises = (column.numbers.drop_nulls().diff().drop_nulls() > 0).all()
    return column.distinct >= 10 and column.spread > 1.1 and not only_rises


def unnamed_amounts(profile: Profile) -> list[Column]:
    return list(filter(_may_be_money, profile.columns.values()))


def by_size(columns: list[Column]) -> list[Candidate]:
    """The columns as candidates for a home's value, which is the largest amount."""
    largest = max((column.median for column in columns), default=1)
    return ranked(Candidate(c, 2 + 2 * c.median / largest, 0, ["ONLY its size"]) for c in columns)


def household_incomes(profile: Profile) -> list[Candidate]:
    """The columns that are named as incomes, apart from those of an area or of a building."""
    return [c for c in by_name(profile, "income") if not c.column.is_named(_NOT_A_HOUSEHOLDS)]


def _values(profile: Profile) -> list[Candidate]:
    """Failing a name, homes are the largest amounts."""
    if named := by_name(profile, "value"):
        return named
    incomes = [candidate.column.name for candidate in by_name(profile, "income")[:1]]
    return by_size([c for c in unnamed_amounts(profile) if c.name not in incomes])


def _incomes(profile: Profile, value: Column) -> list[Candidate]:
    """Failing a name, income is the smaller amount that moves most closely with the value."""
    if named := [c for c in by_name(profile, "income") if c.column.name != value.name]:
        return named
    if value.is_named(vocabulary.STATISTIC):  # The rows are areas, and not households.
        return []
    found, weights = [], named_as("weight", titles_of(profile))
    for column in profile.columns.values():
        if (
            column.name not in weights
            and _may_be_money(column)
            and value.median / 40 < column.median < value.median
        ):
            tie = pl.select(pl.corr(value.numbers, column.numbers, method="spearman")).item() or 0
            found.append(Candidate(column, 3 + tie, 0, ["ONLY its size and correlation"]))
    return ranked(found)


def known_survey(profile: Profile) -> Survey | None:
    return recognise(profile.columns)


def past_blank_rows(profile: Profile) -> Profile:
    """More of the file, if its first rows leave the value or the income open: they may be blank."""
    titles = titles_of(profile)
    first = [profile.columns[name] for role in MONEY for name in named_as(role, titles)[:1]]
    is_blank = any(column.numbers.n_unique() < _FEWEST_AMOUNTS for column in first)
    if profile.is_whole or not (is_blank or any(not c.distinct for c in profile.columns.values())):
        return profile
    if not is_blank and by_name(profile, "value"):
        return profile
    return profile.read_further(max(_MOST_CELLS // len(profile.columns), 2 * profile.rows))


def has_weights(profile: Profile) -> bool:
    """Whether a column is named as a survey's weight. A roll's factors are something else."""
    return any(not weight.column.is_named("factor") for weight in by_name(profile, "weight"))


def plausibility(profile: Profile, stated: Stated) -> float | None:
    """The points for reading the file as a survey. None if it has no value or no income."""
    if not profile.has_header:
        return None
    if known_survey(profile):
        return CERTAIN
    values = _values(profile)
    if name := stated.first(MAIN, "value"):
        values = [Candidate(profile.column_called(name), name_points=4)]
    if not values:
        return None
    if stated.first("income"):
        return CERTAIN
    incomes = _incomes(profile, values[0].column)
    if not incomes:
        return None
    if not incomes[0].name_points:  # Nearly any file has a smaller amount that follows the value.
        return _BY_WEIGHTS if has_weights(profile) else _LAST_RESORT
    is_households = not incomes[0].column.is_named(_NOT_A_HOUSEHOLDS)
    points = 2.5 + (1 if values[0].name_points else 0)
    if not is_households:
        return points
    points += 5.5 + (1.5 if values[0].name_points > 4 else 0)
    titles = titles_of(profile)
    return points + sum(1.5 for role in ("weight", "tenure") if named_as(role, titles))


def _owner_codes(
    tenure: pl.Series, labels: Mapping[object, str], owns: pl.Series
) -> list[int | str]:
    """The tenure codes of owners, which are those that come with a house value.

    There are none if a row with a value has a blank, a code for 'no answer', or a code that mostly
    comes without a value, as a selection would then drop homes or admit non-owners.
    """
    if tenure.dtype == pl.String:
        tenure = trimmed(tenure)
    numbers = lenient_numbers(tenure).fill_nan(None)
    is_whole = numbers.count() == tenure.count() and (numbers % 1 == 0).all()
    codes = numbers.cast(pl.Int64, strict=False) if is_whole else tenure.cast(pl.String)
    shares = pl.DataFrame({"code": codes, "owns": owns}).group_by("code").mean().sort("code")
    owners = shares.filter(pl.col("owns") > 0)
    known = shares["code"].drop_nulls().to_list()

    def is_missing(code: int | str | None) -> bool:
        if isinstance(code, int):
            stands_apart = code > 5 and code - 1 not in known
            return code < 0 or code > 90 or stands_apart or means_no_answer(labels.get(code, ""))
        return code is None or means_no_answer(code)

    if any(map(is_missing, owners["code"])) or (owners["owns"] <= 0.6).any():
        return []
    return owners["code"].to_list() if owners.height < len(known) <= _MOST_TENURES else []


def _named(guess: Guess, profile: Profile, role: str) -> str | None:
    """The column for a role that is no key itself, such as the tenure or the household's id."""
    if survey := known_survey(profile):
        found = survey.find(role, profile.columns)
        if found or role == "tenure":  # Among a large survey's columns, some would mislead.
            return found
    names = named_as(role, titles_of(profile))
    return next((name for name in names if guess.is_free(profile.columns[name])), None)


def _mend_repeats(guess: Guess, whole: Profile, others: Mapping[str, str], owns: pl.Series) -> None:
    stored = {name: column.stored for name, column in whole.columns.items()}
    amounts = [stored[column.name].filter(owns) for column in guess.taken.values()]
    if guess.stated.first("household", "id", "cluster", "imputation"):
        return
    if "imputation" in others and 2 <= stored[others["imputation"]].n_unique() <= 100:
        guess.take("imputation", whole.columns[others["imputation"]], "stacked imputations")
    if "id" not in others:
        return
    column = whole.columns[others["id"]]
    ids = column.stored.filter(owns)
    if ids.null_count() or ids.n_unique() == ids.len() or not repeats.may_be_ids(ids):
        return
    if "imputation" in guess.keys or (repeats.copies_of(ids) and "person" not in others):
        guess.take("cluster", column, "it repeats, as with stacked imputations")
    elif repeats.agree_within_ids(ids, amounts):
        guess.take("household", column, "it repeats, so one row of each is kept")
    else:
        guess.remarks.append(
            f"{column.name} repeats, with other amounts. Select one row of each with `where`."
        )


def _list_codes(guess: Guess, whole: Profile) -> None:
    for role in (role for role in MONEY if role in guess.taken):
        name = guess.keys[role]
        amounts = whole.columns[name].numbers
        # 999999 may be a top code, and among true losses -9 may be one of them. `check` names both.
        has_losses = amounts.filter(amounts < 0).n_unique() > 10
        found = codes_among(amounts.drop_nulls().to_numpy())
        if codes := [code for code in found if code > 9_999_995 or (code < 0 and not has_losses)]:
            known = guess.keys.get("missing", {}).get(name, ())
            guess.write("missing", {name: sorted({*known, *codes})})
    if "missing" in guess.keys:
        guess.write("missing", {}, "codes that mean 'no answer'")


def select_households(guess: Guess, profile: Profile) -> None:
    """Writes the codes for 'no answer', the owners, and what to do with ids that repeat."""
    roles = ("tenure", "imputation", "id", "person")
    others = {role: name for role in roles if (name := _named(guess, profile, role))}
    used = [column.name for column in guess.taken.values()]
    whole = profile.read_further(None, [*used, *others.values()])  # A selection must suit all rows.
    _list_codes(guess, whole)

    def amounts(role: str) -> pl.Series:
        codes = guess.keys.get("missing", {}).get(guess.keys[role], [])
        return whole.columns[guess.keys[role]].numbers.replace(codes, None)

    # A vacant house has a value, but no tenure and no income.
    is_usable = amounts("income" if "income" in guess.taken else "value").is_not_null()
    owns = (amounts("value") > 0).fill_null(False) & is_usable
    if name := others.get("tenure"):
        tenure, labels = whole.columns[name].stored, whole.table.labels.get(name, {})
        if codes := _owner_codes(tenure.filter(is_usable), labels, owns.filter(is_usable)):
            guess.write(
                "where", {name: codes}, f"owners: {name} in {codes}, which come with a value"
            )
    _mend_repeats(guess, whole, others, owns)


def take_known_columns(guess: Guess, profile: Profile, roles: list[str]) -> None:
    """Takes the columns that the user named, and those of a large public survey."""
    guess.take_stated(profile, *roles)
    if survey := known_survey(profile):
        guess.remarks.append(f"The names are those of the {survey.name}. {survey.remark}".strip())
        for role in filter(guess.is_open, roles):
            if name := survey.find(role, profile.columns):
                guess.take(role, profile.columns[name], "its name in that survey")
        for role, codes in survey.missing.items():
            if role in guess.taken:
                guess.write("missing", {guess.keys[role]: [*codes]})


def guess_survey(profile: Profile, stated: Stated, ask: Ask) -> SurveyGuess:
    guess = SurveyGuess(WHAT, ask, stated.renamed("value"))
    take_known_columns(guess, profile, list(MEANINGS))
    value = guess.choose("value", MEANINGS["value"], _values(profile))
    incomes = _incomes(profile, value) if value else by_name(profile, "income")
    guess.choose("income", MEANINGS["income"], incomes)
    guess.choose("weight", MEANINGS["weight"], by_name(profile, "weight"))
    if not known_survey(profile):
        guess.choose("debt", MEANINGS["debt"], by_name(profile, "debt"))
    for role in ("value", "income"):
        if role not in guess.taken:
            guess.leave_blank(role, MEANINGS[role], profile.amounts)
    if not guess.blanks:
        select_households(guess, profile)
    if "where" not in guess.keys:
        guess.remarks.append("Every row with a value above zero is taken as an owner.")
        guess.hints.append("where: {COLUMN: [1, 2]}        # owners in one housing market")
    if "weight" not in guess.keys:
        guess.remarks.append("No weight was found, so all rows count alike.")
    optional = {
        "weight": "weight: COLUMN                 # the household's weight",
        "debt": "debt: COLUMN                   # its interest is deducted from income",
        "missing": 'missing: [-9, 9999999]         # codes that mean "no answer"',
    }
    guess.hints += [line for key, line in optional.items() if key not in guess.keys]
    return guess
