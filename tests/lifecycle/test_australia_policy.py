"""The example for policy: its fit, its reforms, and what it says of its own weak margins.

The expected effects come from a trial of the same kernels, so they guard the example and are no
independent check. The tolerances were set by doubling the grids.
"""

import pytest

from housingcli import api
from housingcli.errors import InputError
from housingcli.models.lifecycle.report.weak_margins import DEBT_NOTE
from housingcli.run.loader import load_spec
from tests.lifecycle.economies import australia, australia_policy, high_growth, in_percent

KEYS = ("house_price", "rent", "ownership_rate")
# Price and rent in %, and owners in points; then words of the warning that the reform needs.
STEADY_STATES = {
    "no-negative-gearing": ((-0.66, 4.83, 5.17), None),
    "losses-against-gains": ((-0.36, 1.43, 2.03), None),
    "smaller-discount": ((0.14, 6.06, 5.18), "between rents and prices is not fit for advice"),
    "land-tax": ((0.43, 0.16, 0.99), None),
    "first-time-relief": ((0.42, 0.62, 1.48), None),
    "investor-surcharge": ((0.07, 2.24, 2.22), None),
    "interest-deduction": ((1.44, 0.38, 7.13), "Gruber, Jensen and Kleven"),
}
COARSE = {"debt_nodes": 16, "savings_nodes": 24, "cash_nodes": 150}


@pytest.fixture(scope="module")
def baseline():
    return api.solve("australia-policy")


def test_the_stated_parameters_meet_the_targets_and_nothing_is_fitted_again(baseline):
    found = baseline.results
    for key, target in australia_policy().calibration.targets.items():
        if target.weight:
            assert found[key] == pytest.approx(target.value, rel=2e-4), key
    assert [found["house_price"], found["windfall"]] == pytest.approx([1.18, 0], abs=1e-5)
    assert baseline.calibrated == australia_policy()
    assert baseline.warnings == []
    assert DEBT_NOTE in baseline.notes
    assert found["yearly_rent"] == pytest.approx(found["rent"] * 347_800 / 5)


def test_the_released_reforms_keep_their_places():
    released = list(high_growth().reforms)
    assert list(australia_policy().reforms)[: len(released)] == released


@pytest.mark.parametrize("reform", STEADY_STATES)
def test_steady_states(reform, baseline):
    run, (values, words) = api.counterfactual("australia-policy", reform), STEADY_STATES[reform]
    for key, value, tolerance in zip(KEYS, values, (0.1, 0.2, 0.2), strict=True):
        found = in_percent(key, run.results["reform"][key], baseline.results)
        assert found == pytest.approx(value, abs=tolerance), key
    assert [words in warning for warning in run.warnings] == ([True] if words else [])
    said = " ".join([*run.warnings, *run.notes])
    assert "ownership is not fit for advice" in said
    assert "compares two long runs" in run.findings.answer
    assert ("Revenue per household" in run.findings.answer) == (reform != "land-tax")


def test_grandfathering_cuts_the_first_fall_in_price_to_a_third():
    """The price is that of years 0 to 4, and rent and owners those of years 5 to 9."""
    spec = australia_policy().changed(parameters={"housing_stock": None}, solver=COARSE)
    run = api.counterfactual(spec, "no-negative-gearing-grandfathered", path=True)
    path, old = run.tables["path"], run.results["baseline"]
    found = [in_percent(key, path[key][at], old) for key, at in zip(KEYS, (0, 1, 1), strict=True)]
    assert found == pytest.approx([-1.0, 1.3, 1.6], abs=0.2)
    assert run.findings.diagnostics.residuals["resources"] < 1e-10
    assert run.warnings == []


@pytest.mark.parametrize("spec", [australia, australia_policy, high_growth])
def test_every_variant_is_another_valid_spec(spec):
    variants = spec().variants()
    assert 5 <= len(variants) <= 16
    assert all(load_spec(spec(), variant.edits).spec != spec() for variant in variants)


def test_variants_cover_what_is_assumed_and_fit_as_many_targets_as_parameters():
    variants = australia_policy().variants()
    assumed = {"smallest size owned", "supply elasticity", "upkeep", "years held"}
    assert {variant.choice for variant in variants} >= assumed | {"cost of settling"}
    for variant in variants:
        fit = load_spec(australia_policy(), variant.edits).spec.calibration
        assert sum(target.weight > 0 for target in fit.targets.values()) == len(fit.free)


@pytest.mark.parametrize(
    "key",
    [
        "policy.main_residence_exemption",
        "policy.taxable_home_gain_share",
        "policy.owner_gain_share",
        "policy.capital_gains_tax",
        "policy.ppor",
        "parameters.primary_residence_cgt",
        "reforms.land-tax.policy.tax_owner_occupier_gains",
    ],
)
def test_a_tax_on_gains_from_main_homes_is_refused_with_the_nearest_thing(key):
    with pytest.raises(
        InputError, match=r"purchase price.*policy\.taxable_imputed_rent"
    ) as refusal:
        api.counterfactual("australia-policy", "land-tax", overrides={key: 0.5})
    assert key in str(refusal.value)


@pytest.mark.parametrize(
    ("key", "words"),
    [
        ("policy.taxable_gains_share", "Did you mean 'taxable_gain_share'"),
        ("parameters.losses_offset_gains", "belongs under 'policy'"),
    ],
)
def test_a_slip_in_a_key_on_gains_gets_the_usual_hint(key, words):
    with pytest.raises(InputError, match=words):
        api.solve("australia-policy", overrides={key: 0.5})
