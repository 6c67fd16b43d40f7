"""The files that a result is saved as."""

from pathlib import Path
from typing import Any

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
from housingcli.runtime import progress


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
    files = {f"{table.name}.tex": to_latex(table, subject, notes) for table in result.shown_tables}
    if unset := unset_characters("".join(files.values())):
        progress.notice(
            f"pdflatex cannot set {' '.join(unset[:12])}, and will show stand-ins. XeLaTeX and "
            "LuaLaTeX get the characters themselves."
        )
    return files


def save_result(
    result: Record, folder: Path, *, plot: bool, latex: bool
) -> tuple[list[Path], dict[str, Any]]:
    """The files written, and the summary as it was saved."""
    contents: dict[str, str | bytes] = {
        f"{name}.csv": to_csv(table, result.data_kinds) for name, table in result.tables.items()
    }
    subject = result.spec.name if result.spec else result.title
    if latex:
        contents |= _latex_files(result, subject)
    if plot:
        from housingcli.results.plot import render

        for figure in result.figures:
            for ending, image in render(figure, subject, result.caption, ("png", "pdf")).items():
                contents[f"{figure.name}.{ending}"] = image
    if result.command == "calibrate":
        contents["calibrated.yaml"] = calibrated_yaml(result)
    summary = write_run(folder, contents, result.summary(), SPECS_READ)
    return [folder / name for name in (*contents, SUMMARY)], summary
