import logging
import shutil
import subprocess
from xml.etree import ElementTree

import matplotlib
import pytest

import housingcli
from housingcli.results.figure import Axis, Figure, Panel, Series
from housingcli.results.latex import to_latex
from housingcli.results.plot import render
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN, Unit

WORDS = "Łódź ≥ \u03c3 ₹ Dąbrowa 東京 Hà Nội, a_very_long_key_of_the_spec.with_further_parts "


def table(rows, columns):
    numbers = [-1234.5 * row for row in range(rows)]
    figures = [Column(f"c{n}", f"Column {n}", Unit(decimals=1), numbers) for n in range(columns)]
    return Table("t", "Title", [Column("k", "Words", PLAIN, [WORDS] * rows), *figures], note=WORDS)


def test_a_table_in_parts_loses_no_cell():
    latex = to_latex(table(90, 12), "Subject", [])
    assert latex.count("(continued)") == latex.count(r"\begin{table}") - 1 > 0
    assert all(latex.count(f"$-${1234.5 * row:,.1f} ") == 12 for row in range(1, 90))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("points", [10, 12])
def test_latex_compiles_and_fits_a4(tmp_path, points):
    ranges = (0x20, 0x250), (0x370, 0x460), (0x2000, 0x2300)
    every = "".join(chr(code) for ends in ranges for code in range(*ends))
    parts = [to_latex(table(1, 1), "", [every[n : n + 100]]) for n in range(0, len(every), 100)]
    parts += [to_latex(table(*size), WORDS, []) for size in ((200, 2), (30, 14))]
    plain = Table("t", "Title", [Column("n", "Number", PLAIN, range(2500))])
    (tmp_path / "a.tex").write_text(
        rf"\documentclass[a4paper,{points}pt]{{article}}\usepackage{{booktabs}}\begin{{document}}"
        + "\n".join([*parts, to_latex(plain, "", []), r"\end{document}"]),
        encoding="utf-8",
    )
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-draftmode", "a.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-1500:]
    assert [x for x in done.stdout.splitlines() if "Overfull" in x or "too large" in x] == []


def test_figures_ignore_the_users_settings_and_name_missing_glyphs(caplog):
    figure = housingcli.solve("lognormal").figures[0]
    with caplog.at_level(logging.INFO, "housingcli"):
        plain = render(figure, "東", [], ["png"])
    assert "no glyph for 東" in caplog.text
    with matplotlib.rc_context({"text.usetex": True, "axes.facecolor": "red"}):
        assert render(figure, "東", [], ["png"]) == plain
        assert matplotlib.rcParams["text.usetex"]


def test_a_figure_is_valid_svg_whatever_its_names_hold():
    name = "a\uffff\ufffe\x00b"
    series = [Series(name, [0], [1.0], "bars")]
    panel = Panel(name, Axis(name, categories=[name]), Axis(name), series)
    drawn = render(Figure("test", name, [panel], name), name, [name], ["svg"])
    assert ElementTree.fromstring(drawn["svg"]).tag.endswith("svg")
