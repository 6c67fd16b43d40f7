"""A register of several years. All figures here are made up."""

from datetime import date

import pytest
from pytest import approx

from housingcli import InputError
from housingcli.data.sales.request import SalesFile
from housingcli.parsing.messages import validate
from tests.data.sales import read_text

ROWS = "price,date,hpi,n\n200000,2022-01-15,80,1\n200000,2023-07-02,90,2\n300000,2024-12-30,100,3\n"


def read(tmp_path, text=ROWS, **keys):
    return read_text(tmp_path, text, **{"price": "price", "date": "date"} | keys)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"price_index": {2022: 80, 2023: 90, 2024: 100}}, [0.8, 0.9, 1]),
        ({"price_index": "hpi"}, [0.8, 0.9, 1]),
        ({"price_index": "hpi", "weight": "n", "base_year": 2022}, [1, 1.125, 1.25]),
        (
            {"price_index": {"2022-01": 80, "2023-Q3": 90, "2024-11": 98, "2024-12": 102}},
            [0.8, 0.9, 1.02],
        ),
        ({"price_index": "5%"}, [1.05 ** (months / 12) for months in (-29.5, -11.5, 5.5)]),
    ],
)
def test_each_sale_has_its_index_and_keeps_its_price(tmp_path, keys, expected):
    sample = read(tmp_path, **keys)
    assert sample.columns["price"].tolist() == [2e5, 2e5, 3e5]
    assert sample.columns["price_index"] == approx(expected)
    assert (sample.first_sale, sample.last_sale) == (date(2022, 1, 15), date(2024, 12, 30))
    assert not any("pooled" in warning for warning in sample.report.warnings)


def test_several_years_with_no_index_get_a_warning(tmp_path):
    sample = read(tmp_path, years=3)
    assert "price_index" not in sample.columns
    assert "data.price_index" in sample.report.warnings[0]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"price_index": {2023: 90, 2024: 100}}, "no level for sales in 2022-01"),
        ({"price_index": "hpi", "base_year": 2025}, "no level for 2025"),
        ({"price_index": {"2023-24": 90}}, "is no year, quarter or month"),
        ({"price_index": {2023: 90, "2023-04": 91}}, "overlap"),
        ({"price_index": {2023: 0}}, "above zero"),
        ({"price_index": "5%", "date": None}, "needs `date`"),
        ({"base_year": 2024}, "needs `price_index`"),
    ],
)
def test_a_faulty_index_is_refused(tmp_path, keys, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, **keys)


@pytest.mark.parametrize("key", [{"since": "2024-01-01"}, {"years": 2}, {"price_index": "5%"}])
def test_a_variant_with_another_period_or_index_reads_the_file_again(key):
    keys = {"file": "sales.csv", "price": "price", "date": "date"}
    plain, other = (validate(SalesFile, k).request() for k in (keys, keys | key))
    assert plain.reads_like(plain) and not plain.reads_like(other)
