import sys
from typing import Annotated

from typer import Argument, Option

from housingcli.cli.options import Debug


def schedules(
    name: Annotated[str | None, Argument(metavar="NAME", help="One preset, in full.")] = None,
    price: Annotated[
        str | None, Option(metavar="AMOUNT", help="Also show the tax due at this price.")
    ] = None,
    debug: Debug = False,
) -> None:
    """List the preset tax schedules, which are dated examples.

    \b
    Example:
      housing schedules ontario-2017 --price 500000
    """
    from housingcli.errors import InputError, suggest
    from housingcli.results.table import Column, Table
    from housingcli.results.terminal import print_table
    from housingcli.results.units import PLAIN, Unit
    from housingcli.spec.rates import NUMBER
    from housingcli.spec.schedule import presets
    from housingcli.spec.yaml_text import dump_yaml

    chosen = presets()
    if name is not None:
        if name not in chosen:
            raise InputError(f"There is no preset '{name}'. {suggest(name, chosen, 'presets')}")
        chosen = {name: chosen[name]}
    if price is not None and not (NUMBER.fullmatch(price) and 0 <= float(price) < 1e18):
        raise InputError(f"--price {price}: must be an amount such as 500000.")
    columns = [
        Column("name", "Name", PLAIN, chosen),
        Column("currency", "Currency", PLAIN, [preset.currency for preset in chosen.values()]),
        Column("title", "What it is", PLAIN, [preset.title for preset in chosen.values()]),
        Column("dates", "Dates", PLAIN, [preset.dates for preset in chosen.values()]),
    ]
    if price is not None:
        due = [float(preset.schedule.function()(float(price))) for preset in chosen.values()]
        columns.append(Column("tax", f"Tax at {float(price):,.0f}", Unit(decimals=0), due))
    note = (
        "These are dated examples, not statements of current law: standard rates, without "
        "surcharges or reliefs. Use one as `policy: {transaction_tax: NAME}`."
    )
    print_table(Table("schedules", "Transaction-tax presets", columns, note=note), sys.stdout)
    if name is not None:
        bands = chosen[name].schedule.model_dump(exclude_defaults=True)
        print(f"# Source: {chosen[name].source}\n{dump_yaml({'transaction_tax': bands})}", end="")
