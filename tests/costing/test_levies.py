"""Named levies and indexing, in the law itself."""

import numpy as np
import pytest

from housingcli.errors import InputError
from housingcli.models.costing.solver.comparison import side_of
from housingcli.models.costing.solver.law import Statute
from housingcli.models.costing.solver.ledger import tally
from housingcli.models.costing.solver.levies import revenue_by_levy
from housingcli.models.costing.solver.setup import build_economy
from housingcli.models.costing.spec import CostingSpec
from housingcli.models.costing.spec.sales import SalesLaw
from housingcli.parsing.messages import validate
from housingcli.run.loader import load_spec

CITY = {"name": "city", "kind": "slab", "bands": [{"at_or_above": 1e5, "rate": 0.02}]}
STATE = {"name": "state", "rate": 0.01, "paid_by": "seller", "anchored": False}


def statute(*parts):
    return Statute.of(validate(SalesLaw, {"transaction_tax": list(parts)}), ["standard"])


def tax(law, price):
    return float(law.taxes["standard"](price))


def test_an_indexed_part_grows_and_the_others_stay():
    relieved = CITY | {"indexed": 0.1, "relief": {"rebate": 500}}
    law = statute(relieved, CITY).after(2)
    assert tax(law, 120_000) == pytest.approx(2400)
    assert tax(law, 1e5 * 1.1**2) == pytest.approx(2 * 2420 - 605)


def test_a_law_with_nothing_indexed_stays_the_same_object():
    law = statute(CITY, STATE)
    assert law.after(3) is law


def test_indexing_and_names_survive_scaling_adding_and_phasing():
    old = statute(STATE, "england-2025")
    law = old.towards(statute(CITY | {"indexed": 0.1}).scaled(2).plus(0.04), 0.25).after(1)
    taxes = {name: tax(levy, 105_000) for name, levy in law.by_levy().items()}
    assert taxes == pytest.approx({"state": 787.5, "england": 0, "city": 0, "duty": 1050})
    assert tax(law.by_levy()["city"], 2e5) == pytest.approx(2000)
    assert law.unanchored["standard"].on_seller(1e5) == pytest.approx(750)


def test_levies_add_up_to_the_ledger():
    band = {"above": 5e4, "up_to": 3e5, "sales": 100, "mean_price": 1.5e5}
    base = {"bands": [band | {"receipts": 2e5, "anchor": 0.7}]}
    parameters = {"sales_response": 6, "price_response": 2}
    document = {"model": "costing", "base": base, "parameters": parameters}
    old = validate(CostingSpec, document | {"policy": {"transaction_tax": [CITY, 0.01]}})
    new = old.changed(policy={"transaction_tax": [STATE, CITY | {"scale": 2}]})
    economy = build_economy(old)
    sides = side_of(old, economy), side_of(new, economy)
    levies = revenue_by_levy(economy, *sides)
    total = tally(economy, *sides).summed()
    assert list(levies) == ["city", "duty", "state"]
    sums = np.sum([list(vars(levy).values()) for levy in levies.values()], axis=0)
    assert sums == pytest.approx([total.old.revenue, total.new.revenue, total.static])
    assert levies["state"].revenue == pytest.approx(0.01 * total.new.value)


@pytest.mark.parametrize("example", ["finland", "milwaukee-moves", "helsinki", "australia-policy"])
@pytest.mark.parametrize(("key", "value"), [("segments", ["home"]), ("indexed", 0.02)])
def test_other_models_refuse_segments_and_indexing(example, key, value):
    spec = load_spec(example).spec
    part = {"name": "city", "rate": 0.02}
    reform = {"policy": {"transaction_tax": part | {key: value}}}
    spec = spec.changed(policy={"transaction_tax": part}, reforms={"trial": reform})
    with pytest.raises(InputError, match=f"has `{key}`, but the {spec.model} model"):
        spec.sides_of("trial")
