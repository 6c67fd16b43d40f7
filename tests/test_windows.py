"""The habits of Windows shells, consoles and folders, as far as any system can simulate them."""

import errno
import io
import os
import shlex
import sys
import tempfile

import pytest

from housingcli import InputError
from housingcli.cli import console
from housingcli.cli.percent_signs import TypedRates
from housingcli.results.folder import check_writable
from housingcli.runtime import cache, locks, progress
from housingcli.runtime.shell import command_line


@pytest.fixture
def refusals(monkeypatch):
    """No file can be created, although the system says that folders are writable."""
    attempts, open_file = [], os.open

    def refuse(path, flags, *rest, **more):
        if flags & os.O_WRONLY or flags & os.O_RDWR:
            attempts.append(path)
            raise PermissionError(errno.EACCES, "Permission denied")
        return open_file(path, flags, *rest, **more)

    tempfile.gettempdir()
    monkeypatch.setattr(os, "open", refuse)
    monkeypatch.setattr(tempfile, "_get_candidate_names", lambda: pytest.fail("It would retry."))
    return attempts


def test_a_folder_that_cannot_be_written_is_tried_once(tmp_path, refusals, monkeypatch):
    with pytest.raises(InputError, match="Permission denied"):
        check_writable(tmp_path / "results")
    assert len(refusals) == 1
    monkeypatch.setenv("HOUSING_CACHE_DIR", str(tmp_path))
    assert cache.cache_root() is None


def test_no_lock_is_awaited_in_a_folder_that_cannot_be_written(tmp_path, refusals, monkeypatch):
    monkeypatch.setitem(sys.modules, "fcntl", None)
    monkeypatch.setattr("filelock.FileLock", lambda _: pytest.fail("It would wait for ever."))
    with locks.locked(tmp_path):
        assert len(refusals) == 1


@pytest.mark.parametrize(
    ("edit", "warns"),
    [
        ("policy.transaction_tax=0.5", True),
        ("policy.transaction_tax=0.25", False),
        ("policy.transaction_tax=50%", False),
        ("policy.buyers.additional=0.5", True),
        ("policy.holiday.tax=0.5", True),
        ("policy.property_tax=0.1", True),
        ("policy.property_tax=0.05", False),
        ("reforms.it.policy.land_tax=0.1", True),
        ("policy.transaction_tax.bands.0.rate=0.5", True),
        ("policy.transaction_tax.rates.250000=0.5", True),
        ("policy.transaction_tax.scale=0.5", False),
        ("policy={property_tax: [{bands: [{above: 0, rate: 0.48}]}]}", True),
        ("policy={property_tax: [0.001, 0.48]}", True),
        ("policy.income_tax.rates=[0.3, 0.45]", False),
        ("policy.housing_tax_elasticity=0.5", False),
        ("parameters.elasticity=0.5", False),
        ("stock.scale.tax=0.5", False),
    ],
)
def test_a_high_tax_with_no_percent_sign_gets_a_warning(edit, warns):
    for typed in (TypedRates([edit]), TypedRates(None, [edit])):
        assert [("%%" in warning) for warning in typed.warnings()] == [True] * warns


def test_the_commands_warn_of_a_lost_percent_sign_and_still_run(housing):
    done = housing("counterfactual", "england", "--tax", "0.5", "--quiet")
    assert "--tax: 0.5 is a tax of 50%" in done.stderr and "0.5%%" in done.stderr
    assert "2%%" in housing("counterfactual", "england", "--tax", "2", exits=2).stderr
    edit = "policy.transaction_tax=2"
    assert "2%%" in housing("check", "lognormal", "--set", edit, exits=2).stderr


def test_an_elasticity_given_as_the_tax_gets_no_warning(capsys):
    for example, warns in (("us-credit", False), ("lognormal", True)):
        with TypedRates(None, tax="0:0.5").loading(example):
            assert ("%%" in capsys.readouterr().err) == warns


def test_progress_uses_no_escape_codes_and_leaves_a_clear_line(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr(sys, "stderr", screen := Terminal())
    with console.reporting(quiet=False):
        for report in (
            lambda: progress.step("A long label", 1, 10),
            lambda: progress.reading("tiny.csv", 2_000),
            lambda: progress.reading("large.csv", 5 << 20),
        ):
            progress.current().next_update = 0
            report()
    drawn, line = screen.getvalue(), ""
    for text in drawn.split("\r"):
        line = text + line[len(text) :]
    assert "\x1b" not in drawn and not line.strip()
    assert "tiny" not in drawn and "Reading large.csv, 5 MB so far\r" in drawn


@pytest.mark.parametrize("name", ["plain.yaml", "my city.yaml", "a&b (2).yaml", "it's", "$5 `x`"])
def test_a_suggested_command_can_be_pasted(name, monkeypatch):
    monkeypatch.setattr(sys, "platform", "linux")
    assert shlex.split(command_line("housing", "check", name)) == ["housing", "check", name]
    monkeypatch.setattr(sys, "platform", "win32")
    path = f"C:\\data\\{name}"
    assert command_line(path) == (path if name == "plain.yaml" else f'"{path}"')
