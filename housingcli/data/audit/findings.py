"""The audit's findings. Each is weighed by the value that it bears on, and not by its rows."""

from collections.abc import Mapping, Sequence

import numpy as np
import polars as pl
from numpy.typing import NDArray

from housingcli.data.audit import names
from housingcli.data.audit.columns import Followed
from housingcli.data.cleaning.repeats import repeated_rows
from housingcli.data.cleaning.rows import Rows
from housingcli.data.derived import as_where, in_formula
from housingcli.data.sample import NO_GROUP, Groups
from housingcli.data.tables.request import Finding, TableFile
from housingcli.numerics import Array, IntArray
from housingcli.parsing.names import name_key

MATERIAL = 0.02
"""The share of a total above which a likely error gets a warning."""
_LARGEST, _FEWEST_ROWS, _MOST_YEARS = 10, 30, 25
_GIANT = 50
"""A home seldom costs this many times the median."""
_UNLIKE = 4
"""A class whose mean is this many times that of the commonest may be no homes."""
_BLOCK = 1 << 16
"""Working on this many rows at a time keeps temporary arrays in the processor's cache."""
_LINES, _WIDTH = 10, 96
"""With the totals and `expect`, the audit takes a dozen lines."""


def as_key(columns: Sequence[str]) -> str:
    """One column or several, as a spec would give them."""
    return columns[0] if len(columns) == 1 else f"[{', '.join(columns)}]"


def _later_repeats(columns: Sequence[pl.Series], among: IntArray) -> IntArray:
    """Those of these rows that are equal to an earlier one of them."""
    frame = pl.DataFrame({str(place): cells.gather(among) for place, cells in enumerate(columns)})
    return among.compress(~frame.hash_rows().is_first_distinct().to_numpy())


