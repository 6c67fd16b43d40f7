from housingcli.cli.options import (
    FollowPath,
    Output,
    Reform,
    Run,
    SpecName,
    Tax,
    with_option_groups,
)


@with_option_groups
def welfare(
    spec: SpecName,
    run: Run,
    output: Output,
    reform: Reform = None,
    tax: Tax = None,
    path: FollowPath = False,
) -> None:
    """Measure the gain from a reform, and who wins and loses.

    \b
    Example:
      housing welfare helsinki --reform property-tax --plot
    """
    from housingcli import api
    from housingcli.cli.deliver import run_command

    run_command(spec, run, output, api.welfare, reform=reform, tax=tax, path=path)
