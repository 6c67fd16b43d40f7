"""Reads each sentence of an answer back, and holds it against the results and tables.

Nothing here uses the package's wording. A sentence that no check recognises is a failure, so that
a new one cannot go unchecked.
"""

import io
import re
from pathlib import Path

import numpy as np
from pytest import approx

from housingcli import SolverError
from housingcli.results.screen import SCREEN_LINES, print_screen

_PIECES = {
    "AMOUNT": r"([-+]?£[\d,.]*\d(?:m|bn)?)",
    "SHARE": r"([-+]?[\d,.]*\d%)",
    "CHANGE": r"((?:rise|fall)s? by [\d,.]*\d%|do(?:es)? not change)",
    "YEAR": r"(year \d+|\d{4}-\d\d)",
    "BAND": r"((?:up to|above|£[\d,.]+m? to) £[\d,.]*\dm?)",
}
_WHEN = (
    r"(?i:(?:while it lasts|while it is fully in force|before transitional relief|after the "
    r"transition|once it is fully in force|at the data's prices|as stated), )*"
)
CHECKS = {}


def pattern_of(template):
    return re.sub("|".join(_PIECES), lambda name: _PIECES[name[0]], template)


def checks(template):
    def register(check):
        CHECKS[re.compile(f"{_WHEN}(?i:{pattern_of(template)})\\.?")] = check
        return check

    return register


def number(text):
    """The signed number in an amount, a share, or a change such as 'fall by 2%'."""
    match = re.search(r"(\d[\d,]*\.?\d*)(%|m\b|bn)?", text)
    if match is None:
        return 0.0
    size = float(match[1].replace(",", "")) * {None: 1, "%": 0.01, "m": 1e6, "bn": 1e9}[match[2]]
    return -size if re.match("-|fall|cost|lose|less", text) else size


def assert_amount(text, value, figures=3, slack=0.0):
    assert number(text) == approx(value, rel=5.1 * 10.0**-figures, abs=0.006 + slack)


def assert_share(text, value):
    assert number(text) == approx(value, rel=0.051, abs=5e-6)


def prices_in(band):
    prices = [number(price) for price in re.findall(pattern_of("AMOUNT"), band)]
    if len(prices) == 2:
        return prices
    return [0, *prices] if band.startswith("up to") else [*prices, np.inf]


class Facts:
    """Both commands' results for one reform, and its path as `--path` gives it."""

    def __init__(self, trial, reform, path):
        self.sides = trial.run(reform, path=path)
        self.gains = trial.run(reform, "welfare", path=path)
        self.results = self.gains.results | self.sides.results
        self.tables = self.sides.tables
        self.has_path = "fiscal_years" in self.tables
        on_path = self.sides if self.has_path and reform != "it" else trial.run(reform, path=True)
        self.years = on_path.tables["fiscal_years"]
        self.changes = np.array(self.years["revenue_change"])
        self.timing = trial.spec.reforms[reform].timing
        self.slack = 2e-6 * trial.size
        self.where = (None, None)
        """The market and the band of the last sentence on sales."""

    def in_year(self, name):
        return self.years["fiscal_year"].index(name)

    def sales_change(self, band=None, buyer=None):
        if "bands_by_buyer" not in self.tables:
            return self.results["sales_change"]
        cells = {key: np.array(x) for key, x in self.tables["bands_by_buyer"].to_dict().items()}
        low, high = prices_in(band) if band else (0, np.inf)
        rows = (cells["above"] >= low) & (cells["above"] < high)
        if buyer is not None:
            rows &= cells["buyer"] == ("standard" if "standard" in buyer else "additional")
        return cells["reform_sales"][rows].sum() / cells["baseline_sales"][rows].sum() - 1

    @property
    def price_changes(self):
        """The change in prices in each band that has homes, by its lowest price."""
        table = self.tables.get("bands") or self.tables["by_value"]
        starts = [re.sub(r"^over | to .*|^up.*", "", band) or "0" for band in table["band"]]
        lows = [number(x.replace("k", "")) * (1e3 if "k" in x else 1) for x in starts]
        return {low: x for low, x in zip(lows, table["price_change"], strict=True) if x is not None}


