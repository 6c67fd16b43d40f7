from typing import Annotated

from typer import Argument, Option

from housingcli.cli.console import say
from housingcli.cli.options import Output, Run, with_option_groups


@with_option_groups
def laffer(
    run: Run,
    output: Output,
    spec: Annotated[
        str | None, Argument(metavar="SPEC", help="A spec or an example. By default helsinki.")
    ] = None,
    tax: Annotated[
        str | None, Option(metavar="FROM:TO[:STEP]", help="Tax rates. The default step is 0.01.")
    ] = None,
    scale: Annotated[
        str | None,
        Option(metavar="FROM:TO[:STEP]", help="Multiples of the spec's tax. Default step 0.25."),
    ] = None,
    band: Annotated[
        str | None,
        Option(metavar="PRICE", help="Apply --tax to the one band that starts at this price."),
    ] = None,
) -> None:
    """Trace revenue and its cost by tax rate, to the peak.

    \b
    Example:
      housing laffer helsinki --tax 0:0.12
    """
    from housingcli import api
    from housingcli.cli.deliver import run_command

    if spec is None:
        from housingcli.examples import example_path

        spec = str(example_path(api.DEFAULT_EXAMPLE))
        if not output.quiet:
            say(f"No spec was given, so this is the {api.DEFAULT_EXAMPLE} example.")
    run_command(spec, run, output, api.laffer, tax=tax, scale=scale, band=band)
