import html
import pickle
import re
import shlex
from html.parser import HTMLParser

import pytest
from pytest import approx

import housingcli
from housingcli.studies.compare import default_examples
from housingcli.studies.report.reforms import reforms_table
from tests.costing.test_worked_example import SPEC

MARKUP = '</title></pre><script>alert(1)</script><img src="x" onerror="alert(2)"> & $x$'


class Elements(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.found = []
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        self.found.append((tag, dict(attributes)))


def test_compare_matches_the_single_commands_and_shows_no_false_zero():
    result = housingcli.compare(["helsinki", "netherlands", "us-credit"], "1%")
    sides = housingcli.counterfactual("helsinki", tax=0.03).results
    helsinki = result.results["helsinki"]
    assert helsinki["volume_change"] == approx(sides["change"]["trade_share"] / 0.336)
    marginal = housingcli.laffer("helsinki", "2%:3%").tables["laffer"]["marginal_cost_of_funds"]
    assert helsinki["cost_per_revenue"] == approx(marginal[0] - 1)
    assert result.results["netherlands"]["price_change"] is None
    assert set(result.results["us-credit"].values()) == {None}
    text = " ".join(repr(result).split())
    assert "prices are fixed" in text and "no transaction tax" in text and "Dachis" in text


def test_compare_runs_by_default_the_examples_that_it_ran_when_released():
    assert [path.stem for path in default_examples()] == [
        *("australia", "australia-policy", "england", "finland", "helsinki"),
        *("milwaukee", "milwaukee-moves", "netherlands", "ontario"),
    ]


@pytest.mark.parametrize("example", ["lognormal", "netherlands"])
def test_a_curve_with_no_peak_says_so_in_its_answer_alone(example, caplog):
    with caplog.at_level("INFO", "housingcli"):
        assert "peak" in housingcli.laffer(example, "0:0.01").findings.answer
    assert "peak" not in caplog.text


def test_reforms_side_by_side_own_up_to_leaving_out_a_transition():
    policy = {"policy": {"transaction_tax": 0.04}}
    reforms = {"now": policy, "slow": policy | {"timing": {"phase_in": 2}}}
    spec = housingcli.solve(SPEC | {"reforms": reforms}).calibrated
    assert reforms_table(spec, None).note.count("For slow, effects on the market are those") == 1


def test_compare_counts_the_transaction_taxs_own_revenue_in_every_model():
    edits = {"policy.property_tax": "1%"}
    sides = housingcli.counterfactual("helsinki", tax=0.03, overrides=edits).results
    old, new = (sides[side]["transaction_tax_revenue"] for side in ("baseline", "reform"))
    found = housingcli.compare(["helsinki"], overrides=edits).results["helsinki"]
    assert found["revenue_change"] == approx(new / old - 1) and new / old > 1.25


def test_compare_compounds_published_effects_and_does_not_stretch_them():
    six, twenty = (housingcli.compare(["netherlands"], change) for change in ("6%", "20%"))
    evidence = six.tables["evidence"]
    german = evidence["study"].index("Fritzsche and Vandrei (2019)")
    assert evidence["scaled_volume_change"][german] == approx(0.93**6 - 1)
    assert evidence["stretched"][german] and not all(evidence["stretched"])
    assert min(twenty.tables["evidence"]["scaled_volume_change"]) > -1
    assert "No study measured" in twenty.findings.answer


def test_a_report_is_self_contained_and_its_spec_reproduces_it(housing, tmp_path):
    page = housingcli.report("lognormal", overrides={"name": MARKUP, "description": MARKUP}).html
    elements = Elements(page).found
    assert not {"script", "link", "iframe"} & {tag for tag, _ in elements}
    links = [attributes["href"] for tag, attributes in elements if tag == "a"]
    assert links == [f"#{attributes['id']}" for _, attributes in elements if "id" in attributes]
    images = [attributes for tag, attributes in elements if tag == "img"]
    assert len(images) >= 5
    assert all(i.keys() == {"alt", "src"} and i["src"].startswith("data:") for i in images)
    assert f"<p>{html.escape(MARKUP)}</p>" in page and "SYNTHETIC" in page.partition("<nav>")[0]
    commands, spec = map(html.unescape, re.findall(r"<pre[^>]*>(.*?)</pre>", page, re.DOTALL))
    (tmp_path / "calibrated.yaml").write_text(spec, encoding="utf-8")
    for command in commands.splitlines()[2:]:
        assert html.escape(housing(*shlex.split(command)[1:], "--json").summary["answer"]) in page


def test_a_report_draws_a_figure_that_two_sections_share_once(monkeypatch):
    drawn = []

    def record(figure, *_):
        drawn.append(pickle.dumps(figure))
        return {"svg": figure.name.encode()}

    monkeypatch.setattr("housingcli.results.plot.render", record)
    housingcli.report("england-stock", tax_range="0:0.01", robustness=False)
    names = [pickle.loads(figure).name for figure in drawn]
    assert len(set(drawn)) == len(drawn) and {"change", "rates", "laffer", "fit"} <= set(names)


def test_a_report_says_what_it_could_not_compute():
    page = housingcli.report("lognormal", tax_range="0:0.01", overrides={"reforms": {}})
    assert "Not computed. The spec has no reforms" in page.html and len(page.warnings) == 2
