"""The changes in a tax as the rows of a table, or as a sentence if it ends or one rate changes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from housingcli.law.changes import Change, Charge, Scope, Span, Steps, TaxChanges, Term
from housingcli.law.charges import VALUE
from housingcli.results import wording
from housingcli.results.table import Column, Table
from housingcli.results.text import capitalised, listed
from housingcli.results.units import PLAIN
from housingcli.spec.base import Spec

_TERMS = {
    Term.BASE: "base",
    Term.CONDITION: "homes that it applies to",
    Term.NUMBERED_BAND: "band",
    Term.AMOUNT: "amount",
    Term.SCALE: "multiplied by",
    Term.EXEMPTION: "exempt amount",
    Term.MINIMUM: "minimum",
    Term.RELIEF_RATES: "rates with relief",
    Term.REBATE: "rebate",
    Term.RELIEF_LIMIT: "full relief up to",
    Term.RELIEF_END: "relief tapers out at",
    Term.TAPER: "what tapers",
    Term.INDEXING: "indexed by",
    Term.PERSONAL: "depends on the owner",
    Term.OTHER: "other terms",
    Term.UNCHANGED: "all rates",
}
_IN_PLACE_OF_VALUES = {Term.OTHER: ("", "changed"), Term.UNCHANGED: ("", "unchanged")}
_IN_PLACE_OF_NOTHING = {
    Term.CONDITION: "all",
    Term.PERSONAL: "no",
    Term.RELIEF_RATES: "standard rates",
}
_MOST_SEGMENTS = 3


def _rate_words(rate: float) -> str:
    """A rate in full if the law states it, and to four figures if it was solved for."""
    percent = 100 * rate
    is_stated = abs(percent - float(f"{percent:.6g}")) < 1e-9 * abs(percent)
    return f"{wording.number(percent, 6 if is_stated else 4)}%"


def _range_words(low: str, high: str) -> str:
    return low if low == high else f"{low} to {high}"


@dataclass(frozen=True)
class TaxReport:
    """Puts the changes in one tax into words."""

    spec: Spec
    key: str
    """The tax's key under `labels`."""
    compared: TaxChanges

    @property
    def _is_on_sales(self) -> bool:
        return self.key == "transaction_tax"

    def _money(self, amount: float) -> str:
        return wording.amount(amount, self.spec.currency, figures=7)

    def _formula(self, text: str) -> str:
        return self.spec.words[text] if text.isidentifier() else text

    def _base(self, scope: Scope) -> str:
        if self._is_on_sales:
            return "the price"
        if scope.base is None:
            return "the base"
        return f"{'taxable ' if scope.has_exemption else ''}{self._formula(scope.base)}"

    def _span(self, span: Span) -> str:
        start, end = span
        low = self._money(start.price)
        if end is None:
            return f"{'above' if start.excludes_price else 'from'} {low}" if start.price else ""
        if start.price == end.price:
            return f"at exactly {low}"
        high = self._money(end.price)
        if not start.price:
            return f"{'up to' if end.excludes_price else 'below'} {high}"
        return f"from {low} to {'' if end.excludes_price else 'under '}{high}"

    def _charge(self, charge: Charge, scope: Scope) -> str:
        forms = (
            (charge.marginal, _rate_words, " marginal"),
            (charge.whole, _rate_words, f" of {self._base(scope)}"),
            (charge.fixed, self._money, ""),
        )
        amounts = [
            _range_words(*(show(size * factor) for factor in charge.factors)) + ending
            for size, show, ending in forms
            if size
        ]
        return " + ".join(amounts) or "nil"

    def _relief_rates(self, steps: Steps) -> str:
        rates = [
            f"{_rate_words(charge.marginal + charge.whole)}"
            f"{' of the whole' if charge.whole else ''} {self._span((edge, None))}".strip()
            for edge, charge in steps
        ]
        return ", ".join(rates) or "no tax"

    def _setting(self, term: Term, value: Any, scope: Scope) -> str:
        match term:
            case Term.RELIEF_RATES:
                return self._relief_rates(value)
            case Term.EXEMPTION | Term.REBATE | Term.RELIEF_LIMIT | Term.RELIEF_END:
                return self._money(value)
            case Term.MINIMUM:
                return self._charge(value, scope)
            case Term.INDEXING:
                return f"{_rate_words(value)} a year"
            case Term.TAPER:
                return "the tax saved" if value == "amount" else "the share waived"
            case Term.PERSONAL:
                return "yes"
            case Term.SCALE if isinstance(value, tuple):
                return _range_words(*(wording.number(factor, 4) for factor in value))
        return self._formula(value)

    def _cell(self, change: Change, value: Any) -> str:
        if change.term is Term.BAND:
            return self._charge(value, change.scope)
        if not value:
            return _IN_PLACE_OF_NOTHING.get(change.term, "none")
        if change.term is Term.NUMBERED_BAND:
            span, charge = value
            return f"{self._charge(charge, change.scope)} {self._span(span)}".strip()
        return " and ".join(self._setting(change.term, each, change.scope) for each in value)

    def _subject(self, scope: Scope) -> str:
        words = [scope.levy] if scope.levy else []
        words += [self.spec.words.buyer(scope.kind)] if scope.kind else []
        words = words or [self.spec.words[self.key]]
        if scope.segments:
            names = [self.spec.words[name] if name else "other markets" for name in scope.segments]
            if len(names) > _MOST_SEGMENTS:
                names[_MOST_SEGMENTS - 1 :] = [f"{len(names) - _MOST_SEGMENTS + 1} more markets"]
            words.append(listed(names))
        words += [f"{scope.payer} pays"] if scope.payer else []
        words += [f"where {scope.condition}"] if scope.condition else []
        return capitalised(", ".join(words))

    def _provision(self, change: Change) -> str:
        if change.span is None:
            return _TERMS[change.term]
        where = self._span(change.span)
        if where and (change.scope.base not in (None, VALUE) or change.scope.has_exemption):
            where = f"on {self._base(change.scope)} {where}"
        if change.is_extra:
            return f"{'surcharge' if change.scope.kind else 'extra rate'} {where}".strip()
        return where or ("at every price" if self._is_on_sales else "all homes")

    def _one_rate_sentence(self, change: Change) -> str:
        """The change as a sentence, if it is in one form of rate that everyone pays."""
        is_general = change.scope._replace(base=None, has_exemption=False) == Scope()
        if change.span is None or change.is_extra or not is_general:
            return ""
        old, new = change.old, change.new
        is_marginal = bool(old.marginal or new.marginal)
        if old.fixed or new.fixed or (is_marginal and (old.whole or new.whole)):
            return ""
        before, after = (
            _range_words(*(_rate_words((each.marginal + each.whole) * x) for x in each.factors))
            for each in (old, new)
        )
        base = self._base(change.scope)
        where = self._span(change.span)
        if is_marginal:
            applies = f"on the slice of {base} {where}" if where else f"of {base}"
        else:
            applies = f"of {base}, where that is {where}" if where else f"of {base}"
        name = capitalised(self.spec.words.with_article(self.key))
        if old == Charge() and not where:
            return f"{name} is set at {after} {applies}."
        if new.factors[0] != new.factors[1]:
            return f"{name}, now {before}, becomes {after} {applies}."
        return f"{name} goes from {before} to {after} {applies}."

    @property
    def sentence(self) -> str:
        """All that changes, or nothing if that takes a table."""
        changes = self.compared.changes
        if self.compared.is_abolished:
            name = capitalised(self.spec.words.with_article(self.key))
            only = changes[0]
            is_flat = len(changes) == 1 and self._one_rate_sentence(only) and only.old.whole
            if is_flat and only.span and not self._span(only.span):
                name += f" of {_rate_words(only.old.whole)}"
            return f"{name} is abolished."
        return self._one_rate_sentence(changes[0]) if len(changes) == 1 else ""

    @property
    def rows(self) -> list[tuple[str, ...]]:
        """The rows of the table, of which there are none if `sentence` says it all."""
        rows: list[tuple[str, ...]] = []
        for change in () if self.sentence else self.compared.changes:
            cells = _IN_PLACE_OF_VALUES.get(change.term) or (
                self._cell(change, change.old),
                self._cell(change, change.new),
            )
            rows.append((self._subject(change.scope), self._provision(change), *cells))
        return rows


def law_table(taxes: Sequence[TaxReport]) -> Table:
    """The old and new rates, thresholds and reliefs that no sentence gives. It may have no rows."""
    rows = [row for tax in taxes for row in tax.rows]
    headings = {"tax": "Tax", "provision": "Band or rule", "baseline": "Before", "reform": "After"}
    columns = [
        Column(key, label, PLAIN, [row[place] for row in rows])
        for place, (key, label) in enumerate(headings.items())
    ]
    return Table("law", "", columns, saved=False)
