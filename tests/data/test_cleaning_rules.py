"""Each rule for cleaning rows, on both sides of the line that it draws."""

from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from housingcli import InputError
from housingcli.data.cleaning import cleaner, labelled, repeats, summaries
from housingcli.data.cleaning.categories import groups_of
from housingcli.data.cleaning.cleaner import RowRequest, read_rows
from housingcli.data.cleaning.codes import describe_values, match_each
from housingcli.data.cleaning.rows import Rows
from housingcli.data.formats.table import Query, RawTable
from housingcli.data.request import Interval, SurveyFile, Wanted
from housingcli.data.sample import Groups
from tests.data.surveys import save_rows

VALUES = np.random.default_rng(1).integers(50_000, 400_000, 60).astype(float)
INCOMES = np.random.default_rng(2).integers(10_000, 90_000, 60).astype(float)


def empty_table(**fields):
    return RawTable({}, pl.Series(dtype=pl.UInt32), **fields)


@pytest.fixture
def cleaned(tmp_path):
    """Cleans a file with these columns, whose `value` is an amount of money above zero."""

    def clean(columns, amounts=None, request=None, **options):
        pl.DataFrame(columns, strict=False).write_csv(path := tmp_path / "a.csv")
        wanted = {"value": Wanted("value", positive=True, is_money=True), **(amounts or {})}
        return read_rows(path, RowRequest(SurveyFile(**options), wanted, **(request or {})))

    return clean


def test_every_dropped_row_is_counted_under_its_reason(cleaned):
    rows = [
        ("north", "100", "1"),
        ("north", "0", "1"),
        ("north", None, "1"),
        ("north", "-9", "1"),
        ("north", "1e200", "1"),
        ("north", "300", "0"),
        ("south", "400", "1"),
        (None, None, None),
        ("area", "value", "w"),
        ("north", "0.5", "2"),
    ]
    columns = dict(zip(("area", "value", "w"), zip(*rows, strict=True), strict=True))
    options = {"where": {"area": ["north", "west"]}, "missing": {"value": [-9]}}
    found = cleaned(columns | {"other": range(10)}, weight="w", scale={"weight": 10}, **options)
    assert found.amounts["value"].tolist() == [100, 0.5]
    assert found.amounts["weight"].tolist() == [10, 20]
    assert (found.report.rows_read, found.report.rows_used) == (10, 2)
    assert found.report.dropped == {
        "blank in every column used": 1,
        "repeating the header": 1,
        "outside the selection on area": 1,
        "with a weight of zero or less": 1,
        "with no value": 3,
        "with value zero or less": 1,
    }
    assert found.report.notes == ("w was multiplied by 10 (data.scale).",)
    (warning,) = found.report.warnings
    assert warning.endswith("has west in area. Its values: north, south.")


def test_a_code_for_no_answer_applies_only_to_its_own_column(cleaned):
    columns = {"value": [7, 8, 9], "income": [8, 7, None]}
    income = {"income": Wanted("income", optional=True)}
    found = cleaned(columns, income, missing={"income": [7]})
    np.testing.assert_equal(found.amounts["income"], [8, np.nan, np.nan])
    assert found.report.notes == ("2 of the rows used have no income.",)
    assert cleaned(columns, income, missing={"*": [7]}).amounts["value"].tolist() == [8, 9]


def test_an_indicator_is_one_for_its_codes_and_blank_where_there_is_no_answer(cleaned):
    moved = Wanted("moved", optional=True, indicator_of=["yes", 3])
    found = cleaned({"value": [1, 5, 3, 2], "moved": ["Yes", "no", None, "3"]}, {"moved": moved})
    np.testing.assert_equal(found.amounts["moved"], [1, 0, np.nan, 1])


