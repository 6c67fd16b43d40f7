"""A seeded generator of plausible `costing` specs, which draws on every feature.

One seed always gives the same economy and laws. `Variation` restates them in other units or rows.
"""

from dataclasses import dataclass, field

import numpy as np
import polars as pl

from tests.costing.generated import laws
from tests.costing.generated.laws import pick

AREAS = ["north", "south", "east"]
LIMITS = [0, 125_000, 250_000, 500_000, 925_000, None]
MONEY_COLUMNS = ("value", "land", "earnings", "present", "above", "up_to", "total")


@dataclass(frozen=True)
class Variation:
    money: float = 1
    weight: float = 1
    splits_rows: bool = False
    is_indexed: bool = True


@dataclass(frozen=True)
class Law:
    duty: list
    surcharge: list
    """What the kind of buyer `additional` pays on top."""
    yearly: list
    keeps_present_tax: bool = True
    has_stock: bool = False
    has_kinds: bool = False

    @property
    def policy(self):
        duty = [part.written for part in self.duty] or 0
        policy = {"transaction_tax": duty}
        if self.has_kinds:
            additional = [part.written for part in (*self.duty, *self.surcharge)]
            policy["buyers"] = {"additional": additional} if self.surcharge else {}
        if self.has_stock:
            policy["property_tax"] = [part.written for part in self.yearly] or 0
            policy["keep_present_tax"] = self.keeps_present_tax
        return policy


@dataclass
class Case:
    """A spec whose reform `it` goes from `old` to `new`, and the rows of its files."""

    spec: dict
    old: Law
    new: Law
    other: Law
    """A third law, for going by two steps."""
    sales: pl.DataFrame | None = None
    homes: pl.DataFrame | None = None
    timing: dict = field(default_factory=dict)
    balance: dict = field(default_factory=dict)

    @property
    def has_rows(self):
        """Whether every file has a row for each sale or home, and not for each band."""
        frames = [frame for frame in (self.sales, self.homes) if frame is not None]
        return all("above" not in frame.columns for frame in frames)


def _values(rng, size):
    """Prices with heaps on round numbers, as real ones have."""
    values = np.exp(rng.normal(12.5, 0.65, size)).round(-2)
    return np.where(rng.random(size) < 0.15, rng.choice(laws.THRESHOLDS[:4], size), values)


def _table(rng, sets, size):
    rows = []
    for labels in sets:
        for place, share in enumerate([0.15, 0.35, 0.33, 0.13, 0.04]):
            low, high = LIMITS[place : place + 2]
            count = round(size * share * rng.uniform(0.5, 1.5) / len(sets)) + 1.0
            mean = low + ((high or 2.2 * low) - low) * rng.uniform(0.4, 0.6)
            rows.append({**labels, "above": low, "up_to": high, "n": count, "total": count * mean})
    return pl.DataFrame(rows)


def _sales(rng, has_segments, has_kinds):
    areas = AREAS[:2] if has_segments else AREAS[:1]
    kinds = ["standard", "additional"] if has_kinds else ["standard"]
    keys = {"buyer": "kind"} | ({"segment": "area"} if has_segments else {})
    if rng.random() < 0.5:
        sets = [{"area": area, "kind": kind} for area in areas for kind in kinds]
        keys |= {"above": "above", "up_to": "up_to", "sales": "n", "value": "total"}
        return _table(rng, sets, 400), keys
    size = 80
    columns = {"value": _values(rng, size), "n": rng.integers(1, 9, size).astype(float)}
    columns |= {"area": rng.choice(areas, size), "kind": rng.choice(kinds, size)}
    return pl.DataFrame(columns), keys | {"price": "value", "weight": "n"}


def _homes(rng):
    if is_table := rng.random() < 0.2:
        frame = _table(rng, [{"area": area} for area in AREAS], 10_000)
        value = (frame["total"] / frame["n"]).to_numpy()
        keys = {"above": "above", "up_to": "up_to", "homes": "n", "total_value": "total"}
    else:
        value = _values(rng, 120)
        frame = pl.DataFrame({"value": value, "area": rng.choice(AREAS, value.size)})
        frame = frame.with_columns(n=rng.integers(40, 120, value.size).astype(float))
        keys = {"value": "value", "weight": "n"}
    size = value.size
    frame = frame.with_columns(
        land=(value * rng.uniform(0.2, 0.6, size)).round(),
        earnings=(value / 5 * np.exp(rng.normal(0, 0.5, size))).round(),
        present=(3 * value**0.5 * rng.uniform(0.7, 1.3, size)).round(),
        age=rng.integers(25, 90, size),
        mills=rng.integers(3, 8, size),
        stay=rng.exponential(12, size).round(1),
    )
    keys |= {"tax": "present", "groups": ["area"]}
    if not is_table and rng.random() < 0.5:
        keys |= {"income": "earnings", "years_at_address": "stay"}
    return frame, keys


def _law(rng, money, features):
    segments = AREAS[:2] if features["segments"] else []
    count = pick(rng, 0, 1, 1, 2, 3) if features["duty"] else 0
    duty = [laws.duty_part(rng, money, segments) for _ in range(count)]
    has_surcharge = features["kinds"] and rng.random() < 0.6
    surcharge = [laws.Part(0.02, lambda c: 0.02 * c["value"])] if has_surcharge else []
    if not features["stock"]:
        return Law(duty, surcharge, [], has_kinds=features["kinds"])
    yearly = [laws.yearly_part(rng, money) for _ in range(pick(rng, 0, 1, 1, 2, 3))]
    yearly += [laws.relief(money)] if yearly and rng.random() < 0.25 else []
    return Law(duty, surcharge, yearly, bool(rng.random() < 0.6), True, features["kinds"])


