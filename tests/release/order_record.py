"""`pytest --record-order` adds this version's keys to `housingcli/results/released_order.json`.

Run the whole suite so at each release. It reaches nearly every combination of model, command and
option, so it sees keys that the examples alone would miss.
"""

import json

import pytest

from housingcli.batch.variant_runs import measures_of
from housingcli.results.findings import quantity_tables
from housingcli.results.record import Record
from housingcli.results.released_order import RANGED, RECORD

COMMANDS = ("solve", "calibrate", "counterfactual", "welfare", "laffer")


def keys_of(result):
    """Each of a result's keys, with the model and command and the entry that it belongs to."""
    run = f"{result.spec.model} {result.command}"
    findings = result.findings
    for table in (*quantity_tables(findings.quantities), *findings.tables):
        if table.saved:
            yield from ((run, table.family or table.name, key) for key in table.ordered_keys)
    for measure in measures_of(findings).values():
        if measure.shown:
            yield run, RANGED, measure.family


def extended(record, seen):
    """The record with one more release in each entry that has new keys."""
    new = {}
    for run, entry, key in seen:
        releases = record.setdefault(run, {}).setdefault(entry, [])
        if not any(key in keys for keys in releases):
            new.setdefault((run, entry), {})[key] = None
    for (run, entry), keys in new.items():
        record[run][entry].append(list(keys))
    return record


def write(record):
    """Write the record with a line for each entry, so that a release's changes can be read."""
    runs = []
    for run, entries in sorted(record.items()):
        lines = [f"  {json.dumps(name)}: {json.dumps(entries[name])}" for name in sorted(entries)]
        runs.append(f" {json.dumps(run)}: {{\n" + ",\n".join(lines) + "\n }")
    RECORD.write_text("{\n" + ",\n".join(runs) + "\n}\n", encoding="utf-8")


class OrderRecorder:
    def __init__(self):
        self.seen = {}
        create = Record.__init__

        def create_and_record(result, *arguments, **fields):
            create(result, *arguments, **fields)
            if result.spec is not None and result.command in COMMANDS:
                self.seen |= dict.fromkeys(keys_of(result))

        Record.__init__ = create_and_record

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, node):
        self.seen |= dict.fromkeys(map(tuple, node.workeroutput["seen_keys"]))

    def pytest_sessionfinish(self, session):
        if hasattr(session.config, "workeroutput"):
            session.config.workeroutput["seen_keys"] = list(self.seen)
        else:
            write(extended(json.loads(RECORD.read_text("utf-8")), self.seen))
