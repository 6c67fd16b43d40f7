import pytest
from scipy.integrate import quad

from housingcli import api
from housingcli.studies.replicate.cells import (
    FAILS,
    exhibits_of,
    judge,
    read_cells,
    replicable_models,
    replicate_model,
)


@pytest.mark.parametrize("model", replicable_models())
def test_published_cells_have_the_stated_status(model):
    cells = replicate_model(model)
    assert [cell for cell in cells if cell.status == FAILS] == []
    assert [cell for cell in cells if cell.status != "agrees" and not cell.published.reason] == []
    # A stated disagreement that has gone away is as stale as a failure.
    assert [cell for cell in cells if cell.status == "differs" and cell.is_within_tolerance] == []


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


def test_figure_4_1_ends_at_the_gains_of_table_4_1():
    households, net = exhibits_of("inaction")[2].panels
    # The paper prints these, in billions, for abolishing the tax at costs of 6 and of 10%.
    assert households.series[2].y[0] == pytest.approx(7.5, abs=0.08)
    assert [line.y[0] for line in net.series[2:4]] == pytest.approx([4.1, 1.2], abs=0.08)
    assert [line.x[0] for line in net.series] == pytest.approx([0.02, 0.03, *[0.06] * 4])


def test_the_deadweight_losses_of_figure_5_1():
    losses, spec = exhibits_of("inaction")[0], api.solve("netherlands").calibrated
    moves = quad(lambda tax: api.solve(spec.with_tax(tax)).results["moves"], 0, 0.06)[0]
    area = spec.parameters.house_value * (moves - 0.06 * spec.parameters.households / 17)
    assert losses["area"][0] == pytest.approx(area / 1e9, rel=1e-3)
    assert losses["linear"] == pytest.approx([0.24 * 3.448] * 3, abs=1e-3)
