"""The rates, thresholds and reliefs that differ between two laws, as the statute states them.

Each law is taken apart into provisions, with presets written out and scales applied. The bands of
one levy are added up and compared range by range, and every other provision by its value.
"""

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from itertools import groupby, product, zip_longest
from typing import Any, NamedTuple

from housingcli.law.bands import STANDARD, Band, Kind, Payer, Relief
from housingcli.law.charges import VALUE, YearlyStatute
from housingcli.law.schedule import Law, Part, Schedule, law_in_segment, parts_of, segments_in
from housingcli.law.yearly import YearlyPart, YearlySchedule, yearly_parts
from housingcli.numerics.piecewise import TaxFunction

SalesTax = tuple[Law, Mapping[str, Law]]
"""A policy's `transaction_tax` and its `buyers`."""
Factors = tuple[float, float]
"""The lowest and the highest multiple of a tax, which differ if each area sets its own."""
AS_WRITTEN: Factors = (1.0, 1.0)


class Term(Enum):
    """The kinds of provision, in the order in which their changes are listed."""

    BASE = auto()
    CONDITION = auto()
    BAND = auto()
    FLAT_RATE = auto()
    NUMBERED_BAND = auto()
    """A band that is compared by its place in the schedule, because the base differs."""
    AMOUNT = auto()
    SCALE = auto()
    EXEMPTION = auto()
    MINIMUM = auto()
    RELIEF_RATES = auto()
    REBATE = auto()
    RELIEF_LIMIT = auto()
    RELIEF_END = auto()
    TAPER = auto()
    INDEXING = auto()
    PERSONAL = auto()
    OTHER = auto()
    """The tax changes in a way that no single provision shows."""
    UNCHANGED = auto()
    """A kind of buyer keeps its whole tax, while the standard one changes."""


class Edge(NamedTuple):
    """Where a band starts."""

    price: float
    excludes_price: bool = True


class Charge(NamedTuple):
    """What a band charges: a rate on its own slice, a rate on the whole, and a fixed amount."""

    marginal: float = 0.0
    whole: float = 0.0
    fixed: float = 0.0
    factors: Factors = AS_WRITTEN


Steps = tuple[tuple[Edge, Charge], ...]
Span = tuple[Edge, Edge | None]


class Scope(NamedTuple):
    """The tax, and the sales or homes, to which a change applies. Each field narrows it."""

    levy: str | None = None
    payer: Payer | None = None
    kind: str | None = None
    segments: tuple[str | None, ...] = ()
    base: str | None = None
    """What a yearly tax falls on. None for a transaction tax, and if the base itself changes."""
    condition: str | None = None
    has_exemption: bool = False
    """Whether an exempt amount comes off the base before the rates apply."""


@dataclass(frozen=True)
class Change:
    """One provision before and after. A band's values are `Charge`s, and a numbered band's are
    pairs of a `Span` and a `Charge`. Any other term has a tuple, with a value for each part."""

    term: Term
    old: Any = ()
    new: Any = ()
    span: Span | None = None
    is_extra: bool = False
    """Whether this comes on top of other rates, which it leaves out."""
    scope: Scope = Scope()  # noqa: RUF009


@dataclass(frozen=True)
class TaxChanges:
    changes: Sequence[Change] = ()
    is_abolished: bool = False


class _Provision(NamedTuple):
    term: Term
    value: Hashable
    scope: Scope = Scope()


_START = Edge(0.0)
_RATES = (Term.BAND, Term.FLAT_RATE)


def _exact(number: float) -> float:
    """The number without the rounding that sums and scales leave."""
    return float(f"{number:.12g}")


def _steps(bands: Sequence[Band], kind: Kind | None, scale: float) -> Steps:
    steps = []
    for band in bands:
        rate = _exact(scale * band.rate)
        edge = Edge(band.threshold, not band.at_or_above)
        if band.fixed_amount is not None:
            steps.append((edge, Charge(fixed=_exact(scale * band.fixed_amount))))
        elif (band.kind or kind) == "slab":
            steps.append((edge, Charge(whole=rate)))
        else:
            steps.append((Edge(band.threshold), Charge(marginal=rate)))
    return tuple(steps)


