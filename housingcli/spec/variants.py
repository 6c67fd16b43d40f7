"""The other defensible choices under which `robustness` asks a question again."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Any

from pydantic import BeforeValidator

from housingcli.errors import InputError

MAX_OWN_VARIANTS = 100


@dataclass(frozen=True)
class Variant:
    choice: str
    """What is varied, in a few words: 'period'. Several variants may share it."""
    label: str
    """The name of this alternative, such as '5 years'."""
    edits: Mapping[str, object]
    """Dotted keys and values, as `--set`: they are applied before calibration."""
    second_opinion: str = ""
    """If `welfare` itself should say whether this changes the sign of a group's gain: the key of
    its column in the table of calibrations."""

    def with_edits(self, earlier: Mapping[str, object]) -> "Variant":
        return replace(self, edits={**earlier, **self.edits})


def own_variants(section: Mapping[str, Any]) -> list[Variant]:
    """The variants that a spec lists in its own `robustness` section."""
    variants = []
    for name, entry in section.items():
        if isinstance(entry, dict):
            variants.append(Variant(name, name, entry))
        else:
            variants += [Variant(name, str(value), {name: value}) for value in entry]
    return variants


def _well_formed(section: Any) -> Any:
    if isinstance(section, dict):
        for name, entry in section.items():
            if not (entry and isinstance(entry, list | dict)):
                reason = "must be a list of values, such as [0.5, 1.5], or keys with their values"
                raise InputError(reason, name)
        if len(own_variants(section)) > MAX_OWN_VARIANTS:
            raise InputError(
                f"may list {MAX_OWN_VARIANTS} variants at most; `housing sweep` takes more"
            )
    return section


OwnVariants = Annotated[dict[str, list[Any] | dict[str, Any]], BeforeValidator(_well_formed)]


def alternatives(choice: str, key: str, own: object, values: Iterable[object]) -> list[Variant]:
    """A variant for each of `values` of one dotted key, other than the spec's own."""
    others = (round(value, 10) if isinstance(value, float) else value for value in values)
    return [
        Variant(choice, f"{value:.4g}" if isinstance(value, float) else str(value), {key: value})
        for value in others
        if value != own
    ]
