"""The papers' cells, claims and figures. Each paper is solved once, for all of these tests."""

import io
import json
import re
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from typer.testing import CliRunner

from housingcli import SolverError, api
from housingcli.cli.app import app
from housingcli.results.screen import SCREEN_LINES, print_screen
from housingcli.runtime import progress
from housingcli.studies.replicate import study
from housingcli.studies.replicate.cells import FAILS, judge, read_cells, replicable_models
from housingcli.studies.replicate.claims import Outcome, Verdict, in_range, is_rising, is_similar
from housingcli.studies.replicate.paper import load_paper, replicate_paper
from housingcli.studies.replicate.search.claims import agreed_prices

FIGURES = {
    "assignment": "1 2 3 4 5 6 7",
    "credit": "1 2 3 4 5 6 7 8 9 10 11 12 13",
    "inaction": "2_2 2_3 3_1 3_2 4_1 5_1 d_1",
    "lifecycle": "4 5 6 7 8",
    "search": "1 2 3 4",
}
TABLES = {
    "assignment": "1",
    "credit": "1 2",
    "inaction": "3_1 3_2 3_3 4_1",
    "lifecycle": "1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 17",
    "search": "1",
}
# Measured from the output of the main commands, and C4 from an independent solution.
KNOWN_RESULTS = {
    "A1": "29.6",
    "A2": "1.42 1.23",
    "A3": "4.35 3.16",
    "A5": "10.5 10.3 10.0",
    "C4": "0.0033 0.0015",
    "C5": "55 62 1.8 0.4",
    "C6": "2.8 2.1 -0.26 0.16",
    "C8": "0.177 0.195",
    "I2": "0.06 0.08 0.14 0.38",
    "I6": "0.07 0.36 0.24 0.10",
    "L5": "-5.23 -2.44 -2.33 -2.24",
    "L8": "-0.23 -1.69",
    "L10": "7 0.7 0.6 37 6.9 4.9",
    "S8": "37 43 0.048 0.067",
}


@cache
def replicated(model):
    return replicate_paper(load_paper(model))


@cache
def result_of(model):
    return study.as_result([replicated(model)])


@pytest.fixture(scope="module", params=replicable_models())
def model(request):
    """A fixture, so that one paper's tests run side by side, in one process."""
    return request.param


def screen(result):
    print_screen(result, buffer := io.StringIO(), Path("outputs/replicate"))
    return buffer.getvalue()


def test_published_cells_have_the_stated_status(model):
    cells = replicated(model).cells
    assert [cell for cell in cells if cell.status == FAILS] == []
    assert [cell for cell in cells if cell.status != "agrees" and not cell.published.reason] == []
    # A stated disagreement that has gone away is as stale as a failure.
    assert [cell for cell in cells if cell.status == "differs" and cell.is_within_tolerance] == []


def test_claims_have_the_manuals_verdicts_and_the_known_results(model):
    for claim, outcome in replicated(model).outcomes:
        other = outcome.alternative
        assert outcome.verdict == claim.documented, claim.key
        assert (other and other.verdict) == claim.documented_alternative, claim.key
        if claim.key in KNOWN_RESULTS:
            numbers = re.findall(r"-?[\d.]+", f"{outcome.result} {other.result if other else ''}")
            known = KNOWN_RESULTS[claim.key].split()
            assert list(map(float, numbers)) == approx(list(map(float, known)), rel=0.03)


def test_the_claims_fit_one_screen_with_their_caveats(model):
    printed = screen(result_of(model))
    assert len(printed.splitlines()) <= SCREEN_LINES
    for claim, outcome in replicated(model).outcomes:
        assert re.search(rf"^{claim.key} .* {outcome.verdict} ", printed, re.MULTILINE)
        assert not claim.caveat or claim.caveat.value in " ".join(printed.split())
    assert ("SYNTHETIC" in printed) == (model == "assignment")
    assert ("not replication" in " ".join(printed.split())) == (model == "lifecycle")


def test_tables_have_the_papers_numbers_and_readable_rows(model):
    tables = {table.name: table for table in result_of(model).shown_tables}
    prefix = f"{model}_table_"
    assert [n.removeprefix(prefix) for n in tables if prefix in n] == TABLES[model].split()
    of_cells = [table for table in tables.values() if table.columns[0].key == "cell"]
    assert sum(map(len, of_cells)) == len(replicated(model).cells)
    for table in of_cells:
        assert len(set(table["cell"])) == len(table)
        assert [name for name in table["cell"] if "_" in name] == []
    for name in ("claims", "exhibits"):
        columns = result_of(model).tables[name].to_dict().values()
        assert [text for column in columns for text in column if "," in text] == []


