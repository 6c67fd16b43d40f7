"""Whether the levies of a yearly tax fit the stock's columns, and what they need to be read."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

from housingcli.data.stock.request import StockFile
from housingcli.errors import InputError, suggest
from housingcli.formulas.tree import Use
from housingcli.law.charges import INCOME, PRESENT_TAX, RESERVED, YearlyStatute, reserved_as
from housingcli.law.schedule import levy_name, parts_of
from housingcli.law.yearly import YearlyLaw, YearlySchedule, parse_yearly_law, yearly_parts
from housingcli.models.costing.spec.homes import Homes
from housingcli.models.costing.spec.sales import Policy
from housingcli.parsing.names import name_key
from housingcli.spec.base import Reform


def _uses(law: YearlyLaw) -> Iterator[tuple[Use, str]]:
    """Each mention of a name in a law's formulas, with the key that makes it."""
    for place, part in enumerate(yearly_parts(law)):
        prefix = f"policy.property_tax.{place}" if isinstance(law, list) else "policy.property_tax"
        formulas = part.formulas if isinstance(part, YearlySchedule) else {}
        for key, formula in formulas.items():
            yield from ((use, f"{prefix}.{key}") for use in formula.uses)


def check_names(law: YearlyLaw, stock: StockFile | Homes) -> None:
    """Refuse a name that the stock does not have. Those of a file are checked as it is read."""
    section = "homes" if isinstance(stock, Homes) else "stock"
    has_bills = stock.tax or (isinstance(stock, StockFile) and stock.total_tax)
    lacking = {
        INCOME: None if stock.income else "income",
        PRESENT_TAX: None if has_bills else "tax",
    }
    for use, key in _uses(law):
        name = use.name.text
        if (role := reserved_as(use.name)) is not None:
            if lacking.get(role):
                raise InputError(
                    f"uses {role}, which needs {section}.{lacking[role]}. For a column that is "
                    f"merely called {name}, put the name in backticks.",
                    key,
                )
        elif isinstance(stock, Homes):
            columns = [*stock.bases, *stock.groups]
            if name_key(name) not in map(name_key, columns):
                hint = suggest(name, [*RESERVED, *columns], "names that a levy can use")
                raise InputError(f"uses {name}, which is not in `homes`. {hint}", key)


def statutes_with_formulas(
    policy: Policy, reforms: Iterable[Reform], default_base: str | None
) -> tuple[YearlyStatute, ...]:
    """Each yearly tax with a formula that the spec or a side of one of its reforms has.

    The reforms are still as they were written. One that cannot be read is left out here, and is
    refused when it is run.
    """
    sides = [dict(policy)]
    for reform in reforms:
        baseline = {**sides[0], **reform.baseline.policy}
        sides += [baseline, {**baseline, **reform.policy}]
    statutes: list[YearlyStatute] = []
    for side in sides:
        with suppress(InputError):
            law = parse_yearly_law(side["property_tax"])
            base = str(side["property_tax_base"] or default_base or "") or None
            keeps = str(side["keep_present_tax"]).lower() not in ("false", "no", "off")
            statute = YearlyStatute(law, base, keeps)
            if any(_uses(law)) and statute not in statutes:
                statutes.append(statute)
    return tuple(statutes)


def check_balancing_levy(reform: Reform, statute: YearlyStatute) -> None:
    """Refuse a balance of the yearly tax that does not say clearly which parts it scales."""
    levies = list(dict.fromkeys(charge.levy for charge in statute.charges))
    if reform.balance_levy is None:
        if any(charge.uses_bill for charge in statute.charges):
            raise InputError(
                "is required, since a part of the tax depends on `bill`, and would be scaled "
                f"twice. Name the levy that holds revenue: {', '.join(levies)}.",
                "balance_levy",
            )
    elif reform.balance_levy not in levies:
        hint = suggest(reform.balance_levy, levies, "levies of the reform's yearly tax")
        raise InputError(f"found '{reform.balance_levy}'. {hint}", "balance_levy")


def check_balancing_duty(reform: Reform, policy: Policy) -> None:
    """Refuse a `balance_levy` that is no part of the reform's transaction tax."""
    parts = (part for law in policy.laws for part in parts_of(law) if part != 0)
    levies = list(dict.fromkeys(map(levy_name, parts)))
    if reform.balance_levy is not None and reform.balance_levy not in levies:
        hint = suggest(reform.balance_levy, levies, "levies of the reform's transaction tax")
        raise InputError(f"found '{reform.balance_levy}'. {hint}", "balance_levy")


def check_growth(names: Iterable[str], columns: Iterable[str]) -> None:
    """Refuse a rate of growth for anything but income, the present tax and a column in use."""
    known = {name_key(name): name for name in (INCOME, PRESENT_TAX, *columns)}
    for name in names:
        if name_key(name) not in known:
            hint = suggest(name, known.values(), "names that can grow")
            raise InputError(f"no levy uses this column. {hint}", f"calendar.growth.{name}")
