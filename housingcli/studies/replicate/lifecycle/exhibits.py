"""The figures and tables of Cho, Li and Uren, on their own specification."""

from housingcli.results.table import Table
from housingcli.studies.replicate.exhibits import Exhibit, figure, figure_of, input_table
from housingcli.studies.replicate.lifecycle.runs import Runs

_NOT_SHIPPED = "It shows {} data that are not shipped."
_NEEDS_PANEL = (
    "It needs the HILDA survey. Given your own panel of earnings `housing calibrate` makes it."
)
_STATES = "Q1 to Q5 are the five income states."
_GAINS = "Gains are fractions of one period's consumption."
_IN_POINTS = f"Changes are in percentage points. {_STATES}"
_REFORM = "The reform ends negative gearing."


def _inputs(runs: Runs) -> Table:
    spec = runs.as_published.spec.document()
    parameters = spec["parameters"]
    shocks = enumerate(parameters["price_shocks"], start=1)
    inputs = {
        "Risk-free interest rate": parameters["interest_rate"],
        "Mortgage premium": parameters["mortgage_premium"],
        "Risk aversion": parameters["risk_aversion"],
        "Buyer's transaction cost": spec["policy"]["transaction_tax"],
        "Seller's transaction cost": parameters["selling_cost"],
        "Depreciation": parameters["depreciation"],
        "Persistence of income": parameters["income_persistence"],
        "Standard deviation of income shocks": parameters["income_shock_sd"],
        "Smallest house for sale": parameters["house_sizes"][0],
        "Elasticity of housing supply": parameters["supply_elasticity"],
        **{f"Resale value over price: state {state}": shock for state, shock in shocks},
    }
    return input_table(inputs)


EXHIBITS: list[Exhibit[Runs]] = [
    Exhibit(
        "Figure",
        "1",
        "landlords and housing loans",
        _NOT_SHIPPED.format("tax and lending"),
        is_missing=True,
    ),
    Exhibit(
        "Figure",
        "2",
        "negatively geared landlords and net rental income",
        _NOT_SHIPPED.format("tax"),
        is_missing=True,
    ),
    Exhibit(
        "Figure",
        "3",
        "households with investment loans",
        _NOT_SHIPPED.format("survey"),
        is_missing=True,
    ),
    Exhibit(
        "Table",
        "1",
        "parameters set outside the model",
        "These are inputs of australia for a period of five years. The example also has the "
        "chances of survival and the income tax.",
        tabulate=_inputs,
    ),
    Exhibit("Table", "2", "calibrated parameters and target moments"),
    figure(
        "4",
        "owners and landlords by age and earnings",
        lambda runs: figure_of(runs.as_published.baseline, "tenure"),
        "The paper adds lines from a survey that is not shipped. Our figures have fifths of all "
        "households; our tables have the five income states.",
    ),
    Exhibit("Table", "3", "moments that were not targets"),
    Exhibit("Table", "4", "steady states with and without negative gearing"),
    Exhibit("Table", "5", "changes in the shares of owners and owner-occupiers", _IN_POINTS),
    figure(
        "5",
        "owners and landlords with and without negative gearing",
        lambda runs: figure_of(runs.as_published.changes, "tenure"),
        f"{_REFORM} The paper's ownership rises by 5.5 points; ours hardly moves.",
    ),
    figure(
        "6",
        "the change in housing lived in and owned",
        lambda runs: figure_of(runs.as_published.changes, "housing_by_income"),
        f"{_REFORM} In the paper the poorest fifth owns 17% more "
        "and the richest two own less; ours change far less.",
    ),
    Exhibit("Table", "6", "changes in the share of landlords", _IN_POINTS),
    Exhibit(
        "Table", "7", "other effects on landlords", f"{_STATES} The last rows are by mortgage."
    ),
    figure(
        "7",
        "the distribution of gains",
        lambda runs: figure_of(runs.as_published.gains, "gains", panel=0),
        f"{_REFORM} Gains are far smaller here than in the paper and most renters lose.",
    ),
    Exhibit("Table", "8", "gains by age and income", f"{_GAINS} {_STATES}"),
    Exhibit("Table", "9", "gains by tenure", _GAINS),
    Exhibit("Table", "10", "gains by tenure and income", f"{_GAINS} {_STATES}"),
    Exhibit("Table", "11", "gains by tenure and age", _GAINS),
    figure(
        "8",
        "the size of landlords' investments by age",
        lambda runs: figure_of(runs.as_published.changes, "investment_by_age"),
        f"{_REFORM} Young landlords let less in the paper. Here "
        "the mean rises because small landlords leave.",
    ),
    Exhibit("Table", "12", "steady states with and without redistribution"),
    Exhibit("Table", "13", "gains by tenure without redistribution", _GAINS),
    Exhibit(
        "Table", "14", "gains by tenure and income without redistribution", f"{_GAINS} {_STATES}"
    ),
    Exhibit("Table", "15", "gains by tenure and age without redistribution", _GAINS),
    Exhibit("Figure", "9", "the age profile of earnings", _NEEDS_PANEL, is_missing=True),
    Exhibit("Table", "16", "estimates of the income process", _NEEDS_PANEL, is_missing=True),
    Exhibit("Table", "17", "the income process over longer periods"),
]
