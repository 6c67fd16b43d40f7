"""The `stock` section: a file with one home a row, or a table of homes by band."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from pydantic import model_validator

from housingcli.data.request import ColumnName, Columns, DataRequest, FileNames, Wanted
from housingcli.data.tables.request import BandKeys, TableFile
from housingcli.data.tenure import SurveyWithTenure
from housingcli.errors import InputError
from housingcli.formulas.tree import Role, Use
from housingcli.law.charges import YearlyStatute
from housingcli.parsing.fields import Flag, Number, setting
from housingcli.parsing.names import name_key

SECTION = "stock"
COLUMN = "column "
"""What starts the role of a column of numbers that a levy's formula uses."""
MAX_ROWS, MAX_TABLE_ROWS = 30_000_000, 10_000
MAX_GROUP_COLUMNS, MAX_GROUPS = 8, 4_000
_ONLY_FOR_ROWS = (
    *("weight", "income", "years_at_address", "base", "top_code"),
    *("cluster", "imputation", "household", "id"),
)
_TOTAL_OF = {"value": "total_value", "tax": "total_tax"}


class StockFile(SurveyWithTenure, TableFile):
    file: FileNames | None = setting(
        None, "A survey, a roll of parcels or a table of homes by band, relative to the spec."
    )
    value: ColumnName | None = setting(
        None,
        "Column of each home's market value. In a band table, the band's mean value.",
        "currency",
    )
    weight: ColumnName | None = setting(
        None, "Column of the number of homes that each row stands for."
    )
    tax: ColumnName | None = setting(
        None,
        "Column of each home's present yearly tax bill. In a band table, the band's mean bill.",
        "currency a year",
    )
    income: ColumnName | None = setting(
        None, "Column of the household's income. Blanks are allowed.", "currency a year"
    )
    groups: Columns = setting(list, "Columns, such as the region, by which results are given.")
    base: ColumnName | None = setting(
        None, "A column, such as land value, on which the new tax falls in place of `value`."
    )
    id: Columns = setting(
        list, "Roll: the columns that identify a home. Of rows that share an id, the first counts."
    )
    homes: ColumnName | None = setting(
        None, "Column of the number of homes in each band, or in each building of a roll.", "count"
    )
    total_value: ColumnName | None = setting(
        None, "With `homes`, in place of `value`: column of their total value.", "currency"
    )
    total_tax: ColumnName | None = setting(
        None, "With `homes`, in place of `tax`: column of their total tax.", "currency a year"
    )
    modelled: Flag = setting(False, "Whether the values come from a model. Results then say so.")
    frozen: Flag = setting(
        False,
        "Whether the values are valuations for tax, such as those of 1991. They and the present "
        "bills then do not grow, and there can be no duty or capitalisation.",
    )
    reliable_up_to: Number | None = setting(
        None,
        "The value up to which the data can be trusted. A tax threshold at or above it gets a "
        "warning.",
        "currency",
        gt=0,
    )
    top_code: Number | None = setting(
        None,
        "The survey's top code, if it is not detected: the lowest value that is recorded in place "
        "of all higher ones.",
        gt=0,
    )

    @property
    def is_table(self) -> bool:
        return bool(self.above or self.up_to or self.band or self.across)

    @property
    def band_keys(self) -> BandKeys:
        tax = "total_tax" if self.total_tax else "tax"
        return BandKeys(
            "homes",
            value="total_value",
            mean="value",
            tax=tax,
            group="table_group",
            is_mean_tax=tax == "tax",
        )

    @property
    def table_group(self) -> str | None:
        """The column that parts a table into several sets of bands."""
        return next(iter(self.groups), None)

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        if self.file is None:
            raise InputError("is required: the file of homes", "file")
        shape = "a table by band" if self.is_table else "a file with one home a row"
        for key in _ONLY_FOR_ROWS if self.is_table else ("sum_over",):
            if getattr(self, key) not in (None, []):
                raise InputError(f"does not apply to {shape}", key)
        if len(set(self.groups)) < len(self.groups) or len(self.groups) > MAX_GROUP_COLUMNS:
            raise InputError(f"may name {MAX_GROUP_COLUMNS} columns at most, each once", "groups")
        if self.is_table:
            self._check_table()
        else:
            self._check_rows()
        return self

    def _check_rows(self) -> None:
        if self.id and self.household:
            raise InputError("give this, or `household`, not both", "id")
        for of_one, of_all in _TOTAL_OF.items():
            if self.homes and getattr(self, of_one):
                raise InputError(
                    f"in a roll, this makes each row a building, so name `{of_all}` in place of "
                    f"`{of_one}`. If the amounts are one home's, the counts go under `weight`",
                    "homes",
                )
            if getattr(self, of_all) and not self.homes:
                raise InputError("needs `homes`, the number of homes in each row", of_all)
        if self.homes and not self.total_value:
            raise InputError("is required for a roll of buildings", "total_value")
        if not (self.value or self.homes):
            reason = "is required; a table by band needs `above`, `up_to` and `homes` instead"
            raise InputError(reason, "value")

    def _check_table(self) -> None:
        if not self.across:
            for key in ("homes", *(() if self.band else ("above",))):
                if getattr(self, key) is None:
                    raise InputError("is required for a table by band", key)
        if self.across == "percentiles":
            raise InputError("must be `bands`; homes are not read from percentiles", "across")
        if (self.band or self.across) and (self.above or self.up_to):
            key = "across" if self.across else "band"
            raise InputError("give this, or `above` and `up_to`, not both", key)
        for key in ("value", "tax"):
            if getattr(self, key) and getattr(self, f"total_{key}"):
                raise InputError(f"give this, or `{key}`, not both", f"total_{key}")
        if len(self.groups) > 1:
            raise InputError("a table by band may have one column of groups", "groups")

    def reading_options(self) -> dict[str, object]:
        return {key: getattr(self, key) for key in StockFile.model_fields}

    def amount_roles(self) -> list[str]:
        if self.is_table:
            return sorted(self.band_keys.columns(self).keys() - {"table_group"})
        further = ("tax", "base", "homes", *_TOTAL_OF.values())
        return [*super().amount_roles(), *(key for key in further if getattr(self, key))]

    def _formula_columns(
        self, statutes: Sequence[YearlyStatute], groups: Sequence[str]
    ) -> tuple[dict[str, Wanted], tuple[str, ...]]:
        """The columns that levies use as numbers, by role, and those that they only match."""
        uses: dict[str, list[Use]] = {}
        for use in (use for statute in statutes for use in statute.column_uses):
            uses.setdefault(name_key(use.name.text), []).append(use)
        if "base" in self.scale and name_key(self.base or "") in uses:
            raise InputError(
                f"would scale {self.base} for one levy and not for the formula of another. Derive "
                "the scaled amount under stock.columns instead.",
                "stock.scale.base",
            )
        numbers, codes = {}, []
        for key, mentions in uses.items():
            name = mentions[0].name.text
            roles = {use.role for use in mentions}
            if key in map(name_key, groups):
                continue
            if roles == {Role.CODE}:
                codes.append(name)
            else:
                numbers[COLUMN + name] = Wanted(name, optional=True, is_money=Role.AMOUNT in roles)
        return numbers, tuple(codes)

    def request(
        self, groups: list[str], bases: list[str], statutes: Sequence[YearlyStatute] = ()
    ) -> "StockRequest":
        """`groups` and `bases` are further columns, which other parts of the spec name, and
        `statutes` are the yearly taxes whose formulas name yet more."""
        options = self.model_copy(update={"groups": list(dict.fromkeys([*self.groups, *groups]))})
        others = dict.fromkeys(name for name in bases if name != self.base)
        if self.is_table and (others or len(options.groups) > 1):
            raise InputError(
                "is a table by band, which has one column of groups and no base but value. The "
                f"spec also asks for {[*others, *options.groups[1:]][0]}. A levy's `base` may be a "
                "formula on any column.",
                "stock.file",
            )
        roles = ["value", "tax", "income", "years_at_address", "base"]
        if not self.is_table:
            roles += [*_TOTAL_OF.values(), "homes"]
        needed = ("value", "total_value", "homes")
        columns = {
            role: Wanted(name, optional=role not in needed, positive=role in needed)
            for role in roles
            if (name := getattr(self, role))
        }
        columns |= {f"base {name}": Wanted(name, optional=True) for name in others}
        numbers, codes = self._formula_columns(statutes, options.groups)
        return StockRequest(
            self.file or "",
            columns | numbers,
            options,
            row_limit=MAX_TABLE_ROWS if self.is_table else None,
            section=SECTION,
            coded=codes,
            statutes=tuple(statutes),
        )


@dataclass(frozen=True)
class StockRequest(DataRequest):
    options: StockFile
    coded: tuple[str, ...] = ()
    """The columns, besides the groups, that formulas match against codes."""
    statutes: tuple[YearlyStatute, ...] = ()

    @property
    def formula_numbers(self) -> dict[str, str]:
        """The names of the columns that formulas use as numbers, by role."""
        return {role: own.name for role, own in self.columns.items() if role.startswith(COLUMN)}

    @property
    def is_survey(self) -> bool:
        """Modelled values have no sampling error to measure."""
        return not (self.options.is_table or self.options.modelled)
