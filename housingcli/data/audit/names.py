"""What the names and codes of a roll say about its rows. Patterns match lower-case words."""

import re

from housingcli.data.text.names import named_as, words_of

_NUMBER = r"(id|ident\w*|no|nr|num|number|key|ref\w*)"
_PROPERTY_ID = (
    rf"\b(parcel|par|prop|property|roll|account|acct|folio|tax|cadastr\w*) ?{_NUMBER}\b|"
    r"^(parcel|account|acct|folio)$|\b(pin|pid|apn|ain|uprn|bbl|ssl)\b"
)
_ROW_NUMBER = r"unnamed: ?\d+|\(first column\)|index|row ?\w*|object ?id( \d)?|[fo]id|\.\.\.1"
_USE = (
    r"class|categor|usage|\buse\b|use ?(code|cd)|(land|prop) ?use|\bluc?\b|nature|標的|用途|種類|"
    r"^(p|prop|property|parcel|building|bldg|dwelling)? ?type\b"
)
_OTHER_CLASS = r"type|zoning|exempt|status"
_AMOUNT = r"val(ue)?\b|amount|\bamt\b|total|date"
_YEAR = r"((tax|roll|assess\w*|report|fiscal|financial|closed roll) ?)*(year|yr)|fy"
_UNITS = (
    r"((number|num|no|nr|total|res|residential|living|dwelling|of) ?)*units?( ?(res|total|count))?"
)
_NO_HOME = (
    r"commerc|industr|office|retail|\bshop|\bstore|warehouse|factor(y|ies)|hotel|vacant|\bland\b|"
    r"terrain|^garage|parking|non.?residential|^exempt|^土地$|^車位$"
)


def names_a_property(name: str) -> bool:
    """Whether a column is named as the id of a parcel or a home."""
    return bool(re.search(_PROPERTY_ID, words_of(name)))


def names_an_id(name: str) -> bool:
    return names_a_property(name) or bool(named_as("id", {name: ""}))


def names_row_numbers(name: str) -> bool:
    """Whether a column was added by a program that exported the rows, and so says nothing."""
    return name == "_id" or bool(re.fullmatch(_ROW_NUMBER, words_of(name)))


def names_a_use(name: str) -> bool:
    """Whether a column is named as the class or use of a property."""
    words = words_of(name)
    return bool(re.search(_USE, words)) and not re.search(_AMOUNT, words)


def names_a_class(name: str) -> bool:
    """Whether a column is named as a code of any kind."""
    words = words_of(name)
    return bool(re.search(f"{_USE}|{_OTHER_CLASS}", words)) and not re.search(_AMOUNT, words)


def names_a_year(name: str) -> bool:
    return bool(re.fullmatch(_YEAR, words_of(name)))


def names_units(name: str) -> bool:
    """Whether a column is named as the number of homes in a building. A `unit` is an address."""
    words = words_of(name)
    return bool(re.fullmatch(_UNITS, words) and re.search("units|count", words))


def is_no_home(label: str) -> bool:
    return bool(re.search(_NO_HOME, words_of(label)))
