"""The claims and their verdicts as tables: for the screen, for reading in full, and for a file."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN
from housingcli.studies.replicate.claims import Caveat, Claim, Outcome, Verdict
from housingcli.studies.replicate.paper import CORROBORATION, Paper, Replicated

Papers = Sequence[Replicated[Any]]
_OTHER_READING = "other reading"


def _columns(rows: Sequence[dict[str, Any]]) -> list[Column]:
    """Turn rows into columns, whose keys are also their headings."""
    return [Column(label, label, PLAIN, [row[label] for row in rows]) for label in rows[0]]


def _beside(outcome: Outcome) -> str:
    other = outcome.alternative
    return f"{other.verdict}: {other.result}" if other else ""


def _caveats(claims: Iterable[Claim[Any]]) -> list[str]:
    """Word each caveat once, after the keys of the claims that have it."""
    keys: dict[Caveat, list[str]] = {}
    for claim in claims:
        if claim.caveat:
            keys.setdefault(claim.caveat, []).append(claim.key)
    return [f"{', '.join(named)}: {caveat.value}." for caveat, named in keys.items()]


def screen_table(replicated: Replicated[Any]) -> Table:
    """One paper's claims, a line each."""
    heading = replicated.paper.corroborating_example or _OTHER_READING.capitalize()
    rows = [
        {
            "Claim": f"{claim.key:<3} {claim.summary}",
            "Verdict": str(outcome.verdict),
            "Our result": outcome.result,
            **({heading: _beside(outcome)} if replicated.alternative_verdicts else {}),
        }
        for claim, outcome in replicated.outcomes
    ]
    note = " ".join(_caveats(replicated.paper.claims))
    return Table("claims", "", _columns(rows), note=note, saved=False)


def overview_table(papers: Papers) -> Table:
    """The count of each paper's verdicts, and the claims that do not hold."""

    def row(name: str, outcomes: dict[str, Outcome]) -> dict[str, Any]:
        counts = Counter(outcome.verdict for outcome in outcomes.values())
        doubted = [key for key, outcome in outcomes.items() if outcome.verdict != Verdict.HOLDS]
        return {
            "Model": name,
            "Claims": len(outcomes),
            **{verdict.capitalize(): counts[verdict] for verdict in Verdict},
            "Partly or fails": " ".join(doubted),
        }

    rows = []
    for replicated in papers:
        outcomes = {claim.key: outcome for claim, outcome in replicated.outcomes}
        rows.append(row(replicated.paper.model, outcomes))
        if example := replicated.paper.corroborating_example:
            others = {key: each.alternative for key, each in outcomes.items() if each.alternative}
            rows.append(row(f"({example})", others))
    caveats = _caveats(claim for replicated in papers for claim in replicated.paper.claims)
    note = " ".join([*caveats, "`housing replicate MODEL` shows each claim."])
    return Table("verdicts", "", _columns(rows), note=note, saved=False)


def _reading_row(paper: Paper[Any], claim: Claim[Any], outcome: Outcome) -> dict[str, str]:
    result = outcome.result
    if outcome.alternative:
        result += f" ({paper.corroborating_example or _OTHER_READING} {_beside(outcome)})"
    return {
        "No.": claim.key,
        "Claim (section)": f"{claim.statement} ({claim.sections})",
        "Criterion": f"{claim.criterion}. {claim.remark}".strip(),
        "Our result": result,
        "Verdict": str(outcome.verdict),
    }


def reading_table(papers: Papers) -> Table:
    """Every claim in full, with its criterion."""
    rows = []
    notes = []
    for replicated in papers:
        paper = replicated.paper
        rows += [_reading_row(paper, claim, outcome) for claim, outcome in replicated.outcomes]
        notes += [paper.synthetic, *_caveats(paper.claims)]
        if paper.corroborating_example:
            notes.append(f"{paper.corroborating_example} is {CORROBORATION}.")
    note = " ".join(filter(None, notes))
    return Table("claims", "Claims and verdicts", _columns(rows), note=note, saved=False)


def _saved_row(paper: Paper[Any], claim: Claim[Any], outcome: Outcome) -> dict[str, str]:
    other = outcome.alternative
    alternative = _OTHER_READING
    if paper.corroborating_example:
        alternative = f"{paper.corroborating_example}: {CORROBORATION}"
    return {
        "model": paper.model,
        "id": claim.key,
        "claim": claim.statement,
        "section": claim.sections,
        "criterion": claim.criterion,
        "result": outcome.result,
        "verdict": str(outcome.verdict),
        "alternative": alternative if other else "",
        "alternative_result": other.result if other else "",
        "alternative_verdict": str(other.verdict) if other else "",
        "caveat": claim.caveat.value if claim.caveat else "",
        "remark": claim.remark,
        "data": "synthetic" if paper.synthetic else "",
    }


def saved_table(papers: Papers) -> Table:
    """The content of `claims.csv`."""
    rows = [
        _saved_row(replicated.paper, claim, outcome)
        for replicated in papers
        for claim, outcome in replicated.outcomes
    ]
    return Table("claims", "Claims and verdicts", _columns(rows), shown=False)
