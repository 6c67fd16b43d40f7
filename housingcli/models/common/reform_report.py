"""A reform in plain words, worked out from the two laws and not from how the spec wrote them."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

import numpy as np

from housingcli.law.bands import ADDITIONAL, FIRST_TIME, STANDARD
from housingcli.law.changes import LevyChanges, SalesTax, uses_levies
from housingcli.law.schedule import kinds_in, law_name, named_levies, tax_on_buyer
from housingcli.models.protocol import Comparison
from housingcli.numerics.piecewise import TaxFunction
from housingcli.parsing.rates import rate_text
from housingcli.results import wording
from housingcli.results.text import listed
from housingcli.spec.base import Spec

_BUYERS = {FIRST_TIME: "first-time buyers", ADDITIONAL: "buyers of additional homes"}
_MOST_CLAUSES = 3
_LAW_KEYS = ("transaction_tax", "buyers")


def _is_zero(tax: TaxFunction) -> bool:
    return bool(np.abs(tax.rates).max() < 1e-12 and np.abs(tax.amounts).max() < 1e-6)


def _less(new: TaxFunction, old: TaxFunction) -> TaxFunction:
    return new + TaxFunction(old.thresholds, -old.amounts, -old.rates)


def _starts_at(tax: TaxFunction) -> float:
    """The price up to which no tax is due."""
    return float(tax.thresholds[np.argmax((tax.rates != 0) | (tax.amounts != 0))])


def _starts_to_match(own: TaxFunction, general: TaxFunction) -> float | None:
    """The price above which one buyer's tax is the general one, or None if there is none."""
    gap = _less(own, general)
    differs = (np.abs(gap.rates) > 1e-12) | (np.abs(gap.amounts) > 1e-6)
    if differs[-1] or not differs.any():
        return None
    return float(gap.thresholds[np.flatnonzero(differs)[-1] + 1])


class _Change:
    """The difference between two taxes on the same buyer, band by band."""

    def __init__(self, old: TaxFunction, new: TaxFunction, currency: str) -> None:
        self.currency, self.difference = currency, _less(new, old)
        nothing = _less(self.difference, self.difference)
        self.old, self.new = old + nothing, new + nothing  # Both now have all the thresholds.

    def _price(self, price: float) -> str:
        return wording.amount(price, self.currency, figures=7)

    def _range(self, low: float, high: float) -> str:
        if high == np.inf:
            return f"above {self._price(low)}" if low else "at every price"
        return (
            f"from {self._price(low)} to {self._price(high)}"
            if low
            else f"up to {self._price(high)}"
        )

    def of_whole_price(self) -> str | None:
        """The change, if it is one share of the whole price, on every home above some price."""
        change, start = self.difference, _starts_at(self.difference)
        above, rate = change.thresholds >= start, float(change.rates[-1])
        is_uniform = np.allclose(change.rates[above], rate, rtol=0, atol=1e-12)
        if not (is_uniform and np.allclose(change.amounts[above], rate * change.thresholds[above])):
            return None
        homes = f" on homes above {self._price(start)}" if start else ""
        verb = "rises" if rate > 0 else "falls"
        return f"{verb} by {rate_text(abs(rate))} of the whole price{homes}"

    def _new_start(self) -> str | None:
        """The change, if all that moves is the price at which the tax starts."""
        old, new = _starts_at(self.old), _starts_at(self.new)
        above = self.difference.thresholds >= max(old, new)
        if old == new or self.difference.jumps.any() or self.difference.rates[above].any():
            return None
        # A new lowest band at a higher rate than the next is more than an earlier start.
        if new < old and self.new.rates[~above].max() > self.old.rates[above][0]:
            return None
        return f"starts at {self._price(new)}, not {self._price(old)}" if old and new else None

    def _by_band(self) -> Iterator[str]:
        edges = [*self.old.thresholds.tolist(), np.inf]
        rates = list(zip(self.old.rates.round(12), self.new.rates.round(12), strict=True))
        for (old, new), run in groupby(range(len(rates)), rates.__getitem__):
            bands = list(run)
            if old != new:
                where = self._range(edges[bands[0]], edges[bands[-1] + 1])
                yield f"{rate_text(new)}, not {rate_text(old)}, on the part of the price {where}"

    def _by_example(self, most: int) -> str:
        """The tax on a few homes, where the bands that change are too many to list. The home whose
        average rate changes most is always among them."""
        edges = self.old.thresholds[1:]
        prices = np.unique([float(f"{price:.2g}") for price in (*edges, *(1.1 * edges))])
        # A narrow band may hold no round price. An example must be a home whose tax changes.
        for homes in (prices, np.union1d(edges, edges + 1)):
            if (changes := np.abs(self.difference(homes)) > 0.5).any():
                prices = homes[changes]
                break
        largest = prices[np.argmax(np.abs(self.difference(prices)) / prices)]
        chosen = list(dict.fromkeys([largest, prices[-1], prices[0]]))[:most]
        examples = [
            f"from {wording.amount(float(self.old(price)), self.currency)} to "
            f"{wording.amount(float(self.new(price)), self.currency)} at {self._price(price)}"
            for price in sorted(chosen)
        ]
        return f"changes band by band, such as {listed(examples)}"

    def of_relief(self, standard: "_Change", subject: str) -> str | None:
        """The change, if it only moves the start and the limit of a relief from `standard`."""
        sides = ((self.old, standard.old), (self.new, standard.new))
        limits = [_starts_to_match(own, general) for own, general in sides]
        starts = [_starts_at(own) for own, _ in sides]
        rates = [own.rates[own.thresholds >= _starts_at(own)][0] for own, _ in sides]
        if None in limits or 0 in starts or rates[0] != rates[1]:
            return None
        clauses = [
            f"{what} {self._price(new)}, not {self._price(old)}"
            for what, (old, new) in (
                (f"{subject} starts at", starts),
                ("their relief stops above", limits),
            )
            if old and new and old != new
        ]
        return ", and ".join(clauses) or None

    def predicate(self, examples: int = 3) -> str:
        """What the tax does, for a sentence whose subject it is: 'goes from 2% to 4% ...'."""
        old, new = self.old, self.new
        if _is_zero(new):
            return f"of {rate_text(old.rates[0])} ends" if old.is_flat else "ends"
        if new.is_flat and old.is_flat:
            return f"goes from {rate_text(old.rates[0])} to {rate_text(new.rates[0])} of the price"
        if new.is_flat:
            return f"becomes a flat {rate_text(new.rates[0])} of the price"
        if simple := self.of_whole_price() or self._new_start():
            return simple
        clauses = list(self._by_band())
        if self.difference.jumps.any() or not 0 < len(clauses) <= _MOST_CLAUSES:
            return self._by_example(examples)
        return f"is {'; and '.join(clauses)}"


