"""Warnings about a steady state, a path and a fit."""

import math

from housingcli.models.inaction.calibration.completion import Completion, kolmogorov_distances
from housingcli.models.inaction.calibration.estimation import Estimate
from housingcli.models.inaction.calibration.survey import Histogram
from housingcli.models.inaction.solver.path import Path
from housingcli.models.inaction.solver.steady import SteadyState
from housingcli.models.inaction.spec import InactionSpec
from housingcli.parsing.rates import rate_text
from housingcli.results.findings import Diagnostics

PROFILED = {"total_cost": "the cost of moving", "volatility": "the volatility"}
_POOR_FIT = 0.02
_DOUBTFUL_LATTICE = 0.02


def _cost_warnings(spec: InactionSpec) -> list[str]:
    parameters, warnings = spec.parameters, []
    if (other := parameters.other_costs or 0.0) < 0:
        warnings.append(
            f"Other costs are negative ({rate_text(other)}): moving costs less than its tax. As "
            f"the tax falls towards {rate_text(-other)}, moves and revenue explode. That is an "
            "artefact of the model, not a way to raise money."
        )
    if spec.total_cost == 0 and not parameters.move_delay:
        warnings.append(
            f"At a tax of {rate_text(spec.policy.transaction_tax)} moving is free: households move "
            "all the time and lose nothing. The number of moves is unbounded and shown as n/a, "
            "and so is revenue unless the tax is zero."
        )
    dutch_value = type(parameters).model_fields["house_value"].default
    if (
        spec.currency.upper() not in ("", "EUR", "EURO", "€")
        and parameters.house_value == dutch_value
    ):
        warnings.append(
            f"Amounts are labelled {spec.currency}, but rest on the Dutch house value in euro. Set "
            "house_value, user_cost and households under `parameters`."
        )
    return warnings


def of_states(*states: SteadyState) -> Diagnostics:
    each = (Diagnostics.of(state.evidence, _cost_warnings(state.spec)) for state in states)
    return sum(each, Diagnostics())


def of_path(path: Path) -> Diagnostics:
    worst = max(size for name, size in path.evidence.residuals.items() if "lattice" in name)
    warning = (
        f"The moves or the gain along the path change by {worst:.1%} on a lattice half as "
        "fine. Try a larger solver.lattice_nodes."
    )
    return Diagnostics.of(path.evidence, ([warning] if worst > _DOUBTFUL_LATTICE else []))


def _data_warnings(data: Histogram, house_value: float) -> list[str]:
    warnings = []
    if data.mean_value is not None and not 0.75 < data.mean_value / house_value < 1.33:
        warnings.append(
            f"The survey's mean house is worth {data.mean_value:,.0f}, but parameters.house_value "
            f"is {house_value:,.0f}. Gaps and all amounts of money depend on it."
        )
    if data.tenure_looks_coded:
        warnings.append(
            "Time since moving has only a few distinct values, and is read as years. If they are "
            "class codes, give data.tenure_codes and data.tenure_from."
        )
    return warnings


def why_unidentified(found: Estimate) -> str:
    assert found.profile is not None
    name, (low, high) = found.profile.name, found.profile.accepted
    show = "{:.1%}".format if name == "total_cost" else "{:.3g}".format
    reasons = (
        [f"values from {show(low)} to {show(high)} fit about as well"] if high > 1.1 * low else []
    )
    if PROFILED.keys() & set(found.at_bound):
        reasons.append("the best fit lies at the edge of the range searched")
    remedies = ["state parameters.other_costs" if name == "total_cost" else "state the volatility"]
    if not found.criterion.histogram.tenure_from.size:
        if found.criterion.stay is None:
            remedies.append("give calibration.targets.mean_stay")
        remedies.append("use data.years_at_address in the `joint` method")
    return (
        f"The data do not identify {PROFILED[name]}: "
        f"{', and '.join(reasons) or 'its standard error is too large'}. "
        f"To pin it down, {', or '.join(remedies)}."
    )


def of_completion(done: Completion) -> list[str]:
    found, free = done.estimate, done.searched
    if found is None:
        return []
    data, point = found.criterion.histogram, found.best.point
    warnings = _data_warnings(data, done.spec.parameters.house_value)
    if not found.identified:
        warnings.append(why_unidentified(found))
    elif {"volatility", "total_cost"} <= set(free) and not data.tenure_from.size:
        warnings.append(
            "Gaps alone show the width of the band. Only their skew tells volatility from the "
            "cost of moving, so both rest on the assumed drift. Check the mean stay, or impose it."
        )
    for name in sorted(set(found.at_bound) - PROFILED.keys()):
        warnings.append(f"{name} is at the edge of the range searched, {getattr(point, name):.3g}.")
    limit = max(_POOR_FIT, 1.63 / math.sqrt(data.effective_size))  # Kolmogorov's 1% point
    for subject, distance in zip(
        ("gaps", "time since moving"), kolmogorov_distances(found), strict=True
    ):
        if distance is not None and distance > limit:
            warnings.append(
                f"Poor fit to {subject}: the model's cumulative share misses the data's by up to "
                f"{100 * distance:.1f} points. Standard errors do not cover a wrong model. "
                "`housing calibrate --plot` shows where it misses."
            )
    if "noise_mean" not in free and abs(data.mean - point.noise_mean) > 0.2 * math.sqrt(
        data.variance
    ):
        warnings.append(
            f"The mean gap is {data.mean:+.2f}, where the model expects about "
            f"{point.noise_mean:.2f}. Check housing_share and user_cost, or set "
            "parameters.noise_mean to null to estimate the offset."
        )
    return warnings
