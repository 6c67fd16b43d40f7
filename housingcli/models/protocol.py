"""All that the commands know of a model.

Calibration turns a spec and its data into a *complete* spec: every parameter stated, no file
needed. The other functions see complete specs only. So a reform cannot recalibrate, and
`calibrated.yaml` gives the results of the run that wrote it.
"""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, Protocol, TypeVar

from housingcli.data.sample import Sample
from housingcli.errors import InputError
from housingcli.results.findings import Findings
from housingcli.spec.base import Reform, Spec
from housingcli.spec.timing import Timing

S = TypeVar("S", bound=Spec)


@dataclass(frozen=True)
class Completed(Generic[S]):
    spec: S
    warnings: Sequence[str] = ()
    """Warnings about the fit, which go with every result that rests on it."""
    notes: Sequence[str] = ()
    fitted: Sequence[str] = ()
    """What was calibrated on the way."""


@dataclass(frozen=True)
class Comparison(Generic[S]):
    name: str
    """The reform's key in the spec, or `tax-RATE` for `--tax`."""
    baseline: S
    reform: S
    balance: str | None = None
    timing: Timing | None = None
    """Set if the transition is wanted, and only for a spec with `has_path`. The findings then
    hold a table `path`: levels under the keys of `solve`, by `year` from the announcement."""

    @property
    def as_written(self) -> Reform | None:
        """The reform's entry under `reforms`, or None for `--tax`."""
        return self.reform.reforms.get(self.name)

    @property
    def balance_levy(self) -> str | None:
        """The one levy that `balance` adjusts, or None if it adjusts the whole tax."""
        return None if self.as_written is None else self.as_written.balance_levy

    @property
    def changes(self) -> dict[str, tuple[Any, Any]]:
        """The parameters that the reform changes, each with its old and its new value."""
        old, new = (dict(dict(spec)["parameters"]) for spec in (self.baseline, self.reform))
        return {name: (old[name], new[name]) for name in old if old[name] != new[name]}

    @property
    def changes_text(self) -> str:
        """The changes in parameters, as the end of a sentence on what is compared."""
        edits = [
            f"{name} from {old:.4g} to {new:.4g}"
            if isinstance(old, float) and isinstance(new, float)
            else name
            for name, (old, new) in self.changes.items()
        ]
        return f", and changes {' and '.join(edits)}" if edits else ""

    def require_unchanged(
        self,
        names: Container[str],
        why: str = "gains follow the same households under two policies",
    ) -> None:
        for name in self.changes:
            if name in names:
                raise InputError(
                    f"{why}, so this cannot differ between the two sides. To change it on both, "
                    "use --set, or move it under the reform's `baseline`.",
                    f"reforms.{self.name}.parameters.{name}",
                )


@dataclass(frozen=True)
class TaxResponse:
    """The effect of a change in the transaction tax, in units that models share."""

    tax: float
    """The baseline rate; for a schedule, the average rate on sales."""
    volume_change: float | None
    price_change: float | None
    revenue_change: float | None
    """These three are relative to the baseline. Revenue is that of the transaction tax alone."""
    cost_per_revenue: float | None
    """Welfare lost beyond the revenue itself, per unit of extra revenue from all taxes."""
    absent: Mapping[str, str] = field(default_factory=dict)
    """For each field that is None, why."""
    warnings: Sequence[str] = ()


class Model(Protocol[S]):
    def complete(self, spec: S, sample: Sample | None) -> Completed[S]:
        """Calibrate what the spec leaves out, with a notice; keep what it states."""

    def calibrate(self, spec: S, sample: Sample | None) -> tuple[S, Findings]:
        """As `complete`, but also refit `calibration.free`, and report the fit."""

    def solve(self, spec: S) -> Findings: ...

    def counterfactual(self, comparison: Comparison[S]) -> Findings: ...

    def welfare(self, comparison: Comparison[S]) -> Findings: ...

    def laffer(self, spec: S, taxes: Sequence[float]) -> Findings: ...

    def tax_response(self, spec: S, change: float) -> TaxResponse:
        """The effect of adding `change` to the transaction tax. Raises InputError if it has
        none."""


class ModelWithSchedules(Model[S], Protocol[S]):
    """A model whose spec implements `with_scale`."""

    def laffer_by_scale(self, spec: S, scales: Sequence[float]) -> Findings: ...


class ModelWithBands(Model[S], Protocol[S]):
    """A model whose spec sets `has_band_rates`."""

    def laffer_by_band(self, spec: S, threshold: float, taxes: Sequence[float]) -> Findings: ...


class Starter(Protocol):
    """Writes a model's first spec from a guess at what a data file holds, for `housing init`."""

    READS: tuple[type, ...]
    """The kinds of guess that it takes: one for each kind of file that the model reads."""

    def starter_spec(self, spec_file: str, name: str, file: Mapping[str, str], guess: Any) -> str:
        """The text of the spec. `file` has the keys of `data` that say where the table is."""

    def starter_outcome(self, spec: Spec, sample: Sample) -> str:
        """What that spec makes of the file, as in '120 sales a year, at a mean price of...'."""