def _for_kind(buyers: str, own: _Change, standard: _Change, subject: str) -> str:
    """A sentence on one kind of buyer, or nothing if their change is that of all others."""
    beyond = _less(own.difference, standard.difference)
    if _is_zero(beyond):
        is_left = _is_zero(standard.new) and not _is_zero(own.new)
        return f"{buyers.capitalize()} still pay their surcharge." if is_left else ""
    if _is_zero(own.difference):
        return f"Nothing changes for {buyers}."
    is_general = not _is_zero(standard.difference)
    if _is_zero(_less(own.new, standard.new)):
        is_plain = is_general and standard.new.is_flat
        return "" if is_plain else f"{buyers.capitalize()} now pay the same as others."
    # After a new flat rate or a change in the whole price's, "also" would give two opposed rates.
    adds_up = is_general and not (standard.new.is_flat or standard.of_whole_price())
    if adds_up and (further := _Change(TaxFunction.flat(0), beyond, own.currency).of_whole_price()):
        return f"For {buyers}, it also {further}."
    if relief := own.of_relief(standard, subject):
        return f"For {buyers}, {relief}."
    predicate = own.predicate(1 if is_general else 3)
    return f"For {buyers}, {'the tax' if predicate.startswith('of ') else subject} {predicate}."


def tax_changes(
    old: Mapping[str, TaxFunction], new: Mapping[str, TaxFunction], currency: str, name: str
) -> list[str]:
    """Sentences on how a tax changes. Both laws are by kind of buyer, the standard kind among them,
    and another kind is mentioned only if its change is not the standard one."""
    changes = {kind: _Change(old[kind], new[kind], currency) for kind in old}
    standard = changes.pop(STANDARD)
    sentences = [] if _is_zero(standard.difference) else [f"The {name} {standard.predicate()}."]
    for kind, change in changes.items():
        buyers = _BUYERS.get(kind, f"{kind.replace('_', '-')} buyers")
        subject = "it" if sentences else f"the {name}"
        sentences += filter(None, [_for_kind(buyers, change, standard, subject)])
    return sentences


def _policy(spec: Spec) -> dict[str, Any]:
    return dict(dict(spec)["policy"])


def _rate_changes(
    laws: Sequence[SalesTax], kinds: Sequence[str], currency: str, name: str
) -> list[str]:
    """Describe the change from one law to another, in one market."""
    old, new = ({k: tax_on_buyer(*law, k) for k in (STANDARD, *kinds)} for law in laws)
    sentences = tax_changes(old, new, currency, name)
    before, after = (tax_on_buyer(*law, STANDARD, "seller") for law in laws)
    had, has = not _is_zero(before), not _is_zero(after)
    was_shared, is_shared = (not _is_zero(tax_on_buyer(*law, STANDARD, "buyer")) for law in laws)
    if had and has and (was_shared or is_shared):
        if not _is_zero((change := _Change(before, after, currency)).difference):
            sentences.append(f"The sellers' part of the {name} {change.predicate(1)}.")
    elif had != has and (has or not _is_zero(new[STANDARD])):
        sellers = f"Sellers now pay {'part of ' if is_shared else ''}the {name}."
        sentences.append(sellers if has else f"Buyers now pay all of the {name}.")
    return sentences


