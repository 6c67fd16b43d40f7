import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from housingcli import api
from housingcli.errors import InputError, SolverError
from housingcli.models.credit import commands
from housingcli.models.credit.solver import regime
from housingcli.results.files import calibrated_yaml
from housingcli.run.loader import load_spec
from tests.credit.economies import QUICK, solved

SET_QUICK = [f"--set={key}={value}" for key, value in QUICK.items()]


@pytest.mark.parametrize(
    ("key", "value", "reason"),
    [
        ("parameters.borrower_discount_factor", 0.995, "less patient than savers"),
        ("parameters.borrower_discount_factor", 0.99, "less patient than savers"),
        ("parameters.loan_to_value", 1, "no down payment"),
        ("parameters.loan_to_value", 1.2, "no down payment"),
        ("parameters.loan_to_value", "110%", "no down payment"),
        ("parameters.loan_to_value", 80, "80%"),
        ("parameters.shock_persistence", 1, "unit root"),
        ("parameters.shock_persistence", -1.1, "unit root"),
        ("parameters.shock_sd", 0.09, "could turn negative"),
        ("parameters.saver_housing_share", 0.85, "do not diminish"),
        ("policy.rule", "booms", "booms_only"),
    ],
)
def test_impossible_economies_are_refused_with_the_reason(key, value, reason):
    with pytest.raises(InputError, match=reason) as refusal:
        load_spec("us-credit", {key: value})
    assert key in f"{refusal.value.key} {refusal.value}"


def test_other_refusals():
    with pytest.raises(InputError, match="nodes"):
        load_spec(
            "us-credit", {"parameters.shock_persistence": 0.9999, "parameters.shock_sd": 1e-3}
        )
    with pytest.raises(InputError, match="at most 61"):
        api.laffer("us-credit", "0:0.05:0.0001")
    with pytest.raises(InputError, match="no transaction tax"):
        commands.tax_response(solved().spec, 0.01)
    patient = {"reforms.housing-tax.parameters.borrower_discount_factor": 0.98}
    with pytest.raises(InputError, match="same households"):
        api.welfare("us-credit", overrides=patient)


def test_a_node_with_no_solution_is_exit_3(housing):
    done = housing("welfare", "us-credit", "--tax", "0.15", *SET_QUICK, exits=3)
    assert "No equilibrium was found at" in done.stderr
    assert not done.stdout


def test_laffer_says_what_its_tax_is_and_has_no_peak(housing, tmp_path):
    done = housing("laffer", "us-credit", "--tax=-0.01:0.03", "--json", "--out=o", *SET_QUICK)
    results = done.summary["results"]
    assert "rule's elasticity" in " ".join(done.stderr.split())
    assert results["peak_tax"] is None
    assert results["pareto_low"] < results["best_tax"] < results["pareto_high"] == 0.03
    assert (tmp_path / "o" / "laffer.csv").read_text().startswith("tax,revenue,borrower_gain,")


def test_a_frontier_of_debt_taxes_and_one_on_which_both_lose():
    debt = api.laffer("us-credit", [0.02], overrides=QUICK | {"experiments.tax_base": "debt"})
    assert debt.tables["laffer"]["saver_gain"] == approx([-0.00021], abs=5e-5)
    booms = api.laffer("us-credit", [0.01], overrides=QUICK | {"policy.rule": "booms_only"})
    assert booms.results["best_tax"] is None
    assert booms.tables["laffer"]["revenue"][0] > 0 > booms.tables["laffer"]["borrower_gain"][0]


def test_counterfactual_has_the_results_of_solve_on_each_side():
    found = api.counterfactual("us-credit", "debt-tax", overrides=QUICK)
    assert found.results["baseline"] == api.solve("us-credit", overrides=QUICK).results
    assert found.results["change"]["house_price_sd"] < 0 < found.results["price_jump"]
    assert [f.name for f in found.findings.figures()] == [
        "responses",
        "policy_functions",
        "transition",
    ]


def test_welfare_warns_when_a_coarser_grid_moves_the_gain():
    fine = api.welfare("us-credit", overrides=QUICK)
    assert fine.results["winners_share"] == 1
    assert not fine.findings.diagnostics.warnings
    coarse = api.welfare("us-credit", overrides=QUICK | {"solver.wealth_points": 12})
    assert "a gain moves by" in " ".join(coarse.findings.diagnostics.warnings)


def test_left_out_parameters_are_recovered_and_the_complete_spec_repeats_the_run(tmp_path):
    truth = {"loan_to_value": 0.7, "shock_sd": 0.012}
    moments = regime.moments(solved(**truth))
    overrides = QUICK | {f"parameters.{name}": None for name in truth}
    overrides["calibration"] = {"targets": {k: moments[k] for k in ("debt_to_gdp", "gdp_sd")}}
    assert set(commands.complete(solved().spec, None).fitted) == set()
    found = api.solve("us-credit", overrides=overrides)
    assert found.fitted
    assert {name: getattr(found.calibrated.parameters, name) for name in truth} == approx(
        truth, rel=1e-3
    )
    (tmp_path / "again.yaml").write_text(calibrated_yaml(found))
    assert api.solve(tmp_path / "again.yaml").results == found.results


@settings(max_examples=10)
@given(
    st.fixed_dictionaries(
        {
            "parameters.loan_to_value": st.floats(0.01, 0.99),
            "parameters.shock_sd": st.floats(1e-4, 0.08),
            "parameters.shock_persistence": st.floats(-0.9, 0.9),
            "parameters.borrower_discount_factor": st.floats(0.8, 0.9899),
            "parameters.borrower_share": st.floats(0.05, 0.95),
            "parameters.depreciation": st.floats(0, 1),
            "policy.housing_tax_elasticity": st.floats(-0.2, 0.2),
        }
    )
)
def test_any_economy_gives_a_checked_result_or_says_why_not(values):
    small = {"solver.wealth_points": 12, "solver.max_sweeps": 200}
    try:
        found = api.solve("us-credit", overrides=QUICK | small | values)
    except SolverError as error:
        assert "solver." in str(error) or "closer" in str(error)
    else:
        assert None not in found.results.values()
        assert found.findings.diagnostics.residuals["savers_budget"] < 1e-7


def test_the_rules_that_solve_stand_when_others_have_no_solution():
    coarse = {"solver.wealth_points": 24, "solver.resource_points": 3}
    result = api.laffer("us-credit", [0, 0.01, 0.12, 0.5], overrides=coarse)
    assert result.tables["laffer"]["tax"] == [0, 0.01]
    assert any(
        "no row for an elasticity of 0.12, an elasticity of 0.5" in warning
        for warning in result.warnings
    )
    with pytest.raises(SolverError, match=r"At an elasticity of 0\.5"):
        api.laffer("us-credit", [0.5], overrides=coarse)
