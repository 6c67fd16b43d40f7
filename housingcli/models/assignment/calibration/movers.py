"""How many households move: the trade-share target, its pattern by house, and the mean stay."""

import math
from dataclasses import dataclass

import numpy as np

from housingcli.data.sample import Sample
from housingcli.errors import InputError
from housingcli.models.assignment.calibration.survey import weights_after_trimming
from housingcli.models.assignment.spec import AssignmentSpec
from housingcli.models.assignment.spec.houses import Data
from housingcli.numerics import Array
from housingcli.numerics.fifths import fifth_shares

_KEY = "data.years_at_address"


def _over_another_span(share: float, ratio: float) -> float:
    """A share of movers, restated for another span of years at a constant yearly chance of
    moving."""
    return share if ratio == 1 else min(-math.expm1(math.log1p(-share) * ratio), 1 - 1e-9)


@dataclass(frozen=True)
class Movers:
    span: float
    """The span in years. The next two fields are the shares of households that move within it."""
    all_movers: float | None
    """The share of all movers, arrivals included; None if only the trade share is known."""
    traders: float | None
    rows: int | None
    """The number of rows that answer, if the survey says who moved."""
    by_fifth: list[float] | None

    @property
    def mean_stay(self) -> float | None:
        return self.all_movers and -self.span / math.log1p(-self.all_movers)

    def trade_share(self, years: float) -> float | None:
        return self.traders and _over_another_span(self.traders, years / self.span)


def _within_classes(data: Data, codes: Array, span: float) -> Array:
    """Each row's chance of having moved in within `span`: even across its class."""
    assert data.tenure_codes is not None and data.tenure_from is not None
    matches, starts = codes[:, None] == np.array(data.tenure_codes), np.array(data.tenure_from)
    if (stray := ~matches.any(axis=1)).any():
        raise InputError(
            f"{stray.sum():,} rows hold values such as {codes[stray][0]:g}, which are not among "
            "`tenure_codes`. If that means 'no answer', list it under data.missing.",
            _KEY,
        )
    return np.asarray(matches @ np.append(np.clip((span - starts[:-1]) / np.diff(starts), 0, 1), 0))


def _recent(data: Data, stay: Array, span: float) -> Array:
    if data.recent_codes is not None:
        return stay
    if data.tenure_codes is not None:
        return _within_classes(data, stay, span)
    if stay.min() < 0 or stay.max() > 120:
        raise InputError(
            "must hold years from 0 to 120. List codes for 'no answer' under data.missing; "
            "for calendar years, give data.recent_codes.",
            _KEY,
        )
    return (stay < span).astype(float)


def _from_survey(data: Data, sample: Sample, span: float) -> tuple[float, int, list[float] | None]:
    known = np.isfinite(sample.columns["years_at_address"])
    if not known.any():
        raise InputError("is blank in every row.", _KEY)
    recent = _recent(data, sample.columns["years_at_address"][known], span)
    share = float(np.average(recent, weights=sample.weights[known]))
    if not 0 < share < 1:
        raise InputError(
            f"says that {share:.0%} of households moved within {span:g} years. If it holds class "
            "codes, give data.tenure_codes and data.tenure_from, or data.recent_codes.",
            _KEY,
        )
    weights = weights_after_trimming(data, sample)
    in_fifth = (fifth_shares(sample.columns["value"], weights) * weights)[:, known]
    moved = in_fifth @ recent
    by_fifth = (moved / in_fifth.sum(axis=1)).tolist() if moved.min() > 0 else None
    return share, int(known.sum()), by_fifth


def find_movers(spec: AssignmentSpec, sample: Sample | None) -> Movers:
    """A stated trade share comes first, then a stated mean stay, then the survey."""
    targets = spec.calibration.targets
    span, share, rows, by_fifth = targets.within_years or spec.parameters.years, None, None, None
    if spec.data is not None and sample is not None and "years_at_address" in sample.columns:
        # An open last class cannot say who moved within a span that ends inside it.
        has_classes = spec.data.tenure_codes is not None and spec.data.recent_codes is None
        seen = min(span, (spec.data.tenure_from or [span])[-1]) if has_classes else span
        share, rows, by_fifth = _from_survey(spec.data, sample, seen)
        share = _over_another_span(share, span / seen)
    if targets.mean_stay is not None:
        share, rows = min(-math.expm1(-span / targets.mean_stay), 1 - 1e-9), None
    traders = targets.trade_share
    if traders is None and share is not None:
        traders = share - targets.arrivals_share
        if traders <= 0:
            raise InputError(
                f"{share:.1%} of households move within {span:g} years; less arrivals that is "
                f"{traders:.1%}, which is no possible trade share.",
                "calibration.targets",
            )
    by_fifth = targets.moves_by_fifth or by_fifth
    if by_fifth is None and spec.calibration.costs == "by_rank":
        raise InputError(
            "`by_rank` needs movers in every fifth of the survey's houses.", "calibration.costs"
        )
    return Movers(span, share, traders, rows, by_fifth)
