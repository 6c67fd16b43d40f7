"""`columns`, and `where` as a condition, in each kind of file."""

import polars as pl
import pyreadstat
import pytest
from pytest import approx

import housingcli
from housingcli import InputError
from housingcli.data.formats import delimited, text_blocks
from housingcli.run.engine import read_data

ROLL = """id,Use Code,land,Buildings,mills,exempt
1,101,"40,000",60000,10,N
2,0102,50000,150000,20,N
3,101R,30000,70000,10,
4,340R,no figure,900000,10,N
5,101,10000,20000,10,Y
6,NA,20000,30000,10,N
"""
MARKET = {"market": "land + buildings", "bill": "market * mills / 1000"}


@pytest.fixture
def read(tmp_path):
    def read(text, section="stock", **keys):
        path = text
        if isinstance(text, str):
            (path := tmp_path / "file.csv").write_text(text, encoding="utf-8")
        spec = {"model": "costing", section: {"file": str(path), **keys}}
        return read_data(housingcli.load_spec(spec))

    return read


def homes(read, where, **keys):
    return read(ROLL, **{"columns": MARKET, "value": "Market", "tax": "bill"} | keys, where=where)


def test_columns_build_on_each_other_and_only_selected_rows_must_be_numbers(read):
    sample = homes(read, "starts_with(use_code, '1') and exempt != 'Y'")
    assert sample.columns["value"].tolist() == [100_000, 100_000]
    assert sample.columns["tax"].tolist() == [1000, 1000]
    with pytest.raises(InputError, match="line 5, column land: 'no figure' is not a number"):
        homes(read, "exempt != 'Y'")


@pytest.mark.parametrize(
    ("where", "values"),
    [
        ("`use code` == 102", [200_000]),
        ("use_code == 'NA'", [50_000]),
        ("use_code != '340R' and market > 100000", [200_000]),
        ("is_blank(exempt)", [100_000]),
        ({"Use Code": 101}, [30_000, 100_000]),
    ],
)
def test_conditions_match_as_the_mapping_does(read, where, values):
    assert homes(read, where).columns["value"].tolist() == values


def test_formulas_see_figures_after_missing_and_before_scale(read):
    keys = {"missing": {"LAND": "no figure"}, "scale": {"value": 2}}
    sample = homes(read, "fill(market, 0) < 60000", **keys)
    assert sample.columns["value"].tolist() == [60_000, 100_000]
    assert sample.columns["tax"].tolist() == [300, 500]


def test_a_derived_column_can_be_a_group_a_condition_or_a_new_name(read):
    columns = {"size": "'large' if buildings > 65000 else 'small'", "taxed": "exempt != 'Y'"}
    columns["worth"] = "Buildings"
    sample = read(ROLL, columns=columns, where="taxed", value="worth", groups=["size", "taxed"])
    assert sample.groups["size"].names == ("large", "small")
    assert sample.groups["size"].codes.tolist() == [1, 1, 0, 0, 0]
    assert sample.groups["taxed"].names == ("true",)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"columns": {"LAND": "buildings"}}, "columns.LAND: file.csv already has a column"),
        ({"columns": {"a": "b", "b": "land"}}, "columns.a: uses b, which must be defined before"),
        ({"columns": {"a": "lnd + 1"}}, "columns.a: .*no column 'lnd'. Did you mean 'land'"),
        ({"where": "mills + 1"}, "stock.where: .*a number, where a condition is needed"),
        ({"where": "mills"}, "stock.where: mills is used as a condition"),
        ({"where": "exempt == 'Yes'"}, "no row of file.csv meets.* Its values: N, Y"),
    ],
)
def test_faults_name_their_key(read, keys, words):
    with pytest.raises(InputError, match=words):
        read(ROLL, value="buildings", **keys)


def test_a_misspelt_code_and_a_code_among_amounts_get_warnings(read):
    text = ROLL.replace("no figure", "9999999")
    sample = read(text, columns=MARKET, value="market", where="exempt != 'Yes'")
    assert "has Yes in exempt" in " ".join(sample.report.warnings)
    assert "land has values that look like codes" in " ".join(sample.report.warnings)


def test_a_row_of_totals_is_dropped_although_it_meets_the_condition(read):
    rows = [f"area {n % 3},{100_000 + n}" for n in range(30)]
    text = "\n".join(["area,value", *rows, "Total,2900000"])
    assert read(text, value="value", where="area != 'area 0'").weights.sum() == 20


def test_value_labels_serve_as_codes_and_no_answer_is_blank(read, tmp_path):
    frame = pl.DataFrame({"tenure": [1, 1, 2], "land": [1e5, -9, 1e5], "house": [5e4] * 3})
    labels = {"tenure": {1: "Owner", 2: "Renter"}, "land": {-9: "Refused"}}
    pyreadstat.write_dta(frame, path := tmp_path / "a.dta", variable_value_labels=labels)
    sample = read(path, columns={"v": "land + house"}, value="v", where="tenure == 'owner'")
    assert sample.columns["value"].tolist() == [150_000]


def test_many_blocks_give_what_one_does(read, monkeypatch):
    rows = [f"{n},{1000 * (n % 90 + 10)},{50_000 + n},{'ABC'[n * 3 // 9000]}" for n in range(9000)]
    text = "\n".join(["id,land,house,zone", *rows])
    columns = {"v": "land + house", "kind": "'first' if zone == 'A' else zone"}
    keys = {"columns": columns, "value": "v", "groups": "kind", "where": "zone != 'B'"}
    whole = read(text, **keys)
    for module in (text_blocks, delimited):
        monkeypatch.setattr(module, "BLOCK", 1 << 15, raising=False)
    parts = read(text, **keys)
    assert parts.columns["value"].tolist() == whole.columns["value"].tolist()
    assert parts.groups["kind"].names == ("C", "first") and not parts.report.warnings


def test_a_register_and_a_table_of_sales(read):
    register = "house,plot,second\n200000,50000,1\n300000,,0\n100000,20000,0\n"
    columns = {
        "paid": "house + fill(plot, 0)",
        "who": "'additional' if second == 1 else 'standard'",
    }
    sample = read(register, "data", columns=columns, price="paid", buyer="who", where="paid > 2e5")
    assert sorted(sample.columns["price"]) == [250_000, 300_000]
    assert set(sample.buyers) == {"additional", "standard"}
    table = "year,from,to,new,old\n2023,0,100000,1,1\n2024,0,100000,5,-\n2024,100000,200000,2,4\n"
    keys = {"above": "from", "up_to": "to", "sales": "all", "columns": {"all": "new + old"}}
    assert read(table, "data", where="year >= 2024", **keys).weights == approx([5, 6])


@pytest.mark.parametrize(
    "line",
    [
        "columns: {a: min(1200, bill)}",
        "where: `use code` == 1",
        "columns: {a: 1 if b in [1] else 0}",
    ],
)
def test_a_formula_that_yaml_breaks_is_told_to_be_quoted(tmp_path, line):
    (path := tmp_path / "a.yaml").write_text(f"model: costing\nstock:\n  file: a\n  {line}\n")
    with pytest.raises(InputError, match="in double quotes"):
        housingcli.load_spec(path)
