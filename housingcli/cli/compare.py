from typing import Annotated

from typer import Argument, Option

from housingcli.cli.console import reporting
from housingcli.cli.options import Output, Overrides, with_option_groups


@with_option_groups
def compare(
    output: Output,
    specs: Annotated[
        list[str] | None,
        Argument(metavar="SPEC", help="By default, the main examples with a transaction tax."),
    ] = None,
    tax_change: Annotated[
        str, Option(metavar="RATE", help="The rate to add to each spec's transaction tax.")
    ] = "0.01",
    overrides: Overrides = None,
) -> None:
    """Run the same tax change in several models.

    \b
    Example:
      housing compare helsinki netherlands --tax-change 1% --plot
    """
    from housingcli.cli.deliver import check_destination, default_folder, deliver
    from housingcli.cli.percent_signs import TypedRates
    from housingcli.parsing.overrides import parse_overrides
    from housingcli.studies.compare import compare as run

    check_destination(output)
    typed = TypedRates(overrides, tax_change=tax_change)
    typed.warn()
    with typed.explaining_errors(), reporting(output.quiet):
        result = run(specs or (), tax_change, overrides=parse_overrides(overrides or ()))
    choices = [*(specs or ()), f"tax-change={tax_change}", *(overrides or ())]
    deliver(result, output, default_folder("compare", None, *choices))
