"""Files of sales: band tables, percentiles and registers."""

from pathlib import Path

from housingcli.data.formats.table import Query
from housingcli.data.reader import columns_to_read
from housingcli.data.sales.bands import read_bands
from housingcli.data.sales.percentiles import read_percentiles
from housingcli.data.sales.register import read_register
from housingcli.data.sales.request import SalesFile
from housingcli.data.sample import Sample
from housingcli.errors import InputError


def read_sales(path: Path, options: SalesFile) -> Sample:
    """The sample's weights are sales a year.

    A register's columns are `price` and `buyer`. The others' are `above`, `up_to`, `mean_price`,
    `receipts` and `buyer`, with NaN for what the table does not give.
    """
    names = columns_to_read(options.request())
    by_number = all(name.isdecimal() and len(name) < 4 for name in names)
    read = {"bands": read_bands, "percentiles": read_percentiles, "register": read_register}
    try:
        return read[options.shape](Query(path, options, names, by_number=by_number), options)
    except InputError as error:
        raise InputError(str(error), error.key or "data.file") from error
