"""Responses that one spec takes from another's model: `sales_response: {borrow: helsinki}`."""

import math
from collections.abc import Callable

from housingcli.errors import HousingError, InputError
from housingcli.models.about import Margin
from housingcli.models.protocol import TaxResponse
from housingcli.models.registry import about
from housingcli.parsing.rates import rate_text
from housingcli.run.loader import LoadedSpec, load_spec
from housingcli.runtime import progress
from housingcli.spec.base import Spec

Respond = Callable[[LoadedSpec, float], tuple[Spec, TaxResponse]]
_STEP = 0.01


def _margin(key: str) -> Margin:
    return "sales" if key.endswith("sales_response") else "prices"


def _semi_elasticity(key: str, response: TaxResponse) -> float:
    measure = "volume_change" if _margin(key) == "sales" else "price_change"
    if (change := getattr(response, measure)) is None:
        why = response.absent[measure].rstrip(".")
        raise InputError(f"it has no such response ({why}). State a number.")
    if not -1 < change <= 0:
        raise InputError(
            f"one point of tax changes this by {change:+.2%} there, which a costing cannot use. "
            "State a number."
        )
    return abs(math.log1p(change)) / _STEP


def _lend(name: str, respond: Respond) -> tuple[Spec, TaxResponse]:
    loaded = load_spec(name)
    if loaded.spec.lenders():
        raise InputError("that spec borrows its responses too. Name the one that it borrows from.")
    progress.notice(f"Solving {loaded.spec.name}, to borrow its response.")
    return respond(loaded, _STEP)


def with_borrowed(spec: Spec, respond: Respond) -> Spec:
    """The spec with numbers for what it borrows. An assumption says where each comes from, and
    where real reforms contradict the model that lent it."""
    lenders, values, sources = spec.lenders(), dict[str, float](), []
    for name in dict.fromkeys(lenders.values()):
        keys = [key for key, lender in lenders.items() if lender == name]
        key = keys[0]
        try:
            lender, response = _lend(name, respond)
            for key in keys:
                values[key] = _semi_elasticity(key, response)
        except HousingError as error:
            reason = f"borrowing from {name}: {f'{error.key}: ' if error.key else ''}{error}"
            raise type(error)(reason, f"parameters.{key}") from None
        borrowed = " and ".join(f"{key} = {values[key]:.3g}" for key in keys)
        misses = about(lender.model).misses_of(lender)
        margins = dict.fromkeys(map(_margin, keys))
        sources.append(
            f"{borrowed}, borrowed from {lender.name} (the {lender.model} model"
            f"{', on synthetic data' if lender.synthetic else ''}), where one point is added to "
            f"a tax of {rate_text(response.tax)}."
            + "".join(f" {misses[margin]}" for margin in margins if margin in misses)
            + "".join(f" That spec warns: {warning}" for warning in response.warnings)
        )
    if not lenders:
        return spec
    assumptions = [*spec.assumptions, *sources]
    return spec.changed(parameters=values).model_copy(update={"assumptions": assumptions})
