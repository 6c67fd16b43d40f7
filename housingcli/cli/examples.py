import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from housingcli.cli.options import Debug
from housingcli.runtime.shell import command_line


def examples(
    name: Annotated[
        str | None, Argument(metavar="NAME", help="The example to copy, with its data.")
    ] = None,
    out: Annotated[Path, Option(metavar="DIR", help="Where to copy it.")] = Path(),
    debug: Debug = False,
) -> None:
    """List the shipped examples, or copy one to start from.

    \b
    Example:
      housing examples helsinki --out my-study
    """
    if name is None:
        _list_examples()
    else:
        _copy_example(name, out)


def _list_examples() -> None:
    from housingcli.results.table import Column, Table
    from housingcli.results.terminal import print_table
    from housingcli.results.units import PLAIN
    from housingcli.run.examples import example_names, example_path
    from housingcli.run.loader import load_spec

    specs = [load_spec(example_path(name)).spec for name in example_names()]
    columns = [
        Column("name", "Name", PLAIN, example_names()),
        Column("model", "Model", PLAIN, [spec.model for spec in specs]),
        Column("description", "What it is", PLAIN, [spec.description for spec in specs]),
    ]
    hint = "Run one by name (housing solve helsinki), or copy it (housing examples helsinki)."
    print_table(Table("examples", "Shipped examples", columns, note=hint), sys.stdout)


def _copy_example(name: str, folder: Path) -> None:
    from housingcli.errors import InputError
    from housingcli.results.folder import write_files
    from housingcli.run.examples import FOLDER, example_path
    from housingcli.run.loader import load_spec

    path = example_path(name)
    requests = load_spec(path).spec.data_requests()
    names = [path.name, *(file for request in requests for file in request.paths)]
    contents = {file: (FOLDER / file).read_bytes() for file in names}
    for file, content in contents.items():
        if (folder / file).is_file() and (folder / file).read_bytes() != content:
            raise InputError(f"{folder / file} exists and differs. Choose a folder with --out.")
    for written in write_files(folder, contents):
        print(f"Wrote {written}")
    print(f"Edit the spec, then run: {command_line('housing', 'solve', folder / path.name)}")
