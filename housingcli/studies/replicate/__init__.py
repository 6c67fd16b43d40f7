"""The papers' tables, recomputed. No model imports this package.

For each model, `published/MODEL.yaml` holds the printed values (see `cells`), and the module
`MODEL` has `recompute()`, which returns ours by table and cell and never sees the printed ones.
It may also have `exhibits()`: tables and figures that the paper shows without printed numbers.
"""

Recomputed = dict[str, dict[str, float | None]]
