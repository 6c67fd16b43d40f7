"""The `housing` program: its commands, and what happens when one fails."""

import os
import sys
from typing import Annotated

import typer

from housingcli.cli import (
    check,
    compare,
    compile,
    examples,
    init,
    main_commands,
    replicate,
    report,
    robustness,
    schedules,
    schema,
    sweep,
    validate,
)
from housingcli.cli.console import keep_all_characters, say, tolerating_closed_pipe
from housingcli.cli.options import Debug
from housingcli.errors import HousingError
from housingcli.runtime.process import ONE_BLAS_THREAD, collect_garbage_rarely, keep_freed_memory
from housingcli.version import __version__

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,  # plain help starts in a third of the time
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for command in (
    main_commands.solve,
    main_commands.calibrate,
    main_commands.counterfactual,
    main_commands.welfare,
    main_commands.laffer,
    robustness.robustness,
    report.report,
    compare.compare,
    sweep.sweep,
    replicate.replicate,
    validate.validate,
    examples.examples,
    init.init,
    schedules.schedules,
    check.check,
    schema.schema,
    compile.compile,
):
    app.command()(command)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"housing {__version__}")
        raise typer.Exit


@app.callback()
def housing(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
    debug: Debug = False,
) -> None:
    """What a housing tax does to prices, moves, revenue and welfare, and who wins.

    \b
    Start with:
      housing examples
      housing laffer helsinki --tax 0:0.12
    """


def _leave_ascii_locale() -> None:
    """In an ASCII locale, accented paths and arguments do not decode. Restart with UTF-8."""
    if sys.getfilesystemencoding() == "ascii":
        env = {"PYTHONIOENCODING": "ascii", **os.environ, "PYTHONUTF8": "1"}
        os.execve(
            sys.executable, [sys.executable, "-PXutf8", "-m", "housingcli", *sys.argv[1:]], env
        )


def main() -> None:
    _leave_ascii_locale()
    # Linear algebra runs on one thread anyway; this spares starting the others.
    os.environ.update(ONE_BLAS_THREAD)
    collect_garbage_rarely()
    keep_freed_memory()
    keep_all_characters()
    try:
        with tolerating_closed_pipe():
            app(prog_name="housing")
    except Exception as error:
        if "--debug" in sys.argv:
            raise
        if isinstance(error, HousingError | OSError):
            say(f"Error: {error}")
            sys.exit(getattr(error, "exit_code", 2))
        say(f"Internal error: {error!r}. This is a fault in housing; --debug shows where.")
        sys.exit(1)
