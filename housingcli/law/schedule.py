"""Transaction-tax law as a spec gives it: flat rates, schedules, presets, and sums of them."""

import re
from collections.abc import Iterable, Mapping
from typing import Annotated, Any, ClassVar, Self

from pydantic import BeforeValidator, PlainSerializer, PlainValidator, model_validator

from housingcli.errors import Feature, InputError, suggest
from housingcli.law.bands import ADDITIONAL as ADDITIONAL
from housingcli.law.bands import FIRST_TIME as FIRST_TIME
from housingcli.law.bands import STANDARD as STANDARD
from housingcli.law.bands import Band as Band
from housingcli.law.bands import Kind as Kind
from housingcli.law.bands import Payer, Rates
from housingcli.law.presets import Day, Preset, in_force, named_preset
from housingcli.law.presets import presets as presets
from housingcli.law.segments import MAX_SEGMENTS, SegmentNames, segment_key
from housingcli.numerics.piecewise import TaxFunction
from housingcli.parsing.fields import Flag, Rate, Text, setting
from housingcli.parsing.messages import validate
from housingcli.parsing.rates import NUMBER, parse_rate, percent_hint, rate_text

MAX_PARTS = 50
DUTY = "duty"
"""The levy to which a part of a transaction tax belongs if it has no name."""


