"""What a register needs beyond other files: dates, deleted records, nominal prices and sale ids."""

from dataclasses import replace
from datetime import date, timedelta

import polars as pl

from housingcli.data.audit.columns import AuditColumns
from housingcli.data.audit.findings import Audit, warn
from housingcli.data.cleaning import labelled
from housingcli.data.cleaning.cleaner import INSPECTED_ROWS, Cleaner, RowRequest
from housingcli.data.cleaning.codes import any_of, shown
from housingcli.data.cleaning.repeats import Identity
from housingcli.data.derived import in_formula
from housingcli.data.formats.table import RawTable
from housingcli.data.request import Files, Wanted
from housingcli.data.sales import buyers, clues, segments
from housingcli.data.sales.dates import MONTHS_IN, UNREADABLE, Dates, Precision, month_of
from housingcli.data.sales.request import MAX_KINDS, SalesFile
from housingcli.data.tables.layout import table_query
from housingcli.data.text.units import price_unit_warnings
from housingcli.errors import InputError
from housingcli.law.segments import MAX_SEGMENTS
from housingcli.numerics import Array

DAY = "(date)"
"""The column in which the cleaner keeps each sale's date, as an ordinal."""
ORDINAL_OF_1970 = date(1970, 1, 1).toordinal()
_LEAST_CODE = 9_999_000
"""A lower price such as 999,999 is common, and no sign of a code."""


