from housingcli.cli.options import Output, Run, SpecName, with_option_groups


@with_option_groups
def calibrate(spec: SpecName, run: Run, output: Output) -> None:
    """Fit the model to its targets and write calibrated.yaml.

    \b
    Example:
      housing calibrate milwaukee --set calibration.targets.trade_share=30%
    """
    from housingcli import api
    from housingcli.cli.deliver import run_command

    run_command(spec, run, output, api.calibrate)
