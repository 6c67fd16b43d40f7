"""A reform's plain words and short tables, for one screen and for a report's first page."""

from collections.abc import Callable, Mapping
from typing import Any

from housingcli.models.common.brief_report import (
    RISES_OR_FALLS,
    Setting,
    before_and_after,
    gain_bars,
    reform_question,
    short_table,
)
from housingcli.models.lifecycle.solver.comparison import Pair
from housingcli.models.lifecycle.solver.households import Period
from housingcli.parsing.rates import rate_text
from housingcli.results import wording
from housingcli.results.brief import KeyNumber
from housingcli.results.figure import Figure
from housingcli.results.table import Table
from housingcli.results.units import PLAIN, percent

_DEDUCTIONS = {
    "all": "Landlords may deduct all their costs.",
    "interest": "Landlords may deduct only interest.",
    "interest_for_losses": "Only interest can make a landlord's loss.",
}
_BALANCES = {
    "transfer": "Any change in revenue is shared equally among households.",
    "spending": "Nobody gains from any extra revenue, or pays for any that is lost.",
}
_SETTINGS = {"supply_elasticity": Setting("the elasticity of housing supply")}


def _switch(on: str, off: str) -> Callable[[Any, Any], str]:
    return lambda _, new: on if new else off


def _share(what: str) -> Callable[[Any, Any], str]:
    return lambda old, new: f"{what} goes from {rate_text(old)} to {rate_text(new)}."


_CHANGES: Mapping[str, Callable[[Any, Any], str]] = {
    "negative_gearing": _switch(
        "Landlords may set rental losses against other income.",
        "Landlords may no longer set rental losses against other income.",
    ),
    "losses_offset_gains": _switch(
        "Landlords may set rental losses against capital gains.",
        "Landlords may not set rental losses against capital gains.",
    ),
    "land_tax_deductible": _switch(
        "Landlords may deduct land tax.", "Landlords may no longer deduct land tax."
    ),
    "deductions": lambda _, new: _DEDUCTIONS[new],
    "loss_cap": lambda *_: "The cap on the rental loss that may be deducted is lifted.",
    "taxable_gain_share": _share("The taxed share of landlords' capital gains"),
    "owner_interest_deduction": _share("The share of mortgage interest that owners may deduct"),
    "taxable_imputed_rent": _share("The taxed share of owners' imputed rent"),
    "land_tax": _share("The yearly land tax"),
    "deductible_debt": lambda *_: "The rule for which debt counts against let property changes.",
    "rebate_transaction_tax": _switch(
        "The tax on purchases now counts as revenue.",
        "The tax on purchases no longer counts as revenue.",
    ),
    "income_tax": lambda *_: "The brackets of the income tax change.",
}


def _land_tax_sentence(pair: Pair) -> str:
    """The land tax that `balance` found, and what it holds fixed."""
    old, new = pair.baseline.prices.land_tax, pair.reform.prices.land_tax
    duty = pair.baseline.spec.words.with_article("transaction_tax")
    held = "revenue" if pair.instrument == "land_tax" else f"revenue from {duty}"
    if old:
        rates = f"{rate_text(old)} to {wording.share(new)}"
        return f"To offset the change in {held}, the land tax goes from {rates} a year."
    if new < 0:
        return f"A subsidy to land of {wording.share(-new)} a year hands back the extra {held}."
    return f"A land tax of {wording.share(new)} a year makes up the {held}."


def question(pair: Pair) -> str:
    old, new = (dict(side.policy) for side in (pair.comparison.baseline, pair.comparison.reform))
    own = {key: say(old[key], new[key]) for key, say in _CHANGES.items() if old[key] != new[key]}
    if "loss_cap" in own and new["loss_cap"] is not None:
        unit, given = pair.baseline.spec.parameters.money_unit, pair.baseline.spec
        cap = f"{rate_text(new['loss_cap'])} of mean earnings"
        if unit is not None:
            yearly = new["loss_cap"] * unit / given.parameters.years
            cap = f"{wording.amount(yearly, given.currency)} a year"
        own["loss_cap"] = f"The rental loss that may be deducted is capped at {cap}."
    balance = _BALANCES.get(pair.instrument) or _land_tax_sentence(pair)
    duty = pair.baseline.spec.words.with_article("transaction_tax")
    counts = "counts" if old["rebate_transaction_tax"] else "does not count"
    shared = {"rebate_transaction_tax": f"{duty} {counts} as revenue"}
    return f"{reform_question(pair.comparison, _SETTINGS, own, shared)} {balance}".strip()


def price_numbers(old: Period, new: Period, keys: tuple[str, str]) -> list[KeyNumber]:
    """The changes in house prices and in rents, under the keys by which a command ranges them."""
    price, rent = new.prices.price / old.prices.price - 1, new.prices.rent / old.prices.rent - 1
    return [
        KeyNumber(
            keys[0], "House prices", percent("", 2), price, True, ("prices rise", "prices fall")
        ),
        KeyNumber(keys[1], "Rents", percent("", 2), rent, True, ("rents rise", "rents fall")),
    ]


def price_sentence(price: float, rent: float) -> str:
    """The changes in prices and rents, with no capital and no full stop."""
    return f"house prices {wording.change(price)}, and rents {wording.change(rent)}"


def revenue_sentence(pair: Pair) -> str:
    """The long-run change in revenue, unless a land tax is set to offset it."""
    if pair.instrument not in _BALANCES:
        return ""
    spec = pair.baseline.spec
    money_unit = spec.parameters.money_unit

    def size(change: float) -> str:
        if money_unit is None:
            return f"{wording.share(change)} of mean earnings"
        yearly = change * money_unit / spec.parameters.years
        return f"{wording.amount(yearly, spec.currency, figures=2)} a year"

    change = pair.reform.revenue - pair.baseline.revenue
    moves = wording.change(change, size, RISES_OR_FALLS, 1e-7)
    return f"Revenue per household, estates included, {moves}."


def tenure_table(before: Mapping[str, float], after: Mapping[str, float]) -> Table:
    rows = {
        "ownership_rate": "Households that own",
        "landlord_rate": "Landlords",
        "geared_share": "Landlords with a rental loss",
        "yearly_turnover": "Owners who sell in a year",
    }
    return before_and_after([(label, percent(), before[k], after[k]) for k, label in rows.items()])


def group_table(gains: Table) -> Table:
    """A table of gains by group, cut to the mean lifetime gain and the winners."""
    headings = {
        gains.columns[0].key: ("", PLAIN),
        "households": ("Households", percent("", 0)),
        "mean_lifetime_gain": ("Mean gain", percent("of consumption", 2)),
        "winners_share": ("Better off", percent("", 0)),
    }
    return short_table(gains, gains.title, headings)


def gains_figure(by_tenure: Table) -> Figure:
    names, unit = by_tenure[by_tenure.columns[0].key], percent("of lifetime consumption")
    return gain_bars("the mean gain, by tenure", names, {"": by_tenure["mean_lifetime_gain"]}, unit)