class Schedule(Rates):
    sources: ClassVar[tuple[str, ...]] = ("bands", "rate", "preset", "place")
    """The keys that say what a part charges, of which it has exactly one."""

    rate: Rate | None = setting(None, "One flat rate, in place of `bands`.", "fraction", ge=0, lt=1)
    preset: Text | None = setting(None, "A schedule that `housing schedules` lists.")
    place: Text | None = setting(None, "With `date`: the preset then in force in this place.")
    date: Day | None = setting(None, "The day, such as 2025-04-01.")
    buyer: Text | None = setting(
        None, "Charge every buyer the preset's rates for this kind of buyer."
    )
    rates: dict[Text, Rate] = setting(
        dict, "New rates for some bands, by their thresholds: `{250000: 6%}`.", "fraction"
    )
    anchored: Flag = setting(
        True,
        "In a model that anchors to receipts: false for a new levy that is collected in full, "
        "without the reliefs of the present tax.",
    )
    name: Text | None = setting(
        None,
        "The levy, or the government that receives it. Parts with one name are reported "
        "together, in a model that reports levies.",
        min_length=1,
        max_length=100,
    )
    segments: SegmentNames | None = setting(
        None,
        "The segments of `data.segment` in which this part applies. By default all.",
        min_length=1,
        max_length=MAX_SEGMENTS,
    )
    indexed: Rate | None = setting(
        None,
        "The rate at which this part's thresholds and amounts grow on a path.",
        "fraction a year",
        ge=-0.2,
        le=0.2,
    )

    @classmethod
    def check_form(cls, given: dict[str, Any]) -> None:
        """Refuse the forms that only a yearly tax may have."""
        reason = "is for a yearly tax on a stock of homes, and a transaction tax cannot have it"
        bands = given["bands"] if isinstance(given.get("bands"), list) else []
        if any(isinstance(each, dict) and each.get("kind") == "fixed" for each in (given, *bands)):
            raise InputError(f"`fixed` {reason}", "kind")
        if "minimum" in given:
            raise InputError(f"a minimum {reason}", "minimum")
        if "where" in given:
            advice = "To tax some sales only, use `segments` or policy.buyers"
            raise InputError(f"a condition {reason}. {advice}", "where")

    @model_validator(mode="before")
    @classmethod
    def _one_source(cls, given: Any) -> Any:
        if isinstance(given, dict):
            cls.check_form(given)
        if isinstance(given, dict) and sum(given.get(key) is not None for key in cls.sources) != 1:
            if given.keys() - cls.model_fields.keys():
                return given  # a misspelt key is the likelier cause
            raise InputError(
                "a schedule has either `bands` or a `preset`, or a `place` and `date`, or one "
                "`rate`"
            )
        return given

    @model_validator(mode="after")
    def _well_formed(self) -> Self:
        if (self.place is None) != (self.date is None):
            raise InputError("`place` and `date` go together", "date")
        if self.preset_name is not None:
            self._check_against(named_preset(self.preset_name))
        elif self.buyer is not None:
            raise InputError("chooses among a preset's kinds of buyer; remove this", "buyer")
        known = [f"{band.threshold:.10g}" for band in self.main_bands]
        for threshold, rate in self.rates.items():
            if not NUMBER.fullmatch(threshold) or f"{float(threshold):.10g}" not in known:
                reason = f"no band starts here. The thresholds are: {', '.join(known)}"
                raise InputError(reason, f"rates.{threshold}")
            if not 0 <= rate < 1:
                raise InputError("must be at least 0 and below 1 (100%)", f"rates.{threshold}")
        return self

    def _check_against(self, preset: Preset) -> None:
        if self.kind is not None:
            raise InputError("a preset has its own kind; remove this", "kind")
        if self.buyer not in (None, *(kinds := [STANDARD, *preset.kinds])):
            hint = suggest(self.buyer or "", kinds, "kinds")
            reason = f"{self.preset_name} has no kind of buyer '{self.buyer}'. {hint}"
            raise InputError(reason, "buyer")
        if self.relief and len({part.paid_by for part in preset.parts()}) > 1:
            raise InputError("the preset taxes both sides; write out the tax relieved", "relief")

    @property
    def preset_name(self) -> str | None:
        return in_force(self.place, self.date) if self.place and self.date else self.preset

    @property
    def main_bands(self) -> list[Band]:
        """The bands that `rates` changes. A surcharge's and a relief's are not among them."""
        if name := self.preset_name:
            return presets()[name].parts(self.buyer or STANDARD)[0].bands or []
        if self.rate is not None:
            return [Band(above=0, rate=self.rate)]
        return self.bands or []

    def applies_in(self, segment: str | None) -> bool:
        """Whether this part taxes a segment's sales. None stands for one that no part names."""
        if self.segments is None:
            return True
        return segment is not None and segment_key(segment) in map(segment_key, self.segments)

    def taxes(self, kind: str) -> list[Rates]:
        """The taxes that make up this schedule, before its own relief and scale."""
        if name := self.preset_name:
            taxes = presets()[name].parts(self.buyer or kind)
        else:
            taxes = [Rates.model_construct(bands=self.main_bands, kind=self.kind)]
        if not self.rates:
            return taxes
        new, main = {float(at): rate for at, rate in self.rates.items()}, self.main_bands
        bands = [
            band.model_copy(update={"rate": new.get(band.threshold, band.rate)}) for band in main
        ]
        return [
            tax.model_copy(update={"bands": bands}) if tax.bands == main else tax for tax in taxes
        ]

    def payers(self) -> set[Payer]:
        """The sides of a sale, buyer or seller, that the law says hand the tax over."""
        named = (self.paid_by or tax.paid_by for tax in self.taxes(STANDARD))
        return {payer for payer in named if payer}

    def function(self, kind: str = STANDARD, paid_by: Payer | None = None) -> TaxFunction:
        taxes = [
            tax.function()
            for tax in self.taxes(kind)
            if paid_by in (None, self.paid_by or tax.paid_by or "buyer")
        ]
        return self.finished(sum(taxes[1:], taxes[0])) if taxes else TaxFunction.flat(0)


Part = float | Schedule
Law = Part | list[Part]


def is_name(value: object) -> bool:
    """Whether this is `PRESET` or `PLACE@DATE`, perhaps with `/KIND`, and not a rate."""
    return isinstance(value, str) and value.strip()[:1].isalpha()


def schedule_as_written(value: object) -> object:
    """The keys of the schedule that a name stands for. Anything else is returned as it is."""
    if not is_name(value):
        return value
    name, *kind = (word.strip() for word in str(value).split("/", 1))
    place, at, day = (word.strip() for word in name.partition("@"))
    source = {"place": place, "date": day} if at else {"preset": name}
    return source | ({"buyer": kind[0]} if kind else {})