@pytest.mark.parametrize(
    ("columns", "options", "words"),
    [
        ({"value": [0, -1]}, {}, "no usable rows"),
        ({"value": [1, 0, 0]}, {"request": {"needs_every_row": True}}, "line 3: a row with value"),
        ({"value": [1, 5], "c": [1, None]}, {"cluster": "c"}, "c is blank in 1 of"),
        ({"value": [1, 5], "c": [1, None]}, {"imputation": "c"}, "c is blank in 1 of"),
        ({"value": [1, 5], "id": [1, None]}, {"household": "id"}, "id is blank in 1 of"),
        ({"value": [1, 5], "c": [1, 2]}, {"where": {"c": {"min": 3}}}, "has that range in c"),
        (
            {"value": [1, 5, 6, 2], "id": [1, 2, 2, 1]},
            {"household": "id"},
            "line 3 and line 4 have the same id, but differ in value",
        ),
        ({"value": ["1", "2", "3", "4", "5", "six"]}, {}, "line 7, column value"),
    ],
)
def test_rows_that_cannot_be_used_are_refused_with_their_place(cleaned, columns, options, words):
    with pytest.raises(InputError, match=words):
        cleaned(columns, **options)


def test_a_labelled_total_is_dropped_and_named(cleaned):
    found = cleaned({"id": [*map(str, range(60)), "Total"], "value": [*VALUES, 5]})
    assert found.report.notes == ("Rows with 'Total' in id are no households.",)
    assert found.report.dropped == {"holding column totals": 1}


@pytest.mark.parametrize(
    ("place", "label", "is_dropped"),
    [
        (4, "Average", True),
        (5, "Average", False),
        (54, "Average", False),
        (55, "Average", True),
        (30, "Total", True),
    ],
)
def test_among_few_categories_a_mean_must_head_or_end_the_rows(cleaned, place, label, is_dropped):
    grades = [label if row == place else "Good" for row in range(60)]
    found = cleaned({"grade": grades, "value": VALUES}, request={"groups": {"grade": "grade"}})
    assert found.report.rows_used == 60 - is_dropped


@pytest.mark.parametrize(
    ("rows", "share", "warns"), [(50, 0.21, True), (50, 0.19, False), (49, 0.21, False)]
)
def test_one_row_with_a_fifth_of_a_long_columns_sum_is_doubted(cleaned, rows, share, warns):
    giant = round(VALUES[: rows - 1].sum() * share / (1 - share))
    warnings = cleaned({"value": [*VALUES[: rows - 1], giant]}).report.warnings
    assert ["line 51 holds 21% of its" in text for text in warnings] == [True] * warns


def summary_rows(*columns, in_groups=True):
    found = summaries.unlabelled_summaries([pl.Series(c, dtype=float) for c in columns], in_groups)
    return [np.flatnonzero(mask).tolist() for mask in found]


@pytest.mark.parametrize(
    ("others", "error", "is_total"),
    [
        (4, 0, False),
        (5, 0, True),
        (20, 0.9e-6, True),
        (20, 1.1e-6, False),
        (21, 0.9e-3, True),
        (21, 1.1e-3, False),
    ],
)
def test_a_total_may_be_rounded_only_under_many_rows(others, error, is_total):
    column = [*VALUES[:others], VALUES[:others].sum() * (1 + error)]
    assert summary_rows(column, in_groups=False) == [[others] * is_total, []]


def test_a_total_may_have_one_copy_and_a_mean_beside_it():
    total, mean = VALUES.sum(), VALUES.mean()
    assert summary_rows([total, *VALUES, total]) == [[0, 61], []]
    assert summary_rows([total, total, *VALUES, total], in_groups=False) == [[], []]
    assert summary_rows([*VALUES, total, round(mean)]) == [[60], [61]]
    assert summary_rows([*VALUES, round(mean), total]) == [[61], [60]]
    assert summary_rows([*VALUES, total, mean + 0.8]) == [[60], []]
    assert summary_rows([round(mean), *VALUES, total]) == [[61], []]


