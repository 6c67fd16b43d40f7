"""The claims of Eerola and Määttänen."""

import numpy as np

from housingcli.numerics import Array
from housingcli.studies.replicate.claims import (
    Caveat,
    Claims,
    Outcome,
    Verdict,
    in_range,
    is_rising,
    is_substantial,
    listed,
)
from housingcli.studies.replicate.search.runs import Runs

CLAIMS = Claims[Runs]()
_DAYS_A_QUARTER = 365.25 / 4


def agreed_prices(runs: Runs) -> Array:
    """The price by the buyer's and then the seller's rank of wealth; NaN if they do not trade."""
    pairs = runs.baseline.tables["pairs"]
    return np.array(pairs["price"], dtype=float).reshape(len(set(pairs["buyer_rank"])), -1)


@CLAIMS.add(
    "S1",
    "Some meetings end without a sale",
    statement="Some meetings end without a sale",
    sections="abstract; 1; 4",
    criterion="The share of meetings that end in a sale is between 0 and 1",
    documented=Verdict.HOLDS,
)
def _failed_meetings(runs: Runs) -> Outcome:
    success = runs.baseline.results["match_success"]
    return Outcome(f"{success:.1%} end in a sale", [0 < success < 1])


@CLAIMS.add(
    "S2",
    "Identical houses fetch different prices",
    statement="Identical houses fetch different prices",
    sections="abstract; 1; 4",
    criterion="Prices have a positive standard deviation",
    documented=Verdict.HOLDS,
)
def _dispersion(runs: Runs) -> Outcome:
    dispersion = runs.baseline.results["price_cv"]
    return Outcome(f"standard deviation of {dispersion:.2%}", [dispersion > 0])


@CLAIMS.add(
    "S3",
    "The price depends on both parties' wealth",
    statement="The price depends on both parties' wealth",
    sections="abstract; 1; 4",
    criterion="It varies with each; it never falls as either rises",
    documented=Verdict.PARTLY,
    remark="The largest dip is a few millionths of the price.",
)
def _price_and_wealth(runs: Runs) -> Outcome:
    prices = agreed_prices(runs)
    steps = [np.diff(prices, axis=party) for party in (0, 1)]
    varies = all(np.nanmax(np.abs(step)) > 0 for step in steps)
    dip = max(0.0, *(-np.nanmin(step) for step in steps))
    result = f"varies with {'both' if varies else 'at most one'}; dips by up to {dip:.5f}"
    return Outcome(result, [varies, dip == 0])


@CLAIMS.add(
    "S4",
    "Poor buyers can trade only with poor sellers",
    statement="Poor buyers can trade only with poor sellers",
    sections="1",
    criterion=(
        "Each buyer trades with the sellers below some wealth; for the poorest who trades that "
        "is below the median"
    ),
    documented=Verdict.HOLDS,
)
def _poor_buyers(runs: Runs) -> Outcome:
    trades = ~np.isnan(agreed_prices(runs))
    skips_a_poorer_seller = (trades[:, 1:] & ~trades[:, :-1]).any()
    reach = trades[trades.any(axis=1)][0].mean()
    result = f"the poorest trades with {reach:.0%} of sellers"
    return Outcome(result, [not skips_a_poorer_seller, reach < 0.5])


@CLAIMS.add(
    "S5",
    "Time on the market is about 55 days",
    statement="Time on the market is realistic: 55 days in section 3.1",
    sections="1",
    criterion="44 to 66 days",
    documented=Verdict.HOLDS,
    caveat=Caveat.TARGET,
)
def _time_on_market(runs: Runs) -> Outcome:
    days = _DAYS_A_QUARTER * runs.baseline.results["time_on_market"]
    return Outcome(f"{days:.1f} days", [in_range(days, 44, 66)])


@CLAIMS.add(
    "S6",
    "Tighter credit widens price dispersion",
    statement="A tighter borrowing limit raises price dispersion substantially",
    sections="1; 4",
    criterion="By at least 20% when the limit falls from 95% to 85% of the price",
    documented=Verdict.HOLDS,
)
def _credit_and_dispersion(runs: Runs) -> Outcome:
    change = runs.under("limit 12.41")["price_cv"] / runs.baseline.results["price_cv"] - 1
    return Outcome(f"dispersion {change:+.0%}", [is_substantial(change)])


@CLAIMS.add(
    "S7",
    "It also means more failures and slower sales",
    statement="A tighter borrowing limit makes more meetings fail and lengthens sales",
    sections="1; 4",
    criterion="Both worsen at each step from 95% to 85% to 75% of the price",
    documented=Verdict.HOLDS,
)
def _credit_and_liquidity(runs: Runs) -> Outcome:
    economies = [runs.baseline.results, runs.under("limit 12.41"), runs.under("limit 10.95")]
    failures = [1 - economy["match_success"] for economy in economies]
    days = [_DAYS_A_QUARTER * economy["time_on_market"] for economy in economies]
    result = f"{listed(failures, '.0%')} fail; {listed(days, '.0f')} days"
    return Outcome(result, [is_rising(failures), is_rising(days)])


@CLAIMS.add(
    "S8",
    "Credit frictions magnify matching frictions",
    statement="Credit frictions magnify matching frictions",
    sections="abstract; 1; 4",
    criterion=(
        "Lowering match efficiency from 0.8 to 0.6 adds more days and more dispersion at a limit "
        "of 85% than at 95%"
    ),
    documented=Verdict.HOLDS,
)
def _frictions_interact(runs: Runs) -> Outcome:
    def added(key: str) -> Array:
        at_loose_limit = runs.under("matching 0.6")[key] - runs.baseline.results[key]
        at_tight_limit = runs.both_frictions[key] - runs.under("limit 12.41")[key]
        return np.array([at_loose_limit, at_tight_limit])

    days = _DAYS_A_QUARTER * added("time_on_market")
    points = 100 * added("price_cv")
    result = f"days {listed(days, '+.0f')}; points {listed(points, '+.3f')}"
    return Outcome(result, [is_rising(days), is_rising(points)])


@CLAIMS.add(
    "S9",
    "Even a moderate tax slows sales markedly",
    statement="Even a moderate transaction tax lengthens sales substantially",
    sections="4",
    criterion="By at least 20% for a tax of 1.6% against none",
    documented=Verdict.HOLDS,
)
def _tax_and_liquidity(runs: Runs) -> Outcome:
    change = runs.baseline.results["time_on_market"] / runs.under("tax 0")["time_on_market"] - 1
    return Outcome(f"time on the market {change:+.0%}", [is_substantial(change)])
