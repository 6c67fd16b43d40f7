"""The tables and figures of `robustness`, from runs whose results are stated outright."""

from dataclasses import replace
from types import SimpleNamespace

import pytest
from pytest import approx

import housingcli
from housingcli import InputError
from housingcli.batch.variant_runs import Run, measures_of
from housingcli.results.brief import KeyNumber
from housingcli.results.findings import (
    Diagnostics,
    Effect,
    Findings,
    Quantity,
    WinnersShare,
    side_by_side,
)
from housingcli.results.released_order import ReleasedOrder
from housingcli.results.table import Column, GroupEffects, Table
from housingcli.results.units import PLAIN, Unit, percent
from housingcli.spec.variants import Variant
from housingcli.studies.report.brief import _numbers
from housingcli.studies.robustness import report as robustness_report
from tests.costing.test_worked_example import SPEC


def robustness_findings(own, runs):
    return robustness_report.robustness_findings(own, runs, ReleasedOrder({}))


def findings(gain, winners, groups, unit=PLAIN, warnings=()):
    quantities = [
        Effect("gain", "Gain", unit, gain),
        WinnersShare("winners_share", "Winners", percent(), winners),
        Quantity("price", "Price", PLAIN, 7.0),
        Quantity("moves", "Moves", PLAIN, 2 * winners),
        Quantity("hidden", "Hidden", PLAIN, 1.0, shown=False),
        Quantity("nothing", "Nothing", PLAIN, 0.0),
    ]
    columns = [Column("name", "Name", PLAIN, ["A", "B"]), Column("gain", "Gain", PLAIN, groups)]
    table = Table("groups", "By group", columns, effects=GroupEffects("gain", ("name",), "group"))
    return Findings("What?", "", quantities, [table], diagnostics=Diagnostics(warnings=warnings))


def run(choice, label, *results, **options):
    found = findings(*results, **options)
    return Run(Variant(choice, label, {choice: 1}), measures_of(found), found.diagnostics.warnings)


OWN = findings(10.0, 0.6, [1.0, -1.0], warnings=["Old."])
RUNS = [
    run("costs", "low", 14.0, 0.7, [2.0, -2.0], warnings=["Old."]),
    run("costs", "high", 8.0, 0.4, [3.0, 1.0], warnings=["New."]),
    run("period", "long", 30.0, 0.65, [0.5, -3.0]),
    run("period", "short", -99.0, 0.6, [1.0, -1.0], unit=Unit("a month")),
    Run(Variant("grid", "fine", {}), status="failed", reason="No root."),
]


@pytest.fixture(scope="module")
def report():
    return robustness_findings(OWN, RUNS)


def test_each_range_has_its_ends_its_strongest_choice_and_whether_its_sign_holds(report):
    ranges = report.tables[-1]
    keys = ("key", "own", "low", "high", "moved_most_by", "holds")
    assert list(zip(*(ranges[key] for key in keys), strict=True)) == [
        ("gain", 10, 8, 30, "period", True),
        ("winners_share", 0.6, 0.4, 0.7, "costs", False),
        ("price", 7, 7, 7, "nothing", None),
        ("moves", 1.2, 0.8, 1.4, "costs", None),
        ("groups.A", 1, 0.5, 3, "costs", True),
        ("groups.B", -1, -3, 1, "costs", False),
    ]
    assert [(table.name, table.shown, table.saved) for table in report.tables] == [
        ("robustness", True, True),
        ("ranges_1", True, False),
        ("ranges_2", True, False),
        ("ranges", False, True),
    ]
    assert ["majority" in table.note for table in report.tables[1:3]] == [True, False]
    assert report.brief.tables[0]["range"] == ["8 to 30", "40.0% to 70.0%", "7 to 7", "0.8 to 1.4"]


def test_a_result_in_another_unit_and_a_failed_variant_are_left_out_and_named(report):
    table, counts = report.tables[0], {q.key: q.value for q in report.quantities if not q.group}
    assert table["gain"] == [10, 14, 8, 30, None, None]
    assert table["status"] == ["ok"] * 5 + ["failed"]
    shown = [column.key for column in table.columns if column.shown]
    assert shown == ["choice", "variant", "status", "gain", "winners_share", "price"]
    assert counts == {"variants": 5, "failed": 1}
    assert report.diagnostics.warnings == (
        "Old.",
        "The ranges leave out 1 of 5 variants, which failed: grid (fine). The first: No root.",
    )
    assert report.notes[1].startswith("Not every variant gives 'Gain' in the same unit")
    assert report.notes[2].startswith("1 variants had warnings of their own")


def test_the_answer_says_what_holds_and_what_does_not(report):
    assert report.answer == (
        "Under every choice that gave a result, the gain is positive. Whether winners are a "
        "majority depends on the costs. Gain: from 8 to 30, moved most by the period. By group: a "
        "gain throughout for 'A'. For the rest, the sign depends on the assumptions."
    )
    assert robustness_findings(OWN, RUNS[-1:]).answer.startswith("No variant gave a result")
    same = robustness_findings(OWN, [run("costs", "low", 10.0, 0.6, [1.0, -1.0])])
    assert same.answer.endswith(
        "Gain: 10 throughout. By group: a gain throughout for 'A' and a loss throughout for 'B'."
    )
    assert len(same.notes) == 1 and same.diagnostics.warnings == ("Old.",)


