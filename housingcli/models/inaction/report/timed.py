"""What is said of a reform that has timing, when its path was not asked for."""

from dataclasses import replace

from housingcli.results.findings import Effect, Findings

_DEPEND_ON_TIMING = ("gain_today", "revenue_change_today", "net_gain_today")
_WHICH_RESULTS = (
    "The answer and the path follow the reform's timing. Other results are for the reform made at "
    "once, unless their label says otherwise or you give --path."
)


def led_by_path(untimed: Findings, timed: Findings) -> Findings:
    """Give the answer and the brief of the path, with the results of the reform made at once.

    Scripts rely on those results, so the figures that the answer quotes get keys of their own.
    """
    new_keys = {key: f"{key}_on_path" for key in _DEPEND_ON_TIMING}
    known = {quantity.key for quantity in untimed.quantities}
    quantities = list(untimed.quantities)
    for quantity in timed.quantities:
        if quantity.key in new_keys:
            label = f"{quantity.label.replace(',', '')} with the reform's timing"
            quantities.append(Effect(new_keys[quantity.key], label, quantity.unit, quantity.value))
        elif quantity.key not in known:
            quantities.append(quantity)
    numbers = [
        replace(number, key=new_keys[number.key], stands_for=number.key)
        if number.key in new_keys
        else number
        for number in timed.brief.numbers
    ]
    untimed_tables = {table.name for table in untimed.tables}
    path_tables = [table for table in timed.tables if table.name not in untimed_tables]
    return replace(
        untimed,
        answer=timed.answer,
        quantities=quantities,
        tables=[*path_tables, *untimed.tables],
        diagnostics=timed.diagnostics,
        notes=[_WHICH_RESULTS, *timed.notes],
        brief=replace(timed.brief, numbers=numbers),
    )


def without_path(untimed: Findings, reason: str) -> Findings:
    """Say in the answer why it leaves out the reform's timing."""
    caveat = f"This leaves out the reform's timing, because its path cannot be followed: {reason}"
    return replace(untimed, answer=f"{untimed.answer}\n{caveat}")
