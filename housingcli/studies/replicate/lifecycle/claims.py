"""The claims of Cho, Li and Uren on ending negative gearing, between steady states."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from housingcli.results.table import Table
from housingcli.studies.replicate.claims import Claims, Outcome, Verdict, in_range, listed
from housingcli.studies.replicate.lifecycle.runs import Experiment, Runs

CLAIMS = Claims[Runs]()
_UP_TO_50 = ("21-35", "36-50")


def _in_both_specifications(test: Callable[[Experiment], Outcome]) -> Callable[[Runs], Outcome]:
    return lambda runs: replace(test(runs.as_published), alternative=test(runs.for_advice))


def _relative_change(experiment: Experiment, key: str) -> float:
    results = experiment.changes.results
    return float(results["change"][key] / results["baseline"][key])


def _among_the_young(
    experiment: Experiment, key: str, quintiles: tuple[str, ...]
) -> tuple[float, float]:
    """The mean change, in points, of the cells up to age 50 in some quintiles, and of the rest."""
    table = experiment.changes.tables["tenure_changes"]
    points = 100 * np.array(table[key], dtype=float)
    chosen = np.isin(table["age"], _UP_TO_50) & np.isin(table["quintile"], quintiles)
    return float(np.nanmean(points[chosen])), float(np.nanmean(points[~chosen]))


def _cell(table: Table, key: str, **labels: str) -> float:
    """The value in the one row that has these entries in its identifying columns."""
    matches = np.all([np.array(table[column]) == label for column, label in labels.items()], axis=0)
    (row,) = np.flatnonzero(matches)
    return float(table[key][row])


def _winners(experiment: Experiment, tenure: str) -> float:
    return _cell(experiment.gains.tables["by_tenure"], "winners_share", tenure=tenure)


@CLAIMS.add(
    "L1",
    "No negative gearing: prices fall",
    statement="Ending negative gearing lowers house prices",
    sections="abstract; 1; 6",
    criterion="Down",
    documented=Verdict.FAILS,
    documented_alternative=Verdict.HOLDS,
)
@_in_both_specifications
def _prices(experiment: Experiment) -> Outcome:
    change = _relative_change(experiment, "house_price")
    return Outcome(f"prices {change:+.2%}", [change < 0])


@CLAIMS.add(
    "L2",
    "Rents rise",
    statement="It raises rents",
    sections="abstract; 1; 6",
    criterion="Up",
    documented=Verdict.HOLDS,
    documented_alternative=Verdict.HOLDS,
)
@_in_both_specifications
def _rents(experiment: Experiment) -> Outcome:
    change = _relative_change(experiment, "rent")
    return Outcome(f"rents {change:+.1%}", [change > 0])


@CLAIMS.add(
    "L3",
    "Ownership rises by 5.5 points",
    statement="It raises ownership by 5.5 points",
    sections="1",
    criterion="4.4 to 6.6 points",
    documented=Verdict.FAILS,
    documented_alternative=Verdict.HOLDS,
)
@_in_both_specifications
def _ownership(experiment: Experiment) -> Outcome:
    points = 100 * experiment.changes.results["change"]["ownership_rate"]
    return Outcome(f"owners {points:+.2f} points", [in_range(points, 4.4, 6.6, 1)])


@CLAIMS.add(
    "L4",
    "Mainly for the young and poor",
    statement="It raises ownership mainly among poorer young and middle-aged households",
    sections="abstract; 1; 6",
    criterion=(
        "At ages 21-50 in quintiles 1-2 the change in points is positive and larger than elsewhere"
    ),
    documented=Verdict.FAILS,
    documented_alternative=Verdict.HOLDS,
    remark="Here and in L5 the cells by age and quintile are averaged without weights.",
)
@_in_both_specifications
def _new_owners(experiment: Experiment) -> Outcome:
    young_poor, others = _among_the_young(experiment, "ownership_rate", ("Q1", "Q2"))
    return Outcome(f"they {young_poor:+.2f}; rest {others:+.2f}", [young_poor > max(others, 0)])


@CLAIMS.add(
    "L5",
    "Young rich landlords leave most",
    statement="It drives out landlords and above all young and rich ones",
    sections="1; 6",
    criterion="Landlords are fewer; at ages 21-50 in quintiles 4-5 the fall in points is larger",
    documented=Verdict.HOLDS,
    documented_alternative=Verdict.HOLDS,
)
@_in_both_specifications
def _landlords_leave(experiment: Experiment) -> Outcome:
    overall = experiment.changes.results["change"]["landlord_rate"]
    young_rich, others = _among_the_young(experiment, "landlord_rate", ("Q4", "Q5"))
    result = f"they {young_rich:+.2f}; rest {others:+.2f}"
    return Outcome(result, [overall < 0, young_rich < min(others, 0)])


@CLAIMS.add(
    "L6",
    "Mean welfare rises by 1.5%",
    statement="It raises mean welfare by 1.5%",
    sections="abstract; 1",
    criterion="1.2% to 1.8% of one period's consumption",
    documented=Verdict.FAILS,
    documented_alternative=Verdict.FAILS,
)
@_in_both_specifications
def _mean_gain(experiment: Experiment) -> Outcome:
    gain = experiment.gains.results["welfare_gain"]
    return Outcome(f"welfare {gain:+.2%}", [in_range(100 * gain, 1.2, 1.8, 1)])


@CLAIMS.add(
    "L7",
    "76% of households gain",
    statement="It benefits 76% of households",
    sections="abstract; 1; 6",
    criterion="61% to 91%",
    documented=Verdict.HOLDS,
    documented_alternative=Verdict.HOLDS,
)
@_in_both_specifications
def _share_that_gains(experiment: Experiment) -> Outcome:
    share = experiment.gains.results["winners_share"]
    return Outcome(f"{share:.0%} gain", [in_range(share, 0.61, 0.91, 2)])


@CLAIMS.add(
    "L8",
    "Mostly through higher transfers",
    statement="It raises welfare mostly through higher transfers",
    sections="1; footnote 4",
    criterion="If the revenue is not handed back the mean gain is under half of that in L6",
    documented=Verdict.HOLDS,
    documented_alternative=Verdict.HOLDS,
)
@_in_both_specifications
def _transfers(experiment: Experiment) -> Outcome:
    with_rebate = experiment.gains.results["welfare_gain"]
    without = experiment.gains_without_rebate.results["welfare_gain"]
    return Outcome(f"without them {without:+.2%}", [without < with_rebate / 2])


@CLAIMS.add(
    "L9",
    "Renters and occupiers gain",
    statement="It benefits renters and owner-occupiers",
    sections="abstract; 1",
    criterion="Most renters gain; most owner-occupiers gain",
    documented=Verdict.PARTLY,
    documented_alternative=Verdict.HOLDS,
)
@_in_both_specifications
def _renters_and_occupiers(experiment: Experiment) -> Outcome:
    renters, occupiers = _winners(experiment, "Renter"), _winners(experiment, "Owner-occupier")
    return Outcome(f"{renters:.0%} and {occupiers:.0%} gain", [renters > 0.5, occupiers > 0.5])


@CLAIMS.add(
    "L10",
    "Landlords lose; young rich most",
    statement="It harms landlords and above all the young and high earners",
    sections="abstract; 1; 6",
    criterion="Most lose; their median gains at ages 21-35 and in quintile 5 are negative",
    documented=Verdict.FAILS,
    documented_alternative=Verdict.FAILS,
)
@_in_both_specifications
def _landlords_lose(experiment: Experiment) -> Outcome:
    tables = experiment.gains.tables
    losers = 1 - _winners(experiment, "Landlord")
    young = _cell(tables["by_tenure_age"], "median_gain", tenure="Landlord", age="21-35")
    rich = _cell(tables["by_tenure_income"], "median_gain", tenure="Landlord", quintile="Q5")
    result = f"{losers:.0%} lose; {listed((young, rich), '+.1%')}"
    return Outcome(result, [losers > 0.5, young < 0, rich < 0])