class Audit:
    """Gathers the lines of one file's audit, and adds its warnings to the rows'."""

    def __init__(self, rows: Rows, followed: Followed, value: Array, count: Array | None) -> None:
        """`value` is each row's total. `count` is its homes or sales, or None for one each."""
        self.rows = rows
        self.followed = followed
        self.value = value
        self.count = count
        self.total = float(value.sum())
        self._lines: list[str] = []
        self._classes: dict[str, list[str]] = {}

    def share(self, rows: IntArray | NDArray[np.bool_]) -> float:
        return float(self.value[rows].sum()) / self.total

    def say(self, line: str) -> None:
        self._lines.append(line)

    def copies(self, figures: Sequence[pl.Series], among: IntArray | None = None) -> IntArray:
        """Report and return the rows that are copies of an earlier one."""
        hashes = self.followed.row_hashes
        if hashes is None:
            self.say("Copies of rows: not sought, as no column tells the rows apart.")
            return np.zeros(0, np.int64)
        among = repeated_rows(hashes) if among is None else among
        copies = _later_repeats([hashes, *figures], among) if among.size else among
        self.say(f"Copies of rows: {self._extent(copies)}.")
        return copies

    def warn_of_copies(self, copies: IntArray, key: str, figures: Sequence[str]) -> None:
        if self.share(copies) > MATERIAL:
            columns = as_key([*self.followed.telling_columns, *figures])
            warn(
                self.rows,
                "copies",
                f"{copies.size:,} rows are copies of an earlier row, and hold "
                f"{self.share(copies):.1%} of the value. To count each once, write {key}: "
                f"{columns}.",
            )

    def repeated_ids(self, among: IntArray) -> IntArray:
        """Report and return those of these rows that have the id of an earlier one."""
        assert self.followed.ids is not None
        repeats = _later_repeats([self.followed.ids], among) if among.size else among
        self.say(f"Rows that repeat a {self.followed.id_column}: {self._extent(repeats)}.")
        return repeats

    def _extent(self, rows: IntArray) -> str:
        return f"{rows.size:,}, with {self.share(rows):.1%} of the value" if rows.size else "none"

    def warn_of_years(self) -> bool:
        """Warn if the rows are of several years, and say whether they are."""
        for name, groups in self.followed.codes.items():
            years = [year for year in groups.names if year != NO_GROUP]
            if not (names.names_a_year(name) and 1 < len(years) <= _MOST_YEARS):
                continue
            share = self.share(groups.codes != groups.names.index(years[-1]))
            if share > MATERIAL:
                latest = as_where(f"{in_formula(name)} == '{years[-1]}'")
                warn(
                    self.rows,
                    "years",
                    f"{name} has {len(years)} values, and rows before {years[-1]} hold {share:.1%} "
                    "of the value. If each home is listed once a year, write data.where: "
                    f"{latest}.",
                )
                return "years" not in _checked(self.rows)
        return False

    def largest_rows(self, column: str, scale: float, advice: str = "") -> None:
        """Report the share of the largest rows, and warn of those that are too dear for a home.

        `column` holds the values, which the spec multiplies by `scale`.
        """
        value = self.value
        if value.size < _FEWEST_ROWS:
            return
        some = slice(None, None, 1 + value.size // 100_000)
        least = np.sort(value[some])[-_LARGEST]
        largest = np.sort(value[value >= least])[-_LARGEST:]
        self.say(
            f"The {_LARGEST} largest rows hold {largest.sum() / self.total:.1%} of the value; the "
            f"largest is {largest[-1]:,.0f}."
        )
        each = value if self.count is None else value / self.count
        limit = float(f"{_GIANT * np.median(each[some]):.2g}")
        giants = np.flatnonzero(each > limit)
        if self.share(giants) > MATERIAL:
            place = self.rows.place_of_row(int(giants[each[giants].argmax()]))
            others = as_where(f"{column} <= {limit / scale:.10g}")
            warn(
                self.rows,
                "largest",
                f"{giants.size:,} rows above {limit:,.0f}, or {_GIANT} times the median, hold "
                f"{self.share(giants):.1%} of the value. The largest is at {place}. If they are no "
                f"single homes, write data.where: {others}{advice}.",
            )

    def _by_class(self, groups: Groups) -> tuple[Array, Array]:
        size = len(groups.names)
        counts, values = np.zeros((2, size))
        for start in range(0, self.value.size, _BLOCK):
            rows = slice(start, start + _BLOCK)
            codes = groups.codes[rows].astype(np.intp)
            counts += np.bincount(codes, None if self.count is None else self.count[rows], size)
            values += np.bincount(codes, self.value[rows], size)
        return counts, values

    def classes(self) -> None:
        """Report the value by each class code, and warn once if some classes seem to be no homes.

        A spec that uses a column of classes has already said which it covers.
        """
        asked = set(map(name_key, self.rows.query.names))
        uses = [name for name in self.followed.codes if names.names_a_use(name)]
        is_settled = any(name_key(name) in asked for name in uses)
        for name, groups in self.followed.codes.items():
            is_other = names.names_a_year(name) or names.names_units(name)
            if is_other or len(groups.names) < 2:
                continue
            counts, values = self._by_class(groups)
            self._classes[name] = [
                f"{groups.names[place][:30]}: {counts[place]:,.0f} worth {values[place]:,.0f} "
                f"({values[place] / self.total:.0%})"
                for place in np.argsort(-values, kind="stable")
            ]
            may_be_use = name in uses or not names.names_a_class(name)
            if may_be_use and not (is_settled or name_key(name) in asked):
                is_settled = self._warn_of_classes(name, groups.names, counts, values)

    def _warn_of_classes(
        self, name: str, labels: Sequence[str], counts: Array, values: Array
    ) -> bool:
        is_odd = np.array([names.is_no_home(label) for label in labels])
        reason = "do not sound like homes"
        if names.names_a_use(name) and values[is_odd].sum() <= MATERIAL * self.total:
            means = values / counts
            commonest = int(counts.argmax())
            is_odd = means > _UNLIKE * means[commonest]
            reason = f"average over {_UNLIKE} times the value of '{labels[commonest][:30]}'"
        share = values[is_odd].sum() / self.total
        if share <= MATERIAL:
            return False
        odd = [f"'{labels[at][:60]}'" for at in np.argsort(-values, kind="stable") if is_odd[at]]
        more = f" and {len(odd) - 3:,} more" if len(odd) > 3 else ""
        listed = ", ".join(odd)
        advice = f"{in_formula(name)} not in [{listed}]"
        if len(listed) > 120:
            advice = f"{in_formula(name)} in ['{labels[int(counts.argmax())][:60]}', ...]"
        warn(
            self.rows,
            "classes",
            f"Every class in {name} counts, even {', '.join(odd[:3])}{more}, which {reason} and "
            f"hold {share:.1%} of the value. Select the homes with data.where: {as_where(advice)}.",
        )
        return True

    def lines(self) -> tuple[str, ...]:
        """The findings. The columns of classes share the lines that the others leave."""
        room = (_LINES - len(self._lines)) // max(len(self._classes), 1)
        width = _WIDTH if room < 2 else 2 * _WIDTH - 20
        return (*self._lines, *_class_lines(self._classes, width))


def _class_lines(classes: Mapping[str, Sequence[str]], width: int) -> list[str]:
    lines = []
    for name, entries in classes.items():
        for count in range(min(len(entries), 8), 0, -1):
            more = [f"{len(entries) - count:,} more"] if count < len(entries) else []
            line = f"By {name[:30]}, {'; '.join([*entries[:count], *more])}."
            if len(line) <= width:
                break
        lines.append(line)
    return lines


def _checked(rows: Rows) -> list[Finding]:
    return rows.options.checked if isinstance(rows.options, TableFile) else []


def warn(rows: Rows, finding: Finding, text: str) -> None:
    """Add a warning, unless the spec lists the finding as checked."""
    if finding not in _checked(rows):
        rows.table.warnings.append(f"{text} If all is right, add `{finding}` to data.checked.")
