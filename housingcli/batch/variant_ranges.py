"""How far each result moves across the variants, and which choice moves it most."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from housingcli.batch.variant_runs import Measure, Run

_SAME = 1e-6
"""Relative differences below this are rounding."""


@dataclass(frozen=True)
class Spread:
    key: str
    measure: Measure
    """The result under the spec's own choices."""
    by_choice: Mapping[str, Sequence[tuple[str, float]]]
    """For each choice that is varied, the label and the result of each variant."""
    undefined: int
    """How many variants were solved but do not give this result, or give it in another unit."""

    def _values(self, *choices: str) -> list[float]:
        own = [] if self.measure.value is None else [self.measure.value]
        return own + [value for choice in choices for _, value in self.by_choice[choice]]

    def ends(self, choice: str | None = None) -> tuple[float, float]:
        """The lowest and the highest result, counting the spec's own."""
        values = self._values(*self.by_choice) if choice is None else self._values(choice)
        return min(values), max(values)

    @property
    def choices_by_effect(self) -> list[str]:
        """The choices that move the result at all, the strongest first."""
        widths = {choice: self.ends(choice)[1] - self.ends(choice)[0] for choice in self.by_choice}
        size = max(map(abs, self.ends()))
        return sorted((c for c in widths if widths[c] > _SAME * size), key=lambda c: -widths[c])

    def sides(self, choice: str | None = None) -> set[int]:
        """On which side of the dividing line each end lies: -1 below it, 1 above and 0 on it."""
        dividing_line = self.measure.dividing_line
        assert dividing_line is not None
        return {(end > dividing_line) - (end < dividing_line) for end in self.ends(choice)}

    @property
    def holds(self) -> bool | None:
        """Whether all variants lie on one side of the dividing line; None if there is no line."""
        if self.measure.dividing_line is None or self.measure.value is None or not self.by_choice:
            return None
        return self.sides() != {-1, 1}

    @property
    def overturned_by(self) -> list[str]:
        choices = self.choices_by_effect
        return [choice for choice in choices if self.sides(choice) == {-1, 1}] or choices


def spreads_of(own: Mapping[str, Measure], runs: Sequence[Run]) -> list[Spread]:
    """The spread of each result that the spec's own run shows, unless it is zero or undefined in
    every variant."""
    spreads = []
    for key, measure in own.items():
        by_choice: dict[str, list[tuple[str, float]]] = {}
        undefined = 0
        for run in (run for run in runs if run.status == "ok"):
            other = run.measures.get(key)
            if other is None or other.value is None or other.unit != measure.unit:
                undefined += 1
            else:
                by_choice.setdefault(run.variant.choice, []).append(
                    (run.variant.label, other.value)
                )
        spread = Spread(key, measure, by_choice, undefined)
        if measure.shown and (by_choice or measure.value is not None) and any(spread.ends()):
            spreads.append(spread)
    return spreads
