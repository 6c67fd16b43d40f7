from pathlib import Path
from typing import Annotated

from typer import Option

from housingcli.cli.console import reporting, say
from housingcli.cli.options import Debug, FollowPath, Jobs, Overrides, Quiet, Reform, SpecName, Tax


def report(
    spec: SpecName,
    reform: Reform = None,
    tax: Tax = None,
    tax_range: Annotated[
        str | None, Option(metavar="FROM:TO[:STEP]", help="Tax rates for the Laffer curve.")
    ] = None,
    path: FollowPath = False,
    robustness: Annotated[
        bool, Option(help="Include `housing robustness`, which takes most of the time.")
    ] = True,
    jobs: Jobs = None,
    overrides: Overrides = None,
    out: Annotated[
        Path | None, Option(metavar="PATH", help="A folder for report.html, or an .html file.")
    ] = None,
    quiet: Quiet = False,
    debug: Debug = False,
) -> None:
    """Write a self-contained HTML report for a colleague.

    \b
    Example:
      housing report helsinki --out helsinki.html
    """
    from housingcli.cli.deliver import default_folder, name_choices
    from housingcli.cli.percent_signs import TypedRates
    from housingcli.results.folder import check_writable
    from housingcli.studies.report.study import report as run

    with TypedRates(overrides, tax=tax, tax_range=tax_range).loading(spec) as loaded:
        choices = name_choices(reform=reform, tax=tax, range=tax_range, path=path)
        target = out or default_folder("report", loaded, *choices)
        target = target if target.suffix in (".html", ".htm") else target / "report.html"
        check_writable(target.parent, target.name)
        with reporting(quiet):
            page = run(
                loaded,
                reform,
                tax=tax,
                tax_range=tax_range,
                path=path,
                robustness=robustness,
                jobs=jobs,
            )
    written = page.save(target)
    for warning in page.warnings:
        say(f"Warning: {warning}")
    if not quiet:
        print(written)
