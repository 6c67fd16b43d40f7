"""The manual's `sh` and `python` blocks are run. A `yaml` block that starts `# NAME` is a file."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from housingcli.run.schema import reference_page
from housingcli.studies.replicate.manual import counts_table, page

ROOT = Path(__file__).parent.parent
PAGES = sorted([ROOT / "README.md", *ROOT.glob("docs/**/*.md")])
ENV = {**os.environ, "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}


def text_of(name):
    return (ROOT / name).read_text(encoding="utf-8")


def blocks(path):
    return re.findall(r"^```(\w*)\n(.*?)^```$", text_of(path), re.MULTILINE | re.DOTALL)


def run(folder, *command):
    done = subprocess.run(command, cwd=folder, env=ENV, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize(
    "path", [p for p in PAGES if {"sh", "python"} & dict(blocks(p)).keys()], ids=lambda p: p.stem
)
def test_shown_commands_run(path, tmp_path):
    printed = ""
    for language, text in blocks(path):
        if language == "yaml" and (name := re.match(r"# (\S+\.yaml)\n", text)):
            (tmp_path / name[1]).write_text(text, encoding="utf-8")
        elif language == "sh":
            printed += run(tmp_path, "sh", "-ec", text)
        elif language == "python":
            run(tmp_path, sys.executable, "-c", text)
        elif language == "output":
            assert {line.rstrip() for line in text.splitlines()} - {"..."} <= {
                line.rstrip() for line in printed.splitlines()
            }


@pytest.mark.parametrize("path", PAGES, ids=lambda p: p.stem)
def test_links_lead_somewhere(path):
    targets = re.findall(r"\]\((?!http)([^)#\s]+)", text_of(path))
    assert [target for target in targets if not (path.parent / target).exists()] == []


def test_generated_pages_are_current():
    assert text_of("docs/spec-reference.md") == reference_page()
    assert text_of("docs/replication.md") == page()
    assert counts_table() in text_of("README.md")


def test_ci_runs_the_readmes_test_command():
    (command,) = [line for line in text_of("README.md").splitlines() if "bin/pytest" in line]
    assert command in text_of(".ci/run").splitlines()


def test_the_example_script(tmp_path):
    assert run(tmp_path, "sh", ROOT / "examples/batch.sh").count("welfare_gain") == 3
