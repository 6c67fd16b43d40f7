"""Guesses on which every number depends head each result, until the user settles them."""

import pytest

import housingcli
from tests.data.starting import PRICES, start

RIVALS = {"parcel": [f"P{n}" for n in range(120)], "full value": PRICES, "just value": PRICES + 9}


@pytest.fixture
def spec_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return start(tmp_path, RIVALS).spec_file


def test_a_guess_heads_the_result_and_its_files_and_outlives_calibration(spec_file, tmp_path):
    result = housingcli.calibrate(spec_file)
    assert str(result).splitlines()[1].startswith("UNCONFIRMED stock.value: 'full value' as")
    assert list(result.summary())[:2] == ["format", "unconfirmed"]
    assert "UNCONFIRMED stock.value" in " ".join(housingcli.check(spec_file))
    assert "guesses at what the data mean" in result.caption[0]
    result.save(tmp_path / "out")
    assert "unconfirmed" in (tmp_path / "out/by_value.csv").read_text("utf-8")
    assert housingcli.solve(tmp_path / "out/calibrated.yaml").marks == result.marks
    assert housingcli.solve(result.spec).marks == result.marks


def test_a_guess_lapses_when_its_key_changes_or_its_line_goes(spec_file):
    assert housingcli.solve(spec_file, overrides={"stock.scale.value": 2}).marks
    changed = housingcli.solve(spec_file, overrides={"stock.value": "just value"})
    assert not changed.marks and "unconfirmed" not in changed.summary()
    lines = spec_file.read_text("utf-8").splitlines()
    spec_file.write_text("\n".join(line for line in lines if "{key:" not in line), "utf-8")
    assert not housingcli.solve(spec_file).marks


@pytest.mark.parametrize(
    ("kind", "blanks"),
    [
        ("survey", ["data.value", "data.income"]),
        ("register", ["data.price"]),
        ("table", ["data.band", "data.sales"]),
        ("stock", ["stock.value"]),
    ],
)
def test_a_kind_is_never_refused_and_check_names_each_blank(tmp_path, kind, blanks):
    started = start(tmp_path, {"name": ["a", "b", "c"], "rooms": [3, 1, 2]}, "--kind", kind)
    assert "It may be 'rooms'" in started.said
    with pytest.raises(housingcli.InputError, match=".*".join(blanks)):
        housingcli.check(started.spec_file)


def test_a_blank_that_is_filled_in_is_settled(tmp_path):
    spec_file = start(tmp_path, {"q": PRICES}, "--kind", "stock").spec_file
    result = housingcli.solve(spec_file, overrides={"stock.value": "q"})
    assert result.results["value"] == PRICES.sum() and not result.marks


def test_a_doubtful_kind_comes_with_the_command_for_each_other(tmp_path):
    started = start(tmp_path, {"value": PRICES})
    assert started.spec.unconfirmed[0].key == "model"
    assert started.printed.count("housing init --from-data") == 3
    assert "housing init" not in start(tmp_path, RIVALS).printed
