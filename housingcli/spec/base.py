"""What every model's spec has in common, and how a reform changes one."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Self

from pydantic import (
    Field,
    SerializerFunctionWrapHandler,
    field_validator,
    model_serializer,
    model_validator,
)

from housingcli.data.request import DataRequest
from housingcli.data.sample import Sample
from housingcli.errors import Feature, InputError, suggest
from housingcli.law.bands import ADDITIONAL, FIRST_TIME, STANDARD
from housingcli.law.schedule import Law, schedules_in
from housingcli.parsing.fields import REQUIRED, Block, Count, Flag, Text, setting
from housingcli.parsing.messages import validate
from housingcli.spec.labels import Labels
from housingcli.spec.timing import Timing
from housingcli.spec.unconfirmed import Unconfirmed, without_lapsed
from housingcli.spec.variants import OwnVariants, Variant

FORMAT = 1


class Changes(Block):
    policy: dict[str, Any] = setting(dict, "New values for keys of `policy`.")
    parameters: dict[str, Any] = setting(dict, "New values for keys of `parameters`.")


class Reform(Changes):
    description: Text = setting("", "What the reform is, in words for the output.")
    balance: Text | None = setting(
        None,
        "The tax or transfer that is adjusted to keep total revenue unchanged, such as "
        "`property_tax`.",
    )
    balance_within: Text | None = setting(
        None,
        "With a stock of homes: a column of groups, such as areas. `balance` then keeps revenue "
        "unchanged in each group.",
    )
    balance_levy: Text | None = setting(
        None,
        "In a model with named levies: the one levy that `balance` adjusts. By default it "
        "multiplies every part of the tax.",
    )
    timing: Timing = setting(Timing, "When the law changes, in a model that has a `--path`.")
    baseline: Changes = setting(
        Changes, "Changes made to both the baseline and the reform, after calibration."
    )
    _written: object = None
    _fault: tuple[str, str | None] | None = None

    def stand_in_for(self, written: object, error: InputError) -> None:
        """Keep a reform that cannot be read: it is saved as written, and refused when it is run."""
        self._written, self._fault = written, (str(error), error.key)

    def require_readable(self) -> None:
        if self._fault is not None:
            raise InputError(*self._fault)

    @model_serializer(mode="wrap")
    def _as_written(self, serialize: SerializerFunctionWrapHandler) -> Any:
        return serialize(self) if self._fault is None else self._written


class Spec(Block):
    """The keys that all specs share. A model's subclass adds `parameters`, `policy`, `calibration`,
    `solver` and perhaps `data`."""

    tax_key: ClassVar[str] = "transaction_tax"
    """The key of `policy` that `--tax` sets."""
    balances: ClassVar[tuple[str, ...]] = ()
    """What a reform's `balance` may name."""
    has_path: ClassVar[bool] = False
    """Whether the model follows a reform through time, and so honours `timing` and `--path`."""
    timing_keys: ClassVar[tuple[str, ...]] = ()
    """The optional keys of `timing` that the model honours, such as `grandfather`. A reform that
    uses any other is refused."""
    taxes_both_sides: ClassVar[bool] = False
    """Whether the model keeps a seller's tax apart from a buyer's."""
    has_band_rates: ClassVar[bool] = False
    """Whether `laffer --band` can vary the rate of one band."""
    anchors_to_receipts: ClassVar[bool] = False
    """Whether the model scales a tax to its receipts, and so honours `anchored`."""
    has_levies: ClassVar[bool] = False
    """Whether the model follows each part of a tax, and so honours `segments` and `indexed`."""

    format: Count = setting(FORMAT, "Version of the spec format.", ge=1, le=FORMAT)
    model: Text = setting(REQUIRED, "The model that reads this spec.")
    name: Text = setting("", "Name in the output. The file's name if left out.", max_length=200)
    description: Text = setting("", "One or two sentences on what the spec describes.")
    currency: Text = setting("", "Label for amounts of money, such as EUR.", max_length=20)
    labels: dict[Text, Annotated[Text, Field(min_length=1, max_length=100)]] = setting(
        dict,
        "Words for the output: `{transaction_tax: stamp duty, present_tax: council tax}`. Also for "
        "`property_tax`, kinds of buyer and columns of groups. A preset supplies its own.",
    )
    source: Text = setting("", "Credit for the data; shown with every result.")
    synthetic: Flag = setting(
        False, "Label results as synthetic. Implied by 'synthetic' in the data file's name."
    )
    unconfirmed: list[Unconfirmed] = setting(
        list, "Guesses by `init` on which every number depends. They head every result."
    )
    assumptions: list[Text] = setting(list, "Assumed inputs; shown with every result.")
    reforms: dict[str, Reform] = setting(dict, "Reforms by name. The first is the default.")
    robustness: OwnVariants = setting(
        dict,
        "Further choices for `housing robustness`: a dotted key with a list of values, or a name "
        "with dotted keys that change together.",
    )

    @model_validator(mode="before")
    @classmethod
    def _skip_empty_sections(cls, document: Any) -> Any:
        """A section whose lines are all commented out reads as null."""
        if not isinstance(document, dict):
            return document
        return {k: v for k, v in document.items() if v is not None or k not in cls.model_fields}

    @model_validator(mode="before")
    @classmethod
    def _drop_lapsed_guesses(cls, document: Any) -> Any:
        return without_lapsed(document) if isinstance(document, dict) else document

    @field_validator("format", mode="before")
    @classmethod
    def _readable_format(cls, version: object) -> object:
        if isinstance(version, int) and version > FORMAT:
            raise InputError(f"this release reads formats up to {FORMAT}; upgrade housing")
        return version

    @model_validator(mode="after")
    def _honours_every_part(self) -> Self:
        policy = getattr(self, "policy", None)
        laws = {f"buyers.{kind}": law for kind, law in getattr(policy, "buyers", {}).items()}
        laws["transaction_tax"] = getattr(policy, "transaction_tax", 0.0)
        for key, law in laws.items():
            if not (self.anchors_to_receipts or all(part.anchored for part in schedules_in(law))):
                raise InputError(
                    f"has `anchored: false`, but the {self.model} model does not anchor any tax to "
                    "receipts. Remove that key.",
                    f"policy.{key}",
                    Feature.ANCHORING,
                )
            if not self.has_levies:
                self._refuse_keys_of_levies(law, f"policy.{key}")
        return self

    def _refuse_keys_of_levies(self, law: Law, key: str) -> None:
        for part in schedules_in(law):
            if part.segments is not None:
                reason = f"has `segments`, but the {self.model} model has one market for all sales."
            elif part.indexed is not None:
                reason = f"has `indexed`, but the {self.model} model keeps thresholds fixed."
            else:
                continue
            raise InputError(f"{reason} Remove that key.", key, Feature.LEVIES)

    @property
    def words(self) -> Labels:
        """What the output calls this spec's taxes, kinds of buyer and groups."""
        policy = getattr(self, "policy", None)
        return Labels.of(self.labels, getattr(policy, "transaction_tax", 0.0))

    def data_request(self) -> DataRequest | None:
        """The file and columns that calibration needs, if any."""
        return None

    def data_requests(self) -> list[DataRequest]:
        """All the files that calibration needs. The first is the main one."""
        request = self.data_request()
        return [] if request is None else [request]

    @property
    def is_modelled(self) -> bool:
        """Whether the data's values come from a model, which every result must then say."""
        return False

    def check_reform(self, reform: Reform) -> None:
        """Refuse the keys of a reform that this spec cannot honour."""
        if reform.balance_within is not None:
            reason = f"the {self.model} model cannot hold revenue within groups."
            raise InputError(reason, "balance_within", Feature.GROUP_BALANCE)
        if reform.balance_levy is not None:
            reason = f"the {self.model} model has no named levies."
            raise InputError(reason, "balance_levy", Feature.GROUP_BALANCE)

    def check_against(self, sample: Sample) -> None:
        """Refuse data that do not fit this spec, without solving."""

    def check_reforms_against(self, sample: Sample) -> None:
        """Refuse, for `check`, a reform that names something which the data lack."""

    def unit_warnings(self, sample: Sample | None) -> list[str]:
        """Signs that amounts are in other units than the model needs, found without solving."""
        return []

    def implied_assumptions(self) -> list[str]:
        """What a calibration assumes beyond the spec's `assumptions`. It is shown with them."""
        return []

    def lenders(self) -> dict[str, str]:
        """The specs from which this one borrows responses, by the key under `parameters`."""
        return {}

    def variants(self) -> list[Variant]:
        """The model's own list for `robustness`, given this spec as the user wrote it."""
        return []

    @classmethod
    def has_buyer_kinds(cls) -> bool:
        return "buyers" in getattr(cls.model_fields["policy"].annotation, "model_fields", ())

    def buyer_kinds(self) -> tuple[str, ...] | None:
        """The kinds of buyer that the model tells apart. None if the data decide."""
        return (STANDARD, FIRST_TIME, ADDITIONAL) if self.has_buyer_kinds() else ()

    def document(self) -> dict[str, Any]:
        """The spec as plain data, with defaults filled in. Validating it gives the spec back."""
        return self.model_dump(mode="json")

    def changed(self, **sections: Mapping[str, object] | None) -> Self:
        """A validated copy with new values: `spec.changed(policy={"transaction_tax": 0})`.

        Keys that are not named keep their values; a section given as None is removed.
        """
        document = {name: getattr(self, name) for name in type(self).model_fields}
        for section, values in sections.items():
            if values is None:
                document[section] = None
            elif values:
                old = document.get(section)
                document[section] = {**(dict(old) if old is not None else {}), **values}
        return validate(type(self), document)

    def _with_law(self, law: float | str) -> Self:
        """A copy with `law` in place of the whole tax, so that no kind of buyer keeps its own."""
        has_buyers = bool(getattr(getattr(self, "policy", None), "buyers", None))
        return self.changed(policy={self.tax_key: law, **({"buyers": {}} if has_buyers else {})})

    def with_tax(self, rate: float) -> Self:
        return self._with_law(rate)

    def with_preset(self, name: str) -> Self:
        """A copy with a preset in place of the whole tax, for `--tax NAME`."""
        if self.tax_key != "transaction_tax":
            raise InputError(
                f"found '{name}'; the {self.model} model has no transaction tax.",
                lacking=Feature.TRANSACTION_TAX,
            )
        return self._with_law(name)

    def with_scale(self, scale: float) -> Self:
        """The spec with its tax schedule multiplied by `scale`, in a model that has schedules."""
        raise InputError(
            f"--scale needs a tax schedule, and the {self.model} model has none.",
            lacking=Feature.SCHEDULES,
        )

    def sides_of(self, name: str) -> tuple[Self, Self]:
        """The baseline and the reformed spec of a named reform."""
        if name not in self.reforms:
            hint = suggest(name, self.reforms, "reforms in this spec")
            raise InputError(f"There is no reform called '{name}'. {hint}")
        reform = self.reforms[name]
        reform.require_readable()
        if reform.balance is not None and reform.balance not in self.balances:
            hint = suggest(reform.balance, self.balances, "instruments to balance with")
            raise InputError(f"found '{reform.balance}'. {hint}", f"reforms.{name}.balance")
        try:
            self.check_reform(reform)
        except InputError as error:
            raise InputError(str(error), f"reforms.{name}.{error.key}", error.lacking) from None
        baseline = self._apply(reform.baseline, f"reforms.{name}.baseline")
        return baseline, baseline._apply(reform, f"reforms.{name}")

    def _apply(self, changes: Changes, key: str) -> Self:
        try:
            for section in ("policy", "parameters"):
                for name, value in getattr(changes, section).items():
                    # Null would mean "calibrate this", and a reform never recalibrates.
                    if value is None and getattr(getattr(self, section), name, 0) is not None:
                        raise InputError("found nothing; give a value.", f"{section}.{name}")
            return self.changed(policy=changes.policy, parameters=changes.parameters)
        except InputError as error:
            raise InputError(str(error), f"{key}.{error.key}".strip("."), error.lacking) from None
