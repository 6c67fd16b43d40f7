"""The same change in the transaction tax through several models, beside the evidence."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from housingcli.errors import HousingError, InputError
from housingcli.models.about import Margin
from housingcli.models.common.observed import Observation, catalogue, observations
from housingcli.models.protocol import TaxResponse
from housingcli.models.registry import about
from housingcli.parsing.rates import parse_option_rate
from housingcli.results.figure import Axis, Figure, Guide, Panel, Series
from housingcli.results.findings import Diagnostics, Findings, Quantity
from housingcli.results.result import Result
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN, Unit, percent
from housingcli.run.engine import respond
from housingcli.run.examples import example_names, example_path
from housingcli.run.loader import LoadedSpec, SpecSource, load_spec
from housingcli.runtime import progress
from housingcli.spec.base import Spec

_MEASURES = {
    "volume_change": ("Sales", percent("change")),
    "price_change": ("Prices", percent("change", 2)),
    "revenue_change": ("Its revenue", percent("change")),
    "cost_per_revenue": ("Welfare cost", Unit("per unit of extra revenue", decimals=2)),
}
_FARTHEST = 2.0
"""A study is stretched if it is scaled to more than this multiple of its own tax change."""


@dataclass(frozen=True)
class _Row:
    name: str
    spec: Spec
    response: TaxResponse | None
    warnings: Sequence[str] = ()

    def measure(self, key: str) -> float | None:
        return None if self.response is None else getattr(self.response, key)

    @property
    def misses(self) -> Mapping[Margin, str]:
        return about(self.spec.model).misses_of(self.spec)

    @property
    def absent(self) -> Mapping[str, str]:
        if self.response is None:
            return dict.fromkeys(_MEASURES, "the model has no transaction tax")
        return self.response.absent


def _has_transaction_tax(spec: Spec) -> bool:
    return spec.tax_key == "transaction_tax"


def _respond(name: str, loaded: LoadedSpec, change: float) -> _Row:
    if not _has_transaction_tax(loaded.spec):
        return _Row(name, loaded.spec, None)
    try:
        spec, response = respond(loaded, change)
    except HousingError as error:
        raise type(error)(f"In {name}: {f'{error.key}: ' if error.key else ''}{error}") from None
    return _Row(name, spec, response, [f"{name}: {doubt}" for doubt in response.warnings])


def _measured() -> list[Observation]:
    """The lasting effects on sales that were measured at a real reform with known rates."""
    return [
        each
        for each in observations("sales")
        if each.reform and each.study.kind == "reform" and each.finding.effect is not None
    ]


def _evidence_table(change: float) -> Table:
    found = _measured()
    steps = np.array([each.reform.after - each.reform.before for each in found if each.reform])
    effects = np.array([each.finding.effect for each in found])
    columns = [
        Column("study", "Study", PLAIN, [each.study.authors for each in found]),
        Column("setting", "Setting", PLAIN, [each.reform.name for each in found if each.reform]),
        Column(
            "tax_change", "Its tax change", percent("of the price"), steps.round(9), signed=True
        ),
        Column("volume_change", "Its effect", percent("on sales", 0), effects, signed=True),
        Column(
            "scaled_volume_change",
            "Scaled",
            percent("on sales"),
            (1 + effects) ** (change / steps) - 1,
            signed=True,
        ),
        Column("remark", "Remark", PLAIN, [each.finding.remark for each in found]),
        Column("journal", "Journal", PLAIN, [each.study.journal for each in found], shown=False),
        Column("stretched", "Stretched", PLAIN, np.abs(change / steps) > _FARTHEST + 1e-9),
    ]
    note = (
        "Scaled: as if each point changed sales by the same percentage as in the study, a rough "
        "guide. Stretched: the change here is more than twice the study's. The figures are from "
        "abstracts and summaries. Holidays are left out, since they mostly shift sales in time."
    )
    return Table(
        "evidence", "Published estimates of the lasting effect on sales", columns, note=note
    )


def _span(values: Sequence[float], decimals: int) -> str:
    ends = (f"{end:+z.{decimals}%}" for end in (min(values), max(values)))
    return " to ".join(dict.fromkeys(ends))


def _published_range(evidence: Table) -> str:
    pairs = zip(evidence["scaled_volume_change"], evidence["stretched"], strict=True)
    near = [effect for effect, is_stretched in pairs if not is_stretched]
    nothing = sum(each.finding.effect is None for each in observations("sales"))
    if not near:
        return "No study measured a change in the tax even half as large."
    return (
        f"Scaled, the {len(near)} estimates that are not stretched put the change in sales at "
        f"{_span(near, 0)}; {nothing} others found no lasting effect."
    )


def _model_ranges(rows: Sequence[_Row]) -> str:
    """Model by model: one range over all would rest on whichever is least credible."""
    volumes: dict[str, list[float]] = {}
    for row in rows:
        if (volume := row.measure("volume_change")) is not None:
            label = row.spec.model + (" (a known miss)" if "sales" in row.misses else "")
            volumes.setdefault(label, []).append(volume)
    parts = [f"{label} {_span(values, 1)}" for label, values in volumes.items()]
    return f"The models give: {', '.join(parts)}." if parts else ""


def _figure(rows: Sequence[_Row], evidence: Table, title: str) -> list[Figure]:
    def panel(key: str) -> Panel:
        label, unit = _MEASURES[key]
        names = [
            row.name
            + (" (synthetic)" if row.spec.synthetic else "")
            + (" (unconfirmed)" if row.spec.unconfirmed else "")
            + (": n/a" if key in row.absent else "")
            for row in rows
        ]
        values = np.array([row.measure(key) for row in rows], dtype=float)
        series = [Series("", values, np.arange(len(rows)), "points")]
        if key == "volume_change":
            below = len(rows) + np.arange(len(evidence))
            series.append(
                Series("Published, scaled", evidence["scaled_volume_change"], below, "points")
            )
            names += [
                each.short_authors + (" (stretched)" if far else "")
                for each, far in zip(_measured(), evidence["stretched"], strict=True)
            ]
        y = Axis("", categories=names, limits=(len(names) - 0.5, -0.5))
        return Panel(label, Axis("", unit), y, series, [Guide("x", 0.0)])

    note = "n/a: the model lacks this margin, or the measure is undefined there."
    return [Figure("compare", title, [panel(key) for key in _MEASURES], note, panel_height=4.8)]


def default_examples() -> list[Path]:
    names = [name for name in example_names() if name not in catalogue().not_compared]
    return [path for path in map(example_path, names) if _has_transaction_tax(load_spec(path).spec)]


def compare(
    specs: Iterable[SpecSource] = (),
    tax_change: float | str = 0.01,
    *,
    overrides: Mapping[str, object] | None = None,
) -> Result:
    """Add `tax_change` to each spec's transaction tax; by default, the main examples'."""
    change = parse_option_rate(tax_change, "--tax-change")
    if not 1e-5 <= abs(change) < 1:
        raise InputError(f"--tax-change {tax_change}: its size must be from 0.001% to below 100%.")
    given: list[SpecSource] = [specs] if isinstance(specs, str | Path) else list(specs)
    given = given or list(default_examples())
    loaded = [load_spec(spec, overrides) for spec in given]
    names = [each.spec.name for each in loaded]
    names = [f"{n} ({i + 1})" if names.count(n) > 1 else n for i, n in enumerate(names)]
    pairs = list(zip(names, loaded, strict=True))
    rows = [_respond(name, each, change) for name, each in progress.track(pairs, "Specs")]
    reasons = [
        "; ".join(
            f"{_MEASURES[key][0].lower()}: {why.rstrip('.')}" for key, why in row.absent.items()
        )
        if row.response
        else row.absent["volume_change"]
        for row in rows
    ]
    columns = [
        Column("spec", "Spec", PLAIN, names),
        Column("model", "Model", PLAIN, [row.spec.model for row in rows]),
        Column("synthetic", "Synthetic data", PLAIN, [row.spec.synthetic for row in rows]),
        Column("tax", "Tax now", percent("of the price"), [row.measure("tax") for row in rows]),
        *(
            Column(key, label, unit, [row.measure(key) for row in rows], signed=unit.percent)
            for key, (label, unit) in _MEASURES.items()
        ),
        Column("absent", "Why n/a", PLAIN, reasons, shown=False),
    ]
    gaps = " ".join(f"n/a in {n}, {why}." for n, why in zip(names, reasons, strict=True) if why)
    evidence, points = (
        _evidence_table(change),
        f"a {100 * change:+.3g} point change in the transaction tax",
    )
    notes = [
        "Each model is its own economy, so rows differ by country as well as by mechanism. Revenue "
        "is that of the transaction tax alone; the welfare cost is per unit of all extra revenue."
    ]
    for row in rows:
        notes += [f"{row.name}: {miss}" for miss in row.misses.values()]
        notes += [f"{row.name}, source: {row.spec.source}"] if row.spec.source else []
        assumed = " ".join([*row.spec.assumptions, *row.spec.implied_assumptions()])
        notes += [f"{row.name}, assumed: {assumed}"] if assumed else []
    findings = Findings(
        f"Compares each spec's own policy with the same after {points}. Nothing is recalibrated.",
        f"{_published_range(evidence)} {_model_ranges(rows)}".strip(),
        [
            Quantity(key, label, unit, row.measure(key), shown=False, group=row.name)
            for row in rows
            for key, (label, unit) in _MEASURES.items()
        ],
        [Table("compare", "The models", columns, note=gaps), evidence],
        lambda: _figure(rows, evidence, points),
        Diagnostics(warnings=[warning for row in rows for warning in row.warnings]),
        notes,
    )
    options = {"tax_change": change, "specs": {row.name: row.spec.document() for row in rows}}
    return Result("compare", findings, options=options)
