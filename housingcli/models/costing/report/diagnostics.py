"""Warnings and notes about a base, its fit, and a change of law."""

import difflib
from collections.abc import Iterator

from housingcli.law.presets import day_text, presets
from housingcli.law.schedule import STANDARD, kinds_in, law_in_segment, schedules_in, segments_in
from housingcli.models.costing.calibration.anchoring import (
    MOST_EXPLAINED,
    anchored_revenue,
    statute_and_receipts,
)
from housingcli.models.costing.calibration.completion import Completion
from housingcli.models.costing.report.tables import band_text
from housingcli.models.costing.solver.comparison import SalesCosting
from housingcli.models.costing.spec import CostingSpec
from housingcli.models.costing.spec.checks import LEAST_USUAL_PRICE, top_threshold
from housingcli.models.costing.spec.sales import Base
from housingcli.results import wording
from housingcli.results.findings import Diagnostics

MATERIAL = 0.02
"""The share of revenue above which a doubt about the data is a warning, and not a note."""
_MOST_MISS = 0.005
"""The share of receipts by which the anchored law may miss them without a warning."""


def _band_names(base: Base) -> list[str]:
    return [
        ", ".join(filter(None, (segment, band.buyer, band_text(band.above, band.top))))
        for segment, market in base.markets.items()
        for band in market.bands
    ]


def unexplained_text(done: Completion) -> str:
    base = done.spec.stated_base
    rows = zip(_band_names(base), done.fit.is_unexplained, strict=True)
    named = [name for name, is_so in rows if is_so]
    spread = "the bands of its segment, if the law taxes it" if base.segments else "all bands"
    return (
        f"{done.fit.unexplained / (done.fit.total_receipts or 1):.1%} of receipts are in bands "
        f"that pay over {MOST_EXPLAINED:g} times what the law asks ({'; '.join(named[:4])}"
        f"{'; ...' if len(named) > 4 else ''}). Anchoring spreads that excess over {spread}."
    )


def changed_law_text(done: Completion) -> str:
    return (
        f"The law changed on {' and '.join(map(day_text, done.changes_of_law))}, while these "
        "sales took place, but all are taken to have met the spec's `policy`. Keep the sales "
        "under one law, with data.since and data.until, or data.where."
    )


def is_unexplained_material(done: Completion) -> bool:
    return done.fit.unexplained > MATERIAL * (done.fit.total_receipts or 0)


def _unused_anchor_warnings(spec: CostingSpec) -> Iterator[str]:
    if spec.has_receipts or spec.calibration.anchor is False:
        return
    keys = [] if spec.stated_base.anchor is None else ["base.anchor"]
    if any(band.anchor is not None for band in spec.stated_base.bands):
        keys.append("the `anchor` of base.bands")
    segments = spec.stated_base.segments.values()
    anchors = [market.anchor for market in segments]
    anchors += [band.anchor for market in segments for band in market.bands]
    if any(anchor is not None for anchor in anchors):
        keys.append("the `anchor` of base.segments")
    if keys:
        yield (
            f"There are no receipts, so amounts of tax follow the law alone, and ignore "
            f"{' and '.join(keys)}. To anchor them, give calibration.receipts, or `receipts` for "
            "each band."
        )


def of_completion(done: Completion) -> Iterator[str]:
    spec, fit = done.spec, done.fit
    yield from _unused_anchor_warnings(spec)
    if done.changes_of_law and done.pools_years:
        yield changed_law_text(done)
    if fit.ratio is not None and not 2 / 3 < fit.ratio < 1.5:
        yield (
            f"Receipts are {fit.ratio:.3g} times what the law raises on these sales. Check that "
            "`policy` is the law of the data's year, with its surcharges and reliefs."
        )
    elif spec.is_anchored and is_unexplained_material(done):
        yield (
            f"{unexplained_text(done)} A surcharge may be missing: give its buyers with data.buyer "
            "or parameters.buyer_shares."
        )
    base = spec.stated_base
    for name, band, due in zip(_band_names(base), base.all_bands, fit.statute, strict=False):
        if band.is_guessed and band.up_to is None and due > MATERIAL * fit.statute.sum():
            yield (
                f"The top band ({name}) pays "
                f"{due / fit.statute.sum():.0%} of the tax, and its mean price of "
                f"{band.mean_price:,.0f} is a guess. Give the value of sales by band, if you can."
            )


def _unit_warnings(spec: CostingSpec, costing: SalesCosting) -> Iterator[str]:
    middle, top = costing.largest.economy.middle_price, top_threshold(spec.policy)
    if middle < LEAST_USUAL_PRICE:
        yield (
            f"The middle sale is at only {middle:,.4g}. If prices are in thousands or millions, so "
            "are the totals; data.scale multiplies them."
        )
    elif middle > 5e6 and 0 < top < middle / 5:
        yield (
            f"The middle sale is at {middle:,.0f}, far above the law's highest threshold, "
            f"{top:,.10g}. If prices are in cents, multiply them by 0.01 with data.scale."
        )


