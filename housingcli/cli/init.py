import os
from pathlib import Path
from typing import Annotated

from typer import Option

from housingcli.cli.options import Debug
from housingcli.results.text import printable

ColumnName = Annotated[str | None, Option(metavar="COLUMN", help="Use this in place of a guess.")]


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
    from housingcli.data.sales.guess import guess_sales
    from housingcli.errors import InputError
    from housingcli.results.folder import write_files
    from housingcli.spec.starter import starter_spec
    from housingcli.spec.starter_costing import costing_starter, costing_summary

    default = Path(f"{Path(from_data.name.removesuffix('.gz')).stem}.yaml")
    target = out / default if out and (out.is_dir() or not out.suffix) else out or default
    if target.exists():
        raise InputError(f"{target} exists already. Choose another name with --out.")
    if model not in (None, "assignment", "costing"):
        raise InputError(f"--model {model}: init writes specs for assignment and costing.")
    options = {"value": value, "income": income, "weight": weight}
    stated = {role: name for role, name in options.items() if name}
    place = Path(os.path.relpath(from_data.resolve(), target.resolve().parent)).as_posix()
    file = {"file": place} | ({"sheet": sheet} if sheet else {})
    may_be_sales = model == "costing" or (model is None and income is None)
    if may_be_sales and (sales := guess_sales(from_data, stated, sheet, insist=bool(model))):
        keys = {**file, **sales.keys}
        text = costing_starter(target.name, target.stem, keys, sales.hints, sales.currency)
        write_files(target.parent, {target.name: text})
        print(printable(costing_summary(str(target), sales.what, sales.keys)))
        return
    guess = guess_columns(from_data, stated, sheet)
    text = starter_spec(target.name, target.stem, file, guess.columns, guess.owner_codes)
    write_files(target.parent, {target.name: text})
    lines = [f"Wrote {target}. It guesses:"]
    for role in ("value", "income", "weight", "debt", "imputation"):
        if role in guess.columns:
            lines.append(f"  {role}: {guess.columns[role]} ({guess.reasons[role]})")
    lines += ["  weight: none found, so all rows count alike"] * ("weight" not in guess.columns)
    if guess.owner_codes:
        lines.append(f"  owners: {guess.columns['tenure']} in {guess.owner_codes}")
    else:
        lines.append("  owners: every row with a value above zero")
    lines.append(
        "The tax, other costs and trade share in it are placeholders. Edit them, then run:"
    )
    print(printable("\n".join([*lines, f"  housing check {target}"])))
