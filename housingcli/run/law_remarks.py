"""What a reader must be told about the law in a spec, whatever the model."""

from collections.abc import Iterator, Mapping
from datetime import date

from housingcli.law.presets import COLLECTED, day_text, presets
from housingcli.law.schedule import STANDARD, Law, Schedule, kinds_in, schedules_in
from housingcli.models.registry import models_that
from housingcli.spec.base import Spec


def _buyers(spec: Spec) -> Mapping[str, Law]:
    return getattr(dict(spec)["policy"], "buyers", {})


def _general_law(spec: Spec) -> Law:
    return getattr(dict(spec)["policy"], "transaction_tax", 0.0)


def _schedules(spec: Spec) -> list[Schedule]:
    laws = (_general_law(spec), *_buyers(spec).values())
    return [part for law in laws for part in schedules_in(law)]


def date_warnings(name: str, day: date) -> Iterator[str]:
    preset, advice = presets()[name], f"Check the rates with `housing schedules {name}`."
    period = preset.period_at(day)
    if period is None or day > COLLECTED:
        checked = min(preset.periods[-1][1] or COLLECTED, COLLECTED)
        yield (
            f"The law of {preset.place} was checked only to {day_text(checked)}, so {name} may "
            f"not be the law on {day_text(day)}. {advice}"
        )
    elif period[0] is None:
        yield f"It is not known when {name} began, so it may not hold on {day_text(day)}. {advice}"


def omission_warnings(name: str, day: date) -> Iterator[str]:
    """Warn if the law of that day is known to have had rates that its preset lacks."""
    if omitted := [each.rates for each in presets()[name].omits if each.applies_on(day)]:
        yield (
            f"The preset {name} is not the whole law on {day_text(day)}: it lacks "
            f"{' and '.join(omitted)}. Those buyers are charged its standard rates, so the results "
            "miss any change in their tax."
        )


def _omissions_in(spec: Spec) -> Iterator[str]:
    """Warnings for a law that is chosen by date, unless the spec says what it wants for buyers."""
    if _buyers(spec):
        return
    for part in schedules_in(_general_law(spec)):
        if part.date is None or part.buyer is not None:
            continue
        for warning in omission_warnings(str(part.preset_name), part.date):
            advice = "State their rates under policy.buyers."
            if spec.buyer_kinds() == ():
                advice = _no_kinds_of_buyer(spec)
            standard = f"{part.place}@{part.date}/{STANDARD}"
            yield f"{warning} {advice} If the standard rates are meant, write {standard}."


def _no_kinds_of_buyer(spec: Spec) -> str:
    able = models_that(lambda other: other.has_buyer_kinds())
    return f"The {spec.model} model has no kinds of buyer. These have: {able}."


def _preset_warnings(spec: Spec, part: Schedule, name: str) -> Iterator[str]:
    preset = presets()[name]
    if part.date is not None:
        yield from date_warnings(name, part.date)
    is_flat = all(tax.function().is_flat for tax in preset.parts())
    if preset.currency != spec.currency.strip().upper() and not is_flat:
        yield (
            f"The schedule {name} is in {preset.currency}, but the spec's currency is "
            f"{spec.currency or 'not stated'}. Its thresholds are used unconverted."
        )


def _buyer_warnings(spec: Spec) -> Iterator[str]:
    has_kinds = spec.buyer_kinds() != ()
    for part in schedules_in(_general_law(spec)):
        if (name := part.preset_name) is None or part.buyer is not None:
            continue
        if only_for := presets()[name].only_for:
            advice = "Put it under policy.buyers." if has_kinds else _no_kinds_of_buyer(spec)
            yield f"{name} is only for {only_for}, but here every buyer gets it. {advice}"
        elif not has_kinds and (kinds := kinds_in(part)):
            yield (
                f"{name} taxes some buyers differently ({', '.join(kinds)}), but the {spec.model} "
                f"model has no kinds of buyer, so all pay its standard rates. If that is meant, "
                f"write {name}/{STANDARD}."
            )


def _payer_warnings(spec: Spec) -> Iterator[str]:
    charged = getattr(dict(spec)["policy"], "incidence", "buyer")
    others = {payer for part in _schedules(spec) for payer in part.payers()} - {charged}
    if others and not spec.taxes_both_sides:
        yield (
            f"The law has a tax that the {others.pop()} hands over, but the {spec.model} model "
            f"charges the whole tax to the {charged}, so its prices are not quite market prices."
        )


def _notes(spec: Spec) -> Iterator[str]:
    for name in filter(None, (part.preset_name for part in _schedules(spec))):
        preset = presets()[name]
        dated = f"{name} is {preset.title}, {preset.dates}: a dated example, not current law."
        yield f"{dated} {preset.remarks}".strip()
    if known := spec.buyer_kinds():
        absent = [kind for kind in kinds_in(_general_law(spec)) if kind not in known]
        if absent:
            yield f"The {spec.model} model has no buyers of the law's kinds {', '.join(absent)}."
    for kind, law in _buyers(spec).items():
        for part in schedules_in(law):
            if kind in kinds_in(part):
                name = str(part.preset_name)
                yield (
                    f"Under policy.buyers.{kind}, {name} stands for its rates for that kind; "
                    f"{name}/{STANDARD} would give its standard rates."
                )


def _reform_notes(baseline: Spec, reform: Spec) -> Iterator[str]:
    old, new = _buyers(baseline), _buyers(reform)
    if dropped := [kind for kind in old if kind not in new and new]:
        kinds = ", ".join(dropped)
        yield f"The reform's policy.buyers leaves out {kinds}, who then pay its transaction_tax."
    kept = [kind for kind in old if new.get(kind) == old[kind]]
    if kept and _general_law(baseline) != _general_law(reform):
        yield f"The reform does not change the tax of {', '.join(kept)}, set in policy.buyers."


def law_remarks(*sides: Spec) -> tuple[list[str], list[str]]:
    """Notes and warnings, for a spec or for a baseline and its reform."""
    notes = [note for spec in sides for note in _notes(spec)]
    notes += _reform_notes(*sides[-2:]) if len(sides) > 1 else ()
    warnings: list[str] = []
    for spec in sides:
        for part in _schedules(spec):
            warnings += _preset_warnings(spec, part, name) if (name := part.preset_name) else ()
        warnings += [*_omissions_in(spec), *_buyer_warnings(spec), *_payer_warnings(spec)]
    return list(dict.fromkeys(notes)), list(dict.fromkeys(warnings))
