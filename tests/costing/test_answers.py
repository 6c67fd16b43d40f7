"""An answer follows the path, says who is behind an average, and uses the spec's own words."""

import html
import re

import pytest
from pytest import approx

import housingcli
from housingcli import InputError
from housingcli.spec.labels import Labels
from housingcli.studies.report.brief import brief_html

SALES = {"base": {"prices": {"standard": {"price": [3e5], "sales": [1000]}}}}
HOMES = {"homes": {"value": [3e5], "weight": [1000]}, "parameters": {"turnover": 0.05}}
ABOVE_200K = {"kind": "marginal", "bands": [{"above": 2e5, "rate": 0.05}]}
SWAP = {"policy": {"transaction_tax": 0}, "balance": "property_tax"}


def spec_of(base, duty, reform, **keys):
    policy = {"transaction_tax": duty}
    spec = {"model": "costing", "currency": "GBP", "policy": policy, "reforms": {"r": reform}}
    return spec | base | keys


def answer_of(spec, command=housingcli.counterfactual, **options):
    return command(spec, "r", **options).findings.answer


@pytest.mark.parametrize(
    "base", [SALES, HOMES, SALES | {"homes": {"value": [3e5] * 9, "weight": [1e3] * 9}}]
)
@pytest.mark.parametrize("command", [housingcli.counterfactual, housingcli.welfare])
def test_a_timed_reform_leads_with_its_path_and_keeps_a_full_years_results(base, command):
    reform = {"policy": {"transaction_tax": 0.02}}
    at_once = command(spec_of(base, 0.03, reform), "r")
    timed = spec_of(base, 0.03, reform | {"timing": {"phase_in": 2}})
    unasked, asked = (command(timed, "r", path=path) for path in (False, True))
    total = asked.results["path_revenue_change"]
    assert unasked.results == at_once.results | {"path_revenue_change": total}
    assert unasked.tables["results"]["key"] == [
        *at_once.tables["results"]["key"],
        "path_revenue_change",
    ]
    first_lines = {result.findings.answer.split(". ")[0] for result in (unasked, asked)}
    assert len(first_lines) == 1 and re.fullmatch(
        r"It costs £\S+ over \d+ years", first_lines.pop()
    )
    assert "path" not in at_once.tables


def test_a_balance_that_growth_undoes_is_not_called_equal_revenue():
    reform = {"policy": {"transaction_tax": 0.02}, "balance": "transaction_tax"}
    spec = spec_of(SALES, ABOVE_200K, reform, calendar={"price_growth": 0.04, "since_data": 2})
    findings = housingcli.welfare(spec, "r").findings
    assert findings.answer.startswith("It costs £8.75m over 5 years, in cash, with prices growing")
    assert "Revenue is unchanged only in a full year" in findings.answer
    assert findings.brief.finding.startswith("The reform costs £8.8m over 5 years")


def test_indexing_alone_is_followed():
    indexed = {"policy": {"transaction_tax": ABOVE_200K | {"indexed": 0.1}}}
    assert re.match(r"It costs £\S+ over 5 years", answer_of(spec_of(SALES, ABOVE_200K, indexed)))


def test_a_temporary_swap_gives_each_years_loss_and_no_full_year():
    reform = SWAP | {"timing": {"lasts": 5, "at_next_sale": True}}
    answer = answer_of(spec_of(HOMES, 0.03, reform))
    assert "-£437,000 in year 1 and -£344,000 in year 5" in answer
    assert "evenue does not change" not in answer


def test_equal_years_are_not_ranked():
    calendar = {"start": "2027-02", "fiscal_year_starts": 4}
    spec = spec_of(HOMES, 0, {"policy": {"property_tax": 0.01}}, calendar=calendar)
    said = "+£500,000 in 2026-27 and +£3m a year from 2027-28 to 2045-46."
    assert said in answer_of(spec, path=True)


def test_a_path_that_cannot_be_followed_stops_only_a_run_that_asks_for_it():
    spec = spec_of(HOMES, 0.03, SWAP | {"timing": {"phase_in": 10}}, calendar={"years": 2})
    findings = housingcli.welfare(spec, "r").findings
    assert findings.answer.startswith("In a full year at the data's prices, revenue does not")
    assert "could not be followed: calendar.years: ends before" in findings.answer
    assert findings.brief.finding.startswith("In a full year at the data's prices, at equal")
    with pytest.raises(InputError, match="ends before"):
        housingcli.welfare(spec, "r", path=True)


@pytest.fixture(scope="module")
def england():
    return housingcli.solve("england").calibrated


@pytest.mark.parametrize(
    ("reform", "words"),
    [
        ("abolition", "landlord or second-home buyers rise by 91% (83% of the change)"),
        ("abolition", "those by first-time buyers fall by 5.5%"),
        ("abolition", "falls by £3.64bn a year, 75% of it on purchases by landlord"),
        ("abolition", "against +27% (above £2m). That stretches a response"),
        ("flat", "Prices fall by 1.4% for a typical sale (£250,000 to £500,000)"),
        ("mansion-tax", "Sales above £2m fall by 18%. Their prices fall by 7.5%."),
    ],
)
def test_who_is_behind_an_average(england, reform, words):
    assert words in housingcli.welfare(england, reform).findings.answer


