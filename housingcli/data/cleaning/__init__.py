"""Finding the rows and values that are not data: totals, labels, repeats and codes."""
