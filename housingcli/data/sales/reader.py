"""Files of sales: band tables, percentiles and registers."""

from housingcli.data.request import Files
from housingcli.data.sales.request import SalesFile
from housingcli.data.sample import Sample
from housingcli.data.tables.layout import table_query
from housingcli.errors import InputError


def _read(files: Files, options: SalesFile) -> Sample:
    if options.shape == "register":  # A table need not wait for the cleaner to be imported.
        from housingcli.data.sales.register import read_register

        return read_register(files, options)
    from housingcli.data.sales.bands import read_bands
    from housingcli.data.sales.percentiles import read_percentiles

    read = read_bands if options.shape == "bands" else read_percentiles
    return read(table_query(files, options, options.role_columns), options)


def read_sales(files: Files, options: SalesFile) -> Sample:
    """The sample's weights are sales a year.

    A register's columns are `price` and `buyer`, and `price_index` if it has an index. The others'
    are `above`, `up_to`, `mean_price`, `receipts` and `buyer`, with NaN for what is not given.
    Sales in separate markets also have the column `segment`, and are in its order.
    """
    try:
        return _read(files, options)
    except InputError as error:
        raise InputError(str(error), error.key or "data.file") from error
