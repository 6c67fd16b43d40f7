"""The keys that any table by band has, whatever it counts."""

from dataclasses import dataclass
from typing import Literal

from housingcli.data.request import Columns, SurveyFile
from housingcli.parsing.fields import Text, setting

MAX_BANDS = 500
LIMIT_ROLES = ("band", "above", "up_to")


class TableFile(SurveyFile):
    """A file that may be a table by band. A subclass adds the keys for the table's figures."""

    above: Text | None = setting(None, "Band table: column of lower limits.", "currency")
    up_to: Text | None = setting(
        None, "Band table: column of upper limits, blank for an open top band.", "currency"
    )
    band: Text | None = setting(
        None,
        "In place of `above` and `up_to`: column of labels such as `250,001 to 500,000` or `over "
        "2m`.",
    )
    across: Literal["bands", "percentiles"] | None = setting(
        None, "What the column names are, in a table with a column for each band or percentile."
    )
    sum_over: Columns = setting(
        list, "Band table: columns, such as months or areas, whose rows are added up by band."
    )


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
