from typing import Annotated

from typer import Argument

from housingcli.cli.console import reporting
from housingcli.cli.options import Output, with_option_groups
from housingcli.errors import SolverError


@with_option_groups
def replicate(
    output: Output,
    model: Annotated[
        str | None, Argument(metavar="MODEL", help="One model. By default all of them.")
    ] = None,
) -> None:
    """Test the papers' claims, and recompute their tables and figures.

    --plot and --latex write them under the papers' own numbers, and in replication.html.

    \b
    Example:
      housing replicate assignment --plot --latex
    """
    from housingcli.cli.deliver import check_destination, default_folder, deliver
    from housingcli.studies.replicate.study import replicate as run

    check_destination(output)
    with reporting(output.quiet):
        result = run(model)
    deliver(result, output, default_folder("replicate", None, model or ""), all_rows=True)
    if failures := result.results["fails"]:
        raise SolverError(f"{failures} cells that should agree with the papers do not.")
