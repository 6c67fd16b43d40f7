"""Whether a spec's yearly tax, turnover and reforms fit its stock of homes."""

from collections.abc import Mapping, Sequence

from housingcli.data.stock.request import StockFile
from housingcli.errors import InputError, suggest
from housingcli.law.charges import YearlyStatute
from housingcli.law.schedule import STANDARD, tax_function
from housingcli.models.costing.spec.calendar import Calendar
from housingcli.models.costing.spec.checks import check_kinds
from housingcli.models.costing.spec.homes import Homes, TurnoverByGroup
from housingcli.models.costing.spec.parameters import Parameters
from housingcli.models.costing.spec.sales import Policy
from housingcli.spec.base import Reform

_NEEDS_STOCK = "needs the stock of homes. Name a file of them under `stock`"


def check_no_yearly_tax(policy: Policy, parameters: Parameters, calendar: Calendar) -> None:
    """Refuse the keys that only a spec with a stock can honour."""
    in_use = {
        "policy.property_tax": not YearlyStatute(policy.property_tax, None, True).is_zero,
        "policy.property_tax_base": policy.property_tax_base is not None,
        "policy.keep_present_tax": not policy.keep_present_tax,
        "parameters.turnover": parameters.turnover is not None,
        "parameters.turnover_factor": parameters.turnover_factor != 1,
        "parameters.capitalisation": parameters.capitalisation != 0,
        "parameters.collected": parameters.collected != 1,
        "calendar.growth": bool(calendar.growth),
    }
    for key in (key for key, is_used in in_use.items() if is_used):
        raise InputError(_NEEDS_STOCK, key)


def check_frozen(policy: Policy, parameters: Parameters, has_sales: bool) -> None:
    """Refuse what needs market values, in a stock whose values are valuations for tax."""
    in_use = {
        "data": has_sales,
        "policy.transaction_tax": not tax_function(policy.transaction_tax).is_zero,
        "parameters.capitalisation": parameters.capitalisation != 0,
    }
    for key in (key for key, is_used in in_use.items() if is_used):
        raise InputError("needs market values, but the stock's are `frozen` valuations", key)


def check_yearly_tax(policy: Policy, stock: StockFile | Homes, base: str | None) -> None:
    """`base` is the column on which the tax falls, if that is not value."""
    if isinstance(stock, Homes) and base is not None and base not in stock.bases:
        hint = suggest(base, stock.bases, "bases in `homes`")
        raise InputError(f"found '{base}'. {hint}", "policy.property_tax_base")
    has_bills = stock.tax or (isinstance(stock, StockFile) and stock.total_tax)
    if not (policy.keep_present_tax or has_bills):
        reason = "there is no present bill to replace. Name its column under stock.tax"
        raise InputError(reason, "policy.keep_present_tax")


def check_turnover(
    policy: Policy, parameters: Parameters, stock: StockFile | Homes, has_sales: bool
) -> None:
    turnover = parameters.turnover
    if isinstance(turnover, TurnoverByGroup) and not (turnover.rates or stock.years_at_address):
        raise InputError("needs `rates`, or stock.years_at_address", "parameters.turnover")
    if has_sales and parameters.turnover_factor != 1:
        raise InputError("does not apply: the sales fix it", "parameters.turnover_factor")
    is_known = has_sales or turnover is not None or stock.years_at_address
    if not (is_known or tax_function(policy.transaction_tax).is_zero):
        raise InputError(
            "a transaction tax needs parameters.turnover, such as 4%, or sales under `data`, or "
            "stock.years_at_address",
            "parameters.turnover",
        )


def check_one_kind_of_buyer(policy: Policy, parameters: Parameters) -> None:
    if policy.buyers or parameters.buyer_shares:
        key = "policy.buyers" if policy.buyers else "parameters.buyer_shares"
        raise InputError("a stock has no kinds of buyer. They need sales, under `data`", key)
    check_kinds(policy, parameters, [STANDARD])


def check_reform(reform: Reform, has_stock: bool) -> None:
    if reform.balance_levy is not None and reform.balance is None:
        raise InputError("needs `balance`, to say which tax the levy belongs to.", "balance_levy")
    if has_stock:
        if reform.balance_within is not None and reform.balance != "property_tax":
            raise InputError("needs `balance: property_tax`.", "balance_within")
        return
    keys = [f"timing.{key}" for key in reform.timing.optional_keys if key != "grandfather"]
    keys += ["balance"] if reform.balance == "property_tax" else []
    keys += [] if reform.balance_within is None else ["balance_within"]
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
