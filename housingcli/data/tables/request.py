"""The keys that any table by band has, whatever it counts."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, field_validator, model_validator

from housingcli.data.request import ColumnName, Columns, SurveyFile, as_list
from housingcli.errors import InputError
from housingcli.parsing.fields import Number, Text, setting

MAX_BANDS = 500
Finding = Literal["copies", "ids", "years", "sales", "largest", "classes", "buildings", "dropped"]
LIMIT_ROLES = ("band", "above", "up_to")


class TableFile(SurveyFile):
    """A file that may be a table by band. A subclass adds the keys for the table's figures."""

    above: ColumnName | None = setting(None, "Band table: column of lower limits.", "currency")
    up_to: ColumnName | None = setting(
        None, "Band table: column of upper limits, blank for an open top band.", "currency"
    )
    band: ColumnName | None = setting(
        None,
        "In place of `above` and `up_to`: column of labels such as `250,001 to 500,000` or `over "
        "2m`.",
    )
    across: Literal["bands", "percentiles"] | None = setting(
        None, "What the column names are, in a table with a column for each band or percentile."
    )
    band_limits: dict[Text, Number] = setting(
        dict,
        "The lower limit of each lettered band: `{A: 0, B: 40000}`. The letters are labels in "
        "`band`, or else the names of columns.",
        "currency",
        max_length=MAX_BANDS,
    )
    checked: Annotated[list[Finding], BeforeValidator(as_list)] = setting(
        list, "Roll or register: the findings of the audit that are no errors. They do not warn."
    )
    sum_over: Columns = setting(
        list, "Band table: columns, such as months or areas, whose rows are added up by band."
    )

    @model_validator(mode="before")
    @classmethod
    def _letters_are_columns(cls, keys: Any) -> Any:
        """With limits for letters and no column of labels, the bands run across."""
        if not isinstance(keys, dict) or not keys.get("band_limits"):
            return keys
        if keys.get("above") or keys.get("up_to") or keys.get("across") == "percentiles":
            raise InputError("goes with `band`, or with a column for each band", "band_limits")
        return keys if keys.get("band") else {**keys, "across": "bands"}

    @field_validator("band_limits")
    @classmethod
    def _limits_differ(cls, limits: dict[str, float]) -> dict[str, float]:
        if limits and (len(set(limits.values())) < max(len(limits), 2) or min(limits.values()) < 0):
            raise InputError("needs two bands or more, each with its own lower limit of 0 or more")
        if all(len(letter) == 1 for letter in limits):
            for lower, upper in pairwise(sorted(limits, key=str.lower)):
                if limits[upper] < limits[lower]:
                    raise InputError(f"must be above the limit of {lower}", upper)
        return limits


@dataclass(frozen=True)
class BandKeys:
    """What a subclass of `TableFile` calls the keys for a table's columns. None if it has none."""

    count: str
    """Also the word for the things counted, such as `sales` or `homes`."""
    value: str | None = None
    """The total value in each band."""
    mean: str | None = None
    """Their mean value, in place of the total."""
    tax: str | None = None
    """The total tax in each band."""
    group: str | None = None
    """What parts the table into several sets of bands, such as the kind of buyer."""
    is_mean_tax: bool = False
    """Whether `tax` is the mean bill, in place of the total."""
    segment: str | None = None
    """What parts the table into separate markets, each with its own groups."""

    def figures(self, options: TableFile) -> dict[str, str]:
        """The columns of figures that the spec names, by key."""
        keys = filter(None, (self.count, self.value, self.mean, self.tax))
        named = {key: name for key in keys if (name := getattr(options, key))}
        if options.across:  # The cells have no column of their own, so they take the key's name.
            named.setdefault(self.count, self.count)
        return named

    def group_column(self, options: TableFile) -> str | None:
        return getattr(options, self.group) if self.group else None

    def segment_column(self, options: TableFile) -> str | None:
        return getattr(options, self.segment) if self.segment else None

    def columns(self, options: TableFile) -> dict[str, str]:
        """All the columns that the spec names, by key."""
        named = {key: name for key in LIMIT_ROLES if (name := getattr(options, key))}
        if options.across:
            named.setdefault("band", "band")
        if self.group and (group := self.group_column(options)):
            named[self.group] = group
        if self.segment and (segment := self.segment_column(options)):
            named[self.segment] = segment
        return named | self.figures(options)
