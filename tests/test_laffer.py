"""The shared driver, on markets whose curves have closed forms."""

import math

import numpy as np
import pytest

from housingcli.errors import SolverError
from housingcli.models.common.laffer import step_from_baseline, trace_curve
from housingcli.models.common.laffer_report import (
    cost_sentence,
    curve_diagnostics,
    laffer_brief,
    laffer_table,
    peak_sentence,
    relative_sales_column,
    sales_sentence,
    tax_response_of,
)
from housingcli.models.common.market import Market, Outcome
from housingcli.numerics.fifths import fifth_means, fifth_shares
from housingcli.results.figure import Axis
from housingcli.results.findings import Diagnostics
from housingcli.results.units import PLAIN

RATES = np.linspace(0, 0.2, 11).round(10).tolist()


class Toy(Market):
    """Sales are exp(-8 tax), so revenue peaks at 1/8, and the burden is the lost surplus."""

    own_level = 0.03

    def __init__(self, fails=lambda tax: False, bumps=lambda tax: 1.0, has_notches=False):
        self.fails, self.bumps, self.has_notches = fails, bumps, has_notches

    def solve(self, level, near):
        if self.fails(level):
            raise SolverError("No luck.")
        sales = math.exp(-8 * level) * self.bumps(level)
        return Outcome(level, level, level * sales, level * sales, sales, 1 - level, None)

    def burden(self, outcome):
        return (1 - outcome.sales) / 8 - outcome.revenue, None


def warnings_of(curve):
    return curve_diagnostics(curve, lambda _: Diagnostics(), lambda _: Diagnostics()).warnings


def test_the_peak_sales_and_costs_match_the_closed_form():
    curve = trace_curve(Toy(), RATES)
    assert curve.peak_search.peak.level == pytest.approx(1 / 8, abs=1e-5)
    assert not curve.peak_search.is_sawtooth
    assert curve.relative_sales == pytest.approx(np.exp(-8 * (np.array(RATES) - 0.03)))
    assert curve.average_cost_of_funds[1] == pytest.approx(math.expm1(0.16) / 0.16)
    assert np.isnan(curve.marginal_cost_of_funds[6:]).all()
    fine = trace_curve(Toy(), [0.05, 0.050001])
    assert fine.marginal_cost_of_funds[0] == pytest.approx(1 / (1 - 8 * 0.05), rel=1e-4)


def test_a_failed_rate_leaves_the_other_rows_standing():
    curve = trace_curve(Toy(fails=lambda tax: tax in (0, 0.04)), RATES)
    assert curve.along("level").tolist() == [tax for tax in RATES if tax not in (0, 0.04)]
    assert curve.peak_search.peak.level == pytest.approx(1 / 8, abs=1e-5)
    assert warnings_of(curve) == (
        "The table has no row for a tax of 0%, a tax of 4%. At a tax of 0%: No luck.",
    )
    with pytest.raises(SolverError, match="At a tax of 0%: No luck"):
        trace_curve(Toy(fails=lambda tax: True), RATES)


def test_no_peak_is_claimed_where_the_model_has_no_solution():
    curve = trace_curve(Toy(fails=lambda tax: 0.101 < tax < 0.139), RATES)
    assert curve.peak_search.peak is None
    assert "No revenue peak is claimed" in peak_sentence(curve, str)


@pytest.mark.parametrize("top", [0.05, 0.07, 0.1, 0.2])
def test_a_tooth_is_no_peak(top):
    market = Toy(bumps=lambda tax: 1 - 0.1 * (tax // 0.011 % 2), has_notches=True)
    curve = trace_curve(market, np.linspace(0.01, top, 9).tolist())
    highest = max(market.solve(tax, None).revenue for tax in np.linspace(0, 0.5, 20_001))
    assert "sawtooth" in peak_sentence(curve, str)
    if top < 0.12:
        assert curve.peak_search.peak is None
    else:
        assert curve.peak_search.peak.revenue == pytest.approx(highest, rel=1e-4)


def test_a_second_hump_past_the_range_is_found():
    curve = trace_curve(Toy(bumps=lambda tax: 2.0 if tax > 0.16 else 1.0), RATES[:8])
    assert curve.peak_search.peak is None
    assert "higher outside this range: at 17.5%" in peak_sentence(curve, str)


def test_a_response_is_the_step_between_two_rows():
    response = tax_response_of(step_from_baseline(Toy(), 1e-6), Diagnostics())
    assert response.volume_change == pytest.approx(-8e-6, rel=1e-4)
    assert response.cost_per_revenue == pytest.approx(0.24 / (1 - 0.24), rel=1e-4)
    past = tax_response_of(step_from_baseline(Toy(), 0.5), Diagnostics())
    assert (past.cost_per_revenue, past.absent) == (
        None,
        {"cost_per_revenue": "past the revenue peak"},
    )


def test_the_sentences_give_the_closed_forms():
    curve = trace_curve(Toy(), [0.01, 0.03, 0.04, 0.11])
    # Sales fall by 1 - exp(-0.8), and households lose the area under the demand curve.
    assert sales_sentence(curve) == "As the tax goes from 1% to 11%, sales fall by 55%."
    low, high = math.exp(-0.24), math.exp(-0.32)
    cost = 100 * (low - high) / 8 / (0.04 * high - 0.03 * low)
    assert cost_sentence(curve, "GBP") == (
        f"As the tax goes from 3% to 4%, each extra £100 raised costs households £{cost:.0f}."
    )
    rising = trace_curve(Toy(bumps=lambda tax: math.exp(16 * tax)), [0.0, 0.05])
    assert sales_sentence(rising).endswith("sales rise by 49%.")
    assert cost_sentence(trace_curve(Toy(), [0.15, 0.16]), "GBP") == ""
    assert sales_sentence(trace_curve(Toy(), [0.1])) == ""


def test_the_brief_has_the_peak_and_both_ends_of_the_curve():
    curve = trace_curve(Toy(), RATES)
    table = laffer_table(curve, Axis("Tax"), PLAIN, [relative_sales_column(curve)], "")
    brief = laffer_brief(curve, table, PLAIN, {"relative_sales": ("Sales", PLAIN)})
    peak = {number.key: number.value for number in brief.numbers}
    assert peak == pytest.approx({"peak_tax": 1 / 8, "peak_revenue": 1 / 8 / math.e}, abs=1e-5)
    assert brief.tables[0]["tax"] == RATES[::2]
    assert brief.tables[0]["relative_sales"] == table["relative_sales"][::2]


def test_a_group_that_straddles_two_fifths_is_divided():
    assert fifth_means(np.array([0.0, 10.0])) == pytest.approx([0, 0, 5, 10, 10])
    mass = np.random.default_rng(0).random(37)
    assert fifth_shares(np.arange(37.0) % 6, mass) @ mass == pytest.approx([mass.sum() / 5] * 5)
