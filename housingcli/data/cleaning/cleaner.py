"""The cleaner of every file with one thing a row: a household, a sale or a home.

Each block of the file loses its labels, labelled totals and unselected rows, and is reduced to
numbers and categories. What takes the whole file to see comes last: totals that only their
arithmetic gives away, codes, and rows that repeat.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace

import polars as pl

from housingcli.data.audit.columns import AuditColumns
from housingcli.data.audit.findings import Audit
from housingcli.data.cleaning import labelled, repeats, summaries
from housingcli.data.cleaning.categories import Categories, groups_of
from housingcli.data.cleaning.codes import any_of
from housingcli.data.cleaning.repeats import Identity
from housingcli.data.cleaning.rows import Rows, blanked
from housingcli.data.formats.dispatch import file_hash, read_table
from housingcli.data.formats.table import Query, RawTable
from housingcli.data.request import Files, SurveyFile, Wanted, columns_to_read
from housingcli.data.sample import DataReport, Groups
from housingcli.data.sections import errors_in_section, report_in_section
from housingcli.data.text.headers import Row
from housingcli.data.text.names import context_columns
from housingcli.errors import InputError
from housingcli.numerics import Array
from housingcli.parsing.names import tidy

INSPECTED_ROWS = 100_000
"""In a file read in blocks, the rows at the top in which unused columns are searched for clues."""
_TOTALS, _ID = "holding column totals", "(id)"
_FOOT_ROWS = 5
_SUMMED_ROLES = ("value", "total_value", "income", "price")


@dataclass(frozen=True)
class RowRequest:
    """What to take from a file with one thing a row."""

    options: SurveyFile
    amounts: Mapping[str, Wanted]
    """The numeric columns, by role. `options.weight` is added under the role `weight`."""
    groups: Mapping[str, str] = field(default_factory=dict)
    """The columns of text or codes, by role. `cluster` and `imputation` are added."""
    thing: str = "household"
    """What a row is, for messages."""
    section: str = "data"
    """The section of the spec that holds the keys, for messages."""
    in_blocks: bool = True
    """Whether to read the file a block at a time, so that its text is never all in memory."""
    may_repeat: bool = False
    """Whether a thing is expected on several rows, as in a panel."""
    needs_every_row: bool = False
    """Whether a row that lacks an amount is refused, and not dropped."""
    cluster_key: str = "cluster"
    limit: int | None = None
    """The most rows that may be selected. Reading stops as soon as there are more."""
    further_columns: Mapping[str, str] = field(default_factory=dict)
    """Columns that only a subclass of the cleaner uses, each with the key that asks for it."""


@dataclass(frozen=True)
class CleanRows:
    """The usable rows, in the file's order."""

    amounts: dict[str, Array]
    """By role, and scaled. They are finite, except for NaN in an optional column."""
    groups: dict[str, Groups]
    report: DataReport
    header: Sequence[str] = ()
    """The names of all the file's columns."""