@checks(
    "(?:Revenue does not change|Nobody gains or loses, and revenue does not change)(?:, once .*)?"
)
def no_change(facts):
    assert np.abs([*facts.changes[1:], facts.results["revenue_change"]]).max() <= facts.slack
    assert abs(facts.changes[0]) <= facts.slack


@checks(r"Revenue does not change in any year of the (\d+) years costed")
def no_change_on_the_path(facts, years):
    assert int(years) == facts.changes.size and np.abs(facts.changes).max() <= facts.slack


def assert_by_tax(facts, text):
    taxes = facts.tables["taxes"]["revenue_change"]
    parts = re.findall(pattern_of(r"AMOUNT (more|less) in (present|yearly|transaction)"), text)
    assert len(parts) > 1
    for size, way, tax in parts:
        change = taxes[["present", "yearly", "transaction"].index(tax)]
        assert_amount(size, change if way == "more" else -change)


@checks("Revenue does not change: (.*)")
def no_change_in_all_taxes(facts, parts):
    no_change(facts)
    assert_by_tax(facts, parts)


@checks("It (raises|costs) AMOUNT a year(.*?)")
def a_full_year(facts, verb, size, rest):
    change, static = facts.results["revenue_change"], facts.results["static_change"]
    assert_amount(f"{verb} {size}", change)
    # A figure for "a year" must be that of every whole year.
    assert facts.changes[1:] == approx(change, abs=facts.slack)
    amounts = re.findall(pattern_of("AMOUNT"), rest)
    if "as the market responds" in rest:
        assert_amount(f"{verb} {amounts[0]}", static)
        assert_amount(amounts[1], abs(change - static))
        assert ("less" in rest) == (abs(change) < abs(static))
    elif "although" in rest:
        assert_amount(rest.partition(" it ")[2], static, slack=facts.slack)
    elif rest:
        assert_by_tax(facts, rest)


@checks(r"It (raises|costs) AMOUNT (?:in all|over (\d+) years)(?:, in cash, .*)?")
def the_path(facts, verb, size, years):
    assert_amount(f"{verb} {size}", facts.changes.sum(), slack=facts.slack)
    assert int(years) == facts.changes.size if years else facts.timing.lasts
    assert years or abs(facts.changes[-1]) <= facts.slack


@checks("The levy '(.*)' raises AMOUNT (more|less) a year, and the others? AMOUNT (more|less)")
def one_levy_beside_the_others(facts, name, size, way, rest, rest_way):
    table = facts.tables["levies"]
    change = table["revenue_change"][table["levy"].index(name)]
    assert_amount(f"{way} {size}", change)
    assert_amount(f"{rest_way} {rest}", sum(table["revenue_change"]) - change)


@checks("The change in revenue is (.*)")
def each_year(facts, text):
    clauses = re.findall(pattern_of("AMOUNT (?:in YEAR|a year from YEAR to YEAR)"), text)
    assert len(clauses) == text.count("£")
    for size, year, first, last in clauses:
        for place in range(facts.in_year(year or first), facts.in_year(year or last) + 1):
            assert_amount(size, facts.changes[place], slack=facts.slack)
    assert_amount(
        f"{max(abs(number(clause[0])) for clause in clauses):f}", abs(facts.changes).max()
    )


@checks("Revenue is unchanged only in a full year of the new law at the data's prices")
def the_balance_drifts(facts):
    assert abs(facts.results["revenue_change"]) <= 500 * facts.slack and facts.changes.any()


@checks("In a full year at the data's prices it would be AMOUNT")
def the_full_year_beside_a_path(facts, size):
    assert_amount(size, facts.results["revenue_change"])


@checks("The static effect, before sales and prices respond, is AMOUNT")
def the_static_effect(facts, size):
    assert_amount(size, facts.results["static_change"])


@checks("(It may raise money or lose it|The size is uncertain): .* from AMOUNT .*, to AMOUNT .*")
def the_range(facts, opening, low, high):
    assert_amount(low, facts.results["lowest_revenue_change"])
    assert_amount(high, facts.results["highest_revenue_change"])
    assert (number(low) * number(high) <= 0) == opening.startswith("It may")


