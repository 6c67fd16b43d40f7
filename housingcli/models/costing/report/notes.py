"""What a reader needs to know about the assumptions behind a costing."""

from housingcli.models.costing.report.tables import describe_policy
from housingcli.models.costing.solver.appraisal import Appraisal
from housingcli.models.costing.solver.comparison import SalesCosting
from housingcli.models.costing.spec import CostingSpec
from housingcli.models.costing.spec.parameters import Borrowed, Parameters, steps_of
from housingcli.results import wording

OTHER_TAXES = (
    "Other taxes are left out, and can matter. For the UK's surcharge of 2024, the OBR expected "
    "£334m a year more in duty, and £187m less in taxes on gains and inheritance."
)


def response_sentence(spec: CostingSpec) -> str:
    parameters = spec.parameters
    sales, prices = (
        f"{response:.3g}%" if isinstance(response, float) else "what the spec states for each"
        for response in (parameters.sales_response, parameters.price_response)
    )
    return f"For each point on the average rate, sales fall by {sales} and prices by {prices}."


def response_note(spec: CostingSpec) -> str:
    return (
        f"{response_sentence(spec)} These "
        "are inputs; `housing robustness` tries others, though some studies find larger ones."
    )


def switching_notice(parameters: Parameters) -> str | None:
    """Why a stated `switching` is not used everywhere, if that is so."""
    if parameters.switching is None:
        return None
    for name in ("sales_response", "first_year_sales_response"):
        response = parameters.responses[name]
        if response is None or isinstance(response, Borrowed):
            continue
        by_kind = list(response.values()) if isinstance(response, dict) else [response]
        steps = [steps_of(by_price) for by_price in by_kind]
        if any(own != steps[0] for own in steps):
            cause = "differs by kind of buyer"
        elif any(step.value > parameters.switching for step in steps[0]):
            cause = "is above it"
        else:
            continue
        return (
            f"parameters.switching ({parameters.switching:g}) falls back to {name} where that "
            f"{cause}. There, no buyer takes the place of another."
        )
    return None


def base_notes(spec: CostingSpec, costing: SalesCosting) -> list[str]:
    """Notes on the law of the data, and on bunching under any of the laws."""
    notes, law, bunching = [], spec.stated_base.law, spec.parameters.bunching
    if law is not None and law != spec.policy.on_sales:
        notes.append(
            f"The data's sales took place under {describe_policy(law)}, and have responded since."
        )
    if costing.ledger.old.bunched.any() or costing.ledger.new.bunched.any():
        notes.append(
            f"Where the tax jumps, {wording.share(bunching.share)} of the sales within "
            f"{bunching.reach:g} jumps above the threshold close at it: an assumption "
            "(parameters.bunching)."
        )
    readiness = [steps for m in costing.markets.values() for steps in m.economy.readiness]
    if any(steps.values.min() < 0.9 for steps in readiness):
        notes.append(
            "The register has a smaller heap below a jump in its tax than parameters.bunching "
            "implies. The sales just above that jump bunch only as much as the heap shows."
        )
    return notes


def reform_notes(appraisal: Appraisal) -> list[str]:
    costing, reform = appraisal.costing, appraisal.comparison.reform
    notes = [response_note(reform), *base_notes(appraisal.comparison.baseline, costing)]
    if len(costing.markets) > 1:
        notes.append(
            "Each segment is a market of its own, with the same responses. No buyer moves from "
            "one to another."
        )
    if any(len(market.economy.sales) > 1 for market in costing.markets.values()):
        switching = reform.parameters.switching
        others = "No buyer takes the place of one who is deterred (parameters.switching)."
        if switching is not None:
            others = switching_notice(reform.parameters) or (
                f"A kind whose rate rises by a point against the others' loses {switching:g}% of "
                "its sales against theirs: an assumption (parameters.switching)."
            )
        notes.append(f"All kinds of buyer meet one price for a home. {others}")
    timing = appraisal.comparison.timing
    if timing and timing.lasts is not None and costing.highest_price_response > 1:
        notes.append(
            "A temporary law changes little of the duty on future sales, so prices move less than "
            f"under a lasting one: by up to {costing.highest_price_response:.3g}% a point, on "
            "average over its life."
        )
    if costing.has_sellers_part:
        notes.append(
            "A tax that the seller hands over has the same effect as one on the buyer, and is "
            "included in the price. The price_response is that of what the seller keeps."
        )
    if appraisal.sensitivity.other_anchoring is not None:
        notes.append(
            "A new part of the tax is scaled to receipts like the rest, as if it had the same "
            "reliefs, unless it is written as a schedule with `anchored: false`."
        )
    return [*notes, OTHER_TAXES]