def with_subtotals(column, *sizes):
    parts = np.split(column[: sum(sizes)], np.cumsum(sizes)[:-1])
    return [cell for part in parts for cell in (*part, part.sum())]


@pytest.mark.parametrize(
    ("sizes", "further_rows", "are_found"),
    [
        ((6, 6, 5), 0, True),
        ((6, 5, 5), 0, False),
        ((9, 1, 9), 0, True),
        ((9, 9), 2, True),
        ((9, 9), 3, False),
        ((2,) * 10, 0, False),
    ],
)
def test_subtotals_must_run_through_a_table_of_twenty_rows(sizes, further_rows, are_found):
    columns = [[*with_subtotals(c, *sizes), *c[60 - further_rows :]] for c in (VALUES, INCOMES)]
    places = (np.cumsum(np.add(sizes, 1)) - 1).tolist()
    found = summaries._subtotals(np.array(columns))
    assert np.flatnonzero(found).tolist() == (places if are_found else [])


def test_subtotals_must_add_up_in_a_second_column_if_there_is_one():
    values = with_subtotals(VALUES, *[9] * 6)
    assert summary_rows(values)[0] == [9, 19, 29, 39, 49, 59]
    assert summary_rows(values, INCOMES)[0] == []
    assert summary_rows(values, in_groups=False)[0] == []


@pytest.mark.parametrize(("others", "is_mean"), [(9, False), (10, True)])
def test_a_row_of_means_needs_ten_others_and_two_columns(others, is_mean):
    values, incomes = ([*c[:others], round(c[:others].mean())] for c in (VALUES, INCOMES))
    assert summary_rows(values, incomes)[1] == [others] * is_mean
    assert summary_rows(values, INCOMES[: others + 1])[1] == []


def test_a_mean_must_agree_to_its_last_digit_and_beyond_chance():
    def means(error, scale=1):
        columns = [scale * VALUES, scale * INCOMES]
        return summary_rows(*([*c, round(c.mean() + error, 2)] for c in columns))[1]

    assert (means(0), means(0.02), means(0, scale=1e-5)) == ([60], [], [])


@pytest.mark.parametrize(
    ("cells", "only_bare", "labels"),
    [
        (["1", "2", "3", "Sum of what was paid for all homes in the region"], False, [3]),
        (["Ash", "Elm", "Oak", "Sum of what was paid for all homes in the region"], False, []),
        (["Ash", "Total Homes Ltd", "Total sales", "North total"], False, [1, 2, 3]),
        (["Ash", "Total Homes Ltd", "Total sales", "North total"], True, [2, 3]),
        (["Total", "Total", *"abcdefg"], False, [0]),
        (["Total", "Total", *"abcdef"], False, []),
        (["Average", "Average", *"abcdefg"], False, []),
    ],
)
def test_which_cells_label_a_summary(cells, only_bare, labels):
    found = summaries.labelled_summaries(pl.Series(cells), only_bare)
    assert found == [cells[place] for place in labels]


@pytest.mark.parametrize(
    ("top", "count"),
    [
        ([("Value", "Income")], 1),
        ([("Value", "Income"), ("2019=100", "£000s"), ("Q12", "Q13")], 3),
        ([("Value", "Income")] * 4, 3),
        ([("Value", "5")], 0),
        ([("Value", None)], 0),
        ([("123x456", "789x012")], 0),
    ],
)
def test_up_to_three_rows_of_labels_stand_under_the_header(top, count):
    columns = zip(*top, *[("100", "200")] * 8, strict=True)
    cells = dict(zip("ab", map(pl.Series, columns), strict=True))
    table = RawTable(cells, pl.Series(range(len(top) + 8)))
    summaries.take_label_rows(table, "ab")
    assert table.lines[0] == count and table.columns["a"].len() == len(top) + 8 - count
    assert table.titles == ({"a": "Value", "b": "Income"} if count else {})
    assert table.skipped == ({"holding labels": count} if count else {})