class RegisterCleaner(Cleaner):
    """The cleaner for a register. It also keeps each sale's date, in `rows.cells[DAY]`."""

    def __init__(self, files: Files, options: SalesFile) -> None:
        self.sales, self.price, self.dates = (
            options,
            options.role_columns["price"],
            Dates(options.day_first),
        )
        amounts = {"price": Wanted(self.price, positive=True, noun="price")}
        if isinstance(options.price_index, str):
            amounts["price_index"] = Wanted(options.price_index, optional=True)
        groups = {role: name for role in ("buyer", "segment") if (name := getattr(options, role))}
        more = dict.fromkeys(options.sale_id, "data.sale_id")
        more |= dict.fromkeys(options.deleted, "data.deleted")
        query = replace(
            table_query(files, options, options.role_columns, more),
            context=clues.clue_columns,
            dates=[options.date] if options.date else [],
        )
        super().__init__(query, RowRequest(options, amounts, groups, thing="sale"))
        self.kept.add(DAY)
        self._deleted_ids: list[pl.Series] = []

    def stated_identity(self) -> Identity | None:
        options = self.sales
        if not options.sale_id:
            return None
        advice = "If they are separate sales, add that column to the list."
        also_equal = [
            name for name in (options.buyer, options.segment, options.date and DAY) if name
        ]
        return Identity(
            options.sale_id,
            "data.sale_id",
            advice,
            also_equal,
            may_be_blank=True,
            last_row_stands=bool(options.deleted),
        )

    def _starts_with_names(self, block: RawTable) -> bool:
        prices = [self.price] if self.price in block.columns else self.rows.amounts_in_file
        tops = (block.columns[name].head(1).cast(pl.String) for name in prices)
        return any(top.str.contains(r"^\D+$").any() for top in tops)

    def take(self, block: RawTable) -> None:
        if self.query.by_number and not self.rows.read and self._starts_with_names(block):
            self.rows.take_remarks(RawTable({}, block.lines, skipped={"holding column names": 1}))
            block.columns = {name: column[1:] for name, column in block.columns.items()}
            block.lines = block.lines[1:]
        super().take(block)

    def drop_blank_rows(self) -> None:
        """A row with no price is still a sale, and counts as lost, if it holds anything else."""
        if len(self.rows.cells) > 1:
            self.rows.drop_blank_rows(list(self.rows.cells))

    def _days(self, name: str) -> pl.Series:
        rows, month_name = self.rows, self.sales.month
        for column in filter(None, (name, month_name)):
            rows.derive(column)
        days = rows.by_value(name, self.dates.ordinals)
        if month_name is None:
            return days
        if self.dates.precision != "year":
            raise InputError(f"needs years alone in {name}, which has whole dates.", "data.month")

        def numbers(cells: pl.Series) -> pl.Series:
            months = {x: month_of(shown(x)) or UNREADABLE for x in cells.drop_nulls().unique()}
            return cells.replace_strict(months, default=None, return_dtype=pl.Int32)

        month = rows.by_value(month_name, numbers)
        year = (days - ORDINAL_OF_1970).cast(pl.Date).dt.year()
        first = pl.date(pl.lit(year), pl.lit(month.clip(1)), 1).cast(pl.Int32) + ORDINAL_OF_1970
        is_unreadable = (days == UNREADABLE) | (month == UNREADABLE)
        return pl.select(pl.when(is_unreadable).then(UNREADABLE).otherwise(first)).to_series()

    def summary_rows(self, name: str, labels: list[str]) -> pl.Series:
        """A row with a date is a sale, even in a town called Summa, unless it says just 'Total'."""
        found = super().summary_rows(name, labels)
        if self.sales.date is None:
            return found
        is_dated = (self._days(self.sales.date) > 0).fill_null(False)
        return found & (~is_dated | self.rows.text(name).str.contains(r"(?i)\b(sub)?total\b"))

    def _drop_deleted(self) -> None:
        for name, codes in self.sales.deleted.items():
            self.rows.derive(name)
            is_deleted = any_of(self.rows.matches(name, codes))
            if self.identity and is_deleted.any():
                self._deleted_ids.append(self.hashed_ids().filter(is_deleted).drop_nulls())
            self.rows.drop(is_deleted, f"marked as deleted in {name}")

    def _select_dates(self, name: str) -> None:
        rows, options = self.rows, self.sales
        days = rows.cells[DAY] = self._days(name)
        if (unreadable := days == UNREADABLE).any():
            row = unreadable.arg_true()[0]
            names = [name, options.month] if options.month else [name]
            written = " ".join(shown(rows.cells[column][row]) for column in names)
            like = (
                "a year and a month" if options.month else "a date such as 2025-04-30 or 30/04/2025"
            )
            raise InputError(
                f"{rows.place_of_row(row)}, column {' and '.join(names)}: '{written[:40]}' "
                f"is not {like}."
            )
        if options.since or options.until or isinstance(options.price_index, dict | float):
            rows.drop(days.is_null(), "with no date")
        if options.since or options.until:
            first, last = options.since or date.min, options.until or date.max
            is_inside = rows.cells[DAY].is_between(first.toordinal(), last.toordinal())
            rows.drop(~is_inside, "outside the dates")

    def _check_buyers(self, name: str) -> None:
        """Refuses a column of buyers' names at its first block, before they fill the memory."""
        cells = self.rows.cells[name]
        if isinstance(cells.dtype, pl.Enum) and cells.dtype.categories.len() > MAX_KINDS:
            labels = cells.drop_nulls().unique().head(5000)
            buyers.check_kinds({buyers.kind_of(label, self.sales) for label in labels}, self.sales)

    def _check_segments(self, name: str) -> None:
        """Refuse a column of addresses or the like at its first block, as for buyers."""
        cells = self.rows.cells[name]
        if isinstance(cells.dtype, pl.Enum) and cells.dtype.categories.len() > MAX_SEGMENTS:
            segments.segment_names(cells.drop_nulls().unique().head(5000), name)

    def select(self) -> None:
        rows, options = self.rows, self.sales
        self._drop_deleted()
        rows.select(allow_words=True)
        if options.date:
            self._select_dates(options.date)
        if options.buyer:
            rows.derive(options.buyer)
            self._check_buyers(options.buyer)
        if options.segment:
            rows.derive(options.segment)
            self._check_segments(options.segment)

    def drop_unusable(self) -> None:
        rows, options = self.rows, self.sales
        if self._deleted_ids:
            self.drop_ids(pl.concat(self._deleted_ids), "deleted by another record")
        super().drop_unusable()
        scale = options.scale.get("price", 1)
        if options.nominal_up_to is not None:
            rows.drop(
                rows.cells[self.price] <= options.nominal_up_to / scale, "with a nominal price"
            )
        elif limit := clues.nominal_limit(rows.cells[self.price]):
            rows.table.warnings.append(
                f"{(rows.cells[self.price] <= limit).sum():,} prices are {limit * scale:,.10g} or "
                "less, far below the rest, and count as sales. If they are gifts or other nominal "
                f"transfers, write data.nominal_up_to: {limit * scale:.10g}; to keep them, 0."
            )
        name = options.price_index
        if isinstance(name, str) and (lacking := (rows.cells[name] <= 0).fill_null(True)).any():
            place = rows.place_of_row(lacking.arg_true()[0])
            raise InputError(f"{place}: {name} has no level above zero.", "data.price_index")
        self._warn_of_clues()

    @property
    def precision(self) -> Precision:
        return "month" if self.sales.month else self.dates.precision

    def _warn_of_clues(self) -> None:
        options, warnings, others = self.sales, self.rows.table.warnings, self.inspected()
        unused = {name: cells for name, cells in others.items() if name not in self.query.names}
        if not options.deleted and (found := clues.deletion_marks(unused)):
            name, marks = found
            warnings.append(
                f"Column {name} marks some records with {', '.join(marks)}, and they count as "
                f"sales. If that means deleted, write "
                f"data.deleted: {{{name}: [{', '.join(marks)}]}}."
            )
        if "price" not in options.scale:
            warnings += price_unit_warnings(self.price, self.rows.table.heading)
        if options.date:
            self._warn_of_dates(options.date, unused)

    def _warn_of_dates(self, name: str, unused: dict[str, pl.Series]) -> None:
        options, warnings = self.sales, self.rows.table.warnings
        if clues.is_other_date(name):
            warnings.append(f"data.date names {name}, which does not sound like the date of sale.")
        if self.precision == "year" and (month := clues.month_column(unused)):
            warnings.append(
                f"{name} has years alone, and each counts as twelve months. If {month} has the "
                f"month of sale, write data.month: {month}."
            )
        if self.dates.has_day_numbers and (self.rows.cells[DAY] < ORDINAL_OF_1970).any():
            warnings.append(
                f"{name} is read as a spreadsheet's days since 1900, which puts sales before 1970. "
                "If they are Stata's or SAS's days since 1960, give the column a date format there."
            )
        after = options.until and options.until < date.max and options.until + timedelta(1)
        for key, day in (("since", options.since), ("until", after)):
            months = MONTHS_IN[self.precision]
            if day and months and (day.day > 1 or (day.month - 1) % months):
                warnings.append(
                    f"data.{key} falls inside a {self.precision}, but {name} does not tell the "
                    f"day. Each sale counts as made on the first day of its {self.precision}."
                )

    def warn_of_repeats(self) -> None:
        """The audit does this."""

    def columns_to_audit(self) -> AuditColumns:
        options = self.sales
        figures = [*self.rows.amounts_in_file, *filter(None, (options.date, options.month))]
        return AuditColumns(figures, not (options.weight or options.sale_id), seeks_ids=False)

    def audit(self) -> Audit:
        rows, options = self.rows, self.sales
        assert self.audit_columns is not None
        scale = options.scale.get("price", 1)
        value = rows.cells[self.price].to_numpy()
        value = value if scale == 1 else scale * value
        count = None
        if options.weight:
            count = options.scale.get("weight", 1) * rows.cells[options.weight].to_numpy()
            value = value * count
        audit = Audit(rows, self.audit_columns.of_rows(rows.lines), value, count)
        has_warned = not options.weight and self._audit_equal_sales(audit)
        if self.audit_columns.seeks_copies:
            copies = audit.copies([rows.cells[n] for n in (self.price, DAY) if n in rows.cells])
            if not has_warned:
                figures = filter(None, (options.date, options.month, self.price))
                audit.warn_of_copies(copies, "data.sale_id", list(figures))
        audit.largest_rows(in_formula(self.price), scale)
        audit.classes()
        return audit

    def _audit_equal_sales(self, audit: Audit) -> bool:
        """Report the rows that share a date and price, and say whether they are a likely error."""
        rows, stated_ids = self.rows, self.sales.sale_id
        prices = rows.cells[self.price].head(INSPECTED_ROWS)
        has_days = DAY in rows.cells and self.precision != "year"
        days = rows.cells[DAY].head(INSPECTED_ROWS) if has_days else None
        if (repeats := clues.price_repeats(prices, days)) is None:
            return False
        among = "the first " if prices.len() < rows.lines.len() else ""
        what = "the date and price of another" if has_days else "the price of the row above"
        extent = f"{repeats.count:,} of {among}{prices.len():,} rows repeat {what}"
        audit.say(
            f"{extent}: {repeats.share:.1%} of value, {repeats.share_by_chance:.1%} by chance."
        )
        # An id that includes the price is the user's guess, and may split one sale into several.
        if not repeats.matter or (stated_ids and self.price not in stated_ids):
            return False
        if stated_ids:
            advice = "leave out of data.sale_id the columns in which they differ"
        elif name := self._sale_id_column(prices):
            advice = f"write data.sale_id: {name}"
        else:
            advice = "name the columns that identify it in data.sale_id"
        warn(
            rows,
            "sales",
            f"{extent}, where chance would give about {repeats.by_chance:,}. They hold "
            f"{repeats.share:.1%} of the value, and each counts as a sale. If one sale has several "
            f"rows, {advice}.",
        )
        return True

    def _sale_id_column(self, prices: pl.Series) -> str | None:
        others = {
            name: cells.head(prices.len())
            for name, cells in self.inspected().items()
            if name not in (DAY, self.sales.date)
        }
        size = next((cells.len() for cells in others.values()), 0)
        return clues.sale_id_column(others, prices.head(size))

    def code_warnings(self, wanted: Wanted, values: Array) -> list[str]:
        if wanted.name != self.price:
            return []
        return labelled.code_warnings(wanted.name, values[values > _LEAST_CODE], True, {})
