from housingcli.cli.options import Debug, Overrides, SpecName
from housingcli.results.text import printable


def check(spec: SpecName, overrides: Overrides = None, debug: Debug = False) -> None:
    """Validate a spec and its data, without solving.

    \b
    Example:
      housing check milwaukee
    """
    from housingcli import api
    from housingcli.cli.percent_signs import TypedRates

    with TypedRates(overrides).loading(spec) as loaded:
        print(printable("\n".join(api.check(loaded))))
