"""Seeded specs that an economist might write: a shipped example with its inputs drawn anew."""

from collections.abc import Callable, Iterator
from random import Random

import numpy as np
from scipy.special import ndtri

import housingcli
from housingcli import InputError, LoadedSpec

Edits = dict[str, object]


def _uniform(draw: Random, section: str, **ranges: tuple[float, float]) -> Edits:
    return {f"{section}.{key}": round(draw.uniform(*ends), 4) for key, ends in ranges.items()}


def _assignment(draw: Random) -> Edits:
    z = ndtri((np.arange(100) + 0.5) / 100)
    spread, ratio = draw.uniform(0.35, 0.75), draw.uniform(2.5, 9)
    types = {
        "value": (5e4 * ratio * np.exp(spread * z)).tolist(),
        "income": (5e4 * np.exp(spread * draw.uniform(0.3, 0.7) * z)).tolist(),
    }
    return {
        "data": None,
        "economy": types,
        "calibration.drift": draw.choice(["power", "cubic"]),
        **_uniform(draw, "calibration.targets", trade_share=(0.2, 0.5)),
        **_uniform(
            draw,
            "parameters",
            elasticity=(0.5, 1.4),
            other_costs=(0.01, 0.08),
            interest_rate=(0.02, 0.07),
        ),
        **_uniform(draw, "policy", transaction_tax=(0, 0.08)),
    }


def _inaction(draw: Random) -> Edits:
    return {
        **_uniform(draw, "calibration.targets", mean_stay=(7, 25)),
        **_uniform(
            draw,
            "parameters",
            drift=(-0.02, 0.01),
            discount_rate=(0.02, 0.08),
            other_costs=(0.01, 0.1),
            housing_share=(0.1, 0.3),
        ),
        **_uniform(draw, "policy", transaction_tax=(0, 0.1)),
    }


def _search(draw: Random) -> Edits:
    return {
        "parameters.risk_aversion": draw.choice([1, 1.5, 2, 3]),
        **_uniform(
            draw,
            "parameters",
            discount_factor=(0.97, 0.985),
            renting_disutility=(0.08, 0.45),
            match_efficiency=(0.4, 1),
            borrowing_limit=(8, 15),
            interest_rate=(0.008, 0.012),
            rent=(0.17, 0.25),
            maintenance=(0.06, 0.12),
            owner_share=(0.4, 0.7),
            switch_to_owning=(0.015, 0.04),
            switch_to_renting=(0.015, 0.04),
        ),
        **_uniform(draw, "policy", transaction_tax=(0, 0.06)),
    }


def _lifecycle(draw: Random) -> Edits:
    return {
        **_uniform(
            draw,
            "parameters",
            discount_factor=(0.8, 0.93),
            consumption_share=(0.82, 0.92),
            ownership_premium=(1.1, 1.8),
            landlord_cost=(0.005, 0.04),
            downpayment=(0.1, 0.3),
            selling_cost=(0.01, 0.05),
            interest_rate=(0.05, 0.15),
            supply_elasticity=(0.5, 3),
        ),
        **_uniform(draw, "policy", transaction_tax=(0, 0.08)),
        "policy.negative_gearing": draw.random() < 0.5,
    }


def _credit(draw: Random) -> Edits:
    return {
        **_uniform(
            draw,
            "parameters",
            loan_to_value=(0.5, 0.9),
            shock_sd=(0.005, 0.02),
            shock_persistence=(0.7, 0.96),
            borrower_discount_factor=(0.96, 0.988),
            borrower_share=(0.3, 0.6),
            borrower_housing_share=(0.15, 0.35),
        ),
        **_uniform(draw, "policy", housing_tax_elasticity=(0, 0.05)),
        "solver.simulated_quarters": 2000,
    }


def _costing(draw: Random) -> Edits:
    """The data arose under the example's law, so the drawn one is a reform."""
    limits = sorted(draw.sample(range(50_000, 2_000_000, 25_000), draw.randint(1, 5)))
    rates = sorted(round(draw.uniform(0.01, 0.15), 3) for _ in limits)
    bands = [{"above": above, "rate": rate} for above, rate in zip(limits, rates, strict=True)]
    law = {"kind": draw.choice(["marginal", "slab"]), "bands": bands}
    return {
        "reforms": {"drawn": {"policy": {"transaction_tax": law}}},
        **_uniform(draw, "parameters", sales_response=(0, 20), price_response=(0, 3)),
    }


DRAWS: dict[str, tuple[str, Callable[[Random], Edits]]] = {
    "assignment": ("helsinki", _assignment),
    "costing": ("england", _costing),
    "inaction": ("netherlands", _inaction),
    "search": ("finland", _search),
    "lifecycle": ("australia", _lifecycle),
    "credit": ("us-credit", _credit),
}


def plausible_specs(model: str, count: int) -> Iterator[LoadedSpec]:
    """A draw that is not a valid spec, such as a debt that cannot be serviced, is drawn again."""
    (example, edits), draw = DRAWS[model], Random(0)
    while count:
        try:
            yield housingcli.load_spec(example, edits(draw))
        except InputError:
            continue
        count -= 1
