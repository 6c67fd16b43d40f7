"""What a reform changes in law, and when: a few sentences, and a table of the rest."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from housingcli.law.changes import TaxChanges, sales_tax_changes
from housingcli.law.schedule import kinds_in, law_name
from housingcli.models.common.law_report import TaxReport
from housingcli.models.protocol import Comparison
from housingcli.results import wording
from housingcli.results.text import capitalised
from housingcli.spec.base import Spec

_LAW_KEYS = ("transaction_tax", "buyers")


def _policy(spec: Spec) -> dict[str, Any]:
    return dict(dict(spec)["policy"])


def transaction_tax_report(
    comparison: Comparison[Any],
    kinds: Sequence[str] | None = None,
    segments: Sequence[str | None] | None = None,
) -> TaxReport:
    """Compare the two transaction taxes. `kinds` and `segments` are the data's, if it has them."""
    baseline = comparison.baseline
    sides = [_policy(spec) for spec in (baseline, comparison.reform)]
    if "transaction_tax" not in sides[0]:
        return TaxReport(baseline, "transaction_tax", TaxChanges())
    laws = [(policy["transaction_tax"], policy.get("buyers", {})) for policy in sides]
    kinds = baseline.buyer_kinds() if kinds is None else kinds
    if kinds is None:
        kinds = [kind for law, buyers in laws for kind in (*kinds_in(law), *buyers)]
    return TaxReport(baseline, "transaction_tax", sales_tax_changes(laws, kinds, segments))


def _setting(value: object) -> str:
    return f"{value:.4g}" if isinstance(value, float) else str(value).lower()


def shared_policy(comparison: Comparison[Any], worded: Mapping[str, str]) -> list[str]:
    """Clauses on the policy that a reform's `baseline` sets and the reform itself leaves alone.
    `worded` has the model's own clauses, by key."""
    reform = comparison.as_written
    old, new = _policy(comparison.baseline), _policy(comparison.reform)
    clauses = []
    for key in reform.baseline.policy if reform else ():
        if (value := old[key]) != new[key]:
            continue
        if key in worded:
            clauses.append(worded[key])
        elif key == "transaction_tax":
            clauses.append(f"{comparison.baseline.words.with_article(key)} is {law_name(value)}")
        elif isinstance(value, float | int | str):
            clauses.append(f"the setting {key} is {_setting(value)}")
        else:
            clauses.append(f"the setting {key} is that of the reform's own baseline")
    return clauses


def describe_reform(
    comparison: Comparison[Any],
    instruments: Mapping[str, str] | None = None,
    taxes: Sequence[TaxReport] | None = None,
) -> str:
    """Say what changes in law, and when, apart from the rows of `law_table(taxes)`.

    `instruments` has the model's sentences on its other instruments, by their key in `policy` or
    `parameters`. Any change that they do not cover is given by its key. `taxes` is by default the
    transaction tax alone. The engine puts the reform's own description before all this.
    """
    instruments = instruments or {}
    taxes = [transaction_tax_report(comparison)] if taxes is None else taxes
    old, new = _policy(comparison.baseline), _policy(comparison.reform)
    changed = {key: (old[key], new[key]) for key in old if old[key] != new[key]}
    is_described = bool(comparison.as_written and comparison.as_written.description)
    sentences = []
    for tax in taxes:
        if tax.sentence:
            sentences.append(tax.sentence)
        elif tax.compared.changes and not is_described:
            name = capitalised(tax.spec.words.with_article(tax.key))
            sentences.append(f"{name} changes as the table shows.")
    sentences += dict.fromkeys(filter(None, instruments.values()))
    for key, (before, after) in (changed | comparison.changes).items():
        if key not in (*instruments, *_LAW_KEYS):
            is_simple = all(isinstance(v, float | int | str) for v in (before, after))
            how = f"goes from {_setting(before)} to {_setting(after)}" if is_simple else "changes"
            sentences.append(f"The setting {key} {how}.")
    if not (sentences or any(tax.compared.changes for tax in taxes)):
        return "The law does not change."
    if comparison.timing is not None and not comparison.timing.is_immediate:
        money = partial(wording.amount, currency=comparison.baseline.currency)
        sentences.append(f"Timing: {comparison.timing.describe(briefly=True, money=money)}.")
    return " ".join(sentences)
