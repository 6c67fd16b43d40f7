from collections import Counter

import numpy as np
import pytest

import housingcli
from housingcli import SolverError
from housingcli.batch.bootstrap import _cautions, resample
from housingcli.run.engine import read_data

SMALL = {"data.types": 12}


def test_intervals_depend_on_the_seed_and_not_on_the_workers():
    def run(**options):
        return housingcli.welfare("milwaukee", overrides=SMALL, bootstrap=12, **options)

    serial, parallel = run(seed=5, jobs=1), run(seed=5, jobs=2)
    assert serial.summary() == parallel.summary()
    assert serial.tables["quintiles"].to_dict() == parallel.tables["quintiles"].to_dict()
    assert run(seed=6, jobs=1).intervals != serial.intervals
    assert serial.results == housingcli.welfare("milwaukee", overrides=SMALL).results
    low, high = serial.intervals["welfare_gain"]
    assert low < serial.results["welfare_gain"] < high
    assert "welfare_gain_low" in serial.tables["quintiles"].to_dict()
    line = serial.figures[1].panels[0].series[0]
    assert np.all(line.high > line.low)


@pytest.mark.parametrize(
    ("command", "table", "column"),
    [
        ("solve", "types", "price"),
        ("calibrate", "fit", "drift"),
        ("counterfactual", "comparison", "change"),
        ("laffer", "laffer", "revenue"),
    ],
)
def test_every_command_gets_intervals(command, table, column):
    result = getattr(housingcli, command)("milwaukee", overrides=SMALL, bootstrap=3, jobs=1)
    assert f"{column}_high" in result.tables[table].to_dict()
    assert "bootstrap draws" in repr(result)


def test_clusters_are_drawn_whole():
    sample = read_data(housingcli.load_spec("milwaukee", {"data.cluster": "PUMA"}))
    drawn = resample(sample, seed=1, draw=0)
    sizes = Counter(np.bincount(sample.clusters))
    assert Counter(np.bincount(drawn.clusters)) < sizes


def test_failed_draws_are_reported_and_too_many_are_refused():
    sample = read_data(housingcli.load_spec("milwaukee"))
    assert "3 of 200 bootstrap draws failed" in _cautions(200, Counter(why=3), sample)[0]
    with pytest.raises(SolverError, match="101 of 200"):
        _cautions(200, Counter(why=101), sample)
