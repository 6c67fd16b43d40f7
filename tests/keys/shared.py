"""Cases for the keys that several models have, each made from a run of the model in question."""

LABELS = {
    "format": 1,
    "name": "another-name",
    "description": "Another description.",
    "currency": "CHF",
    "labels": {"transaction_tax": "another tax"},
    "source": "Another source.",
    "synthetic": True,
    "unconfirmed": [{"key": "seed", "guess": None, "required": False, "doubt": "a guess."}],
    "assumptions": ["another assumption."],
    "reforms.trial.description": "another reform",
}
"""Keys that label a spec, and so must change no number."""

OPTIONAL_TIMING = {"grandfather": True, "credit": 5, "at_next_sale": True}


def reform_cases(run, policy, parameters, measure):
    """The sections of the reform `trial`, which `run` compares with its baseline.

    `policy` and `parameters` are each a change that lowers `measure`. The reform leaves both alone.
    """
    old, new = f"baseline.{measure}", f"reform.{measure}"
    return [
        run("reforms.trial.policy", policy, falls=new, keeps=old, within=1e-4),
        run("reforms.trial.parameters", parameters, falls=new, keeps=old, within=1e-4),
        run("reforms.trial.baseline.policy", policy, falls=old),
        run("reforms.trial.baseline.parameters", parameters, falls=old),
    ]


def refused_timing(run, *, has_path=False, honoured=()):
    """A model must refuse the keys of `timing` that it cannot honour."""
    values = {key: value for key, value in OPTIONAL_TIMING.items() if key not in honoured}
    if "at_next_sale" not in honoured:
        values["at_next_sale.cap"] = 100
    if not has_path:
        values |= {"announced": 1, "phase_in": 1, "lasts": 1}
    reason = "cannot honour|does not follow a reform through time"
    return [run(f"reforms.trial.timing.{key}", v, refused=reason) for key, v in values.items()]


def refused_balances_of_a_stock(run):
    return [
        run("reforms.trial.balance_within", "region", refused="balance_within"),
        run("reforms.trial.balance_levy", "city", refused="balance_levy"),
    ]


def moment_cases(run, parameter, bounds, targets):
    """The method of moments, where `run` calibrates.

    `targets` has two moments that both rise with `parameter`. The first asks for a higher value
    than the spec states, and the second for a lower one. `bounds` lie just around the stated value.
    """
    (first, high), (second, low) = targets.items()
    lower, upper = bounds
    free, target = f"calibration.free.{parameter}", f"calibration.targets.{first}"
    fitting = run.given({"calibration": {"free": {parameter: {}}}})
    upwards = fitting.given({"calibration.targets": {first: {"value": high}}})
    downwards = fitting.given({"calibration.targets": {second: {"value": low}}})
    torn = fitting.given(
        {
            "calibration.targets": {
                moment: {"value": value, "standard_error": abs(value) / 100}
                for moment, value in targets.items()
            }
        }
    )
    return [
        torn(f"{target}.value", 1.01 * high, rises=parameter),
        torn(f"{target}.weight", 0.01, falls=parameter),
        torn(f"{target}.standard_error", high / 10, falls=parameter),
        upwards(f"{free}.upper", upper, gives={parameter: upper}),
        downwards(f"{free}.lower", lower, gives={parameter: lower}),
        upwards("calibration.tolerance", 0.1, falls="evaluations"),
        upwards("calibration.max_evaluations", 1, refused="max_evaluations"),
    ]
