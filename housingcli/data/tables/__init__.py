"""Short tables as agencies publish them: things counted by band, and percentiles."""
