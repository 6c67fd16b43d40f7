"""The columns that the user names on the command line, which no guess overrules."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from housingcli.data.text.headers import name_at
from housingcli.errors import InputError

MAIN = "--value"
"""The role of the option `--value`, which each kind of file has its own key for."""
LIST_ROLES = ("id", "groups", "sale_id", "sum_over")


@dataclass(frozen=True)
class Stated:
    columns: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """The names by role. A role with none is to stay empty."""

    def __contains__(self, role: str) -> bool:
        return role in self.columns

    def first(self, *roles: str) -> str | None:
        """The column that is named for the first of these roles to have one."""
        return next((name for role in roles for name in self.columns.get(role, ())), None)

    def renamed(self, role: str, *aliases: str) -> "Stated":
        """The same, with what was stated under `--value` or an alias under this role."""
        return Stated({role if r in (MAIN, *aliases) else r: x for r, x in self.columns.items()})


def _role_and_name(option: str) -> tuple[str, str]:
    role, sign, name = (part.strip() for part in option.partition("="))
    if not (sign and role):
        raise InputError(f"--column {option}: write ROLE=NAME, as in --column value=market_value.")
    position = re.fullmatch(r"\{? ?position ?: ?([0-9]{1,6}) ?\}?", name)
    return role.lower(), name_at(int(position[1])) if position else name


def stated_columns(options: Sequence[str], shortcuts: Iterable[tuple[str, str | None]]) -> Stated:
    """Read each `--column ROLE=NAME`, and the options that stand for one role each."""
    pairs = [*map(_role_and_name, options), *((r, name) for r, name in shortcuts if name)]
    columns: dict[str, tuple[str, ...]] = {}
    for role, name in pairs:
        if role in columns and role not in LIST_ROLES:
            raise InputError(f"--column {role}: this role is given twice.")
        columns[role] = (*columns.get(role, ()), *filter(None, [name]))
    if MAIN in columns and columns.keys() & {"value", "price"}:
        raise InputError("Give either --value or --column for that role, not both.")
    return Stated(columns)
