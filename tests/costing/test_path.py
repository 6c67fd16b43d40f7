import numpy as np
import pytest
from pytest import approx

import housingcli
from housingcli import InputError
from tests.costing.tables import costed, individuals

SALES, VALUE = 925_200, 335_515e6


def months(spec, law, **timing):
    table = costed(spec, law, path=True, timing=timing).tables["path"]
    return {key: np.array(values) for key, values in table.to_dict().items()}


def flat(**edits):
    return individuals(0.02, **{"parameters.price_response": 0} | edits)


def test_a_rise_with_notice_pulls_sales_forward_in_closed_form():
    path, share = months(flat(), 0.03, announced=0.25), 1 - np.exp(-0.3)
    after = np.exp(-0.06)
    assert path["year"][:2] == approx([0, 1 / 12])
    assert path["sales"][:5] / SALES == approx(
        [1, 1, 1 + share * after, (1 - share) * after, after]
    )
    assert path["revenue"][2:4] == approx(np.array([0.02, 0.03]) * path["value"][2:4])


def test_a_cut_with_notice_makes_sales_wait_but_not_before_it_is_known():
    path = months(flat(**{"parameters.retiming_months": 3}), 0.01, announced=2 / 12)
    share = 1 - np.exp(-0.3)
    assert path["sales"][:3] / SALES == approx([1 - share, 1 - share, np.exp(0.06) + 2 * share])


@pytest.mark.parametrize(
    "timing",
    [
        {"announced": 0.3},
        {"lasts": 0.75},
        {"announced": 0.1, "lasts": 0.1},
        {"announced": 0.5, "phase_in": 1, "lasts": 1.3},
    ],
)
def test_retiming_keeps_the_sum_of_sales(timing):
    """The flat rate is a rise for some sales and a cut for others, so they move both ways."""
    moved, still = (
        months(
            individuals(**{"parameters.retiming": r, "parameters.retiming_months": 2}),
            0.025,
            **timing,
        )
        for r in (60, 0)
    )
    assert moved["sales"].sum() == approx(still["sales"].sum(), rel=1e-12)
    assert np.abs(moved["sales"] - still["sales"]).max() > 0.05 * SALES and moved["sales"].min() > 0


def test_a_long_holiday_is_a_permanent_cut_while_it_lasts():
    """With a price response of one, no part of it is the duty on future sales."""
    spec = individuals(**{"parameters.price_response": 1})
    permanent = costed(spec, "uk-slab-2014").results
    path = months(spec, "uk-slab-2014", lasts=3)
    for key in ("revenue", "sales", "mean_price"):
        assert path[key][:35] == approx(permanent["reform"][key])
        assert path[key][37:] == approx(permanent["baseline"][key])


def test_a_phase_in_moves_the_rate_evenly_and_the_first_year_has_its_own_response():
    path = months(flat(**{"parameters.first_year_sales_response": 3}), 0.04, phase_in=2)
    rates = 0.02 + 0.02 * np.minimum((np.arange(60) + 0.5) / 24, 1)
    assert path["average_rate"] == approx(rates)
    assert path["sales"] == approx(SALES * np.exp(-np.repeat([3, 6], [12, 48]) * (rates - 0.02)))


def test_growth_drags_sales_into_higher_bands_and_years_add_up():
    calendar = {
        "start": "2025-11",
        "fiscal_year_starts": 4,
        "price_growth": 0.04,
        "sales_growth": 0.01,
    }
    result = costed(individuals(calendar=calendar), 0.03, path=True, timing={"announced": 0.417})
    path, years = result.tables["path"], result.tables["fiscal_years"]
    assert path["month"][5] == "2026-04" and path["reform_share"][4:6] == [0, 1]
    assert years["fiscal_year"][:2] == ["2025-26", "2026-27"] and years["static_change"][0] == 0
    assert years["revenue"][1] == approx(sum(path["revenue"][5:17]) / 12)
    value = np.array(path["baseline_sales"]) * path["baseline_mean_price"]
    assert value == approx(VALUE * (1.04 * 1.01) ** (np.array(path["year"]) + 1 / 24))
    assert np.all(np.diff(path["baseline_revenue"] / value) > 0)
    assert result.results["path_revenue_change"] == approx(sum(years["revenue_change"]))


def test_a_calendar_that_ends_too_soon_is_refused():
    with pytest.raises(InputError, match="needs 3 fiscal years"):
        months(flat(**{"calendar.years": 2}), 0, lasts=2)


def test_a_holiday_has_a_path_unasked_in_both_commands():
    for command in (housingcli.counterfactual, housingcli.welfare):
        result = command("england", "holiday")
        assert result.figures[-1].name == "path" and "While it lasts" in result.findings.answer
        assert result.tables["path"]["reform_share"][8:10] == [1, 0]
