"""Specs for the tests: the shipped example, and a small economy that solves in milliseconds."""

from functools import cache
from pathlib import Path

import numpy as np

from housingcli.models.lifecycle.solver.aggregates import aggregates
from housingcli.models.lifecycle.solver.setup import Prices
from housingcli.run.loader import load_spec

PRICES = Prices(1.18, 0.171, 0.26, 0.0)


@cache
def australia():
    return load_spec("australia").spec


def small(parameters=None, policy=None, solver=None):
    ages = {"survival": [0.99, 0.98, 0.95, 0.8, 0], "income_profile": [0.8, 1.2, 1.3, 0.9, 0.5]}
    houses = {"house_sizes": [0.8, 1.4, 2.4], "rental_sizes": [0.2, 0.5]}
    return australia().changed(
        parameters={**ages, **houses, "income_states": 3, **(parameters or {})},
        policy=policy or {},
        solver={"debt_nodes": 15, "savings_nodes": 30, "cash_nodes": 120, **(solver or {})},
    )


def results(households):
    return aggregates(households)


@cache
def australia_policy():
    return load_spec("australia-policy").spec


@cache
def high_growth():
    """The calibration that b977838 shipped. It has no deferral of gains and no cost of settling."""
    stored = Path(__file__).parents[1] / "release/stored-b977838/australia-policy/calibrated.yaml"
    return load_spec(stored).spec


def small_policy(parameters=None, policy=None, solver=None):
    """As `small`, with growth, taxed gains and moves. Supply is left to be calibrated."""
    own = small()
    keys = ("survival", "income_profile", "house_sizes", "rental_sizes", "income_states")
    shrunk = {key: getattr(own.parameters, key) for key in keys}
    grid = {key: count for key, count in own.solver if key.endswith("_nodes")}
    return high_growth().changed(
        parameters={**shrunk, "housing_stock": None, **(parameters or {})},
        policy=policy or {},
        solver={**grid, **(solver or {})},
    )


def in_percent(key, values, baseline):
    """A result as papers give it: a change in % or, for a share of households, in points."""
    values = np.array(values)
    if key in ("entrant_gain", "yearly_turnover"):
        return 100 * values
    return 100 * (values - baseline[key]) / (1 if key.endswith("_rate") else baseline[key])


def with_reform(spec, **reform):
    return spec.changed(reforms={"trial": reform}), "trial"
