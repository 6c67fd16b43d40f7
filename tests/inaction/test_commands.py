import json
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from housingcli import api
from housingcli.errors import HousingError, InputError
from tests.inaction.strategies import drifts, powers
from tests.reading import widest_line


@pytest.mark.parametrize(
    "example", ["netherlands", "netherlands-delay", "netherlands-survey", "milwaukee-moves"]
)
def test_every_command_runs_and_needs_no_data_once_calibrated(example, tmp_path):
    fitted = api.calibrate(example)
    fitted.save(tmp_path)
    spec = tmp_path / "calibrated.yaml"
    assert api.solve(spec).results == api.solve(example).results
    results = [fitted, api.solve(spec), api.calibrate(spec), api.laffer(spec)]
    for reform in fitted.calibrated.reforms:
        results += [api.counterfactual(spec, reform), api.welfare(spec, reform)]
    for result in results:
        assert result.figures
        assert widest_line(result) <= 100


def test_the_program_gives_the_public_keys(housing):
    results = housing("solve", "netherlands", "--json").summary["results"]
    expected = {
        "lower": -1.0161,
        "reset": 0.0110,
        "upper": 1.0280,
        "mean_stay": 17,
        "volatility": 0.24779,
        "welfare_loss": 12.464e9,
        "revenue": 3.448e9,
    }
    assert {key: results[key] for key in expected} == pytest.approx(expected, rel=1e-4, abs=1e-4)


def test_the_program_explains_a_stay_out_of_reach(housing):
    done = housing("solve", "netherlands", "--set", "calibration.targets.mean_stay=500", exits=3)
    assert "no volatility" in done.stderr


def test_a_reform_keeps_the_volatility():
    results = api.counterfactual("netherlands", "abolish").results
    assert results["change"]["volatility"] == 0
    assert results["reform"]["mean_stay"] == pytest.approx(10.45, abs=0.01)


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"parameters.other_costs": -0.07}, "total cost of a move negative"),
        ({"parameters.other_costs": -0.03}, "must be at least 3%"),
        ({"parameters.other_costs": -0.06}, "makes moving free"),
        ({"parameters.other_costs": None}, "give a value"),
        ({"parameters.house_value": 268}, "same unit of money"),
        ({"calibration.targets.mean_stay": None}, "give mean_stay"),
        ({"calibration.method": "joint"}, "no `data`"),
        ({"reforms.two-percent.parameters.volatility": 0.3}, "same households"),
    ],
)
def test_refusals(overrides, words):
    with pytest.raises(InputError, match=words):
        api.welfare("netherlands", overrides=overrides)


def test_dutch_money_under_another_label_is_flagged():
    assert (
        "Dutch house value" in api.solve("netherlands", overrides={"currency": "USD"}).warnings[0]
    )


rates = st.one_of(st.just(0.0), powers(-11, -0.01))
parameters = st.fixed_dictionaries(
    {
        "volatility": powers(-3, 0.69),
        "drift": drifts,
        "discount_rate": powers(-3, -0.31),
        "other_costs": st.one_of(rates, st.just(-0.02)),
        "noise": st.one_of(st.just(0.0), powers(-9, 0.47)),
        "user_cost": powers(2.5, 5.4),
    }
)


@settings(max_examples=60)
@given(parameters, rates, rates)
def test_any_accepted_spec_gives_a_checked_result_or_a_message(parameters, tax, new_tax):
    spec = {"model": "inaction", "parameters": parameters, "policy": {"transaction_tax": tax}}
    with suppress(HousingError):
        for result in (
            api.solve(spec),
            api.counterfactual(spec, tax=new_tax),
            api.welfare(spec, tax=new_tax),
            api.laffer(spec, [tax, new_tax]),
        ):
            assert "nan" not in result.findings.answer
            assert max(result.findings.diagnostics.residuals.values(), default=0) < 1e-7
            json.dumps(result.summary(), allow_nan=False)
        return
    assert min(tax, new_tax) + parameters["other_costs"] < 0
