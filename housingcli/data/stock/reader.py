"""Files of homes."""

from housingcli.data.request import Files
from housingcli.data.stock.request import StockRequest
from housingcli.data.stock.sample import StockSample


def read_stock(files: Files, request: StockRequest) -> StockSample:
    if request.options.is_table:  # A table need not wait for the cleaner to be imported.
        from housingcli.data.stock.bands import read_homes_by_band

        return read_homes_by_band(files, request)
    from housingcli.data.stock.rows import read_homes

    return read_homes(files, request)
