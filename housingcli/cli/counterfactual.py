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
def counterfactual(
    spec: SpecName,
    run: Run,
    output: Output,
    reform: Reform = None,
    tax: Tax = None,
    path: FollowPath = False,
) -> None:
    """Show baseline, reform and change, side by side.

    \b
    Example:
      housing counterfactual helsinki --tax 4%
    """
    from housingcli import api
    from housingcli.cli.deliver import run_command

    run_command(spec, run, output, api.counterfactual, reform=reform, tax=tax, path=path)
