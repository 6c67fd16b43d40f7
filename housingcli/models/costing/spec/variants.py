"""The other responses and assumptions under which `robustness` repeats a costing."""

from housingcli.models.costing.spec.homes import TurnoverByGroup
from housingcli.models.costing.spec.parameters import (
    DEFAULT_SALES_RESPONSE,
    MOST_SWITCHING,
    Bunching,
    Parameters,
    steps_of,
)
from housingcli.spec.variants import Variant, alternatives

_SALES_RESPONSES = {
    5.0: "HMRC's lowest",
    7.0: "HMRC's highest; German states",
    15.0: "Toronto 2008; Finland 2013",
}
_PRICE_RESPONSES = (0.0, 1.0, 3.0)
_DISCOUNT_RATES = (0.03, 0.05)
_RETIMINGS = (15.0, 85.0)
"""Half the default, and about what the end of the Welsh holiday of 2020 shows."""


def _switching_variants(parameters: Parameters, sales_response: object) -> list[Variant]:
    """No switching, and more of it: twice the response of sales, or else half as much again as
    the spec states. No estimate of it is known."""
    key, own = "parameters.switching", parameters.switching
    twice = 2 * (sales_response if isinstance(sales_response, float) else DEFAULT_SALES_RESPONSE)
    variants = [] if own is None else [Variant("switching", "none", {key: None})]
    more = twice if own is None or own < twice else min(1.5 * own, MOST_SWITCHING)
    return variants + alternatives("switching", key, own, [more])


def _bunching_variants(parameters: Parameters) -> list[Variant]:
    own = parameters.bunching
    if not own.share:
        return [Variant("bunching", "the default", {"parameters.bunching.share": Bunching().share})]
    reaches = {"half the reach": own.reach / 2, "twice the reach": min(own.reach * 2, 100)}
    return [
        Variant("bunching", "none", {"parameters.bunching.share": 0}),
        *(Variant("bunching", k, {"parameters.bunching.reach": x}) for k, x in reaches.items()),
    ]


def _sales_response(parameters: Parameters) -> object:
    stated = parameters.sales_response
    return DEFAULT_SALES_RESPONSE if stated is None else stated


def _response_variants(parameters: Parameters) -> list[Variant]:
    return [
        Variant("sales response", f"{value:g} ({source})", {"parameters.sales_response": value})
        for value, source in _SALES_RESPONSES.items()
        if value != _sales_response(parameters)
    ]


def costing_variants(parameters: Parameters, is_anchored: bool) -> list[Variant]:
    own, variants = _sales_response(parameters), _response_variants(parameters)
    variants += alternatives(
        "price response",
        "parameters.price_response",
        parameters.price_response or 0.0,
        _PRICE_RESPONSES,
    )
    variants += _switching_variants(parameters, own)
    variants += _bunching_variants(parameters)
    variants += alternatives("re-timing", "parameters.retiming", parameters.retiming, _RETIMINGS)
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


def _capitalisation_variants(parameters: Parameters) -> list[Variant]:
    """None and full, and full at each of two discount rates. Studies find both extremes."""
    share, rate = "parameters.capitalisation", "parameters.discount_rate"
    variants = [Variant("capitalisation", "none", {share: 0})] if parameters.capitalisation else []
    for discount in _DISCOUNT_RATES:
        changes = {
            "capitalisation": parameters.capitalisation != 1,
            "discount rate": parameters.discount_rate != discount,
        }
        if choice := " and ".join(name for name in changes if changes[name]):
            label = f"full, discounted at {discount:.0%}"
            variants.append(Variant(choice, label, {share: 1, rate: discount}))
    return variants


def stock_variants(parameters: Parameters, has_sales: bool, moves_by: list[str]) -> list[Variant]:
    """`moves_by` are the columns of groups whose own turnover the data show."""
    variants = _capitalisation_variants(parameters)
    if not has_sales:  # Sales fix the level of turnover.
        key, own = "parameters.turnover_factor", parameters.turnover_factor
        variants += [
            Variant("turnover", label, {key: min(own * factor, 10)})
            for factor, label in ((0.75, "a quarter lower"), (1.25, "a quarter higher"))
        ]
    variants += [
        Variant("turnover by group", f"by {column}", {"parameters.turnover": {"by": column}})
        for column in moves_by
        if parameters.turnover != TurnoverByGroup(by=column)
    ]
    return variants if has_sales else variants + _response_variants(parameters)
