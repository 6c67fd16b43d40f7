"""What a column's name or label says that it holds."""

import re
from collections.abc import Mapping, Sequence

from housingcli.data.text.headers import FIRST_COLUMN, tidy
from housingcli.data.text.known_surveys import SURVEYS

# For each role, from the surest pattern to the weakest. They are tried after the surveys' names.
_PATTERNS = {
    "value": (
        r"^(value|.?hsvalu[ei]|hsval)$",
        r"(house|home|dwelling|property|residence|market|prop).?(val|price|worth)",
        r"(value|worth|price) of (\w+ ){0,3}(house|home|dwelling|residence|property)",
        r"value|valeur|valor|wert|waarde|arvo|v[äæe]rd[ei]|warto|price|prix|preis|precio|prezzo",
    ),
    "income": (
        r"^(hy020|hinc)$",
        r"(disp|net|after.?tax).*inc|inc.*(disp|net|after.?tax)",
        r"(household|hh|total|family).?inc",
        r"income|revenu|einkommen|inkom|ingreso|renta\b|reddito|renda|tulo|doch[oó]d|inc$|^inc",
    ),
    "weight": (
        r"^(wt|w|db090|gross\d?)$",
        r"(household|hh|family).?(weight|wgt|wt)$",
        r"(weight|wgt|wght|gewicht|poids|pond|peso|paino|vikt|factor|waga)\D*$",
    ),
    "debt": (r"^total.?debt$", r"debt|schuld|dette|deuda|velka"),
    "tenure": (r"tenur|^own|owner|eigent",),
    "imputation": (r"^(_mi_m|_mj|\.?imp|_?imputation_?|implicate)([ _]?(id|no|num|number))?$",),
    "id": (
        r"^(hh?|hhold|household|hogar|haushalts?|menage|fam|family)[ _.]?"
        r"(id|identifier|no|nr|num|number|serial( number)?)$",
        r"^(id[ _.]?(hh|household|hogar|men|menage)|idhous|hidp|sernum|db030|hb030|folio)$",
        r"^(id|ident|case.?id|serial.?(no|number)|household|hh)$",
        r"^((parcel|property)[ _.]?(id|no|num|number)|parcel|pin|apn|uprn)$",
    ),
    "person": (r"^(pernum|sporder|nord|ra0010|pno|(person|member|line)[ _]?(no|nr|num|number))$",),
}
_OTHER_THINGS = {
    "value": r"\b(car|vehicle|business|wealth|stock|share|pension|other|second|rent|mortgage)s?\b",
    "income": r"\b(flag|class|decile|quintile|per capita|equivali[sz]ed|tax on)\b",
    "weight": r"\b(replicate|body|birth|kg)\b",
    "debt": r"ratio|2inc|to.?inc|payment|flag",
}


def words_of(text: str) -> str:
    """A name as lower-case words: 'YrSold' and 'yr_sold' both become 'yr sold'."""
    apart = re.sub(r"(?<=[a-z])(?=[A-Z])|_|(?<=[^\W\d])\.(?=\w)", " ", text)
    return tidy(apart)


def name_ranks(role: str, titles: Mapping[str, str]) -> dict[str, int]:
    """The columns whose names or labels suit `role`, with the likeliest first.

    Each has the number of steps by which its pattern is surer than the weakest.
    """
    known = "|".join(filter(None, (survey.columns.get(role) for survey in SURVEYS)))
    texts = {name: (tidy(name), tidy(title)) for name, title in titles.items()}
    if role in _OTHER_THINGS:
        texts = {
            name: both
            for name, both in texts.items()
            if not re.search(_OTHER_THINGS[role], " ".join(both).replace("_", " "))
        }
    patterns = _PATTERNS[role]
    ranks = {name: len(patterns) for name in texts if known and re.fullmatch(known, texts[name][0])}
    for place, pattern in enumerate(patterns, 1):
        for name, both in texts.items():
            if any(re.search(pattern, text) for text in both):
                ranks.setdefault(name, len(patterns) - place)
    return ranks


def named_as(role: str, titles: Mapping[str, str]) -> list[str]:
    """The columns that may hold `role`, by their names and labels, with the likeliest first."""
    return list(name_ranks(role, titles))


def context_columns(header: Sequence[str], titles: Sequence[str]) -> dict[str, int]:
    """The columns that tell what a row is: ids, and the first, where a total would be labelled."""
    names = [name.strip() for name in header]
    labelled = dict(zip(names, titles or [""] * len(names), strict=True))
    found = [
        name for role in ("id", "imputation", "person") for name in named_as(role, labelled)[:1]
    ]
    return {names[0] or FIRST_COLUMN: 0} | {name: names.index(name) for name in found}
