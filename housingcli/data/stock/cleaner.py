"""What a roll needs beyond other files: ids of homes, rows that are buildings, and its audit."""

import numpy as np
import polars as pl

from housingcli.data.audit import names
from housingcli.data.audit.columns import AuditColumns
from housingcli.data.audit.findings import MATERIAL, Audit, warn
from housingcli.data.cleaning.cleaner import INSPECTED_ROWS, Cleaner
from housingcli.data.cleaning.codes import lenient_numbers
from housingcli.data.cleaning.repeats import Identity, copied_rows, repeated_rows
from housingcli.data.derived import in_formula
from housingcli.data.stock.checks import FEWEST_FOR_A_TREND, rises_with
from housingcli.data.stock.request import StockFile
from housingcli.numerics import Array

_CLOSE_CORRELATION = 0.5
"""A survey's weights never follow value as closely as this, but a building's homes do."""


class StockCleaner(Cleaner):
    """The cleaner for a roll or a survey of homes."""

    options: StockFile
    _value_with_repeats = 0.0

    @property
    def value_column(self) -> str:
        return self.options.value or self.options.total_value or ""

    def stated_identity(self) -> Identity | None:
        options = self.options
        if not options.id:
            return super().stated_identity()
        advice = (
            "If they are separate homes or parts, add the column that tells them apart to "
            "stock.id; if they are years, select one with stock.where."
        )
        columns = [*options.id, *filter(None, [options.imputation])]
        return Identity(columns, "stock.id", advice, may_be_blank=True, valued_by=self.value_column)

    @property
    def is_roll(self) -> bool:
        """Whether the file is a list of properties. A survey's repeats have other remedies."""
        keys = ("weight", "cluster", "imputation", "household")
        return not any(getattr(self.options, key) for key in keys)

    def columns_to_audit(self) -> AuditColumns:
        seeks_repeats = self.is_roll and not self.options.id
        return AuditColumns(self.rows.amounts_in_file, seeks_repeats, seeks_repeats)

    def warn_of_repeats(self) -> None:
        if not self.is_roll:
            super().warn_of_repeats()

    def drop_unusable(self) -> None:
        self._warn_of_unusable_rows()
        super().drop_unusable()
        if self.options.id:
            self._value_with_repeats = float(self.rows.cells[self.value_column].sum())

    def _warn_of_unusable_rows(self) -> None:
        """Weigh the rows that are about to be dropped by what is known of them."""
        rows, options, name = self.rows, self.options, self.value_column
        value = rows.cells[name]
        if options.homes:
            homes = in_formula(options.homes)
            share = _share_of(value, (rows.cells[options.homes] <= 0).fill_null(True))
            if share > MATERIAL:
                warn(
                    rows,
                    "dropped",
                    f"Rows with no homes in {options.homes} are dropped, with {share:.1%} of the "
                    f"value. If each is one home, use max(fill({homes}, 1), 1) in stock.columns.",
                )
        if not (self.is_roll and value.has_nulls()):
            return
        bills = options.tax or options.total_tax
        share = _share_of(rows.cells[bills], value.is_null()) if bills else 0.0
        measure = "bills"
        is_derived = options.derivations.defined_as(name) is not None
        if is_derived and not bills:
            share = value.null_count() / value.len()
            measure = "rows"
        if share > MATERIAL:
            advice = "In stock.columns, one blank part makes a sum blank, unless it is fill(x, 0)."
            if not is_derived:
                advice = "stock.columns can take it from another column, as in fill(a, b)."
            text = f"Rows with no {name} are dropped, with {share:.1%} of the {measure}. {advice}"
            warn(rows, "dropped", text)

    def _scaled(self, role: str) -> Array:
        amounts = self.rows.cells[self.wanted[role].name].to_numpy()
        return amounts * self.options.scale[role] if role in self.options.scale else amounts

    def audit(self) -> Audit:
        options = self.options
        assert self.audit_columns is not None
        value_role = "total_value" if options.homes else "value"
        value = self._scaled(value_role)
        count = self._scaled("homes") if options.homes else None
        if options.weight:
            weight = self._scaled("weight")
            self._warn_of_weighted_totals(value, weight)
            value = value * weight
            count = weight if count is None else count * weight
        audit = Audit(self.rows, self.audit_columns.of_rows(self.rows.lines), value, count)
        if self.audit_columns.seeks_copies:
            self._audit_repeats(audit)
        elif options.id:
            kept = float(self.rows.cells[self.value_column].sum()) / self._value_with_repeats
            audit.say(f"Value dropped in rows that repeat an id: {1 - kept:z.1%}.")
        if self.is_roll and not options.homes:
            self._warn_of_buildings(audit)
        column = in_formula(self.value_column)
        advice = "; for buildings, name stock.homes and stock.total_value"
        if options.homes:
            column += f" / {in_formula(options.homes)}"
            advice = ""
        audit.largest_rows(column, options.scale.get(value_role, 1), advice)
        if bills := options.tax or options.total_tax:
            unbilled = (self.rows.cells[bills] == 0).fill_null(True).to_numpy()
            share = f", with {audit.share(unbilled):.1%} of the value" if unbilled.any() else ""
            audit.say(f"Rows with no bill: {np.count_nonzero(unbilled):,}{share}.")
        audit.classes()
        return audit

    def _audit_repeats(self, audit: Audit) -> None:
        followed = audit.followed
        figures = [self.rows.cells[name] for name in self.rows.amounts]
        if followed.ids is None:
            copies = audit.copies(figures)
            if audit.warn_of_years():
                return
            audit.warn_of_copies(copies, "stock.id", [self.value_column])
            if followed.row_hashes is None:
                first_rows = [column.head(INSPECTED_ROWS) for column in figures]
                self.rows.table.warnings += copied_rows(first_rows, "home")
            return
        shared = repeated_rows(followed.ids)
        copies = audit.copies(figures, shared)
        repeats = audit.repeated_ids(shared)
        if audit.share(repeats) > MATERIAL and not audit.warn_of_years():
            name = followed.id_column
            warn(
                self.rows,
                "ids",
                f"{repeats.size:,} rows repeat the {name} of an earlier row, and hold "
                f"{audit.share(repeats):.1%} of the value; {copies.size:,} of them are copies. "
                f"Each counts as a home. To count each {name} once, write stock.id: {name}.",
            )

    def _warn_of_weighted_totals(self, value: Array, weight: Array) -> None:
        options = self.options
        are_counts = (
            weight.size >= FEWEST_FOR_A_TREND
            and not (weight[:10_000] % 1).any()
            and np.ptp(weight) > 0
        )
        if are_counts and not options.homes and rises_with(value, weight, _CLOSE_CORRELATION):
            warn(
                self.rows,
                "buildings",
                f"{options.value} rises with {options.weight}, as a building's value does with its "
                "homes, but every home is given the whole of it. If the rows are buildings, write "
                f"stock.homes: {options.weight} and stock.total_value: {options.value}, in place "
                "of `weight` and `value`.",
            )

    def _warn_of_buildings(self, audit: Audit) -> None:
        for name, groups in audit.followed.codes.items():
            if not names.names_units(name):
                continue
            numbers = lenient_numbers(pl.Series(groups.names)).fill_null(1).to_numpy()
            units = np.maximum(numbers, 1)[groups.codes]
            if units.mean() > 1 + MATERIAL and rises_with(audit.value, units):
                warn(
                    self.rows,
                    "buildings",
                    f"Each of the {units.size:,} rows counts as one home, but by {name} they hold "
                    f"{units.sum():,.0f}. For buildings, write stock.homes: {name}, with "
                    "total_value and total_tax in place of `value` and `tax`.",
                )
                return


def _share_of(amounts: pl.Series, rows: pl.Series) -> float:
    total = float(amounts.sum())
    return float(amounts.filter(rows).sum()) / total if total else 0.0
