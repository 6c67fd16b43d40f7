"""On the examples, each command fits one screen of a real terminal, and no label overlaps."""

import os
import re
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

from housingcli.cli import deliver
from housingcli.cli.app import app
from housingcli.models.common.reuse import reusing
from housingcli.run.examples import example_names
from housingcli.run.loader import load_spec
from tests.release.labels import new_labels_with_commas
from tests.results.drawn import label_faults

pty = pytest.importorskip("pty")

# The length of what is printed does not depend on the grids, so the slow models get coarse ones.
# They also get a short Laffer curve and one variant, since a brief has a fixed number of rows.
COARSE = {
    "lifecycle": ["solver.debt_nodes=15", "solver.savings_nodes=30", "solver.cash_nodes=100"],
    "credit": ["solver.wealth_points=30", "solver.resource_points=3"],
    "search": ["solver.points=70"],
}
# These run every command. The rest differ from one of them only in their data and their reforms.
MAIN_EXAMPLES = {
    *("australia-policy", "dc", "england", "england-stock", "finland", "helsinki"),
    *("netherlands", "new-york", "us-credit"),
}


def read_all(handle):
    chunks = []
    with suppress(OSError):  # Linux reports the other end's closing as an error.
        while chunk := os.read(handle, 65536):
            chunks.append(chunk)
    return b"".join(chunks).decode()


def in_terminal(monkeypatch, *arguments):
    """The lines that a command leaves on a screen 100 columns wide, its warnings apart."""
    ours, theirs = pty.openpty()
    with ThreadPoolExecutor(1) as pool, monkeypatch.context() as patch:
        printed = pool.submit(read_all, ours)
        with open(theirs, "w", encoding="utf-8") as screen:
            patch.setenv("COLUMNS", "100")
            patch.setattr(sys, "stdout", screen)
            patch.setattr(sys, "stderr", screen)
            app(list(arguments), standalone_mode=False)
    os.close(ours)
    lines = [line.rpartition("\r")[2] for line in printed.result().split("\r\n")[:-1]]
    plain = [re.sub(r"\x1b\[[\d;]*m", "", line) for line in lines]
    return [line for line in plain if not line.startswith(("Warning: ", "Compiling"))]


@pytest.fixture
def results(monkeypatch, tmp_path):
    """Gathers the results that the commands print."""
    found, save = [], deliver.save_result

    def record(result, *arguments, **options):
        found.append(result)
        return save(result, *arguments, **options)

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(deliver, "save_result", record)
    return found


@pytest.mark.parametrize("example", example_names())
def test_every_command_fits_a_screen_and_no_label_overlaps(example, results, monkeypatch):
    spec = load_spec(example).spec
    edits = [word for edit in COARSE.get(spec.model, ()) for word in ("--set", edit)]
    commands = [["solve"], ["calibrate"], ["counterfactual"], ["welfare"], ["laffer"]]
    commands += [["robustness", "--jobs", "1"]]
    if edits:
        commands[4] += ["--tax", "0:0.04:0.02"]
        variants = spec.variants()[:1]
        monkeypatch.setattr(type(spec), "variants", lambda _: variants)
    if spec.has_path and not edits:
        commands[2].append("--path")
    if example not in MAIN_EXAMPLES:
        commands = commands[2:4]
    with reusing():
        for command, *options in commands:
            lines = in_terminal(monkeypatch, command, example, *options, *edits)
            rows = sum(len(textwrap.wrap(line, 100)) or 1 for line in lines)
            shown, result = " ".join(" ".join(lines).split()), results[-1]
            assert rows <= 30, "\n".join(lines)
            assert all(
                " ".join(t.split()) in shown for t in (result.findings.answer, *result.marks)
            )
            assert "more rows" not in shown and "The setting " not in shown
            assert new_labels_with_commas(result) == []
            for figure in result.figures:
                assert label_faults(figure, example, result.caption) == []


def test_a_terminal_with_full_gets_what_a_pipe_gets(results, monkeypatch, capsys):
    full = in_terminal(monkeypatch, "counterfactual", "england", "--reform", "flat", "--full")
    app(["counterfactual", "england", "--reform", "flat"], standalone_mode=False)
    piped = capsys.readouterr().out
    assert len(full) > 60 and set(re.findall(r"[\w.,%]+", piped)) <= set(
        re.findall(r"[\w.,%]+", " ".join(full))
    )
