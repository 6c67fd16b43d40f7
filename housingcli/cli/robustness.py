from typing import Annotated

from typer import Option

from housingcli.cli.console import reporting
from housingcli.cli.options import (
    CommandTax,
    FollowPath,
    Jobs,
    Output,
    Overrides,
    Reform,
    Scheduler,
    SpecName,
    with_option_groups,
)


@with_option_groups
def robustness(
    spec: SpecName,
    output: Output,
    run: Annotated[
        str | None, Option(metavar="COMMAND", help="The command to repeat. By default welfare.")
    ] = None,
    reform: Reform = None,
    tax: CommandTax = None,
    path: FollowPath = False,
    overrides: Overrides = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Repeat a command under other assumptions, for a range.

    \b
    Example:
      housing robustness milwaukee --plot
    """
    from housingcli.cli.deliver import check_destination, default_folder, deliver, name_choices
    from housingcli.cli.percent_signs import TypedRates
    from housingcli.studies.robustness.study import robustness as study

    check_destination(output)
    with TypedRates(overrides, tax=tax).loading(spec) as loaded, reporting(output.quiet):
        result = study(
            loaded, run, reform=reform, tax=tax, path=path, jobs=jobs, scheduler=scheduler
        )
    choices = name_choices(reform=result.options.get("reform"), tax=tax, path=path)
    deliver(result, output, default_folder("robustness", loaded, result.options["run"], *choices))