def _part(value: object) -> Part:
    value = schedule_as_written(value)
    if isinstance(value, dict | Schedule):
        return validate(Schedule, value)
    rate = parse_rate(value)
    if not 0 <= rate < 1:
        raise InputError(percent_hint(1) if value == 1 else "must be at least 0 and below 1 (100%)")
    return rate


def parse_law(value: object) -> Law:
    if isinstance(value, list) and not 1 <= len(value) <= MAX_PARTS:
        raise InputError(f"a sum has 1 to {MAX_PARTS} parts")
    law = [_part(part) for part in value] if isinstance(value, list) else _part(value)
    for segment in (None, *segments_in(law)):
        _check_can_be_priced(law_in_segment(law, segment))
    return law


def _check_can_be_priced(law: Law) -> None:
    for tax in (tax_function(law, kind) for kind in (STANDARD, *kinds_in(law))):
        if (top := tax.rates.max()) >= 1:
            raise InputError(f"its top rate comes to {rate_text(top)}; keep it below 100%")
        if tax.jumps.min() < 0:
            at = tax.thresholds[tax.jumps.argmin()]
            raise InputError(
                f"the tax falls as the price passes {at:,.10g}, which the model cannot price"
            )


_WRITTEN = float | str | Schedule | list[float | str | Schedule]
TaxLaw = Annotated[Law, BeforeValidator(parse_law, json_schema_input_type=_WRITTEN)]


def kind_name(text: object) -> str:
    """A kind of buyer as it is compared: 'First-time' is `first_time`."""
    return re.sub(r"[\s_-]+", "_", str(text).strip().casefold())


def _by_kind(buyers: object) -> object:
    if not isinstance(buyers, dict):
        return buyers
    if len(named := {kind_name(kind): law for kind, law in buyers.items()}) < len(buyers):
        raise InputError("names one kind of buyer twice")
    return named


Buyers = Annotated[dict[str, TaxLaw], BeforeValidator(_by_kind)]
"""The type of `policy.buyers`: the whole tax of each kind of buyer."""


class PresetRate(float):
    """The rate of a flat preset. It is a number that remembers its law."""

    law: Schedule


def _flat(value: object) -> float:
    if isinstance(value, PresetRate):
        return value
    if isinstance(value, list):
        raise InputError(
            "this model takes one flat rate, or a flat preset", lacking=Feature.SCHEDULES
        )
    law = parse_law(value)
    if not isinstance(law, Schedule):
        return parse_rate(value)
    if not (tax := law.function()).is_flat:
        raise InputError(
            "its rate depends on the price, and this model has one kind of house. Give a flat "
            "rate, such as the average that `housing schedules NAME --price AMOUNT` shows",
            lacking=Feature.SCHEDULES,
        )
    rate = PresetRate(tax.rates[0])
    rate.law = law
    return rate


def _as_written(rate: float) -> Any:
    if isinstance(rate, PresetRate):
        return rate.law.model_dump(mode="json", exclude_defaults=True)
    return rate


FlatTax = Annotated[
    float, PlainValidator(_flat, json_schema_input_type=float | str), PlainSerializer(_as_written)
]
"""`policy.transaction_tax` in a model that has no schedules: a rate, or a flat preset."""


def parts_of(law: Law) -> list[Part]:
    if isinstance(law, PresetRate):
        return [law.law]
    return law if isinstance(law, list) else [law]


def schedules_in(law: Law) -> list[Schedule]:
    return [part for part in parts_of(law) if isinstance(part, Schedule)]


def is_anchored(part: Part) -> bool:
    """Whether a part of a tax shares in the ratio of the present tax's receipts to its statute."""
    return part.anchored if isinstance(part, Schedule) else True


def levy_name(part: Part) -> str:
    """Return the levy to which a part belongs: its own name, its preset's place, or `duty`."""
    if not isinstance(part, Schedule):
        return DUTY
    if part.name is not None:
        return part.name
    preset = part.preset_name
    return DUTY if preset is None else presets()[preset].place or preset


