"""Catches a tax rate that has lost its percent sign on the way to the program.

A Windows batch file drops a single `%`, so `--tax 0.5%` arrives as 0.5, which is a tax of 50%.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from housingcli.cli.console import say
from housingcli.errors import HousingError, InputError
from housingcli.parsing.overrides import parse_overrides, parse_value
from housingcli.parsing.rates import parse_number, percent_hint, rate_text
from housingcli.run.loader import LoadedSpec, load_spec

_HIGHEST_USUAL_ON_SALES = 0.25
_HIGHEST_USUAL_YEARLY = 0.05
_TAXES_ON_SALES = {"tax", "transaction_tax", "buyers"}
_YEARLY_TAXES = {"property_tax", "land_tax"}


@dataclass(frozen=True)
class _BareNumber:
    """A number that was typed with no percent sign."""

    option: str
    path: tuple[str, ...]
    """The keys that lead to the number, leaving out places in lists."""
    value: float

    @property
    def highest_usual(self) -> float | None:
        """The highest usual rate of the tax that this number is a rate of, if it is one."""
        *sections, key = self.path
        is_band_rate = key == "rate" or sections[-1:] == ["rates"]
        if is_band_rate:
            names = set(sections)
        elif sections[-1:] == ["buyers"]:
            names = {"buyers"}
        elif key == "tax" and sections[-1:] not in ([], ["holiday"]):
            return None
        else:
            names = {key}
        if names & _YEARLY_TAXES:
            return _HIGHEST_USUAL_YEARLY
        return _HIGHEST_USUAL_ON_SALES if names & _TAXES_ON_SALES else None

    @property
    def batch_file_hint(self) -> str:
        return f"A Windows .bat file drops a single %, so write {self.value:g}%% there."


def _bare_numbers(option: str, path: tuple[str, ...], value: object) -> Iterator[_BareNumber]:
    if isinstance(value, dict):
        for key, member in value.items():
            yield from _bare_numbers(option, (*path, key), member)
    elif isinstance(value, list):
        for member in value:
            yield from _bare_numbers(option, path, member)
    else:
        # Text may be a range or a list of values, as in 0:0.12 or 0.02,0.04.
        for part in str(value).replace(",", ":").split(":"):
            with suppress(InputError):
                yield _BareNumber(option, path, parse_number(part))


def _assigned_numbers(flag: str, assignments: Iterable[str]) -> Iterator[_BareNumber]:
    for assignment in assignments:
        key, _, text = (part.strip() for part in assignment.partition("="))
        parts = key.split(".")
        # A number is a place in a list, unless it is a threshold under `rates`.
        path = [
            part
            for before, part in zip(["", *parts], parts, strict=False)
            if before == "rates" or not part.isdigit()
        ]
        with suppress(InputError):  # The command itself refuses what cannot be read.
            value = parse_value(text, flag)
            yield from _bare_numbers(f"{flag} {key}", tuple(path or parts), value)


class TypedRates:
    """The numbers that a command line gives with no percent sign."""

    def __init__(
        self, overrides: Sequence[str] | None, vary: Sequence[str] = (), **taxes: str | None
    ) -> None:
        """`taxes` are options that give a transaction tax, such as `tax_range="0:0.1"`."""
        self.overrides = overrides or ()
        self.numbers = [
            *_assigned_numbers("--set", self.overrides),
            *_assigned_numbers("--vary", vary),
        ]
        for name, text in taxes.items():
            self.numbers += _bare_numbers(f"--{name.replace('_', '-')}", ("tax",), text)

    def warnings(self, tax_is_a_rate: bool = True) -> list[str]:
        """A warning for each option that gives an unusually high tax as a bare number.

        `tax_is_a_rate` is false in a model whose `--tax` is something else, such as an elasticity.
        """
        by_option = {}
        for number in sorted(self.numbers, key=lambda number: number.value):
            highest = number.highest_usual
            if number.path == ("tax",) and not tax_is_a_rate:
                continue
            if highest is not None and highest < number.value <= 1:
                by_option[number.option] = (
                    f"{number.option}: {number.value:g} is a tax of {rate_text(number.value)}. If "
                    f"you meant {number.value:g}%, add the sign. {number.batch_file_hint}"
                )
        return list(by_option.values())

    @contextmanager
    def explaining_errors(self) -> Iterator[None]:
        """Adds the hint on batch files to an error that asks for a percent sign."""
        try:
            yield
        except HousingError as error:
            for number in self.numbers:
                if percent_hint(number.value) in str(error):
                    raise type(error)(f"{error} {number.batch_file_hint}", error.key) from None
            raise

    def warn(self, tax_is_a_rate: bool = True) -> None:
        for warning in self.warnings(tax_is_a_rate):
            say(f"Warning: {warning}")

    @contextmanager
    def loading(self, spec: str) -> Iterator[LoadedSpec]:
        """The spec with its `--set` edits, for a run whose errors may need the hint.

        The warnings come before the run, which may be long, or fail because of the tax.
        """
        with self.explaining_errors():
            loaded = load_spec(spec, parse_overrides(self.overrides))
            self.warn(tax_is_a_rate=loaded.spec.tax_key == "transaction_tax")
            yield loaded
