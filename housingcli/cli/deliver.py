"""What every computing command does around its work: load, run, save, print."""

import hashlib
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import cast

from housingcli import api
from housingcli.cli.console import reporting, say, tolerating_closed_pipe
from housingcli.cli.options import Output, Run
from housingcli.cli.percent_signs import TypedRates
from housingcli.results.files import save_result
from housingcli.results.folder import check_writable
from housingcli.results.formats import to_json
from housingcli.results.result import Result
from housingcli.run.examples import FOLDER
from housingcli.run.loader import LoadedSpec

OUTPUTS = Path("outputs")
_ON_ONE_SCREEN = (
    "solve",
    "calibrate",
    "counterfactual",
    "welfare",
    "laffer",
    "robustness",
    "replicate",
)


def _name_is_enough(path: Path) -> bool:
    """Whether no other spec that a batch might use would get the same folder name."""
    example = FOLDER / path.name
    if example.is_file():
        return path.is_file() and path.read_bytes() == example.read_bytes()
    return path.suffix == ".yaml" and path.resolve().parent == Path.cwd().resolve()


def default_folder(command: str, loaded: LoadedSpec | None, *choices: str) -> Path:
    """A readable name, plus a hash whenever the name alone would not tell two runs apart."""
    path = loaded.origin.path if loaded else None
    edits = [f"{key}={value}" for key, value in loaded.origin.overrides.items()] if loaded else []
    full = "-".join(filter(None, (path.stem if path else "", command, *choices, *edits)))
    name = re.sub(r"[^a-z0-9._=-]+", "_", full.lower()).lstrip(".-")[:100]
    place = "" if path is None or _name_is_enough(path) else str(path.resolve())
    if name != full or place:
        name += "-" + hashlib.sha256(ascii((full, place)).encode()).hexdigest()[:8]
    return OUTPUTS / name


def name_choices(**choices: object) -> list[str]:
    """Options as parts of a folder's name. No rate or range holds an underscore."""
    return [
        key
        if value is True
        else str(value)
        if key == "reform"
        else f"{key}={value}".replace(":", "_")
        for key, value in choices.items()
        if value is not None and value is not False
    ]


def check_destination(output: Output) -> None:
    check_writable(output.out or OUTPUTS)


def deliver(result: Result, output: Output, default: Path, all_rows: bool = False) -> None:
    folder = output.out or default
    with reporting(output.quiet):
        files, summary = save_result(
            result, folder, plot=output.plot, latex=output.latex, xlsx=output.xlsx
        )
    is_brief = result.command in _ON_ONE_SCREEN and sys.stdout.isatty() and not output.full
    with tolerating_closed_pipe():
        if output.json:
            sys.stdout.write(to_json(summary))
        elif is_brief and not output.quiet:
            from housingcli.results.screen import print_screen

            print_screen(result, sys.stdout, folder)
        elif not output.quiet:
            from housingcli.results.terminal import MOST_ROWS, print_result

            print_result(result, sys.stdout, None if all_rows else MOST_ROWS)
    for warning in result.warnings:
        say(f"Warning: {warning}")
    if not output.quiet:
        for mark in result.marks if output.json else ():
            say(mark)
        if output.json or not is_brief:
            say(f"Wrote {folder}: {', '.join(file.name for file in files)}")


def run_command(
    spec: str,
    run: Run,
    output: Output,
    function: Callable[..., Result],
    **choices: str | bool | None,
) -> None:
    """Call one of the API's five functions, and deliver its result."""
    check_destination(output)
    options = api.Options(
        bootstrap=run.bootstrap,
        seed=run.seed,
        jobs=run.jobs,
        scheduler=run.scheduler,
        figure_bands=output.plot,
    )
    typed = TypedRates(run.overrides, tax=cast(str | None, choices.get("tax")))
    with typed.loading(spec) as loaded, reporting(output.quiet):
        result = function(loaded, **choices, **options)
    choices["reform"] = result.options.get("reform")
    named = name_choices(**choices, bootstrap=run.bootstrap, seed=result.seed)
    deliver(result, output, default_folder(result.command, loaded, *named))
