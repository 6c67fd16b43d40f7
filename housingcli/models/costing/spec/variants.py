"""The published range of responses, and the assumptions that a costing rests on."""

from housingcli.models.costing.spec.parameters import DEFAULT_SALES_RESPONSE, Parameters, steps_of
from housingcli.spec.variants import Variant, alternatives

_SALES_RESPONSES = {
    5.0: "HMRC's lowest",
    7.0: "HMRC's highest; German states",
    15.0: "Toronto 2008; Finland 2013",
    20.0: "UK holiday of 2008, with re-timing",
}
_PRICE_RESPONSES = (0.0, 1.0, 3.0)


def costing_variants(parameters: Parameters, is_anchored: bool) -> list[Variant]:
    own = DEFAULT_SALES_RESPONSE if parameters.sales_response is None else parameters.sales_response
    variants = [
        Variant("sales response", f"{value:g} ({source})", {"parameters.sales_response": value})
        for value, source in _SALES_RESPONSES.items()
        if value != own
    ]
    variants += alternatives(
        "price response",
        "parameters.price_response",
        parameters.price_response or 0.0,
        _PRICE_RESPONSES,
    )
    if is_anchored:
        variants.append(Variant("anchor", "statute alone", {"calibration.anchor": False}))
    for kind, part in parameters.buyer_shares.items():
        for factor, label in ((0.75, "a quarter lower"), (1.25, "a quarter higher")):
            steps = [
                {"above": step.above, "value": min(step.value * factor, 1)}
                for step in steps_of(part.share)
            ]
            edits = {f"parameters.buyer_shares.{kind}.share": steps}
            variants.append(Variant(f"share of {kind}", label, edits))
    return variants
