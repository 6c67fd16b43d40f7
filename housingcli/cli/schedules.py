import sys
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from housingcli.cli.console import say
from housingcli.cli.options import Debug

if TYPE_CHECKING:
    from housingcli.law.presets import Preset


def schedules(
    name: Annotated[
        str | None, Argument(metavar="NAME", help="One preset, in full, or a place's presets.")
    ] = None,
    price: Annotated[
        str | None, Option(metavar="AMOUNT", help="Also show the tax due at this price.")
    ] = None,
    date: Annotated[
        str | None, Option(metavar="YYYY-MM-DD", help="With a place: the law in force that day.")
    ] = None,
    debug: Debug = False,
) -> None:
    """List the preset tax schedules, which are dated examples.

    \b
    Examples:
      housing schedules ontario-2017 --price 500000
      housing schedules england --date 2025-04-01 --price 450000
    """
    from housingcli.errors import InputError
    from housingcli.parsing.rates import NUMBER

    chosen = _choose(name, date)
    if price is not None and not (NUMBER.fullmatch(price) and 0 <= float(price) < 1e18):
        raise InputError(f"--price {price}: must be an amount such as 500000.")
    _list(chosen, None if price is None else float(price))
    if name is not None and len(chosen) == 1:
        _spell_out(*chosen.popitem(), None if price is None else float(price))


def _choose(name: str | None, date: str | None) -> "dict[str, Preset]":
    from housingcli.errors import InputError, suggest
    from housingcli.law.presets import in_force, parse_day, places, presets
    from housingcli.run.law_remarks import date_warnings, omission_warnings

    if name is not None and "@" in name and date is None:
        name, date = name.split("@", 1)
    if date is not None:
        try:
            name = in_force(name or "", day := parse_day(date))
        except InputError as error:
            raise InputError(f"--date {date}: {error}") from None
        for warning in (*date_warnings(name, day), *omission_warnings(name, day)):
            say(f"Warning: {warning}")
    chosen = {
        k: preset for k, preset in presets().items() if name is None or name in (k, preset.place)
    }
    if not chosen:
        hint = suggest(name or "", [*places(), *presets()], "places", len(places()))
        raise InputError(f"There is no preset '{name}'. {hint}")
    return chosen


def _list(chosen: "dict[str, Preset]", price: float | None) -> None:
    from housingcli.law.schedule import Schedule
    from housingcli.results.table import Column, Table
    from housingcli.results.terminal import print_table
    from housingcli.results.units import PLAIN, Unit

    columns = [
        Column("name", "Name", PLAIN, chosen),
        Column("currency", "Currency", PLAIN, [preset.currency for preset in chosen.values()]),
        Column("title", "What it is", PLAIN, [preset.title for preset in chosen.values()]),
        Column("dates", "Dates", PLAIN, [preset.dates for preset in chosen.values()]),
        Column("buyers", "Other buyers", PLAIN, [", ".join(p.kinds) for p in chosen.values()]),
    ]
    if price is not None:
        due = [float(Schedule(preset=name).function()(price)) for name in chosen]
        columns.append(Column("tax", f"Tax at {price:,.0f}", Unit(decimals=0), due))
    note = (
        "These are dated examples, not statements of current law. Use one as `policy: "
        "{transaction_tax: NAME}`. PLACE@DATE, such as england@2025-04-01, is the law that day."
    )
    print_table(Table("schedules", "Transaction-tax presets", columns, note=note), sys.stdout)


def _spell_out(name: str, preset: "Preset", price: float | None) -> None:
    from housingcli.law.schedule import STANDARD, Schedule
    from housingcli.parsing.yaml_text import dump_yaml
    from housingcli.results.table import Column, Table
    from housingcli.results.terminal import print_table
    from housingcli.results.units import PLAIN, Unit, percent

    kinds, law = [STANDARD, *preset.kinds], Schedule(preset=name)
    if price:
        due = [float(law.function(kind)(price)) for kind in kinds]
        sellers = [float(law.function(kind, "seller")(price)) for kind in kinds]
        columns = [
            Column("buyer", "Buyer", PLAIN, kinds),
            Column("tax", "Tax", Unit(preset.currency, decimals=0), due),
            Column("rate", "Average rate", percent("", 2), [tax / price for tax in due]),
            Column("seller", "Of it, on the seller", Unit(decimals=0), sellers, shown=any(sellers)),
        ]
        print_table(Table("due", f"Due at {price:,.0f}", columns), sys.stdout)
    parts = {k: [tax.model_dump(exclude_defaults=True) for tax in preset.parts(k)] for k in kinds}
    laws = {kind: taxes if len(taxes) > 1 else taxes[0] for kind, taxes in parts.items()}
    policy = {"transaction_tax": laws.pop(STANDARD)} | ({"buyers": laws} if laws else {})
    remark = f"# {preset.remarks}\n" if preset.remarks else ""
    print(f"# Source: {preset.source}\n{remark}{dump_yaml(policy)}", end="")
