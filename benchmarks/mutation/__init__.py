"""Mutation testing: how many small, deliberate errors the tests fail to notice."""
