"""Who is behind an average: the kinds of buyer, and the bands of price, that differ from it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from housingcli.law.schedule import FIRST_TIME
from housingcli.numerics import Array
from housingcli.results import wording
from housingcli.results.text import listed
from housingcli.spec.labels import Labels

NO_CHANGE = 5e-6
"""A relative change below this is said to be none."""
_LEAST_DIFFERENCE = 0.002


def band_words(above: float, up_to: float, currency: str) -> str:
    """A range of prices, for a sentence: 'above £2m', or '£125,000 to £250,000'."""
    low = wording.amount(above, currency, figures=7)
    if math.isinf(up_to):
        return f"above {low}" if above else "any price"
    high = wording.amount(up_to, currency, figures=7)
    return f"{low} to {high}" if above else f"up to {high}"


@dataclass(frozen=True)
class Purchases:
    """A year's purchases by each kind of buyer, before and after a reform."""

    words: Labels
    kinds: Sequence[str]
    before: Array
    after: Array

    def _outsized(self, effect: Array) -> int | None:
        """The kind that makes under half of all purchases, but accounts for most of an effect."""
        total = effect.sum()
        if not total:
            return None
        kind = int(np.argmax(np.abs(effect)))
        is_minority = self.before[kind] < 0.5 * self.before.sum()
        return kind if is_minority and effect[kind] / total > 0.5 else None

    @property
    def main_buyers(self) -> str:
        """The buyers who account for most of the change in sales, if they are a minority."""
        kind = self._outsized(self.after - self.before)
        return "" if kind is None else self.words.buyers(self.kinds[kind])

    def share_clause(self, effect: Array) -> str:
        """Whose purchases account for most of an effect, to follow its amount."""
        if (kind := self._outsized(effect)) is None:
            return ""
        part = effect[kind] / effect.sum()
        size = wording.share(part) if part < 0.995 else "all" if part < 1.005 else "more than all"
        return f", {size} of it on purchases by {self.words.buyers(self.kinds[kind])}"

    def changes_clause(self) -> str:
        """The kind whose purchases change most and one that goes the other way, if kinds differ."""
        changes = self.after - self.before
        relative = np.divide(changes, self.before, np.zeros(changes.size), where=self.before > 0)
        if np.ptp(relative[self.before > 0]) < _LEAST_DIFFERENCE:
            return ""
        main = int(np.argmax(np.abs(changes)))
        opposed = np.flatnonzero(relative * np.sign(changes[main]) < -_LEAST_DIFFERENCE)
        overall = changes.sum() / self.before.sum()
        if not opposed.size and abs(relative[main] - overall) < 0.25 * abs(overall):
            return ""
        clause = f": purchases by {self.words.buyers(self.kinds[main])} "
        clause += wording.change(relative[main])
        if self._outsized(changes) == main and (part := changes[main] / changes.sum()) < 0.995:
            clause += f" ({wording.share(part)} of the change)"
        if opposed.size:
            other = max(
                opposed.tolist(), key=lambda row: (self.kinds[row] == FIRST_TIME, abs(changes[row]))
            )
            buyers = self.words.buyers(self.kinds[other])
            clause += f", and those by {buyers} {wording.change(relative[other])}"
        return clause


def price_clause(
    bands: Sequence[str], counts: Array, changes: Array, mean: float, noun: str
) -> str:
    """How prices move, to follow 'Prices'. If the bands differ much, this gives the band of the
    median `noun` and the extremes in place of the mean, which is weighted by value."""
    held = np.flatnonzero((counts > 0) & np.isfinite(changes))
    lowest, highest = held[np.argmin(changes[held])], held[np.argmax(changes[held])]
    spread = changes[highest] - changes[lowest]
    if spread < max(0.25 * np.abs(changes[held]).max(), 5e-4):
        return wording.change(mean) + (" on average" if spread > NO_CHANGE else "")
    typical = held[np.searchsorted(counts[held].cumsum(), counts[held].sum() / 2)]
    extremes = [
        f"{wording.share(changes[band] * (abs(changes[band]) >= NO_CHANGE), signed=True)} "
        f"({bands[band]})"
        for band in (lowest, highest)
        if abs(changes[band] - changes[typical]) > 0.1 * spread
    ]
    at_typical = wording.change(changes[typical])
    return f"{at_typical} for a typical {noun} ({bands[typical]}), against {listed(extremes)}"
