"""Finds the labels of a drawn figure that overlap or are cut off, from the text's own extents."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from matplotlib.axis import Axis as Ruler
from matplotlib.figure import Figure as Canvas
from matplotlib.text import Text
from matplotlib.transforms import Bbox


def tick_labels(ruler: Ruler) -> list[Text]:
    """The labels of the ticks that are in view. matplotlib keeps others, which it does not draw."""
    low, high = sorted(ruler.get_view_interval())
    slack = 1e-9 * (high - low)
    pairs = zip(ruler.get_majorticklocs(), ruler.get_majorticklabels(), strict=False)
    return [label for at, label in pairs if low - slack <= at <= high + slack and label.get_text()]


def _extents(labels: Sequence[Text], gap: float) -> list[tuple[Text, Bbox]]:
    return [(label, label.get_window_extent().padded(gap / 2)) for label in labels]


def overlapping(labels: Sequence[Text], gap: float = 0.0) -> Iterator[tuple[Text, Text]]:
    """The pairs of labels that lie closer together than `gap` pixels."""
    for (first, box), (second, other) in combinations(_extents(labels, gap), 2):
        if box.fully_overlaps(other):
            yield first, second


def cut_off(labels: Sequence[Text], canvas: Canvas) -> Iterator[Text]:
    """The labels that reach beyond the edge of the figure."""
    page = canvas.bbox.padded(0.5)
    for label, box in _extents(labels, 0.0):
        if not (page.contains(box.x0, box.y0) and page.contains(box.x1, box.y1)):
            yield label