def named_levies(laws: Iterable[Law]) -> list[str]:
    """List the levies of some laws, if there are several and the spec gives any of them a name."""
    parts = [part for law in laws for part in parts_of(law) if part != 0]
    names = list(dict.fromkeys(map(levy_name, parts)))
    is_named = any(part.name for part in schedules_in(parts))
    return names if is_named and len(names) > 1 else []


def segments_in(law: Law) -> list[str]:
    """List the segments that the law's parts name."""
    return list(dict.fromkeys(name for part in schedules_in(law) for name in part.segments or ()))


def law_in_segment(law: Law, segment: str | None) -> Law:
    """Return the parts that apply in one segment. None stands for one that no part names."""
    if not segments_in(law):
        return law
    parts = [p for p in parts_of(law) if not isinstance(p, Schedule) or p.applies_in(segment)]
    return parts or 0.0


def kinds_in(law: Law) -> list[str]:
    """The kinds of buyer that the law's presets tax differently."""
    names = [part.preset_name for part in schedules_in(law) if part.buyer is None]
    return list(dict.fromkeys(kind for name in names if name for kind in presets()[name].kinds))


def tax_function(law: Law, kind: str = STANDARD, paid_by: Payer | None = None) -> TaxFunction:
    first, *others = (
        part.function(kind, paid_by)
        if isinstance(part, Rates)
        else TaxFunction.flat(0 if paid_by == "seller" else part)
        for part in parts_of(law)
    )
    return sum(others, first)


def tax_on_buyer(
    law: Law, buyers: Mapping[str, Law], kind: str, paid_by: Payer | None = None
) -> TaxFunction:
    """The tax on a sale to one kind of buyer, under `policy.transaction_tax` and `policy.buyers`.

    In either place, a preset gives its own rates for that kind.
    """
    return tax_function(buyers.get(kind, law), kind, paid_by)


def scaled_law(law: Law, factor: float, levy: str | None = None) -> Law:
    """Multiply a whole law, or only the parts of one levy."""
    if not 0 <= factor <= 1000:
        raise InputError("a scale must be from 0 to 1,000")

    def scaled(part: Part) -> Part:
        if levy not in (None, levy_name(part)):
            return part
        if isinstance(part, Schedule):
            return part.model_copy(update={"scale": part.scale * factor})
        return part * factor

    parts = [scaled(part) for part in parts_of(law)]
    taxes = (tax_function(law_in_segment(parts, name)) for name in (None, *segments_in(parts)))
    if max(tax.rates.max() for tax in taxes) >= 1:
        raise InputError("that takes the top rate to 100% or more")
    return parts if isinstance(law, list) else parts[0]


def _describe_schedule(part: Schedule) -> str:
    bands = [] if part.preset_name else part.main_bands
    name = part.preset_name or f"a {part.kind or 'mixed'} schedule of {len(bands)} bands"
    if len(bands) == 1 and not part.rates:
        whole = (bands[0].kind or part.kind) == "slab"
        name = rate_text(bands[0].rate)
        if bands[0].threshold:
            name += f" {'of the price from' if whole else 'above'} {bands[0].threshold:,.10g}"
    name += f"/{part.buyer}" if part.buyer else ""
    edits = [
        f"{rate_text(rate)} in the band above {float(at):,.10g}" for at, rate in part.rates.items()
    ]
    edits += ["a relief"] if part.relief else []
    name += f" with {' and '.join(edits)}" if edits else ""
    if part.scale != 1:
        name = f"{part.scale:.4g} times {name}"
    if part.segments:
        name += f" in {' and '.join(part.segments)}"
    if part.indexed:
        name += f" indexed at {rate_text(part.indexed)} a year"
    return name


def law_name(law: Law) -> str:
    """A short name for a law, such as 'ontario-2017 plus 1%'."""
    parts = parts_of(law)
    names = (_describe_schedule(p) if isinstance(p, Schedule) else rate_text(p) for p in parts)
    return " plus ".join(names)


def describe_law(law: Law) -> str:
    """The law as part of a sentence, such as 'a transaction tax of 2%'."""
    if isinstance(law, float):
        return f"a transaction tax of {rate_text(law)}" if law else "no transaction tax"
    return f"the transaction tax given by {law_name(law)}"
