"""What a land tax that was solved for pays for."""

from housingcli.models.lifecycle.report.quantities import FLOW
from housingcli.models.lifecycle.solver import distribution
from housingcli.models.lifecycle.solver.comparison import Pair
from housingcli.models.lifecycle.solver.households import Period
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN, percent

_LARGE_SHARE = 0.25
_NOTHING = 1e-4
_USES = {
    "stamp_duty": "Stamp duty forgone",
    "income_tax": "Lower income tax",
    "estates": "Lower estates",
    "builders_profit": "Lower profit from building",
    "transfer": "Higher transfer",
}


def _budget(side: Period) -> list[float]:
    duty = side.problem.taxes.duty_rebated * side.duty
    return [
        duty,
        side.total(distribution.TAX),
        side.estates,
        side.builders_profit,
        -side.prices.transfer,
    ]


def _uses(pair: Pair) -> dict[str, float]:
    """The revenue lost under each head. Together they equal the rise in the land tax's revenue."""
    sides = zip(_USES, _budget(pair.baseline), _budget(pair.reform), strict=True)
    return {key: old - new for key, old, new in sides}


def uses_tables(pair: Pair) -> list[Table]:
    if not pair.instrument.startswith("land_tax"):
        return []
    uses, raised = _uses(pair), pair.reform.land_tax - pair.baseline.land_tax
    amounts = [*uses.values(), raised]
    shares = [amount / raised if abs(raised) > _NOTHING else None for amount in amounts]
    columns = [
        Column("key", "Key", PLAIN, [*uses, "land_tax_revenue"], shown=False),
        Column("use", "Use", PLAIN, [*_USES.values(), "Land tax raised"]),
        Column("amount", "Amount", FLOW, amounts),
        Column("share", "Share", percent("of the land tax"), shares),
    ]
    return [Table("land_tax_uses", "What the land tax pays for, in the steady state", columns)]


def uses_warnings(pair: Pair) -> list[str]:
    uses, raised = _uses(pair), pair.reform.land_tax - pair.baseline.land_tax
    duty = uses.pop("stamp_duty")
    if pair.instrument != "land_tax" or duty < _NOTHING or abs(raised / duty - 1) < _LARGE_SHARE:
        return []
    largest = max(uses, key=lambda key: uses[key] * (raised - duty))
    cause = _USES[largest].lower().replace("lower", "lower" if raised > duty else "higher")
    return [
        f"The land tax raises {raised / duty:.2g} times the stamp duty that it replaces, because "
        f"it holds all revenue fixed and so also offsets {cause}. To match the duty alone, give "
        "the reform `balance: land_tax_for_duty`."
    ]
