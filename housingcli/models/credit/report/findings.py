"""What `solve`, `counterfactual` and `welfare` say."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from housingcli.models.common.answer_report import with_caveats
from housingcli.models.credit.report import against_paper, answers, diagnostics, figures, tables
from housingcli.models.credit.report.solution import solution_arrays
from housingcli.models.credit.report.tables import GAIN, REST_NOTE, describe_policy
from housingcli.models.credit.solver import paths
from housingcli.models.credit.solver.regime import Regime, Switch
from housingcli.models.credit.solver.welfare import GROUPS, NO_GAIN, STARTS, Gains
from housingcli.models.credit.spec import CreditSpec
from housingcli.models.protocol import Comparison
from housingcli.numerics import Array
from housingcli.results.findings import Effect, Findings, Quantity, WinnersShare, side_by_side
from housingcli.results.table import Column, GroupEffects, Table
from housingcli.results.units import PLAIN, percent

_HEADLINES = ("gain", "gain_slump")


def solve_findings(spec: CreditSpec, regime: Regime) -> Findings:
    size, policy = spec.experiments.shock_size, regime.policy
    solution, rest, simulation = regime.solution, regime.rest, regime.simulation
    quantities = tables.equilibrium_quantities(regime, show_rest=False)
    at_rest = "binds" if rest.values["multiplier"] > 0 else "is slack"
    return Findings(
        f"The equilibrium with shocks to productivity, under {describe_policy(spec.policy)}.",
        with_caveats(answers.solve_answer(regime), against_paper.on_cycles(spec)),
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
        diagnostics.of_simulation(simulation) + diagnostics.of_faults(regime.policy_faults),
        [f"The collateral constraint {at_rest} at rest.", REST_NOTE],
        answers.solve_brief(spec, regime),
        solution=partial(solution_arrays, solution),
    )


def _question(comparison: Comparison[CreditSpec]) -> str:
    old, new = (describe_policy(spec.policy) for spec in (comparison.baseline, comparison.reform))
    text = f"Compares {old} with {new}" if old != new else f"Keeps {old}"
    return f"{text}{comparison.changes_text}. Nothing is recalibrated."


def counterfactual_findings(comparison: Comparison[CreditSpec], switch: Switch) -> Findings:
    old, new, path = switch.old, switch.new, switch.transition
    sides = {"baseline": old, "reform": new}
    before, after = (tables.equilibrium_quantities(side, show_rest=True) for side in (old, new))
    jump = path["house_price"][paths.QUARTERS_BEFORE] / old.rest.values["house_price"] - 1
    policies = {"baseline": old.policy, "reform": switch.inherited_policy}
    quarters = Column("quarter", "Quarter", PLAIN, paths.TRANSITION_QUARTERS)
    inherited = diagnostics.of_faults(switch.inherited_faults)
    return Findings(
        _question(comparison),
        with_caveats(
            answers.counterfactual_answer(switch, jump),
            against_paper.on_cycles(comparison.baseline),
        ),
        [
            *side_by_side(before, after),
            Effect("price_jump", "House price on the news", percent("", 2), jump),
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
        diagnostics.of_simulation(old.simulation)
        + diagnostics.of_simulation(new.simulation)
        + inherited,
        [REST_NOTE],
        answers.counterfactual_brief(comparison, switch, jump),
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
    title = "Gains in lifetime consumption, and their parts"
    effects = GroupEffects("gain", ("start", "group"), "starting state and group")
    return Table("gains", title, columns, note=note, effects=effects)


def welfare_findings(comparison: Comparison[CreditSpec], found: Gains) -> Findings:
    spec, gains, parts, shock = comparison.baseline, found.total, found.parts, found.shock
    n = spec.parameters.borrower_share
    winners = np.dot([n, 1 - n], gains[0] > NO_GAIN)
    quantities: list[Quantity] = [
        WinnersShare("winners_share", "Winners", percent("of households"), winners, False)
    ]
    for g, group in enumerate(GROUPS):
        entries = {"gain": gains[0, g], "gain_boom": gains[1, g], "gain_slump": gains[2, g]}
        entries |= {key: parts[key][0, g] for key in figures.PARTS}
        quantities += [
            Effect(f"{group}_{key}", f"{group.capitalize()}s' {label}", GAIN, x, key in _HEADLINES)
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
        with_caveats(
            answers.welfare_answer(gains), against_paper.on_gains(comparison.reform, gains)
        ),
        quantities,
        [_gain_table(gains, parts, spec.experiments.short_run)],
        lambda: [figures.gain_figure(gains, parts)],
        diagnostics.of_gains(found.checks),
        [note],
        answers.welfare_brief(comparison, gains),
    )
