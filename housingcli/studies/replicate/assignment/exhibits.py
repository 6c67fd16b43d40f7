"""The figures and the table of Määttänen and Terviö."""

from housingcli import api
from housingcli.studies.replicate.assignment.runs import Runs
from housingcli.studies.replicate.exhibits import Exhibit, figure, figure_of

EXHIBITS: list[Exhibit[Runs]] = [
    figure(
        "1",
        "the no-trade region and one household's choice",
        lambda runs: figure_of(api.solve("lognormal"), "no_trade_region"),
    ),
    figure(
        "2",
        "the calibration and its fit",
        lambda runs: figure_of(runs.calibrations["1"], "fit"),
        "Our calibration fits prices exactly; the paper's misses those of the dearest houses.",
    ),
    figure(
        "3",
        "aggregate effects of the transaction tax",
        lambda runs: figure_of(runs.curves["1"], "laffer"),
        "The paper's ordering of the lines by elasticity is not reproduced.",
    ),
    figure(
        "4",
        "switching to a property tax of equal revenue",
        lambda runs: figure_of(runs.curves["1"], "replacement"),
        "In the paper the share that gains falls with the tax; here it does so up to about 10%.",
    ),
    figure(
        "5",
        "the cost of public funds",
        lambda runs: figure_of(runs.curves["1"], "cost_of_funds"),
        "The paper's marginal cost at a rate is nearer to ours at one point less: see claim A2.",
    ),
    figure(
        "6",
        "gains among owners of the median house",
        lambda runs: figure_of(runs.gains, "gain_by_income"),
    ),
    figure(
        "7",
        "distributional effects of the two taxes",
        lambda runs: figure_of(runs.gains, "distribution"),
        "The reform replaces the 2% transaction tax by a property tax.",
    ),
    Exhibit("Table", "1", "sensitivity analysis"),
]
