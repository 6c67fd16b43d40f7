"""Warnings and notes on results for a stock of homes."""

from collections.abc import Iterator

import numpy as np

from housingcli.errors import suggest
from housingcli.formulas.columns import Mask
from housingcli.formulas.tree import Name
from housingcli.law.charges import PRESENT_TAX, VALUE
from housingcli.models.costing.report import diagnostics as of_sales
from housingcli.models.costing.solver.stock.comparison import (
    StockCosting,
    changes_yearly_tax,
    keeps_price_response,
)
from housingcli.models.costing.solver.stock.year import Year
from housingcli.models.costing.spec import CostingSpec
from housingcli.models.costing.spec.checks import LEAST_USUAL_PRICE, middle_price
from housingcli.models.protocol import Comparison
from housingcli.numerics import Array
from housingcli.results.findings import Diagnostics
from housingcli.results.wording import amount, number, share

_USUAL_TURNOVER = 0.005, 0.25
_NEWLY_TAXED = 0.02
_IMPLIED_DUTY = 2 / 3, 1.5
"""The usual range of the duty that the stock implies, over that of the sales."""
ONE_PRICE_EQUATION = (
    "The reform leaves out parameters.price_response, which is itself capitalised duty. Only "
    "parameters.capitalisation moves prices here."
)
SALES_ALONE = (
    "The reform changes only the duty, so its path and all these results are those of the sales, "
    "without the stock."
)
FIXED_BASE = (
    "A levy on another base than value, such as land, is capitalised as if that base did not "
    "itself fall. This overstates both its yield and the fall in prices."
)
LOCK_IN = (
    "Lock-in is left out, so the transition would cost more: owners would put off selling to keep "
    "a low bill. Only revenue follows this path."
)


def _yearly_thresholds(year: Year) -> Array:
    """The values at which the yearly tax bends or jumps. A tax on another base has none."""
    schedules = (charge.schedule_on_value(year.stock.columns) for charge in year.tax.charges)
    thresholds = [schedule.thresholds for schedule in schedules if schedule is not None]
    return np.unique(np.concatenate([[0.0], *thresholds]))[1:]


def _thresholds(costing: StockCosting) -> Array:
    """The thresholds on which the stock's results turn. Sales have their own count of duty."""
    found = np.union1d(_yearly_thresholds(costing.old), _yearly_thresholds(costing.new))
    if costing.origin.sales.matched is None:
        old, new = (year.moves.duty.paid.thresholds for year in (costing.old, costing.new))
        found = np.union1d(found, np.setdiff1d(new, old))
    return np.asarray(found.round(4))


def _threshold_warnings(costing: StockCosting, spec: CostingSpec) -> Iterator[str]:
    homes, stock, thresholds = spec.stated_homes, costing.old.stock, _thresholds(costing)
    value = stock.value

    def first(is_doubtful: object) -> str:
        return f"The threshold at {round(thresholds[np.argmax(np.asarray(is_doubtful))], 2):,.10g}"

    if homes.reliable_up_to and (beyond := thresholds >= homes.reliable_up_to).any():
        yield (
            f"{first(beyond)} lies where the values are not reliable (stock.reliable_up_to is "
            f"{homes.reliable_up_to:,.10g}). Cost it on a count of the dearest homes instead."
        )
    if homes.top_code and (coded := value >= homes.top_code).any():
        dearest_known = value[~coded].max(initial=0)
        if (beyond := thresholds > dearest_known).any():
            part = stock.total(value * coded) / stock.total(value)
            yield (
                f"{first(beyond)} lies among the top codes: above {dearest_known:,.0f}, a few "
                f"values stand for all dearer homes, with {share(part)} of the value. The number "
                "of homes above it is not known. Use a roll, or a table of the dearest homes."
            )
    if homes.guessed_above is not None and (beyond := thresholds > homes.guessed_above).any():
        yield (
            f"{first(beyond)} lies inside the table's open top band, whose values are a guess. "
            "Give the bands' means under stock.value."
        )
    middle = middle_price(value, stock.weight)
    duty = costing.new.moves.duty.paid.thresholds[1:]
    lowest = np.append(thresholds, duty).min(initial=np.inf)
    if middle < LEAST_USUAL_PRICE and 20 * middle < lowest < np.inf:
        yield (
            f"The middle home is worth {middle:,.4g}, but the first threshold is {lowest:,.10g}. "
            "If values are in thousands, multiply them with stock.scale."
        )
    elif thresholds.size and thresholds[0] >= value.max():
        yield f"{first(True)} is above the dearest home, which is worth {value.max():,.0f}."


