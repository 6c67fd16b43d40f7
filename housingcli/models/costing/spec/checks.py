"""Whether a law and its responses fit the sales: their kinds of buyer, and the unit of prices."""

from collections.abc import Collection

from housingcli.errors import InputError, suggest
from housingcli.law.schedule import STANDARD, segments_in, tax_function
from housingcli.law.segments import segment_key
from housingcli.models.costing.spec.parameters import Parameters, steps_of
from housingcli.models.costing.spec.sales import Policy, SalesLaw
from housingcli.numerics import Array
from housingcli.numerics.round_numbers import quantiles

LEAST_USUAL_PRICE = 5_000


def _unknown(kind: str, kinds: Collection[str], key: str) -> InputError:
    return InputError(
        f"no sales have the kind of buyer '{kind}'. {suggest(kind, kinds, 'kinds in the data')} "
        "data.buyer names the column of kinds, data.kinds renames them, and "
        "parameters.buyer_shares assumes one that the data do not show.",
        key,
    )


def _check_shares(parameters: Parameters, in_data: Collection[str]) -> None:
    shares = parameters.buyer_shares
    for kind, part in shares.items():
        key = f"parameters.buyer_shares.{kind}"
        if part.of not in in_data:
            raise _unknown(part.of, in_data, f"{key}.of")
        if part.of == kind:
            raise InputError("a kind cannot be a share of itself", f"{key}.of")
        rivals = [steps_of(other.share) for other in shares.values() if other.of == part.of]
        for step in steps_of(part.share):
            there = [[s.value for s in steps if s.above <= step.above][-1] for steps in rivals]
            if sum(there) > 1 + 1e-12:
                raise InputError(f"the shares of {part.of} add up to more than 100%.", key)


def check_kinds(policy: Policy, parameters: Parameters, in_data: Collection[str]) -> None:
    _check_shares(parameters, in_data)
    kinds = list(dict.fromkeys([*in_data, *parameters.buyer_shares]))
    for kind in policy.buyers:
        if kind not in kinds:
            raise _unknown(kind, kinds, f"policy.buyers.{kind}")
    for name, response in parameters.responses.items():
        if isinstance(response, dict):
            for kind in response:
                if kind not in (*kinds, STANDARD):
                    raise _unknown(kind, kinds, f"parameters.{name}.{kind}")
            if STANDARD not in response and (absent := [k for k in kinds if k not in response]):
                reason = f"has no value for {', '.join(absent)}. One for {STANDARD} covers them."
                raise InputError(reason, f"parameters.{name}")


def check_segments(policy: SalesLaw, key: str, in_data: Collection[str]) -> None:
    """Refuse a part of the law that names a segment which the sales do not have."""
    known = {segment_key(name) for name in in_data}
    laws = {f"buyers.{kind}": law for kind, law in policy.buyers.items()}
    for place, law in {"transaction_tax": policy.transaction_tax, **laws}.items():
        for name in segments_in(law):
            if not in_data:
                raise InputError(
                    "has `segments`, but the sales are one market. data.segment names the column "
                    "that divides them, in a spec with no stock of homes.",
                    f"{key}.{place}",
                )
            if segment_key(name) not in known:
                hint = suggest(name, in_data, "segments in the data")
                raise InputError(f"no sales are in the segment '{name}'. {hint}", f"{key}.{place}")


def middle_price(prices: Array, sales: Array) -> float:
    return float(quantiles(prices, sales, [0.5])[0])


def top_threshold(policy: Policy) -> float:
    return max(float(tax_function(law).thresholds[-1]) for law in policy.laws)


def check_unit(policy: Policy, middle: float) -> None:
    if middle < LEAST_USUAL_PRICE and (top := top_threshold(policy)) > 100 * middle:
        raise InputError(
            f"has a threshold at {top:,.10g}, but the middle sale is at about {middle:,.4g}. If "
            "the data's prices are in thousands, multiply them with data.scale, such as {price: "
            "1000} or {above: 1000, up_to: 1000}.",
            "policy.transaction_tax",
        )
