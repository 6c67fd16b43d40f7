"""The choices that a user of the assignment model could defensibly have made otherwise."""

from collections.abc import Iterator, Mapping
from typing import Any

from housingcli.models.assignment.spec.houses import DEFAULT_TYPES
from housingcli.parsing.rates import rate_text
from housingcli.spec.variants import Variant

Document = Mapping[str, Any]
_NO_DRIFT = dict.fromkeys(
    f"parameters.{key}" for key in ("drift", "income_persistence", "cost_shape")
)
_CALIBRATIONS = {
    "power_drift": ("power drift", "power", "proportional"),
    "cubic_drift": ("cubic drift", "cubic", "proportional"),
    "costs_by_rank": ("costs by rank", "power", "by_rank"),
}


def _has_target(spec: Document) -> bool:
    targets, data = spec["calibration"]["targets"], spec["data"] or {}
    return bool(targets["trade_share"] or targets["mean_stay"] or data.get("years_at_address"))


def _undone(spec: Document, form: str) -> dict[str, object]:
    """Edits that make an earlier calibration's spec fit its curves again."""
    types = spec["economy"]
    if not (types and types["value"] and types["quality"] and _has_target(spec)):
        return {}
    fitted = "economy.quality", "parameters.shock_sd", "parameters.reference_shock_sd"
    return {**dict.fromkeys(fitted), **_NO_DRIFT, "calibration.drift": form}


def _calibrations(spec: Document, form: str, knows_moves: bool) -> Iterator[Variant]:
    given, data, calibration = spec["parameters"], spec["data"] or {}, spec["calibration"]
    is_stated = (given["drift"] or given["income_persistence"] is not None) and not _undone(
        spec, form
    )
    for key, (label, drift, costs) in _CALIBRATIONS.items():
        is_own = (drift, costs) == (form, calibration["costs"]) and not is_stated
        if (is_own and calibration["method"] == "exact") or (
            costs == "by_rank" and not knows_moves
        ):
            continue
        edits = {
            **_NO_DRIFT,
            "calibration.method": "exact",
            "calibration.drift": drift,
            "calibration.costs": costs,
        }
        if (data.get("types") or 0) > DEFAULT_TYPES:
            label, edits = f"{label}, {DEFAULT_TYPES} types", edits | {"data.types": DEFAULT_TYPES}
        yield Variant("calibration", label, edits, second_opinion=key if data.get("file") else "")


def _sampling(data: Document) -> Iterator[Variant]:
    for key, choice, shares in (
        ("trim", "cheapest houses left out", (0.0, 0.05, 0.1)),
        ("trim_top", "dearest houses left out", (0.0, 0.02)),
    ):
        for share in shares:
            if share != data[key]:
                yield Variant(choice, rate_text(share), {f"data.{key}": share})
    for types in (50, 100, 200):
        if types != (data["types"] or DEFAULT_TYPES):
            yield Variant("house types", f"{types}", {"data.types": types})


def _periods(spec: Document) -> Iterator[Variant]:
    years = spec["parameters"]["years"]
    span = spec["calibration"]["targets"]["within_years"] or years
    for other in sorted({max(round(years / 2), 1), min(2 * years, 100)} - {years}):
        edits = {"parameters.years": other, "calibration.targets.within_years": span}
        yield Variant("period", f"{other} years", edits)


def _parameters(given: Document, is_fitted: bool) -> Iterator[Variant]:
    # Stated qualities are in units of one utility function, and mean nothing under another.
    for elasticity in (2 / 3, 1.0, 4 / 3) if is_fitted else ():
        if abs(elasticity - given["elasticity"]) > 0.01:
            yield Variant("elasticity", f"{elasticity:.3g}", {"parameters.elasticity": elasticity})
    for key, choice, factors, most in (
        ("other_costs", "other costs", (0.5, 2), 0.5),
        ("interest_rate", "interest rate", (0.6, 1.4), 0.3),
    ):
        for value in (round(factor * given[key], 10) for factor in factors):
            if 0.001 <= value <= most:
                yield Variant(choice, rate_text(value), {f"parameters.{key}": value})


def list_variants(spec: Document, form: str, knows_moves: bool) -> list[Variant]:
    given, data, undone = spec["parameters"], spec["data"], _undone(spec, form)
    is_fitted = bool(data or undone or not spec["economy"]["quality"])
    variants = list(_calibrations(spec, form, knows_moves)) if is_fitted else []
    variants += _sampling(data) if data and data["file"] else ()
    if undone or given["shock_sd"] is None:
        variants += _periods(spec)
    else:
        shocks = (round(factor * given["shock_sd"], 10) for factor in (0.8, 1.2))
        variants += [
            Variant("income shock", f"{sd:.3g}", {"parameters.shock_sd": sd}) for sd in shocks
        ]
    variants += _parameters(given, is_fitted)
    return [variant.with_edits(undone) for variant in variants]