def test_the_figures_draw_each_range_on_its_own_row(report):
    by_choice, by_group = report.figures()
    assert [panel.title for panel in by_choice.panels] == ["Gain", "Winners", "Moves"]
    assert [[guide.at for guide in panel.guides] for panel in by_choice.panels] == [[0], [0.5], []]
    for panel, names, ends, own in [
        (by_choice.panels[0], ["period", "costs"], [[10, 30], [8, 14]], [10, 10]),
        (by_group.panels[0], ["A", "B"], [[0.5, 3], [-3, 1]], [1, -1]),
    ]:
        *lines, _, squares = panel.series
        assert panel.y.categories == names and panel.y.limits == (1.5, -0.5)
        assert [(line.x, line.y) for line in lines] == [(ends[0], [0, 0]), (ends[1], [1, 1])]
        assert list(squares.x) == own


@pytest.mark.parametrize(
    ("old", "new", "key", "value"),
    [
        (4.0, 5.0, "relative_change.x", 0.25),
        (-4.0, -3.0, "relative_change.x", 0.25),
        (1e9, 1e9 + 10, "relative_change.x", 0),
        (0.0, 2.0, "change.x", 2),
    ],
)
def test_a_change_is_relative_to_the_size_of_its_baseline(old, new, key, value):
    quantities = side_by_side(*([Quantity("x", "X", PLAIN, x)] for x in (old, new)))
    ((found, measure),) = measures_of(Findings("", "", quantities)).items()
    assert (found, measure.value, measure.dividing_line) == (key, approx(value), 0)


def test_the_command_that_is_repeated():
    assert housingcli.robustness(SPEC | {"reforms": {}}, jobs=1).options["run"] == "solve"
    taxed = housingcli.robustness(SPEC | {"reforms": {}}, tax=0.03, jobs=1)
    assert taxed.options["run"] == "welfare"
    with pytest.raises(InputError, match="--path goes with"):
        housingcli.robustness(SPEC, "solve", path=True)
    with pytest.raises(InputError, match="path"):
        housingcli.robustness("helsinki", path=True)


def test_a_variant_that_cannot_be_loaded_keeps_its_row():
    own = {"parameters.sales_response": [-1, 8]}
    result = housingcli.robustness(SPEC | {"robustness": own}, "solve", jobs=1)
    assert result.tables["robustness"]["status"][-2:] == ["bad input", "ok"]
    assert result.tables["robustness"]["reason"][-2].startswith("parameters.sales_response")


def test_a_group_that_is_not_affected_is_not_said_to_gain():
    own, other = findings(1.0, 0.6, [1.0, 0.0]), run("costs", "low", 2.0, 0.6, [2.0, 0.0])
    said = robustness_findings(own, [other]).answer
    assert said.endswith("a gain throughout for all that are affected.")
    own = findings(1.0, 0.6, [1.0, 1.0])
    said = robustness_findings(own, [other]).answer
    assert "a gain throughout for 'A'. For the rest" in said


def test_a_change_in_sales_is_not_called_a_gain():
    columns = [
        Column("name", "Name", PLAIN, ["A", "B"]),
        Column("sales", "Sales", PLAIN, [1.0, -1.0]),
    ]
    effects = GroupEffects("sales", ("name",), "band", is_gain=False)
    own = replace(OWN, tables=[Table("bands", "By band", columns, effects=effects)])
    said = robustness_findings(own, [Run(Variant("costs", "low", {}), measures_of(own))]).answer
    assert said.endswith("(sales): a rise throughout for 'A' and a fall throughout for 'B'.")


def test_results_that_are_all_zero_are_not_taken_for_failures():
    own = Findings("What?", "", [Quantity("gain", "Gain", PLAIN, 0.0)])
    said = robustness_findings(own, [Run(Variant("costs", "low", {}), measures_of(own))]).answer
    assert "each headline result is zero" in said


def test_failed_variants_give_no_range_and_the_first_page_counts_them():
    def first_page(failed):
        results = {"low": {"gain": 1.0}, "high": {"gain": 1.0}, "variants": 3, "failed": failed}
        number = KeyNumber("gain", "Gain", PLAIN, 1.0)
        return "".join(_numbers([number], SimpleNamespace(results=results)))

    assert "over 2 other" in first_page(1) and "leave out 1 more" in first_page(1)
    assert "variant" not in first_page(3) and "ranges" not in first_page(3)
    assert not robustness_findings(OWN, RUNS[-1:]).brief.tables


@pytest.mark.parametrize("section", ["parameters", "baseline", None])
def test_a_choice_that_the_reform_overrides_does_not_pass_for_tested(section):
    fixed = {"sales_response": 3}
    reform = {"policy": {"transaction_tax": 0.04}}
    if section:
        reform[section] = fixed if section == "parameters" else {"parameters": fixed}
    result = housingcli.robustness(SPEC | {"reforms": {"own": reform}}, jobs=1)
    said = "The reform sets parameters.sales_response itself" in " ".join(result.warnings)
    assert said == bool(section)


def test_no_result_depends_on_a_key_or_on_wording():
    def reworded(result):
        quantities = [
            replace(q, key=f"x{n}", label="A by B") for n, q in enumerate(result.quantities)
        ]
        tables = [replace(table, title="Loss by, and by") for table in result.tables]
        return replace(result, quantities=quantities, tables=tables)

    other = findings(-4.0, 0.4, [2.0, 3.0])
    plain, changed = (
        robustness_findings(edit(OWN), [Run(Variant("costs", "low", {}), measures_of(edit(other)))])
        for edit in (lambda result: result, reworded)
    )
    ranges = [result.tables[-1] for result in (plain, changed)]
    assert ranges[0]["holds"] == ranges[1]["holds"] == [False, False, None, None, True, False]
    assert "By group: a gain throughout for 'A'." in changed.answer
