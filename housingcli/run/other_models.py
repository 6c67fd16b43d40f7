"""When a model refuses something that another one does, the refusal names that model."""

from collections.abc import Callable, Mapping

from housingcli.errors import Feature, HousingError
from housingcli.models.registry import model_names, models_that, spec_class
from housingcli.parsing.messages import keys_under
from housingcli.spec.base import Spec

_LASTING_TAXES = ("property_tax", "land_tax", "owner_tax", "housing_tax")
"""The names under which models have, and users look for, a lasting tax on owning a home."""
_POLICIES = {
    "buyers": "kinds of buyer",
    "transaction_tax": "transaction tax",
    **dict.fromkeys(_LASTING_TAXES, "lasting tax on housing"),
}
_FEATURES: Mapping[Feature, tuple[str, Callable[[type[Spec]], bool]]] = {
    Feature.TRANSACTION_TAX: ("have one", lambda spec: "transaction_tax" in _policy_keys(spec)),
    Feature.SCHEDULES: ("take schedules", lambda spec: spec.with_scale is not Spec.with_scale),
    Feature.ANCHORING: ("anchor taxes", lambda spec: spec.anchors_to_receipts),
    Feature.LEVIES: ("take it", lambda spec: spec.has_levies),
    Feature.GROUP_BALANCE: ("can", lambda spec: spec.check_reform is not Spec.check_reform),
}
"""For each feature, the words that introduce the able models, and the test for one."""


def _policy_keys(spec: type[Spec]) -> list[str]:
    return keys_under(spec, ["policy"])


def _path_in_model(key: str) -> list[str]:
    """The parts of a dotted key. A reform's `policy` and `parameters` are those of the model."""
    parts = key.split(".")
    if parts[0] == "reforms":
        for place in range(2, len(parts)):
            if parts[place] in ("policy", "parameters"):
                return parts[place:]
    return parts


def _about_policy(model: str, name: str) -> str | None:
    """What to say of a policy that this model lacks, or None if no model has it."""
    names = _LASTING_TAXES if name in _LASTING_TAXES else (name,)
    keys_by_model = {
        other: key
        for other in model_names()
        for key in _policy_keys(spec_class(other))
        if key in names
    }
    if not keys_by_model:
        return None
    policy = _POLICIES.get(name, "such policy")
    if model in keys_by_model:
        return f"unknown key. In the {model} model, the {policy} is policy.{keys_by_model[model]}."
    able = [other if key == name else f"{other} (as {key})" for other, key in keys_by_model.items()]
    keys = ", ".join(_policy_keys(spec_class(model)))
    return (
        f"the {model} model has no {policy}. These models have: {', '.join(able)}. "
        f"The keys of `policy` in {model} are: {keys}."
    )


def _about_unknown_key(model: str, key: str, message: str) -> str:
    *section, name = _path_in_model(key)
    # A like name is no help under `policy`, where it stands for a different policy.
    if section == ["policy"] and (explanation := _about_policy(model, name)):
        return explanation
    able = models_that(lambda other: name in keys_under(other, section))
    return f"{message} Other models have this key: {able}." if able else message


def with_able_models(model: str, error: HousingError) -> str:
    """The error's message, with the models that can do what `model` refused, if there are any."""
    message = str(error)
    if error.lacking is None:
        return message
    if error.lacking is Feature.KEY:
        return _about_unknown_key(model, error.key or "", message)
    words, is_able = _FEATURES[error.lacking]
    return f"{message} These models {words}: {models_that(is_able)}."
