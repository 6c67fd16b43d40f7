"""What `calibrate` says of a fit."""

import math
from itertools import pairwise

import numpy as np

from housingcli.models.inaction.calibration.completion import Completion, kolmogorov_distances
from housingcli.models.inaction.calibration.criteria import Point
from housingcli.models.inaction.calibration.estimation import CRITICAL_VALUE, Estimate, Profile
from housingcli.models.inaction.report import diagnostics
from housingcli.models.inaction.report.diagnostics import PROFILED, why_unidentified
from housingcli.models.inaction.report.figures import DENSITY_AXIS, GAP_AXIS, steady_figure
from housingcli.models.inaction.report.tables import (
    DENSITY,
    GAP,
    HOUSEHOLDS,
    NOISE,
    OF_PRICE,
    STAY,
    VOLATILITY,
    describe_policy,
    gap_table,
    stay_table,
)
from housingcli.models.inaction.solver import gaps
from housingcli.models.inaction.solver.steady import SteadyState
from housingcli.models.inaction.spec import InactionSpec
from housingcli.results import wording
from housingcli.results.brief import Brief
from housingcli.results.figure import Axis, Figure, Guide, Panel, Series
from housingcli.results.findings import Diagnostics, Findings, Quantity
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN, Unit, percent

_PROFILE_TOP = 15.0
_METHODS = {
    "least_squares": "least squares on the histogram of gaps, without noise",
    "likelihood": "the weighted likelihood of gaps, with noise",
    "joint": "the joint weighted likelihood of gaps and time since moving",
}
_LABELS = {
    "volatility": ("Volatility", VOLATILITY),
    "total_cost": ("Cost of a move, with tax", OF_PRICE),
    "other_costs": ("Costs other than tax", OF_PRICE),
    "noise": ("Noise in gaps", NOISE),
    "noise_mean": ("Mean of the noise", Unit("log", decimals=3)),
    "mean_stay": ("Mean stay", STAY),
}


def _values(state: SteadyState) -> dict[str, float | None]:
    derived = {"total_cost": state.spec.total_cost, "mean_stay": state.mean_stay}
    known = dict(state.spec.parameters) | derived
    return {key: known[key] for key in _LABELS}


def _errors(found: Estimate) -> dict[str, float | None]:
    """The standard errors, with None for what was not estimated, and where a normal approximation
    would mislead."""
    unsound = {*found.at_bound, *(() if found.identified else (*PROFILED, "mean_stay"))}
    errors = {key: None if key in unsound else found.errors.get(key) for key in _LABELS}
    return errors | {"other_costs": errors["total_cost"]}


def _estimates_table(state: SteadyState, found: Estimate) -> Table:
    columns = [
        Column("key", "Key", PLAIN, _LABELS, shown=False),
        Column("parameter", "Parameter", PLAIN, [label for label, _ in _LABELS.values()]),
        Column("value", "Value", None, _values(state).values()),
        Column("standard_error", "Standard error", None, _errors(found).values()),
    ]
    units = [unit for _, unit in _LABELS.values()]
    note = "There is no standard error for what is stated, imposed or not identified."
    return Table("estimates", "Estimates", columns, row_units=units, note=note)


def _point_columns(found: Estimate, points: list[Point]) -> list[Column]:
    stays = [gaps.mean_stay(found.criterion.band(point)) for point in points]
    columns = [
        Column(key, *_LABELS[key], [getattr(point, key) for point in points])
        for key in ("total_cost", "volatility", "noise")
    ]
    return [*columns, Column("mean_stay", *_LABELS["mean_stay"], stays)]


def _search_tables(found: Estimate) -> list[Table]:
    ends = _point_columns(found, [start.point for start in found.starts])
    ends.append(Column("criterion", "Criterion", PLAIN, [start.loss for start in found.starts]))
    tables = [Table("starts", "Where the search ended from each start", ends, shown=False)]
    if (profile := found.profile) is not None:
        columns = _point_columns(found, list(profile.points))
        columns.append(Column("statistic", "Test statistic", Unit(decimals=2), profile.statistics))
        note = f"Each row refits the rest. The data reject a row above {CRITICAL_VALUE:.2f}, at 5%."
        title = f"Profile of {PROFILED[profile.name]}"
        tables.append(Table("profile", title, columns, not found.identified, note=note))
    return tables