@pytest.mark.parametrize(
    ("values", "is_money", "codes"),
    [
        ([-1, -99, -777, -12, -1.5, 0, 999], True, {-1: 1, -99: 1, -777: 1}),
        ([9_996], True, {}),
        ([9_996, 9_996, 9_995, 9_995], True, {9_996: 2}),
        ([99_997, 99_998, 777_777, 12_999], True, {99_997: 1, 99_998: 1, 777_777: 1}),
        ([99_999, *[99_499] * 4], True, {99_999: 1}),
        ([99_999, *[99_499] * 5], True, {}),
        ([99_999, *[99_498] * 5, *[99_995] * 5], True, {99_999: 1}),
        ([999_996, *[999_900] * 9], True, {999_996: 1}),
        ([-9, -8, -8, -1, -1, 99_999, 99_999, 999_996, 999_996], False, {-8: 2, -1: 2, 999_996: 2}),
    ],
)
def test_a_code_must_stand_out_from_true_amounts(values, is_money, codes):
    assert labelled.codes_among(np.array(values, dtype=float), is_money) == codes


def test_a_labelled_value_is_not_also_called_a_code():
    (warning,) = labelled.code_warnings("x", np.array([-9, -9, -8.0]), True, {-8: "Loss"})
    assert "look like codes: -9 (2 rows)." in warning


def with_labels(values, labels, is_money=True):
    table = empty_table(labels={"x": labels})
    column = labelled.with_labels(pl.Series(values, dtype=float), "x", table, is_money)
    return column.to_list(), " ".join(table.notes), " ".join(table.warnings)


def test_classes_become_their_middles_and_the_note_counts_them():
    labels = {1: "None", 2: "2. 100 to 300", 3: "300 or more", 9: "Refused"}
    values, notes, warnings = with_labels([1, 2, 2, 3, 9], labels)
    assert values == [0, 200, 200, 450, None] and not warnings
    assert "count as blank: 9 'Refused' (1 rows)." in notes
    assert "in 3 rows. Each is read as its middle, '100 to 300' as 200, and the open one" in notes
    assert "open one" not in with_labels([2], labels)[1]
    assert with_labels([1, 2, 9], labels, is_money=False)[0] == [1, 2, None]


@pytest.mark.parametrize(
    ("values", "codes", "outcome"),
    [
        ([41, 42, 43], [41, 42], "has no label"),
        ([41, 42, 43, 44], [41, 42], "used as amounts"),
        (range(1, 31), [29, 30], "has no label"),
        (range(31), [29, 30], "used as amounts"),
        (range(2, 32), [30, 31], "used as amounts"),
        (range(1, 31), [30], "used as amounts"),
    ],
)
def test_a_column_holds_classes_if_most_values_or_some_small_ones_are_labelled(
    values, codes, outcome
):
    try:
        said = with_labels(values, dict.fromkeys(codes, "500 to 700"))[2]
    except InputError as error:
        said = str(error)
    assert outcome in said


def test_a_label_that_names_its_own_amount_changes_nothing():
    labels = {100: "100 to 200", 300: "200 to 300", 5000: "5,000 or more", 0: "No income"}
    assert with_labels([100, 300, 5000, 0], labels) == ([100, 300, 5000, 0], "", "")


@pytest.mark.parametrize(
    ("code", "rows"),
    [
        (Interval(min=1.1), [1, 2, 3]),
        (Interval(max=1.1), [0, 1]),
        (1.1, [1]),
        ("Owner", [2]),
        (16_777_217, []),
    ],
)
def test_a_code_matches_as_a_file_of_short_floats_stores_it(code, rows):
    column = pl.Series([-5, float(np.float32(1.1)), 2, 16_777_216, None], dtype=float)
    (found,) = match_each(column, column, [code], {2: "owner"})
    assert found.arg_true().to_list() == rows


