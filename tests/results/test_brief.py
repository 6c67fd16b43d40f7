"""The renderers of a brief, on made-up findings: the screen, the notebook and figures' labels."""

import io
from dataclasses import replace
from pathlib import Path

import pytest

from housingcli import Result, load_spec
from housingcli.results.brief import Brief
from housingcli.results.figure import Axis, Figure, Panel, Series
from housingcli.results.findings import Findings
from housingcli.results.screen import SCREEN_LINES, print_screen
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN, rounded_money
from tests.results.drawn import label_faults

MARKUP = "<b>$1 & $2</b>"


def table(rows, columns=2):
    cells = [Column(f"c{n}", f"Column {n}", PLAIN, [123456.0] * rows) for n in range(columns)]
    return Table(f"t{rows}", MARKUP, cells)


def result(*tables):
    return Result("solve", Findings("Asked.", f"Answered {MARKUP}.", [], tables, notes=["Noted."]))


def screen(shown):
    print_screen(shown, buffer := io.StringIO(), Path("out"))
    return buffer.getvalue().splitlines()


@pytest.mark.parametrize("tables", [[table(500, 30)], [table(9), table(40)], [table(2)] * 5])
def test_any_tables_fit_the_screen_and_follow_the_answer(tables):
    lines = screen(result(*tables))
    assert len(lines) <= SCREEN_LINES and max(len(line.rstrip()) for line in lines) <= 100
    assert lines[3].startswith("Answered") and 1 <= lines.count(MARKUP) <= 2
    assert lines[-1] == "Everything else: --full, or out"


def test_a_table_that_is_cut_says_how_many_rows_are_left():
    lines = screen(result(table(500)))
    assert f"... and {500 - sum('123,456' in line for line in lines)} more rows." in lines


def test_the_screen_takes_the_brief_and_the_full_text_loses_nothing():
    short = Table("s", "Short", [Column("cost", "Cost", rounded_money("GBP"), [4.013e9])])
    whole = result(table(3))
    whole = replace(whole, findings=replace(whole.findings, brief=Brief("Plain.", "", [short])))
    shown = "\n".join(screen(whole))
    assert "Plain." in shown and "£4.01bn" in shown and "123,456" not in shown
    assert all(text in repr(whole) for text in ("Plain.", "Asked.", "123,456", "Noted."))


def test_a_view_keeps_the_chosen_rows_and_the_last_of_a_spaced_range():
    whole = Table("t", "", [Column("a", "", PLAIN, range(16)), Column("b", "", PLAIN, range(16))])
    assert whole.view("b", rows=whole.spaced_rows(7)).to_dict() == {"b": [0, 3, 6, 9, 12, 15]}


def test_a_notebook_shows_the_answer_and_every_table_as_text():
    page = result(table(3), table(40))._repr_html_()
    assert MARKUP not in page and "Answered &lt;b&gt;$1 &amp; $2" in page
    assert page.count("123,456") == 2 * 43 and "Noted." in page


def test_a_table_becomes_a_data_frame():
    assert table(3).to_pandas().to_dict("list") == table(3).to_dict()


def test_crowded_labels_are_given_room():
    names = [f"Kensington and Chelsea {n}" for n in range(24)]
    places, huge = range(24), [1e13 * n for n in range(24)]
    lines = [Series(name, huge, places) for name in names[:14]]
    panels = [
        Panel(
            "W" * 40, Axis("", categories=names), Axis("Gain"), [Series("", places, places, "bars")]
        ),
        Panel("Numbers", Axis("Price"), Axis("", categories=names), lines),
    ]
    assert label_faults(Figure("crowded", "WIDE " * 30, panels), "spec", ["MMM " * 60]) == []


@pytest.mark.parametrize(("count", "length"), [(4, 10), (40, 10), (3, 900)])
def test_assumptions_are_shown_as_far_as_they_fit_and_the_rest_are_counted(count, length):
    assumed = [f"doubt {n}" + " so" * length for n in range(count)]
    spec = load_spec("lognormal", {"assumptions": assumed}).spec
    lines = screen(replace(result(table(5), table(6)), spec=spec))
    shown = sum(line.startswith("Assumed: doubt") for line in lines)
    assert len(lines) <= SCREEN_LINES and shown >= (4 if length == 10 else 1)
    assert shown == count or f"({count - shown} more with --full.)" in " ".join(lines)
