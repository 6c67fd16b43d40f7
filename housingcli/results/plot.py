"""Draws figures with matplotlib, in one style that survives colour blindness and grey print."""

import io
import logging
import math
import re
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

# matplotlib logs about its font cache and a missing home folder as it is imported.
logging.getLogger("matplotlib").setLevel(logging.ERROR)

import matplotlib  # noqa: E402
from matplotlib.axes import Axes  # noqa: E402
from matplotlib.backends.backend_agg import FigureCanvasAgg  # noqa: E402
from matplotlib.figure import Figure as Canvas  # noqa: E402
from matplotlib.layout_engine import ConstrainedLayoutEngine  # noqa: E402
from matplotlib.text import Text  # noqa: E402
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator  # noqa: E402

from housingcli.numerics import Array  # noqa: E402
from housingcli.results.figure import Axis, Figure, Guide, Panel, Series  # noqa: E402
from housingcli.results.label_layout import cut_off, overlapping, tick_labels  # noqa: E402
from housingcli.results.text import printable  # noqa: E402
from housingcli.runtime import progress  # noqa: E402

# Okabe and Ito's palette, less its yellow.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#000000", "#CC79A7", "#E69F00", "#56B4E9", "#777777")
_DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 2)), (0, (2, 1)), (0, (4, 4)))
_MARKERS = "os^Dv<>P"
_HATCHES = ("", "///", "...", "xx", "\\\\", "++", "oo", "--")
_STYLE: Any = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,  # nothing lies above a panel, so its title need not search for a place
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e6e6e6",
    "grid.linewidth": 0.6,
    "legend.fontsize": 8,
    "legend.edgecolor": "none",
    "text.parse_math": False,  # a dollar sign in a user's text is a dollar sign
    "pdf.fonttype": 42,
    "svg.hashsalt": "housing",
}
_BOXED: dict[str, Any] = {"edgecolor": "#555555", "facecolor": "#eeeeee", "fancybox": False}
_STEPS = (1, 2, 5, 10)
_LEAST_GAP, _OVERHANG = 5.0, 40.0
"""In pixels: the least gap between ticks' labels, and how far an axis's name may exceed it."""
_MOST_LAYOUTS = 8
_UNDATED: dict[str, dict[str, None]] = {
    "pdf": {"CreationDate": None},
    "svg": {"Date": None, "Creator": None, "Format": None, "Type": None},
}


def _shown(values: ArrayLike, axis: Axis) -> Array:
    return np.asarray(values, dtype=np.float64) * (
        100 if axis.unit.percent else 1e-6 if axis.unit.millions_of else 1
    )


def _wrap(text: str, width: int) -> str:
    return textwrap.fill(printable(text), width)


def _draw_series(axes: Axes, panel: Panel, series: Series, place: int) -> None:
    style = (place if series.style is None else series.style) % len(_COLOURS)
    x, y = _shown(series.x, panel.x), _shown(series.y, panel.y)
    look: dict[str, Any] = {"color": _COLOURS[style], "label": _wrap(series.label, 44) or None}
    low = None if series.low is None else _shown(series.low, panel.y)
    if series.kind == "area":
        axes.fill_between(x, 0 if low is None else low, y, alpha=0.2, linewidth=0, **look)
        return
    if series.kind == "bars":
        bars = [other for other in panel.series if other.kind == "bars"]
        width = 0.8 * (np.diff(x).min() if x.size > 1 else 1) / len(bars)
        position = next(index for index, other in enumerate(bars) if other is series)
        x = x + width * (position - (len(bars) - 1) / 2)
        hatch = _HATCHES[position % len(_HATCHES)]
        axes.bar(x, y, width, hatch=hatch, edgecolor="white", linewidth=0, alpha=0.8, **look)
    elif series.kind == "points":
        axes.plot(x, y, _MARKERS[style], markersize=6 if x.size < 20 else 2.5, **look)
    else:
        steps = "steps-mid" if series.kind == "steps" else "default"
        marker = _MARKERS[style] if x.size == 1 else ""
        axes.plot(x, y, linestyle=_DASHES[style], lw=1.6, drawstyle=steps, marker=marker, **look)
    if low is not None and series.high is not None:
        high = _shown(series.high, panel.y)
        if series.kind in ("bars", "points"):
            axes.vlines(x, low, high, color="#333333", linewidth=0.9)
        else:
            axes.fill_between(x, low, high, color=look["color"], alpha=0.18, linewidth=0)