def test_the_commonest_values_are_listed_first():
    def listed(*values):
        return describe_values(pl.Series(values, dtype=float), {9: "Rented"})

    assert listed(3, 9, 9, 1, None) == "9 (Rented), 1, 3" and listed(None) == "blank throughout"
    assert listed(*range(8)) + ", ..." == listed(*range(9)) == "0, 1, 2, 3, 4, 5, 6, 7, ..."


@pytest.mark.parametrize(
    ("cells", "names", "codes"),
    [
        (["10", "9", None, "10"], ("9", "ten"), [1, 0, -1, 1]),
        ([10.0, 9.0, None, 10.0], ("9", "ten"), [1, 0, -1, 1]),
        (["b", "9", "11"], ("11", "9", "b"), [2, 1, 0]),
        (["2", "11", "02"], ("02", "11", "2"), [2, 1, 0]),
    ],
)
def test_groups_are_in_the_order_of_their_numbers_if_each_has_its_own(cells, names, codes):
    groups = groups_of(pl.Series(cells), {10: "ten"})
    assert (groups.names, groups.codes.tolist()) == (names, codes)


@pytest.mark.parametrize(("smaller", "warns"), [(97, False), (96, True)])
def test_imputations_should_be_of_one_size(smaller, warns):
    table, groups = empty_table(), Groups(("1", "2"), np.repeat([0, 1], [100, smaller]))
    assert repeats.count_imputations(groups, table) == 2
    assert table.notes == ["2 stacked imputations were pooled."]
    assert ["from 96 to 100 rows" in text for text in table.warnings] == [True] * warns
    assert repeats.count_imputations(None, table) == 1


def cycle(distinct, rows):
    return pl.Series(np.arange(rows) % distinct)


@pytest.mark.parametrize(
    ("name", "distinct", "rows", "is_id"),
    [
        ("hhid", 21, 600, True),
        ("hhid", 20, 600, False),
        ("hhid", 11, 60, True),
        ("hhid", 10, 60, False),
        ("q1", 30, 60, True),
        ("q1", 29, 60, False),
        ("q1", 89, 100, True),
        ("q1", 90, 100, False),
        ("q1", 31, 900, True),
        ("q1", 30, 900, False),
    ],
)
def test_a_column_of_ids_has_many_values_that_repeat(name, distinct, rows, is_id):
    ids = cycle(distinct, rows)
    assert repeats.household_id({name: ids}, {}, 7 * ids) == (name if is_id else None)


def test_an_unnamed_column_is_an_id_only_if_it_is_first_and_whole_and_fixes_the_value():
    ids = cycle(40, 80)
    for columns in ({"q1": ids / 7}, {"q0": 0 * ids, "q1": ids}):
        assert repeats.household_id(columns, {}, ids) is None
    assert repeats.household_id({"q1": ids}, {}, cycle(80, 80)) is None


@pytest.mark.parametrize(
    ("sizes", "copies"), [([2] * 9 + [1], 2), ([2] * 8 + [1], None), ([1] * 10, None)]
)
def test_ids_are_copies_if_nine_in_ten_come_equally_often(sizes, copies):
    assert repeats.copies_of(pl.Series(np.repeat(range(len(sizes)), sizes))) == copies


def warned(others, used, **options):
    return " ".join(repeats.household_warnings(others, {}, used, SurveyFile(**options), "home"))


@pytest.mark.parametrize(
    ("first", "second", "rows", "warning"),
    [
        (30, 30, 41, "11 of the 41 rows used repeat another"),
        (30, 30, 40, ""),
        (29, 29, 58, ""),
        (5, 7, 70, ""),
    ],
)
def test_equal_rows_are_doubted_if_many_repeat_and_the_amounts_are_fine(
    first, second, rows, warning
):
    used = [cycle(first, rows), cycle(second, rows)]
    assert warned({}, used).partition(" in every")[0] == warning
    assert not warned({}, used[:1]) and not warned({}, used, cluster="c")