class Cleaner:
    """Reads one file. A kind of file with steps of its own overrides the public methods."""

    def __init__(self, query: Query, request: RowRequest) -> None:
        self.request, self.options = request, request.options
        self.query = replace(query, context_rows=INSPECTED_ROWS if request.in_blocks else None)
        self.wanted = dict(request.amounts)
        if weight := self.options.weight:
            self.wanted = {"weight": Wanted(weight, positive=True, noun="weight"), **self.wanted}
        self.groups = dict(request.groups)
        for role in ("cluster", "imputation"):
            if name := getattr(self.options, role):
                self.groups[role] = name
        amounts = [w.name for w in self.wanted.values() if w.indicator_of is None]
        amounts = list(dict.fromkeys(sorted(amounts, key=lambda name: name == weight)))
        self.rows = Rows(self.query, amounts, texts=self.groups.values())
        self.kept = {*(wanted.name for wanted in self.wanted.values()), *self.groups.values()}
        """The columns that outlast their block."""
        self.identity = self.stated_identity()
        ids = self.identity.columns if self.identity else ()
        named = {*query.names, *query.derived} - {*amounts, *self.rows.amounts_in_file}
        for name in named - (set(ids) - self.kept):
            self.rows.categories[name] = Categories(
                self.rows.words_selected(name), name in self.kept
            )
        self.audit_columns = self.columns_to_audit()
        self._blocks: list[dict[str, pl.Series]] = []
        self._lines: list[pl.Series] = []
        self._context: list[pl.DataFrame] = []
        self._bands: dict[str, Counter[str]] = {}

    def stated_identity(self) -> Identity | None:
        """The columns in which the rows of one thing are equal, if the spec names them."""
        return repeats.household_identity(self.options)

    def columns_to_audit(self) -> AuditColumns | None:
        """What reads the audit's columns, in a kind of file that has an audit."""
        return None

    def audit(self) -> Audit | None:
        """Audits the rows that are left, once they are clean."""
        return None

    def drop_blank_rows(self) -> None:
        self.rows.drop_blank_rows(self.rows.used)

    def summary_rows(self, name: str, labels: list[str]) -> pl.Series:
        """The rows that these labels, in this column, show to be totals or means."""
        text = self.rows.text(name)
        found = text.is_in(labels)
        if not self.request.in_blocks or text.n_unique() > text.len() / 4:
            return found
        # Among few categories, a rare 'Average' may be a grade, unless it heads or ends the rows.
        place = pl.int_range(text.len(), eager=True)
        is_at_an_end = (place < _FOOT_ROWS) | (place >= text.len() - _FOOT_ROWS)
        return found & (is_at_an_end | text.str.contains("(?i)total"))

    def select(self) -> None:
        self.rows.select()

    def _drop_labelled_summaries(self) -> None:
        rows = self.rows
        for name in [name for name in rows.cells if name not in self.options.selection]:
            if name in rows.categories and not rows.categories[name].may_label_summary:
                continue
            # A long file of addresses or owners has some that only start like a total.
            labels = summaries.labelled_summaries(rows.values(name), self.request.in_blocks)
            asked_for = {tidy(word) for word in rows.words_selected(name)}
            labels = [label for label in labels if tidy(label) not in asked_for]
            if labels and (found := self.summary_rows(name, labels)).any():
                labels = rows.text(name).filter(found).unique(maintain_order=True).to_list()
                quoted = ", ".join(f"'{label[:40]}'" for label in labels[:8])
                rows.table.notes.append(
                    f"Rows with {quoted} in {name} are no {self.request.thing}s."
                )
                rows.drop(found, _TOTALS)

    def _read_amounts(self) -> None:
        rows = self.rows
        for name in dict.fromkeys(w.name for w in self.wanted.values() if w.is_money):
            if rows.cells[name].dtype == pl.String and not self.request.needs_every_row:
                rows.cells[name], counts = labelled.with_text_bands(rows.cells[name])
                self._bands.setdefault(name, Counter()).update(counts)
        rows.read_amounts()

    def hashed_ids(self) -> pl.Series:
        """A number for each row's id in the present block, or null if it has none."""
        rows, identity = self.rows, self.identity
        assert identity is not None
        for name in identity.columns:
            rows.derive(name)
        columns = [
            rows.numbers(n, allow_words=True) if n in rows.amounts else rows.values(n)
            for n in identity.columns
        ]
        ids = repeats.hashed(columns)
        return ids if identity.may_be_blank else blanked(ids, columns[0].is_null())

    def take(self, block: RawTable) -> None:
        """Cleans one block, and keeps its numbers and categories."""
        rows = self.rows
        if self.audit_columns:
            self.audit_columns.take(block)
        starts_a_file = not rows.read or block.file_starts != rows.table.file_starts
        if starts_a_file and not self.query.by_number:
            block.skipped = {}
            summaries.take_label_rows(block, rows.amounts_in_file)
            rows.take_remarks(replace(block, notes=[], warnings=[]))
        rows.load(block)
        self.drop_blank_rows()
        rows.drop_repeated_headers()
        rows.blank_out_missing()
        self._drop_labelled_summaries()
        self.select()
        rows.derive_asked()
        self._read_amounts()
        if self.identity:
            rows.cells[_ID] = self.hashed_ids()
        if self.query.context_rows is None or rows.read - block.lines.len() < INSPECTED_ROWS:
            figures = (*rows.amounts, *rows.amounts_in_file, _ID)
            others = {name: rows.values(name) for name in rows.cells if name not in figures}
            self._context.append(pl.DataFrame({**others, _ID: rows.lines}))
        self._blocks.append({n: c for n, c in rows.cells.items() if n in self.kept or n == _ID})
        self._lines.append(rows.lines)
        if (limit := self.request.limit) and sum(map(len, self._lines)) > limit:
            raise InputError(
                f"{rows.file} has more than {limit:,} {self.request.thing}s, the limit. Select "
                "some with data.where.",
                "data.file",
            )

    def _take_all_blocks(self, pool: ThreadPoolExecutor) -> None:
        taking = pool.submit(lambda: None)

        def take_while_reading(block: RawTable) -> None:
            nonlocal taking
            taking.result()
            if block.lines.len():
                taking = pool.submit(self.take, block)

        consume = take_while_reading if self.request.in_blocks else None
        query = self.audit_columns.added_to(self.query) if self.audit_columns else self.query
        table = read_table(replace(query, consume=consume))
        taking.result()
        if table.lines.len() or not self._blocks:
            for block in table.blocks(self.query.context_rows):
                self.take(block)
        self.rows.take_remarks(table)

    def _join_blocks(self) -> None:
        rows = self.rows
        rows.cells, rows.lines = {}, pl.concat(self._lines)
        for name in list(self._blocks[0]):
            parts = [block.pop(name) for block in self._blocks]
            is_enum = isinstance(parts[0].dtype, pl.Enum)
            rows.cells[name] = rows.categories[name].join(parts) if is_enum else pl.concat(parts)
        self._lines.clear()

    def inspected(self) -> dict[str, pl.Series]:
        """The columns that hold no amounts, for those of the first rows that are still in use."""
        frame = pl.concat(self._context, how="diagonal")
        in_use = frame[_ID].is_in(self.rows.lines.head(frame.height).implode())
        return frame.filter(in_use).drop(_ID).to_dict()

    def _drop_unlabelled_summaries(self) -> None:
        rows = self.rows
        amounts = [rows.cells[name] for name in rows.amounts]
        totals, means = summaries.unlabelled_summaries(amounts, not self.request.needs_every_row)
        if totals.any() or means.any():
            rows.drop(pl.Series(totals), _TOTALS)
            rows.drop(pl.Series(means[~totals]), "holding column means")

    def drop_unusable(self) -> None:
        """Drops the rows that lack an amount, or have one that must be above zero and is not."""
        rows = self.rows
        leave_out = rows.refuse if self.request.needs_every_row else rows.drop
        for wanted in self.wanted.values():
            if not wanted.optional:
                leave_out(
                    rows.cells[wanted.name].is_null(), f"with no {wanted.noun or wanted.name}"
                )
            if wanted.positive:
                subject = f"a {wanted.noun} of" if wanted.noun else wanted.name
                leave_out(rows.cells[wanted.name] <= 0, f"with {subject} zero or less")

    def drop_ids(self, ids: pl.Series, reason: str) -> None:
        """Drops every row that has one of these hashed ids."""
        self.rows.drop(self.rows.cells[_ID].is_in(ids.implode()), reason)

    def warn_of_repeats(self) -> None:
        """Warns if one thing seems to have several rows, and the spec names no id."""
        others, rows = self.inspected(), self.rows
        size = next((column.len() for column in others.values()), rows.lines.len())
        used = [rows.cells[name].head(size) for name in rows.amounts]
        if size:
            rows.table.warnings += repeats.household_warnings(
                others, rows.table.titles, used, self.options, self.request.thing
            )

    def code_warnings(self, wanted: Wanted, values: Array) -> list[str]:
        labels = self.rows.table.labels.get(wanted.name, {})
        return labelled.code_warnings(wanted.name, values, wanted.is_money, labels)

    def _warn_of_a_giant(self) -> None:
        """A total is not recognised if it is out of date, or covers rows that are not used."""
        rows = self.rows
        money = [rows.cells[self.wanted[r].name] for r in _SUMMED_ROLES if r in self.wanted]
        if not money or rows.lines.len() < 50 or self.request.needs_every_row:
            return
        if not summaries.has_giant(money[0]):
            return
        row = money[0].arg_max() or 0
        if all((column[row] or 0) >= 0.2 * float(column.abs().sum()) > 0 for column in money):
            rows.table.warnings.append(
                f"{rows.place_of_row(row)} holds {money[0][row] / money[0].sum():.0%} of its "
                "column's sum. If it is a row of totals, remove it; if a code, list it under "
                "data.missing."
            )

    def _clean_whole_file(self) -> None:
        rows = self.rows
        rows.check_selection()
        rows.table.notes += [
            labelled.band_note(n, found) for n, found in self._bands.items() if found
        ]
        self._drop_unlabelled_summaries()
        money = {wanted.name for wanted in self.wanted.values() if wanted.is_money}
        for name in rows.amounts:
            rows.cells[name] = labelled.with_labels(
                rows.cells[name], name, rows.table, name in money
            )
        self.drop_unusable()
        if self.identity:
            repeats.keep_one_row_each(rows, rows.cells.pop(_ID), self.identity)
        elif not (self.request.may_repeat or self.request.needs_every_row):
            self.warn_of_repeats()
        if not rows.lines.len():
            raise InputError(f"no usable rows. {rows.report().sentence()}")
        self._warn_of_a_giant()

    def _amounts_of(self, role: str, wanted: Wanted) -> Array:
        rows, name = self.rows, wanted.name
        column = rows.cells[name]
        if wanted.indicator_of is not None and column.dtype.is_numeric():
            column = labelled.with_labels(column.cast(pl.Float64), name, rows.table, is_money=False)
        if blanks := column.null_count():
            rows.table.notes.append(f"{blanks:,} of the rows used have no {name}.")
        if wanted.indicator_of is not None:
            is_one = any_of(rows.matches_as_written(name, wanted.indicator_of))
            column = blanked(is_one.cast(pl.Float64), column.is_null())
        values = column.to_numpy(writable=True)
        factor = self.options.scale.get(role)
        if factor and factor < 0:
            values = 0 - values
        if role != "weight":
            rows.table.warnings += self.code_warnings(wanted, values)
        if factor:
            values *= abs(factor)
            rows.table.notes.append(f"{name} was multiplied by {factor:,.10g} (data.scale).")
        return values

    def _groups_of(self, role: str, name: str) -> Groups:
        column = self.rows.cells[name]
        if role in ("cluster", "imputation") and column.has_nulls():
            key = self.request.cluster_key if role == "cluster" else role
            reason = f"{name} is blank in {column.null_count():,} of the rows used."
            raise InputError(reason, f"data.{key}")
        return groups_of(column, self.rows.table.labels.get(name, {}))

    def read(self) -> CleanRows:
        with ThreadPoolExecutor(2) as pool:
            hashing = pool.submit(file_hash, self.query)
            self._take_all_blocks(pool)
            self._join_blocks()
            self._clean_whole_file()
            audit = self.audit()
        lines = audit.lines() if audit else ()
        del audit  # It holds a copy of the values.
        rows, amounts = self.rows, {}
        groups = {role: self._groups_of(role, name) for role, name in self.groups.items()}
        last_role = {wanted.name: role for role, wanted in self.wanted.items()}
        for role, wanted in self.wanted.items():
            amounts[role] = self._amounts_of(role, wanted)
            if (
                last_role[wanted.name] == role
            ):  # Two copies of every column would double the memory.
                del rows.cells[wanted.name]
        imputations = repeats.count_imputations(groups.get("imputation"), rows.table)
        report = replace(rows.report(hashing.result()), imputations=imputations, audit=lines)
        return CleanRows(amounts, groups, report)


def read_rows(files: Files, request: RowRequest, cleaner: type[Cleaner] = Cleaner) -> CleanRows:
    """The usable rows of a file with one thing a row."""
    roles = {role: wanted.name for role, wanted in request.amounts.items()} | dict(request.groups)
    names = columns_to_read(request.options, roles, request.cluster_key)
    names = dict(request.further_columns) | names
    header: list[str] = []

    def context(columns: Row, titles: Row) -> dict[str, int]:
        header[:] = columns
        return context_columns(columns, titles)

    with errors_in_section(request.section):
        query = Query(files, request.options, names, context=context)
        clean = cleaner(query.with_formula_inputs(), request).read()
    return replace(clean, report=report_in_section(clean.report, request.section), header=header)
