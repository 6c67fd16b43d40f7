"""Solves a complete spec for its steady state or path, and computes results from that."""