def _rate_provisions(steps: Steps) -> Iterator[_Provision]:
    if all(charge == Charge() for _, charge in steps):
        return
    edge, charge = steps[0]
    if len(steps) == 1 and edge == _START and not charge.fixed:
        yield _Provision(Term.FLAT_RATE, charge.marginal + charge.whole)
    else:
        yield _Provision(Term.BAND, steps)


def _relief_provisions(relief: Relief | None, scale: float) -> Iterator[_Provision]:
    if relief is None:
        return
    if relief.bands is not None or relief.rebate is None:
        yield _Provision(Term.RELIEF_RATES, _steps(relief.bands or (), None, scale))
    values = {
        Term.REBATE: relief.rebate and _exact(scale * relief.rebate),
        Term.RELIEF_LIMIT: relief.up_to,
        Term.RELIEF_END: relief.gone_at,
        Term.TAPER: relief.gone_at and relief.taper,
    }
    yield from (_Provision(term, value) for term, value in values.items() if value)


def _schedule_provisions(part: Schedule, kind: str, scale: float) -> Iterator[_Provision]:
    """The rates, reliefs and indexing of one part, each with the side of a sale that pays."""
    scope = Scope()
    for tax in part.taxes(kind):
        scope = Scope(payer=part.paid_by or tax.paid_by or "buyer")
        rates = _rate_provisions(_steps(tax.bands or (), tax.kind, scale * tax.scale))
        for provision in (*rates, *_relief_provisions(tax.relief, scale * tax.scale)):
            yield provision._replace(scope=scope)
    for provision in _relief_provisions(part.relief, scale):
        yield provision._replace(scope=scope)
    if part.indexed:
        yield _Provision(Term.INDEXING, part.indexed, scope)


def _charge_at(edge: Edge, provisions: Sequence[_Provision], flat_is_whole: bool) -> Charge:
    """The sum of what these provisions charge from an edge up to the next."""
    charges = [Charge()]
    for provision in provisions:
        value: Any = provision.value
        if provision.term is Term.FLAT_RATE:
            charges.append(Charge(whole=value) if flat_is_whole else Charge(marginal=value))
        elif provision.term is Term.BAND:
            charges += [charge for start, charge in value if start <= edge][-1:]
    return Charge(
        _exact(sum(charge.marginal for charge in charges)),
        _exact(sum(charge.whole for charge in charges)),
        _exact(sum(charge.fixed for charge in charges)),
    )


def _edges(provisions: Sequence[_Provision]) -> list[Edge]:
    schedules: list[Any] = [each.value for each in provisions if each.term is Term.BAND]
    return sorted({_START, *(edge for steps in schedules for edge, _ in steps)})


def _times(charge: Charge, factors: Factors) -> Charge:
    return charge if charge == Charge() else charge._replace(factors=factors)


def _changed_ranges(
    old: Sequence[_Provision], new: Sequence[_Provision], factors: Factors, flat_is_whole: bool
) -> list[Change]:
    edges = _edges([*old, *new])
    before = [_charge_at(edge, old, flat_is_whole) for edge in edges]
    after = [_times(_charge_at(edge, new, flat_is_whole), factors) for edge in edges]
    # A form of rate that is the same at every price is left out, as under a new surcharge.
    standing: dict[str, Any] = {
        form: 0.0
        for place, form in enumerate(("marginal", "whole", "fixed"))
        if factors == AS_WRITTEN
        and any(charge[place] for charge in before)
        and [charge[place] for charge in before] == [charge[place] for charge in after]
    }
    pairs = [
        (was._replace(**standing), becomes._replace(**standing))
        for was, becomes in zip(before, after, strict=True)
    ]
    ends = [*edges[1:], None]
    changes = []
    for (was, becomes), run in groupby(range(len(edges)), pairs.__getitem__):
        places = list(run)
        if was != becomes:
            span = (edges[places[0]], ends[places[-1]])
            changes.append(Change(Term.BAND, was, becomes, span, is_extra=bool(standing)))
    return changes


