"""The tables and figures of Iacoviello, Nunes and Prestipino."""

from dataclasses import replace

from housingcli import api
from housingcli.results.figure import Figure
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN, percent
from housingcli.studies.replicate.credit.runs import EXAMPLE, Runs
from housingcli.studies.replicate.exhibits import Exhibit, figure, figure_of, input_table

_INPUTS = {
    "borrower_discount_factor": "Borrowers' discount factor",
    "saver_discount_factor": "Savers' discount factor",
    "capital_share": "Capital's share in savers' production",
    "borrower_housing_share": "Housing's share in borrowers' production",
    "saver_housing_share": "Housing's share in savers' production",
    "depreciation": "Depreciation rate",
    "loan_to_value": "Limit on loan to value",
    "borrower_share": "Share of borrowers",
    "shock_persistence": "Persistence of the shock",
    "shock_sd": "Standard deviation of the shock",
}
_AT_003 = "The reform has an elasticity of 0.03."
_DOTS = "Each dot is an elasticity, and the origin is the baseline."
_LINES = "Each line runs from the baseline at the origin to an elasticity of 0.05."


def _inputs(runs: Runs) -> Table:
    assert runs.baseline.calibrated is not None
    parameters = runs.baseline.calibrated.document()["parameters"]
    return input_table({label: parameters[key] for key, label in _INPUTS.items()})


def _responses(runs: Runs) -> Figure:
    """As in the paper, nine panels without the tax and then nine with and without it."""
    untaxed = figure_of(runs.baseline, "responses")
    both = figure_of(runs.housing_tax, "responses")
    above = [replace(panel, title=f"{panel.title}: no tax") for panel in untaxed.panels]
    return replace(both, panels=[*above, *both.panels], panel_height=2.2)


def _policies(reform: str) -> Figure:
    return figure_of(api.counterfactual(EXAMPLE, reform), "policy_functions")


def further_tables(runs: Runs) -> list[Table]:
    borrowers, savers = zip(*runs.other_gains.values(), strict=True)
    unit = percent("of consumption", 3)
    columns = [
        Column("rule", "Rule and elasticity", PLAIN, runs.other_gains),
        Column("borrower_gain", "Borrowers", unit, borrowers, signed=True),
        Column("saver_gain", "Savers", unit, savers, signed=True),
    ]
    note = "The paper draws these gains in Figures 6, 8 and 11, and prints none of them."
    return [Table("other_rules", "credit: gains from the rules of section 5", columns, note=note)]


EXHIBITS: list[Exhibit[Runs]] = [
    Exhibit("Table", "1", "calibration", f"These are the inputs of {EXAMPLE}.", tabulate=_inputs),
    Exhibit("Table", "2", "the gains and their parts", "Gains are in % of lifetime consumption."),
    figure(
        "1",
        "impulse responses without and with the housing tax",
        _responses,
        f"The shocks are of two standard deviations. {_AT_003}",
    ),
    figure(
        "2",
        "policy functions with the housing tax",
        lambda runs: figure_of(runs.housing_tax, "policy_functions"),
        f"The paper's note puts debt on the horizontal axis; we follow its text. {_AT_003}",
    ),
    figure(
        "3",
        "the Pareto frontier of the housing tax",
        lambda runs: figure_of(runs.housing_frontier, "frontier", panel=0),
        "The best rule lies between two dots and so off the straight line that joins them.",
    ),
    figure(
        "4",
        "the frontier from a boom and from a slump",
        lambda runs: figure_of(runs.housing_frontier, "frontier", panel=1, note=_LINES),
        "The paper does not give the size of its boom or slump; ours are shocks of two standard "
        "deviations. From a slump savers gain only at a higher elasticity than in the paper.",
    ),
    figure(
        "5",
        "the transition to the housing tax",
        lambda runs: figure_of(runs.housing_tax, "transition"),
        f"Our quarter 0 is the paper's period 20. {_AT_003}",
    ),
    figure(
        "6",
        "the frontier of a tax in booms only",
        lambda runs: figure_of(runs.booms_frontier, "frontier", panel=0, note=_DOTS),
    ),
    figure(
        "7",
        "policy functions with a tax in booms only",
        lambda runs: _policies("booms-only"),
        _AT_003,
    ),
    figure(
        "8",
        "the frontier of a subsidy in slumps only",
        lambda runs: figure_of(runs.slumps_frontier, "frontier", panel=0),
        "Savers gain far more here than under the full rule; the paper finds the two alike.",
    ),
    figure(
        "9",
        "policy functions with a subsidy in slumps only",
        lambda runs: _policies("slumps-only"),
        _AT_003,
    ),
    figure(
        "10",
        "impulse responses with the tax on debt",
        lambda runs: figure_of(runs.debt_tax, "responses"),
        f"The paper starts both economies from the untaxed steady state. {_AT_003}",
    ),
    figure(
        "11",
        "the frontier of the tax on debt",
        lambda runs: figure_of(runs.debt_frontier, "frontier", panel=0),
    ),
    figure(
        "12",
        "the transition to the tax on debt",
        lambda runs: figure_of(runs.debt_tax, "transition"),
        f"Our quarter 0 is the paper's period 20. {_AT_003}",
    ),
    figure(
        "13",
        "Euler equation errors",
        lambda runs: figure_of(runs.baseline, "euler_errors"),
        "These are the errors of our time iteration and not of the paper's method.",
    ),
]
