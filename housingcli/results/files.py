"""The files that a result is saved as."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

from housingcli.errors import InputError
from housingcli.parsing.yaml_text import (
    COMPLETE_SPEC_HEADING,
    MAX_COMPLETE_BYTES,
    SPECS_READ,
    dump_yaml,
)
from housingcli.results.folder import SUMMARY, write_run
from housingcli.results.formats import to_csv
from housingcli.results.record import Record
from housingcli.results.table import Table
from housingcli.runtime import progress

WORKBOOK = "results.xlsx"


@runtime_checkable
class Package(Protocol):
    """A result that has more files than its tables and figures."""

    def further_latex(self) -> Sequence[Table]:
        """Tables to write as LaTeX, besides those that are shown."""

    def pages(self, written: Mapping[str, str | bytes]) -> Mapping[str, str]:
        """Pages that present the files `written`, by name. They go with figures or LaTeX."""


def calibrated_yaml(result: Record) -> str:
    assert result.calibrated is not None
    document = {k: v for k, v in result.calibrated.document().items() if v is not None}
    del document["reforms"]  # last, and without each one's many empty keys
    reforms = result.calibrated.reforms.items()
    document["reforms"] = {k: v.model_dump(mode="json", exclude_defaults=True) for k, v in reforms}
    text = f"{COMPLETE_SPEC_HEADING}\n{dump_yaml(document)}"
    if len(text.encode(errors="replace")) > MAX_COMPLETE_BYTES:
        raise InputError(
            f"The complete spec would pass the limit of {MAX_COMPLETE_BYTES:,} bytes, and could "
            "not be read again. Use fewer columns of groups, or shorter names for the groups."
        )
    return text


def _latex_files(result: Record, subject: str) -> dict[str, str]:
    from housingcli.results.latex import to_latex
    from housingcli.results.latex_text import unset_characters

    notes = result.caption
    if result.bootstrap:
        notes = [f"In brackets: {result.bootstrap['level']:.0%} bootstrap intervals.", *notes]
    tables = [
        *result.shown_tables,
        *(result.further_latex() if isinstance(result, Package) else ()),
    ]
    files = {f"{table.name}.tex": to_latex(table, subject, notes) for table in tables}
    if unset := unset_characters("".join(files.values())):
        progress.notice(
            f"pdflatex cannot set {' '.join(unset[:12])}, and will show stand-ins. XeLaTeX and "
            "LuaLaTeX get the characters themselves."
        )
    return files


def save_result(
    result: Record, folder: Path, *, plot: bool, latex: bool, xlsx: bool
) -> tuple[list[Path], dict[str, Any]]:
    """The files written, and the summary as it was saved."""
    contents: dict[str, str | bytes] = {
        f"{name}.csv": to_csv(table, result.data_kinds) for name, table in result.tables.items()
    }
    subject = result.spec.name if result.spec else result.title
    if latex:
        contents |= _latex_files(result, subject)
    if xlsx:
        from housingcli.results.workbook import to_xlsx

        contents[WORKBOOK] = to_xlsx(result)
    if plot:
        from housingcli.results.plot import render

        for figure in progress.track(result.figures, "Drawing figures"):
            for ending, image in render(figure, subject, result.caption, ("png", "pdf")).items():
                contents[f"{figure.name}.{ending}"] = image
    if isinstance(result, Package) and (plot or latex):
        contents |= result.pages(contents)
    if result.command == "calibrate":
        contents["calibrated.yaml"] = calibrated_yaml(result)
    summary = write_run(folder, contents, result.summary(), SPECS_READ)
    return [folder / name for name in (*contents, SUMMARY)], summary
