"""The claims of Määttänen and Terviö."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from housingcli.studies.replicate.assignment.runs import ELASTICITIES, Runs
from housingcli.studies.replicate.claims import (
    Caveat,
    Claims,
    Outcome,
    Verdict,
    in_range,
    is_rising,
    is_similar,
    is_substantial,
    listed,
)

CLAIMS = Claims[Runs]()
_STEPS = "The verdict is for the step up from this rate; the other reading for the step up to it."


def _marginal_cost(runs: Runs, percent: int, is_met: Callable[[float], bool]) -> Outcome:
    """Judge the step that starts at a rate, and beside it the step that ends there."""
    costs = runs.by_rate()["marginal_cost_of_funds"]
    ending, starting = (
        Outcome(f"{cost:.2f}", [is_met(cost)]) for cost in costs[percent - 1 : percent + 1]
    )
    return replace(starting, alternative=ending)


@CLAIMS.add(
    "A1",
    "Replacing the 2% tax gains about €40 a year",
    statement="Replacing the 2% tax by a property tax gains little: about €40 a household a year",
    sections="abstract; 1",
    criterion="€32 to €48",
    documented=Verdict.FAILS,
    caveat=Caveat.CONTRADICTION,
    remark="The paper's own Table 1 has €27.7.",
)
def _small_gain(runs: Runs) -> Outcome:
    gain = runs.by_rate()["welfare_cost"][2]
    return Outcome(f"€{gain:.1f}", [in_range(gain, 32, 48)])


@CLAIMS.add(
    "A2",
    "Marginal cost of funds at 2% is 1.2 or 1.3",
    statement="The marginal cost of public funds at 2% is about 1.2 or 1.3",
    sections="1; 8",
    criterion="Rounds to 1.2 or 1.3",
    documented=Verdict.FAILS,
    documented_alternative=Verdict.HOLDS,
    caveat=Caveat.READ_AFTERWARDS,
    remark=_STEPS,
)
def _cost_at_2(runs: Runs) -> Outcome:
    return _marginal_cost(runs, 2, lambda cost: in_range(cost, 1.2, 1.3, 1))


@CLAIMS.add(
    "A3",
    "At 7% it is about 3",
    statement="The marginal cost of public funds at 7% is about 3",
    sections="1",
    criterion="2.4 to 3.6",
    documented=Verdict.FAILS,
    documented_alternative=Verdict.HOLDS,
    caveat=Caveat.READ_AFTERWARDS,
    remark="The two readings are those of A2.",
)
def _cost_at_7(runs: Runs) -> Outcome:
    return _marginal_cost(runs, 7, lambda cost: in_range(cost, 2.4, 3.6, 1))


@CLAIMS.add(
    "A4",
    "At 8% it exceeds 4",
    statement="The marginal cost of public funds at 8% exceeds 4",
    sections="8",
    criterion="Above 4",
    documented=Verdict.HOLDS,
)
def _cost_at_8(runs: Runs) -> Outcome:
    cost = runs.by_rate()["marginal_cost_of_funds"][8]
    return Outcome(f"{cost:.2f}", [cost > 4])


@CLAIMS.add(
    "A5",
    "Revenue peaks at a rate of 9% to 11%",
    statement="Revenue peaks at a rate of 9% to 11%",
    sections="abstract; 1; 8",
    criterion="In that range at elasticities of 2/3 and 1 and 4/3",
    documented=Verdict.HOLDS,
)
def _revenue_peak(runs: Runs) -> Outcome:
    peaks = [curve.results["peak_tax"] for curve in runs.curves.values()]
    return Outcome(listed(peaks, ".1%"), [all(in_range(peak, 0.09, 0.11, 2) for peak in peaks)])


@CLAIMS.add(
    "A6",
    "The elasticity hardly affects welfare",
    statement="Welfare results hardly depend on the elasticity of substitution",
    sections="1; 8",
    criterion="The welfare costs at 2% and 8% are similar to those at an elasticity of 1",
    documented=Verdict.HOLDS,
)
def _elasticity_matters_little(runs: Runs) -> Outcome:
    ratios = [
        runs.by_rate(elasticity)["welfare_cost"][rate] / runs.by_rate()["welfare_cost"][rate]
        for elasticity in ELASTICITIES
        for rate in (2, 8)
    ]
    widest = max(abs(ratio - 1) for ratio in ratios)
    return Outcome(f"within {widest:.1%}", [all(is_similar(ratio, 1) for ratio in ratios)])


@CLAIMS.add(
    "A7",
    "The distortion grows faster than revenue",
    statement="Replacement always raises welfare and the distortion grows faster than revenue",
    sections="abstract; 1",
    criterion="From 1% to 12% the gain is positive; the average cost of funds rises",
    documented=Verdict.HOLDS,
)
def _growing_distortion(runs: Runs) -> Outcome:
    gains = runs.by_rate()["welfare_cost"][1:13]
    costs = runs.by_rate()["average_cost_of_funds"][1:13]
    result = f"€{gains[0]:.0f} to €{gains[-1]:.0f}; {costs[0]:.2f} to {costs[-1]:.2f}"
    return Outcome(result, [min(gains) > 0, is_rising(costs)])


@CLAIMS.add(
    "A8",
    "A third prefer even a tax above 10%",
    statement="About a third of households prefer even a tax above 10% to a property tax",
    sections="8",
    criterion="27% to 40% at taxes of 11% and 12%",
    documented=Verdict.FAILS,
    caveat=Caveat.CONTRADICTION,
    remark="Section 4 has a third gaining from the reform; the conclusion appears to reverse this.",
)
def _opponents(runs: Runs) -> Outcome:
    shares = [1 - runs.by_rate()["winners_share"][rate] for rate in (11, 12)]
    return Outcome(listed(shares, ".0%"), [all(in_range(share, 0.27, 0.4, 2) for share in shares)])


@CLAIMS.add(
    "A9",
    "Prices are higher under a property tax",
    statement="Prices are lower under the transaction tax than under the property tax",
    sections="8",
    criterion="Replacing taxes of 2% and 8% raises the mean price",
    documented=Verdict.HOLDS,
)
def _lower_prices(runs: Runs) -> Outcome:
    changes = [runs.by_rate()["replacement_price_change"][rate] for rate in (2, 8)]
    return Outcome(f"by {listed(changes, '.2%')}", [min(changes) > 0])


@CLAIMS.add(
    "A10",
    "The price effect differs widely by quality",
    statement="The price effect differs widely by quality",
    sections="8",
    criterion="The range of changes is at least 20% of the mean change",
    documented=Verdict.HOLDS,
)
def _uneven_prices(runs: Runs) -> Outcome:
    before = np.array(runs.replacement.tables["types_baseline"]["price"])
    after = np.array(runs.replacement.tables["types_reform"]["price"])
    changes = after / before - 1
    mean_change = after.mean() / before.mean() - 1
    result = f"{changes.min():z.2%} to {changes.max():.2%}; mean {mean_change:.2%}"
    return Outcome(result, [is_substantial(np.ptp(changes) / abs(mean_change))])
