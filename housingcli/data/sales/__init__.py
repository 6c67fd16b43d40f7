"""Files of sales: band tables, percentiles and registers."""
