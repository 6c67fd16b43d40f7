from housingcli.cli.options import Output, Run, SpecName, with_option_groups


@with_option_groups
def solve(spec: SpecName, run: Run, output: Output) -> None:
    """Find the equilibrium under the spec's policy.

    \b
    Example:
      housing solve helsinki --plot
    """
    from housingcli import api
    from housingcli.cli.deliver import run_command

    run_command(spec, run, output, api.solve)
