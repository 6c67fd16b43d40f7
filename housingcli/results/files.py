"""Writing results without ever leaving a half-written file."""

import os
import secrets
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from housingcli.errors import InputError
from housingcli.results.formats import to_csv, to_json, to_latex
from housingcli.results.record import Record
from housingcli.spec.yaml_text import dump_yaml


def write_files(folder: Path, contents: Mapping[str, str | bytes]) -> list[Path]:
    """Write every file under a temporary name, and only then move them all into place."""
    staged: dict[Path, Path] = {}
    try:
        for name, content in contents.items():
            target = folder / name
            target.parent.mkdir(parents=True, exist_ok=True)
            if target.is_dir():
                raise InputError(f"Cannot write {target}: a folder has that name.")
            staged[target] = target.with_name(f".{target.name}.{secrets.token_hex(4)}.tmp")
            encoded = content.encode(errors="replace") if isinstance(content, str) else content
            staged[target].write_bytes(encoded)
        for target, temporary in staged.items():
            os.replace(temporary, target)
    except OSError as error:
        raise InputError(
            f"Cannot write to {folder}: {error.strerror}. Earlier results are untouched; "
            "choose another place with --out."
        ) from None
    finally:
        for temporary in staged.values():
            with suppress(OSError):
                temporary.unlink(missing_ok=True)
    return list(staged)


def calibrated_yaml(result: Record) -> str:
    assert result.calibrated is not None
    document = {k: v for k, v in result.calibrated.document().items() if v is not None}
    del document["reforms"]  # last, and without each one's many empty keys
    reforms = result.calibrated.reforms.items()
    document["reforms"] = {k: v.model_dump(mode="json", exclude_defaults=True) for k, v in reforms}
    return "# A complete spec: it runs anywhere, without the data.\n" + dump_yaml(document)


def save_result(result: Record, folder: Path, *, plot: bool, latex: bool) -> list[Path]:
    contents: dict[str, str | bytes] = {
        f"{name}.csv": to_csv(table, result.synthetic) for name, table in result.tables.items()
    }
    subject = result.spec.name if result.spec else result.title
    if latex:
        brackets = (
            [f"In brackets: {result.bootstrap['level']:.0%} bootstrap intervals."]
            if result.bootstrap
            else []
        )
        for table in result.shown_tables:
            contents[f"{table.name}.tex"] = to_latex(table, subject, [*brackets, *result.caption])
    if plot:
        from housingcli.results.plot import render

        for figure in result.figures:
            for ending, image in render(figure, subject, result.caption, ("png", "pdf")).items():
                contents[f"{figure.name}.{ending}"] = image
    if result.command == "calibrate":
        contents["calibrated.yaml"] = calibrated_yaml(result)
    # Last, so that a new summary means that the other files are new too.
    contents["summary.json"] = to_json(result.summary())
    return write_files(folder, contents)
