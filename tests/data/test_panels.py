import numpy as np
import polars as pl
import pytest

import housingcli
from housingcli import SolverError
from housingcli.models.lifecycle.calibration.completion import with_earnings
from housingcli.models.lifecycle.solver.setup import population
from housingcli.run.engine import read_data

ESTIMATED = ("income_profile", "income_persistence", "income_shock_sd")


def panel(folder, persistence, in_logs=False, **data):
    """A spec for 3,000 people, each seen for eight years, and their log earnings' random part."""
    rng = np.random.default_rng(0)
    lives = np.zeros((40, 3000))
    lives[0] = rng.normal(0, 0.2, 3000)
    for age in range(1, 40):
        lives[age] = persistence * lives[age - 1] + rng.normal(0, 0.1, 3000)
    lives += rng.normal(0, 0.15, lives.shape)
    person, year = np.repeat(np.arange(3000), 8), np.tile(np.arange(8), 3000)
    age = rng.integers(0, 33, 3000)[person] + year
    logs = 10 + lives[age, person]
    columns = {"id": person, "year": 2000 + year, "age": 21 + age}
    pl.DataFrame({**columns, "income": logs if in_logs else np.exp(logs)}).write_csv(folder / "a")
    edits = {f"parameters.{key}": None for key in ESTIMATED}
    edits["data"] = {"file": str(folder / "a"), "person": "id", **data}
    return housingcli.load_spec("australia", edits), lives


def test_logarithms_are_noticed(tmp_path):
    assert "Warning" not in " ".join(housingcli.check(panel(tmp_path, 0.9)[0]))
    loaded = panel(tmp_path, 0.9, in_logs=True)[0]
    assert "data.in_logs: true" in " ".join(housingcli.check(loaded))
    assert "Warning" not in " ".join(housingcli.check(loaded, overrides={"data.in_logs": True}))


def test_entrants_get_the_estimated_spread(tmp_path):
    loaded, lives = panel(tmp_path, 0.98, scale={"income": 12})
    spec = with_earnings(loaded.spec, read_data(loaded)).spec
    earnings, mass, transition = population(spec)
    spread = np.sqrt(np.cov(np.log(earnings[0]), aweights=mass[0], ddof=0))
    assert spread == pytest.approx(spec.parameters.entry_income_sd, rel=1e-6)
    assert spread == pytest.approx(lives[:5].mean(axis=0).std(), rel=0.1)  # sampling error
    assert mass[1] == pytest.approx(mass[0] @ transition * spec.parameters.survival[0])


def test_a_random_walk_is_refused_with_the_way_out(tmp_path):
    loaded = panel(tmp_path, 1.01)[0]
    with pytest.raises(SolverError, match=r"data\.stationary: true"):
        with_earnings(loaded.spec, read_data(loaded))
