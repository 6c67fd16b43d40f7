"""Files in which one thing has several rows: persons, imputations, parcels of a sale, copies."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from housingcli.data.cleaning.codes import any_of
from housingcli.data.cleaning.rows import Rows, blanked
from housingcli.data.formats.table import RawTable
from housingcli.data.request import SurveyFile
from housingcli.data.sample import Groups
from housingcli.data.text.headers import FIRST_COLUMN
from housingcli.data.text.names import named_as
from housingcli.errors import InputError
from housingcli.numerics import IntArray

_FEWEST_TO_JUDGE = 30


def _frame(*columns: pl.Series) -> pl.DataFrame:
    return pl.DataFrame({str(place): column for place, column in enumerate(columns)})


@dataclass(frozen=True)
class Identity:
    """The columns in which all the rows of one thing are equal."""

    columns: Sequence[str]
    key: str
    advice: str
    """What to do if such rows differ in a column that is used."""
    also_equal: Sequence[str] = ()
    """The columns, apart from the amounts, in which they must agree."""
    may_be_blank: bool = False
    """Whether a row with no id is a thing of its own. If not, it is refused."""
    last_row_stands: bool = False
    """Whether a later row corrects an earlier one, as in a file of changes."""
    valued_by: str | None = None
    """If rows may differ: the column of values by which a warning weighs those that are dropped."""


def household_identity(options: SurveyFile) -> Identity | None:
    if options.household is None:
        return None
    advice = (
        "If they are persons, name columns that are the whole household's; if they are years or "
        "countries, select one with data.where; if imputations, give data.imputation."
    )
    columns = [name for name in (options.household, options.imputation) if name]
    return Identity(columns, "data.household", advice)


def hashed(columns: Sequence[pl.Series]) -> pl.Series:
    """One 64-bit number for each row's id, or null where the whole id is blank.

    Among 50 million ids, the chance that any two get the same number is under 1 in 10,000.
    """
    is_blank = ~any_of([column.is_not_null() for column in columns])
    return blanked(_frame(*columns).hash_rows(), is_blank)


def agree_within_ids(ids: pl.Series, columns: Iterable[pl.Series]) -> bool:
    """Whether all the rows with one id are equal in these columns."""
    return _frame(ids, *columns).n_unique() == ids.n_unique()


def repeated_rows(ids: pl.Series) -> IntArray:
    """The rows whose hashed id is also another row's, in the file's order."""
    # Half of each hash sorts twice as fast, and leaves few rows to compare in full.
    halves = ids.cast(pl.UInt32, wrap_numerical=True)
    ordered = halves.drop_nulls().to_numpy(writable=True)
    ordered.sort()
    repeated = pl.Series(ordered[1:][ordered[1:] == ordered[:-1]]).unique()
    suspects = halves.is_in(repeated.implode()).arg_true()
    return suspects.filter(ids.gather(suspects).is_duplicated()).to_numpy().astype(np.int64)


def _warn_of_differing_rows(rows: Rows, identity: Identity, dropped: IntArray, first: str) -> None:
    assert identity.valued_by is not None
    values = rows.cells[identity.valued_by]
    lost = float(values.gather(dropped).sum())
    scale = rows.options.scale.get("value") or rows.options.scale.get("total_value", 1)
    rows.table.warnings.append(
        f"{dropped.size:,} rows have the id of an earlier row ({identity.key}) but other figures, "
        f"and are dropped with a value of {scale * lost:,.0f}, or {lost / float(values.sum()):.1%} "
        f"of all rows'. {first} {identity.advice}"
    )


def keep_one_row_each(rows: Rows, ids: pl.Series, identity: Identity) -> None:
    """Drops all but one of the rows that share a hashed id.

    If they differ in what is used, that is an error, or with `valued_by` a warning.
    """
    named = " and ".join(identity.columns)
    if blanks := ids.null_count():
        blank = f"{identity.columns[0]} is blank in {blanks:,} of the rows used."
        if not identity.may_be_blank:
            raise InputError(blank, identity.key)
        remarks = rows.table.notes if identity.valued_by else rows.table.warnings
        remarks.append(f"{blank} Each of them is counted on its own ({identity.key}).")
    places = repeated_rows(ids)
    repeated = ids.gather(places).to_numpy()
    order = np.argsort(repeated, kind="stable")
    is_first = np.append(True, np.diff(repeated[order]) != 0)[: order.size]
    in_order = places[order]
    later = in_order[~is_first]
    first = in_order[is_first][np.cumsum(is_first) - 1][~is_first]
    differs = np.zeros(later.size, dtype=bool)
    example = ""
    for name in () if identity.last_row_stands else (*rows.amounts, *identity.also_equal):
        cells = rows.cells[name]
        differs |= cells.gather(first).ne_missing(cells.gather(later)).to_numpy()
        if differs.any() and not example:
            pair = np.flatnonzero(differs)[later[differs].argmin()]
            other = rows.place_of_row(int(later[pair])).removeprefix(f"{rows.file}, ")
            example = (
                f"{rows.place_of_row(int(first[pair]))} and {other} have the same {named}, but "
                f"differ in {name.strip('()')}."
            )
    if example and identity.valued_by is None:
        raise InputError(f"{example} {identity.advice}", identity.key)
    if example:
        _warn_of_differing_rows(rows, identity, later[differs], example)
    is_surplus = np.zeros(ids.len(), dtype=bool)
    is_surplus[in_order[:-1][~is_first[1:]] if identity.last_row_stands else later] = True
    other = "a later" if identity.last_row_stands else "an earlier"
    rows.drop(pl.Series(is_surplus), f"with the {named} of {other} row")


def count_imputations(imputations: Groups | None, table: RawTable) -> int:
    """How many imputations are stacked. Adds a note, and a warning if they differ in size."""
    if imputations is None:
        return 1
    sizes = np.bincount(imputations.codes)
    table.notes.append(f"{sizes.size} stacked imputations were pooled.")
    if sizes.min() < 0.97 * sizes.max():
        table.warnings.append(
            f"The imputations differ in size, from {sizes.min():,} to {sizes.max():,} rows. If one "
            "is the data before imputation, leave it out with data.where."
        )
    return sizes.size


def may_be_ids(column: pl.Series) -> bool:
    """Whether a column has too many values to be a household's size or a region's number."""
    return column.n_unique() > min(20, column.len() / 6)


def household_id(
    columns: Mapping[str, pl.Series], titles: Mapping[str, str], value: pl.Series
) -> str | None:
    """The column of ids: by its name, or else the first, if each of its codes has one `value`."""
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


def copied_rows(used: Sequence[pl.Series], thing: str) -> list[str]:
    """Warns of many equal rows, unless the amounts are coarse enough for that to be chance."""
    size, distinct = used[0].len(), _frame(*used).n_unique()
    if len(used) < 2 or not _FEWEST_TO_JUDGE <= distinct < 0.75 * size:
        return []
    if max(column.n_unique() for column in used) < 0.8 * distinct:
        return []
    return [
        f"{size - distinct:,} of the {size:,} rows used repeat another in every column used, and "
        f"each counts as a {thing}. If they are persons or copies, name the {thing}'s id in "
        "data.household; if imputations, in data.cluster."
    ]


def household_warnings(
    others: Mapping[str, pl.Series],
    titles: Mapping[str, str],
    used: Sequence[pl.Series],
    options: SurveyFile,
    thing: str,
) -> list[str]:
    """Warns of ids that repeat. `others` are the columns that were read and hold no amounts."""
    name = household_id(others, titles, used[0])
    unexplained = [] if options.cluster or options.imputation else copied_rows(used, thing)
    if name is None:
        return unexplained
    ids, named = others[name], {column: titles.get(column, "") for column in others}
    keys = [ids, *([others[options.imputation]] if options.imputation in others else [])]  # type: ignore[index]
    keys = [key.filter(ids.is_not_null()) for key in keys]
    rows, distinct = keys[0].len(), _frame(*keys).n_unique()
    if distinct == rows:
        if not 0 < ids.null_count() < 0.2 * ids.len():
            # Under weights, imputations may each have an id of their own.
            return unexplained if options.weight else []
        return [
            f"{ids.null_count():,} of the rows used have no {name}. If they hold totals or means, "
            "remove them from the file."
        ]
    found = (
        f"{name} repeats: {rows:,} rows hold {distinct:,} ids, and each row counts as a {thing}."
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