def _band_changes(
    old: Sequence[_Provision], new: Sequence[_Provision], factors: Factors = AS_WRITTEN
) -> list[Change]:
    """The ranges whose charge differs. A flat rate is both a marginal rate and a rate on the
    whole, so it is read in the way that gives whole rates in the fewest rows."""
    readings = [_changed_ranges(old, new, factors, is_whole) for is_whole in (True, False)]
    return min(readings, key=lambda changes: (any(c.is_extra for c in changes), len(changes)))


def _numbered_band_changes(
    old: Sequence[_Provision], new: Sequence[_Provision], factors: Factors
) -> list[Change]:
    def bands(provisions: Sequence[_Provision], factors: Factors) -> list[tuple[Span, Charge]]:
        edges = _edges(provisions)
        return [
            ((start, end), _times(_charge_at(start, provisions, True), factors))
            for start, end in zip_longest(edges, edges[1:])
        ]

    pairs = zip_longest(bands(old, AS_WRITTEN), bands(new, factors))
    return [Change(Term.NUMBERED_BAND, was, becomes) for was, becomes in pairs if was != becomes]


def _setting_changes(old: Sequence[_Provision], new: Sequence[_Provision]) -> Iterator[Change]:
    for term in Term:
        before, after = (tuple(p.value for p in side if p.term is term) for side in (old, new))
        if term is Term.INDEXING:
            before, after = (tuple(dict.fromkeys(rates)) for rates in (before, after))
        if term not in _RATES and Counter(before) != Counter(after):
            yield Change(term, before, after)


def _sales_provisions(parts: Sequence[Part], kind: str) -> list[_Provision]:
    provisions = []
    for part in parts:
        if not isinstance(part, Schedule):
            provisions += [_Provision(Term.FLAT_RATE, part, Scope(payer="buyer"))] if part else []
        elif not part.function(kind).is_zero:
            provisions += [
                provision._replace(scope=provision.scope._replace(levy=part.name))
                for provision in _schedule_provisions(part, kind, part.scale)
            ]
    return provisions


def _changes_by_scope(old: Sequence[_Provision], new: Sequence[_Provision]) -> list[Change]:
    changes = []
    for scope in dict.fromkeys(provision.scope for provision in (*old, *new)):
        before, after = ([p for p in side if p.scope == scope] for side in (old, new))
        in_scope = (*_band_changes(before, after), *_setting_changes(before, after))
        changes += [replace(change, scope=scope) for change in in_scope]
    return changes


def _charge_the_same(old: Sequence[Part], new: Sequence[Part], kind: str) -> bool:
    """Whether each levy takes the same from each side of every sale, now and after indexing."""
    if old == new:
        return True
    gaps: dict[Hashable, TaxFunction] = {}
    payers: tuple[Payer, ...] = ("buyer", "seller")
    for sign, parts in ((-1, old), (1, new)):
        for written, payer, years in product(parts, payers, (0, 1)):
            part = written
            if not isinstance(part, Schedule):
                part = Schedule.model_construct(rate=part)
            tax = part.function(kind, payer).scaled(sign)
            if years and part.indexed:
                tax = tax.indexed(1 + part.indexed)
            key = (part.name, part.anchored, payer, years)
            gaps[key] = gaps[key] + tax if key in gaps else tax
    return all(abs(g.rates).max() < 1e-12 and abs(g.amounts).max() < 1e-6 for g in gaps.values())


