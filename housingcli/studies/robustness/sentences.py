"""What `robustness` says in words: how far the result runs, what holds, and what does not."""

from collections.abc import Sequence

from housingcli.batch.variant_ranges import Spread
from housingcli.results.brief import KeyNumber
from housingcli.results.text import listed

_MOST_NUMBERS, _MOST_GROUPS, _MOST_CHOICES = 4, 4, 2


def _in_a_sentence(label: str) -> str:
    return label if label[1:2].isupper() else label[:1].lower() + label[1:]


def key_numbers(
    spreads: Sequence[Spread], chosen: Sequence[KeyNumber]
) -> list[tuple[KeyNumber, Spread]]:
    """The numbers that the model chose, each with its spread; or else the first few results."""
    by_key = {spread.key: spread for spread in spreads}
    if found := [(number, by_key[number.key]) for number in chosen if number.key in by_key]:
        return found
    return [
        (KeyNumber(s.key, s.measure.label, s.measure.unit, s.measure.value), s)
        for s in spreads[:_MOST_NUMBERS]
    ]


def _claims(number: KeyNumber, spread: Spread) -> tuple[str, str]:
    """What it means that a result lies above its dividing line, and below it."""
    subject = _in_a_sentence(number.label)
    if number.claims is not None:
        return number.claims
    if spread.measure.dividing_line:
        return f"{subject} are a majority", f"{subject} are a minority"
    if number.key.startswith(("change.", "relative_change.")):
        return f"there is a rise in {subject}", f"there is a fall in {subject}"
    return f"the {subject} is positive", f"the {subject} is negative"


def _extent(number: KeyNumber, spread: Spread) -> str:
    if not spread.choices_by_effect:
        return f"{number.label}: {number.unit.phrase(spread.ends()[0], number.signed)} throughout."
    low, high = spread.ends()
    return (
        f"{number.label}: from {number.text(low)} to {number.unit.phrase(high, number.signed)}, "
        f"moved most by the {spread.choices_by_effect[0]}."
    )


def _conclusions(numbers: Sequence[tuple[KeyNumber, Spread]]) -> list[str]:
    firm, fragile = [], []
    for number, spread in numbers:
        above, below = _claims(number, spread)
        if spread.holds:
            claim = above if 1 in spread.sides() else below
            firm.append(f"{claim} (or nothing changes)" if 0 in spread.sides() else claim)
        elif spread.holds is False:
            choices = spread.overturned_by
            named = choices if len(choices) <= _MOST_CHOICES else [*choices[:_MOST_CHOICES], "more"]
            fragile.append(f"Whether {above} depends on the {listed(named)}.")
    return [f"Under every choice tried, {listed(firm)}.", *fragile] if firm else fragile


def _of_groups(groups: Sequence[Spread]) -> list[str]:
    """Which groups of one table gain throughout, and which lose."""

    def named(side: int) -> str:
        names = [s.measure.label for s in groups if s.holds and side in s.sides()]
        if len(names) > _MOST_GROUPS or len(names) == len(groups):
            return "all" if len(names) == len(groups) else f"{len(names)} of {len(groups)} groups"
        return listed(f"'{name}'" for name in names) if names else ""

    if not groups:
        return []
    sides = (("a gain", named(1)), ("a loss", named(-1)))
    firm = [f"{what} throughout for {who}" for what, who in sides if who]
    opening = groups[0].measure.table.rpartition(" (")[0]
    if not firm:
        return [f"{opening}: every group's sign depends on the assumptions."]
    rest = ["For the rest, the sign depends on the assumptions."]
    is_settled = all(spread.holds is not False for spread in groups)
    return [f"{opening}: {' and '.join(firm)}.", *([] if is_settled else rest)]


def answer(spreads: Sequence[Spread], chosen: Sequence[KeyNumber]) -> str:
    if not spreads:
        return "No variant gave a result, so nothing can be said of this one's robustness."
    numbers = key_numbers(spreads, chosen)
    first_table = next((s.measure.table for s in spreads if s.measure.table), None)
    groups = [spread for spread in spreads if spread.measure.table == first_table]
    return " ".join([*_conclusions(numbers), _extent(*numbers[0]), *_of_groups(groups)])
