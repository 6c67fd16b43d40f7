"""Random but plausible taxes, each as a spec writes it and as a few lines of NumPy."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

THRESHOLDS = [100_000, 150_000, 250_000, 400_000, 600_000, 1_000_000]


@dataclass(frozen=True)
class Part:
    written: object
    due: Callable
    """From a mapping of columns to the tax on each row. A yearly tax's columns include `bill`."""


def pick(rng, *choices):
    return choices[rng.integers(len(choices))]


def _bands(rng, top_rate, money):
    """A schedule whose rates rise, and the tax that it puts on an amount."""
    starts = np.sort(rng.choice(THRESHOLDS, rng.integers(1, 4), replace=False)) * money
    rates = np.sort(rng.uniform(0.1, 1, starts.size) * top_rate).round(4)
    kind = pick(rng, "marginal", "slab")
    key = pick(rng, "above", "above", "at_or_above")
    bands = [{key: float(x), "rate": float(rate)} for x, rate in zip(starts, rates, strict=True)]

    def due(amount):
        if kind == "marginal":
            return np.maximum(amount[:, None] - starts, 0) @ np.diff(rates, prepend=0)
        band = np.searchsorted(starts, amount, side="left" if key == "above" else "right")
        return np.append(0, rates)[band] * amount

    return {"kind": kind, "bands": bands}, due


def duty_part(rng, money, segments):
    if rng.random() < 0.3:
        rate = round(rng.uniform(0.002, 0.03), 4)
        written, schedule = {"rate": rate}, lambda price: rate * price
    else:
        written, schedule = _bands(rng, 0.04, money)
    if rng.random() < 0.5:
        written["name"] = pick(rng, "state", "city", "transit")
    if rng.random() < 0.2:
        written["paid_by"] = "seller"
    if rng.random() < 0.15:
        written["indexed"] = 0.02
    if segments and rng.random() < 0.5:
        written["segments"] = [pick(rng, *segments)]
        return Part(written, lambda c: schedule(c["value"]) * (c["area"] == written["segments"][0]))
    return Part(written, lambda columns: schedule(columns["value"]))


def _schedule_part(rng, money):
    form = rng.integers(3)
    if form == 0:
        rate = round(rng.uniform(0.001, 0.008), 5)
        written, schedule = {"rate": rate}, lambda amount: rate * amount
    elif form == 1:
        written, schedule = _bands(rng, 0.01, money)
    else:
        bands = [
            {"above": 0, "amount": 400 * money},
            {"above": 25e4 * money, "amount": 900 * money},
        ]
        written = {"kind": "fixed", "bands": bands}
        schedule = lambda amount: np.where(amount > 25e4 * money, 900, 400) * money  # noqa: E731
    exempt = pick(rng, 0, 0, 50_000) * money if form < 2 else 0
    minimum = pick(rng, 0, 0, 0, 150) * money
    text, base = pick(
        rng,
        *[(None, lambda c: c["value"])] * 3,
        ("0.8 * value", lambda c: (0.8 * c["value"]).round(4)),
        ("land", lambda c: c["land"]),
        (f"value - land - {20_000 * money}", lambda c: c["value"] - c["land"] - 20_000 * money),
    )
    written |= {"exempt": exempt, "minimum": minimum} | ({"base": text} if text else {})
    return written, lambda c: np.maximum(schedule(np.maximum(base(c) - exempt, 0)), minimum)


def yearly_part(rng, money):
    if rng.random() < 0.75:
        written, due = _schedule_part(rng, money)
    else:
        text, due = pick(
            rng,
            (f"{120 * money} * index", lambda c: 120.0 * money + 0 * c["value"]),
            ("land * mills / 1000", lambda c: c["land"] * c["mills"] / 1000),
        )
        written = {"amount": text}
    where, holds = pick(
        rng,
        *[(None, lambda c: True)] * 3,
        ("area != 'north'", lambda c: c["area"] != "north"),
        ("age < 65", lambda c: c["age"] < 65),
    )
    scale, factor = pick(
        rng,
        *[(1, lambda c: 1)] * 3,
        (1.5, lambda c: 1.5),
        ("mills / 5", lambda c: c["mills"] / 5),
    )
    written |= {"scale": scale, "name": pick(rng, "county", "schools")}
    written |= {"where": where, "personal": where.startswith("age")} if where else {}
    written |= {"indexed": 0.02} if rng.random() < 0.2 else {}
    return Part(written, lambda columns: due(columns) * factor(columns) * holds(columns))


def relief(money):
    """A circuit breaker, which depends on the bill so far."""
    amount = f"-min({800 * money}, max(0, bill - 3% * earnings))"
    return Part(
        {"name": "relief", "where": "age >= 60", "amount": amount},
        lambda c: -np.clip(c["bill"] - 0.03 * c["earnings"], 0, 800 * money) * (c["age"] >= 60),
    )