def _fit_tables(found: Estimate) -> list[Table]:
    data, point = found.criterion.histogram, found.best.point
    sides = {"data": data.shares, "model": found.criterion.predicted(point)}
    true = gaps.density(found.criterion.band(point), data.centres - point.noise_mean)
    by_gap = [Column("gap", "Middle of the bar", GAP, data.centres)]
    for key, shares in sides.items():
        by_gap.append(Column(key, key.title(), DENSITY, shares.sum(axis=1)[1:-1] / data.bar_width))
    by_gap.append(Column("without_noise", "Model without noise", DENSITY, true))
    tables = [Table("fit", "Fit to the histogram of gaps", by_gap, shown=False)]
    if data.tenure_from.size:
        starts = data.tenure_from
        names = [f"{a:g} to {b:g}" for a, b in pairwise(starts)]
        by_tenure = [
            Column("years", "Years since moving", PLAIN, [*names, f"{starts[-1]:g} or more"])
        ]
        for key, shares in sides.items():
            known = shares[:, :-1].sum(axis=0)
            by_tenure.append(Column(key, key.title(), HOUSEHOLDS, known / known.sum()))
        tables.append(Table("fit_tenure", "Fit to time since moving", by_tenure))
    return tables


def _profile_panel(profile: Profile) -> Panel:
    label, unit = _LABELS[profile.name]
    low = np.flatnonzero(profile.statistics < _PROFILE_TOP)
    first, last = int(low[0]), int(low[-1])
    # Draw on to the next point at an end where the curve has not yet crossed the critical value.
    first -= first > 0 and bool(profile.statistics[first] < CRITICAL_VALUE)
    rows = slice(first, last + 1 + bool(profile.statistics[last] < CRITICAL_VALUE))
    values, statistics = profile.values[rows], profile.statistics[rows]
    return Panel(
        f"Profile of {PROFILED[profile.name]}",
        Axis(label, unit, log=values[-1] > 5 * values[0]),
        Axis("Test statistic", limits=(-0.5, _PROFILE_TOP)),
        [Series("", values, statistics), Series("", values, statistics, "points", 0)],
        [Guide("y", CRITICAL_VALUE, "Rejected above, at 5%")],
    )


def _fit_figure(found: Estimate, fits: list[Table]) -> Figure:
    at = fits[0]["gap"]
    densities = [
        Series("Data", at, fits[0]["data"], "bars", 6),
        Series("Model", at, fits[0]["model"], style=0),
    ]
    if found.criterion.is_likelihood:
        densities.append(Series("Without noise", at, fits[0]["without_noise"], style=1))
    panels = [Panel("Gaps", GAP_AXIS, DENSITY_AXIS, densities)]
    for table in fits[1:]:
        names = [f"{start:g}" for start in found.criterion.histogram.tenure_from]
        bars = [
            Series(key.title(), range(len(names)), table[key], "bars", style)
            for key, style in (("data", 6), ("model", 0))
        ]
        classes = Axis("Class, by its first year", categories=names)
        panels.append(Panel("Time since moving", classes, Axis("Share", HOUSEHOLDS), bars))
    if found.profile is not None:
        panels.append(_profile_panel(found.profile))
    return Figure("fit", "the model against the survey", panels, columns=3)


