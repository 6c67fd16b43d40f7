"""The small language in which a spec derives columns, selects rows and states a levy.

`tokens` splits a formula's text, `syntax` turns the tokens into a tree of the nodes in `tree`, and
`evaluation` works a tree out for whole columns at once. Nothing that a user writes is executed.
docs/formulas.md describes the language.
"""
