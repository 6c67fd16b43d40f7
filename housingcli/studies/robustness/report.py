"""The tables and figures of `robustness`."""

import json
from collections.abc import Mapping, Sequence

import numpy as np

from housingcli.batch.variant_ranges import Spread, spreads_of
from housingcli.batch.variant_runs import GroupTable, Measure, Run, measures_of
from housingcli.results.brief import Brief
from housingcli.results.figure import Axis, Figure, Guide, Panel, Series
from housingcli.results.findings import Diagnostics, Findings, Quantity
from housingcli.results.released_order import RANGED, ReleasedOrder, with_columns_ranked
from housingcli.results.table import Column, Table
from housingcli.results.text import first_sentence, listed
from housingcli.results.units import PLAIN, Unit
from housingcli.studies.robustness.sentences import answer, key_numbers

_MOST_PANELS = 4
_WORDED = Unit(worded=True)
_ONE_AT_A_TIME = (
    "Each variant changes one choice, and is calibrated again if the spec leaves anything out. A "
    "range is no confidence interval: choices made together can take a result further, and "
    "sampling error (--bootstrap) and the model's own limits come on top."
)


def _range_table(
    name: str, title: str, spreads: Sequence[Spread], shown: bool, saved: bool
) -> Table:
    columns = [
        Column("key", "Key", PLAIN, [s.key for s in spreads], shown=False),
        Column("result", "Result", PLAIN, [s.measure.label for s in spreads]),
        Column("own", "This spec", None, [s.measure.value for s in spreads]),
        Column("low", "Lowest", None, [s.ends()[0] for s in spreads]),
        Column("high", "Highest", None, [s.ends()[1] for s in spreads]),
        Column(
            "moved_most_by",
            "Moved most by",
            PLAIN,
            [next(iter(s.choices_by_effect), "nothing") for s in spreads],
        ),
        Column(
            "holds",
            "Sign holds",
            PLAIN,
            [s.holds for s in spreads],
            shown=any(s.holds is not None for s in spreads),
        ),
    ]
    has_majority = any(s.measure.dividing_line for s in spreads)
    note = "For winners, the sign is whether they are a majority." if has_majority else ""
    return Table(name, title, columns, shown, [s.measure.unit for s in spreads], note, saved)


def _short_table(spreads: Sequence[Spread], own: Findings) -> Table:
    """The key numbers' ranges, for the terminal."""
    rows = key_numbers(spreads, own.brief.numbers)
    ranges = [" to ".join(map(number.text, spread.ends())) for number, spread in rows]
    strongest = [next(iter(spread.choices_by_effect), "nothing") for _, spread in rows]
    columns = [
        Column("result", "Result", PLAIN, [number.label for number, _ in rows]),
        Column("own", "This spec", _WORDED, [number.text(s.measure.value) for number, s in rows]),
        Column("range", "Range", _WORDED, ranges),
        Column("moved_most_by", "Moved most by", PLAIN, strongest),
        Column("unit", "Unit", PLAIN, [number.unit.text for number, _ in rows]),
    ]
    return Table("ranges", "", columns, saved=False)


def _variant_table(
    own: Mapping[str, Measure], runs: Sequence[Run], spreads: Sequence[Spread]
) -> Table:
    """The spec's own run is the first row."""
    leading = [spread.key for spread in spreads if not spread.measure.table][:3]

    def values(spread: Spread) -> list[float | None]:
        found = [measures.get(spread.key) for measures in (own, *(run.measures for run in runs))]
        return [m.value if m and m.unit == spread.measure.unit else None for m in found]

    has_failed = any(run.status != "ok" for run in runs)
    columns = [
        Column("choice", "Choice", PLAIN, ["this spec", *(run.variant.choice for run in runs)]),
        Column("variant", "Variant", PLAIN, ["", *(run.variant.label for run in runs)]),
        Column("status", "Status", PLAIN, ["ok", *(run.status for run in runs)], shown=has_failed),
        *(
            Column(s.key, s.measure.label, s.measure.unit, values(s), shown=s.key in leading)
            for s in spreads
        ),
        Column(
            "edits",
            "Edits",
            PLAIN,
            ["{}", *(json.dumps(dict(run.variant.edits)) for run in runs)],
            shown=False,
        ),
        Column("reason", "Reason", PLAIN, ["", *(run.reason for run in runs)], shown=False),
        Column(
            "warnings",
            "Warnings",
            PLAIN,
            ["", *(" ".join(run.warnings) for run in runs)],
            shown=False,
        ),
    ]
    return Table("robustness", "By variant", columns)


def _by_table(spreads: Sequence[Spread]) -> dict[GroupTable | None, list[Spread]]:
    """The spreads of each table of groups. The headlines are under None."""
    grouped: dict[GroupTable | None, list[Spread]] = {}
    for spread in spreads:
        grouped.setdefault(spread.measure.table, []).append(spread)
    return grouped


