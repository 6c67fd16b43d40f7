"""Small specs on HMRC's published tables."""

import housingcli
from housingcli.run.examples import FOLDER

BY_BAND = FOLDER / "data/sdlt_2024_25_by_price_band.csv"
ADDITIONAL = FOLDER / "data/sdlt_2024_25_additional_dwellings.csv"
COLUMNS = {
    "above": "price_above",
    "up_to": "price_up_to",
    "sales": "transactions",
    "value": "value_gbp_m",
    "scale": {"value": 1e6},
}


def spec_of(data, law="uk-marginal-2022", **edits):
    source = "base" if "file" not in data else "data"
    document = {
        "model": "costing",
        "currency": "GBP",
        source: data | ({"file": str(data["file"])} if source == "data" else {}),
        "parameters": {"sales_response": 6, "price_response": 2},
        "policy": {"transaction_tax": law},
    }
    return housingcli.load_spec(document, edits)


def individuals(law="uk-marginal-2022", **edits):
    return spec_of({"file": BY_BAND, "where": {"buyer": "individuals"}, **COLUMNS}, law, **edits)


def costed(spec, law, command=housingcli.counterfactual, path=False, **reform):
    reforms = {"new": {"policy": {"transaction_tax": law}, **reform}}
    return command(spec, "new", path=path, overrides={"reforms": reforms})


def two_kinds(law="uk-marginal-2022", **edits):
    data = {"file": BY_BAND, "buyer": "buyer", "where": {"buyer": ["individuals", "other"]}}
    return spec_of(data | COLUMNS, law, **edits)


def reformed(spec, policy, command=housingcli.counterfactual, path=False, **reform):
    return command(
        spec, "new", path=path, overrides={"reforms": {"new": {"policy": policy, **reform}}}
    )


def slab(above, rate, **keys):
    return {"kind": "slab", "bands": [{"above": above, "rate": rate}], **keys}
