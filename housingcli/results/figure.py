"""Figures as data. Models describe them; `plot` draws them in one style."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from numpy.typing import ArrayLike

from housingcli.results.units import PLAIN, Unit


@dataclass(frozen=True)
class Axis:
    label: str
    unit: Unit = PLAIN
    log: bool = False
    limits: tuple[float, float] | None = None
    """In stored units, like the data."""
    categories: Sequence[str] = ()
    """Names for the positions 0, 1, 2, ..."""


@dataclass(frozen=True)
class Series:
    label: str
    """For the legend; empty for none."""
    x: ArrayLike
    y: ArrayLike
    kind: Literal["line", "points", "bars", "steps", "area"] = "line"
    """An area fills from `low` to `y`."""
    style: int | None = None
    """Which colour and dash pattern; by default the series' place in its panel."""
    low: ArrayLike | None = None
    high: ArrayLike | None = None
    """With `low`: a band about a line, or whiskers on points and bars."""


@dataclass(frozen=True)
class Guide:
    """A reference line at `at` on one axis, or with `to` a shaded span."""

    axis: Literal["x", "y"]
    at: float
    label: str = ""
    to: float | None = None
    style: int | None = None
    hatched: bool = False
    """For a span that overlaps another."""


@dataclass(frozen=True)
class Panel:
    title: str
    x: Axis
    y: Axis
    series: Sequence[Series]
    guides: Sequence[Guide] = ()


@dataclass(frozen=True)
class Figure:
    name: str
    """The file's name, without its ending."""
    title: str
    panels: Sequence[Panel]
    note: str = ""
    columns: int = 2
    panel_height: float = 3.1
    width: float | None = None
    """This and `panel_height` are in inches. By default the width follows from the columns."""
    lone_panel_height: float | None = None
    """In inches, for a figure of one panel. By default it follows the width."""


ZERO_LINE = Guide("y", 0.0)
