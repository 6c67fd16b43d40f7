"""Sales and a law in, totals by band and buyer out."""