@checks(r"Sales(?: (?:from )?BAND)?(?: in the market '(\w+)')? CHANGE(.*)")
def sales(facts, band, market, change, by_kind):
    facts.where = (market, band)
    if market is not None:
        changes = dict(
            zip(*(facts.tables["segments"][k] for k in ("segment", "revenue_change")), strict=True)
        )
        assert [x for name, x in changes.items() if name != market] == approx([0], abs=facts.slack)
        # No table has one market's sales, but all sales must move the same way.
        assert band or number(change) * facts.sales_change() >= 0
        return
    assert_share(change, facts.sales_change(band))
    if "bands_by_buyer" in facts.tables:
        for buyer, moves in re.findall(pattern_of(r"by ([\w -]+) buyers CHANGE"), by_kind):
            assert_share(moves, facts.sales_change(band, buyer))


@checks("Other sales are (unaffected|barely affected)")
def other_sales(facts, how):
    market, band = facts.where
    if market is None:
        low, high = prices_in(band)
        table = facts.tables["bands"]
        for row, above in enumerate(table["above"]):
            change = max(abs(table[key][row] or 0) for key in ("sales_change", "price_change"))
            assert low <= above < high or change <= (1e-8 if how == "unaffected" else 1e-3)


@checks(
    "Prices do not (?:change|respond, by assumption)|The reform is assumed not to affect house "
    "prices"
)
def no_price_change(facts):
    assert max(map(abs, facts.price_changes.values())) < 5e-6


@checks(r"(Prices|Their prices) CHANGE(?: on average)?")
def mean_prices(facts, subject, change):
    if facts.where == (None, None):
        assert_share(change, facts.results["price_change"])
    elif facts.where[0] is None:
        low, high = prices_in(facts.where[1])
        changes = [x for start, x in facts.price_changes.items() if low <= start < high]
        assert number(change) == approx(changes[0], rel=0.4, abs=6e-4)


@checks(r"(?:Their )?Prices CHANGE for a typical (?:home|sale) \(BAND\), against (.*)")
def prices_by_band(facts, change, band, extremes):
    if facts.where[0] is not None:
        return
    changes = facts.price_changes
    stated = [(change, band), *re.findall(pattern_of(r"SHARE \(BAND\)"), extremes)]
    assert len(stated) > 1
    for size, name in stated:
        assert_share(size, changes[prices_in(name)[0]])


def _life(facts, per):
    return facts.timing.lasts if per == "in all" else 1


@checks(
    "Buyers and sellers together (?:(gain|lose) AMOUNT (a year|in all)|neither gain nor lose).*"
)
def private_gain(facts, verb, size, per):
    gain = facts.results["welfare_gain"] * _life(facts, per)
    assert_amount(f"{verb} {size}", gain, slack=facts.slack)


@checks(
    "Deadweight loss (?:(rises|falls) by AMOUNT (a year|in all)|does not change)"
    "(?:, (.*) of it on .*)?"
)
def deadweight_loss(facts, verb, size, per, part):
    gain = facts.results["net_gain"]
    assert_amount(f"{verb} {size}", -gain * _life(facts, per), slack=facts.slack)
    if part and "%" in part and "buyers" in facts.gains.tables:
        assert_share(part, max(np.array(facts.gains.tables["buyers"]["net_gain"]) / gain))


@checks(
    "(?:Counting expected transaction tax, )?(?:SHARE of|no) homes gain more than £100 a year"
    "(?:,| and) (?:SHARE|none) lose more than that(?: and SHARE see a smaller change)?"
)
def winners(facts, gain, lose, rest):
    shares = [facts.results[f"clear_{who}_share"] for who in ("winners", "losers")]
    for text, value in zip((gain, lose, rest), (*shares, 1 - sum(shares)), strict=True):
        assert_share(text or "", value)


@checks("The mean yearly bill of all homes.* (?:stays at|goes from AMOUNT to) AMOUNT")
def mean_bill(facts, before, after):
    assert_amount(before or after, facts.results["baseline"]["mean_bill"], slack=0.5)
    assert_amount(after, facts.results["reform"]["mean_bill"], slack=0.5)


@checks(r"The yearly bill changes for ([\d,]+) homes? \(SHARE\), by AMOUNT on average")
def homes_affected(facts, count, part, mean):
    homes = facts.results["baseline"]["homes"]
    assert number(part) * homes == approx(number(count), rel=0.056, abs=0.6)
    total = facts.results["mean_bill_change"] * homes
    assert number(mean) == approx(total / number(count), rel=0.011 + 0.6 / number(count), abs=0.5)


