"""What `solve` says."""

import math
from functools import partial

from housingcli.models.inaction.report import answers, diagnostics, figures, tables
from housingcli.models.inaction.report.solution import solution_arrays
from housingcli.models.inaction.solver.steady import SteadyState
from housingcli.results.findings import Findings


def solve_findings(state: SteadyState) -> Findings:
    spec, answer, brief = state.spec, answers.solve_answer(state), answers.solve_brief(state)
    question = (
        f"The steady state of {spec.parameters.households:,.0f} owners under "
        f"{tables.describe_policy(spec)}."
    )
    quantities = tables.steady_quantities(state)
    arrays = partial(solution_arrays, state)
    if (band := state.band) is None:
        checked = diagnostics.of_states(state)
        return Findings(
            question, answer, quantities, diagnostics=checked, brief=brief, solution=arrays
        )
    by_gap, by_stay = tables.gap_table(state, band), tables.stay_table(state, band)
    smallest, largest = (math.exp(min(end, 700)) for end in (band.lower, band.upper))
    return Findings(
        question,
        answer,
        quantities,
        [by_gap, by_stay],
        lambda: [figures.path_figure(state, band), figures.steady_figure(state, by_gap, by_stay)],
        diagnostics.of_states(state),
        [
            f"A household stays while its house is {smallest:.3g} to {largest:.3g} times what it "
            "wants.",
            "The gap is the log of a household's housing over the housing it wants. The loss is "
            "measured against a world of free moves, and counts the tax as a cost.",
        ],
        brief,
        solution=arrays,
    )