def _parameters(rng, features):
    parameters = {"sales_response": pick(rng, 0, 6, 6, 12)}
    if features["sales"]:
        parameters["price_response"] = pick(rng, 0, 1, 2)
        parameters["bunching"] = {"share": pick(rng, 0, 2 / 3)}
        parameters |= {"switching": 15} if features["kinds"] and rng.random() < 0.5 else {}
    if features["stock"]:
        parameters["collected"] = pick(rng, 1, 1, 0.9)
        parameters["capitalisation"] = pick(rng, 0, 0, 0.5, 1) if features["duty"] else 0
        by_area = {"area": dict(zip(AREAS, (0.03, 0.05, 0.08), strict=True))}
        parameters["turnover"] = pick(rng, 0.05, by_area)
    return parameters


def _calendar(rng):
    calendar = {"years": 4}
    if rng.random() < 0.4:
        calendar |= {"start": pick(rng, "2027-04", "2026-11"), "fiscal_year_starts": 4}
    if rng.random() < 0.4:
        calendar |= {"price_growth": pick(rng, 0.02, 0.05), "since_data": pick(rng, 0, 1.5)}
        calendar["sales_growth"] = pick(rng, 0, 0.01)
    return calendar


def _timing(rng, has_stock):
    timing = {"announced": pick(rng, 0, 0, 0.5, 1), "phase_in": pick(rng, 0, 0, 0, 1)}
    timing |= {"lasts": 1.5} if rng.random() < 0.2 else {}
    if has_stock:
        timing |= {"credit": 5} if rng.random() < 0.2 else {}
        timing |= pick(rng, {}, {}, {}, {"at_next_sale": True}, {"at_next_sale": {"cap": 300}})
    return timing


def _balance(rng, new, has_stock):
    if not has_stock or rng.random() < 0.15:
        name = new.duty[0].written.get("name") if new.duty else None
        levy = {"balance_levy": name} if name else {}
        return {"balance": "transaction_tax", **levy} if new.duty else {}
    balance = {"balance": "property_tax"}
    names = [part.written["name"] for part in new.yearly]
    if "relief" in names or (names and rng.random() < 0.4):
        balance["balance_levy"] = names[0]
    return balance | ({"balance_within": "area"} if rng.random() < 0.2 else {})


def _saved(frame, path, variation):
    """Write the rows in the variation's units and order. Gives them as they were written."""
    amounts = [name for name in MONEY_COLUMNS if name in frame.columns]
    frame = frame.with_columns(pl.col(amounts) * variation.money)
    counts = [name for name in ("n", "total") if name in frame.columns]
    frame = frame.with_columns(pl.col(counts) * variation.weight)
    if variation.splits_rows:
        if "above" not in frame.columns:
            parts = [frame.with_columns(pl.col("n") * share) for share in (0.25, 0.75)]
            frame = pl.concat(parts)
        frame = frame.sample(fraction=1, shuffle=True, seed=1)
    frame.write_csv(path)
    return frame


def generate(seed, folder, variation=Variation()):
    """The case for a seed, with its files written into `folder`."""
    rng = np.random.default_rng(seed)
    money = variation.money
    has_sales, has_stock = pick(rng, (True, False), (False, True), (False, True), (True, True))
    features = {
        "sales": has_sales,
        "stock": has_stock,
        "duty": has_sales or rng.random() < 0.7,
        "segments": not has_stock and rng.random() < 0.5,
        "kinds": has_sales and rng.random() < 0.5,
    }
    old, new, other = (_law(rng, money, features) for _ in range(3))
    for law in () if variation.is_indexed else (old, new, other):
        for part in (*law.duty, *law.yearly):
            part.written.pop("indexed", None)
    if has_stock and rng.random() < 0.25:  # A reform of the duty alone.
        new = Law(new.duty, new.surcharge, old.yearly, old.keeps_present_tax, True, new.has_kinds)
    spec = {
        "model": "costing",
        "name": f"seed {seed}",
        "currency": "GBP",
        "policy": old.policy,
        "parameters": _parameters(rng, features),
        "calendar": _calendar(rng),
        "tables": {"margin": 100 * money},
    }
    case = Case(spec, old, new, other)
    case.timing = _timing(rng, has_stock)
    if isinstance(case.timing.get("at_next_sale"), dict):
        case.timing["at_next_sale"] = {"cap": 300 * money}
    case.balance = _balance(rng, new, has_stock)
    folder.mkdir(exist_ok=True)
    if has_sales:
        frame, keys = _sales(rng, features["segments"], features["kinds"])
        case.sales = _saved(frame, folder / "sales.csv", variation)
        spec["data"] = {"file": str(folder / "sales.csv"), **keys}
    if has_stock:
        frame, keys = _homes(rng)
        case.homes = _saved(frame, folder / "homes.csv", variation)
        spec["stock"] = {"file": str(folder / "homes.csv"), **keys}
        if not features["duty"] and rng.random() < 0.5:
            spec["stock"]["frozen"] = True
    spec["reforms"] = _reforms(case)
    if has_stock and "price_growth" in spec["calendar"]:
        rates = {"land": 0.06, "mills": 0, "earnings": 0.03}
        used = str([law.policy for law in (old, new, other)])
        spec["calendar"]["growth"] = {name: rate for name, rate in rates.items() if name in used}
    return case


def _reforms(case):
    old, new, other = (law.policy for law in (case.old, case.new, case.other))
    return {
        "it": {"policy": new},
        "timed": {"policy": new, "timing": case.timing},
        "balanced": {"policy": new, "timing": case.timing, **case.balance},
        "nothing": {"policy": old, "timing": case.timing},
        "back": {"baseline": {"policy": new}, "policy": old},
        "first-step": {"policy": other},
        "second-step": {"baseline": {"policy": other}, "policy": new},
    }
