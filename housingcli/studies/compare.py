"""The same change in the transaction tax through several models, beside the evidence."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from housingcli import progress
from housingcli.engine import labelled, read_data, running
from housingcli.errors import HousingError, InputError
from housingcli.examples import example_names, example_path
from housingcli.models.protocol import TaxResponse
from housingcli.results.figure import Axis, Figure, Guide, Panel, Series
from housingcli.results.findings import Diagnostics, Findings, Quantity
from housingcli.results.result import Result
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN, Unit, percent
from housingcli.spec.base import Spec
from housingcli.spec.law_remarks import law_remarks
from housingcli.spec.loader import LoadedSpec, SpecSource, load_spec
from housingcli.spec.rates import parse_option_rate
from housingcli.spec.yaml_text import parse_yaml

_MEASURES = {
    "volume_change": ("Sales", percent("change")),
    "price_change": ("Prices", percent("change", 2)),
    "revenue_change": ("Revenue", percent("change")),
    "cost_per_revenue": ("Welfare cost", Unit("per unit of extra revenue", decimals=2)),
}


@dataclass(frozen=True)
class _Row:
    name: str
    spec: Spec
    response: TaxResponse | None
    warnings: Sequence[str] = ()

    def measure(self, key: str) -> float | None:
        return None if self.response is None else getattr(self.response, key)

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
    sample = read_data(loaded)
    spec = labelled(loaded.spec, sample)
    try:
        with running(spec) as model:
            completed = model.complete(spec, sample)
            response = model.tax_response(completed.spec, change)
    except HousingError as error:
        raise type(error)(f"In {name}: {f'{error.key}: ' if error.key else ''}{error}") from None
    doubts = (*(sample.report.warnings if sample else ()), *completed.warnings, *response.warnings)
    doubts += tuple(law_remarks(spec)[1])
    return _Row(name, spec, response, [f"{name}: {doubt}" for doubt in dict.fromkeys(doubts)])


def _evidence_table(change: float) -> Table:
    path = Path(__file__).with_name("evidence.yaml")
    studies: Any = parse_yaml(path.read_text(encoding="utf-8"), path.name)[0]

    def field(key: str) -> list[Any]:
        return [study.get(key, "") for study in studies]

    scaled = [study["volume_change"] * change / study["tax_change"] for study in studies]
    columns = [
        Column("study", "Study", PLAIN, field("study")),
        Column("setting", "Setting", PLAIN, field("setting")),
        Column(
            "tax_change",
            "Its tax change",
            percent("of the price"),
            field("tax_change"),
            signed=True,
        ),
        Column(
            "volume_change",
            "Its effect",
            percent("on sales", 0),
            field("volume_change"),
            signed=True,
        ),
        Column("scaled_volume_change", "Scaled", percent("on sales"), scaled, signed=True),
        Column("remark", "Remark", PLAIN, field("remark")),
        Column("journal", "Journal", PLAIN, field("journal"), shown=False),
    ]
    note = (
        "Scaled: the study's effect in proportion to the tax change here, a rough guide. The "
        "figures are from abstracts and secondary citations, and the studies' horizons differ."
    )
    return Table("evidence", "Published estimates", columns, note=note)


def _figure(rows: Sequence[_Row], evidence: Table, title: str) -> list[Figure]:
    def panel(key: str) -> Panel:
        label, unit = _MEASURES[key]
        names = [
            row.name + " (synthetic)" * row.spec.synthetic + ": n/a" * (key in row.absent)
            for row in rows
        ]
        values = np.array([row.measure(key) for row in rows], dtype=float)
        series = [Series("", values, np.arange(len(rows)), "points")]
        if key == "volume_change":
            below = len(rows) + np.arange(len(evidence))
            series.append(
                Series("Published, scaled", evidence["scaled_volume_change"], below, "points")
            )
            names += [re.sub(r",.* \(", " et al. (", study) for study in evidence["study"]]
        y = Axis("", categories=names, limits=(len(names) - 0.5, -0.5))
        return Panel(label, Axis("", unit), y, series, [Guide("x", 0.0)])

    note = "n/a: the model lacks this margin, or the measure is undefined there."
    return [Figure("compare", title, [panel(key) for key in _MEASURES], note, panel_height=4.2)]


def compare(
    specs: Iterable[SpecSource] = (),
    tax_change: float | str = 0.01,
    *,
    overrides: Mapping[str, object] | None = None,
) -> Result:
    """Add `tax_change` to each spec's transaction tax; by default, to each example's."""
    change = parse_option_rate(tax_change, "--tax-change")
    if not 1e-5 <= abs(change) < 1:
        raise InputError(f"--tax-change {tax_change}: its size must be from 0.001% to below 100%.")
    given: list[SpecSource] = [specs] if isinstance(specs, str | Path) else list(specs)
    if not given:
        examples = [example_path(name) for name in example_names()]
        given = [path for path in examples if _has_transaction_tax(load_spec(path).spec)]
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
    volumes = [volume for row in rows if (volume := row.measure("volume_change")) is not None]
    scaled = evidence["scaled_volume_change"]
    answer = "Published estimates, scaled, put the change in sales at "
    answer += f"{min(scaled):+.0%} to {max(scaled):+.0%}"
    answer += f"; the models give {min(volumes):+.1%} to {max(volumes):+.1%}." if volumes else "."
    notes = ["Each model is its own economy, so rows differ by country as well as by mechanism."]
    for row in rows:
        notes += [f"{row.name}, source: {row.spec.source}"] if row.spec.source else []
        assumed = " ".join(row.spec.assumptions)
        notes += [f"{row.name}, assumed: {assumed}"] if assumed else []
    findings = Findings(
        f"Compares each spec's own policy with the same after {points}. Nothing is recalibrated.",
        answer,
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
