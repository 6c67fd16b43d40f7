"""A complete spec in, a typed result out."""
