"""The credit model's figures, after the paper's Figures 1 to 13."""

from collections.abc import Mapping, Sequence

import numpy as np

from housingcli.models.credit.report.tables import EQUATIONS, GAIN, VARIABLES
from housingcli.models.credit.solver.frontier import Landmarks
from housingcli.models.credit.solver.paths import TRANSITION_QUARTERS, Paths, Rest
from housingcli.models.credit.solver.simulation import Simulation
from housingcli.models.credit.solver.welfare import GROUPS, STARTS
from housingcli.numerics import Array
from housingcli.results.figure import ZERO_LINE, Axis, Figure, Guide, Panel, Series
from housingcli.results.units import percent

_IN_LEVELS = ("interest_rate", "multiplier", "housing_tax", "debt_tax")
_CORE = ("house_price", "borrower_consumption", "saver_consumption", "housing", "debt")
_PANEL_HEIGHT = 2.5
PARTS = {"short_run": "Short run", "long_run": "Long run", "variance": "Variance"}

Line = tuple[str, Mapping[str, Array], Rest]
"""A label, its variables, and the rest from which they are measured."""


def _panels(
    names: Sequence[str], axis: Axis, x: Array, lines: Sequence[Line], guides: Sequence[Guide] = ()
) -> list[Panel]:
    """A panel for each variable, with the legend in that of the multiplier, which has room."""
    panels: list[Panel] = []
    for name in names:
        title, unit = VARIABLES[name]
        series = []
        for label, values, rest in lines:
            y = values[name] if name in _IN_LEVELS else values[name] / rest.values[name] - 1
            series.append(Series(label if name == "multiplier" else "", x, y.ravel().round(9)))
        if name in _IN_LEVELS:
            panels.append(Panel(title, axis, Axis("Level", unit), series, guides))
        else:
            change = Axis("Change from rest", percent())
            panels.append(Panel(title, axis, change, series, [ZERO_LINE, *guides]))
    return panels


def _taxes_in(sides: Sequence[Paths]) -> list[str]:
    return [tax for tax in ("housing_tax", "debt_tax") if any(side[tax].any() for side in sides)]


def response_figure(sides: Mapping[str, tuple[Paths, Rest]], size: float) -> Figure:
    lines: list[Line] = [
        (f"{side}{sign} shock".capitalize(), {k: x[row] for k, x in paths.series.items()}, rest)
        for side, (paths, rest) in sides.items()
        for row, sign in enumerate(("positive", "negative"))
    ]
    taxes = _taxes_in([paths for paths, _ in sides.values()])
    names = ["productivity", *_CORE, "multiplier", *taxes, "interest_rate", "capital"][:9]
    quarters = np.arange(lines[0][1]["gdp"].size, dtype=float)
    return Figure(
        "responses",
        f"Responses to shocks of {size:g} standard deviations",
        _panels(names, Axis("Quarters after the shock"), quarters, lines),
        "Each economy starts from its own risky steady state. The constraint binds while the "
        "multiplier is above zero.",
        columns=3,
        panel_height=_PANEL_HEIGHT,
    )


def policy_figure(sides: Mapping[str, Paths], rest: Rest) -> Figure:
    lines: list[Line] = [(label, paths.series, rest) for label, paths in sides.items()]
    productivity = lines[0][1]["productivity"].ravel()
    return Figure(
        "policy_functions",
        "Prices and choices by productivity",
        _panels([*_CORE, "multiplier"], Axis("Productivity"), productivity, lines),
        "Inherited housing, debt and capital are those of the baseline's risky steady state, "
        "from which changes are also measured.",
        columns=3,
        panel_height=_PANEL_HEIGHT,
    )


def transition_figure(path: Mapping[str, Array], rest: Rest) -> Figure:
    quarters = TRANSITION_QUARTERS.astype(float)
    axis, guides = Axis("Quarters after the reform"), [Guide("x", 0.0)]
    return Figure(
        "transition",
        "The transition to the new regime",
        _panels([*_CORE, "capital"], axis, quarters, [("", path, rest)], guides),
        "The reform comes unannounced. Shocks are expected throughout, but none comes.",
        columns=3,
        panel_height=_PANEL_HEIGHT,
    )


def euler_figure(simulation: Simulation) -> Figure:
    shares = np.linspace(0.02, 1, 197)
    series = [
        Series(EQUATIONS[name], np.log10(np.maximum(np.quantile(errors, shares), 1e-12)), shares)
        for name, errors in simulation.euler_errors.items()
    ]
    x = Axis("Error as a share of consumption, log10")
    panel = Panel("", x, Axis("States with a smaller error", percent()), series)
    note = "At simulated states, by Gauss-Hermite quadrature."
    return Figure("euler_errors", "Euler equation errors", [panel], note, columns=1)


def gain_figure(gains: Array, parts: Mapping[str, Array]) -> Figure:
    columns = {"Total": gains, **{label: parts[key] for key, label in PARTS.items()}}
    panels = [
        Panel(
            f"{group.capitalize()}s",
            Axis("", categories=list(columns)),
            Axis("Gain", GAIN),
            [
                Series(label, range(4), [x[start, g] for x in columns.values()], "bars")
                for start, label in enumerate(STARTS.values())
            ],
            [ZERO_LINE],
        )
        for g, group in enumerate(GROUPS)
    ]
    return Figure("gains", "Gains and their parts, by the state in which the reform begins", panels)


def frontier_figures(
    elasticities: Sequence[float], gains: Array, marks: Landmarks | None, rule: str
) -> list[Figure]:
    """Draw the gains along the rule's elasticity. `gains` is indexed [elasticity, start, group]."""
    axes = Axis("Borrowers' gain", GAIN), Axis("Savers' gain", GAIN)
    origin, spans = [ZERO_LINE, Guide("x", 0.0)], [ZERO_LINE]
    x, y = gains[:, 0].T
    normal = [Series("", x, y), Series("", x, y, "points", 0)]
    for end, style in {0: 3, len(elasticities) - 1: 4}.items():
        label = f"Elasticity {elasticities[end]:g}"
        normal.append(Series(label, x[[end]], y[[end]], "points", style))
    if marks:
        label = f"Best, {marks.best:.4f}"
        normal.append(Series(label, marks.best_gains[:1], marks.best_gains[1:], "points", 1))
        spans.append(Guide("x", marks.low, "Both gain from normal times", marks.high))

    def by_start(x: Array, y: Array) -> list[Series]:
        return [Series(label, x[:, s], y[:, s]) for s, label in enumerate(STARTS.values())]

    steps = np.repeat(np.array(elasticities)[:, None], len(STARTS), axis=1)
    frontiers = [
        Panel("From normal times", *axes, normal, origin),
        Panel("By the state in which it begins", *axes, by_start(*gains.T.swapaxes(1, 2)), origin),
    ]
    curves = [
        Panel(f"{group.capitalize()}s", Axis("Elasticity"), Axis("Gain", GAIN), lines, spans)
        for g, group in enumerate(GROUPS)
        for lines in [by_start(steps, gains[..., g])]
    ]
    note = (
        "Each dot is an elasticity, and the origin is the baseline. Best is for borrowers, among "
        "the rules that leave savers no worse off."
    )
    return [
        Figure("frontier", f"The Pareto frontier of {rule}", frontiers, note, panel_height=3.8),
        Figure("laffer", f"Gains from {rule}, by its elasticity", curves),
    ]
