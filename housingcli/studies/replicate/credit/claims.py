"""The claims of Iacoviello, Nunes and Prestipino. An elasticity is 0.03 unless it is stated."""

from housingcli.studies.replicate.claims import (
    Caveat,
    Claims,
    Outcome,
    Verdict,
    in_range,
    is_similar,
)
from housingcli.studies.replicate.credit.runs import SLUMPS_ONLY, Runs

CLAIMS = Claims[Runs]()


def _before_and_after(runs: Runs, key: str) -> tuple[float, float]:
    results = runs.housing_tax.results
    return results["baseline"][key], results["reform"][key]


def _price_fall(runs: Runs, side: str) -> float:
    """The fall in the house price in the first quarter of a negative shock."""
    responses = runs.housing_tax.tables[f"responses_{side}"]
    on_impact: float = responses["house_price"][responses["shock"].index("negative")]
    at_rest: float = runs.housing_tax.results[side]["risky_house_price"]
    return 1 - on_impact / at_rest


@CLAIMS.add(
    "C1",
    "A cyclical housing tax helps both",
    statement="A housing tax in booms with a subsidy in slumps benefits both groups",
    sections="abstract; 1; 6",
    criterion="Both gains are positive at an elasticity of 0.03",
    documented=Verdict.HOLDS,
)
def _both_gain(runs: Runs) -> Outcome:
    borrowers, savers = runs.gains["borrower_gain"], runs.gains["saver_gain"]
    return Outcome(f"borrowers {borrowers:+.3%}; savers {savers:+.3%}", [borrowers > 0, savers > 0])


@CLAIMS.add(
    "C2",
    "As much as ending cycles: 0.2%",
    statement="The gain is comparable to that from removing business cycles: 0.2% in section 4",
    sections="6",
    criterion="Borrowers gain 0.16% to 0.24%",
    documented=Verdict.HOLDS,
)
def _size_of_gain(runs: Runs) -> Outcome:
    gain = runs.gains["borrower_gain"]
    return Outcome(f"borrowers {gain:+.3%}", [in_range(100 * gain, 0.16, 0.24, 2)])


@CLAIMS.add(
    "C3",
    "Prices become higher and steadier",
    statement="House prices become higher and steadier",
    sections="abstract; 1; 6",
    criterion="The price in the risky steady state rises; its volatility falls",
    documented=Verdict.HOLDS,
)
def _higher_steadier_prices(runs: Runs) -> Outcome:
    old_price, new_price = _before_and_after(runs, "risky_house_price")
    old_sd, new_sd = _before_and_after(runs, "house_price_sd")
    result = f"price {new_price / old_price - 1:+.2%}; s.d. {old_sd:.2%} to {new_sd:.2%}"
    return Outcome(result, [new_price > old_price, new_sd < old_sd])


@CLAIMS.add(
    "C4",
    "Prices covary less with consumption",
    statement="House prices covary less with consumption",
    sections="abstract; 6",
    criterion="The covariance of the logs of the price and of borrowers' consumption falls",
    documented=Verdict.HOLDS,
)
def _lower_covariance(runs: Runs) -> Outcome:
    before, after = _before_and_after(runs, "price_consumption_covariance")
    return Outcome(f"covariance {before:.4f} to {after:.4f}", [after < before])


@CLAIMS.add(
    "C5",
    "Fire sales become rarer and milder",
    statement="Fire sales become rarer and milder",
    sections="1; 6",
    criterion="The limit binds less often; the price falls less on a negative shock",
    documented=Verdict.PARTLY,
    caveat=Caveat.PROXY,
)
def _fire_sales(runs: Runs) -> Outcome:
    old_share, new_share = _before_and_after(runs, "binding_share")
    old_fall, new_fall = _price_fall(runs, "baseline"), _price_fall(runs, "reform")
    result = f"binds {old_share:.0%} to {new_share:.0%}; fall {old_fall:.1%} to {new_fall:.1%}"
    return Outcome(result, [new_share < old_share, new_fall < old_fall])


