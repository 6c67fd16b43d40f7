"""Specs: YAML in, validated and frozen objects out. Nothing here loads numba."""
