"""The equilibrium's arrays, for `Result.solution`."""

from housingcli.models.credit.report.tables import VARIABLES
from housingcli.models.credit.solver.chain import long_run_weights, node_variables
from housingcli.models.credit.solver.equilibrium import Solution
from housingcli.models.credit.solver.welfare import GROUPS, lifetime_utilities
from housingcli.numerics import Array
from housingcli.results.solution import SolutionArrays, Variable
from housingcli.results.units import PLAIN, Unit

_AXES = ("productivity", "resources", "net_worth")
_DESCRIPTION = (
    "A state is productivity, resources (output and undepreciated capital) and a borrower's net "
    "worth. Quantities are per head of each group, and stocks are those chosen in the quarter. "
    "`weight` gives long-run means. It is a rule of quadrature, so some weights are negative."
)


def solution_arrays(solution: Solution) -> SolutionArrays:
    grid = solution.grid

    def on_grid(by_node: Array, label: str, unit: Unit) -> Variable:
        return Variable(_AXES, by_node.reshape(grid.shape), label, unit)

    coordinates = {
        "productivity": Variable(("productivity",), grid.productivity, *VARIABLES["productivity"]),
        "resources": Variable(("resources",), grid.resources, "Resources", Unit("goods")),
        "net_worth": Variable(("net_worth",), grid.wealth, "Borrowers' net worth", Unit("houses")),
    }
    variables = {"weight": on_grid(long_run_weights(solution), "Weight in long-run means", PLAIN)}
    for name, by_node in node_variables(solution).items():
        if name in VARIABLES and name not in coordinates:
            variables[name] = on_grid(by_node, *VARIABLES[name])
    for group, values in zip(GROUPS, lifetime_utilities(solution).T, strict=True):
        label = f"{group.capitalize()}s' lifetime utility"
        variables[f"{group}_value"] = on_grid(values, label, Unit("utility"))
    return SolutionArrays(coordinates, variables, _DESCRIPTION)