def test_figures_have_the_papers_numbers(model, monkeypatch):
    if model == "credit":
        # Four more solutions would be slow, and have the same figures as these two.
        runs = replicated(model).runs
        monkeypatch.setattr(api, "laffer", lambda *_, **__: runs.housing_frontier)
        monkeypatch.setattr(api, "counterfactual", lambda *_: runs.housing_tax)
    figures = {f.name: f for f in result_of(model).figures if f.name.startswith(model)}
    assert list(figures) == [f"{model}_figure_{number}" for number in FIGURES[model].split()]
    for name, figure in figures.items():
        is_made_up = model == "assignment" or name.startswith("inaction_figure_3")
        assert ("SYNTHETIC" in figure.note) == is_made_up, name


def test_the_papers_have_48_claims_and_44_figures_and_each_gap_has_a_reason():
    papers = [load_paper(model) for model in replicable_models()]
    exhibits = [exhibit for paper in papers for exhibit in paper.exhibits]
    assert len({claim.key for paper in papers for claim in paper.claims}) == 48
    assert sum(exhibit.kind == "Figure" for exhibit in exhibits) == 44
    assert all(exhibit.remark for exhibit in exhibits if exhibit.is_missing)


def test_a_verdict_follows_from_the_conditions_and_not_from_the_alternative():
    holds = Outcome("", [True, True])
    assert holds.verdict == Verdict.HOLDS
    assert Outcome("", [True, False], holds).verdict == Verdict.PARTLY
    assert Outcome("", [False, False], holds).verdict == Verdict.FAILS


def test_the_words_of_the_criteria():
    assert in_range(0.104, 0.03, 0.1, 2) and not in_range(0.106, 0.03, 0.1, 2)
    assert is_similar(-1.19, -1) and not is_similar(0.79, 1)
    assert is_rising([1, 2, 3]) and not is_rising([1, 2, 2])
    assert not (in_range(np.nan, 0, 1, 1) or is_similar(np.nan, 1) or is_rising([1, np.nan]))


def verdict(cell, computed, baseline=(0.667, 0.708)):
    cells = read_cells({"T": {"relative": "10%", "cells": {"x": cell, "before": baseline[0]}}})
    return judge("model", cells, {"T": {"x": computed, "before": baseline[1]}})[0].status


@pytest.mark.parametrize(
    ("cell", "computed", "status"),
    [
        ({"value": 0.722, "baseline": "before"}, 0.710, FAILS),
        ({"value": 0.722, "baseline": "before"}, 0.765, "agrees"),
        ({"value": 1.3, "neutral": 1}, 1.42, FAILS),
        ({"value": 1.3, "neutral": 1}, 1.32, "agrees"),
        ({"value": 0.02, "tolerance": 0.02}, 0.0, FAILS),
        ({"value": -0.01, "tolerance": 0.02}, 0.005, FAILS),
        ({"value": 0.02, "tolerance": 0.02}, 0.025, "agrees"),
        ({"value": 0, "tolerance": 1}, -0.4, "agrees"),
        ({"value": 1, "fitted_inputs": "house sizes"}, 1.0, "fitted"),
        ({"value": 1, "fitted_inputs": "house sizes", "status": "differs"}, 2.0, "differs"),
        (1, None, FAILS),
    ],
)
def test_a_cell_is_judged_by_its_effect(cell, computed, status):
    assert verdict(cell, computed) == status


def test_the_search_price_barely_dips_as_either_party_gets_richer():
    prices = agreed_prices(replicated("search").runs)
    assert min(np.nanmin(np.diff(prices, axis=party)) for party in (0, 1)) > -3.5e-5


def test_figure_4_1_ends_at_the_gains_of_table_4_1():
    figures = {figure.name: figure for figure in result_of("inaction").figures}
    households, net = figures["inaction_figure_4_1"].panels
    # The paper prints these, in billions, for abolishing the tax at costs of 6 and of 10%.
    assert households.series[2].y[0] == approx(7.5, abs=0.08)
    assert [line.y[0] for line in net.series[2:4]] == approx([4.1, 1.2], abs=0.08)
    assert [line.x[0] for line in net.series] == approx([0.02, 0.03, *[0.06] * 4])


