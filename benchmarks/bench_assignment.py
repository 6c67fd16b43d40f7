"""The assignment model against the paper's method: fsolve on a vectorised excess demand."""

import tempfile
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from scipy.optimize import fsolve
from scipy.special import ndtr

import housingcli
from benchmarks.harness import (
    HOUSING,
    Measure,
    against_imports,
    command_time,
    cost_ratio,
    first_run,
    in_turns,
    one_thread,
    peak_memory,
    speedup,
)
from housingcli.models.assignment.solver.economy import Economy
from housingcli.models.assignment.solver.newton import solve_prices
from housingcli.models.assignment.solver.setup import build_economy, build_taxes
from housingcli.numerics import Array
from housingcli.parsing.yaml_text import dump_yaml

TAX = 0.04


def excess_demand(log_gaps: Array, economy: Economy) -> Array:
    """Cumulative excess demand under log utility, for all pairs of types at once."""
    values = economy.lowest_value + np.r_[0, np.cumsum(np.exp(log_gaps))]
    price = economy.interest_rate * values / economy.mean_income
    cost = price + TAX * values / (economy.annuity * economy.mean_income) + economy.other_costs
    quality, types = economy.quality, np.arange(economy.size)
    cutoffs = cost[1:] + np.diff(cost) / np.expm1(np.diff(quality))
    better = types > types[:, None]
    with np.errstate(all="ignore"):
        ties = cost + (cost - price[:, None]) / np.expm1(quality - quality[:, None])
        high = np.where(better, ties, np.inf).min(axis=1, keepdims=True)
        low = np.where(better.T & (cost < price[:, None]), ties, -np.inf).max(axis=1, keepdims=True)
        below = better.T[:, :-1]
        income = (
            np.where(below, np.minimum(cutoffs, low), np.maximum(cutoffs, high)) - price[:, None]
        )
        z = (np.log(np.maximum(income, 1e-300)) - economy.log_median[:, None]) / economy.shock_sd
    sign = np.where(below, 1.0, -1.0)
    return np.asarray((sign * ndtr(sign * z)).sum(axis=0) / economy.size)


def _helsinki_with(types: int) -> dict[str, object]:
    """Helsinki's curves, interpolated to a number of types."""
    curves = housingcli.calibrate("helsinki").tables["fit"]
    ranks = np.linspace(curves["rank"][0], curves["rank"][-1], types)
    return {
        "model": "assignment",
        "economy": {
            k: np.interp(ranks, curves["rank"], curves[k]).tolist() for k in ("value", "income")
        },
        "policy": {"transaction_tax": 0.02},
        "calibration": {"targets": {"trade_share": 0.336}},
    }


def _against_fsolve(types: int, goal: float | None) -> Measure:
    spec = housingcli.calibrate(_helsinki_with(types)).calibrated.with_tax(TAX)
    economy, taxes = build_economy(spec), build_taxes(spec)
    start = np.log(np.diff(spec.economy.value))  # a head start that our solver does not get
    solutions = []

    def papers_method() -> None:
        solutions.append(fsolve(excess_demand, start, args=(economy,), xtol=1e-10))

    with one_thread():
        solve = partial(solve_prices, economy, taxes)
        ours, theirs = in_turns(solve, papers_method, 20 if types <= 100 else 1, (30, 1))
    gaps = np.diff(solve_prices(economy, taxes).pricing.net_value)
    np.testing.assert_allclose(np.exp(solutions[0]), gaps, rtol=1e-6)
    return speedup(f"Equilibrium of {types} types, against `fsolve`", ours, theirs, goal)


def measure() -> Iterator[Measure]:
    yield _against_fsolve(100, None)
    yield _against_fsolve(500, 100)
    yield against_imports("laffer", "--tax", "0:0.12", at_most=3)
    yield cost_ratio(
        "`housing robustness milwaukee`, against `housing welfare milwaukee`",
        command_time(HOUSING, "robustness", "milwaukee", repeats=3),
        command_time(HOUSING, "welfare", "milwaukee", repeats=3),
        at_most=15,
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "large.yaml"
        path.write_text(dump_yaml(_helsinki_with(2000)))
        arguments = "welfare", str(path), "--tax", "4%"
        timed, memory = (
            against_imports(*arguments, at_most=15, turns=3),
            peak_memory(HOUSING, *arguments),
        )
    name = "`housing welfare` with 2,000 types, calibration included"
    yield replace(timed, name=f"{name}, against the imports")
    yield Measure(name, memory, "MB", at_most=1000)
    yield first_run("welfare", "helsinki", at_most=10)
