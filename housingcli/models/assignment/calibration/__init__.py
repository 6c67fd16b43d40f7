"""A spec and its sample in, a complete spec out."""
