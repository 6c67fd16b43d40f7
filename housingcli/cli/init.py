"""`housing init`: writes a first spec for a data file, and shows the evidence for each guess."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from housingcli.cli.console import say
from housingcli.cli.options import Debug
from housingcli.errors import InputError
from housingcli.results.text import listed, printable
from housingcli.runtime.shell import command_line

if TYPE_CHECKING:
    from housingcli.data.guessing.evidence import Guess
    from housingcli.models.protocol import Starter

ColumnName = Annotated[
    str | None, Option(metavar="COLUMN", help="The column that holds this, in place of a guess.")
]


def _as_seen_from(folder: Path, file: Path) -> str:
    try:
        return Path(os.path.relpath(file.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on Windows, another drive
        return file.resolve().as_posix()


class _Questions:
    """Asks on standard error and reads standard input. Once that ends, it asks no more."""

    def __init__(self) -> None:
        self.has_input = sys.stdin is not None

    def __call__(self, question: str, options: Sequence[str]) -> int | None:
        from housingcli.data.guessing.writing import one_line

        if not self.has_input:
            return None
        numbers = [str(number) for number in range(1, len(options) + 1)]
        say(one_line(question))
        for number, option in zip(numbers, options, strict=True):
            say(f"  {number}. {one_line(option)}")
        while True:
            say(f"Type 1 to {len(options)}, or only Enter to take the first and keep the doubt.")
            line = sys.stdin.readline()
            if not line:
                self.has_input = False
                say("The input has ended, so the likeliest readings are taken.")
            if not line.strip():
                return None
            if line.strip() in numbers:
                return numbers.index(line.strip())


def _what_follows(target: Path, starter: "Starter", guess: "Guess") -> list[str]:
    """What `solve` will make of the file under the written spec, and what that rests on."""
    from housingcli.data.guessing.writing import one_line
    from housingcli.run.engine import read_data
    from housingcli.run.loader import load_spec

    loaded = load_spec(target)
    assumptions = [f"  - {text}" for text in loaded.spec.assumptions]
    try:
        sample = read_data(loaded)
        assert sample is not None
        lines = [f"That gives {starter.starter_outcome(loaded.spec, sample)}."]
        lines.append(sample.report.sentence())
        lines += [f"Warning: {warning}" for warning in sample.report.warnings]
    except InputError as error:
        lines = [f"The spec cannot be run yet: {error}"]
    heading = "These go with every result, until you remove them from `assumptions`:"
    return [*map(one_line, [*guess.remarks, *lines]), "", heading, *assumptions]


def init(
    from_data: Annotated[
        Path, Option(metavar="FILE", help="A household survey, or a file of sales or of homes.")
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
    kind: Annotated[
        str | None,
        Option(metavar="NAME", help="The kind of file: survey, register, table or stock."),
    ] = None,
    ask: Annotated[bool, Option("--ask", help="Ask when a guess is in doubt.")] = False,
) -> None:
    """Write a first spec for a data file, guessing its columns.

    \b
    Example:
      housing init --from-data survey.dta --out my-city.yaml
    """
    from housingcli.data.formats.packing import PACKED_ENDING
    from housingcli.data.guessing.evidence import never_ask
    from housingcli.data.guessing.kinds import KINDS, guess_file
    from housingcli.data.guessing.writing import evidence_lines, wrapped
    from housingcli.data.request import SurveyFile
    from housingcli.models.registry import starters
    from housingcli.results.folder import check_writable, write_files

    default = Path(f"{Path(PACKED_ENDING.sub('', from_data.name)).stem}.yaml")
    target = out / default if out and (out.is_dir() or not out.suffix) else out or default
    if target.exists():
        raise InputError(f"{target} exists already. Choose another name with --out.")
    known = starters()
    if model is not None and model not in known:
        raise InputError(f"--model {model}: init writes specs for {listed(known)}.")
    if kind is not None and kind not in KINDS:
        raise InputError(f"--kind {kind}: the kinds of file are {listed(KINDS)}.")
    models = {reads: name for name, starter in known.items() for reads in starter.READS}
    kinds = [name for name in KINDS if kind in (None, name)]
    kinds = [name for name in kinds if model in (None, models[KINDS[name].guess_type])]
    if not kinds:
        raise InputError(f"--model {model} does not read a file of the kind '{kind}'.")
    options = {"value": value, "income": income, "weight": weight}
    stated = {role: name for role, name in options.items() if name}
    check_writable(target.parent, target.name)
    file = {"file": _as_seen_from(target.parent, from_data)}
    file |= {key: name for key, name in (("member", member), ("sheet", sheet)) if name}
    place = SurveyFile(sheet=sheet, member=member)
    guess = guess_file(from_data, place, stated, kinds, models, _Questions() if ask else never_ask)
    starter = known[models[type(guess)]]
    text = starter.starter_spec(target.name, target.stem, file, guess)
    write_files(target.parent, {target.name: text})
    print(printable(f"Wrote {target}, for the {models[type(guess)]} model."))
    lines = [
        f"The file looks like {guess.what}:",
        *evidence_lines(guess),
        "",
        *_what_follows(target, starter, guess),
    ]
    print(printable("\n".join(map(wrapped, lines))))
    print(printable(f"Edit the spec, then run: {command_line('housing', 'check', target)}"))
