"""What is said of a reform's path, for sales and for a stock alike."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from housingcli.models.costing.report.path import PathFindings, sales_path_findings
from housingcli.models.costing.report.stock.path import stock_path_findings
from housingcli.models.costing.report.tables import Units
from housingcli.models.costing.solver.outlook import Outlook
from housingcli.models.costing.solver.path import Path
from housingcli.models.costing.spec import CostingSpec
from housingcli.numerics import Array
from housingcli.parsing.rates import rate_text
from housingcli.results import wording
from housingcli.results.brief import KeyNumber
from housingcli.results.findings import Effect, Findings
from housingcli.results.text import in_a_sentence, listed
from housingcli.results.units import rounded_money

FULL_YEAR = "In a full year at the data's prices"
_ROUNDING, _BALANCE_ROUNDING = 1e-9, 1e-6
"""The shares of revenue below which a year's change is none, without and with `balance`."""


@dataclass(frozen=True)
class Timeline:
    outlook: Outlook
    spec: CostingSpec
    is_balanced: bool
    path: PathFindings | None

    @staticmethod
    def of(
        outlook: Outlook | None, spec: CostingSpec, units: Units, is_balanced: bool
    ) -> "Timeline | None":
        if outlook is None:
            return None
        path = None
        if isinstance(outlook.path, Path):
            path = sales_path_findings(outlook.path, spec, units)
        elif outlook.path is not None:
            path = stock_path_findings(outlook.path, spec, outlook.timing, units)
        return Timeline(outlook, spec, is_balanced, path)

    @property
    def is_temporary(self) -> bool:
        return self.outlook.timing.lasts is not None

    @cached_property
    def changes(self) -> Array:
        """The change in revenue in each fiscal year, without rounding errors."""
        if self.path is None:
            return np.zeros(0)
        changes = np.array(self.path.years["revenue_change"])
        share = _BALANCE_ROUNDING if self.is_balanced else _ROUNDING
        return np.where(np.abs(changes) > share * self.path.highest_revenue, changes, 0.0)

    @property
    def moves_revenue(self) -> bool:
        return bool(self.changes.any())

    @property
    def _years(self) -> str:
        return "1 year" if self.changes.size == 1 else f"{self.changes.size} years"

    @property
    def period(self) -> str:
        """The time to which the path's total refers, to follow an amount."""
        # If the last year still differs, some of the effect may fall after it.
        has_ended = self.is_temporary and not self.changes[-1:].any()
        return "in all" if has_ended else f"over {self._years}"

    @property
    def when(self) -> str:
        """When the figures for a full year hold, to open a sentence. Empty if they always do."""
        timing = self.outlook.timing
        clauses = []
        if self.is_temporary:
            clauses.append("while it is fully in force" if timing.phase_in else "while it lasts")
            clauses += ["before transitional relief"] if timing.optional_keys else []
        elif timing.optional_keys:
            clauses.append("after the transition")
        elif not timing.is_immediate:
            clauses.append("once it is fully in force")
        if self.spec.calendar.has_growth:
            clauses.append("at the data's prices")
        return ", ".join(clauses)

    def outcome(self, figures: int = 3) -> str:
        """What the reform does to revenue over the path: 'costs £156bn over 20 years'."""
        total = float(self.changes.sum())
        size = wording.amount(abs(total), self.spec.currency, figures=figures)
        return f"{'raises' if total > 0 else 'costs'} {size} {self.period}"

    def _by_year_sentence(self) -> str:
        """The change in the first year that has one, in the largest, and at the end."""
        assert self.path is not None
        names = self.path.years["fiscal_year"]
        texts = [wording.amount(x, self.spec.currency, signed=True) for x in self.changes]
        changed = np.flatnonzero(self.changes)
        first, last = changed[0], changed[-1] if self.is_temporary else len(texts) - 1
        settled = last
        while settled > first and texts[settled - 1] == texts[last]:
            settled -= 1
        largest = texts.index(texts[np.argmax(np.abs(self.changes))])
        earlier = sorted(year for year in {first, largest} if year < settled)
        clauses = [f"{texts[year]} in {names[year]}" for year in earlier]
        if settled == last:
            clauses.append(f"{texts[last]} in {names[last]}")
        else:
            clauses.append(f"{texts[last]} a year from {names[settled]} to {names[last]}")
        return f"The change in revenue is {listed(clauses)}."

    def revenue_sentences(self, full_year: str, full_year_change: float) -> list[str]:
        """Lead with the path. The sentence `full_year` stands in for it if there is none."""
        if self.path is None:
            reason = self.outlook.failure.rstrip(".")
            return [
                f"{FULL_YEAR}, {in_a_sentence(full_year)}",
                f"Other years may differ, but the path could not be followed: {reason}.",
            ]
        if not self.moves_revenue:
            return [f"Revenue does not change in any year of the {self._years} costed."]
        growth = self.spec.calendar.price_growth
        in_cash = f", in cash, with prices growing {rate_text(growth)} a year" if growth else ""
        sentences = [f"It {self.outcome()}{in_cash}.", self._by_year_sentence()]
        # A balance may miss, as where some duty belongs to no group.
        is_held = abs(full_year_change) <= _BALANCE_ROUNDING * self.path.highest_revenue
        if self.is_balanced and is_held:
            sentences.append(
                "Revenue is unchanged only in a full year of the new law at the data's prices."
            )
        elif not self.is_temporary and not np.isclose(self.changes[-1], full_year_change, 5e-3):
            change = wording.amount(full_year_change, self.spec.currency, signed=True)
            sentences.append(f"{FULL_YEAR} it would be {change}.")
        return sentences

    def key_number(self) -> KeyNumber:
        """The path's total, which takes the place of a full year's change in revenue."""
        assert self.path is not None
        return KeyNumber(
            "path_revenue_change",
            "Change in revenue",
            rounded_money(self.spec.currency, self.period),
            self.path.total,
            True,
            ("it raises money", "it costs money"),
            "revenue_change",
        )

    def added_to(self, findings: Findings, units: Units) -> Findings:
        """The findings of a full year, with the path's total, tables, figure and notes."""
        if (path := self.path) is None:
            return findings
        # Released files had this row only when the path was required, so otherwise it goes last.
        family = None if self.outlook.is_required else "unrequested_path_revenue_change"
        label = f"Change in revenue over {self.changes.size} years"
        total = Effect("path_revenue_change", label, units.total, path.total, family=family)
        return replace(
            findings,
            quantities=[*findings.quantities, total],
            tables=[*findings.tables, path.years, path.levels],
            figures=lambda: [*findings.figures(), path.figure()],
            diagnostics=findings.diagnostics + path.diagnostics,
            notes=[path.note, *findings.notes],
            brief=replace(findings.brief, tables=[path.brief_table, *findings.brief.tables]),
        )


def opened_with(timeline: Timeline | None, sentence: str) -> str:
    """A sentence about a full year, opened with when it holds."""
    if timeline is None or not timeline.when or not sentence:
        return sentence
    return f"{timeline.when.capitalize()}, {in_a_sentence(sentence)}"


def paragraphs(*groups: list[str]) -> str:
    """An answer from groups of sentences, any of which may be empty."""
    return "\n".join(filter(None, (" ".join(filter(None, sentences)) for sentences in groups)))
