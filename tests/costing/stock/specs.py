"""Small stocks of homes, and the reference cases, as specs."""

import numpy as np
import polars as pl

from housingcli.run.examples import FOLDER

DATA = FOLDER / "data"
SWAP = {"policy": {"transaction_tax": 0}, "balance": "property_tax"}
BOTH = {"policy": {"transaction_tax": 0, "keep_present_tax": False}, "balance": "property_tax"}
SALES = {
    "file": str(DATA / "sdlt_2024_25_by_buyer.csv"),
    **{"buyer": "buyer", "above": "price_above", "up_to": "price_up_to", "sales": "transactions"},
    **{"value": "value_gbp_m", "receipts": "receipts_gbp_m"},
    "scale": {"value": 1e6, "receipts": 1e6},
}
ENGLISH_HOMES = {
    "file": str(DATA / "england_stock_modelled.csv"),
    **{"value": "value", "weight": "homes", "tax": "council_tax", "groups": ["region", "code"]},
    "modelled": True,
}


def roll(rows=400, seed=0, areas=4):
    """Homes whose bills rise more slowly than their values, and differ by area."""
    rng = np.random.default_rng(seed)
    area = rng.integers(areas, size=rows)
    value = np.exp(rng.normal(12.3 + 0.6 * area / areas, 0.6)).round()
    bill = (3 * value**0.55 * np.exp(rng.normal(-0.3 * area / areas, 0.25))).round()
    return pl.DataFrame(
        {
            "value": value,
            "bill": bill,
            "land": (value * rng.uniform(0.2, 0.7, rows)).round(),
            "income": (value / 5 * np.exp(rng.normal(0, 0.5, rows))).round(),
            "area": pl.Series([f"area {n}" for n in range(areas)]).gather(area),
        }
    )


def stated(homes, reform=SWAP, duty=0.02, **parameters):
    """A complete spec with these homes, and one reform called `r`."""
    names, codes = np.unique(homes["area"].to_numpy(), return_inverse=True)
    return {
        "model": "costing",
        "currency": "GBP",
        "homes": {
            "value": homes["value"].to_list(),
            "tax": homes["bill"].to_list(),
            "bases": {"land": homes["land"].to_list()},
            "groups": {"area": {"names": names.tolist(), "codes": codes.tolist()}},
        },
        "parameters": {"turnover": 0.05, "sales_response": 6, **parameters},
        "policy": {"transaction_tax": duty},
        "reforms": {"r": reform},
    }


def from_file(folder, rows, reform=BOTH, **stock):
    """A spec that reads these rows from a file. A key given as None is left out."""
    rows.write_csv(folder / "homes.csv")
    keys = {"file": str(folder / "homes.csv"), "value": "value", "tax": "bill", **stock}
    return {
        "model": "costing",
        "currency": "GBP",
        "stock": {key: column for key, column in keys.items() if column is not None},
        "parameters": {"turnover": 0.05},
        "policy": {"transaction_tax": 0.02},
        "reforms": {"r": reform},
    }


def row_of(table, name):
    columns = table.to_dict()
    place = next(iter(columns.values())).index(name)
    return {key: values[place] for key, values in columns.items()}