def _unmatched_change_warnings(costing: StockCosting, spec: CostingSpec) -> Iterator[str]:
    """The two files may agree on today's duty, and yet not on who a change in it reaches."""
    old, new, stock = costing.old.moves, costing.new.moves, costing.old.stock
    if new is old:
        return
    price = costing.old.price
    on_sales = costing.static_duty - costing.old.duty_revenue
    on_homes = stock.total(old.taxed_turnover * (new.duty.paid(price) - old.duty.paid(price)))
    is_near = on_sales and _IMPLIED_DUTY[0] < on_homes / on_sales < _IMPLIED_DUTY[1]
    size = max(old.revenue, costing.static_duty)
    if not is_near and abs(on_homes - on_sales) > of_sales.MATERIAL * size:
        sales, homes = (amount(x, spec.currency, signed=True) for x in (on_sales, on_homes))
        yield (
            f"The static change in duty is {sales} on the sales, but {homes} on the homes, whose "
            "values are spread differently. Revenue follows the sales, and who gains or loses "
            "follows the homes."
        )


def _match_warnings(costing: StockCosting, spec: CostingSpec) -> Iterator[str]:
    """Signs that the sales and the stock do not cover the same homes."""
    stock = costing.old.stock
    if costing.origin.sales.matched is None:
        return
    advice = "Check that both files cover the same homes, in the same units."
    old = costing.origin.year
    turnover, duty = stock.mean(old.moves.turnover), old.duty_revenue
    if not _USUAL_TURNOVER[0] < turnover < _USUAL_TURNOVER[1]:
        yield f"The sales come to {share(turnover)} of the homes each year. {advice}"
    if old.unmatched_duty > 0.01 * duty > 0:
        yield (
            f"{amount(old.unmatched_duty, spec.currency)} of the duty is on sales that match no "
            f"taxed home in the stock. It counts in revenue, but in no home's gain. {advice}"
        )
    elif (
        duty and not _IMPLIED_DUTY[0] < costing.origin.sales.implied_duty / duty < _IMPLIED_DUTY[1]
    ):
        implied = share(costing.origin.sales.implied_duty / duty)
        yield f"The stock implies {implied} of the duty on the sales. {advice}"
    else:
        yield from _unmatched_change_warnings(costing, spec)


def _missing_from_tables_warnings(costing: StockCosting, spec: CostingSpec) -> Iterator[str]:
    """A change in the duty that matches no home belongs to no group."""
    old, new = costing.old, costing.new
    missing = new.unmatched_duty - old.unmatched_duty
    is_unbalanced = costing.within is not None and costing.revenue_change != 0
    least = 1e-9 if is_unbalanced else 1e-3
    if abs(missing) > least * max(old.duty_revenue, new.duty_revenue):
        unheld = ", and balance_within does not make up for it" if is_unbalanced else ""
        yield (
            f"Of the change in duty, {amount(missing, spec.currency, signed=True)} is on sales "
            "that match no taxed home. It is in total revenue, but in no table by value or "
            f"group{unheld}."
        )


def _unrevalued_warning(change: str) -> str:
    return (
        "parameters.price_response moves prices, but policy.property_tax stays on the old values. "
        f"Revenue leaves out {change} that new valuations would bring. With "
        "parameters.capitalisation, prices and that tax move together."
    )


def _unrevalued_warnings(costing: StockCosting, spec: CostingSpec) -> Iterator[str]:
    def on_revaluation(year: Year) -> float:
        if year.moves.price_ratio is costing.origin.sales.moves.price_ratio:
            return 0.0
        revalued = year.tax.inherited(year.market_price) - year.tax.inherited(year.price)
        return year.tax.collected * year.stock.total(revalued)

    change = on_revaluation(costing.new) - on_revaluation(costing.old)
    if abs(change) > 1e-9 * abs(costing.new.revenue):
        yield _unrevalued_warning(f"the {amount(change, spec.currency, signed=True)} a year")


