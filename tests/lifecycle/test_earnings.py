"""The earnings process, on simulated panels."""

import numpy as np
import polars as pl
import pytest

from housingcli import api
from housingcli.data.sample import DataReport, Sample
from housingcli.errors import InputError
from housingcli.models.lifecycle.calibration.earnings import estimate_process, to_period
from housingcli.models.lifecycle.spec import Panel
from tests.lifecycle.economies import small

TRUTH = np.array([0.94, 0.03, 0.08, 0.14])
PANEL = Panel(file="panel.csv", person="id", in_logs=True)


def profile(age):
    return -0.001 * (age - 48) ** 2


def residuals(random, people, years, entry_variance=TRUTH[3]):
    persistent = np.empty((people, years))
    persistent[:, 0] = random.normal(0, entry_variance**0.5, people)
    for year in range(1, years):
        persistent[:, year] = random.normal(TRUTH[0] * persistent[:, year - 1], TRUTH[1] ** 0.5)
    return persistent + random.normal(0, TRUTH[2] ** 0.5, persistent.shape)


def panel(people, seed=0, **options):
    """Ages 21 to 64 over 15 years, with a fifth of the answers missing."""
    random = np.random.default_rng(seed)
    logs = residuals(random, people, 44, **options)
    years = random.integers(1965, 2015, (people, 1)) + np.arange(44)
    seen = (years > 2000) & (years <= 2015) & (random.random(years.shape) > 0.2)
    person, since_entry = np.nonzero(seen)
    age = 21.0 + since_entry
    income = logs[seen] + profile(age) + 0.02 * (years[seen] - 2000)
    return {"person": person * 1.0, "year": years[seen] * 1.0, "age": age, "income": income}


def estimate(columns, weights=None, **options):
    rows = columns["age"].size
    weights = np.ones(rows) if weights is None else weights
    sample = Sample(columns, weights, DataReport("panel.csv", "", rows, rows))
    return estimate_process(sample, PANEL.model_copy(update=options))


def test_estimates_are_unbiased_and_their_errors_are_the_right_size():
    fits = [estimate(panel(2000, seed)) for seed in range(60)]
    estimates = np.array([fit.estimates for fit in fits])
    spread = estimates.std(axis=0, ddof=1)
    assert (np.abs(estimates.mean(axis=0) - TRUTH) < 3.5 * spread / np.sqrt(60)).all()
    # The spread of 60 estimates is itself uncertain by 9%.
    assert np.mean([fit.standard_errors for fit in fits], axis=0) == pytest.approx(spread, rel=0.25)
    ages = np.arange(21, 65)
    mean_profile = np.mean([fit.log_profile(ages) - fit.log_profile(48) for fit in fits], axis=0)
    assert mean_profile == pytest.approx(profile(ages), abs=0.015)


def test_a_stationary_process_is_recovered():
    fit = estimate(panel(8000, entry_variance=TRUTH[1] / (1 - TRUTH[0] ** 2)), stationary=True)
    assert (np.abs(fit.estimates - TRUTH)[:3] < 3 * fit.standard_errors[:3]).all()


def test_misreported_ages_do_not_upset_the_lags():
    columns = panel(3000)
    slips = np.random.default_rng(1).choice([-1, 0, 1], columns["age"].size, p=[0.05, 0.9, 0.05])
    exact, slipped = estimate(columns), estimate({**columns, "age": columns["age"] + slips})
    assert (np.abs(slipped.estimates - exact.estimates) < exact.standard_errors / 2).all()


def test_a_weight_of_two_counts_a_person_twice():
    columns = panel(3000)
    twice = columns["person"] < 1000
    copies = {role: values[twice] for role, values in columns.items()}
    copies["person"] += 10_000
    stacked = {role: np.append(values, copies[role]) for role, values in columns.items()}
    weighted = estimate(columns, 1.0 + twice, stationary=True)
    assert weighted.estimates[:3] == pytest.approx(estimate(stacked, stationary=True).estimates[:3])


def test_the_period_process_matches_simulated_five_year_means():
    yearly = residuals(np.random.default_rng(2), 200_000, 10, TRUTH[1] / (1 - TRUTH[0] ** 2))
    first, second = yearly.reshape(-1, 2, 5).mean(axis=2).T
    slope = first @ second / (first @ first)
    assert to_period(TRUTH, 5) == pytest.approx((slope, np.std(second - slope * first)), abs=0.005)
    assert to_period(np.array([0.9, 0.04, 0.0]), 1) == pytest.approx((0.9, 0.2))


@pytest.mark.parametrize(
    ("change", "key"),
    [
        (lambda c: {"year": np.minimum(c["year"], 2010)}, "data.person"),
        (lambda c: {"person": np.arange(c["age"].size) * 1.0}, "data.person"),
        (lambda c: {"year": c["year"] + 0.5}, "data.year"),
        (lambda c: {"age": c["age"] * 10}, "data.age"),
        (lambda c: {"age": c["year"] - 1980}, "data.age"),
        (lambda c: {"income": 1000 * np.exp(c["income"])}, "data.in_logs"),
        (lambda c: {"income": 0 * c["income"]}, "data.income"),
    ],
)
def test_unusable_panels_are_refused(change, key):
    columns = panel(1500)
    with pytest.raises(InputError) as refusal:
        estimate({**columns, **change(columns)})
    assert refusal.value.key == key


def test_a_file_with_text_ids_gives_a_spec_that_needs_no_data(tmp_path):
    columns = panel(3000)
    ids = [f"p{person:.0f}" for person in columns["person"]]
    frame = pl.DataFrame({**columns, "person": ids, "income": 5e4 * np.exp(columns["income"])})
    frame.write_csv(tmp_path / "panel.csv")
    unknown = dict.fromkeys(["income_profile", "income_persistence", "income_shock_sd"])
    spec = small({"years": 10}).changed(
        data={"file": str(tmp_path / "panel.csv"), "person": "person"},
        parameters=unknown,
        calibration={"free": []},
    )
    run = api.calibrate(spec)
    direct = estimate(columns)
    assert run.tables["earnings_process"]["estimate"] == pytest.approx(direct.estimates, rel=1e-5)
    given = run.calibrated.parameters
    assert run.calibrated.data is None
    assert given.income_persistence == pytest.approx(to_period(direct.estimates, 10)[0], rel=1e-5)
    assert np.argmax(given.income_profile) == 2
    assert any("replacement_rate" in warning for warning in run.warnings)
    assert [figure.name for figure in run.figures] == ["fit", "tenure", "earnings"]