def _kinds(spec: CostingSpec) -> tuple[list[str], list[str], list[str]]:
    """The law's kinds; those of them that have no sales; and the data's that it does not name."""
    policy, in_data = spec.policy, spec.stated_base.kinds
    named = list(dict.fromkeys([*kinds_in(policy.transaction_tax), *policy.buyers]))
    absent = [kind for kind in named if kind not in (*in_data, *spec.parameters.buyer_shares)]
    return named, absent, [kind for kind in in_data if kind not in (*named, STANDARD)]


def _standard_rates_warnings(spec: CostingSpec) -> Iterator[str]:
    """A law chosen by its date may be a preset that lacks the reliefs and surcharges of the day."""
    in_use = dict.fromkeys([*spec.stated_base.kinds, *spec.parameters.buyer_shares])
    for part in schedules_in(spec.policy.transaction_tax):
        name = part.preset_name
        if name is None or part.date is None or part.buyer or presets()[name].kinds:
            continue
        known = {
            kind for own in presets().values() if own.place == part.place for kind in own.kinds
        }
        if kinds := [kind for kind in in_use if kind in known and kind not in spec.policy.buyers]:
            yield (
                f"The preset for {part.place} on {day_text(part.date)}, {name}, holds standard "
                f"rates only, so {' and '.join(kinds)} buyers pay them too. State any relief or "
                "surcharge of that day under policy.buyers."
            )


def _kind_warnings(spec: CostingSpec) -> Iterator[str]:
    yield from _standard_rates_warnings(spec)
    named, absent, unnamed = _kinds(spec)
    for kind in unnamed:
        if absent or difflib.get_close_matches(kind, [*named, STANDARD], cutoff=0.8):
            yield (
                f"The law has no kind of buyer '{kind}', so those sales pay its standard rates. "
                f"Its kinds are {', '.join([STANDARD, *named])}; say which is meant with "
                f"data.kinds: {{{kind}: ...}}."
            )
    if absent and absent == named and not unnamed:
        yield (
            f"The law has other rates for {', '.join(absent)}, but the data show no such buyers, "
            "so all pay the standard rates. Give them with data.buyer or parameters.buyer_shares, "
            f"or write /{STANDARD} after the preset's name."
        )


def _untaxed_kind_notes(spec: CostingSpec) -> Iterator[str]:
    """A kind's own law is its whole tax, even in a segment for which it has no part."""
    for kind, law in spec.policy.buyers.items():
        share = spec.parameters.buyer_shares.get(kind)
        sources = {kind} if share is None else {kind, share.of}
        untaxed = [
            name
            for name, market in spec.stated_base.segments.items()
            if segments_in(law) and law_in_segment(law, name) == 0 and sources & {*market.kinds}
        ]
        if untaxed:
            yield (
                f"policy.buyers.{kind} has no part for {', '.join(untaxed)}, so those buyers pay "
                "nothing there."
            )


def _response_warnings(spec: CostingSpec) -> Iterator[str]:
    response = spec.parameters.sales_response
    if isinstance(response, float) and 0 < response < 0.25:
        yield (
            f"A sales_response of {response:g} is a fall of {response:g}% for each point of tax. "
            f"For {100 * response:g}%, write {100 * response:g}."
        )


def _missed_receipts_warnings(spec: CostingSpec) -> Iterator[str]:
    """Factors that a spec already holds are never fitted again, whatever else has changed."""
    if not spec.is_anchored:
        return
    fit = statute_and_receipts(spec)
    revenue, receipts = anchored_revenue(spec.stated_base, fit), fit.total_receipts or 0.0
    if spec.has_segments and not spec.calibration.receipts:
        base = spec.stated_base
        for name, part in zip(base.segments, fit.by_market(base), strict=True):
            left_out = 0.0 if part.has_anchored_tax else float((part.receipts - part.statute).sum())
            revenue += left_out
            if abs(left_out) > _MOST_MISS * receipts:
                yield (
                    f"The segment {name} has receipts of "
                    f"{wording.amount(float(part.receipts.sum()), spec.currency)}, but the data's "
                    "law has no tax there to anchor to them, so its revenue follows the law alone."
                )
    if abs(revenue - receipts) > _MOST_MISS * receipts:
        ours, actual = (wording.amount(x, spec.currency, figures=4) for x in (revenue, receipts))
        yield (
            f"With the anchors in use, the data's law raises {ours}, not the actual receipts of "
            f"{actual}. Anchors are not fitted again if `base` states them, or for the parameters "
            "under a reform's `baseline`. Remove them from `base`, or change the spec's own "
            "`parameters`."
        )


def of_costing(costing: SalesCosting, *specs: CostingSpec) -> Diagnostics:
    """The first spec is the baseline."""
    warnings = [
        warning
        for spec in specs
        for found in (_unit_warnings(spec, costing), _kind_warnings(spec), _response_warnings(spec))
        for warning in found
    ]
    return Diagnostics.of(costing.evidence, [*warnings, *_missed_receipts_warnings(specs[0])])


def kind_notes(*specs: CostingSpec) -> list[str]:
    notes = [note for spec in specs for note in _untaxed_kind_notes(spec)]
    for named, absent, unnamed in map(_kinds, specs):
        if absent and absent != named:
            notes.append(f"The data show no buyers of the law's kind {', '.join(absent)}.")
        if unnamed and named and not absent:
            notes.append(f"The law does not name {', '.join(unnamed)}, who pay transaction_tax.")
    return list(dict.fromkeys(notes))
