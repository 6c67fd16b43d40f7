import os
from pathlib import Path
from typing import Annotated

from typer import Option

from housingcli.cli.options import Debug
from housingcli.results.text import printable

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
        str | None, Option(metavar="NAME", help="assignment or costing, in place of a guess.")
    ] = None,
    debug: Debug = False,
) -> None:
    """Write a spec for a survey or for sales, guessing its columns.

    \b
    Example:
      housing init --from-data survey.dta --out my-city.yaml
    """
    from housingcli.data.guess import guess_columns
    from housingcli.data.packing import PACKED_ENDING
    from housingcli.data.sales.guess import guess_sales
    from housingcli.errors import InputError
    from housingcli.results.folder import check_writable, write_files
    from housingcli.spec.starter import starter_spec, starter_summary
    from housingcli.spec.starter_costing import costing_starter, costing_summary

    default = Path(f"{Path(PACKED_ENDING.sub('', from_data.name)).stem}.yaml")
    target = out / default if out and (out.is_dir() or not out.suffix) else out or default
    if target.exists():
        raise InputError(f"{target} exists already. Choose another name with --out.")
    if model not in (None, "assignment", "costing"):
        raise InputError(f"--model {model}: init writes specs for assignment and costing.")
    options = {"value": value, "income": income, "weight": weight}
    stated = {role: name for role, name in options.items() if name}
    check_writable(target.parent, target.name)
    file = {"file": _as_seen_from(target.parent, from_data)}
    file |= {key: name for key, name in (("member", member), ("sheet", sheet)) if name}
    may_be_sales = model == "costing" or (model is None and income is None)
    if may_be_sales and (sales := guess_sales(from_data, stated, sheet, bool(model), member)):
        keys = {**file, **sales.keys}
        text = costing_starter(target.name, target.stem, keys, sales.hints, sales.currency)
        write_files(target.parent, {target.name: text})
        print(printable(costing_summary(str(target), sales.what, sales.keys)))
        return
    guess = guess_columns(from_data, stated, sheet, member)
    write_files(target.parent, {target.name: starter_spec(target.name, target.stem, file, guess)})
    print(printable(starter_summary(str(target), guess)))
