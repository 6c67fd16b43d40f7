"""Messages about a file name keys under `data`. These make them name another section's."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from housingcli.data.request import SurveyFile
from housingcli.data.sample import DataReport
from housingcli.errors import InputError

_KEYS = "|".join(
    [
        *SurveyFile.model_fields,
        "across",
        "sum_over",
        "years",
        "band",
        "band_limits",
        "checked",
        "above",
        "up_to",
    ]
)


def _in_section(text: str, section: str) -> str:
    return re.sub(rf"\bdata\.({_KEYS})\b", rf"{section}.\1", text)


@contextmanager
def errors_in_section(section: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if section == "data":
            raise
        key = re.sub(r"^data\b", section, error.key or "data.file")
        raise InputError(_in_section(str(error), section), key) from error


def report_in_section(report: DataReport, section: str) -> DataReport:
    return replace(
        report,
        notes=tuple(_in_section(note, section) for note in report.notes),
        warnings=tuple(_in_section(warning, section) for warning in report.warnings),
    )
