"""The claims of Wigt, Romijn and van Dijk. A cost is that of a move, with the tax of 6%."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from housingcli.studies.replicate.claims import (
    Caveat,
    Claims,
    Outcome,
    Verdict,
    in_range,
    is_rising,
    is_similar,
    listed,
)
from housingcli.studies.replicate.inaction.runs import BILLION, Runs

CLAIMS = Claims[Runs]()
_COSTS = (6, 10, 15, 20)
_CUTS = range(1, 7)


def _responses_to_one_point(runs: Runs) -> list[float]:
    return [runs.gains(total, 1)["moves_change"] for total in _COSTS]


def _in_both_accountings(judge: Callable[[str], Outcome]) -> Outcome:
    """Judge the net gain as the paper counts it, and beside it as the model's headline does."""
    return replace(judge("net_gain_paper"), alternative=judge("net_gain"))


@CLAIMS.add(
    "I1",
    "A point less adds 3% to 10% to moves",
    statement="A one-point cut raises moves by 3% to 10%",
    sections="abstract",
    criterion="In that range at costs of 6% and 10% and 15% and 20%",
    documented=Verdict.HOLDS,
)
def _one_point_and_moves(runs: Runs) -> Outcome:
    changes = _responses_to_one_point(runs)
    is_met = all(in_range(change, 0.03, 0.1, 2) for change in changes)
    return Outcome(f"{min(changes):.1%} to {max(changes):.1%}", [is_met])


@CLAIMS.add(
    "I2",
    "That cut gains about €0.1bn a year",
    statement="A one-point cut gains about €0.1bn a year",
    sections="abstract",
    criterion="Rounds to 0.1 at each of those costs",
    documented=Verdict.HOLDS,
    documented_alternative=Verdict.FAILS,
    caveat=Caveat.MEASURE_AFTERWARDS,
    remark="The paper's accounting holds moves at their old number; the model's net gain does not.",
)
def _one_point_and_welfare(runs: Runs) -> Outcome:
    def judge(measure: str) -> Outcome:
        gains = [runs.gains(total, 1)[measure] / BILLION for total in _COSTS]
        is_met = all(in_range(gain, 0.1, 0.1, 1) for gain in gains)
        return Outcome(f"€{min(gains):.2f} to {max(gains):.2f}bn", [is_met])

    return _in_both_accountings(judge)


@CLAIMS.add(
    "I3",
    "The whole tax costs €1bn a year",
    statement="The whole tax costs about €1bn a year in welfare",
    sections="5",
    criterion="Rounds to 1 at a cost of 10%",
    documented=Verdict.HOLDS,
)
def _whole_tax(runs: Runs) -> Outcome:
    gain = runs.gains(10, 6)["net_gain_paper"] / BILLION
    return Outcome(f"€{gain:.2f}bn", [in_range(gain, 1, 1)])


@CLAIMS.add(
    "I4",
    "Four points less add 31% or 18%",
    statement="A four-point cut raises moves by 31% at a cost of 10% and by 18% at 15%",
    sections="5",
    criterion="Each within 20%",
    documented=Verdict.HOLDS,
)
def _four_points(runs: Runs) -> Outcome:
    changes = [runs.gains(total, 4)["moves_change"] for total in (10, 15)]
    return Outcome(listed(changes, ".1%"), list(map(is_similar, changes, (0.31, 0.18))))


@CLAIMS.add(
    "I5",
    "That fits an estimate of 8% a point",
    statement="The response is in line with an earlier estimate of 8% a point",
    sections="5",
    criterion="8% lies within the results of I1",
    documented=Verdict.HOLDS,
)
def _earlier_estimate(runs: Runs) -> Outcome:
    changes = _responses_to_one_point(runs)
    low, high = min(changes), max(changes)
    return Outcome(f"{low:.1%} to {high:.1%}", [low <= 0.08 <= high])


@CLAIMS.add(
    "I6",
    "The first points do most harm",
    statement="The loss is nonlinear: the first points of cost do most harm",
    sections="5",
    criterion="At a cost of 10% each further point of cut gains more (first and last shown)",
    documented=Verdict.HOLDS,
    documented_alternative=Verdict.FAILS,
    caveat=Caveat.MEASURE_AFTERWARDS,
)
def _nonlinear_loss(runs: Runs) -> Outcome:
    def judge(measure: str) -> Outcome:
        gains = [runs.gains(10, cut)[measure] / BILLION for cut in _CUTS]
        by_point = np.diff(gains, prepend=0)
        return Outcome(f"€{by_point[0]:.2f} to {by_point[-1]:.2f}bn", [is_rising(by_point)])

    return _in_both_accountings(judge)


@CLAIMS.add(
    "I7",
    "The loss is under a linear triangle",
    statement="Convex demand for moves implies a smaller deadweight loss than linear demand",
    sections="5",
    criterion="The loss is below the triangle with the same ends at costs of 10% and 15% and 20%",
    documented=Verdict.HOLDS,
    documented_alternative=Verdict.FAILS,
    caveat=Caveat.MEASURE_AFTERWARDS,
    remark=(
        "The results are shares of that triangle. The verdict is for the area under the demand "
        "curve; the other reading for the model's welfare cost."
    ),
)
def _convex_demand(runs: Runs) -> Outcome:
    def judge(measure: str) -> Outcome:
        shares = runs.deadweight_losses[measure] / runs.deadweight_losses["triangle"]
        return Outcome(f"{shares.min():.0%} to {shares.max():.0%}", [shares.max() < 1])

    return replace(judge("area"), alternative=judge("welfare_cost"))


@CLAIMS.add(
    "I8",
    "Only a 3% cost has a plausible band",
    statement="No parameters make the stay and the cost and the size of moves all plausible",
    sections="5",
    criterion=(
        "With a stay of 17 years the paper's accepted band of 0.6 to 1.8 arises at a cost of 3%; "
        "it is exceeded from 6%"
    ),
    documented=Verdict.HOLDS,
)
def _no_plausible_parameters(runs: Runs) -> Outcome:
    def band(total: int) -> tuple[float, float]:
        results = runs.steady_states[total].results
        return math.exp(results["lower"]), math.exp(results["upper"])

    arises = [round(edge, 1) for edge in band(3)] == [0.6, 1.8]
    is_exceeded = all(
        round(lower, 1) < 0.6 and round(upper, 1) > 1.8 for lower, upper in map(band, _COSTS)
    )
    at_3, at_6 = ("{:.2f}-{:.2f}".format(*band(total)) for total in (3, 6))
    return Outcome(f"{at_3}; 6%: {at_6}", [arises, is_exceeded])


@CLAIMS.add(
    "I9",
    "Higher moving costs delay adjustment",
    statement="Higher moving costs delay adjustment",
    sections="1",
    criterion="Moves rise with each point of cut at a cost of 10%",
    documented=Verdict.HOLDS,
)
def _costs_delay_moves(runs: Runs) -> Outcome:
    changes = [runs.gains(10, cut)["moves_change"] for cut in _CUTS]
    return Outcome(f"moves {changes[0]:+.1%} to {changes[-1]:+.0%}", [is_rising([0, *changes])])
