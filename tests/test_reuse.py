"""One run does each piece of costly work once."""

import pytest

import housingcli
from housingcli.models.assignment.calibration import completion
from housingcli.models.assignment.solver import setup


@pytest.fixture
def calls(monkeypatch):
    def count(module, name):
        made, function = [], getattr(module, name)
        monkeypatch.setattr(module, name, lambda *given: made.append(given) or function(*given))
        return made

    return count


def test_the_baseline_is_solved_once_a_run(calls):
    solves = calls(setup, "solve_equilibrium")
    housingcli.welfare("helsinki")
    assert len(solves) == 1
    housingcli.solve("helsinki")
    assert len(solves) == 2


def test_a_report_calibrates_once(calls):
    fits = calls(completion, "fit_economy")
    housingcli.report("helsinki", tax_range="0:0.02", overrides={"figures": None}, robustness=False)
    assert len(fits) == 1
