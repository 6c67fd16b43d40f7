"""What is wrong with the labels of a figure, judged from what matplotlib really draws."""

from itertools import combinations
from unittest.mock import patch

from matplotlib.text import Text

from housingcli.results import plot


def label_faults(figure, subject, basis):
    seen, draw = [], Text.draw

    def record(text, renderer):
        if text.get_visible() and text.get_text().strip():
            seen.append((text, text.get_window_extent(renderer)))
        draw(text, renderer)

    with plot._own_style(), patch.object(Text, "draw", record):
        canvas = plot._laid_out(figure, subject, basis)
        canvas.draw_without_rendering()
    drawn = [(text.get_text(), box) for text, box in seen if text.figure is canvas]
    page = canvas.bbox.padded(1)
    assert drawn
    faults = [
        f"{figure.name}: {text!r} is cut off"
        for text, box in drawn
        if not (page.contains(box.x0, box.y0) and page.contains(box.x1, box.y1))
    ]
    return faults + [
        f"{figure.name}: {first!r} overlaps {second!r}"
        for (first, box), (second, other) in combinations(drawn, 2)
        if box.padded(-0.5).overlaps(other)
    ]