def _draw_guide(axes: Axes, panel: Panel, guide: Guide) -> None:
    axis = panel.x if guide.axis == "x" else panel.y
    colour = "#666666" if guide.style is None else _COLOURS[guide.style % len(_COLOURS)]
    look: dict[str, Any] = {"color": colour, "label": _wrap(guide.label, 44) or None}
    at = float(_shown(guide.at, axis))
    if guide.to is None:
        line = axes.axvline if guide.axis == "x" else axes.axhline
        line(at, linewidth=0.9, linestyle=":" if guide.label else "-", **look)
    else:
        span = axes.axvspan if guide.axis == "x" else axes.axhspan
        if guide.hatched:
            look = {"label": look["label"], "edgecolor": colour, "fill": False, "hatch": "//"}
        span(at, float(_shown(guide.to, axis)), alpha=0.35 if guide.hatched else 0.16, lw=0, **look)


def _dress_axis(axes: Axes, name: str, axis: Axis) -> None:
    ruler = axes.xaxis if name == "x" else axes.yaxis
    unit = f" ({axis.unit.shown})" if axis.label and axis.unit.shown else axis.unit.shown
    width = 50 if name == "x" else 38
    parts = [axis.label + unit] if len(axis.label + unit) <= width else [axis.label, unit.strip()]
    ruler.set_label_text("\n".join(_wrap(part, width) for part in parts if part))
    if axis.log:
        axes.set(**{f"{name}scale": "log"})
        low, high = ruler.get_view_interval()
        ruler.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,)))
        ruler.set_minor_locator(NullLocator())
    if axis.limits is not None:
        axes.set(**{f"{name}lim": tuple(_shown(axis.limits, axis))})
    if axis.categories:
        ruler.set_ticks(
            range(len(axis.categories)),
            [
                "\n".join(_wrap(line, 14 if name == "x" else 34) for line in c.split("\n"))
                for c in axis.categories
            ],
        )
        ruler.grid(False)
    else:
        ruler.set_major_formatter(FuncFormatter(lambda value, _: f"{round(value, 12):z,.10g}"))


def _draw_panel(axes: Axes, panel: Panel, title_width: int) -> None:
    for guide in panel.guides:
        _draw_guide(axes, panel, guide)
    for place, series in enumerate(panel.series):
        _draw_series(axes, panel, series, place)
    _dress_axis(axes, "x", panel.x)
    _dress_axis(axes, "y", panel.y)
    for spine in axes.spines.values():
        spine.set_in_layout(False)  # The ticks' labels reach further, and measuring is slow.
    axes.set_title(_wrap(panel.title, title_width))
    if axes.get_legend_handles_labels()[0]:
        # Without a box, the markers of a legend among the points can be taken for data.
        has_points = any(series.kind == "points" and series.label for series in panel.series)
        legend = axes.legend(**(_BOXED if has_points else {}))
        legend.set_in_layout(False)  # It lies inside the panel, or `_make_room` moves it.


@contextmanager
def _own_style() -> Iterator[None]:
    """Whatever the user's matplotlibrc says; and with a notice for what the font lacks."""
    with matplotlib.rc_context(), warnings.catch_warnings(record=True) as caught:
        warnings.filterwarnings("always", "Glyph .* missing")
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)
        yield
    glyphs = (re.match(r"Glyph (\d+)", str(warning.message)) for warning in caught)
    if missing := sorted({chr(int(glyph[1])) for glyph in glyphs if glyph}):
        progress.notice_once(
            f"The figures' font has no glyph for {' '.join(missing[:12])}, so boxes are drawn. "
            "Reword the spec's text, as with --set name=TEXT."
        )


@dataclass
class _Room:
    """What a figure needs beyond the usual layout, so that no label overlaps or is cut off."""

    upright: set[int] = field(default_factory=set)
    """The panels whose categories do not fit side by side, and so are written upwards."""
    intervals: dict[int, int] = field(default_factory=dict)
    """The most intervals between ticks, for the panels whose numbers would otherwise touch."""
    legend_below: set[int] = field(default_factory=set)
    """The panels whose legend is too large to go inside them."""
    height: float = 1.0
    line_length: float = 1.0
    """These two are multiples of the usual."""


