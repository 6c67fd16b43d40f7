"""From a file of sales to a base that needs no file."""