@checks("From the poorest fifth to the richest, mean tax changes by (.*) a year")
def by_income(facts, text):
    means = facts.gains.tables["by_income"]["expected_change"]
    for size, mean in zip(re.findall(pattern_of("AMOUNT"), text), means, strict=True):
        assert_amount(size, mean, slack=0.5)


@checks(r"By (\w+), the change in mean tax a year runs from AMOUNT \((.*)\) to AMOUNT \((.*)\)")
def by_group(facts, column, low, lowest, high, highest):
    table = facts.gains.tables[f"by_{column}"]
    means = np.array(table["expected_change"], dtype=float)
    for size, text, row in (
        (low, lowest, np.nanargmin(means)),
        (high, highest, np.nanargmax(means)),
    ):
        assert_amount(size, means[row], slack=0.5)
        assert column == "value" or text.startswith(table.columns[0].values[row])
        more_gain = table["clear_winners_share"][row] - table["clear_losers_share"][row]
        assert ("though more" in text) == (more_gain * means[row] > 0)
        assert "though" not in text or ("gain than lose" in text) == (more_gain > 0)


@checks("SHARE of owners would pay over a tenth of their income, against SHARE now")
def heavy_bills(facts, after, before):
    assert_share(after, facts.results["heavy_bill_share"])
    assert_share(before, facts.results["baseline_heavy_bill_share"])


@checks("The data have no incomes, .*")
def no_incomes(facts):
    assert "by_income" not in facts.tables


@checks(
    "Other taxes are left out|That stretches .*|That is (?:the tax|an assumed) .*|Sellers are .*"
    "|What sellers keep .*|The data are thin: .*|It is .* of value in the cheapest fifth .*"
    r"|(?:In the market '\w+', )?Someone who moves .*|An? [\w -]*buyer at £.*"
)
def not_in_the_tables(facts):
    """Caveats, and amounts that no table holds. The worked examples check these."""


def assert_title_is_true(facts):
    title = facts.gains.findings.brief.finding
    revenue = re.match(pattern_of("The reform (raises|costs) (?:about )?AMOUNT (a year)?"), title)
    if revenue:
        total = facts.results["revenue_change"] if revenue[3] else facts.changes.sum()
        assert bool(revenue[3]) != facts.has_path
        assert_amount(f"{revenue[1]} {revenue[2]}", total, 2, facts.slack)
    elif title.startswith(("At equal revenue", "Revenue does not change")):
        assert np.abs(facts.changes).max() <= facts.slack
    else:
        assert title.startswith("The reform may raise money or lose it")
        assert facts.results["lowest_revenue_change"] * facts.results["highest_revenue_change"] <= 0


def assert_answer_is_true(result, facts):
    facts.where = (None, None)
    for sentence in re.split(r"(?<=\.)\s+(?=[A-Z\d])", result.findings.answer):
        sentence = sentence.removesuffix(".")
        matches = [(m, check) for rule, check in CHECKS.items() if (m := rule.fullmatch(sentence))]
        assert matches, f"No check knows this sentence: {sentence}"
        match, check = matches[0]
        try:
            check(facts, *match.groups())
        except AssertionError as error:
            raise AssertionError(f"False ({check.__name__}): {sentence} {error}") from error
    print_screen(result, screen := io.StringIO(), Path("out"))
    assert len(screen.getvalue().splitlines()) <= SCREEN_LINES + 4


def every_sentence_is_true(trial):
    """An answer is held against the path even if it has none. One of the three has `--path`."""
    for reform in ("it", "timed", "balanced"):
        if reform == "balanced" and not trial.case.balance:
            continue
        try:
            facts = Facts(trial, reform, path=reform == "timed")
        except SolverError:
            if reform == "balanced":
                continue
            raise
        assert_title_is_true(facts)
        assert_answer_is_true(facts.sides, facts)
        assert_answer_is_true(facts.gains, facts)
        if facts.gains.plain_question == "The law does not change.":
            assert abs(facts.results["static_change"]) <= facts.slack