@CLAIMS.add(
    "C6",
    "Borrowers spend now; savers later",
    statement=(
        "Borrowers at once borrow and consume more; savers consume less at first and more later"
    ),
    sections="1",
    criterion="Those four signs in quarters 0 and 200 of the transition",
    documented=Verdict.HOLDS,
)
def _transition(runs: Runs) -> Outcome:
    path = runs.housing_tax.tables["transition"]

    def change(key: str, quarter: int) -> float:
        levels: dict[int, float] = dict(zip(path["quarter"], path[key], strict=True))
        return levels[quarter] / levels[-1] - 1

    debt = change("debt", 0)
    consumption = change("borrower_consumption", 0)
    at_first, later = change("saver_consumption", 0), change("saver_consumption", 200)
    result = (
        f"debt {debt:+.1%}; spending {consumption:+.1%}; savers {at_first:+.2%} to {later:+.2%}"
    )
    return Outcome(result, [debt > 0, consumption > 0, at_first < 0, later > 0])


@CLAIMS.add(
    "C7",
    "Borrowers gain early; savers late",
    statement=(
        "Borrowers gain early and from lower volatility but lose later; savers lose early and "
        "gain later"
    ),
    sections="1; 6",
    criterion="Those five signs among the parts of each gain (in % of consumption)",
    documented=Verdict.HOLDS,
)
def _parts_of_gains(runs: Runs) -> Outcome:
    early, calmer, late = (
        100 * runs.gains[f"borrower_{part}"] for part in ("short_run", "variance", "long_run")
    )
    savers = [100 * runs.gains[f"saver_{part}"] for part in ("short_run", "long_run")]
    result = (
        f"early {early:+.2f}; risk {calmer:+.2f}; late {late:+.2f}; "
        f"savers {savers[0]:+.2f} to {savers[1]:+.2f}"
    )
    return Outcome(result, [early > 0, calmer > 0, late < 0, savers[0] < 0, savers[1] > 0])


@CLAIMS.add(
    "C8",
    "A tax on debt is a close substitute",
    statement="A tax on debt is a close substitute",
    sections="1",
    criterion="Both gain at some elasticity up to 0.05; borrowers' best gain is similar",
    documented=Verdict.HOLDS,
)
def _debt_tax(runs: Runs) -> Outcome:
    from_debt = runs.debt_frontier.results["best_borrower_gain"]
    from_housing = runs.housing_frontier.results["best_borrower_gain"]
    if from_debt is None or from_housing is None:
        return Outcome("with one of the taxes both never gain", [from_debt is not None, False])
    result = f"best gain {from_debt:.3%} against {from_housing:.3%}"
    return Outcome(result, [True, is_similar(from_debt, from_housing)])


@CLAIMS.add(
    "C9",
    "The tax in booms alone harms both",
    statement="The tax in booms alone harms both groups",
    sections="1",
    criterion="Both lose at each elasticity from 0.01 to 0.05",
    documented=Verdict.HOLDS,
)
def _booms_only(runs: Runs) -> Outcome:
    rows = runs.booms_frontier.tables["laffer"]
    gains = zip(rows["tax"], rows["borrower_gain"], rows["saver_gain"], strict=True)
    both_lose = [max(borrowers, savers) < 0 for tax, borrowers, savers in gains if tax > 0]
    return Outcome(f"both lose at {sum(both_lose)} of {len(both_lose)} elasticities", both_lose)


@CLAIMS.add(
    "C10",
    "The subsidy alone does as well",
    statement="The subsidy in slumps alone gives much the same gains as the full rule",
    sections="abstract; 1; 6",
    criterion="Both gain at an elasticity of 0.03; each gain is similar to that in C1",
    documented=Verdict.PARTLY,
)
def _slumps_only(runs: Runs) -> Outcome:
    gains = runs.other_gains[SLUMPS_ONLY]
    under_full_rule = runs.gains["borrower_gain"], runs.gains["saver_gain"]
    are_similar = all(map(is_similar, gains, under_full_rule))
    result = f"borrowers {gains[0]:+.3%}; savers {gains[1]:+.3%}"
    return Outcome(result, [min(gains) > 0, are_similar])
