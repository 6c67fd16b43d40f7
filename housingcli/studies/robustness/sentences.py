"""What `robustness` says in words: how far the result runs, what holds, and what does not."""

from collections.abc import Sequence

from housingcli.batch.variant_ranges import Spread
from housingcli.batch.variant_runs import GroupTable
from housingcli.results.brief import KeyNumber
from housingcli.results.text import in_a_sentence, listed

_MOST_NUMBERS, _MOST_GROUPS, _MOST_CHOICES = 4, 4, 2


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
    subject = in_a_sentence(number.label)
    if number.claims is not None:
        return number.claims
    if spread.measure.dividing_line:
        return f"{subject} are a majority", f"{subject} are a minority"
    if number.key.startswith(("change.", "relative_change.")):
        return f"there is a rise in {subject}", f"there is a fall in {subject}"
    return f"the {subject} is positive", f"the {subject} is negative"


def _extent(number: KeyNumber, spread: Spread) -> str:
    if not spread.by_choice:
        return f"{number.label}: no variant gives a figure to compare."
    if not spread.choices_by_effect:
        return f"{number.label}: {number.unit.phrase(spread.ends()[0], number.signed)} throughout."
    low, high = spread.ends()
    return (
        f"{number.label}: from {number.text(low)} to {number.unit.phrase(high, number.signed)}, "
        f"moved most by the {spread.choices_by_effect[0]}."
    )


def _conclusions(numbers: Sequence[tuple[KeyNumber, Spread]], any_failed: bool) -> list[str]:
    firm, fragile = [], []
    is_partial = any_failed or any(spread.holds and spread.undefined for _, spread in numbers)
    for number, spread in numbers:
        above, below = _claims(number, spread)
        if spread.holds:
            claim = above if 1 in spread.sides() else below
            tie = "exactly half gain" if spread.measure.dividing_line else "nothing changes"
            firm.append(f"{claim} (or {tie})" if 0 in spread.sides() else claim)
        elif spread.holds is False:
            choices = spread.overturned_by
            named = choices if len(choices) <= _MOST_CHOICES else [*choices[:_MOST_CHOICES], "more"]
            fragile.append(f"Whether {above} depends on the {listed(named)}.")
    which = "that gave a result" if is_partial else "tried"
    return [f"Under every choice {which}, {listed(firm)}.", *fragile] if firm else fragile


def _of_groups(groups: Sequence[Spread], table: GroupTable) -> list[str]:
    """Which groups of one table gain throughout, and which lose."""
    # A group whose result is always zero has a row in the table, but no spread.
    is_whole = table.rows == len(groups)

    def named(side: int) -> str:
        names = [s.measure.label for s in groups if s.holds and s.sides() == {side}]
        if len(names) == len(groups):
            return "all" if is_whole else "all that are affected"
        if len(names) > _MOST_GROUPS:
            return f"{len(names)} of {len(groups)} {'groups' if is_whole else 'affected groups'}"
        return listed(f"'{name}'" for name in names) if names else ""

    if table.effects.is_gain:
        # After a title such as "Change in tax by value", a gain could be read as a rise in tax.
        opening = f"By {table.effects.grouping}"
        sides = {"a gain": named(1), "a loss": named(-1)}
    else:
        opening = table.heading
        sides = {"a rise": named(1), "a fall": named(-1)}
    firm = [f"{what} throughout for {who}" for what, who in sides.items() if who]
    if not firm:
        return [f"{opening}: every group's sign depends on the assumptions."]
    rest = ["For the rest, the sign depends on the assumptions."]
    is_settled = all(spread.holds is None or len(spread.sides()) == 1 for spread in groups)
    return [f"{opening}: {' and '.join(firm)}.", *([] if is_settled else rest)]


def answer(spreads: Sequence[Spread], chosen: Sequence[KeyNumber], any_failed: bool = False) -> str:
    """What holds under every variant, how far the main result runs, and how the groups fare."""
    if not spreads:
        return "In every variant that was solved, each headline result is zero or undefined."
    numbers = key_numbers(spreads, chosen)
    sentences = [*_conclusions(numbers, any_failed), _extent(*numbers[0])]
    if table := next((s.measure.table for s in spreads if s.measure.table), None):
        sentences += _of_groups([s for s in spreads if s.measure.table == table], table)
    return " ".join(sentences)