def test_the_deadweight_losses_of_figure_5_1():
    losses = result_of("inaction").tables["deadweight_losses"]
    spec = api.solve("netherlands").calibrated
    moves_today = spec.parameters.households / 17
    billions_a_move = spec.parameters.house_value / 1e9

    def extra_moves(tax):
        return api.solve(spec.with_tax(tax)).results["moves"] - moves_today

    assert losses["area"][0] == approx(billions_a_move * quad(extra_moves, 0, 0.06)[0], rel=1e-3)
    assert losses["triangle"][0] == approx(billions_a_move * extra_moves(0) * 0.06 / 2, rel=1e-3)
    assert losses["linear"] == approx([0.24 * 3.448] * 3, abs=1e-3)


def test_the_page_has_the_papers_order_and_released_files_keep_their_names(tmp_path, monkeypatch):
    def stand_in(figure, subject, basis, endings):
        return dict.fromkeys(endings, figure.name.encode())

    monkeypatch.setattr("housingcli.results.plot.render", stand_in)
    written = {path.name for path in result_of("inaction").save(tmp_path, plot=True, latex=True)}
    released = {"gains_by_cut.png", "demand_for_moves.pdf", "deadweight_losses.tex", "counts.tex"}
    assert released | {f"table_{number}.tex" for number in range(1, 7)} <= written
    for name in ("table_4.tex", "inaction_table_4_1.tex"):
        assert "Table 4.1" in (tmp_path / name).read_text("utf-8")
    page = (tmp_path / "replication.html").read_text("utf-8")
    order = "F1.1 F1.2 F2.1 F2.2 F2.3 T3.1 F3.1 F3.2 T3.2 T3.3 T4.1 F4.1 F5.1 FD.1 FE.1"
    headings = re.findall(r"<h3 [^>]*>(.)\w+ (\S+):", page)
    assert ["".join(heading) for heading in headings] == order.split()
    assert page.count("<img") == 7 and page.count("Not reproduced. It ") == 4
    for stem in filter(None, result_of("inaction").tables["exhibits"]["file"]):
        assert {f"{stem}.png", f"{stem}.tex"} & written


def test_the_page_goes_with_figures_or_latex_and_says_what_was_not_drawn(tmp_path):
    result = result_of("search")
    assert "replication.html" not in {path.name for path in result.save(tmp_path / "plain")}
    result.save(tmp_path, latex=True)
    assert (tmp_path / "replication.html").read_text("utf-8").count("add --plot") == 4


def test_several_papers_get_a_count_each():
    result = study.as_result([replicated("assignment"), replicated("search")])
    assert re.search(r"assignment +10 +6 +0 +4 +A1 A2 A3 A8", screen(result))
    assert [result.results[f"claims_{key}"] for key in ("hold", "partly", "fail")] == [14, 1, 4]
    assert len(result.tables["claims"]) == 19


def test_a_failed_cell_sets_the_exit_code_and_a_failed_claim_does_not(monkeypatch, tmp_path):
    solved = replicated("assignment")
    recomputed = {}
    for cell in solved.cells:
        recomputed.setdefault(cell.table, {})[cell.name] = cell.computed
    paper = replace(solved.paper, runs=lambda: solved.runs, recompute=lambda runs: recomputed)
    monkeypatch.setattr(study, "load_paper", lambda model: paper)
    command = ["replicate", "assignment", "--out", str(tmp_path)]
    done = CliRunner().invoke(app, command, catch_exceptions=False)
    assert done.exit_code == 0 and "6 hold and 4 fail" in done.stdout
    results = json.loads((tmp_path / "summary.json").read_text("utf-8"))["results"]
    assert (results["fails"], results["claims_fail"]) == (0, 4)
    recomputed["Table 1"]["low costs: gain at 2%"] *= 2
    with pytest.raises(SolverError, match="1 cells"):
        CliRunner().invoke(app, command, catch_exceptions=False)
    assert (tmp_path / "replication.csv").read_text("utf-8").count("FAILS") == 1


def test_progress_names_the_stage_and_drops_the_runs_notices():
    heard = []

    class Listener(progress.Reporter):
        def notice(self, text):
            heard.append(text)

        def step(self, label, done, total):
            heard.append(label)

    def noisy_test(runs):
        progress.notice("Calibrating.")
        progress.notice_once(progress.COMPILING)
        progress.step("Elasticities", 1, 2)
        return Outcome("", [True])

    solved = replicated("inaction")
    claims = [replace(solved.paper.claims[0], test=noisy_test)]
    with progress.reporting_to(Listener()):
        replicate_paper(replace(solved.paper, runs=lambda: solved.runs, claims=claims))
    stage = "Replicating inaction: claim 1 of 1"
    assert heard[-3:] == [stage, progress.COMPILING, f"{stage}. Elasticities"]
