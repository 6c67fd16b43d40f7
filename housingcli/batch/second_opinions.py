"""Beside `welfare`'s own table of groups: which signs the other calibrations agree on."""

from collections.abc import Sequence
from dataclasses import replace

from housingcli.batch.variant_ranges import Spread, spreads_of
from housingcli.batch.variant_runs import measures_of, run_variants
from housingcli.batch.workers import Workers
from housingcli.data.sample import Sample
from housingcli.results.brief import Brief
from housingcli.results.findings import Diagnostics
from housingcli.results.result import Result
from housingcli.results.table import Column, Table
from housingcli.results.text import first_sentence, listed
from housingcli.results.units import PLAIN
from housingcli.run.loader import LoadedSpec
from housingcli.run.tasks import Task


def verdict(spreads: Sequence[Spread], calibrations: int) -> str:
    """Say which groups gain, and which lose, under every calibration."""
    opening = f"The {calibrations} ways of fitting the data"
    if all(spread.holds for spread in spreads):
        return f"{opening} agree on which groups gain and which lose."
    firm = [
        f"{what} for {listed(names)}"
        for side, what in ((1, "a gain"), (-1, "a loss"))
        if (names := [f"'{s.measure.label}'" for s in spreads if s.holds and side in s.sides()])
    ]
    if not firm:
        return f"{opening} disagree on whether each group gains."
    return f"{opening} agree only on {' and '.join(firm)}."


def _with_agreement(brief: Brief, name: str, spreads: Sequence[Spread]) -> Brief:
    """The brief, with a column in its view of the named table that says if each sign is firm."""
    signs = ["agree" if spread.holds else "disagree" for spread in spreads]
    column = Column("other_fits", "Other fits", PLAIN, signs)
    tables = [
        replace(table, columns=[*table.columns, column])
        if table.name == name and len(table) == len(spreads)
        else table
        for table in brief.tables
    ]
    return replace(brief, tables=tables)


def with_second_opinions(
    loaded: LoadedSpec, sample: Sample | None, task: Task, result: Result
) -> Result:
    findings = result.findings
    variants = [variant for variant in loaded.spec.variants() if variant.second_opinion]
    place = next((place for place, table in enumerate(findings.tables) if table.effects), None)
    if not variants or place is None:
        return result
    runs = run_variants(loaded, sample, task, variants, Workers(1))
    solved = [run for run in runs if run.status == "ok"]
    name = findings.tables[place].name
    spreads = [
        spread
        for spread in spreads_of(measures_of(findings), runs)
        if spread.measure.table is not None and spread.measure.table.name == name
    ]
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
                run.variant.second_opinion,
                run.variant.label.capitalize(),
                unit,
                [run.measures[s.key].value for s in spreads],
                family="other_calibration",
            )
            for run in solved
        ),
        Column("signs_agree", "Signs agree", PLAIN, [s.holds for s in spreads]),
    ]
    doubts = [
        f"{run.variant.label.capitalize()}: {first_sentence(warning)}"
        for run in solved
        for warning in run.warnings
        if warning not in result.warnings
    ]
    note = " ".join([*doubts, "`housing robustness` varies the other choices too."])
    table = Table("calibrations", "The same gains under each calibration", columns, note=note)
    findings = replace(
        findings,
        answer=f"{findings.answer} {verdict(spreads, len(solved) + 1)}",
        tables=[*findings.tables[: place + 1], table, *findings.tables[place + 1 :]],
        brief=_with_agreement(findings.brief, name, spreads),
    )
    return replace(result, findings=findings)