def _range_panel(
    title: str, rows: Mapping[str, Sequence[float]], own: Sequence[float | None], measure: Measure
) -> Panel:
    places = np.arange(len(rows))
    lines = [
        Series("", [min(x), max(x)], [y, y], style=0)
        for y, x in zip(places, rows.values(), strict=True)
    ]
    dots = [(x, y) for y, values in zip(places, rows.values(), strict=True) for x in values]
    series = [
        *lines,
        Series("", [x for x, _ in dots], [y for _, y in dots], "points", 0),
        Series("", np.array(own, dtype=float), places, "points", 1),
    ]
    y = Axis("", categories=list(rows), limits=(len(rows) - 0.5, -0.5))
    return Panel(
        title,
        Axis("", measure.unit),
        y,
        series,
        [] if measure.dividing_line is None else [Guide("x", measure.dividing_line)],
    )


def _figures(spreads: Sequence[Spread]) -> list[Figure]:
    tables, note = _by_table(spreads), "Squares: this spec. Dots: the variants."
    headlines = [spread for spread in tables.get(None, []) if spread.choices_by_effect][
        :_MOST_PANELS
    ]
    by_choice = [
        _range_panel(
            s.measure.label,
            {c: [*s.ends(c), *(value for _, value in s.by_choice[c])] for c in s.choices_by_effect},
            [s.measure.value] * len(s.choices_by_effect),
            s.measure,
        )
        for s in headlines
    ]
    by_group = [
        _range_panel(
            table.heading,
            {
                s.measure.label: [
                    *s.ends(),
                    *(value for found in s.by_choice.values() for _, value in found),
                ]
                for s in group
            },
            [s.measure.value for s in group],
            group[0].measure,
        )
        for table, group in tables.items()
        if table is not None
    ]
    figures = [
        Figure("robustness", "how far each choice moves the result", by_choice, note),
        Figure(
            "robustness_groups",
            "each group's result across the variants",
            by_group,
            note,
            panel_height=3.6,
        ),
    ]
    return [figure for figure in figures if figure.panels]


def _warnings(runs: Sequence[Run]) -> list[str]:
    failed = [run for run in runs if run.status != "ok"]
    warnings = []
    if failed:
        names = listed(f"{run.variant.choice} ({run.variant.label})" for run in failed)
        warnings.append(
            f"The ranges leave out {len(failed)} of {len(runs)} variants, which failed: {names}. "
            f"The first: {failed[0].reason}"
        )
    return warnings


def robustness_findings(own: Findings, runs: Sequence[Run], order: ReleasedOrder) -> Findings:
    """`order` is that of the command which was run under each variant."""
    measures = measures_of(own)
    spreads, solved = spreads_of(measures, runs), [run for run in runs if run.status == "ok"]
    ranks = {spread.key: order.rank(RANGED, spread.measure.family) for spread in spreads}
    by_release = sorted(spreads, key=lambda spread: ranks[spread.key])
    by_variant = _variant_table(measures, runs, spreads)
    quantities = [
        Quantity(s.key, s.measure.label, s.measure.unit, value, False, group)
        for s in by_release
        if not s.measure.table
        for group, value in zip(("own", "low", "high"), (s.measure.value, *s.ends()), strict=True)
    ]
    quantities += [
        Quantity("variants", "Variants", PLAIN, len(runs), False),
        Quantity("failed", "Failed", PLAIN, len(runs) - len(solved), False),
    ]
    views = [
        _range_table(
            f"ranges_{place}", table.heading if table else "Headline results", group, True, False
        )
        for place, (table, group) in enumerate(_by_table(spreads).items(), 1)
    ]
    notes = [_ONE_AT_A_TIME]
    if partial := [f"'{s.measure.label}'" for s in spreads if s.undefined]:
        notes.append(
            f"Not every variant gives {listed(partial)} in the same unit; the ranges are over "
            "those that do."
        )
    if warned := sum(bool(set(run.warnings) - set(own.diagnostics.warnings)) for run in solved):
        notes.append(f"{warned} variants had warnings of their own, which robustness.csv lists.")
    choices = listed(dict.fromkeys(run.variant.choice for run in runs))
    question = own.brief.question or first_sentence(own.question)
    varied = f"This is asked again under {len(runs)} other assumptions, one at a time."
    said, short = "No variant gave a result, so nothing can be said of this one's robustness.", []
    if solved:
        said = answer(spreads, own.brief.numbers, len(solved) < len(runs))
        short = [_short_table(spreads, own)] if spreads else []
    return Findings(
        f"{own.question} This is asked again under {len(runs)} variants, of: {choices}.",
        said,
        quantities,
        [
            with_columns_ranked(by_variant, [ranks.get(c.key, 0) for c in by_variant.columns]),
            *views,
            _range_table("ranges", "Ranges", by_release, False, True),
        ],
        lambda: _figures(spreads),
        own.diagnostics + Diagnostics(warnings=_warnings(runs)),
        notes,
        Brief(f"{question} {varied}", tables=short, law=own.brief.law),
    )
