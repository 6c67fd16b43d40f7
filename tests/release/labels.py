"""Scripts split CSV files at commas, so no label may gain one.

`labels-with-commas.json` has the labels that were released with a comma. It may only shrink.
"""

import json
import re
from pathlib import Path

RELEASED = json.loads(Path(__file__).with_name("labels-with-commas.json").read_text("utf-8"))
FREE_TEXT = ("reason", "warnings", "edits")
USERS_TEXT = ("group",)


def new_labels_with_commas(result):
    """Amounts in a label depend on the spec, so each is compared as '#'."""
    labels = {
        re.sub(r"\d[\d,.]*\d|\d", "#", cell)
        for table in result.tables.values()
        for key, cells in table.to_dict().items()
        if key not in FREE_TEXT and not (table.family and key in USERS_TEXT)
        for cell in cells
        if isinstance(cell, str) and "," in cell
    }
    return sorted(labels - set(RELEASED))
