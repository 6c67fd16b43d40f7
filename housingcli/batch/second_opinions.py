"""Beside `welfare`'s own table of groups: which signs the other calibrations agree on."""

from dataclasses import replace

from housingcli.batch.variant_ranges import spreads_of
from housingcli.batch.variant_runs import measures_of, run_variants
from housingcli.batch.workers import Workers
from housingcli.data.sample import Sample
from housingcli.results.findings import Diagnostics
from housingcli.results.result import Result
from housingcli.results.table import Column, Table
from housingcli.results.text import listed
from housingcli.results.units import PLAIN
from housingcli.run.loader import LoadedSpec
from housingcli.run.tasks import Task


def with_second_opinions(
    loaded: LoadedSpec, sample: Sample | None, task: Task, result: Result
) -> Result:
    findings = result.findings
    variants = [variant for variant in loaded.spec.variants() if variant.is_second_opinion]
    place = next((place for place, table in enumerate(findings.tables) if table.gains), None)
    if not variants or place is None:
        return result
    runs = run_variants(loaded, sample, task, variants, Workers(1))
    solved, prefix = [run for run in runs if run.status == "ok"], f"{findings.tables[place].name}."
    spreads = [s for s in spreads_of(measures_of(findings), runs) if s.key.startswith(prefix)]
    failures = [
        f"The signs by group could not be checked with {run.variant.label}. {run.reason}"
        for run in runs
        if run.status != "ok"
    ]
    findings = replace(findings, diagnostics=findings.diagnostics + Diagnostics(warnings=failures))
    if not (solved and spreads):
        return replace(result, findings=findings)
    unit = spreads[0].measure.unit
    columns = [
        Column("group", "Group", PLAIN, [s.measure.label for s in spreads]),
        Column("own", "This spec", unit, [s.measure.value for s in spreads]),
        *(
            Column(
                run.variant.label.partition(",")[0].replace(" ", "_"),
                run.variant.label.capitalize(),
                unit,
                [run.measures[s.key].value for s in spreads],
            )
            for run in solved
        ),
        Column("signs_agree", "Signs agree", PLAIN, [s.holds for s in spreads]),
    ]
    note = "`housing robustness` varies the other choices too."
    table = Table("calibrations", "The same gains under each calibration", columns, note=note)
    agreed = [f"'{s.measure.label}'" for s in spreads if s.holds]
    disputed = [f"'{s.measure.label}'" for s in spreads if not s.holds]
    verdict = f"The {len(solved) + 1} calibrations agree on the sign for "
    verdict += "every group" if not disputed else listed(agreed) if agreed else "no group"
    verdict += (
        f"; the data do not settle it for {listed(disputed)}." if agreed and disputed else "."
    )
    tables = [*findings.tables[: place + 1], table, *findings.tables[place + 1 :]]
    return replace(
        result, findings=replace(findings, answer=f"{findings.answer} {verdict}", tables=tables)
    )
