"""Files in which a household has several rows: its persons, imputations, years or copies."""

from collections.abc import Mapping, Sequence

import polars as pl

from housingcli.data.request import SurveyFile
from housingcli.data.text.names import FIRST_COLUMN, named_as
from housingcli.errors import InputError

_FEWEST_TO_JUDGE = 30


def _frame(*columns: pl.Series) -> pl.DataFrame:
    return pl.DataFrame({str(place): column for place, column in enumerate(columns)})


def further_rows(keys: Sequence[pl.Series], used: Mapping[str, pl.Series], name: str) -> pl.Series:
    """All but the first of each household's rows, which must agree in the columns used."""
    if blanks := keys[0].null_count():
        raise InputError(f"{name} is blank in {blanks:,} of the rows used.", "data.household")
    is_first = _frame(*keys).to_struct().is_first_distinct()
    for column, cells in used.items():
        if (differs := _frame(*keys, cells).to_struct().is_first_distinct() & ~is_first).any():
            raise InputError(
                f"the rows with {name} {shown(keys[0].filter(differs)[0])} differ in {column}. If "
                "they are persons, name columns that are the whole household's; if they are years "
                "or countries, select one with data.where; if imputations, give data.imputation.",
                "data.household",
            )
    return ~is_first


def shown(cell: object) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)[:40]


def may_be_ids(column: pl.Series) -> bool:
    """And not the size of the household, or the number of a region."""
    return column.n_unique() > min(20, column.len() / 6)


def household_id(
    columns: Mapping[str, pl.Series], titles: Mapping[str, str], value: pl.Series
) -> str | None:
    """By its name; or else the first of `columns`, if its many codes each go with one `value`."""
    for name in named_as("id", {name: titles.get(name, "") for name in columns}):
        if may_be_ids(columns[name]):
            return name
    for name, column in list(columns.items())[:1]:
        distinct = column.n_unique()
        is_code = column.dtype == pl.String or bool((column % 1 == 0).all())
        if name != FIRST_COLUMN and is_code and _FEWEST_TO_JUDGE <= distinct < 0.9 * column.len():
            is_key = _frame(column, value).n_unique() == distinct
            return name if is_key and distinct > column.len() / 30 else None
    return None


def copies_of(ids: pl.Series) -> int | None:
    """How often each id comes, if nearly all come equally often and more than once."""
    sizes = ids.drop_nulls().unique_counts()
    usual = int(sizes.mode().max() or 0)  # type: ignore[arg-type]
    return usual if usual > 1 and (sizes == usual).sum() >= 0.9 * sizes.len() else None


def _copied_rows(used: Sequence[pl.Series]) -> list[str]:
    """Equal rows are chance only if the amounts are coarse."""
    size, distinct = used[0].len(), _frame(*used).n_unique()
    if len(used) < 2 or not _FEWEST_TO_JUDGE <= distinct < 0.75 * size:
        return []
    if max(column.n_unique() for column in used) < 0.8 * distinct:
        return []
    return [
        f"{size - distinct:,} of the {size:,} rows used repeat another in every column used, and "
        "each counts as a household. If they are persons or copies, name the household's id in "
        "data.household; if imputations, in data.cluster."
    ]


def repeat_warnings(
    others: Mapping[str, pl.Series],
    titles: Mapping[str, str],
    used: Sequence[pl.Series],
    options: SurveyFile,
) -> list[str]:
    """`others` are the columns that were read and hold no amounts."""
    name = household_id(others, titles, used[0])
    unexplained = [] if options.cluster or options.imputation else _copied_rows(used)
    if name is None:
        return unexplained
    ids, named = others[name], {column: titles.get(column, "") for column in others}
    keys = [ids, *([others[options.imputation]] if options.imputation in others else [])]  # type: ignore[index]
    keys = [key.filter(ids.is_not_null()) for key in keys]
    rows, distinct = keys[0].len(), _frame(*keys).n_unique()
    if distinct == rows:
        if not 0 < ids.null_count() < 0.2 * ids.len():
            return unexplained
        return [
            f"{ids.null_count():,} of the rows used have no {name}. If they hold totals or means, "
            "remove them from the file."
        ]
    found = (
        f"{name} repeats: {rows:,} rows hold {distinct:,} ids, and each row counts as a household."
    )
    copies, persons = copies_of(keys[0]), named_as("person", named)
    if persons or options.imputation or not copies:
        select = f"data.where: {{{persons[0]}: 1}}" if persons else "data.where"
        return [
            f"{found} If the rows are persons or copies, set data.household: {name} to keep one of "
            f"each, or select one with {select}. Select one year or country likewise."
        ]
    if numbered := named_as("imputation", named):
        return [f"{found} Set data.imputation: {numbered[0]} and data.cluster: {name}."]
    if options.cluster:
        return []
    return [
        f"{found} Each comes {copies} times. If those are imputations, set data.cluster: {name}, "
        f"or the intervals of --bootstrap are too narrow. If they are persons or copies, set "
        f"data.household: {name}; if years, select one with data.where."
    ]
