"""Phrases for the answers of the models that measure gains in consumption, and their caveats."""

from collections.abc import Iterable

from housingcli.results import wording


def consumption_gain(gain: float, negligible: float = 5e-6) -> str:
    """A consumption equivalent as a verb: 'gain as much as from 0.2% more consumption for life'."""
    if abs(gain) < negligible:
        return "neither gain nor lose"
    verb, direction = ("gain", "more") if gain > 0 else ("lose", "less")
    return f"{verb} as much as from {wording.share(abs(gain))} {direction} consumption for life"


def with_caveats(answer: str, caveats: Iterable[str]) -> str:
    """The answer, with the caveats in a last paragraph, which no screen or first page cuts."""
    return "\n".join(filter(None, [answer, " ".join(caveats)]))
