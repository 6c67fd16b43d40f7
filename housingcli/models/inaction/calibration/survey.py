"""From a survey's rows to a weighted histogram of gaps, by class of time since moving."""

from dataclasses import dataclass

import numpy as np

from housingcli.data.sample import Sample
from housingcli.errors import InputError
from housingcli.models.inaction.equations import desired_housing
from housingcli.models.inaction.spec import Data, InactionSpec, Parameters
from housingcli.numerics import Array, IntArray

BARS = 100
_TAIL = 0.0005
"""The share of households in each of the two open bars beyond the histogram."""
_TENURE_FROM = (0.0, 1.0, 2.0, 4.0, 7.0, 10.0, 15.0, 20.0, 30.0, 45.0)
_FEWEST_ROWS, _FEWEST_DISTINCT = 50, 10


@dataclass(frozen=True)
class Histogram:
    edges: Array
    tenure_from: Array
    """The years at which the classes of tenure start; empty if time since moving is not used."""
    shares: Array
    """Rows: the open bar below, the bars, the open bar above. Columns: each class of tenure,
    then the households whose tenure is unknown or unused."""
    cells: IntArray
    """Each household's place in the flattened `shares`."""
    weights: Array
    """The households' weights, which sum to one."""
    clusters: IntArray | None
    mean: float
    variance: float
    rows_too_poor: int
    """The number of rows left out because their income does not pay for minimum housing."""
    mean_value: float | None
    tenure_looks_coded: bool
    imputations: int
    """The number of rows that each household has."""

    @property
    def centres(self) -> Array:
        return (self.edges[1:] + self.edges[:-1]) / 2

    @property
    def bar_width(self) -> float:
        return float(self.edges[1] - self.edges[0])

    @property
    def effective_size(self) -> float:
        """The number of equally weighted households that would be as informative."""
        return 1 / float(self.weights @ self.weights) / self.imputations


def _gaps(parameters: Parameters, sample: Sample) -> Array:
    """Each household's gap. It is NaN if the household cannot pay for its minimum, since its
    preferences are then undefined."""
    columns = sample.columns
    if "gap" in columns:
        return columns["gap"]
    income = columns["income"]
    minimum = columns.get("minimum_housing", np.full(income.size, parameters.minimum_housing))
    if not 0 <= minimum.min() <= minimum.max() <= 5:
        raise InputError(
            f"runs from {minimum.min():,.4g} to {minimum.max():,.4g}. It is measured in average "
            "houses, so it should be near 0.4, and must be from 0 to 5.",
            "data.minimum_housing",
        )
    desired = desired_housing(parameters, income, minimum)
    desired = np.where(desired > minimum, desired, np.nan)
    gaps: Array = np.log(columns["value"]) - np.log(parameters.house_value) - np.log(desired)
    return gaps


def _tenure_classes(data: Data, years: Array) -> tuple[Array, IntArray]:
    """Where the classes start, and each row's class; a blank comes after the last."""
    starts, known = np.array(data.tenure_from or _TENURE_FROM), ~np.isnan(years)
    if data.tenure_codes is None:
        classes = np.searchsorted(starts, years, side="right") - 1
        stray, allowed = (years < 0) | (years > 200), "years from 0 to 200"
    else:
        matches = years[:, None] == np.array(data.tenure_codes)
        classes = matches.argmax(axis=1)
        stray, allowed = known & ~matches.any(axis=1), "among `tenure_codes`"
    if stray.any():
        raise InputError(
            f"{stray.sum():,} rows hold values such as {years[stray][0]:g}, which are not "
            f"{allowed}. If that means 'no answer', list it under data.missing.",
            "data.years_at_address",
        )
    if np.unique(classes[known]).size < 2:
        raise InputError(
            "is blank, or in one class, for every household, so it says nothing on how often they "
            "move. Remove it, and give calibration.targets.mean_stay.",
            "data.years_at_address",
        )
    return starts, np.where(known, classes, starts.size)


def _bar_edges(gaps: Array, weights: Array, file: str) -> Array:
    low, middle, high = np.quantile(
        gaps, [_TAIL, 0.5, 1 - _TAIL], weights=weights, method="inverted_cdf"
    )
    distinct = np.unique(gaps.round(6)).size
    if high - low < 0.01 or distinct < _FEWEST_DISTINCT:
        raise InputError(
            f"the gaps in {file} are identical, or nearly so ({distinct:,} distinct, from "
            f"{low:.4g} to {high:.4g}). The fit rests on their spread; check the columns.",
            "data.file",
        )
    if abs(middle) > 2 or high - low > 20:
        raise InputError(
            f"the gaps in {file} run from {low:.4g} to {high:.4g} around {middle:.4g}. They are "
            "natural logs, so 0.7 is twice the desired house. Check their unit, or that values, "
            "incomes, house_value and user_cost are in the same money.",
            "data.file",
        )
    return np.linspace(low, high, BARS + 1)


def build_histogram(spec: InactionSpec, sample: Sample) -> Histogram:
    assert spec.data is not None
    gaps, file = _gaps(spec.parameters, sample), sample.report.file
    usable = ~np.isnan(gaps)
    if usable.sum() < _FEWEST_ROWS:
        reason = f"{file} has {usable.sum()} households with a gap; a fit needs {_FEWEST_ROWS}."
        raise InputError(reason, "data.file")
    gaps, weights = gaps[usable], sample.weights[usable] / sample.weights[usable].max()
    weights /= weights.sum()
    edges = _bar_edges(gaps, weights, file)
    starts, classes, looks_coded = np.empty(0), np.zeros(gaps.size, dtype=np.int64), False
    if spec.method == "joint":
        years = sample.columns["years_at_address"][usable]
        starts, classes = _tenure_classes(spec.data, years)
        looks_coded = spec.data.tenure_from is None and np.unique(years).size <= 12
    columns = starts.size + 1
    cells = np.searchsorted(edges, gaps) * columns + classes
    shares = np.bincount(cells, weights, (BARS + 2) * columns).astype(float)
    inside = np.clip(gaps, edges[0], edges[-1])
    mean = float(weights @ inside)
    values = sample.columns.get("value")
    return Histogram(
        edges,
        starts,
        shares.reshape(-1, columns),
        cells,
        weights,
        None if sample.clusters is None else sample.clusters[usable],
        mean,
        float(weights @ (inside - mean) ** 2),
        int((~usable).sum()),
        None if values is None else float(np.average(values, weights=sample.weights)),
        looks_coded,
        sample.report.imputations,
    )
