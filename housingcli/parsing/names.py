"""How names and codes that people type are compared: case and spacing do not matter."""

import math
import re
import unicodedata


def tidy(text: str) -> str:
    """Text as compared: without case, surrounding quotes, or stray and invisible spaces."""
    text = re.sub("[\ufeff\u200b-\u200d\u2060]", "", unicodedata.normalize("NFKC", text))
    return " ".join(text.casefold().split()).strip("\"'").strip()


def name_key(name: str) -> str:
    """A column's name as compared, so that `Land Value` is `land_value`."""
    return re.sub(r"[ _]+", "_", tidy(name).lstrip("# "))


def code_key(code: object) -> float | str:
    """A code as compared: a number if it is one, so that `01` is 1, and otherwise tidy text."""
    text = tidy(str(code))
    digits = re.sub(r",(\d\d?)$", r".\1", {"true": "1", "false": "0"}.get(text, text))
    try:
        number = float(digits)
    except ValueError:
        return text
    return number if math.isfinite(number) and "_" not in digits else text
