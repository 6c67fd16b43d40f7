"""Properties that every `costing` must have, and that need no reference values."""

from functools import cached_property

import numpy as np
from pytest import approx

import housingcli
from housingcli import SolverError
from housingcli.run.engine import execute
from housingcli.run.tasks import Task
from tests.costing.generated.answers import every_sentence_is_true
from tests.costing.generated.laws import THRESHOLDS
from tests.costing.generated.specs import Variation, generate

TOLERANCE = 2e-6
"""As a share of revenue. The sums over a table's bands are exact to about 1e-9, but to about 1e-6
where a price response meets a notch."""


class Trial:
    """One generated case, with the runs that several properties share."""

    def __init__(self, seed, folder):
        self.seed, self.folder = seed, folder
        self.case = generate(seed, folder / "plain")
        self.fit = housingcli.calibrate(self.case.spec)
        self.spec = self.fit.calibrated
        self._results = {}

    def run(self, reform, command="counterfactual", path=False):
        key = reform, command, path
        if key not in self._results:
            self._results[key] = execute(self.spec, None, Task(command, reform, path=path))
        return self._results[key]

    def change(self, reform):
        return self.run(reform).results["revenue_change"]

    @cached_property
    def size(self):
        """An amount of revenue that is typical of this case."""
        results = self.run("it").results
        worth = results["baseline"]["value"] * (1e-3 if self.spec.has_stock else 1e-2)
        return max(results["baseline"]["revenue"], results["reform"]["revenue"], worth)

    def close_to(self, expected, factor=1):
        return approx(expected, abs=TOLERANCE * self.size * factor, rel=0)

    def yearly_changes(self, reform):
        return self.run(reform, path=True).tables["fiscal_years"]["revenue_change"]


def a_null_reform_changes_nothing(trial):
    results = trial.run("nothing", "welfare", path=True).results
    keys = ("revenue_change", "net_gain", "winners_share", "losers_share", "path_revenue_change")
    assert [results[key] for key in keys[:2]] == trial.close_to([0, 0])
    assert [results[key] for key in keys[2:4]] == approx([0, 0], abs=1e-9)
    assert results[keys[4]] == trial.close_to(0)


def a_reform_reverses(trial):
    there, back = (trial.run(name, "welfare").results for name in ("it", "back"))
    for key in ("revenue_change", "net_gain"):
        assert back[key] == trial.close_to(-there[key]), key
    if trial.spec.has_stock:
        years = np.array(trial.yearly_changes("it"))
        assert trial.yearly_changes("back") == trial.close_to(-years)


def two_steps_add_up(trial):
    case = trial.case
    yearly_taxes = {
        str(law.policy | {"transaction_tax": 0, "buyers": 0})
        for law in (case.old, case.new, case.other)
    }
    if trial.spec.parameters.price_response and len(yearly_taxes) == 2:
        return "The price response applies to only one of the three reforms."
    steps = trial.change("first-step") + trial.change("second-step")
    assert steps == trial.close_to(trial.change("it"))


def _same_in(trial, variation):
    spec = generate(trial.seed, trial.folder / "varied", variation).spec
    factor = variation.money * variation.weight
    plain = trial.run("timed", "welfare", path=True).results
    varied = housingcli.welfare(spec, "timed", path=True).results
    for key in ("revenue_change", "net_gain", "path_revenue_change"):
        assert varied[key] == trial.close_to(factor * plain[key], 5 * factor), key
    for key in ("winners_share", "losers_share"):
        assert varied[key] == approx(plain[key], abs=1e-5), key


def units_and_weights_do_not_matter(trial):
    _same_in(trial, Variation(money=10, weight=3))


def the_order_and_splitting_of_rows_do_not_matter(trial):
    _same_in(trial, Variation(splits_rows=True))


def parts_add_up(trial):
    result = trial.run("it")
    results, tables = result.results, result.tables
    totals = {
        "baseline_revenue": results["baseline"]["revenue"],
        "revenue": results["reform"]["revenue"],
        "revenue_change": results["revenue_change"],
        "static_change": results["static_change"],
    }
    for name in tables.keys() & {"levies", "segments"}:
        for key, total in totals.items():
            assert sum(tables[name][key]) == trial.close_to(total), (name, key)
    has_unmatched_duty = any("no table by value" in warning for warning in result.warnings)
    for name in tables.keys() & {"bands", "buyers", "by_value", "by_area", "by_income"}:
        # A change of under 0.1% in the duty that matches no home gets no warning.
        slack = 1e-3 / TOLERANCE if trial.spec.has_stock and trial.spec.has_sales else 1
        change = sum(tables[name]["revenue_change"])
        assert has_unmatched_duty or change == trial.close_to(results["revenue_change"], slack)
    path = trial.run("timed", path=True)
    years = path.tables["fiscal_years"]
    assert sum(years["revenue_change"]) == trial.close_to(path.results["path_revenue_change"])


def a_path_without_growth_settles_on_the_full_year(trial):
    case = generate(trial.seed, trial.folder / "varied", Variation(is_indexed=False))
    timing = {key: case.timing[key] for key in ("announced", "phase_in")}
    reforms = {"timed": {"policy": case.new.policy, "timing": timing}}
    spec = case.spec | {"calendar": {"years": 4}, "reforms": reforms}
    result = housingcli.counterfactual(spec, "timed", path=True)
    last_year = result.tables["fiscal_years"]["revenue_change"][-1]
    assert last_year == trial.close_to(result.results["revenue_change"])


