from typing import Annotated

from typer import Exit, Option

from housingcli.cli.console import reporting, say
from housingcli.cli.options import (
    CommandTax,
    Jobs,
    Output,
    Overrides,
    Reform,
    Scheduler,
    SpecName,
    with_option_groups,
)


@with_option_groups
def sweep(
    spec: SpecName,
    output: Output,
    vary: Annotated[
        list[str],
        Option(metavar="KEY=VALUES", help="A spec key, `tax` or `reform`: FROM:TO:STEP or a,b,c."),
    ],
    run: Annotated[
        str, Option(metavar="COMMAND", help="The command to run at each point.")
    ] = "solve",
    reform: Reform = None,
    tax: CommandTax = None,
    hold_calibration: Annotated[
        bool, Option("--hold-calibration", help="Calibrate once, then vary with the economy fixed.")
    ] = False,
    overrides: Overrides = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Run a command over a grid. Run it again to go on after an interruption.

    \b
    Example:
      housing sweep helsinki --vary parameters.elasticity=0.5:1.5:0.25 --run welfare
    """
    from housingcli.batch.grid import parse_vary
    from housingcli.batch.sweep import sweep as run_sweep
    from housingcli.cli.deliver import check_destination, default_folder, deliver, name_choices
    from housingcli.cli.percent_signs import TypedRates

    check_destination(output)
    with TypedRates(overrides, vary, tax=tax).loading(spec) as loaded:
        choices = name_choices(reform=reform, tax=tax) + (["held"] if hold_calibration else [])
        folder = output.out or default_folder("sweep", loaded, run, *choices, *vary)
        try:
            with reporting(output.quiet):
                result = run_sweep(
                    loaded,
                    parse_vary(vary),
                    run,
                    reform=reform,
                    tax=tax,
                    hold_calibration=hold_calibration,
                    folder=folder,
                    jobs=jobs,
                    scheduler=scheduler,
                )
        except KeyboardInterrupt:
            say(f"Stopped. Finished points are kept in {folder}; the same command resumes.")
            raise
    deliver(result, output, folder)
    if result.results["failed"]:
        raise Exit(3 if "no solution" in result.tables["sweep"]["status"] else 2)