def test_the_advice_on_repeated_ids_follows_the_other_columns():
    ids, twice, used = cycle(40, 80), pl.Series([1] * 40 + [2] * 40), [cycle(80, 80)]
    assert "80 rows hold 40 ids" in warned({"hhid": ids}, used)
    assert "Each comes 2 times" in warned({"hhid": ids}, used)
    assert "data.where: {pernum: 1}" in warned({"hhid": ids, "pernum": twice}, used)
    stacked = {"hhid": ids, "implicate": twice}
    assert "Set data.imputation: implicate and data.cluster: hhid" in warned(stacked, used)
    assert not warned(stacked, used, imputation="implicate")
    for blanks, warning in ((0, ""), (1, "1"), (15, "15"), (16, "")):
        some_blank = pl.Series([None] * blanks + list(range(80 - blanks)))
        assert warned({"hhid": some_blank}, used).partition(" of the rows")[0] == warning


def test_a_group_of_subtotals_may_start_with_equal_rows_but_not_the_table():
    values = np.concatenate([[7e4, 7e4], VALUES])
    assert summary_rows(with_subtotals(values, 9, 9, 9))[0] == [9, 19, 29]
    assert summary_rows(with_subtotals(VALUES, 2, 9, 9))[0] == [2, 12, 22]


def test_text_among_a_workbooks_numbers_is_read_at_their_size(tmp_path):
    path = save_rows(
        tmp_path / "a.xlsx", [[120_000], [95_000], ["130.500"], *zip(VALUES)], ["value"]
    )
    found = read_rows(path, RowRequest(SurveyFile(), {"value": Wanted("value")}))
    assert found.amounts["value"][2] == 130_500
    assert any("Only with ',' as the decimal mark" in note for note in found.report.notes)


def test_a_file_gives_the_same_rows_in_small_blocks(cleaned, monkeypatch):
    areas = [f" area {row // 7}" for row in range(60)]
    columns = {"id": np.arange(60) // 2, "area": areas, "value": np.repeat(VALUES[:30], 2)}
    monkeypatch.setattr(cleaner, "INSPECTED_ROWS", 8)
    found = cleaned(columns, request={"groups": {"area": "area"}}, household="id")
    assert found.amounts["value"].tolist() == VALUES[:30].tolist()
    assert found.groups["area"].codes.tolist() == [row // 7 for row in range(0, 60, 2)]
    assert found.report.dropped == {"with the id of an earlier row": 30}


@pytest.mark.parametrize("place", [0, 20, 59])
def test_a_fault_in_any_block_is_refused(cleaned, monkeypatch, place):
    read_table = cleaner.read_table

    def in_blocks(query):
        table = read_table(replace(query, consume=None))
        for block in table.blocks(8):
            query.consume(block)
        return empty_table()

    monkeypatch.setattr(cleaner, "read_table", in_blocks)
    assert cleaned({"value": VALUES}).amounts["value"].tolist() == VALUES.tolist()
    cells = ["123x456" if row == place else "5" for row in range(60)]
    with pytest.raises(InputError, match=f"line {place + 2}, column value"):
        cleaned({"value": cells})


def test_labels_under_the_header_are_counted_as_dropped(cleaned):
    report = cleaned({"value": ["Value in euros", *map(str, VALUES)]}).report
    assert (report.rows_read, report.dropped) == (61, {"holding labels": 1})


def test_a_decimal_mark_that_one_block_proves_holds_for_the_next(tmp_path):
    rows = Rows(Query(tmp_path / "a.csv", SurveyFile(), {"value": "data.value"}), ["value"])
    for cells, numbers in ((["1.234,5", "7,25"], [1234.5, 7.25]), (["2.500"], [2500])):
        rows.load(RawTable({"value": pl.Series(cells)}, pl.Series(range(len(cells)))))
        assert rows.numbers("value").to_list() == numbers
