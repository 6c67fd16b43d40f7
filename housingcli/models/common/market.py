"""A model at any level of its transaction tax: all that the Laffer driver knows of it."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Generic, TypeVar

E = TypeVar("E")
"""What a model keeps of an equilibrium. It should be small: a curve can have 1,001 of them."""
C = TypeVar("C")
"""What it keeps of the economy that a welfare cost is measured against."""


@dataclass(frozen=True)
class Outcome(Generic[E]):
    """The market at one level of the tax, in the model's own units. NaN marks what is undefined."""

    level: float
    """A tax rate, or a multiple of the spec's tax."""
    tax: float
    """The average rate on sales."""
    revenue: float
    duty: float
    """The part of the revenue that is raised on sales."""
    sales: float
    price: float
    state: E
    is_open: bool = True
    """False if the market is frozen."""


class Market(ABC, Generic[E, C]):
    own_level: float
    """The level of the spec's own policy; NaN if that is none of them, and `baseline` says."""
    by_scale = False
    ceiling = 0.99
    """The highest level that the spec allows."""
    precision = 1e-6
    """How closely a peak is worth locating, given the solver's own error."""
    can_peak = True
    has_notches = False
    has_separate_burden = False
    """Whether `burden` may run on another thread, while later levels are solved."""
    untaxed_burden = 0.0

    @abstractmethod
    def solve(self, level: float, near: E | None) -> Outcome[E]:
        """The equilibrium at a level, starting from the state `near`. Raises SolverError if
        none."""

    @abstractmethod
    def burden(self, outcome: Outcome[E]) -> tuple[float, C]:
        """What households lose beyond the revenue, plus `untaxed_burden`. May raise SolverError.

        It is asked once for each outcome of `solve`, in their order.
        """

    def solve_unchecked(self, level: float, near: E) -> Outcome[E]:
        """As `solve`, for a level that gets no row, and so may skip checks that rows have had."""
        return self.solve(level, near)

    def baseline(self, near: E) -> Outcome[E]:
        return self.solve_unchecked(self.own_level, near)
