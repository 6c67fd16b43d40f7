"""The example `wales`, against sums over the published table that it reads."""

import numpy as np
import polars as pl
import pytest
from pytest import approx

import housingcli
from housingcli.cli.init import init
from housingcli.data.text.band_labels import band_of
from housingcli.run.examples import FOLDER

FILE = FOLDER / "data/wales_ltt_2019_20.csv"


def published(kind, measure):
    """Each priced band's upper limit and figure."""
    rows = pl.read_csv(FILE).filter(TransactionTypeDescription=kind, MeasureCodeDescription=measure)
    rows = rows.filter(pl.col("ValueBinDescription") != "£0")
    tops = np.array([band_of(label)[1] for label in rows["ValueBinDescription"]])
    return tops, rows["DataValue"].cast(pl.Float64, strict=False).fill_null(0).to_numpy()


def test_it_gives_the_published_totals_with_no_warning():
    result = housingcli.solve("wales")
    assert result.results["sales"] == approx(55_350 - 340)
    assert result.results["revenue"] == approx(156.4e6, rel=1e-4)
    assert not result.warnings


def test_the_shares_of_higher_rate_buyers_are_the_tables():
    steps = housingcli.load_spec("wales").spec.parameters.buyer_shares["additional"].share
    limits = [*(step.above for step in steps), np.inf]

    def sales(kind):
        tops, counts = published(kind, "Number of transactions")
        return np.bincount(np.searchsorted(limits, tops) - 1, counts)

    shares = sales("Higher rates residential") / sales("Residential")
    assert [step.value for step in steps] == approx(shares, abs=5e-4)


def test_the_holidays_static_cost_is_the_main_rate_buyers_saving():
    def saving(kind):
        tops, counts = published(kind, "Number of transactions")
        values = 1e6 * published(kind, "Property value taxed (£ million)")[1]
        inside = (tops > 180_000) & (tops <= 250_000)
        relieved = (values - 180_000 * counts)[inside].sum() + 70_000 * counts[tops > 250_000].sum()
        return 0.035 * relieved

    result = housingcli.counterfactual("wales", overrides={"calibration.anchor": False})
    # The example gives higher-rate buyers the same prices as others within each range.
    expected = saving("Residential") - saving("Higher rates residential")
    assert result.results["static_change"] == approx(-expected, rel=0.01)


@pytest.mark.parametrize(("name", "sales"), [("2019_20", 55_010), ("monthly", 57_720)])
def test_init_reads_the_welsh_tables_as_published(tmp_path, name, sales):
    init(FOLDER / f"data/wales_ltt_{name}.csv", tmp_path / "a.yaml")
    assert housingcli.solve(tmp_path / "a.yaml").results["sales"] == approx(sales)