def test_bunching_is_not_called_a_change_in_prices():
    seller = {"rate": 0.01, "paid_by": "seller"}
    base = {"base": {"prices": {"standard": {"price": [3e5, 505e3], "sales": [900, 100]}}}}
    relieved = {"policy": {"transaction_tax": [{"rate": 0.02, "relief": {"up_to": 5e5}}, seller]}}
    answer = answer_of(spec_of(base, [0.02, seller], relieved))
    assert "Prices do not respond" in answer and "transfer" not in answer


def test_a_group_whose_mean_hides_its_majority_says_so():
    groups = {"area": {"names": ["east", "west"], "codes": [0, 0, 1]}}
    homes = {"value": [1e5] * 3, "tax": [9000, 500, 500], "weight": [1, 2, 1], "groups": groups}
    reform = {"policy": {"keep_present_tax": False, "property_tax": 0.01}}
    answer = answer_of(spec_of({"homes": homes}, 0, reform), housingcli.welfare)
    assert "from -£2,330 (east, though more of its homes lose than gain) to +£500 (west)" in answer


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({}, "half of the change in tax falls on 2 rows out of 300."),
        ({"top_code": 5e6}, "100% of the change in tax falls on 4 top-coded rows"),
        ({"guessed_above": 1e6}, "falls on the open top band"),
    ],
)
def test_a_yield_that_rests_on_a_few_homes_says_so(keys, words):
    homes = {"homes": {"value": [1e5] * 296 + [5e6] * 4, **keys}}
    on_dear_homes = {"policy": {"property_tax": {"rate": 0.01, "exempt": 1e6}}}
    assert words in answer_of(spec_of(homes, 0, on_dear_homes))
    assert "thin" not in answer_of(spec_of(homes, 0, {"policy": {"property_tax": 0.01}}))


def test_a_yield_that_rests_on_a_few_sales_says_so():
    base = {"base": {"prices": {"standard": {"price": [1e5, 5e6], "sales": [1000, 6]}}}}
    spec = spec_of(base, 0, {"policy": {"transaction_tax": ABOVE_200K}})
    assert "half of the change in tax falls on 3 sales a year" in answer_of(spec)


def test_labels_change_what_is_shown_and_no_file(tmp_path):
    groups = {"code": {"names": ["a", "b"], "codes": [0, 1]}}
    homes = {"value": [1e5, 3e5], "tax": [500, 900], "groups": groups}
    both = {"policy": {"transaction_tax": 0, "keep_present_tax": False}, "balance": "property_tax"}
    spec = spec_of(HOMES | {"homes": homes}, 0.03, both | {"balance_within": "code"})
    labels = {"transaction_tax": "stamp duty", "present_tax": "council tax", "code": "borough"}
    plain, labelled = (housingcli.counterfactual(s, "r") for s in (spec, spec | {"labels": labels}))
    for words in ("Stamp duty of 3% is abolished", "less in council tax", "in each borough"):
        assert words in " ".join(repr(labelled).split())
    assert "  Council tax" in repr(labelled) and "by code" not in repr(labelled)
    files = [
        {
            path.name: path.read_text()
            for path in result.save(tmp_path / name)
            if path.suffix == ".csv"
        }
        for name, result in (("plain", plain), ("labelled", labelled))
    ]
    assert files[0] == files[1]


def test_the_plurals_of_kinds_of_buyer():
    words = Labels.of({"firm": "company", "abroad": "buyer from abroad"}, 0.0)
    kinds = ("firm", "abroad", "young", "first_time")
    plurals = ["companies", "buyers from abroad", "young buyers", "first-time buyers"]
    assert [words.buyers(kind) for kind in kinds] == plurals


def test_a_long_paths_scorecard_has_five_years_the_last_and_the_total():
    result = housingcli.welfare(spec_of(HOMES, 0.03, SWAP | {"timing": {"phase_in": 10}}), "r")
    by_year, by_levy = result.findings.brief.scorecard
    years = result.tables["fiscal_years"]
    labels = [f"Year {year}" for year in (1, 2, 3, 4, 5, 20)]
    assert [column.label for column in by_year.columns[1:]] == [*labels, "All 20 years"]
    keys = ("static_change", "change_from_responses", "revenue_change")
    assert by_year["year_5"] == approx([years[key][4] for key in keys], abs=1e-6)
    assert by_year["all"] == approx([sum(years[key]) for key in keys], abs=1e-6)
    assert by_levy["total"] == approx([450_000, -450_000, 0])


def test_a_preset_and_an_unnamed_addition_are_one_row_of_the_scorecard(england):
    (by_levy,) = housingcli.welfare(england, "mansion-tax").findings.brief.scorecard
    assert by_levy["levy"] == ["Stamp duty"] and by_levy["total"] == approx([204e6], abs=1e6)


def test_the_first_page_of_a_yearly_tax_has_every_assumption_and_nothing_on_duty():
    assumed = [f"assumption {n}" for n in range(5)]
    reform = {"description": "a new levy", "policy": {"property_tax": 0.01}}
    result = housingcli.welfare(
        spec_of({"homes": HOMES["homes"]}, 0, reform, assumptions=assumed), "r"
    )
    page = brief_html(result, None, ["A limit about duty."], "Costing")
    text = html.unescape(re.sub("<[^>]*>", " ", page))
    order = ["The reform raises £3m", "A new levy.", "Static effect", "Who pays", *assumed]
    places = [text.index(words) for words in order]
    assert places == sorted(places) and not re.search("duty|transaction", text)
