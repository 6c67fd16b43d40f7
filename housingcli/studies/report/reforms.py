"""Every reform of a spec in one table, by the key numbers of its `welfare`."""

from housingcli.errors import HousingError
from housingcli.results.brief import KeyNumber
from housingcli.results.record import Record
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN
from housingcli.run.engine import execute
from housingcli.run.tasks import Task
from housingcli.runtime import progress
from housingcli.spec.base import Spec


def reforms_table(spec: Spec, own: Record | None) -> Table | None:
    """`spec` is complete, and `own` is the result that the report is about. None if the spec has no
    other reform."""
    known = own.options.get("reform") if own and not own.options.get("path") else None
    if not spec.reforms.keys() - {known}:
        return None
    rows: dict[str, dict[tuple[str, str], KeyNumber]] = {}
    remarks = []
    for name in progress.track(spec.reforms, "Reforms"):
        try:
            result = own if own and name == known else execute(spec, None, Task("welfare", name))
        except HousingError as error:
            remarks.append(f"{name} was not computed: {error}")
            continue
        numbers = result.findings.brief.numbers
        rows[name] = {(number.label, number.unit.text): number for number in numbers}
        if set(result.warnings) - set(own.warnings if own else ()):
            remarks.append(f"{name} has warnings of its own; run it with --reform to see them.")
    descriptions = [spec.reforms[name].description for name in rows]
    columns = [
        Column("reform", "Reform", PLAIN, list(rows)),
        Column("description", "What it is", PLAIN, descriptions, shown=any(descriptions)),
    ]
    for heading, number in {k: n for row in rows.values() for k, n in row.items()}.items():
        values = [row[heading].value if heading in row else None for row in rows.values()]
        columns.append(Column(number.key, number.label, number.unit, values, signed=number.signed))
    return Table("reforms", "The reforms side by side", columns, note=" ".join(remarks))