def _levy_changes(change: LevyChanges, kinds: Sequence[str], currency: str, name: str) -> list[str]:
    """Describe a law of several levies or segments: in full if the change is one simple thing,
    and otherwise by naming the levies that change."""
    if len(change.altered) == 1 and not (change.new or change.ended):
        levy = change.altered[0]
        subject = f"levy {levy}" if len(change.names) > 1 else name
        by_segment = {
            segment: tuple(_rate_changes(change.laws_of(levy, segment), kinds, currency, subject))
            for segment in change.segments
        }
        changed = [segment for segment, sentences in by_segment.items() if sentences]
        wordings = {by_segment[segment] for segment in changed}
        if len(wordings) == 1 and len(changed) == len(by_segment):
            return list(wordings.pop())
        if len(wordings) == 1 and None not in changed:
            return [*wordings.pop(), f"That applies only in {listed(list(map(str, changed)))}."]
    if len(change.names) == 1 and (change.new or change.altered):
        return [f"The {name} changes, by segment."]
    verbs = (
        (change.new, "is new", "are new"),
        (change.altered, "changes", "change"),
        (change.ended, "ends", "end"),
    )
    return [
        f"The levy {names[0]} {one}." if len(names) == 1 else f"The levies {listed(names)} {many}."
        for names, one, many in verbs
        if names
    ]


def _transaction_tax_changes(
    comparison: Comparison[Any],
    name: str,
    kinds: Sequence[str] | None,
    segments: Sequence[str | None] | None,
) -> list[str]:
    baseline = comparison.baseline
    sides = [_policy(spec) for spec in (baseline, comparison.reform)]
    if "transaction_tax" not in sides[0]:
        return []
    laws = [(policy["transaction_tax"], policy.get("buyers", {})) for policy in sides]
    kinds = baseline.buyer_kinds() if kinds is None else kinds
    if kinds is None:
        kinds = tuple(kind for law, buyers in laws for kind in (*kinds_in(law), *buyers))
    if not (baseline.has_levies and uses_levies(laws)):
        return _rate_changes(laws, kinds, baseline.currency, name)
    change = LevyChanges(laws, [STANDARD, *kinds], segments)
    if change.is_itemised:
        sentences = _levy_changes(change, kinds, baseline.currency, name)
    else:
        sentences = _rate_changes(laws, kinds, baseline.currency, name)
    if change.reindexed:
        subject = listed(change.reindexed) if named_levies(change.every_law) else f"the {name}"
        sentences.append(f"The indexing of {subject} changes.")
    return sentences


def _setting(value: object) -> str:
    return f"{value:.4g}" if isinstance(value, float) else str(value).lower()


def shared_policy(comparison: Comparison[Any], name: str) -> list[str]:
    """Clauses on the policy that a reform's `baseline` sets and the reform itself leaves alone.
    `name` is what the transaction tax is called."""
    reform = comparison.as_written
    old, new = _policy(comparison.baseline), _policy(comparison.reform)
    clauses = []
    for key in reform.baseline.policy if reform else ():
        if (value := old[key]) != new[key]:
            continue
        if key == "transaction_tax":
            clauses.append(f"the {name} is {law_name(value)}")
        elif isinstance(value, float | int | str):
            clauses.append(f"the setting {key} is {_setting(value)}")
        else:
            clauses.append(f"the setting {key} is that of the reform's own baseline")
    return clauses


def describe_reform(
    comparison: Comparison[Any],
    own: Mapping[str, str] | None = None,
    name: str = "transaction tax",
    kinds: Sequence[str] | None = None,
    segments: Sequence[str | None] | None = None,
) -> str:
    """What changes in law, and when. `own` has the model's sentences on its other instruments, by
    their key in `policy` or `parameters`. Any change that it does not cover is given by its key.
    `name` is what the transaction tax is called, and `kinds` and `segments` are the data's."""
    own = own or {}
    old, new = _policy(comparison.baseline), _policy(comparison.reform)
    changed = {key: (old[key], new[key]) for key in old if old[key] != new[key]}
    sentences = _transaction_tax_changes(comparison, name, kinds, segments)
    sentences += dict.fromkeys(filter(None, own.values()))
    for key, (before, after) in (changed | comparison.changes).items():
        if key not in (*own, *_LAW_KEYS):
            is_simple = all(isinstance(v, float | int | str) for v in (before, after))
            how = f"goes from {_setting(before)} to {_setting(after)}" if is_simple else "changes"
            sentences.append(f"The setting {key} {how}.")
    if not sentences:
        return "The law does not change."
    if comparison.timing is not None and not comparison.timing.is_immediate:
        sentences.append(f"This applies {comparison.timing.describe()}.")
    return " ".join(sentences)
