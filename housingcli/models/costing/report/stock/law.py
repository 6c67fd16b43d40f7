"""What a reform changes in the taxes on a stock, with any balancing scale applied."""

from dataclasses import replace

import numpy as np

from housingcli.formulas.tree import Name
from housingcli.law.changes import yearly_tax_changes
from housingcli.law.charges import YearlyCharge, YearlyStatute
from housingcli.law.yearly import YearlySchedule, yearly_parts
from housingcli.models.common.law_report import TaxReport, law_table
from housingcli.models.common.reform_report import describe_reform, transaction_tax_report
from housingcli.models.costing.solver.stock.comparison import StockCosting
from housingcli.models.costing.spec import CostingSpec
from housingcli.models.protocol import Comparison
from housingcli.results import wording
from housingcli.results.table import Table
from housingcli.results.text import capitalised

_SAID_ELSEWHERE = ("property_tax", "property_tax_base", "capitalisation", "discount_rate")


def base_words(charge: YearlyCharge) -> str:
    """What a part falls on: the name of a column, or 'its base' if that is a longer formula."""
    return charge.base.text if isinstance(charge.base, Name) else "its base"


def _as_solved(statute: YearlyStatute, costing: StockCosting) -> YearlyStatute:
    """The reform's yearly tax, with the flat rate that `balance` puts in place of an empty levy."""
    parts = list(yearly_parts(statute.law))
    for place, solved in enumerate(costing.new.tax.charges):
        part = parts[place]
        if not statute.charges[place].is_zero or solved.is_zero:
            continue
        parts[place] = 1.0
        if isinstance(part, YearlySchedule):
            formulas = {key: getattr(part, key) for key in part.formulas}
            parts[place] = YearlySchedule.flat(1.0, name=part.name, **formulas)
    return replace(statute, law=parts)


def _yearly_tax_report(comparison: Comparison[CostingSpec], costing: StockCosting) -> TaxReport:
    old, new = (
        side.yearly_statute(side.policy) for side in (comparison.baseline, comparison.reform)
    )
    factors = [(float(np.min(x)), float(np.max(x))) for x in costing.new.tax.multipliers]
    changes = yearly_tax_changes(old, _as_solved(new, costing), factors)
    return TaxReport(comparison.baseline, "property_tax", changes)


def _present_tax_sentence(costing: StockCosting, spec: CostingSpec, yearly: TaxReport) -> str:
    had, has = (bool(year.tax.kept_bill.any()) for year in (costing.old, costing.new))
    name = capitalised(spec.words.with_article("present_tax"))
    if had and not has and yearly.compared.changes and costing.new.new_tax.any():
        return f"Today's {spec.words.given_or('present_tax', 'property tax')} bills are replaced."
    if had != has:
        return f"{name} {'is abolished' if had else 'returns'}."
    return f"{name} stays." if has and yearly.compared.changes else ""


def _balance_sentence(comparison: Comparison[CostingSpec], costing: StockCosting) -> str:
    if costing.scales is None or comparison.balance is None:
        return ""
    words = comparison.baseline.words
    levy = comparison.balance_levy
    name = f"the levy '{levy}'" if levy else words.with_article(comparison.balance)
    if not costing.scales.any():
        return f"Revenue stays the same without {name}."
    within = "" if costing.within is None else f" in each {words[costing.within]}"
    when = "" if comparison.timing is None else " in a full year"
    return f"The level of {name} keeps revenue unchanged{within}{when}."


def describe_law_change(
    comparison: Comparison[CostingSpec], costing: StockCosting
) -> tuple[str, Table]:
    """Return the sentences on a reform, and the table of the changes that they leave out."""
    spec = comparison.baseline
    yearly = _yearly_tax_report(comparison, costing)
    instruments = dict.fromkeys(_SAID_ELSEWHERE, "")
    instruments["keep_present_tax"] = _present_tax_sentence(costing, spec, yearly)
    instruments["balance"] = _balance_sentence(comparison, costing)
    if "collected" in comparison.changes:
        before, after = (wording.share(x, figures=3) for x in comparison.changes["collected"])
        name = spec.words.with_article("property_tax")
        instruments["collected"] = f"The share of {name} collected goes from {before} to {after}."
    if comparison.balance == "transaction_tax" and costing.scales is not None:
        reform = comparison.reform.with_scale(costing.scales[0], comparison.balance_levy)
        comparison = replace(comparison, reform=reform)
    taxes = [transaction_tax_report(comparison, costing.origin.sales.buyers.kinds), yearly]
    return describe_reform(comparison, instruments, taxes), law_table(taxes)
