"""Whether a spec's yearly tax, turnover and reforms fit its stock of homes."""

from collections.abc import Mapping, Sequence

from housingcli.errors import InputError, suggest
from housingcli.law.yearly import yearly_function
from housingcli.models.costing.spec.homes import TurnoverByGroup
from housingcli.models.costing.spec.parameters import Parameters
from housingcli.models.costing.spec.sales import Policy
from housingcli.spec.base import Reform

_NEEDS_STOCK = "needs the stock of homes. Name a file of them under `stock`"


def check_no_yearly_tax(policy: Policy, parameters: Parameters) -> None:
    """Refuse the keys that only a spec with a stock can honour."""
    in_use = {
        "policy.property_tax": not yearly_function(policy.property_tax).is_zero,
        "policy.property_tax_base": policy.property_tax_base is not None,
        "policy.keep_present_tax": not policy.keep_present_tax,
        "parameters.turnover": parameters.turnover is not None,
        "parameters.turnover_factor": parameters.turnover_factor != 1,
        "parameters.capitalisation": parameters.capitalisation != 0,
        "parameters.collected": parameters.collected != 1,
    }
    for key in (key for key, is_used in in_use.items() if is_used):
        raise InputError(_NEEDS_STOCK, key)


def check_reform(reform: Reform, has_stock: bool) -> None:
    if has_stock:
        if reform.balance_within is not None and reform.balance != "property_tax":
            raise InputError("needs `balance: property_tax`.", "balance_within")
        return
    keys = [f"timing.{key}" for key in reform.timing.optional_keys if key != "grandfather"]
    keys += ["balance"] if reform.balance == "property_tax" else []
    keys += ["balance_within"] if reform.balance_within is not None else []
    if keys:
        raise InputError(f"{_NEEDS_STOCK}.", keys[0])


def turnover_column(turnover: TurnoverByGroup, groups: Mapping[str, Sequence[str]]) -> str:
    """The column of groups by which turnover differs. Each of its groups must have a rate."""
    key, stated = "parameters.turnover", turnover.rates.keys()
    if not groups:
        raise InputError("differs by group, but stock.groups names no column.", key)
    column = turnover.by or max(groups, key=lambda name: len(stated & set(groups[name])))
    if column not in groups:
        raise InputError(f"found '{column}'. {suggest(column, groups, 'columns of groups')}", key)
    for name in sorted(stated - set(groups[column])):
        hint = suggest(name, groups[column][:50], "groups")
        raise InputError(f"{column} has no group '{name}'. {hint}", key)
    if stated and (absent := [name for name in groups[column] if name not in stated]):
        raise InputError(f"has no rate for these groups of {column}: {', '.join(absent[:8])}.", key)
    return column