def _compose(figure: Figure, heading: str, footer: Sequence[str], room: _Room) -> Canvas:
    columns = min(figure.columns, len(figure.panels))
    rows = math.ceil(len(figure.panels) / columns)
    width = figure.width or {1: 7.0, 2: 9.0}.get(columns, 11.5)
    letters = width * room.line_length
    small_print = "\n".join(_wrap(line, int(17.5 * letters)) for line in footer)
    each = figure.panel_height
    if len(figure.panels) == 1:
        each = figure.lone_panel_height or min(4.0, 0.58 * width)
    height = rows * each * room.height + 0.6 + 0.13 * small_print.count("\n")
    canvas = Canvas(figsize=(width, height))
    FigureCanvasAgg(canvas)
    for place, panel in enumerate(figure.panels):
        axes = canvas.add_subplot(rows, columns, place + 1)
        _draw_panel(axes, panel, int(10.5 * letters / columns))
        if place in room.upright:
            names = [_wrap(" ".join(name.split()), 40) for name in panel.x.categories]
            axes.set_xticks(range(len(names)), names, rotation=90, fontsize=8)
        if place in room.intervals:
            most = room.intervals[place]
            axes.xaxis.set_major_locator(
                LogLocator(numticks=most + 1) if panel.x.log else MaxNLocator(most, steps=_STEPS)
            )
        if place in room.legend_below:
            axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0), borderaxespad=5)
    title = _wrap(heading, int(9.5 * letters))
    canvas.suptitle(title, x=0.01, ha="left", fontweight="bold", fontsize=11)
    canvas.supxlabel(small_print, x=0.01, ha="left", fontsize=7, color="#444444")
    return canvas


def _make_room(figure: Figure, canvas: Canvas, room: _Room) -> bool:
    """Look at a figure as it is laid out, and ask for what it lacks. False if it lacks nothing."""
    is_low = is_changed = False
    lines = [text for text in canvas.texts if text.get_text()]
    for place, (panel, axes) in enumerate(zip(figure.panels, canvas.axes, strict=True)):
        across, box = tick_labels(axes.xaxis), axes.get_window_extent()
        if any(overlapping(across, 1.0 if place in room.upright else _LEAST_GAP)):
            if not panel.x.categories:
                room.intervals[place], is_changed = max(len(across) // 2, 1), True
            elif place not in room.upright:
                room.upright.add(place)
                is_low = True
        is_low |= any(overlapping(tick_labels(axes.yaxis), 1.0))
        is_low |= axes.yaxis.label.get_window_extent().height > box.height + _OVERHANG
        if (legend := axes.get_legend()) and place not in room.legend_below:
            taken = legend.get_window_extent()
            if taken.width > box.width or taken.height > 0.75 * box.height:
                room.legend_below.add(place)
                is_low = True
        lines += [
            text for text in axes.get_children() if isinstance(text, Text) and text.get_text()
        ]
    if any(cut_off(lines, canvas)) or any(overlapping(lines)):
        room.line_length, is_changed = 0.85 * room.line_length, True
    room.height *= 1.25 if is_low else 1.0
    return is_low or is_changed


def _laid_out(figure: Figure, subject: str, basis: Sequence[str]) -> Canvas:
    title = figure.title[:1].upper() + figure.title[1:]
    heading, footer = f"{subject}: {title}" if subject else title, [figure.note, *basis]
    room = _Room()
    for _ in range(_MOST_LAYOUTS):
        canvas = _compose(figure, heading, list(filter(None, footer)), room)
        # A figure that kept a layout engine would be laid out and drawn again for every format.
        ConstrainedLayoutEngine().execute(canvas)
        if not _make_room(figure, canvas, room):
            break
    return canvas


def render(
    figure: Figure, subject: str, basis: Sequence[str], endings: Sequence[str]
) -> dict[str, bytes]:
    """The figure as image files by ending, with what it rests on printed beneath."""
    images = {}
    with _own_style():
        canvas = _laid_out(figure, subject, basis)
        for ending in endings:
            buffer = io.BytesIO()
            canvas.savefig(buffer, format=ending, dpi=170, metadata=_UNDATED.get(ending))
            images[ending] = buffer.getvalue()
    return images
