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

    lines = list(map(one_line, guess.remarks))
    doubts = [f"  - {one_line(text)}" for texts in guess.doubts.values() for text in texts]
    if doubts:
        lines += [
            "UNCONFIRMED, and at the head of every result until you settle each:",
            *doubts,
            "",
        ]
    if guess.blanks:
        blanks = [f"  - {key}: {one_line(text)}" for key, text in guess.blanks.items()]
        return [*lines, "The spec cannot be run yet. Fill in these keys:", *blanks]
    try:
        loaded = load_spec(target)
        lines.append("These go with every result, until you remove them from `assumptions`:")
        lines += [*(f"  - {text}" for text in loaded.spec.assumptions), ""]
        sample = read_data(loaded)
        assert sample is not None
        report = sample.report
        outcome = [f"That gives {starter.starter_outcome(loaded.spec, sample)}.", report.sentence()]
        outcome += [*report.audit, *(f"Warning: {warning}" for warning in report.warnings)]
    except InputError as error:
        outcome = [f"The spec cannot be run yet: {error}"]
    return [*lines, *map(one_line, outcome)]


def _other_readings(guess: "Guess", target: Path, options: Sequence[str | Path]) -> list[str]:
    """The command for each other kind of file, if the kind is in doubt."""
    lines = []
    for kind, what in guess.other_kinds.items():
        out = target.with_stem(f"{target.stem}-{kind}")
        command = command_line("housing", "init", *options, "--kind", kind, "--out", out)
        lines += [f"If it is {what}:", f"  {command}"]
    return lines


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
    column: Annotated[
        list[str] | None,
        Option(
            metavar="ROLE=NAME",
            help="The column for any role, in place of a guess: its name, its position or a "
            "formula. Repeat it for each role.",
        ),
    ] = None,
    header_row: Annotated[
        int | None, Option(metavar="N", min=1, max=1000, help="The row of the column names.")
    ] = None,
) -> None:
    """Write a first spec for a data file, guessing its columns.

    \b
    Example:
      housing init --from-data survey.dta --out my-city.yaml
      housing init --from-data roll.csv --kind stock --column value=AV_TOTAL
    """
    from housingcli.data.formats.packing import PACKED_ENDING
    from housingcli.data.guessing.evidence import never_ask
    from housingcli.data.guessing.kinds import KINDS, guess_file
    from housingcli.data.guessing.stated import MAIN, stated_columns
    from housingcli.data.guessing.writing import evidence_lines, wrapped
    from housingcli.data.request import SurveyFile
    from housingcli.models.registry import starters
    from housingcli.results.folder import check_writable, write_files
    from housingcli.run.loader import files_matching

    matches = [] if from_data.exists() else files_matching(str(from_data), Path())
    first_file = matches[0] if matches else from_data
    default = Path(f"{Path(PACKED_ENDING.sub('', first_file.name)).stem}.yaml")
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
    stated = stated_columns(column or (), [(MAIN, value), ("income", income), ("weight", weight)])
    check_writable(target.parent, target.name)
    file = {"file": _as_seen_from(target.parent, from_data)}
    file |= {key: name for key, name in (("member", member), ("sheet", sheet)) if name}
    place = SurveyFile(sheet=sheet, member=member, header_row=header_row)
    guess = guess_file(first_file, place, stated, kinds, models, _Questions() if ask else never_ask)
    starter = known[models[type(guess)]]
    text = starter.starter_spec(target.name, target.stem, file, guess)
    write_files(target.parent, {target.name: text})
    print(printable(f"Wrote {target}, for the {models[type(guess)]} model."))
    lines = [
        f"The file {'is read as' if kind else 'looks like'} {guess.what}:",
        *evidence_lines(guess),
        "",
        *_what_follows(target, starter, guess),
    ]
    print(printable("\n".join(map(wrapped, lines))))
    given = {"--from-data": from_data, "--sheet": sheet, "--member": member}
    given["--header-row"] = str(header_row or "")
    options = [word for flag, text in given.items() if text for word in (flag, text)]
    for line in _other_readings(guess, target, options):
        print(printable(line))
    print(printable(f"Edit the spec, then run: {command_line('housing', 'check', target)}"))
