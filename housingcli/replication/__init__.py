"""The papers' tables, recomputed. No model imports this package.

For each model, `published/MODEL.yaml` holds the printed values (see `cells`), and the module
`MODEL` has `recompute()`, which returns ours by table and cell and never sees the printed ones.
"""

Recomputed = dict[str, dict[str, float | None]]
