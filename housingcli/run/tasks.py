"""What a run is asked to do, from options as users give them."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any, Literal, cast, get_args

from housingcli.errors import InputError, suggest
from housingcli.law.schedule import is_name
from housingcli.models.registry import about
from housingcli.parsing.rates import MAX_GRID_POINTS, parse_number, parse_option_rate, parse_range
from housingcli.runtime import progress
from housingcli.spec.base import Spec

Command = Literal["solve", "calibrate", "counterfactual", "welfare", "laffer"]
Grid = str | Iterable[float | str]


@dataclass(frozen=True)
class Task:
    command: Command
    reform: str | None = None
    tax: float | str | None = None
    """A rate, or a preset's name."""
    taxes: tuple[float, ...] | None = None
    scales: tuple[float, ...] | None = None
    path: bool = False
    band: float | None = None
    """The threshold of the one band whose rate `taxes` are."""

    def options(self) -> dict[str, Any]:
        given = {k: v for k, v in asdict(self).items() if k != "command"}
        given = {k: v for k, v in given.items() if v is not None and v is not False}
        return {k: list(v) if isinstance(v, tuple) else v for k, v in given.items()}


def parse_tax(tax: float | str | None) -> float | str | None:
    if is_name(tax):
        return str(tax).strip()
    return None if tax is None else parse_option_rate(tax, "--tax")


def _grid(grid: Grid, option: str) -> tuple[float, ...]:
    is_tax = option == "--tax"
    if isinstance(grid, str):
        return tuple(parse_range(grid, option, rates=is_tax, default_step=0.01 if is_tax else 0.25))
    points = sorted({parse_option_rate(x, option) if is_tax else parse_number(x) for x in grid})
    if not 0 < len(points) <= MAX_GRID_POINTS:
        raise InputError(f"{option} takes 1 to {MAX_GRID_POINTS:,} points.")
    return tuple(points)


def laffer_task(
    spec: Spec, tax: Grid | None, scale: Grid | None, band: float | str | None = None
) -> Task:
    if scale is not None:
        if tax is not None or band is not None:
            raise InputError(
                f"Give either --{'band' if tax is None else 'tax'} or --scale, not both."
            )
        return Task("laffer", scales=_grid(scale, "--scale"))
    if tax is None:
        tax = about(spec.model).suited_to(spec).tax_range
        progress.notice(f"No range was given, so this is --tax {tax}.")
    try:
        threshold = None if band is None else parse_number(band)
    except InputError as error:
        raise InputError(f"--band {band}: {error}, such as 250000.") from None
    return Task("laffer", taxes=_grid(tax, "--tax"), band=threshold)


def task_for(
    spec: Spec, run: str, reform: str | None, tax: Grid | float | None, varied: Iterable[str] = ()
) -> Task:
    """The task that `--run` names. `varied` are the keys that a sweep varies."""
    if run not in get_args(Command):
        raise InputError(f"--run {run}: {suggest(run, get_args(Command), 'commands')}")
    if run in ("counterfactual", "welfare"):
        return Task(cast(Command, run), reform, parse_tax(cast(Any, tax)))
    if (
        reform is not None
        or {"tax", "reform"} & set(varied)
        or (tax is not None and run != "laffer")
    ):
        raise InputError(f"--run {run} takes no reform or single tax; vary a key of `policy`.")
    return laffer_task(spec, cast(Any, tax), None) if run == "laffer" else Task(cast(Command, run))
