"""Seeded plausible economies, each fitted by `calibration.economy` or refused with a reason.

Usage: python -m benchmarks.search_economies [COUNT [POINTS]]
"""

import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from housingcli import api
from housingcli.errors import HousingError, InputError

RANGES = {
    "price_to_income": (3, 8),
    "days_on_market": (45, 180),
    "turnover": (0.03, 0.07),
    "ownership_rate": (0.5, 0.75),
    "interest_rate": (0.01, 0.04),
    "rental_yield": (0.035, 0.065),
    "loan_to_value": (0.8, 0.95),
}
TAXES = (0, 0.06)
_MET_WITHIN = 0.005


@dataclass(frozen=True)
class Outcome:
    status: str
    """`fitted`, `refused` for an economic reason, or `failed`."""
    seconds: float
    detail: str


def plausible_specs(count: int, points: int = 200) -> Iterator[dict[str, Any]]:
    random = np.random.default_rng(0)
    for _ in range(count):
        economy = {name: random.uniform(*limits) for name, limits in RANGES.items()}
        yield {
            "model": "search",
            "policy": {"transaction_tax": random.uniform(*TAXES)},
            "calibration": {"economy": economy},
            "solver": {"points": points},
        }


def outcome_of(spec: dict[str, Any]) -> Outcome:
    """A fit counts only if the calibrated spec, solved afresh, meets every target."""
    start = time.process_time()
    try:
        result = api.calibrate(spec)
    except HousingError as error:
        status = "refused" if isinstance(error, InputError) else "failed"
        return Outcome(status, time.process_time() - start, str(error))
    miss = max(np.inf if miss is None else abs(miss) for miss in result.tables["economy"]["miss"])
    detail = " ".join([f"largest miss {miss:.1e}", *result.warnings])
    status = "fitted" if miss < _MET_WITHIN else "failed"
    return Outcome(status, time.process_time() - start, detail)


if __name__ == "__main__":
    arguments = [int(word) for word in sys.argv[1:]] or [100]
    for number, economy_spec in enumerate(plausible_specs(*arguments)):
        outcome = outcome_of(economy_spec)
        print(
            f"{number:3} {outcome.status:8}{outcome.seconds:6.2f} s  {outcome.detail}", flush=True
        )
