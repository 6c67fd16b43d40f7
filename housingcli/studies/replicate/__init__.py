"""The papers' claims, tables and figures, recomputed. No model imports this package.

For each model, `published/MODEL.yaml` holds the printed values (see `cells`), and the package
`MODEL` exports a `paper.Paper` called `PAPER`, which it builds from four modules:

- `runs`: the solutions that the other three share, each computed when it is first needed;
- `cells`: our value for each printed one, which it never sees;
- `claims`: the paper's conclusions, each with its test;
- `exhibits`: the paper's figures and tables, in its order.
"""

Cells = dict[str, float | None]
Recomputed = dict[str, Cells]
"""Our values, by the title of their table and the name of their cell."""