class _Buyer:
    """One kind of buyer's tax in one segment, before and after."""

    def __init__(self, sides: Sequence[SalesTax], kind: str, segment: str | None) -> None:
        laws = (law_in_segment(buyers.get(kind, law), segment) for law, buyers in sides)
        old, new = (parts_of(law) for law in laws)
        self.old = _sales_provisions(old, kind)
        self.new = _sales_provisions(new, kind)
        self.changes: list[Change] = []
        if not _charge_the_same(old, new, kind):
            self.changes = _changes_by_scope(self.old, self.new) or [Change(Term.OTHER)]

    def changes_beyond(self, standard: "_Buyer") -> list[Change]:
        """The changes that a reader who knows the standard buyer's still needs."""
        if self.changes == standard.changes:
            return []
        if not self.changes:
            return [Change(Term.UNCHANGED)]
        sides = [
            (Counter(theirs), Counter(general))
            for theirs, general in ((self.old, standard.old), (self.new, standard.new))
        ]
        if not all(general <= theirs for theirs, general in sides):
            return self.changes
        extras = (list((theirs - general).elements()) for theirs, general in sides)
        on_top = [replace(change, is_extra=True) for change in _changes_by_scope(*extras)]
        return min(self.changes, on_top, key=len)


def sales_tax_changes(
    sides: Sequence[SalesTax], kinds: Sequence[str], segments: Sequence[str | None] | None = None
) -> TaxChanges:
    """Compare two transaction taxes, for these kinds of buyer and the standard one.

    A change names its kind of buyer, its segments or its payer only where that narrows it. With no
    `segments` from the data, those in the laws are used.
    """
    parts = [p for law, buyers in sides for each in (law, *buyers.values()) for p in parts_of(each)]
    segments = segments or [None, *segments_in(parts)]
    alike: dict[Hashable, list[str | None]] = {}
    for segment in segments:
        applies = tuple(not isinstance(p, Schedule) or p.applies_in(segment) for p in parts)
        alike.setdefault(applies, []).append(segment)
    applies_in: dict[Change, list[str | None]] = {}
    everyone: list[_Buyer] = []
    for names in alike.values():
        by_kind = {kind: _Buyer(sides, kind, names[0]) for kind in (STANDARD, *kinds)}
        everyone += by_kind.values()
        standard = by_kind.pop(STANDARD)
        changes = list(standard.changes)
        for kind, buyer in by_kind.items():
            beyond = buyer.changes_beyond(standard)
            changes += [replace(each, scope=each.scope._replace(kind=kind)) for each in beyond]
        for change in changes:
            applies_in.setdefault(change, []).extend(names)
    provisions = (provision for buyer in everyone for provision in (*buyer.old, *buyer.new))
    sellers_pay = any(provision.scope.payer == "seller" for provision in provisions)
    narrowed = []
    for change, names in applies_in.items():
        scope = change.scope._replace(
            segments=tuple(names) if len(names) < len(segments) else (),
            payer=change.scope.payer if sellers_pay else None,
        )
        narrowed.append(replace(change, scope=scope))
    return TaxChanges(narrowed, bool(narrowed) and not any(buyer.new for buyer in everyone))


@dataclass
class _YearlyPart:
    """One or more parts of a yearly tax that differ only in their rates, which add up."""

    scope: Scope
    settings: list[_Provision]
    rates: list[_Provision]
    factors: Factors = AS_WRITTEN

    @property
    def terms(self) -> Hashable:
        return self.scope, tuple(self.settings), self.factors

    @property
    def can_be_added(self) -> bool:
        return {setting.term for setting in self.settings} <= {Term.EXEMPTION, Term.INDEXING}


def _yearly_part(part: YearlyPart, default_base: str | None, factors: Factors) -> _YearlyPart:
    if not isinstance(part, YearlySchedule):
        part = YearlySchedule.flat(part)
    scale = 1.0 if isinstance(part.scale, str) else part.scale
    if factors[0] == factors[1]:
        scale *= factors[0]
        factors = AS_WRITTEN
    scope = Scope(part.name, base=part.base or default_base or VALUE, condition=part.where)
    if not scale:
        return _YearlyPart(scope, [], [])
    provisions = [p._replace(scope=Scope()) for p in _schedule_provisions(part, STANDARD, scale)]
    rates = [provision for provision in provisions if provision.term in _RATES]
    if not (rates or part.amount or part.minimum):
        return _YearlyPart(scope, [], [])
    values = {
        Term.AMOUNT: part.amount,
        Term.SCALE: part.scale if isinstance(part.scale, str) else None,
        Term.EXEMPTION: part.exempt,
        Term.MINIMUM: part.minimum and _times(Charge(fixed=_exact(scale * part.minimum)), factors),
    }
    settings = [_Provision(term, value) for term, value in values.items() if value]
    settings += [provision for provision in provisions if provision.term not in _RATES]
    if part.amount is not None and (scale != 1 or factors != AS_WRITTEN):
        settings.append(_Provision(Term.SCALE, (scale * factors[0], scale * factors[1])))
    if part.personal:
        settings.append(_Provision(Term.PERSONAL, True))
    return _YearlyPart(scope, settings, rates, factors)


