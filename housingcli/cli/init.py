import os
from pathlib import Path
from typing import Annotated

from typer import Option

from housingcli.cli.options import Debug
from housingcli.results.text import listed, printable

ColumnName = Annotated[str | None, Option(metavar="COLUMN", help="Use this in place of a guess.")]


def _as_seen_from(folder: Path, file: Path) -> str:
    try:
        return Path(os.path.relpath(file.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on Windows, another drive
        return file.resolve().as_posix()


def init(
    from_data: Annotated[
        Path, Option(metavar="FILE", help="A household survey, or a table or register of sales.")
    ],
    out: Annotated[
        Path | None, Option(metavar="SPEC", help="The spec to write. By default named after FILE.")
    ] = None,
    value: ColumnName = None,
    income: ColumnName = None,
    weight: ColumnName = None,
    sheet: Annotated[str | None, Option(metavar="NAME", help="The workbook's sheet.")] = None,
    member: Annotated[str | None, Option(metavar="NAME", help="The file in an archive.")] = None,
    model: Annotated[
        str | None, Option(metavar="NAME", help="The model to write for, in place of a guess.")
    ] = None,
    debug: Debug = False,
) -> None:
    """Write a spec for a survey or for sales, guessing its columns.

    \b
    Example:
      housing init --from-data survey.dta --out my-city.yaml
    """
    from housingcli.data.formats.packing import PACKED_ENDING
    from housingcli.data.guessing.sales import SalesGuess, guess_sales
    from housingcli.data.guessing.survey import SurveyGuess, guess_columns
    from housingcli.errors import InputError
    from housingcli.models.registry import starters
    from housingcli.results.folder import check_writable, write_files

    default = Path(f"{Path(PACKED_ENDING.sub('', from_data.name)).stem}.yaml")
    target = out / default if out and (out.is_dir() or not out.suffix) else out or default
    if target.exists():
        raise InputError(f"{target} exists already. Choose another name with --out.")
    known = starters()
    if model is not None and model not in known:
        raise InputError(f"--model {model}: init writes specs for {listed(known)}.")
    options = {"value": value, "income": income, "weight": weight}
    stated = {role: name for role, name in options.items() if name}
    check_writable(target.parent, target.name)
    file = {"file": _as_seen_from(target.parent, from_data)}
    file |= {key: name for key, name in (("member", member), ("sheet", sheet)) if name}
    guess: SalesGuess | SurveyGuess | None = None
    if SalesGuess in known[model].READS if model else income is None:
        guess = guess_sales(from_data, stated, sheet, bool(model), member)
    guess = guess or guess_columns(from_data, stated, sheet, member)
    starter = next(starter for starter in known.values() if isinstance(guess, starter.READS))
    text = starter.starter_spec(target.name, target.stem, file, guess)
    write_files(target.parent, {target.name: text})
    print(printable(starter.starter_summary(str(target), guess)))
