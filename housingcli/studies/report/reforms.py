"""Every reform of a spec in one table, by the key numbers of its `welfare`."""

from housingcli.errors import HousingError
from housingcli.results.brief import KeyNumber
from housingcli.results.record import Record
from housingcli.results.table import Column, Table
from housingcli.results.text import listed
from housingcli.results.units import PLAIN, Unit
from housingcli.run.engine import execute
from housingcli.run.tasks import Task
from housingcli.runtime import progress
from housingcli.spec.base import Spec


def _cell(number: KeyNumber, heading: str) -> str:
    """A value, with its unit if that is not its column's, as a holiday's total is not."""
    text = number.text(number.value)
    return text if number.unit.text == heading else f"{text} {number.unit.text}"


def reforms_table(spec: Spec, own: Record | None) -> Table | None:
    """`spec` is complete, and `own` is the result that the report is about. None if the spec has no
    other reform."""
    known = own.options.get("reform") if own and not own.options.get("path") else None
    if not spec.reforms.keys() - {known}:
        return None
    rows: dict[str, dict[str, KeyNumber]] = {}
    remarks = []
    followed = set()
    for name in progress.track(spec.reforms, "Reforms"):
        try:
            result = own if own and name == known else execute(spec, None, Task("welfare", name))
        except HousingError as error:
            remarks.append(f"{name} was not computed: {error}")
            continue
        if "path" in result.tables:
            followed.add(name)
        numbers = result.findings.brief.numbers
        rows[name] = {number.stands_for or number.key: number for number in numbers}
        if set(result.warnings) - set(own.warnings if own else ()):
            remarks.append(f"{name} has warnings of its own; run it with --reform to see them.")
    timings = {name: spec.reforms[name].timing for name in rows}
    gradual = [name for name, t in timings.items() if t.lasts is None and not t.is_immediate]
    # A gradual reform's number stands for another only if it already allows for the timing.
    gradual = [name for name in gradual if not all(n.stands_for for n in rows[name].values())]
    if with_path := [name for name in gradual if name in followed]:
        remarks.append(
            f"For {listed(with_path)}, effects on the market are those after the transition."
        )
    if without_path := [name for name in gradual if name not in followed]:
        remarks.append(
            f"The figures for {listed(without_path)} hold after the transition, and leave out its "
            "cost; --path follows it."
        )
    if any("path_revenue_change" in {n.key for n in row.values()} for row in rows.values()):
        held = [
            n for n, row in rows.items() if spec.reforms[n].balance and "revenue_change" not in row
        ]
        remarks += [f"A full year's revenue does not change under {listed(held)}."] if held else []
    descriptions = [spec.reforms[name].description for name in rows]
    columns = [Column("reform", "Reform", PLAIN, list(rows))]
    for key in dict.fromkeys(key for row in rows.values() for key in row):
        found = [row.get(key) for row in rows.values()]
        first = next(filter(None, found))
        cells = [number and _cell(number, first.unit.text) for number in found]
        columns.append(Column(key, first.label, Unit(first.unit.text, worded=True), cells))
    columns.append(
        Column("description", "What it is", PLAIN, descriptions, shown=any(descriptions))
    )
    return Table("reforms", "The reforms side by side", columns, note=" ".join(remarks))
