"""The columns that a spec derives by formulas, and what they and its condition need of the file."""

import json
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from housingcli.errors import InputError
from housingcli.formulas.syntax import parse_formula
from housingcli.formulas.tree import Formula, Name, Role, Use
from housingcli.parsing.names import name_key

MAX_COLUMNS = 100


def in_formula(name: str) -> str:
    """A column's name as a formula must write it."""
    with suppress(InputError):
        if parse_formula(name).tree == Name(name):
            return name
    return f"`{name}`"


def as_where(condition: str) -> str:
    """A condition as a spec can hold it. In YAML, a formula may not start with a backtick."""
    return json.dumps(condition, ensure_ascii=False) if condition.startswith("`") else condition


@dataclass(frozen=True)
class Derivations:
    columns: Mapping[str, str]
    """The formula of each new column, by its name, in the order in which they were written."""
    where: str | None

    @cached_property
    def _by_key(self) -> dict[str, str]:
        return {name_key(name): name for name in self.columns}

    def defined_as(self, name: str) -> str | None:
        """The name under which `columns` defines this column, or None if it is the file's."""
        return self._by_key.get(name_key(name))

    def formula_of(self, name: str) -> Formula | None:
        defined = self.defined_as(name)
        return None if defined is None else parse_formula(self.columns[defined])

    @property
    def condition(self) -> Formula | None:
        return None if self.where is None else parse_formula(self.where, "condition")

    def check(self) -> None:
        """Refuse a name that is defined twice, or used before it is defined."""
        waiting = [name_key(name) for name in self.columns]
        for name, text in self.columns.items():
            key = f"columns.{name}"
            if waiting.count(name_key(name)) > 1:
                raise InputError("is defined twice; case and spacing do not tell names apart", key)
            for used in parse_formula(text).names:
                if name_key(used.text) == name_key(name):
                    raise InputError(
                        "uses its own name. A new column may not have the name of one in the "
                        "file, so give it another",
                        key,
                    )
                if name_key(used.text) in waiting:
                    raise InputError(f"uses {used.text}, which must be defined before it", key)
            waiting.remove(name_key(name))

    def _traced(self, use: Use) -> Use:
        """A use of a column that only renames another is a use of that other."""
        while (formula := self.formula_of(use.name.text)) and isinstance(formula.tree, Name):
            use = Use(formula.tree, use.role, use.codes)
        return use

    def uses(self) -> Iterator[tuple[Use, str]]:
        """Each mention of one of the file's own columns, with the spec key that makes it."""
        formulas = {f"data.columns.{name}": parse_formula(f) for name, f in self.columns.items()}
        if self.condition is not None:
            formulas["data.where"] = self.condition
        for key, formula in formulas.items():
            for use in map(self._traced, formula.uses):
                if self.defined_as(use.name.text) is None:
                    yield use, key

    def source_of(self, name: str) -> str:
        """The file's name for a column that `columns` only renames, or else the name itself."""
        return self._traced(Use(Name(name), Role.CODE)).name.text

    def in_file(self, names: Mapping[str, str]) -> dict[str, str]:
        """The file's columns to read for these names, each with the key that asks for it."""
        needed = {name: key for name, key in names.items() if self.defined_as(name) is None}
        for use, key in self.uses():
            needed.setdefault(use.name.text, key)
        return needed

    def inputs(self, *roles: Role) -> list[str]:
        """The file's columns that formulas use in one of these roles."""
        return list(dict.fromkeys(use.name.text for use, _ in self.uses() if use.role in roles))

    def words_for(self, name: str) -> list[str]:
        """The words that formulas look for in a column."""
        uses = (use for use, _ in self.uses() if use.name.text == name)
        return [code for use in uses for code in use.codes if isinstance(code, str)]