def _survey_quantities(found: Estimate) -> list[Quantity]:
    data, (by_gap, by_tenure) = found.criterion.histogram, kolmogorov_distances(found)
    size, criterion, points = data.effective_size, found.criterion, percent("of households", 2)
    best = sum(math.isclose(start.loss, found.best.loss, rel_tol=1e-4) for start in found.starts)
    predicted, likelihood = criterion.predicted(found.best.point), criterion.is_likelihood
    in_files = {
        "log_likelihood": float((data.shares * np.log(predicted)).sum()) if likelihood else None,
        "residual_norm": None if likelihood else 2 * found.best.loss,
    }
    return [
        *(
            Quantity(
                f"{key}_se", f"{_LABELS[key][0]}, standard error", _LABELS[key][1], error, False
            )
            for key, error in _errors(found).items()
        ),
        Quantity("identified", "Identified by the data", PLAIN, found.identified),
        Quantity(
            "starts_at_best", "Starts that found this fit", Unit(f"of {len(found.starts)}"), best
        ),
        Quantity("effective_size", "Effective sample size", Unit("households", decimals=0), size),
        Quantity("gap_distance", "Largest cumulative miss, gaps", points, by_gap),
        Quantity(
            "tenure_distance",
            "The same, time since moving",
            points,
            by_tenure,
            by_tenure is not None,
        ),
        *(
            Quantity(k, k.replace("_", " ").capitalize(), PLAIN, v, False)
            for k, v in in_files.items()
        ),
    ]


def notes_on(done: Completion) -> list[str]:
    poor = done.estimate.criterion.histogram.rows_too_poor if done.estimate else 0
    return (
        [f"The fit leaves out {poor:,} rows with too little income for minimum housing."]
        if poor
        else []
    )


def with_fit_warnings(done: Completion) -> InactionSpec:
    """The complete spec. If the fit is not identified it says so, which travels with its file."""
    if done.estimate is None or done.estimate.identified:
        return done.spec
    doubt = "the volatility and the cost of moving, which the survey did not identify."
    return done.spec.model_copy(update={"assumptions": [*done.spec.assumptions, doubt]})


def fit_findings(spec: InactionSpec, done: Completion, state: SteadyState) -> Findings:
    found = done.estimate
    values, target = _values(state), spec.calibration.targets.mean_stay
    quantities = [
        Quantity(key, *_LABELS[key], value, found is None and not key.startswith("noise"))
        for key, value in values.items()
    ]
    quantities.append(Quantity("mean_stay_target", "Mean stay, target", STAY, target, bool(target)))
    fitted = ", ".join(done.fitted) or "nothing (all is stated, and calibration.free is empty)"
    answer = f"In the model, owners move once in {wording.number(state.mean_stay)} years"
    answer += f"; the target is {target:g}." if target else "."
    answer += (
        f" The housing that they want shifts by about {wording.share(values['volatility'] or 0.0)} "
        f"in a typical year, and a move costs {wording.share(done.spec.total_cost)} of the price, "
        "tax included."
    )
    notes = [f"The fit is under {describe_policy(done.spec)}.", *notes_on(done)]
    checked = diagnostics.of_states(state) + Diagnostics(warnings=diagnostics.of_completion(done))
    if target and "volatility" in done.fitted:
        checked += Diagnostics({"mean_stay": abs(state.mean_stay / target - 1)})
    if found is None:

        def draw() -> list[Figure]:
            band = state.band
            return (
                [steady_figure(state, gap_table(state, band), stay_table(state, band))]
                if band
                else []
            )

        question = f"Fits {fitted} to the mean stay."
        brief = Brief("Can the model match how long owners stay in a house?")
        return Findings(question, answer, quantities, (), draw, checked, notes, brief)
    if not found.identified:
        answer = f"{why_unidentified(found)} The values shown are only one point of the profile."
    stay, fits = found.criterion.stay, _fit_tables(found)
    imposed = f", with the mean stay held at {stay:g} years" if stay else ""
    estimates = _estimates_table(state, found)
    question = "What does the survey say about the cost of moving, and how often needs change?"
    return Findings(
        f"Fits {fitted} by {_METHODS[spec.method]}{imposed}.",
        answer,
        [*quantities, *_survey_quantities(found)],
        [estimates, *fits, *_search_tables(found)],
        lambda: [_fit_figure(found, fits)],
        checked + Diagnostics({}, sum(start.steps for start in found.starts)),
        notes,
        Brief(question, tables=[estimates.view(title="")]),
    )
