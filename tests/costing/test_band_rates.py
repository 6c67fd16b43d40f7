"""`laffer --band` changes one band's rate for every kind of buyer who pays that band."""

import pytest

import housingcli

BANDS = {"kind": "marginal", "bands": [{"above": 0, "rate": 0.01}, {"above": 2e5, "rate": 0.04}]}
ONE_SALE = {"price": [300_000], "sales": [1]}


@pytest.mark.parametrize(
    ("own_law", "change"),
    [
        pytest.param([BANDS, 0.03], 2000, id="a surcharge on the standard rates follows them"),
        pytest.param(BANDS | {"rates": {"200000": 0.02}}, 1000, id="a rate of its own stays"),
        pytest.param(0.03, 1000, id="a flat rate stays"),
    ],
)
def test_a_point_on_a_band_reaches_each_buyer_who_pays_its_rate(own_law, change):
    """Each of the two sales has 100,000 in the band, so a point on it is worth 1,000."""
    spec = {
        "model": "costing",
        "base": {"prices": {"standard": ONE_SALE, "additional": ONE_SALE}},
        "parameters": {"sales_response": 0},
        "policy": {"transaction_tax": BANDS, "buyers": {"additional": own_law}},
    }
    before, after = housingcli.laffer(spec, [0.04, 0.05], band=200_000).tables["laffer"]["revenue"]
    assert after - before == pytest.approx(change)