def the_laffer_curve_agrees_with_a_counterfactual(trial):
    spec = trial.spec
    if not spec.has_stock:
        row = housingcli.laffer(spec, [0.03]).tables["laffer"]
        reform = housingcli.counterfactual(spec, tax=0.03).results["reform"]
        assert row["revenue"][0] == trial.close_to(reform["revenue"])
        return None
    if spec.homes.frozen:
        return "A frozen stock has no duty."
    parts = [{"name": "added", "rate": 0.01}, *(part.written for part in trial.case.old.yearly)]
    policy = {"transaction_tax": 0.01, "buyers": {}, "property_tax": parts}
    reform = {"policy": policy, "balance": "property_tax", "balance_levy": "added"}
    try:
        results = housingcli.welfare(spec, "r", overrides={"reforms.r": reform}).results
    except SolverError:
        return "No yearly tax holds revenue."
    row = housingcli.laffer(spec, [0.01]).tables["laffer"]
    assert row["property_tax"][0] == approx(results["balancing_rate"], abs=1e-8)
    assert row["net_gain"][0] == trial.close_to(results["net_gain"])


def the_calibrated_spec_gives_the_same_results(trial):
    trial.fit.save(trial.folder / "fit")
    stored = housingcli.welfare(trial.folder / "fit" / "calibrated.yaml", "timed", path=True)
    assert stored.results == trial.run("timed", "welfare", path=True).results


def a_balance_balances(trial):
    if not trial.case.balance:
        return "There is no tax to balance with."
    try:
        result = trial.run("balanced")
    except SolverError:
        return "No scale holds revenue."
    if any("balance_within does not" in warning for warning in result.warnings):
        return "Some duty belongs to no group."
    # Revenue jumps where a heap of prices crosses a notch, and a miss of 0.1% is then accepted.
    may_jump = any(
        word in str(trial.case.spec["reforms"]["balanced"]) for word in ("slab", "fixed")
    )
    assert result.results["revenue_change"] == trial.close_to(
        0, 1e-3 / TOLERANCE if may_jump else 1
    )


def _duty(law, rows):
    is_additional = rows.get("kind") == "additional"
    surcharge = sum(part.due(rows) for part in law.surcharge) * is_additional
    return sum(part.due(rows) for part in law.duty) + surcharge


def _revenue(case, law):
    parameters = case.spec["parameters"]
    revenue = 0.0
    if case.sales is not None:
        sales = {name: column.to_numpy() for name, column in case.sales.to_dict().items()}
        revenue += (sales["n"] * _duty(law, sales)).sum()
    if case.homes is not None:
        homes = {name: column.to_numpy() for name, column in case.homes.to_dict().items()}
        present = homes["bill"] = homes["present"] * law.keeps_present_tax
        for part in law.yearly:
            homes["bill"] = homes["bill"] + part.due(homes)
        revenue += homes["n"] @ (present + parameters["collected"] * (homes["bill"] - present))
        if case.sales is None:
            turnover = parameters["turnover"]
            if isinstance(turnover, dict):
                turnover = np.array([turnover["area"][area] for area in homes["area"]])
            revenue += (homes["n"] * turnover * _duty(law, homes)).sum()
    return revenue


def _has_sales_just_above_a_sellers_notch(case):
    """Whether some seller in the data keeps less than a sale at a lower price would leave."""
    if case.sales is None:
        return False
    on_seller = [part for part in case.old.duty if part.written.get("paid_by") == "seller"]
    sales = {name: column.to_numpy() for name, column in case.sales.to_dict().items()}

    def proceeds(price):
        return price - sum(part.due(sales | {"value": price}) for part in on_seller)

    price = sales["value"]
    lower_prices = (np.minimum(price, threshold - 0.01) for threshold in THRESHOLDS)
    return any((proceeds(lower) > proceeds(price)).any() for lower in lower_prices)


def with_no_responses_it_is_the_statute(trial):
    case = trial.case
    if not case.has_rows:
        return "A table has no rows to apply the statute to."
    still = {"sales_response": 0, "price_response": 0, "bunching": {"share": 0}, "switching": None}
    parameters = case.spec["parameters"] | still | {"capitalisation": 0}
    results = housingcli.counterfactual(case.spec | {"parameters": parameters}, "it").results
    before = _revenue(case, case.old)
    assert results["baseline"]["revenue"] == trial.close_to(before)
    if _has_sales_just_above_a_sellers_notch(case):
        return "The model moves such sales up, as the manual says."
    assert results["static_change"] == trial.close_to(_revenue(case, case.new) - before)
    # In the model of sales, a change in the seller's tax passes into the price in any case.
    if case.sales is None or "seller" not in str([case.old.policy, case.new.policy]):
        assert results["revenue_change"] == trial.close_to(results["static_change"])


PROPERTIES = [
    a_null_reform_changes_nothing,
    a_reform_reverses,
    two_steps_add_up,
    units_and_weights_do_not_matter,
    the_order_and_splitting_of_rows_do_not_matter,
    parts_add_up,
    a_path_without_growth_settles_on_the_full_year,
    the_laffer_curve_agrees_with_a_counterfactual,
    the_calibrated_spec_gives_the_same_results,
    a_balance_balances,
    with_no_responses_it_is_the_statute,
    every_sentence_is_true,
]
"""Each takes a `Trial`. It returns the reason if it does not apply to that case."""