def _yearly_parts(statute: YearlyStatute, factors: Sequence[Factors] = ()) -> list[_YearlyPart]:
    parts: list[_YearlyPart] = []
    for written, multiples in zip_longest(yearly_parts(statute.law), factors):
        part = _yearly_part(written, statute.default_base, multiples or AS_WRITTEN)
        twin = next((other for other in parts if other.terms == part.terms), None)
        if twin is not None and part.can_be_added:
            twin.rates += part.rates
        elif part.rates or part.settings:
            parts.append(part)
    return parts


def _paired(
    old: Sequence[_YearlyPart], new: Sequence[_YearlyPart]
) -> list[tuple[_YearlyPart | None, _YearlyPart | None]]:
    """Match each new part with the old part of its levy that is most like it, if one is left."""
    unmatched = list(old)
    matches: dict[int, _YearlyPart] = {}
    for likeness in range(4):
        for place, part in enumerate(new):
            for other in () if place in matches else unmatched:
                tests = (
                    other == part,
                    other.terms == part.terms,
                    other.scope == part.scope,
                    other.scope.levy == part.scope.levy,
                )
                if tests[likeness]:
                    matches[place] = other
                    unmatched.remove(other)
                    break
    pairs = [(matches.get(place), part) for place, part in enumerate(new)]
    return [*((part, None) for part in unmatched), *pairs]


def _part_changes(old: _YearlyPart, new: _YearlyPart) -> list[Change]:
    settings = (*old.settings, *new.settings)
    scope = new.scope._replace(has_exemption=any(s.term is Term.EXEMPTION for s in settings))
    changes = []
    if old.scope.base != scope.base:
        changes.append(Change(Term.BASE, (old.scope.base,), (scope.base,)))
        scope = scope._replace(base=None)
    if old.scope.condition != scope.condition:
        before, after = (tuple(filter(None, [part.scope.condition])) for part in (old, new))
        changes.append(Change(Term.CONDITION, before, after))
        scope = scope._replace(condition=None)
    compare = _band_changes if scope.base else _numbered_band_changes
    changes += compare(old.rates, new.rates, new.factors)
    changes += _setting_changes(old.settings, new.settings)
    # Whether a part is personal is no matter of law, so it is listed only if it alone changes.
    if len(changes) > 1 and changes[-1].term is Term.PERSONAL:
        changes.pop()
    return [replace(change, scope=scope) for change in changes]


def yearly_tax_changes(
    old: YearlyStatute, new: YearlyStatute, factors: Sequence[Factors] = ()
) -> TaxChanges:
    """Compare two yearly taxes, without the present bills. `factors` multiply the new parts."""
    before = _yearly_parts(old)
    after = _yearly_parts(new, factors)
    pairs = _paired(before, after)
    continuing = {was.scope.levy for was, becomes in pairs if was and becomes}
    changes = []
    for was, becomes in pairs:
        present = was or becomes
        assert present is not None
        nothing = _YearlyPart(present.scope, [], [])
        is_extra = not (was and becomes) and present.scope.levy in continuing
        for change in _part_changes(was or nothing, becomes or nothing):
            changes.append(replace(change, is_extra=change.is_extra or is_extra))
    order_matters = any(charge.uses_bill for charge in new.charges)
    if order_matters and not changes and before != after:
        changes.append(Change(Term.OTHER))
    return TaxChanges(changes, bool(before) and not after)
