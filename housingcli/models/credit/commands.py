"""The credit model behind the five commands."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from housingcli.data.sample import Sample
from housingcli.errors import InputError
from housingcli.models.credit import figures, paths, tables
from housingcli.models.credit.laffer import laffer as laffer
from housingcli.models.credit.paths import Paths, Rest
from housingcli.models.credit.simulation import Simulation, check_briefly, grid_warnings, simulate
from housingcli.models.credit.solver import Solution, solve_near, solve_spec
from housingcli.models.credit.spec import CreditSpec
from housingcli.models.credit.tables import GAIN, REST_NOTE, describe_policy
from housingcli.models.credit.welfare import (
    GROUPS,
    NO_GAIN,
    STARTS,
    check_grid,
    evaluate,
    split_utility,
)
from housingcli.models.moment_fit import complete_by_moments, fit_moments
from housingcli.models.protocol import Comparison, Completed, TaxResponse
from housingcli.numerics import Array
from housingcli.results.findings import Diagnostics, Findings, Quantity, side_by_side
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN, percent

_WHO_THEY_ARE = ("borrower_discount_factor", "saver_discount_factor", "borrower_share")


def _moments() -> Callable[[CreditSpec], list[Quantity]]:
    last: Solution | None = None

    def moments(spec: CreditSpec) -> list[Quantity]:
        nonlocal last
        last = solve_near(spec, last)
        return tables.moments(last)

    return moments


def complete(spec: CreditSpec, sample: Sample | None) -> Completed[CreditSpec]:
    return complete_by_moments(spec, _moments())


def calibrate(spec: CreditSpec, sample: Sample | None) -> tuple[CreditSpec, Findings]:
    fit = fit_moments(spec, _moments(), refit=True)
    solution = solve_spec(fit.spec)
    return fit.spec, fit.findings(check_briefly(solution, paths.find_rest(solution)))


@dataclass(frozen=True)
class _Regime:
    solution: Solution
    rest: Rest
    simulation: Simulation
    responses: Paths

    @classmethod
    def of(cls, spec: CreditSpec) -> "_Regime":
        solution = solve_spec(spec)
        rest = paths.find_rest(solution)
        simulation = simulate(solution, rest, spec.solver.simulated_quarters)
        return cls(solution, rest, simulation, paths.responses(solution, rest))

    def quantities(self, show_rest: bool) -> list[Quantity]:
        return tables.equilibrium_quantities(self.solution, self.rest, self.simulation, show_rest)


def solve(spec: CreditSpec) -> Findings:
    regime, size = _Regime.of(spec), spec.experiments.shock_size
    solution, rest, simulation = regime.solution, regime.rest, regime.simulation
    quantities = regime.quantities(show_rest=False)
    found = {quantity.key: quantity.value for quantity in quantities}
    policy = paths.by_productivity(solution, rest, 1.5 * paths.shock_of(solution))
    return Findings(
        f"The equilibrium with shocks to productivity, under {describe_policy(spec.policy)}.",
        f"The collateral constraint binds in {found['binding_share']:.0%} of quarters, and "
        f"{'binds' if rest.values['multiplier'] > 0 else 'is slack'} at rest. The volatility of "
        f"the house price is {found['house_price_sd']:.2%}; that of consumption is "
        f"{found['borrower_consumption_sd']:.2%} for borrowers and "
        f"{found['saver_consumption_sd']:.2%} for savers.",
        quantities,
        [
            tables.steady_table(solution, rest),
            tables.impact_table(regime.responses, rest, size),
            tables.euler_table(simulation),
            tables.response_table(regime.responses),
            tables.policy_table(policy),
            tables.node_table(solution),
        ],
        lambda: [
            figures.response_figure({"": (regime.responses, rest)}, size),
            figures.policy_figure({"": policy}, rest),
            figures.euler_figure(simulation),
        ],
        simulation.diagnostics + Diagnostics(warnings=grid_warnings(solution, policy)),
        [REST_NOTE],
    )


def _question(comparison: Comparison[CreditSpec]) -> str:
    old, new = (describe_policy(spec.policy) for spec in (comparison.baseline, comparison.reform))
    text = f"Compares {old} with {new}" if old != new else f"Keeps {old}"
    return f"{text}{comparison.changes_text}. Nothing is recalibrated."


def counterfactual(comparison: Comparison[CreditSpec]) -> Findings:
    why = "the reform inherits each group's housing and debt"
    comparison.require_unchanged(["borrower_share"], why)
    old, new = _Regime.of(comparison.baseline), _Regime.of(comparison.reform)
    sides = {"baseline": old, "reform": new}
    before, after = old.quantities(show_rest=True), new.quantities(show_rest=True)
    pairs = {a.key: (a.value, b.value) for a, b in zip(before, after, strict=True)}
    path = paths.transition(new.solution, old.rest)
    jump = path["house_price"][paths.QUARTERS_BEFORE] / old.rest.values["house_price"] - 1
    reach = 1.5 * paths.shock_of(old.solution)
    policies = {
        side: paths.by_productivity(regime.solution, old.rest, reach)
        for side, regime in sides.items()
    }
    quarters = Column("quarter", "Quarter", PLAIN, paths.TRANSITION_QUARTERS)
    inherited = Diagnostics(warnings=grid_warnings(new.solution, policies["reform"]))

    def move(key: str, decimals: int = 2) -> str:
        return "from {} to {}".format(*map(percent("", decimals).format, pairs[key]))

    return Findings(
        _question(comparison),
        f"The house price moves by {jump:+z.2%} on the news, and its volatility goes "
        f"{move('house_price_sd')}. That of borrowers' consumption goes "
        f"{move('borrower_consumption_sd')}, and the share of quarters in which the constraint "
        f"binds {move('binding_share', 0)}.",
        [
            *side_by_side(before, after),
            Quantity("price_jump", "House price on the news", percent("", 2), jump, False),
        ],
        [
            tables.series_table("transition", "The transition", [quarters], path),
            *(tables.response_table(r.responses, f"responses_{side}") for side, r in sides.items()),
            *(tables.policy_table(p, f"policy_functions_{side}") for side, p in policies.items()),
        ],
        lambda: [
            figures.response_figure(
                {f"{side}, ": (r.responses, r.rest) for side, r in sides.items()},
                comparison.baseline.experiments.shock_size,
            ),
            figures.policy_figure({k.capitalize(): p for k, p in policies.items()}, old.rest),
            figures.transition_figure(path, old.rest),
        ],
        old.simulation.diagnostics + new.simulation.diagnostics + inherited,
        [REST_NOTE],
    )


def _gain_table(gains: Array, parts: Mapping[str, Array], short_run: int) -> Table:
    unit, rest = percent("", 3), gains - sum(parts[key] for key in figures.PARTS)
    columns = [
        Column("start", "Begins in", PLAIN, np.repeat(list(STARTS.values()), len(GROUPS))),
        Column("group", "Group", PLAIN, [f"{group.capitalize()}s" for group in GROUPS] * 3),
        Column("gain", "Gain", unit, gains.ravel(), signed=True),
        *(
            Column(key, label, unit, parts[key].ravel(), signed=True)
            for key, label in figures.PARTS.items()
        ),
        Column("remainder", "Remainder", unit, rest.ravel(), signed=True),
    ]
    note = (
        f"Short run: mean consumption up to quarter {short_run}. Long run: mean consumption after "
        "it. Variance: risk about that mean. The split is to second order, hence the remainder."
    )
    return Table("gains", "Gains in lifetime consumption, and their parts", columns, note=note)


def _verdict(gains: Array) -> str:
    borrower, saver = (
        f"{'lose' if gain < -NO_GAIN else 'gain'} {GAIN.format(abs(gain))}" for gain in gains[0]
    )
    answer = f"From normal times, borrowers {borrower} of consumption and savers {saver}."
    places = ("in normal times", "in a boom", "in a slump")
    good = [place for place, row in zip(places, gains, strict=True) if row.min() > NO_GAIN]
    bad = [place for place in places if place not in good]
    if not good:
        return f"{answer} From no start do both gain."
    unless = f", but not {' or '.join(bad)}" if bad else ""
    return f"{answer} Both gain if it begins {' or '.join(good)}{unless}."


def welfare(comparison: Comparison[CreditSpec]) -> Findings:
    comparison.require_unchanged(_WHO_THEY_ARE)
    spec, baseline = comparison.baseline, solve_spec(comparison.baseline)
    rest, shock = paths.find_rest(baseline), paths.shock_of(baseline)
    old, new = (evaluate(side, rest, shock) for side in (baseline, solve_spec(comparison.reform)))
    gains, short_run = new.gains_over(old), spec.experiments.short_run
    before, after = split_utility(old, short_run), split_utility(new, short_run)
    parts = {key: after[key] - before[key] for key in before}

    gap = float(np.abs(np.expm1(parts["total"]) - gains).max())
    diagnostics = Diagnostics({"gain_forward_less_backward": gap})
    diagnostics += check_grid(spec, comparison.reform, gains)
    for side in (old, new):
        diagnostics += check_briefly(side.solution, rest)
        diagnostics += Diagnostics(warnings=grid_warnings(side.solution, side.opening))

    n = spec.parameters.borrower_share
    winners = np.dot([n, 1 - n], gains[0] > NO_GAIN)
    quantities = [Quantity("winners_share", "Winners", percent("of households"), winners, False)]
    for g, group in enumerate(GROUPS):
        entries = {"gain": gains[0, g], "gain_boom": gains[1, g], "gain_slump": gains[2, g]}
        entries |= {key: parts[key][0, g] for key in figures.PARTS}
        quantities += [
            Quantity(f"{group}_{key}", f"{group.capitalize()}s' {label}", GAIN, x, key == "gain")
            for key, x in entries.items()
            for label in [key.replace("gain_", "gain in a ").replace("_", " ")]
        ]
    note = (
        "A gain is the lasting rise in baseline consumption that is as good as the reform, "
        "transition included. Both sides start with the housing, debt and capital of the "
        f"baseline's risky steady state; in a boom or a slump, productivity is {shock:.1%} above "
        "or below its mean."
    )
    return Findings(
        _question(comparison),
        _verdict(gains),
        quantities,
        [_gain_table(gains, parts, short_run)],
        lambda: [figures.gain_figure(gains, parts)],
        diagnostics,
        [note],
    )


def tax_response(spec: CreditSpec, change: float) -> TaxResponse:
    raise InputError(
        "The credit model has no transaction tax: its tax falls on holding housing or debt, and is "
        "handed back. `housing welfare` and `housing laffer` give its effects."
    )