def sales_alone_warnings(comparison: Comparison[CostingSpec]) -> list[str]:
    """For a reform of the duty that is followed on the sales, without the stock."""
    reform = comparison.reform
    yearly_tax = reform.yearly_statute(reform.policy)
    if reform.taxed_column or yearly_tax.is_zero or not reform.parameters.price_response:
        return []
    return [_unrevalued_warning("any change in it")]


def _bill_warnings(costing: StockCosting) -> Iterator[str]:
    old, new, stock = costing.old, costing.new, costing.old.stock
    is_rebate = np.less(new.tax.scale, 0) & (new.new_tax < 0)
    if (rebated := stock.mean(is_rebate.astype(float))) > 0:
        yield (
            f"The yearly tax that holds revenue is below zero for {share(rebated)} of homes: it is "
            "a rebate, since the other taxes raise more than before."
        )
    elif (refunded := stock.mean((new.bill < -1e-9 * stock.value).astype(float))) > 0:
        yield (
            f"The yearly bill is below zero for {share(refunded)} of homes, which are paid the "
            "difference. To cap a relief at the bill, write its amount as -min(bill, ...)."
        )
    if (worthless := stock.total(((new.price <= 0) & (old.price > 0)).astype(float))) > 0:
        yield (
            f"The price of {number(worthless)} of the homes falls to zero, since their capitalised "
            "tax is more than they are worth. Their owners might abandon them, and pay nothing."
        )
    ruined = stock.mean(((new.new_tax > new.price) & (new.bill > old.bill)).astype(float))
    if ruined >= 0.005:
        yield (
            f"For {share(ruined)} of homes the new bill is above the home's value. Check the "
            "tax's amounts, and the unit of values (stock.scale)."
        )


def _newly_taxed_warnings(costing: StockCosting, spec: CostingSpec) -> Iterator[str]:
    """Homes with no present bill may be exempt, and a new tax on them flatters all the others."""
    old, new, stock = costing.old, costing.new, costing.old.stock
    if spec.stated_homes.tax is None:
        return
    is_newly_taxed = (stock.columns.by_role[PRESENT_TAX] == 0) & (old.bill <= 0) & (new.bill > 0)
    paid = stock.total(new.new_tax * is_newly_taxed)
    raised = stock.total(np.maximum(new.new_tax, 0))
    if paid > _NEWLY_TAXED * raised > 0:
        yield (
            f"{number(stock.total(is_newly_taxed.astype(float)))} of the homes pay no yearly tax "
            f"now, and will be taxed: they pay {share(paid / raised)} of the new tax. If they are "
            "exempt and will stay so, leave them out with stock.where, or give the levy a `where`."
        )


def _blank_warnings(costing: StockCosting) -> Iterator[str]:
    """The homes for which a levy's formula met a blank."""
    stock = costing.old.stock
    affected: dict[str, Mask] = {}
    for year in (costing.old, costing.new):
        if not any(charge.formulas or charge.base != Name(VALUE) for charge in year.tax.charges):
            continue
        for charge, (due, _) in zip(year.tax.charges, year.tax.parts_at(year.price), strict=True):
            if np.any(due.met_blank) and not charge.is_zero:
                affected[charge.levy] = affected.get(charge.levy, False) | np.asarray(due.met_blank)
    for levy, homes in affected.items():
        part_of_value = stock.total(stock.value * homes) / stock.total(stock.value)
        yield (
            f"A formula of the levy '{levy}' meets a blank for "
            f"{number(stock.total(homes.astype(float)))} of the homes, with {share(part_of_value)} "
            "of the value. A blank base, amount or scale counts as zero, and a comparison with a "
            "blank is false. To choose, write fill(x, ...)."
        )


def _absent_text_warnings(costing: StockCosting) -> list[str]:
    """Text in a levy's formulas that no home has, which is probably misspelt."""
    columns = costing.old.stock.columns
    warnings = []
    for charge in (*costing.old.tax.charges, *costing.new.tax.charges):
        for use in (use for formula in charge.formulas for use in formula.uses):
            for text in (code for code in use.codes if isinstance(code, str)):
                if not columns.one_of(use.name, [text]).any():
                    hint = suggest(text, columns.codes(use.name).values, "values")
                    warnings.append(
                        f"The levy '{charge.levy}' looks for '{text}' in {use.name.text}, which no "
                        f"home has. {hint}"
                    )
    return list(dict.fromkeys(warnings))


