"""Work done aside and in teams: the same answers, in the same order, and no waiting on failure."""

import threading
from concurrent.futures import CancelledError

import numpy as np
import pytest

import housingcli
from housingcli.numerics import threads
from housingcli.numerics.jit import kernel
from housingcli.numerics.relay import claim, finish, relay
from housingcli.numerics.threads import aside, team


@pytest.fixture
def allow(monkeypatch):
    return lambda count: monkeypatch.setattr(threads, "_allowed", lambda: count)


@pytest.mark.parametrize("count", [1, 2, 5])
def test_jobs_run_in_order_and_on_a_second_thread_if_there_is_one(allow, count):
    allow(count)
    order = []

    def job(k):
        order.append(k)
        return threading.get_ident()

    with aside() as side:
        ran_on = {result() for result in [side.begin(job, k) for k in range(10)]}
    assert order == list(range(10))
    assert (ran_on == {threading.get_ident()}) == (count == 1)


def test_an_error_aside_is_raised_where_its_result_is_asked_for(allow):
    allow(2)
    with aside() as side:
        result = side.begin(divmod, 1, 0)
        with pytest.raises(ZeroDivisionError):
            result()


def test_an_interruption_stops_the_job_aside(allow):
    allow(2)
    started = threading.Event()

    def endless():
        with team() as run:
            while True:
                run(lambda member, members: started.set())

    with pytest.raises(KeyboardInterrupt), aside() as side:
        result = side.begin(endless)
        started.wait()
        raise KeyboardInterrupt
    with pytest.raises(CancelledError):
        result()


def test_teams_are_halved_only_while_both_sides_have_work(allow):
    allow(4)
    sizes, release = [], threading.Event()
    with aside() as side, team() as run:
        result = side.begin(release.wait)
        run(lambda member, members: sizes.append(members) if member == 0 else None)
        release.set()
        result()
        run(lambda member, members: sizes.append(members) if member == 0 else None)
    assert sizes == [2, 4]


def add_up_last_row(board, rows):
    while True:
        task = claim(board, rows.shape[1], len(rows) - 1)
        if task < 0:
            return task
        row, place = divmod(task, rows.shape[1])
        rows[row + 1, place] += rows[row].sum() % 1009 + place
        finish(board)


@pytest.mark.parametrize("count", [1, 2, 8])
def test_a_relay_does_each_task_once_and_after_the_whole_phase_before(allow, count):
    allow(count)
    work, expected = kernel(add_up_last_row, cache=False), np.zeros((300, 40), np.int64)
    for row in range(1, len(expected)):
        expected[row] = expected[row - 1].sum() % 1009 + np.arange(40)
    for _ in range(3):  # the first compiles, on one thread
        relay(work, rows := np.zeros_like(expected))
        np.testing.assert_array_equal(rows, expected)


@pytest.mark.parametrize(
    ("example", "edits", "taxes"),
    [
        ("finland", {"solver.points": 40}, [0, 0.02, 0.04, 0.06, 0.08]),
        ("australia", {"parameters.income_states": 3}, [0, 0.02, 0.04]),
        ("us-credit", {"solver.wealth_points": 24, "solver.resource_points": 3}, [0, 0.01, 0.02]),
    ],
)
def test_a_laffer_curve_is_the_same_to_the_last_bit_on_any_number_of_threads(
    allow, example, edits, taxes
):
    spec, tables = housingcli.load_spec(example, edits), []
    for count in (1, 3):
        allow(count)
        tables.append(repr(housingcli.laffer(spec, taxes).tables))
    assert tables[0] == tables[1]
