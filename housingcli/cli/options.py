"""The options that commands share, declared once."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

SpecName = Annotated[
    str, Argument(metavar="SPEC", help="A spec (a YAML file), or the name of an example.")
]
Reform = Annotated[
    str | None, Option(metavar="NAME", help="A reform in the spec. By default its first.")
]
Tax = Annotated[
    str | None,
    Option(metavar="RATE", help="A new tax, as 0.04, 4% or a preset, with no offsetting tax."),
]
CommandTax = Annotated[
    str | None,
    Option(metavar="RATE", help="Passed to the command in --run: a rate, or a range for laffer."),
]
FollowPath = Annotated[
    bool, Option("--path", help="Follow the reform through time, and write path.csv.")
]
Overrides = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help="Edit the spec before calibration. Repeatable."),
]
Jobs = Annotated[
    int | None, Option(metavar="N", help="Local processes to use. By default one for each core.")
]
Scheduler = Annotated[
    str | None, Option(metavar="ADDRESS", help="Use this Dask scheduler, not local cores.")
]
Quiet = Annotated[bool, Option("--quiet", help="Print only warnings and errors.")]
Debug = Annotated[bool, Option("--debug", help="Show a traceback on failure.")]


@dataclass(frozen=True)
class Output:
    out: Annotated[
        Path | None,
        Option(metavar="DIR", help="Folder for result files. By default one under outputs/."),
    ] = None
    json: Annotated[bool, Option("--json", help="Print the summary as JSON, and no more.")] = False
    plot: Annotated[bool, Option("--plot", help="Also write figures, as PNG and PDF.")] = False
    latex: Annotated[bool, Option("--latex", help="Also write the tables as LaTeX.")] = False
    xlsx: Annotated[
        bool, Option("--xlsx", help="Also write the answer and tables as an Excel workbook.")
    ] = False
    full: Annotated[
        bool, Option("--full", help="Print every table and note, not just one screen.")
    ] = False
    quiet: Quiet = False
    debug: Debug = False


@dataclass(frozen=True)
class Run:
    overrides: Overrides = None
    bootstrap: Annotated[
        int | None, Option(metavar="N", help="Add 95% intervals from N resamples of the data.")
    ] = None
    seed: Annotated[int, Option(metavar="N", help="Seed of the bootstrap.")] = 0
    jobs: Jobs = None
    scheduler: Scheduler = None


def with_option_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Show typer each field of a parameter that is an option group as an option of its own."""
    declared = inspect.signature(command).parameters.values()
    groups = {p.name: p.annotation for p in declared if p.annotation in (Run, Output)}
    members = {name: inspect.signature(group).parameters for name, group in groups.items()}

    @functools.wraps(command)
    def gather(**values: Any) -> None:
        for name, group in groups.items():
            values[name] = group(**{member: values.pop(member) for member in members[name]})
        command(**values)

    flat = [p for p in declared if p.name not in groups]
    flat += [member for parameters in members.values() for member in parameters.values()]
    flat = [p.replace(kind=inspect.Parameter.KEYWORD_ONLY) for p in flat]
    gather.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    gather.__annotations__ = {p.name: p.annotation for p in flat}
    return gather
