"""Totals, cash flows and tax bands."""

import numpy as np
import pytest
from pytest import approx

import housingcli
from housingcli import InputError


def test_totals_cover_the_households_that_trimming_leaves():
    found = housingcli.solve("milwaukee")
    results, annuity = found.results, sum(1.05**-year for year in range(10))
    assert results["households"] == approx(0.95 * 405_145)
    assert results["total_sales"] == approx(results["households"] * 0.33 / 10)
    assert results["cash_revenue"] == approx(results["revenue"] * annuity / 10)
    assert results["total_cash_revenue"] == approx(results["households"] * results["cash_revenue"])
    assert housingcli.solve(found.calibrated).results == results
    unweighted = housingcli.solve("milwaukee", overrides={"data.weight": None})
    assert "total_sales" not in unweighted.results and "no totals" in " ".join(unweighted.warnings)
    assert "total_sales" not in housingcli.solve("helsinki").results


def test_a_large_miss_of_actual_totals_is_a_warning():
    own = housingcli.solve("milwaukee").results
    actual = {"sales": own["total_sales"], "receipts": 2 * own["total_cash_revenue"]}
    found = housingcli.solve("milwaukee", overrides={"calibration.actual": actual})
    assert found.tables["actual"]["ratio"] == approx([1, 0.5])
    assert "finds 50% of actual receipts, so" in " ".join(found.warnings)
    with pytest.raises(InputError, match="households: is needed"):
        housingcli.solve("helsinki", overrides={"calibration.actual": actual})
    with pytest.raises(InputError, match="needs a survey"):
        housingcli.solve("helsinki", overrides={"parameters.households": "weights"})


def test_bands_add_up_to_the_market():
    bands = housingcli.solve("ontario").tables["bands"]
    assert [
        sum(filter(None, bands[key])) for key in ("types", "share_of_sales", "share_of_duty")
    ] == approx([100, 1, 1])
    gains = housingcli.welfare("ontario", "flat")
    table = gains.tables["bands"]
    by_band = np.dot(table["types"], [gain or 0 for gain in table["welfare_gain"]]) / 100
    assert by_band == approx(gains.results["welfare_gain"])
    assert "bands" not in housingcli.solve("helsinki").tables


@pytest.mark.parametrize(
    ("above", "headline", "warning"),
    [
        (6e5, "tax rise is largest on homes above C$2m", None),
        (2e6, "2 house types, too few", "affects only thin bands"),
        (2e7, "no house type, in the band over 20,000,000", "has no house type"),
    ],
)
def test_the_band_that_a_reform_hits_is_in_the_headline(above, headline, warning):
    law = ["ontario-2017", {"kind": "marginal", "bands": [{"above": above, "rate": 0.02}]}]
    found = housingcli.counterfactual(
        "ontario", "top", overrides={"reforms.top.policy.transaction_tax": law}
    )
    assert headline in found.findings.answer
    assert [warning in text for text in found.warnings] == [True] * bool(warning)