def _shortening_warnings(costing: StockCosting, spec: CostingSpec) -> Iterator[str]:
    levies = {charge.levy for year in (costing.old, costing.new) for charge in year.tax.charges}
    for levy, miss in spec.stated_homes.levy_misses.items():
        if levy in levies:
            yield (
                f"The roll was shortened, and on the rows kept the levy '{levy}' raises "
                f"{share(abs(miss))} {'more' if miss > 0 else 'less'} than on all of them. Give it "
                "a `where` that selects those who pay it, or cost their area with stock.where."
            )


def diagnostics_of(costing: StockCosting, *specs: CostingSpec) -> Diagnostics:
    warnings = [
        *_threshold_warnings(costing, specs[0]),
        *_match_warnings(costing, specs[0]),
        *_missing_from_tables_warnings(costing, specs[0]),
        *_unrevalued_warnings(costing, specs[0]),
        *_bill_warnings(costing),
        *_newly_taxed_warnings(costing, specs[0]),
        *_blank_warnings(costing),
        *_absent_text_warnings(costing),
        *_shortening_warnings(costing, specs[0]),
    ]
    if (matched := costing.origin.sales.matched) is not None:
        warnings += of_sales.of_costing(matched.in_data, *specs).warnings
    return Diagnostics.of(costing.evidence, warnings)


def stock_notes(spec: CostingSpec) -> list[str]:
    homes, notes = spec.stated_homes, []
    if homes.shortened_from is not None:
        notes.append(
            f"The roll's {homes.shortened_from:,} rows are stood for by a selection of "
            f"{len(homes.value.split()):,}. Each group keeps its homes, value and bills; shares "
            "within a small group are rough."
        )
    if homes.from_bands:
        equal = (
            " All homes in a band have its mean bill, which hides the spread of gains within it."
        )
        notes.append(
            "Within each band, values follow a smooth curve." + (equal if homes.tax else "")
        )
    if spec.has_sales:
        stated = spec.parameters.turnover is not None
        pattern = " parameters.turnover sets only how it differs between groups." if stated else ""
        notes.append(
            "Revenue from duty, sales and the net gain are those of the sales. In each band of "
            f"value, the homes' turnover is scaled to that revenue.{pattern}"
        )
    return notes


def ignores_price_response(comparison: Comparison[CostingSpec]) -> bool:
    """Whether the duty changes, and the spec has a price response that is not applied to it."""
    old, new = comparison.baseline, comparison.reform
    applies = old.has_sales and keeps_price_response(comparison)
    changes_duty = old.policy.laws != new.policy.laws or comparison.balance == "transaction_tax"
    return bool(new.parameters.price_response) and changes_duty and not applies


def reform_notes(comparison: Comparison[CostingSpec], costing: StockCosting) -> list[str]:
    tax, notes = costing.new.tax, stock_notes(comparison.baseline)
    parameters, timing = comparison.reform.parameters, comparison.timing
    if parameters.capitalisation:
        is_lasting = timing is None or timing.lasts is None
        future = "all future tax" if is_lasting else "the tax while the law lasts"
        notes.append(
            f"{share(parameters.capitalisation)} of {future}, discounted at "
            f"{share(parameters.discount_rate)}, passes into prices. An owner bears a change in "
            "tax once, as bills or as price: never add the two. A price that rises as a buyer's "
            "duty ends is no gain."
        )
        if any(due and due.schedule is None and np.any(due.factor) for due in tax.dues):
            notes.append(FIXED_BASE)
    elif changes_yearly_tax(comparison):
        notes.append("Prices do not move, since parameters.capitalisation is 0.")
    if costing.held_down_change.any():
        notes.append(
            "Some prices settle on a threshold, to escape the tax above it. Those owners bear "
            "through the price a tax that nobody pays. It is in no mean change, but it counts in "
            "the shares who gain and lose."
        )
    if ignores_price_response(comparison):
        notes.append(ONE_PRICE_EQUATION)
    if tax.collected < 1:
        notes.append(
            f"Revenue counts {share(tax.collected, figures=3)} of the new tax "
            "(parameters.collected). Bills are shown in full."
        )
    return notes
